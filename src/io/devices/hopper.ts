/** The card reader's hopper. */
import { LIMITS } from '../../limits.js';
import { ListPager, saveFields, combine, untracked, type Memento } from '../../util/memento.js';
import { fail } from '../../text/diagnostic.js';
import { withThousands } from '../../text/words.js';
import { isTabulated } from '../spreadsheet/split-row.js';
import type { Choice } from '../spreadsheet/columns.js';
import { textOn, type Card } from '../media/card.js';
import type { Survey } from '../spreadsheet/sniff.js';
import { EndOfFile, type InputRecord, type RecordSource } from '../transfer.js';

export function checkDeckSize({ length }: { readonly length: number }): void {
  if (length > LIMITS.cards) {
    fail(`${withThousands(length)} cards are more than the hopper's ${withThousands(LIMITS.cards)}`, {
      help: 'feed them in several decks',
    });
  }
}

/** Refuses a text or a file that has too many lines to be of any use, before memory goes on them. */
export function checkLineCount(text: string | Uint8Array, name: string): void {
  const counts = ['\n', '\r'].map((end) => {
    const after = (at: number): number =>
      (typeof text === 'string' ? text.indexOf(end, at) : text.indexOf(end.charCodeAt(0), at)) + 1;
    let lines = 0;
    for (let at = after(0); at > 0; at = after(at)) lines++;
    return lines;
  });
  const lines = Math.max(...counts);
  if (lines > LIMITS.cards + LIMITS.source / 2) {
    fail(
      `${name} has ${withThousands(lines)} lines, which are more than the hopper's ${withThousands(LIMITS.cards)} cards, a tape or a program can hold`,
      {
        help: 'split it into several',
      },
    );
  }
}

export const hasTabs = (cards: readonly Card[]): boolean =>
  cards.some((card) => typeof card === 'string' && isTabulated(card));

export class Hopper implements RecordSource {
  /** How many cards have been read. */
  position = 0;
  dataBegun = false;
  tabulated = false;
  survey: Survey | undefined;
  choice: Choice | undefined;
  readonly records: Card[] = [];
  private readonly pager = new ListPager(this.records);

  /** `moved` is told of each card that is read. */
  constructor(private readonly moved: () => void) {}

  get remaining(): number {
    return this.records.length - this.position;
  }

  load(cards: readonly Card[], choice?: Choice): void {
    this.choice = choice;
    this.records.length = 0;
    this.add(cards);
    this.tabulated = hasTabs(cards);
    this.rewind();
  }

  /** As tape 5, the deck can be read again. */
  rewind(): void {
    this.position = 0;
    this.dataBegun = false;
  }

  backspace(): void {
    this.position = Math.max(0, this.position - 1);
  }

  /** Puts cards behind the others. */
  add(cards: readonly Card[]): void {
    for (const card of cards) this.records.push(card);
    this.survey = undefined;
    this.pager.isStale = true;
  }

  memento(): Memento {
    return combine([
      this.pager.memento(),
      saveFields(this, 'position', 'choice'),
      untracked(saveFields(this, 'dataBegun', 'tabulated', 'survey')),
    ]);
  }

  take(): Card {
    if (this.remaining <= 0) throw new EndOfFile();
    this.moved();
    return this.records[this.position++];
  }

  next(): InputRecord {
    const text = textOn(this.take());
    const name = `data card ${this.position}`;
    if (text === undefined) {
      fail(`${name} is binary, so READ cannot take it`, { help: 'an object deck is loaded by %boot cards' });
    }
    return { text, name };
  }
}
