/**
 * A program that has halted, and that `%continue` can go on with. Other cells may run in the meantime, and they use the
 * same registers, subprograms and loop indices. So this keeps a copy of core from the halt, and puts back the words
 * that belong to the program alone. A variable that another cell assigns is not put back, because the program should
 * see the new value (see rematerialize.ts).
 */
import { COMMON_TOP } from '../../assembler/assemble.js';
import { COMMON } from '../../compiler/allocation.js';
import type { Module } from '../../compiler/module.js';
import type { LValue } from '../../compiler/tree.js';
import { LIBRARY_BASE } from '../../library/library.js';
import type { Loader, Patches, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { registersOf, setRegisters, type MachineState } from '../../machine/machine.js';
import { wordIn, type Pages } from '../../machine/pages.js';
import { CORE_SIZE, addressOf, fixedValue, type Word } from '../../machine/word.js';
import { note, type Diagnostic } from '../../text/diagnostic.js';
import { callChain } from '../debug/call-chain.js';
import type { HaltReason } from '../events.js';
import type { Job } from '../job.js';
import { Rematerializer, liveRangesAt } from './rematerialize.js';

/** A halted program, as plain data that is never changed. */
export interface HaltState {
  readonly job: Job;
  readonly reason: HaltReason;
  readonly registers: MachineState;
  readonly core: Pages;
  /** The address at which the program halted, and then that of each call that led there. */
  readonly chain: readonly number[];
  /**
   * The instructions that the program had modified, as 704 code does to reach its arguments. The key is the address of
   * their module.
   */
  readonly patches: ReadonlyMap<number, Patches>;
  /** The program's DO indices that other cells' loops have used since the halt, by address, with their old values. */
  readonly savedLoopIndices: ReadonlyMap<number, { readonly name: string; readonly word: Word }>;
}

/** The job's main program, and the modules that hold the addresses in `chain`. */
function modulesOf(loader: Loader, { program }: Job, chain: readonly number[]): Module[] {
  const addresses = program.kind === 'compiled' ? [program.address, ...chain] : chain;
  return [...new Set(addresses.flatMap((address) => loader.siteAt(address)?.module ?? []))];
}

export function captureHalt(cpu: Cpu, loader: Loader, job: Job, reason: HaltReason): HaltState {
  const chain = callChain(cpu, loader, cpu.state.ic).map(({ address }) => address);
  const patches = new Map(modulesOf(loader, job, chain).map((each) => [loader.startOf(each), loader.patchesOf(each)]));
  const registers = registersOf(cpu.state);
  return { job, reason, registers, core: cpu.snapshotCore(), chain, patches, savedLoopIndices: new Map() };
}

/** Looks into a halt, and goes on from it. The program's code must be where it was when it halted. */
export class HaltedProgram {
  /** The statement at which the program halted, and then its callers. */
  readonly chain: readonly Site[];
  readonly modules: readonly Module[];

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    readonly state: HaltState,
  ) {
    this.chain = state.chain.flatMap((address) => loader.siteAt(address) ?? []);
    this.modules = modulesOf(loader, state.job, state.chain);
  }

  get reason(): HaltReason {
    return this.state.reason;
  }

  /** A word as it was at the halt, or undefined if it was unset. */
  wordAt(address: number): Word | undefined {
    return wordIn(this.state.core, address);
  }

  /** Whether a word belongs to the program alone, so that `restore` will put it back. */
  owns(address: number): boolean {
    return this.ownRanges().some(([start, end]) => start <= address && address < end);
  }

  /**
   * Returns the halt as it must be while another cell's `main` runs. If a loop in that cell uses one of this program's
   * DO indices, the index is saved, and put back at `%continue`. An index that the cell has `assigned` keeps its new
   * value.
   */
  withLoopIndicesSaved(main: Module, assigned: readonly LValue[]): HaltState {
    const { cpu, loader, state } = this;
    const loops = this.chain.flatMap((site) =>
      liveRangesAt(site).flatMap(({ index }) => (index ? { index, site } : [])),
    );
    if (loops.length === 0) return state;
    const savedLoopIndices = new Map(state.savedLoopIndices);
    const otherIndices = new Set(main.liveRanges.map(({ index }) => index && loader.currentAddressOf(main, index)));
    for (const { index, site } of loops) {
      const operand = loader.resolve(site.module, index.operand);
      // For an index that is a dummy, the word at `operand` holds its address.
      const address = index.indirect ? addressOf(this.wordAt(operand) ?? 0) : operand;
      if (otherIndices.has(address) && !savedLoopIndices.has(address)) {
        savedLoopIndices.set(address, { name: index.name, word: cpu.read(address) });
      }
    }
    for (const { variable } of assigned) {
      const allocated = loader.resident.variables.get(variable.name);
      if (allocated) savedLoopIndices.delete(loader.addressOf(allocated));
    }
    return { ...state, savedLoopIndices };
  }

  /** Makes the machine ready to go on. Returns a note for each change that the program will not see. */
  restore(): Diagnostic[] {
    const { cpu, loader } = this;
    const { patches, registers, savedLoopIndices } = this.state;
    for (const each of this.modules) loader.reloadWithPatches(each, patches.get(loader.startOf(each)) ?? new Map());
    for (const [start, end] of this.ownRanges()) {
      for (let address = start; address < end; address++) cpu.restoreWord(address, this.wordAt(address));
    }
    // The sense switches and sense lights keep any changes that were made during the halt.
    setRegisters(cpu.state, {
      ...registers,
      switches: cpu.state.switches,
      lights: cpu.state.lights,
      halted: false,
    });

    const notes = [...savedLoopIndices].flatMap(([address, { name, word }]) => {
      if (word === cpu.read(address)) return [];
      cpu.write(address, word);
      return note(
        `${name} was put back to ${fixedValue(word)}: a loop in another cell had only borrowed it as its index`,
      );
    });
    return [...notes, ...this.applyChangedVariables()];
  }

  /** Lets the program see the variables that were changed during the halt. This is enough if no other cell has run. */
  applyChangedVariables(): Diagnostic[] {
    const wordAtHalt = (address: number): Word => this.wordAt(address) ?? 0;
    return this.chain.flatMap((site) => new Rematerializer(this.cpu, this.loader, site, wordAtHalt).rematerialize());
  }

  /**
   * The ranges of core that belong to the program alone: the arguments of functions at the top of core, the variables
   * of the subprograms that it is inside, and the library if it halted there.
   */
  private ownRanges(): (readonly [start: number, end: number])[] {
    const locals = this.modules.flatMap((module) => [...module.locals.values()]);
    const blocks = new Set(locals.flatMap(({ block }) => (block === COMMON ? [] : block)));
    return [
      [COMMON_TOP + 1, CORE_SIZE],
      ...[...blocks].map((block) => [this.loader.startOf(block), this.loader.startOf(block) + block.size] as const),
      ...(this.loader.inLibrary(this.state.registers.ic)
        ? [[LIBRARY_BASE, this.loader.layout.libraryEnd] as const]
        : []),
    ];
  }

  /** Where the program's code and variables are now, as one string. If this changes, the program cannot go on. */
  currentAddresses(): string {
    const { loader } = this;
    return this.modules.map((module) => [loader.startOf(module), loader.variableAddressesOf(module)].join()).join();
  }
}
