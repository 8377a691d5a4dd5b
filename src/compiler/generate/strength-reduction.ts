/**
 * Strength reduction. Replaces fixed point multiplication, division and remainder by a constant with shifts and
 * additions, which are about ten times as fast on the 704. Each shortcut gives the same word as the full instruction,
 * and turns on the same overflow indicator. A fixed point number lies 18 bits up in its word. arithmetic.ts lists the
 * shift instructions.
 */
import type { Mode } from '../../machine/word.js';
import type { Operator } from '../syntax.js';
import type { Access, ValueLocation } from './addressing.js';
import { absolute, type Emitter } from './emitter.js';
import { oneBitsOf } from './offset.js';

/** If a multiplier has more 1 bits than this, the time saved is not worth the extra instructions. */
const MAX_ONE_BITS = 3;

/** The part of `Arithmetic` that this file uses. Importing the class itself would make an import cycle. */
interface ArithmeticEmitter {
  readonly code: Emitter;
  toAc(location: ValueLocation): 'AC';
  toCore(location: ValueLocation): Access;
  emitGuarded(operation: string, access: Access, comment?: string): void;
}

/** The value of a constant operand, or 0 if the operand is not a constant. */
const constantIn = (location: ValueLocation): number => (typeof location === 'string' ? 0 : (location.constant ?? 0));

/** Multiplies by shifting and adding, from the factor's highest 1 bit down to its lowest. */
function tryMultiplyByShifts(
  arithmetic: ArithmeticEmitter,
  location: ValueLocation,
  factor: number,
): ValueLocation | undefined {
  const [topBit, ...lowerBits] = oneBitsOf(factor).reverse();
  if (lowerBits.length >= MAX_ONE_BITS) return undefined;
  const shift = (count: number, comment?: string): void =>
    arithmetic.emitGuarded('ALS', { operand: absolute(count) }, comment);
  if (lowerBits.length === 0) {
    // One left shift would do for a number. But old programs multiply by a power of two to shift text, and rely on the
    // multiply (MPY, and then a left shift of 17) to drop the low bits. These two shifts drop the same bits.
    arithmetic.toAc(location);
    arithmetic.code.emit('ARS', absolute(17 - topBit), { comment: 'clear the right half, as MPY would' });
    shift(17, `times ${factor}`);
    return 'AC';
  }
  const operand: Access = arithmetic.toCore(location);
  if (location !== 'AC') arithmetic.toAc(operand);
  let currentBit = topBit;
  for (const bit of lowerBits) {
    shift(currentBit - bit);
    arithmetic.emitGuarded('ADD', operand, `times ${factor >> bit}`);
    currentBit = bit;
  }
  if (currentBit > 0) shift(currentBit, `times ${factor}`);
  return 'AC';
}

/**
 * Emits a shortcut for the operation, and returns where the result is. If there is none, emits nothing and returns
 * undefined.
 */
export function tryConstantShortcut(
  arithmetic: ArithmeticEmitter,
  operator: Operator | 'remainder',
  mode: Mode,
  left: ValueLocation,
  right: ValueLocation,
): ValueLocation | undefined {
  const { code } = arithmetic;
  if (mode === 'floating') return undefined;
  if (operator === '*') {
    const [location, factor] = constantIn(right) > 0 ? [left, constantIn(right)] : [right, constantIn(left)];
    return factor > 0 ? tryMultiplyByShifts(arithmetic, location, factor) : undefined;
  }
  // This is a whole number only if the right operand is a constant power of two.
  const power = Math.log2(constantIn(right));
  if (!Number.isInteger(power) || operator === '+' || operator === '-') return undefined;
  if (operator === '/') {
    // Going through core drops any overflow bits that are in the AC.
    arithmetic.toAc(arithmetic.toCore(left));
    code.emit('ARS', absolute(18 + power), { comment: `over ${2 ** power}` });
    code.emit('ALS', absolute(18), { comment: 'without the fraction' });
  } else {
    arithmetic.toAc(left);
    // Shift the remainder's bits out into the MQ, clear what is left in the AC, and shift them back.
    code.emit('LRS', absolute(18 + power), { comment: `modulo ${2 ** power}` });
    code.emit('CLM');
    code.emit('LLS', absolute(18 + power));
  }
  return 'AC';
}
