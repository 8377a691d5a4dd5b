/**
 * Infers how a subprogram uses each of its dummies (formal parameters). FORTRAN has no declaration that says a dummy
 * stands for another subprogram, so that has to be worked out from the statements.
 */
import { findIntrinsic, isFunctionName } from './intrinsics.js';
import {
  childrenOf,
  isFunctionStatement,
  type Executable,
  type Expression,
  type Reference,
  type StatementBase,
  type Unit,
} from './syntax.js';
import { mapParts } from './tree.js';

/** Undefined means that the dummy is only passed on, or is never mentioned, so it may be a variable or a subprogram. */
export type DummyUse = 'called' | 'variable' | 'array' | undefined;

/** Drops a function name's final F. A dummy `FUN` that stands for a library function is called as `FUNF(X)`. */
export const withoutF = (name: string): string => (isFunctionName(name) ? name.slice(0, -1) : name);

export function inferDummyUses({ heading, statements }: Unit): Map<string, DummyUse> {
  const arrays = new Set(
    statements.flatMap((each) => (each.kind === 'dimension' ? each.names : [])).map(({ name }) => name),
  );
  const functionStatements = new Set(statements.filter(isFunctionStatement).map(({ target }) => target.name));
  const called = new Set<string>();
  const passed = new Set<string>();
  const variables = new Set(arrays);

  /** `isPassed` means that the expression is a whole argument of a subprogram, where a bare name may be anything. */
  function visit(expression: Expression, isPassed = false): void {
    if (expression.kind !== 'reference') return childrenOf(expression).forEach((part) => visit(part));
    const { name, arguments: args } = expression;
    if (!args) {
      (isPassed ? passed : variables).add(name);
      return;
    }
    // An array element is added here too, but `useOf` looks at `variables` first.
    called.add(name);
    const isSubprogram = !arrays.has(name) && !isFunctionName(name) && !findIntrinsic(name);
    for (const each of args) visit(each, isSubprogram);
  }

  for (const statement of heading?.parameters.length ? statements : []) {
    if (statement.kind === 'call') called.add(statement.callee.name);
    mapParts(statement as StatementBase & Executable<Expression, Reference>, {
      value: (value, role) => visit(value, role === 'argument'),
      lvalue: (lvalue) => visit(lvalue),
    });
  }

  function useOf(name: string): DummyUse {
    if (variables.has(name)) return arrays.has(name) ? 'array' : 'variable';
    // A dummy FUN may be called as `FUN(X)` or `FUNF(X)`. Such a call is not of the dummy if it names a function
    // statement, or if it names an intrinsic and the dummy is also passed on.
    const isCalled = (each: string): boolean =>
      called.has(each) &&
      [each, withoutF(each)].includes(name) &&
      !functionStatements.has(each) &&
      !(findIntrinsic(each) && passed.has(name));
    return isCalled(name) || isCalled(`${name}F`) ? 'called' : undefined;
  }
  return new Map(heading?.parameters.map(({ name }) => [name, useOf(name)]));
}
