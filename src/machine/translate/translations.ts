/**
 * Manages one machine's translations, which are WebAssembly functions compiled from hot 704 code. It creates and enters
 * them, keeps their execution counts, and discards them when the code that they came from changes.
 *
 * 704 programs change their own instructions all the time: that is how a subprogram reaches its arguments. So if the
 * program has stored into a word (has "patched" it), a translation reads that word's address and decrement fields from
 * core at run time. Every other word is compiled in as a constant, and a store into one discards all the translations.
 */
import { isWasmMemory } from '../code/storage.js';
import { encodeModule, instantiate } from '../code/wasm.js';
import {
  ADDS_AWAY_FROM_ZERO,
  ALL_PARTS,
  BLOCK_AT,
  BLOCK_COUNTS,
  CORE,
  EXECUTION_COUNTS,
  EXITED_EARLY,
  FLAG,
  FLAGS,
  invalidatedBy,
  PART_USAGE,
  partsWrittenBy,
  WATCHED,
  type Memory,
  type WordArray,
} from '../memory.js';
import type { Watches } from '../watch.js';
import { decodeHotWord, splitIntoBlocks, type BasicBlock, type DecodedWord, type HotWord } from './blocks.js';
import { cyclesOf, translateBlocks } from './translator.js';

/**
 * The end of a basic block, from one instruction on. A block is charged in full on entry, so this is what must be
 * refunded if it exits early at that instruction.
 */
interface BlockTail {
  readonly instructions: number;
  readonly cycles: number;
  /** How often the block has exited at this instruction since the last `flushCounts`. */
  earlyExits: number;
}

interface TranslatedBlock {
  readonly block: BasicBlock;
  /** The WebAssembly function that contains this block, among others. */
  readonly run: () => void;
  /** The tail at each address. All the blocks of one function share this map. */
  readonly tails: Map<number, BlockTail>;
}

/** All the translated code of one machine. */
export class Translations {
  /** The blocks, indexed by block number. Numbers start at 1, since 0 in `BLOCK_AT` means no block. */
  private blocks: (TranslatedBlock | undefined)[] = [undefined];
  private readonly core: WordArray;
  private readonly executionCounts: WordArray;
  private readonly blockCounts: WordArray;
  /** For each word, which of its fields the program has patched, and which a translation has taken as constants. */
  private readonly partUsage: Uint8Array;
  private readonly flags: Uint8Array;
  private readonly blockAt: Uint16Array;
  private areCountsFlushed = true;

  constructor(
    private readonly memory: Memory,
    private readonly watches: Watches,
  ) {
    [this.core, this.executionCounts, this.blockCounts] = [CORE, EXECUTION_COUNTS, BLOCK_COUNTS].map((table) =>
      memory.wordArray(table),
    );
    this.partUsage = memory.view(Uint8Array, PART_USAGE);
    this.flags = memory.view(Uint8Array, FLAGS);
    this.blockAt = memory.view(Uint16Array, BLOCK_AT);
  }

  /**
   * Runs translated code, if a block starts at the instruction counter. Returns false if the interpreter must run the
   * next instruction, either because no block starts there or because a block exited early.
   */
  enter(): boolean {
    const { memory } = this;
    const entered = this.blocks[this.blockAt[memory.ic]];
    if (!entered) return false;
    this.areCountsFlushed = false;
    entered.run();
    if (memory.get(EXITED_EARLY) === 0) return true;
    memory.set(EXITED_EARLY, 0);
    const tail = entered.tails.get(memory.ic) as BlockTail;
    memory.setFuel(memory.instructionsLeft + tail.instructions, memory.cyclesSpent - tail.cycles);
    tail.earlyExits++;
    return false;
  }

  /** Translates some words into one new function. They must be in order of address. */
  add(hotWords: readonly HotWord[]): void {
    const { partUsage, core, memory } = this;
    const decodeAll = (): DecodedWord[] =>
      hotWords.flatMap(
        (each) => decodeHotWord(each, core.get(each.address), partUsage[each.address] & ALL_PARTS) ?? [],
      );
    // A store to a constant address is not checked at run time, so mark its target as patched before compiling. That
    // changes how the target decodes, so the words are then decoded again.
    for (const { instruction, y } of decodeAll()) {
      if (instruction.kind !== 'store' || y === undefined) continue;
      this.beforeWrite(y, partsWrittenBy(instruction.name));
      partUsage[y] |= partsWrittenBy(instruction.name);
    }
    // A store into a watched word is left to the interpreter, which reports it.
    const storesIntoWatched = ({ instruction, y }: DecodedWord): boolean =>
      instruction.kind === 'store' && y !== undefined && (partUsage[y] & WATCHED) !== 0;
    const blocks = splitIntoBlocks(decodeAll().filter((each) => !storesIntoWatched(each)));
    if (blocks.length === 0) return;
    if (this.blocks.length + blocks.length > BLOCK_COUNTS.length) this.discard();
    const code = translateBlocks(blocks, this.blocks.length, core, this.watches, memory.get(ADDS_AWAY_FROM_ZERO));
    const module = new WebAssembly.Module(encodeModule(code, isWasmMemory(memory.backingStore)));
    const run = instantiate(module, memory.backingStore);
    const tails = new Map<number, BlockTail>();
    for (const block of blocks) {
      let cycles = cyclesOf(block);
      block.forEach(({ address, instruction, patchedParts }, at) => {
        tails.set(address, { instructions: block.length - at, cycles, earlyExits: 0 });
        cycles -= instruction.cycles;
        this.setBlockAt(address, at === 0 ? this.blocks.length : 0); // also removes an older block that started here
        partUsage[address] |= invalidatedBy(ALL_PARTS - patchedParts);
      });
      this.blocks.push({ block, run, tails });
    }
  }

  /**
   * Discards the translations if they depend on these parts of a word. Call this before any write to core that does not
   * come from the running 704 program.
   */
  beforeWrite(address: number, parts = ALL_PARTS): void {
    if ((this.partUsage[address] & invalidatedBy(parts)) === 0) return;
    this.partUsage[address] |= parts; // the next translation will treat these parts as patched
    this.discard();
  }

  /** Discards all the translations, but remembers which words were patched. */
  discard(): void {
    if (this.blocks.length === 1) return;
    this.flushCounts();
    for (const { address } of this.blocks.flatMap((each) => each?.block ?? [])) {
      this.setBlockAt(address, 0);
      this.partUsage[address] &= ~invalidatedBy(ALL_PARTS);
    }
    this.blocks = [undefined];
  }

  /** Discards all the translations, and also forgets which words were patched. */
  reset(): void {
    this.discard();
    this.partUsage.fill(0);
  }

  /** Adds the count of each block, less its early exits, to the execution count of each instruction in it. */
  flushCounts(): void {
    if (this.areCountsFlushed) return;
    const { executionCounts, blockCounts } = this;
    this.blocks.forEach((each, blockNumber) => {
      let times = blockCounts.get(blockNumber);
      if (!each || times === 0) return;
      for (const { address } of each.block) {
        const tail = each.tails.get(address) as BlockTail;
        times -= tail.earlyExits; // an early exit misses this instruction and all the later ones
        tail.earlyExits = 0;
        executionCounts.set(address, executionCounts.get(address) + times);
      }
      blockCounts.set(blockNumber, 0);
    });
    this.areCountsFlushed = true;
  }

  private setBlockAt(address: number, blockNumber: number): void {
    this.blockAt[address] = blockNumber;
    this.flags[address] = (this.flags[address] & ~FLAG.translated) | (blockNumber === 0 ? 0 : FLAG.translated);
  }
}
