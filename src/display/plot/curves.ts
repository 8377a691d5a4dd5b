/** Curves, or loose points. */
import { pluralize } from '../../text/words.js';
import { axisOf, coloursOf, rangeText } from './axes.js';
import type { Figure } from './figure.js';

export type Point = readonly [x: number, y: number];

/** An unbroken line. Several may share a name, and so a colour. */
export interface Curve {
  readonly name: string;
  readonly points: readonly Point[];
}

export interface Chart {
  readonly xTitle: string;
  readonly yTitle: string;
  readonly legend?: string;
  readonly curves: readonly Curve[];
  readonly logX: boolean;
  readonly logY: boolean;
  readonly pointsOnly: boolean;
}

/** More make a notebook heavy, and look no different. */
const MOST_POINTS = 4000;

/** Keeps the ends, and the lowest and highest point of each stretch, so that no peak is lost. */
function thinned(points: readonly Point[], most: number): readonly Point[] {
  if (points.length <= most) return points;
  const stretch = Math.ceil((2 * points.length) / most);
  const kept = new Set([0, points.length - 1]);
  for (let start = 0; start < points.length; start += stretch) {
    let low = start;
    let high = start;
    for (let at = start; at < Math.min(start + stretch, points.length); at++) {
      if (points[at][1] < points[low][1]) low = at;
      if (points[at][1] > points[high][1]) high = at;
    }
    kept.add(low).add(high);
  }
  return points.filter((_, at) => kept.has(at));
}

/** For loose points, where keeping the peaks would leave out the middle of a cloud. */
function sampled(points: readonly Point[], most: number): readonly Point[] {
  const stride = Math.ceil(points.length / most);
  return points.filter((_, at) => at % stride === 0);
}

/** The fields have fixed names, since Vega-Lite would read the dots and brackets in a user's as a path. */
function specOf({ xTitle, yTitle, legend, curves, logX, logY, pointsOnly }: Chart, all: readonly Point[]): object {
  const share = (points: readonly Point[]): number => Math.max(4, (MOST_POINTS * points.length) / all.length);
  const values = curves.flatMap(({ name, points }, curve) =>
    (pointsOnly ? sampled : thinned)(points, share(points)).map(([x, y], order) => ({
      x,
      y,
      series: name,
      curve,
      order,
    })),
  );
  const names = [...new Set(curves.map(({ name }) => name))];
  const dotted = curves.every(({ points }) => points.length <= 30) || curves.some(({ points }) => points.length === 1);
  return {
    data: { values },
    mark: pointsOnly
      ? { type: 'point', filled: true, aria: false }
      : { type: 'line', point: dotted && { aria: false }, aria: false },
    encoding: {
      x: axisOf(
        'x',
        xTitle,
        all.map(([x]) => x),
        logX,
      ),
      y: axisOf(
        'y',
        yTitle,
        all.map(([, y]) => y),
        logY,
      ),
      ...coloursOf(names, legend),
      ...(pointsOnly
        ? {}
        : { detail: { field: 'curve', type: 'nominal' }, order: { field: 'order', type: 'quantitative' } }),
    },
  };
}

function described({ xTitle, yTitle, legend, curves }: Chart): string {
  const named = new Map<string, Point[][]>();
  for (const { name, points } of curves) named.set(name, [...(named.get(name) ?? []), [...points]]);
  const lines = [...named].map(([name, parts]) => {
    const points = parts.flat();
    const [across, up] = ([0, 1] as const).map((axis) => rangeText(points.map((point) => point[axis])));
    return `  ${legend === undefined ? '' : `${legend} = `}${name}: ${pluralize(points.length, 'point')}, ${xTitle} from ${across}, values from ${up}`;
  });
  return [`Plot of ${yTitle} against ${xTitle}`, ...lines].join('\n');
}

export function curvesFigure(chart: Chart): Figure {
  const points = chart.curves.flatMap((curve) => curve.points);
  return { spec: specOf(chart, points), text: described(chart) };
}
