/**
 * A card for formats 1 and 2, read as a row of the manual's data sheet or of a spreadsheet.
 *
 * A comma may part two numbers, or be a decimal point, or mark thousands. The rest of the card usually tells which.
 * Where it does not, the card is refused: a guess would give a wrong answer in silence.
 */
import { dsvFormat } from 'd3-dsv';
import { refuse } from '../text/diagnostic.js';
import { capitals, characterName } from '../text/reading.js';
import { brief } from '../text/words.js';
import { digitMeant, underRuler } from './read-field.js';
import type { InputRecord } from './transfer.js';

/** The numbers of a card, each written like `-1.5E+02`. An empty cell is `''`. */
export type Row = readonly string[];

const MANTISSA = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)$/;
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:E([+-]?\d+)|([+-]\d\d?))?$/;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(E[+-]?\d+|[+-]\d\d)?$/;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const DOTTED_THOUSANDS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/;
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$/;

const PARSERS = { ';': dsvFormat(';'), '\t': dsvFormat('\t'), ',': dsvFormat(','), ' ': dsvFormat(' ') };

function ambiguous(record: InputRecord, text: string, readings: string): never {
  refuse(`${record.name} is ambiguous: \`${brief(text)}\` may be ${readings}`, {
    exhibit: underRuler(record),
    help: 'use points for decimals and no marks for thousands, or part the numbers with semicolons, as in 1,5;2,5',
  });
}

/** Commas that part numbers must not also read as something else. */
function checkPartingCommas(record: InputRecord, bare: string): void {
  const groups = bare
    .trim()
    .split(/\s+/)
    .map((group) => group.replace(/^,|,$/g, ''));
  for (const group of groups) {
    if (THOUSANDS.test(group) && (groups.length > 1 || group.includes(',0'))) {
      ambiguous(record, group, 'several numbers, or one with its thousands marked');
    }
    if (DECIMAL_COMMA.test(group) && groups.length > 1) {
      ambiguous(record, group, 'two numbers, or one with a decimal comma');
    }
  }
}

/** Joins an exponent that stands in its own column, as on the manual's sheets, or that IBM's E field set off. */
function withExponents(cell: string, standard: 1 | 2): string[] {
  const words: string[] = [];
  for (const word of cell.trim().split(/\s+/)) {
    const previous = words.at(-1) ?? '';
    // Under format 1, which is for plain numbers, `5. -12` is two of them. No number is written `-02`.
    const exponent = /^[+-]0\d$/.test(word) || (standard === 2 && /^[+-]\d\d$/.test(word) && previous.includes('.'));
    const joins = (exponent && MANTISSA.test(previous)) || (/[\d.]E$/.test(previous) && /^[+-]?\d+$/.test(word));
    if (joins) words[words.length - 1] += word;
    else words.push(word);
  }
  return words;
}

/** A comma that is still inside a word was quoted, or the card has semicolons or tabs between its numbers. */
function withoutCommas(record: InputRecord, words: readonly string[], semicolons: boolean): string[] {
  const sureOfDecimals = semicolons || words.some((word) => DECIMAL_COMMA.test(word) && !THOUSANDS.test(word));
  const hasPoints = words.some((word) => word.includes('.') && !word.includes(','));
  return words.flatMap((word) => {
    if (!word.includes(',')) return word;
    if (DOTTED_THOUSANDS.test(word)) return word.replaceAll('.', '').replace(',', '.');
    if (THOUSANDS.test(word) && word.includes('.')) return word.replaceAll(',', '');
    if (THOUSANDS.test(word) && !(DECIMAL_COMMA.test(word) && sureOfDecimals)) {
      ambiguous(record, word, 'a number with a decimal comma, or with its thousands marked');
    }
    if (!DECIMAL_COMMA.test(word)) return word.replace(/^,|,$/g, '').split(',');
    if (hasPoints) ambiguous(record, word, 'two numbers, or one with a decimal comma on a card that also has points');
    return word.replace(',', '.');
  });
}

interface Cells {
  readonly cells: readonly string[];
  readonly delimiter: keyof typeof PARSERS;
  /** The card without its quoted parts. */
  readonly bare: string;
}

function cellsOf(record: InputRecord, tabulated: boolean): Cells {
  const text = capitals(tabulated ? record.text : record.text.trim());
  const bare = text.replace(/"[^"]*"/g, '""');
  const delimiter = ([';', '\t', ','] as const).find((each) => bare.includes(each)) ?? ' ';
  const tidy = text
    .replace(/ +/g, ' ')
    .replace(/^ | $/g, '')
    .replace(/ ?([,;\t]) "/g, '$1"')
    .replace(/" (?=[,;\t])/g, '"');
  if (delimiter === ' ' && !text.includes('"')) return { cells: [tidy], delimiter, bare };
  return { cells: PARSERS[delimiter].parseRows(tidy)[0] ?? [], delimiter, bare };
}

/** A title or a row of column names has more words than numbers. `1.O` is a number with a slip in it. */
function isHeading({ cells, delimiter }: Cells): boolean {
  const parts = cells
    .join(' ')
    .split(/[\s,]+/)
    .filter((part) => part !== '');
  const numbers = parts.filter((part) => /[\d.]/.test(part) && /^[+-]?[\d.OIL]+(E?[+-]?[\dO]+)?$/.test(part));
  const words = parts.filter((part) => !numbers.includes(part) && !/^[+-]?\.?\d/.test(part));
  if (words.length === numbers.length) {
    return words.length > 0 && delimiter === ' ' && !numbers.some((part) => part.includes('.'));
  }
  return words.length > numbers.length;
}

function notANumber(record: InputRecord, word: string): never {
  const start = capitals(record.text).indexOf(word);
  const stray = word.search(/[^\d.+E-]/);
  const column = start + stray;
  const found = start >= 0 && stray >= 0;
  refuse(
    `${record.name} has \`${brief(word)}\`, which is not a number${found ? `: column ${column + 1} holds ${characterName(record.text, column)}` : ''}`,
    {
      exhibit: found
        ? underRuler(record, column, 1)
        : underRuler(record, Math.max(start, 0), start < 0 ? 0 : word.length),
      ...(found && /[\d.]|^.$/.test(word) ? digitMeant(record.text[column]) : {}),
      ...(/^[+-]$/.test(word) ? { help: 'put a sign right against its number, and write 0 for a missing one' } : {}),
    },
  );
}

/** The numbers on a card, none if it is empty, or `heading` if it is one and `mayBeHeading`. */
export function readRow(
  record: InputRecord,
  standard: 1 | 2,
  tabulated: boolean,
  mayBeHeading: boolean,
): Row | 'heading' {
  if (record.text.length > 1000) {
    refuse(`${record.name} is more than 1,000 characters long`, { help: 'a card holds up to five numbers' });
  }
  const parts = cellsOf(record, tabulated);
  if (mayBeHeading && isHeading(parts)) return 'heading';
  const { cells, delimiter, bare } = parts;
  if (/["]/.test(bare.replaceAll('""', '')) || /[^\s,;]""|""[^\s,;]/.test(bare)) {
    refuse(`${record.name} has a stray quotation mark`, { exhibit: underRuler(record) });
  }
  if (delimiter === ',') checkPartingCommas(record, bare);
  const spaced = delimiter !== ' ' && cells.find((cell) => SPACED_THOUSANDS.test(cell.trim()));
  if (spaced) ambiguous(record, spaced, 'several numbers, or one with its thousands set apart');

  const words = withoutCommas(
    record,
    cells.flatMap((cell) => withExponents(cell, standard)),
    delimiter === ';',
  );
  while (words.at(-1) === '') words.pop();
  const row = words.map((word) => {
    if (word === '') return '';
    const [, mantissa, exponent, bareExponent] = (NUMBER.exec(word) ?? notANumber(record, word)) as (
      string | undefined
    )[];
    return (exponent ?? bareExponent) ? `${mantissa}E${exponent ?? bareExponent}` : word;
  });
  if (row.length > 5) {
    refuse(`${record.name} has a sixth number, and format ${standard} reads five to a card`, {
      exhibit: underRuler(record),
      help: 'go on with the rest on the next card',
    });
  }
  return row;
}

/** True for `7,5` or `1,250` alone on a card, where the comma may not have been meant to part two numbers. */
export function hasDoubtfulComma({ text }: InputRecord): boolean {
  return DECIMAL_COMMA.test(capitals(text.trim())) || THOUSANDS.test(text.trim());
}
