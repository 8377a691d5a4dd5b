/** Curves as a Vega-Lite chart, with an SVG copy for front ends that cannot draw one. */
import type { TopLevelSpec } from 'vega-lite';
import { count } from '../text/words.js';
import type { Display } from './display.js';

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
    let [low, high] = [start, start];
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

function rangeOf(points: readonly Point[], axis: 0 | 1): [least: number, most: number] {
  return points.reduce<[number, number]>(
    ([least, most], point) => [Math.min(least, point[axis]), Math.max(most, point[axis])],
    [Infinity, -Infinity],
  );
}

const short = (value: number): string => {
  const size = Math.abs(value);
  return (size !== 0 && (size < 1e-4 || size >= 1e7) ? value.toExponential() : String(value)).toUpperCase();
};

function axisOf(field: 'x' | 'y', title: string, points: readonly Point[], log: boolean): object {
  const axis = field === 'x' ? 0 : 1;
  const [least, most] = rangeOf(points, axis);
  const size = Math.max(-least, most);
  const exponents = size >= 1e6 || (log ? least < 1e-3 : size < 1e-3 && size > 0);
  const steps = !log && points.every((point) => Number.isInteger(point[axis])) ? { tickMinStep: 1 } : {};
  const labels =
    exponents || log
      ? { format: exponents ? '.7~e' : '.8~g', labelExpr: "datum.value === 0 ? '0' : upper(datum.label)" }
      : { format: '.9~r' };
  return {
    field,
    type: 'quantitative',
    title,
    scale: { ...(log ? { type: 'log' } : { zero: false }), nice: false, padding: 14 },
    axis: { ...labels, ...steps, tickCount: 7, labelOverlap: true, labelSeparation: 6 },
  };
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
  const colours = { scale: { domain: names, scheme: names.length > 10 ? 'viridis' : 'tableau10' } };
  return {
    $schema: 'https://vega.github.io/schema/vega-lite/v5.json',
    width: 520,
    height: 300,
    data: { values },
    mark: pointsOnly
      ? { type: 'point', filled: true, aria: false }
      : { type: 'line', point: dotted && { aria: false }, aria: false },
    encoding: {
      x: axisOf('x', xTitle, all, logX),
      y: axisOf('y', yTitle, all, logY),
      ...(legend !== undefined || names.length > 1
        ? { color: { field: 'series', type: 'nominal', title: legend ?? null, ...colours } }
        : {}),
      ...(pointsOnly
        ? {}
        : { detail: { field: 'curve', type: 'nominal' }, order: { field: 'order', type: 'quantitative' } }),
    },
    config: { axis: { labelFontSize: 11, titleFontSize: 12, gridOpacity: 0.4 }, legend: { labelFontSize: 11 } },
  };
}

async function svgOf(spec: object): Promise<string> {
  // Half a second and 25 MB, so not before the first plot.
  const [{ View, parse }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const view = new View(parse(compile(structuredClone(spec) as TopLevelSpec).spec), { renderer: 'none' });
  const svg = await view.toSVG();
  view.finalize();
  return svg;
}

function described({ xTitle, yTitle, legend, curves }: Chart): string {
  const named = new Map<string, Point[][]>();
  for (const { name, points } of curves) named.set(name, [...(named.get(name) ?? []), [...points]]);
  const lines = [...named].map(([name, parts]) => {
    const points = parts.flat();
    const [across, up] = ([0, 1] as const).map((axis) => rangeOf(points, axis).map(short).join(' to '));
    return `  ${legend === undefined ? '' : `${legend} = `}${name}: ${count(points.length, 'point')}, ${xTitle} from ${across}, values from ${up}`;
  });
  return [`Plot of ${yTitle} against ${xTitle}`, ...lines].join('\n');
}

/** JupyterLab draws neither Vega-Lite nor SVG in an untrusted notebook, but it does draw an image in Markdown. */
function asMarkdown(svg: string): string {
  const ascii = svg.replace(/[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
  return `![plot](data:image/svg+xml;base64,${btoa(ascii)})`;
}

/** No HTML goes in the bundle, since JupyterLab would show that in place of the chart. */
export async function plotDisplay(chart: Chart): Promise<Display> {
  const points = chart.curves.flatMap((curve) => curve.points);
  const spec = specOf(chart, points);
  const svg = await svgOf(spec);
  const data = {
    'text/plain': described(chart),
    'application/vnd.vegalite.v5+json': spec,
    'image/svg+xml': svg,
    'text/markdown': asMarkdown(svg),
  };
  return { data, metadata: { fortran704: { kind: 'plot' } } };
}
