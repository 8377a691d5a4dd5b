/**
 * Turns the cells of a card into numbers in one notation, for the standard formats 1 and 2. A program can use those
 * without defining them, as in `READ 1, X`. Format 1 is meant for numbers with no exponent, and format 2 for numbers
 * with one. The card may come from a spreadsheet, or be written like the data sheets (the forms for keypunching) in
 * IBM's 1957 manual.
 *
 * A comma may separate two numbers, be a decimal point, or mark thousands. The rest of the card usually shows which.
 * Where it does not, the card is an error, because a wrong guess would silently give a wrong answer.
 */
import { fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { characterName, toCapitals } from '../../text/reading.js';
import { truncate } from '../../text/words.js';
import { rulerSnippet, suggestDigit } from '../format/read-field.js';
import type { InputRecord } from '../transfer.js';
import { classifyCell, type SplitRow } from './split-row.js';

/**
 * The numbers on a card, with a point for decimals and an E before any exponent: `7`, `-1.5`, `1.5E+02`. An empty cell
 * is `''`. A measurement, such as `12 KG`, keeps its unit, and is rejected later by `checkIsNumber`.
 */
export type NumberRow = readonly string[];

/** A number that may take an exponent with no E. It must have a decimal point, or `2024-01` would be a number. */
const MANTISSA = /^[+-]?(\d+[.,]\d*|[.,]\d+)$/;
/** A valid number. The groups are the mantissa, an exponent after an E, and an exponent with no E (`1.5+02`). */
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:E([+-]?\d+)|(?<=\.\d*)([+-]\d\d?))?$/;
/** A number with a decimal comma, such as `7,5`. */
const DECIMAL_COMMA = /^[+-]?\d*,\d+(E[+-]?\d+|[+-]\d\d)?$/;
/** A number with commas between its thousands, such as `1,250` or `1,250.50`. */
const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
/** A number with points between its thousands and a decimal comma, such as `1.250,50`. */
const THOUSANDS_WITH_DECIMAL_COMMA = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/;
/** A number with blanks between its thousands, such as `1 250`. */
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$/;

/** Fails because `text` has two possible meanings, which `alternatives` describes. */
export function failAmbiguous(record: InputRecord, text: string, alternatives: string): never {
  fail(`${record.name} is ambiguous: \`${truncate(text)}\` may be ${alternatives}`, {
    snippet: rulerSnippet(record),
    help: `use a point for decimals and no thousands separator${record.text.includes(';') ? '' : ', or separate the numbers with semicolons, as in 1,5;2,5'}`,
  });
}

/**
 * On a card that is split at commas, fails if something suggests that a comma is really inside a number. That is so if
 * blanks also separate things (`1,5 2,5`), or if a zero follows what may be a thousands comma (`1,050`). A lone `1,250`
 * or `7,5` passes as two numbers, and `hasAmbiguousComma` allows a later warning about it.
 */
function checkSeparatorCommas(record: InputRecord, outsideQuotes: string): void {
  const groups = outsideQuotes
    .trim()
    .split(/\s+/)
    .map((group) => group.replace(/^,|,$/g, ''));
  for (const group of groups) {
    if (THOUSANDS.test(group) && (groups.length > 1 || group.includes(',0'))) {
      failAmbiguous(record, group, 'several numbers, or one with thousands separators');
    }
    if (DECIMAL_COMMA.test(group) && groups.length > 1) {
      failAmbiguous(record, group, 'two numbers, or one with a decimal comma');
    }
  }
}

/**
 * Splits a cell at blanks, but keeps each exponent with its number. The manual's data sheets put the exponent in a
 * column of its own (`1.5 +02`), and IBM's E field prints a blank for its plus sign (`1.5E 02`).
 */
function splitKeepingExponents(cell: string, formatNumber: 1 | 2): string[] {
  const words: string[] = [];
  for (const word of cell.trim().split(/\s+/)) {
    const previous = words.at(-1) ?? '';
    // Format 1 is for numbers with no exponent, so there `5. -12` is two numbers. But `-02` is an exponent in both
    // formats, because nobody writes a number that way.
    const isExponent =
      /^[+-]0\d$/.test(word) || (formatNumber === 2 && /^[+-]\d\d$/.test(word) && previous.includes('.'));
    const joinsPrevious =
      (isExponent && MANTISSA.test(previous)) || (/[\d.]E$/.test(previous) && /^[+-]?\d+$/.test(word));
    if (joinsPrevious) words[words.length - 1] += word;
    else words.push(word);
  }
  return words;
}

/**
 * Decides what each comma inside a word means, and rewrites the word without it. Such a comma was in quotes, or is on a
 * card that is split at semicolons or tabs. Prices in dollars or pounds are assumed to have no decimal comma.
 */
function resolveCommas(record: InputRecord, words: readonly string[], delimiter: SplitRow['delimiter']): string[] {
  const hasSemicolons = delimiter === ';';
  const hasDollarsOrPounds = /[$\u00a3]/.test(record.text);
  const usesDecimalCommas = hasSemicolons || words.some((word) => DECIMAL_COMMA.test(word) && !THOUSANDS.test(word));
  const hasPoints = words.some((word) => word.includes('.') && !word.includes(','));
  const usesDecimalPoints = (hasDollarsOrPounds || hasPoints) && !hasSemicolons;
  return words.flatMap((word) => {
    if (!word.includes(',')) return word;
    if (THOUSANDS_WITH_DECIMAL_COMMA.test(word)) return word.replaceAll('.', '').replace(',', '.');
    const mayHaveDecimalComma = DECIMAL_COMMA.test(word);
    if (THOUSANDS.test(word)) {
      // `1,250,000` has only one meaning, but for `1,250` the rest of the card must decide.
      if (!mayHaveDecimalComma || usesDecimalPoints) return word.replaceAll(',', '');
      if (!usesDecimalCommas) failAmbiguous(record, word, 'a number with a decimal comma or a thousands separator');
    }
    if (!mayHaveDecimalComma) {
      // `1,2,3` is several numbers. But if commas split the card, it was quoted, and so may be meant as one.
      if (delimiter === ',') {
        failAmbiguous(record, word, 'several numbers, or one with commas between groups of digits');
      }
      return word.replace(/^,|,$/g, '').split(',');
    }
    // All that is left is a word such as `7,5`.
    if (hasPoints) {
      failAmbiguous(record, word, 'two numbers, or one with a decimal comma on a card that also has points');
    }
    return word.replace(',', '.');
  });
}

/** Fails because `word` is not a number, and points at the first bad character if it can be found on the card. */
export function failNotANumber(record: InputRecord, word: string, details: DiagnosticDetails = {}): never {
  const start = toCapitals(record.text).indexOf(word);
  const badOffset = word.search(/[^\d.+E-]/);
  const column = start + badOffset;
  const hasBadCharacter = start >= 0 && badOffset >= 0;
  const mayHaveLetterForDigit = hasBadCharacter && /[\d.]|^.$/.test(word); // `1.O` or a lone `O`, but not `OSLO`
  const hasExponentWithoutPoint = /^[+-]?\d+[+-]\d+$/.test(word); // `15-2`
  const isLoneSign = word === '+' || word === '-';
  fail(
    `${record.name} has \`${truncate(word)}\`, which is not a number${hasBadCharacter ? `: column ${column + 1} holds ${characterName(record.text, column)}` : ''}`,
    {
      snippet: hasBadCharacter
        ? rulerSnippet(record, column, 1)
        : rulerSnippet(record, Math.max(start, 0), start < 0 ? 0 : word.length),
      ...(mayHaveLetterForDigit ? suggestDigit(record.text[column]) : {}),
      ...(hasExponentWithoutPoint ? { help: 'an exponent needs an E, or else a point in the number before it' } : {}),
      ...(isLoneSign ? { help: 'put a sign right against its number, and write 0 for a missing one' } : {}),
      ...details,
    },
  );
}

/**
 * Fails if `word` is a measurement, such as `3.5%`. This check is made only when a READ uses the word, so a column of
 * measurements that the program does not read is harmless.
 */
export function checkIsNumber(record: InputRecord, word: string): void {
  if (NUMBER.test(word)) return;
  const percent = /^(.*?) ?%$/.exec(word)?.[1];
  const fraction = Number((Number(percent?.replace(',', '.')) / 100).toPrecision(8));
  failNotANumber(record, word, {
    help: percent
      ? `a per cent may stand for ${percent} or for ${fraction}: take out the % signs, and for the fraction write \`/100.\` in the program`
      : 'write only the number, with a minus sign if it is negative; a unit belongs in the heading; to skip the column, use %cards FILE columns',
  });
}

/**
 * Converts the cells that were kept from a row. If `hasKnownColumns`, headings or the user's choice of columns have
 * confirmed the delimiter, so the commas between cells are not checked for other meanings.
 */
export function parseNumbers(
  record: InputRecord,
  keptCells: readonly string[],
  { delimiter, outsideQuotes }: SplitRow,
  formatNumber: 1 | 2,
  hasKnownColumns: boolean,
): NumberRow {
  if (delimiter === ',' && !hasKnownColumns) checkSeparatorCommas(record, toCapitals(outsideQuotes));
  const isMeasurement = (cell: string): boolean => classifyCell(cell) === 'measurement';
  // Cells that were split at blanks are joined again, so that an exponent after a blank stays with its number.
  const cells =
    delimiter === ' ' && !hasKnownColumns && !outsideQuotes.includes('"') && !keptCells.some(isMeasurement)
      ? [keptCells.join(' ')]
      : keptCells;
  const spaced = delimiter === ' ' ? undefined : cells.find((cell) => SPACED_THOUSANDS.test(cell));
  if (spaced) failAmbiguous(record, spaced, 'several numbers, or one with blanks as thousands separators');

  // A measurement's value is never used. Its commas go so that `resolveCommas` does not split or reject it.
  const words = cells.flatMap((cell) =>
    isMeasurement(cell) ? cell.replaceAll(',', '.') : splitKeepingExponents(cell, formatNumber),
  );
  return resolveCommas(record, words, delimiter).map((word) => {
    if (word === '' || isMeasurement(word)) return word;
    const [, mantissa, exponent, bareExponent] = (NUMBER.exec(word) ?? failNotANumber(record, word)) as (
      string | undefined
    )[];
    return (exponent ?? bareExponent) ? `${mantissa}E${exponent ?? bareExponent}` : word;
  });
}

/** Whether a card holds only something like `7,5` or `1,250`, whose comma may not be meant to separate two numbers. */
export function hasAmbiguousComma({ text }: InputRecord): boolean {
  return DECIMAL_COMMA.test(toCapitals(text.trim())) || THOUSANDS.test(text.trim());
}
