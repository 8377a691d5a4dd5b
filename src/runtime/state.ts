/**
 * The state of a session, as one record of plain data. `Computer.snapshot` makes one and `Computer.restore` goes back,
 * or forward, to one. `%undo`, a command's expressions, sliders, replays and saved sessions all stand on that pair.
 *
 * A snapshot is never changed, and shares with other snapshots all that is large and the same.
 */
import type { AllocatedVariable } from '../compiler/allocation.js';
import { WHOLE_LANGUAGE, type System } from '../compiler/environment.js';
import type { CompiledCell } from '../compiler/module.js';
import type { DeviceState } from '../io/devices/devices.js';
import { isVariableSet } from '../loader/layout.js';
import type { LoadedState } from '../loader/loader.js';
import type { ResidentValues } from '../loader/values.js';
import type { CpuSnapshot } from '../machine/cpu.js';
import { wordIn } from '../machine/pages.js';
import type { PrintoutState } from '../results/printouts.js';
import type { Job } from './job.js';
import type { HaltState } from './resume/halted-program.js';

export type StepGranularity = 'statement' | 'instruction';

/** What `%system`, `%printer`, `%console`, `%reader`, `%trace` and `%break` have set. */
export interface Settings {
  /** The manual teaches FORTRAN in three growing subsets, Systems 1 to 3. System 4 is the whole language. */
  system: System;
  printer: 'sheet' | 'plain';
  console: boolean;
  /** Whether an empty hopper prompts the user for a card. */
  promptsForCards: boolean;
  trace?: { readonly granularity: StepGranularity; readonly once: boolean };
  /** The statement numbers that `%break` halts before, in rising order. */
  breakStatements: readonly number[];
}

export const defaultSettings = (): Settings => ({
  system: WHOLE_LANGUAGE,
  printer: 'sheet',
  console: true,
  promptsForCards: false,
  breakStatements: [],
});

/** The values that the main program of a cell started from. `%deck` punches them. */
export interface ProgramStart {
  readonly cell: CompiledCell;
  readonly values: ResidentValues;
}

export interface SessionState {
  readonly cpu: CpuSnapshot;
  readonly loaded: LoadedState;
  readonly devices: DeviceState;
  readonly settings: Settings;
  /** The values that recent runs printed, oldest first. */
  readonly printouts: readonly PrintoutState[];
  /** The starts of the latest main programs that are still resident, oldest first. */
  readonly starts: readonly ProgramStart[];
  /** The job that is running. Between cells there is none. */
  readonly job?: Job;
  /** The program that `%continue` goes on with. It is `lost` if its code or its data has since moved or gone. */
  readonly halt?: HaltState | 'lost';
}

/** Whether a variable outside COMMON has a value in this state. */
export const isSetIn = ({ loaded, cpu }: SessionState, variable: AllocatedVariable): boolean =>
  isVariableSet(loaded.layout, variable, (address) => wordIn(cpu.core, address) !== undefined);
