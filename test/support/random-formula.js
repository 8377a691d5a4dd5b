// Random expressions. Each is made as its text together with a function that gives its value in the model.
import { BUILT_IN, OutOfBounds, decimal, operate } from './model.js';

export const ARRAYS = { V: [14], W: [9, 7], T: [5, 6, 5], LV: [14], LW: [7, 9] };
/** The variables for subscripts. Each is from 1 to 4 more than its number here, as a year or a depth might be. */
export const SHIFTS = { M: 0, N: 0, NYEAR: 1956, NFAR: 16000, NLOW: -4, NDEEP: -400, NPIT: -16000 };
export const NAMES = ['A', 'B', 'C', 'L1', 'L2', ...Object.keys(SHIFTS), ...Object.keys(ARRAYS)];
export const isFixedName = (name) => /^[I-N]/.test(name);
export const wordsIn = (name) => (ARRAYS[name] ?? []).reduce((product, each) => product * each, 1);

export class Formulas {
  /** The indices of the loops around the statement in hand, as pairs of a name and its shift. */
  indices = [];

  constructor(dice) {
    this.dice = dice;
  }

  get smallIndices() {
    return this.indices.flatMap(([name, shift]) => (shift === 0 ? name : []));
  }

  subscript(bound) {
    const { between, chance, pick } = this.dice;
    if (chance(20)) {
      const constant = between(1, bound);
      return { text: `${constant}`, value: () => constant };
    }
    const [name, shift] = pick(chance(50) && this.indices.length > 0 ? this.indices : Object.entries(SHIFTS));
    const [factor, small] =
      bound > 8 && chance(40) ? [2, between(-1, 1)] : [1, chance(2) ? pick([-1, 5]) : between(0, bound - 4)];
    const offset = small - factor * shift;
    const text = `${factor > 1 ? `${factor}*` : ''}${name}${offset ? `${offset > 0 ? '+' : ''}${offset}` : ''}`;
    return { text, value: (core) => factor * core[name][0] + offset };
  }

  place(isFixed, isTarget) {
    const name = this.dice.pick(
      NAMES.filter((each) => isFixedName(each) === isFixed && (!(each in SHIFTS) || (!isTarget && SHIFTS[each] === 0))),
    );
    const dimensions = ARRAYS[name] ?? [];
    const subscripts = dimensions.map((bound) => this.subscript(bound));
    const offset = (core) => {
      const values = subscripts.map(({ value }) => value(core));
      if (values.some((value, at) => value < 1 || value > dimensions[at])) throw new OutOfBounds();
      return values.reduceRight((sum, value, at) => sum * dimensions[at] + value - 1, 0);
    };
    const text = subscripts.length > 0 ? `${name}(${subscripts.map((each) => each.text)})` : name;
    return {
      text,
      name,
      offset,
      value: (core) => core[name][offset(core)],
      store: (core, value) => (core[name][offset(core)] = value),
    };
  }

  primary(isFixed, depth) {
    const { below, between, pick, times } = this.dice;
    const call = (name, parts, apply) => ({
      text: `${name}(${parts.map(({ text }) => text).join(', ')})`,
      value: (core) => apply(...parts.map(({ value }) => value(core)), core),
    });
    const inner = (mode = isFixed) => this.expression(mode, depth - 1);
    const kind = depth > 0 ? below(10) : below(5);
    if (kind === 0) {
      const text = isFixed ? `${between(1, 9)}` : `${between(0, 30)}.${between(1, 999)}`;
      return { text, value: () => (isFixed ? Number(text) : decimal(text)) };
    }
    if (kind === 1 && isFixed && this.smallIndices.length > 0) {
      const text = pick(this.smallIndices);
      return { text, value: (core) => core[text][0] };
    }
    if (kind < 6) return this.place(isFixed);
    if (kind < 8) return call('', [inner()], (value) => value);
    if (kind === 8) {
      const [name, takesFixed, , count, apply] = pick(BUILT_IN.filter((each) => each[2] === isFixed));
      return call(
        name,
        times(count, () => inner(takesFixed)),
        (...values) => apply(...values.slice(0, -1)),
      );
    }
    if (isFixed) return call('LESS', [inner(), inner()], (a, b) => operate('-', true, a, b));
    if (below(2)) return call('HALVE', [inner()], (a) => operate('/', false, a, 2));
    return call('MIXF', [inner(), inner(), inner()], (a, b, c) => operate('-', false, operate('*', false, a, b), c));
  }

  chain(operators, isFixed, first, next) {
    const rest = this.dice.times(this.dice.pick([0, 0, 1, 1, 2]), () => [this.dice.pick(operators), next()]);
    return {
      text: first.text + rest.map(([operator, { text }]) => operator + text).join(''),
      value: (core) =>
        rest.reduce((left, [operator, { value }]) => operate(operator, isFixed, left, value(core)), first.value(core)),
    };
  }

  expression(isFixed, depth) {
    const power = () => {
      const base = this.primary(isFixed, depth);
      if (!this.dice.chance(5)) return base;
      return { text: `${base.text}**2`, value: (core) => operate('*', isFixed, base.value(core), base.value(core)) };
    };
    const term = () => this.chain(isFixed ? ['*', '*', '*', '/'] : ['*', '/'], isFixed, power(), power);
    const first = term();
    const signed = this.dice.chance(15) ? { text: `-${first.text}`, value: (core) => -first.value(core) } : first;
    return this.chain(['+', '-'], isFixed, signed, term);
  }
}
