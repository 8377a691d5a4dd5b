/**
 * CodeMirror support for FORTRAN cells: colours, toggling comments, and underlines. If the cell is laid out as punched
 * cards, it also draws a ruler, which shades column 6 (for continuation marks) and puts a line after column 72.
 *
 * The rules for colours are in `src/session/editor/highlight.ts`. They need much of the compiler, so highlighter.ts
 * puts them in a bundle of their own, which is loaded only when there is a FORTRAN cell.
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

/**
 * If a cell has over `LONG_CELL_LINES` lines, and colouring it takes over `SLOW_HIGHLIGHT_MS`, it keeps its old colours
 * until the user has stopped typing for `TYPING_PAUSE_MS`.
 */
const SLOW_HIGHLIGHT_MS = 12;
const LONG_CELL_LINES = 40;
const TYPING_PAUSE_MS = 300;

const repaintEffect = StateEffect.define();

function computeDecorations(
  { highlightCell, LIMITS }: typeof Highlighter,
  doc: Text,
): { decorations: DecorationSet; isOnCards: boolean } {
  // A cell that is too long to colour is treated as empty.
  const { ranges, ruler } = highlightCell(doc.length > LIMITS.editorSource ? '' : doc.toString());
  const marks = ranges.map(({ start, end, colour }) =>
    Decoration.mark({ class: `fortran704-is-${colour}` }).range(start, end),
  );
  const cardLine = Decoration.line({
    class: 'fortran704-card',
    attributes: { style: `--margin: ${ruler?.margin}ch; --end: ${ruler?.end}ch` },
  });
  // The ruler lists the offset at which each card starts.
  const cardLines = (ruler?.lines ?? []).map((start) => cardLine.range(doc.lineAt(start).from));
  return { decorations: Decoration.set([...marks, ...cardLines], true), isOnCards: ruler !== undefined };
}

/** Makes the editor's language. `findLink` gives an editor's connection to its kernel, which checks the cell for mistakes. */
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
