/** What the printer remembers of one run: each value it printed, by its name in the PRINT list. */
import type { Mode, Word } from '../machine/word.js';
import type { Memento } from '../util/memento.js';
import { partitionPoint } from '../util/collections.js';

export interface Result {
  readonly word: Word;
  readonly mode: Mode;
  /** What an A field made of the word. */
  readonly text?: string;
}

export type NamedResult = Result & { readonly name: string };

/** Values that belong together, by name. */
export type ResultRow = ReadonlyMap<string, Result>;

/** Where a statement is in a program: the address of each call that led to it, from the main program down, and its own. */
export type Position = readonly number[];

function isAfter(a: Position, b: Position): boolean {
  const parting = a.findIndex((address, at) => address !== b[at]);
  return parting >= 0 && a[parting] > b[parting];
}

/** Plain lists, since many runs are kept. */
interface Column {
  readonly mode: Mode;
  /** Of the PRINT that first gave it. */
  readonly position: Position;
  readonly words: Word[];
  /** The row of each word. */
  readonly rows: number[];
  readonly texts: string[];
}

export class Results {
  /** How many values there are. */
  size = 0;
  private rows = 0;
  private readonly columns = new Map<string, Column>();

  /** In the order first printed. */
  get names(): string[] {
    return [...this.columns.keys()];
  }

  timesPrinted(name: string): number {
    return this.columns.get(name)?.words.length ?? 0;
  }

  /**
   * Takes the values of one PRINT. A name that comes several times, from an array or a loop in the list, makes
   * several rows: the first value of each name, then the second, and so on.
   */
  add(values: readonly NamedResult[], position: () => Position): void {
    const first = this.rows;
    for (const { name, word, mode, text } of values) {
      const column = this.columns.get(name) ?? { mode, position: position(), words: [], rows: [], texts: [] };
      this.columns.set(name, column);
      const row = Math.max(first, (column.rows.at(-1) ?? -1) + 1);
      if (text !== undefined) column.texts[column.words.length] = text;
      column.words.push(word);
      column.rows.push(row);
      this.rows = Math.max(this.rows, row + 1);
    }
    this.size += values.length;
  }

  /** Every value printed under a name. */
  column(name: string): Result[] {
    const column = this.columns.get(name);
    return column?.words.map((word, at) => ({ word, mode: column.mode, text: column.texts.at(at) })) ?? [];
  }

  /** Those of `names` that were printed most often. The others are headings and totals. */
  busiest(names: readonly string[]): string[] {
    const most = names.reduce((largest, name) => Math.max(largest, this.timesPrinted(name)), 1);
    return names.filter((name) => this.timesPrinted(name) === most);
  }

  /**
   * A table of `names`, with a row for each printing of the `leading` ones. Any other name that was printed as often
   * is paired with them in order. One whose PRINT comes later in the loop, like a subtotal, joins the row before it.
   * The rest, and all `headings`, hold for each row until they are printed again. A value that no row takes up, like
   * a final total, gets a row of its own.
   */
  table(names: readonly string[], leading = this.busiest(names), headings: readonly string[] = []): ResultRow[] {
    const leaders = leading.flatMap((name) => this.columns.get(name) ?? []);
    const anchors = leaders.at(0)?.rows.map((_, at) => Math.max(...leaders.map(({ rows }) => rows[at]))) ?? [];
    const printed = new Array<[string, Result][] | undefined>(this.rows);
    const trailers: string[] = [];
    for (const [name, { rows, position }] of this.columns) {
      if (!names.includes(name)) continue;
      const isPaired = rows.length === anchors.length;
      const isLater =
        rows[0] > anchors[0] && rows[0] < anchors[anchors.length - 1] && isAfter(position, leaders[0].position);
      const trails = !isPaired && isLater && !headings.includes(name);
      if (trails) trailers.push(name);
      const placeOf = (at: number): number => {
        if (!trails) return isPaired ? anchors[at] : rows[at];
        const before = anchors[partitionPoint(anchors, (row) => row <= rows[at]) - 1];
        return at > 0 && rows[at - 1] >= before ? rows[at] : before;
      };
      this.column(name).forEach((result, at) => (printed[placeOf(at)] ??= []).push([name, result]));
    }

    const table: ResultRow[] = [];
    const latest = new Map<string, Result>();
    let waiting = new Map<string, Result>();
    const release = (): void => {
      if (waiting.size > 0) table.push(new Map(waiting.has(leading[0]) ? latest : waiting));
      for (const name of trailers) latest.delete(name);
      waiting = new Map();
    };
    for (const values of printed.filter((row) => row !== undefined)) {
      if (values.some(([name]) => waiting.has(name))) release();
      for (const [name, result] of values) {
        waiting.set(name, result);
        latest.set(name, result);
      }
      if (waiting.has(leading[0]) || trailers.some((name) => waiting.has(name))) release();
    }
    release();
    return table;
  }

  memento(): Memento {
    const { size, rows } = this;
    const restore = (): void => {
      this.size = size;
      this.rows = rows;
      for (const [name, column] of this.columns) {
        const kept = partitionPoint(column.rows, (row) => row < rows);
        for (const list of [column.words, column.rows, column.texts]) list.length = Math.min(list.length, kept);
        if (kept === 0) this.columns.delete(name);
      }
    };
    return { changeKeys: [size], restore };
  }
}
