/** What is legal but unlikely to be meant, and shows only in a unit as a whole. */
import { fixedValue } from '../../machine/word.js';
import { warning, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, joinSpans } from '../../text/source.js';
import { constantValue } from '../fold.js';
import {
  partsOf,
  sizeOf,
  valuesIn,
  type CheckedUnit,
  type LValue,
  type DeclaredStorage,
  type TypedExpression,
  type Variable,
} from '../tree.js';

const wholeArray = ({ variable: { name }, span }: LValue): Diagnostic =>
  warning(`this sets only the first element of the array ${name}`, {
    span,
    help: `a formula cannot work on a whole array: set ${name}(I) in a DO loop`,
  });

/** `R*R - r*r` */
function twoSpellings(value: TypedExpression): Diagnostic[] {
  const spellings = new Map<Variable, string>();
  for (const place of valuesIn(value)) {
    if (place.kind !== 'lvalue' || place.subscripts.length > 0) continue;
    const typed = textOf(place.span).replace(/\s/g, '');
    const other = spellings.get(place.variable) ?? typed;
    spellings.set(place.variable, typed);
    if (other === typed) continue;
    const details = {
      span: place.span,
      help: 'if two are meant, give one another name',
      isForeign: true,
      checklistItem: '1.2',
    } as const;
    return [warning(`${other} and ${typed} are the same variable: a card has only capital letters`, details)];
  }
  return [];
}

export function doubts({ heading, body, flow, variables }: CheckedUnit, storage: DeclaredStorage): Diagnostic[] {
  const found: Diagnostic[] = [];
  const parts = body.map(partsOf);
  const subscripted = new Set(
    parts.flatMap(({ values }) =>
      values.flatMap((each) => (each.kind === 'lvalue' && each.subscripts.length > 0 ? each.variable : [])),
    ),
  );
  // An array that the cell shows no sign of knowing has a warning of its own, in loader/leftovers.ts.
  const isWholeArray = ({ variable, subscripts }: LValue): boolean =>
    subscripts.length === 0 &&
    sizeOf(variable) > 1 &&
    (subscripted.has(variable) || storage.dimensioned.has(variable.name));
  const counting = new Map<Variable, number>();
  const ends = new Map(flow.ranges.map(({ first, last }) => [first, last]));
  body.forEach((statement, at) => {
    for (const { variable, span } of parts[at].set) {
      if ((counting.get(variable) ?? -1) < at) continue;
      found.push(
        warning(`${variable.name} is the index of a DO around this statement`, {
          span,
          note: 'changing it does not change how often the range runs',
        }),
      );
    }
    if (statement.kind === 'formula') found.push(...twoSpellings(statement.value));
    if (statement.kind === 'formula' && isWholeArray(statement.target)) found.push(wholeArray(statement.target));
    if (statement.kind !== 'do') return;
    const { index, start, limit, step } = statement.counting;
    if (constantValue(start) > constantValue(limit)) {
      found.push(
        warning('this DO runs just once, as its start is above its limit', {
          span: joinSpans(start.span, limit.span),
          help: 'a DO cannot count down: count upward, and work out the value you want, as in J = 11 - I',
        }),
      );
    }
    counting.set(index.variable, Math.max(ends.get(at) ?? -1, counting.get(index.variable) ?? -1));
    if (step.kind === 'constant' && fixedValue(step.word) === 0) {
      found.push({ severity: 'error', message: 'with a step of 0 this DO would never end', span: step.span });
    }
  });

  const used = new Set(
    parts.flatMap(({ values }) =>
      values.flatMap((value) => (value.kind === 'known' && value.function.entry ? value.function.name : [])),
    ),
  );
  for (const { variable, span } of parts.flatMap(({ set }) => set)) {
    if (used.delete(`${variable.name}F`)) {
      found.push(
        warning(
          `${variable.name} is too like the function ${variable.name}F: IBM's compiler refused it as a variable`,
          { span, checklistItem: '1.5.4' },
        ),
      );
    }
  }
  const result = heading?.kind === 'function' ? variables.get(heading.name.name) : undefined;
  if (
    result &&
    !parts.some(({ values }) => values.some((value) => value.kind === 'lvalue' && value.variable === result))
  ) {
    found.push(
      warning(`FUNCTION ${result.name} never sets its value`, {
        span: heading?.span,
        help: `assign to ${result.name} before RETURN`,
      }),
    );
  }
  return found;
}
