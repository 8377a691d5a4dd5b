/**
 * Reads the operands of `%plot`, `%table`, `%export` and `%assert`. The operands are terms (names and FORTRAN
 * expressions), mixed with the command's own keywords. A "resident" variable is one that lasts from cell to cell.
 */
import {
  compileExpression,
  findMentions,
  type CompiledExpression,
  type Mention,
} from '../../../compiler/command-expression.js';
import { WHOLE_LANGUAGE } from '../../../compiler/environment.js';
import { environmentOf } from '../../../loader/lifetimes.js';
import type { Resident } from '../../../loader/resident.js';
import { fail } from '../../../text/diagnostic.js';
import { toCapitals } from '../../../text/reading.js';
import { squeezedText, type Span } from '../../../text/source.js';
import { truncate } from '../../../text/words.js';
import { failMisused, type CommandLine, type Preview } from '../../command.js';

/** A name or expression that a command is to show or check, such as `Y`, `A(I,3)` or `EXPF(X) - Y`. */
export interface Term {
  /** The term in capitals and without blanks. This is also the name of its column. */
  readonly text: string;
  readonly span: Span;
  /** The variables, arrays and elements that the term refers to. */
  readonly mentions: readonly Mention[];
}

/** Whether a term is a single name or array element, with no arithmetic to do. */
export const isNameOrElement = ({ text, mentions }: Term): boolean => mentions.at(0)?.written === text;

export const isArray = ({ variables }: Resident, name: string): boolean =>
  (variables.get(name)?.dimensions.length ?? 0) > 0;

/** What the names in a command may refer to: resident variables, and whatever recent runs printed. */
export type NameScope = Pick<Preview, 'resident' | 'printouts'>;

/**
 * Whether a word is the name of a resident array, or of something that the latest run printed. If so, a word such as
 * CORE is taken as that name and not as a keyword.
 */
export const isShowable = ({ resident, printouts }: NameScope, word: string): boolean =>
  isArray(resident, word) || printouts.latest?.columnNameFor(word) !== undefined;

/** Whether a name is a resident array, or an array inside any resident program or subprogram. */
const isArrayAnywhere = (resident: Resident, name: string): boolean =>
  isArray(resident, name) || resident.modules.some(({ variables }) => variables.get(name)?.dimensions.length);

/** Makes a term for a printed column without parsing it, as when the command chooses a column for the user. */
export const columnTerm = (text: string, span: Span): Term => ({
  text,
  span,
  mentions: [{ written: text, name: text.replace(/\(.*/, ''), subscripts: [], span }],
});

/** Compiles a term to 704 code. The mentions in `given` get their values from the caller, and the rest are resident. */
export const compileTerm = ({ span }: Term, resident: Resident, given: Iterable<string>): CompiledExpression =>
  compileExpression(span, environmentOf(resident, WHOLE_LANGUAGE), new Set(given));

/**
 * Parses a term. Throws for any mistake that does not depend on what the program will print, such as a syntax error or
 * an unknown function.
 */
export function parseTerm(span: Span, { resident, printouts }: NameScope): Term {
  const text = squeezedText(span);
  // A printed column needs no parsing, unless it could also mean an array in memory.
  if (printouts.has(text) && !isArray(resident, text.replace(/\(.*/, ''))) return columnTerm(text, span);
  const mentions = findMentions(span, environmentOf(resident, WHOLE_LANGUAGE), (name) =>
    isArrayAnywhere(resident, name),
  );
  // Compile only to find errors. Assume that each name and array element will have a printed value.
  const given = mentions
    .filter(({ name, written }) => name === written || isArrayAnywhere(resident, name) || printouts.has(written))
    .map(({ written }) => written);
  const term = { text, span, mentions };
  if (!given.includes(text)) compileTerm(term, resident, given);
  return term;
}

/** Returns the span of part of a command's line. `start` and `end` are offsets into the text of its operands. */
export function operandSpan({ span, text }: CommandLine, start: number, end: number): Span {
  const operandsStart = span.end - text.length;
  return { ...span, start: operandsStart + start, end: operandsStart + end };
}

/** Text in double or single quotation marks, either straight or curly. */
const QUOTED = /"([^"]*)"|'([^']*)'|\u201c([^\u201d]*)\u201d|\u2018([^\u2019]*)\u2019/y;

/**
 * Reads a command's operands from left to right. Blanks and commas separate them, except inside parentheses. A blank
 * beside an operator or before `(` is part of the term, so `X - Y Z` is the two terms `X - Y` and `Z`.
 */
export class OperandReader {
  constructor(
    private readonly commandLine: CommandLine,
    private at = 0,
  ) {
    this.moveTo(at);
  }

  get isDone(): boolean {
    return this.at >= this.commandLine.text.length;
  }

  /** Looks at the next name or keyword without consuming it. Gives that word in capitals, and the text after it. */
  get next(): { word: string; after: string } {
    const rest = this.commandLine.text.slice(this.at);
    const [word] = /^[A-Z][A-Z\d]*/i.exec(rest) ?? [''];
    return { word: toCapitals(word), after: rest.slice(word.length) };
  }

  /**
   * Consumes a match of a sticky pattern, if there is one. Returns the first group that matched, or else the whole
   * match.
   */
  take(pattern: RegExp): string | undefined {
    const { text } = this.commandLine;
    pattern.lastIndex = this.at;
    const found = pattern.exec(text);
    if (!found) return undefined;
    this.moveTo(this.at + found[0].length);
    return found.slice(1).find((group) => group !== undefined) ?? found[0];
  }

  skipWord(): void {
    this.take(/\w+/y);
  }

  takeQuoted(): string | undefined {
    return this.take(QUOTED);
  }

  /** Consumes the whole number after a keyword such as `runs`, and checks that it is from 1 to `max`. */
  takeCount(word: string, max: number): number {
    const { name } = this.commandLine;
    const digits = this.take(/\d+(?![^\s,])/y) ?? fail(`%${name} needs a whole number after \`${word}\``);
    if (Number(digits) < 1 || Number(digits) > max) fail(`${word} must be from 1 to ${max}, not ${truncate(digits)}`);
    return Number(digits);
  }

  /** Consumes the text of one term, and returns its span. */
  takeTerm(): Span {
    const { commandLine, at: start } = this;
    const { text } = commandLine;
    if (this.isDone) failMisused(commandLine);
    if (/["'\u201c\u2018]/.test(text[start])) fail(`%${commandLine.name} has quoted text where a name should be`);
    let end = start;
    let depth = 0;
    for (; end < text.length; end++) {
      depth += text[end] === '(' ? 1 : text[end] === ')' ? -1 : 0;
      if (depth > 0 || !/[\s,]/.test(text[end])) continue;
      const isBesideOperator = /[-+*/^]\s*$/.test(text.slice(start, end)) || /^\s*[-+*/^(]/.test(text.slice(end));
      if (text[end] === ',' || !isBesideOperator) break;
    }
    this.moveTo(end);
    return operandSpan(commandLine, start, end);
  }

  /** Moves to an offset, and then past any blanks and commas there. */
  private moveTo(offset: number): void {
    for (this.at = offset; /[\s,]/.test(this.commandLine.text.charAt(this.at));) this.at++;
  }
}
