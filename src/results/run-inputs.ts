/** Works out what a program starts from, so that a legend can say how its runs differed. */
import type { Module } from '../compiler/module.js';
import { partsOf, valuesIn, type Checked, type TypedExpression } from '../compiler/tree.js';
import type { Loader } from '../loader/loader.js';
import { externalsOf, type Resident } from '../loader/resident.js';
import { numberText } from '../machine/decimal.js';
import type { Word } from '../machine/word.js';
import { squeezedText } from '../text/source.js';
import { Printout, type Words } from './printouts.js';

/** The resident variables, other than arrays, that a program can reach by its own names, a jump or a call. */
function scalarsOf(resident: Resident, main: Module): string[] {
  const modules = new Set([main]);
  for (const module of modules) {
    const jumps = externalsOf(module, 'statement').flatMap((to) => resident.statements.get(parseInt(to))?.module ?? []);
    for (const next of [...resident.calleesOf(module), ...jumps]) modules.add(next);
  }
  const named = new Set([...modules].flatMap(({ storage, variables }) => (storage ? [] : [...variables.keys()])));
  const hasCommon = [...modules].some(({ commonSize }) => commonSize);
  return [...resident.variables].flatMap(([name, { dimensions, sharing }]) =>
    dimensions.length === 0 && (named.has(name) || (hasCommon && sharing === 'common')) ? name : [],
  );
}

/** What those of them that are set hold just now. */
export function wordsNow(loader: Loader, names: Iterable<string>): Words {
  const words = new Map<string, Word>();
  for (const name of names) {
    const variable = loader.resident.variables.get(name);
    const word = variable && loader.firstWordOf(variable);
    if (word !== undefined) words.set(name, word);
  }
  return words;
}

/** Undefined unless the value is made of constants alone. */
function constantText(value: TypedExpression): string | undefined {
  if (valuesIn(value).some(({ kind }) => kind === 'lvalue' || kind === 'call' || kind === 'routine')) return undefined;
  const [sign, size] = value.kind === 'negate' ? ['-', value.operand] : ['', value];
  const isNumber = size.kind === 'constant' && /^[\d.]/.test(size.text);
  return isNumber ? sign + numberText(size.word, size.mode) : squeezedText(value.span);
}

/** The names that a statement gives values to: its left side, or the dummies of its CALL. */
function givenBy(statement: Checked, { procedures }: Resident): [name: string, value: TypedExpression][] {
  if (statement.kind === 'formula') return [[squeezedText(statement.target.span), statement.value]];
  if (statement.kind !== 'call') return [];
  const dummies = procedures.get(statement.callee.name)?.signature.parameters ?? [];
  return statement.arguments.slice(0, dummies.length).map((value, at) => [dummies[at].name, value]);
}

/** For a program that is loaded and about to start. `body` is its statements. */
export function printoutFor(loader: Loader, main: Module, body: readonly Checked[]): Printout {
  const scalars = scalarsOf(loader.resident, main);
  const initials = new Map(wordsNow(loader, scalars));
  const stated = new Map<string, string>();
  /** A constant that nothing has used gives way to the next. */
  const unused = new Set<string>();
  for (const statement of body) {
    if (statement.label || statement.kind !== 'formula') unused.clear();
    const { values, set } = partsOf(statement);
    // A variable that is passed may be there to take a result.
    const passed = [statement, ...values].flatMap((each) => (each.kind === 'call' ? each.arguments : []));
    const others = new Set([...set, ...passed]);
    const used = values.filter((value) => value.kind === 'lvalue');
    for (const { variable } of used.filter((place) => !set.includes(place))) unused.delete(variable.name);
    for (const { variable } of used.filter((place) => !others.has(place))) {
      const initial = initials.get(variable.name);
      if (initial !== undefined && !stated.has(variable.name)) {
        stated.set(variable.name, numberText(initial, variable.mode));
      }
    }
    for (const [name, value] of givenBy(statement, loader.resident)) {
      const text = stated.has(name) && !unused.has(name) ? undefined : constantText(value);
      if (text === undefined) continue;
      stated.set(name, text);
      if (statement.kind === 'formula') unused.add(name);
    }
    for (const { variable } of set) initials.delete(variable.name);
  }
  return new Printout(main.origin, scalars, stated, initials);
}
