/**
 * The state of a debugging session: its breakpoints by line, the step that was asked for, and the program that is
 * stopped. kernel/protocol/debug-adapter.ts sets this state, and supervisor.ts turns it into breakpoints.
 *
 * A step puts a breakpoint on every statement that could come next. So a call that is stepped over runs at full speed.
 */
import type { Module, Section } from '../../compiler/module.js';
import { lineAt } from '../../text/source.js';
import type { PausedProgram } from './paused-program.js';

export type StepCommand = 'continue' | 'next' | 'in' | 'out';

export type StopReason = 'breakpoint' | 'step' | 'pause' | 'exception';

export interface DebuggerStop {
  readonly reason: StopReason;
  readonly paused: PausedProgram;
  /** The error's message, if the stop is at an error. */
  readonly text?: string;
}

/** Where a step or a pause should end: at the next statement in any module that it `includes`. */
interface StepTarget {
  readonly reason: StopReason;
  readonly includes: (module: Module) => boolean;
}

export class Debugger {
  stopsAtErrors = false;
  /** Set while a program is stopped. */
  stop: DebuggerStop | undefined;
  /** The places to stop at have changed, so the breakpoints must be armed again. */
  hasChanged = false;
  /**
   * The numbers of the lines to stop at. The key is the whole text of the cell, which is how Jupyter identifies one.
   */
  private readonly lines = new Map<string, ReadonlySet<number>>();
  private target: StepTarget | undefined;
  private listener: ((stop: DebuggerStop | undefined) => void) | undefined;
  private endSuspension = (): void => undefined;

  /** Starts debugging. The listener is called at each stop, and with undefined when the program goes on. */
  attach(listener: (stop: DebuggerStop | undefined) => void): void {
    this.listener = listener;
  }

  get isAttached(): boolean {
    return this.listener !== undefined;
  }

  /** Ends debugging, and lets a stopped program run on. */
  detach(): void {
    this.lines.clear();
    this.stopsAtErrors = false;
    this.resume('continue');
    this.listener = undefined;
  }

  setLines(text: string, lines: readonly number[]): void {
    if (lines.length > 0) this.lines.set(text, new Set(lines));
    else this.lines.delete(text);
    this.hasChanged = true;
  }

  /** Stops the running program at its next statement. */
  requestPause(): void {
    if (!this.stop) this.setTarget({ reason: 'pause', includes: () => true });
  }

  /** Lets a stopped program go on, freely or for one step. If none is stopped, this cancels any step or pause. */
  resume(command: StepCommand): void {
    const activeModules = this.stop?.paused.frames.map(({ module }) => module) ?? [];
    // The modules in which the step may end. `activeModules` has the innermost first.
    const includes = {
      continue: undefined,
      in: () => true,
      // Every main program counts, since one may jump to another cell's.
      next: (module: Module) => module.kind === 'main' || activeModules.includes(module),
      out: (module: Module) =>
        activeModules.indexOf(module) > 0 || (module.kind === 'main' && activeModules.length > 1),
    }[command];
    this.setTarget(this.stop && includes ? { reason: 'step', includes } : undefined);
    if (!this.stop) return;
    this.stop = undefined;
    this.listener?.(undefined);
    this.endSuspension();
  }

  /** Why the program should stop before an executable statement, or undefined if it should not. */
  stopReasonAt(module: Module, { span }: Section): StopReason | undefined {
    if (!span) return undefined;
    if (this.lines.get(span.source.text)?.has(lineAt(span).number)) return 'breakpoint';
    return this.target?.includes(module) ? this.target.reason : undefined;
  }

  /** Tells the listener of a stop, and resolves when the program is to go on. */
  suspend(stop: DebuggerStop): Promise<void> {
    return new Promise((resolve) => {
      this.stop = stop;
      this.endSuspension = resolve;
      this.listener?.(this.stop);
    });
  }

  private setTarget(target: StepTarget | undefined): void {
    this.target = target;
    this.hasChanged = true;
  }
}
