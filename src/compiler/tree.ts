/**
 * The typed tree that the checker hands to the code generator, with helpers for walking it. Every name in the tree is
 * resolved, and every expression has a mode: FORTRAN's word for its type, fixed point (integer) or floating point.
 *
 * A "unit" is a main program or a subprogram, and a "dummy" is a formal parameter. An array runs downward in core (the
 * 704's memory), so its first element has the highest address.
 */
import type { Mode, Word } from '../machine/word.js';
import type { Span } from '../text/source.js';
import type { Intrinsic } from './intrinsics.js';
import type { Chain, Executable, Heading, Label, ListItem, LoopControl, StatementBase } from './syntax.js';

/**
 * What is known about a variable apart from its name and mode. This carries over from one notebook cell to the next.
 */
export interface Shape {
  /** Empty for a scalar. */
  readonly dimensions: readonly number[];
  /** Set if another name may refer to the same words, through a COMMON or EQUIVALENCE statement. */
  readonly sharing?: 'common' | 'equivalence';
  /** Where the dimensions and the sharing were declared. Messages about later cells point back to these. */
  readonly dimensionedAt?: Span;
  readonly sharedAt?: Span;
  /** The variable is fixed point, and the last cell that set it assigned a value that may have had a fraction. */
  readonly mayHaveLostFraction?: boolean;
}

/** Formats a variable as it would be declared: `A(5,3)` for an array, or just the name for a scalar. */
export const shapeText = (name: string, { dimensions }: Shape): string =>
  dimensions.length > 0 ? `${name}(${dimensions.join(',')})` : name;

export const sameDimensions = (a: Shape, b: Shape): boolean => a.dimensions.join() === b.dimensions.join();

export interface Variable extends Shape {
  readonly name: string;
  readonly mode: Mode;
  /**
   * Where the value lives. A `storage` variable has words of its own. A subprogram's `dummy` is reached through the
   * address that the caller passes. A function statement's parameter is copied to the word at `label`.
   */
  readonly home: 'storage' | 'dummy' | { readonly label: string };
}

/** A subscript in the only form that FORTRAN allows: `coefficient * variable + constant`. */
export interface Subscript {
  readonly coefficient: number;
  readonly variable?: Variable;
  readonly constant: number;
  readonly span: Span;
}

interface Typed {
  readonly mode: Mode;
  readonly span: Span;
  /**
   * Marks an argument whose mode is not checked again at run time. Either the argument is not a number (such as text),
   * or the checker has already warned about its mode.
   */
  readonly skipsModeCheck?: true;
}

/** A variable or an array element. An array that is named without subscripts has an empty `subscripts`. */
export interface LValue extends Typed {
  readonly kind: 'lvalue';
  readonly variable: Variable;
  readonly subscripts: readonly Subscript[];
}

export type TypedExpression =
  | LValue
  | (Typed &
      /** A `constant`'s `text` is its spelling in 704 assembly: `1.5`, octal `O777`, or text `HABCDEF`. */
      (
        | { readonly kind: 'constant'; readonly word: Word; readonly text: string }
        /** A text constant of any length, as an argument. Its words run downward in core unless `isAscending`. */
        | { readonly kind: 'text'; readonly text: string; readonly isAscending?: boolean }
        | { readonly kind: 'negate' | 'group'; readonly operand: TypedExpression }
        | { readonly kind: 'power'; readonly base: TypedExpression; readonly exponent: TypedExpression }
        | { readonly kind: 'intrinsic'; readonly function: Intrinsic; readonly arguments: readonly TypedExpression[] }
        /** A bitwise operation on all 36 bits of a word. Parentheses become an OR with just one operand. */
        | {
            readonly kind: 'boolean';
            readonly operation: 'AND' | 'OR' | 'NOT';
            readonly arguments: readonly TypedExpression[];
          }
        /** The name of a subprogram or library function, passed as an argument. */
        | { readonly kind: 'routine'; readonly name: string; readonly home: 'procedure' | 'library' }
        /** A call of a FUNCTION, a function statement or an assembly routine. */
        | {
            readonly kind: 'call';
            readonly name: string;
            /** The callee is a function statement of the same subprogram. */
            readonly isLocal: boolean;
            /** The dummy that stands for the callee, if the callee was passed in as an argument. */
            readonly through?: LValue;
            /** A call to assembly from a statement with B in column 1. A word's top bit goes in the AC's bit P. */
            readonly isLogical?: boolean;
            readonly arguments: readonly TypedExpression[];
          }
        | Chain<TypedExpression>
      ));

/** An executable statement whose expressions have been checked. */
export type CheckedStatement = StatementBase & Executable<TypedExpression, LValue>;

/** A function statement: a one-line function, such as `AREAF(R) = 3.14*R**2`. */
export interface Definition extends StatementBase {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: TypedExpression;
}

/** Variables that lie at fixed distances from one another: COMMON, or a group made by EQUIVALENCE. */
export interface StorageArea {
  /** How many words below the top of the area each variable starts. */
  readonly offsets: ReadonlyMap<string, number>;
  readonly size: number;
}

/** What a unit's DIMENSION, COMMON and EQUIVALENCE statements declare. */
export interface DeclaredStorage {
  /** Every name that the unit declares. */
  readonly shapes: ReadonlyMap<string, Shape>;
  /** The names that the unit's own DIMENSION statements list. */
  readonly dimensioned: ReadonlySet<string>;
  readonly common: StorageArea;
  /** The groups made by EQUIVALENCE that are not in COMMON. */
  readonly groups: readonly StorageArea[];
}

/**
 * The range (the body) of a DO loop. `first` is the DO itself and `last` is the final statement of the range. Both are
 * indices into the unit's executable statements.
 */
export interface DoRange {
  readonly first: number;
  readonly last: number;
  /** The range directly around this one. */
  readonly outer?: DoRange;
  /** Some jump goes from inside the range to outside. */
  hasJumpOut: boolean;
  /** Some jump goes from outside the range to inside. */
  hasJumpIn: boolean;
}

export interface ControlFlow {
  readonly ranges: readonly DoRange[];
  /** The numbers of the unit's own executable statements. */
  readonly statementNumbers: ReadonlySet<number>;
  /** The statement numbers that another cell may jump to, which are those outside every DO range. */
  readonly exported: readonly number[];
  /**
   * Nested DOs may end at one shared CONTINUE. A jump to that CONTINUE from outside the inner loops must skip their
   * closing code. This maps the label in each such jump to the range whose closing code runs next.
   */
  readonly redirected: ReadonlyMap<Label, DoRange>;
}

export interface CheckedUnit {
  /** The SUBROUTINE or FUNCTION statement. A main program has none. */
  readonly heading?: Heading;
  /** The executable statements. */
  readonly body: readonly CheckedStatement[];
  /** A subprogram's function statements. A main program's are compiled separately, since later cells can call them. */
  readonly definitions: readonly Definition[];
  readonly variables: ReadonlyMap<string, Variable>;
  readonly flow: ControlFlow;
}

/** The number of words that a variable takes. */
export const sizeOf = ({ dimensions }: Shape): number => dimensions.reduce((size, each) => size * each, 1);

/** The distance in words between elements whose subscripts differ by one in `dimension`, counted from 0. */
export const strideOf = ({ dimensions }: Shape, dimension: number): number =>
  sizeOf({ dimensions: dimensions.slice(0, dimension) });

/**
 * Returns the subscripts of the element that is `offset` words below an array's first element. If the offset is past
 * the end of the array, the last subscript exceeds its bound and does not wrap round.
 */
export const subscriptsAt = (shape: Shape, offset: number): number[] =>
  shape.dimensions.map((size, at, { length }) => {
    const steps = Math.floor(offset / strideOf(shape, at));
    return (at === length - 1 ? steps : steps % size) + 1;
  });

/** Whether a value is an H (Hollerith) text constant such as `3HABC`, perhaps negated or in parentheses. */
export const isText = (value: TypedExpression): boolean =>
  'operand' in value ? isText(value.operand) : value.kind === 'constant' && value.text.startsWith('H');

/** Lists an expression and all its subexpressions, each before its operands. */
export function valuesIn(value: TypedExpression, found: TypedExpression[] = []): TypedExpression[] {
  found.push(value);
  for (const operand of operandsOf(value)) valuesIn(operand, found);
  return found;
}

export function operandsOf(value: TypedExpression): readonly TypedExpression[] {
  if (value.kind === 'chain') return [value.first, ...value.rest.map(({ operand }) => operand)];
  if (value.kind === 'power') return [value.base, value.exponent];
  if ('arguments' in value) return value.arguments;
  return 'operand' in value ? [value.operand] : [];
}

/**
 * How a statement uses an expression. A `control` is a loop's start, limit or step, a unit number or a drum address.
 */
export type ValueRole = 'formula' | 'argument' | 'control';
/**
 * How a statement uses an lvalue. A `target` is the left side of a formula. An `index` is set by DO or ASSIGN, and a
 * `selector` is read by GO TO. An `input` is set by READ. Anything else that is only read counts as `output`: an item
 * that is written out, an array that holds a FORMAT, or a dummy that is called.
 */
export type LValueRole = 'target' | 'input' | 'output' | 'index' | 'selector';

interface PartMapper<V, P, W, Q> {
  value(value: V, role: ValueRole): W;
  lvalue(lvalue: P, role: LValueRole): Q;
}

/**
 * Copies a statement, replacing each expression and lvalue with what `map` returns. Callers that only need to visit
 * those parts use this too, and ignore the result. `V` and `P` are the old expression and lvalue types, and `W` and `Q`
 * are the new ones.
 */
export function mapParts<V, P, W, Q>(
  statement: StatementBase & Executable<V, P>,
  map: PartMapper<V, P, W, Q>,
): StatementBase & Executable<W, Q> {
  const mapControl = (value: V): W => map.value(value, 'control');
  const mapLoopControl = ({ index, start, limit, step }: LoopControl<V, P>): LoopControl<W, Q> => ({
    index: map.lvalue(index, 'index'),
    start: mapControl(start),
    limit: mapControl(limit),
    step: mapControl(step),
  });
  const mapList = (items: readonly ListItem<V, P>[], role: LValueRole): ListItem<W, Q>[] =>
    items.map((item) =>
      'lvalue' in item
        ? { lvalue: map.lvalue(item.lvalue, role) }
        : { loopControl: mapLoopControl(item.loopControl), items: mapList(item.items, role) },
    );

  switch (statement.kind) {
    case 'formula':
      return {
        ...statement,
        target: map.lvalue(statement.target, 'target'),
        value: map.value(statement.value, 'formula'),
      };
    case 'computed go to':
    case 'assigned go to':
    case 'assign':
      return {
        ...statement,
        variable: map.lvalue(statement.variable, statement.kind === 'assign' ? 'index' : 'selector'),
      };
    case 'if':
      return { ...statement, value: map.value(statement.value, 'formula') };
    case 'do':
      return { ...statement, loopControl: mapLoopControl(statement.loopControl) };
    case 'call':
      return {
        ...statement,
        through: statement.through && map.lvalue(statement.through, 'output'),
        arguments: statement.arguments.map((each) => map.value(each, 'argument')),
      };
    case 'device': {
      const { unit, address, operation } = statement;
      return {
        ...statement,
        unit: unit === undefined ? undefined : mapControl(unit),
        address: address === undefined ? undefined : mapControl(address),
        formatArray: statement.formatArray && map.lvalue(statement.formatArray, 'output'),
        list: statement.list && mapList(statement.list, operation.startsWith('READ') ? 'input' : 'output'),
      };
    }
    default:
      return statement;
  }
}

export type StatementParts = Readonly<{ values: readonly TypedExpression[]; assigned: readonly LValue[] }>;

/** Every stage calls `partsOf`. Without this cache, those calls take a tenth of a long program's compile time. */
const partsCache = new WeakMap<CheckedStatement, StatementParts>();

/** Lists every expression and subexpression in a statement, and the lvalues that the statement assigns to. */
export function partsOf(statement: CheckedStatement): StatementParts {
  const cached = partsCache.get(statement);
  if (cached) return cached;
  const values: TypedExpression[] = [];
  const assigned: LValue[] = [];
  mapParts(statement, {
    value: (value) => valuesIn(value, values),
    lvalue: (lvalue, role) => {
      values.push(lvalue);
      if (role !== 'output' && role !== 'selector') assigned.push(lvalue);
    },
  });
  // Copying drops the spare capacity that `push` leaves, which would otherwise stay in the cache.
  const parts: StatementParts = { values: values.slice(), assigned: assigned.slice() };
  partsCache.set(statement, parts);
  return parts;
}

/** The lvalues that a unit sets by a formula or a READ. Loop indices are not included. */
export function assignedIn({ body }: CheckedUnit): LValue[] {
  const lvalues: LValue[] = [];
  for (const statement of body) {
    mapParts(statement, {
      value: () => undefined,
      lvalue: (lvalue, role) => {
        if (role === 'target' || role === 'input') lvalues.push(lvalue);
      },
    });
  }
  return lvalues;
}
