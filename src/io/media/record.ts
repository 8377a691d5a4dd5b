/**
 * A record of magnetic tape. On the tape it is frames of six bits, whose parity says whether it is binary or decimal.
 * Nearly every record is whole binary words or a line of text, and is kept as that.
 */
import { bcdText, bcdWords } from '../../machine/bcd.js';
import type { Word } from '../../machine/word.js';
import { toCapitals } from '../../text/reading.js';

export interface Framed {
  readonly isBinary: boolean;
  readonly frames: Uint8Array;
}

export type DataRecord = string | readonly Word[] | Framed;

/** Null is a file mark. */
export type TapeRecord = DataRecord | null;

/** A line of text is on the tape as the card-to-tape machine wrote it, with at least this many characters. */
const CARD_IMAGE = 84;
const BLANK_ON_TAPE = 0o20;
const ZERO_ON_TAPE = 0o12;

export const isFramed = (record: TapeRecord): record is Framed => record instanceof Object && 'frames' in record;

export const isBinary = (record: DataRecord): boolean =>
  isFramed(record) ? record.isBinary : typeof record !== 'string';

export function wordsIn(record: TapeRecord): number {
  const { length } = isFramed(record) ? record.frames : (record ?? []);
  return Math.max(1, Array.isArray(record) ? length : Math.ceil(length / 6));
}

/** Decimal tape has its own code: a frame of no bits could not be seen, and two of the zones change places. */
const withZoneSwapped = (code: number): number => (code & 0o20 ? code ^ 0o40 : code);
const toTape = (code: number): number => (code === 0 ? ZERO_ON_TAPE : withZoneSwapped(code));
const toCore = (frame: number): number => (frame === ZERO_ON_TAPE ? 0 : withZoneSwapped(frame));

/** As the 704 writes these words. */
export function framed(words: readonly Word[], isBinary: boolean): Framed {
  const frames = new Uint8Array(6 * words.length).map(
    (_, at) => Math.floor(words[Math.floor(at / 6)] / 64 ** (5 - (at % 6))) % 64,
  );
  return { isBinary, frames: isBinary ? frames : frames.map(toTape) };
}

export function framesOf(record: DataRecord): Framed {
  if (typeof record === 'string') return framed(bcdWords(toCapitals(record).padEnd(CARD_IMAGE)), false);
  return isFramed(record) ? record : framed(record, true);
}

/** As the 704 reads a record in one mode, which need not be the right one. A last part word is filled out. */
export function wordsOf(record: DataRecord, asBinary: boolean): readonly Word[] {
  if (asBinary && typeof record !== 'string' && !isFramed(record)) return record;
  const { frames } = framesOf(record);
  return Array.from({ length: Math.ceil(frames.length / 6) }, (_, at) => {
    let word = 0;
    for (let place = 6 * at; place < 6 * at + 6; place++) {
      word = 64 * word + (asBinary ? (frames.at(place) ?? 0) : toCore(frames.at(place) ?? BLANK_ON_TAPE));
    }
    return word;
  });
}

/** Undefined unless it is decimal. `?` stands for a code that is no character. */
export function textOf(record: TapeRecord): string | undefined {
  if (record === null || isBinary(record)) return undefined;
  return typeof record === 'string' ? record : wordsOf(record, false).map(bcdText).join('');
}

/** The plainest form that loses nothing. */
export function recordOf(record: Framed): DataRecord {
  const { isBinary, frames } = record;
  if (frames.length % 6 > 0) return record;
  if (isBinary) return wordsOf(record, true);
  const text = textOf(record) as string;
  return text.length < CARD_IMAGE || text.includes('?') || frames.includes(0) ? record : text;
}
