/** Renders a table both as HTML and as aligned plain text. */
import { BORDER, CHANGED, FAINT, MONOSPACE, SHADE, escapeHtml, htmlElement, type View } from './display.js';

export interface TableColumn {
  readonly title: string;
  /** Numbers are aligned to the right, and prose may wrap. Anything else is aligned to the left and does not wrap. */
  readonly holds?: 'numbers' | 'prose';
  readonly faint?: boolean;
}

/** A cell's text. A `changed` cell is highlighted in HTML, and followed by `*` in plain text. */
export type TableCell = string | { readonly text: string; readonly changed: boolean };

/** A row of cells, or a bold banner that spans the table and ends with a faint remark. */
export type TableRow = readonly TableCell[] | { readonly banner: string; readonly remark: string };

const textOf = (cell: TableCell = ''): string => (typeof cell === 'string' ? cell : cell.text);

function renderPlainText(columns: readonly TableColumn[], rows: readonly TableRow[]): string {
  const withChangeMark = (cell: TableCell = ''): string =>
    typeof cell === 'string' ? cell : `${cell.text}${cell.changed ? '*' : ' '}`;
  const allRows = columns.some(({ title }) => title !== '') ? [columns.map(({ title }) => title), ...rows] : rows;
  const widths = columns.map((_, at) =>
    allRows.reduce((widest, row) => ('banner' in row ? widest : Math.max(widest, withChangeMark(row[at]).length)), 0),
  );
  const alignRow = (row: readonly TableCell[]): string =>
    columns
      .map(({ holds }, at) => withChangeMark(row[at])[holds === 'numbers' ? 'padStart' : 'padEnd'](widths[at]))
      .join('  ');
  return allRows
    .map((row) => ('banner' in row ? `${row.banner}    ${row.remark}` : alignRow(row)).trimEnd())
    .join('\n');
}

function cellStyle({ holds, faint }: TableColumn): string {
  const layout = holds === 'prose' ? 'white-space:normal;font-family:sans-serif' : 'white-space:pre';
  return `padding:2px 8px;max-width:none;text-align:${holds === 'numbers' ? 'right' : 'left'};${layout}${faint ? `;${FAINT}` : ''}`;
}

/** Renders a table. If every column's title is empty, there is no heading row. */
export function table(columns: readonly TableColumn[], rows: readonly TableRow[]): View {
  // Where prose wraps onto several lines, the other cells of its row should stand beside its first line.
  const alignment = columns.some(({ holds }) => holds === 'prose') ? ';vertical-align:top' : '';
  const styles = columns.map((column) => cellStyle(column) + alignment);
  const cellHtml = (each: TableCell | undefined, at: number): string =>
    htmlElement(
      'td',
      styles[at] + (typeof each === 'object' && each.changed ? `;${CHANGED}` : ''),
      escapeHtml(textOf(each)),
    );
  const rowHtml = (each: TableRow): string => {
    if (!('banner' in each)) {
      return htmlElement('tr', 'background-color:transparent', columns.map((_, at) => cellHtml(each[at], at)).join(''));
    }
    const html = `<b>${escapeHtml(each.banner)}</b>${htmlElement('span', FAINT, `    ${escapeHtml(each.remark)}`)}`;
    return htmlElement(
      'tr',
      SHADE,
      `<td colspan="${columns.length}" style="padding:3px 8px;max-width:none;text-align:left;white-space:pre-wrap">${html}</td>`,
    );
  };
  const titles = columns.map(({ title }, at) =>
    htmlElement('th', `${styles[at]};border-bottom:${BORDER}`, escapeHtml(title)),
  );
  const head = columns.some(({ title }) => title !== '') ? `<thead><tr>${titles.join('')}</tr></thead>` : '';
  const html = htmlElement(
    'table',
    `${MONOSPACE};border-collapse:collapse;table-layout:auto;margin:4px 0`,
    `${head}<tbody>${rows.map(rowHtml).join('')}</tbody>`,
  );
  return { text: renderPlainText(columns, rows), html: htmlElement('div', 'overflow-x:auto', html) };
}
