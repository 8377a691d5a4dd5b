// Tests what happens when other cells run, or change variables, while a program is halted. Compiled code keeps some
// values in registers, and must still see the changes. The expected values are those that the FORTRAN source implies.
import assert from 'node:assert/strict';
import { clean, fails, gives, runs, warns } from '../support/session.js';

const FILL = 'DIMENSION K(9)\nDO 4 I = 1, 9\n4 K(I) = 0';
const zeros = (count) => Array(count).fill(0);

describe('a variable that is changed while a program is halted', () => {
  async function haltedAt(label, source) {
    const { session, halt } = await clean(`%break ${label}\n${source}`, (await clean(FILL)).session);
    assert.equal(halt.reason, 'breakpoint');
    await clean('%break off', session);
    return session;
  }

  it("is seen if it is a loop's index, limit or step, in a register or not", async () => {
    const loop = 'N = 3\nM = 1\nDO 5 I = 1, N, M\n5 K(2*I-1) = I';
    await gives('I = 3\n%continue', { K: [...zeros(4), 3, ...zeros(4)] }, await haltedAt(5, loop));
    await gives('N = 5\nM = 2\n%continue', { K: [1, 0, 0, 0, 3, 0, 0, 0, 5] }, await haltedAt(5, loop));
    await gives('N = 4\n%continue', { L: 10 }, await haltedAt(5, 'N = 100000\nL = 0\nDO 5 I = 1, N\n5 L = L + I'));
  });

  it('is seen if it was still in the AC', async () => {
    const { session } = await clean('%step\nX = 2.\nY = X + 1.');
    await gives('X = 5.\n%continue', { Y: 6 }, session);
  });

  it('is seen by a list that ran out of cards', async () => {
    const { session } = await clean('N = 9\nREAD 1, (K(I), I = 1, N)\n%cards\n1 2 3 4 5', (await clean(FILL)).session);
    await gives('N = 7\n%cards\n6 7 8 9\n%continue', { K: [1, 2, 3, 4, 5, 6, 7, 0, 0] }, session);
  });

  it('is seen by a statement that an error stopped half way', async () => {
    const { session } = await fails('N = 100\nX = 1.\nWRITE TAPE N, X', 'no tape 100');
    await gives('N = 2\n%continue\n', { N: 2 }, session);
    await gives('REWIND 2\nREAD TAPE 2, Y', { Y: 1 }, session);
  });

  it('gets a note if the loop cannot take it, or the statement has read it', async () => {
    const outcome = await gives(
      'I = -4\n%continue',
      { K: [1, 2, ...zeros(7)] },
      await haltedAt(5, 'DO 5 I = 1, 2\n5 K(I) = I'),
    );
    assert.match(outcome.notes.join(), /I was put back to 1.*from 0 to/);
    const inside = await haltedAt(7, 'J = 1\nK(J) = ID(8)\nEND\nFUNCTION ID(M)\n7 ID = M\nEND');
    assert.match((await gives('J = 2\n%continue', { K: [8, ...zeros(8)] }, inside)).notes.join(), /already read J/);
  });

  it('keeps two index registers in step, at whichever instruction it is changed', async () => {
    for (let steps = 1; steps < 16; steps++) {
      const session = await haltedAt(5, 'DO 5 I = 1, 4\n5 K(2*I) = 7');
      await clean(`%step ${steps} instruction`, session);
      await runs('I = 3\n%continue', session);
      const odd = session.variable('K').filter((_, at) => at % 2 === 0);
      assert.deepEqual(
        [odd, session.variable('K')[7], session.variable('I')],
        [zeros(5), 7, 5],
        `after ${steps} steps`,
      );
    }
  });

  it('is put back if another cell only used it as a loop index', async () => {
    const session = await haltedAt(5, 'DO 5 I = 1, 2\n5 K(I) = I');
    await clean('PRINT 1, (K(I), I = 1, 9)', session);
    assert.match((await gives('%continue', { K: [1, 2, ...zeros(7)] }, session)).notes.join(), /only borrowed/);
  });
});

describe('a subprogram that a halted program is inside', () => {
  it('keeps its variables and arguments, whoever calls it', async () => {
    const { session } = await clean('%break 5\nY = F(3.)\nEND\nFUNCTION F(X)\nT = X*X\n5 F = T + X\nEND');
    assert.equal((await clean('F(10.)', session)).result, '110.0');
    assert.match((await clean('%vars T X', session)).shown, /T .* 9\.0 .*\nX .* 3\.0 /);
    await gives('%continue', { Y: 12 }, session);
  });
});

describe('the address that a subscript really reaches', () => {
  const dummyArrayCell = (size, statement) =>
    `DIMENSION A(3), B(3)\nCALL S(A)\nEND\nSUBROUTINE S(X)\nDIMENSION X(9)\nI = ${size}\n${statement}\nEND`;

  it('gets a warning if it is past the array that was passed', async () => {
    await clean(dummyArrayCell(3, 'X(I) = 1.'));
    await warns(dummyArrayCell(4, 'X(I) = 1.'), ['past the array that was passed', 'into B(1)']);
  });

  it('is refused if it is outside all data, even as an argument', async () => {
    await fails(dummyArrayCell(20000, 'CALL T(X(I))\nEND\nSUBROUTINE T(Y)\nY = 1.'), 'past all other data');
  });

  it('is checked even when the subscript has already passed its own check', async () => {
    const { session } = await clean('%break 5\nDIMENSION K(3), L(9)\nDO 5 I = 1, 3\n5 K(I) = 7');
    await clean('%break off\n%step instruction', session);
    await fails('I = 5\n%continue', 'reaches past K, into L(2)', session);
  });

  it('follows a subscript that shares its word with the index', () =>
    gives('DIMENSION K(3)\nEQUIVALENCE (I, J)\nDO 5 I = 1, 3\n5 K(J) = I', { K: [1, 2, 3] }));
});
