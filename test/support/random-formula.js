// Generates random FORTRAN expressions for random-program.js. Each is an object with the expression's `text`, and a
// function `value(core)` that evaluates it in the reference model (model.js). `core` is the model's memory: it maps
// each variable's name to an array of its values.
import { BUILT_IN, OutOfBounds, applyOperator, parseDecimal } from './model.js';

export const ARRAYS = { V: [14], W: [9, 7], T: [5, 6, 5], LV: [14], LW: [7, 9] };
/**
 * The variables that may be subscripts, each with its bias. A variable's value is its bias plus 1 to 4. A large bias,
 * such as a year, leads to subscripts with large offsets, such as `V(NYEAR-1956)`.
 */
export const BIASES = { M: 0, N: 0, NYEAR: 1956, NFAR: 16000, NLOW: -4, NDEEP: -400, NPIT: -16000 };
export const NAMES = ['A', 'B', 'C', 'L1', 'L2', ...Object.keys(BIASES), ...Object.keys(ARRAYS)];
export const isFixedName = (name) => /^[I-N]/.test(name);
export const wordsIn = (name) => (ARRAYS[name] ?? []).reduce((product, each) => product * each, 1);

export class FormulaGenerator {
  /** The indices of the loops around the statement being generated, as pairs of a name and its bias. */
  indices = [];

  constructor(random) {
    this.random = random;
  }

  get unbiasedIndices() {
    return this.indices.flatMap(([name, bias]) => (bias === 0 ? name : []));
  }

  /** A subscript for a dimension of size `bound`. A few are out of bounds on purpose. */
  subscript(bound) {
    const { between, chance, pick } = this.random;
    if (chance(20)) {
      const constant = between(1, bound);
      return { text: `${constant}`, value: () => constant };
    }
    const [name, bias] = pick(chance(50) && this.indices.length > 0 ? this.indices : Object.entries(BIASES));
    const [factor, unbiasedOffset] =
      bound > 8 && chance(40) ? [2, between(-1, 1)] : [1, chance(2) ? pick([-1, 5]) : between(0, bound - 4)];
    const offset = unbiasedOffset - factor * bias;
    const text = `${factor > 1 ? `${factor}*` : ''}${name}${offset ? `${offset > 0 ? '+' : ''}${offset}` : ''}`;
    return { text, value: (core) => factor * core[name][0] + offset };
  }

  /** A variable or an array element. A target is never a subscript variable, whose value must stay in range. */
  lvalue(isFixed, isTarget) {
    const name = this.random.pick(
      NAMES.filter((each) => isFixedName(each) === isFixed && (!(each in BIASES) || (!isTarget && BIASES[each] === 0))),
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

  /** A constant, a variable, an expression in parentheses, or a function call. */
  primary(isFixed, depth) {
    const { below, between, pick, times } = this.random;
    const call = (name, parts, apply) => ({
      text: `${name}(${parts.map(({ text }) => text).join(', ')})`,
      value: (core) => apply(...parts.map(({ value }) => value(core)), core),
    });
    const inner = (mode = isFixed) => this.expression(mode, depth - 1);
    const kind = depth > 0 ? below(10) : below(5);
    if (kind === 0) {
      const text = isFixed ? `${between(1, 9)}` : `${between(0, 30)}.${between(1, 999)}`;
      return { text, value: () => (isFixed ? Number(text) : parseDecimal(text)) };
    }
    if (kind === 1 && isFixed && this.unbiasedIndices.length > 0) {
      const text = pick(this.unbiasedIndices);
      return { text, value: (core) => core[text][0] };
    }
    if (kind < 6) return this.lvalue(isFixed);
    if (kind < 8) return call('', [inner()], (value) => value);
    if (kind === 8) {
      const [name, takesFixed, , count, apply] = pick(BUILT_IN.filter((each) => each[2] === isFixed));
      return call(
        name,
        times(count, () => inner(takesFixed)),
        (...values) => apply(...values.slice(0, -1)),
      );
    }
    if (isFixed) return call('LESS', [inner(), inner()], (a, b) => applyOperator('-', true, a, b));
    if (below(2)) return call('HALVE', [inner()], (a) => applyOperator('/', false, a, 2));
    return call('MIXF', [inner(), inner(), inner()], (a, b, c) =>
      applyOperator('-', false, applyOperator('*', false, a, b), c),
    );
  }

  /** Joins `first` to up to two more operands from `next`, by operators of equal precedence. */
  chain(operators, isFixed, first, next) {
    const rest = this.random.times(this.random.pick([0, 0, 1, 1, 2]), () => [this.random.pick(operators), next()]);
    return {
      text: first.text + rest.map(([operator, { text }]) => operator + text).join(''),
      value: (core) =>
        rest.reduce(
          (left, [operator, { value }]) => applyOperator(operator, isFixed, left, value(core)),
          first.value(core),
        ),
    };
  }

  expression(isFixed, depth) {
    const power = () => {
      const base = this.primary(isFixed, depth);
      if (!this.random.chance(5)) return base;
      return {
        text: `${base.text}**2`,
        value: (core) => applyOperator('*', isFixed, base.value(core), base.value(core)),
      };
    };
    const term = () => this.chain(isFixed ? ['*', '*', '*', '/'] : ['*', '/'], isFixed, power(), power);
    const first = term();
    const signed = this.random.chance(15) ? { text: `-${first.text}`, value: (core) => -first.value(core) } : first;
    return this.chain(['+', '-'], isFixed, signed, term);
  }
}
