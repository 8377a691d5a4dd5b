/** Blanks mean nothing in FORTRAN, so a statement is parsed without them. Each character remembers where it stood. */
import type { Diagnostic } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import type { Line, Source, Span } from '../../text/source.js';
import type { Label } from '../syntax.js';

/** Stands in `shape` for each character of an H field. */
export const IN_TEXT = '\u0000';

/** A letter in column 1 that says what kind of statement a card holds. */
export interface Flag {
  readonly letter: string;
  readonly span: Span;
}

export class Squeezed {
  /** In capitals, and with blanks only in H fields. */
  text = '';
  /** The same with H fields masked, so that their commas and parentheses count for nothing. */
  shape = '';
  readonly offsets: number[] = [];
  /** Parentheses still open. */
  depth = 0;
  /** The last character of `shape`. */
  last = '';
  isFormat = false;
  /** Its cards are at fault, so there is no use in parsing it. */
  refusal: Diagnostic | undefined;
  /** The last three characters of `shape`. */
  private ending = '';
  private isForeign = false;
  private textOwed = 0;
  private digits = '';
  private beforeDigits = '';

  constructor(
    readonly source: Source,
    readonly label?: Label,
    readonly flag?: Flag,
  ) {}

  /** Adds part of a line. On a card, an H field may take the blanks up to column 72: `width` says how many there are. */
  add(part: string, start: number, width = 0): this {
    const characters = toCapitals(part);
    for (let at = 0; at < characters.length || (this.textOwed > 0 && at < width); at++) {
      const character = characters[at] ?? ' ';
      const offset = start + Math.min(at, characters.length);
      if (this.textOwed > 0) {
        this.textOwed--;
        this.push(character === '\t' ? ' ' : character, IN_TEXT, offset);
      } else if (character !== ' ' && character !== '\t') {
        if (character === 'H' && this.digits && this.countsText) this.textOwed = Number(this.digits);
        this.depth += character === '(' ? 1 : character === ')' ? -1 : 0;
        this.push(character, character === IN_TEXT ? '?' : character, offset);
      }
    }
    return this;
  }

  /** It has stopped in the middle of an H field. */
  get isInText(): boolean {
    return this.textOwed > 0;
  }

  /** Whether the next line may be more of it. Other languages' marks for that count, so that they get one error. */
  get isUnfinished(): boolean {
    if (/(&|\\|\.\.\.)$/.test(this.ending)) return true;
    if (this.isForeign || /(\+\+|--|\*\/)$/.test(this.ending)) return false;
    return this.depth > 0 || /[-+*/,=]/.test(this.last);
  }

  /** The source of the characters from `from` up to `to`. Past the end, it is the place just after the statement. */
  span(from = 0, to = this.offsets.length): Span {
    const { offsets, source } = this;
    const after = (offsets.at(-1) ?? (this.label?.span.end ?? 1) - 1) + 1;
    const start = offsets.at(from) ?? after;
    return {
      source,
      start,
      end: to > from && from < offsets.length ? offsets[Math.min(to, offsets.length) - 1] + 1 : start,
    };
  }

  /** Whether the user left a blank before this character. */
  blankBefore(at: number): boolean {
    return at > 0 && at < this.offsets.length && this.offsets[at] > this.offsets[at - 1] + 1;
  }

  /** The first place at or after `from` where a character stands outside all parentheses; -1 if there is none. */
  findOutside(character: string, from = 0): number {
    for (let at = from, depth = 0; at < this.shape.length; at++) {
      if (this.shape[at] === character && depth <= 0) return at;
      depth += this.shape[at] === '(' ? 1 : this.shape[at] === ')' ? -1 : 0;
    }
    return -1;
  }

  /** Whether the digits just read may be the count of an H field. In a formula that is one word. */
  private get countsText(): boolean {
    return (
      this.isFormat ||
      /[(,=]/.test(this.beforeDigits) ||
      (/[-+*]/.test(this.beforeDigits) && /^[1-6]$/.test(this.digits))
    );
  }

  private push(character: string, shape: string, offset: number): void {
    if (shape >= '0' && shape <= '9') {
      if (this.digits === '') this.beforeDigits = this.last;
      this.digits += shape;
    } else this.digits = '';
    this.isForeign ||= '#!%;{}'.includes(shape) || (shape === '/' && this.last === '/' && !this.isFormat);
    this.text += character;
    this.shape += shape;
    this.last = shape;
    this.ending = this.ending.slice(-2) + shape;
    if (this.offsets.push(offset) === 7) this.isFormat = this.text === 'FORMAT(';
  }
}

export const squeezedLine = (source: Source, { text, start }: Line): Squeezed => new Squeezed(source).add(text, start);
