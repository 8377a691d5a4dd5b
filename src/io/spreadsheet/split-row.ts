/**
 * Splits the text of a data card into cells, as a spreadsheet would, and classifies what each cell holds. The delimiter
 * may be a semicolon, a tab, a comma or blanks, and is detected for each card separately.
 */
import { dsvFormat } from 'd3-dsv';
import { toCapitals } from '../../text/reading.js';

const PARSERS = { ';': dsvFormat(';'), '\t': dsvFormat('\t'), ',': dsvFormat(','), ' ': dsvFormat(' ') };

/** The most characters that a card may have when it is read as a spreadsheet row. */
export const MAX_ROW_LENGTH = 10_000;

/** One card, split into cells. */
export interface SplitRow {
  /** The text of each cell, trimmed and unquoted. It has not been changed to capitals. */
  readonly cells: readonly string[];
  readonly delimiter: keyof typeof PARSERS;
  /** The card's text with every quoted part emptied: `"Smith, J",5` becomes `"",5`. */
  readonly outsideQuotes: string;
}

const CURRENCY = /\p{Sc}/u;
export const hasCurrency = (text: string): boolean => CURRENCY.test(text);
/** Removes each currency sign that stands just before or after a number, as in `$3.50`. */
export const withoutCurrency = (text: string): string => text.replace(/\p{Sc} ?(?=[-+.\d])|(?<=[\d.]) ?\p{Sc}/gu, '');

/** Detects a card's delimiter and splits the card. If `isTabSeparated`, a tab at either end marks an empty cell. */
export function splitRow(card: string, isTabSeparated: boolean): SplitRow {
  const text = isTabSeparated ? card : card.trim();
  const outsideQuotes = text.replace(/"[^"]*"/g, '""');
  // A label may contain a semicolon or a tab, as in `Bob; Jr,1.75`. So on a card that has letters, prefer the delimiter
  // that splits off a number.
  const candidates = ([';', '\t', ','] as const).filter((each) => outsideQuotes.includes(each));
  const splitsOffNumber = (candidate: string): boolean =>
    outsideQuotes.split(candidate).some((cell) => classifyCell(cell.trim()) === 'number');
  const mayBeInLabel = candidates.length > 1 && /\p{L}/u.test(outsideQuotes);
  const delimiter = (mayBeInLabel ? candidates.find(splitsOffNumber) : undefined) ?? candidates.at(0) ?? ' ';
  // Collapse runs of blanks, and remove those between a quote and a delimiter, which would confuse the parser.
  const normalised = text
    .replace(/ +/g, ' ')
    .replace(/^ | $/g, '')
    .replace(/ ?([,;\t]) "/g, '$1"')
    .replace(/" (?=[,;\t])/g, '"');
  const cells = text.includes('"') ? (PARSERS[delimiter].parseRows(normalised)[0] ?? []) : normalised.split(delimiter);
  return { cells: cells.map((cell) => cell.trim()), delimiter, outsideQuotes };
}

/**
 * What a spreadsheet cell holds.
 *
 *   empty         Nothing.
 *   dash          Only signs or question marks, such as `-`.
 *   number        Something meant as a number. It may still be mistyped, or be a placeholder such as `NA`.
 *   measurement   A number with a per cent sign or a unit, such as `3.5%` or `12 kg`.
 *   label         Any other text, including dates, times and ranges.
 */
export type CellKind = 'empty' | 'dash' | 'number' | 'measurement' | 'label';

/** The kinds of label that start like a number. */
const NUMERIC_LABELS = [
  /^\d+[-/:]\d/, // 2024-01, 9:30
  /^\d+[-/ ]?[QW]\d/, // 2024Q1
  /^\d+(ST|ND|RD|TH)\b/, // 1ST
  /^\d+[-/. ]+(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)/, // 15 JAN
  /^\d+ ?[AP]M$/, // 9 AM
  /^\d+\+$/, // 65+
  /^[<>]=? ?\d/, // <5
  /^\d+\.\d+\.\d{2,4}$/, // 15.01.2024
  /^\d[\d.]* ?(-|TO) ?\d+\.\d/, // 0.5-1.5
  /^\d[\d.]* (-|TO) \d/, // 1 TO 2
  /^\d+ \p{L}+ \p{L}/u, // 12 HIGH STREET
];
const NUMERIC_LABEL = new RegExp(NUMERIC_LABELS.map(({ source }) => source).join('|'), 'u');
/** Matches what spreadsheets write in place of a missing number, such as `#DIV/0!`, `N/A` or `NAN`. */
const MISSING_VALUE = /^(#[A-Z\d/]+[!?]|#?N\/?A|NAN|NULL|[-+]?INF)$/;

/** Whether text is a number, even with a letter typed for a digit, as in `1.O` or `O.5`. */
const resemblesNumber = (text: string): boolean =>
  /^[-+ ,.\dEOIL]+$/.test(text) && // It has only the characters of a number, and the letters that look like digits.
  /^[-+]?[OIL]?[.,]?\d|^[OIL]\.O*$/.test(text) && // It has a digit near its start, or is like `I.OO`.
  !/^[OIL]\d+$/.test(text); // It is not a code such as `L1`.

export function classifyCell(cell: string): CellKind {
  if (/^[-+]?\d+(\.\d*)?$/.test(cell)) return 'number'; // a short cut for the usual case
  const text = toCapitals(withoutCurrency(cell));
  if (text === '') return 'empty';
  if (/^[-+?]+$/.test(text)) return 'dash';
  if (NUMERIC_LABEL.test(text)) return 'label';
  if (MISSING_VALUE.test(text) || resemblesNumber(text)) return 'number';
  // A measurement starts with a number, perhaps after a sign, `(` or `~`, and has at most two words after that.
  const [, unit] = /^[-+(~]?[.,]?\d[\d., ]*(.*)/s.exec(text) ?? [];
  return unit !== undefined && /^\S*( \S*)?$/.test(unit) ? 'measurement' : 'label';
}

/** Matches the start of an exponent that was written apart from its number, such as `E-02` or `x10^3`. */
const POWER_OF_TEN = /^(E ?[-+]?\d+( |$)|[X*\u00d7] ?10)/i;

/**
 * Returns a row's cells, with the words of each label joined again if the row was split at blanks: `New York 1.5` has
 * two cells. Text that looks like an exponent, as in `1.5 E2`, is joined to the number before it, so that it is not
 * skipped as a label.
 */
export function joinLabelWords({ cells, delimiter }: SplitRow): readonly string[] {
  if (delimiter !== ' ') return cells;
  const joined: string[] = [];
  for (const [at, cell] of cells.entries()) {
    const previousKind = at > 0 && classifyCell(cell) === 'label' ? classifyCell(cells[at - 1]) : undefined;
    const joinsPrevious =
      previousKind === 'label' || (previousKind === 'number' && POWER_OF_TEN.test(cells.slice(at, at + 2).join(' ')));
    joined.push(joinsPrevious ? `${joined.pop()} ${cell}` : cell);
  }
  return joined;
}

/** Whether a line has a tab that is not part of its indent. */
export const hasTabSeparator = (line: string): boolean => line.trimStart().includes('\t');

/** The number of cells, not counting empty ones at the end. */
export const filledWidth = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;
export const isEmptyRow = ({ cells }: SplitRow): boolean => filledWidth(cells) === 0;
