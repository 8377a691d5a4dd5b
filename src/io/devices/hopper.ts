/** The card reader's hopper: the tray of cards that a program reads in order. Also checks that a deck fits in it. */
import { LIMITS } from '../../limits.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { combine, saveFields, untracked, type Memento } from '../../util/memento.js';
import { ListPager } from '../../util/pager.js';
import { textOn, type Card } from '../media/card.js';
import type { ColumnChoice } from '../spreadsheet/columns.js';
import type { TableSniffer } from '../spreadsheet/sniff.js';
import { hasTabSeparator } from '../spreadsheet/split-row.js';
import { EndOfFile, type InputRecord, type RecordSource } from '../transfer.js';

export function checkDeckSize({ length }: { readonly length: number }): void {
  if (length > LIMITS.cards) {
    fail(`${withThousands(length)} cards are more than the hopper's ${withThousands(LIMITS.cards)}`, {
      help: 'feed them in several decks',
    });
  }
}

export const hasTabSeparatedCard = (cards: readonly Card[]): boolean =>
  cards.some((card) => typeof card === 'string' && hasTabSeparator(card));

/** The deck in the card reader. Cards that have been read are kept, so that the deck can be rewound. */
export class Hopper implements RecordSource {
  /** How many cards have been read. */
  position = 0;
  dataBegun = false;
  isTabSeparated = false;
  sniffer: TableSniffer | undefined;
  columnChoice: ColumnChoice | undefined;
  readonly records: Card[] = [];
  /** Keeps copies of the deck for `%undo`, and must be marked stale after each change. */
  private readonly pager = new ListPager(this.records);

  /** `onCardRead` is called once for each card that is read. */
  constructor(private readonly onCardRead: () => void) {}

  get remaining(): number {
    return this.records.length - this.position;
  }

  /** Replaces the deck. */
  load(cards: readonly Card[], columnChoice?: ColumnChoice): void {
    this.columnChoice = columnChoice;
    this.records.length = 0;
    this.add(cards);
    this.isTabSeparated = hasTabSeparatedCard(cards);
    this.rewind();
  }

  /** Goes back to the first card. A program can do this by rewinding tape 5, which stands for the card reader. */
  rewind(): void {
    this.position = 0;
    this.dataBegun = false;
  }

  backspace(): void {
    this.position = Math.max(0, this.position - 1);
  }

  /** Adds cards at the end of the deck. */
  add(cards: readonly Card[]): void {
    for (const card of cards) this.records.push(card);
    this.sniffer = undefined;
    this.pager.isStale = true;
  }

  memento(): Memento {
    return combine([
      this.pager.memento(),
      saveFields(this, 'position', 'columnChoice'),
      untracked(saveFields(this, 'dataBegun', 'isTabSeparated', 'sniffer')),
    ]);
  }

  /** Takes the next card, text or binary. Throws `EndOfFile` if there is none. */
  take(): Card {
    if (this.remaining <= 0) throw new EndOfFile();
    this.onCardRead();
    return this.records[this.position++];
  }

  /** Takes the next card as text, for a READ statement. */
  next(): InputRecord {
    const text = textOn(this.take());
    const name = `data card ${this.position}`;
    if (text === undefined) {
      fail(`${name} is binary, so READ cannot take it`, {
        help: 'if the cards hold a program, load it with %boot cards',
      });
    }
    return { text, name };
  }
}
