/** One 704 with its devices and settings. It holds all the state of a session, which state.ts describes. */
import type { Program } from '../compiler/compile.js';
import type { Module } from '../compiler/module.js';
import type { CheckedStatement } from '../compiler/tree.js';
import { Channel } from '../io/devices/channel.js';
import { Devices } from '../io/devices/devices.js';
import type { Card } from '../io/media/card.js';
import type { Report } from '../io/transfer.js';
import { LIMITS } from '../limits.js';
import { NO_LAYOUT, layOut } from '../loader/layout.js';
import { afterLoading, type InUse } from '../loader/lifetimes.js';
import { Loader } from '../loader/loader.js';
import { Resident } from '../loader/resident.js';
import { readValues } from '../loader/values.js';
import { Cpu } from '../machine/cpu.js';
import { CpuState } from '../machine/state.js';
import { Printouts, type PrintoutState } from '../results/printouts.js';
import { createPrintout, currentValuesOf } from '../results/run-inputs.js';
import { DiagnosticError, note, type Diagnostic } from '../text/diagnostic.js';
import { append } from '../util/paged-list.js';
import { copyData } from '../util/plain-data.js';
import type { HaltReason } from './events.js';
import { Guards } from './guards/guards.js';
import { IDLE_INSTRUCTIONS, newJob, type Job } from './job.js';
import { HaltedProgram, captureHalt } from './resume/halted-program.js';
import { defaultSettings, type SessionState } from './state.js';

/** Copies a job. Its printout is among the `printouts` once it has printed, and the copy then takes its place there. */
function copyJob(job: Job | undefined, printouts: readonly PrintoutState[]): Pick<SessionState, 'job' | 'printouts'> {
  const copy = copyData(job);
  const at = job?.printout ? printouts.indexOf(job.printout) : -1;
  return { job: copy, printouts: copy?.printout && at >= 0 ? printouts.with(at, copy.printout) : printouts };
}

export class Computer {
  readonly loader: Loader;
  readonly guards: Guards;
  devices = new Devices();
  settings = defaultSettings();
  printouts = new Printouts();
  starts: SessionState['starts'] = [];
  job: SessionState['job'];
  halt: SessionState['halt'];
  /** Whether the caller will print the written tapes at the end. If so, a run does not remind the user of them. */
  printsTapes = false;

  /** `keepsHistory` says whether to keep printed values, punched cards and undo steps, all of which take memory. */
  constructor(
    readonly keepsHistory: boolean,
    readonly cpu = new Cpu(),
  ) {
    this.loader = new Loader(cpu);
    this.guards = new Guards(cpu, this.loader);
    this.install(new Resident());
  }

  /**
   * Returns the whole state. The devices, the settings and the running job change in place, so they are copied. All the
   * rest is only ever replaced. A tape or deck that is the same as in `previous` shares its memory.
   */
  snapshot(previous?: SessionState): SessionState {
    return {
      cpu: this.cpu.snapshot(),
      loaded: this.loader.snapshot(),
      devices: copyData(this.devices.state, previous?.devices),
      settings: copyData(this.settings),
      ...copyJob(this.job, this.printouts.states),
      starts: this.starts,
      halt: this.halt,
    };
  }

  /** Takes on a state, whether earlier or later, and whether this computer's or another's. */
  restore(state: SessionState): void {
    const { job, printouts } = copyJob(state.job, state.printouts);
    this.cpu.restore(state.cpu);
    this.loader.restore(state.loaded);
    this.devices = new Devices(copyData(state.devices));
    this.settings = copyData(state.settings);
    this.job = job;
    this.printouts = new Printouts(printouts);
    this.starts = state.starts;
    this.halt = state.halt;
  }

  /** Whether core belongs to a booted program. Nothing is resident then, not even the library, until a cell has FORTRAN. */
  get isBooted(): boolean {
    return this.loader.isEmpty;
  }

  /** The program that `%continue` can go on with. */
  get haltedProgram(): HaltedProgram | undefined {
    return typeof this.halt === 'object' ? new HaltedProgram(this.cpu, this.loader, this.halt) : undefined;
  }

  /** The job that is running. Ask again after anything that may restore a snapshot, since that replaces it. */
  get runningJob(): Job {
    if (!this.job) throw new Error('no job is running');
    return this.job;
  }

  /** What the loader must not reclaim: the code of the halted program, and the variables that have values. */
  get inUse(): InUse {
    return { modules: this.haltedProgram?.modules ?? [], isSet: (variable) => this.loader.isSet(variable) };
  }

  /** Lays out and links a new set of resident programs and variables. Any booted program is cleared from core first. */
  install(resident: Resident): void {
    const layout = layOut(resident, this.loader.layout);
    if (this.halt && this.isBooted) {
      this.halt = undefined;
      this.cpu.clear();
    }
    const { haltedProgram } = this;
    const addressesBefore = haltedProgram?.currentAddresses();
    this.loader.install(resident, layout);
    if (haltedProgram?.currentAddresses() !== addressesBefore) this.halt = 'lost';
  }

  /** Empties core, as the console's Clear key did. The devices, sense switches and settings are left alone. */
  clear(): void {
    this.halt = undefined;
    this.starts = [];
    this.printouts = new Printouts();
    this.loader.install(new Resident(), NO_LAYOUT);
    this.cpu.clear();
  }

  /** Puts everything back as it is in a new session, for `%reset`. */
  reset(): void {
    this.devices = new Devices();
    this.settings = defaultSettings();
    this.clear();
    Object.assign(this.cpu.state, new CpuState());
    this.install(new Resident());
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

  /** Keeps the present values as those that a main program starts from. */
  saveStart({ cell }: Module): void {
    if (!this.keepsHistory || !cell) return;
    const mains = new Set(this.loader.resident.modules.map((each) => each.kind === 'main' && each.cell));
    const earlier = this.starts.filter((start) => mains.has(start.cell));
    this.starts = [...earlier, { cell, values: readValues(this.cpu, this.loader) }].slice(-LIMITS.starts);
  }

  /**
   * Points the CPU at the start of a resident main program, and makes a job for running it. The values that the job
   * prints are recorded for plots only if `statements` is given. Those are searched for the inputs that label the run.
   */
  startJob(main: Module, statements?: readonly CheckedStatement[]): void {
    const address = this.loader.startOf(main);
    const printout = statements && this.keepsHistory ? createPrintout(this.loader, main, statements) : undefined;
    Object.assign(this.cpu.state, { ic: address, halted: false, trapMode: false });
    this.job = newJob({ kind: 'compiled', address }, printout);
  }

  /** Makes the halted program's job the running one. It is copied, since the snapshots of the halt share the original. */
  resumeJob({ state }: HaltedProgram): void {
    const { job, printouts } = copyJob(state.job, this.printouts.states);
    this.job = job;
    this.printouts = new Printouts(printouts);
    this.runningJob.idleAt = state.job.instructions + IDLE_INSTRUCTIONS;
    this.halt = undefined;
  }

  /** Puts the running job aside. Unless it ran to its end, it becomes the halted program. */
  endJob(reason: HaltReason): void {
    const job = this.runningJob;
    if (job.printout) job.printout.finalValues = currentValuesOf(this.loader, job.printout.scalars);
    if (reason !== 'end') this.halt = captureHalt(this.cpu, this.loader, job, reason);
    this.job = undefined;
  }

  /** Punches a card for the running job, whose cards become the deck that `%cards punch` takes. */
  punch(card: Card): void {
    const { punched, backlog } = this.runningJob;
    this.devices.setPunched(punched);
    if (this.keepsHistory) append(punched, card);
    backlog.push(card);
  }

  /** The channel that carries out the running job's own input and output instructions. */
  channel(report: Report): Channel {
    const job = this.runningJob;
    return new Channel(job.channel, this.devices, {
      print: (line) => job.backlog.push(line),
      punch: (card) => this.punch(card),
      onTapeWrite: (unit) => job.tapes.add(unit),
      report,
    });
  }
}
