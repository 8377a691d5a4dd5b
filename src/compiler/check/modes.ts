/** What to say, and to offer, where fixed and floating point meet. */
import type { Mode } from '../../machine/word.js';
import { fail, warning, type DiagnosticDetails, type Replacement } from '../../text/diagnostic.js';
import { textOf, type Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import { constantValue, type Loss } from '../fold.js';
import { isText, operandsOf, valuesIn, type LValue, type TypedExpression, type Variable } from '../tree.js';
import type { Scope } from './scope.js';

const after = (span: Span, text: string): Replacement => ({ span: { ...span, start: span.end }, text });

/** The fixed point operands that must change for a value to be worked out in floating point throughout. */
function leavesOf(value: TypedExpression): TypedExpression[] {
  if (value.mode === 'floating') return [];
  if (value.kind === 'power') return leavesOf(value.base);
  return value.kind === 'chain' || 'operand' in value ? operandsOf(value).flatMap(leavesOf) : [value];
}

const floated = ({ kind, span }: TypedExpression): Replacement =>
  kind === 'constant' ? after(span, '.') : { span, text: `FLOATF(${textOf(span)})` };

/** The same name with a floating first letter, wherever its unit has it. */
function floatingName(scope: Scope, { name, home, sharing }: Variable): DiagnosticDetails {
  const isOwn = home === 'storage' && !sharing && name !== scope.unit.heading?.name.name;
  return {
    help: 'give it a name that does not start with I to N',
    rename: isOwn ? { name, to: `A${name}`.slice(0, 6), within: scope.spans } : undefined,
    checklistItem: '1.5.2',
  };
}

/** How to make some fixed point values floating. FLOATF would not bring back a fraction that a variable has lost. */
export function toFloating(scope: Scope, values: readonly TypedExpression[]): DiagnosticDetails {
  const leaves = values.flatMap(leavesOf);
  const places = leaves.filter((leaf) => leaf.kind === 'lvalue');
  const spoilt = places.find(({ variable }) => scope.fractionIn(variable.name));
  const { span } = spoilt ?? leaves.find(({ kind }) => kind === 'constant') ?? leaves[0];
  const named = spoilt ?? places.at(0);
  const note = named && `${named.variable.name} is fixed point because it starts with one of I to N`;
  if (spoilt) {
    if (scope.fractionIn(spoilt.variable.name) === 'certain') {
      return { span, note, ...floatingName(scope, spoilt.variable) };
    }
    const help = `${spoilt.variable.name} lost any fraction when it was set: to keep that, give it a name that does not start with I to N; otherwise convert it with FLOATF`;
    return { span, note, help, checklistItem: '1.5.2' };
  }
  // `1 1/2` has been read as 11/2.
  const fix = leaves.some((leaf) => leaf.kind === 'constant' && /\s/.test(textOf(leaf.span)))
    ? undefined
    : leaves.map(floated);
  if (leaves.every(({ kind }) => kind === 'constant')) {
    return { span, help: 'give the constant a decimal point', fix, checklistItem: '1.4' };
  }
  const points = leaves.some(({ kind }) => kind === 'constant') ? ', and give each constant a decimal point' : '';
  return { span, help: `convert it with FLOATF${points}`, fix, note, checklistItem: named && '1.5.2' };
}

/** Only a whole constant can be made fixed point and be sure to lose nothing. */
export function toFixed({ span }: TypedExpression): DiagnosticDetails {
  const typed = textOf(span);
  return /^-?\d+\.0*$/.test(typed)
    ? { span, help: 'take the point off the constant', fix: typed.replace(/\.0*$/, '') }
    : { span, help: 'XFIXF converts it, and drops any fraction' };
}

export const conversion = (scope: Scope, value: TypedExpression): DiagnosticDetails =>
  value.mode === 'fixed' ? toFloating(scope, [value]) : toFixed(value);

const TEXT_HELP = 'keep text in a name that does not start with I to N';

export function sameMode(scope: Scope, values: readonly TypedExpression[]): Mode {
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
    ...toFloating(scope, values),
  });
}

/** `1/N`, which unlike `K/2` is of no use to anyone. */
const isReciprocal = (value: TypedExpression): boolean =>
  value.kind === 'chain' &&
  value.mode === 'fixed' &&
  value.rest[0].operator === '/' &&
  constantValue(value.first) === 1 &&
  Number.isNaN(constantValue(value.rest[0].operand));

const isLiteral = (value: TypedExpression): boolean =>
  'operand' in value ? isLiteral(value.operand) : value.kind === 'constant';
const shown = (number: number): string => String(Number(number.toPrecision(8)));

/** Warns where constants lose a fraction. Variables that do are idiom. `target` is where the value goes, if anywhere. */
export function checkFractions(scope: Scope, value: TypedExpression, target?: LValue): void {
  const losses: Loss[] = [];
  const total = constantValue(value, losses);
  for (const { span, exact } of losses.filter(({ span }) => !scope.hasFloatingTwin(span)).slice(0, 1)) {
    const whole = valuesIn(value).find(
      ({ mode, span: { start, end } }) => mode === 'fixed' && start <= span.start && span.end <= end,
    );
    const isStoredFixed = whole === value && target?.mode === 'fixed';
    scope.diagnostics.push(
      warning(
        `${truncate(textOf(span))} is ${Math.trunc(exact) + 0}, not ${shown(exact)}: fixed point arithmetic drops the fraction`,
        {
          span,
          help: isStoredFixed
            ? `to keep it, give the constants decimal points, and ${target.variable.name} a name that does not start with I to N`
            : 'give the constants decimal points',
          fix: whole && !isStoredFixed ? toFloating(scope, [whole]).fix : undefined,
          checklistItem: '1.4',
        },
      ),
    );
  }
  const reciprocal = target?.mode === 'floating' && losses.length === 0 && valuesIn(value).find(isReciprocal);
  if (reciprocal) {
    const message = `${truncate(textOf(reciprocal.span))} is 0 unless the divisor is 1 or -1: fixed point arithmetic drops the fraction`;
    scope.diagnostics.push(warning(message, { ...toFloating(scope, [reciprocal]), span: reciprocal.span }));
  }
  if (target?.mode === 'fixed' && isText(value)) {
    scope.diagnostics.push(
      warning(`${target.variable.name} is fixed point, so this text is converted as if it were a number, and lost`, {
        span: target.span,
        help: `${TEXT_HELP}, or copy it as it is with a B in column 1`,
      }),
    );
  } else if (target?.mode === 'fixed' && isLiteral(value) && !Number.isInteger(total)) {
    const { variable, span } = target;
    scope.diagnostics.push(
      warning(`${variable.name} is fixed point, so it keeps only the ${Math.trunc(total) + 0} of ${shown(total)}`, {
        span,
        label: 'a name that starts with I to N holds a whole number',
        ...floatingName(scope, variable),
      }),
    );
  }
}
