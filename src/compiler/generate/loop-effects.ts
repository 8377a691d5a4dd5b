/**
 * Answers questions about what the body of a loop does, such as whether it makes a call or sets some variable. loop.ts
 * uses the answers to choose its code. The effects are indexed once for a whole unit, so that deeply nested loops do
 * not scan the same statements again.
 */
import { addTo, partitionPoint } from '../../util/collections.js';
import type { TypedExpression, Variable, partsOf } from '../tree.js';

/**
 * Something that a statement does. `loops or halts` covers an inner loop, a PAUSE, and input or output. The last three
 * apply to a variable: the statement sets it (or a possible alias), uses it in a subscript, or passes it in a call.
 */
export type Effect = 'loops or halts' | 'returns' | 'calls' | 'sets' | 'subscripts with' | 'passes';

export interface LoopContents {
  /** Whether any statement in the loop has this effect. */
  readonly does: (effect: Effect, variable?: Variable) => boolean;
  /** Whether any jump leaves the loop's body, or enters it from outside. */
  readonly hasJumpOut?: boolean;
  readonly hasJumpIn?: boolean;
}

/** Whether a variable may have another name: it is in COMMON or an EQUIVALENCE, or is a dummy (formal parameter). */
export const isShared = ({ sharing, home }: Variable): boolean => sharing !== undefined || home === 'dummy';

/**
 * Groups variables for alias analysis. A shared variable is classed by its mode, and any other is a class by itself.
 */
const aliasClassOf = (variable: Variable): string =>
  isShared(variable) ? `${variable.mode} ${variable.home === 'dummy' ? 'dummy' : 'shared'}` : `the ${variable.name}`;

/**
 * The alias classes that may overlap a variable. COMMON and EQUIVALENCE can put the two modes in one word, but a dummy
 * is assumed to have the same mode as its argument.
 */
function overlappingClasses(variable: Variable): string[] {
  const { mode, home } = variable;
  if (!isShared(variable)) return [aliasClassOf(variable)];
  return [`${mode} dummy`, ...(home === 'dummy' ? [`${mode} shared`] : ['fixed shared', 'floating shared'])];
}

export const mayAlias = (a: Variable, b: Variable): boolean => overlappingClasses(a).includes(aliasClassOf(b));

const keyOf = (effect: Effect, variable: Variable | undefined): string =>
  `${effect} ${variable && (effect === 'sets' ? aliasClassOf(variable) : variable.name)}`;

/** Records the positions of the statements that have each effect, for lookup by a range of positions. */
export class EffectIndex {
  private readonly positions = new Map<string, number[]>();

  /** Records an effect. Calls must come in ascending order of position. */
  record(position: number, effect: Effect, variable?: Variable): void {
    addTo(this.positions, keyOf(effect, variable), position);
  }

  recordParts(position: number, { values, assigned }: ReturnType<typeof partsOf>): void {
    for (const value of values) {
      if (value.kind === 'call') this.recordCall(position, value.arguments);
      if (value.kind !== 'lvalue') continue;
      for (const { variable } of value.subscripts) if (variable) this.record(position, 'subscripts with', variable);
    }
    for (const { variable } of assigned) this.record(position, 'sets', variable);
  }

  recordCall(position: number, args: readonly TypedExpression[]): void {
    this.record(position, 'calls');
    for (const each of args) if (each.kind === 'lvalue') this.record(position, 'passes', each.variable);
  }

  /** Returns a test of whether any statement from `first` to `last`, inclusive, has an effect. */
  between(first: number, last: number): LoopContents['does'] {
    const isRecorded = (key: string): boolean => {
      const positions = this.positions.get(key) ?? [];
      // Find the first position from `first` on. If there is none, comparing undefined gives false.
      return positions[partitionPoint(positions, (position) => position < first)] <= last;
    };
    return (effect, variable) =>
      effect === 'sets' && variable
        ? overlappingClasses(variable).some((aliasClass) => isRecorded(`sets ${aliasClass}`))
        : isRecorded(keyOf(effect, variable));
  }
}
