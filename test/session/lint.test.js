// Tests `Session.check`, which finds the mistakes that the editor underlines while a cell is being typed. The expected
// ranges are given as the text that they cover.
import assert from 'node:assert/strict';
import { Session } from '../../dist/src/index.js';

const findUnderlines = async (session, code) =>
  (await session.check(code)).map(({ severity, start, end }) => `${severity}: ${code.slice(start, end)}`);

const applyFix = (code, { edits }) =>
  edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), code);

describe('checking a cell that is being typed', () => {
  it('goes by what is resident, and changes none of it', async () => {
    const session = new Session();
    const code = 'CALL GREET\nV(2) = 1/2\n%plot V';
    assert.deepEqual(
      (await findUnderlines(session, code)).filter((each) => each.startsWith('error')),
      ['error: GREET', 'error: V'],
    );
    await session.execute('DIMENSION V(2)\nEND\nSUBROUTINE GREET\nRETURN\nEND');
    assert.deepEqual(await findUnderlines(session, code), ['warning: 1/2']);
    assert.deepEqual(await findUnderlines(session, '%reset\n%slider Q 1 2\nX = Q\n%cards\n1.'), []);
    assert.deepEqual(session.variables(), { V: [NaN, NaN] });
    assert.match((await session.execute('%undo'))[0].display.data['text/plain'], /before cell 1/);
    assert.deepEqual(await findUnderlines(session, '%undo\nV(1) = 1.'), []);
  });

  it('gives fixes with the right offsets, even after unusual Unicode characters', async () => {
    const session = new Session();
    const code = '\ufeffC 😀 é\nA\u00a0= 3.\nB = 2.\nX = A*\u2212B\nX';
    const [{ fix }] = await session.check(code);
    assert.deepEqual(fix.lines, ['X = A*(-B)']);
    assert.equal((await session.execute(applyFix(code, fix))).at(-1).display.data['text/plain'], '-6.0');
  });

  it('puts the mistakes of a command, a loaded file and a whole cell on a line of this one', async () => {
    const session = new Session({ files: { read: async () => new TextEncoder().encode('X = (') } });
    assert.deepEqual(await findUnderlines(session, 'X = 1.\n%plto X'), ['error: %plto X']);
    assert.deepEqual(await findUnderlines(session, 'C\n%load bad.f'), ['error: %load bad.f']);
    assert.deepEqual(await findUnderlines(session, '\n DIMENSION A(20000), B(20000)\nX = 1.'), [
      'error: DIMENSION A(20000), B(20000)',
    ]);
  });
});
