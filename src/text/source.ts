/** Places in what the user wrote. */

export interface Source {
  /** `cell 3`, or a file's name. */
  readonly name: string;
  readonly text: string;
  /** What to call a line of it. */
  readonly unit: 'line' | 'card';
}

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

export function linesOf(text: string): Line[] {
  let start = 0;
  return text.split('\n').map((each) => {
    const line = { text: each, start };
    start += each.length + 1;
    return line;
  });
}

export const textOf = ({ source, start, end }: Span): string => source.text.slice(start, end);
export const through = (first: Span, last: Span): Span => ({ ...first, end: last.end });

/** A line without the blanks at its ends. */
export function spanOfLine(source: Source, { text, start }: Line): Span {
  return { source, start: start + text.length - text.trimStart().length, end: start + text.trimEnd().length };
}

const lineCache = new WeakMap<Source, Line[]>();

/** The line that a span starts on, with its number counted from 1. */
export function lineAt({ source, start }: Span): Line & { readonly number: number } {
  const lines = lineCache.get(source) ?? linesOf(source.text);
  lineCache.set(source, lines);
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (lines[middle].start <= start) low = middle;
    else high = middle - 1;
  }
  return { ...lines[low], number: low + 1 };
}

/** `cell 3, line 7`. */
export function whereIs(span: Span): string {
  return `${span.source.name}, ${span.source.unit} ${lineAt(span).number}`;
}
