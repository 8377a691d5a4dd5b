/** One 704 with its devices and settings: all the state that lasts from one cell to the next. */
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
import { CpuState } from '../machine/state.js';
import type { InitialCore } from '../object-deck/object-deck.js';
import { Printouts } from '../results/printouts.js';
import { DiagnosticError, note, type Diagnostic } from '../text/diagnostic.js';
import { combine, saveContents, saveFields, untracked, type Memento } from '../util/memento.js';
import { Guards } from './guards/guards.js';
import type { HaltedProgram } from './resume/halted-program.js';

export type StepGranularity = 'statement' | 'instruction';

/** What `%system`, `%printer`, `%console`, `%reader` and `%trace` have set. */
export class Settings {
  /** The manual teaches FORTRAN in three growing subsets, Systems 1 to 3. System 4 is the whole language. */
  system: System = 4;
  printer: 'sheet' | 'plain' = 'sheet';
  console = true;
  /** Whether an empty hopper prompts the user for a card. */
  promptsForCards = false;
  trace: { readonly granularity: StepGranularity; readonly once: boolean } | undefined;
}

/** The whole computer at one moment. `restore` puts it back as it was then. */
export interface Snapshot extends Memento {
  readonly resident: Resident;
  readonly system: System;
  /** Whether a word of core is the same now as it was in the snapshot. */
  readonly isWordUnchanged: (address: number) => boolean;
}

export class Computer {
  readonly loader: Loader;
  readonly guards: Guards;
  devices = new Devices();
  settings = new Settings();
  /** The values that each run printed, kept for plots and tables. */
  printouts = new Printouts();
  /** The statement numbers that `%break` halts before. */
  readonly breakStatements = new Set<number>();
  /** Whether the caller will print the written tapes at the end. If so, a run does not remind the user of them. */
  printsTapes = false;
  /** The program that `%continue` goes on with. */
  haltedProgram: HaltedProgram | undefined;
  /** Core as it was when the latest program started. `%deck` punches the starting values of variables from this. */
  startState: InitialCore | undefined;

  /** `keepsHistory` says whether to keep printed values, punched cards and undo steps, all of which take memory. */
  constructor(
    readonly keepsHistory: boolean,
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

  /** What the loader must not reclaim: the code of the halted program, and the variables that have values. */
  get inUse(): InUse {
    return { modules: this.haltedProgram?.modules ?? [], isSet: (variable) => this.loader.isSet(variable) };
  }

  /** Lays out and links a new set of resident programs and variables. Any booted program is cleared from core first. */
  install(resident: Resident): void {
    const layout = layOut(resident, this.loader.layout);
    if (this.haltedProgram && this.isBooted) {
      this.haltedProgram = undefined;
      this.cpu.clear();
    }
    this.loader.install(resident, layout);
  }

  /** Empties core, as the console's Clear key did. The devices, sense switches and settings are left alone. */
  clear(): void {
    this.haltedProgram = this.startState = undefined;
    this.printouts = new Printouts();
    this.loader.install(new Resident(), NO_LAYOUT);
    this.cpu.clear();
  }

  /**
   * Makes a compiled cell resident, and adds to `notes` anything that the user should be told. If the cell does not fit
   * beside the halted program, the halted program's code is dropped.
   */
  load(program: Program, notes: Diagnostic[]): void {
    if (this.isBooted) notes.push(note('the booted program was cleared from core, to make room for this cell'));
    try {
      this.install(afterLoading(this.loader.resident, program, this.inUse, notes));
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError) || !this.haltedProgram) throw thrown;
      this.install(afterLoading(this.loader.resident, program, { ...this.inUse, modules: [] }, []));
    }
  }

  saveStartState(): void {
    if (this.keepsHistory) this.startState = { layout: this.loader.layout, wordAt: this.cpu.snapshotCore() };
  }

  /**
   * Saves all the state, for `%undo` or to roll back an expression. A change to an `untracked` part is restored too,
   * but does not by itself make a step to undo.
   */
  snapshot(): Snapshot {
    const { loader, settings } = this;
    const cpu = this.cpu.memento();
    const all = combine([
      cpu,
      loader.memento(),
      untracked(saveFields(this, 'devices', 'settings', 'printouts', 'startState')),
      this.devices.memento(),
      saveFields(settings),
      saveFields(this.printouts, 'all'),
      saveContents(this.breakStatements),
      saveFields(this, 'haltedProgram'),
      this.haltedProgram?.memento(),
    ]);
    return { ...all, resident: loader.resident, system: settings.system, isWordUnchanged: cpu.isWordUnchanged };
  }

  /**
   * Whether nothing that `%undo` should take back has happened between two snapshots, of which `after` is the present.
   * Evaluating an expression disturbs registers and working storage, but counts as a change only if it sets a variable.
   */
  isUnchanged(before: Snapshot, after: Snapshot): boolean {
    const { loader } = this;
    if (
      before.changeKeys.length !== after.changeKeys.length ||
      before.changeKeys.some((key, at) => key !== after.changeKeys[at])
    ) {
      return false;
    }
    const isRangeUnchanged = (highest: number, size: number): boolean => {
      for (let offset = 0; offset < size; offset++) if (!before.isWordUnchanged(highest - offset)) return false;
      return true;
    };
    return (
      isRangeUnchanged(COMMON_TOP, loader.layout.commonSize) &&
      [...loader.resident.variables.values()].every((each) => isRangeUnchanged(loader.addressOf(each), sizeOf(each)))
    );
  }

  /** Puts everything back as it is in a new session, for `%reset`. */
  reset(): void {
    this.devices = new Devices();
    this.settings = new Settings();
    this.breakStatements.clear();
    this.clear();
    Object.assign(this.cpu.state, new CpuState());
    this.install(new Resident());
  }
}
