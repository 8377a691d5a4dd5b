/**
 * Floating point arithmetic, bit for bit. Nothing rounds.
 *
 * A sum or product is a 54-bit fraction. Its upper half goes to the AC and its lower half to the MQ.
 */
import { locals, valueOf, when, type Code, type Value } from './code/builder.js';
import { FRACTION, characteristicOf, fractionOf, setAc, signOf, signed, type Execution } from './execution.js';
import { divideCheck } from './fixed.js';
import { AC, AC_OVERFLOW, MQ, MQ_OVERFLOW, SIGN, UNDERFLOWS_TO_ZERO } from './memory.js';

const [sign, characteristic, sum, gap, places] = locals('resultSign', 'characteristic', 'sum', 'gap', 'places');
const [operand, operandSign, quotient, greaterSign] = locals('operand', 'operandSign', 'quotient', 'greaterSign');

const floating = (exponent: Value, fraction: Value): Value => exponent.left(27).or(fraction);

/** What one register is to hold. */
type Half = readonly [characteristic: Value, fraction: Value];

/**
 * Ends an operation. A characteristic out of range wraps, and lights its register's indicator. Only the register that
 * holds the `result` can be at fault: the other has a remainder or the low-order part.
 */
function deliver(c: Execution, isUnusual: Value, acSign: Value, ac: Half, mq: Half, result: Half): Code {
  const isCleared = ([exponent]: Half): Value => exponent.below(0).and(UNDERFLOWS_TO_ZERO);
  const wrapped = (half: Half, mask: number): Value => isCleared(half).pick(0, floating(half[0].and(mask), half[1]));
  const unusual = (): Code => [
    when(result[0].above(255), c.fault('overflow')),
    when(result[0].below(0), when(UNDERFLOWS_TO_ZERO.is(0), c.fault('underflow'))),
    when(ac[0].outside(0, 255).xor(isCleared(ac)), AC_OVERFLOW.set(1)),
    when(mq[0].outside(0, 255).xor(isCleared(mq)), MQ_OVERFLOW.set(1)),
    [setAc(acSign, wrapped(ac, 0o1777)), MQ.set(signed(sign, wrapped(mq, 0o377)))],
  ];
  return c.rare(isUnusual, unusual, [setAc(acSign, floating(...ac)), MQ.set(signed(sign, floating(...mq)))]);
}

function deliverSum(c: Execution): Code {
  const upper: Half = [characteristic, sum.right(27)];
  return deliver(c, characteristic.outside(27, 255), sign, upper, [characteristic.minus(27), fractionOf(sum)], upper);
}

/** A zero result has no characteristic. */
const vanish = (): Code => [setAc(sign, 0), MQ.set(signed(sign, sum))];

/**
 * The Manual of Operation's way with unlike signs, once the numbers are aligned. The AC does not lend to the MQ, which
 * keeps the smaller number's sign. So the AC is cut away from zero, and the MQ holds what it has in excess.
 */
function subtractAway(c: Execution, normalised: boolean): Code {
  const upper: Half = [characteristic, sum];
  const lower: Half = [gap, operand];
  const apart = [sum.set(sum.right(27).minus(operand.right(27))), operand.set(fractionOf(operand))];
  const normalise = [
    sum.set(sum.minus(operand)),
    places.set(sum.minus(1).leadingZeros().minus(10)),
    [sum.set(sum.left(places)), characteristic.set(characteristic.minus(places))],
    [operand.set(fractionOf(valueOf(0).minus(sum))), sum.set(sum.plus(operand).right(27))],
  ];
  const carry = [places.set(sum.right(27)), sum.set(sum.right(places)), characteristic.add(places)];
  return [
    [greaterSign.set(sign), sign.set(operandSign)],
    [normalised ? normalise : apart, gap.set(characteristic.minus(27)), normalised ? carry : []],
    deliver(c, characteristic.or(gap).outside(0, 255), greaterSign, upper, lower, upper),
  ];
}

/** Adds the operand with the given sign. */
export function floatingAdd(c: Execution, wordSign: Value, normalised: boolean): Code {
  const { word } = c;
  // The number with the greater characteristic stays put, and the other is shifted right to meet it.
  const meet = (stays: Value, staysSign: Value, shifted: Value, shiftedSign: Value): Code => [
    [sign.set(staysSign), characteristic.set(characteristicOf(stays)), sum.set(fractionOf(stays).left(27))],
    [operandSign.set(shiftedSign), operand.set(fractionOf(shifted).left(27))],
  ];
  const aligned = [
    gap.set(characteristicOf(word).minus(AC.right(27))),
    when(
      gap.below(0),
      [meet(AC, SIGN.or(signOf(AC)), word, wordSign), gap.set(characteristic.minus(characteristicOf(word)).and(0o777))],
      meet(word, wordSign, AC, SIGN),
    ),
    operand.set(operand.right(gap.atMost(63))),
  ];
  const added = when(sign.is(operandSign), sum.add(operand), [
    sum.set(sum.minus(operand)),
    when(sum.below(1), [sign.set(operandSign), sum.set(valueOf(0).minus(sum))]),
  ]);
  const carried = [places.set(sum.right(54)), sum.set(sum.right(places)), characteristic.add(places)];
  // Up to the top of the 64 bits and down again, which also takes in a carry.
  const normalise = [
    places.set(sum.leadingZeros()),
    sum.set(sum.left(places.minus(1)).right(9)),
    characteristic.set(characteristic.plus(10).minus(places)),
  ];
  const toward = [added, normalised ? when(sum.is(0), vanish(), [normalise, deliverSum(c)]) : [carried, deliverSum(c)]];
  const isAway = c.addsAway.pick(sign.xor(operandSign).and(sum.right(27).above(operand.right(27))), 0);
  return [aligned, when(isAway, subtractAway(c, normalised), toward)];
}

export function floatingMultiply(c: Execution, normalised: boolean): Code {
  const { word } = c;
  const product = [
    sign.set(signOf(MQ.xor(word))),
    characteristic.set(characteristicOf(MQ).plus(characteristicOf(word)).minus(128)),
    sum.set(fractionOf(MQ).times(fractionOf(word))),
  ];
  // One place at most: the product of normalised fractions needs no more.
  const normalise = [
    places.set(sum.right(53).xor(1)),
    sum.set(sum.left(places)),
    characteristic.set(characteristic.minus(places)),
  ];
  return [product, normalised ? when(sum.above(FRACTION), [normalise, deliverSum(c)], vanish()) : deliverSum(c)];
}

/** The quotient goes to the MQ and the remainder to the AC. */
export function floatingDivide(c: Execution, halts: boolean): Code {
  const { word } = c;
  const result: Half = [gap.plus(128), quotient];
  const remainder: Half = [characteristic.minus(27), sum.minus(quotient.times(operand))];
  const division = [
    // The dividend is halved if the quotient would reach 1.
    places.set(sum.plus(1).above(operand)),
    characteristic.set(characteristicOf(AC).plus(places)),
    gap.set(characteristic.minus(characteristicOf(word))),
    sum.set(sum.left(27).right(places)),
    quotient.set(sum.over(operand)),
    deliver(c, remainder[0].or(result[0]).outside(0, 255), SIGN, remainder, result, result),
  ];
  const clearMq = MQ.set(signed(sign, 0));
  return [
    [sign.set(SIGN.xor(signOf(word))), sum.set(fractionOf(AC)), operand.set(fractionOf(word))],
    c.rare(
      sum.plus(1).above(operand.left(1)),
      () => [clearMq, divideCheck(c, halts)],
      when(sum.is(0), [clearMq, AC.set(0)], division),
    ),
  ];
}
