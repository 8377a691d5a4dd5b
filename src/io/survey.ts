/**
 * What the rows around a card say about it: which of its columns hold labels, and whether it is a heading.
 * Rows of one width are taken for one table, so a card with a count may stand above it.
 */
import { LONGEST_ROW, cellsOf, kindOf, withLabelsJoined, type Cells, type Kind } from './cells.js';

/** Cards are surveyed in batches, each with some of its neighbours. */
const BATCH = 1000;
const MARGIN = 100;

interface Table {
  rows: number;
  /** For each column, the first card that has a number there, and whether any has a label. */
  readonly numberAt: (number | undefined)[];
  readonly hasLabel: boolean[];
}

const hasValue = (kinds: readonly Kind[]): boolean => kinds.some((kind) => kind === 'number' || kind === 'measure');

/** A title or a row of column names has more words than numbers. */
function isWordy({ cells, delimiter }: Cells): boolean {
  const words = cells.flatMap((cell) => (kindOf(cell) === 'label' ? cell.split(/[\s,]+/) : cell));
  const [labels, numbers] = ['label', 'number'].map((kind) => words.filter((word) => kindOf(word) === kind));
  if (labels.length !== numbers.length) return labels.length > numbers.length;
  return labels.length > 0 && delimiter === ' ' && !numbers.some((number) => number.includes('.'));
}

export class Survey {
  private readonly tables = new Map<number, Table>();
  /** The widths of the rows that have only words. */
  private readonly headed = new Set<number>();
  private readonly batch: number;
  private commonest = 0;
  private rows = 0;

  /** `place` counts the records from 0. Those that are not text are passed over. */
  constructor(records: readonly unknown[], place: number, tabulated: boolean) {
    this.batch = Math.floor(place / BATCH);
    const end = Math.min(records.length, (this.batch + 1) * BATCH + MARGIN);
    for (let at = Math.max(0, this.batch * BATCH - MARGIN); at < end; at++) {
      const text = records[at];
      if (typeof text === 'string' && text.length <= LONGEST_ROW) {
        this.add(withLabelsJoined(cellsOf(text, tabulated)).map(kindOf), at);
      }
    }
  }

  covers(place: number): boolean {
    return Math.floor(place / BATCH) === this.batch;
  }

  /** There are several rows, and no number in any. */
  get isAllText(): boolean {
    return this.rows > 1 && this.tables.size === 0;
  }

  hasHeadings(width: number): boolean {
    return this.headed.has(width);
  }

  /** A card that has a number in this column, counted from 1. A table of one row is judged by all the others. */
  numberIn(width: number, column: number): number | undefined {
    const own = this.tables.get(width);
    const tables = own && own.rows > 1 ? [own] : [...this.tables.values()];
    return tables.map(({ numberAt }) => numberAt[column]).find((card) => card !== undefined);
  }

  holdsLabels(width: number, column: number): boolean {
    return this.tables.get(width)?.hasLabel[column] === true && this.numberIn(width, column) === undefined;
  }

  /** To be asked only of the rows above the first of data. */
  isHeading(row: Cells): boolean {
    const kinds = withLabelsJoined(row).map(kindOf);
    if (!kinds.includes('label')) return false;
    const fits =
      kinds.length === this.commonest &&
      kinds.every((kind, column) => kind !== 'label' || this.holdsLabels(kinds.length, column));
    return !hasValue(kinds) || (!fits && isWordy(row));
  }

  private add(kinds: readonly Kind[], place: number): void {
    const width = kinds.length;
    if (kinds.every((kind) => kind === 'empty')) return;
    this.rows++;
    if (!hasValue(kinds)) return void this.headed.add(width);
    const table = this.tables.get(width) ?? { rows: 0, numberAt: [], hasLabel: [] };
    this.tables.set(width, table);
    if (++table.rows >= (this.tables.get(this.commonest)?.rows ?? 0)) this.commonest = width;
    kinds.forEach((kind, column) => {
      if (kind === 'label') table.hasLabel[column] = true;
      else if (kind !== 'empty') table.numberAt[column] ??= place + 1;
    });
  }
}
