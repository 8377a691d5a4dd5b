/** Fixed point arithmetic in sign and magnitude. Operands come as the high and low parts of a word (state.ts). */
import { productTop } from './floating.js';
import { LOW, LOW_SPAN, type Fault, type State } from './state.js';

/** ADD. A zero result keeps the sign of the AC. */
export function add(s: State, high: number, low: number): Fault {
  const before = s.acHigh;
  if (high >> 8 === s.acSign) {
    const sum = s.acLow + low;
    const carried = (high & 0o377) + (sum >> 27);
    s.acLow = sum & LOW;
    s.acHigh = (before + carried) & 0o1777;
    if ((before & 0o377) + carried <= 0o377) return undefined;
    s.acOverflow = true;
    return 'overflow';
  }
  let bottom = s.acLow - low;
  let top = before - (high & 0o377);
  if (top + (bottom >> 27) < 0) {
    s.acSign ^= 1;
    bottom = 0 - bottom;
    top = 0 - top;
  }
  s.acLow = bottom & LOW;
  s.acHigh = top + (bottom >> 27);
  return undefined;
}

/** RND: the magnitude grows by one if bit 1 of the MQ is set. */
export function round(s: State): Fault {
  return add(s, s.acSign << 8, (s.mqHigh >> 7) & 1);
}

/** ACL: a 36-bit add to P, 1-35, with the carry out of P brought round to bit 35. */
export function addAndCarry(s: State, high: number, low: number): undefined {
  let bottom = s.acLow + low;
  let top = (s.acHigh & 0o777) + high + (bottom >> 27);
  bottom = (bottom & LOW) + (top >> 9);
  top += bottom >> 27;
  s.acLow = bottom & LOW;
  s.acHigh = (s.acHigh & 0o1000) | (top & 0o777);
}

/** MPY: the 70-bit product of the MQ and the operand fills AC and MQ. */
export function multiply(s: State, high: number, low: number): undefined {
  const sign = (s.mqHigh ^ high) >> 8;
  const middle = (s.mqHigh & 0o377) * low + s.mqLow * (high & 0o377) + productTop(s.mqLow, low);
  const top = (s.mqHigh & 0o377) * (high & 0o377) + ((middle / LOW_SPAN) | 0);
  s.acSign = sign;
  s.acHigh = top >> 8;
  s.acLow = ((top & 0o377) << 19) | ((middle & LOW) >> 8);
  s.mqHigh = (sign << 8) | (middle & 0o377);
  s.mqLow = Math.imul(s.mqLow, low) & LOW;
}

/** DVP: AC and MQ over the operand. The quotient goes to the MQ and the remainder to the AC. */
export function divide(s: State, high: number, low: number): Fault {
  const divisor = (high & 0o377) * LOW_SPAN + low;
  let remainder = s.acHigh * LOW_SPAN + s.acLow;
  if (remainder >= divisor) {
    s.divideCheck = true;
    return 'divide check';
  }
  // Long division in three digits, each short enough for a double to be exact.
  remainder = remainder * 0o400 + (s.mqHigh & 0o377);
  const first = (remainder / divisor) | 0;
  remainder = (remainder - first * divisor) * 0o40000 + (s.mqLow >> 13);
  const second = (remainder / divisor) | 0;
  remainder = (remainder - second * divisor) * 0o20000 + (s.mqLow & 0o17777);
  const third = (remainder / divisor) | 0;
  remainder -= third * divisor;

  s.mqHigh = (((s.acSign << 8) ^ high) & 0o400) | first;
  s.mqLow = (second << 13) | third;
  s.acHigh = (remainder / LOW_SPAN) | 0;
  s.acLow = remainder & LOW;
  return undefined;
}

/** 0, 1 or 2 as the AC is above, equal to or below the operand. Plus zero ranks above minus zero. */
export function compare(s: State, high: number, low: number): number {
  if (s.acSign !== high >> 8) return 2 * s.acSign;
  const difference = s.acHigh - (high & 0o377) || s.acLow - low;
  if (difference === 0) return 1;
  return difference > 0 === (s.acSign === 0) ? 0 : 2;
}
