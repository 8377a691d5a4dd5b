/**
 * A watch makes the emulator stop at an instruction when a condition holds. The program cannot tell: a watch takes no
 * word of core and no cycle. Watches are data, which the interpreter reads from memory and the translator compiles.
 */
import { cell, goTo, valueOf, when, type Code, type Value } from './code/builder.js';
import { ADDRESS, addressOf } from './execution.js';
import { AC, CORE, DATA, FLAG, FLAGS, LIST_AT, WATCHES, XR1, type Memory } from './memory.js';

export type Watch =
  | { readonly on: 'arrival' }
  /** The instruction's operand was never set. */
  | { readonly on: 'unset' }
  /**
   * The instruction's operand is not data, or is in another piece of data than the word at `anchor`. If `indirect`,
   * that word holds the anchor's address. With `via`, the address in that word stands for the operand.
   */
  | { readonly on: 'address-bounds'; readonly anchor?: number; readonly indirect?: boolean; readonly via?: number }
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
  /** A word is none of some addresses. If `indirect`, `address` holds its address. */
  | { readonly on: 'choice'; readonly address: number; readonly indirect: boolean; readonly among: readonly number[] }
  /** The AC holds a floating point number with a greater characteristic. */
  | { readonly on: 'characteristic'; readonly most: number }
  /** The instruction reported a fault. This one alone stops the machine after the instruction, not before. */
  | { readonly on: 'fault' };

/** Added to an address whose word holds the address that is meant. */
const INDIRECT = 0o100000;
const NOWHERE = 0o200000;
const follow = (location: Value): Value =>
  location.and(INDIRECT).pick(addressOf(cell(CORE, location.and(ADDRESS))), location.and(ADDRESS));

/** Each takes the effective address and a watch's three numbers, and goes to `trip` if it should. */
const CHECKS = {
  arrival: (trip) => trip,
  'address-bounds': (trip, y, anchor, via) => {
    const piece = cell(DATA, via.is(NOWHERE).pick(y, follow(via)));
    return [when(piece.is(0), trip), when(anchor.isNot(NOWHERE), when(piece.isNot(cell(DATA, follow(anchor))), trip))];
  },
  operand: (trip, y, least, most) => when(y.outside(least, most), trip),
  index: (trip, _y, least, most) => when(XR1.outside(least, most), trip),
  // A minus sign, or the mark of a word never set, puts it outside any bounds.
  word: (trip, _y, least, most, location) => when(cell(CORE, follow(location)).right(18).outside(least, most), trip),
  choice: (trip, _y, least, most, location) => when(cell(CORE, follow(location)).outside(least, most), trip),
  characteristic: (trip, _y, most) => when(AC.right(27).above(most), trip),
} satisfies Record<string, (trip: Code, y: Value, ...numbers: Value[]) => Code>;

type Check = readonly [kind: keyof typeof CHECKS, first: number, second: number, third: number];
const KINDS = Object.keys(CHECKS) as Check[0][];
export const CHECK_LENGTH = 4;

/** The watches for `unset` and `fault` are so common that each is a flag, and no check. */
function checkFor(watch: Watch): Check[] {
  const location = (address: number | undefined, indirect = false): number =>
    address === undefined ? NOWHERE : address + (indirect ? INDIRECT : 0);
  switch (watch.on) {
    case 'unset':
    case 'fault':
      return [];
    case 'arrival':
      return [[watch.on, 0, 0, 0]];
    case 'characteristic':
      return [[watch.on, watch.most, 0, 0]];
    case 'address-bounds':
      return [[watch.on, location(watch.anchor, watch.indirect), location(watch.via, true), 0]];
    case 'choice': {
      // Each check passes all but one gap between the choices, going round through the other 64-bit numbers.
      const among = [...new Set(watch.among)].sort((a, b) => a - b);
      return among.map((least, at) => [
        watch.on,
        least,
        among.at(at - 1) as number,
        location(watch.address, watch.indirect),
      ]);
    }
    default: {
      const least = Math.max(watch.least, 0);
      if (least > watch.most) return [['arrival', 0, 0, 0]];
      return [[watch.on, least, watch.most, watch.on === 'word' ? location(watch.address, watch.indirect) : 0]];
    }
  }
}

/** For the interpreter: what to do for each number in a check's first cell. A list ends with a 0. */
export function listedChecks(list: Value, y: Value, trip: Code): Code[] {
  const [first, second, third] = [1, 2, 3].map((at) => cell(WATCHES, list.plus(at)));
  return KINDS.map((kind) => CHECKS[kind](trip, y, first, second, third));
}

/** The watches of one machine. */
export class Watches {
  private readonly byAddress = new Map<number, readonly Watch[]>();
  private readonly flags: Uint8Array;
  private readonly listAt: Uint16Array;
  private readonly lists: Uint32Array;
  /** Where each list that has been written is. Most are wanted at several addresses. */
  private readonly written = new Map<string, number>();
  private free = 1;

  constructor(memory: Memory) {
    this.flags = memory.view(Uint8Array, FLAGS);
    this.listAt = memory.view(Uint16Array, LIST_AT);
    this.lists = memory.view(Uint32Array, WATCHES);
  }

  at(address: number): readonly Watch[] {
    return this.byAddress.get(address) ?? [];
  }

  has(address: number, flag: 'unset' | 'fault'): boolean {
    return (this.flags[address] & FLAG[flag]) !== 0;
  }

  set(address: number, watches: readonly Watch[]): void {
    if (watches.length > 0) this.byAddress.set(address, watches);
    else this.byAddress.delete(address);
    this.flags[address] &= FLAG.translated;
    for (const { on } of watches) this.flags[address] |= on === 'unset' || on === 'fault' ? FLAG[on] : FLAG.listed;
    this.listAt[address] = 0;
  }

  /** For the translator: the same checks as the interpreter makes, with their numbers as constants. */
  checksAt(address: number, y: Value, tripLabel: string): Code {
    return this.distinct(address).map(([kind, first, second, third]) =>
      CHECKS[kind](goTo(tripLabel), y, valueOf(first), valueOf(second), valueOf(third)),
    );
  }

  /** Writes an address's list when the interpreter first wants it. If there is no room, all the others give way. */
  list(address: number): void {
    const numbers = [...this.distinct(address).flatMap(([kind, ...rest]) => [1 + KINDS.indexOf(kind), ...rest]), 0];
    const key = numbers.join();
    if (!this.written.has(key)) {
      if (this.free + numbers.length > this.lists.length) {
        this.written.clear();
        this.listAt.fill(0);
        this.free = 1;
      }
      this.lists.set(numbers, this.free);
      this.written.set(key, this.free);
      this.free += numbers.length;
    }
    this.listAt[address] = this.written.get(key) as number;
  }

  /** Bounds on one thing become one check. */
  private distinct(address: number): Check[] {
    if ((this.flags[address] & FLAG.listed) === 0) return [];
    const bySubject = new Map<string, Watch>();
    for (const watch of this.at(address)) {
      const subject =
        'least' in watch
          ? `${watch.on} ${watch.on === 'word' && [watch.address, watch.indirect].join()}`
          : JSON.stringify(watch);
      const other = bySubject.get(subject);
      const isRange = 'least' in watch && other && 'least' in other;
      bySubject.set(
        subject,
        isRange
          ? { ...watch, least: Math.max(watch.least, other.least), most: Math.min(watch.most, other.most) }
          : watch,
      );
    }
    return [...bySubject.values()].flatMap(checkFor);
  }
}
