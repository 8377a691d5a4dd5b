/**
 * Joins cards into statements, once source-form.ts has chosen their columns. A line that does not fit the columns is
 * read by the rules for free-form source, in typed-form.ts.
 */
import { ampersandsToPlus } from '../../machine/bcd.js';
import { error, warning, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Source } from '../../text/source.js';
import { hasMarkOrSequenceNumber, type Card, type CardLayout } from './card-form.js';
import { SqueezedStatement, squeezeLine } from './squeeze.js';
import {
  MONITOR_CARD,
  commentWarning,
  continuesStatement,
  flagOf,
  isTypedComment,
  isWholeStatement,
  parseLabel,
  startTypedStatement,
  type ParseTest,
} from './typed-form.js';

/**
 * Warns about a comment card or a monitor card (* in column 1) that may have been meant as part of the program. For
 * example, `COST = 1.` in column 1 is a comment, and `* B` may be the rest of a formula.
 */
function skippedCardWarnings(
  source: Source,
  { kind, line, statement }: Card,
  isInsideUnit: boolean,
  parses: ParseTest,
): Diagnostic[] {
  if (kind === 'comment') {
    return /^C(\S|\s*[=(])/i.test(line.text) && parses(squeezeLine(source, statement))
      ? [commentWarning(source, statement)]
      : [];
  }
  // `* B` and `* B + C` could continue a formula, but `* SOME WORDS` could not.
  const mayContinueFormula = /^\*\s*[\w.(]\S*(\s*[-+*/].*)?$/.test(line.text.trimEnd());
  if (!isInsideUnit || !mayContinueFormula || MONITOR_CARD.test(line.text)) return [];
  return [
    warning('this card was skipped, since a * in column 1 marks a control card for the operating system', {
      span: spanOfLine(source, line),
    }),
  ];
}

/**
 * Yields the statements on some cards, each joined with its continuation cards. A mistake in the columns that spoils a
 * statement is stored in its `layoutError`, and the others go to `diagnostics`. With `ampersandIsPlus`, every & is read
 * as +.
 */
export function* joinCards(
  source: Source,
  { cards, margin, end }: CardLayout,
  parses: ParseTest,
  diagnostics: Diagnostic[],
  ampersandIsPlus = false,
): Generator<SqueezedStatement> {
  const hasMarks = cards.some(hasMarkOrSequenceNumber);
  let current: SqueezedStatement | undefined;
  for (const [at, card] of cards.entries()) {
    const { line, kind, number, overruns } = card;
    const statement = ampersandIsPlus
      ? { ...card.statement, text: ampersandsToPlus(card.statement.text) }
      : card.statement;
    if (kind === 'comment' || kind === 'monitor') {
      const isInsideUnit = current !== undefined && !/^END/.test(current.text);
      diagnostics.push(...skippedCardWarnings(source, card, isInsideUnit, parses));
      continue;
    }
    if (kind === 'misfit' && isTypedComment(line.text)) continue;

    const text = statement.text.trim();
    // Even with no mark, a card continues a statement that is unfinished. A misfit also does if it starts with an
    // operator, other than the `//` or `/*` of a comment.
    const continuesWithoutMark: boolean =
      kind !== 'continuation' &&
      current !== undefined &&
      !card.isFlagged &&
      number.text.trim() === '' &&
      (continuesStatement(current, text, parses) || (kind === 'misfit' && /^(?!\/[/*])[-+*/]/.test(text)));
    const firstNonBlank = line.start + line.text.search(/\S/);
    const columnHelp = {
      span: { source, start: firstNonBlank, end: firstNonBlank + 1 },
      help: `a continuation mark goes in column ${margin}, and a statement starts after that`,
    };
    if (current && continuesWithoutMark && hasMarks) {
      // A continuation mark in the wrong column must not be silently read as a digit or a sign of the statement.
      if (/^[A-Z]/i.test(text)) {
        diagnostics.push(
          warning('this card has no continuation mark, but was read as continuing the one above', columnHelp),
        );
      } else {
        current.layoutError ??= error(
          'this card continues the one above, but may have its continuation mark in the wrong column',
          columnHelp,
        );
      }
    }
    // A statement that was started one column early has its first character read as a continuation mark.
    if (
      current &&
      kind === 'continuation' &&
      !current.isUnfinished &&
      !current.endsInsideHField &&
      isWholeStatement(source, { ...line, text: line.text.slice(0, margin) + card.statement.text }, parses)
    ) {
      // Accept the card as a continuation if it also parses as one, unless the statement above is a complete FORMAT.
      if (current.isFormat || !parses(squeezeLine(source, { text: current.text + statement.text, start: 0 }))) {
        current.layoutError ??= error(
          `this statement starts in column ${margin}, which makes its card a continuation of the one above`,
          columnHelp,
        );
      }
    }
    // An H field that runs on to the next card includes the blanks up to column 72, even if the line was trimmed.
    const width = cards.at(at + 1)?.kind === 'continuation' || kind === 'continuation' ? end - margin : 0;
    if (current && (kind === 'continuation' || continuesWithoutMark)) {
      current.add(statement.text, statement.start, width);
    } else {
      if (current) yield current;
      current =
        kind === 'misfit'
          ? startTypedStatement(source, statement, diagnostics)
          : new SqueezedStatement(
              source,
              parseLabel(source, number),
              card.isFlagged ? flagOf(source, line) : undefined,
            ).add(statement.text, statement.start, width);
    }
    if (overruns) {
      diagnostics.push(
        warning('this statement runs past column 72, where a card ends; all of it was read', {
          span: spanOfLine(source, { text: statement.text.slice(end - margin), start: statement.start + end - margin }),
          help: 'continue the statement on the next card, with a mark such as 1 in column 6',
        }),
      );
    }
  }
  if (current) yield current;
}
