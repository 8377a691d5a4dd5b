/**
 * Replays a recorded run, silently, on a computer of its own, so that the session is left as it is. A replay can go to
 * any instruction, and can report each store into some watched words on the way.
 *
 * No guard or breakpoint is armed. Those never change the machine, and the recording already says where it halted.
 */
import { wordIn } from '../../machine/pages.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { Computer } from '../computer.js';
import { Driver } from '../driver.js';
import type { Halt } from '../halts.js';
import type { Position } from '../job.js';
import { storeLoopIndex } from '../resume/rematerialize.js';
import { Runner, SILENT_LISTENER, hasReached, type RunListener, type StopPoint } from '../runner.js';
import type { SessionState } from '../state.js';
import { StopButton } from '../stop-button.js';
import { LIMIT_TEXTS, type History } from './history.js';
import type { LogEntry, Segment, StateEntry } from './recorder.js';

export interface StoreWatch {
  readonly addresses: readonly number[];
  /**
   * Called just after each store, even of the word that was there already. The replay's `computer` is then as the store
   * left it. `isFromOutside` means that the word was changed during a halt, and not by the program.
   */
  readonly onStore: (address: number, isFromOutside: boolean) => void;
}

/** One thing that happened in a run. The `end` of a segment is a halt. */
type RunEvent = (LogEntry | (Position & { readonly kind: 'end' })) & { readonly segment: Segment };

export class Replay {
  readonly computer = new Computer(true);
  /** The counts of the run's instructions at which the recording begins and ends. */
  readonly first: number;
  readonly last: number;
  private readonly events: readonly RunEvent[];
  /** The index of the next event. */
  private next = 0;
  private runner!: Runner;
  /** The halt that the run made by itself at the present point, if any. */
  private halt: Halt | undefined;
  private watch: StoreWatch | undefined;
  private readonly listener: RunListener = {
    ...SILENT_LISTENER,
    onStore: (address) => this.watch?.onStore(address, false),
  };

  /** Begins a replay of the latest run, or of the one that is `runsBack` before it. Throws if that is not kept. */
  constructor(
    private readonly history: History,
    runsBack = 0,
    private readonly stopButton = new StopButton(),
  ) {
    const recording = history.recordings().at(-1 - runsBack);
    if (!recording && !history.limitReached) {
      fail('there is no such run to look back at', { help: 'run a program first' });
    }
    const segments = recording?.slice(recording.findLastIndex(({ log }) => log.length === 0) + 1) ?? [];
    if (segments.length === 0) {
      fail('the recording of that run is no longer kept', {
        note: recording ? LIMIT_TEXTS.bytes : this.whyDropped,
        help: 'run the program again',
      });
    }
    this.events = segments.flatMap((segment) =>
      [...segment.log, { kind: 'end' as const, ...segment.end }].map((event) => ({ ...event, segment })),
    );
    this.first = this.events[0].instructions;
    this.last = this.events[this.events.length - 1].instructions;
    this.jumpTo(0);
  }

  /** How many of the run's instructions have been replayed. */
  get instructions(): number {
    return this.computer.runningJob.instructions;
  }

  /**
   * Goes to the point where the run had done this many instructions, and any input or output that they asked for. If it
   * halted there, that is the point before anything was changed.
   *
   * With no `watch`, the replay starts from the nearest snapshot. With one, it runs through every instruction from
   * where it is, or from its beginning if it is already past that point.
   */
  async runTo(instructions: number, watch?: StoreWatch): Promise<void> {
    this.checkIsRecorded(instructions);
    const { cpu } = this.computer;
    // The steps of a trace are not in the snapshots, so a traced segment can be entered only at its start.
    const nearest = this.events.findLastIndex(
      ({ kind, segment, instructions: count }) =>
        count < instructions &&
        (kind === 'start' || (!segment.tracing && (kind === 'change' || kind === 'checkpoint'))),
    );
    if (instructions < this.instructions) this.jumpTo(watch ? 0 : Math.max(0, nearest));
    else if (!watch && nearest >= this.next) this.jumpTo(nearest);
    this.watch = watch;
    if (watch) cpu.watchStores(watch.addresses);
    try {
      await this.runForward(instructions);
    } finally {
      if (watch) cpu.watchStores([]);
    }
  }

  /** The state that the session would be in if the run had been interrupted here. This ends the replay. */
  stateIfHalted(): SessionState {
    const { computer, runner } = this;
    const halt = this.halt ?? { reason: 'interrupt', address: computer.cpu.state.ic };
    runner.finish(halt);
    storeLoopIndex(computer.cpu, computer.loader);
    computer.endJob(halt.reason);
    return computer.snapshot();
  }

  private get whyDropped(): string {
    const { limitReached } = this.history;
    return limitReached ? LIMIT_TEXTS[limitReached] : 'a saved session does not hold the recordings of its runs';
  }

  private checkIsRecorded(instructions: number): void {
    if (instructions > this.last) fail(`the run has done only ${withThousands(this.last)} instructions`);
    if (instructions < this.first) {
      fail(`the recording of this run's first ${withThousands(this.first)} instructions is no longer kept`, {
        note: this.whyDropped,
        help: 'run the program again',
      });
    }
  }

  /** Takes on the state of the event at this index. */
  private jumpTo(index: number): void {
    const { state, segment } = this.events[index] as StateEntry & RunEvent;
    this.computer.restore(state);
    const stepping = segment.tracing && { granularity: segment.tracing, steps: Infinity };
    this.runner = new Runner(this.computer, this.listener, stepping);
    this.halt = undefined;
    this.next = index + 1;
  }

  private async runForward(instructions: number): Promise<void> {
    let until: StopPoint = { instructions };
    const driver = new Driver({
      isInterrupted: false,
      betweenSlices: () => this.stopButton.throwIfPressed(),
      beforeSlice: () => until,
      onHalt: (halt) => halt,
    });
    for (;;) {
      const job = this.computer.runningJob;
      const event = this.events[this.next];
      // A call to the host may need the events that come before the next instruction, such as a typed card.
      if (hasReached(job, { instructions })) return;
      if (hasReached(job, event)) {
        if (event.kind === 'end' && job.instructions === instructions) return;
        this.pass(event);
        continue;
      }
      if (this.halt) throw new Error('a replay halted where its run did not');
      // At the last instruction, stop before any call to the host, since the event may come in the middle of that call.
      if (job.instructions < instructions) {
        until = event.instructions < instructions ? event : { instructions, ioSteps: 0 };
      } else until = event.instructions === instructions ? event : { instructions };
      const halt = await driver.runToHalt(this.runner);
      this.halt = halt.reason === 'interrupt' ? undefined : halt;
    }
  }

  /** Does what an event did to the run. */
  private pass(event: RunEvent): void {
    const { cpu, devices } = this.computer;
    const index = this.next++;
    if (event.kind === 'end' || event.kind === 'checkpoint') return;
    this.halt = undefined;
    if (event.kind === 'typed cards') return devices.hopper.add(event.cards);
    const changed = this.watch?.addresses.filter((each) => cpu.readIfSet(each) !== wordIn(event.state.cpu.core, each));
    if (event.kind === 'start') this.jumpTo(index);
    else this.computer.restore(event.state);
    for (const address of changed ?? []) this.watch?.onStore(address, true);
  }
}
