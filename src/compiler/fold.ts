/**
 * Evaluates expressions that are made only of constants. The results are used only for diagnostics: every number that a
 * program computes comes from the emulated 704.
 */
import { joinSpans, type Span } from '../text/source.js';
import type { Operator } from './syntax.js';
import { operandsOf, type TypedExpression } from './tree.js';

const OPERATIONS: Readonly<Record<Operator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** A fixed point division or power that dropped a fraction. For `7/2`, `exact` is 3.5. */
export interface LostFraction {
  readonly span: Span;
  readonly exact: number;
}

/** Returns the value of a constant expression, or NaN if it is not constant. Adds each dropped fraction to `losses`. */
export function constantValue(value: TypedExpression, losses: LostFraction[] = []): number {
  const truncateIfFixed = (exact: number, span: Span): number => {
    if (value.mode === 'floating' || !Number.isFinite(exact)) return exact;
    if (!Number.isInteger(exact)) losses.push({ span, exact });
    return Math.trunc(exact);
  };
  if (value.kind === 'constant') return Number(value.text);
  const [first, ...others] = operandsOf(value).map((each) => constantValue(each, losses));
  switch (value.kind) {
    case 'group':
      return first;
    case 'negate':
      return -first;
    case 'power':
      // Test for an unknown base, because JavaScript makes `NaN ** 0` equal to 1.
      return Number.isNaN(first) ? NaN : truncateIfFixed(first ** others[0], value.span);
    case 'chain':
      return value.rest.reduce(
        (left, { operator, operand }, at) =>
          truncateIfFixed(OPERATIONS[operator](left, others[at]), joinSpans(value.first.span, operand.span)),
        first,
      );
    default:
      return NaN;
  }
}
