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
import { checkIsNumber, hasAmbiguousComma, type NumberRow } from '../spreadsheet/numbers.js';
import { readRow } from '../spreadsheet/rows.js';
import type { InputRecord, ItemReader, ListItem, RecordSource, Report } from '../transfer.js';
import { isDataField, stepAt, type DataField, type Format, type FormatProgress, type UserFormat } from './format.js';
import { readField, rulerSnippet, toFixedWord, toFloatingWord } from './read-field.js';
import { checkFieldMode, failNoField } from './writers.js';

/**
 * A READ in progress under a program's own FORMAT. Its `step` changes only once the step is done, so a step that ran
 * out of cards is tried again. It starts at -1, which reads the first record.
 */
export interface UserFormatRead extends FormatProgress {
  readonly kind: 'read by format';
  /** The number of the tape that is read, or undefined for the hopper. */
  readonly tape?: number;
  record: InputRecord;
  column: number;
}

/** A READ in progress under standard format 1 or 2. */
export interface StandardFormatRead {
  readonly kind: 'read numbers';
  readonly tape?: number;
  readonly formatNumber: 1 | 2;
  /** True under `%system 1`, which limits a program to the smallest subset of FORTRAN that IBM's manual teaches. */
  readonly isSystemOne: boolean;
  record?: InputRecord;
  row: NumberRow;
  cellsRead: number;
}

/** Begins an input statement. `texts` are the present texts of the FORMAT's H fields. */
export function beginFormattedRead(
  format: Format,
  texts: readonly string[],
  tape: number | undefined,
  isSystemOne: boolean,
): UserFormatRead | StandardFormatRead {
  if (format.standard) {
    return { kind: 'read numbers', tape, formatNumber: format.standard, isSystemOne, row: [], cellsRead: 0 };
  }
  const progress = { specification: format.specification, texts: [...texts], step: -1, scaleFactor: 0 };
  return { kind: 'read by format', tape, ...progress, record: { text: '', name: '' }, column: 0 };
}

/** Reads by columns, under a program's own FORMAT. */
export class UserFormatReader implements ItemReader {
  lastWasText = false;

  /** `onTextRead` is called when the text of an H field has been replaced. */
  constructor(
    private readonly state: UserFormatRead,
    private readonly format: UserFormat,
    private readonly source: RecordSource,
    private readonly report: Report,
    private readonly onTextRead: (index: number, text: string) => void,
  ) {}

  read(item: ListItem): Word {
    const { state } = this;
    const field = this.advanceToField(item) ?? failNoField(item);
    const modeWarning = checkFieldMode(field, item);
    if (modeWarning) this.report('mode', modeWarning);
    const word = readField(state.record, state.column, field, state.scaleFactor, this.report);
    this.lastWasText = field.kind === 'A';
    state.column += field.width;
    state.step++;
    return word;
  }

  finish(): void {
    this.advanceToField(undefined);
  }

  /**
   * Carries out steps up to the next data field, and returns that field, or undefined if there is none. With no `item`
   * left to read, it also stops at the FORMAT's closing parenthesis.
   */
  private advanceToField(item: ListItem | undefined): DataField | undefined {
    const { state } = this;
    for (; ; state.step++) {
      const step = state.step < 0 ? ({ kind: '/' } as const) : stepAt(this.format, state.step);
      if (step.kind === 'no-fields' || (step.kind === 'reversion' && !item)) return undefined;
      if (step.kind === 'reversion' || step.kind === '/') {
        state.record = this.source.next();
        state.column = 0;
      } else if (step.kind === 'H') {
        const { length } = state.texts[step.index];
        const text = toCapitals(state.record.text.slice(state.column, state.column + length)).padEnd(length);
        state.texts[step.index] = text;
        state.column += length;
        this.onTextRead(step.index, text);
      } else if (step.kind === 'X') state.column += step.width;
      else if (step.kind === 'P') state.scaleFactor = step.scaleFactor;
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
export class StandardFormatReader implements ItemReader {
  constructor(
    private readonly state: StandardFormatRead,
    private readonly source: RecordSource,
    private readonly report: Report,
  ) {}

  read(item: ListItem): Word {
    const { state } = this;
    const hasMoreCells = state.cellsRead < Math.max(NUMBERS_PER_CARD, state.row.length);
    const record = state.record && hasMoreCells ? state.record : this.nextRow();
    const text = state.row.at(state.cellsRead++);
    if (!text) {
      const problem =
        text === undefined
          ? `has only ${pluralize(state.row.length, 'number')}`
          : `has an empty cell at position ${state.cellsRead}`;
      this.report(
        'few',
        warning(`${record.name} ${problem}, so ${item.name} was read as zero`, { snippet: rulerSnippet(record) }),
      );
      return 0;
    }
    checkIsNumber(record, text);
    const decimal = parseDecimal(text) as Decimal;
    if (state.isSystemOne) this.checkSystemOneRules(text, record);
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
    const record = this.state.record ?? this.nextRow();
    const { row, cellsRead, formatNumber } = this.state;
    const unread = row.at(cellsRead) ?? '';
    const looksLikeExponent = (formatNumber === 1 ? /^[+-]\d\d$/ : /^[+-]\d\d?$/).test(unread);
    if (cellsRead === 1 && !this.source.state.columnChoice && hasAmbiguousComma(record)) {
      this.report(
        'comma',
        warning(`only the ${row[0]} of \`${truncate(record.text.trim())}\` on ${record.name} was read`, {
          help: 'if that is a decimal comma, write a point, or end the card with a semicolon',
        }),
      );
    } else if (looksLikeExponent && record.text.includes(`${row[cellsRead - 1]} ${unread}`)) {
      this.report(
        'exponent',
        warning(`${unread} on ${record.name} was treated as a separate number, and was not read`, {
          help: 'if it is an exponent, write an E before it',
        }),
      );
    }
  }

  /** Moves to the next record that has numbers, past any empty rows and headings. */
  private nextRow(): InputRecord {
    for (;;) {
      const record = this.source.next();
      const row = readRow(record, this.state.formatNumber, this.source, this.report);
      if (row.length > NUMBERS_PER_CARD && this.state.isSystemOne) {
        fail(
          `${record.name} has a sixth number, but in System I, format ${this.state.formatNumber} reads only five from a card`,
          {
            snippet: rulerSnippet(record),
            help: 'put the rest of the numbers on the next card',
          },
        );
      }
      if (row.length > 0) {
        this.source.state.dataBegun = true;
        this.state.record = record;
        this.state.row = row;
        this.state.cellsRead = 0;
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
    const [maxDigits, digitsChecklistItem] = this.state.formatNumber === 1 ? [10, '1.15'] : [8, '1.16'];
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
    if (this.state.formatNumber === 2 && !/^[+-]\d\d$/.test(exponent ?? '')) {
      const power = Number(exponent ?? 0);
      warn(
        'exponent form',
        'needs an exponent of a sign and two digits',
        `write ${truncate(mantissa)}${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`,
      );
    }
  }
}
