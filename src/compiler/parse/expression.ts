/**
 * A recursive-descent parser for expressions, with one function for each rule of the grammar. The functions at the end
 * of the file explain a syntax error and, where they can, suggest a fix. An error's `checklistItem` is the number of
 * the broken rule in the manual's checklist of common mistakes.
 */
import { fail } from '../../text/diagnostic.js';
import { lettersToDigits } from '../../text/reading.js';
import { textOf } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import { INTRINSICS } from '../intrinsics.js';
import { bindsTightly } from '../suggest/phrases.js';
import type { Expression, Operator, Reference } from '../syntax.js';
import type { Cursor } from './cursor.js';

/**
 * The start of an H constant, whose characters the cursor sees as `\0`. The second alternative is a constant of blanks
 * at the end of a statement, where an editor has trimmed them.
 */
const H_CONSTANT = /\d+H\0|[1-6]H$/y;
const NUMBER = /(\d+\.?\d*|\.\d+)(E[+-]?\d+)?/y;
/**
 * A rough match for one operand, without nested parentheses. It is used only to find how much text a fix should cover.
 */
const OPERAND = /\d+\.?\d*(E[+-]?\d+)?|\.\d+|[A-Z][A-Z\d]*(\([^()]*\))?|\([^()]*\)/y;
/** An operand, with its exponent if it has one. */
const POWER = new RegExp(`(${OPERAND.source})(\\*\\*(${OPERAND.source}))?`, 'y');
/** A name or a number that has no operator after it. */
const LONE_ARGUMENT = /[A-Z\d.]+(?=$|[),])/y;

/** Parses any further operators and operands of one precedence level, after `first`, which began at index `start`. */
function chain(
  cursor: Cursor,
  start: number,
  first: Expression,
  operators: RegExp,
  operand: (cursor: Cursor) => Expression,
): Expression {
  const rest: { operator: Operator; operand: Expression }[] = [];
  for (let operator = cursor.take(operators); operator; operator = cursor.take(operators)) {
    rest.push({ operator: operator as Operator, operand: operand(cursor) });
  }
  return rest.length === 0 ? first : { kind: 'chain', first, rest, span: cursor.spanFrom(start) };
}

// expression = [+ | -] term {(+ | -) term}
export function expression(cursor: Cursor): Expression {
  const start = cursor.at;
  const sign = cursor.take(/[+-]/y);
  const first = term(cursor);
  return chain(
    cursor,
    start,
    sign === '-' ? { kind: 'negate', operand: first, span: cursor.spanFrom(start) } : first,
    /[+-]/y,
    term,
  );
}

// term = power {(* | /) power}
function term(cursor: Cursor): Expression {
  return chain(cursor, cursor.at, power(cursor), /[*/]/y, power);
}

// power = primary [** primary]
function power(cursor: Cursor): Expression {
  const start = cursor.at;
  const base = primary(cursor);
  if (!cursor.eat('**')) return base;
  const exponent = primary(cursor);
  const span = cursor.spanFrom(start);
  if (cursor.peek(/\*\*/y)) {
    fail('a power of a power needs parentheses', {
      span: cursor.spanAhead(2),
      help: 'write (A**B)**C or A**(B**C), whichever you mean',
      note: 'Introductory Manual, Section I, page 13',
    });
  }
  return { kind: 'power', base, exponent, span };
}

// primary = number | text | reference | ( expression )
function primary(cursor: Cursor): Expression {
  const start = cursor.at;
  checkForLetterInNumber(cursor);
  let result: Expression;
  if (cursor.eat('(')) {
    result = { kind: 'group', operand: cursor.inParentheses(() => expression(cursor)), span: cursor.spanFrom(start) };
  } else if (cursor.peek(H_CONSTANT)) result = text(cursor);
  else if (cursor.peek(/[A-Z]/y)) result = reference(cursor);
  else {
    result = { kind: 'number', text: cursor.take(NUMBER) ?? failMissingOperand(cursor), span: cursor.spanFrom(start) };
  }
  if (cursor.peek(/[A-Z\d(.]/y)) failMissingOperator(cursor, result);
  return result;
}

// text = count H characters      This is an H (Hollerith) constant, such as 3HABC.
function text(cursor: Cursor): Expression {
  const start = cursor.at;
  const count = Number(cursor.take(/\d+/y));
  const from = cursor.at + 1;
  cursor.at = Math.min(from + count, cursor.statement.text.length);
  // A constant of up to six characters (one word) may end early, as an editor may have trimmed its trailing blanks.
  if (cursor.at < from + count && (count > 6 || cursor.statement.depth > 0)) {
    fail(`this H field's count of ${count} runs past the end of the statement`, {
      span: cursor.statement.span(start, from),
    });
  }
  return {
    kind: 'text',
    text: cursor.statement.text.slice(from, cursor.at).padEnd(count),
    span: cursor.spanFrom(start),
  };
}

// reference = name [( expression {, expression} )]
export function reference(cursor: Cursor): Reference {
  const start = cursor.at;
  const { name, span: nameSpan } = cursor.name();
  if (cursor.eat('(')) {
    const list = cursor.inParentheses(() => cursor.commaSeparated(() => expression(cursor)));
    return { kind: 'reference', name, nameSpan, arguments: list, span: cursor.spanFrom(start) };
  }
  // With its blanks gone, `SINF X` looks like a variable SINFX. A function's name has at least 4 letters and ends in F.
  // In `SINF .5`, the name stops at the point.
  const functionNameLength = name.indexOf('F', 3) + 1;
  const functionName = name.slice(0, functionNameLength);
  if (
    INTRINSICS.has(functionName) &&
    ((name.length > functionNameLength && cursor.statement.hasBlankBefore(start + functionNameLength)) ||
      cursor.next === '.')
  ) {
    cursor.at = start + functionNameLength;
    const argument = cursor.spanAhead(cursor.peek(OPERAND)?.length ?? 0);
    fail(`the argument of ${functionName} must be in parentheses`, {
      span: { ...argument, start: nameSpan.start },
      help: 'put it in parentheses',
      // Offer no fix for `SINF 2.*X`, where it is unclear how far the argument extends.
      fix: cursor.peek(LONE_ARGUMENT) ? `${functionName}(${textOf(argument)})` : undefined,
      checklistItem: '1.7',
    });
  }
  return { kind: 'reference', name, nameSpan, span: nameSpan };
}

/** Throws an error for a number in which a letter was typed for a similar digit, such as `1O.`, `O.5` or `l.5`. */
function checkForLetterInNumber(cursor: Cursor): void {
  const word = cursor.peek(/([\dOIL]+\.[\dOIL]*|\.[\dOIL]+|\d[\dO]*)(?![A-Z\d(])/y);
  if (!word || !/[OIL]/.test(word)) return;
  const span = cursor.spanAhead(word.length);
  // `2.I` is more likely to be `2.*I` than `2.1`. But a small l does look like a 1.
  if (/^\d+\.[IL]$/.test(word) && !textOf(span).endsWith('l')) return;
  const fix = lettersToDigits(word);
  fail(`\`${truncate(textOf(span))}\` has the letter ${/[OIL]/i.exec(textOf(span))?.[0]} where a digit should be`, {
    span,
    help: `did you mean ${truncate(fix)}?`,
    fix,
    checklistItem: '1.3',
  });
}

/** Throws the most helpful error for a place where an operand was expected, as in `A*-B` or `A +`. */
function failMissingOperand(cursor: Cursor): never {
  const { statement, at } = cursor;
  const previousOperator = /(\*\*|[-+*/])$/.exec(statement.masked.slice(Math.max(0, at - 2), at))?.[0];
  const operator = cursor.take(/\*\*|[-+*/]/y);
  if (operator && previousOperator) {
    const signedOperand = statement.span(
      at,
      cursor.at + (cursor.peek(previousOperator === '**' ? OPERAND : POWER)?.length ?? 0),
    );
    const advice =
      /[+-]/.test(operator) && cursor.peek(OPERAND)
        ? {
            help: `put the ${operator === '-' ? 'negative' : 'signed'} quantity in parentheses`,
            fix: { span: signedOperand, text: `(${textOf(signedOperand)})` },
          }
        : { help: 'take one of them out' };
    fail('two operation symbols in a row', {
      span: statement.span(at - previousOperator.length, cursor.at),
      label: `\`${operator}\` comes straight after \`${previousOperator}\``,
      ...advice,
      checklistItem: '1.11',
    });
  }
  if (operator) fail(`\`${operator}\` has nothing on its left`, { span: cursor.spanFrom(at) });
  if (previousOperator) {
    fail(`\`${previousOperator}\` has nothing on its right`, {
      span: statement.span(at - previousOperator.length, at),
    });
  }
  return cursor.failWithUsage('a number, a variable or a function should stand here');
}

/** Throws the most helpful error for an operand that comes straight after the operand `left`, as in `2.X`. */
function failMissingOperator(cursor: Cursor, left: Expression): never {
  const { statement } = cursor;
  const written = textOf(left.span);
  // A point touches the end of a name, as in `A.B`.
  if (
    cursor.next === '.' &&
    left.kind === 'reference' &&
    !left.arguments &&
    !statement.hasBlankBefore(cursor.at) &&
    !/\s/.test(written)
  ) {
    fail('a name holds only letters and digits', {
      span: cursor.spanAhead(),
      // A usage that ends in `...` belongs to a statement that takes a list.
      ...(cursor.usage?.endsWith('...')
        ? { help: 'a list needs commas', fix: ',' }
        : { help: 'for a product, write *' }),
      checklistItem: '1.5.3',
    });
  }
  if (left.kind === 'text') {
    fail('there is more after the end of this H field', {
      span: cursor.spanAhead(),
      help: 'recount the characters after the H, including blanks; or, if you meant to multiply, write *',
    });
  }
  // Blanks mean nothing, so `1. 2.` was read as `1.2` and a stray point. Put the fix where the user left the blank.
  const blank = cursor.next === '.' ? written.search(/\s+\S*$/) : -1;
  const insertionPoint =
    blank > 0 ? { ...left.span, start: left.span.start + blank, end: left.span.start + blank } : cursor.insertionPoint;
  // In the first argument of a function that takes several, as in `MODF(5. B)`, what is missing is a comma.
  const callee = /([A-Z][A-Z\d]*F)\([^(),]*$/.exec(
    statement.masked.slice(Math.max(0, cursor.at - 200), cursor.at),
  )?.[1];
  if ((INTRINSICS.get(callee ?? '')?.arity ?? 1) !== 1) {
    fail(`the arguments of ${callee} need a comma between them`, {
      span: cursor.spanAhead(),
      help: 'put one in',
      fix: { span: insertionPoint, text: ',' },
      checklistItem: '1.8',
    });
  }
  if (cursor.next === '.' && left.kind === 'number' && blank <= 0 && !statement.hasBlankBefore(cursor.at)) {
    fail('a number can have only one decimal point', {
      span: cursor.spanAhead(),
      help: 'leave out any separators for thousands',
      checklistItem: '1.4',
    });
  }
  fail('an operation symbol is missing, such as * to multiply', {
    span: cursor.spanAhead(),
    label: 'nothing joins this to what comes before',
    help: 'a product is always written with *',
    // Offer no fix for `1./2.X`, which may mean `(1./2.)*X` or `1./(2.*X)`.
    fix: bindsTightly({ ...left.span, end: left.span.start }) ? undefined : { span: insertionPoint, text: '*' },
    isGuess: true,
    checklistItem: '1.10',
  });
}
