/**
 * The files in which simulators keep a deck. Each has 160 bytes for a card.
 *
 *   CBN   A P7B record of odd parity, with two frames for a column.
 *   BIN   A column is its twelve bits times 16, low byte first.
 */
import { fail } from '../../text/diagnostic.js';
import { pluralize, withThousands } from '../../text/words.js';
import { checkDeckSize } from '../devices/hopper.js';
import { CARD_COLUMNS, holesOf, textsOn, type Card, type Holes } from './card.js';
import { P7B, SIMH, damaged, readsAsText } from './images.js';

export const CARD_BYTES = 2 * CARD_COLUMNS;

export function cbnFile(cards: readonly Card[]): Uint8Array {
  return P7B.write(
    cards.map(holesOf).map((holes) => ({
      isBinary: true,
      frames: new Uint8Array(CARD_BYTES).map((_, at) => (at % 2 === 0 ? holes[at >> 1] >> 6 : holes[at >> 1] % 64)),
    })),
  );
}

export function binFile(cards: readonly Card[]): Uint8Array {
  const bytes = new Uint8Array(CARD_BYTES * cards.length);
  cards.forEach((card, at) =>
    bytes.set(
      [...holesOf(card)].flatMap((column) => [(16 * column) % 256, column >> 4]),
      at * CARD_BYTES,
    ),
  );
  return bytes;
}

const isTape = (name: string): never =>
  fail(`${name} is a tape, and not a deck`, { help: '%tape 1 load FILE mounts it' });

const columnsOf = (bytes: Uint8Array, column: (first: number, second: number) => number): Holes =>
  new Uint16Array(CARD_COLUMNS).map((_, at) => column(bytes[2 * at], bytes[2 * at + 1]));

function parseCbn(bytes: Uint8Array, name: string): Holes[] {
  return Array.from(P7B.read(bytes, name, 'card'), (block, at) => {
    const { isBinary = false, frames = Uint8Array.of(0) } = block ?? {};
    const place = `card ${withThousands(at + 1)}`;
    if (at === 0 && frames.length % CARD_BYTES > 0 && bytes.length > frames.length && !/\.cbn$/i.test(name)) {
      isTape(name);
    }
    if (frames.length !== CARD_BYTES) {
      damaged(name, `${place} has ${pluralize(frames.length, 'byte')} and not ${CARD_BYTES}`, at * CARD_BYTES);
    }
    if (!isBinary) damaged(name, `${place} has even parity`, at * CARD_BYTES);
    return columnsOf(frames, (upper, lower) => 64 * upper + lower);
  });
}

const isStray = (byte: number, at: number): boolean => at % 2 === 0 && byte % 16 > 0;

function parseBin(bytes: Uint8Array, name: string): Holes[] {
  const stray = bytes.findIndex(isStray);
  const whole = Math.floor(bytes.length / CARD_BYTES);
  if (stray >= 0) {
    damaged(name, `card ${withThousands(Math.floor(stray / CARD_BYTES) + 1)} has a hole in no row`, stray);
  }
  if (bytes.length % CARD_BYTES > 0) damaged(name, `it ends inside card ${withThousands(whole + 1)}`, bytes.length);
  return Array.from({ length: whole }, (_, at) =>
    columnsOf(bytes.subarray(at * CARD_BYTES), (low, high) => 16 * high + (low >> 4)),
  );
}

/** CBN has no zero byte. Text in UTF-16 has one in nearly every column, and so no column that is blank or full. */
function isBin(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(0, 10 * CARD_BYTES);
  const share = (test: (byte: number, at: number) => boolean): number => sample.filter(test).length / sample.length;
  const isUnlikeText = (byte: number, at: number): boolean => at % 2 === 0 && (byte === 0) === (sample[at + 1] === 0);
  return share((byte) => byte === 0) > 0.01 && share(isStray) < 0.02 && share(isUnlikeText) > 0.05;
}

/** Undefined for a file that is no image. The cards of a deck that is all text come as their text. */
export function parseDeckImage(bytes: Uint8Array, name: string): Card[] | undefined {
  const isCbn = P7B.fits(bytes) || (/\.cbn$/i.test(name) && bytes.length >= CARD_COLUMNS && !readsAsText(bytes));
  const parse = isBin(bytes) ? parseBin : isCbn ? parseCbn : undefined;
  if (!parse) return SIMH.fits(bytes) ? isTape(name) : undefined;
  checkDeckSize({ length: Math.floor(bytes.length / CARD_BYTES) });
  const cards = parse(bytes, name);
  return textsOn(cards) ?? cards;
}
