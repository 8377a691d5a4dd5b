/**
 * An `%assert` may stand among the statements of a program. It is then checked when the program reaches the next one.
 */
import type { CheckedUnit } from '../compiler/tree.js';
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';

/** The main program's first statement below a command, if there is one. Fails if the command is inside a loop. */
export function statementBelow({ body, flow }: CheckedUnit, command: Span): Span | undefined {
  const next = body.findIndex(({ span }) => span.start > command.start);
  if (next < 0) return undefined;
  const numbersAbove = new Set(body.slice(0, next).map(({ label }) => label?.number));
  const isInLoop =
    flow.ranges.some(({ first, last }) => first < next && next <= last) ||
    body.slice(next).some((each) => 'targets' in each && each.targets.some(({ number }) => numbersAbove.has(number)));
  if (isInLoop) {
    fail('this check stands inside a loop, and would be made only once', {
      help: 'put it below the loop; to check every pass, print the value and compare it with a list',
    });
  }
  return body[next].span;
}
