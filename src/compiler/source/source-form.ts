/**
 * Lines to statements, in either source form: cards (card-form.ts), or typed as the manual prints its programs.
 * Wherever a line could be read in two ways, the user is told which was taken.
 */
import { LIMITS } from '../../limits.js';
import { error, warning, type Diagnostic } from '../../text/diagnostic.js';
import { asDigits } from '../../text/reading.js';
import { lineAt, spanOfLine, type Line, type Source } from '../../text/source.js';
import type { Label } from '../syntax.js';
import { STATEMENT_COLUMNS, asCards, oddCards, type Card } from './card-form.js';
import { Squeezed, squeezedLine } from './squeeze.js';

const MONITOR_CARD = /^\*\s*(XEQ|FORTRAN|LIST8?|LABEL|ID|CARDS|SYMBOL|LIBE|PACK|PRINT|ROW|JOB|DATE)\b/i;

/** The opening of a line that cannot be the rest of a formula or list. */
const KEYWORD_LINE =
  /^(\d+\s+)?((STOP|PAUSE)\s*\d*$|(CONTINUE|RETURN|END)$|GO\s*TO\s*[\d(]|IF\s*\(|(READ|PRINT|PUNCH|WRITE|CALL|DO|REWIND|BACKSPACE|DIMENSION|COMMON|ASSIGN|SUBROUTINE|FUNCTION)\s+\w|FORMAT\s*\()/i;
const FORMULA_LINE = /^(\d+\s+)?[A-Z][\w ]*(\([^=]*\))?\s*=/i;

function labelOf(source: Source, field: Line): Label | undefined {
  const digits = field.text.replace(/\s/g, '');
  return digits === '' ? undefined : { number: Number(digits), span: spanOfLine(source, field) };
}

/** Asks the parser, which is a later stage, whether a text makes sense. */
export type Parses = (statement: Squeezed) => boolean;

function commentWarning(source: Source, line: Line): Diagnostic {
  return warning('this line was taken as a comment, but it also reads as a statement', {
    span: spanOfLine(source, line),
    help:
      source.unit === 'card'
        ? 'on cards, a C in column 1 makes a comment; start a statement in column 7'
        : 'if it is a statement, leave out the blank after the C',
  });
}

function* fromCards(
  source: Source,
  cards: readonly Card[],
  parses: Parses,
  diagnostics: Diagnostic[],
): Generator<Squeezed> {
  let previous: Squeezed | undefined;
  for (const [at, { line, kind, number, statement, overruns }] of cards.entries()) {
    if (kind === 'comment') {
      if (/^C(\S|\s*[=(])/i.test(line.text) && parses(squeezedLine(source, statement))) {
        diagnostics.push(commentWarning(source, statement));
      }
    } else if (kind === 'monitor') {
      if (previous && /^\*\s*[\w.(]\S*(\s*[-+*/].*)?$/.test(line.text.trimEnd()) && !MONITOR_CARD.test(line.text)) {
        diagnostics.push(
          warning('this card was skipped, since a * in column 1 addresses the monitor', {
            span: spanOfLine(source, line),
          }),
        );
      }
    } else {
      const joins: boolean | undefined =
        previous && (kind === 'continuation' || (number.text.trim() === '' && goesOn(previous, statement.text.trim())));
      const width = cards.at(at + 1)?.kind === 'continuation' || kind === 'continuation' ? STATEMENT_COLUMNS : 0;
      if (previous && !joins) yield previous;
      if (!previous || !joins) previous = new Squeezed(source, labelOf(source, number));
      previous.add(statement.text, statement.start, width);
      if (overruns) {
        diagnostics.push(
          warning('this statement runs past column 72, where a card ends; all of it was read', {
            span: spanOfLine(source, {
              text: statement.text.slice(STATEMENT_COLUMNS),
              start: statement.start + STATEMENT_COLUMNS,
            }),
            help: 'go on on the next card, with a mark in column 6',
          }),
        );
      }
    }
  }
  if (previous) yield previous;
}

/** Whether an unfinished statement takes this line as its next. */
function goesOn(statement: Squeezed, text: string): boolean {
  if (!statement.isUnfinished) return false;
  const opening = text.slice(0, 200);
  // `I = 1, N)` goes on with a list.
  return (
    !KEYWORD_LINE.test(opening) && (!FORMULA_LINE.test(opening) || (statement.depth > 0 && statement.last === ','))
  );
}

function typedStatement(source: Source, line: Line, diagnostics: Diagnostic[]): Squeezed {
  const after = (taken: string, label?: Label): Squeezed =>
    new Squeezed(source, label).add(line.text.slice(taken.length), line.start + taken.length);
  const [field] = /^\s*\d[\d\s]*(?=[A-Z])|^\s*\d+\s*$/i.exec(line.text) ?? [''];
  const statement = after(field, labelOf(source, { text: field, start: line.start }));
  if (!/\d$/.test(field) || /^\s/.test(line.text.slice(field.length))) return statement;

  // Digits run straight into a letter. After the error, go on with what was most likely meant.
  const [word] = /^\s*\w+/.exec(line.text) ?? [''];
  const span = spanOfLine(source, { text: word, start: line.start });
  if (/^\s*[\dOIl]+\s+[A-Z]/.test(line.text)) {
    const fix = asDigits(word.trim().toUpperCase());
    diagnostics.push(
      error('a statement number has a letter in it', {
        span,
        help: `did you mean the digits ${fix}?`,
        fix,
        item: '1.3',
      }),
    );
    return after(word, { number: Number(fix), span });
  }
  if (!/^\s*\w+\s*=/.test(line.text) || /^DO\d/.test(statement.text)) return statement;
  diagnostics.push(
    error('a name must start with a letter', {
      span,
      help: 'if the digits are a statement number, put a blank after them',
      item: '1.5.1',
    }),
  );
  return after(field);
}

function* fromTyping(
  source: Source,
  lines: readonly Line[],
  misfit: Line,
  parses: Parses,
  diagnostics: Diagnostic[],
): Generator<Squeezed> {
  let previous: Squeezed | undefined;
  let indent = 0;
  for (const line of lines) {
    const text = line.text.trim();
    const open: boolean = previous !== undefined && goesOn(previous, text);
    const isComment =
      /^C(\s+[^\s=(]|$|([-*=.])\2\2)/i.test(text) && !(open && /^C\s*($|[-+*/,)](?![-=]|\*\*))/i.test(text));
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
          note: `the source is not cards, because line ${lineAt(spanOfLine(source, misfit)).number} does not fit their columns`,
        }),
      );
    }
    if (previous && joins) previous.add(line.text, line.start);
    else {
      if (previous) yield previous;
      previous = typedStatement(source, line, diagnostics);
      indent = line.text.search(/\S/);
    }
  }
  if (previous) yield previous;
}

/** Of the ways to read an indented deck, the first with the least that is wrong. */
function likeliest(source: Source, readings: Iterable<Card[] | Line>, parses: Parses): Card[] | Line {
  let best: Card[] = [];
  let fewest: number | undefined;
  const doubtsIn = (deck: Card[]): number => {
    let doubts = oddCards(deck);
    for (const each of fromCards(source, deck, parses, [])) {
      if (!parses(each) && ++doubts >= (fewest ?? LIMITS.errors)) break;
    }
    return doubts;
  };
  for (const deck of readings) {
    if (!Array.isArray(deck)) return deck;
    if (best.length === 0) best = deck;
    else {
      fewest ??= doubtsIn(best);
      if (fewest === 0) break;
      const doubts = doubtsIn(deck);
      if (doubts < fewest) [best, fewest] = [deck, doubts];
    }
  }
  return best;
}

export function statementsOf(
  source: Source,
  allLines: readonly Line[],
  parses: Parses,
  diagnostics: Diagnostic[],
): Iterable<Squeezed> {
  const lines = allLines.filter(({ text }) => text.trim() !== '');
  if (lines.length === 0) return [];
  const cards = likeliest(source, asCards(lines), parses);
  if (!Array.isArray(cards)) return fromTyping(source, lines, cards, parses, diagnostics);
  // A long line is no card. It is typed, unless the deck has something that only cards have.
  const long = cards.find(({ line, overruns }) => overruns && line.text.trimEnd().length > 80);
  const plain = ({ kind, line, overruns }: Card): boolean =>
    kind === 'initial'
      ? overruns || line.text.trimEnd().length <= 72
      : kind === 'comment' && /^C(\s+[^\s=(]|\s*$)/i.test(line.text);
  if (long && cards.every(plain)) return fromTyping(source, lines, long.line, parses, diagnostics);
  return fromCards({ ...source, unit: 'card' }, cards, parses, diagnostics);
}
