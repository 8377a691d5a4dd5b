/** A program as a book or an editor shows it, with a number before every line. */
import type { Line } from '../../text/source.js';

const NUMBER = /^\s*(\d{1,5})(?:[.:)](?=\s|$)|\s*\||\t|(?=\s|$))/;

export interface Unnumbered {
  readonly lines: readonly Line[];
  /** No program has a second number, a comment or a colon after a statement number. */
  readonly isCertain: boolean;
}

/** The lines without their numbers, if those count up by ones. They may still be statement numbers. */
export function unnumbered(all: readonly Line[]): Unnumbered | undefined {
  const first = all.findIndex(({ text }) => text.trim() !== '');
  if (!NUMBER.test(all[first]?.text ?? '')) return undefined;
  const found: { line: Line; mark: string; number: number }[] = [];
  let blanks = 0;
  for (const line of all.slice(first)) {
    const [mark, digits] = NUMBER.exec(line.text) ?? [];
    const step = Number(digits) - (found.at(-1)?.number ?? Number(digits) - 1);
    if (line.text.trim() === '') blanks++;
    else if (mark === undefined || (step !== 1 && step !== blanks + 1)) return undefined;
    else {
      found[found.length] = { line, mark, number: Number(digits) };
      blanks = 0;
    }
  }
  if (found.length < 2) return undefined;

  // Taking the same width off each line keeps the columns of a card.
  const width = found.reduce((most, { mark }) => Math.max(most, mark.length), 0);
  const lines = found.map(({ line: { text, start }, mark }) => {
    const taken =
      mark.endsWith('\t') || text.slice(mark.length, width).trim() !== '' ? mark.length : Math.min(width, text.length);
    return { text: text.slice(taken), start: start + taken };
  });
  const isCertain = found.some(
    ({ mark }, at) => /[.:)|]/.test(mark) || /^\s*(\d+\s+[A-Z]|C\s+[A-Z][^=]*$)/i.test(lines[at].text),
  );
  return { lines, isCertain };
}
