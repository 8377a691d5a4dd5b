/** A reel of magnetic tape on its drive. */
import { LIMITS } from '../../limits.js';
import type { Word } from '../../machine/word.js';
import { ListPager, saveFields, saveLength, combine, untracked, type Memento } from '../../util/memento.js';
import { fail } from '../../text/diagnostic.js';
import { pluralize, withThousands } from '../../text/words.js';
import { printedLine, type PrintedLine } from './carriage.js';
import { isTabulated } from '../spreadsheet/split-row.js';
import { isBinary, textOf, wordsIn, wordsOf, type DataRecord, type TapeRecord } from '../media/record.js';
import type { Survey } from '../spreadsheet/sniff.js';
import { EndOfFile, type InputRecord, type ItemReader, type RecordSource, type ItemWriter } from '../transfer.js';

/** A 704 had ten drives, but each site's table gave them numbers of its own. */
const TAPE_UNITS = 99;

export function checkTapeUnit(unit: number): void {
  if (unit < 1 || unit > TAPE_UNITS) fail(`there is no tape ${unit}: they are numbered 1 to ${TAPE_UNITS}`);
}

const areAlike = (a: TapeRecord, b: TapeRecord): boolean =>
  Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((word, at) => word === b[at]);

export class Tape implements RecordSource {
  readonly records: TapeRecord[] = [];
  position = 0;
  words = 0;
  dataBegun = false;
  tabulated = false;
  survey: Survey | undefined;
  /** What it holds has been read or saved, or came from a file. */
  isRead = false;
  /** It came from a simulator's file, or the 704's own instructions have written on it. */
  isImage = false;
  /** False for a record that starts with a number, which is then no carriage control. */
  private readonly controlled: boolean[] = [];
  private readonly pagers = [new ListPager(this.records, areAlike), new ListPager(this.controlled)];

  /** `moved` is told of each record that passes the head. */
  constructor(
    readonly unit: number,
    private readonly moved: (words: number) => void,
  ) {}

  /** Whether it holds a report that nobody has seen. */
  get awaitsPrinting(): boolean {
    return !this.isRead && this.records.some((record) => record !== null && !isBinary(record));
  }

  /** The words before the head. */
  get wordsPassed(): number {
    return this.records.slice(this.position).reduce((left: number, each) => left - wordsIn(each), this.words);
  }

  /** Its decimal records, as a printer that worked from tape would give them. */
  lines(): PrintedLine[] {
    return this.records
      .map(textOf)
      .flatMap((text, at) => (text === undefined ? [] : printedLine({ text, controlled: this.controlled[at] })));
  }

  /** Writing erases whatever lay beyond. */
  write(record: TapeRecord, controlled = true): void {
    const words = this.wordsPassed + wordsIn(record);
    this.checkRoom(words);
    this.isRead &&= this.position > 0;
    this.eraseRest();
    this.controlled.push(controlled);
    this.position = this.records.push(record);
    this.words = words;
    this.tabulated ||= typeof record === 'string' && isTabulated(record);
    this.moved(wordsIn(record));
  }

  /** Puts another reel on the drive. */
  mount(records: readonly TapeRecord[], isImage = false): void {
    this.checkRoom(records.reduce((sum: number, each) => sum + wordsIn(each), 0));
    this.position = 0;
    this.words = 0;
    this.tabulated = false;
    this.eraseRest();
    for (const record of records) this.write(record);
    this.rewind();
    this.isRead = true;
    this.isImage = isImage;
  }

  memento(): Memento {
    const [records, controlled] = this.pagers.map((pager) => pager.memento());
    const facts = combine([records, saveFields(this, 'unit', 'position')]);
    const rest = combine([
      controlled,
      saveFields(this, 'words', 'dataBegun', 'tabulated', 'survey', 'isRead', 'isImage'),
    ]);
    return combine([this.records.length > 0 ? facts : untracked(facts), untracked(rest)]);
  }

  rewind(): void {
    this.position = 0;
    this.dataBegun = false;
  }

  backspace(): void {
    if (this.position > 0) this.moved(wordsIn(this.records[--this.position]));
  }

  next(): InputRecord {
    const text = textOf(this.pass());
    if (text === undefined) {
      fail(`record ${this.position} of tape ${this.unit} is binary`, { help: 'read it with READ TAPE' });
    }
    return { text, name: `record ${this.position} of tape ${this.unit}` };
  }

  binaryWriter(): ItemWriter {
    const words: Word[] = [];
    return {
      write: (word) => this.checkRoom(words.push(word)),
      finish: () => this.write([...words]),
      memento: () => saveLength(words),
    };
  }

  binaryReader(): ItemReader {
    const record = this.pass();
    const name = `record ${this.position} of tape ${this.unit}`;
    if (!isBinary(record)) {
      this.position--;
      fail(`${name} is decimal`, { help: 'read it with READ INPUT TAPE' });
    }
    const words = wordsOf(record, true);
    const head = { taken: 0 };
    return {
      read: (item) =>
        words.at(head.taken++) ??
        fail(`${name} has only ${pluralize(words.length, 'word')}, and none for ${item.name}`),
      finish: () => undefined,
      memento: () => saveFields(head),
    };
  }

  /** Moves over the next record or file mark. */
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
    this.moved(wordsIn(record));
    return record;
  }

  checkRoom(words: number): void {
    if (words > LIMITS.tapeWords) {
      fail(`tape ${this.unit} is full: a reel holds ${withThousands(LIMITS.tapeWords)} words`, {
        help: 'is the WRITE in an endless loop?',
      });
    }
  }

  private eraseRest(): void {
    this.records.length = this.controlled.length = this.position;
    this.survey = undefined;
    for (const pager of this.pagers) pager.isStale = true;
  }

  private pass(): DataRecord {
    const record = this.advance();
    if (record === null) throw new EndOfFile(this.unit);
    return record;
  }
}
