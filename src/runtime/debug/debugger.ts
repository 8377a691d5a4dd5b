/**
 * What a debugger has asked for. Its breakpoints are those of `%break`, found by line. A step is a breakpoint on every
 * statement that could come next, so the machine runs at full speed through a call that is stepped over.
 */
import type { Module, Section } from '../../compiler/module.js';
import { lineAt } from '../../text/source.js';
import type { Pause } from './paused-program.js';

export type Move = 'continue' | 'next' | 'in' | 'out';

export type StopReason = 'breakpoint' | 'step' | 'pause' | 'exception';

export interface DebuggerStop {
  readonly reason: StopReason;
  readonly pause: Pause;
  /** The message of an error. */
  readonly text?: string;
}

interface Goal {
  readonly reason: StopReason;
  readonly isIn: (module: Module) => boolean;
}

export class Debugger {
  stopsAtErrors = false;
  stop: DebuggerStop | undefined;
  /** Where to stop has changed since the guards were armed. */
  hasChanged = false;
  /** The lines to stop at, by the text of their source. */
  private readonly lines = new Map<string, ReadonlySet<number>>();
  private goal: Goal | undefined;
  private listener: ((stop: DebuggerStop | undefined) => void) | undefined;
  private release = (): void => undefined;

  /** The listener hears of each stop, and of going on. */
  attach(listener: (stop: DebuggerStop | undefined) => void): void {
    this.listener = listener;
  }

  get isAttached(): boolean {
    return this.listener !== undefined;
  }

  /** Lets a stopped program run on. */
  detach(): void {
    this.lines.clear();
    this.stopsAtErrors = false;
    this.go('continue');
    this.listener = undefined;
  }

  setLines(text: string, lines: readonly number[]): void {
    if (lines.length > 0) this.lines.set(text, new Set(lines));
    else this.lines.delete(text);
    this.hasChanged = true;
  }

  /** Stops the running program at its next statement. */
  requestPause(): void {
    if (!this.stop) this.aim({ reason: 'pause', isIn: () => true });
  }

  go(move: Move): void {
    const chain = this.stop?.pause.frames.map(({ module }) => module) ?? [];
    const isIn = {
      continue: undefined,
      in: () => true,
      // A main program may jump to another cell's.
      next: (module: Module) => module.kind === 'main' || chain.includes(module),
      out: (module: Module) => chain.indexOf(module) > 0 || (module.kind === 'main' && chain.length > 1),
    }[move];
    this.aim(this.stop && isIn && { reason: 'step', isIn });
    if (!this.stop) return;
    this.stop = undefined;
    this.listener?.(undefined);
    this.release();
  }

  /** Why the machine should stop before a statement, if it should. */
  reasonAt(module: Module, { span }: Section): StopReason | undefined {
    if (!span) return undefined;
    if (this.lines.get(span.source.text)?.has(lineAt(span).number)) return 'breakpoint';
    return this.goal?.isIn(module) ? this.goal.reason : undefined;
  }

  /** Resolves when the program is to go on. */
  hold(stop: DebuggerStop): Promise<void> {
    return new Promise((resolve) => {
      this.stop = stop;
      this.release = resolve;
      this.listener?.(this.stop);
    });
  }

  private aim(goal: Goal | undefined): void {
    this.goal = goal;
    this.hasChanged = true;
  }
}
