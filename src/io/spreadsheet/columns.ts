/** Picks some of the columns of a spreadsheet by heading or by number, for `%cards FILE columns A, B`. */
import { fail } from '../../text/diagnostic.js';
import { joinWords, pluralize, truncate } from '../../text/words.js';
import { pagedList } from '../../util/paged-list.js';
import { TableSniffer } from './sniff.js';
import {
  classifyCell,
  filledWidth,
  hasTabSeparator,
  isEmptyRow,
  MAX_ROW_LENGTH,
  splitRow,
  type SplitRow,
} from './split-row.js';

/** How many rows at the top of the data are searched for headings. */
const MAX_HEADING_ROWS = 100;

/** Removes the differences that do not matter when headings are compared: quotes, spacing and case. */
const normaliseHeading = (heading: string): string =>
  heading
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/\s+/g, ' ')
    .toLowerCase();

/** Returns the index of a column. `wanted` is its heading, or its number counted from 1. */
function findColumn(wanted: string, headings: readonly string[], width: number): number {
  const names = headings.map(normaliseHeading);
  const found = names.indexOf(normaliseHeading(wanted));
  if (found !== names.lastIndexOf(normaliseHeading(wanted))) {
    fail(`two columns are headed ${truncate(wanted)}`, { help: 'give the number of the one you mean' });
  }
  if (found >= 0) return found;
  if (/^\d+$/.test(wanted) && Number(wanted) >= 1 && Number(wanted) <= width) return Number(wanted) - 1;
  const headingsHint =
    headings.length > 0
      ? `the headings are ${truncate(joinWords(headings.filter(Boolean)), 200)}`
      : 'the data has no headings';
  return fail(`there is no column ${truncate(wanted)}`, {
    help: `${headingsHint}; a column's number is from 1 to ${width}`,
  });
}

/** The columns that READ is to take under the standard formats 1 and 2, which read each card as a row. */
export interface ColumnChoice {
  /** The indices of the chosen columns, in the order in which they are read. */
  readonly columns: readonly number[];
  /** How many columns the table has. */
  readonly width: number;
  /** The index of the first card after the headings. */
  readonly firstDataRow: number;
}

/** Finds the headings in `cards`, and looks up the columns in `list`, which is the text after `columns`. */
export function chooseColumns(cards: readonly string[], list: string): ColumnChoice {
  const isTabSeparated = cards.some(hasTabSeparator);
  const sniffer = new TableSniffer(pagedList(cards), 0, isTabSeparated);
  const topRows = cards
    .slice(0, MAX_HEADING_ROWS)
    .map((card) => splitRow(card.slice(0, MAX_ROW_LENGTH), isTabSeparated));
  // Split the list at the commas that are outside quotes.
  const items = (list.match(/\s*"[^"]*"|[^,]+/g) ?? []).map((each) => each.trim());
  const appearsInTopRows = (name: string): boolean =>
    topRows.some(({ cells }) => cells.some((cell) => normaliseHeading(cell) === normaliseHeading(name)));
  // Blanks may separate columns too, as in `columns 4 2`, but a heading such as `Mass (kg)` stays whole.
  const namesSeveralColumns = (item: string): boolean =>
    !appearsInTopRows(item) && item.split(/\s+/).every((word) => appearsInTopRows(word) || /^\d+$/.test(word));
  const wanted = items.flatMap((item) => (namesSeveralColumns(item) ? item.split(/\s+/) : item)).filter(Boolean);
  if (wanted.length === 0) fail('`columns` must be followed by headings or column numbers');

  // A row that has all the requested names is the heading, even if its other cells look like data, as years do. A
  // number of up to three digits is not a name. `namedRow` is -1 if there is no such row.
  const names = wanted.filter((name) => !/^\d{1,3}$/.test(name)).map(normaliseHeading);
  const namedRow =
    names.length === 0
      ? -1
      : topRows.findIndex(({ cells }) => names.every((name) => cells.map(normaliseHeading).includes(name)));
  const sniffedDataRow = topRows.findIndex((row) => !isEmptyRow(row) && !sniffer.isHeading(row));
  const rowsAboveData = sniffedDataRow < 0 ? topRows.length : sniffedDataRow;
  // One row with no number may follow the heading, to give the units.
  const isUnitsRow = (row: SplitRow | undefined): boolean =>
    row !== undefined && row.cells.every((cell) => classifyCell(cell) !== 'number') && namedRow + 1 < rowsAboveData;
  const firstDataRow =
    namedRow >= 0 && namedRow <= rowsAboveData
      ? namedRow + 1 + Number(isUnitsRow(topRows.at(namedRow + 1)))
      : rowsAboveData;
  const lastRowAboveData = topRows.slice(0, firstDataRow).findLast((row) => !isEmptyRow(row));
  const headingRow = namedRow >= 0 && namedRow < firstDataRow ? topRows[namedRow] : lastRowAboveData;
  const headings = headingRow?.cells ?? [];
  // A heading of one cell may be only a title, so in that case the first row of data also counts toward the width.
  const dataWidth = topRows.at(firstDataRow)?.cells.length ?? 0;
  const width = headings.length > 1 ? headings.length : Math.max(headings.length, dataWidth);
  return { columns: wanted.map((each) => findColumn(each, headings, width)), width, firstDataRow };
}

/** Returns the chosen cells of a row. Fails if the row does not fit the table's width. */
export function pickCells(
  { cells, delimiter }: SplitRow,
  { columns, width }: ColumnChoice,
  cardName: string,
): string[] {
  const filled = filledWidth(cells);
  // A short row is wrong only if it was split at blanks, since then there is no telling which cell is missing.
  if (filled > width || (delimiter === ' ' && filled < width)) {
    fail(`${cardName} has ${pluralize(filled, 'cell')}, and the table has ${pluralize(width, 'column')}`, {
      help: 'separate the cells with commas or tabs, and put quotes around any cell that has a comma in it',
    });
  }
  return columns.map((column) => cells[column] ?? '');
}
