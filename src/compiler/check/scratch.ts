/**
 * Finds a subprogram's scratch variables: those whose values cannot matter to its next call. Any other variable may
 * remember something, such as a running total, and `%undo` must then count a call as a change.
 */
import { partsOf, valuesIn, type CheckedUnit, type LValue, type TypedExpression } from '../tree.js';

const lvaluesIn = (values: readonly TypedExpression[]): LValue[] => values.filter((each) => each.kind === 'lvalue');

/** The names that an lvalue's subscripts read. */
const subscriptNames = ({ subscripts }: LValue): string[] => subscripts.flatMap(({ variable }) => variable?.name ?? []);

/**
 * A variable is scratch if nothing reads it, or if it is first mentioned by being assigned, in a statement that no jump
 * passes over. This misses some scratch variables, but never includes one that remembers.
 */
export function findScratchVariables({ body, definitions, variables }: CheckedUnit): Set<string> {
  const positions = new Map(body.map(({ label }, at) => [label?.number, at]));
  const alwaysAssigned = new Set<string>();
  // A function statement may be called from anywhere, so whatever it reads counts as read at the very start.
  const inDefinitions = lvaluesIn(definitions.flatMap((each) => valuesIn(each.body)));
  const remembering = new Set(inDefinitions.flatMap((each) => [each.variable.name, ...subscriptNames(each)]));
  let furthestTarget = 0;
  body.forEach((statement, at) => {
    const { values, assigned } = partsOf(statement);
    for (const lvalue of lvaluesIn(values)) {
      const read = [...(assigned.includes(lvalue) ? [] : [lvalue.variable.name]), ...subscriptNames(lvalue)];
      for (const name of read) if (!alwaysAssigned.has(name)) remembering.add(name);
    }
    for (const { variable } of furthestTarget <= at ? assigned : []) {
      if (variable.dimensions.length === 0) alwaysAssigned.add(variable.name);
    }
    // An assigned GO TO need not list its targets, and may then go anywhere.
    if (statement.kind === 'assigned go to') furthestTarget = Infinity;
    for (const { number } of 'targets' in statement ? statement.targets : []) {
      furthestTarget = Math.max(furthestTarget, positions.get(number) ?? 0);
    }
  });
  return new Set([...variables].flatMap(([name, { sharing }]) => (sharing || remembering.has(name) ? [] : name)));
}
