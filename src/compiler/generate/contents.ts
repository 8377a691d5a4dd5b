/** What the range of a loop does. It is noted once for a whole unit, so that a deep nest costs no more than its length. */
import { addTo, partitionPoint } from '../../util/collections.js';
import type { TypedExpression, Variable, partsOf } from '../tree.js';

/** `busy` is another loop, input or output, or a halt. The last three are said of a variable, and `sets` takes in its aliases. */
export type Fact = 'busy' | 'returns' | 'calls' | 'sets' | 'subscripts with' | 'passes';

export interface Contents {
  readonly does: (fact: Fact, variable?: Variable) => boolean;
  /** Control jumps out of it, or into it. */
  readonly left?: boolean;
  readonly entered?: boolean;
}

export const isShared = ({ sharing, home }: Variable): boolean => sharing !== undefined || home === 'dummy';

/** A kind of variable, and those that may be another name for the same word. A dummy is taken to have its argument's mode. */
const kindOf = (variable: Variable): string =>
  isShared(variable) ? `${variable.mode} ${variable.home === 'dummy' ? 'dummy' : 'shared'}` : `the ${variable.name}`;
function aliasesOf(variable: Variable): string[] {
  const { mode, home } = variable;
  if (!isShared(variable)) return [kindOf(variable)];
  return [`${mode} dummy`, ...(home === 'dummy' ? [`${mode} shared`] : ['fixed shared', 'floating shared'])];
}

export const mayBeOne = (a: Variable, b: Variable): boolean => aliasesOf(a).includes(kindOf(b));

const keyOf = (fact: Fact, variable: Variable | undefined): string =>
  `${fact} ${variable && (fact === 'sets' ? kindOf(variable) : variable.name)}`;

export class Facts {
  private readonly places = new Map<string, number[]>();

  /** Places must be given in rising order. */
  note(place: number, fact: Fact, variable?: Variable): void {
    addTo(this.places, keyOf(fact, variable), place);
  }

  noteParts(place: number, { values, set }: ReturnType<typeof partsOf>): void {
    for (const value of values) {
      if (value.kind === 'call') this.noteCall(place, value.arguments);
      if (value.kind !== 'lvalue') continue;
      for (const { variable } of value.subscripts) if (variable) this.note(place, 'subscripts with', variable);
    }
    for (const { variable } of set) this.note(place, 'sets', variable);
  }

  noteCall(place: number, list: readonly TypedExpression[]): void {
    this.note(place, 'calls');
    for (const each of list) if (each.kind === 'lvalue') this.note(place, 'passes', each.variable);
  }

  between(first: number, last: number): Contents['does'] {
    const isNoted = (key: string): boolean => {
      const places = this.places.get(key) ?? [];
      return places[partitionPoint(places, (place) => place < first)] <= last;
    };
    return (fact, variable) =>
      fact === 'sets' && variable
        ? aliasesOf(variable).some((kind) => isNoted(`sets ${kind}`))
        : isNoted(keyOf(fact, variable));
  }
}
