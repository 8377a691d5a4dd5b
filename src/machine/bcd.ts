/** Converts between text and BCD, the 704's character code. A character takes six bits, so a word holds six. */
import type { Word } from './word.js';

/** The characters, indexed by code. `?` marks a code that the printer could not print. */
const CHARACTERS = "0123456789?='???+ABCDEFGHI?.)???-JKLMNOPQR?$*??? /STUVWXYZ?,(???";
const BLANK = 0o60;

/** Every character that has a code. */
export const BCD_CHARACTERS: readonly string[] = CHARACTERS.replaceAll('?', '').split('');

/** Replaces `&` with `+`. Both are the same hole on a card (row 12), which commercial printers showed as `&`. */
export const ampersandsToPlus = (text: string): string => text.replaceAll('&', '+');

export const isBcd = (character: string): boolean =>
  character !== '?' && CHARACTERS.includes(ampersandsToPlus(character));

/** The index of the first character that has no BCD code, or -1. */
export const indexOfNonBcd = (text: string): number => text.split('').findIndex((character) => !isBcd(character));

const codeOf = (character: string): number =>
  isBcd(character) ? CHARACTERS.indexOf(ampersandsToPlus(character)) : BLANK;

/** Packs text into words, padding the last with blanks. A character that has no code becomes a blank. */
export function encodeBcd(text: string): Word[] {
  const words: Word[] = [];
  for (let start = 0; start < text.length; start += 6) {
    const characters = text
      .slice(start, start + 6)
      .padEnd(6)
      .split('');
    words.push(characters.reduce((word, next) => word * 64 + codeOf(next), 0));
  }
  return words;
}

/**
 * The rows in which a character has holes on a card, as indices from the top. The rows are named 12, 11, 0, 1 ... 9, so
 * `A` (rows 12 and 1) gives [0, 3].
 */
export function punchesOf(character: string): number[] {
  const code = codeOf(character);
  if (code === BLANK) return [];
  if (code === 0) return [2]; // the digit 0 is a hole in row 0
  // The top two bits choose a hole in row 12, 11 or 0. The low four are a digit, punched as 8 plus the rest if above 9.
  const zone = code >> 4;
  const digit = code & 15;
  const digits = digit > 9 ? [8, digit - 8] : digit > 0 ? [digit] : [];
  const digitRows = digits.map((each) => each + 2); // rows 12 and 11 are above row 0
  return zone > 0 ? [zone - 1, ...digitRows] : digitRows;
}

/** Unpacks a word into its six characters. */
export function decodeBcd(word: Word): string {
  return [5, 4, 3, 2, 1, 0].map((position) => CHARACTERS[Math.floor(word / 64 ** position) % 64]).join('');
}
