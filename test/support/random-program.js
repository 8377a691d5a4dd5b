// Random programs. Each part is made as its text together with a function that does the same in the model.
import { BUILT_IN, Beyond, OutOfBounds, converted, decimal, operate } from './model.js';

export const ARRAYS = { V: [14], W: [9, 7], T: [5, 6, 5], LV: [14], LW: [7, 9] };
const SCALARS = ['A', 'B', 'C', 'L1', 'L2', 'M', 'N'];
const isFixedName = (name) => /^[I-N]/.test(name);
export const wordsIn = (name) => (ARRAYS[name] ?? []).reduce((product, each) => product * each, 1);
export const NAMES = [...SCALARS, ...Object.keys(ARRAYS)];

export const HELPERS = `
FUNCTION HALVE (X)
HALVE = X/2.
END
FUNCTION LESS (I, J)
LESS = I - J
END
SUBROUTINE SWAP (X, Y)
T = X
X = Y
Y = T
END`;

class Generator {
  label = 10;
  /** The indices of the loops around the statement in hand. */
  indices = [];

  constructor(dice) {
    this.dice = dice;
  }

  subscript(bound) {
    const { between, chance, pick } = this.dice;
    if (chance(20)) {
      const constant = between(1, bound);
      return { text: `${constant}`, value: () => constant };
    }
    const name = pick([...this.indices, ...this.indices, 'M', 'N']);
    const [factor, offset] =
      bound > 8 && chance(40) ? [2, between(-1, 1)] : [1, chance(2) ? pick([-1, 5]) : between(0, bound - 4)];
    const text = `${factor > 1 ? `${factor}*` : ''}${name}${offset ? `${offset > 0 ? '+' : ''}${offset}` : ''}`;
    return { text, value: (core) => factor * core[name][0] + offset };
  }

  place(isFixed, isTarget) {
    const name = this.dice.pick(
      NAMES.filter((each) => isFixedName(each) === isFixed && !(isTarget && /^[MN]$/.test(each))),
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
    if (kind === 1 && isFixed && this.indices.length > 0) {
      const text = pick(this.indices);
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

  formula() {
    const { chance, below } = this.dice;
    const isFixed = chance(30);
    const [target, { text, value }] = [
      this.place(isFixed, true),
      this.expression(chance(85) ? isFixed : !isFixed, below(3)),
    ];
    // Keeps most programs within range, however often they go round.
    const tamed = isFixed && chance(70);
    const lines = [`${target.text} = ${text}`, ...(tamed ? [`${target.text} = XMODF(${target.text}, 7) + 8`] : [])];
    return {
      lines,
      run(core) {
        target.store(core, converted(value(core), isFixed));
        if (tamed) target.store(core, (target.value(core) % 7) + 8);
      },
    };
  }

  loop(depth) {
    const { between, chance, pick } = this.dice;
    const control = (least, most) => (chance(30) ? pick(['M', 'N']) : `${between(least, most)}`);
    const [index, label] = [['I', 'J', 'K'][this.indices.length], this.label++];
    const controls = [control(1, 2), control(1, 4), ...(chance(30) ? [control(1, 3)] : [])];
    this.indices.push(index);
    const body = this.block(depth - 1);
    this.indices.pop();
    const last = body.lines.at(-1);
    const ending = /^\d/.test(last) || chance(30) ? [last, `${label} CONTINUE`] : [`${label} ${last}`];
    return {
      lines: [`DO ${label} ${index} = ${controls.join(', ')}`, ...body.lines.slice(0, -1), ...ending],
      run(core) {
        const [start, limit, step = 1] = controls.map((each) => core[each]?.[0] ?? Number(each));
        let value = start;
        do {
          core[index] = [value];
          body.run(core);
        } while ((value += step) <= limit);
      },
    };
  }

  branch(depth) {
    const test = this.expression(this.dice.chance(50), 1);
    const [taken, skipped] = [this.label++, this.label++];
    const targets = this.dice.pick([
      [taken, skipped, skipped],
      [skipped, taken, skipped],
      [taken, taken, skipped],
      [taken, skipped, taken],
    ]);
    const body = this.block(depth - 1);
    return {
      lines: [
        `IF (${test.text}) ${targets.join(', ')}`,
        `${taken} ${body.lines[0]}`,
        ...body.lines.slice(1),
        `${skipped} CONTINUE`,
      ],
      run: (core) => targets[Math.sign(test.value(core)) + 1] === taken && body.run(core),
    };
  }

  /** A loop that a test may leave, after which its index is used. */
  search(depth) {
    const [index, inside, last, out] = [['I', 'J', 'K'][this.indices.length], this.label++, this.label++, this.label++];
    this.indices.push(index);
    const [test, body] = [this.expression(false, 1), this.block(depth - 1)];
    this.indices.pop();
    return {
      lines: [
        `DO ${last} ${index} = 1, 4`,
        `IF (${test.text}) ${out}, ${inside}, ${inside}`,
        `${inside} CONTINUE`,
        ...body.lines,
        `${last} CONTINUE`,
        `${out} L1 = ${index}`,
      ],
      run(core) {
        for (core[index] = [1]; core[index][0] <= 4 && test.value(core) >= 0; core[index][0]++) body.run(core);
        core.L1[0] = core[index][0];
      },
    };
  }

  choice(depth) {
    const [name, end] = [this.dice.pick(['M', 'N', ...this.indices]), this.label++];
    const arms = this.dice.times(2, () => ({ label: this.label++, ...this.block(depth - 1) }));
    const chosen = this.dice.times(4, () => this.dice.pick(arms));
    const lines = arms.flatMap((arm) => [`${arm.label} CONTINUE`, ...arm.lines, `GO TO ${end}`]);
    return {
      lines: [`GO TO (${chosen.map(({ label }) => label)}), ${name}`, ...lines, `${end} CONTINUE`],
      run: (core) => chosen[core[name][0] - 1].run(core),
    };
  }

  /** Copies by way of a tape, with a loop in each list. */
  copy() {
    const [isFixed, limit] = [this.dice.chance(30), this.dice.pick(['M', 'N', '3'])];
    this.indices.push('KK');
    const [from, to] = this.dice.times(2, () => this.dice.times(2, () => this.place(isFixed, true)));
    this.indices.pop();
    const list = (places) => `(${places.map(({ text }) => text)}, KK = 1, ${limit})`;
    const each = (core, places, visit) => {
      for (core.KK = [1]; core.KK[0] <= (core[limit]?.[0] ?? 3); core.KK[0]++) places.forEach(visit);
    };
    return {
      lines: [`WRITE TAPE 2, ${list(from)}`, 'BACKSPACE 2', `READ TAPE 2, ${list(to)}`],
      run(core) {
        const [record, before] = [[], NAMES.map((name) => [...core[name]])];
        each(core, from, ({ value }) => record.push(value(core)));
        try {
          each(core, to, ({ store }) => store(core, record.shift()));
        } catch (thrown) {
          // A READ that fails is undone.
          NAMES.forEach((name, at) => (core[name] = before[at]));
          throw thrown;
        }
      },
    };
  }

  statement(depth) {
    const { below, pick } = this.dice;
    const kind = below(20);
    if (kind < 7 && depth > 0) return this.loop(depth);
    if (kind < 9 && depth > 0) return this.branch(depth);
    if (kind === 9 && depth > 0) return this.search(depth);
    if (kind === 10 && depth > 0) return this.choice(depth);
    if (kind === 17) return this.copy();
    if (kind === 18) {
      const name = pick(['M', 'N']);
      return { lines: [`${name} = XMODF(${name}, 4) + 1`], run: (core) => (core[name][0] = (core[name][0] % 4) + 1) };
    }
    if (kind !== 19) return this.formula();
    const places = [this.place(false, true), this.place(false, true)];
    return {
      lines: [`CALL SWAP (${places.map(({ text }) => text)})`],
      run: (core) => places.map(({ value }) => value(core)).forEach((value, at) => places[1 - at].store(core, value)),
    };
  }

  block(depth) {
    const statements = this.dice.times(this.dice.between(1, 3), () => this.statement(depth));
    return {
      lines: statements.flatMap(({ lines }) => lines),
      run: (core) => statements.forEach(({ run }) => run(core)),
    };
  }
}

/** Undefined if the model cannot say how the program ends. */
export function randomProgram(dice) {
  const start = (name) =>
    /^[MN]$/.test(name)
      ? `${dice.between(1, 4)}`
      : `${dice.pick(['', '-'])}${dice.between(1, 9)}${isFixedName(name) ? '' : `.${dice.below(100)}`}`;
  const data = Object.fromEntries(NAMES.map((name) => [name, dice.times(wordsIn(name), () => start(name))]));
  const core = Object.fromEntries(NAMES.map((name) => [name, data[name].map(isFixedName(name) ? Number : decimal)]));
  const body = new Generator(dice).block(3);
  let isOutOfBounds = false;
  try {
    body.run(core);
  } catch (thrown) {
    if (thrown instanceof Beyond) return undefined;
    if (!(thrown instanceof OutOfBounds)) throw thrown;
    isOutOfBounds = true;
  }

  const dimension = `DIMENSION ${Object.entries(ARRAYS).map(([name, dimensions]) => `${name}(${dimensions})`)}`;
  const statements = ['MIXF(X, Y, Z) = X*Y - Z', ...body.lines];
  const [list, read] = [NAMES.join(', '), `READ 1, ${NAMES.join(', ')}`];
  // The same statements must also work on dummies and on COMMON, which are reached in other ways.
  const housings = {
    main: [dimension, read, ...statements],
    dummies: [dimension, read, `CALL WORK (${list})`, 'END', `SUBROUTINE WORK (${list})`, dimension, ...statements],
    common: [
      dimension,
      `COMMON ${list}`,
      read,
      'CALL WORK',
      'END',
      'SUBROUTINE WORK',
      dimension,
      `COMMON ${list}`,
      ...statements,
    ],
  };
  const source = housings[isOutOfBounds ? 'main' : dice.pick(['main', 'main', 'dummies', 'common'])].join('\n');
  const cards = NAMES.flatMap((name) => data[name])
    .map((number, at) => number + (at % 5 === 4 ? '\n' : ';'))
    .join('');
  return { source, cards, core, isOutOfBounds };
}
