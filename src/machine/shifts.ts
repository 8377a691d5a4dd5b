/** The shifts. Each moves at most eight places at a time, so that every part of a register stays a small integer. */
import { LOW, type Fault, type State } from './state.js';

/** Shifts the AC left, taking `incoming` in at the right. True if a one entered P. */
export function acLeft(s: State, places: number, incoming: number): boolean {
  const overflow = (s.acHigh & 0o377) << places > 0o377;
  s.acHigh = ((s.acHigh << places) | (s.acLow >> (27 - places))) & 0o1777;
  s.acLow = ((s.acLow << places) & LOW) | incoming;
  return overflow;
}

/** Shifts the AC right, and returns the bits that fell off. */
export function acRight(s: State, places: number): number {
  const outgoing = s.acLow & ((1 << places) - 1);
  s.acLow = (s.acLow >> places) | ((s.acHigh << (27 - places)) & LOW);
  s.acHigh >>= places;
  return outgoing;
}

/** Shifts the MQ left, and returns the bits that fell off. A `width` of 9 takes the sign along; 8 leaves it. */
export function mqLeft(s: State, places: number, width: number): number {
  const mask = (1 << width) - 1;
  const shifted = ((s.mqHigh & mask) << places) | (s.mqLow >> (27 - places));
  s.mqHigh = (s.mqHigh & ~mask) | (shifted & mask);
  s.mqLow = (s.mqLow << places) & LOW;
  return shifted >> width;
}

/** `width` is how much of the MQ's high part follows the AC: 0 for none of the MQ. */
export function shiftLeft(s: State, count: number, width: number): Fault {
  let fault: Fault;
  for (let remaining = count & 0o377; remaining > 0; remaining -= 8) {
    const places = Math.min(remaining, 8);
    if (acLeft(s, places, width === 0 ? 0 : mqLeft(s, places, width))) {
      s.acOverflow = true;
      fault = 'overflow';
    }
  }
  return fault;
}

export function accumulatorLeft(s: State, count: number): Fault {
  return shiftLeft(s, count, 0);
}

export function longLeft(s: State, count: number): Fault {
  s.acSign = s.mqHigh >> 8;
  return shiftLeft(s, count, 8);
}

export function logicalLeft(s: State, count: number): Fault {
  return shiftLeft(s, count, 9);
}

export function accumulatorRight(s: State, count: number): undefined {
  for (let remaining = count & 0o377; remaining > 0; remaining -= 8) acRight(s, Math.min(remaining, 8));
}

export function longRight(s: State, count: number): undefined {
  let high = s.mqHigh & 0o377;
  for (let remaining = count & 0o377; remaining > 0; remaining -= 8) {
    const places = Math.min(remaining, 8);
    s.mqLow = (s.mqLow >> places) | ((high << (27 - places)) & LOW);
    high = (high | (acRight(s, places) << 8)) >> places;
  }
  s.mqHigh = (s.acSign << 8) | high;
}

export function rotateMq(s: State, count: number): undefined {
  for (let remaining = count & 0o377; remaining > 0; remaining -= 8) {
    const outgoing = mqLeft(s, Math.min(remaining, 8), 9);
    s.mqLow |= outgoing;
  }
}
