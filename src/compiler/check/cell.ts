/**
 * The checker's entry point. It splits a cell's statements into units (the main program and any subprograms), works out
 * what will be resident (loaded) after the cell, and then checks each unit against that.
 */
import { collectError, error, fail, isError, type Diagnostic } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { didYouMean } from '../../text/words.js';
import { inferDummyUses } from '../dummies.js';
import { signatureOf, type Environment, type Signature } from '../environment.js';
import { parseBareExpression } from '../parse/statement.js';
import { splitUnits } from '../parse/units.js';
import type { SqueezedStatement } from '../source/squeeze.js';
import { constantAdvice } from '../suggest/missing-intrinsics.js';
import { isFunctionStatement, type Expression, type Formula, type Statement, type Unit } from '../syntax.js';
import {
  partsOf,
  type CheckedUnit,
  type DeclaredStorage,
  type Definition,
  type TypedExpression,
  type Variable,
} from '../tree.js';
import { checkValue } from './expression.js';
import { findAssignedFractions } from './fractions.js';
import { checkFractions } from './modes.js';
import { Scope } from './scope.js';
import { layOutStorage } from './storage.js';
import { enforceSystem } from './systems.js';
import { checkDefinition, checkUnit } from './unit.js';

/** A function statement of the main program. Later cells can call it, so it is compiled as a module of its own. */
export interface StandaloneDefinition {
  readonly statement: Formula;
  readonly definition: Definition;
  readonly variables: ReadonlyMap<string, Variable>;
}

export interface CheckedCell {
  /** The main program, and then the subprograms. */
  readonly units: readonly { readonly unit: Unit; readonly storage: DeclaredStorage; readonly checked: CheckedUnit }[];
  readonly definitions: readonly StandaloneDefinition[];
  readonly result?: { readonly value: TypedExpression; readonly variables: ReadonlyMap<string, Variable> };
  /** What will be resident once the cell is loaded. */
  readonly environment: Environment;
}

/** Checks the expression on a cell's last line. Unlike a statement, it cannot introduce a new variable. */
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
      '%vars lists the variables that exist';
    fail(`there is no variable ${name}`, { span: value.span, help });
  }
  checkFractions(scope, value);
  return { value, variables: scope.variables };
}

export function checkStandalone(
  statement: Formula,
  environment: Environment,
  diagnostics: Diagnostic[],
): StandaloneDefinition | undefined {
  const scope = new Scope(environment, environment.variables, { statements: [] }, false, diagnostics);
  const definition = collectError(diagnostics, () => checkDefinition(scope, statement));
  return definition && { statement, definition, variables: scope.variables };
}

/** Collects the signatures of all the procedures that a cell defines, and reports any that is defined twice. */
function collectSignatures(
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
  for (const statement of main.statements.filter(isFunctionStatement)) define(signatureOf(statement), statement.span);
  for (const unit of subprograms) {
    if (unit.heading) define(signatureOf(unit.heading, inferDummyUses(unit)), unit.heading.span);
  }
  return defined;
}

/**
 * Checks a whole cell. `resultText` is the expression on its last line, and `assembly` lists the routines that its
 * assembly code defines. Returns undefined if errors in the declarations would make further checks misleading.
 */
export function checkCell(
  parsed: readonly Statement[],
  resultText: SqueezedStatement | undefined,
  assembly: readonly Signature[],
  resident: Environment,
  diagnostics: Diagnostic[],
): CheckedCell | undefined {
  const statements = enforceSystem(parsed, resident, diagnostics);
  // Without a declaration that failed to parse, the statements that rely on it would give false errors.
  const wouldMislead = (each: Statement): boolean | undefined =>
    each.kind === 'faulty' && (each.preventsChecking || /^(DIMENSION|SUBROUTINE|FUNCTION)/.test(each.keyword));
  if (statements.some(wouldMislead)) return undefined;

  const {
    main: { statements: mainStatements },
    subprograms,
  } = splitUnits(statements, diagnostics);
  const main = { statements: mainStatements, result: resultText?.span() };
  const diagnosticsBefore = diagnostics.length;
  const storages = [
    layOutStorage(main, (name) => resident.variables.get(name), diagnostics),
    ...subprograms.map((unit) => layOutStorage(unit, () => undefined, diagnostics)),
  ];
  const defined = collectSignatures(main, subprograms, assembly, diagnostics);
  if (diagnostics.length > diagnosticsBefore) return undefined;

  const shapes = resident.shapesAfter(storages[0], defined);
  const environment: Environment = {
    ...resident,
    variables: shapes,
    procedures: new Map([...resident.procedures, ...defined]),
    formats: new Set([
      ...resident.formats,
      ...mainStatements.flatMap(({ kind, label }) => (kind === 'format' && label ? label.number : [])),
    ]),
  };
  const definitions = mainStatements
    .filter(isFunctionStatement)
    .flatMap((each) => checkStandalone(each, environment, diagnostics) ?? []);
  const units = [main, ...subprograms].map((unit, index) => ({
    unit,
    storage: storages[index],
    checked: checkUnit(unit, storages[index], environment, diagnostics),
  }));
  // Add the scalars that the cell mentions for the first time. `shapes` is `environment.variables`, so that grows too.
  for (const { variables } of [units[0].checked, ...definitions]) {
    for (const name of variables.keys()) if (!shapes.has(name)) shapes.set(name, { dimensions: [] });
  }
  // Remember which variables may have lost a fraction, so that a later cell's errors can give the right advice.
  const fractions = findAssignedFractions(main);
  for (const { variable } of units[0].checked.body.flatMap((each) => partsOf(each).assigned)) {
    const { name } = variable;
    const shape = shapes.get(name);
    const mayHaveLostFraction = fractions.get(name) !== undefined;
    if (shape && Boolean(shape.mayHaveLostFraction) !== mayHaveLostFraction) {
      shapes.set(name, { ...shape, mayHaveLostFraction });
    }
  }
  const result =
    resultText && !diagnostics.some(isError)
      ? collectError(diagnostics, () => checkResult(parseBareExpression(resultText), main, environment, diagnostics))
      : undefined;
  return { units, definitions, result, environment };
}
