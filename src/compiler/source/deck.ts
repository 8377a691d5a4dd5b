/** Parts a deck's program from the data that came with it: after `* DATA`, or after the last END. */
import type { Line } from '../../text/source.js';

export interface Deck {
  readonly program: readonly Line[];
  readonly data?: readonly Line[];
  /** A `* DATA` card leaves no doubt. */
  readonly isMarked?: true;
}

const squeezed = ({ text }: Line): string => text.replace(/\s+/g, '').toUpperCase();

const isEnd = (line: Line): boolean =>
  /^\d*END(\([\d,]*\))?$/.test(
    squeezed({ ...line, text: line.text.replace(/(?<=^.{72,}\s)\S{1,8}\s*$|(?<=^.{71}\s).{1,8}$/, '') }),
  );
const isHeading = (line: Line): boolean => /^(SUBROUTINE|FUNCTION)[A-Z][^=]*$/.test(squeezed(line));
const isRemark = ({ text }: Line): boolean => /^[C*]|^\s*(C\s|C?$)/i.test(text);
const isNumeric = ({ text }: Line): boolean => /^[\d\s.,;+E-]+$/i.test(text) && /\d/.test(text);

export function splitDeck(lines: readonly Line[]): Deck {
  const marker = lines.findIndex(
    ({ text }) => /^\s*\*\s*DATA\b/i.test(text) && (text.startsWith('*') || /^\s*\*\s*DATA\s*$/i.test(text)),
  );
  if (marker >= 0) return { program: lines.slice(0, marker), data: lines.slice(marker + 1), isMarked: true };

  let unmatchedEnds = 0;
  let reads = false;
  for (const [at, line] of lines.entries()) {
    if (line.text.length > 200) continue;
    reads ||= /^\d*READ/.test(squeezed(line));
    if (isHeading(line)) unmatchedEnds--;
    if (!isEnd(line)) continue;
    unmatchedEnds++;
    let first = at + 1;
    while (first < lines.length && isRemark(lines[first])) first++;
    if (first === lines.length || isHeading(lines[first])) continue;
    // Until the main program has had its END, what follows may be the main program.
    const isStatement = /^\d*[A-Z][A-Z\d]*(\([^=]*\))?=/.test(squeezed(lines[first]).slice(0, 200));
    if (isNumeric(lines[first]) || (unmatchedEnds > 0 && reads && !isStatement)) {
      return { program: lines.slice(0, at + 1), data: lines.slice(at + 1) };
    }
  }
  return { program: lines };
}
