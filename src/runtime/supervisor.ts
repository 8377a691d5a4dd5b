/**
 * Supervises a run that the user is watching. It sends output while the program runs, and deals with the halts that do
 * not end the cell: a prompt for a card, a breakpoint that has an action, and an error that the debugger catches.
 */
import { note } from '../text/diagnostic.js';
import { promptForCard } from './card-prompt.js';
import type { CellRuntime } from './cell-runtime.js';
import { BreakpointTable, statementSites, type Breakpoint } from './debug/breakpoints.js';
import type { Debugger, StopReason } from './debug/debugger.js';
import { PausedProgram } from './debug/paused-program.js';
import type { Supervisor } from './driver.js';
import type { HaltReason } from './events.js';
import type { Halt } from './halts.js';
import type { Recorder } from './history/recorder.js';
import { HaltedProgram, captureHalt } from './resume/halted-program.js';
import { storeLoopIndex } from './resume/rematerialize.js';
import type { Runner } from './runner.js';

const FLUSH_EVERY_MS = 100;
/** A run shows its console only once it has lasted this long. */
const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 200;

const RETRY_HELP = 'if you give a variable a new value, going on tries the statement again';

export class CellSupervisor implements Supervisor {
  private nextFlush = performance.now() + FLUSH_EVERY_MS;
  private nextProgress = performance.now() + PROGRESS_AFTER_MS;

  /**
   * Arms the guards and `breakpoints`, together with any breakpoints of the debugger's. `recorder` is told of all that
   * reaches the run from outside. `showProgress` shows the console of a run that is not over.
   */
  constructor(
    private readonly cell: CellRuntime,
    private readonly recorder?: Recorder,
    private breakpoints: readonly Breakpoint[] = [],
    private readonly showProgress?: (activity: 'Running' | 'Stopped by the debugger') => void,
  ) {
    this.arm();
  }

  get isInterrupted(): boolean {
    return this.cell.stopButton.isPressed;
  }

  betweenSlices(): void {
    const now = performance.now();
    if (now >= this.nextFlush) {
      this.cell.output.flush(true);
      this.nextFlush = now + FLUSH_EVERY_MS;
    }
    if (now >= this.nextProgress) {
      this.showProgress?.('Running');
      this.nextProgress = now + PROGRESS_EVERY_MS;
    }
    if (this.cell.debug?.hasChanged) this.arm();
  }

  beforeSlice(): void {
    this.recorder?.beforeSlice();
  }

  async onHalt(original: Halt, runner: Runner): Promise<Halt | undefined> {
    const { cpu, loader, settings } = this.cell.computer;
    // If the user types a card, there is no halt left to deal with.
    const halt =
      original.reason === 'cards' && settings.promptsForCards
        ? await promptForCard(this.cell, original, this.recorder)
        : original;
    if (halt) {
      runner.finish(halt);
      storeLoopIndex(cpu, loader);
      const finalHalt = halt.breakpoint
        ? await this.onBreakpoint(halt, halt.breakpoint)
        : await this.offerErrorToDebugger(halt);
      if (finalHalt) return finalHalt;
      // The breakpoint of an `%assert` is temporary. A `%break` at the same statement must still halt the program.
      runner.goOn({ passesBreakpoints: !halt.breakpoint?.isTemporary });
      this.recorder?.logChange();
    }
    // Arm the guards again after a halt, since evaluating an expression there replaces them. A prompt for a card does not.
    if (halt || this.cell.debug?.hasChanged) this.arm();
    return undefined;
  }

  /**
   * Installs the guards and breakpoints. The order of the table matters where several share a statement: an `%assert`
   * is checked first, and then the debugger stops, or else `%break` halts the program.
   */
  private arm(): void {
    const { computer, debug } = this.cell;
    const temporary = this.breakpoints.filter(({ isTemporary }) => isTemporary);
    const lasting = this.breakpoints.filter(({ isTemporary }) => !isTemporary);
    const forDebugger = debug?.isAttached ? this.debuggerBreakpoints(debug) : [];
    computer.guards.arm({ breakpoints: new BreakpointTable([...temporary, ...forDebugger, ...lasting]) });
    if (debug) debug.hasChanged = false;
  }

  private debuggerBreakpoints(debug: Debugger): Breakpoint[] {
    return statementSites(this.cell.computer.loader).flatMap(({ address, module, section }) => {
      const reason = debug.stopReasonAt(module, section);
      return reason ? { address, action: () => this.suspend(debug, reason, 'breakpoint') } : [];
    });
  }

  /** Carries out a breakpoint's action. Returns the halt that ends the run, or undefined if the program is to go on. */
  private async onBreakpoint(halt: Halt, breakpoint: Breakpoint): Promise<Halt | undefined> {
    if (!breakpoint.action) return halt;
    if (breakpoint.isTemporary) this.breakpoints = this.breakpoints.filter((each) => each !== breakpoint);
    await breakpoint.action();
    return this.isInterrupted ? { ...halt, reason: 'interrupt' } : undefined;
  }

  /** Lets the debugger stop at an error. Returns undefined if the user sets a variable there, to try the statement again. */
  private async offerErrorToDebugger(halt: Halt): Promise<Halt | undefined> {
    const { computer, debug, output } = this.cell;
    // A booted program has no statement for the debugger to show.
    if (!halt.error || !debug?.stopsAtErrors || computer.runningJob.program.kind === 'booted' || this.isInterrupted) {
      return halt;
    }
    const { message } = halt.error;
    output.reportAlways(note(`the debugger has stopped at an error: ${message}`, { help: RETRY_HELP }));
    const hasAssigned = await this.suspend(debug, 'exception', 'error', message);
    return hasAssigned && !this.isInterrupted ? undefined : halt;
  }

  /** Hands the halted program to the debugger, and waits until it lets go. Returns whether the user set a variable. */
  private async suspend(debug: Debugger, reason: StopReason, haltReason: HaltReason, text?: string): Promise<boolean> {
    const { computer, output, stopButton } = this.cell;
    output.flush();
    this.showProgress?.('Stopped by the debugger');
    const { cpu, loader, runningJob } = computer;
    const program = new HaltedProgram(cpu, loader, captureHalt(cpu, loader, runningJob, haltReason));
    const paused = new PausedProgram(computer, program);
    stopButton.onPress = () => debug.resume('continue');
    await debug.suspend({ reason, paused, text });
    await paused.idle;
    if (paused.hasAssigned) for (const each of program.applyChangedVariables()) output.report(each);
    return paused.hasAssigned;
  }
}
