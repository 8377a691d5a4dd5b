/**
 * Diagnostics for mistakes with modes. FORTRAN's two modes are fixed point (integer) and floating point. An expression
 * may not mix them, and fixed point arithmetic drops fractions. The `...Advice` functions build the help and the
 * suggested fix for a diagnostic.
 */
import type { Mode } from '../../machine/word.js';
import { fail, warning, type DiagnosticDetails, type Replacement } from '../../text/diagnostic.js';
import { textOf, type Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import { constantValue, type LostFraction } from '../fold.js';
import { isText, operandsOf, valuesIn, type LValue, type TypedExpression, type Variable } from '../tree.js';
import type { Scope } from './scope.js';

const insertAfter = (span: Span, text: string): Replacement => ({ span: { ...span, start: span.end }, text });

/** The fixed point operands that must be converted for an expression to be computed wholly in floating point. */
function fixedOperandsOf(value: TypedExpression): TypedExpression[] {
  if (value.mode === 'floating') return [];
  if (value.kind === 'power') return fixedOperandsOf(value.base);
  return value.kind === 'chain' || 'operand' in value ? operandsOf(value).flatMap(fixedOperandsOf) : [value];
}

const floatingFix = ({ kind, span }: TypedExpression): Replacement =>
  kind === 'constant' ? insertAfter(span, '.') : { span, text: `FLOATF(${textOf(span)})` };

/** Suggests renaming a fixed point variable throughout its unit, so that its first letter makes it floating point. */
function floatingRenameAdvice(scope: Scope, { name, home, sharing }: Variable): DiagnosticDetails {
  // The name of a dummy, of a shared variable or of the FUNCTION itself is left for the user to change.
  const canRename = home === 'storage' && !sharing && name !== scope.unit.heading?.name.name;
  return {
    help: 'give it a name that does not start with I to N',
    rename: canRename ? { name, to: `A${name}`.slice(0, 6), within: scope.spans } : undefined,
    checklistItem: '1.5.2',
  };
}

/**
 * Suggests how to make fixed point values floating. If a variable has already lost a fraction, FLOATF would not bring
 * that back, so the advice is to rename the variable.
 */
export function toFloatingAdvice(scope: Scope, values: readonly TypedExpression[]): DiagnosticDetails {
  const operands = values.flatMap(fixedOperandsOf);
  const lvalues = operands.filter((operand) => operand.kind === 'lvalue');
  const truncated = lvalues.find(({ variable }) => scope.fractionIn(variable.name));
  // Underline the likeliest cause: a variable that lost a fraction, or else a constant with no decimal point.
  const { span } = truncated ?? operands.find(({ kind }) => kind === 'constant') ?? operands[0];
  const example = truncated ?? lvalues.at(0);
  const note = example && `${example.variable.name} is fixed point because it starts with one of I to N`;
  if (truncated) {
    if (scope.fractionIn(truncated.variable.name) === 'certain') {
      return { span, note, ...floatingRenameAdvice(scope, truncated.variable) };
    }
    const help = `${truncated.variable.name} lost any fraction when it was set: to keep that, give it a name that does not start with I to N; otherwise convert it with FLOATF`;
    return { span, note, help, checklistItem: '1.5.2' };
  }
  // Blanks are ignored, so `1 1/2` was read as 11/2. Adding decimal points would not give what was meant.
  const fix = operands.some((operand) => operand.kind === 'constant' && /\s/.test(textOf(operand.span)))
    ? undefined
    : operands.map(floatingFix);
  if (operands.every(({ kind }) => kind === 'constant')) {
    return { span, help: 'give the constant a decimal point', fix, checklistItem: '1.4' };
  }
  const constantsHelp = operands.some(({ kind }) => kind === 'constant')
    ? ', and give each constant a decimal point'
    : '';
  return { span, help: `convert it with FLOATF${constantsHelp}`, fix, note, checklistItem: example && '1.5.2' };
}

/** Suggests how to make a value fixed point. Only a whole constant gets a fix, as anything else may lose a fraction. */
export function toFixedAdvice({ span }: TypedExpression): DiagnosticDetails {
  const typed = textOf(span);
  // A whole constant is one such as `3.` or `-3.00`.
  return /^-?\d+\.0*$/.test(typed)
    ? { span, help: 'remove the decimal point from the constant', fix: typed.replace(/\.0*$/, '') }
    : { span, help: 'XFIXF converts it, and drops any fraction' };
}

export const conversionAdvice = (scope: Scope, value: TypedExpression): DiagnosticDetails =>
  value.mode === 'fixed' ? toFloatingAdvice(scope, [value]) : toFixedAdvice(value);

const TEXT_HELP = 'store text in a variable whose name does not start with I to N';

/** Returns the mode that all the values share. Throws if they mix fixed and floating point. */
export function checkSameMode(scope: Scope, values: readonly TypedExpression[]): Mode {
  if (values.every(({ mode }) => mode === values[0].mode)) return values[0].mode;
  if (values.some(isText)) {
    fail('this expression mixes fixed and floating point', {
      span: values.find(({ mode }) => mode === 'fixed')?.span,
      label: 'this is fixed point, and H text is floating',
      help: TEXT_HELP,
    });
  }
  return fail('this expression mixes fixed and floating point', {
    label: 'this is fixed point',
    ...toFloatingAdvice(scope, values),
  });
}

/** Whether a value is like `1/N` in fixed point. That is almost always a mistake, whereas `K/2` is often meant. */
const isReciprocal = (value: TypedExpression): boolean =>
  value.kind === 'chain' &&
  value.mode === 'fixed' &&
  value.rest[0].operator === '/' &&
  constantValue(value.first) === 1 &&
  Number.isNaN(constantValue(value.rest[0].operand));

const isLiteral = (value: TypedExpression): boolean =>
  'operand' in value ? isLiteral(value.operand) : value.kind === 'constant';
const formatNumber = (number: number): string => String(Number(number.toPrecision(8)));

/**
 * Warns where fixed point drops the fraction of a constant, as in `7/2` or `I = 2.5`, and about `X = 1/N` and text
 * stored in fixed point. Truncating a variable is a common idiom, and gets no warning. `target` is the variable being
 * assigned, if any.
 */
export function checkFractions(scope: Scope, value: TypedExpression, target?: LValue): void {
  const losses: LostFraction[] = [];
  const result = constantValue(value, losses);
  const loss = losses.find(({ span }) => !scope.hasFloatingVersion(span));
  if (loss) {
    const { span, exact } = loss;
    // The largest fixed point subexpression around the loss. All of it must be converted, or it would mix modes.
    const fixedPart = valuesIn(value).find(
      ({ mode, span: { start, end } }) => mode === 'fixed' && start <= span.start && span.end <= end,
    );
    const isStoredFixed = fixedPart === value && target?.mode === 'fixed';
    scope.diagnostics.push(
      warning(
        `${truncate(textOf(span))} is ${Math.trunc(exact)}, not ${formatNumber(exact)}: fixed point arithmetic drops the fraction`,
        {
          span,
          help: isStoredFixed
            ? `to keep the fraction, give the constants decimal points, and give ${target.variable.name} a name that does not start with I to N`
            : 'give the constants decimal points',
          fix: fixedPart && !isStoredFixed ? toFloatingAdvice(scope, [fixedPart]).fix : undefined,
          checklistItem: '1.4',
        },
      ),
    );
  }
  const reciprocal = target?.mode === 'floating' && losses.length === 0 && valuesIn(value).find(isReciprocal);
  if (reciprocal) {
    const message = `${truncate(textOf(reciprocal.span))} is 0 unless the divisor is 1 or -1: fixed point arithmetic drops the fraction`;
    scope.diagnostics.push(warning(message, { ...toFloatingAdvice(scope, [reciprocal]), span: reciprocal.span }));
  }
  if (target?.mode === 'fixed' && isText(value)) {
    scope.diagnostics.push(
      warning(`${target.variable.name} is fixed point, so this text is converted as if it were a number, and lost`, {
        span: target.span,
        help: `${TEXT_HELP}, or copy it as it is with a B in column 1`,
      }),
    );
  } else if (target?.mode === 'fixed' && isLiteral(value) && !Number.isInteger(result)) {
    const { variable, span } = target;
    scope.diagnostics.push(
      warning(
        `${variable.name} is fixed point, so it keeps only the ${Math.trunc(result)} of ${formatNumber(result)}`,
        {
          span,
          label: 'a name that starts with I to N holds a whole number',
          ...floatingRenameAdvice(scope, variable),
        },
      ),
    );
  }
}
