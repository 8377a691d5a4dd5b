/**
 * The JSON that the kernel and its JupyterLab extension send to each other. An installed extension may be older than
 * the kernel, so fields may be added here, but existing ones must not change.
 *
 * A control is an interactive part of a cell's output: a slider, or the keys under a picture of the 704's console.
 * Those keys are Start and six sense switches, which a running program can test.
 */
import type { Finding } from '../../src/session/editor/lint.js';

/** The kernel's name. It is also the target name of the comm, and the key of this project's entry in any metadata. */
export const KERNEL_NAME = 'fortran704';

/**
 * A question that the extension sends on the comm. The kernel answers on the same comm at once, even while a cell runs.
 * `check` lints some code, `controls` asks which controls work, and `switch` sets a sense switch (1 to 6).
 */
export type CommQuestion =
  | { readonly ask: 'check'; readonly code: string }
  | { readonly ask: 'controls' }
  | { readonly ask: 'switch'; readonly number: number; readonly down: boolean };

export interface ControlsState {
  /** The ids of the controls that still work. */
  readonly live: readonly string[];
  /** One bit for each sense switch, set if the switch is down. Bit 0 is switch 1. */
  readonly switches: number;
}

/** The answer to each kind of question. */
export interface CommAnswers {
  readonly check: { readonly findings: readonly Finding[] };
  readonly controls: ControlsState;
  readonly switch: ControlsState;
}

/** An empty display. It replaces an output that is no longer wanted, where that output cannot be removed. */
export const BLANK_DISPLAY = {
  data: { 'text/plain': '', 'text/html': '', 'text/latex': '' },
  metadata: { [KERNEL_NAME]: { kind: 'blank' } },
};

/**
 * The MIME type under which a display carries its `Control`. The control's id goes in the display's metadata instead,
 * so that the data is the same in every run.
 */
export const CONTROL_MIME_TYPE = 'application/vnd.fortran704.control+json';

/** A slider that sets the variable `name`. */
export interface SliderControl {
  readonly kind: 'slider';
  readonly name: string;
  readonly low: number;
  readonly high: number;
  readonly step: number;
  readonly value: number;
}

/** The keys under a console. Start is shown only if the program `isHalted`. */
export interface ConsoleControl {
  readonly kind: 'console';
  readonly switches: number;
  readonly isHalted: boolean;
}

export type Control = SliderControl | ConsoleControl;

/**
 * A use of a control, sent in the metadata of an execute_request that has no code. If `slider` is present, that slider
 * was moved. Otherwise Start was pressed.
 */
export interface ControlAction {
  /** The control's id. */
  readonly control: string;
  readonly slider?: { readonly name: string; readonly value: number };
}
