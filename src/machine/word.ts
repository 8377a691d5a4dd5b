/**
 * The IBM 704's 36-bit word, and functions that pack and unpack its fields.
 *
 * IBM numbered the bits from the left: S (the sign), then 1 to 35. Numbers are stored as sign and magnitude.
 *
 *                  S 1 2 3            17 18 20 21           35
 *   instruction  | prefix | decrement  | tag |    address    |
 *   fixed point  |S|    magnitude      |        unused       |
 *   floating     |S| characteristic (1-8) | fraction (9-35)  |
 *
 * The tag selects index registers, and the decrement is a second 15-bit operand. The characteristic is a binary
 * exponent plus 128.
 */

/** A word as an integer below 2^36. This is how words are held outside the generated WebAssembly. */
export type Word = number;

/** FORTRAN's two kinds of number. Fixed point means integer. */
export type Mode = 'fixed' | 'floating';

/** The number of words in core, the 704's main memory: 32,768. */
export const CORE_SIZE = 0o100000;
export const ADDRESS_MASK = 0o77777;
/** The value of the sign bit. */
export const SIGN_BIT = 2 ** 35;
export const WORD_LIMIT = 2 ** 36;
/** The largest magnitude that a FORTRAN integer's 17 bits can hold: 131,071. */
export const MAX_FIXED = 0o377777;
export const SECONDS_PER_CYCLE = 12e-6;

const HALF_WORD = 2 ** 18;
const FRACTION_LIMIT = 2 ** 27;

export const isNegative = (word: Word): boolean => word >= SIGN_BIT;
export const addressOf = (word: Word): number => word % CORE_SIZE;
export const tagOf = (word: Word): number => Math.floor(word / CORE_SIZE) % 8;
export const decrementOf = (word: Word): number => Math.floor(word / HALF_WORD) % CORE_SIZE;
/** Bits S and 1-11. */
export const opcodeOf = (word: Word): number => Math.floor(word / 2 ** 24);
export const characteristicOf = (word: Word): number => Math.floor(word / FRACTION_LIMIT) % 256;
export const fractionOf = (word: Word): number => word % FRACTION_LIMIT;

/** Builds a word from these three fields, with a zero prefix. The address and decrement wrap at 15 bits. */
export function packFields(address: number, tag = 0, decrement = 0): Word {
  return (decrement & ADDRESS_MASK) * HALF_WORD + tag * CORE_SIZE + (address & ADDRESS_MASK);
}

export function withAddress(word: Word, address: number): Word {
  return word - addressOf(word) + (address & ADDRESS_MASK);
}

/** Encodes a FORTRAN integer, which goes in the left half of a word. Only the sign and the low 17 bits are kept. */
export function fixedWord(value: number): Word {
  const word = (Math.abs(value) % (MAX_FIXED + 1)) * HALF_WORD;
  return value < 0 || Object.is(value, -0) ? word + SIGN_BIT : word;
}

/** Decodes a FORTRAN integer. */
export function fixedValue(word: Word): number {
  const magnitude = Math.floor((word % SIGN_BIT) / HALF_WORD);
  return isNegative(word) ? -magnitude : magnitude;
}

/** Decodes a floating point word. The result is exact, because every 704 floating point number is also a double. */
export function floatingValue(word: Word): number {
  const magnitude = fractionOf(word) * 2 ** (characteristicOf(word) - 128 - 27);
  return isNegative(word) ? -magnitude : magnitude;
}

export function valueOf(word: Word, mode: Mode): number {
  return mode === 'fixed' ? fixedValue(word) : floatingValue(word);
}

export function octal(value: number, digits = 12): string {
  return value.toString(8).padStart(digits, '0');
}
