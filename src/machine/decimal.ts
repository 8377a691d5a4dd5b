/** Exact conversion between decimal numbers and floating point words. */
import {
  SIGN,
  characteristicOf,
  fixedValue,
  floatingValue,
  fractionOf,
  isNegative,
  type Mode,
  type Word,
} from './word.js';

/** The number `digits` x 10^`exponent`. */
export interface Decimal {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

/** A word has at most 155 binary places, so later decimal digits cannot change it. */
const DIGITS_THAT_MATTER = 160;

const bitLength = (value: bigint): number => value.toString(2).length;

/** Reads `-1.5E3` and the like; undefined for anything else. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:E([+-]?\d+))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  return { negative: sign === '-', digits: whole + fraction, exponent: Number(exponent) - fraction.length };
}

/** The magnitude times 2^`shift`, truncated. */
export function scaled({ digits, exponent }: Decimal, shift: number): bigint {
  const numerator = (BigInt(digits) * 10n ** BigInt(Math.max(exponent, 0))) << BigInt(Math.max(shift, 0));
  return numerator / ((10n ** BigInt(Math.max(-exponent, 0))) << BigInt(Math.max(-shift, 0)));
}

/** Truncates, as IBM's conversion did. Undefined when the number is too large or too small for a word. */
export function floatingWord(decimal: Decimal): Word | undefined {
  const sign = decimal.negative ? SIGN : 0;
  const significant = decimal.digits.replace(/^0+/, '');
  if (significant === '') return sign;
  const order = significant.length + decimal.exponent;
  if (Math.abs(order) > 40) return undefined;

  const digits = significant.slice(0, DIGITS_THAT_MATTER);
  const shift = 40 - Math.floor(order * Math.log2(10));
  const bits = scaled({ negative: false, digits, exponent: order - digits.length }, shift);
  const length = bitLength(bits);
  const characteristic = length - shift + 128;
  if (characteristic < 0 || characteristic > 255) return undefined;
  return sign + characteristic * 2 ** 27 + Number(bits >> BigInt(length - 27));
}

/** Every digit of a floating point word. */
export function decimalOf(word: Word): Decimal {
  const power = characteristicOf(word) - 128 - 27;
  const fraction = BigInt(fractionOf(word));
  const digits = power >= 0 ? fraction << BigInt(power) : fraction * 5n ** BigInt(-power);
  return { negative: isNegative(word), digits: digits.toString(), exponent: Math.min(power, 0) };
}

/** Rounds half away from zero, to a multiple of 10^`exponent`. */
export function roundedAt(decimal: Decimal, exponent: number): Decimal {
  const dropped = exponent - decimal.exponent;
  if (dropped <= 0) return { ...decimal, digits: BigInt(decimal.digits + '0'.repeat(-dropped)).toString(), exponent };
  const unit = 10n ** BigInt(dropped);
  return { ...decimal, digits: ((BigInt(decimal.digits) + unit / 2n) / unit).toString(), exponent };
}

/** Rounds a non-zero number to exactly `count` significant digits. */
export function roundedTo(decimal: Decimal, count: number): Decimal {
  const rounded = roundedAt(decimal, decimal.exponent + decimal.digits.length - count);
  return rounded.digits.length > count ? roundedAt(rounded, rounded.exponent + 1) : rounded;
}

/** The shortest decimal number that converts back to this word: 0.1 for the word that `0.1` became. */
export function shortestValue(word: Word): number {
  const value = floatingValue(word);
  if (value === 0) return value;
  // Conversion truncates, so the word stands for every number from itself up to the next word.
  const least = Math.abs(value);
  const lastBit = Math.abs(value) / fractionOf(word);
  for (let digits = 1; digits <= 10 && fractionOf(word) >= 2 ** 26; digits++) {
    for (const near of [least, least + lastBit / 2]) {
      const candidate = Number(near.toPrecision(digits));
      if (candidate >= least && candidate < least + lastBit) return Math.sign(value) * candidate;
    }
  }
  return Number(value.toPrecision(9)); // not normalised, so no constant gives it
}

/** A word's value as a person would write it, so never minus zero. */
export function numberOf(word: Word, mode: Mode, digits = 10): number {
  return mode === 'fixed' ? fixedValue(word) + 0 : Number(shortestValue(word).toPrecision(digits));
}

/** The same as a FORTRAN constant: `3`, `3.0`, `2.2E-07`. */
export function numberText(word: Word, mode: Mode, most?: number): string {
  const sign = isNegative(word) ? '-' : '';
  const size = Math.abs(numberOf(word, mode, most));
  if (mode === 'fixed') return sign + String(size);
  const [digits, power] = (size === 0 || (size >= 1e-4 && size < 1e9) ? String(size) : size.toExponential()).split(
    'e',
  ) as [string, string?];
  return `${sign}${digits}${digits.includes('.') ? '' : '.0'}${power ? `E${power[0]}${power.slice(1).padStart(2, '0')}` : ''}`;
}
