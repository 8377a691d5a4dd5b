/**
 * Warns about code that is legal but probably a mistake, and rejects a DO with a step of 0. These checks need a whole
 * unit (a main program or subprogram) that has no errors.
 */
import { fixedValue } from '../../machine/word.js';
import { warning, type Diagnostic } from '../../text/diagnostic.js';
import { joinSpans, textOf } from '../../text/source.js';
import { constantValue } from '../fold.js';
import {
  partsOf,
  sizeOf,
  valuesIn,
  type CheckedUnit,
  type DeclaredStorage,
  type LValue,
  type TypedExpression,
  type Variable,
} from '../tree.js';

const wholeArrayWarning = ({ variable: { name }, span }: LValue): Diagnostic =>
  warning(`this sets only the first element of the array ${name}`, {
    span,
    help: `a formula cannot work on a whole array: set ${name}(I) in a DO loop`,
  });

/** Warns if an expression spells one variable in two ways, as in `R*R - r*r`. */
function lintSpellings(value: TypedExpression): Diagnostic[] {
  const spellings = new Map<Variable, string>();
  for (const lvalue of valuesIn(value)) {
    if (lvalue.kind !== 'lvalue' || lvalue.subscripts.length > 0) continue;
    const typed = textOf(lvalue.span).replace(/\s/g, '');
    const other = spellings.get(lvalue.variable) ?? typed;
    spellings.set(lvalue.variable, typed);
    if (other === typed) continue;
    const details = {
      span: lvalue.span,
      help: 'if you meant two different variables, rename one of them',
      isForeign: true,
      checklistItem: '1.2',
    } as const;
    return [warning(`${other} and ${typed} are the same variable: a card has only capital letters`, details)];
  }
  return [];
}

export function lintUnit({ heading, body, flow, variables }: CheckedUnit, storage: DeclaredStorage): Diagnostic[] {
  const found: Diagnostic[] = [];
  const parts = body.map(partsOf);
  const subscripted = new Set(
    parts.flatMap(({ values }) =>
      values.flatMap((each) => (each.kind === 'lvalue' && each.subscripts.length > 0 ? each.variable : [])),
    ),
  );
  // If this cell neither declares nor subscripts the array, session/stale-declarations.ts gives the warning instead.
  const isWholeArray = ({ variable, subscripts }: LValue): boolean =>
    subscripts.length === 0 &&
    sizeOf(variable) > 1 &&
    (subscripted.has(variable) || storage.dimensioned.has(variable.name));
  // For each DO index seen so far, the position of the last statement in its loop.
  const activeUntil = new Map<Variable, number>();
  const rangeEnds = new Map(flow.ranges.map(({ first, last }) => [first, last]));
  body.forEach((statement, at) => {
    for (const { variable, span } of parts[at].assigned) {
      if ((activeUntil.get(variable) ?? -1) < at) continue;
      found.push(
        warning(`${variable.name} is the index of a DO around this statement`, {
          span,
          note: 'changing it does not change how many times the loop runs',
        }),
      );
    }
    if (statement.kind === 'formula') found.push(...lintSpellings(statement.value));
    if (statement.kind === 'formula' && isWholeArray(statement.target)) found.push(wholeArrayWarning(statement.target));
    if (statement.kind !== 'do') return;
    const { index, start, limit, step } = statement.loopControl;
    if (constantValue(start) > constantValue(limit)) {
      found.push(
        warning('this DO runs just once, as its start is above its limit', {
          span: joinSpans(start.span, limit.span),
          help: 'a DO cannot count down: count upward, and work out the value you want, as in J = 11 - I',
        }),
      );
    }
    activeUntil.set(index.variable, Math.max(rangeEnds.get(at) ?? -1, activeUntil.get(index.variable) ?? -1));
    if (step.kind === 'constant' && fixedValue(step.word) === 0) {
      found.push({ severity: 'error', message: 'with a step of 0 this DO would never end', span: step.span });
    }
  });

  const calledFunctions = new Set(
    parts.flatMap(({ values }) =>
      values.flatMap((value) => (value.kind === 'intrinsic' && value.function.entry ? value.function.name : [])),
    ),
  );
  for (const { variable, span } of parts.flatMap(({ assigned }) => assigned)) {
    // Deleting the name makes sure that there is only one warning for it.
    if (calledFunctions.delete(`${variable.name}F`)) {
      found.push(
        warning(
          `${variable.name} is too similar to the function ${variable.name}F: IBM's compiler refused it as a variable`,
          { span, checklistItem: '1.5.4' },
        ),
      );
    }
  }
  const result = heading?.kind === 'function' ? variables.get(heading.name.name) : undefined;
  // Any mention of the result counts as setting it, since it may be passed to a subprogram that does so.
  const isResult = (value: TypedExpression): boolean => value.kind === 'lvalue' && value.variable === result;
  if (result && !parts.some(({ values }) => values.some(isResult))) {
    found.push(
      warning(`FUNCTION ${result.name} never sets its value`, {
        span: heading?.span,
        help: `assign to ${result.name} before RETURN`,
      }),
    );
  }
  return found;
}
