/**
 * The table of every statement that begins with a keyword, and the functions that parse them. The parser, `%help`,
 * completion and the checker all read this table.
 */
import { parseFormat } from '../../io/format/format.js';
import type { DeviceStatement } from '../../library/host-calls.js';
import { fail } from '../../text/diagnostic.js';
import { textOf } from '../../text/source.js';
import type { System } from '../environment.js';
import type {
  Declarator,
  Expression,
  Indicator,
  Label,
  ListItem,
  LoopControl,
  Reference,
  StatementBody,
} from '../syntax.js';
import type { Cursor } from './cursor.js';
import { expression, reference } from './expression.js';

export interface StatementForm {
  readonly keyword: string;
  /** How the statement is written, such as `DO n I = m1, m2, m3`. */
  readonly usage: string;
  /** What the statement does, for `%help`. */
  readonly meaning: string;
  /** The first level of the language that has the statement. The manual teaches Systems 1 to 3, and 4 is everything. */
  readonly system: System;
  /** Parses what follows the keyword. */
  readonly parse: (cursor: Cursor) => StatementBody;
}

type ParsedListItem = ListItem<Expression, Reference>;

/** Parses the statement numbers after an IF, of which there must be `count`. */
function ifTargets(cursor: Cursor, count: number): Label[] {
  const start = cursor.at;
  const numbers = cursor.commaSeparated(() => cursor.label());
  if (numbers.length === count) return numbers;
  const span = cursor.spanFrom(start);
  // Blanks mean nothing, so `10 20 30` was read as one number. If the user wrote enough numbers, add the commas.
  const words = textOf(span).split(/[\s,]+/);
  return cursor.failWithUsage(
    `this IF needs ${count === 2 ? 'two' : 'three'} statement numbers, and has ${numbers.length}`,
    {
      span,
      fix: words.length === count ? words.join(', ') : undefined,
    },
  );
}

function labelList(cursor: Cursor): Label[] {
  cursor.expect('(');
  return cursor.inParentheses(() => cursor.commaSeparated(() => cursor.label()));
}

// loopControl = name = start , limit [, step]
function loopControl(cursor: Cursor): LoopControl<Expression, Reference> {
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

/** The `I =` that starts the loop control of an implied DO, as in `(A(I), I = 1, N)`. */
const LOOP_INDEX = /[A-Z][A-Z\d]*=/y;

// ioList = {listItem ,} [listItem]      The comma may be left out after a closing parenthesis.
function ioList(cursor: Cursor, isNested: boolean): ParsedListItem[] {
  const items: ParsedListItem[][] = [];
  const isAtEndOfGroup = (): boolean =>
    isNested && items.length > 0 && (cursor.next === ')' || cursor.peek(LOOP_INDEX) !== undefined);
  while (!cursor.isAtEnd && !isAtEndOfGroup()) {
    const isGroup = cursor.next === '(';
    items.push(listItem(cursor));
    if (cursor.eat(',') || (isGroup && cursor.peek(/[A-Z(]/y))) continue;
    // No comma comes next, so this call always throws.
    if (isNested && cursor.next !== ')') cursor.expect(',');
    break;
  }
  return items.flat();
}

// listItem = reference | ( ioList [loopControl] )
function listItem(cursor: Cursor): ParsedListItem[] {
  if (cursor.eat('(')) {
    return cursor.inParentheses(() => {
      const items = ioList(cursor, true);
      return cursor.peek(LOOP_INDEX) ? [{ items, loopControl: loopControl(cursor) }] : items;
    });
  }
  const value = cursor.peek(/[A-Z\d.+-]/y) ? expression(cursor) : cursor.failWithUsage('a variable should stand here');
  if (value.kind !== 'reference') {
    fail('a list holds only variables, not constants or formulas', {
      span: value.span,
      help: 'assign the value to a variable first, and put that variable in the list',
    });
  }
  return [{ lvalue: value }];
}

/**
 * Makes the parser for an input or output statement. `parts` has one letter for each thing that follows the keyword: u
 * for a unit number, a for a drum address, f for a format, and l for a list. So `READ INPUT TAPE i, n, A, B` is 'ufl'.
 */
function deviceParser(operation: DeviceStatement, parts: string) {
  return (cursor: Cursor): StatementBody => {
    const unit = parts.includes('u') ? expression(cursor) : undefined;
    if (/u[af]/.test(parts)) cursor.expect(',');
    const address = parts.includes('a') ? expression(cursor) : undefined;
    const hasFormatArray = parts.includes('f') && cursor.mayHoldFormat(cursor.peek(/[A-Z][A-Z\d]*(?=,|$)/y) ?? '');
    // `PRINT X` has left out its format. A word made only of digits and the letters I, L and O is a mistyped number.
    if (parts === 'fl' && !hasFormatArray && cursor.peek(/,|[A-HJKMNP-Z]|[ILO][A-Z\d]*[A-HJKMNP-Z]/y)) {
      cursor.failWithUsage(`${operation} needs the number of a format`, {
        span: cursor.spanAhead(),
        fix: { span: cursor.insertionPoint, text: cursor.next === ',' ? ' 1' : ' 1,' },
      });
    }
    const formatArray = hasFormatArray ? reference(cursor) : undefined;
    const format = parts.includes('f') && !hasFormatArray ? cursor.label() : undefined;
    if (!parts.includes('l')) return { kind: 'device', operation, unit };
    if (!cursor.isAtEnd) cursor.expect(',');
    return { kind: 'device', operation, unit, address, format, formatArray, list: ioList(cursor, false) };
  };
}

function goTo(cursor: Cursor): StatementBody {
  if (cursor.next === '(') {
    cursor.usage = 'GO TO (n1, n2, ...), I';
    const targets = labelList(cursor);
    cursor.expect(',');
    return { kind: 'computed go to', targets, variable: reference(cursor) };
  }
  // `GO TO IO` is taken as a mistyped `GO TO 10`, which `label` reports.
  if (!cursor.peek(/[A-Z]/y) || cursor.peek(/[\dOIL]+$/y)) return { kind: 'go to', targets: [cursor.label()] };
  cursor.usage = 'GO TO n, or GO TO I, (n1, n2, ...) after an ASSIGN';
  const { name, span } = cursor.name();
  if (cursor.isAtEnd) {
    cursor.failWithUsage('GO TO needs a statement number, or a variable with a list of them', { span });
  }
  cursor.expect(',');
  return {
    kind: 'assigned go to',
    variable: { kind: 'reference', name, span, nameSpan: span },
    targets: labelList(cursor),
  };
}

function arithmeticIf(cursor: Cursor): StatementBody {
  const start = cursor.at;
  if (!cursor.eat('(')) {
    const rest = cursor.statement.span(start);
    // The fix turns `IF X - 1. 10, 20, 30` into `IF (X - 1.) 10, 20, 30`.
    const [, formula, numbers] = /^(.*?\S)[\s,]+(\d+\s*,\s*\d+\s*,\s*\d+)$/.exec(textOf(rest).slice(0, 200)) ?? [];
    cursor.failWithUsage('the expression of an IF must be in parentheses', {
      span: rest,
      fix: formula && `(${formula}) ${numbers}`,
    });
  }
  return { kind: 'if', value: cursor.inParentheses(() => expression(cursor)), targets: ifTargets(cursor, 3) };
}

/**
 * Makes the parser for an IF that tests a console light, a console switch or an error flag. `maxNumber` is how many
 * lights or switches there are, or 0 for an indicator that takes no number.
 */
function indicatorIfParser(indicator: Indicator, maxNumber: number) {
  return (cursor: Cursor): StatementBody => {
    // The opening parenthesis has already been read, as part of a keyword such as `IF (SENSE LIGHT`.
    const number =
      maxNumber > 0
        ? cursor.inParentheses(() => cursor.number(`the number of a ${indicator.toLowerCase()}`, 1, maxNumber))
        : 0;
    return { kind: 'test', indicator, number, targets: ifTargets(cursor, 2) };
  };
}

/** Makes the parser for PAUSE or STOP, which may be followed by an octal number. */
function haltParser(kind: 'pause' | 'stop') {
  return (cursor: Cursor): StatementBody => {
    const digits = cursor.peek(/\d+/y) ?? '';
    if (!/^[0-7]{0,5}$/.test(digits)) {
      fail('this number must be in octal, as the console shows it: up to five digits from 0 to 7', {
        span: cursor.spanAhead(digits.length),
      });
    }
    cursor.at += digits.length;
    return { kind, code: parseInt(`0${digits}`, 8) };
  };
}

// declarator = name [( number {, number} )]
function declarator(cursor: Cursor): Declarator {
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
    numbers: cursor.eat('(') ? cursor.inParentheses(() => cursor.commaSeparated(size)) : [],
    span: cursor.spanFrom(start),
  };
}

/** Makes the parser for the first statement of a subprogram. */
function headingParser(kind: 'subroutine' | 'function') {
  return (cursor: Cursor): StatementBody => {
    const name = cursor.name();
    if (kind === 'function' && cursor.isAtEnd) cursor.failWithUsage('a FUNCTION needs at least one argument');
    return {
      kind,
      name,
      parameters:
        cursor.eat('(') && !cursor.eat(')')
          ? cursor.inParentheses(() => cursor.commaSeparated(() => cursor.name()))
          : [],
    };
  };
}

function call(cursor: Cursor): StatementBody {
  const callee = cursor.name();
  return {
    kind: 'call',
    callee,
    arguments:
      cursor.eat('(') && !cursor.eat(')')
        ? cursor.inParentheses(() => cursor.commaSeparated(() => expression(cursor)))
        : [],
  };
}

function assign(cursor: Cursor): StatementBody {
  const targets = [cursor.label(true)];
  cursor.expect('TO');
  return { kind: 'assign', targets, variable: reference(cursor) };
}

function format(cursor: Cursor): StatementBody {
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

function equivalence(cursor: Cursor): StatementBody {
  const group = (): Declarator[] => {
    cursor.expect('(');
    const names = cursor.inParentheses(() => cursor.commaSeparated(() => declarator(cursor)));
    return names.length > 1
      ? names
      : cursor.failWithUsage('a group in EQUIVALENCE needs at least two names', { span: names[0].span });
  };
  return { kind: 'equivalence', groups: cursor.commaSeparated(group) };
}

/**
 * Parses a list of numbers in parentheses, and discards it. FREQUENCY and END take such lists, which have no effect
 * here.
 */
function skipCounts(cursor: Cursor): void {
  cursor.expect('(');
  cursor.inParentheses(() => cursor.commaSeparated(() => cursor.number('a count', 0, 99999)));
}

function frequency(cursor: Cursor): StatementBody {
  const estimate = (): Label => {
    const label = cursor.label();
    skipCounts(cursor);
    return label;
  };
  return { kind: 'frequency', targets: cursor.commaSeparated(estimate) };
}

function end(cursor: Cursor): StatementBody {
  if (!cursor.isAtEnd) skipCounts(cursor);
  return { kind: 'end' };
}

const keywordRow = (
  system: System,
  keyword: string,
  operandUsage: string,
  meaning: string,
  parse: StatementForm['parse'],
): StatementForm => ({ system, keyword, usage: `${keyword} ${operandUsage}`.trim(), meaning, parse });
const deviceRow = (
  system: System,
  keyword: DeviceStatement,
  operandUsage: string,
  parts: string,
  meaning: string,
): StatementForm => keywordRow(system, keyword, operandUsage, meaning, deviceParser(keyword, parts));

/** The number that starts each row is its `system`. `deviceParser` explains the letters such as 'ufl'. */
// prettier-ignore
export const STATEMENT_FORMS: readonly StatementForm[] = [
  deviceRow(1, 'READ', 'n, A, B, ...', 'fl', 'Reads numbers from cards under format n. Each READ starts a new card.'),
  deviceRow(1, 'PRINT', 'n, A, B, ...', 'fl', 'Prints under format n. Format 1 gives five decimal places, and format 2 an exponent.'),
  keywordRow(1, 'GO TO', 'n', 'Goes on at statement n. GO TO (n1, n2, ...), I takes the Ith number; GO TO I, (n1, n2, ...) takes the one last assigned to I.', goTo),
  keywordRow(1, 'IF', '(E) n1, n2, n3', 'Goes to n1 if E is negative, to n2 if it is zero, and to n3 if it is positive.', arithmeticIf),
  keywordRow(1, 'STOP', '', 'Ends the run. An octal number after it shows on the console.', haltParser('stop')),
  keywordRow(2, 'DIMENSION', 'A(10), B(5,5), ...', 'Sets aside arrays of one to three dimensions.', (cursor) => ({ kind: 'dimension', names: cursor.commaSeparated(() => declarator(cursor)) })),
  keywordRow(2, 'DO', 'n I = m1, m2, m3', 'Repeats through statement n for I from m1 to m2 in steps of m3, or of 1. The range runs at least once.', (cursor) => ({ kind: 'do', last: cursor.label(true), loopControl: loopControl(cursor) })),
  keywordRow(2, 'FORMAT', '(I5, F10.3, ...)', 'Lays out a card or line, with the fields Iw, Fw.d, Ew.d, Aw, Ow, wH, wX and kP, and / for a new record.', format),
  deviceRow(2, 'READ INPUT TAPE', 'i, n, A, B, ...', 'ufl', 'Reads decimal records from tape i under format n. Tape 5 is the card reader.'),
  deviceRow(2, 'WRITE OUTPUT TAPE', 'i, n, A, B, ...', 'ufl', 'Writes decimal records on tape i under format n. Tape 6 is the printer.'),
  deviceRow(2, 'END FILE', 'i', 'u', 'Writes a file mark on tape i.'),
  deviceRow(2, 'REWIND', 'i', 'u', 'Takes tape i back to its start.'),
  keywordRow(3, 'CONTINUE', '', 'Does nothing. It gives the range of a DO an end to jump to.', () => ({ kind: 'continue' })),
  keywordRow(3, 'ASSIGN', 'n TO I', 'Sets I for a later GO TO I, (n1, n2, ...).', assign),
  keywordRow(4, 'SENSE LIGHT', 'k', 'Turns on light k, from 1 to 4. With 0 it turns them all off.', (cursor) => ({ kind: 'light', number: cursor.number('the number of a sense light', 0, 4) })),
  keywordRow(4, 'IF (SENSE LIGHT', 'k) n1, n2', 'If light k is on, turns it off and goes to n1. Otherwise goes to n2.', indicatorIfParser('SENSE LIGHT', 4)),
  keywordRow(4, 'IF (SENSE SWITCH', 'k) n1, n2', 'Goes to n1 if switch k, from 1 to 6, is down, and otherwise to n2.', indicatorIfParser('SENSE SWITCH', 6)),
  ...(['ACCUMULATOR OVERFLOW', 'QUOTIENT OVERFLOW', 'DIVIDE CHECK'] as const).map((indicator) =>
    keywordRow(4, `IF ${indicator}`, 'n1, n2', 'If the indicator is on, turns it off and goes to n1. Otherwise goes to n2.', indicatorIfParser(indicator, 0))),
  keywordRow(4, 'PAUSE', '', 'Halts until %continue. An octal number after it shows on the console.', haltParser('pause')),
  deviceRow(4, 'PUNCH', 'n, A, B, ...', 'fl', 'Punches cards under format n.'),
  deviceRow(4, 'READ TAPE', 'i, A, B, ...', 'ul', 'Reads one binary record from tape i.'),
  deviceRow(4, 'WRITE TAPE', 'i, A, B, ...', 'ul', 'Writes one binary record on tape i.'),
  deviceRow(4, 'READ DRUM', 'i, j, A, B, ...', 'ual', 'Reads words from drum i, starting at address j.'),
  deviceRow(4, 'WRITE DRUM', 'i, j, A, B, ...', 'ual', 'Writes words on drum i, starting at address j.'),
  deviceRow(4, 'BACKSPACE', 'i', 'u', 'Takes tape i back one record.'),
  keywordRow(4, 'EQUIVALENCE', '(A, B(5)), ...', 'Makes the names in each group share a word.', equivalence),
  keywordRow(4, 'FREQUENCY', 'n(1, 2, 1), ...', "Told IBM's optimiser how often each branch is taken. It changes no result.", frequency),
  keywordRow(4, 'SUBROUTINE', 'NAME (A, B, ...)', 'Opens a subprogram for CALL.', headingParser('subroutine')),
  keywordRow(4, 'FUNCTION', 'NAME (A, B, ...)', 'Opens a subprogram whose value is what it assigns to its own name.', headingParser('function')),
  keywordRow(4, 'CALL', 'NAME (A, B, ...)', 'Runs a subroutine, which may change its arguments.', call),
  keywordRow(4, 'RETURN', '', 'Goes back to the caller of a subprogram.', () => ({ kind: 'return' })),
  keywordRow(4, 'COMMON', 'A, B, ...', 'Puts names in the storage that programs and subprograms share, matched by position.', (cursor) => ({ kind: 'common', names: cursor.commaSeparated(() => ({ ...cursor.name(), numbers: [] })) })),
  keywordRow(4, 'END', '', 'Closes a program or subprogram.', end),
];
