/** Help for someone typing a cell. Positions are offsets into the JavaScript string. */
import {
  SELECT_ENTRIES,
  commandEntry,
  entryViews,
  functionEntry,
  instructionEntry,
  statementEntry,
} from '../../commands/help.js';
import { COMMANDS, commandOn } from '../../commands/index.js';
import { FUNCTIONS, builtIn } from '../../compiler/intrinsics.js';
import { STATEMENT_FORMS } from '../../compiler/parse/statement-forms.js';
import { formOf, readsAsStatement } from '../../compiler/parse/statement.js';
import { parseStatements } from '../../compiler/parse/statements.js';
import { statementsOf } from '../../compiler/source/source-form.js';
import { Squeezed } from '../../compiler/source/squeeze.js';
import { display, type Display, type View } from '../../display/display.js';
import { table } from '../../display/table.js';
import { LIMITS } from '../../limits.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { octal } from '../../machine/word.js';
import type { Computer } from '../../runtime/computer.js';
import { VARIABLE_COLUMNS, variableRow, variablesOf } from '../../runtime/debug/variables.js';
import { collectError } from '../../text/diagnostic.js';
import { toCapitals, normalizeText } from '../../text/reading.js';
import { isComment, splitCell } from '../cell.js';

export interface Completions {
  readonly matches: readonly { readonly text: string; readonly type: 'magic' | 'keyword' | 'function' | 'instance' }[];
  /** Where the text that they replace starts. It ends at the cursor. */
  readonly start: number;
}

/** The line that the cursor is on, in two parts, and the `%cards` or `%sap` that it is below. */
function around(code: string, cursor: number): { before: string; after: string; block?: string } {
  const start = cursor === 0 ? 0 : code.lastIndexOf('\n', cursor - 1) + 1;
  const [after] = /^.*/.exec(code.slice(cursor, cursor + 200)) ?? [''];
  return {
    before: code.slice(Math.max(start, cursor - 200), cursor),
    after,
    block: splitCell('cell', normalizeText(code.slice(0, start))).open?.name,
  };
}

export function complete({ loader: { resident }, printouts }: Computer, code: string, cursor: number): Completions {
  const { before, block } = around(code, cursor);
  const matching = (
    typed: string,
    type: Completions['matches'][number]['type'],
    names: Iterable<string>,
  ): Completions['matches'] =>
    [...new Set(names)]
      .filter((name) => toCapitals(name).startsWith(toCapitals(typed)))
      .sort()
      .map((text) => ({ text, type }));

  const [, marks, name] = /^\s*(%%?)(\w*)$/.exec(before) ?? [];
  if (marks) {
    return {
      matches: matching(
        marks + name,
        'magic',
        [...COMMANDS.keys()].map((each) => marks + each),
      ),
      start: cursor - marks.length - name.length,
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
    const printed = /plot|table|export|assert/.test(command.name)
      ? printouts.all.flatMap(({ results }) => results.names).filter((each) => !resident.variables.has(each))
      : [];
    const takesNames = /NAME|Y,|^A /.test(command.operands);
    return {
      matches: [
        ...(takesNames ? [...names, ...matching(word, 'instance', printed)] : []),
        ...matching(word, 'keyword', command.words ?? []),
      ],
      start,
    };
  }
  if (block) {
    return {
      matches:
        block === 'sap'
          ? [...matching(word, 'keyword', [...INSTRUCTION_NAMED.keys(), ...SELECT_ENTRIES.keys()]), ...names]
          : [],
      start,
    };
  }

  // A keyword of several words is matched from the start of the statement, and completed from the word in hand.
  const [, opening = '?'] = /^[\s\d]*([A-Z( ]*)$/i.exec(before) ?? [];
  const keywords = matching(
    opening,
    'keyword',
    STATEMENT_FORMS.map(({ keyword }) => keyword),
  ).map((match) => ({ ...match, text: match.text.slice(opening.length - word.length) }));
  const functions = matching(
    word,
    'function',
    [...FUNCTIONS.keys()].filter((each) => !resident.procedures.has(each)),
  );
  return { matches: [...keywords, ...names, ...functions], start };
}

function nameViews(computer: Computer, name: string): View[] | undefined {
  const { loader } = computer;
  const variable = variablesOf(computer).find((each) => each.name === name);
  if (variable) return [table(VARIABLE_COLUMNS, [variableRow(computer, variable)])];
  const procedure = loader.resident.procedures.get(name);
  const fn = builtIn(name);
  if (!procedure) return fn && entryViews(functionEntry(fn));
  const { signature, module, offset } = procedure;
  const list = signature.parameters?.map((each) => each.name).join(', ');
  return entryViews([
    list ? `${name} (${list})` : name,
    `The ${signature.kind} from ${module.origin}, entered at ${octal(loader.startOf(module) + offset, 5)}.`,
  ]);
}

/** Explains the word at the cursor; failing that, the function whose parentheses it is in, or the statement. */
export function inspect(computer: Computer, code: string, cursor: number): Display | undefined {
  const { before, after, block } = around(code, cursor);
  const line = before + after;
  const word = toCapitals((/[A-Z][A-Z\d]*$/i.exec(before)?.[0] ?? '') + (/^[A-Z\d]*/i.exec(after)?.[0] ?? ''));
  const command = commandOn(line);
  const instruction = block === 'sap' ? INSTRUCTION_NAMED.get(word) : undefined;
  const select = block === 'sap' ? SELECT_ENTRIES.get(word) : undefined;
  const callee = toCapitals(/([A-Z][A-Z\d]*)\s*\((?:[^()]|\([^()]*\))*$/i.exec(before)?.[1] ?? '');
  const form = block
    ? undefined
    : formOf(new Squeezed({ name: 'cell', text: line, unit: 'line' }).add(line.replace(/^[\s\d]*/, ''), 0));

  const views =
    (instruction && entryViews(instructionEntry(instruction))) ??
    (select && entryViews(select)) ??
    (command && /^\s*%*\w*$/.test(before) ? undefined : (nameViews(computer, word) ?? nameViews(computer, callee))) ??
    (command && entryViews(commandEntry(command))) ??
    (form && entryViews(statementEntry(form)));
  return views && display('help', views);
}

/** `incomplete` asks a console for another line. An empty line always ends the cell. */
export function completeness(code: string, { loader: { resident } }: Computer): 'complete' | 'incomplete' | 'invalid' {
  const text = normalizeText(code);
  if (/(^|\n)[ \t]*$/.test(text.slice(-200)) || text.length > LIMITS.source) return 'complete';
  const { source, fortran, open, requests } = splitCell('cell', text);
  if (open) return 'incomplete';
  if (requests.some(({ name }) => !COMMANDS.has(name))) return 'invalid';
  const texts = [...statementsOf(source, fortran, readsAsStatement, [])];
  const last = texts.at(-1);
  if (last && last.isUnfinished && !isComment(fortran[fortran.length - 1])) {
    return 'incomplete';
  }

  const statements = collectError([], () => parseStatements(texts, resident.variables, []));
  if (!statements) return 'invalid';
  // The last line may be an expression, whose value is wanted.
  const isValue = (at: number): boolean =>
    at === texts.length - 1 && /^[A-Z\d+\-*/(),.]+$/.test(texts[at].shape) && !formOf(texts[at]);
  if (statements.some(({ kind }, at) => kind === 'faulty' && !isValue(at))) return 'invalid';
  const numbers = new Set(statements.map(({ label }) => label?.number));
  const lacksNumber = statements.some((statement) => {
    if (statement.kind === 'do') return !numbers.has(statement.last.number);
    if (statement.kind === 'device') {
      return (
        statement.format !== undefined &&
        !numbers.has(statement.format.number) &&
        !resident.formats.has(statement.format.number)
      );
    }
    return (
      'targets' in statement &&
      statement.targets.some(({ number }) => !numbers.has(number) && !resident.statements.has(number))
    );
  });
  const boundary = statements.findLast(({ kind }) => kind === 'subroutine' || kind === 'function' || kind === 'end');
  return lacksNumber || (boundary && boundary.kind !== 'end') ? 'incomplete' : 'complete';
}
