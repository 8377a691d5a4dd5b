/**
 * Converts a 704 word to the characters of one output field. Digits are rounded from the exact value of the word, and
 * never pass through a JavaScript float.
 */
import { decodeBcd } from '../../machine/bcd.js';
import { roundToDigits, roundToExponent, toDecimal, type Decimal } from '../../machine/decimal.js';
import { fixedValue, fractionOf, isNegative, octal, type Mode, type Word } from '../../machine/word.js';
import type { DataField } from './format.js';

/** Puts a decimal point before the last `decimals` digits, with at least a zero before the point. */
function insertPoint(digits: string, decimals: number): string {
  const padded = digits.padStart(decimals + 1, '0');
  return `${padded.slice(0, padded.length - decimals)}.${padded.slice(padded.length - decimals)}`;
}

const exponentText = (exponent: number, plusSign: string): string =>
  `E${exponent < 0 ? '-' : plusSign}${String(Math.abs(exponent)).padStart(2, '0')}`;

/**
 * Formats a floating point word for an F or E field, without its sign. An E field has a blank for the exponent's plus
 * sign, as in `0.15E 03`. Zero is `0.`, with blanks in place of the decimals and any exponent.
 */
function formatMagnitude(word: Word, { kind, decimals }: DataField, scaleFactor: number): string {
  if (fractionOf(word) === 0) return `0.${' '.repeat(kind === 'E' ? decimals + 'E 00'.length : decimals)}`;
  const exact = toDecimal(word);
  if (kind === 'F') return insertPoint(roundToExponent(exact, -decimals - scaleFactor).digits, decimals);
  const { digits, exponent } = roundToDigits(exact, Math.max(1, decimals + scaleFactor));
  return insertPoint(digits, decimals) + exponentText(exponent + decimals, ' ');
}

/**
 * Returns the full text of a word in a field, which the caller pads or cuts to the field's width. `scaleFactor` is the
 * power of ten set by the latest P in the FORMAT.
 */
export function formatField(word: Word, field: DataField, scaleFactor: number): string {
  if (field.kind === 'A') return decodeBcd(word).slice(0, field.width);
  // A word has 12 octal digits. Its leading zeros are shown only in a field that has room for them all.
  if (field.kind === 'O') return octal(word, field.width < 12 ? 1 : 12);
  const sign = isNegative(word) ? '-' : '';
  return sign + (field.kind === 'I' ? String(Math.abs(fixedValue(word))) : formatMagnitude(word, field, scaleFactor));
}

/**
 * The columns that each number takes in the standard formats 1 and 2, which a program can use without defining them.
 */
export const STANDARD_WIDTH = 14;

/**
 * Formats a word in standard format 1 (`+150579.10000`) or 2 (`+1.50579E+05`), as the sample output in IBM's manual
 * shows them. Returns undefined if the number is too large for format 1, which stops short of a million.
 */
export function formatStandard(word: Word, mode: Mode, formatNumber: 1 | 2): string | undefined {
  const exact: Decimal =
    mode === 'fixed'
      ? { negative: isNegative(word), digits: String(Math.abs(fixedValue(word))), exponent: 0 }
      : toDecimal(word);
  if (exact.digits === '0') return formatNumber === 1 ? '+0.00000' : '+0.00000E+00';
  const sign = exact.negative ? '-' : '+';
  if (formatNumber === 2) {
    const { digits, exponent } = roundToDigits(exact, 6);
    return sign + insertPoint(digits, 5) + exponentText(exponent + 5, '+');
  }
  // Keep the 8 digits that a word holds, and at most 5 decimal places. There is room for 6 digits before the point.
  const { digits } = roundToExponent(roundToDigits(exact, 8), -5);
  if (digits.length > 6 + 5) return undefined;
  return (digits === '0' ? '+' : sign) + insertPoint(digits, 5);
}
