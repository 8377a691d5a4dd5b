/**
 * A watch makes the emulator stop at an instruction when a condition holds. The program cannot tell: a watch takes no
 * word of core and no cycle. Watches are data, so that the translator can compile them along with the code.
 */
import type { State } from './state.js';

export type Watch =
  | { readonly on: 'arrival' }
  /** The instruction's operand was never set. */
  | { readonly on: 'unset' }
  /**
   * The instruction's operand is not data, or is in another piece of data than the word at `anchor`. If `indirect`,
   * that word holds the anchor's address. With `via`, the address in that word stands for the operand.
   */
  | { readonly on: 'stray'; readonly anchor?: number; readonly indirect?: boolean; readonly via?: number }
  /** The instruction's effective address is outside the bounds. */
  | { readonly on: 'operand'; readonly least: number; readonly most: number }
  /** Index register 1 is outside the bounds. */
  | { readonly on: 'index'; readonly least: number; readonly most: number }
  /** A fixed point word is outside the bounds, negative or never set. If `indirect`, `address` holds its address. */
  | {
      readonly on: 'word';
      readonly address: number;
      readonly indirect: boolean;
      readonly least: number;
      readonly most: number;
    }
  /** The AC holds a floating point number with a greater characteristic. */
  | { readonly on: 'characteristic'; readonly most: number }
  /** The instruction reported a fault. This one alone stops the machine after the instruction, not before. */
  | { readonly on: 'fault' };

const addressIn = (s: State, address: number): number => s.core[2 * address + 1] & 0o77777;
const addressSource = (address: number): string => `(core[${2 * address + 1}] & 0o77777)`;

/** Whether to stop before an instruction whose effective address is `y`. */
export function anyTrips(watches: readonly Watch[], s: State, y: number, data: Uint16Array): boolean {
  for (let at = 0; at < watches.length; at++) if (trips(watches[at], s, y, data)) return true;
  return false;
}

function trips(watch: Watch, s: State, y: number, data: Uint16Array): boolean {
  switch (watch.on) {
    case 'arrival':
      return true;
    case 'unset':
      return s.core[2 * y] > 0o777;
    case 'stray': {
      const { anchor, indirect, via } = watch;
      const piece = data[via === undefined ? y : addressIn(s, via)];
      return piece === 0 || (anchor !== undefined && piece !== data[indirect ? addressIn(s, anchor) : anchor]);
    }
    case 'operand':
      return y < watch.least || y > watch.most;
    case 'index':
      return s.xr1 < watch.least || s.xr1 > watch.most;
    case 'word': {
      const at = 2 * (watch.indirect ? addressIn(s, watch.address) : watch.address);
      const value = (s.core[at] << 9) | (s.core[at + 1] >> 18);
      return value < watch.least || value > watch.most;
    }
    case 'characteristic':
      return s.acHigh > watch.most;
    case 'fault':
      return false;
  }
}

/** The same condition as JavaScript for the translator, where `y` is an expression. */
export function tripsSource(watch: Watch, y: string): string {
  const outside = (value: string, least: number, most: number): string =>
    least > most ? 'true' : `(${value} - ${Math.max(least, 0)}) >>> 0 > ${most - Math.max(least, 0)}`;
  switch (watch.on) {
    case 'arrival':
      return 'true';
    case 'unset':
      return `core[2 * ${y}] > 0o777`;
    case 'stray': {
      const { anchor, indirect, via } = watch;
      const piece = `data[${via === undefined ? y : addressSource(via)}]`;
      const elsewhere =
        anchor === undefined ? '' : ` || ${piece} !== data[${indirect ? addressSource(anchor) : anchor}]`;
      return `${piece} === 0${elsewhere}`;
    }
    case 'operand':
      return outside(y, watch.least, watch.most);
    case 'index':
      return outside('s.xr1', watch.least, watch.most);
    case 'word': {
      const at = watch.indirect ? `2 * ${addressSource(watch.address)}` : `${2 * watch.address}`;
      return outside(`(core[${at}] << 9 | core[${at} + 1] >> 18)`, watch.least, watch.most);
    }
    case 'characteristic':
      return `s.acHigh > ${watch.most}`;
    case 'fault':
      return 'false';
  }
}
