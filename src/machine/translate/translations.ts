/**
 * Decides what code to translate, and throws translations away when they stop being true.
 *
 * 704 programs change their own instructions all the time: that is how a subprogram finds its arguments. So a store
 * into a word that has run marks it as patched, and translations read a patched word's address and decrement from core
 * as they go. A store into any other translated word discards every translation.
 */
import { CORE_SIZE } from '../word.js';
import { MOST_INSTRUCTIONS, findBlocks, type Block } from './blocks.js';
import type { Processor } from './processor.js';
import { translate, type Translation } from './translator.js';

/** A bound on memory, for a program that keeps finding new ways through its code. */
const MOST_TRANSLATIONS = 400;

interface Region {
  readonly blocks: readonly Block[];
  /** How often each block has been entered since the last `settle`. */
  readonly passes: Float64Array;
  readonly run: Translation;
}

export class Translations {
  /** 1 for each word that a translation takes to be constant. */
  readonly frozen = new Uint8Array(CORE_SIZE);
  readonly patched = new Uint8Array(CORE_SIZE);
  private readonly heat = new Uint16Array(CORE_SIZE);
  /** For each address that starts a block, 1 + the number of its region, and its number in that region. */
  readonly regionAt = new Uint16Array(CORE_SIZE);
  readonly blockAt = new Uint16Array(CORE_SIZE);
  private regions: Region[] = [];

  constructor(
    readonly cpu: Processor,
    private readonly hot: number,
  ) {}

  /** Runs translated code from the instruction counter, if there is any and `budget` instructions allow. */
  enter(budget: number): void {
    const { ic, trapMode } = this.cpu.state;
    if (trapMode) return;
    const region = this.regionAt[ic];
    if (region !== 0) this.regions[region - 1].run(this.blockAt[ic], budget);
    else if (this.isHot(ic)) this.add(ic);
  }

  /** Counts an arrival at an address, and says whether the code there is translated or should be. */
  isHot(address: number): boolean {
    return this.regionAt[address] !== 0 || ++this.heat[address] >= this.hot;
  }

  /** To be called whenever a word changes. */
  overwriting(address: number): void {
    const wasFrozen = this.frozen[address] === 1;
    if (wasFrozen || this.cpu.tally[address] > 0) this.patched[address] = 1;
    this.frozen[address] = 0;
    if (wasFrozen) this.discard();
  }

  discard(): void {
    if (this.regions.length === 0) return;
    this.settle();
    this.regions = [];
    this.regionAt.fill(0);
    this.heat.fill(0);
  }

  reset(): void {
    this.discard();
    this.frozen.fill(0);
    this.patched.fill(0);
  }

  /** Adds the passes through each block to the CPU's tally of each instruction. */
  settle(): void {
    for (const { blocks, passes } of this.regions) {
      blocks.forEach((block, number) => {
        for (const { address } of block) this.cpu.tally[address] += passes[number];
      });
      passes.fill(0);
    }
  }

  private add(start: number): void {
    this.heat[start] = 0;
    this.settle();
    // One function is quicker than several that call each other, so take in the neighbours if they all fit.
    const together = findBlocks(this.cpu, start, this.patched, () => false);
    const isWhole = together.flat().length < MOST_INSTRUCTIONS;
    const blocks = isWhole ? together : findBlocks(this.cpu, start, this.patched, (at) => this.regionAt[at] !== 0);
    if (blocks.length === 0) return;
    if (this.regions.length === MOST_TRANSLATIONS) this.discard();
    const passes = new Float64Array(blocks.length);
    this.regions.push({ blocks, passes, run: translate(blocks, passes, this, this.regions.length + 1) });
    blocks.forEach((block, number) => {
      this.regionAt[block[0].address] = this.regions.length;
      this.blockAt[block[0].address] = number;
      for (const { address, patched } of block) this.frozen[address] = patched ? 0 : 1;
    });
  }
}
