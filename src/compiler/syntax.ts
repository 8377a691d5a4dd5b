/**
 * The tree that the parser builds. Every node keeps its span, so that errors and instructions lead back to the source.
 *
 * An executable statement is generic in its values and places: the checker keeps its shape, and replaces the
 * expressions in it with typed ones (tree.ts).
 */
import type { OwnFormat } from '../io/format/format.js';
import type { DeviceStatement } from '../library/host-calls.js';
import type { Span } from '../text/source.js';
import { isFunctionName } from './intrinsics.js';

export type Operator = '+' | '-' | '*' | '/';

export interface Label {
  readonly number: number;
  readonly span: Span;
}

export interface Name {
  readonly name: string;
  readonly span: Span;
}

/** A variable, an array element or a function's value: the parser cannot tell the last two apart. */
export interface Reference extends Name {
  readonly kind: 'reference';
  readonly nameSpan: Span;
  readonly arguments?: readonly Expression[];
}

/** Operations of one rank, done left to right. A list, so that a long formula makes no deep tree. */
export interface Chain<T> {
  readonly kind: 'chain';
  readonly first: T;
  readonly rest: readonly { readonly operator: Operator; readonly operand: T }[];
}

export type Expression =
  | Reference
  | ({ readonly span: Span } & (
      | { readonly kind: 'number'; readonly text: string }
      | { readonly kind: 'text'; readonly text: string }
      | { readonly kind: 'group' | 'negate'; readonly operand: Expression }
      | { readonly kind: 'power'; readonly base: Expression; readonly exponent: Expression }
      | Chain<Expression>
    ));

/** `I = 1, N, 2`, in a DO or a list. */
export interface Counting<V, P> {
  readonly index: P;
  readonly start: V;
  readonly limit: V;
  readonly step: V;
}

export type ListItem<V, P> =
  { readonly lvalue: P } | { readonly items: readonly ListItem<V, P>[]; readonly counting: Counting<V, P> };

export type Indicator = 'SENSE LIGHT' | 'SENSE SWITCH' | 'ACCUMULATOR OVERFLOW' | 'QUOTIENT OVERFLOW' | 'DIVIDE CHECK';

export type Executable<V, P> =
  | { readonly kind: 'formula'; readonly target: P; readonly value: V }
  | { readonly kind: 'go to'; readonly targets: readonly Label[] }
  | {
      readonly kind: 'computed go to' | 'assigned go to' | 'assign';
      readonly variable: P;
      readonly targets: readonly Label[];
    }
  | { readonly kind: 'if'; readonly value: V; readonly targets: readonly Label[] }
  | {
      readonly kind: 'test';
      readonly indicator: Indicator;
      readonly number: number;
      readonly targets: readonly Label[];
    }
  | { readonly kind: 'light'; readonly number: number }
  | { readonly kind: 'pause' | 'stop'; readonly code: number }
  | { readonly kind: 'do'; readonly last: Label; readonly counting: Counting<V, P> }
  | { readonly kind: 'continue' | 'return' }
  /** It goes `through` a dummy, if the subprogram was passed as an argument. */
  | { readonly kind: 'call'; readonly callee: Name; readonly through?: P; readonly arguments: readonly V[] }
  | {
      readonly kind: 'device';
      readonly operation: DeviceStatement;
      readonly unit?: V;
      readonly address?: V;
      readonly format?: Label;
      /** An array that holds the FORMAT as text. */
      readonly formatIn?: P;
      /** Undefined for the statements that only move a tape. */
      readonly list?: readonly ListItem<V, P>[];
    };

/** A name with constants after it, as in DIMENSION and EQUIVALENCE. */
export interface Declared extends Name {
  readonly numbers: readonly number[];
}

export type Specification =
  | { readonly kind: 'format'; readonly format: OwnFormat; readonly text: string }
  | { readonly kind: 'dimension' | 'common'; readonly names: readonly Declared[] }
  | { readonly kind: 'equivalence'; readonly groups: readonly (readonly Declared[])[] }
  /** An F card: the subprograms that are passed as arguments. */
  | { readonly kind: 'passed'; readonly names: readonly Name[] }
  | { readonly kind: 'frequency'; readonly targets: readonly Label[] }
  | { readonly kind: 'subroutine' | 'function'; readonly name: Name; readonly parameters: readonly Name[] }
  | { readonly kind: 'end' };

export type Body = Executable<Expression, Reference> | Specification;

export interface Placed {
  readonly label?: Label;
  /** Without the label. */
  readonly span: Span;
  /** `GO TO`, `READ INPUT TAPE`; empty for a formula. */
  readonly keyword: string;
  /** It has a B in column 1. */
  readonly isBoolean?: boolean;
}

/** Holds the place of a statement that could not be parsed, so that its number is not reported missing. */
interface Faulty {
  readonly kind: 'faulty';
  /** Without it, what could be said of the other statements would only mislead. */
  readonly misleads?: boolean;
}

export type Statement = Placed & (Body | Faulty);

export type Heading = Extract<Statement, { kind: 'subroutine' | 'function' }>;
export type Formula = Placed & { readonly kind: 'formula'; readonly target: Reference; readonly value: Expression };

export interface Unit {
  /** The main program has none. */
  readonly heading?: Heading;
  readonly statements: Statement[];
  /** The expression on a cell's last line, which uses the main program's names. */
  readonly result?: Span;
}

/** `NAMEF(X) = ...` defines a function, since no array can have such a name. */
export function isDefinition(statement: Statement): statement is Formula {
  return (
    statement.kind === 'formula' && statement.target.arguments !== undefined && isFunctionName(statement.target.name)
  );
}

/** The expressions that one is made of. */
export function partsIn(expression: Expression): readonly Expression[] {
  if (expression.kind === 'chain') return [expression.first, ...expression.rest.map(({ operand }) => operand)];
  if (expression.kind === 'power') return [expression.base, expression.exponent];
  if (expression.kind === 'reference') return expression.arguments ?? [];
  return 'operand' in expression ? [expression.operand] : [];
}

/** An expression and every one inside it. */
export function expressionsIn(expression: Expression, found: Expression[] = []): Expression[] {
  found.push(expression);
  for (const part of partsIn(expression)) expressionsIn(part, found);
  return found;
}
