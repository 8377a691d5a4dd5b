/**
 * A memento saves the state of one part of the session, so that it can be restored later. `%undo` and the expressions
 * of commands use them. Restoring only goes backward: once an older memento has been restored, newer ones are invalid.
 */

export interface Memento {
  /** If two mementos have identical keys, nothing that a user would call a change happened between them. */
  readonly changeKeys: readonly unknown[];
  readonly restore: () => void;
}

/** Makes one memento out of several. */
export function combine(mementos: readonly (Memento | undefined)[]): Memento {
  return {
    changeKeys: mementos.flatMap((each) => each?.changeKeys ?? []),
    restore: () => mementos.forEach((each) => each?.restore()),
  };
}

/** Wraps a memento so that it is still restored, but a difference in it does not count as a change for `%undo`. */
export const untracked = ({ restore }: Memento): Memento => ({ changeKeys: [], restore });

/** Saves the named fields of an object, or all its fields if none is named. The copy is shallow. */
export function saveFields<T extends object>(object: T, ...keys: (keyof T)[]): Memento {
  const names = keys.length > 0 ? keys : (Object.keys(object) as (keyof T)[]);
  const values = names.map((name) => object[name]);
  return { changeKeys: values, restore: () => names.forEach((name, at) => (object[name] = values[at])) };
}

/** Saves the entries of a map or set. */
export function saveContents<K, V>(collection: Map<K, V> | Set<K>): Memento {
  const entries = [...collection.entries()];
  function restore(): void {
    collection.clear();
    for (const [key, value] of entries) {
      if (collection instanceof Set) collection.add(key);
      else collection.set(key, value as V);
    }
  }
  return { changeKeys: entries.flat(), restore };
}

/** Saves a list or set that only ever grows at its end. Restoring cuts it back, so nothing needs copying. */
export function saveLength<T>(collection: T[] | Set<T>): Memento {
  const size = collection instanceof Set ? collection.size : collection.length;
  function restore(): void {
    if (!(collection instanceof Set)) collection.length = size;
    else if (collection.size > size) for (const item of [...collection].slice(size)) collection.delete(item);
  }
  return { changeKeys: [size], restore };
}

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

export const itemIn = (pages: readonly Int32Array[], at: number): number =>
  pages[Math.floor(at / PAGE_SIZE)][at % PAGE_SIZE];

/** A pager for an array of fixed size, such as core. */
export class BlockPager extends Pager<number, Int32Array> {
  /** Whether one place is still as it was in some copy. */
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
