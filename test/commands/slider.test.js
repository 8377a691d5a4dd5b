// Tests %slider in a session with no front end: its starting value, its step, and its warnings and errors. The expected
// values are written in the tests. kernel/controls.test.js covers moving a slider.
import assert from 'node:assert/strict';
import { Session } from '../../dist/src/index.js';

const eventsOf = (code, session = new Session()) => session.execute(code);
const sliderIn = (events) => events.find(({ display }) => display?.metadata.fortran704.kind === 'slider').display;

describe('%slider', () => {
  it('starts at LOW, or at the value that the variable has, wherever it stands in the cell', async () => {
    const session = new Session();
    await eventsOf('Y = 2.*R\n%slider r 10, 100', session);
    assert.deepEqual(session.variables(), { R: 10, Y: 20 });
    await eventsOf('R = 33.5', session);
    assert.equal(
      sliderIn(await eventsOf('%slider R 10 100', session)).data['text/plain'],
      'R = 33.5, on a slider from 10 to 100.',
    );
    await eventsOf('%slider R -2.5E-7 1E-7', session);
    assert.equal(session.variable('R'), -2.5e-7);
  });

  it('has a round step of about a hundredth, or of 1 in fixed point', async () => {
    for (const [operands, step] of [
      ['X 0 1', 0.01],
      ['X 10 100', 0.5],
      ['X 2E-7 4.2E-7', 2e-9],
      ['N -500 500', 1],
      ['X 0 1 .25', 0.25],
    ]) {
      assert.equal(sliderIn(await eventsOf(`%slider ${operands}`)).metadata.fortran704.step, step, operands);
    }
  });

  it('can set a variable that only a command uses', async () => {
    const events = await eventsOf('%slider G 3 4\nX = 2.\nPRINT 1, X\n%assert G*X = 6.');
    assert.deepEqual(
      events.filter(({ kind }) => kind === 'error'),
      [],
    );
  });

  it('warns only when the program overwrites the value before using it', async () => {
    const warnings = async (code) =>
      (await eventsOf(`%slider R 1 2\n${code}`)).filter(({ kind }) => kind === 'warning');
    assert.match((await warnings('R = 50.\nY = R'))[0].message, /its slider does nothing/);
    for (const code of ['R = R + 1.', 'Y = R\nR = 0.', 'GO TO 6\n5 R = 1.\nSTOP\n6 Y = R\nGO TO 5']) {
      assert.deepEqual(await warnings(code), []);
    }
  });

  for (const [code, message] of [
    ['%slider X 1', /does not understand/],
    ['%slider X 1 Y', /does not understand/],
    ['%slider X 2 1', /LOW to be less/],
    ['%slider X 1 2 0', /STEP above zero/],
    ['%slider X 1 2 5', /fits between/],
    ['%slider LENGTH 0.5 2', /LENGTH cannot be 0.5: it is fixed point/],
    ['%slider X 1 1E99', /cannot be 1E99/],
    ['%slider CURRENT 1 2', /longer than six/],
    ['%slider SINF 1 2', /not a variable/],
    ['%slider V 1 2', /V is an array/],
    ['%slider W 1 2\nDIMENSION W(3)', /W is an array/],
    ['%slider X 1 2\n%slider x 3 4', /already has a slider/],
    ['%undo\n%slider X 1 2', /cannot follow %undo/],
  ]) {
    it(`refuses ${code.replace('\n', ' / ')}, and changes nothing`, async () => {
      const session = new Session();
      await eventsOf('DIMENSION V(1)', session);
      assert.match((await eventsOf(code, session)).at(-1).message ?? '', message);
      assert.deepEqual(Object.keys(session.variables()), ['V']);
    });
  }
});
