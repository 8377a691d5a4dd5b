/** The card reader's hopper. */
import { LIMITS } from '../limits.js';
import { refuse } from '../text/diagnostic.js';
import { grouped } from '../text/words.js';
import { Exhausted, type InputRecord, type RecordSource } from './transfer.js';

export function checkDeckSize(cards: readonly string[]): void {
  if (cards.length > LIMITS.cards) refuse(`${grouped(cards.length)} cards are more than the hopper's ${grouped(LIMITS.cards)}`, { help: 'feed them in several decks' });
}

export const isTabulated = (line: string): boolean => line.trimStart().includes('\t');

export class Hopper implements RecordSource {
  /** How many cards have been read. */
  position = 0;
  dataBegun = false;
  tabulated = false;
  private cards: readonly string[] = [];

  get remaining(): number {
    return this.cards.length - this.position;
  }

  load(cards: readonly string[]): void {
    this.cards = cards;
    this.position = 0;
    this.dataBegun = false;
    this.tabulated = cards.some(isTabulated);
  }

  next(): InputRecord {
    if (this.remaining <= 0) throw new Exhausted();
    return { text: this.cards[this.position++], name: `data card ${this.position}` };
  }
}
