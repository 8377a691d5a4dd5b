/**
 * Finds out which fixed point (integer) variables are assigned values with fractions, so that modes.ts can give the
 * right advice. It works on the syntax tree, because a unit with errors has no complete typed tree.
 */
import { textOf, type Span } from '../../text/source.js';
import { findIntrinsic, resultMode, variableMode } from '../intrinsics.js';
import { childrenOf, type Expression, type Unit } from '../syntax.js';

export type FractionLikelihood = 'certain' | 'possible';

/** Whether an expression's value has a fraction: `certain` for 2.5, `possible` for X, and undefined for I or 2.0. */
function fractionOf(expression: Expression): FractionLikelihood | undefined {
  if (expression.kind === 'number') return Number.isInteger(Number(expression.text)) ? undefined : 'certain';
  if (expression.kind === 'reference') {
    const { name, arguments: args } = expression;
    const mode = args ? resultMode(findIntrinsic(name)?.name ?? name) : variableMode(name);
    const returnsWholeNumber = args && /^(INT|FLOAT)F?$/.test(name);
    return mode === 'floating' && !returnsWholeNumber ? 'possible' : undefined;
  }
  if ('operand' in expression) return fractionOf(expression.operand);
  // Even whole floating point constants can give a fraction, as `7./2.` does.
  const isFloating = (part: Expression): boolean =>
    (part.kind === 'number' && !/^\d+$/.test(part.text)) || fractionOf(part) !== undefined;
  return childrenOf(expression).some(isFloating) ? 'possible' : undefined;
}

/** For each fixed point variable that a formula sets, says whether any value assigned to it has a fraction. */
export function findAssignedFractions({ statements }: Unit): Map<string, FractionLikelihood | undefined> {
  const found = new Map<string, FractionLikelihood | undefined>();
  for (const statement of statements) {
    if (statement.kind !== 'formula' || variableMode(statement.target.name) !== 'fixed') continue;
    const { name } = statement.target;
    if (found.get(name) !== 'certain') found.set(name, fractionOf(statement.value) ?? found.get(name));
  }
  return found;
}

/** The text of a span, without blanks or the decimal points of whole numbers: `7. / 2.0` gives `7/2`. */
export const withoutDecimalPoints = (span: Span): string => textOf(span).replace(/\.0*(?!\d)|\s/g, '');

/** Finds the right-hand sides made only of floating constants, and returns their fixed forms: `7./2.` gives `7/2`. */
export function findFloatingVersions({ statements }: Unit): Set<string> {
  const rightSides = statements.flatMap((each) => (each.kind === 'formula' ? each.value.span : []));
  // Look for a decimal point and no letters. To save time, only the start of a long formula is examined.
  const isFloatingConstants = (span: Span): boolean => /^[^A-Z]*\.[^A-Z]*$/i.test(textOf(span).slice(0, 100));
  return new Set(rightSides.filter(isFloatingConstants).map(withoutDecimalPoints));
}
