/** Which ranges of DOs control leaves and enters. No step here goes through a nest once for each jump. */
import { addTo, partitionPoint } from '../../util/collections.js';
import { error, warning, type DiagnosticDetails, type Diagnostic } from '../../text/diagnostic.js';
import { describeSpan } from '../../text/source.js';
import type { Label, Statement } from '../syntax.js';
import type { Flow, Range } from '../tree.js';

/** `from` and `to` are places among the executable statements. `to` is -1 for another cell. */
export interface Jump {
  readonly from: number;
  readonly to: number;
  readonly label: Label;
}

const holds = (range: Range, at: number): boolean => range.first < at && at <= range.last;

/** The ranges that hold the near end of some pair, and not its far end. `ranges` has each before those inside it. */
function crossed(
  pairs: readonly (readonly [near: Range | undefined, far: number])[],
  ranges: readonly Range[],
): Range[] {
  const reach = new Map<Range | undefined, [least: number, most: number]>();
  const widen = (range: Range | undefined, far: number): void => {
    const [least, most] = reach.get(range) ?? [far, far];
    reach.set(range, [Math.min(least, far), Math.max(most, far)]);
  };
  for (const [near, far] of pairs) widen(near, far);
  for (const range of ranges.toReversed()) for (const far of reach.get(range) ?? []) widen(range.outer, far);
  return ranges.filter((range) => reach.get(range)?.some((far) => !holds(range, far)));
}

/** Marks the ranges, and gives the jumps that are redirected. `within` is the innermost range of each statement. */
export function followJumps(
  jumps: readonly Jump[],
  body: readonly Statement[],
  ranges: readonly Range[],
  within: readonly (Range | undefined)[],
  diagnostics: Diagnostic[],
): Flow['redirected'] {
  const endingAt = new Map<number, Range[]>();
  for (const range of ranges) addTo(endingAt, range.last, range);

  const redirected = new Map<Label, Range>();
  const entries: (Jump & { range: Range })[] = [];
  for (const jump of jumps) {
    const { from, to, label } = jump;
    const range = within[to];
    if (!range || holds(range, from)) continue;
    const sharing = (body[to].kind === 'continue' && endingAt.get(to)) || [];
    const around = partitionPoint(sharing, (each) => holds(each, from));
    if (around > 0) redirected.set(label, sharing[around - 1]);
    else entries.push({ ...jump, range });
  }
  for (const range of crossed(
    jumps.map(({ from, to }) => [within[from], to]),
    ranges,
  )) {
    range.left = true;
  }
  for (const range of crossed(
    entries.map(({ from, range }) => [range, from]),
    ranges,
  )) {
    range.entered = true;
  }

  // Control may come back into a range that it left, as an excursion. This is the innermost that it never leaves.
  const sealed = new Map<Range | undefined, Range | undefined>();
  for (const range of ranges) sealed.set(range, range.left ? sealed.get(range.outer) : range);
  for (const {
    from,
    label: { number, span },
    range,
  } of entries) {
    const barred = sealed.get(range);
    const at = ({ first }: Range): DiagnosticDetails => ({
      span,
      note: `the DO is at ${describeSpan(body[first].span)}`,
    });
    diagnostics.push(
      barred && !holds(barred, from)
        ? error(`statement ${number} is inside the range of a DO, which can be entered only through the DO`, at(barred))
        : warning('this jumps into the range of a DO, which is safe only after a jump out of it', at(range)),
    );
  }
  return redirected;
}
