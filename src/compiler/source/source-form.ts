/**
 * Turns lines of FORTRAN into statements that are ready for the parser. The user never says which of the two source
 * forms the lines are in, so this file works that out:
 *
 *   - cards, with fixed columns and continuation marks (card-form.ts and card-statements.ts);
 *   - typed, or free-form, in which a statement may start in any column (typed-form.ts).
 *
 * If the lines could be read in several ways, each is tried, and the one with the fewest errors wins. The user is told
 * about any line that does not fit the chosen form.
 */
import { LIMITS } from '../../limits.js';
import { isError, note, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Line, type Source } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import {
  countMisalignedCards,
  hasMarkOrSequenceNumber,
  movedLayouts,
  STANDARD_MARGIN,
  standardLayouts,
  type Card,
  type CardLayout,
} from './card-form.js';
import { joinCards } from './card-statements.js';
import type { SqueezedStatement } from './squeeze.js';
import { isTypedComment, isWholeStatement, joinTypedLines, type ParseTest } from './typed-form.js';

/** One way to read the lines. */
interface Candidate {
  /** Undefined for the typed form. */
  readonly layout?: CardLayout;
  /** How many lines count against this candidate before anything is parsed. Each weighs as much as one error. */
  readonly penalty: number;
}

/** Whether a card has something that typed source never has. */
const isEvidenceOfCards = (card: Card): boolean =>
  hasMarkOrSequenceNumber(card) ||
  card.kind === 'monitor' ||
  (card.kind === 'comment' && !isTypedComment(card.line.text));

/**
 * Whether to treat the source as typed because a statement is longer than a card's 80 columns, and nothing else points
 * to cards.
 */
const isTooLongForCards = ({ cards }: CardLayout): boolean =>
  cards.some(({ line, overruns }) => overruns && line.text.trimEnd().length > 80) && !cards.some(isEvidenceOfCards);

/** Yields the plausible ways to read the lines. If two have equally few errors, the earlier is preferred. */
function* listCandidates(source: Source, lines: readonly Line[], parses: ParseTest): Generator<Candidate> {
  // A continuation mark is unlikely if its whole line, mark included, also reads as a comment or a statement.
  const countUnlikelyMarks = ({ cards }: CardLayout): number =>
    cards.filter(
      ({ kind, line }) =>
        kind === 'continuation' && (isTypedComment(line.text) || isWholeStatement(source, line, parses)),
    ).length;
  // First come the layouts whose statements are not in column 7, and then the standard ones that fit every line.
  for (const layout of movedLayouts(lines)) {
    yield { layout, penalty: countMisalignedCards(layout) + layout.misfits.length + countUnlikelyMarks(layout) };
  }
  let someLayoutFits = false;
  let mayBeTyped = true;
  for (const layout of standardLayouts(lines, 0)) {
    // In indented source, a "mark" may be only the first character of a line that is indented less than the others.
    const unlikely = layout.shift > 0 ? countUnlikelyMarks(layout) : 0;
    someLayoutFits = true;
    mayBeTyped &&= unlikely > 0 && unlikely === layout.cards.filter(hasMarkOrSequenceNumber).length;
    yield { layout, penalty: countMisalignedCards(layout) + unlikely };
  }
  // If a layout fits every line, the typed form is worth trying only if all of that layout's marks are unlikely.
  if (someLayoutFits && !mayBeTyped) return;

  // If no layout fits every line, find the closest one that fits more than half of them.
  let closest: CardLayout | undefined;
  let fewestMisfits = Infinity;
  for (const layout of someLayoutFits ? [] : standardLayouts(lines, (lines.length - 1) / 2)) {
    const misfits = layout.misfits.length + countUnlikelyMarks(layout);
    if (misfits < fewestMisfits) {
      closest = layout;
      fewestMisfits = misfits;
    }
  }
  if (!closest?.cards.some(isEvidenceOfCards)) {
    yield { penalty: 0 };
    return;
  }
  // Try both forms. The typed form would misread the real marks, and cards would lose statements that start with C.
  const statementsLostAsComments = closest.cards.filter(
    ({ kind, line }) => kind === 'comment' && !isTypedComment(line.text) && isWholeStatement(source, line, parses),
  );
  yield { penalty: closest.cards.filter(hasMarkOrSequenceNumber).length - countUnlikelyMarks(closest) };
  yield { layout: closest, penalty: statementsLostAsComments.length };
}

/**
 * Returns the layout of the first candidate with the fewest errors, or undefined if that candidate is the typed form.
 * If there is only one candidate, its statements are not parsed.
 */
function chooseLayout(source: Source, lines: readonly Line[], parses: ParseTest): CardLayout | undefined {
  let best: Candidate | undefined;
  // The number of errors in `best`. It is not counted until there is a second candidate to compare with.
  let fewestErrors: number | undefined;
  const countErrors = ({ layout, penalty }: Candidate): number => {
    const found: Diagnostic[] = [];
    let errorCount = penalty;
    // Read each & as +, so that a deck is not penalised for them (see `usesAmpersandForPlus`).
    const statements = layout
      ? joinCards(source, layout, parses, found, true)
      : joinTypedLines(source, lines, parses, found);
    for (const statement of statements) {
      if (statement.layoutError === undefined && parses(statement)) continue;
      errorCount++;
      // Stop counting once this candidate cannot beat the best so far.
      if (errorCount >= (fewestErrors ?? penalty + LIMITS.errors)) break;
    }
    return errorCount + found.filter(isError).length;
  };
  for (const candidate of listCandidates(source, lines, parses)) {
    if (best) {
      fewestErrors ??= countErrors(best);
      if (fewestErrors === 0) break;
      const errorCount = countErrors(candidate);
      if (errorCount < fewestErrors) {
        best = candidate;
        fewestErrors = errorCount;
      }
    } else best = candidate;
  }
  return best?.layout;
}

/** Whether an & stands where only + makes sense, as in `A&B`. Business printers printed a card's + as &. */
function usesAmpersandForPlus(source: Source, layout: CardLayout, parses: ParseTest): boolean {
  if (!layout.cards.some(({ statement }) => statement.text.includes('&'))) return false;
  for (const { masked } of joinCards(source, layout, parses, [])) if (/[\w).=(,]&[\w.(]/.test(masked)) return true;
  return false;
}

const nonBlankLines = (lines: readonly Line[]): Line[] => lines.filter(({ text }) => text.trim() !== '');

/** Works out which columns the lines use as cards. Returns undefined if the lines are in the typed form. */
export function detectCardLayout(source: Source, allLines: readonly Line[], parses: ParseTest): CardLayout | undefined {
  const lines = nonBlankLines(allLines);
  const layout = lines.length > 0 ? chooseLayout(source, lines, parses) : undefined;
  return layout && !isTooLongForCards(layout) ? layout : undefined;
}

/** Detects the source form of some lines, and joins them into statements. */
export function splitStatements(
  source: Source,
  lines: readonly Line[],
  parses: ParseTest,
  diagnostics: Diagnostic[],
): Iterable<SqueezedStatement> {
  return splitStatementsWithLayout(detectCardLayout(source, lines, parses), source, lines, parses, diagnostics);
}

/**
 * Joins lines into statements, given the result of `detectCardLayout`. Adds a note about anything unusual in the
 * layout.
 */
export function splitStatementsWithLayout(
  layout: CardLayout | undefined,
  source: Source,
  lines: readonly Line[],
  parses: ParseTest,
  diagnostics: Diagnostic[],
): Iterable<SqueezedStatement> {
  if (!layout) return joinTypedLines(source, nonBlankLines(lines), parses, diagnostics);

  const deck: Source = { ...source, unit: 'card' };
  const { misfits, shift, margin } = layout;
  if (margin !== STANDARD_MARGIN) {
    diagnostics.push(
      note(
        `the statements of this deck start in column ${shift + margin + 1}, so its continuation marks were taken from column ${shift + margin}`,
      ),
    );
  }
  if (misfits.length > 0) {
    diagnostics.push(
      note('unlike the others, this line does not fit the columns of a card, so it was read as free-form text', {
        span: spanOfLine(deck, misfits[0].statement),
        help: 'a statement number goes in columns 1 to 5, a continuation mark in 6, and the statement from 7',
        note: misfits.length > 1 ? `the same goes for ${pluralize(misfits.length - 1, 'later line')}` : undefined,
      }),
    );
  }
  const ampersandIsPlus = usesAmpersandForPlus(deck, layout, parses);
  if (ampersandIsPlus) {
    diagnostics.push(note('each & was read as +, since business printers of the time printed + as &'));
  }
  return joinCards(deck, layout, parses, diagnostics, ampersandIsPlus);
}
