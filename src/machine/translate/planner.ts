/**
 * Decides what to translate, and when.
 *
 * Translating a word costs as much as interpreting some thousands. So the planner keeps an account of the work that
 * translation would have spared, and when that would have paid for all the words that are busy, it has them translated.
 * A short run is never translated, and a long one wastes at most as much as its translation costs.
 */
import type { WordArray } from '../memory.js';
import { CORE_SIZE } from '../word.js';
import type { Busy } from './blocks.js';
import type { Translations } from './translations.js';

/** The cost of translating one word, in interpreted instructions. */
export const USUAL_PRICE = 2000;

/** Even a translation of one word costs as much as this many. */
const FEWEST_WORDS = 100;

/** V8's time and memory grow faster than the size of a function. */
const MOST_WORDS = 600;

/** The code for more words than this overflows the processor's caches, and is slower than the interpreter. */
const MOST_IN_ALL = 2000;

/** The least busy words are left out, up to this share of the work. */
const NEGLIGIBLE = 0.001;

/** Beyond a few hundred words, each costs more to translate and gains less by it. */
const weightOf = (words: number): number => Math.max(words, FEWEST_WORDS) * Math.max(1, (words / 350) ** 2);

export class Planner {
  private waste = 0;
  private nextLook = 0;
  /** The tally at the last look. */
  private before: WordArray | undefined;
  /** The words of the last plan, and the parts of it that are still to be made. */
  private planned = new Set<number>();
  private parts: Busy[][] = [];
  /** Grows while translating again brings nothing new, as when a rare case has become the usual one. */
  private patience = 1;

  constructor(
    private readonly translations: Translations,
    private readonly tally: WordArray,
    private readonly price: number,
  ) {}

  /** Is told after each burst how much it wasted, in interpreted instructions. Makes one function at most, to stay prompt. */
  account(waste: number): void {
    this.waste += waste;
    if (this.parts.length === 0 && this.waste >= Math.max(this.nextLook, (this.price * FEWEST_WORDS) / 2)) this.look();
    const part = this.parts.shift();
    if (!part) return;
    this.translations.add(part);
    this.waste = this.nextLook = 0;
  }

  private look(): void {
    this.translations.settle();
    const { before } = this;
    const busy = before ? this.busySince(before) : [];
    const isNew = 10 * busy.filter(({ address }) => !this.planned.has(address)).length > busy.length;
    const cost = this.price * weightOf(busy.length) * (isNew ? 1 : this.patience);
    this.nextLook = Math.min(busy.length > 0 ? cost : Infinity, (before ? 4 : 2) * this.waste);
    if (before && (this.waste < cost || busy.length === 0)) return;
    this.before = this.tally.copy();
    if (!before) return;
    this.patience = isNew ? 2 : 2 * this.patience;
    this.planned = new Set(busy.map(({ address }) => address));
    const size = Math.ceil(busy.length / Math.ceil(busy.length / MOST_WORDS));
    for (let at = 0; at < busy.length; at += size) this.parts.push(busy.slice(at, at + size));
  }

  /** In the order of their addresses. */
  private busySince(before: WordArray): Busy[] {
    const { tally } = this;
    const run: Busy[] = [];
    for (let at = tally.lastDifference(before, CORE_SIZE); at >= 0; at = tally.lastDifference(before, at)) {
      run.push({ address: at, times: tally.get(at) - before.get(at) });
    }
    // Words that have run equally often stand or fall together, so that no block is cut.
    const counts = Float64Array.from(run, ({ times }) => times).sort();
    let spare = NEGLIGIBLE * counts.reduce((sum, times) => sum + times, 0);
    const least = Math.max(
      (counts.find((times) => (spare -= times) < 0) ?? 0) - 1,
      (counts.at(-1 - MOST_IN_ALL) ?? -1) + 2,
    );
    return run.filter(({ times }) => times >= least).reverse();
  }
}
