/**
 * Infers the layout of spreadsheet data from the rows around a card: which columns hold labels and not numbers, and
 * which rows are headings.
 *
 * Rows that have the same delimiter and the same number of cells are treated as one table. So a card that holds only a
 * count can stand above the data without being taken for part of it.
 */
import { countOf, itemAt, type PagedList } from '../../util/paged-list.js';
import {
  classifyCell,
  joinLabelWords,
  MAX_ROW_LENGTH,
  splitRow,
  withoutCurrency,
  type CellKind,
  type SplitRow,
} from './split-row.js';

/** Cards are analysed a batch at a time. Each analysis also includes `BATCH_OVERLAP` cards on either side. */
const BATCH_SIZE = 1000;
const BATCH_OVERLAP = 100;

/** What is known about one table, that is, about all the rows of one shape. */
class TableStats {
  /** How many rows have a value: a number, or a measurement such as `12 kg`. */
  valueRows = 0;
  /** How many rows look like column headings that are years, such as `land,1950,1960`. */
  yearRows = 0;
  /** Whether some row has text in every cell and no number. */
  hasHeading = false;
  /** For each column, the first row (counted from 1) that has a value in it. */
  readonly firstNumberRow: (number | undefined)[] = [];
  /** For each column, whether any row of values has a label in it. */
  readonly hasLabel: boolean[] = [];
}

/** A key made of a row's delimiter and its number of cells. */
const shapeOf = (row: SplitRow): string => `${row.delimiter}${joinLabelWords(row).length}`;

/** Whether a row has several numbers, and they are all years from 1800 to 2099 in rising order. */
function hasOnlyRisingYears({ cells }: SplitRow): boolean {
  const numbers = cells.filter((cell) => classifyCell(cell) === 'number');
  return (
    numbers.length > 1 && numbers.every((cell, at) => /^(1[89]|20)\d\d$/.test(cell) && cell > (numbers[at - 1] ?? ''))
  );
}

/** Whether a row has a value, which is a number or a measurement (a number with a unit, such as `12 kg`). */
const hasValue = (kinds: readonly CellKind[]): boolean =>
  kinds.some((kind) => kind === 'number' || kind === 'measurement');

/**
 * Whether a row has more words than numbers, as a title or a row of column names does. A tie counts too, if the row is
 * split at blanks and no number has a decimal point, as in `Class 3`.
 */
function isMostlyWords({ cells, delimiter }: SplitRow): boolean {
  const words = cells.flatMap((cell) => (classifyCell(cell) === 'label' ? cell.split(/[\s,]+/) : cell));
  const [labels, numbers] = ['label', 'number'].map((kind) => words.filter((word) => classifyCell(word) === kind));
  if (labels.length !== numbers.length) return labels.length > numbers.length;
  return labels.length > 0 && delimiter === ' ' && !numbers.some((number) => number.includes('.'));
}

/** An analysis of one batch of records. */
export class TableSniffer {
  /** Whether some row that is split at semicolons or tabs has a decimal comma. If so, a point may mark thousands. */
  hasDecimalCommas = false;
  private readonly tables = new Map<string, TableStats>();
  private readonly batch: number;
  /** The table with the most rows of values. */
  private mainTable = new TableStats();
  private nonEmptyRows = 0;

  /**
   * Analyses the batch that contains the record at `index`. The records are a deck's cards or a tape's blocks, and any that
   * is not text is ignored.
   */
  constructor(records: PagedList<unknown>, index: number, isTabSeparated: boolean) {
    this.batch = Math.floor(index / BATCH_SIZE);
    const end = Math.min(countOf(records), (this.batch + 1) * BATCH_SIZE + BATCH_OVERLAP);
    for (let at = Math.max(0, this.batch * BATCH_SIZE - BATCH_OVERLAP); at < end; at++) {
      const text = itemAt(records, at);
      if (typeof text === 'string' && text.length <= MAX_ROW_LENGTH) this.addRow(splitRow(text, isTabSeparated), at);
    }
  }

  /** Whether the record at `index` is in this batch. */
  covers(index: number): boolean {
    return Math.floor(index / BATCH_SIZE) === this.batch;
  }

  /** Whether there are several rows and none of them has a number. */
  get isAllText(): boolean {
    return this.nonEmptyRows > 1 && this.mainTable.valueRows === 0;
  }

  /** The statistics of the rows that have the same shape as `row`. */
  tableOf(row: SplitRow): TableStats {
    return this.tables.get(shapeOf(row)) ?? new TableStats();
  }

  /**
   * Finds a row that has a number in a column, and returns its row number, counted from 1. A table of one row says too
   * little by itself, so in that case all the tables are searched.
   */
  findRowWithNumber(table: TableStats, column: number): number | undefined {
    const tables = table.valueRows > 1 ? [table] : [...this.tables.values()];
    return tables.map(({ firstNumberRow }) => firstNumberRow[column]).find((row) => row !== undefined);
  }

  /** Whether a column has at least one label and no numbers. */
  holdsLabels(table: TableStats, column: number): boolean {
    return table.hasLabel[column] === true && this.findRowWithNumber(table, column) === undefined;
  }

  /** Whether a row is a title or a heading. The answer is only valid for rows above the first row of data. */
  isHeading(row: SplitRow): boolean {
    const kinds = joinLabelWords(row).map(classifyCell);
    const table = this.tableOf(row);
    if (!kinds.includes('label')) return false;
    if (!hasValue(kinds)) return true;
    if (table !== this.mainTable) return isMostlyWords(row);
    // A row with the shape of the main table is data with a bad cell, unless that table has no heading yet and this row
    // looks like one. It does if it is the only row of years, or if it has labels in at least half the columns of
    // numbers.
    if (table.hasHeading) return false;
    if (hasOnlyRisingYears(row) && table.yearRows === 1 && table.valueRows > 1) return true;
    const kindsInNumberColumns = kinds.filter((_, column) => !this.holdsLabels(table, column));
    const misplacedLabels = kindsInNumberColumns.filter((kind) => kind === 'label').length;
    return misplacedLabels >= kindsInNumberColumns.length / 2 && isMostlyWords(row);
  }

  private addRow(row: SplitRow, index: number): void {
    const kinds = joinLabelWords(row).map(classifyCell);
    const table = this.tableOf(row);
    if (kinds.every((kind) => kind === 'empty')) return;
    this.tables.set(shapeOf(row), table);
    this.nonEmptyRows++;
    table.hasHeading ||= !hasValue(kinds) && !kinds.includes('empty');
    if (!hasValue(kinds)) return;
    if (++table.valueRows >= this.mainTable.valueRows) this.mainTable = table;
    if (hasOnlyRisingYears(row)) table.yearRows++;
    this.hasDecimalCommas ||=
      /[;\t]/.test(row.delimiter) && row.cells.some((cell) => /^[-+\d.]+,\d+$/.test(withoutCurrency(cell)));
    kinds.forEach((kind, column) => {
      if (kind === 'label') table.hasLabel[column] = true;
      else if (hasValue([kind])) table.firstNumberRow[column] ??= index + 1;
    });
  }
}
