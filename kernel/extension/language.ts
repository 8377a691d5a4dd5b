/**
 * CodeMirror support for FORTRAN cells. It colours the text, and adds column guides if the cell is laid out as punched
 * cards (column 6 marks a continuation, and a statement ends at column 72). This file only draws: the rules are in
 * `src/session/editor/highlight.ts`.
 */
import { LanguageSupport, StreamLanguage } from '@codemirror/language';
import { EditorState, StateEffect, type Text } from '@codemirror/state';
import { Decoration, ViewPlugin, type DecorationSet, type EditorView, type ViewUpdate } from '@codemirror/view';
import type * as Highlighter from './highlighter.js';
import type { LinkFinder } from './kernel-link.js';
import { createLintExtension } from './underlines.js';

/** scripts/bundle.js supplies these: this bundle's URL, and the file name of the highlighter's bundle. */
declare const BUNDLE_URL: string;
declare const HIGHLIGHTER_FILE: string;

/** If highlighting a long cell takes more than this, the cell keeps its old colours until the user pauses in typing. */
const SLOW_HIGHLIGHT_MS = 12;
const LONG_CELL_LINES = 40;
const TYPING_PAUSE_MS = 300;

const repaintEffect = StateEffect.define();

function computeDecorations(
  { highlightCell, LIMITS }: typeof Highlighter,
  doc: Text,
): { decorations: DecorationSet; isOnCards: boolean } {
  const { ranges, ruler } = highlightCell(doc.length > LIMITS.editorSource ? '' : doc.toString());
  const marks = ranges.map(({ start, end, colour }) =>
    Decoration.mark({ class: `fortran704-is-${colour}` }).range(start, end),
  );
  const cardLine = Decoration.line({
    class: 'fortran704-card',
    attributes: { style: `--margin: ${ruler?.margin}ch; --end: ${ruler?.end}ch` },
  });
  const cardLines = (ruler?.lines ?? []).map((start) => cardLine.range(doc.lineAt(start).from));
  return { decorations: Decoration.set([...marks, ...cardLines], true), isOnCards: ruler !== undefined };
}

export async function loadLanguageSupport(findLink: LinkFinder): Promise<LanguageSupport> {
  const highlighter = (await import(new URL(HIGHLIGHTER_FILE, BUNDLE_URL).href)) as typeof Highlighter;

  class HighlightPlugin {
    decorations = Decoration.none;
    private isSlow = false;
    private timer: ReturnType<typeof setTimeout> | undefined;

    constructor(private readonly view: EditorView) {
      this.paint(view.state.doc);
    }

    update({ docChanged, changes, state, transactions }: ViewUpdate): void {
      const isRepaintRequested = transactions.some(({ effects }) => effects.some((each) => each.is(repaintEffect)));
      if (isRepaintRequested || (docChanged && !this.isSlow)) this.paint(state.doc);
      else if (docChanged) {
        this.decorations = this.decorations.map(changes);
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.view.dispatch({ effects: repaintEffect.of(null) }), TYPING_PAUSE_MS);
      }
    }

    destroy(): void {
      clearTimeout(this.timer);
    }

    private paint(doc: Text): void {
      const started = performance.now();
      this.decorations = computeDecorations(highlighter, doc).decorations;
      this.isSlow = doc.lines > LONG_CELL_LINES && performance.now() - started > SLOW_HIGHLIGHT_MS;
    }
  }

  // Turn off "toggle comment" for card layout. There the C must be in column 1, and the editor would put it elsewhere.
  const comments = EditorState.languageData.of(({ doc }) => [
    {
      get commentTokens() {
        return computeDecorations(highlighter, doc).isOnCards ? {} : { line: 'C ' };
      },
    },
  ]);
  // A parser that does nothing. A character's meaning depends on the whole cell, so `HighlightPlugin` does the work.
  const language = StreamLanguage.define({
    name: 'fortran704',
    token(stream) {
      stream.skipToEnd();
      return null;
    },
    languageData: { closeBrackets: { brackets: ['('] } },
  });
  return new LanguageSupport(language, [
    ViewPlugin.fromClass(HighlightPlugin, { decorations: (plugin) => plugin.decorations }),
    comments,
    createLintExtension(findLink),
  ]);
}
