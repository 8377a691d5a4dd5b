/** Shift-Tab: explains the word at the cursor. The cursor is an offset into the JavaScript string. */
import {
  commandViews,
  entryViews,
  functionEntry,
  instructionEntry,
  SELECT_ENTRIES,
  statementEntry,
} from '../../commands/help.js';
import { commandOn } from '../../commands/index.js';
import { findIntrinsic } from '../../compiler/intrinsics.js';
import { findStatementForm } from '../../compiler/parse/statement.js';
import { SqueezedStatement } from '../../compiler/source/squeeze.js';
import { display, type Display, type View } from '../../display/display.js';
import { table } from '../../display/table.js';
import { INSTRUCTION_NAMED } from '../../machine/instructions.js';
import { octal } from '../../machine/word.js';
import type { Computer } from '../../runtime/computer.js';
import { VARIABLE_COLUMNS, variableRow, variablesOf } from '../../runtime/debug/variables.js';
import { toCapitals } from '../../text/reading.js';
import { cursorContext } from './completion.js';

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
  // The assembler has short names that select a device, such as RCD for the card reader.
  const selectEntry = block === 'sap' ? SELECT_ENTRIES.get(word) : undefined;
  // The name before a parenthesis that is still open at the cursor: MAX1F in `MAX1F(A(I), B`.
  const callee = toCapitals(/([A-Z][A-Z\d]*)\s*\((?:[^()]|\([^()]*\))*$/i.exec(before)?.[1] ?? '');
  // The kind of statement on this line, found from its text without the statement number.
  const form = block
    ? undefined
    : findStatementForm(
        new SqueezedStatement({ name: 'cell', text: line, unit: 'line' }).add(line.replace(/^[\s\d]*/, ''), 0),
      );

  const isOnCommandName = command !== undefined && /^\s*%*\w*$/.test(before);
  // The first of these that applies is shown.
  const views =
    (instruction && entryViews(instructionEntry(instruction))) ??
    (selectEntry && entryViews(selectEntry)) ??
    (isOnCommandName ? undefined : (describeName(computer, word) ?? describeName(computer, callee))) ??
    (command && commandViews(command)) ??
    (form && entryViews(statementEntry(form)));
  return views && display('help', views);
}
