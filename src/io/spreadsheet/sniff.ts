/**
 * What the rows around a card say about it: which of its columns hold labels, and whether it is a heading.
 * Rows of one width and delimiter are taken for one table, so a card with a count may stand above it.
 */
import { LONGEST_ROW, cellsOf, kindOf, withLabelsJoined, withoutCurrency, type Cells, type Kind } from './split-row.js';

/** Cards are surveyed in batches, each with some of its neighbours. */
const BATCH = 1000;
const MARGIN = 100;

/** Rows of one shape. */
class Table {
  rows = 0;
  /** The rows whose numbers are all rising years. */
  rowsOfYears = 0;
  /** A row of its shape has only words. */
  isHeaded = false;
  /** For each column, the first row that has a number there, and whether any has a label. */
  readonly numberAt: (number | undefined)[] = [];
  readonly hasLabel: boolean[] = [];
}

const shapeOf = (row: Cells): string => `${row.delimiter}${withLabelsJoined(row).length}`;

function isYears({ cells }: Cells): boolean {
  const numbers = cells.filter((cell) => kindOf(cell) === 'number');
  return (
    numbers.length > 1 && numbers.every((cell, at) => /^(1[89]|20)\d\d$/.test(cell) && cell > (numbers[at - 1] ?? ''))
  );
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
  /** Some row with semicolons or tabs has a decimal comma, so a point may mark thousands. */
  hasDecimalCommas = false;
  private readonly tables = new Map<string, Table>();
  private readonly batch: number;
  private commonest = new Table();
  private rows = 0;

  /** `place` counts the records from 0. Those that are not text are passed over. */
  constructor(records: readonly unknown[], place: number, tabulated: boolean) {
    this.batch = Math.floor(place / BATCH);
    const end = Math.min(records.length, (this.batch + 1) * BATCH + MARGIN);
    for (let at = Math.max(0, this.batch * BATCH - MARGIN); at < end; at++) {
      const text = records[at];
      if (typeof text === 'string' && text.length <= LONGEST_ROW) this.add(cellsOf(text, tabulated), at);
    }
  }

  covers(place: number): boolean {
    return Math.floor(place / BATCH) === this.batch;
  }

  /** There are several rows, and no number in any. */
  get isAllText(): boolean {
    return this.rows > 1 && this.commonest.rows === 0;
  }

  tableOf(row: Cells): Table {
    return this.tables.get(shapeOf(row)) ?? new Table();
  }

  /** A row that has a number in this column, counted from 1. A table of one row is judged by all the others. */
  numberIn(table: Table, column: number): number | undefined {
    const tables = table.rows > 1 ? [table] : [...this.tables.values()];
    return tables.map(({ numberAt }) => numberAt[column]).find((row) => row !== undefined);
  }

  holdsLabels(table: Table, column: number): boolean {
    return table.hasLabel[column] === true && this.numberIn(table, column) === undefined;
  }

  /** To be asked only of the rows above the first of data. */
  isHeading(row: Cells): boolean {
    const kinds = withLabelsJoined(row).map(kindOf);
    const table = this.tableOf(row);
    if (!kinds.includes('label')) return false;
    if (!hasValue(kinds)) return true;
    if (table !== this.commonest) return isWordy(row);
    // A row of the table's own shape is data with a bad cell, unless it can be the heading that the table lacks.
    if (table.isHeaded) return false;
    if (isYears(row) && table.rowsOfYears === 1 && table.rows > 1) return true;
    const own = kinds.filter((_, column) => !this.holdsLabels(table, column));
    return 2 * own.filter((kind) => kind === 'label').length >= own.length && isWordy(row);
  }

  private add(row: Cells, place: number): void {
    const kinds = withLabelsJoined(row).map(kindOf);
    const table = this.tableOf(row);
    if (kinds.every((kind) => kind === 'empty')) return;
    this.tables.set(shapeOf(row), table);
    this.rows++;
    table.isHeaded ||= !hasValue(kinds) && !kinds.includes('empty');
    if (!hasValue(kinds)) return;
    if (++table.rows >= this.commonest.rows) this.commonest = table;
    table.rowsOfYears += Number(isYears(row));
    this.hasDecimalCommas ||=
      /[;\t]/.test(row.delimiter) && row.cells.some((cell) => /^[-+\d.]+,\d+$/.test(withoutCurrency(cell)));
    kinds.forEach((kind, column) => {
      if (kind === 'label') table.hasLabel[column] = true;
      else if (hasValue([kind])) table.numberAt[column] ??= place + 1;
    });
  }
}
