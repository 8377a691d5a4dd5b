/** A magnetic drum: secondary storage of 2,048 words. Unlike a tape, a drum can be read or written at any address. */
import type { Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import type { ItemReader, ItemWriter } from '../transfer.js';

export const DRUM_UNITS = 8;
export const DRUM_WORDS = 2048;

/** A READ DRUM statement in progress. `address` is that of the next word. */
export interface DrumRead {
  readonly kind: 'read drum';
  readonly unit: number;
  address: number;
}

/** A WRITE DRUM statement in progress. Nothing is stored at `start` until the whole list is known to fit. */
export interface DrumWrite {
  readonly kind: 'write drum';
  readonly unit: number;
  readonly start: number;
  readonly words: Word[];
}

export class Drum {
  /** `onWordMoved` is called once for each word that is read or written. */
  constructor(
    private readonly unit: number,
    private readonly words: Word[],
    private readonly onWordMoved: () => void,
  ) {}

  wordAt(address: number): Word {
    this.accessWord(address);
    return this.words[address];
  }

  store(address: number, word: Word): void {
    this.accessWord(address);
    this.words[address] = word;
  }

  reader(state: DrumRead): ItemReader {
    return {
      read: () => {
        const word = this.wordAt(state.address);
        state.address++;
        return word;
      },
      finish: () => undefined,
    };
  }

  writer({ start, words }: DrumWrite): ItemWriter {
    return {
      write: (word) => {
        this.accessWord(start + words.length);
        words.push(word);
      },
      finish: () => void this.words.splice(start, words.length, ...words),
    };
  }

  /** Checks an address, and accounts for the time of moving one word. */
  private accessWord(address: number): void {
    if (address < 0 || address >= DRUM_WORDS) {
      fail(`drum ${this.unit} has no address ${address}: they run from 0 to ${DRUM_WORDS - 1}`);
    }
    this.onWordMoved();
  }
}
