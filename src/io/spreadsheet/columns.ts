/** Picks some columns out of a spreadsheet, for `%cards FILE columns A, B`. */
import { fail } from '../../text/diagnostic.js';
import { truncate, pluralize, joinWords } from '../../text/words.js';
import { LONGEST_ROW, cellsOf, filledWidth, isEmpty, isTabulated, kindOf, type Cells } from './split-row.js';
import { Survey } from './sniff.js';

/** Headings are looked for in this many rows. */
const MOST_HEADINGS = 100;

const plain = (heading: string): string =>
  heading
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/\s+/g, ' ')
    .toLowerCase();

function columnFor(wanted: string, headings: readonly string[], width: number): number {
  const names = headings.map(plain);
  const found = names.indexOf(plain(wanted));
  if (found !== names.lastIndexOf(plain(wanted))) {
    fail(`two columns are headed ${truncate(wanted)}`, { help: 'give the number of the one you mean' });
  }
  if (found >= 0) return found;
  if (/^\d+$/.test(wanted) && Number(wanted) >= 1 && Number(wanted) <= width) return Number(wanted) - 1;
  const known =
    headings.length > 0
      ? `the headings are ${truncate(joinWords(headings.filter(Boolean)), 200)}`
      : 'the data has no headings';
  return fail(`there is no column ${truncate(wanted)}`, { help: `${known}; a column's number is from 1 to ${width}` });
}

/** The columns that formats 1 and 2 are to read, of the `width` that there are, from the card at `first` on. All count from 0. */
export interface Choice {
  readonly columns: readonly number[];
  readonly width: number;
  readonly first: number;
}

export function chosenColumns(cards: readonly string[], list: string): Choice {
  const tabulated = cards.some(isTabulated);
  const survey = new Survey(cards, 0, tabulated);
  const top = cards.slice(0, MOST_HEADINGS).map((card) => cellsOf(card.slice(0, LONGEST_ROW), tabulated));
  const items = (list.match(/\s*"[^"]*"|[^,]+/g) ?? []).map((each) => each.trim());
  const isHeading = (name: string): boolean =>
    top.some(({ cells }) => cells.some((cell) => plain(cell) === plain(name)));
  const wanted = items
    .flatMap((item) =>
      isHeading(item) || !item.split(/\s+/).every((word) => isHeading(word) || /^\d+$/.test(word))
        ? item
        : item.split(/\s+/),
    )
    .filter(Boolean);
  if (wanted.length === 0) fail('columns needs their headings or numbers after it');

  // A row that has the names asked for is the heading, even if its other cells are years.
  const names = wanted.filter((name) => !/^\d{1,3}$/.test(name)).map(plain);
  const named =
    names.length === 0 ? -1 : top.findIndex(({ cells }) => names.every((name) => cells.map(plain).includes(name)));
  const firstData = top.findIndex((row) => !isEmpty(row) && !survey.isHeading(row));
  const above = firstData < 0 ? top.length : firstData;
  // One row with no number may follow the heading, to give the units.
  const isUnits = (row: Cells | undefined): boolean =>
    row !== undefined && row.cells.every((cell) => kindOf(cell) !== 'number') && named + 1 < above;
  const first = named >= 0 && named <= above ? named + 1 + Number(isUnits(top.at(named + 1))) : above;
  const headings =
    (named >= 0 && named < first ? top[named] : top.slice(0, first).findLast((row) => !isEmpty(row)))?.cells ?? [];
  const width = Math.max(headings.length, headings.length > 1 ? 0 : (top.at(first)?.cells.length ?? 0));
  return { columns: wanted.map((each) => columnFor(each, headings, width)), width, first };
}

/** The chosen cells of a row. `name` is what to call its card. */
export function chosenCells({ cells, delimiter }: Cells, { columns, width }: Choice, name: string): string[] {
  const filled = filledWidth(cells);
  if (filled > width || (delimiter === ' ' && filled < width)) {
    fail(`${name} has ${pluralize(filled, 'cell')}, and the table has ${pluralize(width, 'column')}`, {
      help: 'part the cells with commas or tabs, and put quotes around one that has a comma in it',
    });
  }
  return columns.map((column) => cells[column] ?? '');
}
