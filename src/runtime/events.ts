/** What comes out of a cell. The kernel, the command line and a library user all read this one stream. */
import type { Display } from '../display/display.js';

/** Why the machine halted. After any but `end`, `%continue` presses Start. */
export type HaltReason =
  'end' | 'stop' | 'pause' | 'cards' | 'file mark' | 'paper' | 'breakpoint' | 'step' | 'trace' | 'interrupt' | 'error';

/** Some more lines from the printer. */
export interface PrintEvent {
  readonly kind: 'print';
  /** As they stand on the paper. */
  readonly lines: readonly string[];
  /** As the program wrote them, with carriage control in column 1. */
  readonly records: readonly string[];
  /** Missing after `%printer plain`. */
  readonly display?: Display;
}

export interface MessageEvent {
  readonly kind: 'warning' | 'note';
  readonly message: string;
  /** The message with its place and its help. */
  readonly text: string;
}

/** The cell failed, and this is its last event. */
export interface ErrorEvent {
  readonly kind: 'error';
  readonly name: 'CompileError' | 'CommandError' | 'RunError' | 'Interrupted' | 'InternalError';
  /** The first error in a line. */
  readonly message: string;
  /** Every error, with its place and its help. */
  readonly text: string;
}

/** `result` is the value of a last line. `progress` is the console of a long run, which each later one replaces. */
export interface DisplayEvent {
  readonly kind: 'display' | 'result' | 'progress';
  readonly display: Display;
}

/** The end of a run. Its display replaces any `progress`. */
export interface HaltEvent {
  readonly kind: 'halt';
  readonly reason: HaltReason;
  /** Why and where, in a sentence. */
  readonly message: string;
  readonly instructions: number;
  /** Of 12 microseconds each. */
  readonly cycles: number;
  /** What the reader, printer, punch, tapes and drums would have taken. */
  readonly deviceSeconds: number;
  /** Missing after `%console off`. */
  readonly display?: Display;
}

export type SessionEvent = PrintEvent | MessageEvent | ErrorEvent | DisplayEvent | HaltEvent;

/** How `%cards`, `%load`, `%tape` and `%export` reach files. */
export interface Files {
  read(path: string): Promise<Uint8Array>;
  /** Must write all of the text or none. */
  write(path: string, text: string): Promise<void>;
}
