/** Removes the line numbers from a program that was copied from a book or an editor with a number before every line. */
import type { Line } from '../../text/source.js';

/**
 * A number at the start of a line, with what separates it from the text: `12`, `12.`, `12:`, `12)`, `12 |` or a tab.
 */
const LINE_NUMBER = /^\s*(\d{1,5})(?:[.:)](?=\s|$)|\s*\||\t|(?=\s|$))/;

export interface StrippedListing {
  readonly lines: readonly Line[];
  /**
   * The numbers cannot be FORTRAN statement numbers, because one of them is followed by punctuation, by a second number
   * or by a comment.
   */
  readonly isCertain: boolean;
}

/**
 * Returns the lines without their numbers, or undefined unless every line has a number and they count up by ones. Blank
 * lines may be counted or not. The numbers could still be statement numbers, so the caller has to decide.
 */
export function stripLineNumbers(allLines: readonly Line[]): StrippedListing | undefined {
  const first = allLines.findIndex(({ text }) => text.trim() !== '');
  if (!LINE_NUMBER.test(allLines[first]?.text ?? '')) return undefined;
  const numbered: { line: Line; prefix: string; number: number }[] = [];
  let blanks = 0;
  for (const line of allLines.slice(first)) {
    const [prefix, digits] = LINE_NUMBER.exec(line.text) ?? [];
    // How far the number has gone up since the line before. For the first line, this comes to 1.
    const step = Number(digits) - (numbered.at(-1)?.number ?? Number(digits) - 1);
    if (line.text.trim() === '') blanks++;
    else if (prefix === undefined || (step !== 1 && step !== blanks + 1)) return undefined;
    else {
      numbered.push({ line, prefix, number: Number(digits) });
      blanks = 0;
    }
  }
  if (numbered.length < 2) return undefined;

  // Cut the same width off each line where possible, so that the columns of a card stay aligned.
  const width = numbered.reduce((max, { prefix }) => Math.max(max, prefix.length), 0);
  const lines = numbered.map(({ line: { text, start }, prefix }) => {
    const cut =
      prefix.endsWith('\t') || text.slice(prefix.length, width).trim() !== ''
        ? prefix.length
        : Math.min(width, text.length);
    return { text: text.slice(cut), start: start + cut };
  });
  const isCertain = numbered.some(
    ({ prefix }, at) => /[.:)|]/.test(prefix) || /^\s*(\d+\s+[A-Z]|C\s+[A-Z][^=]*$)/i.test(lines[at].text),
  );
  return { lines, isCertain };
}
