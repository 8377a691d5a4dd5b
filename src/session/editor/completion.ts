/**
 * Answers Jupyter's three questions about a cell that is being typed: how to complete a word, what the word at the
 * cursor means, and whether the cell is ready to run. Positions are offsets into the JavaScript string.
 */
import {
  SELECT_ENTRIES,
  commandViews,
  entryViews,
  functionEntry,
  instructionEntry,
  statementEntry,
} from '../../commands/help.js';
import { COMMANDS, commandOn } from '../../commands/index.js';
import { INTRINSICS, findIntrinsic } from '../../compiler/intrinsics.js';
import { STATEMENT_FORMS } from '../../compiler/parse/statement-forms.js';
import { findStatementForm, readsAsStatement } from '../../compiler/parse/statement.js';
import { parseStatements } from '../../compiler/parse/cell.js';
import { splitStatements } from '../../compiler/source/source-form.js';
import { SqueezedStatement } from '../../compiler/source/squeeze.js';
import { display, type Display, type View } from '../../display/display.js';
import { table } from '../../display/table.js';
import { LIMITS } from '../../limits.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { octal } from '../../machine/word.js';
import type { Computer } from '../../runtime/computer.js';
import { VARIABLE_COLUMNS, variableRow, variablesOf } from '../../runtime/debug/variables.js';
import { collectError } from '../../text/diagnostic.js';
import { normalizeText, toCapitals } from '../../text/reading.js';
import { isComment, splitCell } from '../cell.js';

/** How many characters to examine beside the cursor or at the end of a cell. It keeps a very long line quick. */
const MAX_CONTEXT = 200;

export interface Completions {
  readonly matches: readonly { readonly text: string; readonly type: 'magic' | 'keyword' | 'function' | 'instance' }[];
  /** Where the text that a match replaces starts. That text ends at the cursor. */
  readonly start: number;
}

/**
 * Returns the text of the cursor's line before and after the cursor. If the line is in a block of data cards or
 * assembly, `block` is the command that opened it: `cards` or `sap`.
 */
function cursorContext(code: string, cursor: number): { before: string; after: string; block?: string } {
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
    const printed = /plot|table|export|assert/.test(command.name)
      ? printouts.all.flatMap(({ results }) => results.names).filter((each) => !resident.variables.has(each))
      : [];
    // The usage text shows whether the command takes variables: `NAME`, the `Y,` of %plot, or the `A` of %assert.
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

  // A keyword of several words, such as GO TO, is matched from the start of the statement, but only the text from the
  // current word on is offered. The default `?` matches no keyword.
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

/** Describes a variable, a subprogram or a built-in function. Returns undefined if the name is none of these. */
function describeName(computer: Computer, name: string): View[] | undefined {
  const { loader } = computer;
  const variable = variablesOf(computer).find((each) => each.name === name);
  if (variable) return [table(VARIABLE_COLUMNS, [variableRow(computer, variable)])];
  const procedure = loader.resident.procedures.get(name);
  const builtInFunction = findIntrinsic(name);
  if (!procedure) return builtInFunction && entryViews(functionEntry(builtInFunction));
  const { signature, module, offset } = procedure;
  const dummies = signature.parameters?.map((each) => each.name).join(', ');
  return entryViews([
    dummies ? `${name} (${dummies})` : name,
    `The ${signature.kind} from ${module.origin}, entered at ${octal(loader.startOf(module) + offset, 5)}.`,
  ]);
}

/**
 * Explains the word at the cursor. Failing that, explains the function whose parentheses the cursor is in, or else the
 * line's command or statement.
 */
export function inspect(computer: Computer, code: string, cursor: number): Display | undefined {
  const { before, after, block } = cursorContext(code, cursor);
  const line = before + after;
  const word = toCapitals((/[A-Z][A-Z\d]*$/i.exec(before)?.[0] ?? '') + (/^[A-Z\d]*/i.exec(after)?.[0] ?? ''));
  const command = commandOn(line);
  const instruction = block === 'sap' ? INSTRUCTION_NAMED.get(word) : undefined;
  // A select instruction chooses an input or output unit.
  const selectEntry = block === 'sap' ? SELECT_ENTRIES.get(word) : undefined;
  // The name before a parenthesis that is still open at the cursor.
  const callee = toCapitals(/([A-Z][A-Z\d]*)\s*\((?:[^()]|\([^()]*\))*$/i.exec(before)?.[1] ?? '');
  const form = block
    ? undefined
    : findStatementForm(
        new SqueezedStatement({ name: 'cell', text: line, unit: 'line' }).add(line.replace(/^[\s\d]*/, ''), 0),
      );

  const views =
    (instruction && entryViews(instructionEntry(instruction))) ??
    (selectEntry && entryViews(selectEntry)) ??
    (command && /^\s*%*\w*$/.test(before)
      ? undefined
      : (describeName(computer, word) ?? describeName(computer, callee))) ??
    (command && commandViews(command)) ??
    (form && entryViews(statementEntry(form)));
  return views && display('help', views);
}

/**
 * Tells a console whether to run the cell, or to ask for another line (`incomplete`). A cell is incomplete while a
 * block, statement or subprogram is unfinished, or a statement number is missing. An empty line always ends the cell.
 */
export function checkCompleteness(
  code: string,
  { loader: { resident } }: Computer,
): 'complete' | 'incomplete' | 'invalid' {
  const text = normalizeText(code);
  if (/(^|\n)[ \t]*$/.test(text.slice(-MAX_CONTEXT)) || text.length > LIMITS.source) return 'complete';
  const { source, fortran, openBlock, requests } = splitCell('cell', text);
  if (openBlock) return 'incomplete';
  if (requests.some(({ name }) => !COMMANDS.has(name))) return 'invalid';
  const texts = [...splitStatements(source, fortran, readsAsStatement, [])];
  const last = texts.at(-1);
  if (last && last.isUnfinished && !isComment(fortran[fortran.length - 1])) {
    return 'incomplete';
  }

  const statements = collectError([], () => parseStatements(texts, resident.variables, []));
  if (!statements) return 'invalid';
  // The last line may be a bare expression whose value is to be shown, although it is not a valid statement.
  const isFinalExpression = (at: number): boolean =>
    at === texts.length - 1 && /^[A-Z\d+\-*/(),.]+$/.test(texts[at].masked) && !findStatementForm(texts[at]);
  if (statements.some(({ kind }, at) => kind === 'faulty' && !isFinalExpression(at))) return 'invalid';
  const numbers = new Set(statements.map(({ label }) => label?.number));
  const hasUndefinedNumber = statements.some((statement) => {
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
  const lastUnitBoundary = statements.findLast(
    ({ kind }) => kind === 'subroutine' || kind === 'function' || kind === 'end',
  );
  return hasUndefinedNumber || (lastUnitBoundary && lastUnitBoundary.kind !== 'end') ? 'incomplete' : 'complete';
}
