/** How the machine stood before each of the latest cells that changed it. */
import { LIMITS } from '../../limits.js';
import type { Computer, Snapshot } from '../computer.js';

export interface Moment {
  readonly snapshot: Snapshot;
  /** The cell that came next, and its first line. */
  readonly cell: string;
  readonly opening: string;
}

export class Timeline {
  /** Oldest first. The last is the start of the cell in hand. */
  private readonly moments: Moment[] = [];
  /** Some moments have been dropped to make room. */
  isCut = false;

  constructor(private readonly computer: Computer) {}

  /** A cell that only looked, or that was refused, leaves no moment of its own. */
  begin(cell: string, opening: string): void {
    const { moments, computer } = this;
    const last = moments.at(-1);
    const snapshot = computer.snapshot();
    if (last && computer.isUnchanged(last.snapshot, snapshot)) moments.pop();
    if (moments.push({ snapshot, cell, opening }) > LIMITS.undo + 1) {
      moments.shift();
      this.isCut = true;
    }
  }

  /** The start of the cell that made the last change, or the one before that, and so on. */
  back(changes: number): Moment | undefined {
    return this.moments.at(-1 - changes);
  }

  /** If the cell in hand also made the last change, this run of it takes the place of that one. The switches stay. */
  supersede(): void {
    const current = this.back(0);
    const last = this.back(1);
    if (!last || last.cell !== current?.cell || last.opening !== current.opening) return;
    const { state } = this.computer.cpu;
    const { switches } = state;
    this.returnTo(last);
    state.switches = switches;
  }

  /** The cell in hand goes on from there. */
  returnTo(moment: Moment): void {
    const { moments } = this;
    const current = moments[moments.length - 1];
    moments.splice(moments.indexOf(moment), Infinity, { ...current, snapshot: moment.snapshot });
    moment.snapshot.restore();
  }
}
