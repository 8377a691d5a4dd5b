/**
 * Checks one unit (a main program or a subprogram) statement by statement, and builds its typed tree. A statement with
 * an error is replaced by CONTINUE, so that the rest can still be checked.
 */
import { collectError, error, fail, warning, type Diagnostic, type DiagnosticDetails } from '../../text/diagnostic.js';
import { nodesInCycles } from '../../util/graph.js';
import { signatureOf, type Environment } from '../environment.js';
import { INTRINSICS, isFunctionName, variableMode } from '../intrinsics.js';
import {
  isFunctionStatement,
  type Executable,
  type Expression,
  type Formula,
  type Heading,
  type Name,
  type Reference,
  type Statement,
  type StatementBase,
  type Unit,
} from '../syntax.js';
import {
  mapParts,
  valuesIn,
  type CheckedStatement,
  type CheckedUnit,
  type DeclaredStorage,
  type Definition,
  type LValue,
  type LValueRole,
  type TypedExpression,
  type Variable,
} from '../tree.js';
import { checkCall, checkFormula, checkValue, MAX_ARGUMENTS } from './expression.js';
import { checkControlFlow, isExecutable } from './flow.js';
import { lintUnit } from './lint.js';
import { checkLValue } from './lvalue.js';
import { checkFractions, toFixedAdvice } from './modes.js';
import { resolveCalledDummy } from './routines.js';
import { Scope } from './scope.js';
import { checkLength } from './storage.js';

const isFixedScalar = ({ variable }: LValue): boolean => variable.mode === 'fixed' && variable.dimensions.length === 0;

/** Advice for a value that `checkControl` rejects. */
function controlAdvice(value: TypedExpression): DiagnosticDetails {
  if (value.kind === 'negate') {
    return {
      help: 'a DO cannot count down or be negative: count upward, and work out the value you want, as in J = 11 - I',
    };
  }
  if (value.mode === 'fixed') {
    return { help: 'a formula is not allowed here: work it out first, in a fixed point variable of its own' };
  }
  return toFixedAdvice(value).fix
    ? toFixedAdvice(value)
    : { help: 'a DO counts in whole numbers: work out the floating value inside the loop, as in X = FLOATF(I)*0.1' };
}

/** Checks a loop's start, limit or step, or a device's unit or address. None of these may be a formula. */
function checkControl(scope: Scope, expression: Expression): TypedExpression {
  const value = checkValue(scope, expression);
  if (value.kind === 'constant' ? value.mode === 'fixed' : value.kind === 'lvalue' && isFixedScalar(value)) {
    return value;
  }
  return fail('this must be an unsigned fixed point constant, or a fixed point variable with no subscript', {
    span: value.span,
    ...controlAdvice(value),
    ...(value.kind === 'lvalue' && value.subscripts.length === 0
      ? scope.arrayAdvice({ ...value.variable, span: value.span })
      : {}),
  });
}

function checkLValueInRole(scope: Scope, reference: Reference, role: LValueRole): LValue {
  const checked = checkLValue(scope, reference);
  if ((role === 'index' || role === 'selector') && !isFixedScalar(checked)) {
    fail('this must be a fixed point variable with no subscript', {
      span: checked.span,
      help: 'use a name that starts with one of I to N, and is not an array',
      ...(checked.mode === 'fixed' ? scope.arrayAdvice(reference) : {}),
    });
  }
  return checked;
}

function checkStatement(scope: Scope, statement: Statement, unit: Unit): CheckedStatement {
  const { label, span, keyword } = statement;
  if (statement.kind === 'end' || statement.kind === 'faulty') return { kind: 'continue', label, span, keyword };
  if (statement.kind === 'return' && !unit.heading) {
    fail('RETURN belongs in a subprogram', { span, help: 'a main program ends with STOP', fix: 'STOP' });
  }
  scope.isBoolean = statement.isBoolean ?? false;
  if (statement.kind === 'call') {
    const { callee, arguments: args } = statement;
    // CALL EXIT is another way to write STOP, unless the program has an EXIT of its own.
    if (callee.name === 'EXIT' && !scope.procedure('EXIT') && !resolveCalledDummy(scope, callee)) {
      return { kind: 'stop', code: 0, label, span, keyword };
    }
    return {
      ...statement,
      through: resolveCalledDummy(scope, callee),
      arguments: checkCall(scope, callee, 'CALL', args),
    };
  }
  return mapParts(statement as StatementBase & Executable<Expression, Reference>, {
    value: (expression, role) =>
      role === 'control' ? checkControl(scope, expression) : checkFormula(scope, expression),
    lvalue: (reference, role) => checkLValueInRole(scope, reference, role),
  });
}

function checkDistinct(names: readonly Name[]): void {
  const seen = new Set<string>();
  for (const each of names) {
    if (seen.has(each.name)) fail(`the name ${each.name} is used twice here`, { span: each.span });
    seen.add(each.name);
  }
}

/** Checks a function statement, such as `AREAF(R) = 3.14*R**2`. */
export function checkDefinition(scope: Scope, statement: Formula): Definition {
  const { name, nameSpan, arguments: args = [] } = statement.target;
  checkLength({ name, span: nameSpan }, 7);
  const names = args.map((each) =>
    each.kind === 'reference' && !each.arguments
      ? each
      : fail(`this would define a function ${name}, so its arguments must be plain names`, {
          span: each.span,
          help: 'the left side of a formula must be a variable, and an array cannot have a name like this, ending in F',
          checklistItem: '1.9',
        }),
  );
  names.forEach((each) => checkLength(each));
  checkDistinct(names);
  if (names.length > MAX_ARGUMENTS) fail(`${name} has more than ${MAX_ARGUMENTS} arguments`, { span: nameSpan });
  if (INTRINSICS.has(name)) {
    scope.diagnostics.push(
      warning(`this defines a new function ${name}, which hides the library's`, {
        span: nameSpan,
        note: 'to store a value, the left side must be a variable',
        checklistItem: '1.9',
      }),
    );
  }
  const parameters = names.map((each): Variable => ({
    name: each.name,
    mode: variableMode(each.name),
    dimensions: [],
    home: { label: `${name}.${each.name}` },
  }));
  scope.parameters = parameters;
  scope.isBoolean = statement.isBoolean ?? false;
  try {
    const body = checkFormula(scope, statement.value);
    for (const value of valuesIn(body)) {
      if (value.kind === 'call' && value.name === name) {
        fail(`${name} cannot be defined in terms of itself`, { span: value.span });
      }
    }
    checkFractions(scope, body);
    return { ...statement, name, parameters, body };
  } finally {
    scope.parameters = [];
  }
}

/** Checks a subprogram's function statements. They may call one another in any order, but not recursively. */
function checkDefinitions(scope: Scope, statements: readonly Formula[]): Definition[] {
  const { definitions: signatures, diagnostics } = scope;
  for (const statement of statements) {
    const { name, nameSpan: span } = statement.target;
    if (signatures.has(name)) diagnostics.push(error(`${name} is defined twice`, { span }));
    signatures.set(name, signatureOf(statement));
  }
  const definitions = statements.flatMap(
    (statement) => collectError(diagnostics, () => checkDefinition(scope, statement)) ?? [],
  );
  const callees = new Map(
    definitions.map(({ name, body }) => [
      name,
      valuesIn(body).flatMap((value) => (value.kind === 'call' && value.isLocal ? value.name : [])),
    ]),
  );
  const recursive = nodesInCycles(callees);
  const first = definitions.find(({ name }) => recursive.has(name));
  if (first) {
    diagnostics.push(
      error(`${first.name} is defined in terms of itself, by way of another function`, { span: first.span }),
    );
  }
  return definitions;
}

function checkHeading(scope: Scope, { kind, name, parameters }: Heading): void {
  checkLength(name);
  if (kind === 'function' && isFunctionName(name.name)) {
    fail(
      `a FUNCTION cannot be named ${name.name}: a name of 4 or more characters that ends in F is for a function statement`,
      {
        span: name.span,
        help: 'take off the final F',
      },
    );
  }
  checkDistinct([name, ...parameters]);
  for (const each of kind === 'function' ? [name, ...parameters] : parameters) scope.resolveVariable(each);
}

/**
 * Checks a unit. A main program takes its shapes from `environment`, which must already include its declarations.
 * `runsNow` means that everything the unit calls must already exist.
 */
export function checkUnit(
  unit: Unit,
  storage: DeclaredStorage,
  environment: Environment,
  diagnostics: Diagnostic[],
  runsNow = !unit.heading,
): CheckedUnit {
  const { heading, statements } = unit;
  const diagnosticsBefore = diagnostics.length;
  const scope = new Scope(environment, heading ? storage.shapes : environment.variables, unit, runsNow, diagnostics);
  if (heading) collectError(diagnostics, () => checkHeading(scope, heading));

  // A main program's function statements are checked in cell.ts, since each becomes a module of its own.
  const definitions = heading ? checkDefinitions(scope, statements.filter(isFunctionStatement)) : [];
  const body = statements
    .filter(isExecutable)
    .map(
      (statement) =>
        collectError(diagnostics, () => checkStatement(scope, statement, unit)) ??
        checkStatement(scope, { ...statement, kind: 'faulty' }, unit),
    );
  for (const statement of body) {
    if (statement.kind === 'formula') checkFractions(scope, statement.value, statement.target);
    else if (statement.kind === 'if') checkFractions(scope, statement.value);
    else if (statement.kind === 'call') for (const each of statement.arguments) checkFractions(scope, each);
  }
  const checked = {
    heading,
    body,
    definitions,
    variables: scope.variables,
    flow: checkControlFlow(unit, environment, diagnostics),
  };
  const hasNoErrors =
    !diagnostics.slice(diagnosticsBefore).some(({ severity }) => severity === 'error') &&
    !statements.some(({ kind }) => kind === 'faulty');
  if (hasNoErrors) for (const diagnostic of lintUnit(checked, storage)) diagnostics.push(diagnostic);
  return checked;
}
