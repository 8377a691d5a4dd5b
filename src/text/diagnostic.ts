/** Errors, warnings and notes. A diagnostic is plain data until `renderDiagnostic` turns it into text. */
import { describeSpan, lineAt, type Line, type Span } from './source.js';

/** An edit: `text` takes the place of `span`. */
export interface Replacement {
  readonly span: Span;
  readonly text: string;
}

/** The optional parts of a diagnostic. */
export interface DiagnosticDetails {
  readonly span?: Span;
  /** A few words to show beside the underline. */
  readonly label?: string;
  readonly help?: string;
  /** The suggested correction: new text for `span`, or edits of other spans. Each edit stays within one line. */
  readonly fix?: string | Replacement | readonly Replacement[];
  /** A correction that renames a variable or function, in the whole cell or only `within` some spans. */
  readonly rename?: { readonly name: string; readonly to: string; readonly within?: readonly Span[] };
  /** The fix is a guess. It is offered only if every variable on the corrected line is set somewhere. */
  readonly isGuess?: true;
  /** The text is in another language. The fix is offered only if the whole cell can be turned into FORTRAN. */
  readonly isForeign?: true;
  /** The name of a later FORTRAN, if the text is plainly written in one. */
  readonly dialect?: string;
  /** A key for the root cause, such as an undefined name. A cell that fails shows only one message for each key. */
  readonly cause?: string;
  /** The error is that another statement is missing, so it does not count against a fix to this statement. */
  readonly needsOtherStatement?: true;
  /** Extra lines to show unchanged, such as a data card under a column ruler. */
  readonly snippet?: readonly string[];
  readonly note?: string;
  /** The number of the broken rule, such as `1.11`, in the manual's checklist of common mistakes. */
  readonly checklistItem?: string;
}

export interface Diagnostic extends DiagnosticDetails {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
}

export const error = (message: string, details: DiagnosticDetails = {}): Diagnostic => ({
  severity: 'error',
  message,
  ...details,
});
export const warning = (message: string, details: DiagnosticDetails = {}): Diagnostic => ({
  severity: 'warning',
  message,
  ...details,
});
export const note = (message: string, details: DiagnosticDetails = {}): Diagnostic => ({
  severity: 'note',
  message,
  ...details,
});
export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === 'error';

/** Carries an error diagnostic. Throwing one abandons the current statement, card or command. */
export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

/** Throws an error diagnostic. */
export function fail(message: string, details: DiagnosticDetails = {}): never {
  throw new DiagnosticError(error(message, details));
}

/** Runs `work`. If it throws a diagnostic, adds that to `diagnostics` and returns undefined. */
export function collectError<T>(diagnostics: Diagnostic[], work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof DiagnosticError)) throw thrown;
    diagnostics.push(thrown.diagnostic);
    return undefined;
  }
}

/** A diagnostic's fix as a list of edits. */
export function editsOf({ span, fix }: DiagnosticDetails): Replacement[] {
  if (typeof fix === 'string') return span ? [{ span, text: fix }] : [];
  return fix ? [fix].flat() : [];
}

/** Returns the text of a line after some edits. The edits must lie within the line and must not overlap. */
export function applyEdits({ text, start }: Line, edits: readonly Replacement[]): string {
  return edits
    .toSorted((a, b) => b.span.start - a.span.start)
    .reduce(
      (line, edit) => line.slice(0, edit.span.start - start) + edit.text + line.slice(edit.span.end - start),
      text,
    );
}

const MAX_LINE_WIDTH = 110;

/**
 * Replaces tabs and control characters one for one, so that underlines line up and no control code reaches a terminal.
 */
export const toPrintable = (text: string): string => text.replace(/\t/g, ' ').replace(/[\p{Cc}\p{Cf}]/gu, '\u00b7');

/** Cuts a long line down to the part around a column. Also returns that column's position in the shorter text. */
function excerpt(text: string, column: number): [text: string, column: number] {
  const from = text.length > MAX_LINE_WIDTH ? Math.max(0, column - MAX_LINE_WIDTH / 2) : 0;
  const lead = from > 0 ? '...' : '';
  const tail = from + MAX_LINE_WIDTH < text.length ? '...' : '';
  return [lead + toPrintable(text.slice(from, from + MAX_LINE_WIDTH)).trimEnd() + tail, column - from + lead.length];
}

function underlinedLines(span: Span, label: string | undefined): string[] {
  const line = lineAt(span);
  const first = span.start - line.start;
  const length = Math.max(1, Math.min(span.end - span.start, line.text.length - first));
  const [text, column] = excerpt(line.text, first);
  const margin = ' '.repeat(String(line.number).length);
  const marks = '^'.repeat(Math.max(1, Math.min(length, text.length - column)));
  return [
    `${describeSpan(span)}, ${length === 1 ? `column ${first + 1}` : `columns ${first + 1}-${first + length}`}`,
    `${margin} |`,
    `${line.number} | ${text}`,
    `${margin} | ${' '.repeat(column)}${marks} ${label ?? ''}`.trimEnd(),
  ];
}

function correctedLines(edits: readonly Replacement[]): string[] {
  const lines = new Map(edits.map(({ span }) => [lineAt(span).number, lineAt(span)]));
  return [...lines]
    .sort(([a], [b]) => a - b)
    .map(
      ([number, line]) =>
        `${number} | ${applyEdits(
          line,
          edits.filter(({ span }) => lineAt(span).number === number),
        ).trimEnd()}`,
    );
}

export function renderDiagnostic({
  severity,
  message,
  span,
  label,
  help,
  fix,
  snippet = [],
  note,
  checklistItem,
}: Diagnostic): string {
  const body = [...(span ? underlinedLines(span, label) : []), ...snippet];
  if (help) body.push(`help: ${help}`);
  body.push(...correctedLines(editsOf({ span, fix })));
  if (note) body.push(`note: ${note}`);
  if (checklistItem) body.push(`note: Introductory Manual, Section I, checklist item ${checklistItem}`);
  return [`${severity}: ${message}`, ...body.map((line) => `  ${line}`)].map(toPrintable).join('\n');
}
