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
  readonly commandLines: readonly CommandLine[];
  /** The span of each command's name, with its `%`, for the editor to colour. */
  readonly commandNames: readonly Span[];
  readonly fortran: readonly Line[];
  /** Lines at the top of the cell that belong to another tool, such as Quarto. */
  readonly preamble: readonly Line[];
  /** Whether the cell was pasted with the fences of a Markdown code block. */
  readonly isFenced: boolean;
  /** The `%cards`, or the `%sap` (which starts assembly), whose block is still open at the end of the cell. */
  readonly openBlock?: CommandLine;
}

/** Splits a line such as `  %break 10` into its indent, its name and the rest. `%%break` is accepted too. */
const COMMAND = /^(\s*)%%?([A-Za-z]\w*)(.*)$/;

/** A line that opens or closes a Markdown code block, perhaps with the name of a language. */
const FENCE = /^(`{3,}|~{3,})\s*\{?[\w.-]*\}?$/;

/** Matches one of Quarto's options, such as `!| echo: false` or `#| echo: false`, or the heading of the cell that papermill adds. */
const PREAMBLE = /^([!#] ?\||# Parameters\s*$)/;

/** A blank line, or a C with nothing or a blank after it. `C = 1.` and `C (I) = 1.` are formulas, and do not match. */
const BLANK_OR_COMMENT = /^\s*(C(\s+[^\s=(].*)?)?\s*$/i;

/** Only the start of a line is matched, so that a huge line cannot make the pattern slow. */
const MAX_MATCHED_LENGTH = 200;

export const isBlankOrComment = ({ text }: Line): boolean => BLANK_OR_COMMENT.test(text.slice(0, MAX_MATCHED_LENGTH));

export function withoutIndent(line: Line, indent: string): Line {
  const { text, start } = line;
  return indent && text.startsWith(indent) ? { text: text.slice(indent.length), start: start + indent.length } : line;
}

export function splitCell(cellName: string, text: string): Cell {
  const source: Source = { name: cellName, text, unit: 'line' };
  const commandLines: CommandLine[] = [];
  const commandNames: Span[] = [];
  const fortran: Line[] = [];
  const preamble: Line[] = [];
  const textStart = text.search(/\S/);
  let openBlock: CommandLine | undefined;
  let blockIndent = '';
  // Whether a `* DATA` line has been passed. In an old deck, the lines after it are data cards.
  let inData = false;
  let isFenced = false;
  for (const line of linesOf(text.replace(/\n$/, ''))) {
    const [, indent = '', typedName = '', rest = ''] = COMMAND.exec(line.text) ?? [];
    const name = typedName.toLowerCase();
    // The preamble must be consecutive lines at the very top, so only the line just after it can add to it.
    const lastPreambleLine = preamble.at(-1);
    const preambleEnd = lastPreambleLine ? lastPreambleLine.start + lastPreambleLine.text.length + 1 : textStart;
    // A % that starts no known command may be a card's continuation mark in column 6, or part of a deck's data.
    const mayBeOtherText = indent === ' '.repeat(5) || inData;
    const isCommand = COMMANDS.has(name) || (name !== '' && !mayBeOtherText);
    if (line.start === preambleEnd && PREAMBLE.test(line.text)) {
      preamble.push(line);
    } else if (FENCE.test(line.text.trim()) && (isFenced || (!openBlock && !inData))) {
      // Among data or assembly, a fence counts only if it closes an earlier one.
      isFenced = true;
    } else if (isCommand) {
      const commandLine: CommandLine = { name, text: rest.trim(), span: spanOfLine(source, line), body: [] };
      commandNames.push({ ...commandLine.span, end: line.start + line.text.length - rest.length });
      // An `%end` has done its job by closing the open block. One with no block is kept, so that it is reported.
      if (name !== 'end' || !openBlock) commandLines.push(commandLine);
      // `%cards` opens a block only if it names no file.
      openBlock =
        name === 'sap' ||
        (name === 'cards' && parseCardsOperands(commandLine.text.slice(0, LIMITS.command)).from === '')
          ? commandLine
          : undefined;
      // Columns matter on a data card, so they are counted from the command's own indent.
      blockIndent = name === 'cards' ? indent : '';
    } else if (openBlock) {
      openBlock.body.push(withoutIndent(line, blockIndent));
      if (openBlock.name === 'sap' && /^\s*END\s*$/i.test(line.text)) openBlock = undefined;
    } else {
      fortran.push(line);
      inData ||= /^\s*\*\s*DATA\b/i.test(line.text);
    }
  }
  return { source, commandLines, commandNames, fortran, preamble, isFenced, openBlock };
}
