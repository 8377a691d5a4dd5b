/** The equipment around the 704, and the time that it would have taken. */
import type { Word } from '../../machine/word.js';
import { saveContents, saveFields, saveLength, combine, untracked, type Memento } from '../../util/memento.js';
import { fail } from '../../text/diagnostic.js';
import { chosenColumns } from '../spreadsheet/columns.js';
import { DRUM_UNITS, Drum } from './drum.js';
import { Hopper, checkDeckSize, hasTabs } from './hopper.js';
import { textsOn, type Card } from '../media/card.js';
import { Tape, checkTapeUnit } from './tape.js';

/** The manual gives the reader's and printer's rates. The others are those of IBM's 721 punch, 727 tape and 733 drum. */
export const SECONDS = {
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

export class Devices {
  readonly hopper = new Hopper(() => (this.seconds += SECONDS.cardRead));
  readonly tapes = new Map<number, Tape>();
  /** The numbers that stand for the reader or the printer, until they are put to use as tapes. */
  readonly standIns = new Map<number, 'card reader' | 'printer'>([
    [READER_TAPE, 'card reader'],
    [PRINTER_TAPE, 'printer'],
  ]);
  /** The tapes that have been written on or mounted, even if only as the printer. */
  readonly used = new Set<number>();
  /** Words that were read as text. */
  readonly texts = new Set<Word>();
  /** Of the latest run that punched. */
  punched = NO_CARDS;
  /** What the punch held when a tape or drum was last booted. */
  punchedBeforeBoot = NO_CARDS;
  /** A tape has been read in the wrong mode. */
  tapeCheck = false;
  seconds = 0;
  private readonly drums = new Map<number, Drum>();

  /** `columns` lists those of a spreadsheet that are to be read. */
  feed(cards: readonly Card[], columns?: string): void {
    const rows = (): string[] => textsOn(cards) ?? fail('these cards are binary, so they have no columns to choose');
    this.hopper.load(cards, columns === undefined ? undefined : chosenColumns(rows(), columns));
    this.standIns.set(READER_TAPE, 'card reader');
  }

  /** Cards that come when the others have been read may have a heading of their own. */
  feedMore(cards: readonly Card[]): void {
    const { hopper } = this;
    checkDeckSize({ length: hopper.records.length + cards.length });
    hopper.dataBegun &&= hopper.remaining > 0;
    hopper.add(cards);
    hopper.tabulated ||= hasTabs(cards);
    this.standIns.set(READER_TAPE, 'card reader');
  }

  tape(unit: number): Tape {
    checkTapeUnit(unit);
    const moved = (words: number): void => {
      this.standIns.delete(unit);
      this.used.add(unit);
      this.seconds += SECONDS.tapeRecord + words * SECONDS.tapeWord;
    };
    const tape = this.tapes.get(unit) ?? new Tape(unit, moved);
    this.tapes.set(unit, tape);
    return tape;
  }

  /** What REWIND and BACKSPACE move. The printer cannot go back. */
  movedAs(unit: number): Hopper | Tape | undefined {
    const standsFor = this.standIns.get(unit);
    return standsFor === 'printer' ? undefined : standsFor ? this.hopper : this.tape(unit);
  }

  drum(unit: number): Drum {
    if (unit < 1 || unit > DRUM_UNITS) fail(`there is no drum ${unit}: they are numbered 1 to ${DRUM_UNITS}`);
    const drum = this.drums.get(unit) ?? new Drum(unit, () => (this.seconds += SECONDS.drumWord));
    this.drums.set(unit, drum);
    this.seconds += SECONDS.drumAccess;
    return drum;
  }

  memento(): Memento {
    const { hopper, tapes, drums } = this;
    return combine([
      ...[hopper, ...tapes.values(), ...drums.values()].map((device) => device.memento()),
      saveContents(this.standIns),
      saveContents(this.used),
      saveFields(this, 'punched'),
      untracked(
        combine([
          saveContents(tapes),
          saveContents(drums),
          saveLength(this.texts),
          saveFields(this, 'seconds', 'tapeCheck', 'punchedBeforeBoot'),
        ]),
      ),
    ]);
  }
}
