/** What running a cell would say of its text, for an editor to underline. It is the cell's own plan, left undone. */
import type { Preview } from '../../commands/command.js';
import { LIMITS } from '../../limits.js';
import type { Files } from '../../runtime/events.js';
import { CellError } from '../../runtime/output.js';
import { DiagnosticError, applyEdits, editsOf, type Diagnostic } from '../../text/diagnostic.js';
import { normalizeKeepingOffsets } from '../../text/reading.js';
import { lineAt, describeSpan, type Span } from '../../text/source.js';
import { splitCell } from '../cell.js';
import { Plan } from '../plan.js';

interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface Finding extends Stretch {
  readonly severity: Diagnostic['severity'];
  readonly message: string;
  readonly help?: string;
  /** Edits to make all together, and the lines that they give. */
  readonly fix?: {
    readonly edits: readonly (Stretch & { readonly text: string })[];
    readonly lines: readonly string[];
  };
}

const NAME = 'this cell';

async function diagnosticsOf(plan: Plan, read: Promise<void>): Promise<Diagnostic[]> {
  const errors = await read.then(
    () => [],
    (thrown: unknown) => {
      if (thrown instanceof DiagnosticError) return [thrown.diagnostic];
      if (thrown instanceof CellError) return thrown.errors;
      throw thrown;
    },
  );
  return [
    ...errors.slice(0, LIMITS.errorsShown),
    ...plan.remarks.filter(({ span }) => span).slice(0, LIMITS.errorsShown),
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

export async function findingsIn(code: string, preview: Preview, files: Files): Promise<Finding[]> {
  if (code.length > LIMITS.editorSource) return [];
  const cell = splitCell(NAME, normalizeKeepingOffsets(code));
  // How far %undo goes back is not settled until its cell starts.
  if (cell.requests.some(({ name }) => name === 'undo')) return [];
  const plan = new Plan(preview, files, false);
  const opening: Stretch = { start: code.search(/\S|$/), end: code.search(/\S[ \t]*(\n|$)/) + 1 };
  const isHere = (span: Span): boolean => span.source.name === NAME;
  return (await diagnosticsOf(plan, plan.read(cell, false))).map((diagnostic) => {
    const { severity, message, span, help, note } = diagnostic;
    const advice = [help, note].filter(Boolean).join('; ') || undefined;
    if (span && isHere(span)) {
      return { start: span.start, end: span.end, severity, message, help: advice, fix: fixOf(diagnostic) };
    }
    const loads = cell.requests.filter(({ name }) => name === 'load');
    const { start, end } = (span && loads.find(({ text }) => text.includes(span.source.name))?.span) ?? opening;
    return { start, end, severity, message: span ? `${describeSpan(span)}: ${message}` : message, help: advice };
  });
}
