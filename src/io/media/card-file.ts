/**
 * Reads and writes the binary files in which 704 simulators keep a deck of cards. Both formats use two bytes for each
 * 12-bit column, and so 160 bytes for a card.
 *
 *   CBN   Each card is a record of odd parity in the P7B tape format (see tape-image.ts). A byte holds six bits.
 *   BIN   Each column is a 16-bit number, low byte first, with the holes in its top twelve bits.
 */
import { fail } from '../../text/diagnostic.js';
import { pluralize, withThousands } from '../../text/words.js';
import { checkDeckSize } from '../devices/hopper.js';
import { CARD_COLUMNS, holesOf, textsOn, type Card, type Holes } from './card.js';
import { P7B, SIMH, failDamaged, looksLikeText } from './tape-image.js';

export const CARD_BYTES = 2 * CARD_COLUMNS;

export function encodeCbn(cards: readonly Card[]): Uint8Array {
  return P7B.write(
    cards.map(holesOf).map((holes) => ({
      isBinary: true,
      // The upper six rows of each column come first, and then the lower six.
      frames: new Uint8Array(CARD_BYTES).map((_, at) => (at % 2 === 0 ? holes[at >> 1] >> 6 : holes[at >> 1] % 64)),
    })),
  );
}

export function encodeBin(cards: readonly Card[]): Uint8Array {
  const bytes = new Uint8Array(CARD_BYTES * cards.length);
  cards.forEach((card, at) =>
    bytes.set(
      [...holesOf(card)].flatMap((column) => [(16 * column) % 256, column >> 4]),
      at * CARD_BYTES,
    ),
  );
  return bytes;
}

const failIsTape = (name: string): never =>
  fail(`${name} is a tape, and not a deck`, { help: '%tape 1 load FILE mounts it' });

/** Builds a card from 80 pairs of bytes. */
const decodeColumns = (bytes: Uint8Array, decodePair: (first: number, second: number) => number): Holes =>
  new Uint16Array(CARD_COLUMNS).map((_, at) => decodePair(bytes[2 * at], bytes[2 * at + 1]));

function parseCbn(bytes: Uint8Array, name: string): Holes[] {
  return Array.from(P7B.read(bytes, name, 'card'), (record, at) => {
    // A file mark has no place in a deck. Treat it as the one byte that it is, so that the checks below reject it.
    const { isBinary = false, frames = Uint8Array.of(0) } = record ?? {};
    const cardName = `card ${withThousands(at + 1)}`;
    // A tape uses the same format. Assume one if the first of several records is not the size of a card.
    if (at === 0 && frames.length % CARD_BYTES > 0 && bytes.length > frames.length && !/\.cbn$/i.test(name)) {
      failIsTape(name);
    }
    if (frames.length !== CARD_BYTES) {
      failDamaged(name, `${cardName} has ${pluralize(frames.length, 'byte')} and not ${CARD_BYTES}`, at * CARD_BYTES);
    }
    if (!isBinary) failDamaged(name, `${cardName} has even parity`, at * CARD_BYTES);
    return decodeColumns(frames, (upper, lower) => 64 * upper + lower);
  });
}

/** Whether a byte of a BIN file sets any of the low four bits of its column, which belong to no row. */
const hasBitsOutsideRows = (byte: number, at: number): boolean => at % 2 === 0 && byte % 16 > 0;

function parseBin(bytes: Uint8Array, name: string): Holes[] {
  const badOffset = bytes.findIndex(hasBitsOutsideRows);
  const wholeCards = Math.floor(bytes.length / CARD_BYTES);
  if (badOffset >= 0) {
    failDamaged(
      name,
      `card ${withThousands(Math.floor(badOffset / CARD_BYTES) + 1)} has a hole outside its 12 rows`,
      badOffset,
    );
  }
  if (bytes.length % CARD_BYTES > 0) {
    failDamaged(name, `it ends inside card ${withThousands(wholeCards + 1)}`, bytes.length);
  }
  return Array.from({ length: wholeCards }, (_, at) =>
    decodeColumns(bytes.subarray(at * CARD_BYTES), (low, high) => 16 * high + (low >> 4)),
  );
}

/**
 * Guesses from the first ten cards whether a file is BIN. BIN has zero bytes, which CBN never has. UTF-16 text has them
 * too, but nearly always exactly one in each pair, whereas many BIN columns have two or none.
 */
function looksLikeBin(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(0, 10 * CARD_BYTES);
  const fractionWhere = (test: (byte: number, at: number) => boolean): number =>
    sample.filter(test).length / sample.length;
  const isUnlikeUtf16 = (byte: number, at: number): boolean => at % 2 === 0 && (byte === 0) === (sample[at + 1] === 0);
  return (
    fractionWhere((byte) => byte === 0) > 0.01 &&
    fractionWhere(hasBitsOutsideRows) < 0.02 &&
    fractionWhere(isUnlikeUtf16) > 0.05
  );
}

/**
 * Parses a CBN or BIN file, or returns undefined if the file is neither. Fails if it is a tape image. If every card
 * holds text, the cards are returned as strings.
 */
export function parseDeckImage(bytes: Uint8Array, name: string): Card[] | undefined {
  const isCbn =
    P7B.recognises(bytes) || (/\.cbn$/i.test(name) && bytes.length >= CARD_COLUMNS && !looksLikeText(bytes));
  const parse = looksLikeBin(bytes) ? parseBin : isCbn ? parseCbn : undefined;
  if (!parse) return SIMH.recognises(bytes) ? failIsTape(name) : undefined;
  checkDeckSize({ length: Math.floor(bytes.length / CARD_BYTES) });
  const cards = parse(bytes, name);
  return textsOn(cards) ?? cards;
}
