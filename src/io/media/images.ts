/**
 * The files in which simulators keep a tape. Each has a byte for a frame, with its parity in octal 100.
 *
 *   P7B    Octal 200 marks a record's first frame. A file mark is the lone byte 217.
 *   SIMH   A record's length stands before and after it, in four bytes, low first. A length of 0 is a file mark.
 */
import { fail } from '../../text/diagnostic.js';
import { decodeText } from '../../text/reading.js';
import { pluralize, withThousands } from '../../text/words.js';
import type { Framed } from './record.js';

/** Null is a file mark. */
type Block = Framed | null;

export interface ImageFormat {
  /** Whether a file looks like one, though it may be damaged. */
  readonly fits: (bytes: Uint8Array) => boolean;
  /** `name` is the file's, and `noun` what it has for records. */
  readonly read: (bytes: Uint8Array, name: string, noun: string) => Iterable<Block>;
  readonly write: (blocks: readonly Block[]) => Uint8Array;
}

const FRAME = 0o77;
const PARITY = 0o100;
const FIRST = 0o200;
const MARK = 0o17;

const SAMPLE = 400;

const IS_ODD = Array.from(
  { length: 256 },
  (_, byte) => (byte % FIRST).toString(2).replaceAll('0', '').length % 2 === 1,
);

const withParity = ({ isBinary, frames }: Framed): Uint8Array =>
  frames.map((frame) => (IS_ODD[frame] === isBinary ? frame : frame | PARITY));

function joined(parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

/** It has line ends, and no other control characters but tabs and form feeds. */
export function readsAsText(bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, SAMPLE));
  return /[\r\n]/.test(text) && !/[^\P{Cc}\s]/u.test(text);
}

export function damaged(name: string, problem: string, at: number): never {
  fail(`${name} is cut short or damaged: ${problem}, at byte ${withThousands(at)}`, {
    help: 'copy it again, and as a binary file: a copy made as text changes some bytes',
  });
}

function blockAt(bytes: Uint8Array, start: number, end: number, name: string, place: string): Block {
  const own = bytes.subarray(start, end);
  if (own.length === 1 && own[0] % FIRST === MARK) return null;
  const isBinary = 2 * own.filter((byte) => IS_ODD[byte]).length > own.length;
  const wrong = own.findIndex((byte) => IS_ODD[byte] !== isBinary);
  if (wrong >= 0) damaged(name, `${place} has a character of the wrong parity`, start + wrong);
  return { isBinary, frames: own.map((byte) => byte & FRAME) };
}

export const P7B: ImageFormat = {
  // Text too may start with a high byte, but from one character to another its parity changes as often as not.
  fits(bytes) {
    const sample = bytes.subarray(0, SAMPLE);
    const isRecord = sample.length >= 6 && sample[0] >= FIRST && sample[1] < FIRST;
    if (!isRecord) return sample[0] === FIRST + MARK;
    const places = [...sample.keys()].filter((at) => at > 0 && sample[at] < FIRST && sample[at] !== sample[at - 1]);
    const steps = [...new Set(places.map((at) => 256 * sample[at - 1] + sample[at]))];
    const changes = steps.filter((pair) => IS_ODD[pair >> 8] !== IS_ODD[pair % 256]).length;
    return readsAsText(bytes) ? steps.length >= 24 && 10 * changes <= steps.length : 4 * changes <= steps.length;
  },

  *read(bytes, name, noun) {
    if (bytes[0] < FIRST) damaged(name, `it starts in the middle of a ${noun}`, 0);
    for (let start = 0, end = 1, number = 1; start < bytes.length; start = end++, number++) {
      while (bytes[end] < FIRST) end++;
      yield blockAt(bytes, start, end, name, `${noun} ${withThousands(number)}`);
    }
  },

  write: (blocks) =>
    joined(
      blocks.map((block) => {
        const bytes = block ? withParity(block) : Uint8Array.of(MARK);
        bytes[0] |= FIRST;
        return bytes;
      }),
    ),
};

const END_OF_TAPE = 0xffffffff;
const GAP = 0xfffffffe;
const HALF_GAP = 0xfffeffff;
const BAD_RECORD = 0x80000000;
const LONGEST = 2 ** 24;

function lengthAt(bytes: Uint8Array, at: number): number | undefined {
  return at + 4 <= bytes.length ? bytes.subarray(at, at + 4).reduceRight((sum, byte) => 256 * sum + byte) : undefined;
}

const closingOf = (at: number, length: number): number => at + 4 + length + (length % 2);

/** A simulator that writes over a longer tape may leave the tail of the old last record, with its length. */
function isLeftOver(bytes: Uint8Array, at: number): boolean {
  const opening = lengthAt(bytes, at) ?? 0;
  const closing = lengthAt(bytes, bytes.length - 4) ?? 0;
  return at > 0 && opening >= LONGEST && closing < LONGEST && closing > bytes.length - at;
}

export const SIMH: ImageFormat = {
  fits(bytes) {
    const length = lengthAt(bytes, 0) ?? NaN;
    const isShort = length % BAD_RECORD < 2 ** 16;
    return isShort || length >= GAP || lengthAt(bytes, closingOf(0, length)) === length;
  },

  *read(bytes, name, noun) {
    for (let at = 0, number = 1; at < bytes.length;) {
      const place = `${noun} ${withThousands(number)}`;
      const length = lengthAt(bytes, at) ?? damaged(name, `it ends inside the length of ${place}`, at);
      if (length === END_OF_TAPE) return;
      if (length === GAP || length === HALF_GAP) {
        at += length === GAP ? 4 : 2;
        continue;
      }
      if (isLeftOver(bytes, at)) return;
      if (length >= BAD_RECORD) damaged(name, `${place} is flagged as unreadable`, at);
      const closing = length === 0 ? at : closingOf(at, length);
      const again =
        lengthAt(bytes, closing) ??
        damaged(name, `it ends inside ${place}, which has ${pluralize(length, 'character')}`, at);
      if (again !== length) damaged(name, `the lengths before and after ${place} differ`, closing);
      yield length === 0 ? null : blockAt(bytes, at + 4, at + 4 + length, name, place);
      at = closing + 4;
      number = number + 1;
    }
  },

  write: (blocks) =>
    joined(
      blocks.flatMap((block) => {
        const size = block?.frames.length ?? 0;
        const length = [0, 8, 16, 24].map((shift) => (size >> shift) & 0xff);
        return block ? [length, withParity(block), new Uint8Array(size % 2), length] : [length];
      }),
    ),
};
