/** Saves a long list, such as core or a tape, in pages, so that the copies kept for `%undo` share unchanged parts. */
import type { Memento } from './memento.js';

const PAGE_SIZE = 1024;

/**
 * Takes copies of a long list, page by page. A page that has not changed is shared with the previous copy.
 * Each kind of list has a subclass with its own loops, because V8 is ten times slower in a loop that sees both kinds.
 */
abstract class Pager<T, List extends ArrayLike<T> & { slice(start: number, end: number): List }> {
  /** The list's owner sets this on every write, so that saving a list that has not changed costs nothing. */
  isStale = true;
  private pages: readonly List[] = [];

  constructor(protected readonly list: List) {}

  memento(): Memento & { readonly pages: readonly List[] } {
    if (this.isStale) {
      this.pages = this.copy();
      this.isStale = false;
    }
    const { pages } = this;
    const restore = (): void => {
      if (this.pages !== pages || this.isStale) this.restorePages(pages);
      this.pages = pages;
      this.isStale = false;
    };
    return { changeKeys: pages, restore, pages };
  }

  /** Whether the list, from index `start`, has the same items as a page. */
  protected abstract matches(page: List, start: number): boolean;

  protected abstract restorePages(pages: readonly List[]): void;

  private copy(): List[] {
    const pages: List[] = [];
    for (let start = 0; start < this.list.length; start += PAGE_SIZE) {
      const length = Math.min(PAGE_SIZE, this.list.length - start);
      // Try the same page of the previous copy, and then the page before this one, since most of core is blank.
      const likely = [this.pages.at(pages.length), pages.at(-1)];
      const known = likely.find((page) => page?.length === length && this.matches(page, start));
      pages.push(known ?? this.list.slice(start, start + PAGE_SIZE));
    }
    return pages;
  }
}

/** A pager for an ordinary array, such as the records of a tape. */
export class ListPager<T> extends Pager<T, T[]> {
  constructor(
    list: T[],
    private readonly areEqual?: (a: T, b: T) => boolean,
  ) {
    super(list);
  }

  protected matches(page: T[], start: number): boolean {
    return page.every((item, at) => item === this.list[start + at] || this.areEqual?.(item, this.list[start + at]));
  }

  protected restorePages(pages: readonly T[][]): void {
    this.list.length = 0;
    for (const page of pages) this.list.push(...page);
  }
}

/** The item at index `at` of a list that was saved as `pages`. */
export const itemIn = (pages: readonly Int32Array[], at: number): number =>
  pages[Math.floor(at / PAGE_SIZE)][at % PAGE_SIZE];

/** A pager for an array of fixed size, such as core. */
export class BlockPager extends Pager<number, Int32Array> {
  /** Whether the item at index `at` is the same as it was when `pages` were saved. */
  isUnchangedSince(pages: readonly Int32Array[], at: number): boolean {
    return itemIn(pages, at) === this.list[at];
  }

  protected matches(page: Int32Array, start: number): boolean {
    const { list } = this;
    for (let at = 0; at < page.length; at++) if (page[at] !== list[start + at]) return false;
    return true;
  }

  protected restorePages(pages: readonly Int32Array[]): void {
    pages.forEach((page, number) => this.list.set(page, number * PAGE_SIZE));
  }
}
