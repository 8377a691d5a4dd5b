// Tests %undo. The main test runs the same random cells in two sessions, one of which also runs extra cells and undoes
// them. The session with no extra cells gives the expected results. The other tests state theirs directly.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ROOT, runOrThrow } from '../support/process.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, clean, fails, gives, sessionWith } from '../support/session.js';

// Between them, these cells halt in the middle of every kind of input and output, and use every device and setting.
const CELLS = [
  'DIMENSION A(4)\nDO 5 I = 1, 4\n5 A(I) = I\nX = 1.\nN = 0',
  'DIMENSION A(6)\nCOMMON X, N',
  'X = X + 1.\nPRINT 1, X\nPUNCH 1, X',
  '6 READ 1, X, (A(I), I = 1, 4), Y, Z\nPRINT 1, X, Z\nGO TO 6',
  'READ 7, A\nPRINT 7, A\n7 FORMAT (3HABC, F3.0/F3.0)',
  'PRINT 7, X',
  '%cards\n1 2 3 4 5',
  '%cards\n67 89 1\n2 3 4 5 6 7',
  '%cards punch',
  '%continue',
  '%continue',
  '%step 3 instruction',
  '%step 9 instruction\nPRINT 8, (A(I), X, I = 1, 4)\n8 FORMAT (3F5.1)',
  '%step 8 instruction\nWRITE TAPE 2, X, N, X\nBACKSPACE 2\nREAD TAPE 2, Y, K, Z',
  '%step 9 instruction\nWRITE DRUM 1, 5, X, X\nREAD DRUM 1, 5, Y, Z',
  'WRITE OUTPUT TAPE 3, 1, X\nEND FILE 2',
  'REWIND 3\nREAD INPUT TAPE 3, 1, Y',
  'REWIND 2\nWRITE TAPE 2, A',
  '%tape 3 load reel',
  'READ DRUM 1, 5, Y',
  'SUBROUTINE S (V)\nDO 9 J = 1, 3\nV = V + 1.\nPRINT 1, J\n9 PAUSE\nEND',
  'DO 4 I = 1, 2\n4 CALL S (X)',
  'DO 4 I = 1, 7\n4 N = N + I\nSENSE LIGHT 2',
  '%break 4\n%switch 1\n%machine underflow zero',
  '%printer plain\n%trace',
  '%forget X',
  '%reset',
];
const SHOW_STATE = '%vars\n%tape\n%tape 2\n%tape 3\n%registers\n%memory\n%listing all';

describe('%undo', () => {
  it('leaves a session that cannot be told from one that never ran those cells', () =>
    forRandomSeeds(25, async ({ pick, between, chance }) => {
      const [reference, undone] = [0, 1].map(() => sessionWith({ reel: '8.\n9.' }));
      const log = [];
      const run = (session, cell) => session.execute(cell, { name: 'cell' });
      const stateOf = async (session) => [await run(session, SHOW_STATE), session.runs(), session.machine.cycles];
      for (let cell = CELLS[0]; log.length < 40; cell = pick(CELLS)) {
        log.push(cell);
        assert.deepEqual(await run(undone, cell), await run(reference, cell), log.join('\n----\n'));
        if (chance(40)) continue;
        // The assignment to MARK makes sure that the detour begins with an undo step, which is named below.
        const detour = Array.from({ length: between(1, 3) }, () => pick(CELLS));
        await undone.execute('MARK = 1', { name: 'the detour' });
        for (const each of detour) await run(undone, each);
        log.push(...detour.map((each) => `(undone) ${each}`));
        while (!(await clean('%undo', undone)).shown.includes('the detour'));
        assert.deepEqual(await stateOf(undone), await stateOf(reference), log.join('\n----\n'));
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
