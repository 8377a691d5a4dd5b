/**
 * A halted program. Other cells may run before it goes on, and they use the same registers, subprograms and loop
 * indices. So it keeps what it needs of those, and puts it back.
 */
import type { LoopExtent, Module } from '../compiler/module.js';
import { LIBRARY_BASE } from '../library/library.js';
import { firstFreeWord } from '../loader/layout.js';
import type { Loader, Patches, Site } from '../loader/loader.js';
import type { Cpu } from '../machine/cpu.js';
import { accumulatorWord, registersOf, setRegisters, type MachineState } from '../machine/machine.js';
import { SIGN, fixedWord, isNegative, type Word } from '../machine/word.js';
import { callChain, inLibrary, startsStatement } from './call-chain.js';
import type { HaltReason } from './events.js';
import type { Job } from './job.js';

const loopsAround = ({ module, address, base }: Site): LoopExtent[] =>
  module.loops.filter(({ start, end }) => base + start <= address && address < base + end);

/** A tight loop keeps its index in a register alone. Whoever looks at a halted machine should find it in core too. */
export function storeLoopIndex(cpu: Cpu, loader: Loader): void {
  const site = loader.siteAt(cpu.state.ic);
  const loop = site && loopsAround(site).find(({ unstored }) => unstored);
  if (loop) cpu.write(loader.follow(site.module, loop.counter), fixedWord(cpu.state.xr1));
}

export class HaltedProgram {
  /** The statement where it halted, and its callers. */
  readonly chain: readonly Site[];
  readonly modules: readonly Module[];
  readonly registers: MachineState;
  private readonly patches: readonly (readonly [Module, Patches])[];
  private readonly words = new Map<number, Word>();
  private readonly addresses: string;

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    readonly job: Job,
    readonly reason: HaltReason,
  ) {
    this.registers = registersOf(cpu.state);
    this.chain = callChain(cpu, loader, cpu.state.ic);
    this.modules = [...new Set([job.main, ...this.chain.map(({ module }) => module)])];
    this.patches = this.modules
      .filter(({ isAssembly }) => !isAssembly)
      .map((module) => [module, loader.patchesOf(module)]);
    this.addresses = this.currentAddresses();
    const keep = (address: number): unknown => this.words.set(address, cpu.read(address));
    for (const site of this.chain) {
      for (const { counter } of loopsAround(site)) keep(loader.follow(site.module, counter));
    }
    if (inLibrary(cpu.state.ic)) for (let address = LIBRARY_BASE; address < firstFreeWord(); address++) keep(address);
  }

  /** False once its code or data has been moved, replaced or forgotten. */
  get isIntact(): boolean {
    return this.currentAddresses() === this.addresses;
  }

  /** A word of its code as it left it. Each later load puts the code back as it was compiled. */
  wordAt(address: number): Word {
    const site = this.loader.siteAt(address);
    const patched = site && this.patches.find(([module]) => module === site.module)?.[1].get(address - site.base);
    return patched ?? this.cpu.read(address);
  }

  restore(): void {
    const { cpu, loader } = this;
    for (const [module, patches] of this.patches) loader.patch(module, patches);
    for (const [address, word] of this.words) cpu.write(address, word);
    const registers = { ...this.registers, switches: cpu.state.switches, lights: cpu.state.lights, halted: false };
    // The statement may count on a variable being still in the AC, and a cell may have set that variable since.
    const site = loader.siteAt(registers.ic);
    const carried =
      startsStatement(site) && site.section.carried
        ? cpu.read(loader.resolve(site.module, site.section.carried))
        : undefined;
    const changed = carried !== undefined && carried !== accumulatorWord(registers);
    setRegisters(
      cpu.state,
      changed ? { ...registers, acSign: Number(isNegative(carried)), ac: carried % SIGN } : registers,
    );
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
