/**
 * Reads and writes tape images, the binary files in which 704 simulators keep a magnetic tape.
 *
 * A tape is a series of records and file marks (end-of-file markers). A record is a series of frames, each of six data
 * bits and a parity bit. Parity is odd in a binary record and even in a decimal (text) one. Both file formats use one
 * byte for a frame, with the parity in bit 0o100.
 *
 *   P7B    Bit 0o200 marks the first frame of a record. A file mark is the single byte 0o217.
 *   SIMH   A record has its length before and after it, in four bytes, low first. A length of 0 is a file mark.
 */
import { fail } from '../../text/diagnostic.js';
import { decodeText } from '../../text/reading.js';
import { pluralize, withThousands } from '../../text/words.js';
import type { FramedRecord } from './record.js';

/** A record, or null for a file mark. */
type ImageRecord = FramedRecord | null;

export interface ImageFormat {
  /** Whether a file looks as if it is in this format. The file may still be damaged. */
  readonly recognises: (bytes: Uint8Array) => boolean;
  /** Parses a file. Error messages call the file `name`, and each record a `recordNoun`, such as "card". */
  readonly read: (bytes: Uint8Array, name: string, recordNoun: string) => Iterable<ImageRecord>;
  readonly write: (records: readonly ImageRecord[]) => Uint8Array;
}

const DATA_BITS = 0o77;
const PARITY_BIT = 0o100;
const RECORD_START = 0o200;
const FILE_MARK = 0o17;

/** How much of a file is examined to guess its format. */
const SAMPLE_BYTES = 400;

/** For each byte, whether an odd number of its low seven bits are set. */
const HAS_ODD_PARITY = Array.from(
  { length: 256 },
  (_, byte) => (byte % RECORD_START).toString(2).replaceAll('0', '').length % 2 === 1,
);

const withParity = ({ isBinary, frames }: FramedRecord): Uint8Array =>
  frames.map((frame) => (HAS_ODD_PARITY[frame] === isBinary ? frame : frame | PARITY_BIT));

function concatBytes(parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** Whether the start of a file has line ends, and no control characters other than white space. */
export function looksLikeText(bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, SAMPLE_BYTES));
  return /[\r\n]/.test(text) && !/[^\P{Cc}\s]/u.test(text);
}

/** Fails because the file called `name` is damaged at the byte offset `at`. */
export function failDamaged(name: string, problem: string, at: number): never {
  fail(`${name} is cut short or damaged: ${problem}, at byte ${withThousands(at)}`, {
    help: 'copy the file again in binary mode: copying it as text changes some bytes',
  });
}

/**
 * Decodes the bytes of one record. It is binary if most frames have odd parity, and a frame that differs is an error.
 */
function decodeRecord(bytes: Uint8Array, start: number, end: number, name: string, recordName: string): ImageRecord {
  const recordBytes = bytes.subarray(start, end);
  if (recordBytes.length === 1 && recordBytes[0] % RECORD_START === FILE_MARK) return null;
  const isBinary = 2 * recordBytes.filter((byte) => HAS_ODD_PARITY[byte]).length > recordBytes.length;
  const badOffset = recordBytes.findIndex((byte) => HAS_ODD_PARITY[byte] !== isBinary);
  if (badOffset >= 0) failDamaged(name, `${recordName} has a character of the wrong parity`, start + badOffset);
  return { isBinary, frames: recordBytes.map((byte) => byte & DATA_BITS) };
}

export const P7B: ImageFormat = {
  // A text file may start with a high byte too. But in text the parity changes between neighbouring characters about
  // half the time, whereas within a record it never should. So count the distinct pairs that change parity.
  recognises(bytes) {
    const sample = bytes.subarray(0, SAMPLE_BYTES);
    const startsWithRecord = sample.length >= 6 && sample[0] >= RECORD_START && sample[1] < RECORD_START;
    if (!startsWithRecord) return sample[0] === RECORD_START + FILE_MARK;
    const offsets = [...sample.keys()].filter(
      (at) => at > 0 && sample[at] < RECORD_START && sample[at] !== sample[at - 1],
    );
    const pairs = [...new Set(offsets.map((at) => 256 * sample[at - 1] + sample[at]))];
    const parityChanges = pairs.filter((pair) => HAS_ODD_PARITY[pair >> 8] !== HAS_ODD_PARITY[pair % 256]).length;
    // Allow for some damage: changes in a quarter of the pairs, or in a tenth of many pairs if the file could be text.
    return looksLikeText(bytes)
      ? pairs.length >= 24 && 10 * parityChanges <= pairs.length
      : 4 * parityChanges <= pairs.length;
  },

  *read(bytes, name, recordNoun) {
    if (bytes[0] < RECORD_START) failDamaged(name, `it starts in the middle of a ${recordNoun}`, 0);
    for (let start = 0, end = 1, number = 1; start < bytes.length; start = end++, number++) {
      while (bytes[end] < RECORD_START) end++;
      yield decodeRecord(bytes, start, end, name, `${recordNoun} ${withThousands(number)}`);
    }
  },

  write: (records) =>
    concatBytes(
      records.map((record) => {
        const bytes = record ? withParity(record) : Uint8Array.of(FILE_MARK);
        bytes[0] |= RECORD_START;
        return bytes;
      }),
    ),
};

// Special values of a SIMH length. A gap is erased tape, and BAD_RECORD is a flag that is added to a real length.
const END_OF_TAPE = 0xffffffff;
const GAP = 0xfffffffe;
const HALF_GAP = 0xfffeffff;
const BAD_RECORD = 0x80000000;
const MAX_RECORD_LENGTH = 2 ** 24;

/** Reads a SIMH length, or returns undefined if the file ends first. */
function lengthAt(bytes: Uint8Array, at: number): number | undefined {
  return at + 4 <= bytes.length ? bytes.subarray(at, at + 4).reduceRight((sum, byte) => 256 * sum + byte) : undefined;
}

/** Where the second copy of a record's length is, given the offset of the first. The data is padded to an even size. */
const trailerOffset = (at: number, length: number): number => at + 4 + length + (length % 2);

/**
 * Whether the bytes from `at` on are left over from an older tape. A simulator that writes over a longer tape may leave
 * the tail of the old last record, with its trailing length.
 */
function isLeftoverTail(bytes: Uint8Array, at: number): boolean {
  const leadingLength = lengthAt(bytes, at) ?? 0;
  const trailingLength = lengthAt(bytes, bytes.length - 4) ?? 0;
  return (
    at > 0 &&
    leadingLength >= MAX_RECORD_LENGTH &&
    trailingLength < MAX_RECORD_LENGTH &&
    trailingLength > bytes.length - at
  );
}

export const SIMH: ImageFormat = {
  recognises(bytes) {
    const length = lengthAt(bytes, 0);
    if (length === undefined) return false;
    const isPlausibleLength = length % BAD_RECORD < 2 ** 16;
    const isGapOrEnd = length === GAP || length === END_OF_TAPE;
    return isPlausibleLength || isGapOrEnd || lengthAt(bytes, trailerOffset(0, length)) === length;
  },

  *read(bytes, name, recordNoun) {
    for (let at = 0, number = 1; at < bytes.length;) {
      const recordName = `${recordNoun} ${withThousands(number)}`;
      const length = lengthAt(bytes, at) ?? failDamaged(name, `it ends inside the length of ${recordName}`, at);
      if (length === END_OF_TAPE) return;
      if (length === GAP || length === HALF_GAP) {
        at += length === GAP ? 4 : 2;
        continue;
      }
      if (isLeftoverTail(bytes, at)) return;
      if (length >= BAD_RECORD) failDamaged(name, `${recordName} is flagged as unreadable`, at);
      // A file mark has only one length, which serves as its own trailer.
      const trailer = length === 0 ? at : trailerOffset(at, length);
      const trailingLength =
        lengthAt(bytes, trailer) ??
        failDamaged(name, `it ends inside ${recordName}, which has ${pluralize(length, 'character')}`, at);
      if (trailingLength !== length) failDamaged(name, `the lengths before and after ${recordName} differ`, trailer);
      yield length === 0 ? null : decodeRecord(bytes, at + 4, at + 4 + length, name, recordName);
      at = trailer + 4;
      number++;
    }
  },

  write: (records) =>
    concatBytes(
      records.flatMap((record) => {
        const size = record?.frames.length ?? 0;
        const length = [0, 8, 16, 24].map((shift) => (size >> shift) & 0xff);
        return record ? [length, withParity(record), new Uint8Array(size % 2), length] : [length];
      }),
    ),
};
