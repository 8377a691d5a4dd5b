/** What the printer remembers: each value it printed, by its name in the PRINT list. */
import type { Mode, Word } from '../machine/word.js';

export interface Result {
  readonly word: Word;
  readonly mode: Mode;
  /** What an A field made of the word. */
  readonly text?: string;
}

export type NamedResult = Result & { readonly name: string };

/** Values that belong together, by name. */
export type ResultRow = ReadonlyMap<string, Result>;

export class Results {
  readonly rows: ResultRow[] = [];
  /** In the order first printed. */
  readonly names = new Set<string>();

  /**
   * Takes the values of one PRINT. A name that comes several times, from an array or a loop in the list, makes
   * several rows: the first value of each name, then the second, and so on.
   */
  add(values: readonly NamedResult[]): void {
    const rows: Map<string, Result>[] = [];
    const seen = new Map<string, number>();
    for (const value of values) {
      const place = seen.get(value.name) ?? 0;
      seen.set(value.name, place + 1);
      this.names.add(value.name);
      (rows[place] ??= new Map()).set(value.name, value);
    }
    for (const row of rows) this.rows.push(row);
  }

  /** Every value printed under a name. */
  column(name: string): Result[] {
    return this.rows.flatMap((row) => row.get(name) ?? []);
  }

  /** Those of `names` that were printed most often. The others are headings and totals. */
  busiest(names: readonly string[]): string[] {
    const counts = new Map<string, number>();
    for (const row of this.rows) for (const name of row.keys()) counts.set(name, (counts.get(name) ?? 0) + 1);
    const most = names.reduce((largest, name) => Math.max(largest, counts.get(name) ?? 0), 0);
    return names.filter((name) => counts.get(name) === most);
  }

  /**
   * A table of `names`, with a row for each printing of the `leading` ones. Such a row also has the value last printed
   * for every other name. A value that no such row takes up, like a final total, gets a row of its own.
   */
  table(names: readonly string[], leading = this.busiest(names)): ResultRow[] {
    const [wanted, leads] = [new Set(names), new Set(leading)];
    const table: ResultRow[] = [];
    const latest = new Map<string, Result>();
    let waiting = new Map<string, Result>();
    const release = (): void => {
      if (waiting.size > 0) table.push(new Map(leading.every((name) => waiting.has(name)) ? latest : waiting));
      waiting = new Map();
    };
    for (const row of this.rows) {
      const values = [...row].filter(([name]) => wanted.has(name));
      if (values.some(([name]) => waiting.has(name))) release();
      for (const [name, result] of values) {
        waiting.set(name, result);
        latest.set(name, result);
      }
      if (values.some(([name]) => leads.has(name)) && leading.every((name) => waiting.has(name))) release();
    }
    release();
    return table;
  }
}
