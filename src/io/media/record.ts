/**
 * Converts a record of magnetic tape between three forms: text, 36-bit words, and frames.
 *
 * On a real tape, a record is a series of six-bit frames, whose parity shows whether the record is binary or decimal
 * (text). Nearly every record is a whole number of binary words or a line of text, and is kept in that simpler form.
 */
import { decodeBcd, encodeBcd } from '../../machine/bcd.js';
import type { Word } from '../../machine/word.js';
import { toCapitals } from '../../text/reading.js';

/** A record as it is on the tape, with six bits in each element of `frames`. */
export interface FramedRecord {
  readonly isBinary: boolean;
  readonly frames: Uint8Array;
}

/** A line of text, binary words, or frames. */
export type DataRecord = string | readonly Word[] | FramedRecord;

/** A record, or null for a file mark, which ends a file on the tape. */
export type TapeRecord = DataRecord | null;

/** A line of text is padded to this many characters on tape, as IBM's card-to-tape machine wrote it. */
const MIN_TEXT_LENGTH = 84;
const BLANK_ON_TAPE = 0o20;
const ZERO_ON_TAPE = 0o12;

export const isFramed = (record: TapeRecord): record is FramedRecord => record instanceof Object && 'frames' in record;

export const isBinary = (record: DataRecord): boolean =>
  isFramed(record) ? record.isBinary : typeof record !== 'string';

/**
 * How many words of tape a record takes, at six characters or frames a word. A file mark or empty record counts as one.
 */
export function recordWordCount(record: TapeRecord): number {
  const { length } = isFramed(record) ? record.frames : (record ?? []);
  return Math.max(1, Array.isArray(record) ? length : Math.ceil(length / 6));
}

/**
 * Decimal tape and core memory use slightly different character codes. Two of the four zones (the top two bits of a
 * code) change places, and the digit 0 has another code, because a frame with no bits set could not be detected.
 */
const swapZone = (code: number): number => (code & 0o20 ? code ^ 0o40 : code);
const toTapeCode = (code: number): number => (code === 0 ? ZERO_ON_TAPE : swapZone(code));
const toCoreCode = (frame: number): number => (frame === ZERO_ON_TAPE ? 0 : swapZone(frame));

/** Converts words to the frames that the 704 writes for them, in binary or decimal mode. */
export function wordsToFrames(words: readonly Word[], isBinary: boolean): FramedRecord {
  const frames = new Uint8Array(6 * words.length).map(
    (_, at) => Math.floor(words[Math.floor(at / 6)] / 64 ** (5 - (at % 6))) % 64,
  );
  return { isBinary, frames: isBinary ? frames : frames.map(toTapeCode) };
}

export function recordFrames(record: DataRecord): FramedRecord {
  if (typeof record === 'string') return wordsToFrames(encodeBcd(toCapitals(record).padEnd(MIN_TEXT_LENGTH)), false);
  return isFramed(record) ? record : wordsToFrames(record, true);
}

/**
 * Returns the words that the 704 gets by reading a record in binary or decimal mode, which need not be the mode it was
 * written in. An incomplete last word is padded, with zeros in binary and blanks in decimal.
 */
export function recordWords(record: DataRecord, asBinary: boolean): readonly Word[] {
  if (asBinary && typeof record !== 'string' && !isFramed(record)) return record;
  const { frames } = recordFrames(record);
  return Array.from({ length: Math.ceil(frames.length / 6) }, (_, at) => {
    let word = 0;
    for (let frameIndex = 6 * at; frameIndex < 6 * at + 6; frameIndex++) {
      word = 64 * word + (asBinary ? (frames.at(frameIndex) ?? 0) : toCoreCode(frames.at(frameIndex) ?? BLANK_ON_TAPE));
    }
    return word;
  });
}

/** The text of a decimal record, or undefined for any other. A code that is not a character becomes `?`. */
export function recordText(record: TapeRecord): string | undefined {
  if (record === null || isBinary(record)) return undefined;
  return typeof record === 'string' ? record : recordWords(record, false).map(decodeBcd).join('');
}

/** Converts frames to words or text if that loses nothing. Otherwise returns them unchanged. */
export function simplifyRecord(record: FramedRecord): DataRecord {
  const { isBinary, frames } = record;
  if (frames.length % 6 > 0) return record;
  if (isBinary) return recordWords(record, true);
  const text = recordText(record) as string;
  // Text would be written back differently if it would be padded, or came from a code that no character is written as.
  return text.length < MIN_TEXT_LENGTH || text.includes('?') || frames.includes(0) ? record : text;
}
