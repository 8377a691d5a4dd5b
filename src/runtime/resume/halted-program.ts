/**
 * A program that has halted, and that `%continue` can go on with. Other cells may run in the meantime, and they use the
 * same registers, subprograms and loop indices. So this keeps a copy of core from the halt, and puts back the words
 * that belong to the program alone. A variable that another cell assigns is not put back, because the program should
 * see the new value (see rematerialize.ts).
 */
import { COMMON_TOP } from '../../assembler/assemble.js';
import type { Module } from '../../compiler/module.js';
import type { LValue } from '../../compiler/tree.js';
import { LIBRARY_BASE } from '../../library/library.js';
import type { Loader, Patches, Site } from '../../loader/loader.js';
import { COMMON, localsOf } from '../../loader/resident.js';
import type { Cpu } from '../../machine/cpu.js';
import { registersOf, setRegisters, type MachineState } from '../../machine/machine.js';
import type { WordArray } from '../../machine/memory.js';
import { CORE_SIZE, addressOf, fixedValue, type Word } from '../../machine/word.js';
import { note, type Diagnostic } from '../../text/diagnostic.js';
import { combine, saveContents, untracked, type Memento } from '../../util/memento.js';
import { callChain } from '../debug/call-chain.js';
import type { HaltReason } from '../events.js';
import type { Job } from '../job.js';
import { Rematerializer, liveRangesAt } from './rematerialize.js';

export class HaltedProgram {
  /** The statement at which the program halted, and then its callers. */
  readonly chain: readonly Site[];
  readonly modules: readonly Module[];
  readonly registers: MachineState;
  /** The instructions that the program had modified in each module, as 704 code does to reach its arguments. */
  private readonly patches: readonly (readonly [Module, Patches])[];
  private readonly core: WordArray;
  /**
   * The DO indices of this program that other cells' loops have used since the halt, by address, with their old values.
   */
  private readonly savedLoopIndices = new Map<number, { name: string; word: Word }>();
  private readonly addressesAtHalt: string;
  /** The job cannot change while it is halted, so one memento of it serves every snapshot. */
  private jobAtHalt: Memento | undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    readonly job: Job,
    readonly reason: HaltReason,
  ) {
    this.registers = registersOf(cpu.state);
    this.chain = callChain(cpu, loader, cpu.state.ic);
    this.modules = [
      ...new Set([
        ...(job.program.kind === 'compiled' ? [job.program.main] : []),
        ...this.chain.map(({ module }) => module),
      ]),
    ];
    this.patches = this.modules.map((module) => [module, loader.patchesOf(module)]);
    this.core = cpu.copyCore();
    this.addressesAtHalt = this.currentAddresses();
  }

  /** Whether the program can still go on. It cannot once its code or data has been moved, replaced or forgotten. */
  get isIntact(): boolean {
    return this.currentAddresses() === this.addressesAtHalt;
  }

  /** A word as it was at the halt, or undefined if it was unset. */
  wordAt(address: number): Word | undefined {
    return this.core.getIfSet(address);
  }

  /** Whether a word belongs to the program alone, so that `restore` will put it back. */
  owns(address: number): boolean {
    return this.ownRanges().some(([start, end]) => start <= address && address < end);
  }

  /**
   * Call this before running another cell's `main` while this program is halted. If a loop in that cell uses one of
   * this program's DO indices, the index is saved, and put back at `%continue`. An index that the cell has `assigned`
   * keeps its new value.
   */
  saveLoopIndices(main: Module, assigned: readonly LValue[]): void {
    const { cpu, loader, savedLoopIndices } = this;
    const loops = this.chain.flatMap((site) =>
      liveRangesAt(site).flatMap(({ index }) => (index ? { index, site } : [])),
    );
    if (loops.length === 0 || !this.isIntact) return;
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
  }

  /** Makes the machine ready to go on. Returns a note for each change that the program will not see. */
  restore(): Diagnostic[] {
    const { cpu, loader } = this;
    for (const [module, patches] of this.patches) loader.reloadWithPatches(module, patches);
    for (const [start, end] of this.ownRanges()) {
      for (let address = start; address < end; address++) cpu.restoreWord(address, this.wordAt(address));
    }
    // The sense switches and sense lights keep any changes that were made during the halt.
    setRegisters(cpu.state, {
      ...this.registers,
      switches: cpu.state.switches,
      lights: cpu.state.lights,
      halted: false,
    });

    const notes = [...this.savedLoopIndices].flatMap(([address, { name, word }]) => {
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

  memento(): Memento {
    return untracked(combine([saveContents(this.savedLoopIndices), (this.jobAtHalt ??= this.job.memento())]));
  }

  /**
   * The ranges of core that belong to the program alone: the arguments of functions at the top of core, the variables
   * of the subprograms that it is inside, and the library if it halted there.
   */
  private ownRanges(): (readonly [start: number, end: number])[] {
    const blocks = new Set(this.modules.flatMap((module) => [...localsOf(module).values()].map(({ block }) => block)));
    blocks.delete(COMMON);
    return [
      [COMMON_TOP + 1, CORE_SIZE],
      ...[...blocks].map((block) => [this.loader.startOf(block), this.loader.startOf(block) + block.size] as const),
      ...(this.loader.inLibrary(this.registers.ic) ? [[LIBRARY_BASE, this.loader.layout.libraryEnd] as const] : []),
    ];
  }

  /** Where the program's code and variables are now, as one string that is easy to compare. */
  private currentAddresses(): string {
    const { loader } = this;
    const variablesOf = (module: Module): (number | undefined)[] =>
      [...module.variables.keys()]
        .map((name) => loader.resident.scopeOf(module).get(name))
        .map((variable) => variable && loader.addressOf(variable));
    return this.modules.map((module) => [loader.startOf(module), variablesOf(module)].join()).join();
  }
}
