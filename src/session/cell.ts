/** Parts a cell into its commands, its FORTRAN and its assembly. */
import type { Request } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { linesOf, spanOfLine, type Line, type Source } from '../text/source.js';

export interface Cell {
  readonly source: Source;
  readonly requests: readonly Request[];
  readonly fortran: readonly Line[];
  /** The block that the last line is still inside. */
  readonly open?: Request;
}

const COMMAND = /^(\s*)%%?([A-Za-z]\w*)(.*)$/;

export const isComment = ({ text }: Line): boolean => /^\s*(C(\s+[^\s=(].*)?)?\s*$/i.test(text.slice(0, 200));

export function withoutIndent({ text, start }: Line, indent: string): Line {
  return text.startsWith(indent) ? { text: text.slice(indent.length), start: start + indent.length } : { text, start };
}

export function splitCell(title: string, text: string): Cell {
  const source: Source = { name: title, text, unit: 'line' };
  const requests: Request[] = [];
  const fortran: Line[] = [];
  let open: Request | undefined;
  let margin = '';
  let inData = false;
  for (const line of linesOf(text.replace(/\n$/, ''))) {
    const [, indent = '', typed = '', rest = ''] = COMMAND.exec(line.text) ?? [];
    const name = typed.toLowerCase();
    // Any character may mark a continuation in column 6, or start a data card.
    if (COMMANDS.has(name) || (name !== '' && indent !== '     ' && !inData)) {
      const request: Request = { name, text: rest.trim(), span: spanOfLine(source, line), body: [] };
      if (name !== 'end' || !open) requests.push(request);
      open = name === 'sap' || (name === 'cards' && request.text === '') ? request : undefined;
      margin = name === 'cards' ? indent : '';
    } else if (open) {
      open.body.push(withoutIndent(line, margin));
      if (open.name === 'sap' && /^\s*END\s*$/i.test(line.text)) open = undefined;
    } else {
      fortran.push(line);
      inData ||= /^\s*\*\s*DATA\b/i.test(line.text);
    }
  }
  return { source, requests, fortran, open };
}
