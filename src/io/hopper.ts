/** The card reader's hopper. */
import { LIMITS } from '../limits.js';
import { refuse } from '../text/diagnostic.js';
import { grouped } from '../text/words.js';
import { Exhausted, type InputRecord, type RecordSource } from './transfer.js';

export function checkDeckSize(cards: readonly string[]): void {
  if (cards.length > LIMITS.cards) {
    refuse(`${grouped(cards.length)} cards are more than the hopper's ${grouped(LIMITS.cards)}`, {
      help: 'feed them in several decks',
    });
  }
}

export const isTabulated = (line: string): boolean => line.trimStart().includes('\t');

export class Hopper implements RecordSource {
  /** How many cards have been read. */
  position = 0;
  dataBegun = false;
  tabulated = false;
  private cards: string[] = [];

  /** `moved` is told of each card that is read. */
  constructor(private readonly moved: () => void) {}

  get remaining(): number {
    return this.cards.length - this.position;
  }

  load(cards: readonly string[]): void {
    this.cards = [...cards];
    this.tabulated = cards.some(isTabulated);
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

  /** Puts a card behind the others. */
  add(card: string): void {
    this.cards.push(card);
  }

  next(): InputRecord {
    if (this.remaining <= 0) throw new Exhausted();
    this.moved();
    return { text: this.cards[this.position++], name: `data card ${this.position}` };
  }
}
