/** Results as a table, and as CSV. */
import { csvFormatRows } from 'd3-dsv';
import { FAINT, display, paragraph } from '../display/display.js';
import { table, type Column } from '../display/table.js';
import type { Result } from '../io/results.js';
import { numberText } from '../machine/decimal.js';
import type { Computer } from '../runtime/computer.js';
import { note, refuse } from '../text/diagnostic.js';
import { count } from '../text/words.js';
import { pathOf, writeText, type Command } from './command.js';
import { TRUE_DIGITS, datasetOf, isArray, namesIn, type Dataset } from './dataset.js';

const MOST_ROWS = 200;
const MOST_COLUMNS = 30;

function chosen(computer: Computer, text: string): Dataset & { titles: string[] } {
  const names = namesIn(text);
  const inCore =
    names.length > 1 &&
    names.at(-1) === 'CORE' &&
    !isArray(computer, 'CORE') &&
    !computer.devices.results.names.has('CORE');
  const dataset = datasetOf(computer, inCore ? names.slice(0, -1) : names, inCore);
  return { ...dataset, titles: [...dataset.columns.values()].flat() };
}

const cellText = (result: Result | undefined): string =>
  result ? (result.text ?? numberText(result.word, result.mode, TRUE_DIGITS)) : '';

/** A spreadsheet would take text that starts like a formula for one. */
const csvText = (result: Result | undefined): string =>
  (/^\s*[=+@-]/.test(result?.text ?? '') ? "'" : '') + cellText(result);

export const TABLE: Command = {
  name: 'table',
  operands: '[NAME ...] [core]',
  meaning: 'Shows the printed results, or arrays in core, as a table.',
  words: ['core'],
  prepare:
    ({ text }) =>
    ({ computer, output }) => {
      const { titles, rows, counter } = chosen(computer, text);
      const shown = titles.slice(0, MOST_COLUMNS);
      const columns: Column[] = [
        { title: counter, holds: 'numbers', faint: true },
        ...shown.map((title): Column => ({ title, holds: 'numbers' })),
      ];
      const body = rows
        .slice(0, MOST_ROWS)
        .map((row, at) => [String(at + 1), ...shown.map((title) => cellText(row.get(title)))]);
      const cut = `This is the start of ${count(rows.length, 'row')} and ${count(titles.length, 'column')}. %export FILE.csv writes them all.`;
      output.show(
        display('table', [
          table(columns, body),
          ...(rows.length > MOST_ROWS || titles.length > MOST_COLUMNS ? [paragraph(cut, FAINT)] : []),
        ]),
      );
    },
};

export const EXPORT: Command = {
  name: 'export',
  operands: 'FILE.csv [NAME ...] [core]',
  meaning: 'Writes the same table to a CSV file.',
  prepare({ text }) {
    const [, file, names = ''] =
      /^(.+?\.csv["']?)(?:\s(.*))?$/i.exec(text) ?? refuse('%export needs the name of a file that ends in .csv');
    return async ({ computer, output, files }) => {
      const { titles, rows } = chosen(computer, names);
      const csv = csvFormatRows([titles, ...rows.map((row) => titles.map((title) => csvText(row.get(title))))]);
      await writeText(files, pathOf(file), `${csv}\n`);
      output.tell(note(`wrote ${count(rows.length, 'row')} to ${pathOf(file)}`));
    };
  },
};
