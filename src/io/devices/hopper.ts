/** The card reader's hopper: the tray of cards that a program reads in order. Also checks that a deck fits in it. */
import { LIMITS } from '../../limits.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { append, countOf, itemAt, pagedList } from '../../util/paged-list.js';
import { textOn, type Card } from '../media/card.js';
import type { ColumnChoice } from '../spreadsheet/columns.js';
import type { TableSniffer } from '../spreadsheet/sniff.js';
import { hasTabSeparator } from '../spreadsheet/split-row.js';
import { EndOfFile, type InputRecord, type RecordSource, type SourceState } from '../transfer.js';

export function checkDeckSize({ length }: { readonly length: number }): void {
  if (length > LIMITS.cards) {
    fail(`${withThousands(length)} cards are more than the hopper's ${withThousands(LIMITS.cards)}`, {
      help: 'feed them in several decks',
    });
  }
}

const hasTabSeparatedCard = (cards: readonly Card[]): boolean =>
  cards.some((card) => typeof card === 'string' && hasTabSeparator(card));

export const emptyHopper = (): SourceState<Card> => ({
  records: pagedList(),
  position: 0,
  isTabSeparated: false,
  dataBegun: false,
});

/** The deck in the card reader. Cards that have been read are kept, so that the deck can be rewound. */
export class Hopper implements RecordSource {
  sniffer: TableSniffer | undefined;

  /** `onCardRead` is called once for each card that is read. */
  constructor(
    readonly state: SourceState<Card>,
    private readonly onCardRead: () => void,
  ) {}

  get remaining(): number {
    return countOf(this.state.records) - this.state.position;
  }

  /** Replaces the deck. */
  load(cards: readonly Card[], columnChoice?: ColumnChoice): void {
    Object.assign(this.state, emptyHopper(), { columnChoice });
    this.loadMore(cards);
  }

  /** Puts a deck behind the cards that are there. If all of those have been read, it may start with a heading. */
  loadMore(cards: readonly Card[]): void {
    const { state } = this;
    checkDeckSize({ length: countOf(state.records) + cards.length });
    state.dataBegun &&= this.remaining > 0;
    state.isTabSeparated ||= hasTabSeparatedCard(cards);
    // A card may be a slice of a long file, and would keep all of that file in memory for `%undo`. A clone does not.
    this.add(structuredClone(cards));
  }

  /** Goes back to the first card. A program can do this by rewinding tape 5, which stands for the card reader. */
  rewind(): void {
    this.state.position = 0;
    this.state.dataBegun = false;
  }

  backspace(): void {
    this.state.position = Math.max(0, this.state.position - 1);
  }

  /** Adds cards that go on with the same deck, as typed cards do. */
  add(cards: readonly Card[]): void {
    for (const card of cards) append(this.state.records, card);
    this.sniffer = undefined;
  }

  /** Takes the next card, text or binary. Throws `EndOfFile` if there is none. */
  take(): Card {
    if (this.remaining <= 0) throw new EndOfFile();
    this.onCardRead();
    return itemAt(this.state.records, this.state.position++);
  }

  /** Takes the next card as text, for a READ statement. */
  next(): InputRecord {
    const text = textOn(this.take());
    const name = `data card ${this.state.position}`;
    if (text === undefined) {
      fail(`${name} is binary, so READ cannot take it`, {
        help: 'if the cards hold a program, load it with %boot cards',
      });
    }
    return { text, name };
  }
}
