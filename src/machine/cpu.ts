/**
 * The emulated 704's processor and core (its main memory), with the loop that runs it.
 *
 * There are two engines. Code starts in the interpreter, which is the reference for how the machine behaves. Code that
 * stays hot for long enough is translated to WebAssembly. A translation must leave every register, word and count
 * exactly as the interpreter would have.
 */
import { createInterpreter, STOP_CODES } from './interpreter.js';
import {
  ADDS_AWAY_FROM_ZERO,
  CODE_MODIFIED,
  CORE,
  DATA_REGIONS,
  EXECUTION_COUNTS,
  FAULT_CODE,
  Memory,
  PARKED_FUEL,
  PART_USAGE,
  REPLY_CODE,
  SKIP_FIRST_WATCH,
  STOP_CODE,
  STOPPED_AT,
  STORED_AT,
  TRAP_MODE,
  WATCHED,
  WordArray,
} from './memory.js';
import { fromPages, toPages, type Pages } from './pages.js';
import { CpuState, FAULTS, REPLIES, type Fault, type Reply } from './state.js';
import { DEFAULT_COMPILE_COST, Planner } from './translate/planner.js';
import { Translations } from './translate/translations.js';
import { Watches, type Watch } from './watch.js';
import type { Word } from './word.js';

/**
 * Why `run` returned. `limit` means that all the instructions that were asked for have run. The others are about the
 * word at `stoppedAt`:
 *
 * - `halt`: it ran, and halted the machine.
 * - `fault`: it ran, and had an arithmetic fault that was being watched for.
 * - `illegal`: it is not an instruction. This too halts the machine.
 * - `watch`: it has not run, because one of its watches (conditional breakpoints) tripped.
 * - `device`: it has not run, because it does input or output and needs a device's reply. See `completeIo`.
 *
 * `store` means that the latest instruction stored into a word that is being watched. See `watchStores`.
 */
export type StopCause = Exclude<(typeof STOP_CODES)[number], 'needs check list'> | 'store';

/** The stops that leave the machine waiting. Any other is dealt with at once, and so is no part of its state. */
const LASTING_STOPS = ['halt', 'illegal', 'device'] as const;

/** The processor and core at one moment, as plain data. */
export interface CpuSnapshot {
  readonly registers: Readonly<CpuState>;
  readonly instructions: number;
  readonly cycles: number;
  /** What the machine is waiting at, if anything. */
  readonly stop?: { readonly cause: (typeof LASTING_STOPS)[number]; readonly address: number };
  readonly core: Pages;
  /** How often each instruction has run. */
  readonly counts: Pages;
}

/** The most instructions to run in one call to WebAssembly. V8 switches to optimised code only between calls. */
const MAX_BURST = 100_000;

/** The cost of leaving translated code and entering it again, measured in interpreted instructions. */
const SWITCH_COST = 10;

export interface CpuOptions {
  /** The assumed cost of translating one word (see translate/planner.ts). Infinity turns translation off. */
  readonly compileCost?: number;
  /** Uses an ordinary buffer instead of a WebAssembly memory, as happens anyway if none can be allocated. */
  readonly plainMemory?: boolean;
}

export class Cpu {
  readonly state = new CpuState();
  /** The number of instructions executed so far. */
  instructions = 0;
  cycles = 0;
  stop: StopCause = 'limit';
  stoppedAt = 0;
  fault: Fault | undefined = undefined;
  /** Set when a user of the library changes core or a register, so that a run that is being recorded can log it. */
  isChangedFromOutside = false;
  /** The watched words that have been stored into, in order. Whoever reads this list empties it. */
  readonly watchedStores: number[] = [];
  /**
   * For each word, the number of the data region that it is in, or 0 if it is not data. A region is COMMON, a variable
   * or a module's working storage. The loader fills this in, and `address-bounds` watches read it.
   */
  readonly dataRegions: Uint16Array;
  readonly translations: Translations;
  private readonly memory: Memory;
  private readonly core: WordArray;
  /** How often each instruction has run. Runs of translated code are missing until `translations.flushCounts`. */
  private readonly executionCounts: WordArray;
  private readonly watches: Watches;
  private readonly compileCost: number;
  private watchedWords: ReadonlySet<number> = new Set();
  /** The latest copies of core and of the counts, with which the next copies share their unchanged pages. */
  private corePages: Pages = [];
  private countPages: Pages = [];
  private planner: Planner | undefined;
  private readonly interpreter: () => void;
  /** The address that `skipWatchOnce` applies to, or -1. */
  private skipWatchAt = -1;

  constructor({ compileCost = DEFAULT_COMPILE_COST, plainMemory = false }: CpuOptions = {}) {
    const memory = (this.memory = new Memory(plainMemory));
    this.compileCost = compileCost;
    this.interpreter = createInterpreter(memory);
    this.core = memory.wordArray(CORE);
    this.executionCounts = memory.wordArray(EXECUTION_COUNTS);
    this.dataRegions = memory.view(Uint16Array, DATA_REGIONS);
    this.watches = new Watches(memory);
    this.translations = new Translations(memory, this.watches);
  }

  read(address: number): Word {
    return this.core.get(address);
  }

  write(address: number, word: Word): void {
    if (word !== this.core.get(address)) this.translations.beforeWrite(address);
    this.core.set(address, word);
    if (this.watchedWords.size > 0 && this.watchedWords.has(address)) this.watchedStores.push(address);
  }

  isSet(address: number): boolean {
    return this.core.isSet(address);
  }

  /** Reads a word. Returns undefined if it was never set. */
  readIfSet(address: number): Word | undefined {
    return this.core.getIfSet(address);
  }

  /** Reads the words of an array, which runs downward from `top`. Any that was never set is `UNSET`. */
  readDown(top: number, size: number): Float64Array {
    return this.core.getDown(top, size);
  }

  /** Restores a word to what `readIfSet` returned for it. */
  restoreWord(address: number, word: Word | undefined): void {
    if (word === undefined) this.erase(address);
    else this.write(address, word);
  }

  /** Makes a word zero, and marks it as never set. */
  erase(address: number): void {
    // A translation leaves out the never-set check for any word that was set when the translation was made.
    if (this.isSet(address)) this.translations.discard();
    this.core.erase(address);
  }

  copyCore(): WordArray {
    return this.core.copy();
  }

  /** A copy of core that shares its unchanged pages with the previous one. */
  snapshotCore(): Pages {
    return (this.corePages = toPages(this.core, this.corePages));
  }

  /** The highest address below `end` whose word differs from that in a copy of core, or -1. */
  lastChangedAddress(copy: WordArray, end: number): number {
    return this.core.lastDifference(copy, end);
  }

  /** Resets core, the registers and the counts. The sense switches and the arithmetic options are kept. */
  clear(): void {
    const { switches, underflowsToZero, addsAwayFromZero } = this.state;
    this.resetTranslations();
    this.core.clear();
    this.executionCounts.clear();
    this.instructions = this.cycles = 0;
    Object.assign(this.state, new CpuState(), { switches, underflowsToZero, addsAwayFromZero });
  }

  watchesAt(address: number): readonly Watch[] {
    return this.watches.at(address);
  }

  /** Replaces the watches (conditional breakpoints) of the instruction at an address. */
  setWatches(address: number, watches: readonly Watch[]): void {
    this.translations.discard();
    this.watches.set(address, watches);
  }

  /**
   * Replaces the set of watched words. Any store into one is added to `watchedStores`, even if it changes nothing, and
   * `run` then returns. Code that stores into no watched word runs at full speed.
   */
  watchStores(addresses: Iterable<number>): void {
    this.watchedWords = new Set(addresses);
    this.resetTranslations();
  }

  /** Lets the next instruction run even if one of its watches trips. */
  skipWatchOnce(): void {
    this.skipWatchAt = this.state.ic;
  }

  /** Drops the translations and the profile behind them. Call this after loading a program, for speed only. */
  resetTranslations(): void {
    this.translations.reset();
    this.planner = undefined;
    // The marks of watched words share the table that has just been cleared.
    for (const address of this.watchedWords) this.memory.view(Uint8Array, PART_USAGE)[address] = WATCHED;
  }

  timesRun(address: number): number {
    this.translations.flushCounts();
    return this.executionCounts.get(address);
  }

  clearExecutionCounts(start: number, end: number): void {
    this.translations.flushCounts();
    this.executionCounts.clear(start, end);
  }

  snapshot(): CpuSnapshot {
    const { instructions, cycles } = this;
    const cause = LASTING_STOPS.find((each) => each === this.stop);
    this.translations.flushCounts();
    this.countPages = toPages(this.executionCounts, this.countPages);
    return {
      registers: { ...this.state },
      instructions,
      cycles,
      stop: cause && { cause, address: this.stoppedAt },
      core: this.snapshotCore(),
      counts: this.countPages,
    };
  }

  restore({ registers, instructions, cycles, stop, core, counts }: CpuSnapshot): void {
    this.resetTranslations();
    this.skipWatchAt = -1;
    Object.assign(this.state, registers);
    this.instructions = instructions;
    this.cycles = cycles;
    this.stop = stop?.cause ?? 'limit';
    this.stoppedAt = stop?.address ?? 0;
    fromPages((this.corePages = core), this.core);
    fromPages((this.countPages = counts), this.executionCounts);
  }

  /** Runs at most `limit` instructions. */
  run(limit: number): StopCause {
    const { memory, state } = this;
    if (state.halted) return 'halt';
    const end = this.instructions + limit;
    this.stop = 'limit';
    // Translations have the rule for floating point addition compiled in, so they are stale if it has changed.
    if (memory.get(ADDS_AWAY_FROM_ZERO) !== Number(state.addsAwayFromZero)) this.translations.discard();
    memory.loadRegisters(state);
    while (this.stop === 'limit' && this.instructions < end) {
      const burstLength = Math.min(end - this.instructions, MAX_BURST);
      memory.setFuel(burstLength);
      const interpretedCost = this.runBurst();
      this.instructions += burstLength - memory.instructionsLeft;
      this.cycles += memory.cyclesSpent;
      this.planner ??= new Planner(this.translations, this.executionCounts, this.compileCost);
      this.planner.recordBurst(interpretedCost);
    }
    memory.saveRegisters(state);
    return this.stop;
  }

  /** Runs the input or output instruction that the machine stopped before, now that the device has replied. */
  completeIo(reply: Reply): void {
    this.memory.set(REPLY_CODE, REPLIES.indexOf(reply));
    this.skipWatchOnce();
    this.run(1);
    this.memory.set(REPLY_CODE, REPLIES.indexOf('none yet'));
  }

  /**
   * Runs until `memory.instructionsLeft` is zero or the machine stops, switching between the engines as needed. Returns
   * the cost of the work that was done outside translated code, measured in interpreted instructions.
   */
  private runBurst(): number {
    const { memory, translations } = this;
    let interpretedCost = -SWITCH_COST; // every pass of the loop counts as a switch, except the first
    do {
      interpretedCost += SWITCH_COST;
      // Only the interpreter can skip a watch or run in trapping mode. Otherwise, try translated code first: `enter`
      // runs it, and returns false if the next instruction is left to the interpreter.
      const needsInterpreter = this.skipWatchAt >= 0 || memory.get(TRAP_MODE) !== 0;
      if (!needsInterpreter && translations.enter()) continue;
      const leftBefore = memory.instructionsLeft;
      this.interpret();
      interpretedCost += leftBefore - memory.instructionsLeft;
    } while (memory.instructionsLeft > 0 && this.stop === 'limit');
    return interpretedCost;
  }

  /** Calls the interpreter once, and deals with whatever made it return. */
  private interpret(): void {
    const { memory } = this;
    const leftBefore = memory.instructionsLeft;
    memory.set(SKIP_FIRST_WATCH, this.skipWatchAt === memory.ic);
    this.interpreter();
    if (memory.get(CODE_MODIFIED) !== 0) this.translations.discard();
    memory.set(CODE_MODIFIED, 0);
    if (memory.get(STORED_AT) !== 0) this.noteWatchedStore();
    const stop = STOP_CODES[memory.get(STOP_CODE)];
    // `needs check list` is no real stop: the interpreter wants an instruction's watches written into memory first. If
    // that happened before anything ran, a `skipWatchOnce` still stands. In every other case it is used up.
    if (stop !== 'needs check list' || memory.instructionsLeft < leftBefore) this.skipWatchAt = -1;
    if (stop === 'limit') return;
    memory.set(STOP_CODE, 0);
    if (stop === 'needs check list') return this.watches.writeCheckList(memory.ic);
    this.stop = stop;
    this.stoppedAt = memory.get(STOPPED_AT);
    if (stop === 'fault') this.fault = FAULTS[memory.get(FAULT_CODE)];
    this.state.halted = stop === 'halt' || stop === 'illegal';
  }

  /** Records the store that made the interpreter return, and gives back the fuel that it set aside to do so. */
  private noteWatchedStore(): void {
    const { memory } = this;
    this.watchedStores.push(memory.get(STORED_AT) - 1);
    this.stop = 'store';
    memory.set(STORED_AT, 0);
    memory.setFuel(memory.get(PARKED_FUEL), memory.cyclesSpent);
  }
}
