/** The parser's place in a squeezed statement, and the small things that it reads there. */
import { LIMITS } from '../../limits.js';
import { fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { lettersToDigits } from '../../text/reading.js';
import { textOf, type Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import type { Squeezed } from '../source/squeeze.js';
import type { Label, Name } from '../syntax.js';

export class Cursor {
  at = 0;
  /** How the statement in hand is written, for the help of an error. */
  form: string | undefined;
  private depth = 0;

  /** `mayHoldFormat` says whether a name can stand for the number of a format. */
  constructor(
    readonly statement: Squeezed,
    readonly mayHoldFormat: (name: string) => boolean = () => false,
  ) {}

  get next(): string {
    return this.statement.shape[this.at] ?? '';
  }

  get done(): boolean {
    return this.at >= this.statement.shape.length;
  }

  /** What a sticky pattern matches here, without moving on. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.statement.shape)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const text = this.peek(pattern);
    this.at += text?.length ?? 0;
    return text;
  }

  eat(text: string): boolean {
    const found = this.statement.shape.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  since(start: number): Span {
    return this.statement.span(start, this.at);
  }

  ahead(length = 1): Span {
    return this.statement.span(this.at, this.at + length);
  }

  /** The empty span just after the last character read, for a fix that inserts. */
  get gap(): Span {
    const { end } = this.statement.span(Math.max(0, this.at - 1), this.at);
    return { source: this.statement.source, start: end, end };
  }

  /** Refuses a statement that departs from its prescribed form. */
  misformed(message: string, details: DiagnosticDetails = {}): never {
    const form = this.form === undefined ? {} : { help: `the form is ${this.form}`, checklistItem: '1.13' };
    // Without its comma, `A, B` or `10, 20` would run together.
    const joins = /^([A-Z],\w|[\d.],[\d.])/.test(this.statement.shape.slice(this.at - 1, this.at + 2));
    const strayComma = this.next === ',' && !details.span && this.form && !joins ? { fix: '' } : {};
    fail(message, { span: this.ahead(), ...form, ...strayComma, ...details });
  }

  expect(text: string): void {
    if (this.eat(text)) return;
    const name = { ',': 'a comma', '(': 'an opening parenthesis', ')': 'a closing parenthesis' }[text] ?? `\`${text}\``;
    const replaces = text === ',' && this.next === '.';
    this.misformed(
      `${name} is missing`,
      replaces ? { fix: ',' } : this.next === ',' || text === '(' ? {} : { fix: { span: this.gap, text } },
    );
  }

  finish(): void {
    if (this.next === ')') {
      fail('this parenthesis closes nothing', {
        span: this.ahead(),
        fix: this.operatorsIn(this.statement.findOutside('=') + 1) <= 1 ? '' : undefined,
        help: 'take it out, or add the one that opens it',
      });
    }
    if (!this.done) this.misformed('the statement should have ended before this');
  }

  /** Reads what is inside a parenthesis that has just been opened, and closes it. */
  inside<T>(read: () => T): T {
    const start = this.at;
    const open = this.statement.span(start - 1, start);
    if (++this.depth > LIMITS.parentheses) {
      fail(`more than ${LIMITS.parentheses} levels of parentheses`, {
        span: open,
        help: 'work the formula out in several statements',
      });
    }
    const result = read();
    this.depth--;
    if (this.done) {
      // A group needs an operator to be worth writing, and a function does not.
      const needed = /\w/.test(this.statement.shape[start - 2] ?? '') ? 0 : 1;
      fail('this parenthesis is never closed', {
        span: open,
        help: 'close it where it should end',
        fix: this.operatorsIn(start) <= needed ? { span: this.gap, text: ')' } : undefined,
      });
    }
    this.expect(')');
    return result;
  }

  /** One or more, with commas between. */
  separated<T>(read: () => T): T[] {
    const items = [read()];
    while (this.eat(',')) items.push(read());
    return items;
  }

  name(): Name {
    const start = this.at;
    const name = this.take(/[A-Z][A-Z\d]*/y);
    if (name !== undefined) return { name, span: this.since(start) };
    const word = this.peek(/\d+[A-Z][A-Z\d]*/y);
    if (word) fail('a name must start with a letter', { span: this.ahead(word.length), checklistItem: '1.5.1' });
    return this.misformed('a name should stand here');
  }

  /** An unsigned whole number. `what` names it in an error, and `followed` allows a letter to come next. */
  number(what: string, least: number, most: number, followed = false): number {
    const start = this.at;
    const slipped = this.peek(/[\dOIL]+(?![A-Z\d])/y);
    const spaced = (text: string): boolean =>
      this.statement.blankBefore(start + text.search(/[OIL]/)) && /^\d/.test(text);
    if (slipped && /[OIL]/.test(slipped) && !followed && !spaced(slipped)) {
      const span = this.ahead(slipped.length);
      const fix = lettersToDigits(slipped);
      fail(`${what} is made of digits, but \`${truncate(textOf(span))}\` has a letter`, {
        span,
        help: `did you mean the digit${fix.length > 1 ? 's' : ''} ${truncate(fix)}?`,
        fix,
        checklistItem: '1.3',
      });
    }
    const digits = this.take(/\d+/y) ?? this.misformed(`${what} should stand here`);
    const value = Number(digits);
    if (value < least || value > most) fail(`${what} must be from ${least} to ${most}`, { span: this.since(start) });
    return value;
  }

  label(followed = false): Label {
    const start = this.at;
    return { number: this.number('a statement number', 1, 99999, followed), span: this.since(start) };
  }

  /** How many operators there are from `start` to here. With more than a few, a lost parenthesis could go in several places. */
  private operatorsIn(start: number): number {
    return this.statement.shape.slice(start, this.at).match(/\*\*|(?<=[\w.)])[-+*/]/g)?.length ?? 0;
  }
}
