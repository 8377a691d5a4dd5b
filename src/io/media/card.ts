/**
 * Converts a punched card between three forms: text, holes, and the 24 words that the 704 reads from it.
 *
 * A card has 80 columns and 12 rows. From the top, the rows are called 12, 11, 0, 1 and so on to 9. On a text card, the
 * holes in each column encode one character. On a binary card, each row holds two 36-bit words.
 */
import { BCD_CHARACTERS, punchesOf } from '../../machine/bcd.js';
import type { Word } from '../../machine/word.js';
import { toCapitals } from '../../text/reading.js';

/** One 12-bit number for each of the 80 columns. The highest bit is the top row (12), and the lowest is row 9. */
export type Holes = Uint16Array;

/** A card as text or as holes. One that was given as text is kept as a string. */
export type Card = string | Holes;

export const CARD_COLUMNS = 80;
/** The 704 reads and punches only the first 72 columns. */
export const READ_COLUMNS = 72;
export const CARD_ROWS = 12;
export const CARD_WORDS = 2 * CARD_ROWS;

/** The holes that encode a character, as a 12-bit column. */
export const encodeColumn = (character: string): number =>
  punchesOf(character).reduce((column, row) => column | (1 << (CARD_ROWS - 1 - row)), 0);

const CHARACTER_BY_COLUMN = new Map(BCD_CHARACTERS.map((character) => [encodeColumn(character), character]));

/** A card's holes. A character that a keypunch cannot punch leaves its column blank. */
export function holesOf(card: Card): Holes {
  if (typeof card !== 'string') return card;
  return Uint16Array.from(toCapitals(card.slice(0, CARD_COLUMNS)).padEnd(CARD_COLUMNS).split(''), encodeColumn);
}

/** Decodes every column. A column whose holes are not a character becomes `?`. */
export const holesToText = (holes: Holes): string =>
  Array.from(holes, (column) => CHARACTER_BY_COLUMN.get(column) ?? '?').join('');

/** A card's text, or undefined if the card is binary. */
export function textOn(card: Card): string | undefined {
  if (typeof card === 'string') return card;
  return card.every((column) => CHARACTER_BY_COLUMN.has(column)) ? holesToText(card).trimEnd() : undefined;
}

/** The text of each card, or undefined if any card is binary. */
export function textsOn(cards: readonly Card[]): string[] | undefined {
  const texts = cards.map(textOn);
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

/**
 * Returns a card's words in the order that the 704 reads them, a row at a time from the bottom: the left and right
 * halves of row 9, then of row 8, and so on up to row 12.
 */
export function holesToWords(holes: Holes): Word[] {
  return Array.from({ length: CARD_WORDS }, (_, at) => {
    const rowBit = at >> 1;
    const firstColumn = 36 * (at % 2);
    const half = holes.subarray(firstColumn, firstColumn + 36);
    return half.reduce((word, column) => 2 * word + ((column >> rowBit) & 1), 0);
  });
}

/** The inverse of `holesToWords`. If there are fewer than 24 words, the remaining rows are blank. */
export function wordsToHoles(words: readonly Word[]): Holes {
  const holes = new Uint16Array(CARD_COLUMNS);
  words.forEach((word, at) => {
    const rowBit = at >> 1;
    const lastColumn = 36 * (at % 2) + 35;
    for (let rest = word, column = lastColumn; rest > 0; rest = Math.floor(rest / 2), column--) {
      holes[column] |= (rest % 2) << rowBit;
    }
  });
  return holes;
}
