/** Printed lines as green-bar paper. */
import { plainLines, type PrintedLine } from '../io/devices/carriage.js';
import { MONOSPACE, display, element, escaped, type Display } from './display.js';

export const PRE = `${MONOSPACE};margin:0;padding:0;white-space:pre;line-height:18px;color:inherit;background-color:transparent`;
const SPROCKETS = '6px dotted rgba(128,128,128,0.4)';
const BAR = 'background-color:rgba(76,175,80,0.16);';
const ADVANCES = {
  single: '',
  double: '',
  page: 'border-top:1px dashed rgba(128,128,128,0.8);',
  none: 'margin-top:-18px;',
};

/** One cell's paper. It comes out in chunks, and the bars run on from each to the next. */
export class Sheet {
  private row = 0;
  private columns = 72;

  chunk(printed: readonly PrintedLine[]): { lines: string[]; display: Display } {
    const lines = plainLines(printed, this.row === 0);
    const blocks: { style: string; texts: string[] }[] = [];
    const put = (text: string, advance: PrintedLine['advance']): void => {
      const isFirst = blocks.length === 0;
      const overprints = advance === 'none' && !isFirst;
      const bar = !overprints && Math.floor(this.row++ / 3) % 2 === 0 ? BAR : '';
      const style = bar + ((advance === 'page' ? this.row > 1 : overprints) ? ADVANCES[advance] : '');
      if (isFirst || overprints || blocks[blocks.length - 1].style !== style) blocks.push({ style, texts: [] });
      blocks[blocks.length - 1].texts.push(text);
      this.columns = Math.max(this.columns, text.length + 2);
    };
    for (const { text, advance } of printed) {
      if (advance === 'double') put('', 'single');
      put(text, advance);
    }
    const body = blocks.map(({ style, texts }) =>
      element('span', `display:block;${style}`, `${escaped(texts.join('\n'))}\n`),
    );
    const edges = `border-left:${SPROCKETS};border-right:${SPROCKETS};padding:0 8px;background-color:rgba(128,128,128,0.06)`;
    const paper = element(
      'pre',
      `${PRE};${edges};box-sizing:content-box;width:${Math.ceil(this.columns * 7.85)}px`,
      body.join(''),
    );
    return {
      lines,
      display: display('printer', [{ text: lines.join('\n'), html: element('div', 'overflow-x:auto', paper) }]),
    };
  }
}
