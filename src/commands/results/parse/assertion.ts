/** Parses the operands of `%assert`, such as `X = 2.5 within 0.1` or `A = 1., 2., 3.`. */
import { fail } from '../../../text/diagnostic.js';
import type { Span } from '../../../text/source.js';
import { failMisused, type CommandLine, type Preview } from '../../command.js';
import { operandSpan, parseTerm, type Term } from './terms.js';

export type Relation = '=' | '<' | '>' | '<=' | '>=';

/** A parsed `%assert`. */
export interface Assertion {
  readonly span: Span;
  readonly left: Term;
  readonly relation: Relation;
  /** One term (a name or an expression), or the items of a list. */
  readonly right: readonly Term[];
  /** Whether the right side is a list. A list of one item is written `[2.]`. */
  readonly isList: boolean;
  /** The greatest difference that `=` allows, if one was given. */
  readonly within?: Term;
}

type TextRange = readonly [start: number, end: number];

/** Splits a range of text at the commas that are outside parentheses. */
function splitAtCommas(text: string, [start, end]: TextRange): TextRange[] {
  const found: TextRange[] = [];
  let from = start;
  let depth = 0;
  for (let at = start; at < end; at++) {
    depth += text[at] === '(' ? 1 : text[at] === ')' ? -1 : 0;
    if (text[at] !== ',' || depth !== 0) continue;
    found.push([from, at]);
    from = at + 1;
  }
  return [...found, [from, end]];
}

export function parseAssertion(commandLine: CommandLine, preview: Preview): Assertion {
  const { text } = commandLine;
  const trim = ([start, end]: TextRange): TextRange => {
    const part = text.slice(start, end);
    return [start + part.length - part.trimStart().length, start + part.trimEnd().length];
  };
  const parseOperand = (range: TextRange, where: string): Term => {
    const [start, end] = trim(range);
    if (start >= end) fail(`%assert needs a value ${where}`);
    const span = operandSpan(commandLine, start, end);
    // FORTRAN ignores blanks, and would read `1 2 3` as 123. So reject `1 2`, `1. 2` and `1.5 2.5`. Only the digits
    // after a point may be written in groups, as in `3.141 592`.
    if (/(^|[^\w.\s])\s*\d+\.?\s+\d|\.\d*\s+\d*\./.test(text.slice(start, end))) {
      fail('these numbers have no comma between them', { span, help: 'a list is written 1., 2., 3.' });
    }
    return parseTerm(span, preview);
  };

  if (text === '') failMisused(commandLine);
  // Match other languages' operators too, such as `!=`, so that they get a clear error.
  const [operator, secondOperator] = [...text.matchAll(/[!/~]=|[<>=]+/g)] as (RegExpExecArray | undefined)[];
  if (!operator || !/^(==?|[<>]=?)$/.test(operator[0])) fail('%assert compares with =, <, >, <= or >=');
  if (secondOperator) fail('%assert makes one comparison', { help: 'give each a line of its own' });
  const relation = operator[0].replace('==', '=') as Relation;
  const rightStart = operator.index + operator[0].length;
  if (splitAtCommas(text, [0, operator.index]).length > 1) fail('%assert takes a list only on the right');

  // WITHIN is the keyword only if it follows a complete value, as in `2. within`. In `2.*WITHIN` it is a variable.
  const withinKeyword = /(?<=[\w.)\]]\s+)within(?!\w)/gi;
  withinKeyword.lastIndex = rightStart;
  const end = withinKeyword.exec(text)?.index ?? text.length;
  if (end < text.length && relation !== '=') fail(`within goes with =, and not with ${relation}`);

  const [start, stop] = trim([rightStart, end]);
  // A list may be written `1., 2.`, `[1., 2.]` or `(1., 2.)`, and may end with a comma.
  const isBracketed = /^(\[.*\]|\([^()]*,[^()]*\))$/.test(text.slice(start, stop));
  const list = splitAtCommas(text, isBracketed ? [start + 1, stop - 1] : [start, stop]);
  const isList = isBracketed || list.length > 1;
  if (list.length > 1 && text.slice(...list[list.length - 1]).trim() === '') list.pop();
  return {
    span: operandSpan(commandLine, 0, text.length),
    left: parseOperand([0, operator.index], 'on the left'),
    relation,
    right: list.map((item) => parseOperand(item, isList ? 'in each place of its list' : 'on the right')),
    isList,
    within: end < text.length ? parseOperand([end + 'within'.length, text.length], 'after within') : undefined,
  };
}
