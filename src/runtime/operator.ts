/**
 * Starts the machine for a cell, in the three ways that a 704's operator could: by loading a program, by pressing a
 * load button, or by pressing Start after a halt. Each runs until the next halt, and reports it.
 */
import type { Program } from '../compiler/compile.js';
import { assignedIn } from '../compiler/tree.js';
import { fail, note, type Diagnostic } from '../text/diagnostic.js';
import { pressLoadButton, type LoadButton } from './boot/boot.js';
import type { CellRuntime } from './cell-runtime.js';
import {
  numberedBreakpoints,
  temporaryBreakpoint,
  type Breakpoint,
  type StatementAction,
} from './debug/breakpoints.js';
import { Driver } from './driver.js';
import { throwIfFailed } from './halts.js';
import type { Job } from './job.js';
import { RunReport } from './run-report.js';
import { Runner, type StepOptions } from './runner.js';
import { CellSupervisor } from './supervisor.js';

export class Operator {
  constructor(private readonly cell: CellRuntime) {}

  /** Loads a compiled cell, and runs its main program if it has one. `actions` are carried out at given statements. */
  async start(program: Program, stepping?: StepOptions, actions: readonly StatementAction[] = []): Promise<void> {
    const { computer, output } = this.cell;
    const notes: Diagnostic[] = [];
    computer.load(program, notes);
    for (const each of notes) output.report(each);
    const { main, checked } = program;
    if (!main) return;
    const { haltedProgram } = computer;
    if (haltedProgram) computer.halt = haltedProgram.withLoopIndicesSaved(main, assignedIn(checked));
    computer.saveStart(main);
    computer.devices.state.seconds = 0;
    computer.startJob(main, checked.body);
    const temporaryBreakpoints = actions.map((action) => temporaryBreakpoint(computer.loader, main, action));
    await this.runToHalt(stepping ?? this.takeTrace(), { temporaryBreakpoints });
  }

  /** Presses a load button, and runs what it reads in. */
  async boot(button: LoadButton, stepping?: StepOptions): Promise<void> {
    const { computer, output } = this.cell;
    computer.devices.state.seconds = 0;
    pressLoadButton(computer, button, (each) => output.report(each));
    output.flush();
    await this.runToHalt(stepping ?? this.takeTrace());
  }

  /** Goes on with the halted program. */
  async resume(stepping?: StepOptions): Promise<void> {
    const { computer, output } = this.cell;
    const { haltedProgram } = computer;
    if (computer.halt === 'lost') {
      fail(
        'the halted program cannot go on: a later cell has replaced its code or its arrays, or has moved them to make room',
        {
          help: 'run its cell again',
        },
      );
    }
    if (!haltedProgram) {
      fail('no program is halted, so there is nothing to go on with', {
        help: 'to step through a program, put %step above it in its cell',
      });
    }
    const isAfterStop = haltedProgram.reason === 'stop';
    if (isAfterStop) output.report(note('a program cannot go on past STOP, so it halts again; use PAUSE instead'));
    for (const each of haltedProgram.restore()) output.report(each);
    computer.resumeJob(haltedProgram);
    computer.devices.state.seconds = 0;
    await this.runToHalt(isAfterStop ? undefined : (stepping ?? this.takeTrace()), {
      haltedJob: haltedProgram.state.job,
    });
  }

  /** Returns what `%trace` has asked for, and turns tracing off if it was for one run only. */
  private takeTrace(): StepOptions | undefined {
    const { settings } = this.cell.computer;
    const { trace } = settings;
    if (trace?.once) settings.trace = undefined;
    return trace;
  }

  /** Runs the computer's job. `haltedJob` is that job as it was at its halt, if it is being resumed. */
  private async runToHalt(
    stepping: StepOptions | undefined,
    { haltedJob, temporaryBreakpoints = [] }: { haltedJob?: Job; temporaryBreakpoints?: Breakpoint[] } = {},
  ): Promise<void> {
    const { cell } = this;
    const { computer, history, output, stopButton } = cell;
    const report = new RunReport(cell, stepping !== undefined);
    const numbered = numberedBreakpoints(computer.loader, computer.settings.breakStatements);
    const recorder = history?.startRecording(stepping?.granularity, haltedJob);
    const supervisor = new CellSupervisor(cell, recorder, [...temporaryBreakpoints, ...numbered], (activity) =>
      report.sendProgress(activity),
    );
    const runner = new Runner(computer, output, stepping, haltedJob !== undefined);
    const halt = await new Driver(supervisor, stopButton).runToHalt(runner).finally(() => recorder?.finish());
    const { job } = runner;
    computer.endJob(halt.reason);
    throwIfFailed(halt, report.sendHalt(halt, job).message);
  }
}
