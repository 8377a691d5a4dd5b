/**
 * Builds the figure for a heat map, which shows a matrix as colours. The matrix is laid out as it is written: the first
 * subscript runs down, and the second runs across.
 */
import { pluralize } from '../../text/words.js';
import { axisEncoding, formatPlotNumber, labelFormat, rangeOf, wrapTitle } from './axes.js';
import type { Figure } from './figure.js';

export interface Heatmap {
  readonly name: string;
  readonly xTitle: string;
  readonly yTitle: string;
  /** How many rows the matrix has. */
  readonly height: number;
  /** The elements, column by column. An element that was never set is undefined. */
  readonly values: readonly (number | undefined)[];
}

/** The most tiles that are drawn, to keep the notebook small. In a larger matrix, a tile is the mean of a block. */
const MAX_TILES = 4096;
// The limits of the plot's size, in pixels.
const MAX_WIDTH = 520;
const MAX_HEIGHT = 340;
const MIN_SIDE = 120;

export function heatmapFigure({ name, xTitle, yTitle, height, values }: Heatmap): Figure {
  const elements = values.flatMap((value, at) =>
    value === undefined ? [] : { row: (at % height) + 1, column: Math.floor(at / height) + 1, value },
  );
  // Draw only as far as the last row and the last column in which something is set.
  const rows = rangeOf(elements.map(({ row }) => row))[1];
  const columns = rangeOf(elements.map(({ column }) => column))[1];
  let rowsPerTile = 1;
  let columnsPerTile = 1;
  while (Math.ceil(rows / rowsPerTile) * Math.ceil(columns / columnsPerTile) > MAX_TILES) {
    if (rows / rowsPerTile > columns / columnsPerTile) rowsPerTile++;
    else columnsPerTile++;
  }

  const blocks = new Map<number, { top: number; left: number; sum: number; count: number }>();
  for (const { row, column, value } of elements) {
    const top = row - ((row - 1) % rowsPerTile);
    const left = column - ((column - 1) % columnsPerTile);
    const key = left * height + top;
    const block = blocks.get(key) ?? { top, left, sum: 0, count: 0 };
    blocks.set(key, { ...block, sum: block.sum + value, count: block.count + 1 });
  }
  // An element is centred on its subscripts, so it reaches 0.5 to each side.
  const tiles = [...blocks.values()].map(({ top, left, sum, count }) => ({
    x: left - 0.5,
    x2: Math.min(left + columnsPerTile, columns + 1) - 0.5,
    y: top - 0.5,
    y2: Math.min(top + rowsPerTile, rows + 1) - 0.5,
    value: Number((sum / count).toPrecision(8)),
  }));

  const elementSize = Math.min(MAX_WIDTH / columns, MAX_HEIGHT / rows);
  const axis = (field: 'x' | 'y', title: string, last: number): object =>
    axisEncoding(field, title, [1, last], false, { domain: [0.5, last + 0.5], padding: 0, reverse: field === 'y' });
  const legend = labelFormat(
    tiles.map(({ value }) => value),
    false,
  );
  const spec = {
    width: Math.round(Math.max(MIN_SIDE, elementSize * columns)),
    height: Math.round(Math.max(MIN_SIDE, elementSize * rows)),
    data: { values: tiles },
    // A little overlap closes the seams between tiles.
    mark: { type: 'rect', x2Offset: 0.7, y2Offset: 0.7, aria: false },
    encoding: {
      x: axis('x', xTitle, columns),
      x2: { field: 'x2' },
      y: axis('y', yTitle, rows),
      y2: { field: 'y2' },
      color: { field: 'value', type: 'quantitative', scale: { scheme: 'viridis' }, title: wrapTitle(name, 24), legend },
    },
  };

  const [minText, maxText] = rangeOf(elements.map(({ value }) => value)).map((extreme) => {
    const { row, column } = elements.find(({ value }) => value === extreme) ?? elements[0];
    return `${formatPlotNumber(extreme)} at (${row},${column})`;
  });
  const averagingNote =
    rowsPerTile * columnsPerTile > 1 ? [`  each tile is the mean of ${rowsPerTile} by ${columnsPerTile} elements`] : [];
  const text = [
    `Heat map of ${name}`,
    `  ${pluralize(rows, 'row')} and ${pluralize(columns, 'column')}, from ${minText} to ${maxText}`,
    ...averagingNote,
  ];
  return { spec, text: text.join('\n') };
}
