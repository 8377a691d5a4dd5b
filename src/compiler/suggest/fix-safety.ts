/** Signs that a mended statement, though it compiles, does not mean what its writer did. */
import { LARGEST_FIXED } from '../../machine/word.js';
import { addTo } from '../../util/collections.js';
import { constantValue } from '../fold.js';
import type { Environment } from '../environment.js';
import {
  operandsOf,
  partsOf,
  sizeOf,
  type Checked,
  type CheckedUnit,
  type LValue,
  type TypedExpression,
} from '../tree.js';

/** A formula that stores in fixed point what may not fit there. */
export function losesDigits(statement: Checked): boolean {
  if (statement.kind !== 'formula' || statement.target.mode !== 'fixed' || statement.value.mode === 'fixed') {
    return false;
  }
  const { value } = statement;
  const constant = constantValue(value);
  if (!Number.isNaN(constant)) return !Number.isInteger(constant) || Math.abs(constant) > LARGEST_FIXED;
  return !(value.kind === 'known' && value.function.inLine === 'truncate') && !isCounting(value);
}

/** A fraction, an element 0 or a whole array may be lost here, where another language would have kept it. */
export function differsAbroad(statement: Checked): boolean {
  const { values } = partsOf(statement);
  if (values.some((each) => each.kind === 'lvalue' && isOutOfBounds(each))) return true;
  if (statement.kind !== 'formula' && statement.kind !== 'if') return false;
  const passed = new Set(values.flatMap((each) => (each.kind === 'call' ? each.arguments : [])));
  const divides = (each: TypedExpression): boolean =>
    each.kind === 'chain' && each.mode === 'fixed' && each.rest.some(({ operator }) => operator === '/');
  const isBareArray = (each: TypedExpression): boolean =>
    each.kind === 'lvalue' && each.subscripts.length < each.variable.dimensions.length && !passed.has(each);
  const wantsFraction =
    (statement.kind === 'if' || statement.target.mode === 'floating') && Number.isNaN(constantValue(statement.value));
  return losesDigits(statement) || (wantsFraction && values.some(divides)) || values.some(isBareArray);
}

/** Sums and products of whole numbers, which only a fix has made floating. */
const isCounting = (value: TypedExpression): boolean =>
  (value.kind === 'known' && value.function.name === 'FLOATF') ||
  (value.kind === 'known' && !value.function.entry && value.arguments.every(isCounting)) ||
  (value.kind === 'constant' && Number.isInteger(constantValue(value))) ||
  (value.kind === 'chain' &&
    value.rest.every(({ operator }) => operator !== '/') &&
    operandsOf(value).every(isCounting));

const isOutOfBounds = ({ variable, subscripts }: LValue): boolean =>
  subscripts.some(({ variable: index, constant }) => !index && (constant < 1 || constant > sizeOf(variable)));

/** Gives, for a statement of a unit, the names that it uses and that nothing sets. */
export function unsetNames({ heading, body }: CheckedUnit, resident: Environment): (statement: Checked) => string[] {
  const givenTo = new Map<string, TypedExpression[]>();
  for (const statement of body) {
    for (const each of [...partsOf(statement).set, ...(statement.kind === 'call' ? statement.arguments : [])]) {
      if (each.kind === 'lvalue') addTo(givenTo, each.variable.name, each);
    }
  }
  return (statement) =>
    partsOf(statement).values.flatMap((place) => {
      if (place.kind !== 'lvalue') return [];
      const { name, home, sharing } = place.variable;
      // A formula's own target has no value yet on its right side.
      const isSet = givenTo
        .get(name)
        ?.some((each) => each === place || statement.kind !== 'formula' || each !== statement.target);
      return isSet || home !== 'storage' || sharing || (!heading && resident.variables.has(name)) ? [] : name;
    });
}
