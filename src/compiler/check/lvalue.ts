/** Checks references to variables and array elements, including the few forms of subscript that FORTRAN allows. */
import { LIMITS } from '../../limits.js';
import { fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { textOf } from '../../text/source.js';
import { didYouMean, pluralize } from '../../text/words.js';
import { variableMode } from '../intrinsics.js';
import type { Expression, Reference } from '../syntax.js';
import { shapeText, type LValue, type Subscript, type Variable } from '../tree.js';
import type { Scope } from './scope.js';

/** Returns the value of an integer constant, or undefined for any other expression. Throws if it is too large. */
function checkSubscriptConstant(expression: Expression): number | undefined {
  if (expression.kind !== 'number' || !/^\d+$/.test(expression.text)) return undefined;
  if (Number(expression.text) > 32767) {
    fail('a constant in a subscript must be below 32768', { span: expression.span });
  }
  return Number(expression.text);
}

/** Splits `a op b` into its three parts, if the expression has exactly that form and `op` is one of `operators`. */
function splitBinary(expression: Expression, operators: string): [Expression, string, Expression] | undefined {
  if (expression.kind !== 'chain' || expression.rest.length !== 1) return undefined;
  const [{ operator, operand }] = expression.rest;
  return operators.includes(operator) ? [expression.first, operator, operand] : undefined;
}

function failMalformedSubscript(expression: Expression): never {
  if (expression.kind === 'negate' && expression.operand.kind === 'number') {
    fail('a subscript cannot be negative: subscripts start at 1', {
      span: expression.span,
      help: "for the last element, give the array's size",
    });
  }
  const [left, operator, right] = splitBinary(expression, '+*') ?? [];
  // `1+I` and `I*2` are allowed only the other way round.
  const isReversed =
    left &&
    right &&
    left.kind === (operator === '+' ? 'number' : 'reference') &&
    right.kind === (operator === '+' ? 'reference' : 'number');
  fail('a subscript must be written like I, 3, I+1, I-1, 2*I, 2*I+1 or 2*I-1', {
    span: expression.span,
    help: isReversed ? 'swap the constant and the variable' : 'work it out first, in a fixed point variable of its own',
    fix: isReversed ? `${textOf(right.span)}${operator}${textOf(left.span)}` : undefined,
  });
}

// subscript = constant | [constant *] variable [(+ | -) constant]
function checkSubscript(scope: Scope, expression: Expression): Subscript {
  const { span } = expression;
  const onlyConstant = checkSubscriptConstant(expression);
  if (onlyConstant !== undefined) return { coefficient: 0, constant: onlyConstant, span };

  // For `2*I+1`, `term` is `2*I`, `addend` is 1, `factor` is 2 and `name` is I. Only `name` must be present.
  const [term = expression, sign, addend] = splitBinary(expression, '+-') ?? [];
  const [factor, , name = term] = splitBinary(term, '*') ?? [];
  const constant = addend ? (checkSubscriptConstant(addend) ?? failMalformedSubscript(expression)) : 0;
  const coefficient = factor ? checkSubscriptConstant(factor) : 1;
  if (!coefficient || name.kind !== 'reference' || name.arguments) failMalformedSubscript(expression);
  if (scope.isArray(name.name)) {
    fail('an array cannot be a subscript', { span: name.span, ...scope.arrayAdvice(name) });
  }
  const variable = scope.resolveVariable(name);
  if (variable.mode !== 'fixed') {
    fail(`a subscript must be fixed point, and ${variable.name} is floating`, {
      span: name.span,
      help:
        variable.name === 'END'
          ? "END does not stand for the last element: give the array's size"
          : 'use a name that starts with one of I to N',
    });
  }
  return { coefficient, variable, constant: sign === '-' ? -constant : constant, span };
}

/**
 * Advice for a formula like `AREA(R) = ...`. R is floating point and cannot be a subscript, so the user probably meant
 * to define a function.
 */
function functionStatementAdvice(
  scope: Scope,
  { name, span, arguments: args = [] }: Reference,
): DiagnosticDetails | undefined {
  const names = args.flatMap((each) => (each.kind === 'reference' && !each.arguments ? each.name : []));
  const isBeforeEquals = /^\s*=/.test(span.source.text.slice(span.end, span.end + 20));
  if (!isBeforeEquals || names.length < args.length || names.every((each) => variableMode(each) === 'fixed')) {
    return undefined;
  }
  // A function's name has 4 to 7 characters, ends in F, and starts with X only if the result is fixed point.
  const prefix = variableMode(name) === 'fixed' ? 'X' : name.startsWith('X') ? 'F' : '';
  const to = `${prefix}${name}${name.length < 3 ? 'FN' : ''}`.slice(0, 6) + 'F';
  // If the name appears anywhere without a `(` after it, a rename would change that variable too.
  const isAlsoVariable = scope.spans.some((each) => new RegExp(`\\b${name}\\b(?!\\s*\\()`, 'i').test(textOf(each)));
  return {
    help: 'to define a function, give it a name of 4 to 7 characters that ends in F',
    rename: isAlsoVariable ? undefined : { name, to, within: scope.spans },
    note: "a function statement with no F came later, with FORTRAN IV and the 1620's FORTRAN II-D",
  };
}

function failNotAnArray(scope: Scope, reference: Reference): never {
  const { name, nameSpan: span } = reference;
  const candidates = scope.spellingCandidates('arrays');
  fail(`${name} has a subscript, but no DIMENSION statement makes it an array`, {
    span,
    help:
      didYouMean(name, candidates) ??
      `declare it, as in DIMENSION ${name}(10); or, to define a function, give it a name of 4 to 7 characters that ends in F`,
    // This advice searches the whole unit, so skip it once there are too many errors to show.
    ...(scope.diagnostics.length < LIMITS.errorsShown && functionStatementAdvice(scope, reference)),
    cause: name,
    checklistItem: '1.9',
  });
}

export function checkLValue(scope: Scope, reference: Reference): LValue {
  const { name, nameSpan, span, arguments: args = [] } = reference;
  if (args.length > 0 && !scope.isArray(name)) failNotAnArray(scope, reference);
  const variable: Variable = scope.resolveVariable({ name, span: nameSpan });
  if (args.length > variable.dimensions.length) {
    fail(
      `${name} has ${pluralize(variable.dimensions.length, 'dimension')}, but here it has ${args.length} subscripts`,
      {
        span,
        note: `it is ${shapeText(name, variable)}`,
      },
    );
  }
  return {
    kind: 'lvalue',
    variable,
    subscripts: args.map((each) => checkSubscript(scope, each)),
    mode: variable.mode,
    span,
  };
}
