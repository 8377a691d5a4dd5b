/**
 * Carries out formatted output (PRINT, PUNCH and WRITE OUTPUT TAPE), one word at a time. The layout comes from the
 * program's own FORMAT, or from the standard format 1 or 2, which needs no FORMAT statement.
 */
import { LIMITS } from '../../limits.js';
import type { Word } from '../../machine/word.js';
import { fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import type { ItemWriter, ListItem, OutputRecord, Report } from '../transfer.js';
import {
  fieldName,
  isDataField,
  stepAt,
  type DataField,
  type Format,
  type FormatProgress,
  type UserFormat,
} from './format.js';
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

/** Where formatted output goes. A number is that of a tape. */
export type Destination = 'printer' | 'punch' | number;

/** An output statement in progress under a program's own FORMAT. */
export interface UserFormatWrite extends FormatProgress {
  readonly kind: 'write by format';
  readonly to: Destination;
  /** The record that is being built. */
  text: string;
  /** Whether the record's first character came from an H or X field, and so may move the printer's paper. */
  hasCarriageControl: boolean;
  recordsWritten: number;
}

/** An output statement in progress under standard format 1 or 2. */
export interface StandardFormatWrite {
  readonly kind: 'write numbers';
  readonly to: Destination;
  readonly formatNumber: 1 | 2;
  text: string;
}

/** Begins an output statement. `texts` are the present texts of the FORMAT's H fields. */
export function beginFormattedWrite(
  format: Format,
  texts: readonly string[],
  to: Destination,
): UserFormatWrite | StandardFormatWrite {
  if (format.standard) return { kind: 'write numbers', to, formatNumber: format.standard, text: '' };
  const progress = { specification: format.specification, texts: [...texts], step: 0, scaleFactor: 0 };
  return { kind: 'write by format', to, ...progress, text: '', hasCarriageControl: false, recordsWritten: 0 };
}

/** Writes under a program's own FORMAT. */
export class UserFormatWriter implements ItemWriter {
  constructor(
    private readonly state: UserFormatWrite,
    private readonly format: UserFormat,
    private readonly deliver: RecordSink,
    private readonly report: Report,
  ) {}

  write(word: Word, item: ListItem): string | undefined {
    const field = this.advanceToField(item) ?? failNoField(item);
    const modeWarning = checkFieldMode(field, item);
    if (modeWarning) this.report('mode', modeWarning);
    const fullText = formatField(word, field, this.state.scaleFactor);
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
    if (this.state.text !== '' || this.state.recordsWritten === 0) this.endRecord();
  }

  /**
   * Writes text and ends records up to the next data field, and returns that field, or undefined if there is none. With
   * no `item` left to write, it also stops at the FORMAT's closing parenthesis.
   */
  private advanceToField(item: ListItem | undefined): DataField | undefined {
    for (;;) {
      const step = stepAt(this.format, this.state.step++);
      if (step.kind === 'no-fields' || (step.kind === 'reversion' && !item)) return undefined;
      if (step.kind === 'reversion' || step.kind === '/') this.endRecord();
      else if (step.kind === 'H') this.append(this.state.texts[step.index], true);
      else if (step.kind === 'X') this.append(' '.repeat(step.width), true);
      else if (step.kind === 'P') this.state.scaleFactor = step.scaleFactor;
      else if (isDataField(step)) return step;
    }
  }

  private append(text: string, canControlCarriage: boolean): void {
    if (this.state.text === '') this.state.hasCarriageControl = canControlCarriage;
    this.state.text += text;
    if (this.state.text.length > LIMITS.record) {
      fail(`this line would be longer than ${LIMITS.record} characters`, {
        help: 'start a new line with a slash in the FORMAT',
      });
    }
  }

  private endRecord(): void {
    this.deliver({ text: this.state.text, hasCarriageControl: this.state.hasCarriageControl });
    this.state.text = '';
    this.state.recordsWritten++;
  }
}

const NUMBERS_PER_LINE = 5;

/** Writes under standard format 1 or 2. A number that does not fit is shown as asterisks. */
export class StandardFormatWriter implements ItemWriter {
  constructor(
    private readonly state: StandardFormatWrite,
    private readonly deliver: RecordSink,
    private readonly report: Report,
  ) {}

  write(word: Word, { name, mode }: ListItem): void {
    const isLineFull = this.state.text.length === NUMBERS_PER_LINE * STANDARD_WIDTH;
    if (isLineFull) this.finish();
    const text = formatStandard(word, mode, this.state.formatNumber);
    if (text === undefined) {
      this.report(
        'narrow',
        warning(`${name} is too large for format 1: it is ${formatStandard(word, mode, 2)}`, {
          help: 'format 2 prints a number of any size',
          checklistItem: '1.17',
        }),
      );
    }
    this.state.text += (text ?? '*'.repeat(STANDARD_WIDTH - 1)).padStart(STANDARD_WIDTH);
  }

  finish(): void {
    this.deliver({ text: this.state.text, hasCarriageControl: false });
    this.state.text = '';
  }
}
