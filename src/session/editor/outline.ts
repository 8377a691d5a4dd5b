/**
 * Sorts the lines of a cell into FORTRAN, assembly and data, and parses the statements, using the compiler's own first
 * stages. Highlighting and breakpoints are built on this outline. It needs no session, so it can run in the editor.
 */
import { isExecutable } from '../../compiler/check/flow.js';
import { extractResultExpression } from '../../compiler/parse/last-line.js';
import { parseStatement, readsAsStatement } from '../../compiler/parse/statement.js';
import type { CardLayout } from '../../compiler/source/card-form.js';
import { splitDeck } from '../../compiler/source/deck.js';
import { stripLineNumbers } from '../../compiler/source/line-numbers.js';
import { detectCardLayout, splitStatementsWithLayout } from '../../compiler/source/source-form.js';
import type { SqueezedStatement } from '../../compiler/source/squeeze.js';
import type { Statement } from '../../compiler/syntax.js';
import { collectError } from '../../text/diagnostic.js';
import { lineAt, type Line } from '../../text/source.js';
import { splitCell, type Cell } from '../cell.js';

export interface Outline {
  readonly cell: Cell;
  /** The lines of FORTRAN statements and comments. */
  readonly program: readonly Line[];
  /** How those lines fit the columns of punched cards. Undefined if they are typed in free form. */
  readonly cards?: CardLayout;
  /** A statement with a mistake has only its `text`. So does a last line that is an expression to be shown. */
  readonly statements: readonly { readonly text: SqueezedStatement; readonly parsed?: Statement }[];
  /** The lines of assembly below `%sap`. SAP was the 704's assembler. */
  readonly sap: readonly Line[];
  /** The lines of routines in FAP, a later assembler, that stand among the FORTRAN. */
  readonly fap: readonly Line[];
  /** The data cards: those below `%cards`, and those that follow the program. */
  readonly data: readonly Line[];
}

/** Stands in for a session in which no earlier cell has defined anything. */
const NOTHING_RESIDENT = { variables: new Map(), procedures: new Map() };

/** Without a session, any name could be an array that holds a FORMAT, as FMT does in `PRINT FMT, X`. */
const mayHoldFormat = (name: string): boolean => name !== '';

export function parseOutline(text: string): Outline {
  const cell = splitCell('cell', text);
  const { source, fortran, commandLines } = cell;
  // Text pasted from a listing may have a number on every line.
  const withoutLineNumbers = stripLineNumbers(fortran);
  const deck = extractResultExpression(
    source,
    splitDeck(source, withoutLineNumbers?.isCertain ? withoutLineNumbers.lines : fortran, []),
    NOTHING_RESIDENT,
  );
  const cards = detectCardLayout(source, deck.program, readsAsStatement);
  const texts = [...splitStatementsWithLayout(cards, source, deck.program, readsAsStatement, [])];
  const linesBelow = (command: string): Line[] =>
    commandLines.flatMap(({ name, body }) => (name === command ? body : []));
  return {
    cell,
    program: deck.program,
    cards,
    statements: [
      ...texts.map((each) => ({
        text: each,
        parsed: collectError([], () => parseStatement(each, mayHoldFormat, [])),
      })),
      ...(deck.result ? [{ text: deck.result }] : []),
    ],
    sap: linesBelow('sap'),
    fap: deck.fap.flat(),
    data: [...linesBelow('cards'), ...(deck.data ?? [])],
  };
}

/**
 * Returns the line on which each requested breakpoint will stand. That is the first line of the executable statement or
 * instruction that includes the requested line, or else of the next one. It is undefined if there is none.
 */
export function placeBreakpoints(text: string, requestedLines: readonly number[]): (number | undefined)[] {
  const { cell, statements, sap, fap } = parseOutline(text);
  const lineNumberAt = (start: number): number => lineAt({ source: cell.source, start, end: start }).number;
  // A line of assembly that is blank or starts with * has no instruction.
  const mayBeInstruction = (line: Line): boolean => /^\s*[^\s*]/.test(line.text);
  const lineRanges = [
    ...statements.flatMap(({ parsed }) => (parsed && isExecutable(parsed) ? parsed.span : [])),
    ...[...sap, ...fap].filter(mayBeInstruction).map(({ start }) => ({ start, end: start })),
  ]
    .map(({ start, end }) => [lineNumberAt(start), lineNumberAt(end)])
    .sort(([a], [b]) => a - b);
  return requestedLines.map((line) => lineRanges.find(([, last]) => last >= line)?.[0]);
}
