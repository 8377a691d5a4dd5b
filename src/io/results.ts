/** What the printer remembers: each value it printed, by its name in the PRINT list. */
import type { Mode, Word } from '../machine/word.js';

export interface Result {
  readonly word: Word;
  readonly mode: Mode;
}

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
  add(values: readonly (Result & { readonly name: string })[]): void {
    const rows: Map<string, Result>[] = [];
    const seen = new Map<string, number>();
    for (const { name, word, mode } of values) {
      const place = seen.get(name) ?? 0;
      seen.set(name, place + 1);
      this.names.add(name);
      (rows[place] ??= new Map()).set(name, { word, mode });
    }
    for (const row of rows) this.rows.push(row);
  }

  /** The rows that have one of the `leading` names, filled out with the value last printed for every other name. */
  filled(leading: readonly string[]): ResultRow[] {
    const latest = new Map<string, Result>();
    return this.rows.flatMap((row) => {
      for (const [name, result] of row) latest.set(name, result);
      return leading.some((name) => row.has(name)) ? [new Map(latest)] : [];
    });
  }

  /** Every value printed under a name. */
  column(name: string): Result[] {
    return this.rows.flatMap((row) => row.get(name) ?? []);
  }
}
