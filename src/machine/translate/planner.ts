/**
 * Decides which 704 code to translate to WebAssembly, and when.
 *
 * Translating a word costs as much as interpreting a few thousand instructions. So the planner adds up the cost of the
 * interpreting that is done. Once that would have paid for translating all the hot words, it has them translated. Thus
 * a short run is never translated, and a long run loses no more time to interpreting than its translation costs.
 *
 * All costs are measured in interpreted instructions.
 */
import type { WordArray } from '../memory.js';
import { CORE_SIZE } from '../word.js';
import type { HotWord } from './blocks.js';
import type { Translations } from './translations.js';

/** The cost of translating one word. */
export const DEFAULT_COMPILE_COST = 2000;

/** A translation has a fixed overhead, so even a tiny one costs as much as this many words. */
const MIN_CHARGED_WORDS = 100;

/** The most words in one WebAssembly function. V8's time and memory grow faster than a function's size. */
const MAX_FUNCTION_WORDS = 600;

/** The most words in one plan. The code for more overflows the host's caches, and is slower than the interpreter. */
const MAX_TOTAL_WORDS = 2000;

/** The coldest words are left untranslated, as long as together they do no more than this share of the work. */
const NEGLIGIBLE_SHARE = 0.001;

/** How many words a plan is charged for. Beyond a few hundred, each word costs more to translate and gains less. */
const chargedWords = (words: number): number => Math.max(words, MIN_CHARGED_WORDS) * Math.max(1, (words / 350) ** 2);

/** Profiles one machine, and tells its `Translations` what to translate. */
export class Planner {
  /** The cost of the interpreting that has been done since the last translation. */
  private interpretedCost = 0;
  /** The value of `interpretedCost` at which to review the execution counts again. */
  private nextReviewAt = 0;
  /** The execution counts at the last plan, or at the first review. Hot words are those that have run most since. */
  private baseline: WordArray | undefined;
  /** The addresses in the last plan. */
  private plannedAddresses = new Set<number>();
  /** The batches of the last plan that are still to be translated. Each becomes one function. */
  private pendingBatches: HotWord[][] = [];
  /**
   * Multiplies the cost of a plan that is much like the last one. It doubles each time that translating again brings
   * nothing new, as when the code keeps hitting a case that is left to the interpreter.
   */
  private backoff = 1;

  constructor(
    private readonly translations: Translations,
    private readonly executionCounts: WordArray,
    private readonly compileCost: number,
  ) {}

  /**
   * Records what one burst of running spent outside translated code, and translates if the time has come. It makes at
   * most one function for each call, so that the machine stays responsive.
   */
  recordBurst(cost: number): void {
    this.interpretedCost += cost;
    // No review comes before half the cost of the smallest possible plan has been spent.
    const threshold = Math.max(this.nextReviewAt, (this.compileCost * MIN_CHARGED_WORDS) / 2);
    if (this.pendingBatches.length === 0 && this.interpretedCost >= threshold) this.review();
    const batch = this.pendingBatches.shift();
    if (!batch) return;
    this.translations.add(batch);
    this.interpretedCost = this.nextReviewAt = 0;
  }

  /** Finds the hot words, and plans their translation if it would pay. The first review only takes a baseline. */
  private review(): void {
    this.translations.flushCounts();
    if (!this.baseline) {
      this.baseline = this.executionCounts.copy();
      this.nextReviewAt = 2 * this.interpretedCost;
      return;
    }
    const hotWords = this.findHotWords(this.baseline);
    // The plan counts as new if more than a tenth of its words were not in the last one.
    const hasNewWords =
      10 * hotWords.filter(({ address }) => !this.plannedAddresses.has(address)).length > hotWords.length;
    const planCost = this.compileCost * chargedWords(hotWords.length) * (hasNewWords ? 1 : this.backoff);
    // Look again when this plan would pay, or when the cost has grown fourfold, since the hot words may have changed.
    this.nextReviewAt = Math.min(hotWords.length > 0 ? planCost : Infinity, 4 * this.interpretedCost);
    if (this.interpretedCost < planCost || hotWords.length === 0) return;
    this.baseline = this.executionCounts.copy();
    this.backoff = hasNewWords ? 2 : 2 * this.backoff;
    this.plannedAddresses = new Set(hotWords.map(({ address }) => address));
    // Use as few functions as possible, all of about the same size.
    const batchSize = Math.ceil(hotWords.length / Math.ceil(hotWords.length / MAX_FUNCTION_WORDS));
    for (let at = 0; at < hotWords.length; at += batchSize) {
      this.pendingBatches.push(hotWords.slice(at, at + batchSize));
    }
  }

  /** Finds the words that have run most since the baseline, in order of address. */
  private findHotWords(baseline: WordArray): HotWord[] {
    const { executionCounts: now } = this;
    const executed: HotWord[] = [];
    for (let at = now.lastDifference(baseline, CORE_SIZE); at >= 0; at = now.lastDifference(baseline, at)) {
      executed.push({ address: at, times: now.get(at) - baseline.get(at) });
    }
    // Choose by a threshold on the count. Words that ran equally often are then kept or dropped together, so no basic
    // block is cut in two.
    const counts = Float64Array.from(executed, ({ times }) => times).sort();
    let negligibleWork = NEGLIGIBLE_SHARE * counts.reduce((sum, times) => sum + times, 0);
    const coldestWorthKeeping = counts.find((times) => (negligibleWork -= times) < 0) ?? 0;
    const hottestOverLimit = counts.at(-1 - MAX_TOTAL_WORDS) ?? -1;
    // The counts within one block can differ by one, so both limits have a margin of one.
    const minTimes = Math.max(coldestWorthKeeping - 1, hottestOverLimit + 2);
    return executed.filter(({ times }) => times >= minTimes).reverse();
  }
}
