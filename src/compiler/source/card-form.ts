/** Source on cards: number in columns 1-5, continuation mark in 6, statement in 7-72, sequence number in 73-80. */
import type { Line } from '../../text/source.js';

export interface Card {
  /** The line from column 1. */
  readonly line: Line;
  readonly kind: 'comment' | 'monitor' | 'initial' | 'continuation';
  readonly number: Line;
  readonly statement: Line;
  /** What lies past column 72 looks like more of the statement, and has been left in it. */
  readonly overruns: boolean;
}

const FIELD_WIDTH = 66;

/** `SORT0010` or `00000120`, and not `+ B` or the end of a name that began in column 72. */
function isSequenceNumber(field: string, tail: string): boolean {
  if (tail.length > 8) return false;
  const statement = field.trimEnd();
  const unfinished = /[-+*/=(,]$/.test(statement) || statement.length === FIELD_WIDTH;
  return unfinished
    ? /^[A-Z\d ]{4,7}\d$|^[A-Z\d][A-Z\d -]{4}\d{3}$/i.test(tail)
    : /^[A-Z\d ][A-Z\d .-]*$/i.test(tail) && !/^ *[.-]/.test(tail);
}

function cardOf(line: Line): Card | undefined {
  const part = (from: number, to?: number): Line => ({ text: line.text.slice(from, to), start: line.start + from });
  if (/^[C*]/i.test(line.text)) {
    return {
      line,
      kind: line.text[0] === '*' ? 'monitor' : 'comment',
      number: part(0, 0),
      statement: part(0, 72),
      overruns: false,
    };
  }

  // A tab skips to column 7. A digit after it is a continuation mark, unless it reads as a statement's number.
  const tab = /^([\d ]{0,5})\t([1-9](?!\d*\s+[A-Z]+\s*(?:[=(\d]|[A-Z]+\s*\d|$)))?/i.exec(line.text) as
    (string | undefined)[] | null;
  const from = tab?.[0]?.length ?? 6;
  const number = part(0, tab?.[1]?.length ?? 5);
  const continues = tab ? tab[2] !== undefined : /[^ 0]/.test(line.text[5] ?? ' ');
  if (!(continues ? /^ *$/ : /^[\d ]*$/).test(number.text)) return undefined;

  const field = part(from, from + FIELD_WIDTH);
  const tail = line.text.slice(from + FIELD_WIDTH).trimEnd();
  const overruns = tail !== '' && (tab !== null || !isSequenceNumber(field.text, tail));
  return {
    line,
    kind: continues ? 'continuation' : 'initial',
    number,
    statement: overruns ? part(from) : field,
    overruns,
  };
}

/** The deck as it reads with `shift` blanks taken off each line, or else the first line that does not fit. */
function shifted(lines: readonly Line[], shift: number): Card[] | Line {
  const cards: Card[] = [];
  let started = false;
  for (const line of lines) {
    const card = cardOf({ text: line.text.slice(shift), start: line.start + shift });
    if (!card || (card.kind === 'continuation' && !started)) return line;
    if (card.kind === 'initial') {
      if (card.statement.text.trim() === '' && card.number.text.trim() === '') continue;
      if (!/^\s*[A-Z]/i.test(card.statement.text)) return line;
      started = true;
    }
    cards.push(card);
  }
  return started ? cards : lines[0];
}

/**
 * Reads lines, none of them blank, as cards. A whole deck may have been indented, so there can be several readings.
 * If there is none, gives the first line that does not fit the columns.
 */
export function* asCards(lines: readonly Line[]): Generator<Card[] | Line> {
  const indent = lines.reduce((least, { text }) => Math.min(least, text.search(/\S/)), 40);
  // A shift that leaves columns 1 to 6 empty on every card can only move column 72.
  const hasLong = lines.some(({ text }) => text.length > 72);
  const shifts = Array.from({ length: indent + 1 }, (_, shift) => shift).filter(
    (shift) => hasLong || shift === 0 || shift >= indent - 6,
  );
  // Comments show where column 1 is.
  if (lines.some(({ text }) => /^(C\s+[^\s=(]|C\s*$|\*\s*[A-Z]{3})/i.test(text.slice(indent)))) shifts.reverse();
  let fits = false;
  for (const shift of shifts) {
    const deck = shifted(lines, shift);
    if (!Array.isArray(deck)) continue;
    fits = true;
    yield deck;
  }
  if (!fits) yield shifted(lines, 0);
}

/** How many cards of a reading look shifted: they run past column 72, or their number runs into column 6. */
export const oddCards = (deck: readonly Card[]): number =>
  deck.filter(({ line, overruns }) => overruns || /^[\d ]{4}\d0\s/.test(line.text)).length;

/** The columns that an H field may fill with blanks when its card ends early. */
export const STATEMENT_COLUMNS = FIELD_WIDTH;
