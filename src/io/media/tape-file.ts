/** A tape in a file: our own text, or a simulator's image. */
import { LIMITS } from '../../limits.js';
import { foreignAt } from '../../machine/bcd.js';
import { octal } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { toCapitals, characterName, splitLines } from '../../text/reading.js';
import { withThousands } from '../../text/words.js';
import { CARD_BYTES } from './card-file.js';
import { P7B, SIMH, damaged, readsAsText, type ImageFormat } from './images.js';
import { framesOf, isFramed, recordOf, textOf, wordsIn, type Framed, type TapeRecord } from './record.js';

/** Opens the file of a tape that plain lines cannot describe. The number is the version of the format. */
const HEADER = 'fortran704 tape 1';

/** A record as the text file has it. */
function plainRecord(record: TapeRecord, at: number): Exclude<TapeRecord, Framed> {
  if (!isFramed(record)) return record;
  const text = textOf(record);
  if (text !== undefined && !text.includes('?')) return text;
  return fail(`record ${at + 1} is neither text nor whole words, so a text file cannot hold it`, {
    help: 'end the line with as simh, or as p7b',
  });
}

export function tapeFile(tape: readonly TapeRecord[]): string {
  const records = tape.map(plainRecord);
  const first = records.at(0);
  const plain =
    records.every((record) => typeof record === 'string') &&
    !(typeof first === 'string' && first.startsWith('fortran704 tape '));
  const line = (record: Exclude<TapeRecord, Framed>): string => {
    if (typeof record === 'string') return plain ? record : `D ${record}`;
    return record === null ? 'EOF' : ['B', ...record.map((word) => octal(word))].join(' ');
  };
  return [...(plain ? [] : [HEADER]), ...records.map(line)].map((text) => `${text}\n`).join('');
}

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
        help: 'a record is D and text, B and octal words, or EOF',
      });
    }
    return words.map((word) => parseInt(word, 8));
  });
}

/** A full reel of one-word records, with their lengths. */
const LONGEST_IMAGE = 16 * LIMITS.tapeWords;

export function tapeImage(records: readonly TapeRecord[], format: ImageFormat): Uint8Array {
  const help = 'a text file can: end the line with as text';
  const blocks = records.map((record, at) => {
    const foreign = typeof record === 'string' ? foreignAt(toCapitals(record)) : -1;
    if (foreign >= 0) {
      fail(`record ${at + 1} has ${characterName(record as string, foreign)}, which a 704's tape cannot hold`, {
        help,
      });
    }
    const block = record === null ? null : framesOf(record);
    if (block?.frames.length === 0) fail(`record ${at + 1} is empty, which a 704's tape cannot show`, { help });
    return block;
  });
  return format.write(blocks);
}

/** Undefined for a file that is no image. */
export function parseTapeImage(bytes: Uint8Array, name: string): TapeRecord[] | undefined {
  const format =
    [SIMH, P7B].find(({ fits }) => fits(bytes)) ??
    (/\.p7b$/i.test(name) && bytes.length > 0 && !readsAsText(bytes) && P7B);
  if (!format) return undefined;
  const tooLong = (): never =>
    fail(
      `${name} is longer than a reel, which holds ${withThousands(LIMITS.tapeWords)} words or ${withThousands(LIMITS.tapeRecords)} records`,
    );
  if (bytes.length > LONGEST_IMAGE) tooLong();
  const records: TapeRecord[] = [];
  let words = 0;
  for (const block of format.read(bytes, name, 'record')) {
    if ((words += wordsIn(block)) > LIMITS.tapeWords || records.length === LIMITS.tapeRecords) tooLong();
    records.push(block && recordOf(block));
  }
  if (
    format === P7B &&
    records.every((record) => isFramed(record) && record.isBinary && record.frames.length === CARD_BYTES)
  ) {
    fail(`${name} is a deck of cards, and not a tape`, { help: '%cards FILE puts it in the hopper' });
  }
  // P7B has no lengths, so this is the only sign of a cut.
  const last = records.at(-1) ?? null;
  if (format === P7B && isFramed(last) && last.isBinary) {
    damaged(name, `record ${withThousands(records.length)} ends in the middle of a word`, bytes.length);
  }
  return records;
}
