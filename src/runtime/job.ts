/**
 * A job is one execution of a main program, from its start through any number of halts. It holds the state that must
 * survive a halt: the input or output statement in progress, and output that has not been shown yet.
 */
import type { Module } from '../compiler/module.js';
import type { CheckedStatement } from '../compiler/tree.js';
import type { PrintedLine } from '../io/devices/carriage.js';
import { Channel } from '../io/devices/channel.js';
import type { Devices } from '../io/devices/devices.js';
import type { Tape } from '../io/devices/tape.js';
import type { Card } from '../io/media/card.js';
import type { ItemReader, ItemWriter, Report } from '../io/transfer.js';
import type { Loader } from '../loader/loader.js';
import type { Cpu } from '../machine/cpu.js';
import type { Word } from '../machine/word.js';
import type { PrintedItem, Printout } from '../results/printouts.js';
import { createPrintout } from '../results/run-inputs.js';
import { combine, saveContents, saveFields, saveLength, type Memento } from '../util/memento.js';

/** A transfer is an input or output statement that has begun and has not finished. */
export type Transfer = {
  /** The address of the statement. */
  readonly start: number;
  /** How many words of the current list item have been moved. A whole array is one item. */
  wordsMoved: number;
} & (
  | {
      readonly reader: ItemReader;
      /** The old contents of each word that this READ has set, or undefined if the word was unset. */
      readonly overwritten: Map<number, Word | undefined>;
      /** Moves the hopper or tape back to where it was before this READ. */
      readonly restorePosition: () => void;
    }
  | {
      readonly writer: ItemWriter;
      /** The items that a PRINT has written so far. It is missing if they are not being kept for plots and tables. */
      readonly printed?: PrintedItem[];
    }
);

const saveTransfer = (transfer: Transfer): Memento[] =>
  'reader' in transfer
    ? [transfer.reader.memento(), saveContents(transfer.overwritten)]
    : [transfer.writer.memento(), saveLength(transfer.printed ?? [])];

/** What a job runs: a program that we compiled, or one that a load button read in, of which only the words are known. */
export type JobProgram = { readonly kind: 'compiled'; readonly main: Module } | BootedProgram;

export interface BootedProgram {
  readonly kind: 'booted';
  /** The card that it was booted from, unless it came from a tape or a drum. */
  readonly firstCard?: Card;
}

/**
 * Points the CPU at the start of a resident main program, and returns a job for running it. The values that the job
 * prints are recorded for plots only if `statements` is given. Those are searched for the inputs that label the run.
 */
export function startJob(
  computer: JobEquipment & { cpu: Cpu; loader: Loader },
  main: Module,
  statements?: readonly CheckedStatement[],
): Job {
  const printout = statements && computer.keepsHistory ? createPrintout(computer.loader, main, statements) : undefined;
  Object.assign(computer.cpu.state, { ic: computer.loader.startOf(main), halted: false, trapMode: false });
  return new Job(computer, { kind: 'compiled', main }, printout);
}

/** The part of the computer that a job uses. */
interface JobEquipment {
  readonly devices: Devices;
  readonly keepsHistory: boolean;
}

export class Job {
  readonly punched: Card[] = [];
  /** The tapes on which the job may have written decimal records. */
  readonly tapes = new Set<Tape>();
  /**
   * Printed lines and punched cards that have not been shown yet. They stay here if the cell reaches its line limit.
   */
  backlog: (PrintedLine | Card)[] = [];
  transfer: Transfer | undefined;
  /** Reports a warning. Each `Runner` of this job sets it, so that warnings reach the cell that is running now. */
  report: Report = () => undefined;

  /** Carries out the 704's own input and output instructions. */
  readonly channel: Channel;

  /** `printout` is the record of the values that the job prints, for plots and tables. Without it, none are kept. */
  constructor(
    private readonly computer: JobEquipment,
    readonly program: JobProgram,
    readonly printout?: Printout,
  ) {
    this.channel = new Channel(computer.devices, {
      print: (line) => this.backlog.push(line),
      punch: (card) => this.punch(card),
      onTapeWrite: (tape) => this.tapes.add(tape),
      report: (topic, diagnostic) => this.report(topic, diagnostic),
    });
  }

  punch(card: Card): void {
    // This job's cards become the deck that `%cards punch` takes.
    this.computer.devices.punched = this.punched;
    if (this.computer.keepsHistory) this.punched.push(card);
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
      ...(transfer ? [saveFields(transfer, 'wordsMoved'), ...saveTransfer(transfer)] : []),
    ]);
  }
}
