/**
 * Finds the runs that printed a command's terms (its names and expressions), and labels those runs for a legend. A
 * `Printout` is the record of one run, and a term's `mentions` are the variables, arrays and elements in it.
 */
import type { Resident } from '../../../loader/resident.js';
import type { Printout } from '../../../results/printouts.js';
import type { Computer } from '../../../runtime/computer.js';
import { truncate } from '../../../text/words.js';
import { isNameOrElement, type Term } from '../parse/terms.js';
import { isSlice } from './grids.js';

const MAX_INPUTS_IN_LABEL = 3;

/** Returns the names of the printed columns that a term uses. */
export const columnsOf = (run: Printout, { mentions }: Term): string[] =>
  mentions.flatMap(({ written }) => run.columnNameFor(written) ?? []);

/** How many times a run printed a term. For an expression, this is the count of its most printed name. */
export const timesPrinted = (run: Printout | undefined, term: Term): number =>
  run ? Math.max(0, ...columnsOf(run, term).map((name) => run.results.timesPrinted(name))) : 0;

/**
 * Whether a run printed enough to give values for all the terms. It must have printed something that they use. Only a
 * variable or single element inside an expression may be unprinted, since that can be read from memory.
 */
export const canSupply = (run: Printout, resident: Resident, terms: readonly Term[]): boolean =>
  terms.some((term) => timesPrinted(run, term) > 0) &&
  terms.every((term) =>
    term.mentions.every(
      (mention) =>
        run.columnNameFor(mention.written) !== undefined || !(isNameOrElement(term) || isSlice(resident, mention)),
    ),
  );

/** Returns the runs that can supply the terms, oldest first. If some printed more of the terms, only those count. */
export function runsThatPrinted({ printouts, loader }: Computer, terms: readonly Term[]): Printout[] {
  const highestScoring = (runs: Printout[], score: (run: Printout) => number): Printout[] => {
    const maxScore = Math.max(...runs.map(score));
    return runs.filter((run) => score(run) === maxScore);
  };
  const candidates = printouts.all.filter((run) => canSupply(run, loader.resident, terms));
  const withMostTerms = highestScoring(candidates, (run) => terms.filter((term) => timesPrinted(run, term) > 0).length);
  // Skip a run that printed just some of an expression's names, once each. Its user was probably only checking a value.
  const withMostColumns = highestScoring(withMostTerms, (run) => terms.flatMap((term) => columnsOf(run, term)).length);
  return withMostTerms.filter(
    (run) => withMostColumns.includes(run) || terms.some((term) => timesPrinted(run, term) > 1),
  );
}

/**
 * Labels each run with the inputs in which the runs differed, such as `H = 0.5`. Where a label is empty or not unique,
 * the run's cell is added, and then if necessary its number.
 */
export function labelRuns(runs: readonly Printout[]): string[] {
  const inputs = runs.map((run) => run.inputs);
  const differing = [...inputs[0].keys()]
    .filter((name) => inputs.every((each) => each.has(name)) && new Set(inputs.map((each) => each.get(name))).size > 1)
    .slice(0, MAX_INPUTS_IN_LABEL);
  const disambiguate = (labels: string[], detailOf: (at: number) => string): string[] =>
    labels.map((label, at) => {
      if (label === '') return detailOf(at);
      return labels.indexOf(label) === labels.lastIndexOf(label) ? label : `${label} (${detailOf(at)})`;
    });
  const inputLabels = inputs.map((each) =>
    differing.map((name) => `${name} = ${truncate(each.get(name) ?? '', 24)}`).join(', '),
  );
  return disambiguate(
    disambiguate(inputLabels, (at) => truncate(runs[at].cell)),
    (at) => `run ${at + 1}`,
  );
}
