/** A card as a row of a table: passes over headings and labels, and hands the other cells to data-sheet.ts. */
import { note, fail, warning } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import { truncate, withThousands } from '../../text/words.js';
import {
  LONGEST_ROW,
  cellsOf,
  filledWidth,
  hasCurrency,
  isEmpty,
  kindOf,
  withLabelsJoined,
  withoutCurrency,
  type Cells,
} from './split-row.js';
import { chosenCells } from './columns.js';
import { ambiguous, notANumber, numbersIn, type Row } from './numbers.js';
import { underRuler } from '../format/read-field.js';
import { Survey } from './sniff.js';
import type { InputRecord, RecordSource, Report } from '../transfer.js';

const POINTED_THOUSANDS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+$/;
const TOTAL = /^(grand )?(totals?|sum|mean|average)\W*$/i;

/** The survey of the cards around the one just read. Most rows are only numbers, and never ask for it. */
function surveyOf(source: RecordSource): Survey {
  const place = source.position - 1;
  if (!source.survey?.covers(place)) source.survey = new Survey(source.records, place, source.tabulated);
  return source.survey;
}

/** The cells that are not in a column of labels, nor past the last column of numbers. */
function withoutLabels(record: InputRecord, row: Cells, survey: Survey, report: Report): string[] {
  const cells = withLabelsJoined(row);
  const table = survey.tableOf(row);
  const end = Math.max(table.numberAt.length, filledWidth(cells));
  return cells.slice(0, end).filter((cell, column) => {
    const isSkipped = survey.holdsLabels(table, column);
    if (isSkipped && cell) {
      report(
        `label ${column}`,
        note(`column ${column + 1} of the data was skipped, as it holds labels such as \`${truncate(cell)}\``),
      );
    } else if (kindOf(cell) === 'label') {
      const other = survey.numberIn(table, column);
      notANumber(record, toCapitals(cell), {
        note: other ? `it is not a column of labels, since row ${other} has a number in it` : undefined,
      });
    }
    return !isSkipped;
  });
}

/** What reads well enough, but may not be what the sheet means. */
function checkDoubts(
  record: InputRecord,
  { cells, delimiter }: Cells,
  kept: readonly string[],
  source: RecordSource,
  report: Report,
): void {
  const total = cells.find((cell) => TOTAL.test(cell));
  if (total) {
    report(
      'total',
      warning(`${record.name} is labelled ${total}, and was read as data`, {
        help: 'if it sums up the other rows, take it out',
      }),
    );
  }
  if (hasCurrency(record.text)) {
    const [price] = /\p{Sc}\d{1,3},\d{3}\b/u.exec(cellsOf(record.text, false).bare) ?? [];
    if (price && delimiter === ',') ambiguous(record, price, 'two numbers, or one price with its thousands marked');
    report('currency', note(`the currency signs in the data were passed over, from ${record.name} on`));
  }
  for (const cell of delimiter === ' ' ? [] : kept) {
    if (delimiter !== ',' && POINTED_THOUSANDS.test(cell) && surveyOf(source).hasDecimalCommas) {
      ambiguous(
        record,
        cell,
        'a number with a decimal point, or with its thousands marked, as the sheet has decimal commas',
      );
    }
    const [, from, to] = /^(\d*\.\d*)-([1-9]\d?)$/.exec(cell) ?? [];
    if (Number(from) < Number(to)) {
      report(
        'range',
        warning(`\`${cell}\` on ${record.name} was read as ${from}E-${to}`, {
          help: `if it is a range, write ${from} to ${to}; if it is an exponent, write the E`,
        }),
      );
    }
  }
}

/** The numbers on the card that has just been read; none if it is empty or a heading. */
export function readRow(record: InputRecord, standard: 1 | 2, source: RecordSource, report: Report): Row {
  const { choice } = source;
  if (record.text.length > LONGEST_ROW) {
    fail(`${record.name} is more than ${withThousands(LONGEST_ROW)} characters long`);
  }
  const row = cellsOf(hasCurrency(record.text) ? withoutCurrency(record.text) : record.text, source.tabulated);
  if (isEmpty(row) || (choice && source.position <= choice.first)) return [];
  const survey = choice || row.cells.every((cell) => kindOf(cell) === 'number') ? undefined : surveyOf(source);
  if (!source.dataBegun && survey?.isHeading(row)) {
    if (survey.isAllText) {
      fail(`${record.name} has no number, and nor have those after it`, { snippet: underRuler(record) });
    }
    report(record.name, note(`${record.name} was skipped as a heading: ${truncate(record.text.trim(), 60)}`));
    return [];
  }
  if (/["]/.test(row.bare.replaceAll('""', '')) || /[^\s,;"]""|""[^\s,;"]/.test(row.bare)) {
    fail(`${record.name} has a stray quotation mark`, { snippet: underRuler(record) });
  }

  const kept = choice
    ? chosenCells(row, choice, record.name)
    : survey
      ? withoutLabels(record, row, survey, report)
      : row.cells;
  checkDoubts(record, row, kept, source, report);
  const isTable = choice !== undefined || (kept.length < row.cells.length && survey?.tableOf(row).isHeaded === true);
  return numbersIn(record, kept.map(toCapitals), row, standard, isTable);
}
