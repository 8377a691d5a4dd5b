/**
 * Carries out formatted output (PRINT, PUNCH and WRITE OUTPUT TAPE), one word at a time. The layout comes from the
 * program's own FORMAT, or from the standard format 1 or 2, which needs no FORMAT statement.
 */
import { LIMITS } from '../../limits.js';
import type { Word } from '../../machine/word.js';
import { fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { combine, saveFields, type Memento } from '../../util/memento.js';
import type { ItemWriter, ListItem, OutputRecord, Report } from '../transfer.js';
import { FormatCursor, fieldName, isDataField, type DataField, type Format, type UserFormat } from './format.js';
import { STANDARD_WIDTH, formatField, formatStandard } from './write-field.js';

/** Receives each line, card or tape record as it is completed. */
type RecordSink = (record: OutputRecord) => void;

/** Returns a warning if an I field is used for a floating point variable, or an F or E field for an integer one. */
export function checkFieldMode(field: DataField, { name, mode }: ListItem): Diagnostic | undefined {
  if (field.kind === 'A' || field.kind === 'O' || (field.kind === 'I') === (mode === 'fixed')) return undefined;
  return warning(`${name} is ${mode} point, so the field ${fieldName(field)} is of the wrong mode`, {
    help: `use ${mode === 'fixed' ? 'an I' : 'an F or E'} field for it`,
    note: 'the value was not converted to the other mode, so the number is meaningless',
  });
}

export function failNoField({ name }: ListItem): never {
  fail(`the FORMAT has no field for ${name}`, {
    help: 'add an I, F or E field to the FORMAT, or to its last group in parentheses',
  });
}

/** Writes under a program's own FORMAT. */
class UserFormatWriter implements ItemWriter {
  private readonly cursor: FormatCursor;
  /** The record that is being built. */
  private text = '';
  /** Whether the record's first character came from an H or X field, and so may move the printer's paper. */
  private hasCarriageControl = false;
  private scaleFactor = 0;
  private recordsWritten = 0;

  constructor(
    format: UserFormat,
    private readonly deliver: RecordSink,
    private readonly report: Report,
  ) {
    this.cursor = new FormatCursor(format);
  }

  write(word: Word, item: ListItem): string | undefined {
    const field = this.advanceToField(item) ?? failNoField(item);
    const modeWarning = checkFieldMode(field, item);
    if (modeWarning) this.report('mode', modeWarning);
    const fullText = formatField(word, field, this.scaleFactor);
    const lost = fullText.slice(0, Math.max(0, fullText.length - field.width));
    // Losing only the zero of `0.5` does no harm.
    if (lost !== '' && !(lost === '0' && fullText[1] === '.')) {
      this.report(
        'narrow',
        warning(`the field ${fieldName(field)} is too narrow for ${item.name}, which is ${fullText.trim()}`, {
          help: `make it at least ${fullText.length} columns wide`,
          note: 'its leftmost characters were lost, as on the 704',
        }),
      );
    }
    this.append(fullText.slice(-field.width).padStart(field.width), false);
    return field.kind === 'A' ? fullText : undefined;
  }

  finish(): void {
    this.advanceToField(undefined);
    // Every statement writes at least one record, but a final slash does not add an empty one.
    if (this.text !== '' || this.recordsWritten === 0) this.endRecord();
  }

  memento(): Memento {
    return combine([saveFields(this), this.cursor.memento()]);
  }

  /**
   * Writes text and ends records up to the next data field, and returns that field, or undefined if there is none. With
   * no `item` left to write, it also stops at the FORMAT's closing parenthesis.
   */
  private advanceToField(item: ListItem | undefined): DataField | undefined {
    for (;;) {
      const step = this.cursor.next();
      if (step.kind === 'no-fields' || (step.kind === 'reversion' && !item)) return undefined;
      if (step.kind === 'reversion' || step.kind === '/') this.endRecord();
      else if (step.kind === 'H') this.append(step.text, true);
      else if (step.kind === 'X') this.append(' '.repeat(step.width), true);
      else if (step.kind === 'P') this.scaleFactor = step.scaleFactor;
      else if (isDataField(step)) return step;
    }
  }

  private append(text: string, canControlCarriage: boolean): void {
    if (this.text === '') this.hasCarriageControl = canControlCarriage;
    this.text += text;
    if (this.text.length > LIMITS.record) {
      fail(`this line would be longer than ${LIMITS.record} characters`, {
        help: 'start a new line with a slash in the FORMAT',
      });
    }
  }

  private endRecord(): void {
    this.deliver({ text: this.text, hasCarriageControl: this.hasCarriageControl });
    this.text = '';
    this.recordsWritten++;
  }
}

const NUMBERS_PER_LINE = 5;

/** Writes under standard format 1 or 2. A number that does not fit is shown as asterisks. */
class StandardFormatWriter implements ItemWriter {
  private text = '';

  constructor(
    private readonly formatNumber: 1 | 2,
    private readonly deliver: RecordSink,
    private readonly report: Report,
  ) {}

  write(word: Word, { name, mode }: ListItem): void {
    const isLineFull = this.text.length === NUMBERS_PER_LINE * STANDARD_WIDTH;
    if (isLineFull) this.finish();
    const text = formatStandard(word, mode, this.formatNumber);
    if (text === undefined) {
      this.report(
        'narrow',
        warning(`${name} is too large for format 1: it is ${formatStandard(word, mode, 2)}`, {
          help: 'format 2 prints a number of any size',
          checklistItem: '1.17',
        }),
      );
    }
    this.text += (text ?? '*'.repeat(STANDARD_WIDTH - 1)).padStart(STANDARD_WIDTH);
  }

  finish(): void {
    this.deliver({ text: this.text, hasCarriageControl: false });
    this.text = '';
  }

  memento(): Memento {
    return saveFields(this);
  }
}

/** Creates the writer for one output statement. */
export function createFormattedWriter(format: Format, deliver: RecordSink, report: Report): ItemWriter {
  return format.standard
    ? new StandardFormatWriter(format.standard, deliver, report)
    : new UserFormatWriter(format, deliver, report);
}
