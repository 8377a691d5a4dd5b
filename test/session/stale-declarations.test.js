// Tests the warnings for a declaration in an earlier cell that changes what a later cell means, and the checks of a
// call whose callee is defined later. The tables list which cells must be warned of and which must not.
import assert from 'node:assert/strict';
import { Session, clean, fails, gives, runs, warns } from '../support/session.js';

async function sessionAfter(cells) {
  const session = new Session();
  for (const cell of cells) await runs(cell, session);
  return session;
}

describe('a declaration of an earlier cell', () => {
  const SUBROUTINE = 'END\nSUBROUTINE S\nCOMMON T\nT = 0.\nEND';
  /** Each row has some earlier cells, and a cell whose meaning they change unexpectedly. */
  const WARNED = [
    [['EQUIVALENCE (A, B)'], 'A = 3.\nB = 4.'],
    [['EQUIVALENCE (A, B)', 'A = 3.'], 'B = 4.'],
    [['EQUIVALENCE (A, B)\nA = 1.'], 'C = A + B'],
    [['DIMENSION V(3)\nEQUIVALENCE (V(2), B)'], 'B = 1.\nDO 5 I = 1, 3\n5 V(I) = 0.'],
    [['EQUIVALENCE (A, B)\nA = 1.\nC = B'], 'A = 1.\nC = B'],
    [['COMMON X'], `X = 5.\nCALL S\n${SUBROUTINE}`],
    [['DIMENSION X(2)\nX(1) = 1.'], 'Y = SQRTF(X)'],
    [['DIMENSION X(2)\nX(1) = 1.'], 'TIMESF(T) = T*X'],
    [['DIMENSION X(2)\nX(1) = 1.'], 'X + 1.'],
    [['DIMENSION X(2)\nX(1) = 1.', 'SUBROUTINE ONE(Y)\nEND'], 'CALL ONE(X)'],
  ];
  for (const [earlier, cell] of WARNED) {
    it(`is named when ${JSON.stringify(cell)} follows ${JSON.stringify(earlier[0])}`, async () =>
      warns(cell, [/of cell 1\b/, '%forget'], await sessionAfter(earlier)));
  }

  /** Each row has some earlier cells, and a cell that is unaffected by them or evidently expects them. */
  const NOT_WARNED = [
    [['EQUIVALENCE (A, B)\nA = 1.'], 'B = 2.\nC = A'],
    [['EQUIVALENCE (A, B)'], 'EQUIVALENCE (A, B)\nA = 3.\nB = 4.'],
    [['DIMENSION V(3)\nEQUIVALENCE (V(2), B)'], 'B = 1.\nV(1) = 2.'],
    [['COMMON X\nEND\nSUBROUTINE S\nCOMMON T\nT = 0.\nEND'], 'X = 5.\nCALL S'],
    [['COMMON T'], `T = 5.\nCALL S\n${SUBROUTINE}`],
    [['DIMENSION X(2)\nX(1) = 1.\nX(2) = 2.'], 'PRINT 1, X\nY = X(2)'],
    [['DIMENSION X(2)', 'SUBROUTINE ALL(Y)\nDIMENSION Y(2)\nEND'], 'CALL ALL(X)'],
  ];
  for (const [earlier, cell] of NOT_WARNED) {
    it(`is passed over when ${JSON.stringify(cell)} follows ${JSON.stringify(earlier[0])}`, async () =>
      clean(cell, await sessionAfter(earlier)));
  }

  it('ends with %forget, as the warning says', async () =>
    gives('%forget B\nA = 3.\nB = 4.', { A: 3, B: 4 }, await sessionAfter(['EQUIVALENCE (A, B)'])));

  it('is noted when it makes an array of what a function statement uses', async () => {
    const { notes } = await clean('DIMENSION G(3)', await sessionAfter(['G = 2.\nPULLF(X) = G*X']));
    assert.match(notes.join(), /PULLF of cell 1 uses G/);
  });
});

describe('a callee that comes after its caller', () => {
  it('has the modes of its arguments checked when it is called', async () => {
    await warns(
      'CALL A(1.)',
      ['takes its I in fixed point', 'cell 2'],
      await sessionAfter(['SUBROUTINE A(X)\nCALL B(X)\nEND', 'SUBROUTINE B(I)\nEND']),
    );
    await fails('Y = OUTF(1.)', 'takes its I in fixed point', await sessionAfter(['OUTF(X) = TWOF(X)', 'TWOF(I) = I']));
  });

  it("is refused if a subprogram's function statements call each other in a cycle", () =>
    fails('FUNCTION G(Y)\nAAAF(X) = BBBF(X)\nBBBF(X) = AAAF(X)\nG = AAAF(Y)\nEND', 'in terms of itself'));
});

describe('a new array', () => {
  it('is said to change a function of an earlier cell that uses its name, once', async () => {
    const session = await sessionAfter(['X = 2.\nTIMESF(T) = T*X']);
    assert.match((await runs('DIMENSION X(3)', session)).notes.join(), /uses X, which now means the first element/);
    assert.deepEqual((await runs('Y = 1.', session)).notes, []);
  });

  for (const earlier of ['SUBROUTINE S\nX = 1.\nEND', 'FUNCTION F(X)\nF = X\nEND', 'TWICEF(X) = 2.*X']) {
    it(`does not affect the X of ${JSON.stringify(earlier)}`, async () =>
      assert.deepEqual((await runs('DIMENSION X(3)', await sessionAfter([earlier]))).notes, []));
  }
});
