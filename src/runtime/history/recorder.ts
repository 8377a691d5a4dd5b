/**
 * Records a run so that it can be replayed. The machine is deterministic, so a recording needs only the state that the
 * run started from, and a log of what reached it from outside. Checkpoints let a replay skip ahead.
 *
 * Any cell may run while a program is halted, and may change anything. So each press of Start begins a new segment,
 * with a snapshot of its own.
 */
import type { Computer } from '../computer.js';
import type { Job, Position } from '../job.js';
import type { SessionState, StepGranularity } from '../state.js';

/**
 * A snapshot in the log. A `change` is taken after the debugger, a click on a sense switch or a user of the library may
 * have changed the state. A `checkpoint` only lets a replay skip ahead.
 */
export interface StateEntry extends Position {
  readonly kind: 'start' | 'change' | 'checkpoint';
  readonly state: SessionState;
}

export type LogEntry = StateEntry | (Position & { readonly kind: 'typed cards'; readonly cards: readonly string[] });

/** The part of a run from one press of Start to the next halt. */
export interface Segment {
  /** A number that all the segments of one run share. */
  readonly run: number;
  /** How the run was traced, if it was. A trace stores a DO's index at each step, so a replay must do the same. */
  readonly tracing?: StepGranularity;
  /** The entries in order. The first is the start. The log is emptied if it comes to take too much memory. */
  log: LogEntry[];
  end: Position;
}

const FIRST_CHECKPOINT_MS = 200;
/** At this many checkpoints, every other one is dropped, and later ones come half as often. */
const MAX_CHECKPOINTS = 16;

const positionOf = ({ instructions, ioSteps }: Position): Position => ({ instructions, ioSteps });

export class Recorder {
  readonly segment: Segment;
  readonly start: SessionState;
  private checkpointMs = FIRST_CHECKPOINT_MS;
  private nextCheckpoint = performance.now() + FIRST_CHECKPOINT_MS;

  /**
   * Starts to record the computer's job. `onSnapshot` is given the present state whenever the log has grown by one, and
   * may drop entries. `onFinish` is given the job as it is at the end.
   */
  constructor(
    private readonly computer: Computer,
    { run, tracing, previous }: Pick<Segment, 'run' | 'tracing'> & { previous?: SessionState },
    private readonly onSnapshot: (present: SessionState) => void,
    private readonly onFinish: (job: Job) => void,
  ) {
    const position = positionOf(computer.runningJob);
    this.start = computer.snapshot(previous);
    this.segment = { run, tracing, log: [{ kind: 'start', ...position, state: this.start }], end: position };
    computer.cpu.isChangedFromOutside = false;
  }

  beforeSlice(): void {
    if (this.computer.cpu.isChangedFromOutside) this.logChange();
    else if (performance.now() >= this.nextCheckpoint) this.logCheckpoint();
  }

  /** Logs that the state may have been changed, while the machine stood still, in a way that a replay would not repeat. */
  logChange(): void {
    this.computer.cpu.isChangedFromOutside = false;
    this.logState('change');
  }

  logCards(cards: readonly string[]): void {
    const { log } = this.segment;
    if (log.length > 0) log.push({ kind: 'typed cards', ...positionOf(this.computer.runningJob), cards });
  }

  finish(): void {
    this.segment.end = positionOf(this.computer.runningJob);
    this.onFinish(this.computer.runningJob);
  }

  private logCheckpoint(): void {
    const { segment } = this;
    const checkpoints = segment.log.filter(({ kind }) => kind === 'checkpoint');
    if (checkpoints.length === MAX_CHECKPOINTS) {
      const dropped = new Set(checkpoints.filter((_, at) => at % 2 === 0));
      segment.log = segment.log.filter((entry) => !dropped.has(entry));
      this.checkpointMs *= 2;
    }
    this.logState('checkpoint');
    this.nextCheckpoint = performance.now() + this.checkpointMs;
  }

  private logState(kind: StateEntry['kind']): void {
    const { computer, segment } = this;
    if (segment.log.length === 0) return;
    const state = computer.snapshot(this.start);
    segment.log.push({ kind, ...positionOf(computer.runningJob), state });
    this.onSnapshot(state);
  }
}
