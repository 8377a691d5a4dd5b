/** Groups a cell's statements into program units: the main program and the subprograms. */
import { error, type Diagnostic } from '../../text/diagnostic.js';
import type { Statement, Unit } from '../syntax.js';

/**
 * Assigns each statement to its unit. A SUBROUTINE or FUNCTION statement starts a subprogram, and END closes a unit.
 * Every other statement belongs to the main program, which may come before or after the subprograms.
 */
export function splitUnits(
  statements: readonly Statement[],
  diagnostics: Diagnostic[],
): { main: Unit; subprograms: Unit[] } {
  const main: Unit = { statements: [] };
  const subprograms: Unit[] = [];
  let current: Unit | undefined;
  for (const statement of statements) {
    if (statement.kind === 'subroutine' || statement.kind === 'function') {
      current = { heading: statement, statements: [] };
      subprograms.push(current);
      continue;
    }
    // An unparsable line between units has already been reported, and must not count as starting a main program.
    if (!current && statement.kind === 'faulty' && !statement.label) continue;
    if (!current && main.statements.at(-1)?.kind === 'end') {
      diagnostics.push(
        error('this would start a second main program', {
          span: statement.span,
          help: 'give it a cell of its own, or take out the END before it',
        }),
      );
    }
    current ??= main;
    current.statements.push(statement);
    if (statement.kind === 'end') current = undefined;
  }
  return { main, subprograms };
}
