/** Source as the manual prints it and as people type it: in any columns, with no marks. */
import { error, warning, type Diagnostic } from '../../text/diagnostic.js';
import { lettersToDigits } from '../../text/reading.js';
import { spanOfLine, type Line, type Source } from '../../text/source.js';
import type { Label } from '../syntax.js';
import { Squeezed, squeezedLine, type Flag } from './squeeze.js';

export const MONITOR_CARD = /^\*\s*(XEQ|FORTRAN|LIST8?|LABEL|ID|CARDS|SYMBOL|LIBE|PACK|PRINT|ROW|JOB|DATE)\b/i;

/** The opening of a line that cannot be the rest of a formula or list. */
const KEYWORD_LINE =
  /^(\d+\s+)?((STOP|PAUSE)\s*\d*$|(CONTINUE|RETURN|END)$|GO\s*TO\s*[\d(]|IF\s*\(|(READ|PRINT|PUNCH|WRITE|CALL|DO|REWIND|BACKSPACE|DIMENSION|COMMON|ASSIGN|SUBROUTINE|FUNCTION)\s+\w|FORMAT\s*\()/i;
const FORMULA_LINE = /^(\d+\s+)?[A-Z][\w ]*(\([^=]*\))?\s*=/i;

export function labelOf(source: Source, field: Line): Label | undefined {
  const digits = field.text.replace(/\s/g, '');
  return digits === '' ? undefined : { number: Number(digits), span: spanOfLine(source, field) };
}

/** Asks the parser, which is a later stage, whether a text makes sense. */
export type Parses = (statement: Squeezed) => boolean;

export function commentWarning(source: Source, line: Line): Diagnostic {
  return warning('this line was taken as a comment, but it also reads as a statement', {
    span: spanOfLine(source, line),
    help:
      source.unit === 'card'
        ? 'on cards, a C in column 1 makes a comment; start a statement in column 7'
        : 'if it is a statement, leave out the blank after the C',
  });
}

export const flagOf = (source: Source, { text, start }: Line): Flag => ({
  letter: text[0].toUpperCase(),
  span: { source, start, end: start + 1 },
});

export const isTypedComment = (text: string): boolean => /^\s*C(\s+[^\s=(]|\s*$|([-*=.])\2\2)/i.test(text);

/** Whether a line is a whole statement, with or without its number. */
export function standsAlone(source: Source, { text, start }: Line, parses: Parses): boolean {
  return parses(squeezedLine(source, { text: text.replace(/^[\s\d]+/, ''), start }));
}

/** Whether an unfinished statement takes this line as its next. */
export function goesOn(statement: Squeezed, text: string, parses: Parses): boolean {
  if (!statement.isUnfinished) return false;
  const opening = text.slice(0, 200);
  // A list may end with a comma.
  const mayBeOver = statement.depth === 0 && statement.last === ',' && !/^\w+$/.test(opening);
  if (mayBeOver && standsAlone(statement.source, { text, start: 0 }, parses)) return false;
  // `I = 1, N)` goes on with a list.
  return (
    !KEYWORD_LINE.test(opening) && (!FORMULA_LINE.test(opening) || (statement.depth > 0 && statement.last === ','))
  );
}

export function typedStatement(source: Source, line: Line, diagnostics: Diagnostic[]): Squeezed {
  // Nobody types a name with five blanks in it, so a letter in column 1 keeps its meaning.
  const [, indent, columns] = /^(\s*)([BDFI]([\d ]{4} |[\d ]{0,4}\t))\s*[A-Z]/i.exec(line.text) ?? [];
  if (columns) {
    const start = line.start + indent.length;
    const label = labelOf(source, { text: columns.slice(1), start: start + 1 });
    const flag = flagOf(source, { text: columns, start });
    return new Squeezed(source, label, flag).add(
      line.text.slice(indent.length + columns.length),
      start + columns.length,
    );
  }
  const after = (taken: string, label?: Label): Squeezed =>
    new Squeezed(source, label).add(line.text.slice(taken.length), line.start + taken.length);
  const [field] = /^\s*\d[\d\s]*(?=[A-Z])|^\s*\d+\s*$/i.exec(line.text) ?? [''];
  const statement = after(field, labelOf(source, { text: field, start: line.start }));
  if (!/\d$/.test(field) || /^\s/.test(line.text.slice(field.length))) return statement;

  // Digits run straight into a letter. After the error, go on with what was most likely meant.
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
    return after(word, { number: Number(fix), span });
  }
  if (!/^\s*\w+\s*=/.test(line.text) || /^DO\d/.test(statement.text)) return statement;
  diagnostics.push(
    error('a name must start with a letter', {
      span,
      help: 'if the digits are a statement number, put a blank after them',
      checklistItem: '1.5.1',
    }),
  );
  return after(field);
}

/** A digit that stands apart, or near column 6 under a statement that keeps to a card's columns. */
const looksMarked = (text: string, margin: number): boolean =>
  /^\s*[1-9]\s+[\w.(]/.test(text) || (margin >= 6 && /^ *[1-9]/.test(text) && text.search(/\S/) <= Math.max(margin, 7));

export function* fromTyping(
  source: Source,
  lines: readonly Line[],
  parses: Parses,
  diagnostics: Diagnostic[],
): Generator<Squeezed> {
  let previous: Squeezed | undefined;
  let indent = 0;
  let margin = 0;
  for (const line of lines) {
    const text = line.text.trim();
    const open: boolean = previous !== undefined && goesOn(previous, text, parses);
    const isComment = isTypedComment(text) && !(open && /^C\s*($|[-+*/,)](?![-=]|\*\*))/i.test(text));
    if (isComment) {
      if (/^C \w+ *=/i.test(text) && parses(squeezedLine(source, line))) diagnostics.push(commentWarning(source, line));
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
    if (MONITOR_CARD.test(line.text) && !open) continue;

    const joins =
      open || (previous !== undefined && /^(?!\/[/*]|\+\+|--)[-+*/]/.test(text) && line.text.search(/\S/) > indent);
    if (previous && /^ {5}[^ 0]/.test(line.text) && (joins || !/^(\d+\s+)?[A-Z]/i.test(text))) {
      diagnostics.push(
        warning('column 6 looks like a continuation mark, but was read as part of the statement', {
          span: { source, start: line.start + 5, end: line.start + 6 },
          cause: 'mark',
          note: 'the source was not read as cards, because too many of its lines do not fit their columns',
        }),
      );
    } else if (joins && !previous?.isInText && looksMarked(line.text, margin)) {
      const start = line.start + line.text.search(/\S/);
      diagnostics.push(
        warning('this digit looks like a continuation mark, but was read as part of the statement', {
          span: { source, start, end: start + 1 },
          cause: 'mark',
          help: 'a typed statement goes on with no mark; on cards the mark is in column 6, and statements start in 7',
        }),
      );
    }
    if (previous && joins) previous.add(line.text, line.start);
    else {
      if (previous) yield previous;
      previous = typedStatement(source, line, diagnostics);
      indent = line.text.search(/\S/);
      margin = line.text.search(/[A-Z]/i);
    }
  }
  if (previous) yield previous;
}
