/**
 * Splits the text of a cell into its `%` commands, with the blocks of cards or assembly below them, and its FORTRAN.
 */
import { parseCardsOperands } from '../commands/cards.js';
import type { CommandLine } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { LIMITS } from '../limits.js';
import { linesOf, spanOfLine, type Line, type Source, type Span } from '../text/source.js';

export interface Cell {
  readonly source: Source;
  readonly requests: readonly CommandLine[];
  /** The span of each command's name, with its `%`, for the editor to colour. */
  readonly commandNames: readonly Span[];
  readonly fortran: readonly Line[];
  /** Lines at the top of the cell that belong to another tool, such as Quarto. */
  readonly preamble: readonly Line[];
  /** Whether the cell was pasted with the fences of a Markdown code block. */
  readonly isFenced: boolean;
  /** The `%cards` or `%sap` whose block is still open at the end of the cell. */
  readonly openBlock?: CommandLine;
}

const COMMAND = /^(\s*)%%?([A-Za-z]\w*)(.*)$/;

const FENCE = /^(`{3,}|~{3,})\s*\{?[\w.-]*\}?$/;

/** Matches one of Quarto's options, or the heading of the cell that papermill adds. */
const PREAMBLE = /^([!#] ?\||# Parameters\s*$)/;

/** Whether a line is blank or a comment. A comment is a C and a blank, unless `=` or `(` follows. */
export const isComment = ({ text }: Line): boolean => /^\s*(C(\s+[^\s=(].*)?)?\s*$/i.test(text.slice(0, 200));

export function withoutIndent(line: Line, indent: string): Line {
  const { text, start } = line;
  return indent && text.startsWith(indent) ? { text: text.slice(indent.length), start: start + indent.length } : line;
}

export function splitCell(cellName: string, text: string): Cell {
  const source: Source = { name: cellName, text, unit: 'line' };
  const requests: CommandLine[] = [];
  const commandNames: Span[] = [];
  const fortran: Line[] = [];
  const preamble: Line[] = [];
  const top = text.search(/\S/);
  let openBlock: CommandLine | undefined;
  let blockIndent = '';
  let inData = false;
  let isFenced = false;
  for (const line of linesOf(text.replace(/\n$/, ''))) {
    const [, indent = '', typed = '', rest = ''] = COMMAND.exec(line.text) ?? [];
    const name = typed.toLowerCase();
    const above = preamble.at(-1);
    if (line.start === (above ? above.start + above.text.length + 1 : top) && PREAMBLE.test(line.text)) {
      preamble.push(line);
    } else if (FENCE.test(line.text.trim()) && (!openBlock || isFenced) && (!inData || isFenced)) isFenced = true;
    // A % that starts no known command may be a continuation mark in column 6, or the start of a data card.
    else if (COMMANDS.has(name) || (name !== '' && indent !== '     ' && !inData)) {
      const request: CommandLine = { name, text: rest.trim(), span: spanOfLine(source, line), body: [] };
      commandNames.push({ ...request.span, end: line.start + line.text.length - rest.length });
      if (name !== 'end' || !openBlock) requests.push(request);
      openBlock =
        name === 'sap' || (name === 'cards' && parseCardsOperands(request.text.slice(0, LIMITS.command)).from === '')
          ? request
          : undefined;
      blockIndent = name === 'cards' ? indent : '';
    } else if (openBlock) {
      openBlock.body.push(withoutIndent(line, blockIndent));
      if (openBlock.name === 'sap' && /^\s*END\s*$/i.test(line.text)) openBlock = undefined;
    } else {
      fortran.push(line);
      inData ||= /^\s*\*\s*DATA\b/i.test(line.text);
    }
  }
  return { source, requests, commandNames, fortran, preamble, isFenced, openBlock };
}
