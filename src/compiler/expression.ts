/** An expression on a command's line, such as `ABSF(Y - EXPF(X))`, compiled to run for one row of values at a time. */
import { collectError, applyEdits, editsOf, isError, fail, type Diagnostic } from '../text/diagnostic.js';
import { lineAt, squeezedText, textOf, type Span } from '../text/source.js';
import { checkFractions } from './check/modes.js';
import { Scope } from './check/scope.js';
import { checkValue } from './check/value.js';
import type { Environment } from './environment.js';
import { builtIn, isFunctionName, variableMode } from './intrinsics.js';
import { generateResult } from './generate/modules.js';
import type { Module } from './module.js';
import { parseBareExpression } from './parse/statement.js';
import { Squeezed } from './source/squeeze.js';
import type { Expression, Reference } from './syntax.js';
import type { TypedExpression, Variable } from './tree.js';

/** A variable, an array or an element, as an expression mentions it. */
export interface Mention {
  /** `A`, `A(I,1)`. */
  readonly written: string;
  readonly name: string;
  readonly subscripts: readonly string[];
  readonly span: Span;
}

export interface Compiled {
  readonly value: TypedExpression;
  readonly module: Module;
  /** Where in the module each given value goes, by its mention as written. */
  readonly slots: ReadonlyMap<string, number>;
  readonly warnings: readonly Diagnostic[];
}

function parsed(span: Span): Expression {
  const text = new Squeezed(span.source);
  // It stands as if on the right of a formula, where it may open with an H constant.
  text.last = '=';
  return parseBareExpression(text.add(textOf(span), span.start));
}

const mentionOf = ({ name, span, arguments: list = [] }: Reference): Mention => ({
  written: squeezedText(span),
  name,
  subscripts: list.map((each) => squeezedText(each.span)),
  span,
});

/** Whether a subprogram takes an array or another subprogram at some place, itself or through one that it calls. */
function takesWhole(environment: Environment, name: string, at: number, seen = new Set<string>()): boolean {
  const { parameters, handovers = [] } = environment.procedures.get(name) ?? {};
  const use = parameters?.[at]?.use;
  if (use !== undefined || seen.has(`${name} ${at}`)) return use === 'array' || use === 'called';
  seen.add(`${name} ${at}`);
  return handovers.some(({ from, callee, to }) => from === at && takesWhole(environment, callee, to, seen));
}

/** Whether an argument goes as it is, and not a value at a time. Assembly does not say, so it gets arrays whole. */
function isPassedWhole(environment: Environment, callee: string, argument: Expression, at: number): boolean {
  if (isFunctionName(callee) || argument.kind !== 'reference') return false;
  if (environment.procedures.get(callee)?.kind !== 'assembly routine') return takesWhole(environment, callee, at);
  return !argument.arguments && Boolean(environment.variables.get(argument.name)?.dimensions.length);
}

/** The same expression with each mention replaced. `isElement` settles whether `SIN(I)` is one, or a function's value. */
function mapMentions(
  whole: Expression,
  environment: Environment,
  isElement: (reference: Reference) => boolean,
  replace: (reference: Reference) => Reference,
): Expression {
  function mapped(expression: Expression): Expression {
    switch (expression.kind) {
      case 'reference': {
        const { name, arguments: list } = expression;
        const isCall = list && !isElement(expression) && (environment.procedures.has(name) || builtIn(name));
        if (!isCall) return replace(expression);
        const values = list.map((each, at) => (isPassedWhole(environment, name, each, at) ? each : mapped(each)));
        return { ...expression, arguments: values };
      }
      case 'chain': {
        const first = mapped(expression.first);
        return {
          ...expression,
          first,
          rest: expression.rest.map((each) => ({ ...each, operand: mapped(each.operand) })),
        };
      }
      case 'power':
        return { ...expression, base: mapped(expression.base), exponent: mapped(expression.exponent) };
      case 'group':
      case 'negate':
        return { ...expression, operand: mapped(expression.operand) };
      default:
        return expression;
    }
  }
  return mapped(whole);
}

export function mentionsIn(whole: Span, environment: Environment, isArray: (name: string) => boolean): Mention[] {
  return withSoundFix(whole, (span) => {
    const mentions: Mention[] = [];
    const noted = (reference: Reference): Reference => {
      mentions.push(mentionOf(reference));
      return reference;
    };
    mapMentions(parsed(span), environment, ({ name }) => isArray(name), noted);
    return mentions;
  });
}

/** A refusal keeps its fix only if the mended expression passes. */
function withSoundFix<T>(span: Span, work: (span: Span) => T): T {
  const refusals: Diagnostic[] = [];
  const outcome = collectError(refusals, () => work(span));
  if (outcome !== undefined) return outcome;
  const [{ message, ...details }] = refusals;
  const line = lineAt(span);
  const text = applyEdits(line, editsOf(details));
  const mended = {
    source: { ...span.source, text },
    start: span.start - line.start,
    end: span.end - line.start + text.length - line.text.length,
  };
  const isSound = !details.isGuess && !details.isForeign && collectError([], () => work(mended)) !== undefined;
  return fail(message, { ...details, fix: isSound ? details.fix : undefined });
}

/** The mentions that are `given` get their values from outside. The others are resident. */
export function compileExpression(whole: Span, resident: Environment, given: ReadonlySet<string>): Compiled {
  return withSoundFix(whole, (span) => {
    const warnings: Diagnostic[] = [];
    const environment: Environment = { ...resident, system: 4 };
    const scope = new Scope(environment, environment.variables, { statements: [], result: span }, true, warnings);
    // A given value is a plain variable of the module's own, whose name must not hide its array.
    const nameFor = (written: string): string => (scope.isArray(written) ? `${written}()` : written);
    const labels = [...given].map((written, at) => [written, `GIVEN.${at}`] as const);
    const parameters = labels.map(([written, label]): Variable => ({
      name: nameFor(written),
      mode: variableMode(written),
      dimensions: [],
      home: { label },
    }));
    const isGiven = (reference: Reference): boolean => given.has(squeezedText(reference.span));
    const expression = mapMentions(parsed(span), environment, isGiven, (reference) =>
      isGiven(reference)
        ? { ...reference, name: nameFor(squeezedText(reference.span)), arguments: undefined }
        : reference,
    );
    scope.parameters = parameters;
    const value = checkValue(scope, expression);
    checkFractions(scope, value);
    const mistake = warnings.find(isError);
    if (mistake) fail(mistake.message, mistake);
    const module = generateResult(value, scope.variables);
    const slots = labels.flatMap(([name, label]) => {
      const offset = module.code.labels.get(label);
      return offset === undefined ? [] : [[name, offset] as const];
    });
    return { value, module, slots: new Map(slots), warnings: warnings.map((each) => ({ ...each, fix: undefined })) };
  });
}
