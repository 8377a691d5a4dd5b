/**
 * The types that all input and output statements share.
 *
 * A transfer is one execution of a statement such as READ or PRINT. The runtime creates an `ItemReader` or an
 * `ItemWriter` for the statement, calls it once for each 36-bit word in the statement's list of variables, and then
 * calls `finish`. Each keeps its progress in a record of plain data, so that a halted statement can be copied and saved.
 *
 * A record is one card, one printed line or one block on a tape. A decimal record holds text, and a binary record
 * holds raw words.
 */
import type { Mode, Word } from '../machine/word.js';
import type { Diagnostic } from '../text/diagnostic.js';
import type { PagedList } from '../util/paged-list.js';
import type { ColumnChoice } from './spreadsheet/columns.js';
import type { TableSniffer } from './spreadsheet/sniff.js';

/** The variable or array element that a word belongs to. Its `mode` is fixed point (integer) or floating point. */
export interface ListItem {
  readonly name: string;
  readonly mode: Mode;
}

/** Reports a warning or note. Each statement shows only its first diagnostic on each `topic`. */
export type Report = (topic: string, diagnostic: Diagnostic) => void;

/** Carries out one output statement, a word at a time. */
export interface ItemWriter {
  /** Writes one word. Returns the word's characters if it was written as text (by an A field) and not as a number. */
  write(word: Word, item: ListItem): string | void;
  finish(): void;
}

/**
 * Carries out one input statement, a word at a time. `read` and `finish` may throw `EndOfFile`, and the same call can
 * be tried again once there is more input.
 */
export interface ItemReader {
  read(item: ListItem): Word;
  /** Whether the latest word was read as text (by an A field) and not as a number. */
  readonly lastWasText?: boolean;
  finish(): void;
}

/** A printed line, a punched card or a decimal tape record. */
export interface OutputRecord {
  readonly text: string;
  /**
   * Whether the first character may be a carriage control, which moves the paper and is not printed. That is so if it
   * came from an H field (literal text) or an X field (blanks), and not from a number.
   */
  readonly hasCarriageControl: boolean;
}

/** A card or a decimal tape record that has been read. */
export interface InputRecord {
  readonly text: string;
  /** What messages call the record, such as `data card 3` or `record 2 of tape 4`. */
  readonly name: string;
}

/** The state of the hopper or a tape. The last three members serve formats 1 and 2, which read spreadsheets. */
export interface SourceState<T = unknown> {
  /** All the records, read or not. A record of text is a string. */
  records: PagedList<T>;
  /** How many records have been read. */
  position: number;
  /** The columns that the user picked with `%cards FILE columns`, if any. */
  columnChoice?: ColumnChoice;
  /** Whether tabs separate the cells. If so, a leading tab marks an empty cell and is not an indent. */
  isTabSeparated: boolean;
  /** Whether a row of numbers has been read. After that, a row of text can no longer be a heading. */
  dataBegun: boolean;
}

/** The card reader's hopper (its tray of cards) or a tape, as formatted input sees it. */
export interface RecordSource {
  readonly state: SourceState;
  /** Reads the next record. Throws `EndOfFile` if the hopper is empty or the tape is at a file mark. */
  next(): InputRecord;
  /** A cached analysis of the nearby records. It is discarded when the records change. */
  sniffer: TableSniffer | undefined;
}

/**
 * Thrown when a read finds the card hopper empty, or meets a file mark on a tape. This is a normal way for a program to
 * end. `tape` is the tape's number, or undefined for the hopper.
 */
export class EndOfFile extends Error {
  constructor(readonly tape?: number) {
    super('nothing more to read');
  }
}
