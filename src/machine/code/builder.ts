/**
 * A small language for saying what the machine does, as data. wasm.ts makes it run.
 *
 *   when(x.above(9), x.set(x.minus(9)))          if (x > 9) x = x - 9
 *
 * Every value is a 64-bit integer, and a test is 1 or 0. What is constant is worked out as it is built.
 * A value is a formula, not a result: one that names a local means whatever the local holds where it is used.
 */

/** What each makes of two constants. A result that a double cannot hold exactly is left to be worked out by the code. */
const OPERATIONS = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  times: (a, b) => a * b,
  over: (a, b) => Math.trunc(a / b),
  and: (a, b) => Number(BigInt(a) & BigInt(b)),
  or: (a, b) => Number(BigInt(a) | BigInt(b)),
  xor: (a, b) => Number(BigInt(a) ^ BigInt(b)),
  left: (a, b) => a * 2 ** (b & 63),
  right: (a, b) => Math.floor(a / 2 ** (b & 63)),
  is: (a, b) => a === b,
  isNot: (a, b) => a !== b,
  below: (a, b) => a < b,
  above: (a, b) => a > b,
  beyond: (a, b) => (a < 0 === b < 0 ? a > b : a < 0),
} satisfies Record<string, (a: number, b: number) => number | boolean>;

export type Operation = keyof typeof OPERATIONS;

/** `beyond` is `above` without sign. */
const TESTS: readonly Operation[] = ['is', 'isNot', 'below', 'above', 'beyond'];
const UNCHANGED_BY_ZERO: readonly Operation[] = ['plus', 'minus', 'or', 'xor', 'left', 'right'];

/** An array in memory. Its narrow cells are unsigned. */
export interface Table {
  readonly start: number;
  readonly bytes: 1 | 2 | 4 | 8;
}

type Form =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'local'; readonly name: string }
  | { readonly kind: 'cell'; readonly table: Table; readonly index: Value }
  | { readonly kind: 'operation'; readonly operation: Operation; readonly a: Value; readonly b: Value }
  | { readonly kind: 'leading zeros'; readonly of: Value }
  | { readonly kind: 'choice'; readonly test: Value; readonly yes: Value; readonly no: Value };

export type Operand = Value | number;

export class Value {
  /** Undefined unless it is a constant. */
  readonly known: number | undefined;
  readonly isTest: boolean;

  constructor(readonly form: Form) {
    this.known = form.kind === 'constant' ? form.value : undefined;
    this.isTest = form.kind === 'operation' && TESTS.includes(form.operation);
  }

  plus(other: Operand): Value {
    return operate('plus', this, other);
  }

  minus(other: Operand): Value {
    return operate('minus', this, other);
  }

  times(other: Operand): Value {
    return operate('times', this, other);
  }

  over(other: Operand): Value {
    return operate('over', this, other);
  }

  and(other: Operand): Value {
    return operate('and', this, other);
  }

  or(other: Operand): Value {
    return operate('or', this, other);
  }

  xor(other: Operand): Value {
    return operate('xor', this, other);
  }

  /** The places are taken modulo 64, in both directions. */
  left(places: Operand): Value {
    return operate('left', this, places);
  }

  right(places: Operand): Value {
    return operate('right', this, places);
  }

  is(other: Operand): Value {
    return operate('is', this, other);
  }

  isNot(other: Operand): Value {
    return operate('isNot', this, other);
  }

  below(other: Operand): Value {
    return operate('below', this, other);
  }

  above(other: Operand): Value {
    return operate('above', this, other);
  }

  /** If `least` is above `most`, the range goes round, and only what lies between them is outside it. */
  outside(least: Operand, most: Operand): Value {
    return operate('beyond', this.minus(least), valueOf(most).minus(least));
  }

  atMost(most: number): Value {
    return this.above(most).pick(most, this);
  }

  atLeast(least: number): Value {
    return this.below(least).pick(least, this);
  }

  leadingZeros(): Value {
    return new Value({ kind: 'leading zeros', of: this });
  }

  /** `yes` unless this is zero. Both may be worked out. */
  pick(yes: Operand, no: Operand): Value {
    if (this.known !== undefined) return valueOf(this.known === 0 ? no : yes);
    return new Value({ kind: 'choice', test: this, yes: valueOf(yes), no: valueOf(no) });
  }
}

/** A local, or a cell of memory. */
export class Place extends Value {
  set(value: Operand): Statement {
    return { kind: 'set', place: this, value: valueOf(value) };
  }

  add(amount: Operand): Statement {
    return this.set(this.plus(amount));
  }
}

export const valueOf = (operand: Operand): Value =>
  typeof operand === 'number' ? new Value({ kind: 'constant', value: operand }) : operand;

/** Locals of one name are the same local. */
export const locals = (...names: string[]): Place[] => names.map((name) => new Place({ kind: 'local', name }));
export const cell = (table: Table, index: Operand): Place => new Place({ kind: 'cell', table, index: valueOf(index) });

function operate(operation: Operation, a: Value, other: Operand): Value {
  const b = valueOf(other);
  const folded = a.known === undefined || b.known === undefined ? NaN : Number(OPERATIONS[operation](a.known, b.known));
  if (Number.isSafeInteger(folded)) return valueOf(folded);
  if (b.known === 0 && UNCHANGED_BY_ZERO.includes(operation)) return a;
  if (a.known === 0 && operation === 'or') return b;
  // A field of a field needs one mask.
  const inner = a.form;
  if (b.known !== undefined && inner.kind === 'operation' && inner.operation === 'and' && inner.b.known !== undefined) {
    if (operation === 'and') return inner.a.and(inner.b.and(b));
    if (operation === 'right') return inner.a.right(b).and(inner.b.right(b));
  }
  return new Value({ kind: 'operation', operation, a, b });
}

export interface Case {
  readonly label: string;
  readonly body: Code;
}

export type Statement =
  | { readonly kind: 'set'; readonly place: Place; readonly value: Value }
  | { readonly kind: 'when'; readonly test: Value; readonly yes: Code; readonly no: Code | undefined }
  | { readonly kind: 'block' | 'loop'; readonly label: string; readonly body: Code }
  | { readonly kind: 'holding'; readonly cells: readonly Place[]; readonly body: Code }
  | { readonly kind: 'repeated'; readonly body: Code }
  | { readonly kind: 'go to'; readonly label: string }
  | { readonly kind: 'cases'; readonly number: Value; readonly cases: readonly Case[]; readonly otherwise: string };

export type Code = Statement | readonly Code[];

export function when(test: Value, yes: Code, no?: Code): Code {
  if (test.known !== undefined) return test.known === 0 ? (no ?? []) : yes;
  return { kind: 'when', test, yes, no };
}

/** To go to a block's label is to leave it. */
export const block = (label: string, body: Code): Statement => ({ kind: 'block', label, body });

/** To go to a loop's label is to begin it again. Its body runs once unless it does that. */
export const loop = (label: string, body: Code): Statement => ({ kind: 'loop', label, body });

/** Keeps some cells in locals until the end of the body, which must not be left any other way. */
export const holding = (cells: readonly Place[], body: Code): Statement => ({ kind: 'holding', cells, body });

/** Is encoded once, however often it is used. So any label that it goes to must be equally far out at each use. */
export const repeated = (body: Code): Statement => ({ kind: 'repeated', body });

export const goTo = (label: string): Statement => ({ kind: 'go to', label });

/** Starts at the case with this number, or else goes to `otherwise`. A case runs on into the next, and may go to any later one. */
export function cases(number: Value, all: readonly Case[], otherwise: string): Statement {
  return { kind: 'cases', number, cases: all, otherwise };
}

export const isList = (code: Code): code is readonly Code[] => Array.isArray(code);
