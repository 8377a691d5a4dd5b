/** The events that a cell sends out. The kernel, the command line and users of the library all read this one stream. */
import type { Display } from '../display/display.js';

/**
 * Why the machine halted. `halt` means a halt instruction (HTR or HPR) in a booted program. After any reason but `end`,
 * `%continue` starts the machine again.
 */
export type HaltReason =
  | 'end'
  | 'stop'
  | 'pause'
  | 'halt'
  | 'cards'
  | 'file mark'
  | 'paper'
  | 'breakpoint'
  | 'step'
  | 'trace'
  | 'interrupt'
  | 'error';

const MIDWAY_REASONS: readonly HaltReason[] = ['pause', 'halt', 'breakpoint', 'step', 'trace', 'interrupt', 'paper'];

/**
 * @internal Whether a program that halted for this reason is in the middle of its work, and needs nothing new to go on.
 */
export const isMidway = (reason: unknown): boolean => MIDWAY_REASONS.includes(reason as HaltReason);

/** Some more lines from the printer. */
export interface PrintEvent {
  readonly kind: 'print';
  /** The lines as they appear on the paper. */
  readonly lines: readonly string[];
  /** The lines as the program wrote them, with the carriage control character in column 1. */
  readonly records: readonly string[];
  /** The lines drawn as printer paper. This is missing after `%printer plain`. */
  readonly display?: Display;
}

/** A range of text in a cell or file. Lines and columns count from 1, and the end is just past the last character. */
export interface Extent {
  /** The name of the cell, such as `cell 3`, or of the file. */
  readonly source: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** An error, a warning or a note, as data. */
export interface Remark {
  readonly message: string;
  readonly place?: Extent;
  readonly help?: string;
  /** A correction: each `text` replaces its `place`. All the edits must be made together. */
  readonly fix?: readonly { readonly place: Extent; readonly text: string }[];
}

export interface MessageEvent extends Remark {
  readonly kind: 'warning' | 'note';
  /** The message set out for display, with its source line and its help. */
  readonly text: string;
}

/** Says that the cell failed. It is always the cell's last event. */
export interface ErrorEvent {
  readonly kind: 'error';
  readonly name: 'CompileError' | 'CommandError' | 'RunError' | 'AssertionError' | 'Interrupted' | 'InternalError';
  /** The one-line message of the first error. */
  readonly message: string;
  /** Every error set out for display, with its source line and its help. */
  readonly text: string;
  /** The same errors as data. */
  readonly errors: readonly Remark[];
}

/**
 * Something to show. `display` is the output of a command, and `result` is the value of a cell's last line. `progress`
 * is the console of a long run, and each one replaces the one before.
 */
export interface DisplayEvent {
  readonly kind: 'display' | 'result' | 'progress';
  readonly display: Display;
}

/** The end of a run. Its display replaces any `progress`. */
export interface HaltEvent {
  readonly kind: 'halt';
  readonly reason: HaltReason;
  /** A sentence that says why and where the machine halted. */
  readonly headline: string;
  /** How to go on. */
  readonly advice?: string;
  /** The headline and the advice together. */
  readonly message: string;
  readonly instructions: number;
  /** The 704's time, in cycles of 12 microseconds. */
  readonly cycles: number;
  /** The time that the reader, printer, punch, tapes and drums would have taken. */
  readonly deviceSeconds: number;
  /** The console. This is missing after `%console off`. */
  readonly display?: Display;
}

export type SessionEvent = PrintEvent | MessageEvent | ErrorEvent | DisplayEvent | HaltEvent;

/** How commands read and write files. */
export interface Files {
  read(path: string): Promise<Uint8Array>;
  /** Writes a text file. It must write all of the text or none of it. */
  write(path: string, text: string): Promise<void>;
  /** Writes a binary file in the same way. Without this, no PNG, binary deck or tape image can be saved. */
  writeBytes?(path: string, bytes: Uint8Array): Promise<void>;
}
