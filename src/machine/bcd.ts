/** The 704's character code: six bits a character, six characters a word. */
import type { Word } from './word.js';

/** Indexed by code. `?` marks the codes that the printer had no type for. */
const CHARACTERS = "0123456789?='???+ABCDEFGHI?.)???-JKLMNOPQR?$*??? /STUVWXYZ?,(???";
const BLANK = 0o60;

export const BCD_CHARACTERS: readonly string[] = CHARACTERS.replaceAll('?', '').split('');

/** The 12 punch is a plus sign, which commercial printers showed as an ampersand. */
export const withPlus = (text: string): string => text.replaceAll('&', '+');

export const isBcd = (character: string): boolean => character !== '?' && CHARACTERS.includes(withPlus(character));

/** The place of the first character that the 704 has no code for, or -1. */
export const foreignAt = (text: string): number => text.split('').findIndex((character) => !isBcd(character));

const codeOf = (character: string): number => (isBcd(character) ? CHARACTERS.indexOf(withPlus(character)) : BLANK);

/** Packs text into words, filled out with blanks. A character with no code becomes a blank. */
export function bcdWords(text: string): Word[] {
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

/** The rows that a character punches on a card, counted from the top: 12, 11, 0, 1 and on to 9. */
export function punchesOf(character: string): number[] {
  const code = codeOf(character);
  if (code === BLANK) return [];
  if (code === 0) return [2];
  const zone = code >> 4;
  const digit = code & 15;
  const digits = digit > 9 ? [8, digit - 8] : digit > 0 ? [digit] : [];
  return [...(zone > 0 ? [zone - 1] : []), ...digits.map((each) => each + 2)];
}

export function bcdText(word: Word): string {
  return [5, 4, 3, 2, 1, 0].map((place) => CHARACTERS[Math.floor(word / 64 ** place) % 64]).join('');
}
