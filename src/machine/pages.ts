/** Copies of core, or of the execution counts, in pages. A page that has not changed is shared with the previous copy. */
import { WordArray } from './memory.js';
import { CORE_SIZE, type Word } from './word.js';

const PAGE_WORDS = 512;
/** A `WordArray` holds each word as two 32-bit halves. */
const PAGE_HALVES = 2 * PAGE_WORDS;

/** One word for each address. Neither the list nor its pages are ever changed. */
export type Pages = readonly Int32Array[];

/** Every cell compares all of core more than once, so this takes two words at a time. */
function matches(halves: Int32Array, start: number, page: Int32Array | undefined): boolean {
  if (!page) return false;
  for (let at = 0, other = start; at < PAGE_HALVES; at += 4, other += 4) {
    const first = (page[at] ^ halves[other]) | (page[at + 1] ^ halves[other + 1]);
    const second = (page[at + 2] ^ halves[other + 2]) | (page[at + 3] ^ halves[other + 3]);
    if ((first | second) !== 0) return false;
  }
  return true;
}

export function toPages({ halves }: WordArray, previous: Pages = []): Pages {
  const pages: Int32Array[] = [];
  for (let start = 0; start < halves.length; start += PAGE_HALVES) {
    // Try the same page of the previous copy, and then the page before this one, since most of core is blank.
    const known = [previous.at(pages.length), pages.at(-1)].find((page) => matches(halves, start, page));
    pages.push(known ?? halves.slice(start, start + PAGE_HALVES));
  }
  return pages;
}

/** Writes the pages into `words`, or into a new array, and returns it. */
export function fromPages(pages: Pages, words = new WordArray(new Int32Array(2 * CORE_SIZE))): WordArray {
  pages.forEach((page, number) => words.halves.set(page, number * PAGE_HALVES));
  return words;
}

/** The word at an address, or undefined if it was never set. */
export const wordIn = (pages: Pages, address: number): Word | undefined =>
  new WordArray(pages[Math.floor(address / PAGE_WORDS)]).getIfSet(address % PAGE_WORDS);

/** Whether two copies have the same words from address `start` up to but not including `end`. */
export function haveSameWords(a: Pages, b: Pages, start: number, end: number): boolean {
  for (let address = start; address < end; address++) {
    const page = Math.floor(address / PAGE_WORDS);
    if (a[page] === b[page]) address = (page + 1) * PAGE_WORDS - 1;
    else if (wordIn(a, address) !== wordIn(b, address)) return false;
  }
  return true;
}
