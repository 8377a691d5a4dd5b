/**
 * Gives subscripts index registers of their own, and remembers what is in them, so that the statements that follow need
 * not work the same subscript out again. A register that outlives its statement is declared as a copy.
 */
import type { CachedValue, LiveRange } from '../module.js';
import type { Variable } from '../tree.js';
import type { Emitter } from './emitter.js';
import { sumKey, type Offset } from './offset.js';

interface Loaded {
  readonly offset: Offset;
  readonly copy: CachedValue;
  /** The first word of the working out, and the first after it. */
  readonly from: readonly [string, string];
  /** Its last word moves on with each use. */
  keeping?: { -readonly [K in keyof LiveRange<string>]: LiveRange<string>[K] };
}

export class SubscriptRegisters {
  /** Every register that it has loaded. */
  readonly used = new Set<number>();
  private readonly held = new Map<number, Loaded>();

  constructor(private readonly code: Emitter) {}

  /** Chooses among the `free` registers for some offsets, by key. One that is in a register already stays there. */
  allot(offsets: ReadonlyMap<string, Offset>, free: readonly number[]): Map<string, number> {
    const holds = (tag: number): string | undefined =>
      this.holding(tag) && sumKey((this.held.get(tag) as Loaded).offset);
    const tags = new Map(
      free.flatMap((tag) => (offsets.has(holds(tag) ?? '') ? [[holds(tag) as string, tag] as const] : [])),
    );
    const spare = free.filter((tag) => ![...tags.values()].includes(tag));
    spare.sort((a, b) => Number(holds(a) !== undefined) - Number(holds(b) !== undefined));
    for (const key of offsets.keys()) if (!tags.has(key) && spare.length > 0) tags.set(key, spare.shift() as number);
    return tags;
  }

  /** Has `load` put an offset in its register, unless it is there. Says whether it was. */
  fill(tag: number, offset: Offset, terms: CachedValue['terms'], load: () => void): boolean {
    const { code } = this;
    const held = this.holding(tag);
    if (held && sumKey(held.offset) === sumKey(offset)) {
      const [first, whole] = held.from;
      if (held.keeping) return true;
      held.keeping = {
        range: [first, whole],
        safepoints: [whole, whole],
        restarts: true,
        cachedValues: [held.copy],
        bounds: [],
      };
      code.keepings.push(held.keeping);
      return true;
    }
    const first = code.spot();
    load();
    const loaded: Loaded = { offset, copy: { into: tag === 2 ? 'xr2' : 'xr4', terms }, from: [first, code.spot()] };
    this.used.add(tag);
    this.held.set(tag, loaded);
    code.inIndex.set(tag, loaded);
    return false;
  }

  /** The next word uses a register. */
  using(tag: number): void {
    const keeping = this.holding(tag)?.keeping;
    if (!keeping) return;
    const last = this.code.spot();
    keeping.range = [keeping.range[0], last];
    keeping.safepoints = [keeping.safepoints[0], last];
  }

  /** Forgets what a statement may have made untrue. */
  outdate(changes: (variable: Variable) => boolean): void {
    for (const [tag, { offset }] of this.held) {
      if (offset.terms.some(({ variable }) => changes(variable))) this.held.delete(tag);
    }
  }

  private holding(tag: number): Loaded | undefined {
    const held = this.held.get(tag);
    return held === this.code.inIndex.get(tag) ? held : undefined;
  }
}
