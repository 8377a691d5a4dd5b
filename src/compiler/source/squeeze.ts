/**
 * Holds the text of a statement with its blanks squeezed out, which is what the parser reads. Blanks mean nothing in
 * FORTRAN, so `GO TO 10` and `GOTO10` are the same. Each character keeps its offset in the source, for error messages.
 *
 * The one exception is an H (Hollerith) field, FORTRAN's only kind of string: a count, the letter H, and then exactly
 * that many characters, as in `8HHI THERE`. Blanks in an H field are kept.
 */
import type { Diagnostic } from '../../text/diagnostic.js';
import { toCapitals } from '../../text/reading.js';
import type { Line, Source, Span } from '../../text/source.js';
import type { Label } from '../syntax.js';

/** Replaces each character of an H field in `SqueezedStatement.masked`. Patterns write it as `\0`. */
export const TEXT_MASK = '\u0000';

/**
 * A letter in column 1 of a card that marks a special kind of statement: B for Boolean, D for double precision, I for
 * complex, or F for a list of subprograms that are passed as arguments.
 */
export interface Flag {
  readonly letter: string;
  readonly span: Span;
}

/** The text of one statement, without its statement number. It is built up by calling `add` for each of its lines. */
export class SqueezedStatement {
  /** The statement in capitals, with blanks only in H fields. */
  text = '';
  /** Like `text`, but the characters of H fields are `TEXT_MASK`, so that they cannot be mistaken for punctuation. */
  masked = '';
  /** The offset in the source of each character of `text`. */
  readonly offsets: number[] = [];
  /** How many parentheses are still open. */
  depth = 0;
  /** The last character of `masked`. */
  lastCharacter = '';
  isFormat = false;
  /** A mistake in the columns of the statement's cards. If set, it is reported and the statement is not parsed. */
  layoutError: Diagnostic | undefined;
  /** The last three characters of `masked`. */
  private lastThree = '';
  /** The statement has one of `# ! % ; { }` or `//`, so its end is probably a comment or code in another language. */
  private hasForeignPunctuation = false;
  /** How many characters of the current H field are still to come. */
  private hFieldRemaining = 0;
  /** The run of digits at the end of the statement so far, which becomes a count if an H comes next. */
  private digits = '';
  /** The character that came before `digits`. */
  private beforeDigits = '';

  constructor(
    readonly source: Source,
    readonly label?: Label,
    readonly flag?: Flag,
  ) {}

  /**
   * Appends part of a line, which is at offset `start` in the source. If an H field is still open at the end of `part`,
   * the part is padded with blanks up to `width`, as it would be on a card.
   */
  add(part: string, start: number, width = 0): this {
    const characters = toCapitals(part);
    for (let at = 0; at < characters.length || (this.hFieldRemaining > 0 && at < width); at++) {
      const character = characters[at] ?? ' ';
      const offset = start + Math.min(at, characters.length);
      if (this.hFieldRemaining > 0) {
        this.hFieldRemaining--;
        this.push(character === '\t' ? ' ' : character, TEXT_MASK, offset);
      } else if (character !== ' ' && character !== '\t') {
        if (character === 'H' && this.digits && this.digitsMayBeHCount) this.hFieldRemaining = Number(this.digits);
        this.depth += character === '(' ? 1 : character === ')' ? -1 : 0;
        // A real NUL in the source is masked as ?, so that it is not taken for part of an H field.
        this.push(character, character === TEXT_MASK ? '?' : character, offset);
      }
    }
    return this;
  }

  get endsInsideHField(): boolean {
    return this.hFieldRemaining > 0;
  }

  /**
   * Whether the statement looks incomplete, so that the next line may continue it. The continuation marks of other
   * languages (`&`, `\` and `...`) count too, so that using one gives a single error.
   */
  get isUnfinished(): boolean {
    if (/(&|\\|\.\.\.)$/.test(this.lastThree)) return true;
    // `I++`, `I--` and the end of a C comment finish with an operator, but are complete in their own language.
    if (this.hasForeignPunctuation || /(\+\+|--|\*\/)$/.test(this.lastThree)) return false;
    return this.depth > 0 || /[-+*/,=]/.test(this.lastCharacter);
  }

  /**
   * The span in the source of the characters from `from` up to `to`. If `from` is past the end, returns the empty span
   * just after the statement.
   */
  span(from = 0, to = this.offsets.length): Span {
    const { offsets, source } = this;
    const lastOffset = offsets.at(-1);
    const after = lastOffset === undefined ? (this.label?.span.end ?? 1) : lastOffset + 1;
    const start = offsets.at(from) ?? after;
    return {
      source,
      start,
      end: to > from && from < offsets.length ? offsets[Math.min(to, offsets.length) - 1] + 1 : start,
    };
  }

  /** Whether the source has a blank before the character at index `at`. */
  hasBlankBefore(at: number): boolean {
    return at > 0 && at < this.offsets.length && this.offsets[at] > this.offsets[at - 1] + 1;
  }

  /** The first index at or after `from` where `character` is outside all parentheses, or -1 if there is none. */
  findOutsideParentheses(character: string, from = 0): number {
    for (let at = from, depth = 0; at < this.masked.length; at++) {
      if (this.masked[at] === character && depth <= 0) return at;
      depth += this.masked[at] === '(' ? 1 : this.masked[at] === ')' ? -1 : 0;
    }
    return -1;
  }

  /**
   * Whether the digits just read may be the count of an H field, and not the end of a name such as `X2H`. After an
   * operator the count must be from 1 to 6, because text in a formula has to fit in one word of six characters.
   */
  private get digitsMayBeHCount(): boolean {
    return (
      this.isFormat ||
      /[(,=]/.test(this.beforeDigits) ||
      (/[-+*]/.test(this.beforeDigits) && /^[1-6]$/.test(this.digits))
    );
  }

  private push(character: string, maskedCharacter: string, offset: number): void {
    if (maskedCharacter >= '0' && maskedCharacter <= '9') {
      if (this.digits === '') this.beforeDigits = this.lastCharacter;
      this.digits += maskedCharacter;
    } else this.digits = '';
    this.hasForeignPunctuation ||=
      '#!%;{}'.includes(maskedCharacter) || (maskedCharacter === '/' && this.lastCharacter === '/' && !this.isFormat);
    this.text += character;
    this.masked += maskedCharacter;
    this.lastCharacter = maskedCharacter;
    this.lastThree = this.lastThree.slice(-2) + maskedCharacter;
    this.offsets.push(offset);
    if (this.offsets.length === 'FORMAT('.length) this.isFormat = this.text === 'FORMAT(';
  }
}

export const squeezeLine = (source: Source, { text, start }: Line): SqueezedStatement =>
  new SqueezedStatement(source).add(text, start);
