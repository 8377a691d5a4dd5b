/**
 * Holds the state of the 704's peripherals that lasts from one notebook cell to the next: the hopper (the card reader's
 * tray), the tapes, the drums and the punched cards. Also adds up the time that real devices would have taken.
 */
import type { Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { append, itemsOf, pagedList, type PagedList } from '../../util/paged-list.js';
import { textsOn, type Card } from '../media/card.js';
import { chooseColumns } from '../spreadsheet/columns.js';
import type { SourceState } from '../transfer.js';
import { DRUM_UNITS, DRUM_WORDS, Drum } from './drum.js';
import { Hopper, emptyHopper } from './hopper.js';
import { Tape, blankTape, checkTapeUnit, type TapeState } from './tape.js';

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

/** `textWords` stops growing at this length, so that reading a long text cannot fill memory. */
const MAX_TEXT_WORDS = 100_000;

/** The state of all the peripherals, as plain data. Tapes and drums are added when they are first used. */
export interface DeviceState {
  readonly hopper: SourceState<Card>;
  readonly tapes: Map<number, TapeState>;
  readonly drums: Map<number, Word[]>;
  /**
   * The tape numbers that stand for the card reader or the printer. A number stops being an alias once it is used as a
   * real tape.
   */
  readonly tapeAliases: Map<number, 'card reader' | 'printer'>;
  /** The numbers of the tapes that have been written on or mounted, even if only as an alias of the printer. */
  readonly usedTapes: Set<number>;
  /** The words that have been read as text, so that the runtime can tell when a subtraction is comparing text. */
  readonly textWords: PagedList<Word>;
  /** The cards from the latest run that punched any. */
  punched: PagedList<Card>;
  /** Whether a tape or drum has been booted since those cards were punched. */
  wasBootedSincePunching: boolean;
  /** The tape check indicator, which goes on when a binary record is read as decimal, or the reverse. */
  tapeCheck: boolean;
  /** The time that the devices have taken. The runtime resets it for each run. */
  seconds: number;
}

const newDeviceState = (): DeviceState => ({
  hopper: emptyHopper(),
  tapes: new Map(),
  drums: new Map(),
  tapeAliases: new Map([
    [READER_TAPE, 'card reader'],
    [PRINTER_TAPE, 'printer'],
  ]),
  usedTapes: new Set(),
  textWords: pagedList(),
  punched: pagedList(),
  wasBootedSincePunching: false,
  tapeCheck: false,
  seconds: 0,
});

/** Works the peripherals of one session. All that they hold is in `state`. */
export class Devices {
  readonly hopper: Hopper;
  /** The drive of each tape that has been asked for. Each is kept, since it caches its guess at the tape's columns. */
  private readonly drives = new Map<number, Tape>();
  /** The words of `state.textWords` as a set, which is built when it is first needed. */
  private textWordCache: Set<Word> | undefined;

  constructor(readonly state: DeviceState = newDeviceState()) {
    this.hopper = new Hopper(state.hopper, () => (state.seconds += DEVICE_SECONDS.cardRead));
  }

  /** Replaces the cards in the hopper. `columns` lists the spreadsheet columns to read, as the user typed them. */
  feed(cards: readonly Card[], columns?: string): void {
    const rows = (): string[] => textsOn(cards) ?? fail('these cards are binary, so they have no columns to choose');
    this.hopper.load(cards, columns === undefined ? undefined : chooseColumns(rows(), columns));
    this.state.tapeAliases.set(READER_TAPE, 'card reader');
  }

  /** Adds cards behind those in the hopper. */
  feedMore(cards: readonly Card[]): void {
    this.hopper.loadMore(cards);
    this.state.tapeAliases.set(READER_TAPE, 'card reader');
  }

  /** Makes these cards the deck that `%cards punch` takes. */
  setPunched(cards: PagedList<Card>): void {
    this.state.punched = cards;
    this.state.wasBootedSincePunching = false;
  }

  wasReadAsText(word: Word): boolean {
    return this.textWordSet.has(word);
  }

  noteTextWord(word: Word): void {
    if (this.wasReadAsText(word) || this.textWordSet.size === MAX_TEXT_WORDS) return;
    this.textWordSet.add(word);
    append(this.state.textWords, word);
  }

  private get textWordSet(): Set<Word> {
    return (this.textWordCache ??= new Set(itemsOf(this.state.textWords)));
  }

  /** The tape that has this number, which is blank if nothing has used it yet. */
  tape(unit: number): Tape {
    const { state, drives } = this;
    const known = drives.get(unit);
    if (known) return known;
    checkTapeUnit(unit);
    const reel = state.tapes.get(unit) ?? blankTape();
    const tape = new Tape(unit, reel, (words) => {
      state.tapeAliases.delete(unit);
      state.usedTapes.add(unit);
      state.seconds += DEVICE_SECONDS.tapeRecord + words * DEVICE_SECONDS.tapeWord;
    });
    state.tapes.set(unit, reel);
    drives.set(unit, tape);
    return tape;
  }

  /** The device that REWIND or BACKSPACE moves for a tape number. Undefined for the printer, which cannot go back. */
  seekableDevice(unit: number): Hopper | Tape | undefined {
    const alias = this.state.tapeAliases.get(unit);
    if (alias === 'printer') return undefined;
    return alias === 'card reader' ? this.hopper : this.tape(unit);
  }

  drum(unit: number): Drum {
    const { state } = this;
    if (unit < 1 || unit > DRUM_UNITS) fail(`there is no drum ${unit}: they are numbered 1 to ${DRUM_UNITS}`);
    const words = state.drums.get(unit) ?? new Array<Word>(DRUM_WORDS).fill(0);
    state.drums.set(unit, words);
    return new Drum(unit, words, () => (state.seconds += DEVICE_SECONDS.drumWord));
  }

  /** Begins a transfer to or from a drum: checks its number, and adds the time that it takes to come round. */
  selectDrum(unit: number): void {
    this.drum(unit);
    this.state.seconds += DEVICE_SECONDS.drumAccess;
  }
}
