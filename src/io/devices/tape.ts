/**
 * A magnetic tape drive and its reel. A tape is a list of records, read and written in order at the position of the
 * head. A record is decimal (text) or binary (words), and a file mark between records ends a file.
 */
import { LIMITS } from '../../limits.js';
import type { Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { pluralize, withThousands } from '../../text/words.js';
import { combine, saveFields, saveLength, untracked, type Memento } from '../../util/memento.js';
import { ListPager } from '../../util/pager.js';
import {
  isBinary,
  recordText,
  recordWordCount,
  recordWords,
  type DataRecord,
  type TapeRecord,
} from '../media/record.js';
import type { TableSniffer } from '../spreadsheet/sniff.js';
import { hasTabSeparator } from '../spreadsheet/split-row.js';
import { EndOfFile, type InputRecord, type ItemReader, type ItemWriter, type RecordSource } from '../transfer.js';
import { applyCarriageControl, type PrintedLine } from './carriage.js';

/** A 704 had only ten drives, but each site had a table that mapped tape numbers of its own choice to them. */
const MAX_TAPE_UNIT = 99;

export function checkTapeUnit(unit: number): void {
  if (unit < 1 || unit > MAX_TAPE_UNIT) fail(`there is no tape ${unit}: they are numbered 1 to ${MAX_TAPE_UNIT}`);
}

const haveSameWords = (a: TapeRecord, b: TapeRecord): boolean =>
  Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((word, at) => word === b[at]);

export class Tape implements RecordSource {
  readonly records: TapeRecord[] = [];
  /** How many records and file marks are before the head. */
  position = 0;
  /** The length of the whole tape, in words. */
  words = 0;
  dataBegun = false;
  isTabSeparated = false;
  sniffer: TableSniffer | undefined;
  /** Whether the contents have been read, printed or saved, or came from a file. */
  isRead = false;
  /** Whether the tape came from a simulator's binary file, or was written by machine code and not by FORTRAN. */
  isImage = false;
  /** For each record, whether its first character may control the printer's paper. False if it starts with a number. */
  private readonly carriageControlFlags: boolean[] = [];
  /** These keep copies of the two lists for `%undo`, and must be marked stale after each change. */
  private readonly pagers = [new ListPager(this.records, haveSameWords), new ListPager(this.carriageControlFlags)];

  /** `onRecordMoved` is called with the size of each record that passes the head. */
  constructor(
    readonly unit: number,
    private readonly onRecordMoved: (words: number) => void,
  ) {}

  /** Whether the tape holds text that nothing has read, so that the user may want it printed. */
  get awaitsPrinting(): boolean {
    return !this.isRead && this.records.some((record) => record !== null && !isBinary(record));
  }

  /** This is counted back from the end of the tape, because that is where the head usually is when writing. */
  get wordsBeforeHead(): number {
    return this.records.slice(this.position).reduce((total: number, each) => total - recordWordCount(each), this.words);
  }

  /** Returns the decimal records as they would appear if the tape were taken to a printer. */
  lines(): PrintedLine[] {
    return this.records
      .map(recordText)
      .flatMap((text, at) =>
        text === undefined ? [] : applyCarriageControl({ text, hasCarriageControl: this.carriageControlFlags[at] }),
      );
  }

  /** Writes a record, or a file mark if `record` is null. As on a real tape, everything after it is erased. */
  write(record: TapeRecord, hasCarriageControl = true): void {
    const words = this.wordsBeforeHead + recordWordCount(record);
    this.checkRoom(words);
    // Writing at the start replaces the whole tape with contents that nothing has read.
    if (this.position === 0) this.isRead = false;
    this.eraseRest();
    this.carriageControlFlags.push(hasCarriageControl);
    this.records.push(record);
    this.position = this.records.length;
    this.words = words;
    this.isTabSeparated ||= typeof record === 'string' && hasTabSeparator(record);
    this.onRecordMoved(recordWordCount(record));
  }

  /** Replaces the tape's contents with `records`, and rewinds it. */
  mount(records: readonly TapeRecord[], isImage = false): void {
    this.checkRoom(records.reduce((sum: number, each) => sum + recordWordCount(each), 0));
    this.position = 0;
    this.words = 0;
    this.isTabSeparated = false;
    this.eraseRest();
    for (const record of records) this.write(record);
    this.rewind();
    this.isRead = true;
    this.isImage = isImage;
  }

  /** Saves the tape. A blank tape does not count as a change for `%undo`, since merely naming a tape creates one. */
  memento(): Memento {
    const [records, flags] = this.pagers.map((pager) => pager.memento());
    const contents = combine([records, saveFields(this, 'unit', 'position')]);
    const rest = combine([
      flags,
      saveFields(this, 'words', 'dataBegun', 'isTabSeparated', 'sniffer', 'isRead', 'isImage'),
    ]);
    return combine([this.records.length > 0 ? contents : untracked(contents), untracked(rest)]);
  }

  rewind(): void {
    this.position = 0;
    this.dataBegun = false;
  }

  backspace(): void {
    if (this.position > 0) this.onRecordMoved(recordWordCount(this.records[--this.position]));
  }

  /** Reads the next record as text, for READ INPUT TAPE. */
  next(): InputRecord {
    const text = recordText(this.nextDataRecord());
    if (text === undefined) {
      fail(`record ${this.position} of tape ${this.unit} is binary`, { help: 'read it with READ TAPE' });
    }
    return { text, name: `record ${this.position} of tape ${this.unit}` };
  }

  /** Starts a WRITE TAPE statement, which writes its whole list as one binary record. */
  binaryWriter(): ItemWriter {
    const words: Word[] = [];
    return {
      write: (word) => {
        words.push(word);
        this.checkRoom(words.length);
      },
      finish: () => this.write([...words]),
      memento: () => saveLength(words),
    };
  }

  /** Starts a READ TAPE statement, which takes its whole list from the next binary record. */
  binaryReader(): ItemReader {
    const record = this.nextDataRecord();
    const name = `record ${this.position} of tape ${this.unit}`;
    if (!isBinary(record)) {
      this.position--; // Leave the record for the right statement to read.
      fail(`${name} is decimal`, { help: 'read it with READ INPUT TAPE' });
    }
    const words = recordWords(record, true);
    const state = { wordsRead: 0 };
    return {
      read: (item) =>
        words.at(state.wordsRead++) ??
        fail(`${name} has only ${pluralize(words.length, 'word')}, so there is none left for ${item.name}`),
      finish: () => undefined,
      memento: () => saveFields(state),
    };
  }

  /** Moves past the next record or file mark, and returns it. */
  advance(): TapeRecord {
    if (this.position === this.records.length) {
      fail(`tape ${this.unit} has no more records`, {
        help:
          this.position > 0
            ? `REWIND ${this.unit} or %tape ${this.unit} rewind goes back to its start`
            : `write on it first, or mount a file with %tape ${this.unit} load FILE`,
      });
    }
    const record = this.records[this.position++];
    this.isRead = true;
    this.onRecordMoved(recordWordCount(record));
    return record;
  }

  /** Fails if a reel cannot hold this many words. */
  checkRoom(words: number): void {
    if (words > LIMITS.tapeWords) {
      fail(`tape ${this.unit} is full: a reel holds ${withThousands(LIMITS.tapeWords)} words`, {
        help: 'is the WRITE in an endless loop?',
      });
    }
  }

  private eraseRest(): void {
    this.records.length = this.carriageControlFlags.length = this.position;
    this.sniffer = undefined;
    for (const pager of this.pagers) pager.isStale = true;
  }

  /** Like `advance`, but throws `EndOfFile` at a file mark. */
  private nextDataRecord(): DataRecord {
    const record = this.advance();
    if (record === null) throw new EndOfFile(this.unit);
    return record;
  }
}
