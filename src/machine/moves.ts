/** What the instructions that do no arithmetic are made of: loads, stores, indexing and tests. */
import { LOW, index, setIndex, type Fault, type State } from './state.js';

export function setAc(s: State, sign: number, high: number, low: number): void {
  s.acSign = sign;
  s.acHigh = high;
  s.acLow = low;
}

export function setMq(s: State, high: number, low: number): void {
  s.mqHigh = high;
  s.mqLow = low;
}

export function put(s: State, at: number, high: number, low: number): void {
  s.core[at] = high;
  s.core[at + 1] = low;
}

/** Replaces only the bits under the masks. */
export function putPart(s: State, at: number, high: number, low: number, highMask: number, lowMask: number): void {
  put(s, at, (s.core[at] & 0o777 & ~highMask) | (high & highMask), (s.core[at + 1] & ~lowMask) | (low & lowMask));
}

/** SXD and PXD leave the OR of the tagged registers in each of them. */
export function mergedIndex(s: State, tag: number): number {
  const value = index(s, tag);
  setIndex(s, tag, value);
  return value;
}

export function storeIndex(s: State, at: number, tag: number): void {
  const value = mergedIndex(s, tag);
  putPart(s, at, value >> 9, value << 18, 0o77, 0o777000000);
}

export function placeIndex(s: State, _y: number, tag: number): void {
  const value = mergedIndex(s, tag);
  setAc(s, 0, value >> 9, (value << 18) & LOW);
}

export function countDown(s: State, tag: number, amount: number): boolean {
  const value = index(s, tag);
  if (value > amount) setIndex(s, tag, value - amount);
  return value > amount;
}

export function transferSetting(s: State, tag: number, value: number): boolean {
  setIndex(s, tag, value & 0o77777);
  return true;
}

/** Testing an indicator turns it off. */
export function tested(s: State, indicator: 'acOverflow' | 'mqOverflow' | 'divideCheck'): boolean {
  const on = s[indicator];
  s[indicator] = false;
  return on;
}

export function testLight(s: State, y: number): number {
  const on = (s.lights >> (y - 0o141)) & 1;
  s.lights &= ~(on << (y - 0o141));
  return on;
}

export function haltOn(s: State, fault: Fault): Fault {
  if (fault === 'divide check') s.halted = true;
  return fault;
}

export function haltAt(s: State, y: number): void {
  s.halted = true;
  s.ic = y;
}
