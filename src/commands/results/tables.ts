/**
 * The `%table` and `%export` commands. Both fetch the same values, from printed results or from arrays in core.
 * `%table` shows the first rows and columns, with row numbers. `%export` writes all the values as CSV, without row
 * numbers.
 */
import { csvFormatRow } from 'd3-dsv';
import { FAINT, display, paragraph } from '../../display/display.js';
import { table, type TableColumn } from '../../display/table.js';
import { LIMITS } from '../../limits.js';
import { formatWordValue } from '../../machine/decimal.js';
import type { ResultValue } from '../../results/columns.js';
import { fail, note } from '../../text/diagnostic.js';
import { pluralize } from '../../text/words.js';
import { type Command, type CommandContext, type CommandLine, type Preview } from '../command.js';
import { parsePath, writeText } from '../files.js';
import { OperandReader, columnTerm, isShowable, parseTerm, type Term } from './parse/terms.js';
import {
  SIGNIFICANT_DIGITS,
  checkDataSource,
  chooseRuns,
  fetchDatasets,
  latestRun,
  type Dataset,
} from './query/dataset.js';

const MAX_ROWS = 200;
const MAX_COLUMNS = 30;

/**
 * What a `%table` or `%export` command asks for. The terms are the names and expressions to show. With none, the
 * command shows all that the latest run printed.
 */
interface TableSpec {
  readonly terms: readonly Term[];
  readonly runCount?: number;
}

/**
 * Parses the terms and any `runs N`, from offset `start` in the operands. A final `core` is parsed as a term, because
 * only `fetchTable`, once the cell has run, can tell whether it is the keyword or a variable.
 */
function parseTable(commandLine: CommandLine, start: number, preview: Preview): TableSpec {
  const operands = new OperandReader(commandLine, start);
  const terms: Term[] = [];
  let runCount: number | undefined;
  while (!operands.isDone) {
    const { word, after } = operands.next;
    if (word === 'RUNS' && /^\s+\d/.test(after)) {
      operands.skipWord();
      runCount = operands.takeCount('runs', LIMITS.runs);
    } else terms.push(parseTerm(operands.takeTerm(), preview));
  }
  return { terms, runCount };
}

/**
 * A table that is ready to show or write. If the command said `runs N`, its first column has the label of each row's
 * run, and the row numbers start again for each run.
 */
interface TableData {
  readonly indexTitle: Dataset['indexTitle'];
  readonly titles: readonly string[];
  readonly rowCount: number;
  /** Each row is made only when it is asked for, since there may be a million. */
  readonly rows: Iterable<{ readonly number: number; readonly values: readonly (ResultValue | undefined)[] }>;
}

async function fetchTable(context: CommandContext, { span }: CommandLine, spec: TableSpec): Promise<TableData> {
  const { computer } = context;
  // A final `core` is the keyword, unless it is the only term or the program has something called CORE to show.
  const scope = { resident: computer.loader.resident, printouts: computer.printouts };
  const inCore = spec.terms.length > 1 && spec.terms.at(-1)?.text === 'CORE' && !isShowable(scope, 'CORE');
  const source = { inCore, runCount: spec.runCount };
  checkDataSource(source);
  const named = inCore ? spec.terms.slice(0, -1) : spec.terms;
  const defaultRun = named.length === 0 ? latestRun(computer) : undefined;
  const terms = defaultRun ? defaultRun.results.names.map((name) => columnTerm(name, span)) : named;
  const runs = defaultRun && !spec.runCount ? [defaultRun] : chooseRuns(computer, terms, source);
  const datasets = await fetchDatasets(context, runs, terms, source);
  const [{ columns, indexTitle }] = datasets;
  const titles = [...columns.values()].flat();
  function* rows(): TableData['rows'] {
    for (const { rowCount, valueAt, label } of datasets) {
      // A value that has `text` is shown as that text, so the label's word and mode are never used.
      const labelColumn: ResultValue[] = label === undefined ? [] : [{ word: 0, mode: 'fixed', text: label }];
      for (let row = 0; row < rowCount; row++) {
        yield { number: row + 1, values: [...labelColumn, ...titles.map((title) => valueAt(title, row))] };
      }
    }
  }
  const rowCount = datasets.reduce((sum, each) => sum + each.rowCount, 0);
  return { indexTitle, titles: spec.runCount ? ['run', ...titles] : titles, rowCount, rows: rows() };
}

const valueText = (result: ResultValue | undefined): string =>
  result ? (result.text ?? formatWordValue(result.word, result.mode, SIGNIFICANT_DIGITS)) : '';

/** Puts an apostrophe before text that a spreadsheet would otherwise take for a formula. */
const escapeFormula = (text: string): string => (/^\s*[=+@-]/.test(text) ? `'${text}` : text);

const csvText = (result: ResultValue | undefined): string =>
  result?.text ? escapeFormula(result.text) : valueText(result);

export const TABLE: Command = {
  name: 'table',
  operands: '[NAME ...] [runs N] [core]',
  help: {
    summary: 'Shows printed results or arrays as a table.',
    details: [
      'Each NAME is a variable that the program printed, an array, or an expression of them. With no names, the table has everything that the latest run printed.',
    ],
    options: [
      ['runs N', 'Shows the last N runs, with a column that tells them apart.'],
      ['core', 'Takes an array from core, even if the latest run printed it.'],
    ],
    example: ['  DO 5 I = 1, 3\n  X = I\n5 PRINT 1, X\n%table X, X*X'],
  },
  words: ['runs', 'core'],
  prepare(commandLine, preview) {
    const spec = parseTable(commandLine, 0, preview);
    return async (context) => {
      const { titles, rows, rowCount, indexTitle } = await fetchTable(context, commandLine, spec);
      const columns: TableColumn[] = [
        { title: indexTitle, holds: 'numbers', faint: true },
        ...titles.slice(0, MAX_COLUMNS).map((title): TableColumn => ({ title, holds: 'numbers' })),
      ];
      const body: string[][] = [];
      for (const { number, values } of rows) {
        body.push([String(number), ...values.slice(0, MAX_COLUMNS).map(valueText)]);
        if (body.length === MAX_ROWS) break;
      }
      const truncationNotice = `The whole table has ${pluralize(rowCount, 'row')} and ${pluralize(titles.length, 'column')}, too many to show. %export FILE.csv writes them all.`;
      context.output.show(
        display('table', [
          table(columns, body),
          ...(rowCount > MAX_ROWS || titles.length > MAX_COLUMNS ? [paragraph(truncationNotice, FAINT)] : []),
        ]),
      );
    };
  },
};

export const EXPORT: Command = {
  name: 'export',
  operands: 'FILE.csv [NAME ...] [runs N] [core]',
  help: {
    summary: 'Writes printed results or arrays to a CSV file.',
    details: ['Takes the same names and options as %table. The file has no row numbers, and is never cut short.'],
    example: ['  DO 5 I = 1, 3\n  X = I\n5 PRINT 1, X\n%export squares.csv X, X*X'],
  },
  words: ['runs', 'core'],
  prepare(commandLine, preview) {
    const [file] =
      /^.+?\.csv["']?(?!\S)/i.exec(commandLine.text) ?? fail('%export needs the name of a file that ends in .csv');
    const spec = parseTable(commandLine, file.length, preview);
    return async (context) => {
      const { titles, rows, rowCount } = await fetchTable(context, commandLine, spec);
      const lines = Array.from(rows, ({ values }) => csvFormatRow(values.map(csvText)));
      await writeText(
        context.files,
        parsePath(file),
        [csvFormatRow(titles.map(escapeFormula)), ...lines, ''].join('\n'),
      );
      context.output.report(note(`wrote ${pluralize(rowCount, 'row')} to ${parsePath(file)}`));
    };
  },
};
