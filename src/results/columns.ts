/**
 * Stores the values that one run of a program printed, in a column for each name in its PRINT lists. `%plot`, `%table`,
 * `%export` and `%assert` read the columns back as a table.
 *
 * Each value is stored with a row number that records when it was printed. A program may print its names in different
 * statements and at different rates, so `buildTable` has to work out which values belong on one row.
 */
import type { Mode, Word } from '../machine/word.js';
import { partitionPoint } from '../util/collections.js';
import type { Memento } from '../util/memento.js';

/** One value in a table of results: a 36-bit word, and its mode (fixed point, which is integer, or floating point). */
export interface ResultValue {
  readonly word: Word;
  readonly mode: Mode;
  /** The characters that were printed, if the FORMAT treated the word as text (an A field). */
  readonly text?: string;
}

export type NamedResultValue = ResultValue & { readonly name: string };

/** One row of a table of results, by column name. */
export type ResultRow = ReadonlyMap<string, ResultValue>;

/**
 * Locates a statement in a running program: the address of each call that led to it, from the main program down, and
 * then the statement's own address.
 */
export type CallPath = readonly number[];

/** Whether statement `a` comes later in the program than `b`, judged at the first level where their paths differ. */
function isAfter(a: CallPath, b: CallPath): boolean {
  const firstDifference = a.findIndex((address, at) => address !== b[at]);
  return firstDifference >= 0 && a[firstDifference] > b[firstDifference];
}

/** The values printed under one name. They are held in parallel lists to save memory, since many runs are kept. */
interface Column {
  readonly mode: Mode;
  /** The PRINT statement that first printed this name. */
  readonly callPath: CallPath;
  readonly words: Word[];
  /** The row number of each word, in rising order. */
  readonly rows: number[];
  /** The text of each word that was printed as text. The list has holes for the others. */
  readonly texts: string[];
}

/** All the values that one run printed, by name. */
export class ResultColumns {
  /** The number of values in all the columns together. */
  size = 0;
  private rowCount = 0;
  private readonly columns = new Map<string, Column>();

  /** The names of the columns, in the order in which they were first printed. */
  get names(): string[] {
    return [...this.columns.keys()];
  }

  timesPrinted(name: string): number {
    return this.columns.get(name)?.words.length ?? 0;
  }

  /**
   * Adds the values from one execution of a PRINT. A name that comes several times, from an array or a loop in the
   * list, makes several rows: the first value of each name, then the second, and so on.
   */
  add(values: readonly NamedResultValue[], callPath: () => CallPath): void {
    const firstRow = this.rowCount;
    for (const { name, word, mode, text } of values) {
      const column = this.columns.get(name) ?? { mode, callPath: callPath(), words: [], rows: [], texts: [] };
      this.columns.set(name, column);
      // Use the first row of this PRINT in which the column has no value yet.
      const row = Math.max(firstRow, (column.rows.at(-1) ?? -1) + 1);
      if (text !== undefined) column.texts[column.words.length] = text;
      column.words.push(word);
      column.rows.push(row);
      this.rowCount = Math.max(this.rowCount, row + 1);
    }
    this.size += values.length;
  }

  /** Returns every value that was printed under a name, in order. */
  column(name: string): ResultValue[] {
    const column = this.columns.get(name);
    return column?.words.map((word, at) => ({ word, mode: column.mode, text: column.texts.at(at) })) ?? [];
  }

  /** Returns those of `names` that were printed most often. The others are usually headings and totals. */
  mostPrinted(names: readonly string[]): string[] {
    const maxTimes = names.reduce((largest, name) => Math.max(largest, this.timesPrinted(name)), 1);
    return names.filter((name) => this.timesPrinted(name) === maxTimes);
  }

  /**
   * Builds a table of `names`, with a row for each time that the `leading` names were printed. The other names are
   * fitted in as follows:
   *
   * - A name that was printed as often as the leading ones is paired with them in order.
   * - A name whose PRINT comes later in the loop, such as a subtotal, joins the row before it.
   * - Any other name keeps its value from row to row until it is printed again.
   * - A value that no row takes up, such as a final total, gets a row of its own.
   *
   * A name in `headings` is never treated as a subtotal, wherever its PRINT stands.
   */
  buildTable(
    names: readonly string[],
    leading = this.mostPrinted(names),
    headings: readonly string[] = [],
  ): ResultRow[] {
    // First decide which row each value goes in. An anchor is a row that completes one set of the leading names.
    const leadingColumns = leading.flatMap((name) => this.columns.get(name) ?? []);
    const anchorRows =
      leadingColumns.at(0)?.rows.map((_, at) => Math.max(...leadingColumns.map(({ rows }) => rows[at]))) ?? [];
    const valuesByRow = new Array<[string, ResultValue][] | undefined>(this.rowCount);
    const subtotalNames: string[] = [];
    for (const [name, { rows, callPath }] of this.columns) {
      if (!names.includes(name)) continue;
      const isPaired = rows.length === anchorRows.length;
      // The name was first printed between two anchors, and by a statement below the one that prints the leading names.
      const isLaterInLoop =
        rows[0] > anchorRows[0] &&
        rows[0] < anchorRows[anchorRows.length - 1] &&
        isAfter(callPath, leadingColumns[0].callPath);
      const isSubtotal = !isPaired && isLaterInLoop && !headings.includes(name);
      if (isSubtotal) subtotalNames.push(name);
      const targetRowOf = (at: number): number => {
        if (!isSubtotal) return isPaired ? anchorRows[at] : rows[at];
        const previousAnchor = anchorRows[partitionPoint(anchorRows, (row) => row <= rows[at]) - 1];
        // Only the first value after an anchor joins that anchor's row.
        return at > 0 && rows[at - 1] >= previousAnchor ? rows[at] : previousAnchor;
      };
      this.column(name).forEach((result, at) => (valuesByRow[targetRowOf(at)] ??= []).push([name, result]));
    }

    // Then merge those rows into the table's. `pending` has the values that are waiting for a row of the table, and
    // `latest` has the last value of each name, to be repeated in later rows.
    const table: ResultRow[] = [];
    const latest = new Map<string, ResultValue>();
    let pending = new Map<string, ResultValue>();
    const flushRow = (): void => {
      // Only a row that has the leading names repeats the earlier values. A subtotal is never repeated.
      if (pending.size > 0) table.push(new Map(pending.has(leading[0]) ? latest : pending));
      for (const name of subtotalNames) latest.delete(name);
      pending = new Map();
    };
    for (const values of valuesByRow.filter((row) => row !== undefined)) {
      if (values.some(([name]) => pending.has(name))) flushRow();
      for (const [name, result] of values) {
        pending.set(name, result);
        latest.set(name, result);
      }
      if (pending.has(leading[0]) || subtotalNames.some((name) => pending.has(name))) flushRow();
    }
    flushRow();
    return table;
  }

  memento(): Memento {
    const { size, rowCount } = this;
    const restore = (): void => {
      this.size = size;
      this.rowCount = rowCount;
      for (const [name, column] of this.columns) {
        const kept = partitionPoint(column.rows, (row) => row < rowCount);
        for (const list of [column.words, column.rows, column.texts]) list.length = Math.min(list.length, kept);
        if (kept === 0) this.columns.delete(name);
      }
    };
    return { changeKeys: [size], restore };
  }
}
