/** Results as a table, and as CSV. */
import { csvFormatRows } from 'd3-dsv';
import { FAINT, display, paragraph } from '../../display/display.js';
import { table, type Column } from '../../display/table.js';
import type { Result } from '../../results/columns.js';
import { LIMITS } from '../../limits.js';
import { numberText } from '../../machine/decimal.js';
import { note, fail } from '../../text/diagnostic.js';
import { pluralize } from '../../text/words.js';
import { pathOf, writeText, type Command, type Context, type Preview, type Request } from '../command.js';
import { TRUE_DIGITS, checkOrigin, chosenRuns, datasetsOf, latestRun, type Dataset } from './query/dataset.js';
import { Operands, isShowable, termAt, termFor, type Term } from './parse/terms.js';

const MOST_ROWS = 200;
const MOST_COLUMNS = 30;

interface Wish {
  readonly terms: readonly Term[];
  readonly runs?: number;
}

/** `start` is where the names begin. */
function wishOf(request: Request, start: number, preview: Preview): Wish {
  const operands = new Operands(request, start);
  const terms: Term[] = [];
  let runs: number | undefined;
  while (!operands.isDone) {
    const { word, after } = operands.next;
    if (word === 'RUNS' && /^\s+\d/.test(after)) {
      operands.skipWord();
      runs = operands.count('runs', LIMITS.runs);
    } else terms.push(termAt(operands.term(), preview));
  }
  return { terms, runs };
}

/** Each row has its number in its run, and that run's label if runs were asked for. */
interface Sheet {
  readonly counter: Dataset['counter'];
  readonly titles: readonly string[];
  readonly rows: readonly { readonly number: number; readonly cells: readonly (Result | undefined)[] }[];
}

async function sheetOf(context: Context, { span }: Request, wish: Wish): Promise<Sheet> {
  const { computer } = context;
  const isName = isShowable({ resident: computer.loader.resident, printouts: computer.printouts }, 'CORE');
  const inCore = wish.terms.length > 1 && wish.terms.at(-1)?.text === 'CORE' && !isName;
  const origin = { inCore, runs: wish.runs };
  checkOrigin(origin);
  const latest = wish.terms.length === 0 ? latestRun(computer) : undefined;
  const terms =
    latest?.results.names.map((name) => termFor(name, span)) ?? wish.terms.slice(0, inCore ? -1 : undefined);
  const runs = latest && !wish.runs ? [latest] : chosenRuns(computer, terms, origin);
  const datasets = await datasetsOf(context, runs, terms, origin);
  const [{ columns, counter }] = datasets;
  const titles = [...columns.values()].flat();
  const rows = datasets.flatMap(({ rows, label }) => {
    const run: Result[] = label === undefined ? [] : [{ word: 0, mode: 'fixed', text: label }];
    return rows.map((row, at) => ({ number: at + 1, cells: [...run, ...titles.map((title) => row.get(title))] }));
  });
  return { counter, titles: wish.runs ? ['run', ...titles] : titles, rows };
}

const cellText = (result: Result | undefined): string =>
  result ? (result.text ?? numberText(result.word, result.mode, TRUE_DIGITS)) : '';

/** A spreadsheet would take text that starts like a formula for one. */
const inert = (text: string): string => (/^\s*[=+@-]/.test(text) ? `'${text}` : text);

const csvText = (result: Result | undefined): string => (result?.text ? inert(result.text) : cellText(result));

export const TABLE: Command = {
  name: 'table',
  operands: '[NAME ...] [runs N] [core]',
  meaning: 'Shows printed results, arrays in core, or expressions of them, as a table.',
  words: ['runs', 'core'],
  prepare(request, preview) {
    const wish = wishOf(request, 0, preview);
    return async (context) => {
      const { titles, rows, counter } = await sheetOf(context, request, wish);
      const columns: Column[] = [
        { title: counter, holds: 'numbers', faint: true },
        ...titles.slice(0, MOST_COLUMNS).map((title): Column => ({ title, holds: 'numbers' })),
      ];
      const body = rows
        .slice(0, MOST_ROWS)
        .map(({ number, cells }) => [String(number), ...cells.slice(0, MOST_COLUMNS).map(cellText)]);
      const cut = `This is the start of ${pluralize(rows.length, 'row')} and ${pluralize(titles.length, 'column')}. %export FILE.csv writes them all.`;
      context.output.show(
        display('table', [
          table(columns, body),
          ...(rows.length > MOST_ROWS || titles.length > MOST_COLUMNS ? [paragraph(cut, FAINT)] : []),
        ]),
      );
    };
  },
};

export const EXPORT: Command = {
  name: 'export',
  operands: 'FILE.csv [NAME ...] [runs N] [core]',
  meaning: 'Writes the same table to a CSV file.',
  words: ['runs', 'core'],
  prepare(request, preview) {
    const [file] =
      /^.+?\.csv["']?(?!\S)/i.exec(request.text) ?? fail('%export needs the name of a file that ends in .csv');
    const wish = wishOf(request, file.length, preview);
    return async (context) => {
      const { titles, rows } = await sheetOf(context, request, wish);
      const csv = csvFormatRows([titles.map(inert), ...rows.map(({ cells }) => cells.map(csvText))]);
      await writeText(context.files, pathOf(file), `${csv}\n`);
      context.output.report(note(`wrote ${pluralize(rows.length, 'row')} to ${pathOf(file)}`));
    };
  },
};
