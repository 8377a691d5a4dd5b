/** Converts between decimal numbers and floating point words. It uses BigInts, so the conversions are exact. */
import {
  SIGN_BIT,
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

/** A word has at most 155 binary places, so decimal digits beyond this many cannot change it. */
const MAX_SIGNIFICANT_DIGITS = 160;

const bitLength = (value: bigint): number => value.toString(2).length;

/** Parses a number such as `-1.5E3`. Returns undefined if the text is not a number. */
export function parseDecimal(text: string): Decimal | undefined {
  // The lookahead demands a digit, so `5.` and `.5` match, but `.` does not.
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:E([+-]?\d+))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  return { negative: sign === '-', digits: whole + fraction, exponent: Number(exponent) - fraction.length };
}

/** Returns the number's magnitude times 2^`shift`, truncated to an integer. */
export function scaleByPowerOfTwo({ digits, exponent }: Decimal, shift: number): bigint {
  const numerator = (BigInt(digits) * 10n ** BigInt(Math.max(exponent, 0))) << BigInt(Math.max(shift, 0));
  return numerator / ((10n ** BigInt(Math.max(-exponent, 0))) << BigInt(Math.max(-shift, 0)));
}

/**
 * Converts a number to a floating point word, truncating as IBM's conversion did. Returns undefined if the number is
 * too large or too small for a word.
 */
export function decimalToWord(decimal: Decimal): Word | undefined {
  const sign = decimal.negative ? SIGN_BIT : 0;
  const significant = decimal.digits.replace(/^0+/, '');
  if (significant === '') return sign;
  const orderOfMagnitude = significant.length + decimal.exponent;
  if (Math.abs(orderOfMagnitude) > 40) return undefined; // words range only from about 1E-39 to 1E38

  const digits = significant.slice(0, MAX_SIGNIFICANT_DIGITS);
  // Scale the number to an integer of about 40 bits. Its top 27 bits are the fraction.
  const shift = 40 - Math.floor(orderOfMagnitude * Math.log2(10));
  const bits = scaleByPowerOfTwo({ negative: false, digits, exponent: orderOfMagnitude - digits.length }, shift);
  const length = bitLength(bits);
  const characteristic = length - shift + 128;
  if (characteristic < 0 || characteristic > 255) return undefined;
  return sign + characteristic * 2 ** 27 + Number(bits >> BigInt(length - 27));
}

/** Converts a floating point word to decimal, keeping every digit. */
export function toDecimal(word: Word): Decimal {
  const power = characteristicOf(word) - 128 - 27;
  const fraction = BigInt(fractionOf(word));
  // 2^-n is 5^n x 10^-n.
  const digits = power >= 0 ? fraction << BigInt(power) : fraction * 5n ** BigInt(-power);
  return { negative: isNegative(word), digits: digits.toString(), exponent: Math.min(power, 0) };
}

/** Rounds half away from zero, to a multiple of 10^`exponent`. */
export function roundToExponent(decimal: Decimal, exponent: number): Decimal {
  const dropped = exponent - decimal.exponent;
  if (dropped <= 0) return { ...decimal, digits: BigInt(decimal.digits + '0'.repeat(-dropped)).toString(), exponent };
  const unit = 10n ** BigInt(dropped);
  return { ...decimal, digits: ((BigInt(decimal.digits) + unit / 2n) / unit).toString(), exponent };
}

/** Rounds a non-zero number to exactly `count` significant digits. */
export function roundToDigits(decimal: Decimal, count: number): Decimal {
  const rounded = roundToExponent(decimal, decimal.exponent + decimal.digits.length - count);
  // A carry adds a digit, as when 999 rounds to 100 x 10.
  return rounded.digits.length > count ? roundToExponent(rounded, rounded.exponent + 1) : rounded;
}

/** Finds the shortest decimal number that converts back to this word. For the word made from `0.1`, it gives 0.1. */
export function shortestValue(word: Word): number {
  const value = floatingValue(word);
  if (value === 0) return value;
  // Conversion truncates, so the word stands for every number from itself up to the next word.
  const lowerBound = Math.abs(value);
  const lastBit = Math.abs(value) / fractionOf(word);
  const isNormalised = fractionOf(word) >= 2 ** 26;
  for (let digits = 1; digits <= 10 && isNormalised; digits++) {
    // Round the bottom of that interval, and then its middle, and take the first result that lies inside it.
    for (const target of [lowerBound, lowerBound + lastBit / 2]) {
      const candidate = Number(target.toPrecision(digits));
      if (candidate >= lowerBound && candidate < lowerBound + lastBit) return Math.sign(value) * candidate;
    }
  }
  return Number(value.toPrecision(9)); // the word is not normalised, so no decimal number converts to it
}

/** A word's value as a person would write it: with no more digits than it needs, and never minus zero. */
export function numberOf(word: Word, mode: Mode, maxDigits = 10): number {
  // Both adding 0 and `toPrecision` turn minus zero into zero.
  return mode === 'fixed' ? fixedValue(word) + 0 : Number(shortestValue(word).toPrecision(maxDigits));
}

/** Formats a word's value as a FORTRAN constant, such as `3`, `3.0` or `2.2E-07`. */
export function formatWordValue(word: Word, mode: Mode, maxDigits?: number): string {
  const sign = isNegative(word) ? '-' : '';
  const magnitude = Math.abs(numberOf(word, mode, maxDigits));
  if (mode === 'fixed') return sign + String(magnitude);
  const needsNoExponent = magnitude === 0 || (magnitude >= 1e-4 && magnitude < 1e9);
  const text = needsNoExponent ? String(magnitude) : magnitude.toExponential();
  const [digits, power] = text.split('e') as [string, string?];
  const exponent = power ? `E${power[0]}${power.slice(1).padStart(2, '0')}` : ''; // `-7` becomes `E-07`
  return `${sign}${digits}${digits.includes('.') ? '' : '.0'}${exponent}`;
}
