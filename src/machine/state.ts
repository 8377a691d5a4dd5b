/** The registers and indicators of a 704, between runs. While it runs they are in memory.ts's cells. */
import type { Word } from './word.js';

/** What can go wrong in an arithmetic instruction. The 704 itself only lights an indicator. */
export const FAULTS = ['overflow', 'underflow', 'divide check'] as const;
export type Fault = (typeof FAULTS)[number];

/** What the equipment says to an input or output instruction. If it `gives`, it has put a word in the MQ. */
export const REPLIES = ['none yet', 'done', 'gives', 'skip one', 'skip two'] as const;
export type Reply = Exclude<(typeof REPLIES)[number], 'none yet'>;

export class State {
  acSign = 0;
  /** The magnitude: bits Q, P and 1-35. */
  ac = 0;
  mq: Word = 0;
  xr1 = 0;
  xr2 = 0;
  xr4 = 0;
  ic = 0;
  acOverflow = false;
  mqOverflow = false;
  divideCheck = false;
  trapMode = false;
  halted = false;
  lights = 0;
  switches = 0;
  /** A floating trap is fitted, whose routine clears a register that has underflowed, but for its sign. */
  underflowsToZero = false;
  /** A floating sum of unlike signs is cut away from zero, as the 704's Manual of Operation has it. */
  addsAway = false;
}

/** The OR of the index registers that a tag names. */
export function index(s: State, tag: number): number {
  return (tag & 1 ? s.xr1 : 0) | (tag & 2 ? s.xr2 : 0) | (tag & 4 ? s.xr4 : 0);
}
