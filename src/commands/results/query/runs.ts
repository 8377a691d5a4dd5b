/** Finds the runs that printed what a command names, and tells them apart. */
import type { Resident } from '../../../loader/resident.js';
import type { Computer } from '../../../runtime/computer.js';
import type { Printout } from '../../../results/printouts.js';
import { truncate } from '../../../text/words.js';
import { isSlice } from './grids.js';
import { isPlain, type Term } from '../parse/terms.js';

const MOST_INPUTS = 3;

/** The columns of a run that a term draws on. */
export const columnsOf = (run: Printout, { mentions }: Term): string[] =>
  mentions.flatMap(({ written }) => run.nameFor(written) ?? []);

export const timesPrinted = (run: Printout | undefined, term: Term): number =>
  run ? Math.max(0, ...columnsOf(run, term).map((name) => run.results.timesPrinted(name))) : 0;

/** An expression may also use plain variables that were not printed. */
export const supplies = (run: Printout, resident: Resident, terms: readonly Term[]): boolean =>
  terms.some((term) => timesPrinted(run, term) > 0) &&
  terms.every((term) =>
    term.mentions.every((mention) => run.nameFor(mention.written) ?? !(isPlain(term) || isSlice(resident, mention))),
  );

/** Oldest first. */
export function runsThatPrinted({ printouts, loader }: Computer, terms: readonly Term[]): Printout[] {
  const best = (runs: Printout[], score: (run: Printout) => number): Printout[] => {
    const most = Math.max(...runs.map(score));
    return runs.filter((run) => score(run) === most);
  };
  const able = printouts.all.filter((run) => supplies(run, loader.resident, terms));
  const fed = best(able, (run) => terms.filter((term) => timesPrinted(run, term) > 0).length);
  // A lone PRINT of some of an expression's names is only a look at them.
  const fullest = best(fed, (run) => terms.flatMap((term) => columnsOf(run, term)).length);
  return fed.filter((run) => fullest.includes(run) || terms.some((term) => timesPrinted(run, term) > 1));
}

/** For each run, the inputs in which they differed. Where that does not tell it from the others, its cell does. */
export function labelsOf(runs: readonly Printout[]): string[] {
  const inputs = runs.map((run) => run.inputs);
  const differing = [...inputs[0].keys()]
    .filter((name) => inputs.every((each) => each.has(name)) && new Set(inputs.map((each) => each.get(name))).size > 1)
    .slice(0, MOST_INPUTS);
  const refined = (labels: string[], more: (at: number) => string): string[] =>
    labels.map((label, at) => {
      if (label === '') return more(at);
      return labels.indexOf(label) === labels.lastIndexOf(label) ? label : `${label} (${more(at)})`;
    });
  const values = inputs.map((each) =>
    differing.map((name) => `${name} = ${truncate(each.get(name) ?? '', 24)}`).join(', '),
  );
  return refined(
    refined(values, (at) => truncate(runs[at].cell)),
    (at) => `run ${at + 1}`,
  );
}
