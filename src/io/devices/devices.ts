/**
 * Holds the state of the 704's peripherals that lasts from one notebook cell to the next: the hopper (the card reader's
 * tray), the tapes, the drums and the punched cards. Also adds up the time that real devices would have taken.
 */
import type { Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { combine, saveContents, saveFields, saveLength, untracked, type Memento } from '../../util/memento.js';
import { textsOn, type Card } from '../media/card.js';
import { chooseColumns } from '../spreadsheet/columns.js';
import { DRUM_UNITS, Drum } from './drum.js';
import { Hopper, checkDeckSize, hasTabSeparatedCard } from './hopper.js';
import { Tape, checkTapeUnit } from './tape.js';

/**
 * How long each operation takes, in seconds. IBM's manual gives the rates of the reader and the printer. The others are
 * those of IBM's 721 punch, 727 tape drive and 733 drum.
 */
export const DEVICE_SECONDS = {
  cardRead: 60 / 250,
  line: 60 / 150,
  cardPunched: 60 / 100,
  tapeRecord: 0.01,
  tapeWord: 1 / 2500,
  drumAccess: 0.012,
  drumWord: 1 / 10_000,
} as const;

const READER_TAPE = 5;
const PRINTER_TAPE = 6;
const NO_CARDS: readonly Card[] = [];

/** The peripherals of one session. Tapes and drums are created when they are first used. */
export class Devices {
  readonly hopper = new Hopper(() => (this.seconds += DEVICE_SECONDS.cardRead));
  readonly tapes = new Map<number, Tape>();
  /**
   * The tape numbers that stand for the card reader or the printer. A number stops being an alias once it is used as a
   * real tape.
   */
  readonly tapeAliases = new Map<number, 'card reader' | 'printer'>([
    [READER_TAPE, 'card reader'],
    [PRINTER_TAPE, 'printer'],
  ]);
  /** The numbers of the tapes that have been written on or mounted, even if only as an alias of the printer. */
  readonly usedTapes = new Set<number>();
  /** The words that have been read as text, so that the runtime can tell when a subtraction is comparing text. */
  readonly textWords = new Set<Word>();
  /** The cards from the latest run that punched any. */
  punched = NO_CARDS;
  /** The value of `punched` when a tape or drum was last booted, to tell whether the booted program punched cards. */
  punchedBeforeBoot = NO_CARDS;
  /** The tape check indicator, which goes on when a binary record is read as decimal, or the reverse. */
  tapeCheck = false;
  /** The time that the devices have taken. The runtime resets it for each run. */
  seconds = 0;
  private readonly drums = new Map<number, Drum>();

  /** Replaces the cards in the hopper. `columns` lists the spreadsheet columns to read, as the user typed them. */
  feed(cards: readonly Card[], columns?: string): void {
    const rows = (): string[] => textsOn(cards) ?? fail('these cards are binary, so they have no columns to choose');
    this.hopper.load(cards, columns === undefined ? undefined : chooseColumns(rows(), columns));
    this.tapeAliases.set(READER_TAPE, 'card reader');
  }

  /** Adds cards behind those in the hopper. If all of those have been read, the new cards may start with a heading. */
  feedMore(cards: readonly Card[]): void {
    const { hopper } = this;
    checkDeckSize({ length: hopper.records.length + cards.length });
    hopper.dataBegun &&= hopper.remaining > 0;
    hopper.add(cards);
    hopper.isTabSeparated ||= hasTabSeparatedCard(cards);
    this.tapeAliases.set(READER_TAPE, 'card reader');
  }

  tape(unit: number): Tape {
    checkTapeUnit(unit);
    const onRecordMoved = (words: number): void => {
      this.tapeAliases.delete(unit);
      this.usedTapes.add(unit);
      this.seconds += DEVICE_SECONDS.tapeRecord + words * DEVICE_SECONDS.tapeWord;
    };
    const tape = this.tapes.get(unit) ?? new Tape(unit, onRecordMoved);
    this.tapes.set(unit, tape);
    return tape;
  }

  /** The device that REWIND or BACKSPACE moves for a tape number. Undefined for the printer, which cannot go back. */
  seekableDevice(unit: number): Hopper | Tape | undefined {
    const alias = this.tapeAliases.get(unit);
    if (alias === 'printer') return undefined;
    return alias === 'card reader' ? this.hopper : this.tape(unit);
  }

  /** Returns a drum, and adds the time of one access to it. */
  drum(unit: number): Drum {
    if (unit < 1 || unit > DRUM_UNITS) fail(`there is no drum ${unit}: they are numbered 1 to ${DRUM_UNITS}`);
    const drum = this.drums.get(unit) ?? new Drum(unit, () => (this.seconds += DEVICE_SECONDS.drumWord));
    this.drums.set(unit, drum);
    this.seconds += DEVICE_SECONDS.drumAccess;
    return drum;
  }

  memento(): Memento {
    const { hopper, tapes, drums } = this;
    return combine([
      ...[hopper, ...tapes.values(), ...drums.values()].map((device) => device.memento()),
      saveContents(this.tapeAliases),
      saveContents(this.usedTapes),
      saveFields(this, 'punched'),
      untracked(
        combine([
          saveContents(tapes),
          saveContents(drums),
          saveLength(this.textWords),
          saveFields(this, 'seconds', 'tapeCheck', 'punchedBeforeBoot'),
        ]),
      ),
    ]);
  }
}
