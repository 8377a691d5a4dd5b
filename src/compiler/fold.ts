/** What a formula of constants comes to. This is for warnings only: the program's own numbers are the 704's work. */
import { joinSpans, type Span } from '../text/source.js';
import type { Operator } from './syntax.js';
import { operandsOf, type TypedExpression } from './tree.js';

const OPERATIONS: Readonly<Record<Operator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** A fixed point quotient or power of constants, and what it would be with its fraction. */
export interface Loss {
  readonly span: Span;
  readonly exact: number;
}

/** NaN if any part is not a constant. Wherever a fraction is lost on the way, that joins `losses`. */
export function constantValue(value: TypedExpression, losses: Loss[] = []): number {
  const kept = (exact: number, span: Span): number => {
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
      return Number.isNaN(first) ? NaN : kept(first ** others[0], value.span);
    case 'chain':
      return value.rest.reduce(
        (left, { operator, operand }, at) =>
          kept(OPERATIONS[operator](left, others[at]), joinSpans(value.first.span, operand.span)),
        first,
      );
    default:
      return NaN;
  }
}
