/** Runs the machine from Start to a halt, a few milliseconds at a time, so that output and interrupts get through. */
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
import { bootedHalt, bootedSpin, instructionAt } from './boot/halts.js';
import type { Computer, Stride } from './computer.js';
import { callChain, marksBefore, startsStatement } from './debug/call-chain.js';
import { Tracer } from './debug/tracer.js';
import { GuardChecks, effectiveAddress, faultWarning } from './guards/checks.js';
import { haltAt, type Halt } from './halts.js';
import { Host, hostCallAt, type HostCall } from './host/host.js';
import type { Job } from './job.js';
import type { Output } from './output.js';

export const SLICE_MS = 4;
/** About a millisecond of the interpreter. */
const BURST = 100_000;
/** A program that leaves the equipment alone for this many instructions has done with it for now. */
const IDLE = 100_000;

/** How to go step by step. `%step` halts quietly after its steps, and `%trace` with a warning at the limit. */
export interface Pace {
  readonly stride: Stride;
  readonly steps?: number;
}

const MORE_CARDS = '%cards add gives the reader more. %continue goes on with them, or else gives an end of file.';

export type Listener = Pick<Output, 'report' | 'take' | 'trace'>;

/** The top of a compiled statement, unless what it has done so far would be wrong to do twice. */
function restartOf(site: Site | undefined): number | undefined {
  if (!site?.section.executable || site.module.isAssembly) return undefined;
  const isJump = site.module.annotations.get(site.address - site.base)?.some(({ kind }) => kind === 'jump');
  return isJump || marksBefore(site).some(({ kind }) => kind === 'call') ? undefined : site.base + site.section.start;
}

export class Run {
  private readonly host: Host;
  private readonly tracer: Tracer | undefined;
  private readonly told = new Map<Section | undefined, Set<string>>();
  private tested: ReadonlySet<Indicator> | undefined;
  /** The call that the machine is halted for. */
  private serving: HostCall | undefined;
  /** A program that goes on from a breakpoint does not stop there again at once. */
  private resumedAfter: number;
  /** The count of instructions when the equipment was last used. */
  private usedAt: number;

  constructor(
    private readonly computer: Computer,
    readonly job: Job,
    private readonly output: Listener,
    private readonly pace: Pace | undefined,
    resumed: boolean,
  ) {
    const { cpu, loader } = computer;
    this.host = new Host(computer, job);
    this.tracer = pace && new Tracer(cpu, loader, pace.stride, job.program.kind);
    this.usedAt = cpu.instructions;
    this.resumedAfter = resumed || pace?.steps ? cpu.instructions : -1;
    job.report = (topic, diagnostic) => this.report(topic, diagnostic);
  }

  /** Undefined if the machine is still running. To `interrupt` is to halt at the next statement, or else soon. */
  slice(interrupt: boolean): Halt | undefined {
    const { cpu, loader } = this.computer;
    const deadline = performance.now() + SLICE_MS;
    let halt: Halt | undefined;
    try {
      do {
        if (interrupt && !this.serving && startsStatement(loader.siteAt(cpu.state.ic))) break;
        halt = this.advance(interrupt || this.tracer ? 1 : BURST);
      } while (!halt && performance.now() < deadline);
    } catch (thrown) {
      halt = this.haltFor(thrown);
    }
    if (interrupt) halt ??= { reason: 'interrupt', address: this.serving ? cpu.stoppedAt : cpu.state.ic };
    return halt;
  }

  /** Leaves the machine halted where it can go on from. */
  finish({ reason }: Halt): void {
    const { cpu } = this.computer;
    if (reason !== 'paper') this.job.channel.settle();
    this.output.take(this.job.backlog);
    if (this.tracer?.hasMoved) this.output.trace(this.tracer.take());
    if (this.serving) cpu.state.ic = cpu.stoppedAt;
    cpu.state.halted = true;
  }

  /** Starts the machine again after `finish`. If it `passesBreakpoints`, those at this statement do not stop it again. */
  goOn({ passesBreakpoints }: { passesBreakpoints: boolean }): void {
    const { cpu } = this.computer;
    this.serving = undefined;
    if (passesBreakpoints) this.resumedAfter = cpu.instructions;
    cpu.state.halted = false;
  }

  private advance(instructions: number): Halt | undefined {
    const { cpu } = this.computer;
    const { backlog } = this.job;
    if (backlog.length > 0) this.output.take(backlog);
    if (backlog.length > 0) return { reason: 'paper', address: this.serving ? cpu.stoppedAt : cpu.state.ic };
    if (this.serving) {
      if (this.host.serve(this.serving)) {
        this.serving = undefined;
        cpu.state.halted = false;
      }
      return undefined;
    }
    if (this.tracer?.isStepDone) {
      this.output.trace(this.tracer.take());
      if (this.tracer.steps >= (this.pace?.steps ?? LIMITS.trace)) {
        return { reason: this.pace?.steps ? 'step' : 'trace', address: cpu.state.ic };
      }
    }
    switch (cpu.run(instructions)) {
      case 'limit':
        return cpu.instructions - this.usedAt >= IDLE ? this.idle() : undefined;
      case 'watch':
        return this.watched(cpu.stoppedAt);
      case 'fault':
        return this.faulted(cpu.stoppedAt);
      case 'device':
        return this.workDevice(cpu.stoppedAt);
      case 'halt':
      case 'illegal':
        return this.halted(cpu.stoppedAt);
    }
  }

  private workDevice(address: number): Halt | undefined {
    const { cpu, loader } = this.computer;
    // A wild jump may come to a number that looks like such an instruction.
    if (cpu.data[address] !== 0 && !loader.siteAt(address)?.module.isAssembly) return this.halted(address);
    const y = effectiveAddress(cpu, address);
    const { name } = decode(opcodeOf(cpu.read(address)), y) as Instruction;
    const { reply, mq = cpu.state.mq } = this.job.channel.serve(name, y, cpu.read(y));
    cpu.state.mq = mq;
    cpu.complete(reply);
    this.usedAt = cpu.instructions;
    return undefined;
  }

  private idle(): Halt | undefined {
    this.job.channel.settle();
    const { program } = this.job;
    return program.kind === 'booted' ? bootedSpin(this.computer, this.job, program) : undefined;
  }

  private halted(address: number): Halt | undefined {
    const { cpu, loader } = this.computer;
    const { program, channel, backlog } = this.job;
    channel.letGo();
    channel.settle();
    this.output.take(backlog);
    if (backlog.length > 0) {
      cpu.state.ic = address;
      return { reason: 'paper', address };
    }
    if (program.kind === 'booted') return bootedHalt(this.computer, this.job, program, address);
    this.serving = cpu.stop === 'halt' ? hostCallAt(loader, address) : undefined;
    return this.serving ? undefined : this.placed(haltAt(cpu, loader, address));
  }

  private watched(address: number): Halt | undefined {
    const { cpu, loader, guards } = this.computer;
    const breakpoint = guards.breakpoints.hitAt(address, cpu.instructions === this.resumedAfter);
    if (breakpoint) return { reason: 'breakpoint', address, breakpoint };
    const site = loader.siteAt(address);
    if (site) {
      const checks = new GuardChecks(cpu, loader, site, this.job.report);
      for (const mark of site.module.annotations.get(address - site.base) ?? []) checks.judge(mark);
      guards.passed(address);
    } else {
      const label = Object.keys(DOMAIN_WARNINGS).find((each) => libraryAddress(each) === address);
      if (label) this.report(label, DOMAIN_WARNINGS[label]);
    }
    cpu.skipWatchOnce();
    return undefined;
  }

  private faulted(address: number): undefined {
    const { cpu, loader, guards } = this.computer;
    const { indicator, diagnostic } = faultWarning(cpu);
    const { program } = this.job;
    this.tested ??= new Set(
      program.kind === 'compiled'
        ? [...loader.resident.reachedFrom(program.main)].flatMap(({ testedIndicators }) => [...testedIndicators])
        : [],
    );
    if (!this.tested.has(indicator) && !this.comparesText(address)) this.report(diagnostic.message, diagnostic);
    if (!loader.inLibrary(address)) guards.passed(address);
  }

  /** Subtracting is the only way to compare text, and whether the difference is zero is all that matters of it. */
  private comparesText(address: number): boolean {
    const { cpu, loader, devices } = this.computer;
    if (!/^(SUB|FSB)$/.test(decode(opcodeOf(cpu.read(address)), 0)?.name ?? '')) return false;
    const word = cpu.read(effectiveAddress(cpu, address));
    return devices.texts.has(word) || loader.resident.modules.some(({ hollerithWords }) => hollerithWords.has(word));
  }

  private report(topic: string, diagnostic: Diagnostic): void {
    const { cpu, loader } = this.computer;
    const section = callChain(cpu, loader, cpu.stoppedAt).at(0)?.section;
    const topics = this.told.get(section) ?? new Set();
    if (topics.has(topic)) return;
    this.told.set(section, topics.add(topic));
    this.output.report(diagnostic.severity === 'note' ? diagnostic : this.located(diagnostic));
  }

  /** Points a diagnostic at the statement in hand, and says who called it. */
  private located(diagnostic: Diagnostic): Diagnostic {
    const { cpu, loader } = this.computer;
    const [here, ...callers] = callChain(cpu, loader, cpu.stoppedAt).flatMap(({ section }) => section.span ?? []);
    const calls =
      this.job.program.kind === 'compiled'
        ? callers.map((span) => `called from ${describeSpan(span)}`)
        : [instructionAt(cpu, cpu.stoppedAt)];
    return { ...diagnostic, span: diagnostic.span ?? here, snippet: [...(diagnostic.snippet ?? []), ...calls] };
  }

  private placed(halt: Halt): Halt {
    return halt.error ? { ...halt, error: this.located(halt.error) } : halt;
  }

  private haltFor(thrown: unknown): Halt {
    const { cpu, loader } = this.computer;
    const address = cpu.stoppedAt;
    if (thrown instanceof EndOfFile && cpu.stop === 'device') return { reason: 'cards', address, advice: MORE_CARDS };
    if (thrown instanceof EndOfFile) return { reason: thrown.tape ? 'file mark' : 'cards', code: thrown.tape, address };
    if (!(thrown instanceof DiagnosticError)) throw thrown;
    const halt = this.placed({ reason: 'error', address, error: thrown.diagnostic });
    this.output.take(this.job.backlog);
    // A statement that went wrong starts again from its top, so that it sees whatever the user mends.
    const start = this.host.abandon() ?? restartOf(callChain(cpu, loader, address).at(0));
    if (start !== undefined) {
      cpu.state.ic = start;
      this.serving = undefined;
    }
    return halt;
  }
}
