// Tests what stays resident (loaded in core) from cell to cell, by running random sequences of cells. The expected
// variables and errors come from a small model of the session, which is in this file.
import assert from 'node:assert/strict';
import { forRandomSeeds } from '../support/random.js';
import { Session, outcomeOf } from '../support/session.js';

// Each action updates the model, and returns a `cell` that should do the same to the session, with the `error` to
// expect, if any. An action that does not apply returns nothing.
const ACTIONS = {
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
    if (others + size > 31000) {
      return { cell: `DIMENSION ${name}(${size})`, error: /core is full/, leavesNoUndoStep: true };
    }
    const leavesNoUndoStep = model.arrays[name]?.length === size;
    if (!leavesNoUndoStep) model.arrays[name] = Array(size).fill(NaN);
    return { cell: `DIMENSION ${name}(${size})`, leavesNoUndoStep };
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
    if (!model.factor) return { cell, error: /no function XOUTF/, leavesNoUndoStep: true };
    if (!model.addend) return { cell, error: /INNER is neither/ };
    model.scalars.K = model.factor * (argument + model.addend);
    return { cell };
  },
  label({ between }, model) {
    model.scalars.L = model.labelled = between(1, 999);
    return { cell: `20 L = ${model.labelled}` };
  },
  jump(random, model) {
    if (model.labelled) model.scalars.L = model.labelled;
    return {
      cell: 'GO TO 20',
      error: model.labelled ? undefined : /no statement is numbered 20/,
      leavesNoUndoStep: !model.labelled,
    };
  },
  feed({ between, times }, model) {
    model.hopper = times(between(1, 3), () => between(1, 30000));
    return { cell: `%cards\n${model.hopper.join('\n')}` };
  },
  read(random, model) {
    if (model.hopper.length > 0) model.scalars.J = model.hopper.shift();
    return { cell: 'READ 1, J' };
  },
  mistake(random, model) {
    const { cell = '%reset' } =
      ACTIONS[random.pick(['set', 'dimension', 'define', 'label', 'feed', 'forget'])](random, copyOf(model)) ?? {};
    return {
      cell: `${cell}\n${cell.startsWith('%cards') ? '%end\n' : ''}X = 2.*-X`,
      error: /two operation symbols/,
      leavesNoUndoStep: true,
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
    const leavesNoUndoStep = model.isClear;
    Object.assign(model, emptyModel());
    return { cell: '%reset', leavesNoUndoStep };
  },
  look({ pick }, model) {
    const name = pick(Object.keys(model.scalars));
    return (
      name && {
        cell: pick([name, `${name} + 1`, `%assert ${name} = ${model.scalars[name]}`, '%vars']),
        leavesNoUndoStep: true,
      }
    );
  },
  undo({ between }, model, undoStack) {
    const steps = between(1, 3);
    const cell = Array(steps).fill('%undo').join('\n');
    if (steps > undoStack.length) return { cell, error: /nothing to undo/, leavesNoUndoStep: true };
    Object.assign(model, undoStack.splice(-steps)[0]);
    return { cell, leavesNoUndoStep: true };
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
    forRandomSeeds(40, async (random) => {
      const session = new Session();
      const model = emptyModel();
      const undoStack = [];
      const log = [];
      while (log.length < 60) {
        const before = copyOf(model);
        const {
          cell,
          error: expected,
          isEndless,
          leavesNoUndoStep,
        } = random.pick(Object.values(ACTIONS))(random, model, undoStack) ?? {};
        if (!cell) continue;
        if (!leavesNoUndoStep) model.isClear = cell === '%reset';
        if (!leavesNoUndoStep && undoStack.push(before) > 30) undoStack.shift();
        log.push(cell);
        const maxInstructions = isEndless ? random.between(1000, 2000) : undefined;
        const { error } = outcomeOf(await session.execute(cell, { maxInstructions }));
        const transcript = log.join('\n----\n');
        assert.match(error?.text ?? 'none', expected ?? /^none$/, `${error?.text}\n${transcript}`);
        for (const name of ['J', 'K', 'L']) {
          assert.equal(session.variable(name) ?? NaN, model.scalars[name] ?? NaN, `${name} after\n${transcript}`);
        }
        for (const name of ['MA', 'MB', 'MC']) {
          assert.equal(String(session.variable(name)), String(model.arrays[name]), `${name} after\n${transcript}`);
        }
      }
    }));
});
