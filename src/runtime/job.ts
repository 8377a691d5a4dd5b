/**
 * A job is one execution of a main program, from its start through any number of halts. It is plain data, and holds all
 * that the run needs apart from the CPU and the devices: the input or output in progress, and output not yet shown.
 */
import type { PrintedLine } from '../io/devices/carriage.js';
import { newChannelState, type ChannelState } from '../io/devices/channel.js';
import type { Card } from '../io/media/card.js';
import type { PrintoutState } from '../results/printouts.js';
import { pagedList, type PagedList } from '../util/paged-list.js';
import type { HostCall, Transfer } from './host/transfer.js';

/** A program that uses no device for this many instructions is taken to have finished its output for now. */
export const IDLE_INSTRUCTIONS = 100_000;

/**
 * What a job runs: a program that we compiled, whose first word is at `address`, or one that a load button read in, of
 * which only the words are known.
 */
export type JobProgram = { readonly kind: 'compiled'; readonly address: number } | BootedProgram;

export interface BootedProgram {
  readonly kind: 'booted';
  /** The card that it was booted from, unless it came from a tape or a drum. */
  readonly firstCard?: Card;
}

/** A point in a run. Input and output go on between two instructions, so it takes two counts to name one. */
export interface Position {
  /** How many instructions the job has run. */
  readonly instructions: number;
  /** How many pieces of input or output have been attempted for it, such as moving one word. */
  readonly ioSteps: number;
}

export interface Job extends Position {
  readonly program: JobProgram;
  instructions: number;
  ioSteps: number;
  /** The count of `instructions` at which the program counts as idle, unless it uses a device before then. */
  idleAt: number;
  /** The call to the host that is being served, if any. */
  hostCall?: HostCall;
  transfer?: Transfer;
  /** The state of the 704's own input and output instructions. */
  readonly channel: ChannelState;
  readonly punched: PagedList<Card>;
  /** The numbers of the tapes on which the job may have written decimal records. */
  readonly tapes: Set<number>;
  /** Printed lines and punched cards that have not been shown yet. They stay here if the cell reaches its line limit. */
  readonly backlog: (PrintedLine | Card)[];
  /** The record of the values that the job prints, for plots and tables. Without it, none are kept. */
  readonly printout?: PrintoutState;
}

export const newJob = (program: JobProgram, printout?: PrintoutState): Job => ({
  program,
  instructions: 0,
  ioSteps: 0,
  idleAt: IDLE_INSTRUCTIONS,
  channel: newChannelState(),
  punched: pagedList(),
  tapes: new Set(),
  backlog: [],
  printout,
});
