/** Rows and columns, as HTML and as aligned text. */
import { CHANGED, FAINT, MONOSPACE, RULE, SHADE, element, escaped, type View } from './display.js';

export interface Column {
  readonly title: string;
  /** Numbers stand to the right, and prose wraps. */
  readonly holds?: 'numbers' | 'prose';
  readonly faint?: boolean;
}

export type Cell = string | { readonly text: string; readonly changed: boolean };

/** A row of cells, or a banner across the table with a remark at its end. */
export type Row = readonly Cell[] | { readonly banner: string; readonly remark: string };

const textOf = (cell: Cell = ''): string => (typeof cell === 'string' ? cell : cell.text);

function plain(columns: readonly Column[], rows: readonly Row[]): string {
  const marked = (cell: Cell = ''): string =>
    typeof cell === 'string' ? cell : `${cell.text}${cell.changed ? '*' : ' '}`;
  const all = columns.some(({ title }) => title !== '') ? [columns.map(({ title }) => title), ...rows] : rows;
  const widths = columns.map((_, at) =>
    all.reduce((most, row) => ('banner' in row ? most : Math.max(most, marked(row[at]).length)), 0),
  );
  const aligned = (row: readonly Cell[]): string =>
    columns.map(({ holds }, at) => marked(row[at])[holds === 'numbers' ? 'padStart' : 'padEnd'](widths[at])).join('  ');
  return all.map((row) => ('banner' in row ? `${row.banner}    ${row.remark}` : aligned(row)).trimEnd()).join('\n');
}

function cellStyle({ holds, faint }: Column): string {
  const layout = holds === 'prose' ? 'white-space:normal;font-family:sans-serif' : 'white-space:pre';
  return `padding:2px 8px;max-width:none;text-align:${holds === 'numbers' ? 'right' : 'left'};${layout}${faint ? `;${FAINT}` : ''}`;
}

export function table(columns: readonly Column[], rows: readonly Row[]): View {
  const styles = columns.map(cellStyle);
  const cell = (each: Cell | undefined, at: number): string =>
    element('td', styles[at] + (typeof each === 'object' && each.changed ? `;${CHANGED}` : ''), escaped(textOf(each)));
  const row = (each: Row): string => {
    if (!('banner' in each)) {
      return element('tr', 'background-color:transparent', columns.map((_, at) => cell(each[at], at)).join(''));
    }
    const html = `<b>${escaped(each.banner)}</b>${element('span', FAINT, `    ${escaped(each.remark)}`)}`;
    return element(
      'tr',
      SHADE,
      `<td colspan="${columns.length}" style="padding:3px 8px;max-width:none;text-align:left;white-space:pre-wrap">${html}</td>`,
    );
  };
  const titles = columns.map(({ title }, at) => element('th', `${styles[at]};border-bottom:${RULE}`, escaped(title)));
  const head = columns.some(({ title }) => title !== '') ? `<thead><tr>${titles.join('')}</tr></thead>` : '';
  const html = element(
    'table',
    `${MONOSPACE};border-collapse:collapse;table-layout:auto;margin:4px 0`,
    `${head}<tbody>${rows.map(row).join('')}</tbody>`,
  );
  return { text: plain(columns, rows), html: element('div', 'overflow-x:auto', html) };
}
