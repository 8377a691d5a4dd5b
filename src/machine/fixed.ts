/**
 * Builds the code for the 704's fixed point (integer) arithmetic instructions. Numbers are held as sign and magnitude.
 * AC is the accumulator, and MQ is the multiplier-quotient register, which extends the AC on the right. Y is the
 * instruction's effective address.
 */
import { locals, when, type Code, type Expr } from './code/builder.js';
import {
  AC_MASK,
  MAGNITUDE_MASK,
  WORD_MASK,
  bits,
  magnitudeOf,
  setAc,
  signOf,
  signalOverflow,
  withSign,
  type InstructionContext,
} from './instruction-context.js';
import { AC, AC_SIGN, DIVIDE_CHECK, MQ } from './memory.js';

const [sum, operand, partial, quotient] = locals('sum', 'operand', 'partial', 'quotient');

/** Adds a signed magnitude to the AC. A zero result keeps the sign that the AC had. */
export function add(ctx: InstructionContext, sign: Expr, magnitude = magnitudeOf(ctx.word)): Code {
  return when(
    sign.is(AC_SIGN),
    [
      when(magnitudeOf(AC).plus(magnitude).above(MAGNITUDE_MASK), signalOverflow(ctx)),
      AC.set(AC.plus(magnitude).and(AC_MASK)),
    ],
    // The signs differ, so subtract. If the difference is negative, flip the sign and subtract the other way round.
    [sum.set(AC.minus(magnitude)), setAc(AC_SIGN.xor(sum.below(0)), sum.below(0).select(magnitude.minus(AC), sum))],
  );
}

/** Rounds the AC: its magnitude grows by one if the top bit of the MQ's magnitude is set. */
export const round = (ctx: InstructionContext): Code => add(ctx, AC_SIGN, bits(MQ, 1));

/** Adds an unsigned word to the low 36 bits of the AC. A carry out of the top is added back in at the bottom. */
export function addAndCarry(word: Expr): Code {
  return [
    sum.set(AC.and(WORD_MASK).plus(word)),
    AC.set(AC.and(2 ** 36).or(sum.plus(sum.shiftRight(36)).and(WORD_MASK))), // 2 ** 36 is bit Q, which is kept
  ];
}

/**
 * Multiplies the MQ by the word at Y, and leaves the 70-bit product in the AC and MQ. That is too wide for one 64-bit
 * multiplication, so the AC's part is computed from the two halves of the word.
 */
export function multiply({ word }: InstructionContext): Code {
  return [
    operand.set(magnitudeOf(MQ)),
    partial.set(operand.times(bits(word, 18, 35)).shiftRight(18)),
    setAc(
      signOf(MQ.xor(word)),
      operand
        .times(bits(word, 1, 17))
        .plus(partial)
        .shiftRight(17),
    ),
    MQ.set(withSign(AC_SIGN, operand.times(magnitudeOf(word)).and(MAGNITUDE_MASK))),
  ];
}

/** Reports a division whose quotient would not fit, turns on the divide check indicator, and halts if asked to. */
export function signalDivideCheck({ fault, halt, here }: InstructionContext, halts: boolean): Code {
  return [fault('divide check'), DIVIDE_CHECK.set(1), halts ? halt(here.plus(1)) : []];
}

/**
 * Divides the 70 bits of the AC and MQ by the word at Y. The quotient goes to the MQ and the remainder to the AC. To
 * stay within 64 bits, this is a long division in two steps, which bring down 17 and 18 bits of the MQ.
 */
export function divide(ctx: InstructionContext, halts: boolean): Code {
  const divideStep = (first: number, last: number): Code => {
    const width = last - first + 1;
    return [
      sum.set(AC.shiftLeft(width).or(bits(MQ, first, last))),
      partial.set(sum.dividedBy(operand)),
      AC.set(sum.minus(partial.times(operand))),
      quotient.set(quotient.shiftLeft(width).or(partial)),
    ];
  };
  return [
    operand.set(magnitudeOf(ctx.word)),
    ctx.ifRare(AC.notBelow(operand), () => signalDivideCheck(ctx, halts), [
      [quotient.set(0), divideStep(1, 17), divideStep(18, 35)],
      MQ.set(withSign(AC_SIGN.xor(signOf(ctx.word)), quotient)),
    ]),
  ];
}

/**
 * Maps a sign and magnitude to an integer that compares as the 704 does, with plus zero above minus zero. A negative
 * number has its bits inverted, so -0 becomes -1, and -5 becomes -6.
 */
const sortKey = (sign: Expr, magnitude: Expr): Expr => magnitude.xor(sign.times(-1));
export const AC_SORT_KEY = sortKey(AC_SIGN, AC);
export const sortKeyOf = (word: Expr): Expr => sortKey(signOf(word), magnitudeOf(word));
