/** Picks some columns out of a spreadsheet, for `%cards FILE columns A, B`. */
import { refuse } from '../text/diagnostic.js';
import { brief, count, listed } from '../text/words.js';
import { PARSERS, cellsOf, type Cells } from './cells.js';
import { isTabulated } from './hopper.js';
import { Survey } from './survey.js';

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
    refuse(`two columns are headed ${brief(wanted)}`, { help: 'give the number of the one you mean' });
  }
  if (found >= 0) return found;
  if (/^\d+$/.test(wanted) && Number(wanted) >= 1 && Number(wanted) <= width) return Number(wanted) - 1;
  const known =
    headings.length > 0
      ? `the headings are ${brief(listed(headings.filter(Boolean)), 200)}`
      : 'the data has no headings';
  return refuse(`there is no column ${brief(wanted)}`, { help: `${known}; a column's number is from 1 to ${width}` });
}

/** The same cards with only the columns in `list`. The headings become empty cards, so that each card keeps its number. */
export function withColumns(cards: readonly string[], list: string): string[] {
  const tabulated = cards.some(isTabulated);
  const survey = new Survey(cards, 0, tabulated);
  const top = cards.slice(0, MOST_HEADINGS).map((card) => cellsOf(card, tabulated));
  const isEmpty = ({ cells }: Cells): boolean => cells.every((cell) => cell === '');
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
  if (wanted.length === 0) refuse('columns needs their headings or numbers after it');

  // A row that has the names asked for is the heading, even if its other cells are years.
  const names = wanted.filter((name) => !/^\d{1,3}$/.test(name)).map(plain);
  const named =
    names.length === 0 ? -1 : top.findIndex(({ cells }) => names.every((name) => cells.map(plain).includes(name)));
  const firstData = top.findIndex((row) => !isEmpty(row) && !survey.isHeading(row));
  const first = firstData < 0 ? top.length : Math.max(firstData, named === firstData ? named + 1 : 0);
  const headings =
    (named >= 0 && named < first ? top[named] : top.slice(0, first).findLast((row) => !isEmpty(row)))?.cells ?? [];
  const width = Math.max(headings.length, ...top.slice(first).map(({ cells }) => cells.length));
  const columns = wanted.map((each) => columnFor(each, headings, width));

  return cards.map((card, place) => {
    const row = cellsOf(card, tabulated);
    if (place < first || isEmpty(row)) return '';
    if (row.delimiter === ' ' && row.cells.length !== (top[first]?.cells.length ?? width)) {
      refuse(
        `data card ${place + 1} has ${count(row.cells.length, 'cell')}, and those above it have ${top[first].cells.length}`,
        {
          help: 'part the cells with commas or tabs, so that each keeps its column',
        },
      );
    }
    // The last mark shows what parts the cells, even if there is only one.
    return PARSERS[row.delimiter === ';' ? ';' : ','].formatRow([
      ...columns.map((column) => row.cells[column] ?? ''),
      '',
    ]);
  });
}
