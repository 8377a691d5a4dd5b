// Random programs. Each part is made as its text together with a function that does the same in the model.
import { Beyond, OutOfBounds, converted, decimal } from './model.js';
import { ARRAYS, Formulas, NAMES, SHIFTS, isFixedName, wordsIn } from './random-formula.js';

export const HELPERS = `
FUNCTION HALVE (X)
HALVE = X/2.
END
FUNCTION LESS (I, J)
LESS = I - J
END
SUBROUTINE SWAP (X, Y)
T = X
5 X = Y
Y = T
END
SUBROUTINE TRADE (X, Y)
CALL SWAP (X, Y)
END`;

const INDICES = ['I', 'J', 'K'];
const MOST_HALTS = 5;

class Generator extends Formulas {
  label = 10;
  breakpoints = [];
  /** For each halt that the model has come to, the cells to run before going on. */
  halts = [];
  /** The controls of the loops that the model is in. */
  running = [];

  /** Only a main program's indices can be reached from another cell. */
  constructor(dice, isMain, mayHalt) {
    super(dice);
    Object.assign(this, { isMain, mayHalt });
    if (mayHalt) this.breakpoints.push(5);
  }

  /** What a user might do at a breakpoint, in the model and as cells. */
  interfere(core, indices) {
    const { between, chance, pick, times } = this.dice;
    if (!this.mayHalt || this.halts.length === MOST_HALTS) return;
    const assign = () => {
      const [name, shift] = pick(this.isMain && indices.length > 0 && chance(40) ? indices : Object.entries(SHIFTS));
      const value = shift + between(1, 4);
      const change = { name, value, old: core[name][0] };
      core[name][0] = value;
      return change;
    };
    const changes = times(between(0, 2), assign);
    for (const controls of this.running) {
      for (const control of controls) {
        const first = changes.find(({ name }) => name === control.text);
        if (first && first.old !== core[first.name][0]) control.value = core[first.name][0];
      }
    }
    const look = pick([
      'CALL TRADE (1., 2.)',
      'LESS(7, 2)',
      'SQRTF(2.)',
      `DO 3 ${pick(indices)?.[0] ?? 'KK'} = 1, 7\n3 Z = 1.`,
    ]);
    const cells = changes.map(({ name, value }) => `${name} = ${value}`);
    this.halts.push(chance(50) ? [look, ...cells] : [...cells, look]);
  }

  halt() {
    const label = this.label++;
    const indices = [...this.indices];
    this.breakpoints.push(label);
    return { lines: ['CONTINUE', `${label} CONTINUE`], run: (core) => this.interfere(core, indices) };
  }

  formula() {
    const { chance, below } = this.dice;
    const isFixed = chance(30);
    const target = this.place(isFixed, true);
    const { text, value } = this.expression(chance(85) ? isFixed : !isFixed, below(3));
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

  /** The DO statement for a range that `inside` makes. */
  counted(label, inside) {
    const { between, chance, pick } = this.dice;
    const index = INDICES[this.indices.length];
    const shift = pick([0, 0, 0, 1956, 16000]);
    const control = (least, most, base) =>
      base === 0 && chance(30) ? pick(['M', 'N']) : `${base + between(least, most)}`;
    const limit = shift === 1956 && chance(50) ? 'NYEAR' : control(1, 4, shift);
    const texts = [control(1, 2, shift), limit, ...(chance(30) ? [control(1, 3, 0)] : [])];
    this.indices.push([index, shift]);
    const body = inside();
    this.indices.pop();
    return {
      lines: [`DO ${label} ${index} = ${texts.join(', ')}`, ...body.lines],
      run: (core) => {
        const [start, limit, step = { value: 1 }] = texts.map((text) => ({
          text,
          value: core[text]?.[0] ?? Number(text),
        }));
        this.running.push([limit, step]);
        core[index] = [start.value];
        do body.run(core);
        while ((core[index][0] += step.value) <= limit.value);
        this.running.pop();
      },
    };
  }

  loop(depth) {
    const label = this.label++;
    const { lines, run } = this.counted(label, () => this.block(depth - 1));
    const last = lines.pop();
    const ending = /^\d/.test(last) || this.dice.chance(30) ? [last, `${label} CONTINUE`] : [`${label} ${last}`];
    return { lines: [...lines, ...ending], run };
  }

  /** Skips the rest of a range, or does not, by one of the four kinds of jump. */
  skipping(end, rest) {
    const next = this.label++;
    const other = this.label++;
    const name = this.dice.pick(['M', 'N', ...this.smallIndices]);
    const skipped = this.dice.between(1, 4);
    const test = `IF (${name} - ${skipped})`;
    const jump = this.dice.pick([
      [`${test} ${next}, ${end}, ${next}`],
      [`${test} ${next}, ${other}, ${next}`, `${other} GO TO ${end}`],
      [`GO TO (${[1, 2, 3, 4].map((each) => (each === skipped ? end : next))}), ${name}`],
      [
        `ASSIGN ${end} TO LGO`,
        `${test} ${other}, ${this.label}, ${other}`,
        `${other} ASSIGN ${next} TO LGO`,
        `${this.label++} GO TO LGO, (${next}, ${end})`,
      ],
    ]);
    return {
      lines: [...jump, `${next} CONTINUE`, ...rest.lines],
      run: (core) => core[name][0] === skipped || rest.run(core),
    };
  }

  /** Two or three DOs with one end, and jumps to it from each. */
  sharedEnd(depth) {
    const end = this.label++;
    const levels = this.dice.between(2, depth);
    const nest = (left) =>
      left === 0 ? this.block(depth - levels) : this.counted(end, () => this.skipping(end, nest(left - 1)));
    const { lines, run } = nest(levels);
    return { lines: [...lines, `${end} CONTINUE`], run };
  }

  branch(depth) {
    const test = this.expression(this.dice.chance(50), 1);
    const taken = this.label++;
    const skipped = this.label++;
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
    const index = INDICES[this.indices.length];
    const inside = this.label++;
    const last = this.label++;
    const out = this.label++;
    this.indices.push([index, 0]);
    const test = this.expression(false, 1);
    const body = this.block(depth - 1);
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
    const name = this.dice.pick(['M', 'N', ...this.smallIndices]);
    const end = this.label++;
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
    const isFixed = this.dice.chance(30);
    const limit = this.dice.pick(['M', 'N', '3']);
    this.indices.push(['KK', 0]);
    const [from, to] = this.dice.times(2, () => this.dice.times(2, () => this.place(isFixed, true)));
    this.indices.pop();
    const list = (places) => `(${places.map(({ text }) => text)}, KK = 1, ${limit})`;
    const each = (core, places, visit) => {
      for (core.KK = [1]; core.KK[0] <= (core[limit]?.[0] ?? 3); core.KK[0]++) places.forEach(visit);
    };
    return {
      lines: [`WRITE TAPE 2, ${list(from)}`, 'BACKSPACE 2', `READ TAPE 2, ${list(to)}`],
      run(core) {
        const record = [];
        const before = NAMES.map((name) => [...core[name]]);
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
    if (kind === 11 && depth > 1) return this.sharedEnd(depth);
    if ((kind === 15 || kind === 16) && this.mayHalt) return this.halt();
    if (kind === 17) return this.copy();
    if (kind === 18) {
      const name = pick(['M', 'N']);
      return { lines: [`${name} = XMODF(${name}, 4) + 1`], run: (core) => (core[name][0] = (core[name][0] % 4) + 1) };
    }
    if (kind !== 19) return this.formula();
    const places = [this.place(false, true), this.place(false, true)];
    const indices = [...this.indices];
    return {
      lines: [`CALL SWAP (${places.map(({ text }) => text)})`],
      run: (core) => {
        const [[x, i], [y, j]] = places.map(({ name, offset }) => [core[name], offset(core)]);
        this.interfere(core, indices);
        [x[i], y[j]] = [y[j], x[i]];
      },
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
    name in SHIFTS
      ? `${SHIFTS[name] + dice.between(1, 4)}`
      : `${dice.pick(['', '-'])}${dice.between(1, 9)}${isFixedName(name) ? '' : `.${dice.below(100)}`}`;
  const data = Object.fromEntries(NAMES.map((name) => [name, dice.times(wordsIn(name), () => start(name))]));
  const core = Object.fromEntries(NAMES.map((name) => [name, data[name].map(isFixedName(name) ? Number : decimal)]));
  const housing = dice.pick(['main', 'main', 'dummies', 'common']);
  const generator = new Generator(dice, housing === 'main', dice.chance(40));
  const body = generator.block(3);
  let isOutOfBounds = false;
  try {
    body.run(core);
  } catch (thrown) {
    if (!(thrown instanceof Beyond || thrown instanceof OutOfBounds)) throw thrown;
    // A subprogram may reach past its arrays.
    if (thrown instanceof Beyond || housing !== 'main') return undefined;
    isOutOfBounds = true;
  }

  const dimension = `DIMENSION ${Object.entries(ARRAYS).map(([name, dimensions]) => `${name}(${dimensions})`)}`;
  const statements = ['MIXF(X, Y, Z) = X*Y - Z', ...body.lines];
  const list = NAMES.join(', ');
  const read = `READ 1, ${NAMES.join(', ')}`;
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
  const source = housings[housing].join('\n');
  const cards = NAMES.flatMap((name) => data[name])
    .map((number, at) => number + (at % 5 === 4 ? '\n' : ';'))
    .join('');
  const { breakpoints, halts } = generator;
  return { source, cards, core, isOutOfBounds, breakpoints, halts };
}
