/**
 * Cuts lines of source into the fields of a punched card. A card has its statement number in columns 1-5, a
 * continuation mark in column 6, the statement in columns 7-72, and a sequence number, which the compiler ignores, in
 * columns 73-80. Any character but a blank or 0 in column 6 means that the card continues the one before it.
 *
 * A deck that was copied into a text file is often indented, or has its statements in the wrong column. So this file
 * lists the layouts that the lines could have, and source-form.ts chooses one.
 */
import type { Line } from '../../text/source.js';

/** One line of source, cut into its fields. */
export interface Card {
  /** The whole line, starting at column 1. */
  readonly line: Line;
  /**
   * A `monitor` card has * in column 1 and is meant for the operating system. An `initial` card starts a statement. A
   * `misfit` is a line that does not fit the columns.
   */
  readonly kind: 'comment' | 'monitor' | 'initial' | 'continuation' | 'misfit';
  /** The card has B, D, F or I in column 1, which marks a special kind of statement. */
  readonly isFlagged?: boolean;
  /** The field that holds the statement number. It may be blank. */
  readonly number: Line;
  readonly statement: Line;
  readonly hasSequenceNumber?: boolean;
  /** The text past column 72 looks like more of the statement, and has been kept in `statement`. */
  readonly overruns?: boolean;
}

/** Where the fields of a card are in a line. */
interface CardColumns {
  /** How many blanks come before column 1. `margin` and `end` are offsets from column 1. */
  readonly shift: number;
  /**
   * The offset at which the statement starts, normally 6. Whoever copied the deck may have moved the statements and
   * their continuation marks, while leaving the statement numbers where they were.
   */
  readonly margin: number;
  /** The offset just past the statement's field, normally 72. */
  readonly end: number;
}

/** One way to read some lines as cards: the columns that were assumed, and the cards that result. */
export interface CardLayout extends CardColumns {
  readonly cards: readonly Card[];
  /** Those of `cards` that do not fit the columns. */
  readonly misfits: readonly Card[];
}

/** The offset of column 7, where a statement normally starts. */
export const STANDARD_MARGIN = 6;
/** The width of the statement's field, columns 7-72. */
export const STATEMENT_COLUMNS = 66;

/**
 * Whether a card has a continuation mark or a sequence number. Either is evidence that the source is a deck of cards.
 */
export const hasMarkOrSequenceNumber = ({ kind, hasSequenceNumber }: Card): boolean =>
  kind === 'continuation' || hasSequenceNumber === true;

/**
 * Whether `tail`, the text past column 72, is a sequence number such as `SORT0010` or `00000120`. It could instead be
 * more of the statement in `field`, such as `+ B` or the end of a name that began in column 72.
 */
function isSequenceNumber(field: string, tail: string, othersHaveOne: boolean): boolean {
  // If most cards have a sequence number, accept almost anything that ends in two digits.
  if (othersHaveOne && /^[^=,]{3,12}\d\d$/.test(tail)) return true;
  if (tail.length > 8) return false;
  const statement = field.trimEnd();
  const mayContinue = /[-+*/=(,]$/.test(statement) || statement.length === field.length;
  // If the statement may continue past column 72, the tail must be long and end in digits to count as a number.
  // Otherwise any letters and digits will do, unless they start like more of a formula, as `.5` and `- B` do.
  return mayContinue
    ? /^[A-Z\d ]{4,7}\d$|^[A-Z\d][A-Z\d -]{4}\d{3}$/i.test(tail)
    : /^[A-Z\d ][A-Z\d .-]*$/i.test(tail) && !/^ *[.-]/.test(tail);
}

/**
 * Cuts one line into its fields. `previousNumber` is the number of the statement above, which a continuation card is
 * allowed to repeat.
 */
function parseCard(
  line: Line,
  { margin, end }: CardColumns,
  deckHasSequenceNumbers: boolean,
  previousNumber: string,
): Card {
  const slice = (from: number, to?: number): Line => ({ text: line.text.slice(from, to), start: line.start + from });
  if (/^[C*]/i.test(line.text)) {
    return { line, kind: line.text[0] === '*' ? 'monitor' : 'comment', number: slice(0, 0), statement: slice(0, end) };
  }

  const isFlagged = /^[BDFI]/i.test(line.text);
  const text = isFlagged ? ` ${line.text.slice(1)}` : line.text;
  // A tab skips to column 7. A digit right after the tab is a continuation mark, unless it looks like a statement
  // number with a statement after it, as in `<tab>10 X = 1.`. Group 1 is what precedes the tab, and 2 is the mark.
  const tab = /^([\d ]{0,5})\t([1-9](?!\d*\s+[A-Z]+\s*(?:[=(\d]|[A-Z]+\s*\d|$)))?/i.exec(text) as
    (string | undefined)[] | null;
  const fieldStart = tab?.[0]?.length ?? margin;
  const number = slice(Number(isFlagged), tab?.[1]?.length ?? margin - 1);
  const isContinuation = tab ? tab[2] !== undefined : /[^ 0]/.test(text[margin - 1] ?? ' ');

  const field = slice(fieldStart, fieldStart + end - margin);
  const tail = text.slice(fieldStart + end - margin).trimEnd();
  const hasSequenceNumber = tail !== '' && !tab && isSequenceNumber(field.text, tail, deckHasSequenceNumbers);
  // A continuation card has no number of its own. `B    = 1.` is not one: B is a variable, and = is not a mark.
  // Any other card has only digits in its number field, and then a statement that starts with a letter, or is blank.
  const fits = isContinuation
    ? ['', previousNumber].includes(number.text.trim()) && !(isFlagged && /[=(]/.test(text[margin - 1]))
    : /^[\d ]*$/.test(number.text) &&
      (/^\s*[A-Z]/i.test(field.text) || (text.slice(0, end).trim() === '' && !isFlagged));
  if (!fits) {
    return {
      line,
      kind: 'misfit',
      number: slice(0, 0),
      statement: slice(0, hasSequenceNumber && deckHasSequenceNumbers ? end : undefined),
    };
  }
  const overruns = tail !== '' && !hasSequenceNumber;
  const kind = isContinuation ? 'continuation' : 'initial';
  return {
    line,
    kind,
    isFlagged,
    number,
    statement: overruns ? slice(fieldStart) : field,
    hasSequenceNumber,
    overruns,
  };
}

/**
 * Reads all the lines with the given columns. Returns undefined if more than `maxMisfits` lines do not fit them, or if
 * there is no statement at all.
 */
function tryLayout(lines: readonly Line[], columns: CardColumns, maxMisfits: number): CardLayout | undefined {
  const { shift, end } = columns;
  // The deck has sequence numbers if most of its lines have something past the statement's field.
  const deckHasSequenceNumbers =
    lines.length > 3 && 2 * lines.filter(({ text }) => text.trimEnd().length > shift + end).length > lines.length;
  const cards: Card[] = [];
  const misfits: Card[] = [];
  let hasStatement = false;
  let previousNumber = '';
  for (const { text, start } of lines) {
    let card = parseCard(
      { text: text.slice(shift), start: start + shift },
      columns,
      deckHasSequenceNumbers,
      previousNumber,
    );
    if (card.kind === 'initial' && card.statement.text.trim() === '') continue;
    if (card.kind === 'continuation' && !hasStatement) card = { ...card, kind: 'misfit', statement: card.line };
    if (card.kind === 'misfit') {
      misfits.push(card);
      if (misfits.length > maxMisfits) return undefined;
    }
    hasStatement ||= card.kind === 'initial' || card.kind === 'misfit';
    // A number of one digit may not be repeated, because it would look like a continuation mark in the wrong column.
    if (card.kind === 'initial' || card.kind === 'misfit') previousNumber = card.number.text.trim().replace(/^\d$/, '');
    cards.push(card);
  }
  return hasStatement ? { ...columns, cards, misfits } : undefined;
}

/** A deck is assumed not to have been moved further to the right than this. */
const MAX_INDENT = 40;
/** The least offset at which a moved statement may start, leaving room for a statement number and a mark. */
const MIN_MARGIN = 4;

/** The indentation that all the lines share, up to `MAX_INDENT`. */
const minIndent = (lines: readonly Line[]): number =>
  lines.reduce((min, { text }) => Math.min(min, text.search(/\S/)), MAX_INDENT);

/**
 * Yields the layouts that use the standard columns, one for each amount by which the whole deck may have been indented.
 * None of `lines` may be blank.
 */
export function* standardLayouts(lines: readonly Line[], maxMisfits: number): Generator<CardLayout> {
  const indent = minIndent(lines);
  // Shifts that leave columns 1-6 empty on every card differ only in where column 72 falls, so they are worth trying
  // only if some line is that long.
  const hasLongLine = lines.some(({ text }) => text.length > 72);
  const shifts = Array.from({ length: indent + 1 }, (_, shift) => shift).filter(
    (shift) => hasLongLine || shift === 0 || shift >= indent - STANDARD_MARGIN,
  );
  // A comment or monitor card at the left edge shows that column 1 is there, so try the largest shift first.
  if (lines.some(({ text }) => /^(C\s+[^\s=(]|C\s*$|\*\s*[A-Z]{3})/i.test(text.slice(indent)))) shifts.reverse();
  for (const shift of shifts) {
    const layout = tryLayout(
      lines,
      { shift, margin: STANDARD_MARGIN, end: STANDARD_MARGIN + STATEMENT_COLUMNS },
      maxMisfits,
    );
    if (layout) yield layout;
  }
}

/**
 * The offset at which a line's statement starts, after any statement number. Returns 0 if the line has no statement.
 */
export const statementColumn = (text: string): number => /^ *(\d+ +)?(?=[A-Z])/i.exec(text)?.[0].length ?? 0;

/**
 * Yields layouts in which the statements start somewhere other than column 7, with continuation marks in the column
 * just before them. Tries the three columns in which statements start most often.
 */
export function* movedLayouts(lines: readonly Line[]): Generator<CardLayout> {
  const countByColumn = new Map<number, number>();
  for (const { text } of lines) {
    const column = statementColumn(text);
    if (column >= MIN_MARGIN && column <= MAX_INDENT && column !== STANDARD_MARGIN) {
      countByColumn.set(column, (countByColumn.get(column) ?? 0) + 1);
    }
  }
  // Keep a column only if some line starts just to its left, where a continuation mark would be.
  const firstNonBlanks = new Set(lines.map(({ text }) => text.search(/[^ ]/)));
  const columns = [...countByColumn]
    .filter(([column]) => firstNonBlanks.has(column - 1))
    .sort(([columnA, countA], [columnB, countB]) => countB - countA || columnB - columnA);
  for (const [column] of columns.slice(0, 3)) {
    const shift = Math.min(minIndent(lines), Math.max(0, column - STANDARD_MARGIN));
    const margin = column - shift;
    // The sequence numbers may have moved with the statements, or stayed at column 73.
    const ends = lines.some(({ text }) => text.length > 72)
      ? [margin + STATEMENT_COLUMNS, 72]
      : [margin + STATEMENT_COLUMNS];
    for (const end of new Set(ends)) {
      const maxMisfits = lines.length / 10;
      const layout = tryLayout(lines, { shift, margin, end }, maxMisfits);
      if (layout?.cards.some(({ kind }) => kind === 'continuation')) yield layout;
    }
  }
}

/**
 * Counts the cards that suggest a layout is misaligned: they run past column 72, or their statement number runs into
 * column 6. Only a final 0 needs testing for, since any other digit there is read as a continuation mark.
 */
export const countMisalignedCards = ({ cards }: CardLayout): number =>
  cards.filter(({ line, overruns }) => overruns || /^[\d ]{4}\d0\s/.test(line.text)).length;
