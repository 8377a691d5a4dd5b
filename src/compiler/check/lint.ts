/**
 * Warns about code that is legal but probably a mistake, and rejects a DO with a step of 0. These checks need a whole
 * unit (a main program or subprogram) that has no errors. A `checklistItem` is the number of a rule in the checklist of
 * IBM's introductory manual, which the warning then cites.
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
  type StatementParts,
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
      // A cell that uses R and r as different variables was probably written in another language.
      isForeign: true,
      checklistItem: '1.2',
    } as const;
    return [warning(`${other} and ${typed} are the same variable: a card has only capital letters`, details)];
  }
  return [];
}

/** All the warnings for one main program or subprogram. */
export function lintUnit(unit: CheckedUnit, storage: DeclaredStorage): Diagnostic[] {
  const parts = unit.body.map(partsOf);
  return [
    ...lintFormulasAndLoops(unit, parts, storage),
    ...lintNamesOfFunctions(parts),
    ...lintUnsetResult(unit, parts),
  ];
}

/** The checks of single statements, made in the order of the statements. `parts` has an entry for each of them. */
function lintFormulasAndLoops(
  { body, flow }: CheckedUnit,
  parts: readonly StatementParts[],
  storage: DeclaredStorage,
): Diagnostic[] {
  const found: Diagnostic[] = [];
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
        warning(`this statement changes ${variable.name}, which is the index of a DO around it`, {
          span,
          note: 'changing it does not change how many times the loop runs',
        }),
      );
    }
    if (statement.kind === 'formula') found.push(...lintSpellings(statement.value));
    if (statement.kind === 'formula' && isWholeArray(statement.target)) found.push(wholeArrayWarning(statement.target));
    if (statement.kind !== 'do') return;
    const { index, start, limit, step } = statement.loopControl;
    // A start or limit that is not constant gives NaN, and so no warning.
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
  return found;
}

/** Warns of a variable such as SIN in a unit that also calls the library function SINF. */
function lintNamesOfFunctions(parts: readonly StatementParts[]): Diagnostic[] {
  const found: Diagnostic[] = [];
  // Only a function in the library has an `entry`. The others are compiled in line.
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
          { span, help: 'it works here, but a real 704 would need another name', checklistItem: '1.5.4' },
        ),
      );
    }
  }
  return found;
}

function lintUnsetResult({ heading, variables }: CheckedUnit, parts: readonly StatementParts[]): Diagnostic[] {
  const result = heading?.kind === 'function' ? variables.get(heading.name.name) : undefined;
  // Any mention of the result counts as setting it, since it may be passed to a subprogram that does so.
  const isResult = (value: TypedExpression): boolean => value.kind === 'lvalue' && value.variable === result;
  if (!result || parts.some(({ values }) => values.some(isResult))) return [];
  const details = { span: heading?.span, help: `assign to ${result.name} before RETURN` };
  return [warning(`FUNCTION ${result.name} never sets its value`, details)];
}
