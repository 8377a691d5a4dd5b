/**
 * A magnetic tape drive and its reel. A tape is a list of records, read and written in order at the position of the
 * head. A record is decimal (text) or binary (words), and a file mark between records ends a file.
 */
import { LIMITS } from '../../limits.js';
import type { Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { pluralize, withThousands } from '../../text/words.js';
import { append, countOf, cutTo, itemAt, itemsOf, pagedList, type PagedList } from '../../util/paged-list.js';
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
import {
  EndOfFile,
  type InputRecord,
  type ItemReader,
  type ItemWriter,
  type RecordSource,
  type SourceState,
} from '../transfer.js';
import { applyCarriageControl, type PrintedLine } from './carriage.js';

/** A 704 had only ten drives, but each site had a table that mapped tape numbers of its own choice to them. */
export const MAX_TAPE_UNIT = 99;

export function checkTapeUnit(unit: number): void {
  if (unit < 1 || unit > MAX_TAPE_UNIT) fail(`there is no tape ${unit}: they are numbered 1 to ${MAX_TAPE_UNIT}`);
}

/** A reel. Its `position` is the number of records and file marks that are before the head. */
export interface TapeState extends SourceState<TapeRecord> {
  /** For each record, whether its first character may control the printer's paper. False if it starts with a number. */
  readonly carriageControlFlags: PagedList<boolean>;
  /** The length of the whole tape, in words. */
  words: number;
  /** Whether the contents have been read, printed or saved, or came from a file. */
  isRead: boolean;
  /** Whether the tape came from a simulator's binary file, or was written by machine code and not by FORTRAN. */
  isImage: boolean;
}

export const blankTape = (): TapeState => ({
  records: pagedList(),
  carriageControlFlags: pagedList(),
  position: 0,
  words: 0,
  isTabSeparated: false,
  dataBegun: false,
  isRead: false,
  isImage: false,
});

/** A READ TAPE statement in progress. It takes its whole list from one binary record, which messages call `name`. */
export interface TapeRead {
  readonly kind: 'read tape';
  readonly name: string;
  readonly words: readonly Word[];
  wordsRead: number;
}

/** A WRITE TAPE statement in progress. It writes its whole list as one binary record. */
export interface TapeWrite {
  readonly kind: 'write tape';
  readonly unit: number;
  readonly words: Word[];
}

export const tapeReader = (state: TapeRead): ItemReader => ({
  read: (item) =>
    state.words.at(state.wordsRead++) ??
    fail(`${state.name} has only ${pluralize(state.words.length, 'word')}, so there is none left for ${item.name}`),
  finish: () => undefined,
});

export const tapeWriter = ({ words }: TapeWrite, tape: Tape): ItemWriter => ({
  write: (word) => tape.checkRoom(words.push(word)),
  finish: () => tape.write([...words]),
});

export class Tape implements RecordSource {
  sniffer: TableSniffer | undefined;

  /** `onRecordMoved` is called with the size of each record that passes the head. */
  constructor(
    readonly unit: number,
    readonly state: TapeState,
    private readonly onRecordMoved: (words: number) => void,
  ) {}

  /** The number of records and file marks. */
  get length(): number {
    return countOf(this.state.records);
  }

  /** Whether the tape holds text that nothing has read, so that the user may want it printed. */
  get awaitsPrinting(): boolean {
    return !this.state.isRead && itemsOf(this.state.records).some((record) => record !== null && !isBinary(record));
  }

  /** This is counted back from the end of the tape, because that is where the head usually is when writing. */
  get wordsBeforeHead(): number {
    const { records, position, words } = this.state;
    return itemsOf(records, position).reduce((total: number, each) => total - recordWordCount(each), words);
  }

  /** What messages call the record that has just passed the head. */
  get lastRecordName(): string {
    return `record ${this.state.position} of tape ${this.unit}`;
  }

  /** Returns the decimal records as they would appear if the tape were taken to a printer. */
  lines(): PrintedLine[] {
    const { records, carriageControlFlags } = this.state;
    return itemsOf(records)
      .map(recordText)
      .flatMap((text, at) =>
        text === undefined ? [] : applyCarriageControl({ text, hasCarriageControl: itemAt(carriageControlFlags, at) }),
      );
  }

  /** Writes a record, or a file mark if `record` is null. As on a real tape, everything after it is erased. */
  write(record: TapeRecord, hasCarriageControl = true): void {
    const { state } = this;
    const words = this.wordsBeforeHead + recordWordCount(record);
    this.checkRoom(words);
    // Writing at the start replaces the whole tape with contents that nothing has read.
    if (state.position === 0) state.isRead = false;
    cutTo(state.records, state.position);
    cutTo(state.carriageControlFlags, state.position);
    append(state.records, record);
    append(state.carriageControlFlags, hasCarriageControl);
    state.position++;
    state.words = words;
    state.isTabSeparated ||= typeof record === 'string' && hasTabSeparator(record);
    this.sniffer = undefined;
    this.onRecordMoved(recordWordCount(record));
  }

  /** Replaces the tape's contents with `records`, and rewinds it. */
  mount(records: readonly TapeRecord[], isImage = false): void {
    this.checkRoom(records.reduce((sum: number, each) => sum + recordWordCount(each), 0));
    Object.assign(this.state, blankTape());
    this.sniffer = undefined;
    // A line may be a slice of a long file, and would keep all of that file in memory for `%undo`. A clone does not.
    const lines = structuredClone(records.map((record) => (typeof record === 'string' ? record : undefined)));
    records.forEach((record, at) => this.write(lines[at] ?? record));
    this.rewind();
    this.state.isRead = true;
    this.state.isImage = isImage;
  }

  rewind(): void {
    this.state.position = 0;
    this.state.dataBegun = false;
  }

  backspace(): void {
    const { state } = this;
    if (state.position > 0) this.onRecordMoved(recordWordCount(itemAt(state.records, --state.position)));
  }

  /** Reads the next record as text, for READ INPUT TAPE. */
  next(): InputRecord {
    const text = recordText(this.nextDataRecord());
    const name = this.lastRecordName;
    if (text === undefined) fail(`${name} is binary`, { help: 'read it with READ TAPE' });
    return { text, name };
  }

  /** Reads the next record as words, to begin a READ TAPE statement. */
  beginBinaryRead(): TapeRead {
    const record = this.nextDataRecord();
    const name = this.lastRecordName;
    if (!isBinary(record)) {
      this.state.position--; // Leave the record for the right statement to read.
      fail(`${name} is decimal`, { help: 'read it with READ INPUT TAPE' });
    }
    return { kind: 'read tape', name, words: recordWords(record, true), wordsRead: 0 };
  }

  /** Moves past the next record or file mark, and returns it. */
  advance(): TapeRecord {
    const { state } = this;
    if (state.position >= this.length) {
      fail(`tape ${this.unit} has no more records`, {
        help:
          state.position > 0
            ? `REWIND ${this.unit} or %tape ${this.unit} rewind goes back to its start`
            : `write on it first, or mount a file with %tape ${this.unit} load FILE`,
      });
    }
    const record = itemAt(state.records, state.position++);
    state.isRead = true;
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

  /** Like `advance`, but throws `EndOfFile` at a file mark. */
  private nextDataRecord(): DataRecord {
    const record = this.advance();
    if (record === null) throw new EndOfFile(this.unit);
    return record;
  }
}
