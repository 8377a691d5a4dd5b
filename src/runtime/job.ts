/** One running of a main program, from its start through any number of halts. */
import type { Module } from '../compiler/module.js';
import type { PrintedLine } from '../io/devices/carriage.js';
import { Channel } from '../io/devices/channel.js';
import type { Devices } from '../io/devices/devices.js';
import type { Card } from '../io/media/card.js';
import type { Tape } from '../io/devices/tape.js';
import type { ItemReader, Report, ItemWriter } from '../io/transfer.js';
import type { Word } from '../machine/word.js';
import { saveContents, saveFields, saveLength, combine, type Memento } from '../util/memento.js';
import type { Printed, Printout } from '../results/printouts.js';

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

export class Job {
  readonly punched: Card[] = [];
  /** Those that it may have written decimal records on. */
  readonly tapes = new Set<Tape>();
  /** Lines and cards that have been written, and are waiting for paper. */
  backlog: (PrintedLine | Card)[] = [];
  transfer: Transfer | undefined;
  /** Takes the warnings of a transfer to whichever run is going on. */
  report: Report = () => undefined;

  /** What it was booted from, if that was a card. */
  firstCard: Card | undefined;
  /** Serves the 704's own input and output instructions. */
  readonly channel: Channel;

  /** What was booted has no `main`. With no `printout`, what it prints is not kept. */
  constructor(
    private readonly computer: { readonly devices: Devices; readonly remembers: boolean },
    readonly main?: Module,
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
