/** What every kind of input and output has in common. */
import type { Mode, Word } from '../machine/word.js';
import type { Memento } from '../util/memento.js';
import type { Diagnostic } from '../text/diagnostic.js';
import type { Choice } from './spreadsheet/columns.js';
import type { Survey } from './spreadsheet/sniff.js';

/** One word of a list. */
export interface ListItem {
  readonly name: string;
  readonly mode: Mode;
}

/** Takes a warning or note. Those of one `topic` are told once for each statement. */
export type Report = (topic: string, diagnostic: Diagnostic) => void;

export interface ItemWriter {
  /** Gives back the characters, if the word was written as text and not as a number. */
  write(word: Word, item: ListItem): string | void;
  finish(): void;
  memento(): Memento;
}

/** Both methods may throw `Exhausted`, and can then be called again. */
export interface ItemReader {
  read(item: ListItem): Word;
  /** The last word was read as text, and not as a number. */
  readonly gaveText?: boolean;
  finish(): void;
  memento(): Memento;
}

/** A printed line, a punched card or a decimal tape record. */
export interface OutputRecord {
  readonly text: string;
  /** An H or X field made its first character, which may therefore control the paper. */
  readonly controlled: boolean;
}

export interface InputRecord {
  readonly text: string;
  /** `data card 3`, `record 2 of tape 4`. */
  readonly name: string;
}

/** A card reader or a tape, as formatted input sees it. */
export interface RecordSource {
  next(): InputRecord;
  /** All of them, and how many have been read. A decimal one is its text. */
  readonly records: readonly unknown[];
  position: number;
  /** Kept for formats 1 and 2, until the records change. */
  survey: Survey | undefined;
  readonly choice?: Choice;
  /** Whether tabs stand between cells, so that a leading one is an empty cell and not an indent. */
  readonly tabulated: boolean;
  /** A row of numbers has been read, so text can no longer be a heading. */
  dataBegun: boolean;
}

/** No card in the hopper, or a file mark on a tape: a normal way for a program to end. */
export class EndOfFile extends Error {
  constructor(readonly tape?: number) {
    super('nothing more to read');
  }
}
