/** Which fixed point variables a unit gives floating values to. It goes by the syntax, as the unit may have errors. */
import { textOf, type Span } from '../../text/source.js';
import { builtIn, resultMode, variableMode } from '../intrinsics.js';
import { partsIn, type Expression, type Unit } from '../syntax.js';

export type Fraction = 'certain' | 'possible';

function fractionOf(expression: Expression): Fraction | undefined {
  if (expression.kind === 'number') return Number.isInteger(Number(expression.text)) ? undefined : 'certain';
  if (expression.kind === 'reference') {
    const { name, arguments: list } = expression;
    const mode = list ? resultMode(builtIn(name)?.name ?? name) : variableMode(name);
    return mode === 'floating' && !(list && /^(INT|FLOAT)F?$/.test(name)) ? 'possible' : undefined;
  }
  if ('operand' in expression) return fractionOf(expression.operand);
  const isFloating = (part: Expression): boolean =>
    (part.kind === 'number' && !/^\d+$/.test(part.text)) || fractionOf(part) !== undefined;
  return partsIn(expression).some(isFloating) ? 'possible' : undefined;
}

/** Has an entry for every fixed point variable that a formula sets. */
export function fractionsStored({ statements }: Unit): Map<string, Fraction | undefined> {
  const found = new Map<string, Fraction | undefined>();
  for (const statement of statements) {
    if (statement.kind !== 'formula' || variableMode(statement.target.name) !== 'fixed') continue;
    const { name } = statement.target;
    if (found.get(name) !== 'certain') found.set(name, fractionOf(statement.value) ?? found.get(name));
  }
  return found;
}

export const withoutPoints = (span: Span): string => textOf(span).replace(/\.0*(?!\d)|\s/g, '');

/** The right sides that are floating constants alone, as they would be in fixed point: `7./2.` gives `7/2`. */
export function floatingTwins({ statements }: Unit): Set<string> {
  const sides = statements.flatMap((each) => (each.kind === 'formula' ? each.value.span : []));
  return new Set(sides.filter((span) => /^[^A-Z]*\.[^A-Z]*$/i.test(textOf(span).slice(0, 100))).map(withoutPoints));
}
