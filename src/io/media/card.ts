/** A punched card, as text, as holes, and as the 24 words that the 704 reads from it. */
import { BCD_CHARACTERS, punchesOf } from '../../machine/bcd.js';
import type { Word } from '../../machine/word.js';
import { toCapitals } from '../../text/reading.js';

/** Twelve bits for each of the 80 columns, from row 12 at the top down to row 9. */
export type Holes = Uint16Array;

/** A card that was typed is its text. */
export type Card = string | Holes;

export const CARD_COLUMNS = 80;
/** The 704 reads and punches no others. */
export const READ_COLUMNS = 72;
export const CARD_ROWS = 12;
export const CARD_WORDS = 2 * CARD_ROWS;

export const columnFor = (character: string): number =>
  punchesOf(character).reduce((column, row) => column | (1 << (CARD_ROWS - 1 - row)), 0);

const CHARACTER_FOR = new Map(BCD_CHARACTERS.map((character) => [columnFor(character), character]));

/** A character that no keypunch has leaves its column blank. */
export function holesOf(card: Card): Holes {
  if (typeof card !== 'string') return card;
  return Uint16Array.from(toCapitals(card.slice(0, CARD_COLUMNS)).padEnd(CARD_COLUMNS).split(''), columnFor);
}

/** `?` stands for holes that are no character. */
export const charactersOf = (holes: Holes): string =>
  Array.from(holes, (column) => CHARACTER_FOR.get(column) ?? '?').join('');

/** Undefined for a binary card. */
export function textOn(card: Card): string | undefined {
  if (typeof card === 'string') return card;
  return card.every((column) => CHARACTER_FOR.has(column)) ? charactersOf(card).trimEnd() : undefined;
}

/** Undefined unless every card is text. */
export function textsOn(cards: readonly Card[]): string[] | undefined {
  const texts = cards.map(textOn);
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

/** A row at a time from the bottom: the left and right halves of row 9, then of row 8, and so on up to row 12. */
export function wordsOn(holes: Holes): Word[] {
  return Array.from({ length: CARD_WORDS }, (_, at) => {
    const half = holes.subarray(36 * (at % 2), 36 * (at % 2) + 36);
    return half.reduce((word, column) => 2 * word + ((column >> (at >> 1)) & 1), 0);
  });
}

/** The other way about. Rows that are lacking are blank. */
export function holesFor(words: readonly Word[]): Holes {
  const holes = new Uint16Array(CARD_COLUMNS);
  words.forEach((word, at) => {
    for (let left = word, column = 36 * (at % 2) + 35; left > 0; left = Math.floor(left / 2), column--) {
      holes[column] |= (left % 2) << (at >> 1);
    }
  });
  return holes;
}
