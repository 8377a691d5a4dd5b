/** The history behind `%undo`: a snapshot of the computer from before each of the latest cells that changed it. */
import { LIMITS } from '../../limits.js';
import type { Computer, Snapshot } from '../computer.js';

export interface UndoStep {
  readonly snapshot: Snapshot;
  /** The name of the cell that ran just after the snapshot. */
  readonly cell: string;
  readonly firstLine: string;
}

export class UndoHistory {
  /** The steps, oldest first. The last one is the start of the cell that is running. */
  private readonly steps: UndoStep[] = [];
  /** Whether old steps have been dropped, to stay within the limit. */
  hasDroppedSteps = false;

  constructor(private readonly computer: Computer) {}

  /** Takes a snapshot as a cell starts. If the previous cell changed nothing, its snapshot is dropped. */
  beginCell(cell: string, firstLine: string): void {
    const { steps, computer } = this;
    const last = steps.at(-1);
    const snapshot = computer.snapshot();
    if (last && computer.isUnchanged(last.snapshot, snapshot)) steps.pop();
    steps.push({ snapshot, cell, firstLine });
    if (steps.length > LIMITS.undo + 1) {
      steps.shift();
      this.hasDroppedSteps = true;
    }
  }

  /** The step to return to in order to take back this many `changes`. For 0, it is the start of the running cell. */
  stepBack(changes: number): UndoStep | undefined {
    return this.steps.at(-1 - changes);
  }

  /**
   * For a slider, which runs its cell again. If the latest change was made by this same cell, takes that change back,
   * so that the new run replaces the old one. The sense switches keep their present positions.
   */
  replacePreviousRun(): void {
    const current = this.stepBack(0);
    const last = this.stepBack(1);
    if (!last || last.cell !== current?.cell || last.firstLine !== current.firstLine) return;
    const { state } = this.computer.cpu;
    const { switches } = state;
    this.returnTo(last);
    state.switches = switches;
  }

  /** Restores a step and forgets all later ones. The running cell then counts as having started from there. */
  returnTo(step: UndoStep): void {
    const { steps } = this;
    const current = steps[steps.length - 1];
    steps.splice(steps.indexOf(step), Infinity, { ...current, snapshot: step.snapshot });
    step.snapshot.restore();
  }
}
