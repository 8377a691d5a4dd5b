/** A matrix as colours, laid out as it is written: the first subscript runs down, and the second across. */
import { pluralize } from '../../text/words.js';
import { axisOf, labelsFor, rangeOf, short, wrapped } from './axes.js';
import type { Figure } from './figure.js';

export interface Heatmap {
  readonly name: string;
  readonly xTitle: string;
  readonly yTitle: string;
  /** The length of a column of `values`. */
  readonly height: number;
  /** Undefined where nothing was set. */
  readonly values: readonly (number | undefined)[];
}

/** More make a notebook heavy. */
const MOST_TILES = 4096;
const WIDEST = 520;
const TALLEST = 340;
const NARROWEST = 120;

export function heatmapFigure({ name, xTitle, yTitle, height, values }: Heatmap): Figure {
  const cells = values.flatMap((value, at) =>
    value === undefined ? [] : { row: (at % height) + 1, column: Math.floor(at / height) + 1, value },
  );
  const rows = rangeOf(cells.map(({ row }) => row))[1];
  const columns = rangeOf(cells.map(({ column }) => column))[1];
  let down = 1;
  let across = 1;
  while (Math.ceil(rows / down) * Math.ceil(columns / across) > MOST_TILES) {
    if (rows / down > columns / across) down++;
    else across++;
  }

  const blocks = new Map<number, { top: number; left: number; sum: number; cells: number }>();
  for (const { row, column, value } of cells) {
    const top = row - ((row - 1) % down);
    const left = column - ((column - 1) % across);
    const block = blocks.get(left * height + top) ?? { top, left, sum: 0, cells: 0 };
    blocks.set(left * height + top, { ...block, sum: block.sum + value, cells: block.cells + 1 });
  }
  const tiles = [...blocks.values()].map(({ top, left, sum, cells }) => ({
    x: left - 0.5,
    x2: Math.min(left + across, columns + 1) - 0.5,
    y: top - 0.5,
    y2: Math.min(top + down, rows + 1) - 0.5,
    value: Number((sum / cells).toPrecision(8)),
  }));

  const side = Math.min(WIDEST / columns, TALLEST / rows);
  const axis = (field: 'x' | 'y', title: string, last: number): object =>
    axisOf(field, title, [1, last], false, { domain: [0.5, last + 0.5], padding: 0, reverse: field === 'y' });
  const legend = labelsFor(
    tiles.map(({ value }) => value),
    false,
  );
  const spec = {
    width: Math.round(Math.max(NARROWEST, side * columns)),
    height: Math.round(Math.max(NARROWEST, side * rows)),
    data: { values: tiles },
    // A little overlap closes the seams between tiles.
    mark: { type: 'rect', x2Offset: 0.7, y2Offset: 0.7, aria: false },
    encoding: {
      x: axis('x', xTitle, columns),
      x2: { field: 'x2' },
      y: axis('y', yTitle, rows),
      y2: { field: 'y2' },
      color: { field: 'value', type: 'quantitative', scale: { scheme: 'viridis' }, title: wrapped(name, 24), legend },
    },
  };

  const [least, most] = rangeOf(cells.map(({ value }) => value)).map((extreme) => {
    const { row, column } = cells.find(({ value }) => value === extreme) ?? cells[0];
    return `${short(extreme)} at (${row},${column})`;
  });
  const means = down * across > 1 ? [`  each tile is the mean of ${down} by ${across} elements`] : [];
  const text = [
    `Heat map of ${name}`,
    `  ${pluralize(rows, 'row')} and ${pluralize(columns, 'column')}, from ${least} to ${most}`,
    ...means,
  ];
  return { spec, text: text.join('\n') };
}
