/** Output under a FORMAT: the program's own, or one of the two standard ones. */
import { LIMITS } from '../../limits.js';
import type { Word } from '../../machine/word.js';
import { saveFields, combine, type Memento } from '../../util/memento.js';
import { fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { Walk, fieldName, isField, type Field, type Format, type OwnFormat } from './format.js';
import type { ListItem, OutputRecord, Report, ItemWriter } from '../transfer.js';
import { STANDARD_WIDTH, fieldText, standardText } from './write-field.js';

type Deliver = (record: OutputRecord) => void;

/** The warning for an I field with a floating point variable, or the other way about. */
export function wrongMode(field: Field, { name, mode }: ListItem): Diagnostic | undefined {
  if (field.kind === 'A' || field.kind === 'O' || (field.kind === 'I') === (mode === 'fixed')) return undefined;
  return warning(`${name} is ${mode} point, so the field ${fieldName(field)} is of the wrong mode`, {
    help: `use ${mode === 'fixed' ? 'an I' : 'an F or E'} field for it`,
    note: 'the word was taken as it is, which gives a meaningless number',
  });
}

export function noFieldFor({ name }: ListItem): never {
  fail(`the FORMAT has no field for ${name}`, { help: 'add an I, F or E field to it, or to its last group' });
}

class OwnWriter implements ItemWriter {
  private readonly steps: Walk;
  private text = '';
  private controlled = false;
  private power = 0;
  private records = 0;

  constructor(
    format: OwnFormat,
    private readonly deliver: Deliver,
    private readonly report: Report,
  ) {
    this.steps = new Walk(format);
  }

  write(word: Word, item: ListItem): string | undefined {
    const field = this.nextField(item) ?? noFieldFor(item);
    const mistake = wrongMode(field, item);
    if (mistake) this.report('mode', mistake);
    const whole = fieldText(word, field, this.power);
    const lost = whole.slice(0, Math.max(0, whole.length - field.width));
    if (lost !== '' && !(lost === '0' && whole[1] === '.')) {
      this.report(
        'narrow',
        warning(`the field ${fieldName(field)} is too narrow for ${item.name}, which is ${whole.trim()}`, {
          help: `make it at least ${whole.length} columns wide`,
          note: 'its leftmost characters were lost, as on the 704',
        }),
      );
    }
    this.append(whole.slice(-field.width).padStart(field.width), false);
    return field.kind === 'A' ? whole : undefined;
  }

  finish(): void {
    this.nextField(undefined);
    if (this.text !== '' || this.records === 0) this.endRecord();
  }

  memento(): Memento {
    return combine([saveFields(this), this.steps.memento()]);
  }

  /** Writes text up to the next field. With no item to write, the closing parenthesis stops it too. */
  private nextField(item: ListItem | undefined): Field | undefined {
    for (;;) {
      const step = this.steps.next();
      if (step.kind === 'barren' || (step.kind === 'again' && !item)) return undefined;
      if (step.kind === 'again' || step.kind === '/') this.endRecord();
      else if (step.kind === 'H') this.append(step.text, true);
      else if (step.kind === 'X') this.append(' '.repeat(step.width), true);
      else if (step.kind === 'P') this.power = step.power;
      else if (isField(step)) return step;
    }
  }

  private append(text: string, controls: boolean): void {
    if (this.text === '') this.controlled = controls;
    this.text += text;
    if (this.text.length > LIMITS.record) {
      fail(`this line would be longer than ${LIMITS.record} characters`, {
        help: 'start a new line with a slash in the FORMAT',
      });
    }
  }

  private endRecord(): void {
    this.deliver({ text: this.text, controlled: this.controlled });
    this.text = '';
    this.records++;
  }
}

class StandardWriter implements ItemWriter {
  private text = '';

  constructor(
    private readonly standard: 1 | 2,
    private readonly deliver: Deliver,
    private readonly report: Report,
  ) {}

  write(word: Word, { name, mode }: ListItem): void {
    if (this.text.length === 5 * STANDARD_WIDTH) this.finish();
    const text = standardText(word, mode, this.standard);
    if (text === undefined) {
      this.report(
        'narrow',
        warning(`${name} is too large for format 1: it is ${standardText(word, mode, 2)}`, {
          help: 'format 2 prints a number of any size',
          checklistItem: '1.17',
        }),
      );
    }
    this.text += (text ?? '*'.repeat(STANDARD_WIDTH - 1)).padStart(STANDARD_WIDTH);
  }

  finish(): void {
    this.deliver({ text: this.text, controlled: false });
    this.text = '';
  }

  memento(): Memento {
    return saveFields(this);
  }
}

export function formattedWriter(format: Format, deliver: Deliver, report: Report): ItemWriter {
  return format.standard
    ? new StandardWriter(format.standard, deliver, report)
    : new OwnWriter(format, deliver, report);
}
