/**
 * Finds the DO ranges (loop bodies) that jumps leave or enter, and reports jumps into a range. To stay fast on deeply
 * nested loops, nothing here walks the whole nest for each jump.
 */
import { error, warning, type Diagnostic, type DiagnosticDetails } from '../../text/diagnostic.js';
import { describeSpan } from '../../text/source.js';
import { addTo, partitionPoint } from '../../util/collections.js';
import type { Label, Statement } from '../syntax.js';
import type { ControlFlow, DoRange } from '../tree.js';

/** `from` and `to` are indices into the unit's executable statements. `to` is -1 if the target is not in this unit. */
export interface Jump {
  readonly from: number;
  readonly to: number;
  readonly label: Label;
}

const contains = (range: DoRange, at: number): boolean => range.first < at && at <= range.last;

/**
 * Returns the ranges that contain one end of a jump but not the other. Each pair gives the innermost range around one
 * end (`near`), and the position of the other end (`far`). `ranges` must list outer ranges before inner ones.
 */
function findCrossedRanges(
  pairs: readonly (readonly [near: DoRange | undefined, far: number])[],
  ranges: readonly DoRange[],
): DoRange[] {
  // A range is crossed if its lowest or highest far end lies outside it. Inner ranges pass those two outward.
  const farEnds = new Map<DoRange | undefined, [min: number, max: number]>();
  const widen = (range: DoRange | undefined, far: number): void => {
    const [min, max] = farEnds.get(range) ?? [far, far];
    farEnds.set(range, [Math.min(min, far), Math.max(max, far)]);
  };
  for (const [near, far] of pairs) widen(near, far);
  for (const range of ranges.toReversed()) for (const far of farEnds.get(range) ?? []) widen(range.outer, far);
  return ranges.filter((range) => farEnds.get(range)?.some((far) => !contains(range, far)));
}

/**
 * Sets `hasJumpOut` and `hasJumpIn` on the ranges, and reports jumps into them. Returns the jumps that must be
 * redirected because nested loops share a CONTINUE. `innermost` gives the innermost range around each statement.
 */
export function checkJumps(
  jumps: readonly Jump[],
  body: readonly Statement[],
  ranges: readonly DoRange[],
  innermost: readonly (DoRange | undefined)[],
  diagnostics: Diagnostic[],
): ControlFlow['redirected'] {
  const endingAt = new Map<number, DoRange[]>();
  for (const range of ranges) addTo(endingAt, range.last, range);

  const redirected = new Map<Label, DoRange>();
  const jumpsIn: (Jump & { range: DoRange })[] = [];
  for (const jump of jumps) {
    const { from, to, label } = jump;
    const range = innermost[to];
    if (!range || contains(range, from)) continue;
    // If the target is a CONTINUE that also ends a loop around the jump, this is not a jump in: it goes on with the
    // innermost such loop. `endingHere` lists outer loops first, so the ones around the jump are at its start.
    const endingHere = body[to].kind === 'continue' ? (endingAt.get(to) ?? []) : [];
    const enclosingCount = partitionPoint(endingHere, (each) => contains(each, from));
    if (enclosingCount > 0) redirected.set(label, endingHere[enclosingCount - 1]);
    else jumpsIn.push({ ...jump, range });
  }
  const exits = jumps.map(({ from, to }) => [innermost[from], to] as const);
  for (const range of findCrossedRanges(exits, ranges)) range.hasJumpOut = true;
  const entries = jumpsIn.map(({ from, range }) => [range, from] as const);
  for (const range of findCrossedRanges(entries, ranges)) range.hasJumpIn = true;

  // A program may jump out of a range and later jump back in, so a jump in is an error only if nothing jumps out. For
  // each range, find the innermost range with no jump out, among itself and those around it.
  const innermostWithoutExit = new Map<DoRange | undefined, DoRange | undefined>();
  for (const range of ranges) {
    innermostWithoutExit.set(range, range.hasJumpOut ? innermostWithoutExit.get(range.outer) : range);
  }
  for (const {
    from,
    label: { number, span },
    range,
  } of jumpsIn) {
    const closedRange = innermostWithoutExit.get(range);
    const detailsFor = ({ first }: DoRange): DiagnosticDetails => ({
      span,
      note: `the DO is at ${describeSpan(body[first].span)}`,
    });
    diagnostics.push(
      closedRange && !contains(closedRange, from)
        ? error(
            `statement ${number} is inside the range of a DO, which can be entered only through the DO`,
            detailsFor(closedRange),
          )
        : warning('this jumps into the range of a DO, which is safe only after a jump out of it', detailsFor(range)),
    );
  }
  return redirected;
}
