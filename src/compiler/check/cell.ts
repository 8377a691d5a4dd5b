/** Checks all the units of a cell together. */
import { collectError, error, isError, fail, type Diagnostic } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { didYouMean } from '../../text/words.js';
import { dummyUses } from '../dummies.js';
import { signatureOf, type Environment, type Signature } from '../environment.js';
import { constantAdvice } from '../suggest/missing-intrinsics.js';
import { parseBareExpression } from '../parse/statement.js';
import { unitsOf } from '../parse/units.js';
import type { Squeezed } from '../source/squeeze.js';
import { isDefinition, type Expression, type Formula, type Statement, type Unit } from '../syntax.js';
import {
  partsOf,
  type CheckedUnit,
  type Definition,
  type DeclaredStorage,
  type TypedExpression,
  type Variable,
} from '../tree.js';
import { fractionsStored } from './fractions.js';
import { checkFractions } from './modes.js';
import { Scope } from './scope.js';
import { storageOf } from './storage.js';
import { holdToSystem } from './systems.js';
import { checkDefinition, checkUnit } from './unit.js';
import { checkValue } from './value.js';

/** A function statement of the main program, which outlives it and so is compiled apart. */
export interface Standalone {
  readonly statement: Formula;
  readonly definition: Definition;
  readonly variables: ReadonlyMap<string, Variable>;
}

export interface CheckedCell {
  /** The main program, and then the subprograms. */
  readonly units: readonly { readonly unit: Unit; readonly storage: DeclaredStorage; readonly checked: CheckedUnit }[];
  readonly definitions: readonly Standalone[];
  readonly result?: { readonly value: TypedExpression; readonly variables: ReadonlyMap<string, Variable> };
  /** What will be resident once the cell is loaded. */
  readonly environment: Environment;
}

function checkResult(
  expression: Expression,
  main: Unit,
  environment: Environment,
  diagnostics: Diagnostic[],
): CheckedCell['result'] {
  const scope = new Scope(environment, environment.variables, main, true, diagnostics);
  const value = checkValue(scope, expression);
  for (const name of scope.variables.keys()) {
    if (environment.variables.has(name)) continue;
    const help =
      constantAdvice(name) ??
      didYouMean(name, [...environment.variables.keys(), 'STOP', 'CONTINUE', 'RETURN', 'PAUSE']) ??
      '%vars lists those there are';
    fail(`there is no variable ${name}`, { span: value.span, help });
  }
  checkFractions(scope, value);
  return { value, variables: scope.variables };
}

export function checkStandalone(
  statement: Formula,
  environment: Environment,
  diagnostics: Diagnostic[],
): Standalone | undefined {
  const scope = new Scope(environment, environment.variables, { statements: [] }, false, diagnostics);
  const definition = collectError(diagnostics, () => checkDefinition(scope, statement));
  return definition && { statement, definition, variables: scope.variables };
}

function definedBy(
  main: Unit,
  subprograms: readonly Unit[],
  assembly: readonly Signature[],
  diagnostics: Diagnostic[],
): Map<string, Signature> {
  const defined = new Map(assembly.map((signature) => [signature.name, signature]));
  const define = (signature: Signature, span: Span): void => {
    if (defined.has(signature.name)) diagnostics.push(error(`${signature.name} is defined twice`, { span }));
    defined.set(signature.name, signature);
  };
  for (const statement of main.statements.filter(isDefinition)) define(signatureOf(statement), statement.span);
  for (const unit of subprograms) {
    if (unit.heading) define(signatureOf(unit.heading, dummyUses(unit)), unit.heading.span);
  }
  return defined;
}

/** `assembly` is the routines that the cell's assembly defines. Undefined if the declarations do not hold together. */
export function checkCell(
  parsed: readonly Statement[],
  last: Squeezed | undefined,
  assembly: readonly Signature[],
  resident: Environment,
  diagnostics: Diagnostic[],
): CheckedCell | undefined {
  const statements = holdToSystem(parsed, resident, diagnostics);
  if (
    statements.some(
      (each) => each.kind === 'faulty' && (each.misleads || /^(DIMENSION|SUBROUTINE|FUNCTION)/.test(each.keyword)),
    )
  ) {
    return undefined;
  }

  const {
    main: { statements: own },
    subprograms,
  } = unitsOf(statements, diagnostics);
  const main = { statements: own, result: last?.span() };
  const known = diagnostics.length;
  const storages = [
    storageOf(main, (name) => resident.variables.get(name), diagnostics),
    ...subprograms.map((unit) => storageOf(unit, () => undefined, diagnostics)),
  ];
  const defined = definedBy(main, subprograms, assembly, diagnostics);
  if (diagnostics.length > known) return undefined;

  const shapes = resident.shapesAfter(storages[0], defined);
  const environment: Environment = {
    ...resident,
    variables: shapes,
    procedures: new Map([...resident.procedures, ...defined]),
    formats: new Set([
      ...resident.formats,
      ...own.flatMap(({ kind, label }) => (kind === 'format' && label ? label.number : [])),
    ]),
  };
  const definitions = own.filter(isDefinition).flatMap((each) => checkStandalone(each, environment, diagnostics) ?? []);
  const units = [main, ...subprograms].map((unit, place) => ({
    unit,
    storage: storages[place],
    checked: checkUnit(unit, storages[place], environment, diagnostics),
  }));
  for (const { variables } of [units[0].checked, ...definitions]) {
    for (const name of variables.keys()) if (!shapes.has(name)) shapes.set(name, { dimensions: [] });
  }
  const fractions = fractionsStored(main);
  for (const {
    variable: { name },
  } of units[0].checked.body.flatMap((each) => partsOf(each).set)) {
    const shape = shapes.get(name);
    const tookFraction = fractions.get(name) !== undefined;
    if (shape && Boolean(shape.tookFraction) !== tookFraction) shapes.set(name, { ...shape, tookFraction });
  }
  const result =
    last && !diagnostics.some(isError)
      ? collectError(diagnostics, () => checkResult(parseBareExpression(last), main, environment, diagnostics))
      : undefined;
  return { units, definitions, result, environment };
}
