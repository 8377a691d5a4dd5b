/**
 * Reports notes and warnings about where a command's numbers came from, when that might surprise the user. The numbers
 * for its terms (names and expressions) come either from core or from a `Printout`, the record of what one run printed,
 * and the two may disagree.
 */
import { variableMode } from '../../../compiler/intrinsics.js';
import { formatWordValue } from '../../../machine/decimal.js';
import type { Printout } from '../../../results/printouts.js';
import { currentValuesOf } from '../../../results/run-inputs.js';
import type { Computer } from '../../../runtime/computer.js';
import { note, warning } from '../../../text/diagnostic.js';
import { joinWords, pluralize, truncate } from '../../../text/words.js';
import type { CommandContext } from '../../command.js';
import { isArray, type Term } from '../parse/terms.js';
import { columnsOf, runsThatPrinted, timesPrinted } from './runs.js';

/**
 * Reports each variable in an expression that the run did not print, if the value used for it may be the wrong one.
 * That value is the current one, or with `useFinalValues` the one that the run left.
 */
export function reportUnprintedVariables(
  { computer, output }: CommandContext,
  run: Printout,
  { mentions }: Term,
  useFinalValues: boolean,
): void {
  const unprinted = new Map(
    mentions.flatMap(({ written, span }) => (run.columnNameFor(written) ? [] : [[written, span]])),
  );
  for (const [name, currentWord] of currentValuesOf(computer.loader, unprinted.keys())) {
    const finalWord = run.state.finalValues.get(name);
    const span = unprinted.get(name);
    const input = run.inputs.get(name);
    // An input that the run did not track as a variable belongs to a subprogram, as a CALL's argument does.
    if (finalWord === undefined && input !== undefined) {
      const message = `${name} is taken as ${formatWordValue(currentWord, variableMode(name))}, from core; the ${name} = ${input} of ${run.cell} belonged to a subprogram`;
      output.report(warning(message, { span, help: `put ${name} in that subprogram's PRINT list` }));
    }
    if (finalWord === undefined) continue;
    const [finalText, currentText] = [finalWord, currentWord].map((word) => formatWordValue(word, variableMode(name)));
    if (!useFinalValues && currentWord !== finalWord) {
      output.report(
        note(`${name} is taken as ${currentText}, as it is in core; in the run of ${run.cell} it was ${finalText}`),
      );
    } else if (run.state.changedScalars.has(name)) {
      const message = `${name} changed during the run, but was not printed, so its last value, ${finalText}, is used throughout`;
      output.report(warning(message, { span, help: `put ${name} in the PRINT list, and run the program again` }));
    }
  }
}

/** Returns the names in the terms that a run printed, and that have been given other values in core since. */
function namesChangedSince({ loader }: Computer, run: Printout, terms: readonly Term[]): string[] {
  return [...new Set(terms.flatMap((term) => columnsOf(run, term)))].filter((name) => {
    const variable = loader.resident.variables.get(name);
    if (!variable) return false;
    const words = loader.wordsOf(variable);
    // These are pairs of an offset and a word. A scalar has one word, at offset 0.
    const recorded =
      run.state.printedElements.get(name) ??
      (run.state.finalValues.has(name) ? [[0, run.state.finalValues.get(name)] as const] : []);
    return [...recorded].some(([offset, word]) => words[offset] !== word);
  });
}

/** Notes that the printed values and those in core differ, if they do, and says which of the two is being used. */
export function reportChangesSincePrinted(
  { computer, output }: CommandContext,
  run: Printout,
  terms: readonly Term[],
  isFromCore: boolean,
): void {
  const changed = namesChangedSince(computer, run, terms);
  if (changed.length === 0) return;
  const names = truncate(joinWords(changed), 80);
  const isOne = changed.length === 1;
  const hint = changed.some((name) => isArray(computer.loader.resident, name))
    ? 'add `core` to use the current values'
    : 'run the program again to print new ones (`core` works only for arrays)';
  output.report(
    note(`${names} ${isOne ? 'has' : 'have'} changed in core since ${run.cell} printed ${isOne ? 'it' : 'them'}`, {
      help: isFromCore
        ? 'these are the values in core; add `runs 1` for the printed ones'
        : `these are the printed values; ${hint}`,
    }),
  );
}

/**
 * Notes when the chosen runs may not be the ones that the user meant: the latest printed only one value, there are too
 * few, or the last two are alike. `runCount` is the number after `runs`, if the command has one.
 */
export function reportChoiceOfRuns(
  { computer, output }: CommandContext,
  runs: readonly Printout[],
  terms: readonly Term[],
  runCount?: number,
): void {
  const printedSeveral = (run: Printout | undefined): boolean => terms.some((term) => timesPrinted(run, term) > 1);
  const fingerprintOf = (run: Printout): string =>
    terms
      .flatMap((term) => columnsOf(run, term).map((name) => run.results.column(name).map(({ word }) => word)))
      .join(';');
  const newest = runs[runs.length - 1];
  const previous = runsThatPrinted(computer, terms).at(-2);
  if (runCount === undefined) {
    if (printedSeveral(newest) || !printedSeveral(previous)) return;
    output.report(note(`this is all that ${newest.cell} printed`, { help: '`runs 2` adds the run before it' }));
  } else if (runs.length < runCount) {
    const names = truncate(joinWords(terms.map(({ text }) => text)), 80);
    output.report(note(`\`runs ${runCount}\` found only ${pluralize(runs.length, 'run')} that printed ${names}`));
  } else if (runCount > 1 && previous && fingerprintOf(previous) === fingerprintOf(newest)) {
    output.report(
      note('the last two runs printed the same values', { help: `\`runs ${runCount + 1}\` goes further back` }),
    );
  }
}
