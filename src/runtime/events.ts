/** What comes out of a cell. The kernel, the command line and a library user all read this one stream. */
import type { Display } from '../display/display.js';

/** Why the machine halted. `halt` is an HTR or HPR in what was booted. After any but `end`, `%continue` presses Start. */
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

const MIDWAY: readonly HaltReason[] = ['pause', 'halt', 'breakpoint', 'step', 'trace', 'interrupt', 'paper'];

/** @internal Whether a program that halted for this reason is in the middle of its work, so that Start alone goes on. */
export const isMidway = (reason: unknown): boolean => MIDWAY.includes(reason as HaltReason);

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

/** A stretch of a cell or file. Lines and columns count from 1, and the end is just past its last character. */
export interface Extent {
  /** `cell 3`, or a file's name. */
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
  /** Texts to put in place of others, all together. */
  readonly fix?: readonly { readonly place: Extent; readonly text: string }[];
}

export interface MessageEvent extends Remark {
  readonly kind: 'warning' | 'note';
  /** The message with its place and its help. */
  readonly text: string;
}

/** The cell failed, and this is its last event. */
export interface ErrorEvent {
  readonly kind: 'error';
  readonly name: 'CompileError' | 'CommandError' | 'RunError' | 'AssertionError' | 'Interrupted' | 'InternalError';
  /** The first error in a line. */
  readonly message: string;
  /** Every error, with its place and its help. */
  readonly text: string;
  /** The same errors as data. */
  readonly errors: readonly Remark[];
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
  readonly headline: string;
  /** How to go on. */
  readonly advice?: string;
  /** The headline and the advice together. */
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

/** How commands reach files. */
export interface Files {
  read(path: string): Promise<Uint8Array>;
  /** Must write all of the text or none. */
  write(path: string, text: string): Promise<void>;
  /** The same for a file that is not text. Without it, no PNG, binary deck or tape image can be saved. */
  writeBytes?(path: string, bytes: Uint8Array): Promise<void>;
}
