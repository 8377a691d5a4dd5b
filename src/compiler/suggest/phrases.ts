/** Helps for writing a corrected formula from parts of the user's own. */
import type { DiagnosticDetails } from '../../text/diagnostic.js';
import { lettersToDigits, toCapitals } from '../../text/reading.js';
import { textOf, type Span } from '../../text/source.js';
import { nearestName } from '../../text/words.js';
import { builtIn, variableMode } from '../intrinsics.js';

/** Whether some text is a name, a number, a call or a group, and so needs no parentheses beside an operator. */
export function isPrimary(text: string): boolean {
  const [opening = ''] = /^[\w\s.]*/.exec(text) ?? [];
  let depth = 0;
  const closesEarly = [...text.slice(opening.length, -1)].some(
    (character) => (depth += character === '(' ? 1 : character === ')' ? -1 : 0) <= 0,
  );
  return opening === text || (!closesEarly && text.endsWith(')'));
}

export const asPrimary = (text: string): string => (isPrimary(text) ? text : `(${text})`);

/** Whether what replaces a span must be in parentheses if it is a product: after a `/`, or beside a `**`. */
export function bindsTightly({ source: { text }, start, end }: Span): boolean {
  return (
    /(\/|\*\s*\*)\s*$/.test(text.slice(Math.max(0, start - 20), start)) || /^\s*\*\s*\*/.test(text.slice(end, end + 20))
  );
}

/** What to say of a name that nothing sets, if it reads as two things with an operator left out. */
export function productAdvice(span: Span, isSet: (name: string) => boolean): DiagnosticDetails | undefined {
  const written = textOf(span);
  const name = toCapitals(written.replace(/\s/g, ''));
  const first = toCapitals(written).split(/\s+/)[0];
  const second = written.replace(/^\w+\s*/, '');
  const fn = builtIn(first);
  if (fn && second) {
    return { help: `the argument of a function goes in parentheses: ${fn.name}(${second})`, checklistItem: '1.7' };
  }
  const cuts = second ? [first.length] : [1, 2, 3, 4, 5];
  const parts = cuts.map((at) => [name.slice(0, at), name.slice(at)]).find((each) => each.every(isSet));
  if (!parts) return undefined;
  // 1/AB may mean either grouping.
  const isClear = !bindsTightly(span) && parts.every((part) => variableMode(part) === variableMode(name));
  return {
    help: `a product is always written with *, as in ${parts.join('*')}`,
    fix: isClear ? parts.join('*') : undefined,
    checklistItem: '1.10',
  };
}

/** The name that an unknown one may be a slip for. Only the same letters are a fix: TANF is not ATANF. */
export function likeness(name: string, known: readonly string[]): DiagnosticDetails | undefined {
  const letters = (text: string): string => [...lettersToDigits(text)].sort().join('');
  const meant = known.find((each) => lettersToDigits(each) === lettersToDigits(name)) ?? nearestName(name, known);
  return meant === undefined
    ? undefined
    : { help: `did you mean ${meant}?`, fix: letters(meant) === letters(name) ? meant : undefined };
}
