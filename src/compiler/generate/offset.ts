/**
 * Reduces an array element's subscripts to a constant displacement and a sum of multiples of variables.
 *
 * All address arithmetic is modulo 32768, as in an index register or an instruction's address field. The accumulator is
 * different: it has a sign and a magnitude, and only the magnitude goes into an address. So before a sum that may be
 * negative is used, BIAS is added, which is a multiple of 32768.
 *
 * BIAS is always large enough. The variable of a subscript that is in bounds is from -32767 to 65534, each factor is
 * below 32768, and a sum has at most three terms. The sum is computed by adding and halving, which is exact, and cannot
 * overflow while the variables add up to less than 65536.
 */
import { CORE_SIZE } from '../../machine/word.js';
import { strideOf, type LValue, type Variable } from '../tree.js';

/** This goes in a word's decrement field, which is 18 bits up, so the amount that is really added is 3 * 2**31. */
export const BIAS = 0o60000;

/** Reduces a number modulo 32768, to a result that is never negative. */
export const wrapAddress = (value: number): number => ((value % CORE_SIZE) + CORE_SIZE) % CORE_SIZE;

/** The positions of a number's 1 bits, lowest first. For example, 10 gives [1, 3]. */
export const oneBitsOf = (value: number): number[] =>
  [...value.toString(2)].reverse().flatMap((digit, bit) => (digit === '1' ? bit : []));

/** An element's address is its array's address, plus `displacement`, minus the sum of `factor * variable`. */
export interface ElementOffset {
  readonly terms: readonly { readonly variable: Variable; readonly factor: number }[];
  /** Between -32768 and 32768. It keeps its sign so that a listing can show `A-2`. */
  readonly displacement: number;
  /** The sum may be negative even though the subscripts are in bounds, as in `A(I+2)` when I is -1. */
  readonly mayBeNegative: boolean;
}

export function offsetOf({ variable: array, subscripts }: LValue): ElementOffset {
  const factors = new Map<Variable, number>();
  let displacement = 0;
  subscripts.forEach(({ coefficient, variable, constant }, dimension) => {
    const stride = strideOf(array, dimension);
    if (variable) factors.set(variable, wrapAddress((factors.get(variable) ?? 0) + coefficient * stride));
    // Subscripts count from 1 and arrays run downward, so `A(I+2)` is at the address of A, minus 1, minus I.
    displacement += (1 - constant) * stride;
  });
  return {
    terms: [...factors].flatMap(([variable, factor]) => (factor === 0 ? [] : { variable, factor })),
    displacement: displacement % CORE_SIZE,
    // If `constant` exceeds `coefficient`, the subscript can be in bounds while its variable is negative.
    mayBeNegative: subscripts.some(({ coefficient, variable, constant }) => variable && constant > coefficient),
  };
}

/** A key that is equal for two offsets if their sums can share a temporary or an index register. */
export const sumKey = ({ terms, mayBeNegative }: ElementOffset): string =>
  terms.map(({ variable, factor }) => `${factor}*${variable.name}`).join('+') + (mayBeNegative ? '+BIAS' : '');
