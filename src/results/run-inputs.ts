/**
 * Works out a program's inputs, such as a step size `H = 0.1`, just before it runs. The legend of `%plot ... runs 2`
 * uses them to say how the runs differed.
 */
import type { Module } from '../compiler/module.js';
import { partsOf, valuesIn, type CheckedStatement, type TypedExpression } from '../compiler/tree.js';
import type { Loader } from '../loader/loader.js';
import { externalsOf, type Resident } from '../loader/resident.js';
import { formatWordValue } from '../machine/decimal.js';
import type { Word } from '../machine/word.js';
import { squeezedText } from '../text/source.js';
import { emptyPrintout, type PrintoutState, type WordsByName } from './printouts.js';

/**
 * Lists the resident variables (those that last from cell to cell), other than arrays, that a program can reach. That
 * includes those of any code that the program calls or jumps to, and those in COMMON if a subprogram uses it.
 */
function reachableScalars(resident: Resident, main: Module): string[] {
  const modules = new Set([main]);
  // The loop also visits the modules that it adds to the set.
  for (const module of modules) {
    const jumps = externalsOf(module, 'statement').flatMap((to) => resident.statements.get(parseInt(to))?.module ?? []);
    for (const next of [...resident.calleesOf(module), ...jumps]) modules.add(next);
  }
  // A module with `storage` is a subprogram, whose variables are its own.
  const residentNames = new Set(
    [...modules].flatMap(({ storage, variables }) => (storage ? [] : [...variables.keys()])),
  );
  const hasCommon = [...modules].some(({ commonSize }) => commonSize);
  return [...resident.variables].flatMap(([name, { dimensions, sharing }]) =>
    dimensions.length === 0 && (residentNames.has(name) || (hasCommon && sharing === 'common')) ? name : [],
  );
}

/** Reads the current values of some resident variables. Any that has not been set is left out. */
export function currentValuesOf(loader: Loader, names: Iterable<string>): WordsByName {
  const words = new Map<string, Word>();
  for (const name of names) {
    const variable = loader.resident.variables.get(name);
    const word = variable && loader.firstWordOf(variable);
    if (word !== undefined) words.set(name, word);
  }
  return words;
}

/**
 * Returns the text of an expression that is made only of constants, such as `0.5` or `1./4.`, and otherwise undefined.
 */
function constantText(value: TypedExpression): string | undefined {
  if (valuesIn(value).some(({ kind }) => kind === 'lvalue' || kind === 'call' || kind === 'routine')) return undefined;
  const [sign, magnitude] = value.kind === 'negate' ? ['-', value.operand] : ['', value];
  // The `text` of an octal or text constant starts with O or H.
  const isNumber = magnitude.kind === 'constant' && /^[\d.]/.test(magnitude.text);
  return isNumber ? sign + formatWordValue(magnitude.word, magnitude.mode) : squeezedText(value.span);
}

/**
 * Lists the names that a statement gives values to: the left side of an assignment, or the dummies (formal parameters)
 * of the subroutine that a CALL names.
 */
function assignmentsIn(
  statement: CheckedStatement,
  { procedures }: Resident,
): [name: string, value: TypedExpression][] {
  if (statement.kind === 'formula') return [[squeezedText(statement.target.span), statement.value]];
  if (statement.kind !== 'call') return [];
  const dummies = procedures.get(statement.callee.name)?.signature.parameters ?? [];
  return statement.arguments.slice(0, dummies.length).map((value, at) => [dummies[at].name, value]);
}

/**
 * Creates the empty printout (the record of a run) for a program that is loaded and about to start, and finds the
 * inputs in `body`, its statements. An input is a name that is first given a constant, or a variable that is read while
 * it still has a value from an earlier cell.
 */
export function createPrintout(loader: Loader, main: Module, body: readonly CheckedStatement[]): PrintoutState {
  const scalars = reachableScalars(loader.resident, main);
  const initialValues = new Map(currentValuesOf(loader, scalars));
  const statedInputs = new Map<string, string>();
  /** Names given a constant that nothing has read yet. For these a later constant wins: `H = 1.`, then `H = 2.`. */
  const unreadConstants = new Set<string>();
  for (const statement of body) {
    // At a statement number, or any statement other than an assignment, assume that every constant has been read.
    if (statement.label || statement.kind !== 'formula') unreadConstants.clear();
    const { values, assigned } = partsOf(statement);
    // A variable that is passed as an argument may be there only to receive a result.
    const passed = [statement, ...values].flatMap((each) => (each.kind === 'call' ? each.arguments : []));
    const maybeWritten = new Set([...assigned, ...passed]);
    const lvalues = values.filter((value) => value.kind === 'lvalue');
    for (const { variable } of lvalues.filter((lvalue) => !assigned.includes(lvalue))) {
      unreadConstants.delete(variable.name);
    }
    // A variable that is read before the program assigns it is an input, with the value that an earlier cell left.
    for (const { variable } of lvalues.filter((lvalue) => !maybeWritten.has(lvalue))) {
      const initial = initialValues.get(variable.name);
      if (initial !== undefined && !statedInputs.has(variable.name)) {
        statedInputs.set(variable.name, formatWordValue(initial, variable.mode));
      }
    }
    for (const [name, value] of assignmentsIn(statement, loader.resident)) {
      const isSettled = statedInputs.has(name) && !unreadConstants.has(name);
      if (isSettled) continue;
      const text = constantText(value);
      if (text === undefined) continue;
      statedInputs.set(name, text);
      if (statement.kind === 'formula') unreadConstants.add(name);
    }
    for (const { variable } of assigned) initialValues.delete(variable.name);
  }
  return emptyPrintout(main.origin, scalars, statedInputs, initialValues);
}
