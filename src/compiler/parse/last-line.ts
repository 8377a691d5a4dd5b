/** Tells whether a cell's last line is an expression, whose value is wanted. */
import { collectError } from '../../text/diagnostic.js';
import { textOf, type Line, type Source } from '../../text/source.js';
import type { Environment } from '../environment.js';
import { FUNCTIONS } from '../intrinsics.js';
import { statementColumn } from '../source/card-form.js';
import type { Deck } from '../source/deck.js';
import { squeezedLine, type Squeezed } from '../source/squeeze.js';
import { formOf, parseBareExpression, readsAsStatement, slippedKeyword } from './statement.js';
import { showsHabit } from './statements.js';

type Names = Pick<Environment, 'variables' | 'procedures'>;

/** Whether a cell's last line asks for a value. `known` says whether a name is in use. */
function asksForValue(statement: Squeezed, known: (name: string) => boolean): boolean {
  if (statement.shape.includes('=') || statement.depth !== 0) return false;
  const [first = ''] = /^[A-Z][A-Z\d]*/.exec(statement.shape) ?? [];
  const unbroken = !/\s/.test(textOf(statement.span(0, first.length)));
  // STOP is a statement even if a variable has that name, but CALLS is not CALL S.
  if (readsAsStatement(statement)) return /^CALL./.test(first) && unbroken && known(first);
  const isExpression = collectError([], () => parseBareExpression(statement)) !== undefined;
  const isKnown = first && unbroken && known(first);
  if (showsHabit(statement) && !(isExpression && (isKnown || !first))) return false;
  // No statement starts like `2.**` or `(`, so the mistake to report is the expression's.
  if (/^([\d.]+[-+*/]|\()/.test(statement.shape) && !isExpression) return true;
  if (isKnown || (unbroken && FUNCTIONS.has(first))) return isExpression || !formOf(statement);
  if (!unbroken || first.startsWith('C') || formOf(statement) || slippedKeyword(statement)) {
    return false;
  }
  return isExpression && !/^\d[\d\s]*[A-DF-Z]|\d\s+[\d.]/.test(textOf(statement.span()).toUpperCase());
}

/** In a deck that has been moved right, a mark still stands one column before a statement. */
function isMovedMark(card: Line, deck: readonly Line[]): boolean {
  const column = card.text.search(/[^ ]/);
  const starts = deck.slice(0, -1).map(({ text }) => statementColumn(text));
  return column > 5 && starts.includes(column + 1) && !starts.includes(column);
}

/** Takes off the last line if it is only an expression. */
function withoutResult(
  source: Source,
  lines: readonly Line[],
  environment: Names,
): { lines: readonly Line[]; result?: Squeezed } {
  const filled = lines.filter(({ text }) => text.trim() !== '');
  const last = filled.at(-1);
  const before = filled.at(-2);
  if (!last) return { lines };
  // A marked card, a line after an unfinished one, and one that starts with a sign all go on with a statement.
  if (
    before &&
    (/^( {5}[^ ]|\s*[-+*/]|\t\d)/.test(last.text) ||
      isMovedMark(last, filled) ||
      (/([-+*/,=(&\\]|\.\.\.)\s*$/.test(before.text) && !/^\s*C\s|(\+\+|--|\*\/)\s*$/i.test(before.text)))
  ) {
    return { lines };
  }
  const earlier = filled.slice(0, -1).filter(({ text }) => !/^\s*C\s+[^\s=(]/i.test(text));
  // In `disp(x)` on two lines, the first does not make DISP a name.
  const isCommand = (name: string, line: Line): boolean => {
    const statement = squeezedLine(source, line);
    return statement.text.startsWith(name) && !line.text.includes('=') && showsHabit(statement);
  };
  const known = (name: string): boolean =>
    environment.variables.has(name) ||
    environment.procedures.has(name) ||
    (name.length < 8 &&
      earlier.some((line) => new RegExp(`\\b${name}\\b`, 'i').test(line.text) && !isCommand(name, line)));
  const result = squeezedLine(source, last);
  // `C + 1.` is arithmetic if there is a C, but `C - the end` is a comment.
  const isComment =
    /^\s*C\s+[^\s=(]/i.test(last.text) && collectError([], () => parseBareExpression(result)) === undefined;
  return !isComment && asksForValue(result, known) ? { lines: filled.slice(0, -1), result } : { lines };
}

/** A deck has data after its statements, or else perhaps an expression to show. */
export function withLastLine(source: Source, whole: Deck, resident: Names): Deck & { result?: Squeezed } {
  // One line after END is a card if it is a number, and otherwise may ask for a value.
  const cards = whole.data?.filter(({ text }) => text.trim() !== '');
  if (cards && (whole.isMarked || cards.length !== 1 || !/^\s*[A-Z]/i.test(cards[0].text))) return whole;
  const { lines, result } = withoutResult(source, [...whole.program, ...(cards ?? [])], resident);
  return result ? { program: lines, fap: whole.fap, result } : whole;
}
