/**
 * Reads one card as a row of a spreadsheet, for the standard formats 1 and 2, which a program can use without defining
 * them. `readRow` skips headings and columns of labels, warns about data that may be misread, and passes the remaining
 * cells to numbers.ts.
 */
import { fail, note, warning } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import { truncate, withThousands } from '../../text/words.js';
import { rulerSnippet } from '../format/read-field.js';
import type { InputRecord, RecordSource, Report } from '../transfer.js';
import { pickCells } from './columns.js';
import { failAmbiguous, failNotANumber, parseNumbers, type NumberRow } from './numbers.js';
import { TableSniffer } from './sniff.js';
import {
  classifyCell,
  filledWidth,
  hasCurrency,
  isEmptyRow,
  joinLabelWords,
  MAX_ROW_LENGTH,
  splitRow,
  withoutCurrency,
  type SplitRow,
} from './split-row.js';

/** Matches a number such as `1.250`, whose points may be thousands separators. */
const THOUSANDS_WITH_POINTS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+$/;
const TOTAL_LABEL = /^(grand )?(totals?|sum|mean|average)\W*$/i;

/**
 * Returns the analysis of the cards around the one just read. It is made on first use, since most rows hold only
 * numbers and never need one.
 */
function snifferFor(source: RecordSource): TableSniffer {
  const { records, position, isTabSeparated } = source.state;
  const index = position - 1;
  if (!source.sniffer?.covers(index)) source.sniffer = new TableSniffer(records, index, isTabSeparated);
  return source.sniffer;
}

/**
 * Returns a row's cells without those in columns of labels, and without empty cells beyond the last column of numbers.
 * Fails if there is a label in a column of numbers.
 */
function dropLabelColumns(record: InputRecord, row: SplitRow, sniffer: TableSniffer, report: Report): string[] {
  const cells = joinLabelWords(row);
  const table = sniffer.tableOf(row);
  const end = Math.max(table.firstNumberRow.length, filledWidth(cells));
  return cells.slice(0, end).filter((cell, column) => {
    const isSkipped = sniffer.holdsLabels(table, column);
    if (isSkipped && cell) {
      report(
        `label ${column}`,
        note(`column ${column + 1} of the data was skipped, as it holds labels such as \`${truncate(cell)}\``),
      );
    } else if (classifyCell(cell) === 'label') {
      const rowWithNumber = sniffer.findRowWithNumber(table, column);
      failNotANumber(record, toCapitals(cell), {
        note: rowWithNumber
          ? `this column was not skipped as labels, because row ${rowWithNumber} has a number in it`
          : undefined,
      });
    }
    return !isSkipped;
  });
}

/**
 * Checks for data that could be misread. A row of totals, or a range that looks like an exponent, gets a warning. A
 * comma or point that may be a thousands separator is an error.
 */
function checkSuspectCells(
  record: InputRecord,
  { cells, delimiter }: SplitRow,
  keptCells: readonly string[],
  source: RecordSource,
  report: Report,
): void {
  const total = cells.find((cell) => TOTAL_LABEL.test(cell));
  if (total) {
    report(
      'total',
      warning(`${record.name} is labelled ${total}, and was read as data`, {
        help: 'if this row is a summary of the others, remove it from the data',
      }),
    );
  }
  if (hasCurrency(record.text)) {
    // Look for a price such as `$1,250`. The card is split again, because the row has lost its currency signs.
    const [price] = /\p{Sc}\d{1,3},\d{3}\b/u.exec(splitRow(record.text, false).outsideQuotes) ?? [];
    if (price && delimiter === ',') {
      failAmbiguous(record, price, 'two numbers, or one price with a thousands separator');
    }
    report('currency', note(`the currency signs in the data were ignored, from ${record.name} on`));
  }
  if (delimiter === ' ') return;
  for (const cell of keptCells) {
    if (delimiter !== ',' && THOUSANDS_WITH_POINTS.test(cell) && snifferFor(source).hasDecimalCommas) {
      failAmbiguous(
        record,
        cell,
        'a number with a decimal point or a thousands separator, since the data has decimal commas',
      );
    }
    // FORTRAN reads `0.5-1` as 0.5E-1, but the user may have meant the range from 0.5 to 1.
    const [isLikeRange, from, to] = /^(\d*\.\d*)-([1-9]\d?)$/.exec(cell) ?? [];
    if (isLikeRange && Number(from) < Number(to)) {
      report(
        'range',
        warning(`\`${cell}\` on ${record.name} was read as ${from}E-${to}`, {
          help: `if it is a range, write ${from} to ${to}; if it is an exponent, write the E`,
        }),
      );
    }
  }
}

/** Returns the numbers on the card that was just read from `source`, or none if the card is empty or is a heading. */
export function readRow(record: InputRecord, formatNumber: 1 | 2, source: RecordSource, report: Report): NumberRow {
  const { columnChoice, isTabSeparated, position, dataBegun } = source.state;
  if (record.text.length > MAX_ROW_LENGTH) {
    fail(`${record.name} is more than ${withThousands(MAX_ROW_LENGTH)} characters long`);
  }
  const row = splitRow(hasCurrency(record.text) ? withoutCurrency(record.text) : record.text, isTabSeparated);
  const isAboveData = columnChoice !== undefined && position - 1 < columnChoice.firstDataRow;
  if (isEmptyRow(row) || isAboveData) return [];
  // There is nothing to infer if the user chose the columns, or if every cell is a number.
  const sniffer =
    columnChoice || row.cells.every((cell) => classifyCell(cell) === 'number') ? undefined : snifferFor(source);
  if (!dataBegun && sniffer?.isHeading(row)) {
    if (sniffer.isAllText) {
      fail(`${record.name} has no number, and neither do the rows after it`, { snippet: rulerSnippet(record) });
    }
    report(record.name, note(`${record.name} was skipped as a heading: ${truncate(record.text.trim(), 60)}`));
    return [];
  }
  // In `outsideQuotes`, each quoted part has become `""`. It must fill its cell, so `5"a"` is wrong.
  const hasTextBesideQuotes = /[^\s,;"]""|""[^\s,;"]/.test(row.outsideQuotes);
  const hasUnpairedQuote = row.outsideQuotes.replaceAll('""', '').includes('"');
  if (hasTextBesideQuotes || hasUnpairedQuote) {
    fail(`${record.name} has a stray quotation mark`, { snippet: rulerSnippet(record) });
  }

  const keptCells = columnChoice
    ? pickCells(row, columnChoice, record.name)
    : sniffer
      ? dropLabelColumns(record, row, sniffer, report)
      : row.cells;
  checkSuspectCells(record, row, keptCells, source, report);
  const hasKnownColumns =
    columnChoice !== undefined || (keptCells.length < row.cells.length && sniffer?.tableOf(row).hasHeading === true);
  return parseNumbers(record, keptCells.map(toCapitals), row, formatNumber, hasKnownColumns);
}
