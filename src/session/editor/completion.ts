/** Tab: offers the ways to complete the word at the cursor. The cursor is an offset into the JavaScript string. */
import { SELECT_ENTRIES } from '../../commands/help.js';
import { COMMANDS, commandOn } from '../../commands/index.js';
import { INTRINSICS } from '../../compiler/intrinsics.js';
import { STATEMENT_FORMS } from '../../compiler/parse/statement-forms.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import type { Computer } from '../../runtime/computer.js';
import { normalizeText, toCapitals } from '../../text/reading.js';
import { splitCell } from '../cell.js';

/** How many characters to examine beside the cursor or at the end of a cell. It keeps a very long line quick. */
export const MAX_CONTEXT = 200;

export interface Completions {
  /** Each `type` is Jupyter's word, and chooses an icon: `magic` is a % command, and `instance` is a variable. */
  readonly matches: readonly { readonly text: string; readonly type: 'magic' | 'keyword' | 'function' | 'instance' }[];
  /** Where the text that a match replaces starts. That text ends at the cursor. */
  readonly start: number;
}

/**
 * Returns the text of the cursor's line before and after the cursor. If the line is in a block of data cards or
 * assembly, `block` is the command that opened it: `cards` or `sap`.
 */
export function cursorContext(code: string, cursor: number): { before: string; after: string; block?: string } {
  const start = cursor === 0 ? 0 : code.lastIndexOf('\n', cursor - 1) + 1;
  const [after] = /^.*/.exec(code.slice(cursor, cursor + MAX_CONTEXT)) ?? [''];
  return {
    before: code.slice(Math.max(start, cursor - MAX_CONTEXT), cursor),
    after,
    block: splitCell('cell', normalizeText(code.slice(0, start))).openBlock?.name,
  };
}

/** Lists the commands, keywords and names that could complete the word before the cursor. */
export function complete({ loader: { resident }, printouts }: Computer, code: string, cursor: number): Completions {
  const { before, block } = cursorContext(code, cursor);
  const matching = (
    typed: string,
    type: Completions['matches'][number]['type'],
    names: Iterable<string>,
  ): Completions['matches'] =>
    [...new Set(names)]
      .filter((name) => toCapitals(name).startsWith(toCapitals(typed)))
      .sort()
      .map((text) => ({ text, type }));

  // The line so far is the start of a command's name, such as `%pl`.
  const [, percentSigns, name] = /^\s*(%%?)(\w*)$/.exec(before) ?? [];
  if (percentSigns) {
    return {
      matches: matching(
        percentSigns + name,
        'magic',
        [...COMMANDS.keys()].map((each) => percentSigns + each),
      ),
      start: cursor - percentSigns.length - name.length,
    };
  }
  const [word] = /[A-Z][A-Z\d]*$/i.exec(before) ?? [''];
  const start = cursor - word.length;
  const names = [
    ...matching(word, 'instance', resident.variables.keys()),
    ...matching(word, 'function', resident.procedures.keys()),
  ];
  const command = commandOn(before);
  if (command) {
    // These commands can also use a name that an earlier run printed, even if no such variable is resident.
    const printedNames = /plot|table|export|assert/.test(command.name)
      ? printouts.all.flatMap(({ results }) => results.names).filter((each) => !resident.variables.has(each))
      : [];
    // The usage text shows whether the command takes variables: `NAME`, the `Y,` of %plot, or the `A` of %assert.
    const takesNames = /NAME|Y,|^A /.test(command.operands);
    return {
      matches: [
        ...(takesNames ? [...names, ...matching(word, 'instance', printedNames)] : []),
        ...matching(word, 'keyword', command.words ?? []),
      ],
      start,
    };
  }
  // Assembly takes operation codes and names. A data card takes nothing.
  if (block) {
    return {
      matches:
        block === 'sap'
          ? [...matching(word, 'keyword', [...INSTRUCTION_NAMED.keys(), ...SELECT_ENTRIES.keys()]), ...names]
          : [],
      start,
    };
  }

  // A keyword of several words, such as GO TO, is matched from the start of the statement, but only the text from the
  // current word on is offered: `5 GO T` offers `TO`. The default, `?`, is a placeholder that matches no keyword.
  const [, statementStart = '?'] = /^[\s\d]*([A-Z( ]*)$/i.exec(before) ?? [];
  const keywords = matching(
    statementStart,
    'keyword',
    STATEMENT_FORMS.map(({ keyword }) => keyword),
  ).map((match) => ({ ...match, text: match.text.slice(statementStart.length - word.length) }));
  const functions = matching(
    word,
    'function',
    [...INTRINSICS.keys()].filter((each) => !resident.procedures.has(each)),
  );
  return { matches: [...keywords, ...names, ...functions], start };
}
