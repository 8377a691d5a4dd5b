/**
 * Syntax highlighting for a cell. The compiler's own first stages decide what each line is (see outline.ts), so the
 * colours always agree with the compiler. This file only turns that outline into coloured ranges.
 */
import { parseFapCard } from '../../assembler/fap.js';
import { parseSapLine, type SapLine } from '../../assembler/sap-line.js';
import { findIntrinsic, isFunctionName } from '../../compiler/intrinsics.js';
import { findStatementForm } from '../../compiler/parse/statement.js';
import type { Card } from '../../compiler/source/card-form.js';
import type { Label, Statement } from '../../compiler/syntax.js';
import { collectError } from '../../text/diagnostic.js';
import { normalizeKeepingOffsets } from '../../text/reading.js';
import type { Line } from '../../text/source.js';
import { parseOutline, type Outline } from './outline.js';

/**
 * The kinds of text, which the editor uses in the names of CSS classes.
 *
 * - `label` is a statement number or an assembly label.
 * - `mark` is a continuation mark in column 6 of a card, or a flag letter in column 1.
 * - `aside` is text that the compiler skips, such as a sequence number in columns 73-80 or a control card.
 */
export type Colour =
  'comment' | 'label' | 'mark' | 'aside' | 'keyword' | 'function' | 'number' | 'text' | 'command' | 'data';

interface ColouredRange {
  start: number;
  end: number;
  colour: Colour;
}

export interface Highlighting {
  /** The coloured ranges, in order. None crosses the end of a line. */
  readonly ranges: readonly Readonly<ColouredRange>[];
  /**
   * Where to draw column guides, if the source is laid out as punched cards. `lines` has the offset at which each line
   * starts. `margin` and `end` are the numbers of characters up to and including card columns 6 and 72.
   */
  readonly ruler?: { readonly lines: readonly number[]; readonly margin: number; readonly end: number };
}

/** A name with any opening parenthesis after it, or a number. */
const TOKEN = /([A-Z][A-Z\d]*)(\(?)|(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?/g;
/** A text constant such as `5HHELLO`. In a statement's `masked` text, each character after the H is a NUL. */
const H_FIELD = /\d+H\0+/g;

/** Returns the statement numbers that a statement refers to. */
function labelsIn(statement: Statement | undefined): readonly Label[] {
  if (statement?.kind === 'do') return [statement.last];
  if (statement?.kind === 'device') return statement.format ? [statement.format] : [];
  return statement && 'targets' in statement ? statement.targets : [];
}

/** Holds a colour for each character of a cell. A later colour covers an earlier one, and undefined makes it plain. */
class Canvas {
  private readonly colours: (Colour | undefined)[];

  constructor(private readonly text: string) {
    this.colours = Array.from({ length: text.length });
  }

  paint({ start, end }: { start: number; end: number }, colour: Colour | undefined): void {
    this.colours.fill(colour, start, end);
  }

  /** Paints a line, apart from the blanks at its ends. */
  paintLine({ text, start }: Line, colour: Colour | undefined): void {
    this.paint({ start: start + text.length - text.trimStart().length, end: start + text.trimEnd().length }, colour);
  }

  /**
   * Paints the parts of a card that are outside its statement. A `monitor` card is meant for the operating system, and
   * a `misfit` does not fit the columns.
   */
  paintCard({ kind, line, statement, hasSequenceNumber }: Card): void {
    if (kind === 'comment' || kind === 'monitor') return this.paintLine(line, kind === 'comment' ? 'comment' : 'aside');
    if (kind === 'misfit') return;
    // Paint the whole line, and then clear it up to the end of the statement. That leaves only the sequence number.
    this.paintLine(line, hasSequenceNumber ? 'aside' : undefined);
    this.paint({ start: line.start, end: statement.start + statement.text.length }, undefined);
    if (kind === 'continuation') {
      this.paintLine({ ...line, text: line.text.slice(0, statement.start - line.start) }, 'mark');
    }
  }

  /**
   * Paints a statement. The compiler reads a statement with its blanks removed, and `offsets` maps each character that
   * is left back to the cell.
   */
  paintStatement({ text, parsed }: Outline['statements'][number]): void {
    const { offsets, label, flag } = text;
    const paintCharacters = (from: number, length: number, colour: Colour | undefined): void =>
      offsets.slice(from, from + length).forEach((start) => this.paint({ start, end: start + 1 }, colour));
    // The lines were first painted as comments, so clear the statement and the blanks within it.
    for (const [at, start] of offsets.entries()) {
      const next = offsets.at(at + 1) ?? start;
      this.paint({ start, end: this.text.slice(start, next).includes('\n') ? start + 1 : next + 1 }, undefined);
    }
    // Also clear whatever is in front of the statement, from the letter in column 1 or from the statement number.
    const prefix = flag ?? label;
    if (prefix) this.paint({ start: prefix.span.start, end: offsets.at(0) ?? 0 }, undefined);
    if (label) this.paint(label.span, 'label');
    if (flag) this.paint(flag.span, 'mark');

    // A card with F in column 1 only lists the names of subprograms, and has no keyword.
    const keyword = flag?.letter === 'F' ? '' : (findStatementForm(text)?.keyword.replaceAll(' ', '') ?? '');
    const labels = labelsIn(parsed);
    // Look for tokens only after the keyword, or after a DO's statement number. With blanks removed, either would run
    // into the name that follows, as in `DO5I`.
    const tokensStart = parsed?.kind === 'do' ? offsets.findIndex((at) => at >= parsed.last.span.end) : keyword.length;
    const tokens = text.isFormat ? [] : text.masked.slice(tokensStart).matchAll(TOKEN);
    for (const { 0: token, 1: name, 2: parenthesis, index } of tokens) {
      const isFunction = parenthesis && (findIntrinsic(name) || isFunctionName(name));
      if (name) paintCharacters(tokensStart + index, name.length, isFunction ? 'function' : undefined);
      else paintCharacters(tokensStart + index, token.length, 'number');
    }
    paintCharacters(0, keyword.length, 'keyword');
    if (parsed?.kind === 'assign') paintCharacters(text.masked.indexOf('TO'), 2, 'keyword');
    for (const { 0: field, index } of text.masked.matchAll(H_FIELD)) paintCharacters(index, field.length, 'text');
    for (const { span } of labels) this.paint(span, 'label');
  }

  /** Paints a line of assembly. Whatever follows its fields is a comment. A line with a mistake is left plain. */
  paintAssembly(line: Line, parse: () => SapLine | undefined): void {
    // `parsed` is undefined after a mistake. `fields` is undefined for a line that is only a comment.
    const parsed = collectError([], () => ({ fields: parse() }));
    this.paintLine(line, parsed ? 'comment' : undefined);
    if (!parsed?.fields) return;
    const { label, operation, field, span } = parsed.fields;
    if (operation.text === 'REM') return; // A remark, so it stays a comment.
    this.paint({ start: span.start, end: Math.max(operation.span.end, field.span.end) }, undefined);
    // The operand of BCD or BCI is text.
    if (/^BC[DI]$/.test(operation.text)) this.paint({ start: operation.span.end + 1, end: span.end }, 'text');
    if (label) this.paint(label.span, 'label');
    this.paint(operation.span, 'keyword');
  }

  /** Merges neighbouring characters of one colour into ranges. */
  toRanges(): ColouredRange[] {
    const ranges: ColouredRange[] = [];
    this.colours.forEach((colour, at) => {
      if (!colour || this.text[at] === '\n') return;
      const last = ranges.at(-1);
      if (last?.end === at && last.colour === colour) last.end++;
      else ranges.push({ start: at, end: at + 1, colour });
    });
    return ranges;
  }
}

/** Works out the colours of a cell's text, and its column guides. */
export function highlightCell(code: string): Highlighting {
  const text = normalizeKeepingOffsets(code);
  const { cell, program, cards, statements, sap, fap, data } = parseOutline(text);
  const canvas = new Canvas(text);
  // Each pass paints over the last. Only a line that the compiler skips stays `aside`.
  for (const line of [...cell.preamble, ...cell.fortran]) canvas.paintLine(line, 'aside');
  // Whatever turns out to be no part of a statement is a comment.
  for (const line of program) canvas.paintLine(line, 'comment');
  for (const card of cards?.cards ?? []) canvas.paintCard(card);
  for (const each of statements) canvas.paintStatement(each);
  for (const line of sap) canvas.paintAssembly(line, () => parseSapLine(cell.source, line));
  for (const line of fap) canvas.paintAssembly(line, () => parseFapCard(cell.source, line));
  for (const line of data) canvas.paintLine(line, 'data');
  for (const { start, end } of cell.commandNames) canvas.paint({ start, end }, 'command');
  return {
    ranges: canvas.toRanges(),
    ruler: cards && {
      lines: [...program, ...fap].map(({ start }) => start),
      margin: cards.shift + cards.margin,
      end: cards.shift + cards.end,
    },
  };
}
