/** Variables and array elements. */
import { LIMITS } from '../../limits.js';
import { fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { textOf } from '../../text/source.js';
import { pluralize, didYouMean } from '../../text/words.js';
import { variableMode } from '../intrinsics.js';
import type { Expression, Reference } from '../syntax.js';
import { shapeText, type LValue, type Subscript, type Variable } from '../tree.js';
import type { Scope } from './scope.js';

function wholeNumber(expression: Expression): number | undefined {
  if (expression.kind !== 'number' || !/^\d+$/.test(expression.text)) return undefined;
  if (Number(expression.text) > 32767) {
    fail('a constant in a subscript must be below 32768', { span: expression.span });
  }
  return Number(expression.text);
}

/** `a op b`, if the expression is just that. */
function pair(expression: Expression, operators: string): [Expression, string, Expression] | undefined {
  if (expression.kind !== 'chain' || expression.rest.length !== 1) return undefined;
  const [{ operator, operand }] = expression.rest;
  return operators.includes(operator) ? [expression.first, operator, operand] : undefined;
}

function misformed(whole: Expression): never {
  if (whole.kind === 'negate' && whole.operand.kind === 'number') {
    fail('a subscript cannot be negative: subscripts start at 1', {
      span: whole.span,
      help: "for the last element, give the array's size",
    });
  }
  const [left, operator, right] = pair(whole, '+*') ?? [];
  const swap =
    left &&
    right &&
    left.kind === (operator === '+' ? 'number' : 'reference') &&
    right.kind === (operator === '+' ? 'reference' : 'number');
  fail('a subscript must be written like I, 3, I+1, I-1, 2*I, 2*I+1 or 2*I-1', {
    span: whole.span,
    help: swap ? 'turn it round' : 'work it out first, in a fixed point variable of its own',
    fix: swap ? `${textOf(right.span)}${operator}${textOf(left.span)}` : undefined,
  });
}

// subscript = constant | [constant *] variable [(+ | -) constant]
function subscript(scope: Scope, whole: Expression): Subscript {
  const { span } = whole;
  const alone = wholeNumber(whole);
  if (alone !== undefined) return { coefficient: 0, constant: alone, span };

  const [term = whole, sign, addend] = pair(whole, '+-') ?? [];
  const [factor, , name = term] = pair(term, '*') ?? [];
  const constant = addend ? (wholeNumber(addend) ?? misformed(whole)) : 0;
  const coefficient = factor ? wholeNumber(factor) : 1;
  if (!coefficient || name.kind !== 'reference' || name.arguments) misformed(whole);
  if (scope.isArray(name.name)) {
    fail('an array cannot be a subscript', { span: name.span, ...scope.arrayAdvice(name) });
  }
  const variable = scope.variable(name);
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

/** `AREA(R) = ...` has no subscript, if R is floating. */
function asDefinition(scope: Scope, { name, span, arguments: list = [] }: Reference): DiagnosticDetails | undefined {
  const names = list.flatMap((each) => (each.kind === 'reference' && !each.arguments ? each.name : []));
  const isTarget = /^\s*=/.test(span.source.text.slice(span.end, span.end + 20));
  if (!isTarget || names.length < list.length || names.every((each) => variableMode(each) === 'fixed')) {
    return undefined;
  }
  const to =
    `${variableMode(name) === 'fixed' ? 'X' : name.startsWith('X') ? 'F' : ''}${name}${name.length < 3 ? 'FN' : ''}`.slice(
      0,
      6,
    ) + 'F';
  const isAlsoPlain = scope.spans.some((each) => new RegExp(`\\b${name}\\b(?!\\s*\\()`, 'i').test(textOf(each)));
  return {
    help: 'to define a function, give it a name of 4 to 7 characters that ends in F',
    rename: isAlsoPlain ? undefined : { name, to, within: scope.spans },
    note: "a function statement with no F came later, with FORTRAN IV and the 1620's FORTRAN II-D",
  };
}

function notAnArray(scope: Scope, reference: Reference): never {
  const { name, nameSpan: span } = reference;
  const candidates = scope.candidates('arrays');
  fail(`${name} has a subscript, but no DIMENSION statement makes it an array`, {
    span,
    help:
      didYouMean(name, candidates) ??
      `declare it, as in DIMENSION ${name}(10); or, to define a function, give it a name of 4 to 7 characters that ends in F`,
    ...(scope.diagnostics.length < LIMITS.errorsShown && asDefinition(scope, reference)),
    cause: name,
    checklistItem: '1.9',
  });
}

export function checkPlace(scope: Scope, reference: Reference): LValue {
  const { name, nameSpan, span, arguments: list = [] } = reference;
  if (list.length > 0 && !scope.isArray(name)) notAnArray(scope, reference);
  const variable: Variable = scope.variable({ name, span: nameSpan });
  if (list.length > variable.dimensions.length) {
    fail(
      `${name} has ${pluralize(variable.dimensions.length, 'dimension')}, but here it has ${list.length} subscripts`,
      {
        span,
        note: `it is ${shapeText(name, variable)}`,
      },
    );
  }
  return {
    kind: 'lvalue',
    variable,
    subscripts: list.map((each) => subscript(scope, each)),
    mode: variable.mode,
    span,
  };
}
