/** Does for one cell what a 704's operator did: loads a program, presses Start, feeds cards, and notes how it ended. */
import type { Program } from '../compiler/compile.js';
import type { Module } from '../compiler/module.js';
import { assignedIn, type Checked } from '../compiler/tree.js';
import { consoleDisplay, type Clock, type Panel } from '../display/console.js';
import type { Tape } from '../io/devices/tape.js';
import { LIMITS } from '../limits.js';
import { accumulatorWord, registersOf, setRegisters, type MachineState } from '../machine/machine.js';
import { error, note, fail, warning, type Diagnostic } from '../text/diagnostic.js';
import { normalizeText } from '../text/reading.js';
import type { Span } from '../text/source.js';
import { pluralize, withThousands } from '../text/words.js';
import { press, type Button } from './boot/boot.js';
import { yieldToEventLoop } from './yield.js';
import type { Computer } from './computer.js';
import { storeLoopIndex } from './resume/rematerialize.js';
import type { Debugger } from './debug/debugger.js';
import type { HaltReason } from './events.js';
import { HaltedProgram } from './resume/halted-program.js';
import { ADVICE, headline, placeOf, type Halt } from './halts.js';
import { printoutFor, wordsNow } from '../results/run-inputs.js';
import { Job } from './job.js';
import { CellError, type Output } from './output.js';
import { Pause } from './debug/paused-program.js';
import { Run, type Pace } from './run.js';
import { valueDisplay, variableDisplay } from './debug/variables.js';

const FLUSH_MS = 100;
const PROGRESS_AFTER_MS = 500;
const PROGRESS_MS = 200;

const MORE = 'nothing is lost, and %continue goes on';
const LIMIT_WARNINGS: Partial<Record<HaltReason, Diagnostic>> = {
  paper: warning(`out of paper, after ${withThousands(LIMITS.paper)} lines in one cell`, {
    help: MORE,
    note: 'is the PRINT in an endless loop?',
  }),
  trace: warning(`the trace stopped the machine after ${withThousands(LIMITS.trace)} steps`, { help: MORE }),
};
const NO_CARDS = note('the hopper is empty', {
  help: 'put the data below a %cards line; %continue then goes on from this READ',
});

const RETRY = 'if you give a variable a new value, going on tries the statement again';

const ENDINGS: readonly HaltReason[] = ['end', 'stop', 'halt', 'cards', 'file mark', 'error'];
const unseenTape = ({ unit, records }: Tape): Diagnostic =>
  note(`tape ${unit} holds ${pluralize(records.length, 'record')} that nothing has read`, {
    help: `%tape ${unit} print shows them`,
  });

/** Something to do when the program first comes to a statement. */
export interface Errand {
  readonly before: Span;
  readonly perform: () => void | Promise<void>;
}

/** Shows the console of a run that is not over. */
type Progress = (state: 'Running' | 'Stopped by the debugger') => void;

export class Operator {
  private interrupted = false;
  private wake = (): void => undefined;

  /** `ask` prompts the user for a line, if there is a user. */
  constructor(
    private readonly computer: Computer,
    private readonly output: Output,
    private readonly ask?: (prompt: string) => Promise<string>,
    private readonly debug?: Debugger,
  ) {}

  interrupt(): void {
    this.interrupted = true;
    this.wake();
  }

  /** Ends the cell if the stop button has been pressed while the machine was not running. */
  checkInterrupt(): void {
    if (this.interrupted) throw new CellError('Interrupted', [error('Interrupted before the rest of the cell.')]);
  }

  panel(before?: MachineState): Panel {
    const { cpu } = this.computer;
    return { registers: registersOf(cpu.state), next: cpu.read(cpu.state.ic), before };
  }

  /** Loads a program and runs it. */
  async start(program: Program, pace?: Pace, errands: readonly Errand[] = []): Promise<void> {
    const notes: Diagnostic[] = [];
    this.computer.load(program, notes);
    for (const each of notes) this.output.report(each);
    if (!program.main) return;
    this.computer.haltedProgram?.lendTo(program.main, assignedIn(program.checked));
    this.computer.noteStart();
    this.computer.devices.seconds = 0;
    await this.runToHalt(this.enter(program.main, program.checked.body), pace ?? this.tracing(), false, errands);
  }

  /** Presses a load button. */
  async boot(button: Button, pace?: Pace): Promise<void> {
    const { computer, output } = this;
    computer.devices.seconds = 0;
    const job = press(computer, button, (each) => output.report(each));
    output.flush();
    await this.runToHalt(job, pace ?? this.tracing(), false);
  }

  async resume(pace?: Pace): Promise<void> {
    const { computer } = this;
    const { haltedProgram } = computer;
    if (!haltedProgram) {
      fail('no program is halted, so there is nothing to go on with', {
        help: 'to step through a program, put %step above it in its cell',
      });
    }
    if (!haltedProgram.isIntact) {
      fail('the halted program cannot go on: its code or its arrays have been replaced since', {
        help: 'run its cell again',
      });
    }
    const isStopped = haltedProgram.reason === 'stop';
    if (isStopped) this.output.report(note('after STOP the machine only halts again; PAUSE is the halt that goes on'));
    for (const each of haltedProgram.restore()) this.output.report(each);
    computer.haltedProgram = undefined;
    computer.devices.seconds = 0;
    await this.runToHalt(haltedProgram.job, isStopped ? undefined : (pace ?? this.tracing()), true);
  }

  /** Shows the value of a cell's last line. */
  async show({ value, module }: NonNullable<Program['result']>): Promise<void> {
    const { computer, output } = this;
    const { cpu, haltedProgram } = computer;
    if (!module) {
      return value.kind === 'lvalue'
        ? output.send({ kind: 'result', display: variableDisplay(computer.loader, value, output) })
        : undefined;
    }
    const before = registersOf(cpu.state);
    const halt = await this.drive(new Run(computer, this.enter(module, []), output, undefined, false));
    const word = accumulatorWord(registersOf(cpu.state));
    // Looking at a halted program should not disturb its console.
    if (haltedProgram && haltedProgram.reason !== 'stop') setRegisters(cpu.state, before);
    this.failOn(halt, `Interrupted at ${placeOf(cpu, computer.loader, halt.address)}.`);
    if (halt.reason !== 'end') {
      fail(`the expression has no value. ${headline(cpu, computer.loader, halt)}`, { span: value.span });
    }
    output.send({ kind: 'result', display: valueDisplay(word, value.mode) });
  }

  private enter(main: Module, body: readonly Checked[]): Job {
    const { cpu, loader, remembers } = this.computer;
    Object.assign(cpu.state, { ic: loader.startOf(main), halted: false, trapMode: false });
    return new Job(this.computer, main, remembers ? printoutFor(loader, main, body) : undefined);
  }

  private tracing(): Pace | undefined {
    const { settings } = this.computer;
    const { trace } = settings;
    if (trace?.once) settings.trace = undefined;
    return trace;
  }

  private async runToHalt(
    job: Job,
    pace: Pace | undefined,
    resumed: boolean,
    errands: readonly Errand[] = [],
  ): Promise<void> {
    const { computer, output } = this;
    const { cpu, loader, devices, settings } = computer;
    const { instructions, cycles } = cpu;
    const before = pace && registersOf(cpu.state);
    const clock = (): Clock => ({
      instructions: cpu.instructions - instructions,
      cycles: cpu.cycles - cycles,
      deviceSeconds: Number(devices.seconds.toFixed(4)),
    });
    const progress: Progress = (state) => {
      const line = `${state} at ${placeOf(cpu, loader, cpu.state.ic)}.`;
      const display = consoleDisplay(line, 'running', clock(), this.panel(), true);
      output.send({ kind: 'progress', display });
    };

    const run = new Run(computer, job, output, pace, resumed);
    const halt = await this.withErrands(job.main, errands, () =>
      this.drive(run, settings.console ? progress : undefined),
    );
    if (job.printout) job.printout.finals = wordsNow(loader, job.printout.scalars);
    const { reason } = halt;
    const words = { headline: headline(cpu, loader, halt), advice: halt.advice ?? ADVICE[reason] };
    const message = words.advice ? `${words.headline} ${words.advice}` : words.headline;
    if (reason !== 'end') computer.haltedProgram = new HaltedProgram(cpu, loader, job, reason);
    // A READ that runs out of cards has usually finished, but an RDS is only waiting.
    const isOver = ENDINGS.includes(reason) && !(reason === 'cards' && cpu.stop === 'device');
    const hadNoCards = isOver && reason === 'cards' && devices.seconds === 0 && !settings.asks;
    const remark = LIMIT_WARNINGS[reason] ?? (hadNoCards ? NO_CARDS : undefined);
    if (remark) output.reportAlways(remark);
    if (isOver && !computer.printsTapes) {
      for (const tape of job.tapes) if (tape.awaitsPrinting) output.reportAlways(unseenTape(tape));
    }
    const display = settings.console
      ? consoleDisplay(message, reason, clock(), this.panel(before), reason === 'step' || reason === 'breakpoint')
      : undefined;
    output.send({ kind: 'halt', reason, message, ...words, ...clock(), display });
    this.failOn(halt, message);
  }

  /** Gives the first halt that is not merely for an errand. */
  private async withErrands(
    main: Module | undefined,
    errands: readonly Errand[],
    drive: () => Promise<Halt>,
  ): Promise<Halt> {
    const { cpu, loader, guards } = this.computer;
    if (!main) return drive();
    const addressOf = ({ before }: Errand): number =>
      loader.startOf(main) + (main.sections.find(({ span }) => span?.start === before.start)?.start ?? 0);
    const stops = errands.map((errand) => ({ ...errand, address: addressOf(errand) }));
    for (const { address } of stops) guards.stops.add(address);
    try {
      for (;;) {
        const halt = await drive();
        if (halt.reason !== 'breakpoint' || !guards.stops.delete(halt.address)) return halt;
        for (const { address, perform } of stops) if (address === halt.address) await perform();
        cpu.state.halted = false;
      }
    } finally {
      guards.stops.clear();
    }
  }

  private failOn(halt: Halt, message: string): void {
    if (halt.error) throw new CellError('RunError', [halt.error]);
    if (halt.reason === 'interrupt') {
      throw new CellError('Interrupted', [error(message, { note: 'every variable is as the program left it' })]);
    }
  }

  private async drive(run: Run, progress?: Progress): Promise<Halt> {
    const { cpu, loader, settings } = this.computer;
    this.arm();
    let nextFlush = performance.now() + FLUSH_MS;
    let nextProgress = performance.now() + PROGRESS_AFTER_MS;
    for (;;) {
      if (this.debug?.hasChanged) this.arm();
      let halt = run.slice(this.interrupted);
      if (halt?.reason === 'cards' && settings.asks) halt = await this.askForCard(halt);
      if (halt) {
        run.finish(halt);
        storeLoopIndex(cpu, loader);
        halt = await this.offerToDebugger(run, halt, progress);
        if (halt) return halt;
        continue;
      }
      const now = performance.now();
      if (now >= nextFlush) {
        this.output.flush(true);
        nextFlush = now + FLUSH_MS;
      }
      if (now >= nextProgress) {
        progress?.('Running');
        nextProgress = now + PROGRESS_MS;
      }
      await yieldToEventLoop();
    }
  }

  private arm(): void {
    const { debug } = this;
    this.computer.guards.arm({ isMarked: (module, section) => debug?.reasonAt(module, section) });
    if (debug) debug.hasChanged = false;
  }

  /** A halt that the debugger wants does not end the cell. Undefined if the machine is going on from it. */
  private async offerToDebugger(run: Run, halt: Halt, progress?: Progress): Promise<Halt | undefined> {
    const { computer, debug, output } = this;
    const { cpu, loader, guards } = computer;
    const site = halt.reason === 'breakpoint' && !guards.stops.has(halt.address) && loader.siteAt(halt.address);
    const reason = site
      ? debug?.reasonAt(site.module, site.section)
      : halt.error && debug?.stopsAtErrors && 'exception';
    // What was booted has no statement to stop at.
    if (!debug || !reason || !run.job.main || this.interrupted) return halt;

    if (halt.error) {
      output.reportAlways(note(`the debugger has stopped at an error: ${halt.error.message}`, { help: RETRY }));
    }
    output.flush();
    progress?.('Stopped by the debugger');
    const program = new HaltedProgram(cpu, loader, run.job, halt.reason);
    const pause = new Pause(computer, program);
    this.wake = () => debug.go('continue');
    await debug.hold(reason, pause, halt);
    await pause.quiet;
    if (pause.hasAssigned) for (const each of program.refresh()) output.report(each);
    if (halt.error && (!pause.hasAssigned || this.interrupted)) return halt;
    if (this.interrupted) return { ...halt, reason: 'interrupt' };
    run.goOn();
    return undefined;
  }

  /** Undefined if there is now a card to read. */
  private async askForCard(halt: Halt): Promise<Halt | undefined> {
    const { hopper } = this.computer.devices;
    if (!this.ask) {
      return {
        ...halt,
        reason: 'error',
        error: error('the hopper is empty, and this front end cannot be asked for a card', {
          help: 'give the data with %cards, or turn asking off with %reader off',
        }),
      };
    }
    this.output.flush();
    const woken = new Promise<string>((resolve) => (this.wake = () => resolve('')));
    const card = this.interrupted
      ? ''
      : normalizeText(await Promise.race([this.ask(`Card ${hopper.position + 1} (or nothing, to stop): `), woken]));
    if (this.interrupted) return { ...halt, reason: 'interrupt' };
    // A console sends control-D as a character.
    if (card.trim() === '' || card === '\x04') return halt;
    hopper.add(card.split('\n'));
    return undefined;
  }
}
