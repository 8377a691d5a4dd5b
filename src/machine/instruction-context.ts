/**
 * The building blocks for describing what a 704 instruction does. They build code in the intermediate language of
 * code/builder.ts, and do not run anything themselves.
 *
 * Two engines use the same descriptions: the interpreter, and the translator that compiles hot code. Each supplies its
 * own `InstructionContext`.
 */
import { locals, when, type AssignableExpr, type Code, type Expr, type ExprLike } from './code/builder.js';
import { AC, AC_OVERFLOW, AC_SIGN, XR1, XR2, XR4 } from './memory.js';
import type { Fault } from './state.js';

/**
 * An engine's view of the instruction that is being executed. The interpreter decodes the fields at run time, whereas
 * for the translator most of them are constants.
 *
 * At `ifRare`, `halt` and a watched `fault`, translated code exits and the interpreter runs the instruction from its
 * start. So an instruction must not change any state before it uses one of those three.
 */
export interface InstructionContext {
  /** The instruction's own address. */
  readonly here: Expr;
  /** The field that selects index registers. */
  readonly tag: Expr;
  /** The second operand of the instructions that test or step an index register. */
  readonly decrement: Expr;
  /** The effective address, which IBM's manual calls Y: the address field minus the selected index register. */
  readonly y: Expr;
  /** The word at Y. */
  readonly word: Expr;
  /** Non-zero if floating point sums of unlike signs are truncated away from zero, and not toward it. */
  readonly addsAwayFromZero: Expr;
  /** Replaces the word at Y. */
  readonly store: (word: ExprLike) => Code;
  /** Jumps to Y. This must be the last thing that the instruction does. */
  readonly transfer: Code;
  /** Skips the next instructions. This too must be the last thing that the instruction does. */
  readonly skip: (instructions: number) => Code;
  /** Halts the machine. It will resume at `next`. */
  readonly halt: (next: Expr) => Code;
  /** Reports an arithmetic fault, which stops the machine if the instruction is watched for faults (see watch.ts). */
  readonly fault: (fault: Fault) => Code;
  /** An `if` statement whose test is seldom true. Only the interpreter has code for the `unusual` branch. */
  readonly ifRare: (test: Expr, unusual: () => Code, usual?: Code) => Code;
}

/** A mask of the lowest `width` bits. */
export const ones = (width: number): number => 2 ** width - 1;

export const WORD_MASK = ones(36);
export const MAGNITUDE_MASK = ones(35);
export const FRACTION_MASK = ones(27);
/** The accumulator's magnitude: bits 1-35, and above them the two overflow bits Q and P. */
export const AC_MASK = ones(37);

/** Extracts some bits, numbered from the left as in the manual. Bit 0 is a word's sign, or the accumulator's P bit. */
export const bits = (word: Expr, first: number, last = first): Expr =>
  word.shiftRight(35 - last).and(ones(last - first + 1));
export const signOf = (word: Expr): Expr => bits(word, 0);
export const magnitudeOf = (word: Expr): Expr => bits(word, 1, 35);
/** The exponent of a floating point word, plus 128. */
export const characteristicField = (word: Expr): Expr => bits(word, 1, 8);
export const fractionField = (word: Expr): Expr => bits(word, 9, 35);
export const decrementField = (word: Expr): Expr => bits(word, 3, 17);
export const addressField = (word: Expr): Expr => bits(word, 21, 35);
export const withSign = (sign: Expr, magnitude: ExprLike): Expr => sign.shiftLeft(35).or(magnitude);

export const setAc = (sign: ExprLike, magnitude: ExprLike): Code => [AC_SIGN.set(sign), AC.set(magnitude)];

/** Reports an overflow, and turns on the accumulator's overflow indicator. */
export const signalOverflow = ({ fault }: InstructionContext): Code => [fault('overflow'), AC_OVERFLOW.set(1)];

/** Stores bits `first` to `last` of `source` into the word at Y, and leaves that word's other bits unchanged. */
export function storeBits(
  { store, word }: Pick<InstructionContext, 'store' | 'word'>,
  source: Expr,
  first: number,
  last: number,
): Code {
  const mask = ones(last - first + 1) * 2 ** (35 - last);
  return store(word.and(WORD_MASK - mask).or(source.and(mask)));
}

/** The value of the index register that a tag selects. If the tag selects several, their values are ORed. */
export const readIndex = (tag: Expr): Expr =>
  tag.and(1).select(XR1, 0).or(tag.and(2).select(XR2, 0)).or(tag.and(4).select(XR4, 0));

const [newIndex] = locals('newIndex');

/** Sets every index register that a tag selects. `value` may read those registers, so it goes into a local first. */
export function writeIndex(tag: Expr, value: Expr): Code {
  return [newIndex.set(value), [XR1, XR2, XR4].map((each, at) => each.set(tag.and(1 << at).select(newIndex, each)))];
}

/** Branches on an indicator and turns it off, as the 704's test instructions do. */
export const testAndClear = (indicator: AssignableExpr, ifOn: Code, ifOff?: Code): Code =>
  when(indicator, [indicator.set(0), ifOn], ifOff);
