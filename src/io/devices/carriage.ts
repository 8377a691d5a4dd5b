/** The printer's carriage control. */
import type { OutputRecord } from '../transfer.js';

export interface PrintedLine {
  /** As the program wrote it, with any control character in column 1. */
  readonly record: string;
  /** As it stands on the paper. */
  readonly text: string;
  /** What the paper did first. */
  readonly advance: 'single' | 'double' | 'page' | 'none';
}

const CONTROLS: Readonly<Record<string, PrintedLine['advance'] | undefined>> = {
  '0': 'double',
  '1': 'page',
  '+': 'none',
};

export function printedLine({ text, controlled }: OutputRecord): PrintedLine {
  const record = text.trimEnd();
  const advance = controlled ? CONTROLS[text[0]] : undefined;
  return advance
    ? { record, text: ` ${record.slice(1)}`.trimEnd(), advance }
    : { record, text: record, advance: 'single' };
}

/** The other way about: the line that a program would have written, to put this on the paper. */
export function withRecord(line: Omit<PrintedLine, 'record'>): PrintedLine {
  const control = Object.keys(CONTROLS).find((character) => CONTROLS[character] === line.advance);
  return { ...line, record: control ? control + line.text.replace(/^ /, '') : line.text };
}

/** Plain text has no pages and cannot overprint: a new page is a blank line, and an overprint has a line to itself. */
export function plainLines(lines: readonly PrintedLine[], atTop: boolean): string[] {
  return lines.flatMap(({ text, advance }, at) =>
    advance === 'double' || (advance === 'page' && !(atTop && at === 0)) ? ['', text] : [text],
  );
}
