/** The numbers that `%plot`, `%table` and `%export` work on: what some runs printed, or arrays in core. */
import { subscriptsAt } from '../../../compiler/tree.js';
import type { Result, ResultRow } from '../../../results/columns.js';
import type { Resident } from '../../../loader/resident.js';
import type { Computer } from '../../../runtime/computer.js';
import type { Printout } from '../../../results/printouts.js';
import { fail } from '../../../text/diagnostic.js';
import { truncate, didYouMean, joinWords } from '../../../text/words.js';
import type { Context } from '../../command.js';
import { frameOf, gridOf, isSlice } from './grids.js';
import { tellOfChanges, tellOfRuns, tellOfUnprinted } from './source-notes.js';
import { columnsOf, labelsOf, runsThatPrinted, supplies, timesPrinted } from './runs.js';
import { isPlain, type Term } from '../parse/terms.js';
import { outcomesOf, soundWords } from './evaluate.js';

/** A word holds about this many. A ninth would turn 2.3E-07 into 2.29999998E-07. */
export const TRUE_DIGITS = 8;

export interface Dataset {
  /** The columns that each term stands for. A matrix has several. */
  readonly columns: ReadonlyMap<string, readonly string[]>;
  readonly rows: readonly ResultRow[];
  /** What a row's number is. */
  readonly counter: 'row' | 'subscript';
  /** Which run it is, if some number of them was asked for. */
  readonly label?: string;
}

/** Where a command has asked for its numbers to come from. */
export interface Origin {
  readonly inCore: boolean;
  readonly runs?: number;
}

/** `leading` terms make a row each time they are printed, and `headings` hold until they are printed again. */
interface Roles {
  readonly leading: readonly Term[];
  readonly headings: readonly Term[];
}

export const hasArray = (resident: Resident, { mentions }: Term): boolean =>
  mentions.some((mention) => isSlice(resident, mention));

export function checkOrigin({ inCore, runs }: Origin): void {
  if (inCore && runs) fail('core has only what is there now, so it cannot go with runs', { help: 'leave one out' });
}

export function latestRun({ printouts }: Computer): Printout {
  return (
    printouts.latest ?? fail('nothing has been printed yet', { help: 'run a program with a PRINT, or name an array' })
  );
}

function missing({ printouts, loader: { resident } }: Computer, terms: readonly Term[], origin: Origin): never {
  const texts = terms.map(({ text }) => text);
  if (origin.inCore) {
    fail(`${truncate((terms.find((term) => !hasArray(resident, term)) ?? terms[0]).text)} is not an array`);
  }
  const wasPrinted = (term: Term): boolean => printouts.all.some((run) => timesPrinted(run, term) > 0);
  const lacking = terms.filter((term) => !wasPrinted(term) && (origin.runs || !hasArray(resident, term)));
  const term = lacking.find(isPlain) ?? (terms.some(wasPrinted) ? undefined : lacking.at(0));
  if (!term) {
    const why = terms.every(wasPrinted)
      ? 'no run printed them all'
      : 'some were printed, and the others are only in core';
    fail(`${truncate(joinWords(texts), 80)} cannot go together: ${why}`, { help: 'put them all in one PRINT list' });
  }
  const { name, written, span } = term.mentions.at(0) ?? fail(`${truncate(term.text)} names nothing to show`);
  const printed = printouts.latest?.results.names ?? [];
  fail(`${truncate(written)} has not been printed${origin.runs ? '' : ', and is not an array'}`, {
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

/** Oldest first, and none if the numbers are to come from core. */
export function chosenRuns(computer: Computer, terms: readonly Term[], origin: Origin): Printout[] {
  const { printouts, loader } = computer;
  const { latest } = printouts;
  // What counts along the arrays, as `FLOATF(I)*H` does, can go with them.
  const isFrame = (term: Term): boolean =>
    !isPlain(term) &&
    (origin.inCore ||
      term.mentions.every(
        ({ written }) =>
          /^[IJK]$/.test(written) || printouts.all.every(({ results }) => results.timesPrinted(written) < 2),
      ));
  const areArrays =
    terms.some((term) => hasArray(loader.resident, term)) &&
    terms.every((term) => hasArray(loader.resident, term) || isFrame(term));
  // One printed element is only a glimpse of its array.
  const isOnPaper =
    latest && supplies(latest, loader.resident, terms) && terms.some((term) => timesPrinted(latest, term) > 1);
  if (areArrays && !origin.runs && (origin.inCore || !isOnPaper)) return [];
  const runs = origin.inCore ? [] : runsThatPrinted(computer, terms);
  return runs.length > 0 ? runs.slice(-(origin.runs ?? 1)) : missing(computer, terms, origin);
}

async function fromCore(context: Context, terms: readonly Term[]): Promise<Dataset> {
  const frame = frameOf(context.computer.loader, terms);
  const columns = new Map<string, string[]>();
  const rows: Map<string, Result>[] = [];
  let filled = 0;
  for (const term of terms) {
    const grid = await gridOf(context, term, isSlice, frame);
    const [height] = grid.dimensions;
    const titles = Array.from({ length: grid.cells.length / height }, (_, column) => {
      const rest = subscriptsAt(grid, column * height).slice(1);
      if (rest.length === 0) return term.text;
      const named = rest.map((value, at) => `${grid.counters[at + 1]} = ${value}`);
      return /^\w+$/.test(term.text) ? `${term.text}(I,${rest.join()})` : [term.text, ...named].join(', ');
    });
    columns.set(term.text, titles);
    const isArray = hasArray(context.computer.loader.resident, term);
    soundWords(context, term, grid.cells).forEach((word, offset) => {
      const row = (rows[offset % height] ??= new Map<string, Result>());
      if (word === undefined) return;
      row.set(titles[Math.floor(offset / height)], { word, mode: grid.mode });
      if (isArray) filled = Math.max(filled, (offset % height) + 1);
    });
  }
  if (filled === 0) fail(`nothing has set ${joinWords([...columns.keys()], 'or')} yet`);
  // An array is often declared larger than a problem needs.
  return { columns, rows: rows.slice(0, filled), counter: 'subscript' };
}

/** An expression's other variables are as they are now, or else as the run left them. */
export async function fromRun(
  context: Context,
  run: Printout,
  terms: readonly Term[],
  { leading, headings }: Roles,
  asThen: boolean,
): Promise<Dataset> {
  const namesIn = (some: readonly Term[]): string[] => [...new Set(some.flatMap((term) => columnsOf(run, term)))];
  const printed = run.results.table(namesIn(terms), run.results.busiest(namesIn(leading)), namesIn(headings));
  const rows = printed.map(() => new Map<string, Result>());
  for (const term of terms) {
    const given = new Map(
      term.mentions.flatMap(({ written }) => (run.nameFor(written) ? [[written, run.nameFor(written) ?? '']] : [])),
    );
    let results = printed.map((row) => row.get(given.get(term.text) ?? ''));
    if (!isPlain(term)) {
      const inputs = printed.map((row) => new Map([...given].map(([written, name]) => [written, row.get(name)?.word])));
      const { mode, cells } = await outcomesOf(
        context,
        term,
        [...given.keys()],
        inputs,
        asThen ? run.finals : undefined,
      );
      results = soundWords(context, term, cells).map((word) => (word === undefined ? undefined : { word, mode }));
      tellOfUnprinted(context, run, term, asThen);
    }
    results.forEach((result, at) => result && rows[at].set(term.text, result));
  }
  return { columns: new Map(terms.map(({ text }) => [text, [text]])), rows, counter: 'row' };
}

/** One for each run, or else one from core. */
export async function datasetsOf(
  context: Context,
  runs: readonly Printout[],
  wanted: readonly Term[],
  origin: Origin,
  roles: Roles = { leading: wanted, headings: [] },
): Promise<Dataset[]> {
  const terms = [...new Map(wanted.map((term) => [term.text, term])).values()];
  const newest = runs.at(-1) ?? runsThatPrinted(context.computer, terms).at(-1);
  if (newest && !origin.inCore && !origin.runs) tellOfChanges(context, newest, terms, runs.length === 0);
  if (runs.length === 0) return [await fromCore(context, terms)];

  tellOfRuns(context, runs, terms, origin.runs);
  const labels = origin.runs ? labelsOf(runs) : [];
  const datasets: Dataset[] = [];
  for (const [at, run] of runs.entries()) {
    datasets.push({
      ...(await fromRun(context, run, terms, roles, origin.runs !== undefined)),
      label: labels.at(at),
    });
  }
  return datasets;
}
