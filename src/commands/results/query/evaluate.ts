/** Evaluates a term (an expression in a command) on the emulated 704, once for each row of a table. */
import type { Mode, Word } from '../../../machine/word.js';
import type { WordsByName } from '../../../results/printouts.js';
import { evaluateAndRollBack, type Outcome, type Rows } from '../../../runtime/evaluate.js';
import { fail, warning } from '../../../text/diagnostic.js';
import { didYouMean, pluralize } from '../../../text/words.js';
import type { CommandContext } from '../../command.js';
import { compileTerm, type Term } from '../parse/terms.js';

/**
 * Evaluates a term for each row. Variables that the rows do not give have their current values, unless `overrides` has
 * values for them. Each outcome is a word, or the diagnostic for a fault, or undefined if the row lacks one of the
 * given values.
 */
export async function evaluateRows(
  context: CommandContext,
  term: Term,
  rows: Rows,
  overrides?: WordsByName,
): Promise<{ mode: Mode; outcomes: (Outcome | undefined)[] }> {
  const { resident } = context.computer.loader;
  const expression = compileTerm(term, resident, rows.given);
  for (const name of expression.module.variables.keys()) {
    if (resident.variables.has(name)) continue;
    fail(`${name} has not been set`, {
      span: term.mentions.find((mention) => mention.name === name)?.span,
      help: didYouMean(name, resident.variables.keys()) ?? 'run the cell that gives it a value',
    });
  }
  for (const each of expression.warnings) context.output.report(each);
  return { mode: expression.value.mode, outcomes: await evaluateAndRollBack(context, expression, rows, overrides) };
}

/**
 * Replaces each fault, such as a division by zero, with undefined, and reports one warning for them all. Throws if the
 * faults leave no value at all.
 */
export function dropFaults(
  { output }: CommandContext,
  { text, span }: Term,
  outcomes: readonly (Outcome | undefined)[],
): (Word | undefined)[] {
  const faults = outcomes.filter((outcome) => typeof outcome === 'object');
  const words = outcomes.map((outcome) => (typeof outcome === 'object' ? undefined : outcome));
  if (faults.length === 0) return words;
  if (words.every((word) => word === undefined)) fail(`${text} has no value: ${faults[0].message}`, { span });
  output.report(warning(`${text} is left out at ${pluralize(faults.length, 'point')}: ${faults[0].message}`, { span }));
  return words;
}
