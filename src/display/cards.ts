/** Punched cards, with their holes. */
import { CARD_ROWS, READ_COLUMNS, holesOf, textOn, textsOn, type Card, type Holes } from '../io/media/card.js';
import { pluralize } from '../text/words.js';
import { FAINT, display, element, escaped, type Display, type View } from './display.js';
import { PRE } from './sheet.js';

const CARD = `${PRE};width:630px;box-sizing:content-box;padding:3px 12px;margin:2px 0;border:1px solid rgba(190,150,70,0.6);border-radius:14px 3px 3px 3px;background-color:rgba(222,184,105,0.22)`;

const ROW_NAMES = ['12', '11', ...'0123456789'];

/** A line for each row, with `hole` where it is punched. */
const rowsOf = (holes: Holes, hole: string, unpunched: (name: string) => string): string[] =>
  ROW_NAMES.map((name, row) =>
    Array.from(holes, (column) => ((column >> (CARD_ROWS - 1 - row)) & 1 ? hole : unpunched(name))).join(''),
  );

/** A card with its text along the top, and a hole in place of each digit that was punched. A binary card has only its label. */
export function cardFace(card: Card): View {
  const holes = holesOf(card);
  const top = textOn(card) ?? (' '.repeat(READ_COLUMNS) + (textOn(holes.subarray(READ_COLUMNS)) ?? '')).trimEnd();
  const drawn = rowsOf(holes, '\u258c', (name) => (name.length > 1 ? ' ' : name)).map((line) =>
    line.replace(/\d+/g, (digits) => element('span', 'opacity:0.25', digits)),
  );
  const typed = rowsOf(holes, '#', () => '.').map((line, row) => `${ROW_NAMES[row].padStart(2)} ${line}`);
  return {
    text: [...(top ? [`   ${top}`] : []), ...typed].join('\n'),
    html: element(
      'div',
      'overflow-x:auto',
      element('pre', `${CARD};line-height:20px`, [`<b>${escaped(top)}</b>`, ...drawn].join('\n')),
    ),
  };
}

const caption = (text: string): string => element('div', `font-size:12px;${FAINT}`, text);

/** The top card of the stack shows its holes, and the others only their top edge. */
export function punchedCards(cards: readonly string[], onTop: boolean): Display {
  const edges = cards.slice(onTop ? 1 : 0).map((text) => `${escaped(text)}\n`);
  const html =
    (onTop ? cardFace(cards[0]).html : '') +
    (edges.length > 0 ? element('pre', CARD, `<span>${edges.join('')}</span>`) : '') +
    caption(`${pluralize(cards.length, 'card')} punched`);
  return display('punch', [{ text: cards.join('\n'), html: element('div', 'overflow-x:auto', html) }]);
}

/** Cards that may be binary. Such a deck shows its first card, and the count. */
export function stackedCards(cards: readonly Holes[]): Display {
  const texts = textsOn(cards);
  if (texts) return punchedCards(texts, true);
  const text = `${pluralize(cards.length, 'card')} punched, in binary. This is the first.`;
  return display('deck', [cardFace(cards[0]), { text, html: caption(text) }], { cards: cards.length });
}
