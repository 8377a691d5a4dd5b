/**
 * Decides whether a cell's last line is a bare expression, such as `X + 1.`, whose value the notebook should show.
 * FORTRAN has no such statement, so the line has to be told apart from a statement, a misspelt statement, a comment, a
 * continuation line and a data card.
 */
import { collectError } from '../../text/diagnostic.js';
import { textOf, type Line, type Source } from '../../text/source.js';
import type { Environment } from '../environment.js';
import { INTRINSICS } from '../intrinsics.js';
import { statementColumn } from '../source/card-form.js';
import type { Deck } from '../source/deck.js';
import { squeezeLine, type SqueezedStatement } from '../source/squeeze.js';
import { hasForeignSyntax } from './cell.js';
import { findMistypedKeyword, findStatementForm, parseBareExpression, readsAsStatement } from './statement.js';

/** The variables and procedures that earlier cells have left in memory. */
type ResidentNames = Pick<Environment, 'variables' | 'procedures'>;

/** Whether a line should be treated as an expression to show. `isInUse` says whether the program has a given name. */
function asksForValue(statement: SqueezedStatement, isInUse: (name: string) => boolean): boolean {
  if (statement.masked.includes('=') || statement.depth !== 0) return false;
  const [firstName = ''] = /^[A-Z][A-Z\d]*/.exec(statement.masked) ?? [];
  // Blanks have been removed, so `firstName` may be several of the user's words, as GOTO10 is.
  const isOneWord = !/\s/.test(textOf(statement.span(0, firstName.length)));
  // STOP is a statement even if a variable has that name. But a variable such as CALLS is not read as CALL S.
  if (readsAsStatement(statement)) return /^CALL./.test(firstName) && isOneWord && isInUse(firstName);
  const isExpression = collectError([], () => parseBareExpression(statement)) !== undefined;
  const startsWithKnownName = firstName && isOneWord && isInUse(firstName);
  // `disp(x)` is left for the parser to explain, unless the program really has something named DISP.
  if (hasForeignSyntax(statement) && !(isExpression && (startsWithKnownName || !firstName))) return false;
  // No statement starts with `2.**` or `(`, so report such a line as a bad expression and not as a bad statement.
  if (/^([\d.]+[-+*/]|\()/.test(statement.masked) && !isExpression) return true;
  // A line that starts with a known name is an expression, even a bad one, unless it is a bad keyword statement.
  if (startsWithKnownName || (isOneWord && INTRINSICS.has(firstName))) {
    return isExpression || !findStatementForm(statement);
  }
  // An unknown first word may be a misspelt keyword, or a comment with no blank after its C.
  if (!isOneWord || firstName.startsWith('C') || findStatementForm(statement) || findMistypedKeyword(statement)) {
    return false;
  }
  // A statement number before a word, as in `10 X`, or numbers with blanks between them are not meant as an expression.
  // The letter E is left out because of numbers such as `1E5`.
  return isExpression && !/^\d[\d\s]*[A-DF-Z]|\d\s+[\d.]/.test(textOf(statement.span()).toUpperCase());
}

/**
 * Whether a line starts with a continuation mark, in a deck that has been moved to the right. Such a mark is one column
 * to the left of where the other statements start.
 */
function startsWithMovedMark(card: Line, deck: readonly Line[]): boolean {
  const column = card.text.search(/[^ ]/);
  const statementColumns = deck.slice(0, -1).map(({ text }) => statementColumn(text));
  return column > 5 && statementColumns.includes(column + 1) && !statementColumns.includes(column);
}

/** A continuation mark is in column 6, or is a digit after a tab. */
const STARTS_WITH_MARK_OR_OPERATOR = /^( {5}[^ ]|\s*[-+*/]|\t\d)/;
const STARTS_LIKE_COMMENT = /^\s*C\s+[^\s=(]/i;
/** A variable's name has up to six characters, and a function's may have a final F too. */
const MAX_NAME_LENGTH = 7;

/** Whether a line ends in an operator, a comma or the like. A comment does not count, and nor does `I++` or `I--`. */
const isUnfinished = ({ text }: Line): boolean =>
  /([-+*/,=(&\\]|\.\.\.)\s*$/.test(text) && !/^\s*C\s|(\+\+|--|\*\/)\s*$/i.test(text);

/** If the last line is an expression to show, removes it from the lines and returns it as `result`. */
function takeResultLine(
  source: Source,
  lines: readonly Line[],
  environment: ResidentNames,
): { lines: readonly Line[]; result?: SqueezedStatement } {
  const nonBlank = lines.filter(({ text }) => text.trim() !== '');
  const last = nonBlank.at(-1);
  const secondLast = nonBlank.at(-2);
  if (!last) return { lines };
  const continuesStatement =
    secondLast !== undefined &&
    (STARTS_WITH_MARK_OR_OPERATOR.test(last.text) || startsWithMovedMark(last, nonBlank) || isUnfinished(secondLast));
  if (continuesStatement) return { lines };
  const earlier = nonBlank.slice(0, -1).filter(({ text }) => !STARTS_LIKE_COMMENT.test(text));
  // If two lines both say `disp(x)`, the first must not make DISP count as a name that the program uses.
  const isForeignStatement = (name: string, line: Line): boolean => {
    const statement = squeezeLine(source, line);
    return statement.text.startsWith(name) && !line.text.includes('=') && hasForeignSyntax(statement);
  };
  const isInUse = (name: string): boolean =>
    environment.variables.has(name) ||
    environment.procedures.has(name) ||
    (name.length <= MAX_NAME_LENGTH &&
      earlier.some((line) => new RegExp(`\\b${name}\\b`, 'i').test(line.text) && !isForeignStatement(name, line)));
  const result = squeezeLine(source, last);
  // `C + 1.` parses, so it may be an expression with a variable C. `C - the end.` does not, so it is a comment.
  const isComment =
    STARTS_LIKE_COMMENT.test(last.text) && collectError([], () => parseBareExpression(result)) === undefined;
  return !isComment && asksForValue(result, isInUse) ? { lines: nonBlank.slice(0, -1), result } : { lines };
}

/**
 * If a deck ends with an expression to show, moves that from its program or data to `result`. A deck can have data or a
 * result, but not both.
 */
export function extractResultExpression(
  source: Source,
  deck: Deck,
  resident: ResidentNames,
): Deck & { result?: SqueezedStatement } {
  // A single line after END may be an expression if it starts with a letter. Any other lines there are data.
  const dataCards = deck.data?.filter(({ text }) => text.trim() !== '');
  if (dataCards && (deck.hasDataMarker || dataCards.length !== 1 || !/^\s*[A-Z]/i.test(dataCards[0].text))) return deck;
  const { lines, result } = takeResultLine(source, [...deck.program, ...(dataCards ?? [])], resident);
  return result ? { program: lines, fap: deck.fap, result } : deck;
}
