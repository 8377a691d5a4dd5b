/**
 * A halted program. Other cells may run before it goes on, and they use the same registers, subprograms and loop
 * indices. So it keeps core as it was, and puts back what is its own. A variable that a cell assigns is not put back:
 * the program is to see the new value (copies.ts).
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
import { Refresher, keepingsAt } from './rematerialize.js';

export class HaltedProgram {
  /** The statement where it halted, and its callers. */
  readonly chain: readonly Site[];
  readonly modules: readonly Module[];
  readonly registers: MachineState;
  private readonly patches: readonly (readonly [Module, Patches])[];
  private readonly core: WordArray;
  /** The indices of its loops that other cells have counted with since, by address, as they were before. */
  private readonly lent = new Map<number, { name: string; word: Word }>();
  private readonly addresses: string;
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
    this.core = cpu.copyOfCore();
    this.addresses = this.currentAddresses();
  }

  /** False once its code or data has been moved, replaced or forgotten. */
  get isIntact(): boolean {
    return this.currentAddresses() === this.addresses;
  }

  /** A word as it was at the halt. Undefined if it had never been set. */
  wordAt(address: number): Word | undefined {
    return this.core.getIfSet(address);
  }

  /** Whether a word belongs to the program alone, so that `restore` will put it back. */
  owns(address: number): boolean {
    return this.ownStretches().some(([start, end]) => start <= address && address < end);
  }

  /** Is told of each main program that runs in the meantime. Its loops only borrow an index. */
  lendTo(main: Module, assigned: readonly LValue[]): void {
    const { cpu, loader, lent } = this;
    const loops = this.chain.flatMap((site) => keepingsAt(site).flatMap(({ index }) => (index ? { index, site } : [])));
    if (loops.length === 0 || !this.isIntact) return;
    const counted = new Set(main.liveRanges.map(({ index }) => index && loader.follow(main, index)));
    for (const { index, site } of loops) {
      const cell = loader.resolve(site.module, index.operand);
      const address = index.indirect ? addressOf(this.wordAt(cell) ?? 0) : cell;
      if (counted.has(address) && !lent.has(address)) lent.set(address, { name: index.name, word: cpu.read(address) });
    }
    for (const { variable } of assigned) {
      const housed = loader.resident.variables.get(variable.name);
      if (housed) lent.delete(loader.addressOf(housed));
    }
  }

  /** Makes the machine ready to go on. Gives a note for each change that the program will not see. */
  restore(): Diagnostic[] {
    const { cpu, loader } = this;
    for (const [module, patches] of this.patches) loader.patch(module, patches);
    for (const [start, end] of this.ownStretches()) {
      for (let address = start; address < end; address++) cpu.putBack(address, this.wordAt(address));
    }
    setRegisters(cpu.state, {
      ...this.registers,
      switches: cpu.state.switches,
      lights: cpu.state.lights,
      halted: false,
    });

    const returned = [...this.lent].flatMap(([address, { name, word }]) => {
      if (word === cpu.read(address)) return [];
      cpu.write(address, word);
      return note(`${name} was put back to ${fixedValue(word)}: another cell's loop had only borrowed it`);
    });
    return [...returned, ...this.refresh()];
  }

  /** The part of `restore` that is needed when only variables have changed. */
  refresh(): Diagnostic[] {
    const wordAtHalt = (address: number): Word => this.wordAt(address) ?? 0;
    return this.chain.flatMap((site) => new Refresher(this.cpu, this.loader, site, wordAtHalt).refresh());
  }

  memento(): Memento {
    return untracked(combine([saveContents(this.lent), (this.jobAtHalt ??= this.job.memento())]));
  }

  /** The arguments at the top of core, the variables of the subprograms that it is in, and the library if it is in that. */
  private ownStretches(): (readonly [start: number, end: number])[] {
    const blocks = new Set(this.modules.flatMap((module) => [...localsOf(module).values()].map(({ block }) => block)));
    blocks.delete(COMMON);
    return [
      [COMMON_TOP + 1, CORE_SIZE],
      ...[...blocks].map((block) => [this.loader.startOf(block), this.loader.startOf(block) + block.size] as const),
      ...(this.loader.inLibrary(this.registers.ic) ? [[LIBRARY_BASE, this.loader.layout.libraryEnd] as const] : []),
    ];
  }

  private currentAddresses(): string {
    const { loader } = this;
    const variablesOf = (module: Module): (number | undefined)[] =>
      [...module.variables.keys()]
        .map((name) => loader.resident.scopeOf(module).get(name))
        .map((variable) => variable && loader.addressOf(variable));
    return this.modules.map((module) => [loader.startOf(module), variablesOf(module)].join()).join();
  }
}
