/** Gives every expression its mode, and finds out which names are functions. */
import { LOCATION } from '../../library/host-calls.js';
import { LIMITS } from '../../limits.js';
import { fail, warning, type DiagnosticDetails } from '../../text/diagnostic.js';
import { lineAt, textOf, type Span } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { constantValue } from '../fold.js';
import { callProblem, librarySignature, modeProblem, type Call } from '../environment.js';
import { FUNCTIONS, builtIn, isFunctionName, resultMode, variableMode, type KnownFunction } from '../intrinsics.js';
import { lackingFunction } from '../suggest/missing-intrinsics.js';
import { bindsTightly, likeness } from '../suggest/phrases.js';
import { expressionsIn, partsIn, type Expression, type Name, type Reference } from '../syntax.js';
import type { TypedExpression } from '../tree.js';
import { numberConstant, octalConstant, textConstant } from './constant.js';
import { conversion, sameMode, toFixed, toFloating } from './modes.js';
import { checkPlace } from './lvalue.js';
import { dummyCalled, routinePassed } from './routines.js';
import type { Scope } from './scope.js';
import { checkLength } from './storage.js';

/** More would run from the top of core into COMMON. */
const MOST_ARGUMENTS = 100;

/** For arguments of the wrong mode: the function's twin if that loses nothing, and otherwise a conversion. */
function argumentAdvice(
  scope: Scope,
  fn: KnownFunction,
  values: readonly TypedExpression[],
  name: Span,
): DiagnosticDetails {
  const other = fn.takes === 'fixed' ? 'floating' : 'fixed';
  const odd = values.filter(({ mode }) => mode === other);
  const twin = [...FUNCTIONS.values()].find(
    (each) => fn.inLine && each.inLine === fn.inLine && each.takes === other && resultMode(each.name) === other,
  );
  const note = twin && `${twin.name} is the same for ${other} point`;
  if (other === 'fixed') {
    const isDegrees = /^(SIN|COS)F$/.test(fn.name) && Math.abs(constantValue(values[0])) > 6;
    if (isDegrees) return { help: 'give the angle in radians, with a decimal point: a degree is 0.0174532925' };
    // The twin's result is fixed point, so a quotient of it would lose its fraction.
    const suits =
      odd.length === values.length &&
      !lineAt(name).text.includes('/') &&
      odd.every((each) => each.kind !== 'lvalue' || !scope.fractionIn(each.variable.name)) &&
      odd.some(({ kind }) => kind !== 'constant');
    return twin && suits ? { help: note, fix: { span: name, text: twin.name } } : { note, ...toFloating(scope, odd) };
  }
  const fixed = toFixed(odd[0]);
  if (fixed.fix) return { note, ...fixed };
  if (twin) return { help: note, fix: { span: name, text: twin.name } };
  return fn.name === 'FLOATF' ? { help: 'it is floating already', fix: { span: name, text: '' } } : fixed;
}

function known(fn: KnownFunction, { span, nameSpan, arguments: list = [] }: Reference, scope: Scope): TypedExpression {
  const values = list.map((each) => checkValue(scope, each));
  if (fn.count === 'many' ? values.length < 2 : values.length !== fn.count) {
    const run = values.length === 1 && /[\w.)]\s+[-+\w.]/.test(textOf(list[0].span));
    const wanted = fn.count === 'many' ? 'two or more arguments' : pluralize(fn.count, 'argument');
    fail(`${fn.name} takes ${wanted}, but is given ${values.length}`, {
      span,
      ...(run
        ? {
            help: 'put a comma between them',
            fix: { span: list[0].span, text: textOf(list[0].span).replace(/\s+/, ', ') },
          }
        : {}),
      checklistItem: '1.8',
    });
  }
  const odd = values.find(({ mode }) => mode !== fn.takes);
  if (odd) {
    fail(`${fn.name} takes ${fn.takes} point arguments, and this is ${odd.mode}`, {
      span: odd.span,
      ...argumentAdvice(scope, fn, values, nameSpan),
    });
  }
  return { kind: 'known', function: fn, arguments: values, mode: resultMode(fn.name), span };
}

/** What a name that is no procedure may have been meant for. */
function guess(scope: Scope, callee: Name | Reference): DiagnosticDetails {
  const { name } = callee;
  if (!('kind' in callee)) return likeness(name, scope.candidates('procedures')) ?? {};
  if (scope.diagnostics.slice(0, LIMITS.errorsShown).some(({ cause, rename }) => cause === name && rename)) return {};
  const lacking = lackingFunction(name, callee);
  if (lacking) return { ...lacking, checklistItem: '1.6' };
  const meant = likeness(name, [
    ...(name.length > 2 ? FUNCTIONS.keys() : []),
    ...scope.candidates('procedures'),
    ...scope.candidates('arrays'),
  ]);
  if (meant || isFunctionName(name)) {
    return { ...meant, checklistItem: /F\?$/.test(meant?.help ?? 'F?') ? '1.6' : undefined };
  }
  // A(I) is more likely an array that was never declared.
  const [argument, second] = callee.arguments ?? [];
  const isProduct =
    !second &&
    !bindsTightly(callee.span) &&
    !/^[I-N]/.test(name) &&
    expressionsIn(argument).some((each) =>
      each.kind === 'number'
        ? each.text.includes('.')
        : each.kind === 'reference' && variableMode(each.name) === 'floating',
    );
  return isProduct
    ? {
        fix: { span: { ...callee.nameSpan, start: callee.nameSpan.end }, text: '*' },
        isGuess: true,
        checklistItem: '1.10',
      }
    : {};
}

/** Checks the use of a subprogram or function statement, and gives its arguments. */
export function checkCall(
  scope: Scope,
  callee: Name | Reference,
  by: Call['by'],
  list: readonly Expression[],
): TypedExpression[] {
  const { name } = callee;
  const span = 'kind' in callee ? callee.nameSpan : callee.span;
  const isPassed = dummyCalled(scope, callee) !== undefined;
  const signature = isPassed ? undefined : (scope.procedure(name) ?? librarySignature(name));
  const problem = isPassed ? undefined : callProblem({ name, by, arguments: list.length }, signature);
  if (problem && scope.runsNow) {
    fail(problem.message, {
      span,
      help: problem.help,
      ...(signature ? {} : { ...guess(scope, callee), cause: name }),
    });
  }
  if (problem && scope.definitions.has(name)) fail(problem.message, { span, help: problem.help });
  const takesValues = by === 'formula' && isFunctionName(name);
  checkLength({ name, span }, takesValues ? 7 : 6);
  if (list.length > MOST_ARGUMENTS) fail(`${name} is given more than ${MOST_ARGUMENTS} arguments`, { span });

  return list.map((expression, at) => {
    if (expression.kind === 'text' && !takesValues) {
      return { ...expression, mode: 'floating', passesAsItIs: true, rises: signature?.isFap };
    }
    const value =
      (takesValues ? undefined : routinePassed(scope, expression, signature, at)) ?? checkValue(scope, expression);
    const message = signature && !problem && !value.passesAsItIs && modeProblem(signature, at, value.mode);
    if (!message) return value;
    // A subprogram may only be moving the word about, so that is allowed.
    if (takesValues) fail(message, conversion(scope, value));
    // A SUBROUTINE may set its argument, and could not set a converted copy.
    const offer = by === 'CALL' && value.kind === 'lvalue' ? { fix: undefined, rename: undefined } : {};
    scope.diagnostics.push(
      warning(message, {
        ...conversion(scope, value),
        ...offer,
        note: 'an argument is passed as it is, and not converted',
      }),
    );
    return { ...value, passesAsItIs: true };
  });
}

function reference(scope: Scope, node: Reference): TypedExpression {
  const { name, span, arguments: list } = node;
  if (!list || scope.isArray(name)) return checkPlace(scope, node);
  const through = dummyCalled(scope, node);
  const own = scope.procedure(name);
  // Real decks write SQRT for SQRTF. A program's own definition comes before either.
  const fn = through || own ? undefined : builtIn(name);
  if (fn) return known(fn, node, scope);
  const isLocation = name === 'XLOCF' && !through && !own;
  if (isLocation && list.length > 1) fail(`XLOCF takes 1 argument, but is given ${list.length}`, { span });
  const callee = isLocation ? LOCATION : name;
  return {
    kind: 'call',
    name: callee,
    local: scope.definitions.has(name),
    through,
    logical: scope.isBoolean && !through && own?.kind === 'assembly routine',
    arguments: checkCall(scope, { ...node, name: callee }, 'formula', list),
    mode: resultMode(name),
    span,
  };
}

/** An operation on a Boolean card. */
function bitwise(scope: Scope, expression: Expression): TypedExpression {
  const operators = expression.kind === 'chain' ? expression.rest.map(({ operator }) => operator) : [];
  const odd = expression.kind === 'power' ? '**' : operators.find((each) => each === '-' || each === '/');
  if (odd) {
    fail(`a Boolean card has no ${odd} between two words`, {
      span: expression.span,
      help: '* is AND, + is OR, and a leading - is NOT, as in A*(-B)',
      note: 'the B in column 1 makes it a Boolean card',
    });
  }
  return {
    kind: 'boolean',
    operation: expression.kind === 'negate' ? 'NOT' : operators[0] === '*' ? 'AND' : 'OR',
    arguments: partsIn(expression).map((each) => checkValue(scope, each)),
    mode: 'floating',
    span: expression.span,
    passesAsItIs: true,
  };
}

/** The whole expression of a formula or an IF. On a Boolean card it is a word, whatever its mode may seem to be. */
export const checkFormula = (scope: Scope, expression: Expression): TypedExpression =>
  checkValue(scope, scope.isBoolean ? { kind: 'group', operand: expression, span: expression.span } : expression);

export function checkValue(scope: Scope, expression: Expression): TypedExpression {
  const { span } = expression;
  if (scope.isBoolean && expression.kind !== 'reference' && !('text' in expression)) return bitwise(scope, expression);
  switch (expression.kind) {
    case 'number':
      return scope.isBoolean ? octalConstant(expression.text, span) : numberConstant(scope, expression.text, span);
    case 'text':
      return textConstant(scope, expression.text, span);
    case 'reference':
      return reference(scope, expression);
    case 'group':
    case 'negate': {
      const operand = checkValue(scope, expression.operand);
      return { kind: expression.kind, operand, mode: operand.mode, span };
    }
    case 'power': {
      const base = checkValue(scope, expression.base);
      const exponent = checkValue(scope, expression.exponent);
      if (base.mode === 'fixed' && exponent.mode === 'floating') {
        fail('a fixed point number cannot be raised to a floating power', conversion(scope, base));
      }
      return { kind: 'power', base, exponent, mode: base.mode, span };
    }
    case 'chain': {
      const first = checkValue(scope, expression.first);
      const rest = expression.rest.map(({ operator, operand }) => ({ operator, operand: checkValue(scope, operand) }));
      return {
        kind: 'chain',
        first,
        rest,
        mode: sameMode(scope, [first, ...rest.map(({ operand }) => operand)]),
        span,
      };
    }
  }
}
