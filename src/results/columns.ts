/**
 * Stores the values that one run of a program printed, in a column for each name in its PRINT lists. `%plot`, `%table`,
 * `%export` and `%assert` read the columns back as a table.
 *
 * Each value is stored with a time, a count that says when it was printed. A program may print its names in different
 * statements and at different rates, so `buildTable` has to work out which values belong on one row.
 */
import type { Mode, Word } from '../machine/word.js';
import { addTo, partitionPoint } from '../util/collections.js';
import { append, countOf, itemAt, itemsOf, pagedList, type PagedList } from '../util/paged-list.js';

/** One value in a table of results: a 36-bit word, and its mode (fixed point, which is integer, or floating point). */
export interface ResultValue {
  readonly word: Word;
  readonly mode: Mode;
  /** The characters that were printed, if the FORMAT treated the word as text (an A field). */
  readonly text?: string;
}

export type NamedResultValue = ResultValue & { readonly name: string };

/** A table of results. Its values are looked up as they are wanted, since an object for each row would take too much memory. */
export interface ResultTable {
  readonly rowCount: number;
  readonly valueAt: (name: string, row: number) => ResultValue | undefined;
}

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
export interface Column {
  readonly mode: Mode;
  /** The PRINT statement that first printed this name. */
  readonly callPath: CallPath;
  readonly words: PagedList<Word>;
  /** The time of each word, in rising order. */
  readonly times: PagedList<number>;
  /** The text of each word that was printed as text, or null. The list ends at the last word that has a text. */
  readonly texts: PagedList<string | null>;
}

export interface ColumnsState {
  /** The time of the next PRINT. Values that were printed side by side have the same time. */
  nextTime: number;
  /** The columns by name, in the order in which they were first printed. */
  readonly columns: Map<string, Column>;
}

function valueIn({ mode, words, texts }: Column, at: number): ResultValue {
  const text = at < countOf(texts) ? itemAt(texts, at) : null;
  return { word: itemAt(words, at), mode, text: text ?? undefined };
}

/** A column whose values are being fitted into the rows of a table. */
interface ColumnInTable {
  readonly column: Column;
  readonly isSubtotal: boolean;
  /** For each value, the time at which it joins the table. These are in rising order. */
  readonly joinTimes: readonly number[];
  /** For each value that has joined so far, its row. */
  readonly rows: number[];
}

/**
 * Takes the values in order of time, and gives each its row. A row ends once it has a value of the `leading` column or
 * a subtotal, or when some column has a second value for it. Returns, for each row, whether it has the leading column.
 */
function assignRows(columns: readonly ColumnInTable[], leading: ColumnInTable | undefined): boolean[] {
  const hasLeading: boolean[] = [];
  let isRowEmpty = true;
  const isInRow = (each: ColumnInTable | undefined): boolean => each?.rows.at(-1) === hasLeading.length;
  function endRow(): void {
    if (!isRowEmpty) hasLeading.push(isInRow(leading));
    isRowEmpty = true;
  }
  // Each column waits here under the time of its next value.
  const waiting = new Map<number, ColumnInTable[]>();
  for (const each of columns) addTo(waiting, each.joinTimes[0], each);
  for (let time = 0; waiting.size > 0; time++) {
    const due = waiting.get(time);
    if (!due) continue;
    waiting.delete(time);
    if (due.some(isInRow)) endRow();
    for (const each of due) {
      const joined = each.rows.push(hasLeading.length);
      if (joined < each.joinTimes.length) addTo(waiting, each.joinTimes[joined], each);
    }
    isRowEmpty = false;
    if (due.some((each) => each === leading || each.isSubtotal)) endRow();
  }
  endRow();
  return hasLeading;
}

/** All the values that one run printed, by name. */
export class ResultColumns {
  constructor(private readonly state: ColumnsState) {}

  /** The names of the columns, in the order in which they were first printed. */
  get names(): string[] {
    return [...this.state.columns.keys()];
  }

  /** The number of values in all the columns together. */
  get size(): number {
    return this.names.reduce((sum, name) => sum + this.timesPrinted(name), 0);
  }

  timesPrinted(name: string): number {
    const column = this.state.columns.get(name);
    return column ? countOf(column.words) : 0;
  }

  /**
   * Adds the values from one execution of a PRINT. A name that comes several times, from an array or a loop in the
   * list, takes several times: the first value of each name shares one, then the second, and so on.
   */
  add(values: readonly NamedResultValue[], callPath: () => CallPath): void {
    const { state } = this;
    const firstTime = state.nextTime;
    for (const { name, word, mode, text } of values) {
      let column = state.columns.get(name);
      if (!column) {
        column = { mode, callPath: callPath(), words: pagedList(), times: pagedList(), texts: pagedList() };
        state.columns.set(name, column);
      }
      const count = countOf(column.words);
      const time = count > 0 ? Math.max(firstTime, itemAt(column.times, count - 1) + 1) : firstTime;
      if (text !== undefined) {
        while (countOf(column.texts) < count) append(column.texts, null);
        append(column.texts, text);
      }
      append(column.words, word);
      append(column.times, time);
      state.nextTime = Math.max(state.nextTime, time + 1);
    }
  }

  /** Returns every value that was printed under a name, in order. */
  column(name: string): ResultValue[] {
    const column = this.state.columns.get(name);
    return column ? Array.from({ length: countOf(column.words) }, (_, at) => valueIn(column, at)) : [];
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
  ): ResultTable {
    const { columns } = this.state;
    // Anchor k is the time by which every leading name has been printed k times.
    const leadingColumns = leading.flatMap((name) => columns.get(name) ?? []);
    const anchors = Array.from({ length: this.timesPrinted(leading[0]) }, (_, at) =>
      leadingColumns.reduce((latest, { times }) => Math.max(latest, itemAt(times, at)), 0),
    );
    const inTable = new Map<string, ColumnInTable>();
    for (const [name, column] of columns) {
      if (!names.includes(name)) continue;
      const times = itemsOf(column.times);
      const isPaired = times.length === anchors.length;
      // The name was first printed between two anchors, and by a statement below the one that prints the leading names.
      const isLaterInLoop =
        times[0] > anchors[0] &&
        times[0] < anchors[anchors.length - 1] &&
        isAfter(column.callPath, leadingColumns[0].callPath);
      const isSubtotal = !isPaired && isLaterInLoop && !headings.includes(name);
      const joinTimeOfSubtotal = (time: number, at: number): number => {
        const previousAnchor = anchors[partitionPoint(anchors, (anchor) => anchor <= time) - 1];
        // Only the first value after an anchor joins that anchor's row.
        return at > 0 && times[at - 1] >= previousAnchor ? time : previousAnchor;
      };
      const joinTimes = isPaired ? anchors : isSubtotal ? times.map(joinTimeOfSubtotal) : times;
      inTable.set(name, { column, isSubtotal, joinTimes, rows: [] });
    }

    const hasLeading = assignRows([...inTable.values()], inTable.get(leading[0]));
    function valueAt(name: string, row: number): ResultValue | undefined {
      const found = inTable.get(name);
      const latest = found ? partitionPoint(found.rows, (each) => each <= row) - 1 : -1;
      if (!found || latest < 0) return undefined;
      // Only a row that has the leading names repeats an earlier value. A subtotal is never repeated.
      const isRepeated = hasLeading[row] && !found.isSubtotal;
      return found.rows[latest] === row || isRepeated ? valueIn(found.column, latest) : undefined;
    }
    return { rowCount: hasLeading.length, valueAt };
  }
}
