/** Source on cards: number in columns 1-5, continuation mark in 6, statement in 7-72, sequence number in 73-80. */
import type { Line } from '../../text/source.js';

export interface Card {
  /** The line from column 1. */
  readonly line: Line;
  /** An `odd` line does not fit the columns. */
  readonly kind: 'comment' | 'monitor' | 'initial' | 'continuation' | 'odd';
  /** It has B, D, F or I in column 1. */
  readonly isFlagged?: boolean;
  readonly number: Line;
  readonly statement: Line;
  readonly hasSequenceNumber?: boolean;
  /** What lies past column 72 looks like more of the statement, and has been left in it. */
  readonly overruns?: boolean;
}

/** Where the fields are. `shift` blanks come before column 1, and the other two count from there. */
interface Columns {
  readonly shift: number;
  /** The first of the statement. A transcriber may have moved it, and the mark before it, and left the numbers. */
  readonly margin: number;
  readonly end: number;
}

export interface CardReading extends Columns {
  readonly cards: readonly Card[];
  readonly odd: readonly Card[];
}

export const MARGIN = 6;
export const STATEMENT_COLUMNS = 66;

export const isMarked = ({ kind, hasSequenceNumber }: Card): boolean =>
  kind === 'continuation' || hasSequenceNumber === true;

/** `SORT0010` or `00000120`, and not `+ B` or the end of a name that began in column 72. */
function isSequenceNumber(field: string, tail: string, othersHaveOne: boolean): boolean {
  if (othersHaveOne && /^[^=,]{3,12}\d\d$/.test(tail)) return true;
  if (tail.length > 8) return false;
  const statement = field.trimEnd();
  const unfinished = /[-+*/=(,]$/.test(statement) || statement.length === field.length;
  return unfinished
    ? /^[A-Z\d ]{4,7}\d$|^[A-Z\d][A-Z\d -]{4}\d{3}$/i.test(tail)
    : /^[A-Z\d ][A-Z\d .-]*$/i.test(tail) && !/^ *[.-]/.test(tail);
}

/** A continuation card may repeat the statement number `above` it, unless that is one digit, which looks like a slipped mark. */
function cardOf(line: Line, { margin, end }: Columns, isNumbered: boolean, above: string): Card {
  const part = (from: number, to?: number): Line => ({ text: line.text.slice(from, to), start: line.start + from });
  if (/^[C*]/i.test(line.text)) {
    return { line, kind: line.text[0] === '*' ? 'monitor' : 'comment', number: part(0, 0), statement: part(0, end) };
  }

  const isFlagged = /^[BDFI]/i.test(line.text);
  const text = isFlagged ? ` ${line.text.slice(1)}` : line.text;
  // A tab skips to column 7. A digit after it is a continuation mark, unless it reads as a statement's number.
  const tab = /^([\d ]{0,5})\t([1-9](?!\d*\s+[A-Z]+\s*(?:[=(\d]|[A-Z]+\s*\d|$)))?/i.exec(text) as
    (string | undefined)[] | null;
  const from = tab?.[0]?.length ?? margin;
  const number = part(Number(isFlagged), tab?.[1]?.length ?? margin - 1);
  const continues = tab ? tab[2] !== undefined : /[^ 0]/.test(text[margin - 1] ?? ' ');

  const field = part(from, from + end - margin);
  const tail = text.slice(from + end - margin).trimEnd();
  const hasSequenceNumber = tail !== '' && !tab && isSequenceNumber(field.text, tail, isNumbered);
  const fits = continues
    ? ['', above].includes(number.text.trim()) && !(isFlagged && /[=(]/.test(text[margin - 1]))
    : /^[\d ]*$/.test(number.text) &&
      (/^\s*[A-Z]/i.test(field.text) || (text.slice(0, end).trim() === '' && !isFlagged));
  if (!fits) {
    return {
      line,
      kind: 'odd',
      number: part(0, 0),
      statement: part(0, hasSequenceNumber && isNumbered ? end : undefined),
    };
  }
  const overruns = tail !== '' && !hasSequenceNumber;
  const kind = continues ? 'continuation' : 'initial';
  return { line, kind, isFlagged, number, statement: overruns ? part(from) : field, hasSequenceNumber, overruns };
}

/** Undefined if more than `mostOdd` lines do not fit. */
function readAs(lines: readonly Line[], columns: Columns, mostOdd: number): CardReading | undefined {
  const { shift, end } = columns;
  const isNumbered =
    lines.length > 3 && 2 * lines.filter(({ text }) => text.trimEnd().length > shift + end).length > lines.length;
  const cards: Card[] = [];
  const odd: Card[] = [];
  let started = false;
  let above = '';
  for (const { text, start } of lines) {
    let card = cardOf({ text: text.slice(shift), start: start + shift }, columns, isNumbered, above);
    if (card.kind === 'initial' && card.statement.text.trim() === '') continue;
    if (card.kind === 'continuation' && !started) card = { ...card, kind: 'odd', statement: card.line };
    if (card.kind === 'odd' && odd.push(card) > mostOdd) return undefined;
    started ||= card.kind === 'initial' || card.kind === 'odd';
    if (card.kind === 'initial' || card.kind === 'odd') above = card.number.text.trim().replace(/^\d$/, '');
    cards.push(card);
  }
  return started ? { ...columns, cards, odd } : undefined;
}

const indentOf = (lines: readonly Line[]): number =>
  lines.reduce((least, { text }) => Math.min(least, text.search(/\S/)), 40);

/** The readings of lines, none of them blank, in a card's own columns. A whole deck may have been indented. */
export function* asCards(lines: readonly Line[], mostOdd: number): Generator<CardReading> {
  const indent = indentOf(lines);
  // A shift that leaves columns 1 to 6 empty on every card can only move column 72.
  const hasLong = lines.some(({ text }) => text.length > 72);
  const shifts = Array.from({ length: indent + 1 }, (_, shift) => shift).filter(
    (shift) => hasLong || shift === 0 || shift >= indent - 6,
  );
  // Comments show where column 1 is.
  if (lines.some(({ text }) => /^(C\s+[^\s=(]|C\s*$|\*\s*[A-Z]{3})/i.test(text.slice(indent)))) shifts.reverse();
  for (const shift of shifts) {
    const reading = readAs(lines, { shift, margin: MARGIN, end: MARGIN + STATEMENT_COLUMNS }, mostOdd);
    if (reading) yield reading;
  }
}

/** How far in a line's statement starts, after any number. 0 if it has none. */
export const statementColumn = (text: string): number => /^ *(\d+ +)?(?=[A-Z])/i.exec(text)?.[0].length ?? 0;

/** The readings in which the statements start in some other column, with marks just to the left of it. */
export function* asMovedCards(lines: readonly Line[]): Generator<CardReading> {
  const starts = new Map<number, number>();
  for (const { text } of lines) {
    const column = statementColumn(text);
    if (column >= 4 && column <= 40 && column !== MARGIN) starts.set(column, (starts.get(column) ?? 0) + 1);
  }
  const firsts = new Set(lines.map(({ text }) => text.search(/[^ ]/)));
  const columns = [...starts].filter(([column]) => firsts.has(column - 1)).sort(([a, m], [b, n]) => n - m || b - a);
  for (const [column] of columns.slice(0, 3)) {
    const shift = Math.min(indentOf(lines), Math.max(0, column - MARGIN));
    const margin = column - shift;
    // The sequence numbers may have moved too, or stayed.
    const ends = lines.some(({ text }) => text.length > 72)
      ? [margin + STATEMENT_COLUMNS, 72]
      : [margin + STATEMENT_COLUMNS];
    for (const end of new Set(ends)) {
      const reading = readAs(lines, { shift, margin, end }, lines.length / 10);
      if (reading?.cards.some(({ kind }) => kind === 'continuation')) yield reading;
    }
  }
}

/** How many cards of a reading look shifted: they run past column 72, or their number runs into column 6. */
export const strainedCards = ({ cards }: CardReading): number =>
  cards.filter(({ line, overruns }) => overruns || /^[\d ]{4}\d0\s/.test(line.text)).length;
