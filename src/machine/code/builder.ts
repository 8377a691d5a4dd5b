/**
 * A small intermediate language in which the emulator describes what each 704 instruction does. Calling these functions
 * runs nothing: it builds a tree, which wasm.ts then encodes as WebAssembly. For example:
 *
 *   when(x.above(9), x.set(x.minus(9)))     builds     if (x > 9) x = x - 9
 *
 * Every value is a signed 64-bit integer, and a comparison gives 1 or 0. Constants are folded as the tree is built.
 *
 * An expression is evaluated afresh wherever it is used. So if it mentions a local, it sees the value that the local
 * has at that point in the generated code, and not the value that it had when the expression was built.
 */

/** Evaluates each binary operation on two constants. A result is used only if a double can hold it exactly. */
const CONSTANT_FOLDERS = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  times: (a, b) => a * b,
  dividedBy: (a, b) => Math.trunc(a / b),
  and: (a, b) => Number(BigInt(a) & BigInt(b)),
  or: (a, b) => Number(BigInt(a) | BigInt(b)),
  xor: (a, b) => Number(BigInt(a) ^ BigInt(b)),
  shiftLeft: (a, b) => a * 2 ** (b & 63),
  shiftRight: (a, b) => Math.floor(a / 2 ** (b & 63)),
  is: (a, b) => a === b,
  isNot: (a, b) => a !== b,
  below: (a, b) => a < b,
  above: (a, b) => a > b,
  // Read as unsigned, a negative number is above every number that is not.
  aboveUnsigned: (a, b) => (a < 0 === b < 0 ? a > b : a < 0),
} satisfies Record<string, (a: number, b: number) => number | boolean>;

export type Operation = keyof typeof CONSTANT_FOLDERS;

const COMPARISONS: readonly Operation[] = ['is', 'isNot', 'below', 'above', 'aboveUnsigned'];
const ZERO_IS_IDENTITY: readonly Operation[] = ['plus', 'minus', 'or', 'xor', 'shiftLeft', 'shiftRight'];

/** An array of integers in memory, which begins at byte `start`. Entries narrower than 8 bytes are unsigned. */
export interface MemoryTable {
  readonly start: number;
  readonly entryBytes: 1 | 2 | 4 | 8;
}

type ExprNode =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'local'; readonly name: string }
  | { readonly kind: 'table entry'; readonly table: MemoryTable; readonly index: Expr }
  | { readonly kind: 'operation'; readonly operation: Operation; readonly a: Expr; readonly b: Expr }
  | { readonly kind: 'leading zeros'; readonly of: Expr }
  | { readonly kind: 'select'; readonly test: Expr; readonly yes: Expr; readonly no: Expr };

/** An expression, or a number that stands for a constant. */
export type ExprLike = Expr | number;

/** An integer expression. Its methods build larger expressions. */
export class Expr {
  /** The expression's value, if it is a constant. */
  readonly constant: number | undefined;
  readonly isComparison: boolean;

  constructor(readonly node: ExprNode) {
    this.constant = node.kind === 'constant' ? node.value : undefined;
    this.isComparison = node.kind === 'operation' && COMPARISONS.includes(node.operation);
  }

  plus(other: ExprLike): Expr {
    return buildOperation('plus', this, other);
  }

  minus(other: ExprLike): Expr {
    return buildOperation('minus', this, other);
  }

  times(other: ExprLike): Expr {
    return buildOperation('times', this, other);
  }

  dividedBy(other: ExprLike): Expr {
    return buildOperation('dividedBy', this, other);
  }

  and(other: ExprLike): Expr {
    return buildOperation('and', this, other);
  }

  or(other: ExprLike): Expr {
    return buildOperation('or', this, other);
  }

  xor(other: ExprLike): Expr {
    return buildOperation('xor', this, other);
  }

  /** For both shifts, the number of places is taken modulo 64. A right shift keeps the sign. */
  shiftLeft(places: ExprLike): Expr {
    return buildOperation('shiftLeft', this, places);
  }

  shiftRight(places: ExprLike): Expr {
    return buildOperation('shiftRight', this, places);
  }

  is(other: ExprLike): Expr {
    return buildOperation('is', this, other);
  }

  isNot(other: ExprLike): Expr {
    return buildOperation('isNot', this, other);
  }

  below(other: ExprLike): Expr {
    return buildOperation('below', this, other);
  }

  above(other: ExprLike): Expr {
    return buildOperation('above', this, other);
  }

  /** Tests `this >= other`. */
  notBelow(other: ExprLike): Expr {
    return this.plus(1).above(other);
  }

  /**
   * Tests whether this is outside the range from `min` to `max`, inclusive. If `min` is greater than `max`, the range
   * wraps round, so that only the values strictly between `max` and `min` are outside it.
   */
  outside(min: ExprLike, max: ExprLike): Expr {
    // One unsigned comparison tests both ends, since a value below `min` becomes huge when `min` is subtracted.
    return buildOperation('aboveUnsigned', this.minus(min), toExpr(max).minus(min));
  }

  /** The smaller of this and `max`. */
  atMost(max: number): Expr {
    return this.above(max).select(max, this);
  }

  /** The larger of this and `min`. */
  atLeast(min: number): Expr {
    return this.below(min).select(min, this);
  }

  leadingZeros(): Expr {
    return new Expr({ kind: 'leading zeros', of: this });
  }

  /** Like `this ? yes : no`, except that both `yes` and `no` may be evaluated. */
  select(yes: ExprLike, no: ExprLike): Expr {
    if (this.constant !== undefined) return toExpr(this.constant === 0 ? no : yes);
    return new Expr({ kind: 'select', test: this, yes: toExpr(yes), no: toExpr(no) });
  }
}

/** An expression that can be assigned to: a local variable, or an entry of a table in memory. */
export class AssignableExpr extends Expr {
  set(value: ExprLike): Stmt {
    return { kind: 'set', target: this, value: toExpr(value) };
  }

  add(amount: ExprLike): Stmt {
    return this.set(this.plus(amount));
  }
}

export const toExpr = (operand: ExprLike): Expr =>
  typeof operand === 'number' ? new Expr({ kind: 'constant', value: operand }) : operand;

/** Makes local variables. Two locals with the same name are the same variable, even if they are made in two files. */
export const locals = (...names: string[]): AssignableExpr[] =>
  names.map((name) => new AssignableExpr({ kind: 'local', name }));
export const tableEntry = (table: MemoryTable, index: ExprLike): AssignableExpr =>
  new AssignableExpr({ kind: 'table entry', table, index: toExpr(index) });

/** Builds a binary operation, and simplifies it where an operand is constant. */
function buildOperation(operation: Operation, a: Expr, other: ExprLike): Expr {
  const b = toExpr(other);
  if (a.constant !== undefined && b.constant !== undefined) {
    const folded = Number(CONSTANT_FOLDERS[operation](a.constant, b.constant));
    if (Number.isSafeInteger(folded)) return toExpr(folded);
  }
  if (b.constant === 0 && ZERO_IS_IDENTITY.includes(operation)) return a;
  if (a.constant === 0 && operation === 'or') return b;
  // Simplify (x & mask) & b and (x & mask) >> b, so that taking a field of a field needs only one mask.
  const inner = a.node;
  if (
    b.constant !== undefined &&
    inner.kind === 'operation' &&
    inner.operation === 'and' &&
    inner.b.constant !== undefined
  ) {
    if (operation === 'and') return inner.a.and(inner.b.and(b));
    if (operation === 'shiftRight') return inner.a.shiftRight(b).and(inner.b.shiftRight(b));
  }
  return new Expr({ kind: 'operation', operation, a, b });
}

export interface Case {
  readonly label: string;
  readonly body: Code;
}

export type Stmt =
  | { readonly kind: 'set'; readonly target: AssignableExpr; readonly value: Expr }
  | { readonly kind: 'when'; readonly test: Expr; readonly yes: Code; readonly no: Code | undefined }
  | { readonly kind: 'block' | 'loop'; readonly label: string; readonly body: Code }
  | { readonly kind: 'cache in locals'; readonly entries: readonly AssignableExpr[]; readonly body: Code }
  | { readonly kind: 'encode once'; readonly body: Code }
  | { readonly kind: 'go to'; readonly label: string }
  | { readonly kind: 'switch'; readonly selector: Expr; readonly cases: readonly Case[]; readonly otherwise: string };

/** A statement, or a sequence of statements. Lists may be nested freely, and an empty list does nothing. */
export type Code = Stmt | readonly Code[];

/** An `if` statement. If the test is constant, only the branch that would be taken is kept. */
export function when(test: Expr, yes: Code, no?: Code): Code {
  if (test.constant !== undefined) return test.constant === 0 ? (no ?? []) : yes;
  return { kind: 'when', test, yes, no };
}

/** A labelled block. `goTo(label)` inside it jumps to its end. */
export const block = (label: string, body: Code): Stmt => ({ kind: 'block', label, body });

/** A labelled loop. `goTo(label)` inside it jumps back to its start. Without such a jump, the body runs only once. */
export const loop = (label: string, body: Code): Stmt => ({ kind: 'loop', label, body });

/**
 * Keeps some table entries in locals while `body` runs, and writes them back at its end. The body must not jump out,
 * since that would skip the writing.
 */
export const cacheInLocals = (entries: readonly AssignableExpr[], body: Code): Stmt => ({
  kind: 'cache in locals',
  entries,
  body,
});

/**
 * Marks code that is used in several places, so that it is encoded only once and its bytes are copied. WebAssembly
 * jumps are relative, so any outer label that the code jumps to must be the same number of levels out at each use.
 */
export const encodeOnce = (body: Code): Stmt => ({ kind: 'encode once', body });

export const goTo = (label: string): Stmt => ({ kind: 'go to', label });

/**
 * A `switch` statement. It starts at the case whose index is `selector`, or jumps to the label `otherwise` if there is
 * no such case. Each case falls through into the next, and may also jump to the label of any later case.
 */
export function switchOn(selector: Expr, cases: readonly Case[], otherwise: string): Stmt {
  return { kind: 'switch', selector, cases, otherwise };
}

export const isList = (code: Code): code is readonly Code[] => Array.isArray(code);
