/** What a reader might take amiss about where a command's numbers came from. */
import { variableMode } from '../../../compiler/intrinsics.js';
import { numberText } from '../../../machine/decimal.js';
import type { Computer } from '../../../runtime/computer.js';
import { wordsNow } from '../../../results/run-inputs.js';
import type { Printout } from '../../../results/printouts.js';
import { note, warning } from '../../../text/diagnostic.js';
import { truncate, pluralize, joinWords } from '../../../text/words.js';
import type { Context } from '../../command.js';
import { columnsOf, runsThatPrinted, timesPrinted } from './runs.js';
import { isArray, type Term } from '../parse/terms.js';

export function tellOfUnprinted(
  { computer, output }: Context,
  run: Printout,
  { mentions }: Term,
  asThen: boolean,
): void {
  const unprinted = new Map(mentions.flatMap(({ written, span }) => (run.nameFor(written) ? [] : [[written, span]])));
  for (const [name, now] of wordsNow(computer.loader, unprinted.keys())) {
    const then = run.finals.get(name);
    const span = unprinted.get(name);
    const input = run.inputs.get(name);
    if (then === undefined && input !== undefined) {
      const message = `${name} is taken as ${numberText(now, variableMode(name))}, from core; the ${name} = ${input} of ${run.cell} was a subprogram's own`;
      output.report(warning(message, { span, help: `put ${name} in that subprogram's PRINT list` }));
    }
    if (then === undefined) continue;
    const [last, current] = [then, now].map((word) => numberText(word, variableMode(name)));
    if (!asThen && now !== then) {
      output.report(note(`${name} is taken as ${current}, as it is in core; in the run of ${run.cell} it was ${last}`));
    } else if (run.varied.has(name)) {
      const message = `${name} changed during the run, but was not printed, so its last value, ${last}, is used throughout`;
      output.report(warning(message, { span, help: `put ${name} in the PRINT list, and run the program again` }));
    }
  }
}

/** The names that a run printed, and that core now has other values for. */
function changedSince({ loader }: Computer, run: Printout, terms: readonly Term[]): string[] {
  return [...new Set(terms.flatMap((term) => columnsOf(run, term)))].filter((name) => {
    const variable = loader.resident.variables.get(name);
    if (!variable) return false;
    const words = loader.wordsOf(variable);
    const then = run.elements.get(name) ?? (run.finals.has(name) ? [[0, run.finals.get(name)] as const] : []);
    return [...then].some(([offset, word]) => words[offset] !== word);
  });
}

export function tellOfChanges(
  { computer, output }: Context,
  run: Printout,
  terms: readonly Term[],
  isFromCore: boolean,
): void {
  const changed = changedSince(computer, run, terms);
  if (changed.length === 0) return;
  const names = truncate(joinWords(changed), 80);
  const isOne = changed.length === 1;
  const hint = changed.some((name) => isArray(computer.loader.resident, name))
    ? 'add `core` for what is there now'
    : 'run the program again for new ones, since `core` gives only arrays';
  output.report(
    note(`${names} ${isOne ? 'has' : 'have'} changed in core since ${run.cell} printed ${isOne ? 'it' : 'them'}`, {
      help: isFromCore
        ? 'these are the values in core; add `runs 1` for the printed ones'
        : `these are the printed values; ${hint}`,
    }),
  );
}

/** `wanted` is the number after `runs`. */
export function tellOfRuns(
  { computer, output }: Context,
  runs: readonly Printout[],
  terms: readonly Term[],
  wanted?: number,
): void {
  const isLong = (run: Printout | undefined): boolean => terms.some((term) => timesPrinted(run, term) > 1);
  const wordsOf = (run: Printout): string =>
    terms
      .flatMap((term) => columnsOf(run, term).map((name) => run.results.column(name).map(({ word }) => word)))
      .join(';');
  const newest = runs[runs.length - 1];
  const previous = runsThatPrinted(computer, terms).at(-2);
  if (wanted === undefined) {
    if (isLong(newest) || !isLong(previous)) return;
    output.report(note(`this is all that ${newest.cell} printed`, { help: '`runs 2` adds the run before it' }));
  } else if (runs.length < wanted) {
    const names = truncate(joinWords(terms.map(({ text }) => text)), 80);
    output.report(
      note(`only ${pluralize(runs.length, 'run')} that printed ${names} ${runs.length > 1 ? 'are' : 'is'} kept`),
    );
  } else if (wanted > 1 && previous && wordsOf(previous) === wordsOf(newest)) {
    output.report(note('the last two runs printed the same', { help: `\`runs ${wanted + 1}\` goes further back` }));
  }
}
