/**
 * A cursor over the text of one statement, with the helpers that the recursive-descent parser is built from. There is
 * no separate lexer: FORTRAN ignores blanks and reserves no words, so where a token ends depends on what the parser
 * expects. A syntax error is thrown as a `DiagnosticError`.
 */
import { LIMITS } from '../../limits.js';
import { fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { lettersToDigits } from '../../text/reading.js';
import { textOf, type Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import type { SqueezedStatement } from '../source/squeeze.js';
import type { Label, Name } from '../syntax.js';

/** A position in one statement. The methods that parse something advance past it. */
export class Cursor {
  /** The index of the next character in the statement's text, which has no blanks. */
  at = 0;
  /** How the statement being parsed should be written, such as `DO n I = m1, m2, m3`. Errors show it as their help. */
  usage: string | undefined;
  /** How many calls of `inParentheses` are in progress. */
  private depth = 0;

  /** `mayHoldFormat` says whether a name is an array that may hold a FORMAT as text, as FMT does in `PRINT FMT, X`. */
  constructor(
    readonly statement: SqueezedStatement,
    readonly mayHoldFormat: (name: string) => boolean = () => false,
  ) {}

  /** The next character, or an empty string at the end. */
  get next(): string {
    return this.statement.masked[this.at] ?? '';
  }

  get isAtEnd(): boolean {
    return this.at >= this.statement.masked.length;
  }

  /** Returns what a pattern matches at the cursor, without advancing. The pattern must have the sticky flag, `y`. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.statement.masked)?.[0];
  }

  /** Like `peek`, but advances past the match. */
  take(pattern: RegExp): string | undefined {
    const text = this.peek(pattern);
    this.at += text?.length ?? 0;
    return text;
  }

  /** Advances past `text` if it comes next, and returns whether it did. */
  eat(text: string): boolean {
    const found = this.statement.masked.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  /** The span from index `start` up to the cursor. */
  spanFrom(start: number): Span {
    return this.statement.span(start, this.at);
  }

  /** The span of the next `length` characters. */
  spanAhead(length = 1): Span {
    return this.statement.span(this.at, this.at + length);
  }

  /** The empty span just after the last character read, where a fix would insert text. */
  get insertionPoint(): Span {
    const { end } = this.statement.span(Math.max(0, this.at - 1), this.at);
    return { source: this.statement.source, start: end, end };
  }

  /** Throws a syntax error at the cursor, with the statement's usage as its help. `details` overrides the defaults. */
  failWithUsage(message: string, details: DiagnosticDetails = {}): never {
    const usageHelp = this.usage === undefined ? {} : { help: `the form is ${this.usage}`, checklistItem: '1.13' };
    // Offer to remove a stray comma, unless that would run two tokens together, as in `A, B` or `10, 20`.
    const commaSeparatesTokens = /^([A-Z],\w|[\d.],[\d.])/.test(this.statement.masked.slice(this.at - 1, this.at + 2));
    const isStrayComma = this.next === ',' && !details.span && this.usage && !commaSeparatesTokens;
    const removeComma = isStrayComma ? { fix: '' } : {};
    fail(message, { span: this.spanAhead(), ...usageHelp, ...removeComma, ...details });
  }

  /** Advances past `text`, or throws an error if it does not come next. */
  expect(text: string): void {
    if (this.eat(text)) return;
    const name = { ',': 'a comma', '(': 'an opening parenthesis', ')': 'a closing parenthesis' }[text] ?? `\`${text}\``;
    const message = `${name} is missing`;
    if (text === ',' && this.next === '.') this.failWithUsage(message, { fix: ',' });
    // Insert nothing before a comma, which may itself be the mistake. Never insert `(`, which would need closing too.
    if (this.next === ',' || text === '(') this.failWithUsage(message);
    this.failWithUsage(message, { fix: { span: this.insertionPoint, text } });
  }

  /** Throws an error if any of the statement is left. `details` can give that error some help. */
  expectEnd(details: DiagnosticDetails = {}): void {
    if (this.next === ')') {
      // Offer to remove it only after at most one operator. With more, it may have been meant to group some of them.
      fail('this parenthesis closes nothing', {
        span: this.spanAhead(),
        fix: this.countOperatorsFrom(this.statement.findOutsideParentheses('=') + 1) <= 1 ? '' : undefined,
        help: 'take it out, or add the one that opens it',
      });
    }
    if (!this.isAtEnd) this.failWithUsage('the statement should have ended before this', details);
  }

  /**
   * Call this just after an opening parenthesis. It parses the contents with `read`, and then the closing parenthesis.
   */
  inParentheses<T>(read: () => T): T {
    const start = this.at;
    const open = this.statement.span(start - 1, start);
    if (++this.depth > LIMITS.parentheses) {
      fail(`more than ${LIMITS.parentheses} levels of parentheses`, {
        span: open,
        help: 'split the formula into several statements',
      });
    }
    const result = read();
    this.depth--;
    if (this.isAtEnd) {
      // Offer a fix only if the missing parenthesis has one sensible place. That is so for `2.*(A + B` and for
      // `SINF(A`, but not for `SINF(A + B`.
      const maxOperators = /\w/.test(this.statement.masked[start - 2] ?? '') ? 0 : 1;
      fail('this parenthesis is never closed', {
        span: open,
        help: 'close it where it should end',
        fix: this.countOperatorsFrom(start) <= maxOperators ? { span: this.insertionPoint, text: ')' } : undefined,
      });
    }
    this.expect(')');
    return result;
  }

  /** Parses one or more items with commas between them. */
  commaSeparated<T>(read: () => T): T[] {
    const items = [read()];
    while (this.eat(',')) items.push(read());
    return items;
  }

  name(): Name {
    const start = this.at;
    const name = this.take(/[A-Z][A-Z\d]*/y);
    if (name !== undefined) return { name, span: this.spanFrom(start) };
    const word = this.peek(/\d+[A-Z][A-Z\d]*/y);
    if (word) fail('a name must start with a letter', { span: this.spanAhead(word.length), checklistItem: '1.5.1' });
    return this.failWithUsage('a name should stand here');
  }

  /**
   * Parses an unsigned integer from `min` to `max`. `what` names the number in errors. An O, I or L among the digits is
   * reported as a typing mistake, unless `allowsLetterAfter` is set, as it is for the 10 in `DO 10 I = 1, N`.
   */
  number(what: string, min: number, max: number, allowsLetterAfter = false): number {
    const start = this.at;
    const lookalikes = this.peek(/[\dOIL]+(?![A-Z\d])/y);
    // In `PRINT 1 I`, the blank shows that the I is a name, and that the mistake is a missing comma.
    const hasBlankBeforeLetter = (text: string): boolean =>
      this.statement.hasBlankBefore(start + text.search(/[OIL]/)) && /^\d/.test(text);
    if (lookalikes && /[OIL]/.test(lookalikes) && !allowsLetterAfter && !hasBlankBeforeLetter(lookalikes)) {
      const span = this.spanAhead(lookalikes.length);
      const fix = lettersToDigits(lookalikes);
      fail(`${what} is made of digits, but \`${truncate(textOf(span))}\` has a letter`, {
        span,
        help: `did you mean the digit${fix.length > 1 ? 's' : ''} ${truncate(fix)}?`,
        fix,
        checklistItem: '1.3',
      });
    }
    const digits = this.take(/\d+/y) ?? this.failWithUsage(`${what} should stand here`);
    const value = Number(digits);
    if (value < min || value > max) fail(`${what} must be from ${min} to ${max}`, { span: this.spanFrom(start) });
    return value;
  }

  /** Parses a statement number. */
  label(allowsLetterAfter = false): Label {
    const start = this.at;
    return { number: this.number('a statement number', 1, 99999, allowsLetterAfter), span: this.spanFrom(start) };
  }

  /**
   * Counts the binary operators between index `start` and the cursor. The more there are, the more places a missing
   * parenthesis could go.
   */
  private countOperatorsFrom(start: number): number {
    return this.statement.masked.slice(start, this.at).match(/\*\*|(?<=[\w.)])[-+*/]/g)?.length ?? 0;
  }
}
