/** The editor's language: colours, and a ruler for cards. The rules are all in `src/session/colours.ts`. */
import { LanguageSupport, StreamLanguage } from '@codemirror/language';
import { EditorState, StateEffect, type Text } from '@codemirror/state';
import { Decoration, ViewPlugin, type DecorationSet, type EditorView, type ViewUpdate } from '@codemirror/view';
import type * as Rules from './colouring.js';
import type { LinkAt } from './link.js';
import { underlines } from './underlines.js';

/** Set by the script that loads this bundle, and by the bundler. */
declare const BUNDLE_URL: string;
declare const COLOURING_FILE: string;

/** A cell that takes longer than this to read keeps its old colours until the typing pauses. */
const QUICK_MS = 12;
const PAUSE_MS = 300;

const repainted = StateEffect.define();

function decorations({ colouring, LIMITS }: typeof Rules, doc: Text): { all: DecorationSet; isOnCards: boolean } {
  const { stretches, ruler } = colouring(doc.length > LIMITS.editorSource ? '' : doc.toString());
  const marks = stretches.map(({ start, end, colour }) =>
    Decoration.mark({ class: `fortran704-is-${colour}` }).range(start, end),
  );
  const card = Decoration.line({
    class: 'fortran704-card',
    attributes: { style: `--margin: ${ruler?.margin}ch; --end: ${ruler?.end}ch` },
  });
  const cards = (ruler?.lines ?? []).map((start) => card.range(doc.lineAt(start).from));
  return { all: Decoration.set([...marks, ...cards], true), isOnCards: ruler !== undefined };
}

export async function languageSupport(linkAt: LinkAt): Promise<LanguageSupport> {
  const rules = (await import(new URL(COLOURING_FILE, BUNDLE_URL).href)) as typeof Rules;

  class Painter {
    all = Decoration.none;
    private isSlow = false;
    private timer: ReturnType<typeof setTimeout> | undefined;

    constructor(private readonly view: EditorView) {
      this.paint(view.state.doc);
    }

    update({ docChanged, changes, state, transactions }: ViewUpdate): void {
      const isDue = transactions.some(({ effects }) => effects.some((each) => each.is(repainted)));
      if (isDue || (docChanged && !this.isSlow)) this.paint(state.doc);
      else if (docChanged) {
        this.all = this.all.map(changes);
        this.destroy();
        this.timer = setTimeout(() => this.view.dispatch({ effects: repainted.of(null) }), PAUSE_MS);
      }
    }

    destroy(): void {
      clearTimeout(this.timer);
    }

    private paint(doc: Text): void {
      const started = performance.now();
      this.all = decorations(rules, doc).all;
      this.isSlow = doc.lines > 40 && performance.now() - started > QUICK_MS;
    }
  }

  // A comment on a card starts in column 1, which is not where the editor would put its mark.
  const comments = EditorState.languageData.of(({ doc }) => [
    {
      get commentTokens() {
        return decorations(rules, doc).isOnCards ? {} : { line: 'C ' };
      },
    },
  ]);
  // What a character means depends on the whole cell, so this parser has nothing to do.
  const language = StreamLanguage.define({
    name: 'fortran704',
    token: (stream) => (stream.skipToEnd(), null),
    languageData: { closeBrackets: { brackets: ['('] } },
  });
  return new LanguageSupport(language, [
    ViewPlugin.fromClass(Painter, { decorations: ({ all }) => all }),
    comments,
    underlines(linkAt),
  ]);
}
