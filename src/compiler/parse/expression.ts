/** Expressions: one function for each rule of the grammar. */
import { fail } from '../../text/diagnostic.js';
import { lettersToDigits } from '../../text/reading.js';
import { textOf } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import { FUNCTIONS } from '../intrinsics.js';
import { bindsTightly } from '../suggest/phrases.js';
import type { Expression, Operator, Reference } from '../syntax.js';
import type { Cursor } from './cursor.js';

const NUMBER = /(\d+\.?\d*|\.\d+)(E[+-]?\d+)?/y;
const OPERAND = /\d+\.?\d*(E[+-]?\d+)?|\.\d+|[A-Z][A-Z\d]*(\([^()]*\))?|\([^()]*\)/y;
const POWER = new RegExp(`(${OPERAND.source})(\\*\\*(${OPERAND.source}))?`, 'y');
const SIMPLE_ARGUMENT = /[A-Z\d.]+(?=$|[),])/y;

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
  return rest.length === 0 ? first : { kind: 'chain', first, rest, span: cursor.since(start) };
}

// expression = [+ | -] term {(+ | -) term}
export function expression(cursor: Cursor): Expression {
  const start = cursor.at;
  const sign = cursor.take(/[+-]/y);
  const first = term(cursor);
  return chain(
    cursor,
    start,
    sign === '-' ? { kind: 'negate', operand: first, span: cursor.since(start) } : first,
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
  const span = cursor.since(start);
  if (cursor.peek(/\*\*/y)) {
    fail('a power of a power needs parentheses', {
      span: cursor.ahead(2),
      help: 'write (A**B)**C or A**(B**C), whichever you mean',
      note: 'Introductory Manual, Section I, page 13',
    });
  }
  return { kind: 'power', base, exponent, span };
}

// primary = number | text | reference | ( expression )
function primary(cursor: Cursor): Expression {
  const start = cursor.at;
  checkForSlip(cursor);
  let result: Expression;
  if (cursor.eat('(')) {
    result = { kind: 'group', operand: cursor.inside(() => expression(cursor)), span: cursor.since(start) };
  } else if (cursor.peek(/\d+H\0|[1-6]H$/y)) result = text(cursor);
  else if (cursor.peek(/[A-Z]/y)) result = reference(cursor);
  else result = { kind: 'number', text: cursor.take(NUMBER) ?? missingOperand(cursor), span: cursor.since(start) };
  if (cursor.peek(/[A-Z\d(.]/y)) missingOperator(cursor, result);
  return result;
}

// text = count H characters
function text(cursor: Cursor): Expression {
  const start = cursor.at;
  const count = Number(cursor.take(/\d+/y));
  const from = cursor.at + 1;
  cursor.at = Math.min(from + count, cursor.statement.text.length);
  // An editor may have trimmed a constant's last blanks from the line.
  if (cursor.at < from + count && (count > 6 || cursor.statement.depth > 0)) {
    fail(`this H field's count of ${count} runs past the end of the statement`, {
      span: cursor.statement.span(start, from),
    });
  }
  return { kind: 'text', text: cursor.statement.text.slice(from, cursor.at).padEnd(count), span: cursor.since(start) };
}

// reference = name [( expression {, expression} )]
export function reference(cursor: Cursor): Reference {
  const start = cursor.at;
  const { name, span: nameSpan } = cursor.name();
  if (cursor.eat('(')) {
    const list = cursor.inside(() => cursor.separated(() => expression(cursor)));
    return { kind: 'reference', name, nameSpan, arguments: list, span: cursor.since(start) };
  }
  const length = name.indexOf('F', 3) + 1;
  if (
    FUNCTIONS.has(name.slice(0, length)) &&
    ((name.length > length && cursor.statement.blankBefore(start + length)) || cursor.next === '.')
  ) {
    cursor.at = start + length;
    const argument = cursor.ahead(cursor.peek(OPERAND)?.length ?? 0);
    fail(`the argument of ${name.slice(0, length)} must be in parentheses`, {
      span: { ...argument, start: nameSpan.start },
      help: 'put it in parentheses',
      // In SINF 2.*X there is no telling where the argument ends.
      fix: cursor.peek(SIMPLE_ARGUMENT) ? `${name.slice(0, length)}(${textOf(argument)})` : undefined,
      checklistItem: '1.7',
    });
  }
  return { kind: 'reference', name, nameSpan, span: nameSpan };
}

/** `1O.`, `O.5`, `l.5`: a number but for a letter that looks like a digit. */
function checkForSlip(cursor: Cursor): void {
  const word = cursor.peek(/([\dOIL]+\.[\dOIL]*|\.[\dOIL]+|\d[\dO]*)(?![A-Z\d(])/y);
  if (!word || !/[OIL]/.test(word)) return;
  const span = cursor.ahead(word.length);
  // `2.I` is more likely a missing operator than a slip.
  if (/^\d+\.[IL]$/.test(word) && !textOf(span).endsWith('l')) return;
  const fix = lettersToDigits(word);
  fail(`\`${truncate(textOf(span))}\` has the letter ${/[OIL]/i.exec(textOf(span))?.[0]} where a digit should be`, {
    span,
    help: `did you mean ${truncate(fix)}?`,
    fix,
    checklistItem: '1.3',
  });
}

function missingOperand(cursor: Cursor): never {
  const { statement, at } = cursor;
  const before = /(\*\*|[-+*/])$/.exec(statement.shape.slice(Math.max(0, at - 2), at))?.[0];
  const operator = cursor.take(/\*\*|[-+*/]/y);
  if (operator && before) {
    const signed = statement.span(at, cursor.at + (cursor.peek(before === '**' ? OPERAND : POWER)?.length ?? 0));
    const mend =
      /[+-]/.test(operator) && cursor.peek(OPERAND)
        ? {
            help: `put the ${operator === '-' ? 'negative' : 'signed'} quantity in parentheses`,
            fix: { span: signed, text: `(${textOf(signed)})` },
          }
        : { help: 'take one of them out' };
    fail('two operation symbols in a row', {
      span: statement.span(at - before.length, cursor.at),
      label: `\`${operator}\` comes straight after \`${before}\``,
      ...mend,
      checklistItem: '1.11',
    });
  }
  if (operator) fail(`\`${operator}\` has nothing on its left`, { span: cursor.since(at) });
  if (before) fail(`\`${before}\` has nothing on its right`, { span: statement.span(at - before.length, at) });
  return cursor.misformed('a number, a variable or a function should stand here');
}

function missingOperator(cursor: Cursor, left: Expression): never {
  const { statement } = cursor;
  const typed = textOf(left.span);
  if (
    cursor.next === '.' &&
    left.kind === 'reference' &&
    !left.arguments &&
    !statement.blankBefore(cursor.at) &&
    !/\s/.test(typed)
  ) {
    fail('a name holds only letters and digits', {
      span: cursor.ahead(),
      ...(cursor.form?.endsWith('...')
        ? { help: 'a list needs commas', fix: ',' }
        : { help: 'for a product, write *' }),
      checklistItem: '1.5.3',
    });
  }
  if (left.kind === 'text') {
    fail('there is more after the end of this H field', {
      span: cursor.ahead(),
      help: 'count the characters after the H again, blanks too; or, if a product is meant, write its *',
    });
  }
  // Blanks mean nothing, so `1. 2.` was read as `1.2` and a stray point. Put the fix where the user left the gap.
  const blank = cursor.next === '.' ? typed.search(/\s+\S*$/) : -1;
  const gap = blank > 0 ? { ...left.span, start: left.span.start + blank, end: left.span.start + blank } : cursor.gap;
  const callee = /([A-Z][A-Z\d]*F)\([^(),]*$/.exec(statement.shape.slice(Math.max(0, cursor.at - 200), cursor.at))?.[1];
  if ((FUNCTIONS.get(callee ?? '')?.count ?? 1) !== 1) {
    fail(`the arguments of ${callee} need a comma between them`, {
      span: cursor.ahead(),
      help: 'put one in',
      fix: { span: gap, text: ',' },
      checklistItem: '1.8',
    });
  }
  if (cursor.next === '.' && left.kind === 'number' && blank <= 0 && !statement.blankBefore(cursor.at)) {
    fail('a number has only one decimal point', {
      span: cursor.ahead(),
      help: 'write no marks for thousands',
      checklistItem: '1.4',
    });
  }
  fail('an operation symbol is missing, such as * to multiply', {
    span: cursor.ahead(),
    label: 'nothing joins this to what comes before',
    help: 'a product is always written with *',
    // 1./2.X may mean either grouping.
    fix: bindsTightly({ ...left.span, end: left.span.start }) ? undefined : { span: gap, text: '*' },
    isGuess: true,
    checklistItem: '1.10',
  });
}
