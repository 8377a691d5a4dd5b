/**
 * Helpers that build a corrected formula out of pieces of the user's own text, and that guess what an unknown name
 * meant.
 */
import type { DiagnosticDetails } from '../../text/diagnostic.js';
import { lettersToDigits, toCapitals } from '../../text/reading.js';
import { textOf, type Span } from '../../text/source.js';
import { nearestName } from '../../text/words.js';
import { findIntrinsic, variableMode } from '../intrinsics.js';

/**
 * Whether some text is a name, a number, a call or an expression in parentheses, so that it can be an operand as it is.
 */
export function isPrimary(text: string): boolean {
  const [leadingWord = ''] = /^[\w\s.]*/.exec(text) ?? [];
  let depth = 0;
  // After any name, one pair of parentheses must enclose all the rest. In `(A)*(B)`, the first pair closes too early.
  const closesEarly = [...text.slice(leadingWord.length, -1)].some(
    (character) => (depth += character === '(' ? 1 : character === ')' ? -1 : 0) <= 0,
  );
  return leadingWord === text || (!closesEarly && text.endsWith(')'));
}

/** Puts some text in parentheses, unless it can be an operand without them. */
export const asPrimary = (text: string): string => (isPrimary(text) ? text : `(${text})`);

/** Whether a span comes after a `/` or is next to a `**`. A product that replaces such a span needs parentheses. */
export function bindsTightly({ source: { text }, start, end }: Span): boolean {
  return (
    /(\/|\*\s*\*)\s*$/.test(text.slice(Math.max(0, start - 20), start)) || /^\s*\*\s*\*/.test(text.slice(end, end + 20))
  );
}

/**
 * The help for a variable that nothing sets, if its name looks like two things run together: `AB` for `A*B`, or `SIN X`
 * for `SINF(X)`.
 */
export function productAdvice(span: Span, isSet: (name: string) => boolean): DiagnosticDetails | undefined {
  const written = textOf(span);
  const name = toCapitals(written.replace(/\s/g, ''));
  const first = toCapitals(written).split(/\s+/)[0];
  const second = written.replace(/^\w+\s*/, '');
  const builtInFunction = findIntrinsic(first);
  if (builtInFunction && second) {
    return {
      help: `the argument of a function goes in parentheses: ${builtInFunction.name}(${second})`,
      checklistItem: '1.7',
    };
  }
  // Split the name where the user left a blank, or else try each place in a name of six characters.
  const splitPoints = second ? [first.length] : [1, 2, 3, 4, 5];
  const parts = splitPoints.map((at) => [name.slice(0, at), name.slice(at)]).find((each) => each.every(isSet));
  if (!parts) return undefined;
  // Offer no fix for `1./AB`, which may mean `(1./A)*B` or `1./(A*B)`, or if the product would mix integers and floats.
  const isUnambiguous = !bindsTightly(span) && parts.every((part) => variableMode(part) === variableMode(name));
  return {
    help: `a product is always written with *, as in ${parts.join('*')}`,
    fix: isUnambiguous ? parts.join('*') : undefined,
    checklistItem: '1.10',
  };
}

/**
 * Suggests the known name that an unknown one may be a misspelling of. There is a fix only if the two have the same
 * characters, counting O as 0 and I or L as 1. Otherwise the meaning could change: TANF is not ATANF.
 */
export function misspellingAdvice(name: string, known: readonly string[]): DiagnosticDetails | undefined {
  const sortedCharacters = (text: string): string => [...lettersToDigits(text)].sort().join('');
  const intended = known.find((each) => lettersToDigits(each) === lettersToDigits(name)) ?? nearestName(name, known);
  return intended === undefined
    ? undefined
    : {
        help: `did you mean ${intended}?`,
        fix: sortedCharacters(intended) === sortedCharacters(name) ? intended : undefined,
      };
}
