/**
 * Saves a tape to a file and loads it again, for `%tape N save` and `%tape N load`. The file is either text or a
 * simulator's binary image (see tape-image.ts).
 *
 * In a text file, a tape that has only decimal (text) records is just their lines. Any other tape starts with `HEADER`,
 * and then has a line for each record: `D` and its text, `B` and its words in octal, or `EOF` for a file mark.
 */
import { LIMITS } from '../../limits.js';
import { indexOfNonBcd } from '../../machine/bcd.js';
import { octal } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { characterName, splitLines, toCapitals } from '../../text/reading.js';
import { withThousands } from '../../text/words.js';
import { CARD_BYTES } from './card-file.js';
import {
  isFramed,
  recordFrames,
  recordText,
  recordWordCount,
  simplifyRecord,
  type FramedRecord,
  type TapeRecord,
} from './record.js';
import { P7B, SIMH, failDamaged, looksLikeText, type ImageFormat } from './tape-image.js';

/**
 * The first line of a text file whose records are marked `D`, `B` or `EOF`. The number is the version of the format.
 */
const HEADER = 'fortran704 tape 1';

/** Converts the record at index `at` to a form that a text file can hold, or fails. */
function toTextOrWords(record: TapeRecord, at: number): Exclude<TapeRecord, FramedRecord> {
  if (!isFramed(record)) return record;
  const text = recordText(record);
  if (text !== undefined && !text.includes('?')) return text;
  return fail(`record ${at + 1} is neither text nor whole words, so a text file cannot hold it`, {
    help: 'to save a tape image instead, end the command with `as simh` or `as p7b`',
  });
}

/** Returns the contents of a text file that holds the tape. */
export function encodeTapeFile(tape: readonly TapeRecord[]): string {
  const records = tape.map(toTextOrWords);
  const first = records.at(0);
  // A first line that looks like the header would be misread, so such a tape gets a real header.
  const isPlainText =
    records.every((record) => typeof record === 'string') &&
    !(typeof first === 'string' && first.startsWith('fortran704 tape '));
  const formatRecord = (record: Exclude<TapeRecord, FramedRecord>): string => {
    if (typeof record === 'string') return isPlainText ? record : `D ${record}`;
    return record === null ? 'EOF' : ['B', ...record.map((word) => octal(word))].join(' ');
  };
  return [...(isPlainText ? [] : [HEADER]), ...records.map(formatRecord)].map((text) => `${text}\n`).join('');
}

/** Parses a text file. If the file has no header, each line is a decimal record. */
export function parseTapeFile(text: string, name: string): TapeRecord[] {
  const lines = splitLines(text);
  if (!/^fortran704 tape \d+$/.test(lines[0] ?? '')) return lines;
  if (lines[0] !== HEADER) {
    fail(`${name} was written by a later release of fortran704`, { help: 'upgrade to read it' });
  }
  return lines.slice(1).map((line, at) => {
    if (line === 'EOF') return null;
    if (/^D( |$)/.test(line)) return line.slice(2);
    const [kind, ...words] = line.trimEnd().split(' ');
    if (kind !== 'B' || words.some((word) => !/^[0-7]{12}$/.test(word))) {
      fail(`line ${at + 2} of ${name} is not a tape record`, {
        help: 'each line must be D followed by text, B followed by 12-digit octal words, or EOF',
      });
    }
    return words.map((word) => parseInt(word, 8));
  });
}

/** No image that fits on a reel is larger than this. At worst, each word is a SIMH record, which takes 14 bytes. */
const MAX_IMAGE_BYTES = 16 * LIMITS.tapeWords;

/** Returns the bytes of a simulator's image of the tape. Fails if a real tape could not hold one of the records. */
export function encodeTapeImage(records: readonly TapeRecord[], format: ImageFormat): Uint8Array {
  const help = 'to save a text file instead, end the command with `as text`';
  const framedRecords = records.map((record, at) => {
    const badOffset = typeof record === 'string' ? indexOfNonBcd(toCapitals(record)) : -1;
    if (badOffset >= 0) {
      fail(`record ${at + 1} has ${characterName(record as string, badOffset)}, which a 704's tape cannot hold`, {
        help,
      });
    }
    const framed = record === null ? null : recordFrames(record);
    if (framed?.frames.length === 0) fail(`record ${at + 1} is empty, so a 704's tape cannot hold it`, { help });
    return framed;
  });
  return format.write(framedRecords);
}

/** Parses a SIMH or P7B image, or returns undefined if the file is neither. Fails if it is a deck of cards. */
export function parseTapeImage(bytes: Uint8Array, name: string): TapeRecord[] | undefined {
  const formatFromName = /\.p7b$/i.test(name) && bytes.length > 0 && !looksLikeText(bytes) ? P7B : undefined;
  const format = [SIMH, P7B].find(({ recognises }) => recognises(bytes)) ?? formatFromName;
  if (!format) return undefined;
  const failTooLong = (): never =>
    fail(
      `${name} is longer than a reel, which holds ${withThousands(LIMITS.tapeWords)} words or ${withThousands(LIMITS.tapeRecords)} records`,
    );
  if (bytes.length > MAX_IMAGE_BYTES) failTooLong();
  const records: TapeRecord[] = [];
  let words = 0;
  for (const framed of format.read(bytes, name, 'record')) {
    words += recordWordCount(framed);
    if (words > LIMITS.tapeWords || records.length === LIMITS.tapeRecords) failTooLong();
    records.push(framed && simplifyRecord(framed));
  }
  if (
    format === P7B &&
    records.every((record) => isFramed(record) && record.isBinary && record.frames.length === CARD_BYTES)
  ) {
    fail(`${name} is a deck of cards, and not a tape`, { help: '%cards FILE puts it in the hopper' });
  }
  // P7B stores no lengths, so an incomplete last word is the only sign that the file was cut short.
  const last = records.at(-1) ?? null;
  if (format === P7B && isFramed(last) && last.isBinary) {
    failDamaged(name, `record ${withThousands(records.length)} ends in the middle of a word`, bytes.length);
  }
  return records;
}
