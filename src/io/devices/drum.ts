/** A magnetic drum: 2,048 words that can be reached by address. */
import type { Word } from '../../machine/word.js';
import { ListPager, saveFields, saveLength, type Memento } from '../../util/memento.js';
import { fail } from '../../text/diagnostic.js';
import type { ItemReader, ItemWriter } from '../transfer.js';

export const DRUM_UNITS = 8;
export const DRUM_WORDS = 2048;

export class Drum {
  private readonly words = new Array<Word>(DRUM_WORDS).fill(0);
  private readonly pager = new ListPager(this.words);

  /** `moved` is told of each word. */
  constructor(
    private readonly unit: number,
    private readonly moved: () => void,
  ) {}

  wordAt(address: number): Word {
    this.pass(address);
    return this.words[address];
  }

  store(address: number, word: Word): void {
    this.pass(address);
    this.words[address] = word;
    this.pager.isStale = true;
  }

  reader(start: number): ItemReader {
    const head = { address: start };
    return {
      read: () => {
        const word = this.wordAt(head.address);
        head.address++;
        return word;
      },
      finish: () => undefined,
      memento: () => saveFields(head),
    };
  }

  /** Nothing is written until the whole list is known to fit. */
  writer(start: number): ItemWriter {
    const written: Word[] = [];
    return {
      write: (word) => {
        this.pass(start + written.length);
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

  private pass(address: number): void {
    if (address < 0 || address >= DRUM_WORDS) {
      fail(`drum ${this.unit} has no address ${address}: they run from 0 to ${DRUM_WORDS - 1}`);
    }
    this.moved();
  }
}
