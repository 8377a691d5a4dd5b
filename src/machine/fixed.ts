/** Fixed point arithmetic, in sign and magnitude. */
import { locals, when, type Code, type Value } from './code/builder.js';
import {
  MAGNITUDE,
  WHOLE_AC,
  WORD,
  bits,
  magnitudeOf,
  overflow,
  setAc,
  signOf,
  signed,
  type Execution,
} from './execution.js';
import { AC, DIVIDE_CHECK, MQ, SIGN } from './memory.js';

const [sum, operand, part, quotient] = locals('sum', 'operand', 'part', 'quotient');

/** A zero result keeps the sign of the AC. */
export function add(c: Execution, sign: Value, magnitude = magnitudeOf(c.word)): Code {
  return when(
    sign.is(SIGN),
    [when(magnitudeOf(AC).plus(magnitude).above(MAGNITUDE), overflow(c)), AC.set(AC.plus(magnitude).and(WHOLE_AC))],
    [sum.set(AC.minus(magnitude)), setAc(SIGN.xor(sum.below(0)), sum.below(0).pick(magnitude.minus(AC), sum))],
  );
}

/** The magnitude grows by one if bit 1 of the MQ is set. */
export const round = (c: Execution): Code => add(c, SIGN, bits(MQ, 1));

/** A 36-bit add to P, 1-35, with the carry out of P brought round to bit 35. */
export function addAndCarry(word: Value): Code {
  return [sum.set(AC.and(WORD).plus(word)), AC.set(AC.and(2 ** 36).or(sum.plus(sum.right(36)).and(WORD)))];
}

/** The product has 70 bits, so its upper part is made from the operand's two halves. */
export function multiply({ word }: Execution): Code {
  return [
    operand.set(magnitudeOf(MQ)),
    part.set(operand.times(bits(word, 18, 35)).right(18)),
    setAc(
      signOf(MQ.xor(word)),
      operand
        .times(bits(word, 1, 17))
        .plus(part)
        .right(17),
    ),
    MQ.set(signed(SIGN, operand.times(magnitudeOf(word)).and(MAGNITUDE))),
  ];
}

export function divideCheck({ fault, halt, here }: Execution, halts: boolean): Code {
  return [fault('divide check'), DIVIDE_CHECK.set(1), halts ? halt(here.plus(1)) : []];
}

/** AC and MQ over the operand, by long division in two digits. The quotient goes to the MQ and the remainder to the AC. */
export function divide(c: Execution, halts: boolean): Code {
  const digit = (first: number, last: number): Code => {
    const width = last - first + 1;
    return [
      sum.set(AC.left(width).or(bits(MQ, first, last))),
      part.set(sum.over(operand)),
      AC.set(sum.minus(part.times(operand))),
      quotient.set(quotient.left(width).or(part)),
    ];
  };
  return [
    operand.set(magnitudeOf(c.word)),
    c.rare(AC.plus(1).above(operand), () => divideCheck(c, halts), [
      [quotient.set(0), digit(1, 17), digit(18, 35)],
      MQ.set(signed(SIGN.xor(signOf(c.word)), quotient)),
    ]),
  ];
}

/** A number whose order is the 704's, in which plus zero ranks above minus zero. */
const rank = (sign: Value, magnitude: Value): Value => magnitude.xor(sign.times(-1));
export const AC_RANK = rank(SIGN, AC);
export const rankOf = (word: Value): Value => rank(signOf(word), magnitudeOf(word));
