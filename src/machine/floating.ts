/**
 * Builds the code for the 704's floating point instructions. They match the real machine bit for bit, so results are
 * truncated and never rounded.
 *
 * A floating point word has a sign, an 8-bit characteristic (the binary exponent plus 128) and a 27-bit fraction. A sum
 * or product has a 54-bit fraction. Its upper half goes to the accumulator (AC). Its lower half goes to the
 * multiplier-quotient register (MQ), with a characteristic that is 27 less.
 */
import { locals, toExpr, when, type Code, type Expr } from './code/builder.js';
import { signalDivideCheck } from './fixed.js';
import {
  FRACTION_MASK,
  characteristicField,
  fractionField,
  setAc,
  signOf,
  withSign,
  type InstructionContext,
} from './instruction-context.js';
import { AC, AC_OVERFLOW, AC_SIGN, MQ, MQ_OVERFLOW, UNDERFLOWS_TO_ZERO } from './memory.js';

// Scratch variables. `sum` is the fraction that is being worked on, even in a product or quotient. `gap` is a
// difference of characteristics, and `places` is the length of a shift.
const [sign, characteristic, sum, gap, places] = locals('resultSign', 'characteristic', 'sum', 'gap', 'places');
const [operand, operandSign, quotient, greaterSign] = locals('operand', 'operandSign', 'quotient', 'greaterSign');

const packFloat = (exponent: Expr, fraction: Expr): Expr => exponent.shiftLeft(27).or(fraction);

/** The magnitude that one register is to receive. The characteristic may be out of range. */
type FloatParts = readonly [characteristic: Expr, fraction: Expr];

/**
 * Writes an operation's results to the AC and MQ. A characteristic outside 0-255 wraps, and turns on that register's
 * overflow indicator. `result` is whichever of `ac` and `mq` holds the answer, and only that one can raise a fault. The
 * other holds just a remainder or the low-order part. The MQ's sign comes from the local `sign`.
 */
function writeResult(
  ctx: InstructionContext,
  isOutOfRange: Expr,
  acSign: Expr,
  ac: FloatParts,
  mq: FloatParts,
  result: FloatParts,
): Code {
  const underflowsToZero = ([exponent]: FloatParts): Expr => exponent.below(0).and(UNDERFLOWS_TO_ZERO);
  const packWrapped = (parts: FloatParts, mask: number): Expr =>
    underflowsToZero(parts).select(0, packFloat(parts[0].and(mask), parts[1]));
  const outOfRange = (): Code => [
    when(result[0].above(255), ctx.fault('overflow')),
    when(result[0].below(0), when(UNDERFLOWS_TO_ZERO.is(0), ctx.fault('underflow'))),
    // A register that underflows to zero is out of range, but the `xor` keeps its indicator off.
    when(ac[0].outside(0, 255).xor(underflowsToZero(ac)), AC_OVERFLOW.set(1)),
    when(mq[0].outside(0, 255).xor(underflowsToZero(mq)), MQ_OVERFLOW.set(1)),
    // The characteristic wraps at 8 bits in the MQ, and at 10 in the AC, which has two overflow bits.
    [setAc(acSign, packWrapped(ac, 0o1777)), MQ.set(withSign(sign, packWrapped(mq, 0o377)))],
  ];
  return ctx.ifRare(isOutOfRange, outOfRange, [
    setAc(acSign, packFloat(...ac)),
    MQ.set(withSign(sign, packFloat(...mq))),
  ]);
}

/** Writes the 54-bit fraction in `sum`, half to the AC and half to the MQ. */
function writeSum(ctx: InstructionContext): Code {
  const upper: FloatParts = [characteristic, sum.shiftRight(27)];
  const lower: FloatParts = [characteristic.minus(27), fractionField(sum)];
  // Below 27, it is the MQ's characteristic that is out of range.
  return writeResult(ctx, characteristic.outside(27, 255), sign, upper, lower, upper);
}

/** Writes a zero result, which has a sign but no characteristic. The MQ gets whatever low bits are left in `sum`. */
const writeZero = (): Code => [setAc(sign, 0), MQ.set(withSign(sign, sum))];

/**
 * Adds two aligned numbers of unlike sign by the rule in IBM's Manual of Operation. The MQ does not borrow from the AC,
 * and keeps the sign of the smaller number. So the AC is truncated away from zero, and the MQ holds the amount by which
 * the AC is too large. Here `operand` ends as the MQ's fraction, and `gap` as its characteristic.
 */
function subtractAwayFromZero(ctx: InstructionContext, normalised: boolean): Code {
  const upper: FloatParts = [characteristic, sum];
  const lower: FloatParts = [gap, operand];
  const subtractHalves = [
    sum.set(sum.shiftRight(27).minus(operand.shiftRight(27))),
    operand.set(fractionField(operand)),
  ];
  // Shift the difference up to 54 bits (10 leading zeros). Then round its upper half up, and keep the excess.
  // An exact power of two goes one place further, because of the `minus(1)`, and `takeCarry` brings it back.
  const normalise = [
    sum.set(sum.minus(operand)),
    places.set(sum.minus(1).leadingZeros().minus(10)),
    [sum.set(sum.shiftLeft(places)), characteristic.set(characteristic.minus(places))],
    [operand.set(fractionField(toExpr(0).minus(sum))), sum.set(sum.plus(operand).shiftRight(27))],
  ];
  const takeCarry = [places.set(sum.shiftRight(27)), sum.set(sum.shiftRight(places)), characteristic.add(places)];
  return [
    [greaterSign.set(sign), sign.set(operandSign)],
    [normalised ? normalise : subtractHalves, gap.set(characteristic.minus(27)), normalised ? takeCarry : []],
    // The OR of two characteristics is out of range if either of them is.
    writeResult(ctx, characteristic.or(gap).outside(0, 255), greaterSign, upper, lower, upper),
  ];
}

/** Adds the word at the effective address to the AC, taking `wordSign` as that word's sign. */
export function floatingAdd(ctx: InstructionContext, wordSign: Expr, normalised: boolean): Code {
  const { word } = ctx;
  // The number with the greater characteristic goes in `sum`. The other goes in `operand`, to be shifted right.
  const chooseOperands = (unshifted: Expr, unshiftedSign: Expr, shifted: Expr, shiftedSign: Expr): Code => [
    [
      sign.set(unshiftedSign),
      characteristic.set(characteristicField(unshifted)),
      sum.set(fractionField(unshifted).shiftLeft(27)),
    ],
    [operandSign.set(shiftedSign), operand.set(fractionField(shifted).shiftLeft(27))],
  ];
  const align = [
    gap.set(characteristicField(word).minus(AC.shiftRight(27))),
    when(
      gap.below(0),
      // If the AC has overflowed, its bit P (`signOf(AC)`) acts as a minus sign, and the gap wraps at nine bits.
      [
        chooseOperands(AC, AC_SIGN.or(signOf(AC)), word, wordSign),
        gap.set(characteristic.minus(characteristicField(word)).and(0o777)),
      ],
      chooseOperands(word, wordSign, AC, AC_SIGN),
    ),
    operand.set(operand.shiftRight(gap.atMost(63))),
  ];
  const addFractions = when(sign.is(operandSign), sum.add(operand), [
    sum.set(sum.minus(operand)),
    // A negative or zero difference takes the sign of `operand`.
    when(sum.below(1), [sign.set(operandSign), sum.set(toExpr(0).minus(sum))]),
  ]);
  const takeCarry = [places.set(sum.shiftRight(54)), sum.set(sum.shiftRight(places)), characteristic.add(places)];
  // Shift up until the sum is 63 bits long, and then down to 54 bits (10 leading zeros). This also deals with a carry.
  const normalise = [
    places.set(sum.leadingZeros()),
    sum.set(sum.shiftLeft(places.minus(1)).shiftRight(9)),
    characteristic.set(characteristic.plus(10).minus(places)),
  ];
  const addTowardZero = [
    addFractions,
    normalised ? when(sum.is(0), writeZero(), [normalise, writeSum(ctx)]) : [takeCarry, writeSum(ctx)],
  ];
  // The Manual's rule applies only if the signs differ, and the upper half of `sum` exceeds that of `operand`.
  const truncatesAway = ctx.addsAwayFromZero.select(
    sign.xor(operandSign).and(sum.shiftRight(27).above(operand.shiftRight(27))),
    0,
  );
  return [align, when(truncatesAway, subtractAwayFromZero(ctx, normalised), addTowardZero)];
}

/** Multiplies the MQ by the word at the effective address. */
export function floatingMultiply(ctx: InstructionContext, normalised: boolean): Code {
  const { word } = ctx;
  const multiplyFractions = [
    sign.set(signOf(MQ.xor(word))),
    characteristic.set(characteristicField(MQ).plus(characteristicField(word)).minus(128)),
    sum.set(fractionField(MQ).times(fractionField(word))),
  ];
  // Shift by one place at most, since the product of normalised fractions needs no more.
  const normalise = [
    places.set(sum.shiftRight(53).xor(1)),
    sum.set(sum.shiftLeft(places)),
    characteristic.set(characteristic.minus(places)),
  ];
  return [
    multiplyFractions,
    // FMP gives zero if the upper half of the product is zero.
    normalised ? when(sum.above(FRACTION_MASK), [normalise, writeSum(ctx)], writeZero()) : writeSum(ctx),
  ];
}

/** Divides the AC by the word at the effective address. The quotient goes to the MQ and the remainder to the AC. */
export function floatingDivide(ctx: InstructionContext, halts: boolean): Code {
  const { word } = ctx;
  const result: FloatParts = [gap.plus(128), quotient];
  const remainder: FloatParts = [characteristic.minus(27), sum.minus(quotient.times(operand))];
  const division = [
    // The dividend is halved if the quotient would reach 1.
    places.set(sum.notBelow(operand)),
    characteristic.set(characteristicField(AC).plus(places)),
    gap.set(characteristic.minus(characteristicField(word))),
    sum.set(sum.shiftLeft(27).shiftRight(places)),
    quotient.set(sum.dividedBy(operand)),
    writeResult(ctx, remainder[0].or(result[0]).outside(0, 255), AC_SIGN, remainder, result, result),
  ];
  const clearMq = MQ.set(withSign(sign, 0));
  return [
    [sign.set(AC_SIGN.xor(signOf(word))), sum.set(fractionField(AC)), operand.set(fractionField(word))],
    // The division fails if the quotient of the fractions would be 2 or more, as it is when the divisor is zero.
    ctx.ifRare(
      sum.notBelow(operand.shiftLeft(1)),
      () => [clearMq, signalDivideCheck(ctx, halts)],
      when(sum.is(0), [clearMq, AC.set(0)], division),
    ),
  ];
}
