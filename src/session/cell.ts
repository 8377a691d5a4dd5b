/** Parts a cell into its commands, its FORTRAN and its assembly. */
import type { Request } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { cardsOperands } from '../commands/cards.js';
import { LIMITS } from '../limits.js';
import { linesOf, spanOfLine, type Line, type Source, type Span } from '../text/source.js';

export interface Cell {
  readonly source: Source;
  readonly requests: readonly Request[];
  /** The name of each command, with its `%`. */
  readonly commands: readonly Span[];
  readonly fortran: readonly Line[];
  /** The lines at its top that are another tool's. */
  readonly preamble: readonly Line[];
  /** It was pasted with the fences of a Markdown code block. */
  readonly isFenced: boolean;
  /** The block that the last line is still inside. */
  readonly open?: Request;
}

const COMMAND = /^(\s*)%%?([A-Za-z]\w*)(.*)$/;

const FENCE = /^(`{3,}|~{3,})\s*\{?[\w.-]*\}?$/;

/** One of Quarto's options, or the heading of the cell that papermill adds. */
const PREAMBLE = /^([!#] ?\||# Parameters\s*$)/;

export const isComment = ({ text }: Line): boolean => /^\s*(C(\s+[^\s=(].*)?)?\s*$/i.test(text.slice(0, 200));

export function withoutIndent(line: Line, indent: string): Line {
  const { text, start } = line;
  return indent && text.startsWith(indent) ? { text: text.slice(indent.length), start: start + indent.length } : line;
}

export function splitCell(title: string, text: string): Cell {
  const source: Source = { name: title, text, unit: 'line' };
  const requests: Request[] = [];
  const commands: Span[] = [];
  const fortran: Line[] = [];
  const preamble: Line[] = [];
  const top = text.search(/\S/);
  let open: Request | undefined;
  let margin = '';
  let inData = false;
  let isFenced = false;
  for (const line of linesOf(text.replace(/\n$/, ''))) {
    const [, indent = '', typed = '', rest = ''] = COMMAND.exec(line.text) ?? [];
    const name = typed.toLowerCase();
    const above = preamble.at(-1);
    if (line.start === (above ? above.start + above.text.length + 1 : top) && PREAMBLE.test(line.text)) {
      preamble.push(line);
    } else if (FENCE.test(line.text.trim()) && (!open || isFenced) && (!inData || isFenced)) isFenced = true;
    // Any character may mark a continuation in column 6, or start a data card.
    else if (COMMANDS.has(name) || (name !== '' && indent !== '     ' && !inData)) {
      const request: Request = { name, text: rest.trim(), span: spanOfLine(source, line), body: [] };
      commands.push({ ...request.span, end: line.start + line.text.length - rest.length });
      if (name !== 'end' || !open) requests.push(request);
      open =
        name === 'sap' || (name === 'cards' && cardsOperands(request.text.slice(0, LIMITS.command)).from === '')
          ? request
          : undefined;
      margin = name === 'cards' ? indent : '';
    } else if (open) {
      open.body.push(withoutIndent(line, margin));
      if (open.name === 'sap' && /^\s*END\s*$/i.test(line.text)) open = undefined;
    } else {
      fortran.push(line);
      inData ||= /^\s*\*\s*DATA\b/i.test(line.text);
    }
  }
  return { source, requests, commands, fortran, preamble, isFenced, open };
}
