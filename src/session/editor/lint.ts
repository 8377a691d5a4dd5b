/**
 * Finds the errors and warnings in a cell without running it, for an editor to underline. It makes the same plan that
 * running the cell would make, which compiles and checks everything, and then does not carry the plan out.
 */
import type { Preview } from '../../commands/command.js';
import { LIMITS } from '../../limits.js';
import type { Files } from '../../runtime/events.js';
import { CellError } from '../../runtime/output.js';
import { DiagnosticError, applyEdits, editsOf, type Diagnostic } from '../../text/diagnostic.js';
import { normalizeKeepingOffsets } from '../../text/reading.js';
import { describeSpan, lineAt, type Span } from '../../text/source.js';
import { splitCell } from '../cell.js';
import { Plan } from '../plan.js';

interface TextRange {
  readonly start: number;
  readonly end: number;
}

/** A diagnostic in the form that an editor needs, with offsets into the cell's text. */
export interface Finding extends TextRange {
  readonly severity: Diagnostic['severity'];
  readonly message: string;
  readonly help?: string;
  /** The suggested correction: edits to apply all together, and the changed lines as they will then read. */
  readonly fix?: {
    readonly edits: readonly (TextRange & { readonly text: string })[];
    readonly lines: readonly string[];
  };
}

const CELL_NAME = 'this cell';

/** Waits for planning to end. Returns its errors, and those warnings and notes that point at some text. */
async function collectDiagnostics(plan: Plan, planning: Promise<void>): Promise<Diagnostic[]> {
  const errors = await planning.then(
    () => [],
    (thrown: unknown) => {
      if (thrown instanceof DiagnosticError) return [thrown.diagnostic];
      if (thrown instanceof CellError) return thrown.errors;
      throw thrown;
    },
  );
  return [
    ...errors.slice(0, LIMITS.errorsShown),
    ...plan.diagnostics.filter(({ span }) => span).slice(0, LIMITS.errorsShown),
  ];
}

function fixOf(diagnostic: Diagnostic): Finding['fix'] {
  const edits = editsOf(diagnostic);
  if (edits.length === 0) return undefined;
  const onLine = (number: number): typeof edits => edits.filter(({ span }) => lineAt(span).number === number);
  const lines = new Map(edits.map(({ span }) => [lineAt(span).number, lineAt(span)]));
  return {
    edits: edits.map(({ span: { start, end }, text }) => ({ start, end, text })),
    lines: [...lines].sort(([a], [b]) => a - b).map(([number, line]) => applyEdits(line, onLine(number)).trimEnd()),
  };
}

/** Checks a cell against `preview`, the state of the session, and returns what to underline. */
export async function lintCell(code: string, preview: Preview, files: Files): Promise<Finding[]> {
  if (code.length > LIMITS.editorSource) return [];
  const cell = splitCell(CELL_NAME, normalizeKeepingOffsets(code));
  // How far %undo goes back is not settled until the cell starts, and %restore is too slow to repeat at every keystroke.
  if (cell.commandLines.some(({ name }) => name === 'undo' || name === 'restore')) return [];
  const plan = new Plan(preview, files, /* hasCards */ false);
  // The first line that is not empty, without the blanks at its ends.
  const firstLine: TextRange = { start: code.search(/\S|$/), end: code.search(/\S[ \t]*(\n|$)/) + 1 };
  const isInCell = (span: Span): boolean => span.source.name === CELL_NAME;
  return (await collectDiagnostics(plan, plan.build(cell, /* valueOnly */ false))).map((diagnostic) => {
    const { severity, message, span, help, note } = diagnostic;
    const advice = [help, note].filter(Boolean).join('; ') || undefined;
    if (span && isInCell(span)) {
      return { start: span.start, end: span.end, severity, message, help: advice, fix: fixOf(diagnostic) };
    }
    // The problem has no place in this cell. Show it on the %load of its file, or else on the first line.
    const loads = cell.commandLines.filter(({ name }) => name === 'load');
    const { start, end } = (span && loads.find(({ text }) => text.includes(span.source.name))?.span) ?? firstLine;
    return { start, end, severity, message: span ? `${describeSpan(span)}: ${message}` : message, help: advice };
  });
}
