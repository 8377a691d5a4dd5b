/** Numbers to characters. Every digit comes from the word's exact value. */
import { bcdText } from '../../machine/bcd.js';
import { decimalOf, roundedAt, roundedTo, type Decimal } from '../../machine/decimal.js';
import { fixedValue, fractionOf, isNegative, octal, type Mode, type Word } from '../../machine/word.js';
import type { Field } from './format.js';

/** Digits with a point before the last `decimals` of them, and at least a zero before the point. */
function pointed(digits: string, decimals: number): string {
  const padded = digits.padStart(decimals + 1, '0');
  return `${padded.slice(0, padded.length - decimals)}.${padded.slice(padded.length - decimals)}`;
}

const exponentText = (exponent: number, plus: string): string =>
  `E${exponent < 0 ? '-' : plus}${String(Math.abs(exponent)).padStart(2, '0')}`;

function magnitudeText(word: Word, { kind, decimals }: Field, power: number): string {
  if (fractionOf(word) === 0) return `0.${' '.repeat(kind === 'E' ? decimals + 4 : decimals)}`;
  const exact = decimalOf(word);
  if (kind === 'F') return pointed(roundedAt(exact, -decimals - power).digits, decimals);
  const { digits, exponent } = roundedTo(exact, Math.max(1, decimals + power));
  return pointed(digits, decimals) + exponentText(exponent + decimals, ' ');
}

/** All that a field would hold if it were wide enough. `power` is the scale factor in force. */
export function fieldText(word: Word, field: Field, power: number): string {
  if (field.kind === 'A') return bcdText(word).slice(0, field.width);
  if (field.kind === 'O') return octal(word, field.width < 12 ? 1 : 12);
  const sign = isNegative(word) ? '-' : '';
  return sign + (field.kind === 'I' ? String(Math.abs(fixedValue(word))) : magnitudeText(word, field, power));
}

export const STANDARD_WIDTH = 14;

/** A number as the manual's sheets show it. Undefined if it is too large for format 1. */
export function standardText(word: Word, mode: Mode, standard: 1 | 2): string | undefined {
  const exact: Decimal =
    mode === 'fixed'
      ? { negative: isNegative(word), digits: String(Math.abs(fixedValue(word))), exponent: 0 }
      : decimalOf(word);
  if (exact.digits === '0') return standard === 1 ? '+0.00000' : '+0.00000E+00';
  const sign = exact.negative ? '-' : '+';
  if (standard === 2) {
    const { digits, exponent } = roundedTo(exact, 6);
    return sign + pointed(digits, 5) + exponentText(exponent + 5, '+');
  }
  const { digits } = roundedAt(roundedTo(exact, 8), -5);
  if (digits.length > 11) return undefined;
  return (digits === '0' ? '+' : sign) + pointed(digits, 5);
}
