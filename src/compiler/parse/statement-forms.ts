/** Every statement that begins with a keyword: how it is written, what it does, and which of the manual's systems has it. */
import { parseFormat } from '../../io/format/format.js';
import type { DeviceStatement } from '../../library/host-calls.js';
import { fail } from '../../text/diagnostic.js';
import { textOf } from '../../text/source.js';
import type { System } from '../environment.js';
import type { Body, Counting, Declared, Expression, Indicator, Label, ListItem, Reference } from '../syntax.js';
import type { Cursor } from './cursor.js';
import { expression, reference } from './expression.js';

export interface StatementForm {
  readonly keyword: string;
  readonly form: string;
  readonly meaning: string;
  readonly system: System;
  /** Reads what follows the keyword. */
  readonly parse: (cursor: Cursor) => Body;
}

type Item = ListItem<Expression, Reference>;

function labels(cursor: Cursor, count: number): Label[] {
  const start = cursor.at;
  const numbers = cursor.separated(() => cursor.label());
  if (numbers.length === count) return numbers;
  const span = cursor.since(start);
  const parted = textOf(span).split(/[\s,]+/);
  return cursor.misformed(
    `this IF needs ${count === 2 ? 'two' : 'three'} statement numbers, and has ${numbers.length}`,
    {
      span,
      fix: parted.length === count ? parted.join(', ') : undefined,
    },
  );
}

function labelList(cursor: Cursor): Label[] {
  cursor.expect('(');
  return cursor.inside(() => cursor.separated(() => cursor.label()));
}

// counting = name = start , limit [, step]
function counting(cursor: Cursor): Counting<Expression, Reference> {
  const index = reference(cursor);
  cursor.expect('=');
  const start = expression(cursor);
  cursor.expect(',');
  const limit = expression(cursor);
  return {
    index,
    start,
    limit,
    step: cursor.eat(',') ? expression(cursor) : { kind: 'number', text: '1', span: limit.span },
  };
}

const INDEX = /[A-Z][A-Z\d]*=/y;

// list = {item ,} [item]      The comma may be left out after a parenthesis.
function list(cursor: Cursor, isInner: boolean): Item[] {
  const items: Item[][] = [];
  while (!cursor.done && !(isInner && items.length > 0 && (cursor.next === ')' || cursor.peek(INDEX)))) {
    const isGroup = cursor.next === '(';
    items.push(item(cursor));
    if (cursor.eat(',') || (isGroup && cursor.peek(/[A-Z(]/y))) continue;
    if (isInner && cursor.next !== ')') cursor.expect(',');
    break;
  }
  return items.flat();
}

// item = reference | ( list [counting] )
function item(cursor: Cursor): Item[] {
  if (cursor.eat('(')) {
    return cursor.inside(() => {
      const items = list(cursor, true);
      return cursor.peek(INDEX) ? [{ items, counting: counting(cursor) }] : items;
    });
  }
  const value = cursor.peek(/[A-Z\d.+-]/y) ? expression(cursor) : cursor.misformed('a variable should stand here');
  if (value.kind !== 'reference') {
    fail('a list holds only variables, not constants or formulas', {
      span: value.span,
      help: 'give the value a name in a statement of its own, and list that',
    });
  }
  return [{ lvalue: value }];
}

/** `parts` names what comes before the list: u for a unit, a for a drum address, f for a format, and l if there is a list. */
function device(operation: DeviceStatement, parts: string) {
  return (cursor: Cursor): Body => {
    const unit = parts.includes('u') ? expression(cursor) : undefined;
    if (/u[af]/.test(parts)) cursor.expect(',');
    const address = parts.includes('a') ? expression(cursor) : undefined;
    const isStored = parts.includes('f') && cursor.mayHoldFormat(cursor.peek(/[A-Z][A-Z\d]*(?=,|$)/y) ?? '');
    if (parts === 'fl' && !isStored && cursor.peek(/,|[A-HJKMNP-Z]|[ILO][A-Z\d]*[A-HJKMNP-Z]/y)) {
      cursor.misformed(`${operation} needs the number of a format`, {
        span: cursor.ahead(),
        fix: { span: cursor.gap, text: cursor.next === ',' ? ' 1' : ' 1,' },
      });
    }
    const formatIn = isStored ? reference(cursor) : undefined;
    const format = parts.includes('f') && !isStored ? cursor.label() : undefined;
    if (!parts.includes('l')) return { kind: 'device', operation, unit };
    if (!cursor.done) cursor.expect(',');
    return { kind: 'device', operation, unit, address, format, formatIn, list: list(cursor, false) };
  };
}

function goTo(cursor: Cursor): Body {
  if (cursor.next === '(') {
    cursor.form = 'GO TO (n1, n2, ...), I';
    const targets = labelList(cursor);
    cursor.expect(',');
    return { kind: 'computed go to', targets, variable: reference(cursor) };
  }
  if (!cursor.peek(/[A-Z]/y) || cursor.peek(/[\dOIL]+$/y)) return { kind: 'go to', targets: [cursor.label()] };
  cursor.form = 'GO TO n, or GO TO I, (n1, n2, ...) after an ASSIGN';
  const { name, span } = cursor.name();
  if (cursor.done) cursor.misformed('GO TO needs a statement number, or a variable with a list of them', { span });
  cursor.expect(',');
  return {
    kind: 'assigned go to',
    variable: { kind: 'reference', name, span, nameSpan: span },
    targets: labelList(cursor),
  };
}

function arithmeticIf(cursor: Cursor): Body {
  const start = cursor.at;
  if (!cursor.eat('(')) {
    const rest = cursor.statement.span(start);
    const [, formula, numbers] = /^(.*?\S)[\s,]+(\d+\s*,\s*\d+\s*,\s*\d+)$/.exec(textOf(rest).slice(0, 200)) ?? [];
    cursor.misformed('the expression of an IF must be in parentheses', {
      span: rest,
      fix: formula && `(${formula}) ${numbers}`,
    });
  }
  return { kind: 'if', value: cursor.inside(() => expression(cursor)), targets: labels(cursor, 3) };
}

/** `most` is the number of lights or switches, and 0 for an indicator that has no number. */
function test(indicator: Indicator, most: number) {
  return (cursor: Cursor): Body => {
    const number =
      most > 0 ? cursor.inside(() => cursor.number(`the number of a ${indicator.toLowerCase()}`, 1, most)) : 0;
    return { kind: 'test', indicator, number, targets: labels(cursor, 2) };
  };
}

function halt(kind: 'pause' | 'stop') {
  return (cursor: Cursor): Body => {
    const digits = cursor.peek(/\d+/y) ?? '';
    if (!/^[0-7]{0,5}$/.test(digits)) {
      fail('the console shows this number in octal: up to five digits from 0 to 7', {
        span: cursor.ahead(digits.length),
      });
    }
    cursor.at += digits.length;
    return { kind, code: parseInt(`0${digits}`, 8) };
  };
}

// declared = name [( number {, number} )]
function declared(cursor: Cursor): Declared {
  const start = cursor.at;
  const { name } = cursor.name();
  const size = (): number => {
    if (cursor.peek(/[A-Z]/y)) {
      fail('this must be a constant: storage is laid out before the program runs', {
        span: cursor.name().span,
        help: 'give the largest size that you will need',
      });
    }
    return cursor.number('a size or position', 1, 32767);
  };
  return {
    name,
    numbers: cursor.eat('(') ? cursor.inside(() => cursor.separated(size)) : [],
    span: cursor.since(start),
  };
}

function heading(kind: 'subroutine' | 'function') {
  return (cursor: Cursor): Body => {
    const name = cursor.name();
    if (kind === 'function' && cursor.done) cursor.misformed('a FUNCTION needs at least one argument');
    return {
      kind,
      name,
      parameters: cursor.eat('(') && !cursor.eat(')') ? cursor.inside(() => cursor.separated(() => cursor.name())) : [],
    };
  };
}

function call(cursor: Cursor): Body {
  const callee = cursor.name();
  return {
    kind: 'call',
    callee,
    arguments:
      cursor.eat('(') && !cursor.eat(')') ? cursor.inside(() => cursor.separated(() => expression(cursor))) : [],
  };
}

function assign(cursor: Cursor): Body {
  const targets = [cursor.label(true)];
  cursor.expect('TO');
  return { kind: 'assign', targets, variable: reference(cursor) };
}

function format(cursor: Cursor): Body {
  const { statement, at } = cursor;
  const text = statement.text.slice(at);
  cursor.at += text.length;
  return {
    kind: 'format',
    text,
    format: parseFormat(text, (message, from, to, help) =>
      fail(message, { span: statement.span(at + from, at + to), help }),
    ),
  };
}

function equivalence(cursor: Cursor): Body {
  const group = (): Declared[] => {
    cursor.expect('(');
    const names = cursor.inside(() => cursor.separated(() => declared(cursor)));
    return names.length > 1 ? names : cursor.misformed('it takes two names to share storage', { span: names[0].span });
  };
  return { kind: 'equivalence', groups: cursor.separated(group) };
}

function counts(cursor: Cursor): void {
  cursor.expect('(');
  cursor.inside(() => cursor.separated(() => cursor.number('a count', 0, 99999)));
}

function frequency(cursor: Cursor): Body {
  const estimate = (): Label => {
    const label = cursor.label();
    counts(cursor);
    return label;
  };
  return { kind: 'frequency', targets: cursor.separated(estimate) };
}

function end(cursor: Cursor): Body {
  if (!cursor.done) counts(cursor);
  return { kind: 'end' };
}

const row = (
  system: System,
  keyword: string,
  operands: string,
  meaning: string,
  parse: StatementForm['parse'],
): StatementForm => ({ system, keyword, form: `${keyword} ${operands}`.trim(), meaning, parse });
const deviceRow = (
  system: System,
  keyword: DeviceStatement,
  operands: string,
  parts: string,
  meaning: string,
): StatementForm => row(system, keyword, operands, meaning, device(keyword, parts));

// prettier-ignore
export const STATEMENT_FORMS: readonly StatementForm[] = [
  deviceRow(1, 'READ', 'n, A, B, ...', 'fl', 'Reads numbers from cards under format n. Each READ starts a new card.'),
  deviceRow(1, 'PRINT', 'n, A, B, ...', 'fl', 'Prints under format n. Format 1 gives five decimal places, and format 2 an exponent.'),
  row(1, 'GO TO', 'n', 'Goes on at statement n. GO TO (n1, n2, ...), I takes the Ith number; GO TO I, (n1, n2, ...) takes the one last assigned to I.', goTo),
  row(1, 'IF', '(E) n1, n2, n3', 'Goes to n1 if E is negative, to n2 if it is zero, and to n3 if it is positive.', arithmeticIf),
  row(1, 'STOP', '', 'Ends the run. An octal number after it shows on the console.', halt('stop')),
  row(2, 'DIMENSION', 'A(10), B(5,5), ...', 'Sets aside arrays of one to three dimensions.', (cursor) => ({ kind: 'dimension', names: cursor.separated(() => declared(cursor)) })),
  row(2, 'DO', 'n I = m1, m2, m3', 'Repeats through statement n for I from m1 to m2 in steps of m3, or of 1. The range runs at least once.', (cursor) => ({ kind: 'do', last: cursor.label(true), counting: counting(cursor) })),
  row(2, 'FORMAT', '(I5, F10.3, ...)', 'Lays out a card or line, with the fields Iw, Fw.d, Ew.d, Aw, Ow, wH, wX and kP, and / for a new record.', format),
  deviceRow(2, 'READ INPUT TAPE', 'i, n, A, B, ...', 'ufl', 'Reads decimal records from tape i under format n. Tape 5 is the card reader.'),
  deviceRow(2, 'WRITE OUTPUT TAPE', 'i, n, A, B, ...', 'ufl', 'Writes decimal records on tape i under format n. Tape 6 is the printer.'),
  deviceRow(2, 'END FILE', 'i', 'u', 'Writes a file mark on tape i.'),
  deviceRow(2, 'REWIND', 'i', 'u', 'Takes tape i back to its start.'),
  row(3, 'CONTINUE', '', 'Does nothing. It gives the range of a DO an end to jump to.', () => ({ kind: 'continue' })),
  row(3, 'ASSIGN', 'n TO I', 'Sets I for a later GO TO I, (n1, n2, ...).', assign),
  row(4, 'SENSE LIGHT', 'k', 'Turns on light k, from 1 to 4. With 0 it turns them all off.', (cursor) => ({ kind: 'light', number: cursor.number('the number of a sense light', 0, 4) })),
  row(4, 'IF (SENSE LIGHT', 'k) n1, n2', 'If light k is on, turns it off and goes to n1. Otherwise goes to n2.', test('SENSE LIGHT', 4)),
  row(4, 'IF (SENSE SWITCH', 'k) n1, n2', 'Goes to n1 if switch k, from 1 to 6, is down, and otherwise to n2.', test('SENSE SWITCH', 6)),
  ...(['ACCUMULATOR OVERFLOW', 'QUOTIENT OVERFLOW', 'DIVIDE CHECK'] as const).map((indicator) =>
    row(4, `IF ${indicator}`, 'n1, n2', 'If the indicator is on, turns it off and goes to n1. Otherwise goes to n2.', test(indicator, 0))),
  row(4, 'PAUSE', '', 'Halts until %continue. An octal number after it shows on the console.', halt('pause')),
  deviceRow(4, 'PUNCH', 'n, A, B, ...', 'fl', 'Punches cards under format n.'),
  deviceRow(4, 'READ TAPE', 'i, A, B, ...', 'ul', 'Reads one binary record from tape i.'),
  deviceRow(4, 'WRITE TAPE', 'i, A, B, ...', 'ul', 'Writes one binary record on tape i.'),
  deviceRow(4, 'READ DRUM', 'i, j, A, B, ...', 'ual', 'Reads words from drum i, starting at address j.'),
  deviceRow(4, 'WRITE DRUM', 'i, j, A, B, ...', 'ual', 'Writes words on drum i, starting at address j.'),
  deviceRow(4, 'BACKSPACE', 'i', 'u', 'Takes tape i back one record.'),
  row(4, 'EQUIVALENCE', '(A, B(5)), ...', 'Makes the names in each group share a word.', equivalence),
  row(4, 'FREQUENCY', 'n(1, 2, 1), ...', "Told IBM's optimiser how often each branch is taken. It changes no result.", frequency),
  row(4, 'SUBROUTINE', 'NAME (A, B, ...)', 'Opens a subprogram for CALL.', heading('subroutine')),
  row(4, 'FUNCTION', 'NAME (A, B, ...)', 'Opens a subprogram whose value is what it assigns to its own name.', heading('function')),
  row(4, 'CALL', 'NAME (A, B, ...)', 'Runs a subroutine, which may change its arguments.', call),
  row(4, 'RETURN', '', 'Goes back to the caller of a subprogram.', () => ({ kind: 'return' })),
  row(4, 'COMMON', 'A, B, ...', 'Puts names in the storage that programs and subprograms share, matched by position.', (cursor) => ({ kind: 'common', names: cursor.separated(() => ({ ...cursor.name(), numbers: [] })) })),
  row(4, 'END', '', 'Closes a program or subprogram.', end),
];
