/**
 * The arithmetic of addresses. There is one kind: modulo 32768, as in an index register or an address part.
 *
 * The AC is not like that. It has a sign and a magnitude, and only the magnitude goes into an address. So a sum that
 * may be negative first has LIFT added, which is a multiple of 32768. A subscript that is in bounds has a variable
 * from -32767 to 65534, and a factor is below 32768. A sum of three terms is therefore smaller than LIFT. It is made by
 * adding and halving, which is exact, and lights no overflow while the variables together are below 65536.
 */
import { CORE_SIZE } from '../../machine/word.js';
import { strideOf, type LValue, type Variable } from '../tree.js';

/** As a decrement, which makes it 3 * 2**31. */
export const LIFT = 0o60000;

export const residue = (value: number): number => ((value % CORE_SIZE) + CORE_SIZE) % CORE_SIZE;

/** The places of a number's one bits, lowest first. */
export const onesOf = (value: number): number[] =>
  [...value.toString(2)].reverse().flatMap((digit, place) => (digit === '1' ? place : []));

/** An element's address is the array's, plus `displacement`, less the sum of the terms. */
export interface Offset {
  readonly terms: readonly { readonly variable: Variable; readonly factor: number }[];
  /** Between -32768 and 32768, so that a listing can say `A-2`. */
  readonly displacement: number;
  /** A variable may be negative with its subscript in bounds, as in A(I+2). */
  readonly isSigned: boolean;
}

export function offsetOf({ variable: array, subscripts }: LValue): Offset {
  const factors = new Map<Variable, number>();
  let displacement = 0;
  subscripts.forEach(({ coefficient, variable, constant }, dimension) => {
    const stride = strideOf(array, dimension);
    if (variable) factors.set(variable, residue((factors.get(variable) ?? 0) + coefficient * stride));
    displacement += (1 - constant) * stride;
  });
  return {
    terms: [...factors].flatMap(([variable, factor]) => (factor === 0 ? [] : { variable, factor })),
    displacement: displacement % CORE_SIZE,
    isSigned: subscripts.some(({ coefficient, variable, constant }) => variable && constant > coefficient),
  };
}

/** The same for two offsets whose sums can share a word or a register. */
export const sumKey = ({ terms, isSigned }: Offset): string =>
  terms.map(({ variable, factor }) => `${factor}*${variable.name}`).join('+') + (isSigned ? '+LIFT' : '');
