/** One running of a main program, from its start through any number of halts. */
import type { Module } from '../compiler/module.js';
import type { PrintedLine } from '../io/devices/carriage.js';
import { Channel } from '../io/devices/channel.js';
import type { Devices } from '../io/devices/devices.js';
import type { Tape } from '../io/devices/tape.js';
import type { Card } from '../io/media/card.js';
import type { ItemReader, ItemWriter, Report } from '../io/transfer.js';
import type { Loader } from '../loader/loader.js';
import type { Cpu } from '../machine/cpu.js';
import type { Word } from '../machine/word.js';
import type { Printed, Printout } from '../results/printouts.js';
import { combine, saveContents, saveFields, saveLength, type Memento } from '../util/memento.js';

/** An input or output statement that has begun and not finished. */
export type Transfer = {
  /** The address of the statement. */
  readonly start: number;
  /** Words of the item in hand that have been moved. */
  moved: number;
} & (
  | {
      readonly reading: ItemReader;
      /** What the words that it has set held before; undefined if they had never been set. */
      readonly overwritten: Map<number, Word | undefined>;
      readonly putBack: () => void;
    }
  | { readonly writing: ItemWriter; readonly printed?: Printed[] }
);

const progressOf = (transfer: Transfer): Memento[] =>
  'reading' in transfer
    ? [transfer.reading.memento(), saveContents(transfer.overwritten)]
    : [transfer.writing.memento(), saveLength(transfer.printed ?? [])];

/** What a job runs: a program that we compiled, or one that a load button read in, of which only the words are known. */
export type JobProgram = { readonly kind: 'compiled'; readonly main: Module } | BootedProgram;

export interface BootedProgram {
  readonly kind: 'booted';
  /** The card that it was booted from, unless it came from a tape or a drum. */
  readonly firstCard?: Card;
}

/** Points the CPU at the start of a resident main program, and returns a job for running it. */
export function startJob(
  computer: JobEquipment & { cpu: Cpu; loader: Loader },
  main: Module,
  printout?: Printout,
): Job {
  Object.assign(computer.cpu.state, { ic: computer.loader.startOf(main), halted: false, trapMode: false });
  return new Job(computer, { kind: 'compiled', main }, printout);
}

/** The part of the computer that a job uses. */
interface JobEquipment {
  readonly devices: Devices;
  readonly remembers: boolean;
}

export class Job {
  readonly punched: Card[] = [];
  /** Those that it may have written decimal records on. */
  readonly tapes = new Set<Tape>();
  /** Lines and cards that have been written, and are waiting for paper. */
  backlog: (PrintedLine | Card)[] = [];
  transfer: Transfer | undefined;
  /** Takes the warnings of a transfer to whichever run is going on. */
  report: Report = () => undefined;

  /** Serves the 704's own input and output instructions. */
  readonly channel: Channel;

  /** With no `printout`, the values that the job prints are not kept for plots and tables. */
  constructor(
    private readonly computer: JobEquipment,
    readonly program: JobProgram,
    readonly printout?: Printout,
  ) {
    this.channel = new Channel(computer.devices, {
      print: (line) => this.backlog.push(line),
      punch: (card) => this.punch(card),
      wrote: (tape) => this.tapes.add(tape),
      report: (topic, diagnostic) => this.report(topic, diagnostic),
    });
  }

  punch(card: Card): void {
    this.computer.devices.punched = this.punched;
    if (this.computer.remembers) this.punched.push(card);
    this.backlog.push(card);
  }

  memento(): Memento {
    const { transfer, backlog } = this;
    const waiting = [...backlog];
    return combine([
      saveFields(this, 'transfer'),
      { changeKeys: [], restore: () => (this.backlog = [...waiting]) },
      saveLength(this.punched),
      saveLength(this.tapes),
      this.printout?.memento(),
      this.channel.memento(),
      ...(transfer ? [saveFields(transfer, 'moved'), ...progressOf(transfer)] : []),
    ]);
  }
}
