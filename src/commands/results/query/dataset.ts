/**
 * Fetches the numbers for `%plot`, `%table` and `%export`. They come either from arrays in core, or from what some runs
 * printed, which is kept in a `Printout` for each run. A command parses its terms (names and expressions), calls
 * `chooseRuns` to decide on the source, and then calls `fetchDatasets`.
 *
 * A term's `mentions` are the variables, arrays and elements in it.
 */
import { subscriptsAt } from '../../../compiler/tree.js';
import type { Resident } from '../../../loader/resident.js';
import type { Word } from '../../../machine/word.js';
import type { ResultTable, ResultValue } from '../../../results/columns.js';
import type { Printout } from '../../../results/printouts.js';
import type { Computer } from '../../../runtime/computer.js';
import { fail } from '../../../text/diagnostic.js';
import { didYouMean, joinWords, truncate } from '../../../text/words.js';
import type { CommandContext } from '../../command.js';
import { isNameOrElement, type Term } from '../parse/terms.js';
import { dropFaults, evaluateRows } from './evaluate.js';
import { evaluateGrid, findIndexSpace, isSlice } from './grids.js';
import { canSupply, columnsOf, labelRuns, runsThatPrinted, timesPrinted } from './runs.js';
import { reportChangesSincePrinted, reportChoiceOfRuns, reportUnprintedVariables } from './source-notes.js';

/** A floating point word holds about this many decimal digits. A ninth would turn 2.3E-07 into 2.29999998E-07. */
export const SIGNIFICANT_DIGITS = 8;

/** A table of values for a command's terms, from one run or from core. */
export interface Dataset extends ResultTable {
  /** The titles of the columns for each term, by the term's text. A matrix has several. */
  readonly columns: ReadonlyMap<string, readonly string[]>;
  /** What to call the row numbers, which are subscripts if the values came from core. */
  readonly indexTitle: 'row' | 'subscript';
  /** The run's label for a legend, if the command said `runs N`. */
  readonly label?: string;
}

/** Where a command asks for its numbers to come from. If it says neither `core` nor `runs`, `chooseRuns` decides. */
export interface DataSource {
  /** The command said `core`. */
  readonly inCore: boolean;
  /** The N of `runs N`. */
  readonly runCount?: number;
}

/** How printed values are lined up in rows. */
interface TermRoles {
  /** Each printing of these terms makes a row. */
  readonly leading: readonly Term[];
  /** These terms keep their values from row to row until they are printed again. */
  readonly headings: readonly Term[];
}

/** Whether a term runs through an array in core, as `A` and `2.*T(I,3)` do. */
export const hasArray = (resident: Resident, { mentions }: Term): boolean =>
  mentions.some((mention) => isSlice(resident, mention));

export function checkDataSource({ inCore, runCount }: DataSource): void {
  if (inCore && runCount) {
    fail('the option core uses only current values, so it cannot go with runs', {
      help: 'leave out either `core` or `runs`',
    });
  }
}

/** Returns the latest run that printed. Throws if there is none. */
export function latestRun({ printouts }: Computer): Printout {
  return (
    printouts.latest ?? fail('nothing has been printed yet', { help: 'run a program with a PRINT, or name an array' })
  );
}

/** Throws an error that explains why neither a run nor core can supply the terms. */
function failForMissingData(
  { printouts, loader: { resident } }: Computer,
  terms: readonly Term[],
  source: DataSource,
): never {
  const texts = terms.map(({ text }) => text);
  if (source.inCore) {
    fail(`${truncate((terms.find((term) => !hasArray(resident, term)) ?? terms[0]).text)} is not an array`);
  }
  const wasPrinted = (term: Term): boolean => printouts.all.some((run) => timesPrinted(run, term) > 0);
  const unavailable = terms.filter((term) => !wasPrinted(term) && (source.runCount || !hasArray(resident, term)));
  // Blame one term if possible, and by preference a plain name. Otherwise the fault is in the combination.
  const term = unavailable.find(isNameOrElement) ?? (terms.some(wasPrinted) ? undefined : unavailable.at(0));
  if (!term) {
    const why = terms.every(wasPrinted)
      ? 'no run printed them all'
      : 'some were printed, and the others are only in core';
    fail(`${truncate(joinWords(texts), 80)} cannot go together: ${why}`, { help: 'put them all in one PRINT list' });
  }
  const { name, written, span } = term.mentions.at(0) ?? fail(`${truncate(term.text)} names nothing to show`);
  const printed = printouts.latest?.results.names ?? [];
  fail(`${truncate(written)} has not been printed${source.runCount ? '' : ', and is not an array'}`, {
    span,
    help: resident.variables.has(name)
      ? `put ${written} in a PRINT list, and run the program again`
      : didYouMean(name, [...printed, ...resident.variables.keys()]),
    note:
      printed.length > 0
        ? `the latest run that printed gave ${truncate(joinWords(printed), 200)}`
        : 'nothing has been printed yet',
  });
}

/**
 * Chooses the runs to take the terms from, oldest first. An empty list means that the values are to come from core.
 * Arrays come from core unless the latest run printed them, or the command says otherwise.
 */
export function chooseRuns(computer: Computer, terms: readonly Term[], source: DataSource): Printout[] {
  const { printouts, loader } = computer;
  const { latest } = printouts;
  // An expression such as `FLOATF(I)*H` has no array of its own, but can be evaluated alongside the arrays. Unless the
  // command says `core`, it must not use a name that some run printed several times, other than I, J or K.
  const canFollowArrays = (term: Term): boolean =>
    !isNameOrElement(term) &&
    (source.inCore ||
      term.mentions.every(
        ({ written }) =>
          /^[IJK]$/.test(written) || printouts.all.every(({ results }) => results.timesPrinted(written) < 2),
      ));
  const canUseCore =
    terms.some((term) => hasArray(loader.resident, term)) &&
    terms.every((term) => hasArray(loader.resident, term) || canFollowArrays(term));
  // A run that printed only one element does not count as having printed the array.
  const isInLatestRun =
    latest && canSupply(latest, loader.resident, terms) && terms.some((term) => timesPrinted(latest, term) > 1);
  if (canUseCore && !source.runCount && (source.inCore || !isInLatestRun)) return [];
  const runs = source.inCore ? [] : runsThatPrinted(computer, terms);
  return runs.length > 0 ? runs.slice(-(source.runCount ?? 1)) : failForMissingData(computer, terms, source);
}

/** Builds a dataset from arrays in core. The first subscript gives the row, and any others give the column. */
async function datasetFromCore(context: CommandContext, terms: readonly Term[]): Promise<Dataset> {
  const space = findIndexSpace(context.computer.loader, terms);
  const columns = new Map<string, string[]>();
  const rows: Map<string, ResultValue>[] = [];
  let usedRowCount = 0;
  for (const term of terms) {
    const grid = await evaluateGrid(context, term, isSlice, space);
    const [height] = grid.dimensions;
    // A matrix's columns get titles such as `T(I,2)`, or `2.*T, J = 2` for an expression.
    const titles = Array.from({ length: grid.outcomes.length / height }, (_, column) => {
      const laterSubscripts = subscriptsAt(grid, column * height).slice(1);
      if (laterSubscripts.length === 0) return term.text;
      const indexLabels = laterSubscripts.map((value, at) => `${grid.indexNames[at + 1]} = ${value}`);
      return /^\w+$/.test(term.text)
        ? `${term.text}(I,${laterSubscripts.join()})`
        : [term.text, ...indexLabels].join(', ');
    });
    columns.set(term.text, titles);
    const isArray = hasArray(context.computer.loader.resident, term);
    dropFaults(context, term, grid.outcomes).forEach((word, offset) => {
      const row = (rows[offset % height] ??= new Map<string, ResultValue>());
      if (word === undefined) return;
      row.set(titles[Math.floor(offset / height)], { word, mode: grid.mode });
      if (isArray) usedRowCount = Math.max(usedRowCount, (offset % height) + 1);
    });
  }
  if (usedRowCount === 0) fail(`nothing has set ${joinWords([...columns.keys()], 'or')} yet`);
  // Drop the unset rows at the end, since an array is often declared larger than a problem needs.
  return { columns, rowCount: usedRowCount, valueAt: (title, row) => rows[row].get(title), indexTitle: 'subscript' };
}

/**
 * Builds a dataset from what a run printed, and evaluates any expressions for each row. A variable that was not printed
 * has its current value, or with `useFinalValues` the value that the run left in it.
 */
export async function datasetFromRun(
  context: CommandContext,
  run: Printout,
  terms: readonly Term[],
  { leading, headings }: TermRoles,
  useFinalValues: boolean,
): Promise<Dataset> {
  const namesIn = (some: readonly Term[]): string[] => [...new Set(some.flatMap((term) => columnsOf(run, term)))];
  const printed = run.results.buildTable(namesIn(terms), run.results.mostPrinted(namesIn(leading)), namesIn(headings));
  const { rowCount } = printed;
  const readers = new Map<string, (row: number) => ResultValue | undefined>();
  for (const term of terms) {
    // A name or element is read from its column. An expression has none, and is evaluated for each row.
    if (isNameOrElement(term)) {
      const name = run.columnNameFor(term.text) ?? '';
      readers.set(term.text, (row) => printed.valueAt(name, row));
      continue;
    }
    const given = [...new Set(term.mentions.map(({ written }) => written))].filter((each) => run.columnNameFor(each));
    const wordAt = (written: string, row: number): Word | undefined =>
      printed.valueAt(run.columnNameFor(written) ?? '', row)?.word;
    const overrides = useFinalValues ? run.state.finalValues : undefined;
    const { mode, outcomes } = await evaluateRows(context, term, { given, rowCount, wordAt }, overrides);
    const words = dropFaults(context, term, outcomes);
    readers.set(term.text, (row) => (words[row] === undefined ? undefined : { word: words[row], mode }));
    reportUnprintedVariables(context, run, term, useFinalValues);
  }
  const columns = new Map(terms.map(({ text }) => [text, [text]]));
  return { columns, rowCount, valueAt: (title, row) => readers.get(title)?.(row), indexTitle: 'row' };
}

/** Fetches a dataset for each run, or one from core if `runs` is empty. Also reports any notes about the source. */
export async function fetchDatasets(
  context: CommandContext,
  runs: readonly Printout[],
  allTerms: readonly Term[],
  source: DataSource,
  roles: TermRoles = { leading: allTerms, headings: [] },
): Promise<Dataset[]> {
  const terms = [...new Map(allTerms.map((term) => [term.text, term])).values()];
  const newest = runs.at(-1) ?? runsThatPrinted(context.computer, terms).at(-1);
  if (newest && !source.inCore && !source.runCount) {
    reportChangesSincePrinted(context, newest, terms, runs.length === 0);
  }
  if (runs.length === 0) return [await datasetFromCore(context, terms)];

  reportChoiceOfRuns(context, runs, terms, source.runCount);
  const labels = source.runCount ? labelRuns(runs) : [];
  const datasets: Dataset[] = [];
  for (const [at, run] of runs.entries()) {
    datasets.push({
      ...(await datasetFromRun(context, run, terms, roles, source.runCount !== undefined)),
      label: labels.at(at),
    });
  }
  return datasets;
}
