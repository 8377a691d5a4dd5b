/**
 * How each part of the machine says how it stands, for `%undo` and for work that must disturb nothing.
 * Mementos are restored newest first, and one that has been passed on the way back is never used again.
 */

export interface Memento {
  /** Nothing that a user would call a change has happened between two mementos with identical facts. */
  readonly facts: readonly unknown[];
  readonly restore: () => void;
}

export function together(mementos: readonly (Memento | undefined)[]): Memento {
  return {
    facts: mementos.flatMap((each) => each?.facts ?? []),
    restore: () => mementos.forEach((each) => each?.restore()),
  };
}

/** Is put back like any other, but is no change in itself. */
export const unnoticed = ({ restore }: Memento): Memento => ({ facts: [], restore });

/** Some fields of an object, or else all of them. What they refer to is not copied. */
export function fieldsOf<T extends object>(object: T, ...keys: (keyof T)[]): Memento {
  const names = keys.length > 0 ? keys : (Object.keys(object) as (keyof T)[]);
  const facts = names.map((name) => object[name]);
  return { facts, restore: () => names.forEach((name, at) => (object[name] = facts[at])) };
}

export function contentsOf<K, V>(collection: Map<K, V> | Set<K>): Memento {
  const entries = [...collection.entries()];
  function restore(): void {
    collection.clear();
    for (const [key, value] of entries) {
      if (collection instanceof Set) collection.add(key);
      else collection.set(key, value as V);
    }
  }
  return { facts: entries.flat(), restore };
}

/** For what only ever grows at its end, and so needs no copy. */
export function growthOf<T>(collection: T[] | Set<T>): Memento {
  const size = collection instanceof Set ? collection.size : collection.length;
  function restore(): void {
    if (!(collection instanceof Set)) collection.length = size;
    else if (collection.size > size) for (const item of [...collection].slice(size)) collection.delete(item);
  }
  return { facts: [size], restore };
}

const PAGE = 1024;

/**
 * Copies a long list page by page. A page that is as it was last time is shared with that copy.
 * Each kind of list has its own loops, since V8 is ten times slower over one that sees both.
 */
abstract class Pager<T, List extends ArrayLike<T> & { slice(start: number, end: number): List }> {
  /** The owner sets this when it writes, so that a list that is left alone costs nothing. */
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
      if (this.pages !== pages || this.isStale) this.putBack(pages);
      this.pages = pages;
      this.isStale = false;
    };
    return { facts: pages, restore, pages };
  }

  protected abstract holds(page: List, start: number): boolean;

  protected abstract putBack(pages: readonly List[]): void;

  private copy(): List[] {
    const pages: List[] = [];
    for (let start = 0; start < this.list.length; start += PAGE) {
      const length = Math.min(PAGE, this.list.length - start);
      // Most of core is one blank page after another.
      const likely = [this.pages.at(pages.length), pages.at(-1)];
      const known = likely.find((page) => page?.length === length && this.holds(page, start));
      pages.push(known ?? this.list.slice(start, start + PAGE));
    }
    return pages;
  }
}

export class ListPager<T> extends Pager<T, T[]> {
  constructor(
    list: T[],
    private readonly areAlike?: (a: T, b: T) => boolean,
  ) {
    super(list);
  }

  protected holds(page: T[], start: number): boolean {
    return page.every((item, at) => item === this.list[start + at] || this.areAlike?.(item, this.list[start + at]));
  }

  protected putBack(pages: readonly T[][]): void {
    this.list.length = 0;
    for (const page of pages) this.list.push(...page);
  }
}

export const itemIn = (pages: readonly Int32Array[], at: number): number => pages[Math.floor(at / PAGE)][at % PAGE];

export class BlockPager extends Pager<number, Int32Array> {
  /** Whether one place is still as it was in some copy. */
  isAsIn(pages: readonly Int32Array[], at: number): boolean {
    return itemIn(pages, at) === this.list[at];
  }

  protected holds(page: Int32Array, start: number): boolean {
    const { list } = this;
    for (let at = 0; at < page.length; at++) if (page[at] !== list[start + at]) return false;
    return true;
  }

  protected putBack(pages: readonly Int32Array[]): void {
    pages.forEach((page, number) => this.list.set(page, number * PAGE));
  }
}
