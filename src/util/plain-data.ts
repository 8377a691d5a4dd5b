/**
 * Copies, compares and measures plain data: numbers, strings, objects, arrays, maps, sets, typed arrays and paged
 * lists, with no functions or classes among them. A typed array is taken never to change, and so is a key of a map or
 * a member of a set.
 *
 * Arrays are read here with `at`, and not with brackets. When one pair of brackets sees arrays of both numbers and
 * objects, V8 converts the arrays of numbers to the other kind, which triples the memory that a tape takes.
 */
import { isPagedList, type PagedList } from './paged-list.js';

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

const isTypedArray = (value: unknown): value is Uint8Array => ArrayBuffer.isView(value);

/** Whether a value is an array of numbers. Our arrays do not mix numbers with objects, so the first item tells. */
const isNumberList = (value: unknown): value is number[] => Array.isArray(value) && typeof value.at(0) === 'number';

export function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!isObject(a) || !isObject(b) || a.constructor !== b.constructor) return false;
  if (Array.isArray(a) || isTypedArray(a)) {
    const other = b as unknown as readonly unknown[];
    return a.length === other.length && a.every((item: unknown, at: number) => isEqual(item, other.at(at)));
  }
  if (a instanceof Map || a instanceof Set) return isEqual([...a], [...(b as unknown as Iterable<unknown>)]);
  return Object.keys({ ...a, ...b }).every((key) => isEqual(a[key], b[key]));
}

/**
 * Copies a paged list. Where a page equals the one in `previous`, both the copy and the list itself take that page. So
 * a tape that is written again with the same words costs no more memory, and is quick to compare next time.
 */
function copyList<T>(list: PagedList<T>, previous?: PagedList<T>): PagedList<T> {
  if (previous && list.pages !== previous.pages) {
    const pages = list.pages.map((page, at) => (isEqual(page, previous.pages[at]) ? previous.pages[at] : page));
    list.pages = isEqual(pages, previous.pages) ? previous.pages : pages;
  }
  if (!previous || !isEqual(list.tail, previous.tail)) return { pages: list.pages, tail: list.tail.slice() };
  list.tail = previous.tail.slice();
  return { pages: list.pages, tail: previous.tail };
}

/**
 * Makes a deep copy. `previous` is an earlier copy of the same data. The new copy shares long lists with it where they
 * are equal, so neither of the two may be changed afterward.
 */
export function copyData<T>(value: T, previous?: T): T;
export function copyData(value: unknown, previous?: unknown): unknown {
  if (!isObject(value) || isTypedArray(value)) return value;
  if (isNumberList(value)) return value.slice();
  if (Array.isArray(value)) return value.map((item: unknown) => copyData(item));
  if (value instanceof Set) return new Set(value);
  if (value instanceof Map) {
    const earlier = previous as Map<unknown, unknown> | undefined;
    return new Map([...value].map(([key, item]) => [key, copyData(item, earlier?.get(key))]));
  }
  if (isPagedList(value)) return copyList(value, previous as PagedList<unknown> | undefined);
  const copy: Record<string, unknown> = {};
  for (const key in value) copy[key] = copyData(value[key], isObject(previous) ? previous[key] : undefined);
  return copy;
}

/** Roughly what V8 spends on an object or string apart from its contents, on one field, and on one entry of a map. */
const HEADER_BYTES = 48;
const FIELD_BYTES = 8;
const ENTRY_BYTES = 48;
/** A paged list may hold anything, so V8 makes an object of each large number in it. */
const BOXED_NUMBER_BYTES = 16;

/** Measures a value that shares nothing with any other, as an item of a paged list does. */
function measureItem(item: unknown): number {
  if (typeof item === 'string') return HEADER_BYTES + item.length;
  if (!isObject(item)) return 0;
  if (isTypedArray(item)) return 4 * HEADER_BYTES + item.byteLength;
  if (isNumberList(item)) return HEADER_BYTES + FIELD_BYTES * item.length;
  return Object.values(item).reduce((sum: number, field) => sum + FIELD_BYTES + measureItem(field), HEADER_BYTES);
}

const measurePage = (page: readonly unknown[]): number =>
  measureItem(page) + (isNumberList(page) ? BOXED_NUMBER_BYTES * page.length : 0);

const pageBytes = new WeakMap<object, number>();

function measureList({ pages, tail }: PagedList<unknown>, other: PagedList<unknown> | undefined): number {
  let bytes = 0;
  for (const page of pages.filter((each, at) => each !== other?.pages[at])) {
    if (!pageBytes.has(page)) pageBytes.set(page, measurePage(page));
    bytes += pageBytes.get(page) ?? 0;
  }
  // Two equal strings may well be two copies, so only objects count as shared.
  const unshared = tail === other?.tail ? [] : tail.filter((item, at) => !isObject(item) || item !== other?.tail[at]);
  return bytes + measurePage(unshared);
}

/**
 * Estimates the memory that `older` takes beyond what it shares with `newer`, a later version of the same data.
 * Sharing is looked for only in the corresponding part of `newer`, so the estimate errs on the high side.
 *
 * `knownBytes` may give the size of an object that is too slow to measure, and the one part of it to measure after all.
 */
export function unsharedBytes(
  older: unknown,
  newer: unknown,
  knownBytes: (value: object) => { bytes: number; rest: unknown } | undefined,
): number {
  const counted = new Set<object>();
  function measure(value: unknown, other?: unknown): number {
    if (value === other) return 0;
    if (!isObject(value)) return measureItem(value);
    if (counted.has(value)) return 0;
    counted.add(value);
    if (isTypedArray(value) || isNumberList(value)) return measureItem(value);
    const known = knownBytes(value);
    if (known) return known.bytes + measure(known.rest);

    let bytes = HEADER_BYTES;
    if (isPagedList(value)) return measureList(value, isObject(other) && isPagedList(other) ? other : undefined);
    if (value instanceof Set) return bytes + ENTRY_BYTES * value.size;
    if (value instanceof Map) {
      for (const [key, item] of value) bytes += ENTRY_BYTES + measure(item, other instanceof Map && other.get(key));
    } else if (Array.isArray(value)) {
      // An item may have moved, as when an earlier one has been dropped.
      const others = Array.isArray(other) ? (other as unknown[]) : [];
      const kept = new Set<unknown>(others.filter(isObject));
      value.forEach((item: object, at) => (bytes += FIELD_BYTES + (kept.has(item) ? 0 : measure(item, others.at(at)))));
    } else {
      for (const key in value) bytes += FIELD_BYTES + measure(value[key], isObject(other) && other[key]);
    }
    return bytes;
  }

  return measure(older, newer);
}
