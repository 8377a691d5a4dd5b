/**
 * Runs a job from one press of Start until it halts, in slices of a few milliseconds. driver.ts calls `slice` in a
 * loop.
 *
 * The CPU returns whenever it needs something: a watch has fired, arithmetic has overflowed, or it has come to a device
 * instruction or a halt. `advance` deals with each of these. Compiled code asks the host for input and output by
 * halting at a known address in the library, so most halts are such calls, and the run goes on after them.
 *
 * All that decides what the machine does next is in the computer's state. What a runner keeps for itself decides only
 * which warnings are shown, and where the run halts.
 */
import type { Section } from '../compiler/module.js';
import type { Indicator } from '../compiler/syntax.js';
import type { Channel } from '../io/devices/channel.js';
import { EndOfFile, type Report } from '../io/transfer.js';
import { DOMAIN_WARNINGS, libraryAddress } from '../library/library.js';
import { LIMITS } from '../limits.js';
import type { Site } from '../loader/loader.js';
import { decode, type Instruction } from '../machine/instructions.js';
import { opcodeOf } from '../machine/word.js';
import { DiagnosticError, type Diagnostic } from '../text/diagnostic.js';
import { describeSpan } from '../text/source.js';
import { checkIdleBootedProgram, describeInstruction, explainBootedHalt } from './boot/halts.js';
import type { Computer } from './computer.js';
import { annotationsBefore, callChain, startsStatement } from './debug/call-chain.js';
import { Tracer } from './debug/tracer.js';
import { GuardChecks, effectiveAddress, faultWarning } from './guards/checks.js';
import { explainHalt, type Halt } from './halts.js';
import { Host, hostCallAt } from './host/host.js';
import { IDLE_INSTRUCTIONS, type Job } from './job.js';
import type { Output } from './output.js';
import type { StepGranularity } from './state.js';

export const SLICE_MS = 4;

/**
 * How to run step by step. `%step` gives a number of `steps`. `%trace` gives none, and runs up to the limit for traces.
 */
export interface StepOptions {
  readonly granularity: StepGranularity;
  readonly steps?: number;
}

const MORE_CARDS_ADVICE =
  '%cards add gives the reader more cards, and %continue goes on. Without more, the program gets an end of file.';

export interface RunListener extends Pick<Output, 'report' | 'takeBacklog' | 'addStep'> {
  /** Called after each store into a word that the CPU is watching. */
  readonly onStore?: (address: number) => void;
}

/** A listener for a run whose output and warnings are not wanted. */
export const SILENT_LISTENER: RunListener = {
  report: () => undefined,
  takeBacklog: (backlog) => void backlog.splice(0),
  addStep: () => undefined,
};

/** A point at which to stop a run. With no `ioSteps`, it is when all that those instructions asked for has been done. */
export interface StopPoint {
  readonly instructions: number;
  readonly ioSteps?: number;
}

export const hasReached = (job: Job, { instructions, ioSteps }: StopPoint): boolean =>
  job.instructions >= instructions && (ioSteps === undefined ? !job.hostCall : job.ioSteps >= ioSteps);

/**
 * The address at which to retry a failed statement. There is none for assembly, for a jump to another cell, or once the
 * statement has made a call, since that call must not be made twice.
 */
function retryAddress(site: Site | undefined): number | undefined {
  if (!site?.section.executable || site.module.isAssembly) return undefined;
  const isJump = site.module.annotations.get(site.address - site.base)?.some(({ kind }) => kind === 'jump');
  return isJump || annotationsBefore(site).some(({ kind }) => kind === 'call')
    ? undefined
    : site.base + site.section.start;
}

export class Runner {
  private readonly host: Host;
  private readonly tracer: Tracer | undefined;
  /** The topics that each statement has been warned about, so that a loop gives each warning once. */
  private readonly reportedTopics = new Map<Section | undefined, Set<string>>();
  /** The overflow and divide check indicators that the program tests for itself. Those faults get no warning. */
  private testedIndicators: ReadonlySet<Indicator> | undefined;
  /**
   * The instruction count at which the run began or went on, or -1. A breakpoint at that very point is passed over, so
   * that `%continue` and `%step` can get away from it.
   */
  private resumedAtCount: number;

  constructor(
    private readonly computer: Computer,
    private readonly output: RunListener,
    private readonly stepping?: StepOptions,
    isResumed = false,
  ) {
    const { cpu, loader } = computer;
    this.host = new Host(computer, this.report);
    this.tracer = stepping && new Tracer(cpu, loader, stepping.granularity, this.job.program.kind);
    this.resumedAtCount = isResumed || stepping?.steps ? cpu.instructions : -1;
  }

  get job(): Job {
    return this.computer.runningJob;
  }

  private get channel(): Channel {
    return this.computer.channel(this.report);
  }

  /**
   * Runs for a few milliseconds. Returns the halt, or undefined if the program is still running. If `isInterrupted`,
   * the program halts at its next statement, or at the end of the slice if it reaches none. It is also interrupted
   * exactly at `until`.
   */
  slice(isInterrupted: boolean, until: StopPoint = { instructions: Infinity }): Halt | undefined {
    const { cpu, loader } = this.computer;
    const { job } = this;
    const deadline = performance.now() + SLICE_MS;
    let halt: Halt | undefined;
    do {
      if (hasReached(job, until)) return this.haltHere('interrupt');
      if (isInterrupted && !job.hostCall && startsStatement(loader.siteAt(cpu.state.ic))) break;
      // The interpreter takes at most a millisecond to reach `idleAt`, so the clock is looked at often enough.
      const room = Math.min(job.idleAt, until.instructions) - job.instructions;
      try {
        halt = this.advance(isInterrupted || this.tracer ? 1 : Math.max(1, room));
      } catch (thrown) {
        halt = this.haltForThrown(thrown);
      }
      if (cpu.watchedStores.length > 0) cpu.watchedStores.splice(0).forEach((each) => this.output.onStore?.(each));
    } while (!halt && performance.now() < deadline);
    return halt ?? (isInterrupted ? this.haltHere('interrupt') : undefined);
  }

  /** Hands over the remaining output, and leaves the machine halted at an instruction that it can go on from. */
  finish({ reason }: Halt): void {
    const { cpu } = this.computer;
    if (reason !== 'paper') this.channel.flushPrinter();
    this.output.takeBacklog(this.job.backlog);
    if (this.tracer?.hasMoved) this.output.addStep(this.tracer.finishStep());
    // Go back to the halt of an unfinished call to the host, so that the call is served again on resuming.
    if (this.job.hostCall) cpu.state.ic = cpu.stoppedAt;
    this.job.hostCall = undefined;
    cpu.state.halted = true;
  }

  /** Starts the machine again after `finish`. If it `passesBreakpoints`, those at this statement do not stop it again. */
  goOn({ passesBreakpoints }: { passesBreakpoints: boolean }): void {
    const { cpu } = this.computer;
    if (passesBreakpoints) this.resumedAtCount = cpu.instructions;
    cpu.state.halted = false;
  }

  private haltHere(reason: Halt['reason']): Halt {
    const { cpu } = this.computer;
    return { reason, address: this.job.hostCall ? cpu.stoppedAt : cpu.state.ic };
  }

  /** Does the next piece of work: part of a call to the host, the end of a step, or some instructions. */
  private advance(maxInstructions: number): Halt | undefined {
    const { cpu } = this.computer;
    const { job } = this;
    if (job.backlog.length > 0) this.output.takeBacklog(job.backlog);
    // Anything that is still in the backlog is over the cell's limit of lines.
    if (job.backlog.length > 0) return this.haltHere('paper');
    if (job.hostCall) {
      job.ioSteps++;
      if (this.host.serve(job.hostCall)) {
        job.hostCall = undefined;
        cpu.state.halted = false;
      }
      return undefined;
    }
    if (job.instructions >= job.idleAt) return this.onIdle();
    if (this.tracer?.isStepDone) {
      this.output.addStep(this.tracer.finishStep());
      if (this.tracer.steps >= (this.stepping?.steps ?? LIMITS.trace)) {
        return { reason: this.stepping?.steps ? 'step' : 'trace', address: cpu.state.ic };
      }
    }
    const before = cpu.instructions;
    const stop = cpu.run(maxInstructions);
    job.instructions += cpu.instructions - before;
    switch (stop) {
      case 'limit':
      case 'store':
        return undefined;
      case 'watch':
        return this.onWatch(cpu.stoppedAt);
      case 'fault':
        return this.onFault(cpu.stoppedAt);
      case 'device':
        return this.onDeviceInstruction(cpu.stoppedAt);
      case 'halt':
      case 'illegal':
        return this.onHaltInstruction(cpu.stoppedAt);
    }
  }

  /** Has the channel carry out one of the 704's own input or output instructions. */
  private onDeviceInstruction(address: number): Halt | undefined {
    const { cpu, loader } = this.computer;
    // A wild jump may reach a variable whose value looks like an input or output instruction.
    if (cpu.dataRegions[address] !== 0 && !loader.siteAt(address)?.module.isAssembly) {
      return this.onHaltInstruction(address);
    }
    const operand = effectiveAddress(cpu, address);
    const { name } = decode(opcodeOf(cpu.read(address)), operand) as Instruction;
    const { job } = this;
    job.ioSteps++;
    const { reply, mq = cpu.state.mq } = this.channel.execute(name, operand, cpu.read(operand));
    cpu.state.mq = mq;
    cpu.completeIo(reply);
    job.instructions++;
    job.idleAt = job.instructions + IDLE_INSTRUCTIONS;
    return undefined;
  }

  /** Called when the program has used no device for a long time. */
  private onIdle(): Halt | undefined {
    this.channel.flushPrinter();
    this.job.idleAt = this.job.instructions + IDLE_INSTRUCTIONS;
    const { program } = this.job;
    return program.kind === 'booted' ? checkIdleBootedProgram(this.computer, this.job, program) : undefined;
  }

  /** Deals with a halt instruction or an illegal one. Returns undefined if it is a call to the host. */
  private onHaltInstruction(address: number): Halt | undefined {
    const { cpu, loader } = this.computer;
    const { job, channel } = this;
    const { program, backlog } = job;
    channel.disconnect();
    channel.flushPrinter();
    this.output.takeBacklog(backlog);
    if (backlog.length > 0) {
      cpu.state.ic = address;
      return { reason: 'paper', address };
    }
    if (program.kind === 'booted') return explainBootedHalt(this.computer, job, program, address);
    job.hostCall = cpu.stop === 'halt' ? hostCallAt(loader, address) : undefined;
    return job.hostCall ? undefined : this.locateError(explainHalt(cpu, loader, address));
  }

  /** A watch has fired. It is a breakpoint, a guard of compiled code, or a library function's check of its argument. */
  private onWatch(address: number): Halt | undefined {
    const { cpu, loader, guards } = this.computer;
    const breakpoint = guards.breakpoints.hitAt(address, cpu.instructions === this.resumedAtCount);
    if (breakpoint) return { reason: 'breakpoint', address, breakpoint };
    const site = loader.siteAt(address);
    if (site) {
      const checks = new GuardChecks(cpu, loader, site, this.report);
      for (const annotation of site.module.annotations.get(address - site.base) ?? []) checks.check(annotation);
      guards.countHit(address);
    } else {
      const label = Object.keys(DOMAIN_WARNINGS).find((each) => libraryAddress(each) === address);
      if (label) this.report(label, DOMAIN_WARNINGS[label]);
    }
    cpu.skipWatchOnce();
    return undefined;
  }

  /** Warns of an overflow, an underflow or a division by zero, unless the program expects it. */
  private onFault(address: number): undefined {
    const { cpu, loader, guards } = this.computer;
    const { indicator, diagnostic } = faultWarning(cpu);
    const { program } = this.job;
    const main = program.kind === 'compiled' ? loader.siteAt(program.address)?.module : undefined;
    this.testedIndicators ??= new Set(
      [...(main ? loader.resident.reachedFrom(main) : [])].flatMap(({ testedIndicators }) => [...testedIndicators]),
    );
    if (!this.testedIndicators.has(indicator) && !this.comparesText(address)) {
      this.report(diagnostic.message, diagnostic);
    }
    if (!loader.inLibrary(address)) guards.countHit(address);
  }

  /**
   * Whether a subtraction that overflowed was comparing text. FORTRAN II can compare text only by subtracting, and then
   * only cares whether the difference is zero, so the overflow is harmless.
   */
  private comparesText(address: number): boolean {
    const { cpu, loader, devices } = this.computer;
    if (!/^(SUB|FSB)$/.test(decode(opcodeOf(cpu.read(address)), 0)?.name ?? '')) return false;
    const word = cpu.read(effectiveAddress(cpu, address));
    return (
      devices.wasReadAsText(word) || loader.resident.modules.some(({ hollerithWords }) => hollerithWords.has(word))
    );
  }

  /** Reports a warning at the current statement, unless that statement has had one on the same topic. */
  private readonly report: Report = (topic, diagnostic) => {
    const { cpu, loader } = this.computer;
    const section = callChain(cpu, loader, cpu.stoppedAt).at(0)?.section;
    const topics = this.reportedTopics.get(section) ?? new Set();
    if (topics.has(topic)) return;
    this.reportedTopics.set(section, topics.add(topic));
    this.output.report(diagnostic.severity === 'note' ? diagnostic : this.locate(diagnostic));
  };

  /** Points a diagnostic at the current statement, and lists the calls that led there. */
  private locate(diagnostic: Diagnostic): Diagnostic {
    const { cpu, loader } = this.computer;
    const [here, ...callers] = callChain(cpu, loader, cpu.stoppedAt).flatMap(({ section }) => section.span ?? []);
    const calls =
      this.job.program.kind === 'compiled'
        ? callers.map((span) => `called from ${describeSpan(span)}`)
        : [describeInstruction(cpu, cpu.stoppedAt)];
    return { ...diagnostic, span: diagnostic.span ?? here, snippet: [...(diagnostic.snippet ?? []), ...calls] };
  }

  private locateError(halt: Halt): Halt {
    return halt.error ? { ...halt, error: this.locate(halt.error) } : halt;
  }

  /** Turns the end of the input, or an error that a guard or device has thrown, into a halt. */
  private haltForThrown(thrown: unknown): Halt {
    const { cpu, loader } = this.computer;
    const address = cpu.stoppedAt;
    if (thrown instanceof EndOfFile && cpu.stop === 'device') {
      return { reason: 'cards', address, advice: MORE_CARDS_ADVICE };
    }
    if (thrown instanceof EndOfFile) return { reason: thrown.tape ? 'file mark' : 'cards', code: thrown.tape, address };
    if (!(thrown instanceof DiagnosticError)) throw thrown;
    const halt = this.locateError({ reason: 'error', address, error: thrown.diagnostic });
    this.output.takeBacklog(this.job.backlog);
    // A statement that failed starts again from its beginning, so that it sees any variable that the user corrects.
    const restartAddress = this.host.abandon() ?? retryAddress(callChain(cpu, loader, address).at(0));
    if (restartAddress !== undefined) {
      cpu.state.ic = restartAddress;
      this.job.hostCall = undefined;
    }
    return halt;
  }
}
