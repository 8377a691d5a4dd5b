/**
 * The 704's registers and indicators, as plain fields. They are valid between runs. During a run, the live values are
 * in the memory that the generated code works on (see memory.ts).
 */
import type { Word } from './word.js';

/** What can go wrong in an arithmetic instruction. The 704 itself only lights an indicator. */
export const FAULTS = ['overflow', 'underflow', 'divide check'] as const;
export type Fault = (typeof FAULTS)[number];

/**
 * A device's answer to an input or output instruction. `word in MQ` means that the device has put a word in the MQ. A
 * skip makes the machine pass over the next one or two instructions, for example at the end of a file or a record.
 */
export const REPLIES = ['none yet', 'done', 'word in MQ', 'skip one', 'skip two'] as const;
export type Reply = Exclude<(typeof REPLIES)[number], 'none yet'>;

/** The registers, indicators, console switches and arithmetic options of one machine. */
export class CpuState {
  /** The sign of the accumulator (AC): 0 for plus, 1 for minus. */
  acSign = 0;
  /** The AC's magnitude: bits 1-35, and above them the two overflow bits Q and P. */
  ac = 0;
  /** The multiplier-quotient register. */
  mq: Word = 0;
  /** The three index registers, each named after the tag that selects it. */
  xr1 = 0;
  xr2 = 0;
  xr4 = 0;
  /** The instruction counter: the address of the next instruction. */
  ic = 0;
  /** The three indicators, which stay on after a fault until an instruction tests them. */
  acOverflow = false;
  mqOverflow = false;
  divideCheck = false;
  /**
   * In trapping mode, a transfer (a jump) records its own address in word 0, and goes to word 1 instead of its target.
   */
  trapMode = false;
  halted = false;
  /** The sense lights that are on. Bit 0 is light 1. */
  lights = 0;
  /** The sense switches that are down. Bit 0 is switch 1. */
  switches = 0;
  /** An option: a register that underflows is cleared except for its sign, as a floating point trap routine would do. */
  underflowsToZero = false;
  /**
   * An option: the sum of floating point numbers with unlike signs is truncated away from zero, as the 704's Manual of
   * Operation says. Otherwise it is truncated toward zero.
   */
  addsAwayFromZero = false;
}

/** The value of the index register that a tag selects. If the tag selects several, their values are ORed. */
export function indexValue(state: CpuState, tag: number): number {
  return (tag & 1 ? state.xr1 : 0) | (tag & 2 ? state.xr2 : 0) | (tag & 4 ? state.xr4 : 0);
}
