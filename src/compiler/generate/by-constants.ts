/**
 * Shifts and additions in place of multiplying and dividing by a fixed point constant, which take the 704 about ten times as long.
 * Each gives the word that the long way would, and lights the same indicator.
 */
import type { Mode } from '../../machine/word.js';
import type { Operator } from '../syntax.js';
import type { Access, Held } from './addressing.js';
import { absolute, type Emitter } from './emitter.js';
import { onesOf } from './offset.js';

/** With more one bits than this, a multiplier saves too little for the words that it takes. */
const MOST_ONES = 3;

/** What the short ways use of arithmetic.ts. */
interface Moves {
  readonly code: Emitter;
  toAc(held: Held): 'AC';
  toCore(held: Held): Access;
  guarded(operation: string, access: Access, comment?: string): void;
}

const constantIn = (held: Held): number => (typeof held === 'string' ? 0 : (held.constant ?? 0));

function multiplied(arithmetic: Moves, held: Held, factor: number): Held | undefined {
  const [top, ...ones] = onesOf(factor).reverse();
  if (ones.length >= MOST_ONES) return undefined;
  const shift = (places: number, comment?: string): void =>
    arithmetic.guarded('ALS', { operand: absolute(places) }, comment);
  if (ones.length === 0) {
    // Old programs shift text this way, and MPY would clear the right half of the word.
    arithmetic.toAc(held);
    arithmetic.code.emit('ARS', absolute(17 - top), { comment: 'clear the right half, as MPY would' });
    shift(17, `times ${factor}`);
    return 'AC';
  }
  const operand: Access = arithmetic.toCore(held);
  arithmetic.toAc(held === 'AC' ? held : operand);
  let reached = top;
  for (const place of ones) {
    shift(reached - place);
    arithmetic.guarded('ADD', operand, `times ${factor >> place}`);
    reached = place;
  }
  if (reached > 0) shift(reached, `times ${factor}`);
  return 'AC';
}

/** Undefined if there is no short way. */
export function byConstant(
  arithmetic: Moves,
  operator: Operator | 'remainder',
  mode: Mode,
  left: Held,
  right: Held,
): Held | undefined {
  const { code } = arithmetic;
  if (mode === 'floating') return undefined;
  if (operator === '*') {
    const [held, factor] = constantIn(right) > 0 ? [left, constantIn(right)] : [right, constantIn(left)];
    return factor > 0 ? multiplied(arithmetic, held, factor) : undefined;
  }
  const power = Math.log2(constantIn(right));
  if (!Number.isInteger(power) || operator === '+' || operator === '-') return undefined;
  if (operator === '/') {
    // By way of core, which drops any overflow.
    arithmetic.toAc(arithmetic.toCore(left));
    code.emit('ARS', absolute(18 + power), { comment: `over ${2 ** power}` });
    code.emit('ALS', absolute(18), { comment: 'without the fraction' });
  } else {
    arithmetic.toAc(left);
    code.emit('LRS', absolute(18 + power), { comment: `modulo ${2 ** power}` });
    code.emit('CLM');
    code.emit('LLS', absolute(18 + power));
  }
  return 'AC';
}
