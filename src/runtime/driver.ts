/**
 * The one loop that runs the 704, for programs and for expressions alike. It runs a slice of a few milliseconds, and
 * then yields to the event loop, so that output, the heartbeat and the stop button get through.
 */
import type { Halt } from './halts.js';
import { SLICE_MS, type Runner, type StopPoint } from './runner.js';
import { yieldToEventLoop } from './yield.js';

/** Decides what happens between the slices of a run, and at its halts. */
export interface Supervisor {
  /** If true, the program halts at its next statement. */
  readonly isInterrupted: boolean;
  /** Called after the event loop has had a turn. It may throw, to abandon the run. */
  betweenSlices(): void;
  /** Called just before each slice. It may return a point at which the slice is to be interrupted. */
  beforeSlice?(): StopPoint | void;
  /** Returns the halt that ends the run, or undefined if it has made the machine ready to go on. */
  onHalt(halt: Halt, runner: Runner): Halt | Promise<Halt | undefined>;
}

export class Driver {
  /** When the event loop is next due a turn. This outlasts a run, since a plot may need thousands of very short ones. */
  private nextYield = performance.now() + SLICE_MS;

  /** The instructions that are run are taken from `budget`, and a run is interrupted when none are left. */
  constructor(
    private readonly supervisor: Supervisor,
    private readonly budget = { instructionsLeft: Infinity },
  ) {}

  /** Runs the machine until a halt that the supervisor does not go on from. */
  async runToHalt(runner: Runner): Promise<Halt> {
    const { supervisor, budget } = this;
    for (;;) {
      if (performance.now() >= this.nextYield) {
        await yieldToEventLoop();
        this.nextYield = performance.now() + SLICE_MS;
        supervisor.betweenSlices();
      }
      const before = runner.job.instructions;
      const until = supervisor.beforeSlice?.() ?? { instructions: before + budget.instructionsLeft };
      const halt = runner.slice(supervisor.isInterrupted, until);
      budget.instructionsLeft -= runner.job.instructions - before;
      const finalHalt = halt && (await supervisor.onHalt(halt, runner));
      if (finalHalt) return finalHalt;
    }
  }
}
