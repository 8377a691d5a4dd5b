/**
 * Carriage control: the first character of a printed record can tell the printer how to move the paper, and is then not
 * printed. A blank means single spacing, `0` double spacing, `1` a new page, and `+` printing over the last line.
 */
import type { OutputRecord } from '../transfer.js';

export interface PrintedLine {
  /** The line as the program wrote it, with any control character in column 1. */
  readonly record: string;
  /** The line as it appears on the paper. */
  readonly text: string;
  /** How the paper moved before the line was printed. */
  readonly advance: 'single' | 'double' | 'page' | 'none';
}

const CARRIAGE_CONTROLS: Readonly<Record<string, PrintedLine['advance'] | undefined>> = {
  '0': 'double',
  '1': 'page',
  '+': 'none',
};

/** Works out how a record appears on the paper. */
export function applyCarriageControl({ text, hasCarriageControl }: OutputRecord): PrintedLine {
  const record = text.trimEnd();
  const advance = hasCarriageControl ? CARRIAGE_CONTROLS[text[0]] : undefined;
  return advance
    ? { record, text: ` ${record.slice(1)}`.trimEnd(), advance }
    : { record, text: record, advance: 'single' };
}

/** The inverse of `applyCarriageControl`: adds the record that a program would have written to print this line. */
export function addRecord(line: Omit<PrintedLine, 'record'>): PrintedLine {
  const control = Object.keys(CARRIAGE_CONTROLS).find((character) => CARRIAGE_CONTROLS[character] === line.advance);
  return { ...line, record: control ? control + line.text.replace(/^ /, '') : line.text };
}

/**
 * Renders lines as plain text, which has no pages and cannot overprint. A new page becomes a blank line, except at the
 * top of the output, and an overprint gets a line of its own.
 */
export function toPlainLines(lines: readonly PrintedLine[], isTopOfOutput: boolean): string[] {
  return lines.flatMap(({ text, advance }, at) =>
    advance === 'double' || (advance === 'page' && !(isTopOfOutput && at === 0)) ? ['', text] : [text],
  );
}
