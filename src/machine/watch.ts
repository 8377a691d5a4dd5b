/**
 * Defines watches, the emulator's conditional breakpoints. A watch belongs to one instruction, and stops the machine
 * there when its condition holds. The runtime builds its breakpoints and run-time checks on them. The 704 program
 * cannot detect a watch, which takes no word of core and no cycle.
 *
 * Most watches are encoded as checks, each of which is a kind and three numbers. The interpreter reads the checks from
 * memory as it runs. The translator compiles them into its code, with the numbers as constants.
 */
import { goTo, tableEntry, toExpr, when, type Code, type Expr } from './code/builder.js';
import { addressField } from './instruction-context.js';
import { AC, CHECK_LIST_AT, CHECK_LISTS, CORE, DATA_REGIONS, FLAG, FLAGS, XR1, type Memory } from './memory.js';
import { ADDRESS_MASK } from './word.js';

/** A condition on which to stop. The bounds `min` and `max` are inclusive. */
export type Watch =
  /** Always stops. */
  | { readonly on: 'arrival' }
  /** The instruction's operand was never set. */
  | { readonly on: 'unset' }
  /**
   * The instruction's operand is outside every data region (see `Cpu.dataRegions`), as when a subscript is too large.
   * - `anchor` is an address in the intended region. If it is given, any other region is wrong too.
   * - `indirect` means that the word at `anchor` only points to that address.
   * - `via` is the address of a pointer. If it is given, the pointer's target is tested instead of the operand.
   */
  | { readonly on: 'address-bounds'; readonly anchor?: number; readonly indirect?: boolean; readonly via?: number }
  /** The instruction's effective address is outside the bounds. */
  | { readonly on: 'operand'; readonly min: number; readonly max: number }
  /** Index register 1 is outside the bounds. */
  | { readonly on: 'index'; readonly min: number; readonly max: number }
  /**
   * The integer at `address` is outside the bounds, is negative or was never set. If `indirect`, the word at `address`
   * holds the integer's address.
   */
  | {
      readonly on: 'word';
      readonly address: number;
      readonly indirect: boolean;
      readonly min: number;
      readonly max: number;
    }
  /** The word at `address` is none of the values in `among`. `indirect` is as above. */
  | { readonly on: 'choice'; readonly address: number; readonly indirect: boolean; readonly among: readonly number[] }
  /** The accumulator holds a floating point number whose characteristic (its exponent plus 128) is above `max`. */
  | { readonly on: 'characteristic'; readonly max: number }
  /** The instruction reported an arithmetic fault. Only this watch stops the machine after the instruction. */
  | { readonly on: 'fault' };

/**
 * In a check, a location is an address, or an address plus `INDIRECT`, or `NO_ADDRESS`. `INDIRECT` means that the word
 * at that address holds the address that is meant.
 */
const INDIRECT = 0o100000;
const NO_ADDRESS = 0o200000;
const resolveLocation = (location: Expr): Expr =>
  location.and(INDIRECT).select(addressField(tableEntry(CORE, location.and(ADDRESS_MASK))), location.and(ADDRESS_MASK));

/**
 * Builds the code for each kind of check. A builder is given the code to run if the check trips, the instruction's
 * effective address `y`, and the check's three numbers.
 */
const CHECK_BUILDERS = {
  arrival: (trip) => trip,
  'address-bounds': (trip, y, anchor, via) => {
    const region = tableEntry(DATA_REGIONS, via.is(NO_ADDRESS).select(y, resolveLocation(via)));
    return [
      when(region.is(0), trip),
      when(anchor.isNot(NO_ADDRESS), when(region.isNot(tableEntry(DATA_REGIONS, resolveLocation(anchor))), trip)),
    ];
  },
  operand: (trip, y, min, max) => when(y.outside(min, max), trip),
  index: (trip, _y, min, max) => when(XR1.outside(min, max), trip),
  // An integer is in the left half of its word. A minus sign, or the never-set bit, puts it outside any bounds.
  word: (trip, _y, min, max, location) =>
    when(tableEntry(CORE, resolveLocation(location)).shiftRight(18).outside(min, max), trip),
  choice: (trip, _y, min, max, location) => when(tableEntry(CORE, resolveLocation(location)).outside(min, max), trip),
  characteristic: (trip, _y, max) => when(AC.shiftRight(27).above(max), trip),
} satisfies Record<string, (trip: Code, y: Expr, ...numbers: Expr[]) => Code>;

/** A kind of check, and the numbers for its builder. A number that the kind does not use is 0. */
type Check = readonly [kind: keyof typeof CHECK_BUILDERS, first: number, second: number, third: number];
const CHECK_KINDS = Object.keys(CHECK_BUILDERS) as Check[0][];
/** The number of entries that one check takes in `CHECK_LISTS`. */
export const CHECK_LENGTH = 4;

/** Encodes a watch as checks. `unset` and `fault` need none: they are so common that each is a bit in `FLAGS`. */
function encodeChecks(watch: Watch): Check[] {
  const encodeLocation = (address: number | undefined, indirect = false): number =>
    address === undefined ? NO_ADDRESS : address + (indirect ? INDIRECT : 0);
  switch (watch.on) {
    case 'unset':
    case 'fault':
      return [];
    case 'arrival':
      return [[watch.on, 0, 0, 0]];
    case 'characteristic':
      return [[watch.on, watch.max, 0, 0]];
    case 'address-bounds':
      return [[watch.on, encodeLocation(watch.anchor, watch.indirect), encodeLocation(watch.via, true), 0]];
    case 'choice': {
      // Each check rejects one gap between neighbouring choices, by using a range that wraps round (`min` > `max`). The
      // first check is an ordinary range, which rejects everything below the lowest choice or above the highest.
      const among = [...new Set(watch.among)].sort((a, b) => a - b);
      return among.map((min, at) => [
        watch.on,
        min,
        among.at(at - 1) as number,
        encodeLocation(watch.address, watch.indirect),
      ]);
    }
    case 'operand':
    case 'index':
    case 'word': {
      const min = Math.max(watch.min, 0);
      if (min > watch.max) return [['arrival', 0, 0, 0]]; // no value is within the bounds, so always stop
      return [[watch.on, min, watch.max, watch.on === 'word' ? encodeLocation(watch.address, watch.indirect) : 0]];
    }
  }
}

/**
 * Builds the interpreter's code for each kind of check, in the order of `CHECK_KINDS`. `check` is the index in
 * `CHECK_LISTS` of the check to make. The entry there is its kind, counted from 1, or 0 at the end of a list.
 */
export function buildCheckCases(check: Expr, y: Expr, trip: Code): Code[] {
  const [first, second, third] = [1, 2, 3].map((at) => tableEntry(CHECK_LISTS, check.plus(at)));
  return CHECK_KINDS.map((kind) => CHECK_BUILDERS[kind](trip, y, first, second, third));
}

/** A key for what a watch tests. Watches have the same key if they are identical, or differ only in their bounds. */
function subjectOf(watch: Watch): string {
  if (watch.on === 'word') return `word ${watch.address} ${watch.indirect}`;
  return 'min' in watch ? watch.on : JSON.stringify(watch);
}

/** The watches of one machine. */
export class Watches {
  private readonly byAddress = new Map<number, readonly Watch[]>();
  private readonly flags: Uint8Array;
  private readonly listAt: Uint16Array;
  private readonly lists: Uint32Array;
  /** Where each list starts in `lists`, keyed by its contents. Most lists are shared by several instructions. */
  private readonly listOffsets = new Map<string, number>();
  /** The first unused entry of `lists`. Entry 0 is never used, since 0 in `listAt` means no list. */
  private nextFree = 1;

  constructor(memory: Memory) {
    this.flags = memory.view(Uint8Array, FLAGS);
    this.listAt = memory.view(Uint16Array, CHECK_LIST_AT);
    this.lists = memory.view(Uint32Array, CHECK_LISTS);
  }

  at(address: number): readonly Watch[] {
    return this.byAddress.get(address) ?? [];
  }

  has(address: number, flag: 'unset' | 'fault'): boolean {
    return (this.flags[address] & FLAG[flag]) !== 0;
  }

  /** Replaces the watches of the instruction at an address. */
  set(address: number, watches: readonly Watch[]): void {
    if (watches.length > 0) this.byAddress.set(address, watches);
    else this.byAddress.delete(address);
    this.flags[address] &= FLAG.translated; // clears the flags of the old watches
    for (const { on } of watches) this.flags[address] |= on === 'unset' || on === 'fault' ? FLAG[on] : FLAG.hasChecks;
    this.listAt[address] = 0;
  }

  /** Builds the translator's code for an instruction's checks. The code jumps to `tripLabel` if one trips. */
  buildChecks(address: number, y: Expr, tripLabel: string): Code {
    return this.mergedChecks(address).map(([kind, first, second, third]) =>
      CHECK_BUILDERS[kind](goTo(tripLabel), y, toExpr(first), toExpr(second), toExpr(third)),
    );
  }

  /**
   * Writes an instruction's list of checks into memory, when the interpreter first needs it. If the table is full, all
   * the other lists are dropped, to be written again on demand.
   */
  writeCheckList(address: number): void {
    // Kinds are counted from 1, and a 0 ends the list.
    const numbers = [
      ...this.mergedChecks(address).flatMap(([kind, ...rest]) => [1 + CHECK_KINDS.indexOf(kind), ...rest]),
      0,
    ];
    const key = numbers.join();
    if (!this.listOffsets.has(key)) {
      if (this.nextFree + numbers.length > this.lists.length) {
        this.listOffsets.clear();
        this.listAt.fill(0);
        this.nextFree = 1;
      }
      this.lists.set(numbers, this.nextFree);
      this.listOffsets.set(key, this.nextFree);
      this.nextFree += numbers.length;
    }
    this.listAt[address] = this.listOffsets.get(key) as number;
  }

  /** The checks for an instruction. Duplicates are dropped, and several bounds on one value are merged into one. */
  private mergedChecks(address: number): Check[] {
    if ((this.flags[address] & FLAG.hasChecks) === 0) return [];
    const bySubject = new Map<string, Watch>();
    for (const watch of this.at(address)) {
      const subject = subjectOf(watch);
      const other = bySubject.get(subject);
      const areBothRanges = 'min' in watch && other && 'min' in other;
      bySubject.set(
        subject,
        areBothRanges ? { ...watch, min: Math.max(watch.min, other.min), max: Math.min(watch.max, other.max) } : watch,
      );
    }
    return [...bySubject.values()].flatMap(encodeChecks);
  }
}
