/**
 * Core, the clock, and the loop that runs the machine.
 *
 * The interpreter is the definition of the machine. Code that is busy for long enough is handed to the translator, whose
 * work must leave every register, word and count just as the interpreter would have.
 */
import { BlockPager, saveFields, itemIn, combine, untracked, type Memento } from '../util/memento.js';
import { STOPS, interpreterFor } from './interpreter.js';
import {
  ADDS_AWAY,
  CORE,
  WordArray,
  DATA,
  FAULT,
  HAS_THAWED,
  IS_EXCUSED,
  Memory,
  REPLY,
  STOP,
  STOPPED_AT,
  TALLY,
  TRAP_MODE,
} from './memory.js';
import { FAULTS, REPLIES, State, type Fault, type Reply } from './state.js';
import { Planner, USUAL_PRICE } from './translate/planner.js';
import { Translations } from './translate/translations.js';
import { Watches, type Watch } from './watch.js';
import type { Word } from './word.js';

/** Why `run` returned. `watch` and `device` are before the instruction at `stoppedAt`, and `fault` is after it. */
export type StopCause = Exclude<(typeof STOPS)[number], 'unlisted'>;

/** V8 moves a WebAssembly function to its optimised code only between calls. */
const BURST = 100_000;

/** What it costs to come out of translated code and go in again, in interpreted instructions. */
const CHANGEOVER = 10;

export interface CpuOptions {
  /** See planner.ts. Infinity leaves all to the interpreter. */
  readonly price?: number;
  /** Does without a WebAssembly memory, as happens anyway where none can be had. */
  readonly plainMemory?: boolean;
}

export class Cpu {
  readonly state = new State();
  instructions = 0;
  cycles = 0;
  stop: StopCause = 'limit';
  stoppedAt = 0;
  fault: Fault | undefined = undefined;
  /** For each word, the number of the piece of data that it is in, or 0; see the `stray` watch. */
  readonly data: Uint16Array;
  readonly translations: Translations;
  private readonly memory: Memory;
  private readonly core: WordArray;
  /** How often each instruction has run, apart from what `translations` has yet to add. */
  private readonly tally: WordArray;
  private readonly watches: Watches;
  private readonly price: number;
  private readonly pagers: Readonly<Record<'core' | 'tally', BlockPager>>;
  private planner: Planner | undefined;
  private readonly interpreter: () => void;
  private excused = -1;

  constructor({ price = USUAL_PRICE, plainMemory = false }: CpuOptions = {}) {
    const memory = (this.memory = new Memory(plainMemory));
    this.price = price;
    this.interpreter = interpreterFor(memory);
    this.core = memory.cells(CORE);
    this.tally = memory.cells(TALLY);
    this.data = memory.view(Uint16Array, DATA);
    this.watches = new Watches(memory);
    this.translations = new Translations(memory, this.watches);
    this.pagers = { core: new BlockPager(this.core.halves), tally: new BlockPager(this.tally.halves) };
  }

  read(address: number): Word {
    return this.core.get(address);
  }

  write(address: number, word: Word): void {
    if (word !== this.core.get(address)) this.translations.overwriting(address);
    this.core.set(address, word);
  }

  isSet(address: number): boolean {
    return this.core.isSet(address);
  }

  /** Undefined for a word that was never set. */
  readIfSet(address: number): Word | undefined {
    return this.core.getIfSet(address);
  }

  /** Puts back what `readIfSet` gave. */
  putBack(address: number, word: Word | undefined): void {
    if (word === undefined) this.erase(address);
    else this.write(address, word);
  }

  /** Makes a word zero, and marks it as never set. */
  erase(address: number): void {
    if (this.isSet(address)) this.translations.discard();
    this.core.erase(address);
  }

  copyOfCore(): WordArray {
    return this.core.copy();
  }

  /** Core as it is now, to be read later. Only the pages that change from here on take memory. */
  snapshotCore(): (address: number) => Word {
    this.pagers.core.isStale = true;
    const { pages } = this.pagers.core.memento();
    return (address) => new WordArray(Int32Array.of(itemIn(pages, 2 * address), itemIn(pages, 2 * address + 1))).get(0);
  }

  /** The highest address below `end` whose word is not as in a copy, or -1. */
  lastChange(copy: WordArray, end: number): number {
    return this.core.lastDifference(copy, end);
  }

  /** Makes core, the registers and the counts as they were when new. The switches and options stay. */
  clear(): void {
    const { switches, underflowsToZero, addsAway } = this.state;
    this.forgetCode();
    this.core.clear();
    this.tally.clear();
    this.instructions = this.cycles = 0;
    Object.assign(this.state, new State(), { switches, underflowsToZero, addsAway });
  }

  watchesAt(address: number): readonly Watch[] {
    return this.watches.at(address);
  }

  watch(address: number, watches: readonly Watch[]): void {
    this.translations.discard();
    this.watches.set(address, watches);
  }

  /** Lets the next instruction go ahead although a watch trips there. */
  skipWatchOnce(): void {
    this.excused = this.state.ic;
  }

  /** Forgets what was learnt about the code in core. Never needed for a right result, only for speed after a new load. */
  forgetCode(): void {
    this.translations.reset();
    this.planner = undefined;
  }

  timesRun(address: number): number {
    this.translations.settle();
    return this.tally.get(address);
  }

  clearTally(start: number, end: number): void {
    this.translations.settle();
    this.tally.clear(start, end);
  }

  /** Only the switches, lights and options are facts. `holds` says whether a word is still as it was. */
  memento(): Memento & { readonly holds: (address: number) => boolean } {
    const { state, pagers } = this;
    const settle = (): void => {
      this.translations.settle();
      pagers.core.isStale = pagers.tally.isStale = true;
    };
    settle();
    const core = pagers.core.memento();
    const rest = [saveFields(state), saveFields(this, 'instructions', 'cycles', 'stop', 'stoppedAt', 'fault')];
    const all = combine([
      saveFields(state, 'switches', 'lights', 'underflowsToZero', 'addsAway'),
      untracked(combine([core, pagers.tally.memento(), ...rest])),
    ]);
    const restore = (): void => {
      settle();
      this.forgetCode();
      this.excused = -1;
      all.restore();
    };
    const holds = (address: number): boolean =>
      pagers.core.isUnchangedSince(core.pages, 2 * address) &&
      pagers.core.isUnchangedSince(core.pages, 2 * address + 1);
    return { changeKeys: all.changeKeys, restore, holds };
  }

  /** Runs at most `limit` instructions. */
  run(limit: number): StopCause {
    const { memory, state } = this;
    if (state.halted) return 'halt';
    const end = this.instructions + limit;
    this.stop = 'limit';
    // A translation has the rule of addition built in.
    if (memory.get(ADDS_AWAY) !== Number(state.addsAway)) this.translations.discard();
    memory.takeRegisters(state);
    while (this.stop === 'limit' && this.instructions < end) {
      const budget = Math.min(end - this.instructions, BURST);
      memory.setMeter(budget, 0);
      const waste = this.burst();
      this.instructions += budget - memory.instructionsLeft;
      this.cycles += memory.cyclesSpent;
      (this.planner ??= new Planner(this.translations, this.tally, this.price)).account(waste);
    }
    memory.giveRegisters(state);
    return this.stop;
  }

  /** Runs the input or output instruction that the machine has stopped for. */
  complete(reply: Reply): void {
    this.memory.set(REPLY, REPLIES.indexOf(reply));
    this.skipWatchOnce();
    this.run(1);
    this.memory.set(REPLY, 0);
  }

  /** Runs until the meter is spent or the machine stops. Returns the cost of what was not done in translated code. */
  private burst(): number {
    const { memory, translations } = this;
    let waste = -CHANGEOVER;
    do {
      waste += CHANGEOVER;
      if (this.excused < 0 && memory.get(TRAP_MODE) === 0 && translations.enter()) continue;
      const left = memory.instructionsLeft;
      this.interpret();
      waste += left - memory.instructionsLeft;
    } while (memory.instructionsLeft > 0 && this.stop === 'limit');
    return waste;
  }

  private interpret(): void {
    const { memory } = this;
    const left = memory.instructionsLeft;
    memory.set(IS_EXCUSED, this.excused === memory.ic);
    this.interpreter();
    if (memory.get(HAS_THAWED) !== 0) this.translations.discard();
    memory.set(HAS_THAWED, 0);
    const stop = STOPS[memory.get(STOP)];
    if (stop !== 'unlisted' || memory.instructionsLeft < left) this.excused = -1;
    if (stop === 'limit') return;
    memory.set(STOP, 0);
    if (stop === 'unlisted') return this.watches.list(memory.ic);
    this.stop = stop;
    this.stoppedAt = memory.get(STOPPED_AT);
    if (stop === 'fault') this.fault = FAULTS[memory.get(FAULT)];
    this.state.halted = stop === 'halt' || stop === 'illegal';
  }
}
