/**
 * Compiles an expression in a command such as `%plot` or `%assert`, for example `ABSF(Y - EXPF(X))`. The caller runs
 * the compiled module once for each row of values, after storing that row in the module's `slots`.
 */
import { applyEdits, collectError, editsOf, fail, isError, type Diagnostic } from '../text/diagnostic.js';
import { lineAt, squeezedText, textOf, type Span } from '../text/source.js';
import { checkValue } from './check/expression.js';
import { checkFractions } from './check/modes.js';
import { Scope } from './check/scope.js';
import { WHOLE_LANGUAGE, type Environment } from './environment.js';
import { generateResult } from './generate/modules.js';
import { findIntrinsic, isFunctionName, variableMode } from './intrinsics.js';
import type { Module } from './module.js';
import { parseBareExpression } from './parse/statement.js';
import { SqueezedStatement } from './source/squeeze.js';
import type { Expression, Reference } from './syntax.js';
import type { TypedExpression, Variable } from './tree.js';

/** One occurrence of a variable, an array or an array element in an expression. */
export interface Mention {
  /** The source text without blanks, such as `A` or `A(I,1)`. */
  readonly written: string;
  readonly name: string;
  readonly subscripts: readonly string[];
  readonly span: Span;
}

export interface CompiledExpression {
  readonly value: TypedExpression;
  readonly module: Module;
  /** The offset in the module at which to store each given value. The key is the mention's `written` text. */
  readonly slots: ReadonlyMap<string, number>;
  readonly warnings: readonly Diagnostic[];
}

function parseSpan(span: Span): Expression {
  // The parser reads "squeezed" text, which has had its blanks removed.
  const text = new SqueezedStatement(span.source);
  // Pretend that an `=` came before, so that the expression may start with an H text constant.
  text.lastCharacter = '=';
  return parseBareExpression(text.add(textOf(span), span.start));
}

const mentionOf = ({ name, span, arguments: args = [] }: Reference): Mention => ({
  written: squeezedText(span),
  name,
  subscripts: args.map((each) => squeezedText(each.span)),
  span,
});

/** Whether the parameter at `position` is used as an array or a subprogram, by `name` or by anything that it calls. */
function takesArrayOrRoutine(
  environment: Environment,
  name: string,
  position: number,
  seen = new Set<string>(),
): boolean {
  const { parameters, forwardedArguments = [] } = environment.procedures.get(name) ?? {};
  const use = parameters?.[position]?.use;
  if (use !== undefined || seen.has(`${name} ${position}`)) return use === 'array' || use === 'called';
  seen.add(`${name} ${position}`);
  return forwardedArguments.some(
    ({ from, callee, to }) => from === position && takesArrayOrRoutine(environment, callee, to, seen),
  );
}

/**
 * Whether an argument is passed whole, and not replaced by one value for each row. An assembly routine does not declare
 * its parameters, so it gets every array whole.
 */
function isPassedWhole(environment: Environment, callee: string, argument: Expression, position: number): boolean {
  if (isFunctionName(callee) || argument.kind !== 'reference') return false;
  if (environment.procedures.get(callee)?.kind !== 'assembly routine') {
    return takesArrayOrRoutine(environment, callee, position);
  }
  return !argument.arguments && Boolean(environment.variables.get(argument.name)?.dimensions.length);
}

/**
 * Copies an expression, replacing each mention. `isElement` decides whether something like `SIN(I)` is an array element
 * or a function call.
 */
function mapMentions(
  root: Expression,
  environment: Environment,
  isElement: (reference: Reference) => boolean,
  replace: (reference: Reference) => Reference,
): Expression {
  function rewrite(expression: Expression): Expression {
    switch (expression.kind) {
      case 'reference': {
        const { name, arguments: args } = expression;
        const isCall = args && !isElement(expression) && (environment.procedures.has(name) || findIntrinsic(name));
        if (!isCall) return replace(expression);
        const values = args.map((each, at) => (isPassedWhole(environment, name, each, at) ? each : rewrite(each)));
        return { ...expression, arguments: values };
      }
      case 'chain': {
        const first = rewrite(expression.first);
        return {
          ...expression,
          first,
          rest: expression.rest.map((each) => ({ ...each, operand: rewrite(each.operand) })),
        };
      }
      case 'power':
        return { ...expression, base: rewrite(expression.base), exponent: rewrite(expression.exponent) };
      case 'group':
      case 'negate':
        return { ...expression, operand: rewrite(expression.operand) };
      default:
        return expression;
    }
  }
  return rewrite(root);
}

/** Parses the expression at `original`, and lists the variables, arrays and elements that it mentions. */
export function findMentions(original: Span, environment: Environment, isArray: (name: string) => boolean): Mention[] {
  return withVerifiedFix(original, (span) => {
    const mentions: Mention[] = [];
    const record = (reference: Reference): Reference => {
      mentions.push(mentionOf(reference));
      return reference;
    };
    mapMentions(parseSpan(span), environment, ({ name }) => isArray(name), record);
    return mentions;
  });
}

/** Runs `work` on a span. If that throws a diagnostic, rethrows it, keeping its fix only if the fixed text passes. */
function withVerifiedFix<T>(span: Span, work: (span: Span) => T): T {
  const errors: Diagnostic[] = [];
  const outcome = collectError(errors, () => work(span));
  if (outcome !== undefined) return outcome;
  const [{ message, ...details }] = errors;
  const line = lineAt(span);
  const text = applyEdits(line, editsOf(details));
  // The same span, in a new source that is just the corrected line.
  const corrected = {
    source: { ...span.source, text },
    start: span.start - line.start,
    end: span.end - line.start + text.length - line.text.length,
  };
  const isFixValid = !details.isGuess && !details.isForeign && collectError([], () => work(corrected)) !== undefined;
  return fail(message, { ...details, fix: isFixValid ? details.fix : undefined });
}

/**
 * Compiles an expression. The caller supplies values for the mentions in `given`; other names are session variables.
 */
export function compileExpression(
  original: Span,
  resident: Environment,
  given: ReadonlySet<string>,
): CompiledExpression {
  return withVerifiedFix(original, (span) => {
    const diagnostics: Diagnostic[] = [];
    // A command may use the whole language, whatever `%system` says.
    const environment: Environment = { ...resident, system: WHOLE_LANGUAGE };
    const scope = new Scope(environment, environment.variables, { statements: [], result: span }, true, diagnostics);
    // Each given value becomes a scalar inside the module. One from an array A is named `A()`, so as not to hide A.
    const nameFor = (written: string): string => (scope.isArray(written) ? `${written}()` : written);
    const labels = [...given].map((written, at) => [written, `GIVEN.${at}`] as const);
    const parameters = labels.map(([written, label]): Variable => ({
      name: nameFor(written),
      mode: variableMode(written),
      dimensions: [],
      home: { label },
    }));
    const isGiven = (reference: Reference): boolean => given.has(squeezedText(reference.span));
    const expression = mapMentions(parseSpan(span), environment, isGiven, (reference) =>
      isGiven(reference)
        ? { ...reference, name: nameFor(squeezedText(reference.span)), arguments: undefined }
        : reference,
    );
    scope.parameters = parameters;
    const value = checkValue(scope, expression);
    checkFractions(scope, value);
    const firstError = diagnostics.find(isError);
    if (firstError) fail(firstError.message, firstError);
    const module = generateResult(value, scope.variables);
    const slots = labels.flatMap(([written, label]) => {
      const offset = module.code.labels.get(label);
      return offset === undefined ? [] : [[written, offset] as const];
    });
    // The warnings' fixes have not been tested, so they are not offered.
    const warnings = diagnostics.map((each) => ({ ...each, fix: undefined }));
    return { value, module, slots: new Map(slots), warnings };
  });
}
