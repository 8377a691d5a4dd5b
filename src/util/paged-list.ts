/**
 * A long list, such as a tape's records, that changes only at its end. It is held in pages, and a full page is never
 * changed, so a copy of the list shares all but the last few items with the original.
 */

const PAGE_SIZE = 1024;

export interface PagedList<T> {
  /** The full pages. This array is replaced when a page is added, and never changed. */
  pages: readonly (readonly T[])[];
  /** The items after the last full page. No item is changed once it is in the list. */
  tail: T[];
}

export const isPagedList = (value: object): value is PagedList<unknown> => 'pages' in value && 'tail' in value;

export function pagedList<T>(items: Iterable<T> = []): PagedList<T> {
  const list: PagedList<T> = { pages: [], tail: [] };
  for (const item of items) append(list, item);
  return list;
}

export const countOf = ({ pages, tail }: PagedList<unknown>): number => pages.length * PAGE_SIZE + tail.length;

/** The item at index `at`, which must be less than the list's length. */
export const itemAt = <T>({ pages, tail }: PagedList<T>, at: number): T =>
  (pages[Math.floor(at / PAGE_SIZE)] ?? tail)[at % PAGE_SIZE];

/** The items from index `start` up to but not including `end`, or up to the end of the list. */
export function itemsOf<T>(list: PagedList<T>, start = 0, end = Infinity): T[] {
  const items: T[] = [];
  const stop = Math.min(end, countOf(list));
  for (let at = start; at < stop; at++) items.push(itemAt(list, at));
  return items;
}

export function append<T>(list: PagedList<T>, item: T): void {
  if (list.tail.push(item) < PAGE_SIZE) return;
  // Copying drops the spare capacity that `push` leaves.
  list.pages = [...list.pages, list.tail.slice()];
  list.tail = [];
}

/** Drops the items from index `length` on. */
export function cutTo<T>(list: PagedList<T>, length: number): void {
  if (length >= countOf(list)) return;
  const fullPages = Math.floor(length / PAGE_SIZE);
  list.tail = (list.pages[fullPages] ?? list.tail).slice(0, length % PAGE_SIZE);
  list.pages = list.pages.slice(0, fullPages);
}
