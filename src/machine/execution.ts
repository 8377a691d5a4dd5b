/** The terms in which an instruction is described: the parts of a word, and what its engine does for it. */
import { locals, when, type Code, type Operand, type Place, type Value } from './code/builder.js';
import { AC, AC_OVERFLOW, SIGN, XR1, XR2, XR4 } from './memory.js';
import type { Fault } from './state.js';

/**
 * One instruction at work. The interpreter decodes these fields as it runs, and to the translator most are constants.
 * Translated code leaves to the interpreter at `rare`, `halt` and a watched `fault`, so nothing may change before those.
 */
export interface Execution {
  /** The instruction's own address. */
  readonly here: Value;
  readonly tag: Value;
  readonly decrement: Value;
  /** The effective address, and the word there. */
  readonly y: Value;
  readonly word: Value;
  /** Which rule of floating addition is in force. */
  readonly addsAway: Value;
  /** Replaces the word at Y. */
  readonly store: (word: Operand) => Code;
  /** Goes to Y. Like `skip`, it is the last thing that an instruction does. */
  readonly transfer: Code;
  readonly skip: (instructions: number) => Code;
  readonly halt: (next: Value) => Code;
  readonly fault: (fault: Fault) => Code;
  readonly rare: (test: Value, unusual: () => Code, usual?: Code) => Code;
}

export const ones = (bits: number): number => 2 ** bits - 1;

export const WORD = ones(36);
export const MAGNITUDE = ones(35);
export const FRACTION = ones(27);
export const ADDRESS = ones(15);
/** Bits Q, P and 1-35. */
export const WHOLE_AC = ones(37);

/** Bits by the manual's numbers, where S (or P) is 0. */
export const bits = (word: Value, first: number, last = first): Value =>
  word.right(35 - last).and(ones(last - first + 1));
export const signOf = (word: Value): Value => bits(word, 0);
export const magnitudeOf = (word: Value): Value => bits(word, 1, 35);
export const characteristicOf = (word: Value): Value => bits(word, 1, 8);
export const fractionOf = (word: Value): Value => bits(word, 9, 35);
export const decrementOf = (word: Value): Value => bits(word, 3, 17);
export const addressOf = (word: Value): Value => bits(word, 21, 35);
export const signed = (sign: Value, magnitude: Operand): Value => sign.left(35).or(magnitude);

export const setAc = (sign: Operand, magnitude: Operand): Code => [SIGN.set(sign), AC.set(magnitude)];

export const overflow = ({ fault }: Execution): Code => [fault('overflow'), AC_OVERFLOW.set(1)];

/** Stores only some bits. */
export function storeBits(
  { store, word }: Pick<Execution, 'store' | 'word'>,
  source: Value,
  first: number,
  last: number,
): Code {
  const mask = ones(last - first + 1) * 2 ** (35 - last);
  return store(word.and(WORD - mask).or(source.and(mask)));
}

/** The OR of the index registers that a tag names. */
export const index = (tag: Value): Value =>
  tag.and(1).pick(XR1, 0).or(tag.and(2).pick(XR2, 0)).or(tag.and(4).pick(XR4, 0));

const [loaded] = locals('loaded');

export function setIndex(tag: Value, value: Value): Code {
  return [loaded.set(value), [XR1, XR2, XR4].map((each, at) => each.set(tag.and(1 << at).pick(loaded, each)))];
}

/** Testing an indicator turns it off. */
export const tested = (indicator: Place, on: Code, off?: Code): Code => when(indicator, [indicator.set(0), on], off);
