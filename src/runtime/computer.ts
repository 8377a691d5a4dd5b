/** One 704 with its equipment: all that outlives a cell. */
import { COMMON_TOP } from '../assembler/assemble.js';
import type { Program } from '../compiler/compile.js';
import type { System } from '../compiler/environment.js';
import { sizeOf } from '../compiler/tree.js';
import { Devices } from '../io/devices/devices.js';
import { NO_LAYOUT, layOut } from '../loader/layout.js';
import { afterLoading, type InUse } from '../loader/lifetimes.js';
import { Loader } from '../loader/loader.js';
import { Resident } from '../loader/resident.js';
import { Cpu } from '../machine/cpu.js';
import { State } from '../machine/state.js';
import type { Start } from '../object-deck/object-deck.js';
import { Printouts } from '../results/printouts.js';
import { DiagnosticError, note, type Diagnostic } from '../text/diagnostic.js';
import { combine, saveContents, saveFields, untracked, type Memento } from '../util/memento.js';
import { Guards } from './guards/guards.js';
import type { HaltedProgram } from './resume/halted-program.js';

export type Stride = 'statement' | 'instruction';

export class Settings {
  system: System = 4;
  printer: 'sheet' | 'plain' = 'sheet';
  console = true;
  /** An empty hopper prompts for a card. */
  asks = false;
  trace: { readonly stride: Stride; readonly once: boolean } | undefined;
}

/** All of a computer at one moment. */
export interface Snapshot extends Memento {
  readonly resident: Resident;
  readonly system: System;
  /** Whether a word of core is still as it was. */
  readonly holds: (address: number) => boolean;
}

export class Computer {
  readonly loader: Loader;
  readonly guards: Guards;
  devices = new Devices();
  settings = new Settings();
  printouts = new Printouts();
  /** The statement numbers that `%break` halts before. */
  readonly breakStatements = new Set<number>();
  /** Tapes will be printed when all is over, so a run need not tell of them. */
  printsTapes = false;
  /** The program that `%continue` goes on with. */
  haltedProgram: HaltedProgram | undefined;
  /** Core as the latest program found it, for its object deck. */
  start: Start | undefined;

  /** `remembers` is whether printed values, punched cards and the way back are kept, which all take memory. */
  constructor(
    readonly remembers: boolean,
    readonly cpu = new Cpu(),
  ) {
    this.loader = new Loader(cpu);
    this.guards = new Guards(cpu, this.loader);
    this.install(new Resident());
  }

  /** Whether core belongs to a booted program. Nothing is resident then, not even the library, until a cell has FORTRAN. */
  get isBooted(): boolean {
    return this.loader.isEmpty;
  }

  get inUse(): InUse {
    return { modules: this.haltedProgram?.modules ?? [], isSet: (variable) => this.loader.isSet(variable) };
  }

  install(resident: Resident): void {
    const layout = layOut(resident, this.loader.layout);
    if (this.haltedProgram && this.isBooted) {
      this.haltedProgram = undefined;
      this.cpu.clear();
    }
    this.loader.install(resident, layout);
  }

  /** The Clear key. It leaves the devices, switches and settings alone. */
  clear(): void {
    this.haltedProgram = this.start = undefined;
    this.printouts = new Printouts();
    this.loader.install(new Resident(), NO_LAYOUT);
    this.cpu.clear();
  }

  /** A halted program gives up its words if the new one needs them. */
  load(program: Program, notes: Diagnostic[]): void {
    if (this.isBooted) notes.push(note('what was booted has given up core to this cell'));
    try {
      this.install(afterLoading(this.loader.resident, program, this.inUse, notes));
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError) || !this.haltedProgram) throw thrown;
      this.install(afterLoading(this.loader.resident, program, { ...this.inUse, modules: [] }, []));
    }
  }

  noteStart(): void {
    if (this.remembers) this.start = { layout: this.loader.layout, wordAt: this.cpu.snapshotCore() };
  }

  snapshot(): Snapshot {
    const { loader, settings } = this;
    const cpu = this.cpu.memento();
    const all = combine([
      cpu,
      loader.memento(),
      untracked(saveFields(this, 'devices', 'settings', 'printouts', 'start')),
      this.devices.memento(),
      saveFields(settings),
      saveFields(this.printouts, 'all'),
      saveContents(this.breakStatements),
      saveFields(this, 'haltedProgram'),
      this.haltedProgram?.memento(),
    ]);
    return { ...all, resident: loader.resident, system: settings.system, holds: cpu.holds };
  }

  /** Working out a value disturbs registers and working storage, but is a change only if it sets a variable. */
  isUnchanged(then: Snapshot, now: Snapshot): boolean {
    const { loader } = this;
    if (
      then.changeKeys.length !== now.changeKeys.length ||
      then.changeKeys.some((fact, at) => fact !== now.changeKeys[at])
    ) {
      return false;
    }
    const holds = (top: number, size: number): boolean => {
      for (let offset = 0; offset < size; offset++) if (!then.holds(top - offset)) return false;
      return true;
    };
    return (
      holds(COMMON_TOP, loader.layout.commonSize) &&
      [...loader.resident.variables.values()].every((each) => holds(loader.addressOf(each), sizeOf(each)))
    );
  }

  reset(): void {
    this.devices = new Devices();
    this.settings = new Settings();
    this.breakStatements.clear();
    this.clear();
    Object.assign(this.cpu.state, new State());
    this.install(new Resident());
  }
}
