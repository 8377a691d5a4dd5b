/**
 * A card for formats 1 and 2, read as a row of the manual's data sheet or of a spreadsheet.
 *
 * A comma may part two numbers, or be a decimal point, or mark thousands. The rest of the card usually tells which.
 * Where it does not, the card is refused: a guess would give a wrong answer in silence.
 */
import { note, refuse, type Details } from '../text/diagnostic.js';
import { capitals, characterName } from '../text/reading.js';
import { brief, grouped } from '../text/words.js';
import { LONGEST_ROW, cellsOf, hasCurrency, kindOf, withLabelsJoined, withoutCurrency, type Cells } from './cells.js';
import { digitMeant, underRuler } from './read-field.js';
import { Survey } from './survey.js';
import type { InputRecord, RecordSource, Report } from './transfer.js';

/** The numbers of a card, each written like `-1.5E+02`. An empty cell is `''`, and a measure stays as it was typed. */
export type Row = readonly string[];

/** An exponent with no E needs a point before it, or 2024-01 would be a number. */
const MANTISSA = /^[+-]?(\d+[.,]\d*|[.,]\d+)$/;
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:E([+-]?\d+)|(?<=\.\d*)([+-]\d\d?))?$/;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(E[+-]?\d+|[+-]\d\d)?$/;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const DOTTED_THOUSANDS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/;
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$/;

function ambiguous(record: InputRecord, text: string, readings: string): never {
  refuse(`${record.name} is ambiguous: \`${brief(text)}\` may be ${readings}`, {
    exhibit: underRuler(record),
    help: 'use points for decimals and no marks for thousands, or part the numbers with semicolons, as in 1,5;2,5',
  });
}

/** Commas that part numbers must not also read as something else. */
function checkPartingCommas(record: InputRecord, bare: string): void {
  const groups = bare
    .trim()
    .split(/\s+/)
    .map((group) => group.replace(/^,|,$/g, ''));
  for (const group of groups) {
    if (THOUSANDS.test(group) && (groups.length > 1 || group.includes(',0'))) {
      ambiguous(record, group, 'several numbers, or one with its thousands marked');
    }
    if (DECIMAL_COMMA.test(group) && groups.length > 1) {
      ambiguous(record, group, 'two numbers, or one with a decimal comma');
    }
  }
}

/** Joins an exponent that stands in its own column, as on the manual's sheets, or that IBM's E field set off. */
function withExponents(cell: string, standard: 1 | 2): string[] {
  const words: string[] = [];
  for (const word of cell.trim().split(/\s+/)) {
    const previous = words.at(-1) ?? '';
    // Under format 1, which is for plain numbers, `5. -12` is two of them. No number is written `-02`.
    const exponent = /^[+-]0\d$/.test(word) || (standard === 2 && /^[+-]\d\d$/.test(word) && previous.includes('.'));
    const joins = (exponent && MANTISSA.test(previous)) || (/[\d.]E$/.test(previous) && /^[+-]?\d+$/.test(word));
    if (joins) words[words.length - 1] += word;
    else words.push(word);
  }
  return words;
}

/** A comma that is still inside a word was quoted, or the card has semicolons or tabs. `dollars` and pounds have no decimal comma. */
function withoutCommas(record: InputRecord, words: readonly string[], semicolons: boolean, dollars: boolean): string[] {
  const sureOfDecimals = semicolons || words.some((word) => DECIMAL_COMMA.test(word) && !THOUSANDS.test(word));
  const hasPoints = words.some((word) => word.includes('.') && !word.includes(','));
  return words.flatMap((word) => {
    if (!word.includes(',')) return word;
    if (DOTTED_THOUSANDS.test(word)) return word.replaceAll('.', '').replace(',', '.');
    if (THOUSANDS.test(word) && (word.includes('.') || (dollars && !semicolons))) return word.replaceAll(',', '');
    if (THOUSANDS.test(word) && !(DECIMAL_COMMA.test(word) && sureOfDecimals)) {
      ambiguous(record, word, 'a number with a decimal comma, or with its thousands marked');
    }
    if (!DECIMAL_COMMA.test(word)) return word.replace(/^,|,$/g, '').split(',');
    if (hasPoints) ambiguous(record, word, 'two numbers, or one with a decimal comma on a card that also has points');
    return word.replace(',', '.');
  });
}

function notANumber(record: InputRecord, word: string, details: Details = {}): never {
  const start = capitals(record.text).indexOf(word);
  const stray = word.search(/[^\d.+E-]/);
  const column = start + stray;
  const found = start >= 0 && stray >= 0;
  refuse(
    `${record.name} has \`${brief(word)}\`, which is not a number${found ? `: column ${column + 1} holds ${characterName(record.text, column)}` : ''}`,
    {
      exhibit: found
        ? underRuler(record, column, 1)
        : underRuler(record, Math.max(start, 0), start < 0 ? 0 : word.length),
      ...(found && /[\d.]|^.$/.test(word) ? digitMeant(record.text[column]) : {}),
      ...(/^[+-]?\d+[+-]\d+$/.test(word)
        ? { help: 'an exponent needs an E, or else a point in the number before it' }
        : {}),
      ...(/^[+-]$/.test(word) ? { help: 'put a sign right against its number, and write 0 for a missing one' } : {}),
      ...details,
    },
  );
}

/** A measure is refused only if the list gets as far as it. */
export function checkIsNumber(record: InputRecord, word: string): void {
  if (NUMBER.test(word)) return;
  const percent = /^(.*?) ?%$/.exec(word)?.[1];
  const fraction = Number((Number(percent?.replace(',', '.')) / 100).toPrecision(8));
  notANumber(record, word, {
    help: percent
      ? `a per cent may stand for ${percent} or for ${fraction}: take out the % signs, and divide by 100. in the program if need be`
      : 'a cell holds the number alone, with a minus sign if it is negative; a unit belongs in the heading',
  });
}

/** The survey of the cards around the one just read. */
function surveyOf(source: RecordSource): Survey {
  const place = source.position - 1;
  if (!source.survey?.covers(place)) source.survey = new Survey(source.records, place, source.tabulated);
  return source.survey;
}

/** The cells of a row that are not in a column of labels. */
function withoutLabels(record: InputRecord, row: Cells, survey: Survey, report: Report): string[] {
  const cells = withLabelsJoined(row);
  return cells.filter((cell, column) => {
    if (survey.holdsLabels(cells.length, column)) {
      if (cell) {
        report(
          `label ${column}`,
          note(`column ${column + 1} of the data was skipped, as it holds labels such as \`${brief(cell)}\``),
        );
      }
      return false;
    }
    if (kindOf(cell) !== 'label') return true;
    const card = survey.numberIn(cells.length, column);
    const why = card === undefined ? undefined : `it is not a column of labels, since row ${card} has a number in it`;
    return notANumber(record, capitals(cell), { note: why });
  });
}

/** The numbers on the card that has just been read; none if it is empty or a heading. */
export function readRow(record: InputRecord, standard: 1 | 2, source: RecordSource, report: Report): Row {
  if (record.text.length > LONGEST_ROW) {
    refuse(`${record.name} is more than ${grouped(LONGEST_ROW)} characters long`, {
      help: '%cards FILE columns A, B takes only some of its columns',
    });
  }
  const row = cellsOf(withoutCurrency(record.text), source.tabulated);
  const { delimiter, bare } = row;
  // Most rows are only numbers, and need no look at their neighbours.
  const isPlain =
    /^[-+.,;\s\d"]*$/.test(record.text.replace(/(?<=[\d.])E/gi, '')) &&
    row.cells.every((cell) => kindOf(cell) !== 'label');
  const survey = isPlain && !row.cells.includes('') ? undefined : surveyOf(source);
  if (!source.dataBegun && survey?.isHeading(row)) {
    if (survey.isAllText) {
      refuse(`${record.name} has no number, and nor have those after it`, { exhibit: underRuler(record) });
    }
    report(record.name, note(`${record.name} was skipped as a heading: ${brief(record.text.trim(), 60)}`));
    return [];
  }
  if (/["]/.test(bare.replaceAll('""', '')) || /[^\s,;"]""|""[^\s,;"]/.test(bare)) {
    refuse(`${record.name} has a stray quotation mark`, { exhibit: underRuler(record) });
  }
  if (hasCurrency(record.text)) {
    const [price] = /\p{Sc}\d{1,3},\d{3}\b/u.exec(cellsOf(record.text, false).bare) ?? [];
    if (price && delimiter === ',') ambiguous(record, price, 'two numbers, or one price with its thousands marked');
    report('currency', note(`the currency signs in the data were passed over, from ${record.name} on`));
  }
  const kept = (survey ? withoutLabels(record, row, survey, report) : row.cells).map(capitals);
  if (delimiter === ',' && !(kept.length < row.cells.length && survey?.hasHeadings(row.cells.length))) {
    checkPartingCommas(record, capitals(bare));
  }
  const cells =
    delimiter === ' ' && !bare.includes('"') && kept.every((cell) => kindOf(cell) !== 'measure')
      ? [kept.join(' ')]
      : kept;
  const spaced = delimiter !== ' ' && cells.find((cell) => SPACED_THOUSANDS.test(cell));
  if (spaced) ambiguous(record, spaced, 'several numbers, or one with its thousands set apart');

  const isMeasure = (cell: string): boolean => kindOf(cell) === 'measure';
  const parted = cells.flatMap((cell) => (isMeasure(cell) ? cell.replaceAll(',', '.') : withExponents(cell, standard)));
  const words = withoutCommas(record, parted, delimiter === ';', /[$\u00a3]/.test(record.text));
  while (words.at(-1) === '') words.pop();
  return words.map((word) => {
    if (word === '' || isMeasure(word)) return word;
    const [, mantissa, exponent, bareExponent] = (NUMBER.exec(word) ?? notANumber(record, word)) as (
      string | undefined
    )[];
    return (exponent ?? bareExponent) ? `${mantissa}E${exponent ?? bareExponent}` : word;
  });
}

/** True for `7,5` or `1,250` alone on a card, where the comma may not have been meant to part two numbers. */
export function hasDoubtfulComma({ text }: InputRecord): boolean {
  return DECIMAL_COMMA.test(capitals(text.trim())) || THOUSANDS.test(text.trim());
}
