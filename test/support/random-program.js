// Generates random FORTRAN programs, with the results that they should give. Each statement is an object with its
// source `lines`, and a function `run(core)` that does the same in the reference model (model.js). `core` is the
// model's memory: it maps each variable's name to an array of its values.
//
// Some programs also have breakpoints, and cells for a simulated user to run at each one.
import { OutOfBounds, OutsideModel, convertForStore, parseDecimal } from './model.js';
import { ARRAYS, BIASES, FormulaGenerator, NAMES, isFixedName, wordsIn } from './random-formula.js';

/** Subprograms that the random programs call. Statement 5 gives them a breakpoint inside a subprogram. */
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
const MAX_HALTS = 5;

class ProgramGenerator extends FormulaGenerator {
  label = 10;
  breakpoints = [];
  /** For each breakpoint that the model has reached, the cells to run before going on. */
  halts = [];
  /** The limit and step of each loop that the model is inside. */
  activeLoops = [];

  /** `isMain` matters because another cell can change the loop indices of a main program only. */
  constructor(random, isMain, mayHalt) {
    super(random);
    Object.assign(this, { isMain, mayHalt });
    if (mayHalt) this.breakpoints.push(5);
  }

  /**
   * Chooses what a user does at a breakpoint: assign some variables, and run a cell that should change nothing. Applies
   * the assignments to the model, and records the cells in `halts`.
   */
  simulateUser(core, indices) {
    const { between, chance, pick, times } = this.random;
    if (!this.mayHalt || this.halts.length === MAX_HALTS) return;
    const assign = () => {
      const [name, bias] = pick(this.isMain && indices.length > 0 && chance(40) ? indices : Object.entries(BIASES));
      const value = bias + between(1, 4);
      const change = { name, value, old: core[name][0] };
      core[name][0] = value;
      return change;
    };
    const changes = times(between(0, 2), assign);
    for (const controls of this.activeLoops) {
      for (const control of controls) {
        const first = changes.find(({ name }) => name === control.text);
        if (first && first.old !== core[first.name][0]) control.value = core[first.name][0];
      }
    }
    const harmlessCell = pick([
      'CALL TRADE (1., 2.)',
      'LESS(7, 2)',
      'SQRTF(2.)',
      `DO 3 ${pick(indices)?.[0] ?? 'KK'} = 1, 7\n3 Z = 1.`,
    ]);
    const cells = changes.map(({ name, value }) => `${name} = ${value}`);
    this.halts.push(chance(50) ? [harmlessCell, ...cells] : [...cells, harmlessCell]);
  }

  breakpoint() {
    const label = this.label++;
    const indices = [...this.indices];
    this.breakpoints.push(label);
    return { lines: ['CONTINUE', `${label} CONTINUE`], run: (core) => this.simulateUser(core, indices) };
  }

  formula() {
    const { chance, below } = this.random;
    const isFixed = chance(30);
    const target = this.lvalue(isFixed, true);
    const { text, value } = this.expression(chance(85) ? isFixed : !isFixed, below(3));
    // Reducing a fixed point result to a small number keeps most programs from overflowing in their loops.
    const isReduced = isFixed && chance(70);
    const lines = [`${target.text} = ${text}`, ...(isReduced ? [`${target.text} = XMODF(${target.text}, 7) + 8`] : [])];
    return {
      lines,
      run(core) {
        target.store(core, convertForStore(value(core), isFixed));
        if (isReduced) target.store(core, (target.value(core) % 7) + 8);
      },
    };
  }

  /** A DO statement and its body, which `inside` generates. The caller must put `label` on the last statement. */
  doStatement(label, inside) {
    const { between, chance, pick } = this.random;
    const index = INDICES[this.indices.length];
    const bias = pick([0, 0, 0, 1956, 16000]);
    const control = (min, max, base) => (base === 0 && chance(30) ? pick(['M', 'N']) : `${base + between(min, max)}`);
    const limit = bias === 1956 && chance(50) ? 'NYEAR' : control(1, 4, bias);
    const texts = [control(1, 2, bias), limit, ...(chance(30) ? [control(1, 3, 0)] : [])];
    this.indices.push([index, bias]);
    const body = inside();
    this.indices.pop();
    return {
      lines: [`DO ${label} ${index} = ${texts.join(', ')}`, ...body.lines],
      run: (core) => {
        const [start, limit, step = { value: 1 }] = texts.map((text) => ({
          text,
          value: core[text]?.[0] ?? Number(text),
        }));
        this.activeLoops.push([limit, step]);
        core[index] = [start.value];
        do body.run(core);
        while ((core[index][0] += step.value) <= limit.value);
        this.activeLoops.pop();
      },
    };
  }

  loop(depth) {
    const label = this.label++;
    const { lines, run } = this.doStatement(label, () => this.block(depth - 1));
    const last = lines.pop();
    const ending = /^\d/.test(last) || this.random.chance(30) ? [last, `${label} CONTINUE`] : [`${label} ${last}`];
    return { lines: [...lines, ...ending], run };
  }

  /** A jump to the label `end` that sometimes skips `rest`. It uses an IF, or a plain, computed or assigned GO TO. */
  conditionalSkip(end, rest) {
    const next = this.label++;
    const other = this.label++;
    const name = this.random.pick(['M', 'N', ...this.unbiasedIndices]);
    const skipped = this.random.between(1, 4);
    const test = `IF (${name} - ${skipped})`;
    const jump = this.random.pick([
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

  /** Two or three nested DO loops that share their last statement, with a jump to it from each. */
  sharedEnd(depth) {
    const end = this.label++;
    const levels = this.random.between(2, depth);
    const nest = (left) =>
      left === 0 ? this.block(depth - levels) : this.doStatement(end, () => this.conditionalSkip(end, nest(left - 1)));
    const { lines, run } = nest(levels);
    return { lines: [...lines, `${end} CONTINUE`], run };
  }

  arithmeticIf(depth) {
    const test = this.expression(this.random.chance(50), 1);
    const taken = this.label++;
    const skipped = this.label++;
    const targets = this.random.pick([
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

  /** A loop that an IF may leave early, followed by a use of its index. */
  searchLoop(depth) {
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

  computedGoTo(depth) {
    const name = this.random.pick(['M', 'N', ...this.unbiasedIndices]);
    const end = this.label++;
    const arms = this.random.times(2, () => ({ label: this.label++, ...this.block(depth - 1) }));
    const chosen = this.random.times(4, () => this.random.pick(arms));
    const lines = arms.flatMap((arm) => [`${arm.label} CONTINUE`, ...arm.lines, `GO TO ${end}`]);
    return {
      lines: [`GO TO (${chosen.map(({ label }) => label)}), ${name}`, ...lines, `${end} CONTINUE`],
      run: (core) => chosen[core[name][0] - 1].run(core),
    };
  }

  /** Copies values by writing them to a tape and reading them back, with an implied loop in each list. */
  copyViaTape() {
    const isFixed = this.random.chance(30);
    const limit = this.random.pick(['M', 'N', '3']);
    this.indices.push(['KK', 0]);
    const [from, to] = this.random.times(2, () => this.random.times(2, () => this.lvalue(isFixed, true)));
    this.indices.pop();
    const list = (lvalues) => `(${lvalues.map(({ text }) => text)}, KK = 1, ${limit})`;
    const each = (core, lvalues, visit) => {
      for (core.KK = [1]; core.KK[0] <= (core[limit]?.[0] ?? 3); core.KK[0]++) lvalues.forEach(visit);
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
          // The runtime undoes a READ that fails, so the model must too.
          NAMES.forEach((name, at) => (core[name] = before[at]));
          throw thrown;
        }
      },
    };
  }

  statement(depth) {
    const { below, pick } = this.random;
    const kind = below(20);
    if (kind < 7 && depth > 0) return this.loop(depth);
    if (kind < 9 && depth > 0) return this.arithmeticIf(depth);
    if (kind === 9 && depth > 0) return this.searchLoop(depth);
    if (kind === 10 && depth > 0) return this.computedGoTo(depth);
    if (kind === 11 && depth > 1) return this.sharedEnd(depth);
    if ((kind === 15 || kind === 16) && this.mayHalt) return this.breakpoint();
    if (kind === 17) return this.copyViaTape();
    if (kind === 18) {
      const name = pick(['M', 'N']);
      return { lines: [`${name} = XMODF(${name}, 4) + 1`], run: (core) => (core[name][0] = (core[name][0] % 4) + 1) };
    }
    if (kind !== 19) return this.formula();
    const lvalues = [this.lvalue(false, true), this.lvalue(false, true)];
    const indices = [...this.indices];
    return {
      lines: [`CALL SWAP (${lvalues.map(({ text }) => text)})`],
      run: (core) => {
        const [[x, i], [y, j]] = lvalues.map(({ name, offset }) => [core[name], offset(core)]);
        this.simulateUser(core, indices);
        [x[i], y[j]] = [y[j], x[i]];
      },
    };
  }

  block(depth) {
    const statements = this.random.times(this.random.between(1, 3), () => this.statement(depth));
    return {
      lines: statements.flatMap(({ lines }) => lines),
      run: (core) => statements.forEach(({ run }) => run(core)),
    };
  }
}

/**
 * Generates a program. Returns its `source` and data `cards`, the final `core`, whether it ends with a subscript out of
 * bounds, its `breakpoints`, and the cells to run at its `halts`. Returns undefined if the model cannot say how the
 * program ends.
 */
export function randomProgram(random) {
  const randomValue = (name) =>
    name in BIASES
      ? `${BIASES[name] + random.between(1, 4)}`
      : `${random.pick(['', '-'])}${random.between(1, 9)}${isFixedName(name) ? '' : `.${random.below(100)}`}`;
  const data = Object.fromEntries(NAMES.map((name) => [name, random.times(wordsIn(name), () => randomValue(name))]));
  const core = Object.fromEntries(
    NAMES.map((name) => [name, data[name].map(isFixedName(name) ? Number : parseDecimal)]),
  );
  const storage = random.pick(['main', 'main', 'dummies', 'common']);
  const generator = new ProgramGenerator(random, storage === 'main', random.chance(40));
  const body = generator.block(3);
  let isOutOfBounds = false;
  try {
    body.run(core);
  } catch (thrown) {
    if (!(thrown instanceof OutsideModel || thrown instanceof OutOfBounds)) throw thrown;
    // Dummy (parameter) and COMMON arrays may be indexed past their ends, and the model does not cover that.
    if (thrown instanceof OutsideModel || storage !== 'main') return undefined;
    isOutOfBounds = true;
  }

  const dimension = `DIMENSION ${Object.entries(ARRAYS).map(([name, dimensions]) => `${name}(${dimensions})`)}`;
  const statements = ['MIXF(X, Y, Z) = X*Y - Z', ...body.lines];
  const list = NAMES.join(', ');
  const read = `READ 1, ${NAMES.join(', ')}`;
  // The variables may be the main program's own, dummies or in COMMON. The compiler addresses each differently.
  const linesByStorage = {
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
  const source = linesByStorage[storage].join('\n');
  const cards = NAMES.flatMap((name) => data[name])
    .map((number, at) => number + (at % 5 === 4 ? '\n' : ';'))
    .join('');
  const { breakpoints, halts } = generator;
  return { source, cards, core, isOutOfBounds, breakpoints, halts };
}
