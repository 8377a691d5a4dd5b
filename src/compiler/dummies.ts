/** What a subprogram does with each of its dummies. Nothing declares that one stands for another subprogram. */
import { builtIn, isFunctionName } from './intrinsics.js';
import {
  isDefinition,
  partsIn,
  type Executable,
  type Expression,
  type Placed,
  type Reference,
  type Unit,
} from './syntax.js';
import { mapParts } from './tree.js';

/** A dummy that is only passed on, or never mentioned, may be either. */
export type Use = 'called' | 'variable' | 'array' | undefined;

/** The dummy for a library function has no F, and is called with one. */
export const withoutF = (name: string): string => (isFunctionName(name) ? name.slice(0, -1) : name);

export function dummyUses({ heading, statements }: Unit): Map<string, Use> {
  const arrays = new Set(
    statements.flatMap((each) => (each.kind === 'dimension' ? each.names : [])).map(({ name }) => name),
  );
  const defined = new Set(statements.filter(isDefinition).map(({ target }) => target.name));
  const called = new Set<string>();
  const passed = new Set<string>();
  const variables = new Set(arrays);

  function visit(expression: Expression, isPassed = false): void {
    if (expression.kind !== 'reference') return partsIn(expression).forEach((part) => visit(part));
    const { name, arguments: list } = expression;
    (list ? called : isPassed ? passed : variables).add(name);
    list?.forEach((each) => visit(each, !arrays.has(name) && !isFunctionName(name) && !builtIn(name)));
  }

  for (const statement of heading?.parameters.length ? statements : []) {
    if (statement.kind === 'call') called.add(statement.callee.name);
    mapParts(statement as Placed & Executable<Expression, Reference>, {
      value: (value, role) => visit(value, role === 'argument'),
      place: (place) => visit(place),
    });
  }

  function useOf(name: string): Use {
    if (variables.has(name)) return arrays.has(name) ? 'array' : 'variable';
    const isCalled = (each: string): boolean =>
      called.has(each) &&
      [each, withoutF(each)].includes(name) &&
      !defined.has(each) &&
      !(builtIn(each) && passed.has(name));
    return isCalled(name) || isCalled(`${name}F`) ? 'called' : undefined;
  }
  return new Map(heading?.parameters.map(({ name }) => [name, useOf(name)]));
}
