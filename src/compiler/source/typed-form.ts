/**
 * Joins lines into statements in the typed, or free-form, source form. This is how the manual prints programs and how
 * people type them: a statement may start in any column, and there are no continuation marks.
 *
 * A line continues the statement above if that is unfinished (a parenthesis is open, or it ends in an operator or a
 * comma), or if the line starts with an operator and is indented further. A comment starts with C and a blank.
 */
import { error, warning, type Diagnostic } from '../../text/diagnostic.js';
import { lettersToDigits } from '../../text/reading.js';
import { spanOfLine, type Line, type Source } from '../../text/source.js';
import type { Label } from '../syntax.js';
import { SqueezedStatement, squeezeLine, type Flag } from './squeeze.js';

/** A known control card for the monitor (the operating system), such as `* XEQ`. These are skipped with no warning. */
export const MONITOR_CARD = /^\*\s*(XEQ|FORTRAN|LIST8?|LABEL|ID|CARDS|SYMBOL|LIBE|PACK|PRINT|ROW|JOB|DATE)\b/i;

/** Matches a line that starts with a keyword, and so cannot be the rest of a formula or a list. */
const KEYWORD_LINE =
  /^(\d+\s+)?((STOP|PAUSE)\s*\d*$|(CONTINUE|RETURN|END)$|GO\s*TO\s*[\d(]|IF\s*\(|(READ|PRINT|PUNCH|WRITE|CALL|DO|REWIND|BACKSPACE|DIMENSION|COMMON|ASSIGN|SUBROUTINE|FUNCTION)\s+\w|FORMAT\s*\()/i;
/** Matches a line that starts like an assignment, such as `10 A(I) =`. */
const FORMULA_LINE = /^(\d+\s+)?[A-Z][\w ]*(\([^=]*\))?\s*=/i;

/** Reads a statement number from a field of digits and blanks. Returns undefined if the field is blank. */
export function parseLabel(source: Source, field: Line): Label | undefined {
  const digits = field.text.replace(/\s/g, '');
  return digits === '' ? undefined : { number: Number(digits), span: spanOfLine(source, field) };
}

/** Tests whether a statement parses. It is passed in because this folder may not import the parser, a later stage. */
export type ParseTest = (statement: SqueezedStatement) => boolean;

/** The warning for a line that was skipped as a comment but is also a valid statement, such as `C X = 1.`. */
export function commentWarning(source: Source, line: Line): Diagnostic {
  return warning('this line was taken as a comment, but it also reads as a statement', {
    span: spanOfLine(source, line),
    help:
      source.unit === 'card'
        ? 'on cards, a C in column 1 makes a comment; start a statement in column 7'
        : 'if it is a statement, leave out the blank after the C',
  });
}

/** The letter in column 1 of a line that marks a special kind of statement, such as B for Boolean. */
export const flagOf = (source: Source, { text, start }: Line): Flag => ({
  letter: text[0].toUpperCase(),
  span: { source, start, end: start + 1 },
});

/**
 * Whether a line is a comment in the typed form: C alone, C and a ruled line such as `C-----`, or C and a blank with
 * anything but `=` or `(` after it.
 */
export const isTypedComment = (text: string): boolean => /^\s*C(\s+[^\s=(]|\s*$|([-*=.])\2\2)/i.test(text);

/** Whether a line is a complete statement by itself, ignoring any statement number. */
export function isWholeStatement(source: Source, { text, start }: Line, parses: ParseTest): boolean {
  return parses(squeezeLine(source, { text: text.replace(/^[\s\d]+/, ''), start }));
}

/** Whether `statement` is unfinished and the line `text` is the next part of it. */
export function continuesStatement(statement: SqueezedStatement, text: string, parses: ParseTest): boolean {
  if (!statement.isUnfinished) return false;
  const lineStart = text.slice(0, 200);
  // An input or output list may end with a comma, so a trailing comma does not prove that more is coming. But a lone
  // word on the next line is taken as part of the list, unless it is a keyword such as STOP.
  const mayBeComplete = statement.depth === 0 && statement.lastCharacter === ',' && !/^\w+$/.test(lineStart);
  if (mayBeComplete && isWholeStatement(statement.source, { text, start: 0 }, parses)) return false;
  // A line such as `I = 1, N)` looks like a formula, but after a comma inside parentheses it continues a list.
  return (
    !KEYWORD_LINE.test(lineStart) &&
    (!FORMULA_LINE.test(lineStart) || (statement.depth > 0 && statement.lastCharacter === ','))
  );
}

/** Starts a statement from its first line, separating any statement number or flag letter from the text. */
export function startTypedStatement(source: Source, line: Line, diagnostics: Diagnostic[]): SqueezedStatement {
  // A flag letter laid out as on a card, as in `B     X = Y`, is still a flag. Nobody types a name with five blanks.
  const [, indent, flagAndNumber] = /^(\s*)([BDFI]([\d ]{4} |[\d ]{0,4}\t))\s*[A-Z]/i.exec(line.text) ?? [];
  if (flagAndNumber) {
    const start = line.start + indent.length;
    const label = parseLabel(source, { text: flagAndNumber.slice(1), start: start + 1 });
    const flag = flagOf(source, { text: flagAndNumber, start });
    return new SqueezedStatement(source, label, flag).add(
      line.text.slice(indent.length + flagAndNumber.length),
      start + flagAndNumber.length,
    );
  }
  const statementAfter = (prefix: string, label?: Label): SqueezedStatement =>
    new SqueezedStatement(source, label).add(line.text.slice(prefix.length), line.start + prefix.length);
  // The digits and blanks before the first letter, or a number that is alone on its line.
  const [numberField] = /^\s*\d[\d\s]*(?=[A-Z])|^\s*\d+\s*$/i.exec(line.text) ?? [''];
  const statement = statementAfter(numberField, parseLabel(source, { text: numberField, start: line.start }));
  if (!/\d$/.test(numberField) || /^\s/.test(line.text.slice(numberField.length))) return statement;

  // Digits run straight into a letter, as in `1O X = 2.` or `2X = 1.`. If that is a mistake, report it and carry on
  // with what was most likely meant.
  const [word] = /^\s*\w+/.exec(line.text) ?? [''];
  const span = spanOfLine(source, { text: word, start: line.start });
  if (/^\s*[\dOIl]+\s+[A-Z]/.test(line.text)) {
    const fix = lettersToDigits(word.trim().toUpperCase());
    diagnostics.push(
      error('a statement number has a letter in it', {
        span,
        help: `did you mean the digits ${fix}?`,
        fix,
        checklistItem: '1.3',
      }),
    );
    return statementAfter(word, { number: Number(fix), span });
  }
  // `10PRINT 1, X` and `10DO5I = 1, 9` are just numbered statements with their blanks left out.
  if (!/^\s*\w+\s*=/.test(line.text) || /^DO\d/.test(statement.text)) return statement;
  diagnostics.push(
    error('a name must start with a letter', {
      span,
      help: 'if the digits are a statement number, put a blank after them',
      checklistItem: '1.5.1',
    }),
  );
  return statementAfter(numberField);
}

/**
 * Whether a line starts with a digit that was probably meant as a continuation mark. Either a blank follows the digit,
 * or the digit is near column 6 and the statement above starts in column 7 or later. `margin` is the offset at which
 * that statement starts.
 */
const seemsToStartWithMark = (text: string, margin: number): boolean =>
  /^\s*[1-9]\s+[\w.(]/.test(text) || (margin >= 6 && /^ *[1-9]/.test(text) && text.search(/\S/) <= Math.max(margin, 7));

/** Yields the statements in some typed lines, none of which may be blank. Comments and monitor cards are skipped. */
export function* joinTypedLines(
  source: Source,
  lines: readonly Line[],
  parses: ParseTest,
  diagnostics: Diagnostic[],
): Generator<SqueezedStatement> {
  let current: SqueezedStatement | undefined;
  // Where the current statement's first line has its first character, and where it has its first letter.
  let indent = 0;
  let margin = 0;
  for (const line of lines) {
    const text = line.text.trim();
    const continuesUnfinished: boolean = current !== undefined && continuesStatement(current, text, parses);
    // In the middle of a statement, a line such as `C + D` uses the variable C.
    const isComment = isTypedComment(text) && !(continuesUnfinished && /^C\s*($|[-+*/,)](?![-=]|\*\*))/i.test(text));
    if (isComment) {
      if (/^C \w+ *=/i.test(text) && parses(squeezeLine(source, line))) diagnostics.push(commentWarning(source, line));
      // `C += 1`, `C ++` and `C [I] = 1` are statements of other languages. The fix removes the blank after the C, so
      // that the line is no longer a comment and the rules in foreign/ can correct it.
      const [blank] =
        /(?<=^\s*C)\s+(?=[-+*/^:]=\s*[-\w(.]|(\+\+|--)\s*;?\s*$|\[.{1,40}\]\s*=)/i.exec(line.text.slice(0, 200)) ?? [];
      if (blank) {
        const start = line.start + line.text.search(/C/i) + 1;
        diagnostics.push({
          ...commentWarning(source, line),
          fix: { span: { source, start, end: start + blank.length }, text: '' },
          isForeign: true,
        });
      }
      continue;
    }
    if (MONITOR_CARD.test(line.text) && !continuesUnfinished) continue;

    // A leading operator continues the statement, unless it is another language's `//`, `/*`, `++` or `--`.
    const isContinuation =
      continuesUnfinished ||
      (current !== undefined && /^(?!\/[/*]|\+\+|--)[-+*/]/.test(text) && line.text.search(/\S/) > indent);
    // This form has no continuation marks, so warn if the user seems to have written one, in column 6 or elsewhere.
    if (current && /^ {5}[^ 0]/.test(line.text) && (isContinuation || !/^(\d+\s+)?[A-Z]/i.test(text))) {
      diagnostics.push(
        warning('column 6 looks like a continuation mark, but was read as part of the statement', {
          span: { source, start: line.start + 5, end: line.start + 6 },
          cause: 'mark',
          note: 'the source was not read as cards, because too many of its lines do not fit their columns',
        }),
      );
    } else if (isContinuation && !current?.endsInsideHField && seemsToStartWithMark(line.text, margin)) {
      const start = line.start + line.text.search(/\S/);
      diagnostics.push(
        warning('this digit looks like a continuation mark, but was read as part of the statement', {
          span: { source, start, end: start + 1 },
          cause: 'mark',
          help: 'free-form text needs no mark; on cards, the mark goes in column 6 and the statement starts in column 7',
        }),
      );
    }
    if (current && isContinuation) current.add(line.text, line.start);
    else {
      if (current) yield current;
      current = startTypedStatement(source, line, diagnostics);
      indent = line.text.search(/\S/);
      margin = line.text.search(/[A-Z]/i);
    }
  }
  if (current) yield current;
}
