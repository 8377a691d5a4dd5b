/** Printed lines as green-bar paper, and punched cards as cards. */
import { plainLines, type PrintedLine } from '../io/carriage.js';
import { punchesOf } from '../machine/bcd.js';
import { count } from '../text/words.js';
import { FAINT, MONOSPACE, display, element, escaped, type Display } from './display.js';

const PRE = `${MONOSPACE};margin:0;padding:0;white-space:pre;line-height:18px;color:inherit;background-color:transparent`;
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

const CARD = `${PRE};width:630px;box-sizing:content-box;padding:3px 12px;margin:2px 0;border:1px solid rgba(190,150,70,0.6);border-radius:14px 3px 3px 3px;background-color:rgba(222,184,105,0.22)`;

/** A card with its text along the top, and a hole in place of each digit that was punched. */
function cardFace(text: string): string {
  const punches = text.padEnd(80).split('').map(punchesOf);
  const rows = '  0123456789'.split('').map((digit, row) => {
    const line = punches.map((holes) => (holes.includes(row) ? '\u258c' : digit)).join('');
    return line.replace(/\d+/g, (digits) => element('span', 'opacity:0.25', digits));
  });
  return element('pre', `${CARD};line-height:20px`, [`<b>${escaped(text)}</b>`, ...rows].join('\n'));
}

/** The top card of the stack shows its holes, and the others only their top edge. */
export function punchedCards(cards: readonly string[], onTop: boolean): Display {
  const edges = cards.slice(onTop ? 1 : 0).map((text) => `${escaped(text)}\n`);
  const caption = element('div', `font-size:12px;${FAINT}`, `${count(cards.length, 'card')} punched`);
  const html =
    (onTop ? cardFace(cards[0]) : '') +
    (edges.length > 0 ? element('pre', CARD, `<span>${edges.join('')}</span>`) : '') +
    caption;
  return display('punch', [{ text: cards.join('\n'), html: element('div', 'overflow-x:auto', html) }]);
}
