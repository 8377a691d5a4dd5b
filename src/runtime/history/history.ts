/**
 * The session's past: a snapshot from before each of the latest cells that changed anything, for `%undo`, and the
 * recordings of the runs in those cells, for replays. The two are bounded together, in cells and in bytes.
 */
import type { Module } from '../../compiler/module.js';
import { LIMITS } from '../../limits.js';
import { addTo } from '../../util/collections.js';
import { unsharedBytes } from '../../util/plain-data.js';
import type { Computer } from '../computer.js';
import type { Job } from '../job.js';
import type { SessionState, StepGranularity } from '../state.js';
import { hasChanged } from './changes.js';
import { Recorder, type LogEntry, type Segment } from './recorder.js';

export interface UndoStep {
  readonly state: SessionState;
  /** The name of the cell that ran just after the snapshot. */
  readonly cell: string;
  readonly firstLine: string;
  /** What the machine ran during that cell. */
  readonly segments: Segment[];
}

/** Why old steps have been dropped, as a message says it. */
export const LIMIT_TEXTS = {
  cells: `only the last ${LIMITS.undo} cells that changed something are kept`,
  bytes: `earlier states were dropped, because together they took more than ${LIMITS.historyBytes / 2 ** 20} MB`,
} as const;

/** A module takes about this much for each word of code, with its syntax tree and its tables. */
const MODULE_BYTES_PER_WORD = 900;
const TYPED_CARD_BYTES = 300;

function moduleBytes(value: object): { bytes: number; rest: unknown } | undefined {
  if (!('annotations' in value)) return undefined;
  const { code, cell } = value as Module;
  return { bytes: MODULE_BYTES_PER_WORD * code.words.length, rest: cell?.input.source };
}

const bytesCache = new WeakMap<SessionState, WeakMap<SessionState, number>>();

/** The memory that a state takes beyond what it shares with the next one that is kept. */
function bytesBeyond(state: SessionState, next: SessionState): number {
  let bytes = bytesCache.get(state)?.get(next);
  if (bytes !== undefined) return bytes;
  bytes = unsharedBytes(state, next, moduleBytes);
  bytesCache.set(state, (bytesCache.get(state) ?? new WeakMap<SessionState, number>()).set(next, bytes));
  return bytes;
}

export class History {
  /** The steps, oldest first. The last one is the start of the cell that is running. */
  private readonly steps: UndoStep[] = [];
  /** The number of the run that each halted job belongs to. */
  private readonly runNumbers = new WeakMap<Job, number>();
  private runCount = 0;
  /** The limit that last caused a step to be dropped, if any has. */
  limitReached: keyof typeof LIMIT_TEXTS | undefined;

  constructor(private readonly computer: Computer) {}

  /** Takes a snapshot as a cell starts. If the previous cell changed nothing, its snapshot is dropped. */
  beginCell(cell: string, firstLine: string): void {
    const { steps } = this;
    const last = steps.at(-1);
    const state = this.computer.snapshot(last?.state);
    if (last?.segments.length === 0 && !hasChanged(last.state, state)) steps.pop();
    steps.push({ state, cell, firstLine, segments: [] });
    if (steps.length > LIMITS.undo + 1) this.dropOldestStep('cells');
    this.trim(state);
  }

  /** Starts to record the computer's job. `haltedJob` is that job as it was at its halt, if it is being resumed. */
  startRecording(tracing: StepGranularity | undefined, haltedJob: Job | undefined): Recorder {
    const { state: previous, segments } = this.steps[this.steps.length - 1];
    const run = (haltedJob && this.runNumbers.get(haltedJob)) ?? ++this.runCount;
    const recorder = new Recorder(
      this.computer,
      { run, tracing, previous },
      (present) => this.trim(present),
      (job) => this.runNumbers.set(job, run),
    );
    segments.push(recorder.segment);
    this.trim(recorder.start);
    return recorder;
  }

  /** The segments that are kept of each recent run. The run that was started or resumed last comes last. */
  recordings(): Segment[][] {
    const byRun = new Map<number, Segment[]>();
    for (const segment of this.steps.flatMap(({ segments }) => segments).reverse()) addTo(byRun, segment.run, segment);
    return [...byRun.values()].map((segments) => segments.reverse()).reverse();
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
    steps.splice(steps.indexOf(step), Infinity, { ...current, state: step.state });
    this.computer.restore(step.state);
  }

  private dropOldestStep(limit: keyof typeof LIMIT_TEXTS): void {
    this.steps.shift();
    this.limitReached = limit;
  }

  /** Estimates the memory that the steps and some of their log entries take, beyond the `present` state. */
  private bytesHeld(present: SessionState, isCounted: (entry: LogEntry) => boolean): number {
    const states: SessionState[] = [];
    let bytes = 0;
    for (const { state, segments } of this.steps) {
      states.push(state);
      for (const { log } of segments) {
        for (const entry of log.filter(isCounted)) {
          if (entry.kind === 'typed cards') bytes += TYPED_CARD_BYTES;
          else states.push(entry.state);
        }
      }
    }
    return states.reduce((sum, state, at) => sum + bytesBeyond(state, states.at(at + 1) ?? present), bytes);
  }

  /** Drops what does not fit in `LIMITS.historyBytes`, oldest first. The latest change can always be undone. */
  private trim(present: SessionState): void {
    const { steps } = this;
    const isNeeded = ({ kind }: LogEntry): boolean => kind !== 'checkpoint';
    const excess = (isCounted: typeof isNeeded): number => this.bytesHeld(present, isCounted) - LIMITS.historyBytes;
    if (excess(() => true) <= 0) return;

    // Once the running cell has started the machine, it is the latest change itself.
    const stepsToKeep = steps[steps.length - 1].segments.length > 0 ? 1 : 2;
    while (steps.length > stepsToKeep && excess(isNeeded) > 0) this.dropOldestStep('bytes');
    // Checkpoints only save time, so they get what room is left.
    const segments = steps.flatMap((step) => step.segments);
    for (const segment of segments) if (excess(() => true) > 0) segment.log = segment.log.filter(isNeeded);
    // The recordings of the latest change go only if they are too large by themselves.
    for (const segment of segments) if (excess(isNeeded) > this.bytesHeld(present, () => false)) segment.log = [];
  }
}
