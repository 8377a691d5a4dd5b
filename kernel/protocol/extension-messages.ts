/**
 * What the kernel and its JupyterLab extension say to each other. An installed extension may be older than its kernel,
 * so this can grow but not change.
 */
import type { Finding } from '../../src/session/editor/lint.js';

/** The name of the comm, and of our key in any metadata. */
export const OURS = 'fortran704';

/** Asked on the comm, and answered there at once, even while a cell runs. */
export type Question =
  | { readonly ask: 'check'; readonly code: string }
  | { readonly ask: 'controls' }
  | { readonly ask: 'switch'; readonly number: number; readonly down: boolean };

export interface ControlsNow {
  /** The ids of the controls that still work. */
  readonly live: readonly string[];
  /** Bit 0 is switch 1. */
  readonly switches: number;
}

export interface Answers {
  readonly check: { readonly findings: readonly Finding[] };
  readonly controls: ControlsNow;
  readonly switch: ControlsNow;
}

/** Stands in for an output that can be emptied but not taken away. */
export const BLANK = {
  data: { 'text/plain': '', 'text/html': '', 'text/latex': '' },
  metadata: { [OURS]: { kind: 'blank' } },
};

/** One more form of a display. The control's id is in the metadata, so that the data is the same in every run. */
export const CONTROL_TYPE = 'application/vnd.fortran704.control+json';

export interface SliderControl {
  readonly kind: 'slider';
  readonly name: string;
  readonly low: number;
  readonly high: number;
  readonly step: number;
  readonly value: number;
}

export interface ConsoleControl {
  readonly kind: 'console';
  readonly switches: number;
  readonly isHalted: boolean;
}

export type Control = SliderControl | ConsoleControl;

/** In the metadata of an execute_request with no code: a slider was moved, or else Start was pressed. */
export interface Gesture {
  readonly control: string;
  readonly slider?: { readonly name: string; readonly value: number };
}
