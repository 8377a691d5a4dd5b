/**
 * Carries out formatted input (READ and READ INPUT TAPE), one word at a time.
 *
 * A program's own FORMAT takes each value from fixed columns of a card. The standard formats 1 and 2, which need no
 * FORMAT statement, treat a card as a row of a spreadsheet, and take its numbers in order wherever they stand.
 */
import { parseDecimal, scaleByPowerOfTwo, type Decimal } from '../../machine/decimal.js';
import { SIGN_BIT, type Word } from '../../machine/word.js';
import { fail, warning } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import { pluralize, truncate } from '../../text/words.js';
import { combine, saveFields, type Memento } from '../../util/memento.js';
import { checkIsNumber, hasAmbiguousComma, type NumberRow } from '../spreadsheet/numbers.js';
import { readRow } from '../spreadsheet/rows.js';
import type { InputRecord, ItemReader, ListItem, RecordSource, Report } from '../transfer.js';
import { FormatCursor, isDataField, type DataField, type Format, type FormatStep, type UserFormat } from './format.js';
import { readField, rulerSnippet, toFixedWord, toFloatingWord } from './read-field.js';
import { checkFieldMode, failNoField } from './writers.js';

/** Reads by columns, under a program's own FORMAT. */
class UserFormatReader implements ItemReader {
  lastWasText = false;
  private readonly cursor: FormatCursor;
  /**
   * The step to do next. It changes only once the step is done, so a step that ran out of cards is tried again. The
   * first step is a slash, which reads the first record.
   */
  private step: FormatStep = { kind: '/' };
  private record: InputRecord = { text: '', name: '' };
  private column = 0;
  private scaleFactor = 0;

  constructor(
    format: UserFormat,
    private readonly source: RecordSource,
    private readonly report: Report,
  ) {
    this.cursor = new FormatCursor(format);
  }

  read(item: ListItem): Word {
    const field = this.advanceToField(item) ?? failNoField(item);
    const modeWarning = checkFieldMode(field, item);
    if (modeWarning) this.report('mode', modeWarning);
    const word = readField(this.record, this.column, field, this.scaleFactor, this.report);
    this.lastWasText = field.kind === 'A';
    this.column += field.width;
    this.step = this.cursor.next();
    return word;
  }

  finish(): void {
    this.advanceToField(undefined);
  }

  memento(): Memento {
    return combine([saveFields(this), this.cursor.memento()]);
  }

  /**
   * Carries out steps up to the next data field, and returns that field, or undefined if there is none. With no `item`
   * left to read, it also stops at the FORMAT's closing parenthesis.
   */
  private advanceToField(item: ListItem | undefined): DataField | undefined {
    for (; ; this.step = this.cursor.next()) {
      const { step } = this;
      if (step.kind === 'no-fields' || (step.kind === 'reversion' && !item)) return undefined;
      if (step.kind === 'reversion' || step.kind === '/') {
        this.record = this.source.next();
        this.column = 0;
      } else if (step.kind === 'H') {
        const { length } = step.text;
        step.text = toCapitals(this.record.text.slice(this.column, this.column + length)).padEnd(length);
        this.column += length;
        step.onReplaced?.();
      } else if (step.kind === 'X') this.column += step.width;
      else if (step.kind === 'P') this.scaleFactor = step.scaleFactor;
      else if (isDataField(step)) return step;
    }
  }
}

/**
 * How many numbers a card holds on the data sheets of IBM's manual. A READ goes on to the next card after this many, or
 * at the end of a row that has more.
 */
const NUMBERS_PER_CARD = 5;

/** Reads under standard format 1 or 2. A number that is missing from a row is read as zero, with a warning. */
class StandardFormatReader implements ItemReader {
  private record: InputRecord | undefined;
  private row: NumberRow = [];
  private cellsRead = 0;

  constructor(
    private readonly formatNumber: 1 | 2,
    private readonly source: RecordSource,
    private readonly report: Report,
    private readonly isSystemOne: boolean,
  ) {}

  read(item: ListItem): Word {
    const record =
      this.record && this.cellsRead < Math.max(NUMBERS_PER_CARD, this.row.length) ? this.record : this.nextRow();
    const text = this.row.at(this.cellsRead++);
    if (!text) {
      const problem =
        text === undefined
          ? `has only ${pluralize(this.row.length, 'number')}`
          : `has an empty cell at position ${this.cellsRead}`;
      this.report(
        'few',
        warning(`${record.name} ${problem}, so ${item.name} was read as zero`, { snippet: rulerSnippet(record) }),
      );
      return 0;
    }
    checkIsNumber(record, text);
    const decimal = parseDecimal(text) as Decimal;
    if (this.isSystemOne) this.checkSystemOneRules(text, record);
    const word = toFloatingWord(decimal, text, record);
    if (item.mode === 'floating') return word;
    if (word % SIGN_BIT === 0) return word; // zero, with either sign, is the same word in both modes
    if (decimal.exponent < 0 && /[1-9]/.test(decimal.digits.slice(decimal.exponent))) {
      this.report(
        'fraction',
        warning(`${item.name} is fixed point, so ${truncate(text)} on ${record.name} lost its fraction`),
      );
    }
    const wholePart = scaleByPowerOfTwo(decimal, 0);
    return toFixedWord(decimal.negative, String(wholePart), record, this.report);
  }

  /**
   * Ends the READ, which takes a card even if its list was empty. Warns if the last number read may be only part of
   * what was meant, as with the 7 of `7,5` or the 1.5 of `1.5 +2`.
   */
  finish(): void {
    const record = this.record ?? this.nextRow();
    const unread = this.row.at(this.cellsRead) ?? '';
    const looksLikeExponent = (this.formatNumber === 1 ? /^[+-]\d\d$/ : /^[+-]\d\d?$/).test(unread);
    if (this.cellsRead === 1 && !this.source.columnChoice && hasAmbiguousComma(record)) {
      this.report(
        'comma',
        warning(`only the ${this.row[0]} of \`${truncate(record.text.trim())}\` on ${record.name} was read`, {
          help: 'if that is a decimal comma, write a point, or end the card with a semicolon',
        }),
      );
    } else if (looksLikeExponent && record.text.includes(`${this.row[this.cellsRead - 1]} ${unread}`)) {
      this.report(
        'exponent',
        warning(`${unread} on ${record.name} was treated as a separate number, and was not read`, {
          help: 'if it is an exponent, write an E before it',
        }),
      );
    }
  }

  memento(): Memento {
    return saveFields(this);
  }

  /** Moves to the next record that has numbers, past any empty rows and headings. */
  private nextRow(): InputRecord {
    for (;;) {
      const record = this.source.next();
      const row = readRow(record, this.formatNumber, this.source, this.report);
      if (row.length > NUMBERS_PER_CARD && this.isSystemOne) {
        fail(
          `${record.name} has a sixth number, but in System I, format ${this.formatNumber} reads only five from a card`,
          {
            snippet: rulerSnippet(record),
            help: 'put the rest of the numbers on the next card',
          },
        );
      }
      if (row.length > 0) {
        this.source.dataBegun = true;
        this.record = record;
        this.row = row;
        this.cellsRead = 0;
        return record;
      }
    }
  }

  /**
   * Warns if a number breaks the rules for data sheets, which are items 1.4, 1.15 and 1.16 of the checklist in IBM's
   * manual. They are enforced only under `%system 1`.
   */
  private checkSystemOneRules(text: string, record: InputRecord): void {
    const [mantissa, exponent] = text.split('E') as [string, string?];
    const [maxDigits, digitsChecklistItem] = this.formatNumber === 1 ? [10, '1.15'] : [8, '1.16'];
    const warn = (topic: string, problem: string, help: string, checklistItem = digitsChecklistItem): void =>
      this.report(
        topic,
        warning(`${truncate(mantissa)} on ${record.name} ${problem}`, {
          snippet: rulerSnippet(record),
          help,
          checklistItem,
        }),
      );
    if (mantissa.replace(/\D/g, '').length > maxDigits) {
      warn('digits', `has more than ${maxDigits} digits`, 'round it: the 704 keeps only about 8');
    }
    if (!mantissa.includes('.')) warn('point', 'has no decimal point', `write ${truncate(mantissa)}.`, '1.4');
    if (this.formatNumber === 2 && !/^[+-]\d\d$/.test(exponent ?? '')) {
      const power = Number(exponent ?? 0);
      warn(
        'exponent form',
        'needs an exponent of a sign and two digits',
        `write ${truncate(mantissa)}${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`,
      );
    }
  }
}

/**
 * Creates the reader for one input statement. `isSystemOne` is true under `%system 1`, which limits a program to the
 * smallest subset of FORTRAN that IBM's manual teaches.
 */
export function createFormattedReader(
  format: Format,
  source: RecordSource,
  report: Report,
  isSystemOne: boolean,
): ItemReader {
  return format.standard
    ? new StandardFormatReader(format.standard, source, report, isSystemOne)
    : new UserFormatReader(format, source, report);
}
