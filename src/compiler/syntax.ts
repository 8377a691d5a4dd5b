/**
 * The syntax tree that the parser builds. Every node keeps its span, so that errors and instructions can be traced back
 * to the source.
 *
 * An executable statement has two type parameters: `V` for its values and `L` for its lvalues. The parser uses
 * `Expression` and `Reference`. The checker keeps the same statements, but replaces those with the typed nodes of
 * tree.ts.
 */
import type { UserFormat } from '../io/format/format.js';
import type { DeviceStatement } from '../library/host-calls.js';
import type { Span } from '../text/source.js';
import { isFunctionName } from './intrinsics.js';

export type Operator = '+' | '-' | '*' | '/';

/** A statement number, either in front of a statement or where another statement refers to it. */
export interface Label {
  readonly number: number;
  readonly span: Span;
}

export interface Name {
  readonly name: string;
  readonly span: Span;
}

/**
 * A variable, an array element or a function call. The parser cannot tell the last two apart, as both look like `F(X)`.
 */
export interface Reference extends Name {
  readonly kind: 'reference';
  readonly nameSpan: Span;
  readonly arguments?: readonly Expression[];
}

/**
 * Operations of equal precedence, done from left to right, such as `A - B + C`. They are kept in a list so that a long
 * formula does not make a deep tree.
 */
export interface Chain<T> {
  readonly kind: 'chain';
  readonly first: T;
  readonly rest: readonly { readonly operator: Operator; readonly operand: T }[];
}

/** A `text` is an H (Hollerith) constant such as `3HABC`. A `group` is an expression in parentheses. */
export type Expression =
  | Reference
  | ({ readonly span: Span } & (
      | { readonly kind: 'number'; readonly text: string }
      | { readonly kind: 'text'; readonly text: string }
      | { readonly kind: 'group' | 'negate'; readonly operand: Expression }
      | { readonly kind: 'power'; readonly base: Expression; readonly exponent: Expression }
      | Chain<Expression>
    ));

/** The `I = 1, N, 2` of a DO statement, or of an implied DO loop in an input or output list. */
export interface LoopControl<V, L> {
  readonly index: L;
  readonly start: V;
  readonly limit: V;
  readonly step: V;
}

/**
 * An item in an input or output list: a variable, array or element, or an implied DO loop such as `(A(I), I = 1, N)`.
 */
export type ListItem<V, L> =
  { readonly lvalue: L } | { readonly items: readonly ListItem<V, L>[]; readonly loopControl: LoopControl<V, L> };

/**
 * What the special forms of IF can test: a light or a switch on the console, or one of the 704's arithmetic error
 * flags.
 */
export type Indicator = 'SENSE LIGHT' | 'SENSE SWITCH' | 'ACCUMULATOR OVERFLOW' | 'QUOTIENT OVERFLOW' | 'DIVIDE CHECK';

/** A statement that does something at run time. `targets` are the statement numbers that it can jump to. */
export type Executable<V, L> =
  | { readonly kind: 'formula'; readonly target: L; readonly value: V }
  | { readonly kind: 'go to'; readonly targets: readonly Label[] }
  | {
      readonly kind: 'computed go to' | 'assigned go to' | 'assign';
      readonly variable: L;
      readonly targets: readonly Label[];
    }
  /** The arithmetic IF, whose three targets are for a negative, a zero and a positive value. */
  | { readonly kind: 'if'; readonly value: V; readonly targets: readonly Label[] }
  /** An IF that tests an indicator. `number` says which light or switch, and is 0 for the other indicators. */
  | {
      readonly kind: 'test';
      readonly indicator: Indicator;
      readonly number: number;
      readonly targets: readonly Label[];
    }
  /** SENSE LIGHT, which turns on one of the console's lights. Number 0 turns them all off. */
  | { readonly kind: 'light'; readonly number: number }
  /** `code` is the octal number that the console shows, or 0 if the statement has none. */
  | { readonly kind: 'pause' | 'stop'; readonly code: number }
  /** `last` is the number of the last statement in the loop. */
  | { readonly kind: 'do'; readonly last: Label; readonly loopControl: LoopControl<V, L> }
  | { readonly kind: 'continue' | 'return' }
  /**
   * If the callee was itself passed in as an argument, the checker sets `through` to the dummy (parameter) that holds
   * it.
   */
  | { readonly kind: 'call'; readonly callee: Name; readonly through?: L; readonly arguments: readonly V[] }
  /** Any input or output statement. `unit` is the number of a tape or drum, and `address` is a position on a drum. */
  | {
      readonly kind: 'device';
      readonly operation: DeviceStatement;
      readonly unit?: V;
      readonly address?: V;
      readonly format?: Label;
      /** An array that holds the FORMAT as text, given in place of a FORMAT's statement number. */
      readonly formatArray?: L;
      /** Undefined for the statements that transfer no data: END FILE, REWIND and BACKSPACE. */
      readonly list?: readonly ListItem<V, L>[];
    };

/**
 * A name in a declaration, with the constants after it: the sizes in `DIMENSION A(5,3)`, or a position in EQUIVALENCE.
 */
export interface Declarator extends Name {
  readonly numbers: readonly number[];
}

/** A statement that is not executed, such as a declaration, a FORMAT, or the first line of a subprogram. */
export type Specification =
  | { readonly kind: 'format'; readonly format: UserFormat; readonly text: string }
  | { readonly kind: 'dimension' | 'common'; readonly names: readonly Declarator[] }
  | { readonly kind: 'equivalence'; readonly groups: readonly (readonly Declarator[])[] }
  /** A card with F in column 1, which lists the subprograms that are passed as arguments, like the later EXTERNAL. */
  | { readonly kind: 'passed'; readonly names: readonly Name[] }
  | { readonly kind: 'frequency'; readonly targets: readonly Label[] }
  | { readonly kind: 'subroutine' | 'function'; readonly name: Name; readonly parameters: readonly Name[] }
  | { readonly kind: 'end' };

/** The part of a statement that depends on its kind. */
export type StatementBody = Executable<Expression, Reference> | Specification;

/** The fields that every statement has. */
export interface StatementBase {
  readonly label?: Label;
  /** The statement's text, not counting its label. */
  readonly span: Span;
  /** The keyword that the statement starts with, such as `GO TO` or `READ INPUT TAPE`. Empty for a formula. */
  readonly keyword: string;
  /** The statement has B in column 1, which makes its operators work on bits: + is OR, * is AND and - is NOT. */
  readonly isBoolean?: boolean;
}

/** Stands in for a statement that could not be parsed, so that its statement number is not also reported as missing. */
interface FaultyStatement {
  readonly kind: 'faulty';
  /** The cell is not checked, because without this statement the checker's errors about the others would mislead. */
  readonly preventsChecking?: boolean;
}

export type Statement = StatementBase & (StatementBody | FaultyStatement);

/** The first statement of a subprogram. */
export type Heading = Extract<Statement, { kind: 'subroutine' | 'function' }>;
/** An assignment, which the manual calls an arithmetic formula. */
export type Formula = StatementBase & {
  readonly kind: 'formula';
  readonly target: Reference;
  readonly value: Expression;
};

/** A program unit: the main program, a SUBROUTINE or a FUNCTION. */
export interface Unit {
  /** Undefined for the main program. */
  readonly heading?: Heading;
  readonly statements: Statement[];
  /** The expression on the cell's last line, if there is one. It uses the main program's names. */
  readonly result?: Span;
}

/**
 * Whether a statement defines a one-line function, as `NAMEF(X) = ...` does. It cannot be an assignment to an element,
 * because no array may have a function's kind of name, which ends in F.
 */
export function isFunctionStatement(statement: Statement): statement is Formula {
  return (
    statement.kind === 'formula' && statement.target.arguments !== undefined && isFunctionName(statement.target.name)
  );
}

/** The direct subexpressions of an expression. */
export function childrenOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'chain') return [expression.first, ...expression.rest.map(({ operand }) => operand)];
  if (expression.kind === 'power') return [expression.base, expression.exponent];
  if (expression.kind === 'reference') return expression.arguments ?? [];
  return 'operand' in expression ? [expression.operand] : [];
}

/** Lists an expression and all its subexpressions, at every depth, by appending them to `found`. */
export function flattenExpression(expression: Expression, found: Expression[] = []): Expression[] {
  found.push(expression);
  for (const child of childrenOf(expression)) flattenExpression(child, found);
  return found;
}
