/**
 * Allocates index registers to subscripts, and remembers what each register holds, so that later statements need not
 * compute the same subscript again. A "tag" is a register's number. When a later statement does reuse a register, a
 * `LiveRange` records that, so that the register can be reloaded if its variables are changed during a halt.
 */
import type { CachedValue, LiveRange } from '../module.js';
import type { Variable } from '../tree.js';
import type { Emitter } from './emitter.js';
import { sumKey, type ElementOffset } from './offset.js';

interface LoadedSubscript {
  readonly offset: ElementOffset;
  readonly cachedValue: CachedValue;
  /** The labels of the first word of the code that loads the register, and of the first word after that code. */
  readonly loadCode: readonly [string, string];
  /** Created when the register is first reused, and extended at each later use. */
  liveRange?: { -readonly [K in keyof LiveRange<string>]: LiveRange<string>[K] };
}

export class SubscriptRegisters {
  /** Every register that has been loaded with a subscript in this module. */
  readonly used = new Set<number>();
  private readonly contents = new Map<number, LoadedSubscript>();

  constructor(private readonly code: Emitter) {}

  /**
   * Assigns `free` registers to offsets, by `sumKey`. An offset that is already in a register stays there, and empty
   * registers are used before occupied ones. If the registers run out, the remaining offsets get none.
   */
  allocate(offsets: ReadonlyMap<string, ElementOffset>, free: readonly number[]): Map<string, number> {
    const keyIn = (tag: number): string | undefined => {
      const contents = this.validContents(tag);
      return contents && sumKey(contents.offset);
    };
    const tags = new Map<string, number>();
    for (const tag of free) {
      const key = keyIn(tag);
      if (key !== undefined && offsets.has(key)) tags.set(key, tag);
    }
    const spare = free.filter((tag) => ![...tags.values()].includes(tag));
    spare.sort((a, b) => Number(keyIn(a) !== undefined) - Number(keyIn(b) !== undefined));
    for (const key of offsets.keys()) if (!tags.has(key) && spare.length > 0) tags.set(key, spare.shift() as number);
    return tags;
  }

  /** Calls `load` to put an offset in a register, unless it is already there. Returns true if it was already there. */
  ensureLoaded(tag: number, offset: ElementOffset, terms: CachedValue['terms'], load: () => void): boolean {
    const { code } = this;
    const contents = this.validContents(tag);
    if (contents && sumKey(contents.offset) === sumKey(offset)) {
      const [first, afterLoad] = contents.loadCode;
      if (contents.liveRange) return true;
      contents.liveRange = {
        range: [first, afterLoad],
        safepoints: [afterLoad, afterLoad],
        canRestart: true,
        cachedValues: [contents.cachedValue],
        bounds: [],
      };
      code.liveRanges.push(contents.liveRange);
      return true;
    }
    const first = code.defineHiddenLabel();
    load();
    const loaded: LoadedSubscript = {
      offset,
      cachedValue: { into: tag === 2 ? 'xr2' : 'xr4', terms },
      loadCode: [first, code.defineHiddenLabel()],
    };
    this.used.add(tag);
    this.contents.set(tag, loaded);
    code.inIndexRegister.set(tag, loaded);
    return false;
  }

  /** Records that the next word uses a register, which extends the register's live range. */
  noteUse(tag: number): void {
    const liveRange = this.validContents(tag)?.liveRange;
    if (!liveRange) return;
    const last = this.code.defineHiddenLabel();
    liveRange.range = [liveRange.range[0], last];
    liveRange.safepoints = [liveRange.safepoints[0], last];
  }

  /** Forgets every register whose subscript depends on a variable that `changes`. */
  invalidate(changes: (variable: Variable) => boolean): void {
    for (const [tag, { offset }] of this.contents) {
      if (offset.terms.some(({ variable }) => changes(variable))) this.contents.delete(tag);
    }
  }

  /** The subscript in a register, unless other code has overwritten the register since. */
  private validContents(tag: number): LoadedSubscript | undefined {
    const contents = this.contents.get(tag);
    return contents === this.code.inIndexRegister.get(tag) ? contents : undefined;
  }
}
