import assert from 'node:assert/strict';
import { withDice } from '../support/random.js';
import { Session, outcomeOf } from '../support/session.js';

// Each move gives a cell, changes the model as the cell should change the machine, and names the error to expect.
// An idle cell leaves no step for %undo.
const MOVES = {
  set({ pick, between }, model) {
    const name = pick(['J', 'K', 'L']);
    const value = between(-999, 999);
    model.scalars[name] = value;
    return { cell: `${name} = ${value}` };
  },
  dimension({ pick }, model) {
    const name = pick(['MA', 'MB', 'MC']);
    const size = pick([3, 5, 9000, 14000]);
    const others = Object.entries(model.arrays).reduce(
      (sum, [each, words]) => sum + (each === name ? 0 : words.length),
      0,
    );
    if (others + size > 31000) return { cell: `DIMENSION ${name}(${size})`, error: /core is full/, isIdle: true };
    const isIdle = model.arrays[name]?.length === size;
    if (!isIdle) model.arrays[name] = Array(size).fill(NaN);
    return { cell: `DIMENSION ${name}(${size})`, isIdle };
  },
  fill({ pick, between }, model) {
    const name = pick(Object.keys(model.arrays));
    const last = between(1, 6);
    const value = between(1, 99);
    if (!name) return undefined;
    model.arrays[name] = [...model.arrays[name]].fill(value, 0, last);
    return {
      cell: `DO 3 I = 1, ${last}\n3 ${name}(I) = ${value}`,
      error: last > model.arrays[name].length ? /out of bounds/ : undefined,
    };
  },
  define({ between }, model) {
    model.addend = between(1, 99);
    return { cell: `FUNCTION INNER (N)\nINNER = N + ${model.addend}\nEND` };
  },
  defineCaller({ between }, model) {
    model.factor = between(2, 9);
    return { cell: `XOUTF(N) = ${model.factor}*INNER(N)` };
  },
  call({ between }, model) {
    const argument = between(1, 99);
    const cell = `K = XOUTF(${argument})`;
    if (!model.factor) return { cell, error: /no function XOUTF/, isIdle: true };
    if (!model.addend) return { cell, error: /INNER is neither/ };
    model.scalars.K = model.factor * (argument + model.addend);
    return { cell };
  },
  label({ between }, model) {
    model.scalars.L = model.labelled = between(1, 999);
    return { cell: `20 L = ${model.labelled}` };
  },
  jump(dice, model) {
    if (model.labelled) model.scalars.L = model.labelled;
    return {
      cell: 'GO TO 20',
      error: model.labelled ? undefined : /no statement is numbered 20/,
      isIdle: !model.labelled,
    };
  },
  feed({ between, times }, model) {
    model.hopper = times(between(1, 3), () => between(1, 30000));
    return { cell: `%cards\n${model.hopper.join('\n')}` };
  },
  read(dice, model) {
    if (model.hopper.length > 0) model.scalars.J = model.hopper.shift();
    return { cell: 'READ 1, J' };
  },
  mistake(dice, model) {
    const { cell = '%reset' } =
      MOVES[dice.pick(['set', 'dimension', 'define', 'label', 'feed', 'forget'])](dice, copyOf(model)) ?? {};
    return {
      cell: `${cell}\n${cell.startsWith('%cards') ? '%end\n' : ''}X = 2.*-X`,
      error: /two operation symbols/,
      isIdle: true,
    };
  },
  spin({ between }, model) {
    model.scalars.K = between(1, 999);
    return { cell: `K = ${model.scalars.K}\n7 GO TO 7`, error: /Interrupted/, isEndless: true };
  },
  forget({ pick }, model) {
    const name = pick([...Object.keys(model.arrays), ...(model.addend ? ['INNER'] : [])]);
    if (name === 'INNER') model.addend = undefined;
    delete model.arrays[name];
    return name && { cell: `%forget ${name}` };
  },
  reset({ chance }, model) {
    if (chance(80)) return undefined;
    const isIdle = model.isClear;
    Object.assign(model, emptyModel());
    return { cell: '%reset', isIdle };
  },
  look({ pick }, model) {
    const name = pick(Object.keys(model.scalars));
    return (
      name && { cell: pick([name, `${name} + 1`, `%assert ${name} = ${model.scalars[name]}`, '%vars']), isIdle: true }
    );
  },
  undo({ between }, model, past) {
    const steps = between(1, 3);
    const cell = Array(steps).fill('%undo').join('\n');
    if (steps > past.length) return { cell, error: /nothing to undo/, isIdle: true };
    Object.assign(model, past.splice(-steps)[0]);
    return { cell, isIdle: true };
  },
};

const emptyModel = () => ({
  scalars: {},
  arrays: {},
  hopper: [],
  addend: undefined,
  factor: undefined,
  labelled: undefined,
  isClear: true,
});

const copyOf = (model) => ({
  ...model,
  scalars: { ...model.scalars },
  arrays: { ...model.arrays },
  hopper: [...model.hopper],
});

describe('random sequences of cells, errors, redefinitions, interrupts and %undo', () => {
  it('leave resident what a model says should be', () =>
    withDice(40, async (dice) => {
      const session = new Session();
      const model = emptyModel();
      const past = [];
      const log = [];
      while (log.length < 60) {
        const before = copyOf(model);
        const { cell, error: expected, isEndless, isIdle } = dice.pick(Object.values(MOVES))(dice, model, past) ?? {};
        if (!cell) continue;
        if (!isIdle) model.isClear = cell === '%reset';
        if (!isIdle && past.push(before) > 30) past.shift();
        log.push(cell);
        const running = session.execute(cell);
        if (isEndless) setImmediate(() => session.interrupt());
        const { error } = outcomeOf(await running);
        const story = log.join('\n----\n');
        assert.match(error?.text ?? 'none', expected ?? /^none$/, `${error?.text}\n${story}`);
        for (const name of ['J', 'K', 'L']) {
          assert.equal(session.variable(name) ?? NaN, model.scalars[name] ?? NaN, `${name} after\n${story}`);
        }
        for (const name of ['MA', 'MB', 'MC']) {
          assert.equal(String(session.variable(name)), String(model.arrays[name]), `${name} after\n${story}`);
        }
      }
    }));
});
