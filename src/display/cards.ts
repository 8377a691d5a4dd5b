/** Draws punched cards, with their holes, for the output of the card punch. */
import { CARD_ROWS, READ_COLUMNS, holesOf, textOn, textsOn, type Card, type Holes } from '../io/media/card.js';
import { pluralize } from '../text/words.js';
import { FAINT, display, escapeHtml, htmlElement, type Display, type View } from './display.js';
import { PRE_STYLE } from './printer-paper.js';

const CARD_STYLE = `${PRE_STYLE};width:630px;box-sizing:content-box;padding:3px 12px;margin:2px 0;border:1px solid rgba(190,150,70,0.6);border-radius:14px 3px 3px 3px;background-color:rgba(222,184,105,0.22)`;

/** The twelve rows of a card, from the top. */
const ROW_NAMES = ['12', '11', ...'0123456789'];
/** A narrow upright block. */
const HOLE = '\u258c';

/** Draws one line for each row of a card. `hole` is the character for a hole, and `unpunched` gives the others. */
const drawRows = (holes: Holes, hole: string, unpunched: (name: string) => string): string[] =>
  ROW_NAMES.map((name, row) =>
    Array.from(holes, (column) => ((column >> (CARD_ROWS - 1 - row)) & 1 ? hole : unpunched(name))).join(''),
  );

/**
 * Draws a card as a real one looks: its text along the top, and rows of printed digits with holes among them. A binary
 * card has no text, so the top shows only its label in columns 73 to 80.
 */
export function cardView(card: Card): View {
  const holes = holesOf(card);
  const topText = textOn(card) ?? (' '.repeat(READ_COLUMNS) + (textOn(holes.subarray(READ_COLUMNS)) ?? '')).trimEnd();
  // A real card has a digit printed in each position, except in rows 12 and 11.
  const htmlRows = drawRows(holes, HOLE, (name) => (name.length > 1 ? ' ' : name)).map((line) =>
    line.replace(/\d+/g, (digits) => htmlElement('span', 'opacity:0.25', digits)),
  );
  const textRows = drawRows(holes, '#', () => '.').map((line, row) => `${ROW_NAMES[row].padStart(2)} ${line}`);
  return {
    text: [...(topText ? [`   ${topText}`] : []), ...textRows].join('\n'),
    html: htmlElement(
      'div',
      'overflow-x:auto',
      htmlElement('pre', `${CARD_STYLE};line-height:20px`, [`<b>${escapeHtml(topText)}</b>`, ...htmlRows].join('\n')),
    ),
  };
}

const caption = (text: string): string => htmlElement('div', `font-size:12px;${FAINT}`, text);

/** Shows a stack of text cards, each as just its top edge. If `showFirstCard`, the first is drawn with its holes. */
export function textCardsDisplay(cards: readonly string[], showFirstCard: boolean): Display {
  const edges = cards.slice(showFirstCard ? 1 : 0).map((text) => `${escapeHtml(text)}\n`);
  const html =
    (showFirstCard ? cardView(cards[0]).html : '') +
    (edges.length > 0 ? htmlElement('pre', CARD_STYLE, `<span>${edges.join('')}</span>`) : '') +
    caption(`${pluralize(cards.length, 'card')} punched`);
  return display('punch', [{ text: cards.join('\n'), html: htmlElement('div', 'overflow-x:auto', html) }]);
}

/** Shows cards that may be binary. A binary deck is shown as its first card and a count. */
export function deckDisplay(cards: readonly Holes[]): Display {
  const texts = textsOn(cards);
  if (texts) return textCardsDisplay(texts, true);
  const text = `${pluralize(cards.length, 'card')} punched, in binary. This is the first.`;
  return display('deck', [cardView(cards[0]), { text, html: caption(text) }], { cards: cards.length });
}
