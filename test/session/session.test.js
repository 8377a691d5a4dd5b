// Tests a session as a notebook uses it: what stays resident (loaded in core) between cells, stepping, the commands
// that show the machine, files, and the public methods. The expected values follow from each cell's arithmetic.
import assert from 'node:assert/strict';
import { Session as Portable } from '../../dist/src/index.js';
import { Session, attempt, clean, fails, gives, runs, sessionWith, warns } from '../support/session.js';

describe('resident memory', () => {
  it('keeps variables, arrays, functions, FORMATs and the hopper from cell to cell', async () => {
    const { session } = await clean(
      'DIMENSION A(2)\nTWOF(X) = 2.*X*S\nA(2) = 4.\nS = 1.\n7 FORMAT (F5.1)\nREAD 1, P\n%cards\n1.\n2.',
    );
    const { lines } = await gives('READ 1, Q\nS = 10.\nY = TWOF(A(2)) + Q\nPRINT 7, Y', { Y: 82 }, session);
    assert.deepEqual(lines, [' 82.0']);
  });

  it('gives each cell its own statement numbers, and sends a jump to a missing one to the latest cell that has it', async () => {
    const { session } = await clean('K = 0\n10 K = K + 1');
    await gives('GO TO 10\n10 K = K + 100', { K: 101 }, session);
    const { notes } = await gives('GO TO 10', { K: 201 }, session);
    assert.match(notes[0], /goes to the one in cell 2/);
  });

  it('lets the latest FORMAT of a number reach resident code', async () => {
    const { session } = await clean('X = 1.\n10 PRINT 7, X\n7 FORMAT (F4.1)');
    assert.deepEqual((await clean('7 FORMAT (F6.3)\nGO TO 10', session)).lines, [' 1.000']);
  });

  it('is not changed by a cell that fails to compile', async () => {
    const { session } = await clean('X = 1.\n%cards\n5.');
    const core = () => [
      session.machine.getState(),
      Array.from({ length: 32768 }, (_, address) => session.machine.read(address)),
    ];
    const before = core();
    await fails('%reset\n%switch 1 on\nDIMENSION Z(9)\nX = 2.\nY = (\n%cards\n6.', 'line 5', session);
    await fails('X = 2.\n%nonsense', 'no command', session);
    assert.deepEqual(core(), before);
    await gives('READ 1, Y', { X: 1, Y: 5, Z: undefined }, session);
  });

  it('is left as it was at the statement of a run-time error', async () => {
    const { session } = await fails('DIMENSION A(2)\nX = 1.\nY = 1.\nI = 3\nA(I) = 5.\nY = 2.', 'out of bounds');
    await gives('I = 2', { X: 1, Y: 1 }, session);
    await gives('%continue', { Y: 2, A: [NaN, 5] }, session);
  });

  it('puts a half-done READ back after a bad card', async () => {
    const { session } = await fails('X = 1.\nREAD 5, X, Y\n5 FORMAT (2F3.0)\n%cards\n 7. Q.', 'column 5');
    assert.equal(session.variable('X'), 1);
    await gives('%cards\n 8. 9.\n%continue', { X: 8, Y: 9 }, session);
  });

  it('goes on from the READ that ran out of cards', async () => {
    const { session, halt } = await gives('S = 0.\n5 READ 1, X\nS = S + X\nGO TO 5\n%cards\n1.\n2.', { S: 3 });
    assert.equal(halt.reason, 'cards');
    await clean('%cards\n10.', session);
    await gives('%continue', { S: 13 }, session);
    await gives('%continue\n%cards\n100.', { S: 113 }, session);
  });

  it('keeps the contents for the same DIMENSION, and gives new storage for a new shape', async () => {
    const { session } = await clean('DIMENSION A(2)\nGETF(I) = A(I)\nA(1) = 1.\n10 A(2) = 2.');
    await gives('DIMENSION A(2)', { A: [1, 2] }, session);
    await gives('DIMENSION A(3), B(2)\nB(1) = 7.\nB(2) = 8.', { A: [NaN, NaN, NaN] }, session);
    await gives('GO TO 10', { A: [NaN, 2, NaN], B: [7, 8] }, session);
    await gives('A(3) = 3.\nX = GETF(3)', { X: 3 }, session);
  });

  it('says so when a name is still an array from an earlier cell', async () => {
    const { session } = await clean('DIMENSION K(4), A(2)');
    for (const cell of ['DO 5 K = 1, 2\n5 CONTINUE', 'DO 5 I = 1, K\n5 CONTINUE', 'A(K) = 1.']) {
      await fails(cell, ['the array K(4)', '%forget K'], session);
    }
    await warns('A = 1.', ['the array A(2)', '%forget A'], session);
    await gives('%forget K\nDO 5 K = 1, 2\n5 A(K) = 1.', { A: [1, 1] }, session);
  });

  it('names what fills core when it is full, and frees it on request', async () => {
    const { session } = await clean('DIMENSION BIG(20000)\nBIG(20000) = 1.');
    await fails(
      'DIMENSION MORE(15000)',
      ['core is full', '20,000  BIG(20000)', '15,000  MORE(15000)', '%forget'],
      session,
    );
    await gives('DIMENSION BIG(25000)', { MORE: undefined }, session);
    await clean('%forget BIG\nDIMENSION MORE(15000)', session);
  });

  it('packs core to make room, and data keeps its values', async () => {
    const { session } = await clean('DIMENSION A(10000), B(10000), C(10000)\nB(1) = 1.\nB(10000) = 2.');
    await gives('%forget A C\nDIMENSION D(20000)\nX = B(1) + B(10000)', { X: 3 }, session);
  });

  it('is cleared by %reset', async () => {
    const { session } = await clean('%switch 1 on\n%printer plain\nX = 1.\nSENSE LIGHT 1\n%cards\n1.');
    await clean('%reset', session);
    assert.deepEqual([session.variables(), session.machine.getState()], [{}, new Session().machine.getState()]);
    assert.equal((await clean('READ 1, X', session)).halt.reason, 'cards');
  });
});

describe('stepping', () => {
  const LOOP = 'DIMENSION A(4)\nS = 0.\nDO 20 I = 1, 4\nA(I) = 2.\n20 S = S + A(I)\nT = S';

  it('halts at a breakpoint with true variables, even where the index is only in a register', async () => {
    const { session, halt } = await gives(`%break 20\n${LOOP}`, { I: 1, S: 0 });
    assert.equal(halt.reason, 'breakpoint');
    await gives('%continue', { I: 2, S: 2 }, session);
    await gives('%break off\n%continue', { S: 8, T: 8 }, session);
  });

  it('goes by statements or by instructions, and marks what changed', async () => {
    const { session, shown } = await gives(`%step\n${LOOP}`, { S: 0, T: NaN });
    assert.match(shown, /S = 0\. +S = 0\.0/);
    await gives('%step 3', { S: 2 }, session);
    const { halt, displays } = await clean('%step instruction', session);
    assert.equal(halt.instructions, 1);
    assert.match(displays[0].data['text/plain'], /\d{5} {2}[A-Z]{3} /);
    assert.match(halt.display.data['text/plain'], /IC +\d{5}\*/);
  });

  it('takes a value that was changed at a breakpoint, though the old one was in the AC', async () => {
    const { session } = await clean('X = 1.\n%break 5\nGO TO 5\n5 X = 2.\nY = X + 1.');
    await clean('%step', session);
    await clean('X = 10.', session);
    await gives('%continue', { Y: 11 }, session);
  });

  it('traces one run, or every run', async () => {
    const { session, shown } = await clean(`%trace\n${LOOP}`);
    assert.equal(shown.match(/^20 S = S/gm).length, 4);
    assert.equal((await clean('X = 1.', session)).shown, '');
    await clean('%trace on', session);
    for (const cell of ['X = 2.', 'X = 3.']) assert.match((await clean(cell, session)).shown, /X = \d\.0/);
  });

  it("shows a halted subprogram's variables and dummies", async () => {
    const { session } = await clean('%break 5\nCALL S (7.)\nEND\nSUBROUTINE S (ARG)\nOWN = 2.\n5 OWN = ARG\nEND');
    assert.match((await clean('%vars', session)).shown, /SUBROUTINE S[^]*ARG +floating +7\.0[^]*OWN +floating +2\.0/);
    await clean('Z = 1.', session);
    assert.match((await clean('%vars', session)).shown, /ARG +floating +7\.0/);
  });

  it('will not go on with a program whose arrays have been replaced', async () => {
    const { session } = await clean(`%break 20\n${LOOP}`);
    await fails('DIMENSION A(9)\n%continue', 'cannot go on', session);
  });

  it('shows live registers in a long run', async () => {
    const session = new Session();
    const seen = [];
    const onEvent = (event) => event.kind === 'progress' && seen.push(event.display) === 2 && session.interrupt();
    await session.execute('X = 0.\n5 X = X + 1.\nGO TO 5', { onEvent });
    const [first, second] = seen.map(({ metadata }) => metadata.fortran704);
    assert.ok(first.kind === 'console' && second.cycles > first.cycles);
  });
});

describe('looking inside', () => {
  it('%listing sets statements beside words, cycles and counts', async () => {
    const { shown, session } = await clean('COMMON X\nX = 1.\nDO 5 I = 1, 3000\n5 X = X*1.\n%listing');
    assert.match(shown, /5 X = X\*1\. +line 4, ran 3,000 times/);
    assert.match(shown, /056000077462 +5S +LDQ X +2 +3,000/);
    assert.match(shown, /FMP =1\. +17 +3,000/);
    assert.doesNotMatch((await clean('%listing 5', session)).shown, /DO 5/);
    assert.match((await clean('%listing sqrtf', session)).shown, /SQRTF, in the library/);
    await fails('%listing ABSF', 'in line', session);
  });

  it('%memory maps core and decodes words', async () => {
    const { shown, session } = await clean('DIMENSION A(100)\nCOMMON X\nX = 3.\n%memory');
    assert.match(shown, /the library[^]*the program of cell 1[^]*\(free\)[^]*100 +A\(100\)[^]*77462 +77462 +1 +COMMON/);
    assert.match(
      (await clean('%memory X', session)).shown,
      /77462 +X +202600000000 +3\.0[^]*0\.75 times 2 to the power 2/,
    );
    assert.match((await clean('%memory 77461-77462', session)).shown, /A\(1\) +0{12} +unset\n77462/);
    await fails('%memory 99', 'octal', session);
  });

  it('%registers shows every register, as text and as lamps', async () => {
    const { displays } = await clean('%switch 2 on\nSENSE LIGHT 3\nX = -1.\n%registers');
    const { 'text/plain': text, 'text/html': html } = displays[0].data;
    assert.match(
      text,
      /AC +-201400000000 +floating -1\.0[^]*MQ[^]*XR1[^]*XR2[^]*XR4[^]*IC[^]*divide check: off[^]*lights: 3 on.*switches: 2 down/,
    );
    assert.ok(html.includes('\u25cf') && html.includes('\u25cb'));
  });

  it('%help lists commands and explains one thing', async () => {
    assert.match((await clean('%help')).shown, /%cards[^]*%plot[^]*%reset/);
    assert.match((await clean('%%help go to')).shown, /GO TO n/);
    assert.match((await clean('%help fmp')).shown, /Floating multiply.*17 cycles/);
    await fails('%plto', 'did you mean %plot');
    await fails('%printer fancy', 'the form is %printer sheet | plain');
  });

  it('gives every display a kind and plain text, and can turn the sheet and console off', async () => {
    const { events, session } = await clean('X = 1.\nPRINT 1, X\n%vars\nX');
    assert.deepEqual(
      events.map(({ display }) => display.metadata.fortran704.kind),
      ['printer', 'console', 'variables', 'value'],
    );
    assert.ok(events.every(({ display }) => display.data['text/plain'].includes('1')));
    const quiet = await clean('%printer plain\n%console off\nPRINT 1, X', session);
    assert.deepEqual(
      [quiet.lines, quiet.events.map(({ display }) => display)],
      [['      +1.00000'], [undefined, undefined]],
    );
  });
});

describe('cards and files', () => {
  it('%load runs a file, and the cell can use what it defines', async () => {
    const session = sessionWith({
      'my lib.f': 'FUNCTION CUBE (X)\nCUBE = X*X*X\nEND\n',
      'bad.f': 'X = (\n',
      'loop.f': '%load loop.f',
    });
    await gives('%load my lib.f\nY = CUBE(2.)', { Y: 8 }, session);
    await fails('%load bad.f', 'bad.f, line 1', session);
    await fails('%load loop.f', 'cannot load another', session);
    await fails('%load gone.f', 'cannot read gone.f', session);
  });

  it('%cards stands above or below the program, and warns if it has swallowed it', async () => {
    await gives('%cards\n4.\n%end\nREAD 1, X', { X: 4 });
    await gives('%cards data\nREAD 1, X', { X: 5 }, sessionWith({ data: '5.' }));
    await warns('%cards\n4.\nREAD 1, X', 'taken as a data card');
    await fails('%cards\n1.\n%cards\n2.', 'only one %cards');
  });

  it('%reader ask prompts until the answer is empty', async () => {
    const answers = ['1.', '2.', ''];
    const source = '%reader ask\nS = 0.\n5 READ 1, X\nS = S + X\nGO TO 5';
    const { session, halt } = await clean(source, new Session(), { ask: async () => answers.shift() });
    assert.deepEqual([session.variable('S'), halt.reason, answers], [3, 'cards', []]);
    await fails(source, 'cannot be asked');
  });

  it('the portable session has no files unless it is given some', () =>
    fails('%load x.f', 'no access to files', new Portable()));
});

describe('the Session', () => {
  it('gives variables and printed results as numbers', async () => {
    const { session } = await runs('DIMENSION K(2)\nDO 5 I = 1, 2\nK(I) = -I\nX = 0.1\n5 PRINT 1, I, X');
    assert.deepEqual(session.variables(), { K: [-1, -2], I: 3, X: 0.1 });
    await clean('Y = 1.', session);
    assert.deepEqual(session.printed(), { I: [1, 2], X: [0.1, 0.1] });
  });

  it('runs cells in the order given, though none is awaited', async () => {
    const session = new Session();
    await Promise.all(
      ['K = 0\nDO 5 I = 1, 30000\nDO 5 J = 1, 100\n5 K = I', 'K = K + 1'].map((cell) => session.execute(cell)),
    );
    assert.equal(session.variable('k'), 30001);
  });

  it('takes an empty cell, ignores an idle interrupt, and refuses what is not text', async () => {
    const session = new Session();
    session.interrupt();
    assert.deepEqual((await attempt(' \n', session)).events, []);
    await gives('X = 1.', { X: 1 }, session);
    await assert.rejects(session.execute(7), /must be a string/);
  });
});
