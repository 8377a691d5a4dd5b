/**
 * An `%assert` may stand among the statements of a program. It is checked when the program reaches the next statement.
 */
import type { CheckedUnit } from '../compiler/tree.js';
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';

/** The main program's first statement below a command, if there is one. Fails if the command is inside a loop. */
export function statementBelow({ body, flow }: CheckedUnit, command: Span): Span | undefined {
  const nextIndex = body.findIndex(({ span }) => span.start > command.start);
  if (nextIndex < 0) return undefined;
  const numbersAbove = new Set(body.slice(0, nextIndex).map(({ label }) => label?.number));
  // The command is in a loop if it is inside a DO's range, or if a statement below it jumps to one above it.
  const isInLoop =
    flow.ranges.some(({ first, last }) => first < nextIndex && nextIndex <= last) ||
    body
      .slice(nextIndex)
      .some((each) => 'targets' in each && each.targets.some(({ number }) => numbersAbove.has(number)));
  if (isInLoop) {
    fail('this %assert is inside a loop, but it would be checked only once', {
      help: 'put it below the loop; to check every pass, print the value and compare it with a list',
    });
  }
  return body[nextIndex].span;
}
