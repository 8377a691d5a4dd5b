/** What an editor should make of each character of a cell. Every rule is the compiler's: this only paints its outline. */
import { fieldsOf } from '../../assembler/fap.js';
import { sapLine, type SapLine } from '../../assembler/sap-line.js';
import { builtIn, isFunctionName } from '../../compiler/intrinsics.js';
import { formOf } from '../../compiler/parse/statement.js';
import type { Card } from '../../compiler/source/card-form.js';
import type { Label, Statement } from '../../compiler/syntax.js';
import { collectError } from '../../text/diagnostic.js';
import { normalizeKeepingOffsets } from '../../text/reading.js';
import type { Line } from '../../text/source.js';
import { outlineOf, type Outline } from './outline.js';

/** `mark` is a continuation mark or a letter in column 1, and `aside` what the compiler skips: a sequence number or a control card. */
export type Colour =
  'comment' | 'label' | 'mark' | 'aside' | 'keyword' | 'function' | 'number' | 'text' | 'command' | 'data';

export interface Colouring {
  /** In order, and each within a line. */
  readonly stretches: readonly { readonly start: number; readonly end: number; readonly colour: Colour }[];
  /** If the source is on cards: where its lines start, and how many characters there are through columns 6 and 72. */
  readonly ruler?: { readonly lines: readonly number[]; readonly margin: number; readonly end: number };
}

const TOKEN = /([A-Z][A-Z\d]*)(\(?)|(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?/g;
const H_FIELD = /\d+H\0+/g;

function labelsIn(statement: Statement | undefined): readonly Label[] {
  if (statement?.kind === 'do') return [statement.last];
  if (statement?.kind === 'device') return statement.format ? [statement.format] : [];
  return statement && 'targets' in statement ? statement.targets : [];
}

/** A later colour covers an earlier one. */
class Canvas {
  private readonly colours: (Colour | undefined)[];

  constructor(private readonly text: string) {
    this.colours = Array.from({ length: text.length });
  }

  paint({ start, end }: { start: number; end: number }, colour: Colour | undefined): void {
    this.colours.fill(colour, start, end);
  }

  line({ text, start }: Line, colour: Colour | undefined): void {
    this.paint({ start: start + text.length - text.trimStart().length, end: start + text.trimEnd().length }, colour);
  }

  card({ kind, line, statement, hasSequenceNumber }: Card): void {
    if (kind === 'comment' || kind === 'monitor') return this.line(line, kind === 'comment' ? 'comment' : 'aside');
    if (kind === 'odd') return;
    this.line(line, hasSequenceNumber ? 'aside' : undefined);
    this.paint({ start: line.start, end: statement.start + statement.text.length }, undefined);
    if (kind === 'continuation') this.line({ ...line, text: line.text.slice(0, statement.start - line.start) }, 'mark');
  }

  statement({ text, parsed }: Outline['statements'][number]): void {
    const { offsets, label, flag } = text;
    const characters = (from: number, length: number, colour: Colour | undefined): void =>
      offsets.slice(from, from + length).forEach((start) => this.paint({ start, end: start + 1 }, colour));
    for (const [at, start] of offsets.entries()) {
      const next = offsets.at(at + 1) ?? start;
      this.paint({ start, end: this.text.slice(start, next).includes('\n') ? start + 1 : next + 1 }, undefined);
    }
    const first = flag ?? label;
    if (first) this.paint({ start: first.span.start, end: offsets.at(0) ?? 0 }, undefined);
    if (label) this.paint(label.span, 'label');
    if (flag) this.paint(flag.span, 'mark');

    const keyword = flag?.letter === 'F' ? '' : (formOf(text)?.keyword.replaceAll(' ', '') ?? '');
    const labels = labelsIn(parsed);
    // With no blanks, a keyword or a statement number would run into the name after it.
    const opening = parsed?.kind === 'do' ? offsets.findIndex((at) => at >= parsed.last.span.end) : keyword.length;
    for (const { 0: token, 1: name, 2: bracket, index } of text.isFormat
      ? []
      : text.shape.slice(opening).matchAll(TOKEN)) {
      const isFunction = bracket && (builtIn(name) || isFunctionName(name));
      characters(opening + index, (name ?? token).length, name ? (isFunction ? 'function' : undefined) : 'number');
    }
    characters(0, keyword.length, 'keyword');
    if (parsed?.kind === 'assign') characters(text.shape.indexOf('TO'), 2, 'keyword');
    for (const { 0: field, index } of text.shape.matchAll(H_FIELD)) characters(index, field.length, 'text');
    for (const { span } of labels) this.paint(span, 'label');
  }

  /** What follows the fields is a remark. A line with a mistake is left plain. */
  assembly(line: Line, read: () => SapLine | undefined): void {
    const parts = collectError([], () => ({ fields: read() }));
    this.line(line, parts && 'comment');
    if (!parts?.fields) return;
    const { label, operation, field, span } = parts.fields;
    if (operation.text === 'REM') return;
    this.paint({ start: span.start, end: Math.max(operation.span.end, field.span.end) }, undefined);
    if (/^BC[DI]$/.test(operation.text)) this.paint({ start: operation.span.end + 1, end: span.end }, 'text');
    if (label) this.paint(label.span, 'label');
    this.paint(operation.span, 'keyword');
  }

  get stretches(): Colouring['stretches'] {
    const stretches: { start: number; end: number; colour: Colour }[] = [];
    this.colours.forEach((colour, at) => {
      if (!colour || this.text[at] === '\n') return;
      const last = stretches.at(-1);
      if (last?.end === at && last.colour === colour) last.end++;
      else stretches.push({ start: at, end: at + 1, colour });
    });
    return stretches;
  }
}

export function colouring(code: string): Colouring {
  const text = normalizeKeepingOffsets(code);
  const { cell, program, cards, statements, sap, fap, data } = outlineOf(text);
  const canvas = new Canvas(text);
  for (const line of [...cell.preamble, ...cell.fortran]) canvas.line(line, 'aside');
  // Whatever turns out to be no part of a statement is a comment.
  for (const line of program) canvas.line(line, 'comment');
  for (const card of cards?.cards ?? []) canvas.card(card);
  for (const each of statements) canvas.statement(each);
  for (const line of sap) canvas.assembly(line, () => sapLine(cell.source, line));
  for (const line of fap) canvas.assembly(line, () => fieldsOf(cell.source, line));
  for (const line of data) canvas.line(line, 'data');
  for (const { start, end } of cell.commands) canvas.paint({ start, end }, 'command');
  return {
    stretches: canvas.stretches,
    ruler: cards && {
      lines: [...program, ...fap].map(({ start }) => start),
      margin: cards.shift + cards.margin,
      end: cards.shift + cards.end,
    },
  };
}
