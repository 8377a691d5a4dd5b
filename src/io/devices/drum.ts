/** A magnetic drum: secondary storage of 2,048 words. Unlike a tape, a drum can be read or written at any address. */
import type { Word } from '../../machine/word.js';
import { fail } from '../../text/diagnostic.js';
import { saveFields, saveLength, type Memento } from '../../util/memento.js';
import { ListPager } from '../../util/pager.js';
import type { ItemReader, ItemWriter } from '../transfer.js';

export const DRUM_UNITS = 8;
export const DRUM_WORDS = 2048;

export class Drum {
  private readonly words = new Array<Word>(DRUM_WORDS).fill(0);
  /** Keeps copies of the words for `%undo`, and must be marked stale after each change. */
  private readonly pager = new ListPager(this.words);

  /** `onWordMoved` is called once for each word that is read or written. */
  constructor(
    private readonly unit: number,
    private readonly onWordMoved: () => void,
  ) {}

  wordAt(address: number): Word {
    this.accessWord(address);
    return this.words[address];
  }

  store(address: number, word: Word): void {
    this.accessWord(address);
    this.words[address] = word;
    this.pager.isStale = true;
  }

  /** Starts a READ DRUM statement at the address `start`. */
  reader(start: number): ItemReader {
    const state = { address: start };
    return {
      read: () => {
        const word = this.wordAt(state.address);
        state.address++;
        return word;
      },
      finish: () => undefined,
      memento: () => saveFields(state),
    };
  }

  /** Starts a WRITE DRUM statement at the address `start`. Nothing is stored until the whole list is known to fit. */
  writer(start: number): ItemWriter {
    const written: Word[] = [];
    return {
      write: (word) => {
        this.accessWord(start + written.length);
        written.push(word);
      },
      finish: () => {
        this.words.splice(start, written.length, ...written);
        this.pager.isStale = true;
      },
      memento: () => saveLength(written),
    };
  }

  memento(): Memento {
    return this.pager.memento();
  }

  /** Checks an address, and accounts for the time of moving one word. */
  private accessWord(address: number): void {
    if (address < 0 || address >= DRUM_WORDS) {
      fail(`drum ${this.unit} has no address ${address}: they run from 0 to ${DRUM_WORDS - 1}`);
    }
    this.onWordMoved();
  }
}
