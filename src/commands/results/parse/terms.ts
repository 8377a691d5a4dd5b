/** The names and expressions on a command's line, among its own words. */
import { compileExpression, mentionsIn, type Compiled, type Mention } from '../../../compiler/expression.js';
import { environmentOf } from '../../../loader/lifetimes.js';
import type { Resident } from '../../../loader/resident.js';
import { fail } from '../../../text/diagnostic.js';
import { toCapitals } from '../../../text/reading.js';
import { squeezedText, type Span } from '../../../text/source.js';
import { truncate } from '../../../text/words.js';
import { misused, type Preview, type Request } from '../../command.js';

export interface Term {
  /** In capitals and without blanks, which makes it the name of its column. */
  readonly text: string;
  readonly span: Span;
  readonly mentions: readonly Mention[];
}

/** A name or an element, with nothing to work out. */
export const isPlain = ({ text, mentions }: Term): boolean => mentions.at(0)?.written === text;

export const isArray = ({ variables }: Resident, name: string): boolean =>
  (variables.get(name)?.dimensions.length ?? 0) > 0;

/** What a command's names may refer to. */
export type Known = Pick<Preview, 'resident' | 'printouts'>;

/** Whether a word such as CORE names something to show, and so is not the command's own. */
export const isShowable = ({ resident, printouts }: Known, word: string): boolean =>
  isArray(resident, word) || printouts.latest?.nameFor(word) !== undefined;

const isArrayAnywhere = (resident: Resident, name: string): boolean =>
  isArray(resident, name) || resident.modules.some(({ variables }) => variables.get(name)?.dimensions.length);

/** Stands for a column that the command left unsaid. */
export const termFor = (text: string, span: Span): Term => ({
  text,
  span,
  mentions: [{ written: text, name: text.replace(/\(.*/, ''), subscripts: [], span }],
});

export const compiled = ({ span }: Term, resident: Resident, given: Iterable<string>): Compiled =>
  compileExpression(span, environmentOf(resident, 4), new Set(given));

/** Refuses what could have no value, whatever is printed. */
export function termAt(span: Span, { resident, printouts }: Known): Term {
  const text = squeezedText(span);
  if (printouts.has(text) && !isArray(resident, text.replace(/\(.*/, ''))) return termFor(text, span);
  const mentions = mentionsIn(span, environmentOf(resident, 4), (name) => isArrayAnywhere(resident, name));
  const given = mentions
    .filter(({ name, written }) => name === written || isArrayAnywhere(resident, name) || printouts.has(written))
    .map(({ written }) => written);
  const term = { text, span, mentions };
  if (!given.includes(text)) compiled(term, resident, given);
  return term;
}

/** Some of a command's line, by offsets into its operands. */
export function spanIn({ span, text }: Request, start: number, end: number): Span {
  const origin = span.end - text.length;
  return { ...span, start: origin + start, end: origin + end };
}

const QUOTED = /"([^"]*)"|'([^']*)'|\u201c([^\u201d]*)\u201d|\u2018([^\u2019]*)\u2019/y;

/** Reads operands from left to right. Blanks and commas part them, but not beside an operator or inside parentheses. */
export class Operands {
  constructor(
    private readonly request: Request,
    private at = 0,
  ) {
    this.moveTo(at);
  }

  get isDone(): boolean {
    return this.at >= this.request.text.length;
  }

  /** The name or word that is next, in capitals, and all that follows it. */
  get next(): { word: string; after: string } {
    const rest = this.request.text.slice(this.at);
    const [word] = /^[A-Z][A-Z\d]*|/i.exec(rest) ?? [''];
    return { word: toCapitals(word), after: rest.slice(word.length) };
  }

  /** The pattern must be sticky. Gives the first of its groups that matched, or else all of it. */
  take(pattern: RegExp): string | undefined {
    const { text } = this.request;
    pattern.lastIndex = this.at;
    const found = pattern.exec(text);
    if (!found) return undefined;
    this.moveTo(this.at + found[0].length);
    return found.slice(1).find((group) => group !== undefined) ?? found[0];
  }

  skipWord(): void {
    this.take(/\w+/y);
  }

  quoted(): string | undefined {
    return this.take(QUOTED);
  }

  /** The whole number after a word such as `runs`. */
  count(word: string, most: number): number {
    const { name } = this.request;
    const digits = this.take(/\d+(?![^\s,])/y) ?? fail(`%${name} needs a whole number after \`${word}\``);
    if (Number(digits) < 1 || Number(digits) > most) fail(`${word} must be from 1 to ${most}, not ${truncate(digits)}`);
    return Number(digits);
  }

  term(): Span {
    const { request, at: start } = this;
    const { text } = request;
    if (this.isDone) misused(request);
    if (/["'\u201c\u2018]/.test(text[start])) fail(`%${request.name} has quoted text where a name should be`);
    let end = start;
    let depth = 0;
    for (; end < text.length; end++) {
      depth += text[end] === '(' ? 1 : text[end] === ')' ? -1 : 0;
      if (depth > 0 || !/[\s,]/.test(text[end])) continue;
      const isJoined = /[-+*/^]\s*$/.test(text.slice(start, end)) || /^\s*[-+*/^(]/.test(text.slice(end));
      if (text[end] === ',' || !isJoined) break;
    }
    this.moveTo(end);
    return spanIn(request, start, end);
  }

  /** And past any blanks and commas there. */
  private moveTo(place: number): void {
    for (this.at = place; /[\s,]/.test(this.request.text.charAt(this.at));) this.at++;
  }
}
