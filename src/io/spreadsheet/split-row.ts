/** Parts a card into cells, as a spreadsheet would, and says what kind of thing each holds. */
import { dsvFormat } from 'd3-dsv';
import { toCapitals } from '../../text/reading.js';

const PARSERS = { ';': dsvFormat(';'), '\t': dsvFormat('\t'), ',': dsvFormat(','), ' ': dsvFormat(' ') };

export const LONGEST_ROW = 10_000;

export interface Cells {
  /** As they were typed. */
  readonly cells: readonly string[];
  readonly delimiter: keyof typeof PARSERS;
  /** The card without its quoted parts. */
  readonly bare: string;
}

const CURRENCY = /\p{Sc}/u;
export const hasCurrency = (text: string): boolean => CURRENCY.test(text);
export const withoutCurrency = (text: string): string => text.replace(/\p{Sc} ?(?=[-+.\d])|(?<=[\d.]) ?\p{Sc}/gu, '');

export function cellsOf(card: string, tabulated: boolean): Cells {
  const text = tabulated ? card : card.trim();
  const bare = text.replace(/"[^"]*"/g, '""');
  // A label may have a semicolon or a tab in it, so the mark that parts off a number comes first.
  const marks = ([';', '\t', ','] as const).filter((each) => bare.includes(each));
  const partsNumber = (mark: string): boolean => bare.split(mark).some((cell) => kindOf(cell.trim()) === 'number');
  const delimiter = (marks.length > 1 && /\p{L}/u.test(bare) && marks.find(partsNumber)) || (marks[0] ?? ' ');
  const tidy = text
    .replace(/ +/g, ' ')
    .replace(/^ | $/g, '')
    .replace(/ ?([,;\t]) "/g, '$1"')
    .replace(/" (?=[,;\t])/g, '"');
  const cells = text.includes('"') ? (PARSERS[delimiter].parseRows(tidy)[0] ?? []) : tidy.split(delimiter);
  return { cells: cells.map((cell) => cell.trim()), delimiter, bare };
}

/** A `number` may still be wrongly written, and a `measure` is one with a per cent sign or a unit. */
export type Kind = 'empty' | 'dash' | 'number' | 'measure' | 'label';

const MONTH = '(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)';
/** Dates, times and ranges, which start as a number does. */
const LABEL = new RegExp(
  `^(\\d+([-/:]\\d|[-/ ]?[QW]\\d|(ST|ND|RD|TH)\\b|[-/. ]+${MONTH}| ?[AP]M$)|\\d+\\+$|[<>]=? ?\\d|\\d+\\.\\d+\\.\\d{2,4}$|\\d[\\d.]* ?(-|TO) ?\\d+\\.\\d|\\d[\\d.]* (-|TO) \\d|\\d+ \\p{L}+ \\p{L})`,
  'u',
);
/** What spreadsheets put where a number is lacking. */
const MISSING = /^(#[A-Z\d/]+[!?]|#?N\/?A|NAN|NULL|[-+]?INF)$/;

export function kindOf(cell: string): Kind {
  if (/^[-+]?\d+(\.\d*)?$/.test(cell)) return 'number';
  const text = toCapitals(withoutCurrency(cell));
  if (text === '') return 'empty';
  if (/^[-+?]+$/.test(text)) return 'dash';
  if (LABEL.test(text)) return 'label';
  // `1.O` and `O.5` are numbers with a slip in them.
  if (
    MISSING.test(text) ||
    (/^[-+ ,.\dEOIL]+$/.test(text) && /^[-+]?[OIL]?[.,]?\d|^[OIL]\.O*$/.test(text) && !/^[OIL]\d+$/.test(text))
  ) {
    return 'number';
  }
  const [, unit] = /^[-+(~]?[.,]?\d[\d., ]*(.*)/s.exec(text) ?? [];
  return unit !== undefined && /^\S*( \S*)?$/.test(unit) ? 'measure' : 'label';
}

const POWER_OF_TEN = /^(E ?[-+]?\d+( |$)|[X*\u00d7] ?10)/i;

/** With only blanks to part them, the words of one label have come apart. What looks like an exponent is no label. */
export function withLabelsJoined({ cells, delimiter }: Cells): readonly string[] {
  if (delimiter !== ' ') return cells;
  const joined: string[] = [];
  for (const [at, cell] of cells.entries()) {
    const before = at > 0 && kindOf(cell) === 'label' ? kindOf(cells[at - 1]) : undefined;
    const continues =
      before === 'label' || (before === 'number' && POWER_OF_TEN.test(cells.slice(at, at + 2).join(' ')));
    joined.push(continues ? `${joined.pop()} ${cell}` : cell);
  }
  return joined;
}

export const isTabulated = (line: string): boolean => line.trimStart().includes('\t');

/** How many cells there are up to the last that has anything in it. */
export const filledWidth = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;
export const isEmpty = ({ cells }: Cells): boolean => filledWidth(cells) === 0;
