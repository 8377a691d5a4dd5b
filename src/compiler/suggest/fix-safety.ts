/**
 * Tests for signs that a corrected statement compiles but does not mean what its author intended. verify.ts withholds
 * such a fix. FORTRAN's "fixed point" numbers are integers, with a magnitude of at most 131071.
 */
import { MAX_FIXED } from '../../machine/word.js';
import { addTo } from '../../util/collections.js';
import type { Environment } from '../environment.js';
import { constantValue } from '../fold.js';
import {
  operandsOf,
  partsOf,
  sizeOf,
  type CheckedStatement,
  type CheckedUnit,
  type LValue,
  type TypedExpression,
} from '../tree.js';

/**
 * Whether a statement assigns a floating value to a fixed point variable, and may lose a fraction or overflow by it.
 */
export function losesDigits(statement: CheckedStatement): boolean {
  if (statement.kind !== 'formula' || statement.target.mode !== 'fixed' || statement.value.mode === 'fixed') {
    return false;
  }
  const { value } = statement;
  const constant = constantValue(value);
  if (!Number.isNaN(constant)) return !Number.isInteger(constant) || Math.abs(constant) > MAX_FIXED;
  const isTruncatedOnPurpose = value.kind === 'intrinsic' && value.function.inline === 'truncate';
  return !isTruncatedOnPurpose && !isWholeNumber(value);
}

/**
 * Whether a statement that was translated from another language may behave differently in FORTRAN. It may drop a
 * fraction, use a subscript that is out of bounds such as 0, or name a whole array where FORTRAN takes one element.
 */
export function fixMayChangeMeaning(statement: CheckedStatement): boolean {
  const { values } = partsOf(statement);
  if (values.some((each) => each.kind === 'lvalue' && isOutOfBounds(each))) return true;
  if (statement.kind !== 'formula' && statement.kind !== 'if') return false;
  const callArguments = new Set(values.flatMap((each) => (each.kind === 'call' ? each.arguments : [])));
  const isIntegerDivision = (each: TypedExpression): boolean =>
    each.kind === 'chain' && each.mode === 'fixed' && each.rest.some(({ operator }) => operator === '/');
  const isWholeArray = (each: TypedExpression): boolean =>
    each.kind === 'lvalue' && each.subscripts.length < each.variable.dimensions.length && !callArguments.has(each);
  // Many languages keep the fraction of `I/J`. A constant such as `7/2` is left out, as it gets its own warning.
  const wantsFraction =
    (statement.kind === 'if' || statement.target.mode === 'floating') && Number.isNaN(constantValue(statement.value));
  return losesDigits(statement) || (wantsFraction && values.some(isIntegerDivision)) || values.some(isWholeArray);
}

/**
 * Whether a floating value is sure to be a whole number: it is made from whole numbers with no division. Such a value
 * is usually floating only because a fix made it so.
 */
const isWholeNumber = (value: TypedExpression): boolean =>
  (value.kind === 'intrinsic' && value.function.name === 'FLOATF') ||
  // A function with no `entry` in the library is a simple one, such as ABSF or MODF, which keeps whole numbers whole.
  (value.kind === 'intrinsic' && !value.function.entry && value.arguments.every(isWholeNumber)) ||
  (value.kind === 'constant' && Number.isInteger(constantValue(value))) ||
  (value.kind === 'chain' &&
    value.rest.every(({ operator }) => operator !== '/') &&
    operandsOf(value).every(isWholeNumber));

/** Whether an element has a constant subscript that is below 1 or beyond the size of the whole array. */
const isOutOfBounds = ({ variable, subscripts }: LValue): boolean =>
  subscripts.some(({ variable: index, constant }) => !index && (constant < 1 || constant > sizeOf(variable)));

/**
 * Returns a function that lists the variables that a statement of this unit uses but that nothing sets. Passing a
 * variable to a CALL counts as setting it. Dummies (parameters), variables that share storage, and variables that an
 * earlier cell left for the main program are assumed to be set.
 */
export function makeUnsetNameFinder(
  { heading, body }: CheckedUnit,
  resident: Environment,
): (statement: CheckedStatement) => string[] {
  const writesByName = new Map<string, TypedExpression[]>();
  for (const statement of body) {
    for (const each of [...partsOf(statement).assigned, ...(statement.kind === 'call' ? statement.arguments : [])]) {
      if (each.kind === 'lvalue') addTo(writesByName, each.variable.name, each);
    }
  }
  return (statement) =>
    partsOf(statement).values.flatMap((lvalue) => {
      if (lvalue.kind !== 'lvalue') return [];
      const { name, home, sharing } = lvalue.variable;
      // In `X = X + 1.`, the assignment does not count as setting the X on its own right side.
      const isSet = writesByName
        .get(name)
        ?.some((each) => each === lvalue || statement.kind !== 'formula' || each !== statement.target);
      const isAssumedSet = home !== 'storage' || sharing !== undefined || (!heading && resident.variables.has(name));
      return isSet || isAssumedSet ? [] : [name];
    });
}
