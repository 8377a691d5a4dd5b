/** How many values fall in each of some equal bins. A bin has its lower edge, and the last its upper edge too. */
import { addTo, partitionPoint } from '../../util/collections.js';
import { pluralize } from '../../text/words.js';
import { axisOf, coloursOf, rangeOf, short } from './axes.js';
import type { Figure } from './figure.js';

export interface Histogram {
  readonly xTitle: string;
  readonly yTitle: string;
  readonly legend?: string;
  /** Those with one name are counted together. */
  readonly samples: readonly { readonly name: string; readonly values: readonly number[] }[];
  /** Exactly this many, from the least value to the greatest. Otherwise the edges are round numbers. */
  readonly bins?: number;
  readonly logY: boolean;
}

const MOST_ROUND_BINS = 40;

/** So that an edge is 0.3, and not a little more. */
const tidy = (value: number): number => Number(value.toPrecision(12));

function edgesOf(values: readonly number[], bins: number | undefined): number[] {
  const [least, most] = rangeOf(values);
  const spaced = (first: number, width: number, number: number): number[] =>
    Array.from({ length: number + 1 }, (_, at) =>
      Math.abs(first + at * width) < width / 1e9 ? 0 : tidy(first + at * width),
    );
  const areWhole = values.every(Number.isInteger) && Math.max(-least, most) < 1e9;
  if (least === most) {
    return areWhole ? spaced(least - 0.5, 1, 1) : spaced(least - Math.abs(least) / 20, Math.abs(least) / 10, 1);
  }
  if (bins) return spaced(least, (most - least) / bins, bins);
  if (areWhole && most - least < MOST_ROUND_BINS) return spaced(least - 0.5, 1, most - least + 1);

  // Rice's rule gives the number of bins.
  const rough = (most - least) / Math.min(MOST_ROUND_BINS, 2 * Math.cbrt(values.length));
  const power = 10 ** Math.floor(Math.log10(rough));
  const width = power * (rough < 1.5 * power ? 1 : rough < 3.3 * power ? 2 : rough < 7.5 * power ? 5 : 10);
  const first = Math.floor(tidy(least / width));
  const last = tidy(most / width);
  return spaced(first * width, width, (areWhole ? Math.floor(last) + 1 : Math.ceil(last)) - first);
}

export function histogramFigure({ xTitle, yTitle, legend, samples, bins, logY }: Histogram): Figure {
  const edges = edgesOf(
    samples.flatMap(({ values }) => values),
    bins,
  );
  const lower = edges.slice(0, -1);
  const named = new Map<string, number[]>();
  for (const { name, values } of samples) for (const value of values) addTo(named, name, value);

  // Several samples stand side by side in each bin.
  const across = (bin: number, place: number): number =>
    place === named.size ? edges[bin + 1] : edges[bin] + ((edges[bin + 1] - edges[bin]) * place) / named.size;
  const lines = [`Histogram of ${xTitle}`];
  const bars = [...named].flatMap(([series, values], place) => {
    const counts = lower.map(() => 0);
    for (const value of values) counts[Math.max(0, partitionPoint(lower, (edge) => edge <= value) - 1)]++;
    lines.push(`  ${legend === undefined ? '' : `${legend} = `}${series}: ${pluralize(values.length, 'value')}`);
    lines.push(...counts.map((y, at) => `    ${short(edges[at])} to ${short(edges[at + 1])}: ${y}`));
    return counts.flatMap((y, at) =>
      logY && y === 0 ? [] : { x: across(at, place), x2: across(at, place + 1), y, series },
    );
  });

  const heights = bars.map(({ y }) => y);
  const ground = logY ? 0.5 : 0;
  const tallest = rangeOf(heights)[1];
  const spec = {
    data: { values: bars },
    mark: { type: 'rect', opacity: 0.85, xOffset: 0.5, x2Offset: -0.5, aria: false },
    encoding: {
      x: axisOf(
        'x',
        xTitle,
        samples.every(({ values }) => values.every(Number.isInteger)) ? edges.map(Math.round) : edges,
        false,
      ),
      x2: { field: 'x2' },
      y: axisOf('y', yTitle, heights, logY, { domain: [ground, tallest * (logY ? 1.4 : 1.05)], padding: 0 }),
      y2: { datum: ground },
      ...coloursOf([...named.keys()], legend),
    },
  };
  return { spec, text: lines.join('\n') };
}
