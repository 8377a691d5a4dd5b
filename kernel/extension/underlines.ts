/** Underlines what the kernel's checker finds in the cell being typed, and offers its fixes. */
import { diagnosticCount, linter, type Action, type Diagnostic } from '@codemirror/lint';
import { StateEffect, type Extension, type Text } from '@codemirror/state';
import { ViewPlugin, tooltips, type EditorView, type ViewUpdate } from '@codemirror/view';
import type { Finding } from '../../src/session/editor/lint.js';
import { element } from './dom.js';
import type { Link, LinkAt } from './link.js';

const PAUSE_MS = 600;
const SHOWN_LINES = 8;

const recheck = StateEffect.define();

function fixAction({ edits }: NonNullable<Finding['fix']>, checked: Text): Action {
  return {
    name: 'Fix',
    apply(view) {
      // The places of the edits hold only for the text that was checked.
      if (view.state.doc.eq(checked)) {
        view.dispatch({ changes: edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text })) });
      }
      view.focus();
    },
  };
}

function diagnosticOf({ start, end, severity, message, help, fix }: Finding, checked: Text): Diagnostic {
  const lines = fix && [...fix.lines.slice(0, SHOWN_LINES), ...(fix.lines.length > SHOWN_LINES ? ['...'] : [])];
  return {
    from: Math.min(start, checked.length),
    to: Math.min(end, checked.length),
    severity: severity === 'note' ? 'info' : severity,
    message,
    renderMessage: () =>
      element('div', 'fortran704-finding', [
        element('strong', '', [message]),
        ...(help ? [element('div', '', [help])] : []),
        ...(lines ? [element('pre', '', [lines.join('\n')])] : []),
      ]),
    actions: fix && [fixAction(fix, checked)],
  };
}

export function underlines(linkAt: LinkAt): Extension {
  /** A cell that is only being read may rightly count on cells above it that have not been run yet. */
  class Watcher {
    isEdited = false;
    private link: Link | undefined;

    constructor(private readonly view: EditorView) {}

    update({ docChanged, view }: ViewUpdate): void {
      this.isEdited ||= docChanged && view.hasFocus;
    }

    async findings(): Promise<readonly Finding[]> {
      if (!this.isEdited) return [];
      this.link ??= linkAt(this.view.dom);
      this.link?.changed.connect(this.onChange);
      return (await this.link?.ask({ ask: 'check', code: this.view.state.doc.toString() }))?.findings ?? [];
    }

    destroy(): void {
      this.link?.changed.disconnect(this.onChange);
    }

    /** What was missing may be resident now. */
    private readonly onChange = (): void => {
      if (diagnosticCount(this.view.state) > 0) this.view.dispatch({ effects: recheck.of(null) });
    };
  }

  const watcher = ViewPlugin.fromClass(Watcher);
  async function source(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state;
    return ((await view.plugin(watcher)?.findings()) ?? []).map((each) => diagnosticOf(each, doc));
  }
  return [
    watcher,
    linter(source, {
      delay: PAUSE_MS,
      needsRefresh: ({ transactions }) => transactions.some(({ effects }) => effects.some((each) => each.is(recheck))),
    }),
    // A cell would clip it.
    tooltips({ parent: document.body }),
  ];
}
