// Tests %undo. The main test runs the same random cells in two sessions, one of which also runs extra cells and undoes
// them. The session with no extra cells gives the expected results. The other tests state theirs directly.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ROOT, runOrThrow } from '../support/process.js';
import { forRandomSeeds } from '../support/random.js';
import { CELLS, filesForCells, observe, runCell } from '../support/cell-sequences.js';
import { Session, clean, fails, gives, runs, sessionWith } from '../support/session.js';

describe('%undo', () => {
  it('leaves a session that cannot be told from one that never ran those cells', () =>
    forRandomSeeds(25, async ({ pick, between, chance }) => {
      const [reference, undone] = [0, 1].map(() => sessionWith(filesForCells()));
      const log = [];
      for (let cell = CELLS[0]; log.length < 40; cell = pick(CELLS)) {
        log.push(cell);
        assert.deepEqual(await runCell(undone, cell), await runCell(reference, cell), log.join('\n----\n'));
        if (chance(40)) continue;
        // The assignment to MARK makes sure that the detour begins with an undo step, which is named below.
        const detour = Array.from({ length: between(1, 3) }, () => pick(CELLS));
        await undone.execute('MARK = 1', { name: 'the detour' });
        for (const each of detour) await runCell(undone, each);
        log.push(...detour.map((each) => `(undone) ${each}`));
        while (!(await clean('%undo', undone)).shown.includes('the detour'));
        assert.deepEqual(await observe(undone), await observe(reference), log.join('\n----\n'));
      }
    }));

  it('goes back 30 cells, and past %reset', async () => {
    const session = new Session();
    for (let cell = 1; cell <= 40; cell++) await clean(cell === 35 ? '%reset' : `N = ${cell}`, session);
    for (let cell = 40; cell > 10; cell--) {
      const { shown } = await gives('%undo', { N: cell === 36 ? undefined : cell - 1 }, session);
      assert.equal(shown, `Back to before cell ${cell}: ${cell === 35 ? '%reset' : `N = ${cell}`}`);
    }
    await fails('%undo', ['nothing to undo', 'only the last 30'], session);
  });

  it('passes over cells that only looked, or were refused', async () => {
    const session = sessionWith({});
    await clean('X = 1.\nEND\nFUNCTION TWICE (Z)\nW = 2.*Z\nTWICE = W\nEND', session);
    await clean('X = 2.\nPRINT 1, X\nWRITE OUTPUT TAPE 3, 1, X\nSTOP', session);
    for (const cell of [
      'X',
      'TWICE(X)',
      '%plot X*X\n%table\n%export x.csv',
      '%assert X = 2.',
      '%tape 3 print\n%tape 4 rewind',
      '',
      'C  HM',
    ]) {
      await clean(cell, session);
    }
    await fails('X = 3.\nY = (', 'should stand here', session);
    await gives('%undo', { X: 1 }, session);
  });

  it('takes back a cell that failed half way, and a value whose function set a variable', async () => {
    const { session } = await clean('COMMON N\nN = 1\nEND\nFUNCTION NEXT (K)\nCOMMON N\nN = N + K\nNEXT = N\nEND');
    await clean('NEXT(4)', session);
    await fails('N = 0\nREAD TAPE 9, X', 'no more records', session);
    await gives('%undo', { N: 5 }, session);
    await gives('%undo', { N: 1 }, session);
  });

  it('counts a call as a change if the function remembers something, wherever it keeps it', async () => {
    const counters = {
      'a variable': 'FUNCTION NEXT (K)\nN = N + K\nNEXT = N\nEND',
      'its own name': 'FUNCTION NEXT (K)\nNEXT = NEXT + K\nEND',
      'an array': 'FUNCTION NEXT (K)\nDIMENSION N(2)\nN(1) = 0\nN(2) = N(2) + K\nNEXT = N(2)\nEND',
      'a variable whose setting is jumped over':
        'FUNCTION NEXT (K)\nIF (K) 3, 4, 4\n3 N = 0\n4 N = N + K\nNEXT = N\nEND',
      'a name that shares storage': 'FUNCTION NEXT (K)\nEQUIVALENCE (M, N)\nM = N + K\nNEXT = M\nEND',
      'a subroutine that it calls':
        'FUNCTION NEXT (K)\nCALL ADD (K, NEXT)\nEND\nSUBROUTINE ADD (K, L)\nN = N + K\nL = N\nEND',
      assembly: '%sap\nNEXT CLA N\n ADD =1B17\n STO N\n TRA 2,4\nN DEC 0\n END',
    };
    for (const [where, counter] of Object.entries(counters)) {
      const session = new Session();
      for (const cell of [counter, 'X = 5.', 'NEXT(1)', 'NEXT(1)']) await runs(cell, session);
      assert.deepEqual([(await runs('%undo\nNEXT(1)', session)).result, session.variable('X')], ['2', 5], where);
    }
  });

  it('passes over a call whose function sets each of its variables before it uses it', async () => {
    const { session } = await clean('FUNCTION SUM (N)\nSUM = 0.\nDO 5 I = 1, N\nT = I\n5 SUM = SUM + T\nEND');
    for (const cell of ['X = 1.', 'X = 2.', 'SUM(3)', 'SUM(4)']) await clean(cell, session);
    await gives('%undo', { X: 1 }, session);
  });

  it('lets the commands below it see the results that it brought back', async () => {
    const { session } = await clean('CALL S\nEND\nSUBROUTINE S\nDIMENSION V(2)\nV(2) = 7.\nPRINT 1, V(2)\nEND');
    await clean('%reset', session);
    assert.match((await clean('%undo\n%table V(2)', session)).shown, /7\.0/);
  });

  it('may be the first line of a cell, whose statements then see what it brought back', async () => {
    const { session } = await clean('DIMENSION A(2)\nA(2) = 3.');
    await clean('%reset', session);
    await gives('%undo\nX = A(2)', { X: 3 }, session);
    await gives('%undo', { X: undefined, A: [NaN, 3] }, session);
  });

  it('refuses a wrong use, and changes nothing', async () => {
    await fails('%undo', 'nothing to undo');
    const { session } = await clean('X = 1.');
    await fails('%undo 2', 'takes no number', session);
    await fails('%undo all', 'the form is %undo', session);
    await fails('X = 2.\n%undo', 'move it to the top', session);
    await fails('%reset\n%undo', 'move it to the top', session);
    await fails('%undo\n%undo', 'nothing to undo', session);
    await fails('%undo\nX = (', 'should stand here', session);
    assert.equal(session.variable('X'), 1);
  });

  it('keeps no copy of a long tape or deck for each cell', async () => {
    // V8 keeps dead objects alive while it optimises on another thread.
    const flags = ['--expose-gc', '--no-concurrent-recompilation'];
    const growth = JSON.parse(await runOrThrow(process.execPath, [...flags, join(ROOT, 'test/support/long-tape.js')]));
    for (const [cell, copies] of Object.entries(growth)) assert.ok(copies < 3, `20 of ${cell} took ${copies} copies`);
  });
});
