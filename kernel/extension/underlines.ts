/**
 * Underlines errors and warnings in the cell that is being edited, and offers a Fix button where there is a fix. The
 * kernel does the checking, because the result depends on what earlier cells have defined.
 */
import { diagnosticCount, linter, type Action, type Diagnostic } from '@codemirror/lint';
import { StateEffect, type Extension, type Text } from '@codemirror/state';
import { ViewPlugin, tooltips, type EditorView, type ViewUpdate } from '@codemirror/view';
import type { Finding } from '../../src/session/editor/lint.js';
import { createElement } from './dom.js';
import type { KernelLink, LinkFinder } from './kernel-link.js';

const TYPING_PAUSE_MS = 600;
const MAX_PREVIEW_LINES = 8;

const recheckEffect = StateEffect.define();

function fixAction({ edits }: NonNullable<Finding['fix']>, checkedDoc: Text): Action {
  return {
    name: 'Fix',
    apply(view) {
      // The edits' offsets are valid only for the text that was checked.
      if (view.state.doc.eq(checkedDoc)) {
        view.dispatch({ changes: edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text })) });
      }
      view.focus();
    },
  };
}

function toDiagnostic({ start, end, severity, message, help, fix }: Finding, checkedDoc: Text): Diagnostic {
  const lines = fix && [
    ...fix.lines.slice(0, MAX_PREVIEW_LINES),
    ...(fix.lines.length > MAX_PREVIEW_LINES ? ['...'] : []),
  ];
  return {
    from: Math.min(start, checkedDoc.length),
    to: Math.min(end, checkedDoc.length),
    severity: severity === 'note' ? 'info' : severity,
    message,
    renderMessage: () =>
      createElement('div', 'fortran704-finding', [
        createElement('strong', '', [message]),
        ...(help ? [createElement('div', '', [help])] : []),
        ...(lines ? [createElement('pre', '', [lines.join('\n')])] : []),
      ]),
    actions: fix && [fixAction(fix, checkedDoc)],
  };
}

export function createLintExtension(findLink: LinkFinder): Extension {
  /**
   * Checks a cell only once the user has edited it. A cell that is only being read may rely on cells above it that have
   * not been run yet, and would show false errors.
   */
  class LintPlugin {
    isEdited = false;
    private link: KernelLink | undefined;

    constructor(private readonly view: EditorView) {}

    update({ docChanged, view }: ViewUpdate): void {
      this.isEdited ||= docChanged && view.hasFocus;
    }

    async fetchFindings(): Promise<readonly Finding[]> {
      if (!this.isEdited) return [];
      this.link ??= findLink(this.view.dom);
      this.link?.changed.connect(this.onChange);
      return (await this.link?.ask({ ask: 'check', code: this.view.state.doc.toString() }))?.findings ?? [];
    }

    destroy(): void {
      this.link?.changed.disconnect(this.onChange);
    }

    /** Checks again after a cell has run or the kernel has changed, since a missing name may now be defined. */
    private readonly onChange = (): void => {
      if (diagnosticCount(this.view.state) > 0) this.view.dispatch({ effects: recheckEffect.of(null) });
    };
  }

  const lintPlugin = ViewPlugin.fromClass(LintPlugin);
  async function lint(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state;
    return ((await view.plugin(lintPlugin)?.fetchFindings()) ?? []).map((each) => toDiagnostic(each, doc));
  }
  return [
    lintPlugin,
    linter(lint, {
      delay: TYPING_PAUSE_MS,
      needsRefresh: ({ transactions }) =>
        transactions.some(({ effects }) => effects.some((each) => each.is(recheckEffect))),
    }),
    // Attach tooltips to the page, because the cell would clip them.
    tooltips({ parent: document.body }),
  ];
}
