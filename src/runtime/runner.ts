/**
 * Runs a job from one press of Start until it halts, in slices of a few milliseconds. driver.ts calls `slice` in a
 * loop.
 *
 * The CPU returns whenever it needs something: a watch has fired, arithmetic has overflowed, or it has come to a device
 * instruction or a halt. `advance` deals with each of these. Compiled code asks the host for input and output by
 * halting at a known address in the library, so most halts are such calls, and the run goes on after them.
 */
import type { Section } from '../compiler/module.js';
import type { Indicator } from '../compiler/syntax.js';
import { EndOfFile } from '../io/transfer.js';
import { DOMAIN_WARNINGS, libraryAddress } from '../library/library.js';
import { LIMITS } from '../limits.js';
import type { Site } from '../loader/loader.js';
import { decode, type Instruction } from '../machine/instructions.js';
import { opcodeOf } from '../machine/word.js';
import { DiagnosticError, type Diagnostic } from '../text/diagnostic.js';
import { describeSpan } from '../text/source.js';
import { checkIdleBootedProgram, describeInstruction, explainBootedHalt } from './boot/halts.js';
import type { Computer, StepGranularity } from './computer.js';
import { annotationsBefore, callChain, startsStatement } from './debug/call-chain.js';
import { Tracer } from './debug/tracer.js';
import { GuardChecks, effectiveAddress, faultWarning } from './guards/checks.js';
import { explainHalt, type Halt } from './halts.js';
import { Host, hostCallAt, type HostCall } from './host/host.js';
import type { Job } from './job.js';
import type { Output } from './output.js';

export const SLICE_MS = 4;
/** How many instructions run between looks at the clock. The interpreter takes about a millisecond over them. */
const BURST_INSTRUCTIONS = 100_000;
/** A program that uses no device for this many instructions is taken to have finished its output for now. */
const IDLE_INSTRUCTIONS = 100_000;

/**
 * How to run step by step. `%step` gives a number of `steps`. `%trace` gives none, and runs up to the limit for traces.
 */
export interface StepOptions {
  readonly granularity: StepGranularity;
  readonly steps?: number;
}

const MORE_CARDS_ADVICE =
  '%cards add gives the reader more cards, and %continue goes on. Without more, the program gets an end of file.';

export type RunListener = Pick<Output, 'report' | 'takeBacklog' | 'addStep'>;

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
  /** The call to the host that is in progress, if any. */
  private hostCall: HostCall | undefined;
  /**
   * The instruction count at which the run began or went on, or -1. A breakpoint at that very point is passed over, so
   * that `%continue` and `%step` can get away from it.
   */
  private resumedAtCount: number;
  /** The instruction count when a device was last used. */
  private deviceUsedAtCount: number;

  constructor(
    private readonly computer: Computer,
    readonly job: Job,
    private readonly output: RunListener,
    private readonly stepping?: StepOptions,
    isResumed = false,
  ) {
    const { cpu, loader } = computer;
    this.host = new Host(computer, job);
    this.tracer = stepping && new Tracer(cpu, loader, stepping.granularity, job.program.kind);
    this.deviceUsedAtCount = cpu.instructions;
    this.resumedAtCount = isResumed || stepping?.steps ? cpu.instructions : -1;
    job.report = (topic, diagnostic) => this.report(topic, diagnostic);
  }

  /**
   * Runs for a few milliseconds. Returns the halt, or undefined if the program is still running. If `isInterrupted`,
   * the program halts at its next statement, or at the end of the slice if it reaches none.
   */
  slice(isInterrupted: boolean): Halt | undefined {
    const { cpu, loader } = this.computer;
    const deadline = performance.now() + SLICE_MS;
    let halt: Halt | undefined;
    try {
      do {
        if (isInterrupted && !this.hostCall && startsStatement(loader.siteAt(cpu.state.ic))) break;
        halt = this.advance(isInterrupted || this.tracer ? 1 : BURST_INSTRUCTIONS);
      } while (!halt && performance.now() < deadline);
    } catch (thrown) {
      halt = this.haltForThrown(thrown);
    }
    if (isInterrupted) halt ??= { reason: 'interrupt', address: this.hostCall ? cpu.stoppedAt : cpu.state.ic };
    return halt;
  }

  /** Hands over the remaining output, and leaves the machine halted at an instruction that it can go on from. */
  finish({ reason }: Halt): void {
    const { cpu } = this.computer;
    if (reason !== 'paper') this.job.channel.flushPrinter();
    this.output.takeBacklog(this.job.backlog);
    if (this.tracer?.hasMoved) this.output.addStep(this.tracer.finishStep());
    // Go back to the halt of an unfinished call to the host, so that the call is served again on resuming.
    if (this.hostCall) cpu.state.ic = cpu.stoppedAt;
    cpu.state.halted = true;
  }

  /** Starts the machine again after `finish`. If it `passesBreakpoints`, those at this statement do not stop it again. */
  goOn({ passesBreakpoints }: { passesBreakpoints: boolean }): void {
    const { cpu } = this.computer;
    this.hostCall = undefined;
    if (passesBreakpoints) this.resumedAtCount = cpu.instructions;
    cpu.state.halted = false;
  }

  /** Does the next piece of work: part of a call to the host, the end of a step, or some instructions. */
  private advance(maxInstructions: number): Halt | undefined {
    const { cpu } = this.computer;
    const { backlog } = this.job;
    if (backlog.length > 0) this.output.takeBacklog(backlog);
    // Anything that is still in the backlog is over the cell's limit of lines.
    if (backlog.length > 0) return { reason: 'paper', address: this.hostCall ? cpu.stoppedAt : cpu.state.ic };
    if (this.hostCall) {
      if (this.host.serve(this.hostCall)) {
        this.hostCall = undefined;
        cpu.state.halted = false;
      }
      return undefined;
    }
    if (this.tracer?.isStepDone) {
      this.output.addStep(this.tracer.finishStep());
      if (this.tracer.steps >= (this.stepping?.steps ?? LIMITS.trace)) {
        return { reason: this.stepping?.steps ? 'step' : 'trace', address: cpu.state.ic };
      }
    }
    switch (cpu.run(maxInstructions)) {
      case 'limit':
        return cpu.instructions - this.deviceUsedAtCount >= IDLE_INSTRUCTIONS ? this.onIdle() : undefined;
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
    const { reply, mq = cpu.state.mq } = this.job.channel.execute(name, operand, cpu.read(operand));
    cpu.state.mq = mq;
    cpu.completeIo(reply);
    this.deviceUsedAtCount = cpu.instructions;
    return undefined;
  }

  /** Called when the program has used no device for a long time. */
  private onIdle(): Halt | undefined {
    this.job.channel.flushPrinter();
    const { program } = this.job;
    return program.kind === 'booted' ? checkIdleBootedProgram(this.computer, this.job, program) : undefined;
  }

  /** Deals with a halt instruction or an illegal one. Returns undefined if it is a call to the host. */
  private onHaltInstruction(address: number): Halt | undefined {
    const { cpu, loader } = this.computer;
    const { program, channel, backlog } = this.job;
    channel.disconnect();
    channel.flushPrinter();
    this.output.takeBacklog(backlog);
    if (backlog.length > 0) {
      cpu.state.ic = address;
      return { reason: 'paper', address };
    }
    if (program.kind === 'booted') return explainBootedHalt(this.computer, this.job, program, address);
    this.hostCall = cpu.stop === 'halt' ? hostCallAt(loader, address) : undefined;
    return this.hostCall ? undefined : this.locateError(explainHalt(cpu, loader, address));
  }

  /** A watch has fired. It is a breakpoint, a guard of compiled code, or a library function's check of its argument. */
  private onWatch(address: number): Halt | undefined {
    const { cpu, loader, guards } = this.computer;
    const breakpoint = guards.breakpoints.hitAt(address, cpu.instructions === this.resumedAtCount);
    if (breakpoint) return { reason: 'breakpoint', address, breakpoint };
    const site = loader.siteAt(address);
    if (site) {
      const checks = new GuardChecks(cpu, loader, site, this.job.report);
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
    this.testedIndicators ??= new Set(
      program.kind === 'compiled'
        ? [...loader.resident.reachedFrom(program.main)].flatMap(({ testedIndicators }) => [...testedIndicators])
        : [],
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
      devices.textWords.has(word) || loader.resident.modules.some(({ hollerithWords }) => hollerithWords.has(word))
    );
  }

  /** Reports a warning at the current statement, unless that statement has had one on the same topic. */
  private report(topic: string, diagnostic: Diagnostic): void {
    const { cpu, loader } = this.computer;
    const section = callChain(cpu, loader, cpu.stoppedAt).at(0)?.section;
    const topics = this.reportedTopics.get(section) ?? new Set();
    if (topics.has(topic)) return;
    this.reportedTopics.set(section, topics.add(topic));
    this.output.report(diagnostic.severity === 'note' ? diagnostic : this.locate(diagnostic));
  }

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
      this.hostCall = undefined;
    }
    return halt;
  }
}
