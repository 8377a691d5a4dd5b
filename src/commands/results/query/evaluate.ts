/** An expression's value for each of some rows. */
import type { Mode, Word } from '../../../machine/word.js';
import { evaluateAndRollBack, type Outcome } from '../../../runtime/evaluate.js';
import type { Words } from '../../../results/printouts.js';
import { fail, warning } from '../../../text/diagnostic.js';
import { pluralize, didYouMean } from '../../../text/words.js';
import type { Context } from '../../command.js';
import { compiled, type Term } from '../parse/terms.js';

/** A row that lacks one of the `given` values has no outcome. `variables` stand in for the resident ones. */
export async function outcomesOf(
  context: Context,
  term: Term,
  given: readonly string[],
  rows: readonly ReadonlyMap<string, Word | undefined>[],
  variables?: Words,
): Promise<{ mode: Mode; cells: (Outcome | undefined)[] }> {
  const { resident } = context.computer.loader;
  const expression = compiled(term, resident, given);
  for (const name of expression.module.variables.keys()) {
    if (resident.variables.has(name)) continue;
    fail(`${name} has not been set`, {
      span: term.mentions.find((mention) => mention.name === name)?.span,
      help: didYouMean(name, resident.variables.keys()) ?? 'run the cell that gives it a value',
    });
  }
  for (const each of expression.warnings) context.output.report(each);
  const isWhole = (row: (typeof rows)[number]): row is Words => given.every((name) => row.get(name) !== undefined);
  const outcomes = (await evaluateAndRollBack(context, expression, rows.filter(isWhole), variables)).values();
  return { mode: expression.value.mode, cells: rows.map((row) => (isWhole(row) ? outcomes.next().value : undefined)) };
}

/** Leaves out, with a warning, what the 704 could only get wrong. */
export function soundWords(
  { output }: Context,
  { text, span }: Term,
  cells: readonly (Outcome | undefined)[],
): (Word | undefined)[] {
  const faults = cells.filter((cell) => typeof cell === 'object');
  const words = cells.map((cell) => (typeof cell === 'object' ? undefined : cell));
  if (faults.length === 0) return words;
  if (words.every((word) => word === undefined)) fail(`${text} has no value: ${faults[0].message}`, { span });
  output.report(warning(`${text} is left out at ${pluralize(faults.length, 'point')}: ${faults[0].message}`, { span }));
  return words;
}
