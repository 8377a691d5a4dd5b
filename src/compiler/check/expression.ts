/**
 * Checks expressions and calls. It gives each expression its mode (fixed or floating point), and decides whether
 * something like `A(I)` is an array element, an intrinsic function or a call of a procedure.
 */
import { XLOCF_ENTRY } from '../../library/host-calls.js';
import { LIMITS } from '../../limits.js';
import { fail, warning, type DiagnosticDetails } from '../../text/diagnostic.js';
import { lineAt, textOf, type Span } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { callProblem, librarySignature, modeProblem, type Call } from '../environment.js';
import { constantValue } from '../fold.js';
import { INTRINSICS, findIntrinsic, isFunctionName, resultMode, variableMode, type Intrinsic } from '../intrinsics.js';
import { missingFunctionAdvice } from '../suggest/missing-intrinsics.js';
import { bindsTightly, misspellingAdvice } from '../suggest/phrases.js';
import { childrenOf, flattenExpression, type Expression, type Name, type Reference } from '../syntax.js';
import type { TypedExpression } from '../tree.js';
import { checkNumber, checkOctal, checkText } from './constant.js';
import { checkLValue } from './lvalue.js';
import { checkSameMode, conversionAdvice, toFixedAdvice, toFloatingAdvice } from './modes.js';
import { checkRoutineArgument, resolveCalledDummy } from './routines.js';
import type { Scope } from './scope.js';
import { checkLength } from './storage.js';

/** A function's arguments are passed at the top of core. This limit keeps them from running down into COMMON. */
export const MAX_ARGUMENTS = 100;

/**
 * Advice for an intrinsic's arguments of the wrong mode. It suggests the function's counterpart in the other mode
 * (XABSF for ABSF) if that loses nothing, and otherwise a conversion.
 */
function argumentAdvice(
  scope: Scope,
  fn: Intrinsic,
  values: readonly TypedExpression[],
  nameSpan: Span,
): DiagnosticDetails {
  const otherMode = fn.argumentMode === 'fixed' ? 'floating' : 'fixed';
  const mismatched = values.filter(({ mode }) => mode === otherMode);
  const counterpart = [...INTRINSICS.values()].find(
    (each) =>
      fn.inline && each.inline === fn.inline && each.argumentMode === otherMode && resultMode(each.name) === otherMode,
  );
  const note = counterpart && `${counterpart.name} is the same function for ${otherMode} point`;
  if (otherMode === 'fixed') {
    // An integer angle beyond a full turn in radians is probably in degrees.
    const isDegrees = /^(SIN|COS)F$/.test(fn.name) && Math.abs(constantValue(values[0])) > 6;
    if (isDegrees) return { help: 'give the angle in radians, with a decimal point: a degree is 0.0174532925' };
    // The counterpart's result is fixed point, so a division on the same line might lose its fraction.
    const canUseCounterpart =
      mismatched.length === values.length &&
      !lineAt(nameSpan).text.includes('/') &&
      mismatched.every((each) => each.kind !== 'lvalue' || !scope.fractionIn(each.variable.name)) &&
      mismatched.some(({ kind }) => kind !== 'constant');
    return counterpart && canUseCounterpart
      ? { help: note, fix: { span: nameSpan, text: counterpart.name } }
      : { note, ...toFloatingAdvice(scope, mismatched) };
  }
  const fixedAdvice = toFixedAdvice(mismatched[0]);
  if (fixedAdvice.fix) return { note, ...fixedAdvice };
  if (counterpart) return { help: note, fix: { span: nameSpan, text: counterpart.name } };
  return fn.name === 'FLOATF'
    ? { help: 'the argument is already floating point, so FLOATF is not needed', fix: { span: nameSpan, text: '' } }
    : fixedAdvice;
}

function checkIntrinsicCall(
  fn: Intrinsic,
  { span, nameSpan, arguments: args = [] }: Reference,
  scope: Scope,
): TypedExpression {
  const values = args.map((each) => checkValue(scope, each));
  if (fn.arity === 'many' ? values.length < 2 : values.length !== fn.arity) {
    // A blank between two operands, as in `MAXF(A B)`.
    const lacksComma = values.length === 1 && /[\w.)]\s+[-+\w.]/.test(textOf(args[0].span));
    const wanted = fn.arity === 'many' ? 'two or more arguments' : pluralize(fn.arity, 'argument');
    fail(`${fn.name} takes ${wanted}, but is given ${values.length}`, {
      span,
      ...(lacksComma
        ? {
            help: 'put a comma between them',
            fix: { span: args[0].span, text: textOf(args[0].span).replace(/\s+/, ', ') },
          }
        : {}),
      checklistItem: '1.8',
    });
  }
  const mismatched = values.find(({ mode }) => mode !== fn.argumentMode);
  if (mismatched) {
    fail(`${fn.name} takes ${fn.argumentMode} point arguments, and this is ${mismatched.mode}`, {
      span: mismatched.span,
      ...argumentAdvice(scope, fn, values, nameSpan),
    });
  }
  return { kind: 'intrinsic', function: fn, arguments: values, mode: resultMode(fn.name), span };
}

/** Guesses what was meant by a call of an unknown name: another language's function, a misspelling, or a product. */
function unknownCalleeAdvice(scope: Scope, callee: Name | Reference): DiagnosticDetails {
  const { name } = callee;
  // A bare `Name` comes from a CALL statement, so it can only be meant for a procedure.
  if (!('kind' in callee)) return misspellingAdvice(name, scope.spellingCandidates('procedures')) ?? {};
  // An earlier error may already suggest renaming this name, which would correct the call too.
  if (scope.diagnostics.slice(0, LIMITS.errorsShown).some(({ cause, rename }) => cause === name && rename)) return {};
  const replacement = missingFunctionAdvice(name, callee);
  if (replacement) return { ...replacement, checklistItem: '1.6' };
  const suggestion = misspellingAdvice(name, [
    ...(name.length > 2 ? INTRINSICS.keys() : []),
    ...scope.spellingCandidates('procedures'),
    ...scope.spellingCandidates('arrays'),
  ]);
  if (suggestion || isFunctionName(name)) {
    // Cite the manual's rule for function names, unless the help suggests something else, as "did you mean SORT?" does.
    const isAboutFunction = suggestion?.help?.endsWith('F?') ?? true;
    return { ...suggestion, checklistItem: isAboutFunction ? '1.6' : undefined };
  }
  // `A(X + 1.)` may be a product without its `*`, but `A(I)` is more likely an array that was never declared.
  const [argument, second] = callee.arguments ?? [];
  const isProduct =
    !second &&
    !bindsTightly(callee.span) &&
    variableMode(name) === 'floating' &&
    flattenExpression(argument).some((each) =>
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

/**
 * Checks a call of a subprogram or function statement, and returns the checked arguments. The callee is a `Name` in a
 * CALL statement, and a `Reference` in a formula.
 */
export function checkCall(
  scope: Scope,
  callee: Name | Reference,
  by: Call['by'],
  args: readonly Expression[],
): TypedExpression[] {
  const { name } = callee;
  const span = 'kind' in callee ? callee.nameSpan : callee.span;
  const isDummy = resolveCalledDummy(scope, callee) !== undefined;
  const signature = isDummy ? undefined : (scope.procedure(name) ?? librarySignature(name));
  const problem = isDummy ? undefined : callProblem({ name, by, argumentCount: args.length }, signature);
  // A bad call is an error only in code that is about to run. Otherwise a later cell may still redefine the callee.
  if (problem && scope.runsNow) {
    fail(problem.message, {
      span,
      help: problem.help,
      ...(signature ? {} : { ...unknownCalleeAdvice(scope, callee), cause: name }),
    });
  }
  // No later cell can redefine a subprogram's own function statement, so a bad call of one is always an error.
  if (problem && scope.definitions.has(name)) fail(problem.message, { span, help: problem.help });
  // A function whose name ends in F is passed values. Any other procedure is passed addresses.
  const takesValues = by === 'formula' && isFunctionName(name);
  checkLength({ name, span }, takesValues ? 7 : 6);
  if (args.length > MAX_ARGUMENTS) fail(`${name} is given more than ${MAX_ARGUMENTS} arguments`, { span });

  return args.map((expression, position) => {
    if (expression.kind === 'text' && !takesValues) {
      return { ...expression, mode: 'floating', skipsModeCheck: true, isAscending: signature?.isFap };
    }
    const value =
      (takesValues ? undefined : checkRoutineArgument(scope, expression, signature, position)) ??
      checkValue(scope, expression);
    if (!signature || problem || value.skipsModeCheck) return value;
    const message = modeProblem(signature, position, value.mode);
    if (!message) return value;
    // A mismatch is an error for a function statement. A subprogram might just copy the word, so gets a warning.
    if (takesValues) fail(message, conversionAdvice(scope, value));
    // Offer no fix for a variable in a CALL: a SUBROUTINE that sets its argument would set only the converted copy.
    const fixOverride = by === 'CALL' && value.kind === 'lvalue' ? { fix: undefined, rename: undefined } : {};
    scope.diagnostics.push(
      warning(message, {
        ...conversionAdvice(scope, value),
        ...fixOverride,
        note: 'an argument is passed as it is, and not converted',
      }),
    );
    return { ...value, skipsModeCheck: true };
  });
}

function checkReference(scope: Scope, node: Reference): TypedExpression {
  const { name, span, arguments: args } = node;
  if (!args || scope.isArray(name)) return checkLValue(scope, node);
  const through = resolveCalledDummy(scope, node);
  const procedure = scope.procedure(name);
  // Real programs write SQRT for SQRTF, so both are accepted. A program's own definition takes priority.
  const fn = through || procedure ? undefined : findIntrinsic(name);
  if (fn) return checkIntrinsicCall(fn, node, scope);
  // XLOCF needs its argument's address, but a name that ends in F is passed values. So it is called by another name.
  const isXlocf = name === 'XLOCF' && !through && !procedure;
  if (isXlocf && args.length > 1) fail(`XLOCF takes 1 argument, but is given ${args.length}`, { span });
  const callee = isXlocf ? XLOCF_ENTRY : name;
  return {
    kind: 'call',
    name: callee,
    isLocal: scope.definitions.has(name),
    through,
    isLogical: scope.isBoolean && !through && procedure?.kind === 'assembly routine',
    arguments: checkCall(scope, { ...node, name: callee }, 'formula', args),
    mode: resultMode(name),
    span,
  };
}

/** Checks an operation on a Boolean card (B in column 1), where `*` is AND, `+` is OR and a leading `-` is NOT. */
function checkBitwise(scope: Scope, expression: Expression): TypedExpression {
  const operators = expression.kind === 'chain' ? expression.rest.map(({ operator }) => operator) : [];
  const unsupported = expression.kind === 'power' ? '**' : operators.find((each) => each === '-' || each === '/');
  if (unsupported) {
    fail(`${unsupported} cannot stand between two operands on a Boolean card`, {
      span: expression.span,
      help: '* is AND, + is OR, and a leading - is NOT, as in A*(-B)',
      note: 'the B in column 1 makes it a Boolean card',
    });
  }
  return {
    kind: 'boolean',
    operation: expression.kind === 'negate' ? 'NOT' : operators[0] === '*' ? 'AND' : 'OR',
    arguments: childrenOf(expression).map((each) => checkValue(scope, each)),
    mode: 'floating',
    span: expression.span,
    skipsModeCheck: true,
  };
}

/**
 * Checks the whole expression of a formula or an IF. On a Boolean card, the expression is wrapped in a group so that
 * even a lone variable is treated as raw bits, whatever its mode.
 */
export const checkFormula = (scope: Scope, expression: Expression): TypedExpression =>
  checkValue(scope, scope.isBoolean ? { kind: 'group', operand: expression, span: expression.span } : expression);

export function checkValue(scope: Scope, expression: Expression): TypedExpression {
  const { span } = expression;
  // Numbers and H constants both have a `text`, so this picks out the operations and the parentheses.
  if (scope.isBoolean && expression.kind !== 'reference' && !('text' in expression)) {
    return checkBitwise(scope, expression);
  }
  switch (expression.kind) {
    case 'number':
      return scope.isBoolean ? checkOctal(expression.text, span) : checkNumber(scope, expression.text, span);
    case 'text':
      return checkText(scope, expression.text, span);
    case 'reference':
      return checkReference(scope, expression);
    case 'group':
    case 'negate': {
      const operand = checkValue(scope, expression.operand);
      return { kind: expression.kind, operand, mode: operand.mode, span };
    }
    case 'power': {
      const base = checkValue(scope, expression.base);
      const exponent = checkValue(scope, expression.exponent);
      if (base.mode === 'fixed' && exponent.mode === 'floating') {
        fail('a fixed point number cannot be raised to a floating power', conversionAdvice(scope, base));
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
        mode: checkSameMode(scope, [first, ...rest.map(({ operand }) => operand)]),
        span,
      };
    }
  }
}
