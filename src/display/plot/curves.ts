/** Builds the figure for a line plot or a scatter plot: a Vega-Lite specification, and a description in text. */
import { pluralize } from '../../text/words.js';
import { axisEncoding, colourEncoding, rangeText } from './axes.js';
import type { Figure } from './figure.js';

export type Point = readonly [x: number, y: number];

/** An unbroken line. Curves that have the same name get the same colour. */
export interface Curve {
  readonly name: string;
  readonly points: readonly Point[];
}

export interface CurveChart {
  readonly xTitle: string;
  readonly yTitle: string;
  /** The title of the legend. */
  readonly legend?: string;
  readonly curves: readonly Curve[];
  readonly logX: boolean;
  readonly logY: boolean;
  /** Draw a scatter plot, with no lines between the points. */
  readonly pointsOnly: boolean;
}

/** Plots are cut down to about this many points. More would make the notebook large and look no different. */
const MAX_POINTS = 4000;

/**
 * Cuts a curve down to about `maxPoints`. Keeps both ends, and the lowest and highest point in each bucket of
 * neighbouring points, so that no peak is lost.
 */
function downsampleCurve(points: readonly Point[], maxPoints: number): readonly Point[] {
  if (points.length <= maxPoints) return points;
  const bucketSize = Math.ceil((2 * points.length) / maxPoints);
  const kept = new Set([0, points.length - 1]);
  for (let start = 0; start < points.length; start += bucketSize) {
    let lowest = start;
    let highest = start;
    for (let at = start; at < Math.min(start + bucketSize, points.length); at++) {
      if (points[at][1] < points[lowest][1]) lowest = at;
      if (points[at][1] > points[highest][1]) highest = at;
    }
    kept.add(lowest).add(highest);
  }
  return points.filter((_, at) => kept.has(at));
}

/** Keeps every nth point. Keeping the peaks, as for a curve, would hollow out a cloud of points. */
function downsampleScatter(points: readonly Point[], maxPoints: number): readonly Point[] {
  const stride = Math.ceil(points.length / maxPoints);
  return points.filter((_, at) => at % stride === 0);
}

/**
 * Builds the Vega-Lite specification. Its data fields have fixed names, because Vega-Lite would read the dots and
 * brackets in a user's name as a path.
 */
function buildSpec(
  { xTitle, yTitle, legend, curves, logX, logY, pointsOnly }: CurveChart,
  allPoints: readonly Point[],
): object {
  const pointBudget = (points: readonly Point[]): number =>
    Math.max(4, (MAX_POINTS * points.length) / allPoints.length);
  const values = curves.flatMap(({ name, points }, curve) =>
    (pointsOnly ? downsampleScatter : downsampleCurve)(points, pointBudget(points)).map(([x, y], order) => ({
      x,
      y,
      series: name,
      curve,
      order,
    })),
  );
  const names = [...new Set(curves.map(({ name }) => name))];
  // Mark the points if they are few, or if a curve has only one and so would be invisible.
  const showDots =
    curves.every(({ points }) => points.length <= 30) || curves.some(({ points }) => points.length === 1);
  return {
    data: { values },
    mark: pointsOnly
      ? { type: 'point', filled: true, aria: false }
      : { type: 'line', point: showDots && { aria: false }, aria: false },
    encoding: {
      x: axisEncoding(
        'x',
        xTitle,
        allPoints.map(([x]) => x),
        logX,
      ),
      y: axisEncoding(
        'y',
        yTitle,
        allPoints.map(([, y]) => y),
        logY,
      ),
      ...colourEncoding(names, legend),
      // Draw a separate line for each curve, and join its points in the order given. Vega-Lite would sort them by x.
      ...(pointsOnly
        ? {}
        : { detail: { field: 'curve', type: 'nominal' }, order: { field: 'order', type: 'quantitative' } }),
    },
  };
}

function describeChart({ xTitle, yTitle, legend, curves }: CurveChart): string {
  const curvesByName = new Map<string, Point[][]>();
  for (const { name, points } of curves) curvesByName.set(name, [...(curvesByName.get(name) ?? []), [...points]]);
  const lines = [...curvesByName].map(([name, parts]) => {
    const points = parts.flat();
    const [xRange, yRange] = ([0, 1] as const).map((axis) => rangeText(points.map((point) => point[axis])));
    return `  ${legend === undefined ? '' : `${legend} = `}${name}: ${pluralize(points.length, 'point')}, ${xTitle} from ${xRange}, values from ${yRange}`;
  });
  return [`Plot of ${yTitle} against ${xTitle}`, ...lines].join('\n');
}

export function curvesFigure(chart: CurveChart): Figure {
  const points = chart.curves.flatMap((curve) => curve.points);
  return { spec: buildSpec(chart, points), text: describeChart(chart) };
}
