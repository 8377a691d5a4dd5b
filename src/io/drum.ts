/** A magnetic drum: 2,048 words that can be reached by address. */
import type { Word } from '../machine/word.js';
import { refuse } from '../text/diagnostic.js';
import type { Reading, Writing } from './transfer.js';

export const DRUM_UNITS = 8;
const DRUM_WORDS = 2048;

export class Drum {
  private readonly words = new Array<Word>(DRUM_WORDS).fill(0);

  /** `moved` is told of each word. */
  constructor(
    private readonly unit: number,
    private readonly moved: () => void,
  ) {}

  reader(start: number): Reading {
    const next = this.addresses(start);
    return { read: () => this.words[next()], finish: () => undefined };
  }

  /** Nothing is written until the whole list is known to fit. */
  writer(start: number): Writing {
    const next = this.addresses(start);
    const written: Word[] = [];
    return {
      write: (word) => void (written[next() - start] = word),
      finish: () => void this.words.splice(start, written.length, ...written),
    };
  }

  private addresses(start: number): () => number {
    let address = start;
    return () => {
      if (address < 0 || address >= DRUM_WORDS) {
        refuse(`drum ${this.unit} has no address ${address}: they run from 0 to ${DRUM_WORDS - 1}`);
      }
      this.moved();
      return address++;
    };
  }
}
