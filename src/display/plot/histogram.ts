/**
 * Builds the figure for a histogram, which counts the values in bins of equal width. Each bin includes its lower edge,
 * and the last bin also includes its upper edge.
 */
import { pluralize } from '../../text/words.js';
import { addTo, partitionPoint } from '../../util/collections.js';
import { axisEncoding, colourEncoding, formatPlotNumber, rangeOf } from './axes.js';
import type { Figure } from './figure.js';

export interface Histogram {
  readonly xTitle: string;
  readonly yTitle: string;
  /** The title of the legend. */
  readonly legend?: string;
  /** Samples that have the same name are counted together. */
  readonly samples: readonly { readonly name: string; readonly values: readonly number[] }[];
  /** The exact number of bins, from the smallest value to the largest. By default the edges are round numbers. */
  readonly bins?: number;
  readonly logY: boolean;
}

const MAX_AUTOMATIC_BINS = 40;

/** Rounds to 12 digits, so that an edge is 0.3 and not 0.30000000000000004. */
const dropRoundingError = (value: number): number => Number(value.toPrecision(12));

/** Returns the edges of the bins, in rising order. By default, integers in a narrow range get one bin each. */
function chooseBinEdges(values: readonly number[], bins: number | undefined): number[] {
  const [min, max] = rangeOf(values);
  // An edge that misses zero only by a rounding error is made exactly zero.
  const evenEdges = (first: number, width: number, count: number): number[] =>
    Array.from({ length: count + 1 }, (_, at) =>
      Math.abs(first + at * width) < width / 1e9 ? 0 : dropRoundingError(first + at * width),
    );
  const areIntegers = values.every(Number.isInteger) && Math.max(-min, max) < 1e9;
  if (min === max) {
    // Make one bin, centred on the only value.
    return areIntegers ? evenEdges(min - 0.5, 1, 1) : evenEdges(min - Math.abs(min) / 20, Math.abs(min) / 10, 1);
  }
  if (bins) return evenEdges(min, (max - min) / bins, bins);
  if (areIntegers && max - min < MAX_AUTOMATIC_BINS) return evenEdges(min - 0.5, 1, max - min + 1);

  // Rice's rule gives the number of bins. Their width is then rounded to 1, 2 or 5 times a power of ten.
  const roughWidth = (max - min) / Math.min(MAX_AUTOMATIC_BINS, 2 * Math.cbrt(values.length));
  const power = 10 ** Math.floor(Math.log10(roughWidth));
  const width =
    power * (roughWidth < 1.5 * power ? 1 : roughWidth < 3.3 * power ? 2 : roughWidth < 7.5 * power ? 5 : 10);
  const first = Math.floor(dropRoundingError(min / width));
  const last = dropRoundingError(max / width);
  // An integer on the top edge gets a new bin, so that the last bin does not cover one more integer than the others.
  return evenEdges(first * width, width, (areIntegers ? Math.floor(last) + 1 : Math.ceil(last)) - first);
}

export function histogramFigure({ xTitle, yTitle, legend, samples, bins, logY }: Histogram): Figure {
  const edges = chooseBinEdges(
    samples.flatMap(({ values }) => values),
    bins,
  );
  const lowerEdges = edges.slice(0, -1);
  const valuesByName = new Map<string, number[]>();
  for (const { name, values } of samples) for (const value of values) addTo(valuesByName, name, value);

  // The bars of several samples stand side by side in each bin. This gives the left edge of one of them.
  const barEdge = (bin: number, seriesIndex: number): number =>
    seriesIndex === valuesByName.size
      ? edges[bin + 1]
      : edges[bin] + ((edges[bin + 1] - edges[bin]) * seriesIndex) / valuesByName.size;
  const lines = [`Histogram of ${xTitle}`];
  const bars = [...valuesByName].flatMap(([series, values], seriesIndex) => {
    const counts = lowerEdges.map(() => 0);
    for (const value of values) counts[Math.max(0, partitionPoint(lowerEdges, (edge) => edge <= value) - 1)]++;
    lines.push(`  ${legend === undefined ? '' : `${legend} = `}${series}: ${pluralize(values.length, 'value')}`);
    lines.push(
      ...counts.map((y, at) => `    ${formatPlotNumber(edges[at])} to ${formatPlotNumber(edges[at + 1])}: ${y}`),
    );
    return counts.flatMap((y, at) =>
      logY && y === 0 ? [] : { x: barEdge(at, seriesIndex), x2: barEdge(at, seriesIndex + 1), y, series },
    );
  });

  const heights = bars.map(({ y }) => y);
  const baseline = logY ? 0.5 : 0; // A log axis has no zero, and a count of 1 must still have a bar.
  const tallest = rangeOf(heights)[1];
  const spec = {
    data: { values: bars },
    mark: { type: 'rect', opacity: 0.85, xOffset: 0.5, x2Offset: -0.5, aria: false },
    encoding: {
      x: axisEncoding(
        'x',
        xTitle,
        samples.every(({ values }) => values.every(Number.isInteger)) ? edges.map(Math.round) : edges,
        false,
      ),
      x2: { field: 'x2' },
      y: axisEncoding('y', yTitle, heights, logY, { domain: [baseline, tallest * (logY ? 1.4 : 1.05)], padding: 0 }),
      y2: { datum: baseline },
      ...colourEncoding([...valuesByName.keys()], legend),
    },
  };
  return { spec, text: lines.join('\n') };
}
