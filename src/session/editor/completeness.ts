/** Tells a terminal whether the lines that have been typed are ready to run, or whether it should ask for more. */
import { COMMANDS } from '../../commands/index.js';
import { parseStatements } from '../../compiler/parse/cell.js';
import { findStatementForm, readsAsStatement } from '../../compiler/parse/statement.js';
import { splitStatements } from '../../compiler/source/source-form.js';
import { LIMITS } from '../../limits.js';
import type { Computer } from '../../runtime/computer.js';
import { collectError, type Diagnostic } from '../../text/diagnostic.js';
import { normalizeText } from '../../text/reading.js';
import { isBlankOrComment, splitCell } from '../cell.js';
import { MAX_CONTEXT } from './completion.js';

/**
 * Gives Jupyter's three answers. A cell is `incomplete` while a block, statement or subprogram is unfinished, or while
 * it refers to a statement number that neither it nor an earlier cell defines. It is `invalid` if it has a mistake that
 * more lines cannot mend, and the terminal then runs it to show the error. An empty line always makes it `complete`,
 * and so does a cell that is too long to check.
 */
export function checkCompleteness(
  code: string,
  { loader: { resident } }: Computer,
): 'complete' | 'incomplete' | 'invalid' {
  const text = normalizeText(code);
  // Only the end is searched, so that a huge cell cannot make the pattern slow.
  const endsWithEmptyLine = /(^|\n)[ \t]*$/.test(text.slice(-MAX_CONTEXT));
  if (endsWithEmptyLine || text.length > LIMITS.source) return 'complete';
  const { source, fortran, openBlock, commandLines } = splitCell('cell', text);
  if (openBlock) return 'incomplete';
  if (commandLines.some(({ name }) => !COMMANDS.has(name))) return 'invalid';
  const ignored: Diagnostic[] = [];
  const texts = [...splitStatements(source, fortran, readsAsStatement, ignored)];
  const last = texts.at(-1);
  // A statement such as `X = A +` waits for more only while the user is still on its last line.
  if (last?.isUnfinished && !isBlankOrComment(fortran[fortran.length - 1])) return 'incomplete';

  const statements = collectError(ignored, () => parseStatements(texts, resident.variables, []));
  if (!statements) return 'invalid';
  // The last line may be a bare expression whose value is to be shown, although it is not a valid statement. Such
  // a line has only names, numbers and operators, and starts with no keyword.
  const isFinalExpression = (at: number): boolean =>
    at === texts.length - 1 && /^[A-Z\d+\-*/(),.]+$/.test(texts[at].masked) && !findStatementForm(texts[at]);
  if (statements.some(({ kind }, at) => kind === 'faulty' && !isFinalExpression(at))) return 'invalid';
  const numbers = new Set(statements.map(({ label }) => label?.number));
  const hasUndefinedNumber = statements.some((statement) => {
    // A DO must end in this cell, but a FORMAT or the target of a jump may come from an earlier one.
    if (statement.kind === 'do') return !numbers.has(statement.last.number);
    // A `device` statement is one for input or output, such as READ or PRINT.
    if (statement.kind === 'device') {
      return (
        statement.format !== undefined &&
        !numbers.has(statement.format.number) &&
        !resident.formats.has(statement.format.number)
      );
    }
    return (
      'targets' in statement &&
      statement.targets.some(({ number }) => !numbers.has(number) && !resident.statements.has(number))
    );
  });
  const lastUnitBoundary = statements.findLast(
    ({ kind }) => kind === 'subroutine' || kind === 'function' || kind === 'end',
  );
  const isInSubprogram = lastUnitBoundary !== undefined && lastUnitBoundary.kind !== 'end';
  return hasUndefinedNumber || isInSubprogram ? 'incomplete' : 'complete';
}
