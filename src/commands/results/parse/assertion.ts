/** Reads the line of a `%assert`. */
import { fail } from '../../../text/diagnostic.js';
import type { Span } from '../../../text/source.js';
import { misused, type Preview, type Request } from '../../command.js';
import { spanIn, termAt, type Term } from './terms.js';

export type Relation = '=' | '<' | '>' | '<=' | '>=';

export interface Claim {
  readonly span: Span;
  readonly left: Term;
  readonly relation: Relation;
  readonly right: readonly Term[];
  readonly isList: boolean;
  readonly within?: Term;
}

type Stretch = readonly [start: number, end: number];

/** The stretches between the commas that no parenthesis encloses. */
function items(text: string, [start, end]: Stretch): Stretch[] {
  const found: Stretch[] = [];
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

export function claimOf(request: Request, preview: Preview): Claim {
  const { text } = request;
  const trimmed = ([start, end]: Stretch): Stretch => {
    const part = text.slice(start, end);
    return [start + part.length - part.trimStart().length, start + part.trimEnd().length];
  };
  const term = (stretch: Stretch, place: string): Term => {
    const [start, end] = trimmed(stretch);
    if (start >= end) fail(`%assert needs a value ${place}`);
    const span = spanIn(request, start, end);
    // FORTRAN would run `1 2 3` together. Only a fraction's digits are written in groups.
    if (/(^|[^\w.\s])\s*\d+\.?\s+\d|\.\d*\s+\d*\./.test(text.slice(start, end))) {
      fail('these numbers have no comma between them', { span, help: 'a list is written 1., 2., 3.' });
    }
    return termAt(span, preview);
  };

  if (text === '') misused(request);
  const [sign, second] = [...text.matchAll(/[!/~]=|[<>=]+/g)] as (RegExpExecArray | undefined)[];
  if (!sign || !/^(==?|[<>]=?)$/.test(sign[0])) fail('%assert compares with =, <, >, <= or >=');
  if (second) fail('%assert makes one comparison', { help: 'give each a line of its own' });
  const relation = sign[0].replace('==', '=') as Relation;
  const after = sign.index + sign[0].length;
  if (items(text, [0, sign.index]).length > 1) fail('%assert takes a list only on the right');

  // A variable may be called WITHIN.
  const word = /(?<=[\w.)\]]\s+)within(?!\w)/gi;
  word.lastIndex = after;
  const end = word.exec(text)?.index ?? text.length;
  if (end < text.length && relation !== '=') fail(`within goes with =, and not with ${relation}`);

  const [start, stop] = trimmed([after, end]);
  const isBracketed = /^(\[.*\]|\([^()]*,[^()]*\))$/.test(text.slice(start, stop));
  const list = items(text, isBracketed ? [start + 1, stop - 1] : [start, stop]);
  const isList = isBracketed || list.length > 1;
  if (list.length > 1 && text.slice(...list[list.length - 1]).trim() === '') list.pop();
  return {
    span: spanIn(request, 0, text.length),
    left: term([0, sign.index], 'on the left'),
    relation,
    right: list.map((item) => term(item, isList ? 'in each place of its list' : 'on the right')),
    isList,
    within: end < text.length ? term([end + 'within'.length, text.length], 'after within') : undefined,
  };
}
