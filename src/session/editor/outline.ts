/** What each line of a cell is, by the compiler's own first stages. It needs nothing that is resident. */
import { isExecutable } from '../../compiler/check/flow.js';
import { withLastLine } from '../../compiler/parse/last-line.js';
import { parseStatement, readsAsStatement } from '../../compiler/parse/statement.js';
import type { CardReading } from '../../compiler/source/card-form.js';
import { splitDeck } from '../../compiler/source/deck.js';
import { unnumbered } from '../../compiler/source/numbered.js';
import { cardReadingOf, statementsIn } from '../../compiler/source/source-form.js';
import type { Squeezed } from '../../compiler/source/squeeze.js';
import type { Statement } from '../../compiler/syntax.js';
import { collectError } from '../../text/diagnostic.js';
import { lineAt, type Line } from '../../text/source.js';
import { splitCell, type Cell } from '../cell.js';

export interface Outline {
  readonly cell: Cell;
  /** The lines of statements and comments. */
  readonly program: readonly Line[];
  /** How they stand on cards, unless they are typed. */
  readonly cards?: CardReading;
  /** One with a mistake has only its text. A last line that asks for a value is among them. */
  readonly statements: readonly { readonly text: Squeezed; readonly parsed?: Statement }[];
  readonly sap: readonly Line[];
  readonly fap: readonly Line[];
  readonly data: readonly Line[];
}

const NOTHING_RESIDENT = { variables: new Map(), procedures: new Map() };

export function outlineOf(text: string): Outline {
  const cell = splitCell('cell', text);
  const { source, fortran, requests } = cell;
  const listing = unnumbered(fortran);
  const deck = withLastLine(
    source,
    splitDeck(source, listing?.isCertain ? listing.lines : fortran, []),
    NOTHING_RESIDENT,
  );
  const cards = cardReadingOf(source, deck.program, readsAsStatement);
  const texts = [...statementsIn(cards, source, deck.program, readsAsStatement, [])];
  const below = (command: string): Line[] => requests.flatMap(({ name, body }) => (name === command ? body : []));
  return {
    cell,
    program: deck.program,
    cards,
    statements: [
      ...texts.map((each) => ({
        text: each,
        parsed: collectError([], () => parseStatement(each, (name) => name !== '', [])),
      })),
      ...(deck.result ? [{ text: deck.result }] : []),
    ],
    sap: below('sap'),
    fap: deck.fap.flat(),
    data: [...below('cards'), ...(deck.data ?? [])],
  };
}

/** Where each breakpoint will stand: on the statement that its line is part of, or else on the next that runs. */
export function breakableLines(text: string, wanted: readonly number[]): (number | undefined)[] {
  const { cell, statements, sap, fap } = outlineOf(text);
  const numberAt = (start: number): number => lineAt({ source: cell.source, start, end: start }).number;
  const stretches = [
    ...statements.flatMap(({ parsed }) => (parsed && isExecutable(parsed) ? parsed.span : [])),
    ...[...sap, ...fap].filter(({ text }) => /^\s*[^\s*]/.test(text)).map(({ start }) => ({ start, end: start })),
  ]
    .map(({ start, end }) => [numberAt(start), numberAt(end)])
    .sort(([a], [b]) => a - b);
  return wanted.map((line) => stretches.find(([, last]) => last >= line)?.[0]);
}
