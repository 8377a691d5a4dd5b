/** Source texts, and positions in them. */
import { partitionPoint } from '../util/collections.js';

export interface Source {
  /** What messages call the source: `cell 3`, or a file's name. */
  readonly name: string;
  readonly text: string;
  /** What messages call one line of the source. */
  readonly unit: 'line' | 'card';
}

/** A range of offsets in a source. `end` is just past the last character. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A line's text, and its offset in its source. */
export interface Line {
  readonly text: string;
  readonly start: number;
}

/** Yields each line of a text. If the text is empty or finishes with a line end, the last line is empty. */
export function* linesOf(text: string): Generator<Line> {
  for (let start = 0, end = 0; end < text.length || start === 0; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    yield { text: text.slice(start, end), start };
  }
}

export const textOf = ({ source, start, end }: Span): string => source.text.slice(start, end);
/** The text of a span in capitals and without blanks, which is how FORTRAN sees it. */
export const squeezedText = (span: Span): string => textOf(span).replace(/\s+/g, '').toUpperCase();
export const joinSpans = (first: Span, last: Span): Span => ({ ...first, end: last.end });

/** The span of a line, without the blanks at its ends. */
export function spanOfLine(source: Source, { text, start }: Line): Span {
  return { source, start: start + text.length - text.trimStart().length, end: start + text.trimEnd().length };
}

/** A cache of the offset at which each line of a source starts. */
const lineStarts = new WeakMap<Source, Int32Array>();

function findLineStarts(source: Source): Int32Array {
  const starts = [0];
  for (let at = source.text.indexOf('\n'); at >= 0; at = source.text.indexOf('\n', at + 1)) starts.push(at + 1);
  return Int32Array.from(starts);
}

/** The line that a span starts on, with its number counted from 1. */
export function lineAt({ source, start }: Span): Line & { readonly number: number } {
  const starts = lineStarts.get(source) ?? findLineStarts(source);
  lineStarts.set(source, starts);
  const number = partitionPoint(starts, (each) => each <= start);
  const [from, next = source.text.length + 1] = starts.subarray(number - 1, number + 1);
  return { text: source.text.slice(from, next - 1), start: from, number };
}

/** Says where a span starts, as in `cell 3, line 7`. */
export function describeSpan(span: Span): string {
  return `${span.source.name}, ${span.source.unit} ${lineAt(span).number}`;
}
