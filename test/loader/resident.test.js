import assert from 'node:assert/strict';
import { withDice } from '../support/random.js';
import { Session, outcomeOf } from '../support/session.js';

// Each move gives a cell, changes the model as the cell should change the machine, and names the error to expect.
const MOVES = {
  set({ pick, between }, model) {
    const [name, value] = [pick(['J', 'K', 'L']), between(-999, 999)];
    model.scalars[name] = value;
    return { cell: `${name} = ${value}` };
  },
  dimension({ pick }, model) {
    const [name, size] = [pick(['MA', 'MB', 'MC']), pick([3, 5, 9000, 14000])];
    const others = Object.entries(model.arrays).reduce(
      (sum, [each, words]) => sum + (each === name ? 0 : words.length),
      0,
    );
    if (others + size > 31000) return { cell: `DIMENSION ${name}(${size})`, error: /core is full/ };
    if (model.arrays[name]?.length !== size) model.arrays[name] = Array(size).fill(NaN);
    return { cell: `DIMENSION ${name}(${size})` };
  },
  fill({ pick, between }, model) {
    const [name, last, value] = [pick(Object.keys(model.arrays)), between(1, 6), between(1, 99)];
    if (!name) return undefined;
    model.arrays[name].fill(value, 0, last);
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
    if (!model.factor || !model.addend) return { cell, error: model.factor ? /INNER is neither/ : /no function XOUTF/ };
    model.scalars.K = model.factor * (argument + model.addend);
    return { cell };
  },
  label({ between }, model) {
    model.scalars.L = model.labelled = between(1, 999);
    return { cell: `20 L = ${model.labelled}` };
  },
  jump(dice, model) {
    if (model.labelled) model.scalars.L = model.labelled;
    return { cell: 'GO TO 20', error: model.labelled ? undefined : /no statement is numbered 20/ };
  },
  feed({ between, times }, model) {
    model.hopper = times(between(1, 3), () => between(1, 999));
    return { cell: `%cards\n${model.hopper.join('\n')}` };
  },
  read(dice, model) {
    if (model.hopper.length > 0) model.scalars.J = model.hopper.shift();
    return { cell: 'READ 1, J' };
  },
  mistake(dice, model) {
    const { cell = '%reset' } =
      MOVES[dice.pick(['set', 'dimension', 'define', 'label', 'feed', 'forget'])](dice, structuredClone(model)) ?? {};
    return { cell: `${cell}\n${cell.startsWith('%cards') ? '%end\n' : ''}X = 2.*-X`, error: /two operation symbols/ };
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
    Object.assign(model, emptyModel());
    return { cell: '%reset' };
  },
};

const emptyModel = () => ({
  scalars: {},
  arrays: {},
  hopper: [],
  addend: undefined,
  factor: undefined,
  labelled: undefined,
});

describe('random sequences of cells, errors, redefinitions and interrupts', () => {
  it('leave resident what a model says should be', () =>
    withDice(40, async (dice) => {
      const [session, model, log] = [new Session(), emptyModel(), []];
      while (log.length < 60) {
        const { cell, error: expected, isEndless } = dice.pick(Object.values(MOVES))(dice, model) ?? {};
        if (!cell) continue;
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
