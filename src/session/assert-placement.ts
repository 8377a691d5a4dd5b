/** Where a `%assert` that stands among the statements is to be checked. */
import type { CheckedUnit } from '../compiler/tree.js';
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';

/** The main program's next statement below a command, if it has one. */
export function statementBelow({ body, flow }: CheckedUnit, command: Span): Span | undefined {
  const next = body.findIndex(({ span }) => span.start > command.start);
  if (next < 0) return undefined;
  const above = new Set(body.slice(0, next).map(({ label }) => label?.number));
  const comesBack =
    flow.ranges.some(({ first, last }) => first < next && next <= last) ||
    body.slice(next).some((each) => 'targets' in each && each.targets.some(({ number }) => above.has(number)));
  if (comesBack) {
    fail('this check stands inside a loop, and would be made only once', {
      help: 'put it below the loop; to check every pass, print the value and compare it with a list',
    });
  }
  return body[next].span;
}
