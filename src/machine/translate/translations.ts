/**
 * The translations of one machine: it enters them, keeps their counts, and throws them away when they stop being true.
 *
 * 704 programs change their own instructions all the time: that is how a subprogram finds its arguments. So a word that
 * has been stored into is patched: a translation reads its address and decrement from core as it goes. Any other
 * translated word is frozen, and a store into it discards every translation.
 */
import { isMemory } from '../code/storage.js';
import { instantiate, moduleBytes } from '../code/wasm.js';
import {
  ADDS_AWAY,
  BLOCK_AT,
  CORE,
  FLAG,
  FLAGS,
  LEFT_EARLY,
  PASSES,
  WRITTEN,
  thawedBy,
  writtenBy,
  ROLES,
  TALLY,
  type WordArray,
  type Memory,
} from '../memory.js';
import type { Watches } from '../watch.js';
import { blocksOf, decoded, type Block, type Busy, type Decoded } from './blocks.js';
import { cyclesOf, translation } from './translator.js';

/** An instruction and those after it in its block, which have been paid for if the block is left there. */
interface Rest {
  readonly instructions: number;
  readonly cycles: number;
  /** How often the block has been left there since the last `settle`. */
  leavings: number;
}

interface Translated {
  readonly block: Block;
  readonly run: () => void;
  /** By address, for the whole function. */
  readonly rests: Map<number, Rest>;
}

export class Translations {
  /** By block number, of which there is no 0. */
  private translated: (Translated | undefined)[] = [undefined];
  private readonly core: WordArray;
  private readonly tally: WordArray;
  private readonly passes: WordArray;
  private readonly roles: Uint8Array;
  private readonly flags: Uint8Array;
  private readonly blockAt: Uint16Array;
  private isSettled = true;

  constructor(
    private readonly memory: Memory,
    private readonly watches: Watches,
  ) {
    [this.core, this.tally, this.passes] = [CORE, TALLY, PASSES].map((table) => memory.cells(table));
    this.roles = memory.view(Uint8Array, ROLES);
    this.flags = memory.view(Uint8Array, FLAGS);
    this.blockAt = memory.view(Uint16Array, BLOCK_AT);
  }

  /** Runs translated code from the instruction counter. False if the next instruction is the interpreter's. */
  enter(): boolean {
    const { memory } = this;
    const translated = this.translated[this.blockAt[memory.ic]];
    if (!translated) return false;
    this.isSettled = false;
    translated.run();
    if (memory.get(LEFT_EARLY) === 0) return true;
    memory.set(LEFT_EARLY, 0);
    const rest = translated.rests.get(memory.ic) as Rest;
    memory.setMeter(memory.instructionsLeft + rest.instructions, memory.cyclesSpent - rest.cycles);
    rest.leavings++;
    return false;
  }

  /** The addresses come in order. */
  add(busy: readonly Busy[]): void {
    const { roles, core, memory } = this;
    const decodeAll = (): Decoded[] =>
      busy.flatMap((each) => decoded(each, core.get(each.address), roles[each.address] & WRITTEN) ?? []);
    // A store to a known address is not checked as it runs, so its word must never be frozen.
    for (const { instruction, y } of decodeAll()) {
      if (instruction.kind !== 'store' || y === undefined) continue;
      this.overwriting(y, writtenBy(instruction.name));
      roles[y] |= writtenBy(instruction.name);
    }
    const blocks = blocksOf(decodeAll());
    if (blocks.length === 0) return;
    if (this.translated.length + blocks.length > PASSES.length) this.discard();
    const code = translation(blocks, this.translated.length, core, this.watches, memory.get(ADDS_AWAY));
    const run = instantiate(new WebAssembly.Module(moduleBytes(code, isMemory(memory.storage))), memory.storage);
    const rests = new Map<number, Rest>();
    for (const block of blocks) {
      let cycles = cyclesOf(block);
      block.forEach(({ address, instruction, patched }, at) => {
        rests.set(address, { instructions: block.length - at, cycles, leavings: 0 });
        cycles -= instruction.cycles;
        this.setBlockAt(address, at === 0 ? this.translated.length : 0);
        roles[address] |= thawedBy(WRITTEN - patched);
      });
      this.translated.push({ block, run, rests });
    }
  }

  /** To be called when anything but the machine's own code changes a word. */
  overwriting(address: number, parts = WRITTEN): void {
    if ((this.roles[address] & thawedBy(parts)) === 0) return;
    this.roles[address] |= parts;
    this.discard();
  }

  discard(): void {
    if (this.translated.length === 1) return;
    this.settle();
    for (const { address } of this.translated.flatMap((each) => each?.block ?? [])) {
      this.setBlockAt(address, 0);
      this.roles[address] &= WRITTEN;
    }
    this.translated = [undefined];
  }

  /** Also forgets which words were patched. */
  reset(): void {
    this.discard();
    this.roles.fill(0);
  }

  /** Adds the passes through each block to the tally of each instruction. */
  settle(): void {
    if (this.isSettled) return;
    const { tally, passes } = this;
    this.translated.forEach((each, number) => {
      let times = passes.get(number);
      if (!each || times === 0) return;
      for (const { address } of each.block) {
        const rest = each.rests.get(address) as Rest;
        times = times - rest.leavings;
        rest.leavings = 0;
        tally.set(address, tally.get(address) + times);
      }
      passes.set(number, 0);
    });
    this.isSettled = true;
  }

  private setBlockAt(address: number, number: number): void {
    this.blockAt[address] = number;
    this.flags[address] = (this.flags[address] & ~FLAG.translated) | (number === 0 ? 0 : FLAG.translated);
  }
}
