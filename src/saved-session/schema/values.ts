/** The kinds of value from which the other schemas are built. Each checks its JSON, and gives the form used in memory. */
import * as v from 'valibot';
import { CARD_COLUMNS, type Card } from '../../io/media/card.js';
import { CORE_SIZE, WORD_LIMIT, type Word } from '../../machine/word.js';
import { pagedList, type PagedList } from '../../util/paged-list.js';

export type Schema<T> = v.GenericSchema<unknown, T>;

const isBetween = (value: unknown, min: number, max: number): boolean =>
  Number.isInteger(value) && (value as number) >= min && (value as number) <= max;

export const integer = (min = 0, max = Number.MAX_SAFE_INTEGER): Schema<number> =>
  v.custom<number>((value) => isBetween(value, min, max));

/** A list of integers. It is checked in one pass, since it may hold a million. */
export const integers = (min: number, max: number, maxLength = Infinity): Schema<number[]> =>
  v.custom<number[]>(
    (list) => Array.isArray(list) && list.length <= maxLength && list.every((each) => isBetween(each, min, max)),
  );

export const count = integer();
export const address = integer(0, CORE_SIZE - 1);
export const word: Schema<Word> = integer(0, WORD_LIMIT - 1);
export const words = (maxLength?: number): Schema<Word[]> => integers(0, WORD_LIMIT - 1, maxLength);
export const mode = v.picklist(['fixed', 'floating']);
export const flag = v.boolean();
export const text = v.string();

/** Checks a value with `schema`, and then converts it. */
export const converted = <T, U>(schema: Schema<T>, convert: (value: T) => U): Schema<U> =>
  v.pipe(schema, v.transform(convert));

/** Checks a value with `schema`, and then checks that its parts agree with one another. */
export const consistent = <T>(schema: Schema<T>, isConsistent: (value: T) => boolean): Schema<T> =>
  v.pipe(schema, v.check(isConsistent));

export const mapOf = <K, V>(key: Schema<K>, value: Schema<V>): Schema<Map<K, V>> =>
  converted(v.array(v.strictTuple([key, value])), (pairs) => new Map(pairs));

export const setOf = <T>(member: Schema<T>): Schema<Set<T>> => converted(v.array(member), (list) => new Set(list));

export const pagedListOf = <T>(item: Schema<T>): Schema<PagedList<T>> => converted(v.array(item), pagedList);

const holes = converted(
  consistent(integers(0, 0o7777), ({ length }) => length === CARD_COLUMNS),
  (columns) => Uint16Array.from(columns),
);

/** A card is its text, or the holes in each of its columns. */
export const card: Schema<Card> = v.lazy((input) => (typeof input === 'string' ? text : holes));
