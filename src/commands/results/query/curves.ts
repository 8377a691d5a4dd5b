/** Sorts the rows of a plot into curves. */
import type { Curve, Point } from '../../../display/plot/curves.js';
import type { Result, ResultRow } from '../../../results/columns.js';
import { numberOf, numberText } from '../../../machine/decimal.js';
import { fail } from '../../../text/diagnostic.js';
import { TRUE_DIGITS, type Dataset } from './dataset.js';

/** More cannot be told apart. */
const MOST_SERIES = 60;

function valueAt(row: ResultRow, name: string): number | undefined {
  const result = row.get(name);
  if (result?.text !== undefined) fail(`${name} was printed as text, so it has no place on an axis`);
  return result && numberOf(result.word, result.mode, TRUE_DIGITS);
}

const labelOf = ({ word, mode, text }: Result): string => text?.trim() ?? numberText(word, mode, TRUE_DIGITS);

/** A group that comes back after a long stretch of another starts a new line. One that takes turns with others goes on. */
function linesOf(
  rows: readonly ResultRow[],
  y: string,
  x: string | undefined,
  group: string | undefined,
  named: (label: string) => string,
): Curve[] {
  const curves: { name: string; points: Point[] }[] = [];
  const open = new Map<string, { points: Point[]; stretch: number }>();
  let previous: string | undefined;
  rows.forEach((row, at) => {
    const across = x === undefined ? at + 1 : valueAt(row, x);
    const up = valueAt(row, y);
    const member = group === undefined ? undefined : row.get(group);
    if (across === undefined || up === undefined) return;
    const label = member ? labelOf(member) : group === undefined ? '' : '(not yet printed)';
    let line = open.get(label);
    if (!line || (label !== previous && line.stretch > 1)) {
      open.set(label, (line = { points: [], stretch: 0 }));
      curves.push({ name: named(label), points: line.points });
    }
    line.stretch = label === previous ? line.stretch + 1 : 1;
    line.points.push([across, up]);
    previous = label;
  });
  return curves;
}

/** Each is named by all that sets it apart: its column, its run and its group. The columns of a `pooled` matrix go by its name. */
export function curvesOf(
  datasets: readonly Dataset[],
  ys: readonly string[],
  x: string | undefined,
  group: string | undefined,
  pooled: boolean,
): Curve[] {
  const [{ columns }] = datasets;
  const matrix = [x, group].find((name) => name !== undefined && (columns.get(name)?.length ?? 0) > 1);
  if (matrix) fail(`${matrix} has more than one column, so it can only be plotted upward`);
  const series = [...new Set(ys)].flatMap((name) => {
    const all = columns.get(name) ?? [];
    return pooled ? { name, all } : all.map((column) => ({ name: column, all: [column] }));
  });
  const nameFor = (y: string, run: string | undefined, member: string): string => {
    const parts = [run ?? [], group === undefined ? [] : run ? `${group} = ${member}` : member].flat();
    return (series.length > 1 || parts.length === 0 ? [y, ...parts] : parts).join(', ');
  };
  const curves = datasets.flatMap(({ rows, label }) =>
    series
      .slice(0, MOST_SERIES + 1)
      .flatMap(({ name, all }) =>
        all.flatMap((y) => linesOf(rows, y, x, group, (member) => nameFor(name, label, member))),
      ),
  );
  if (new Set(curves.map(({ name }) => name)).size > MOST_SERIES) {
    fail(`this would draw more than ${MOST_SERIES} curves`, {
      help: group
        ? `by ${group} draws one for each of its values`
        : series.length > MOST_SERIES
          ? 'heatmap shows a whole matrix'
          : undefined,
    });
  }
  return curves;
}
