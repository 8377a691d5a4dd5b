/**
 * A 704 word, as everything outside the instruction loop sees it: an integer below 2^36.
 *
 *                 S 1 2 3            17 18 20 21           35
 *   instruction  | prefix | decrement  | tag |    address    |
 *   fixed point  |S|    magnitude      |        unused       |
 *   floating     |S| characteristic (1-8) | fraction (9-35)  |
 */
export type Word = number;

/** FORTRAN's two kinds of number. */
export type Mode = 'fixed' | 'floating';

export const CORE_SIZE = 0o100000;
export const ADDRESS_MASK = 0o77777;
export const SIGN = 2 ** 35;
export const WORD_LIMIT = 2 ** 36;
export const LARGEST_FIXED = 0o377777;
export const SECONDS_PER_CYCLE = 12e-6;

const HALF_WORD = 2 ** 18;
const FRACTION = 2 ** 27;

export const isNegative = (word: Word): boolean => word >= SIGN;
export const addressOf = (word: Word): number => word % CORE_SIZE;
export const tagOf = (word: Word): number => Math.floor(word / CORE_SIZE) % 8;
export const decrementOf = (word: Word): number => Math.floor(word / HALF_WORD) % CORE_SIZE;
export const opcodeOf = (word: Word): number => Math.floor(word / 2 ** 24);
export const characteristicOf = (word: Word): number => Math.floor(word / FRACTION) % 256;
export const fractionOf = (word: Word): number => word % FRACTION;

/** The word with these three fields and nothing else. Each wraps, as it does in the machine. */
export function fields(address: number, tag = 0, decrement = 0): Word {
  return (decrement & ADDRESS_MASK) * HALF_WORD + tag * CORE_SIZE + (address & ADDRESS_MASK);
}

export function withAddress(word: Word, address: number): Word {
  return word - addressOf(word) + (address & ADDRESS_MASK);
}

/** A whole number in the left half of a word. Only 17 bits and the sign survive. */
export function fixedWord(value: number): Word {
  const word = (Math.abs(value) % (LARGEST_FIXED + 1)) * HALF_WORD;
  return value < 0 || Object.is(value, -0) ? word + SIGN : word;
}

export function fixedValue(word: Word): number {
  const magnitude = Math.floor((word % SIGN) / HALF_WORD);
  return isNegative(word) ? -magnitude : magnitude;
}

/** Exact: every 704 floating point number is also a double. */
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
