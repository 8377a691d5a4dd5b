/** Draws printed lines on line-printer paper, with sprocket holes at the edges and green bars three lines deep. */
import { toPlainLines, type PrintedLine } from '../io/devices/carriage.js';
import { MONOSPACE, display, escapeHtml, htmlElement, type Display } from './display.js';

export const PRE_STYLE = `${MONOSPACE};margin:0;padding:0;white-space:pre;line-height:18px;color:inherit;background-color:transparent`;
const SPROCKET_BORDER = '6px dotted rgba(128,128,128,0.4)';
const PIXELS_PER_COLUMN = 7.85;
const GREEN_BAR = 'background-color:rgba(76,175,80,0.16);';
/** The style for each way that the paper can move before a line. With `none`, the line overprints the last one. */
const ADVANCE_STYLES = {
  single: '',
  double: '',
  page: 'border-top:1px dashed rgba(128,128,128,0.8);',
  none: 'margin-top:-18px;',
};

/** The paper for one cell's output. The output arrives in chunks, and the bars continue from one chunk to the next. */
export class PrinterSheet {
  private linesPrinted = 0;
  private widthInColumns = 72;

  /** Renders the next lines, both as plain text and as a display. */
  renderChunk(printed: readonly PrintedLine[]): { lines: string[]; display: Display } {
    const lines = toPlainLines(printed, this.linesPrinted === 0);
    // Neighbouring lines that have the same style share one element.
    const blocks: { style: string; texts: string[] }[] = [];
    const addLine = (text: string, advance: PrintedLine['advance']): void => {
      const isFirst = blocks.length === 0;
      // The first line of a chunk cannot overprint, because the line before it is in another display.
      const overprints = advance === 'none' && !isFirst;
      const breaksPage = advance === 'page' && this.linesPrinted > 0;
      const bar = !overprints && Math.floor(this.linesPrinted / 3) % 2 === 0 ? GREEN_BAR : '';
      const style = bar + (breaksPage || overprints ? ADVANCE_STYLES[advance] : '');
      if (!overprints) this.linesPrinted++;
      if (isFirst || overprints || blocks[blocks.length - 1].style !== style) blocks.push({ style, texts: [] });
      blocks[blocks.length - 1].texts.push(text);
      this.widthInColumns = Math.max(this.widthInColumns, text.length + 2);
    };
    for (const { text, advance } of printed) {
      if (advance === 'double') addLine('', 'single');
      addLine(text, advance);
    }
    const body = blocks.map(({ style, texts }) =>
      htmlElement('span', `display:block;${style}`, `${escapeHtml(texts.join('\n'))}\n`),
    );
    const edgeStyle = `border-left:${SPROCKET_BORDER};border-right:${SPROCKET_BORDER};padding:0 8px;background-color:rgba(128,128,128,0.06)`;
    const paper = htmlElement(
      'pre',
      `${PRE_STYLE};${edgeStyle};box-sizing:content-box;width:${Math.ceil(this.widthInColumns * PIXELS_PER_COLUMN)}px`,
      body.join(''),
    );
    return {
      lines,
      display: display('printer', [{ text: lines.join('\n'), html: htmlElement('div', 'overflow-x:auto', paper) }]),
    };
  }
}
