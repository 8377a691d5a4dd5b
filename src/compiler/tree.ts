/** The tree that the checker hands to the generator: every name resolved, every value of a known mode. */
import type { Mode, Word } from '../machine/word.js';
import type { Span } from '../text/source.js';
import type { KnownFunction } from './intrinsics.js';
import type { Chain, Counting, Executable, Heading, Label, ListItem, Placed } from './syntax.js';

export interface Shape {
  /** Empty for a scalar. */
  readonly dimensions: readonly number[];
  /** Another name may reach the same words. */
  readonly sharing?: 'common' | 'equivalence';
  /** Where it was declared, for the messages of later cells. */
  readonly dimensionedAt?: Span;
  readonly sharedAt?: Span;
  /** It is fixed point, and the latest cell to set it gave it what may have had a fraction. */
  readonly tookFraction?: boolean;
}

/** `A(5,3)`, or a scalar's bare name. */
export const shapeText = (name: string, { dimensions }: Shape): string =>
  dimensions.length > 0 ? `${name}(${dimensions.join(',')})` : name;

export const sameDimensions = (a: Shape, b: Shape): boolean => a.dimensions.join() === b.dimensions.join();

export interface Variable extends Shape {
  readonly name: string;
  readonly mode: Mode;
  /** In storage of its own; a subprogram's dummy, known by address; or a function statement's, kept at this label. */
  readonly home: 'storage' | 'dummy' | { readonly label: string };
}

/** `coefficient * variable + constant`. */
export interface Subscript {
  readonly coefficient: number;
  readonly variable?: Variable;
  readonly constant: number;
  readonly span: Span;
}

interface Typed {
  readonly mode: Mode;
  readonly span: Span;
  /** An argument whose mode need not be checked again when the call is made: it is text, or has had its warning. */
  readonly passesAsItIs?: true;
}

export interface LValue extends Typed {
  readonly kind: 'lvalue';
  readonly variable: Variable;
  readonly subscripts: readonly Subscript[];
}

export type TypedExpression =
  | LValue
  | (Typed &
      /** `text` is how a SAP literal would write it. */
      (
        | { readonly kind: 'constant'; readonly word: Word; readonly text: string }
        | { readonly kind: 'text'; readonly text: string; readonly rises?: boolean }
        | { readonly kind: 'negate' | 'group'; readonly operand: TypedExpression }
        | { readonly kind: 'power'; readonly base: TypedExpression; readonly exponent: TypedExpression }
        | { readonly kind: 'known'; readonly function: KnownFunction; readonly arguments: readonly TypedExpression[] }
        /** An operation on all 36 bits. OR with one operand is that word as it is. */
        | {
            readonly kind: 'boolean';
            readonly operation: 'AND' | 'OR' | 'NOT';
            readonly arguments: readonly TypedExpression[];
          }
        /** A subprogram or a library function, as an argument. */
        | { readonly kind: 'routine'; readonly name: string; readonly home: 'procedure' | 'library' }
        /** `local` for a subprogram's own function statement. Assembly on a Boolean card is `logical`: it has bit P for a sign. */
        | {
            readonly kind: 'call';
            readonly name: string;
            readonly local: boolean;
            readonly through?: LValue;
            readonly logical?: boolean;
            readonly arguments: readonly TypedExpression[];
          }
        | Chain<TypedExpression>
      ));

export type Checked = Placed & Executable<TypedExpression, LValue>;

/** A function statement. */
export interface Definition extends Placed {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: TypedExpression;
}

/** Names that lie at fixed distances from one another. */
export interface Area {
  readonly offsets: ReadonlyMap<string, number>;
  readonly size: number;
}

export interface DeclaredStorage {
  /** Every name that the unit declares. */
  readonly shapes: ReadonlyMap<string, Shape>;
  /** Those that it gives dimensions itself. */
  readonly dimensioned: ReadonlySet<string>;
  readonly common: Area;
  /** The groups made by EQUIVALENCE that are not in COMMON. */
  readonly groups: readonly Area[];
}

/** A DO and the last statement of its range, by their places among the unit's executable statements. */
export interface Range {
  readonly first: number;
  readonly last: number;
  readonly outer?: Range;
  /** Control jumps out of the range, or into it from outside. */
  left: boolean;
  entered: boolean;
}

export interface Flow {
  readonly ranges: readonly Range[];
  /** The unit's own executable statement numbers. */
  readonly numbers: ReadonlySet<number>;
  /** Those that another cell may jump to. */
  readonly exported: readonly number[];
  /** Jumps to a CONTINUE that ends several ranges, from outside the inner ones: they go on with this range. */
  readonly redirected: ReadonlyMap<Label, Range>;
}

export interface CheckedUnit {
  readonly heading?: Heading;
  /** The executable statements. */
  readonly body: readonly Checked[];
  /** A subprogram's function statements. Those of a main program outlive it, so they are compiled apart. */
  readonly definitions: readonly Definition[];
  readonly variables: ReadonlyMap<string, Variable>;
  readonly flow: Flow;
}

export const sizeOf = ({ dimensions }: Shape): number => dimensions.reduce((size, each) => size * each, 1);

/** Words between neighbours in one dimension. */
export const strideOf = ({ dimensions }: Shape, dimension: number): number =>
  sizeOf({ dimensions: dimensions.slice(0, dimension) });

/** The subscripts of the word `offset` below an array's first. Past its end, the last one goes on counting. */
export const subscriptsAt = (shape: Shape, offset: number): number[] =>
  shape.dimensions.map((size, at, { length }) => {
    const steps = Math.floor(offset / strideOf(shape, at));
    return (at === length - 1 ? steps : steps % size) + 1;
  });

export const isText = (value: TypedExpression): boolean =>
  'operand' in value ? isText(value.operand) : value.kind === 'constant' && value.text.startsWith('H');

/** A value and every value inside it. */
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

/** A `control` is a DO's parameter, or a unit or address of a device. */
export type ValueRole = 'formula' | 'argument' | 'control';
/** An `index` is set by DO or ASSIGN, and a `selector` is read by GO TO. */
export type PlaceRole = 'target' | 'input' | 'output' | 'index' | 'selector';

interface Mapping<V, P, W, Q> {
  value(value: V, role: ValueRole): W;
  place(place: P, role: PlaceRole): Q;
}

/** The same statement with each value and place replaced. This is also the one way to visit them all. */
export function mapParts<V, P, W, Q>(
  statement: Placed & Executable<V, P>,
  map: Mapping<V, P, W, Q>,
): Placed & Executable<W, Q> {
  const control = (value: V): W => map.value(value, 'control');
  const counting = ({ index, start, limit, step }: Counting<V, P>): Counting<W, Q> => ({
    index: map.place(index, 'index'),
    start: control(start),
    limit: control(limit),
    step: control(step),
  });
  const list = (items: readonly ListItem<V, P>[], role: PlaceRole): ListItem<W, Q>[] =>
    items.map((item) =>
      'lvalue' in item
        ? { lvalue: map.place(item.lvalue, role) }
        : { counting: counting(item.counting), items: list(item.items, role) },
    );

  switch (statement.kind) {
    case 'formula':
      return {
        ...statement,
        target: map.place(statement.target, 'target'),
        value: map.value(statement.value, 'formula'),
      };
    case 'computed go to':
    case 'assigned go to':
    case 'assign':
      return {
        ...statement,
        variable: map.place(statement.variable, statement.kind === 'assign' ? 'index' : 'selector'),
      };
    case 'if':
      return { ...statement, value: map.value(statement.value, 'formula') };
    case 'do':
      return { ...statement, counting: counting(statement.counting) };
    case 'call':
      return {
        ...statement,
        through: statement.through && map.place(statement.through, 'output'),
        arguments: statement.arguments.map((each) => map.value(each, 'argument')),
      };
    case 'device': {
      const { unit, address, operation } = statement;
      return {
        ...statement,
        unit: unit === undefined ? undefined : control(unit),
        address: address === undefined ? undefined : control(address),
        formatIn: statement.formatIn && map.place(statement.formatIn, 'output'),
        list: statement.list && list(statement.list, operation.startsWith('READ') ? 'input' : 'output'),
      };
    }
    default:
      return statement;
  }
}

type Parts = Readonly<{ values: readonly TypedExpression[]; set: readonly LValue[] }>;

/** Every stage asks, and a long program would spend a tenth of its compiling on the answers. */
const knownParts = new WeakMap<Checked, Parts>();

/** Every value that a statement mentions, and the places that it sets. */
export function partsOf(statement: Checked): Parts {
  const known = knownParts.get(statement);
  if (known) return known;
  const values: TypedExpression[] = [];
  const set: LValue[] = [];
  mapParts(statement, {
    value: (value) => valuesIn(value, values),
    place: (place, role) => {
      values.push(place);
      if (role !== 'output' && role !== 'selector') set.push(place);
    },
  });
  // A copy has no spare room.
  const parts = { values: values.slice(), set: set.slice() };
  knownParts.set(statement, parts);
  return parts;
}

/** The places that a unit gives values to, other than as the index of a loop. */
export function assignedIn({ body }: CheckedUnit): LValue[] {
  const places: LValue[] = [];
  for (const statement of body) {
    mapParts(statement, {
      value: () => undefined,
      place: (place, role) => (role === 'target' || role === 'input') && places.push(place),
    });
  }
  return places;
}
