/**
 * Lines to statements, in either source form: cards (card-form.ts) or typing (typed-form.ts). Where the lines could be
 * read in several ways, the reading that leaves the least wrong is taken, and the user is told of what does not fit it.
 */
import { LIMITS } from '../../limits.js';
import { isError, note, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Line, type Source } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { MARGIN, asCards, asMovedCards, isMarked, strainedCards, type Card, type CardReading } from './card-form.js';
import { fromCards } from './card-statements.js';
import type { Squeezed } from './squeeze.js';
import { fromTyping, isTypedComment, standsAlone, type Parses } from './typed-form.js';

/** With no `cards` it is the typed form. `against` counts what speaks against it, before anything is parsed. */
interface Reading {
  readonly cards?: CardReading;
  readonly against: number;
}

const isOnlyACard = (card: Card): boolean =>
  isMarked(card) || card.kind === 'monitor' || (card.kind === 'comment' && !isTypedComment(card.line.text));

/** A long line is no card. It is typed, unless the deck has something that only cards have. */
const isLongTyping = ({ cards }: CardReading): boolean =>
  cards.some(({ line, overruns }) => overruns && line.text.trimEnd().length > 80) && !cards.some(isOnlyACard);

/** In the order of preference. */
function* readingsOf(source: Source, lines: readonly Line[], parses: Parses): Generator<Reading> {
  const unlikelyMarks = ({ cards }: CardReading): number =>
    cards.filter(
      ({ kind, line }) => kind === 'continuation' && (isTypedComment(line.text) || standsAlone(source, line, parses)),
    ).length;
  for (const cards of asMovedCards(lines)) {
    yield { cards, against: strainedCards(cards) + cards.odd.length + unlikelyMarks(cards) };
  }
  let fits = false;
  let mayBeTyped = true;
  for (const cards of asCards(lines, 0)) {
    // In an indented source, only the marks say where column 6 is.
    const unlikely = cards.shift > 0 ? unlikelyMarks(cards) : 0;
    fits = true;
    mayBeTyped &&= unlikely > 0 && unlikely === cards.cards.filter(isMarked).length;
    yield { cards, against: strainedCards(cards) + unlikely };
  }
  if (fits && !mayBeTyped) return;

  let nearest: CardReading | undefined;
  let least = Infinity;
  for (const cards of fits ? [] : asCards(lines, (lines.length - 1) / 2)) {
    const misfits = cards.odd.length + unlikelyMarks(cards);
    if (misfits < least) {
      nearest = cards;
      least = misfits;
    }
  }
  if (!nearest?.cards.some(isOnlyACard)) {
    yield { against: 0 };
    return;
  }
  const hidden = nearest.cards.filter(
    ({ kind, line }) => kind === 'comment' && !isTypedComment(line.text) && standsAlone(source, line, parses),
  );
  yield { against: nearest.cards.filter(isMarked).length - unlikelyMarks(nearest) };
  yield { cards: nearest, against: hidden.length };
}

/** The first reading with the least that is wrong. A lone one is not parsed. */
function likeliest(source: Source, lines: readonly Line[], parses: Parses): CardReading | undefined {
  let best: Reading | undefined;
  let fewest: number | undefined;
  const doubtsIn = ({ cards, against }: Reading): number => {
    const found: Diagnostic[] = [];
    let doubts = against;
    for (const each of cards
      ? fromCards(source, cards, parses, found, true)
      : fromTyping(source, lines, parses, found)) {
      if ((each.refusal !== undefined || !parses(each)) && ++doubts >= (fewest ?? against + LIMITS.errors)) break;
    }
    return doubts + found.filter(isError).length;
  };
  for (const reading of readingsOf(source, lines, parses)) {
    if (best) {
      fewest ??= doubtsIn(best);
      if (fewest === 0) break;
      const doubts = doubtsIn(reading);
      if (doubts < fewest) {
        best = reading;
        fewest = doubts;
      }
    } else best = reading;
  }
  return best?.cards;
}

/** Whether an ampersand stands somewhere where only a plus sign could. */
function plusIsAmpersand(source: Source, reading: CardReading, parses: Parses): boolean {
  if (!reading.cards.some(({ statement }) => statement.text.includes('&'))) return false;
  for (const { shape } of fromCards(source, reading, parses, [])) if (/[\w).=(,]&[\w.(]/.test(shape)) return true;
  return false;
}

const filled = (lines: readonly Line[]): Line[] => lines.filter(({ text }) => text.trim() !== '');

/** Undefined if the lines are typed. */
export function cardReadingOf(source: Source, allLines: readonly Line[], parses: Parses): CardReading | undefined {
  const lines = filled(allLines);
  const reading = lines.length > 0 ? likeliest(source, lines, parses) : undefined;
  return reading && !isLongTyping(reading) ? reading : undefined;
}

export function statementsOf(
  source: Source,
  lines: readonly Line[],
  parses: Parses,
  diagnostics: Diagnostic[],
): Iterable<Squeezed> {
  return statementsIn(cardReadingOf(source, lines, parses), source, lines, parses, diagnostics);
}

export function statementsIn(
  reading: CardReading | undefined,
  source: Source,
  lines: readonly Line[],
  parses: Parses,
  diagnostics: Diagnostic[],
): Iterable<Squeezed> {
  if (!reading) return fromTyping(source, filled(lines), parses, diagnostics);

  const deck: Source = { ...source, unit: 'card' };
  const { odd, shift, margin } = reading;
  if (margin !== MARGIN) {
    diagnostics.push(
      note(
        `the statements of this deck start in column ${shift + margin + 1}, so its continuation marks were taken from column ${shift + margin}`,
      ),
    );
  }
  if (odd.length > 0) {
    diagnostics.push(
      note('this line does not fit the columns of a card, as the others do, so it was read as if typed', {
        span: spanOfLine(deck, odd[0].statement),
        help: 'a statement number goes in columns 1 to 5, a continuation mark in 6, and the statement from 7',
        note: odd.length > 1 ? `the same goes for ${pluralize(odd.length - 1, 'later line')}` : undefined,
      }),
    );
  }
  const isCommercial = plusIsAmpersand(deck, reading, parses);
  if (isCommercial) diagnostics.push(note('each & was read as +, which is how a commercial printer showed that punch'));
  return fromCards(deck, reading, parses, diagnostics, isCommercial);
}
