/** Input under a FORMAT: the program's own, which goes by columns, or a standard one, which reads a data sheet. */
import { parseDecimal, scaled, type Decimal } from '../../machine/decimal.js';
import type { Word } from '../../machine/word.js';
import { saveFields, combine, type Memento } from '../../util/memento.js';
import { fail, warning } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import { truncate, pluralize } from '../../text/words.js';
import { checkIsNumber, hasDoubtfulComma, type Row } from '../spreadsheet/numbers.js';
import { Walk, isField, type Field, type Format, type OwnFormat, type Step } from './format.js';
import { fixedOrWrap, floatingOrRefuse, readField, underRuler } from './read-field.js';
import { readRow } from '../spreadsheet/rows.js';
import type { InputRecord, ListItem, ItemReader, RecordSource, Report } from '../transfer.js';
import { noFieldFor, wrongMode } from './writers.js';

class OwnReader implements ItemReader {
  gaveText = false;
  private readonly steps: Walk;
  /** Moves on only when a step is done, so that one that ran out of cards is tried again. */
  private step: Step = { kind: '/' };
  private record: InputRecord = { text: '', name: '' };
  private column = 0;
  private power = 0;

  constructor(
    format: OwnFormat,
    private readonly source: RecordSource,
    private readonly report: Report,
  ) {
    this.steps = new Walk(format);
  }

  read(item: ListItem): Word {
    const field = this.nextField(item) ?? noFieldFor(item);
    const mistake = wrongMode(field, item);
    if (mistake) this.report('mode', mistake);
    const word = readField(this.record, this.column, field, this.power, this.report);
    this.gaveText = field.kind === 'A';
    this.column += field.width;
    this.step = this.steps.next();
    return word;
  }

  finish(): void {
    this.nextField(undefined);
  }

  memento(): Memento {
    return combine([saveFields(this), this.steps.memento()]);
  }

  private nextField(item: ListItem | undefined): Field | undefined {
    for (; ; this.step = this.steps.next()) {
      const { step } = this;
      if (step.kind === 'barren' || (step.kind === 'again' && !item)) return undefined;
      if (step.kind === 'again' || step.kind === '/') {
        this.record = this.source.next();
        this.column = 0;
      } else if (step.kind === 'H') {
        const { length } = step.text;
        step.text = toCapitals(this.record.text.slice(this.column, (this.column += length))).padEnd(length);
        step.replaced?.();
      } else if (step.kind === 'X') this.column += step.width;
      else if (step.kind === 'P') this.power = step.power;
      else if (isField(step)) return step;
    }
  }
}

/** The manual's data sheet has this many columns. A wider row is read as far as the list goes. */
const PER_CARD = 5;

class StandardReader implements ItemReader {
  private record: InputRecord | undefined;
  private row: Row = [];
  private taken = 0;

  constructor(
    private readonly standard: 1 | 2,
    private readonly source: RecordSource,
    private readonly report: Report,
    private readonly systemOne: boolean,
  ) {}

  read(item: ListItem): Word {
    const record = this.record && this.taken < Math.max(PER_CARD, this.row.length) ? this.record : this.nextRow();
    const text = this.row.at(this.taken++);
    if (!text) {
      const lack =
        text === undefined
          ? `has only ${pluralize(this.row.length, 'number')}`
          : `has an empty cell in place ${this.taken}`;
      this.report(
        'few',
        warning(`${record.name} ${lack}, so ${item.name} was read as zero`, { snippet: underRuler(record) }),
      );
      return 0;
    }
    checkIsNumber(record, text);
    const decimal = parseDecimal(text) as Decimal;
    if (this.systemOne) this.checkAgainstManual(text, record);
    const word = floatingOrRefuse(decimal, text, record);
    if (item.mode === 'floating') return word;
    if (word % 2 ** 35 === 0) return word;
    if (decimal.exponent < 0 && /[1-9]/.test(decimal.digits.slice(decimal.exponent))) {
      this.report(
        'fraction',
        warning(`${item.name} is fixed point, so ${truncate(text)} on ${record.name} lost its fraction`),
      );
    }
    return fixedOrWrap(decimal.negative, String(scaled(decimal, 0)), record, this.report);
  }

  finish(): void {
    const record = this.record ?? this.nextRow();
    if (this.taken === 1 && !this.source.choice && hasDoubtfulComma(record)) {
      this.report(
        'comma',
        warning(`only the ${this.row[0]} of \`${truncate(record.text.trim())}\` on ${record.name} was read`, {
          help: 'if that is a decimal comma, write a point, or end the card with a semicolon',
        }),
      );
    } else if (
      (this.standard === 1 ? /^[+-]\d\d$/ : /^[+-]\d\d?$/).test(this.row[this.taken] ?? '') &&
      record.text.includes(`${this.row[this.taken - 1]} ${this.row[this.taken]}`)
    ) {
      this.report(
        'exponent',
        warning(`${this.row[this.taken]} on ${record.name} was taken for another number, and left unread`, {
          help: 'if it is an exponent, write an E before it',
        }),
      );
    }
  }

  memento(): Memento {
    return saveFields(this);
  }

  private nextRow(): InputRecord {
    for (;;) {
      const record = this.source.next();
      const row = readRow(record, this.standard, this.source, this.report);
      if (row.length > PER_CARD && this.systemOne) {
        fail(`${record.name} has a sixth number, and in System I format ${this.standard} reads five to a card`, {
          snippet: underRuler(record),
          help: 'go on with the rest on the next card',
        });
      }
      if (row.length > 0) {
        this.source.dataBegun = true;
        this.record = record;
        this.row = row;
        this.taken = 0;
        return record;
      }
    }
  }

  /** The limits of the 1957 data sheet, which only System I is held to. */
  private checkAgainstManual(text: string, record: InputRecord): void {
    const [mantissa, exponent] = text.split('E') as [string, string?];
    const [most, item] = this.standard === 1 ? [10, '1.15'] : [8, '1.16'];
    const complain = (topic: string, problem: string, help: string, rule = item): void =>
      this.report(
        topic,
        warning(`${truncate(mantissa)} on ${record.name} ${problem}`, {
          snippet: underRuler(record),
          help,
          checklistItem: rule,
        }),
      );
    if (mantissa.replace(/\D/g, '').length > most) {
      complain('digits', `has more than ${most} digits`, 'round it: the 704 keeps only about 8');
    }
    if (!mantissa.includes('.')) complain('point', 'has no decimal point', `write ${truncate(mantissa)}.`, '1.4');
    if (this.standard === 2 && !/^[+-]\d\d$/.test(exponent ?? '')) {
      const power = Number(exponent ?? 0);
      complain(
        'exponent form',
        'needs an exponent of a sign and two digits',
        `write ${truncate(mantissa)}${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`,
      );
    }
  }
}

export function formattedReader(format: Format, source: RecordSource, report: Report, systemOne: boolean): ItemReader {
  return format.standard
    ? new StandardReader(format.standard, source, report, systemOne)
    : new OwnReader(format, source, report);
}
