/**
 * The numbers on a card for formats 1 and 2, as the manual's data sheet or a spreadsheet has them.
 *
 * A comma may part two numbers, or be a decimal point, or mark thousands. The rest of the card usually tells which.
 * Where it does not, the card is refused: a guess would give a wrong answer in silence.
 */
import { fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { toCapitals, characterName } from '../../text/reading.js';
import { truncate } from '../../text/words.js';
import { kindOf, type Cells } from './split-row.js';
import { digitMeant, underRuler } from '../format/read-field.js';
import type { InputRecord } from '../transfer.js';

/** The numbers of a card, each written like `-1.5E+02`. An empty cell is `''`, and a measure stays as it was typed. */
export type Row = readonly string[];

/** An exponent with no E needs a point before it, or 2024-01 would be a number. */
const MANTISSA = /^[+-]?(\d+[.,]\d*|[.,]\d+)$/;
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:E([+-]?\d+)|(?<=\.\d*)([+-]\d\d?))?$/;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(E[+-]?\d+|[+-]\d\d)?$/;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const DOTTED_THOUSANDS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/;
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$/;

export function ambiguous(record: InputRecord, text: string, readings: string): never {
  fail(`${record.name} is ambiguous: \`${truncate(text)}\` may be ${readings}`, {
    snippet: underRuler(record),
    help: `use points for decimals and no marks for thousands${record.text.includes(';') ? '' : ', or part the numbers with semicolons, as in 1,5;2,5'}`,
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

/** A comma that is still inside a word was quoted, or the card has semicolons or tabs. Dollars and pounds have no decimal comma. */
function withoutCommas(record: InputRecord, words: readonly string[], delimiter: Cells['delimiter']): string[] {
  const semicolons = delimiter === ';';
  const dollars = /[$\u00a3]/.test(record.text);
  const sureOfDecimals = semicolons || words.some((word) => DECIMAL_COMMA.test(word) && !THOUSANDS.test(word));
  const hasPoints = words.some((word) => word.includes('.') && !word.includes(','));
  return words.flatMap((word) => {
    if (!word.includes(',')) return word;
    if (DOTTED_THOUSANDS.test(word)) return word.replaceAll('.', '').replace(',', '.');
    const isThousands = !DECIMAL_COMMA.test(word) || ((dollars || hasPoints) && !semicolons);
    if (THOUSANDS.test(word) && isThousands) return word.replaceAll(',', '');
    if (THOUSANDS.test(word) && !sureOfDecimals) {
      ambiguous(record, word, 'a number with a decimal comma, or with its thousands marked');
    }
    if (!DECIMAL_COMMA.test(word) && delimiter === ',') {
      ambiguous(record, word, 'several numbers, or one with its digits in groups');
    }
    if (!DECIMAL_COMMA.test(word)) return word.replace(/^,|,$/g, '').split(',');
    if (hasPoints) ambiguous(record, word, 'two numbers, or one with a decimal comma on a card that also has points');
    return word.replace(',', '.');
  });
}

export function notANumber(record: InputRecord, word: string, details: DiagnosticDetails = {}): never {
  const start = toCapitals(record.text).indexOf(word);
  const stray = word.search(/[^\d.+E-]/);
  const column = start + stray;
  const found = start >= 0 && stray >= 0;
  fail(
    `${record.name} has \`${truncate(word)}\`, which is not a number${found ? `: column ${column + 1} holds ${characterName(record.text, column)}` : ''}`,
    {
      snippet: found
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
      : 'a cell holds the number alone, with a minus sign if it is negative; a unit belongs in the heading, and %cards FILE columns can leave a column out',
  });
}

/** The numbers in some cells of a row. In a table with headings, there is no doubt what parts the cells. */
export function numbersIn(
  record: InputRecord,
  kept: readonly string[],
  { delimiter, bare }: Cells,
  standard: 1 | 2,
  isTable: boolean,
): Row {
  if (delimiter === ',' && !isTable) checkPartingCommas(record, toCapitals(bare));
  const isMeasure = (cell: string): boolean => kindOf(cell) === 'measure';
  const cells = delimiter === ' ' && !isTable && !bare.includes('"') && !kept.some(isMeasure) ? [kept.join(' ')] : kept;
  const spaced = delimiter !== ' ' && cells.find((cell) => SPACED_THOUSANDS.test(cell));
  if (spaced) ambiguous(record, spaced, 'several numbers, or one with its thousands set apart');

  const parted = cells.flatMap((cell) => (isMeasure(cell) ? cell.replaceAll(',', '.') : withExponents(cell, standard)));
  return withoutCommas(record, parted, delimiter).map((word) => {
    if (word === '' || isMeasure(word)) return word;
    const [, mantissa, exponent, bareExponent] = (NUMBER.exec(word) ?? notANumber(record, word)) as (
      string | undefined
    )[];
    return (exponent ?? bareExponent) ? `${mantissa}E${exponent ?? bareExponent}` : word;
  });
}

/** True for `7,5` or `1,250` alone on a card, where the comma may not have been meant to part two numbers. */
export function hasDoubtfulComma({ text }: InputRecord): boolean {
  return DECIMAL_COMMA.test(toCapitals(text.trim())) || THOUSANDS.test(text.trim());
}
