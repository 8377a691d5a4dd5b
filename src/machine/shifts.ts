/**
 * Builds the code for the 704's shift instructions. They work on the accumulator (AC) and on the multiplier-quotient
 * register (MQ), which extends the AC on the right. The shift count is the effective address modulo 256.
 * WebAssembly takes a count modulo 64, so counts are capped at 63, which still shifts every bit out.
 */
import { toExpr, when, type Code, type Expr } from './code/builder.js';
import {
  AC_MASK,
  MAGNITUDE_MASK,
  magnitudeOf,
  ones,
  signalOverflow,
  signOf,
  withSign,
  WORD_MASK,
  type InstructionContext,
} from './instruction-context.js';
import { AC, AC_SIGN, MQ } from './memory.js';

const countOf = ({ y }: InstructionContext): Expr => y.and(0o377);
const subtract = (from: number, amount: Expr): Expr => toExpr(from).minus(amount);

/** Shifts left if `places` is positive, and otherwise right. The caller must mask off bits that went too far left. */
const shiftBy = (value: Expr, places: Expr): Expr =>
  places.below(0).select(value.shiftRight(subtract(0, places).atMost(63)), value.shiftLeft(places.atMost(63)));

/**
 * Shifts the AC left, and the low `mqWidth` bits of the MQ along with it, so that they move into the AC. It is an
 * overflow if a one reaches bit P, the bit just above the AC's 35 bits of magnitude.
 */
function shiftAcLeft(ctx: InstructionContext, mqWidth: number): Code {
  const count = countOf(ctx);
  const mqBits = mqWidth === 0 ? toExpr(0) : MQ.and(ones(mqWidth));
  // The bits of `value` that are shifted as far as P. Its lowest bit is `distance` places below P.
  const bitsReachingP = (value: Expr, distance: number): Expr =>
    value.shiftRight(subtract(distance, count).atLeast(0).atMost(63));
  return [
    when(bitsReachingP(magnitudeOf(AC), 35).or(bitsReachingP(mqBits, 35 + mqWidth)), signalOverflow(ctx)),
    AC.set(
      shiftBy(AC, count)
        .or(shiftBy(mqBits, count.minus(mqWidth)))
        .and(AC_MASK),
    ),
    mqWidth === 0 ? [] : MQ.set(MQ.and(WORD_MASK - ones(mqWidth)).or(shiftBy(mqBits, count).and(ones(mqWidth)))),
  ];
}

export const accumulatorLeft = (ctx: InstructionContext): Code => shiftAcLeft(ctx, 0);
/** Shifts the magnitudes of the AC and MQ left as one register. The AC takes the MQ's sign. */
export const longLeft = (ctx: InstructionContext): Code => [shiftAcLeft(ctx, 35), AC_SIGN.set(signOf(MQ))];
/** Shifts the AC's magnitude and all 36 bits of the MQ left as one register. */
export const logicalLeft = (ctx: InstructionContext): Code => shiftAcLeft(ctx, 36);
export const accumulatorRight = (ctx: InstructionContext): Code => AC.set(AC.shiftRight(countOf(ctx).atMost(63)));

/** Shifts the magnitudes of the AC and MQ right as one register. The MQ takes the AC's sign. */
export function longRight(ctx: InstructionContext): Code {
  const count = countOf(ctx);
  const magnitude = magnitudeOf(MQ)
    .shiftRight(count.atMost(63))
    .or(shiftBy(AC, subtract(35, count)).and(MAGNITUDE_MASK));
  return [MQ.set(withSign(AC_SIGN, magnitude)), accumulatorRight(ctx)];
}

export function rotateMq(ctx: InstructionContext): Code {
  const places = countOf(ctx).minus(countOf(ctx).dividedBy(36).times(36)); // the count modulo 36
  return MQ.set(
    MQ.shiftLeft(places)
      .or(MQ.shiftRight(subtract(36, places)))
      .and(WORD_MASK),
  );
}
