/** Turns the rows of a table into the named curves of a plot. */
import type { Curve, Point } from '../../../display/plot/curves.js';
import { formatWordValue, numberOf } from '../../../machine/decimal.js';
import type { ResultTable, ResultValue } from '../../../results/columns.js';
import { fail } from '../../../text/diagnostic.js';
import { SIGNIFICANT_DIGITS, type Dataset } from './dataset.js';

/** A reader could not tell more curves than this apart. */
const MAX_CURVES = 60;

/** Returns the number in one column of a row, if it has one. Throws if the value was printed as text. */
function numberAt(table: ResultTable, name: string, row: number): number | undefined {
  const result = table.valueAt(name, row);
  if (result?.text !== undefined) fail(`${name} was printed as text, so it cannot be plotted on an axis`);
  return result && numberOf(result.word, result.mode, SIGNIFICANT_DIGITS);
}

const labelOf = ({ word, mode, text }: ResultValue): string =>
  text?.trim() ?? formatWordValue(word, mode, SIGNIFICANT_DIGITS);

/**
 * Makes the curves of one column, with one for each value of `group`. With no `x`, the row number is used.
 *
 * Groups that take turns row by row (1, 2, 1, 2) each continue their line. A group that had several rows in succession
 * and comes back later (1, 1, 2, 2, 1, 1) starts a new line under the same name.
 */
function splitByGroup(
  table: ResultTable,
  y: string,
  x: string | undefined,
  group: string | undefined,
  nameOf: (label: string) => string,
): Curve[] {
  const curves: { name: string; points: Point[] }[] = [];
  // `streak` is how many successive points the line got when its group last came up.
  const currentLines = new Map<string, { points: Point[]; streak: number }>();
  let previousLabel: string | undefined;
  for (let row = 0; row < table.rowCount; row++) {
    const xValue = x === undefined ? row + 1 : numberAt(table, x, row);
    const yValue = numberAt(table, y, row);
    const groupValue = group === undefined ? undefined : table.valueAt(group, row);
    if (xValue === undefined || yValue === undefined) continue;
    const label = groupValue ? labelOf(groupValue) : group === undefined ? '' : '(not yet printed)';
    let line = currentLines.get(label);
    if (!line || (label !== previousLabel && line.streak > 1)) {
      line = { points: [], streak: 0 };
      currentLines.set(label, line);
      curves.push({ name: nameOf(label), points: line.points });
    }
    line.streak = label === previousLabel ? line.streak + 1 : 1;
    line.points.push([xValue, yValue]);
    previousLabel = label;
  }
  return curves;
}

/**
 * Builds all the curves of a plot. A curve's name has whatever sets it apart: its column, its run and its group. With
 * `poolColumns`, as for a histogram, all the columns of a matrix share the name of the matrix.
 */
export function buildCurves(
  datasets: readonly Dataset[],
  ys: readonly string[],
  x: string | undefined,
  group: string | undefined,
  poolColumns: boolean,
): Curve[] {
  const [{ columns }] = datasets;
  const matrix = [x, group].find((name) => name !== undefined && (columns.get(name)?.length ?? 0) > 1);
  if (matrix) fail(`${matrix} has more than one column, so it cannot come after \`vs\` or \`by\``);
  const series = [...new Set(ys)].flatMap((name) => {
    const titles = columns.get(name) ?? [];
    return poolColumns ? { name, titles } : titles.map((title) => ({ name: title, titles: [title] }));
  });
  const curveName = (y: string, runLabel: string | undefined, groupValue: string): string => {
    const parts = runLabel === undefined ? [] : [runLabel];
    // With only one run, the group's name is the title of the legend, and need not be repeated.
    if (group !== undefined) parts.push(runLabel ? `${group} = ${groupValue}` : groupValue);
    return (series.length > 1 || parts.length === 0 ? [y, ...parts] : parts).join(', ');
  };
  // One series beyond the limit is enough to raise the error below, so the rest are not built.
  const curves = datasets.flatMap((dataset) =>
    series
      .slice(0, MAX_CURVES + 1)
      .flatMap(({ name, titles }) =>
        titles.flatMap((y) =>
          splitByGroup(dataset, y, x, group, (groupValue) => curveName(name, dataset.label, groupValue)),
        ),
      ),
  );
  if (new Set(curves.map(({ name }) => name)).size > MAX_CURVES) {
    fail(`this would draw more than ${MAX_CURVES} curves`, {
      help: group
        ? `by ${group} draws one for each of its values`
        : series.length > MAX_CURVES
          ? 'add the word heatmap to show a whole matrix'
          : undefined,
    });
  }
  return curves;
}
