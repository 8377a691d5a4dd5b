// Tests that a session survives hard use: input at its size limits, endless loops, wild jumps, thousands of edits, and
// failed writes. The expected limits are those that docs/cells.md states.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, ROOT, folderWith, runOrThrow, runProcess } from '../support/process.js';
import { attempt, clean, fails, gives, outcomeOf, sessionWith, warns } from '../support/session.js';

describe('the limits', () => {
  it('1 MB of source', async () => {
    const padded = (size) => 'X = 1.\n' + 'C comment\n'.repeat(size / 10);
    await gives(padded(1_048_000), { X: 1 });
    await fails(padded(1_049_000), 'more than 1 MB');
    await fails('%load big.f', 'more than 1 MB', sessionWith({ 'big.f': padded(1_049_000) }));
  });

  it('200 levels of parentheses', async () => {
    const nested = (depth) => `X = ${'('.repeat(depth)}1.${')'.repeat(depth)}`;
    await gives(nested(200), { X: 1 });
    for (const depth of [201, 100_000]) await fails(nested(depth), 'more than 200 levels');
    await fails(`5 FORMAT ${'('.repeat(9000)}I1${')'.repeat(9000)}`, 'more than 200 levels');
  });

  it('2,000 characters in a command', () => fails(`%plot ${'A '.repeat(100_000)}`, 'longer than 2,000'));

  it('1,000,000 cards', async () => {
    const session = sessionWith({ full: '1\n'.repeat(1_000_000), over: '2\n'.repeat(1_000_001) });
    assert.equal((await clean('%cards full', session)).shown, '1,000,000 cards in the hopper.');
    await fails('%cards over', "more than the hopper's 1,000,000", session);
    await fails(`%cards\n${'2\n'.repeat(1_000_001)}`, "more than the hopper's", session);
    await gives('READ 1, X', { X: 1 }, session);
  });

  it('1,000,000 words on a tape, so an endless write ends', async () => {
    const { session } = await fails(
      'DIMENSION A(1000)\nDO 4 I = 1, 1000\n4 A(I) = 1.\nN = 0\n5 WRITE TAPE 2, A\nN = N + 1\nGO TO 5',
      'tape 2 is full',
    );
    assert.equal(session.variable('N'), 1000);
    await gives('REWIND 2\nREAD TAPE 2, X', { X: 1 }, session);
    await fails('6 WRITE OUTPUT TAPE 3, 7\nGO TO 6\n7 FORMAT (119X, 1H.)', 'tape 3 is full', session);
    await fails('8 END FILE 4\nGO TO 8', 'tape 4 is full', session);
  });

  it('10,000 lines of paper, with none lost when the program goes on', async () => {
    const first = await warns('K = 0\n5 K = K + 1\nPRINT 6, K, K, K\nGO TO 5\n6 FORMAT (I6)', 'out of paper');
    const second = await warns('%continue', 'out of paper', first.session);
    assert.deepEqual([first.halt.reason, first.lines.length], ['paper', 10_000]);
    assert.deepEqual(
      [...first.lines, ...second.lines].map(Number),
      Array.from({ length: 20_000 }, (_, at) => Math.floor(at / 3) + 1),
    );
    await clean('DO 5 I = 1, 10000\n5 PRINT 1, I');
    await warns('X = 1.\n5 PUNCH 1, X\nGO TO 5', 'out of paper');
  });

  it('no paper limit on the command line', async () => {
    const folder = folderWith({ 'long.f': 'DO 5 I = 1, 25000\n5 PRINT 1, I' });
    assert.equal(
      (await runOrThrow(process.execPath, [MAIN, 'run', 'long.f'], { cwd: folder })).split('\n').length,
      25_001,
    );
  });

  it('500 steps of a trace', async () => {
    const { shown, halt } = await warns('%trace\n5 GO TO 5', 'after 500 steps');
    assert.deepEqual([halt.reason, shown.match(/^5 GO TO 5/gm).length], ['trace', 500]);
  });

  it('are all reached in a heap of 256 MB', async () => {
    const endings = JSON.parse(
      await runOrThrow(process.execPath, ['--max-old-space-size=256', join(ROOT, 'test/support/oversized-cells.js')]),
    );
    const expected = {
      jumps: /inside the range/,
      unknown: /neither an array/,
      statements: /core is full/,
      operands: /core is full/,
      units: /second main program/,
      errors: /`\?` is not/,
      cards: /hopper/,
      file: /hopper/,
    };
    for (const [name, pattern] of Object.entries(expected)) assert.match(endings[name], pattern);
  });

  it('are all stated in the docs', () => {
    const page = readFileSync(join(ROOT, 'docs/cells.md'), 'utf8');
    for (const limit of [
      '1 MB',
      '200 levels',
      '1,000,000 cards',
      '1,000,000 words',
      '10,000 lines',
      '132 characters',
      '500 steps',
    ]) {
      assert.ok(page.includes(limit), limit);
    }
  });
});

describe('an endless loop', () => {
  const LOOPS = {
    'of arithmetic': '5 X = X + 1.\nY = X\nGO TO 5',
    'in a subprogram and the library': '5 X = X + 1.\nY = F(X)\nGO TO 5\nEND\nFUNCTION F (A)\nF = SINF(A)\nF = A\nEND',
    'that works a tape': '5 X = X + 1.\nY = X\nWRITE TAPE 1, X\nREWIND 1\nGO TO 5',
    'that warns': '5 X = X + 1.\nY = X\nZ = SQRTF(-X)/0.\nGO TO 5',
    'in assembly': '%sap\nSPINF TRA SPINF\nEND\nX = 1.\nY = X\nZ = SPINF(X)',
  };
  for (const [what, loop] of Object.entries(LOOPS)) {
    it(`${what} is interrupted at its next slice, and can go on`, async () => {
      const { session } = await clean('X = 0.\nKEEP = 7');
      for (const cell of [loop, '%continue']) {
        const before = session.machine.instructions;
        let isDone = false;
        const running = session.execute(cell).finally(() => (isDone = true));
        while (session.machine.instructions < before + 20_000 && !isDone) await new Promise(setImmediate);
        session.interrupt();
        let turns = 0;
        for (; !isDone; turns++) await new Promise(setImmediate);
        const { error, halt } = outcomeOf(await running);
        assert.deepEqual([error.name, halt.reason, session.variable('KEEP')], ['Interrupted', 'interrupt', 7]);
        assert.ok(turns <= 2, `it took ${turns} turns of the event loop`);
        assert.ok([0, 1].includes(session.variable('X') - session.variable('Y')));
      }
    });
  }
});

describe('a wild jump from %sap', () => {
  const JUMPS = {
    'into empty core': 'WILDF TRA 20000',
    'off its own end': 'WILDF CLA =1.',
    'into its data': 'WILDF TRA *+1\n OCT 077700000000',
    'into a variable': 'WILDF TRA ZERO',
  };
  for (const [where, code] of Object.entries(JUMPS)) {
    it(`${where} ends with a message, and the machine goes on`, async () => {
      const { session } = await clean('ZERO = 0.\nKEEP = 7');
      await fails(`%sap\n${code}\nEND\nX = WILDF(1.)`, 'wild jump', session);
      await gives('X = SQRTF(4.)', { X: 2, KEEP: 7 }, session);
    });
  }

  it('that overwrites the library is repaired by the next cell', async () => {
    const { session } = await attempt(
      '%sap\nWIPEF LXA =700,1\n STZ 764,1\n TIX *-1,1,1\n TRA 1,4\nEND\nX = WIPEF(1.)\nPRINT 1, X',
    );
    assert.deepEqual((await clean('X = SQRTF(4.)\nPRINT 1, X', session)).lines, ['      +2.00000']);
  });
});

describe('editing and rerunning', () => {
  it('10,000 times exhausts neither core nor memory', async () => {
    const script = `
      const { Session } = await import(${JSON.stringify(new URL('../../dist/kernel/index.js', import.meta.url))});
      const session = new Session();
      const heap = () => (gc(), process.memoryUsage().heapUsed);
      const free = async () => (await session.execute('%memory'))[0].display.data['text/plain'].match(/[\\d,]+(?= of 32,768)/)[0];
      const marks = [];
      for (let edit = 1; edit <= 10000; edit++) {
        const cell = 'DIMENSION A(' + (100 + edit % 100) + ')\\nADDF(X) = X + ' + edit + '.\\n10 Y = ADDF(G(' + edit + '.))\\nPRINT 7, Y\\n7 FORMAT (F9.1)\\nSTOP\\nEND\\nFUNCTION G (X)\\nG = X + ' + edit + '.5\\nEND';
        const events = await session.execute(cell);
        if (events.some(({ kind }) => kind === 'error') || session.variable('Y') !== 3 * edit + 0.5) throw new Error(JSON.stringify(events));
        if (edit === 2000 || edit === 10000) marks.push([await free(), heap()]);
      }
      console.log(JSON.stringify(marks));`;
    const [[freeEarly, heapEarly], [freeLate, heapLate]] = JSON.parse(
      await runOrThrow(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]),
    );
    assert.equal(freeLate, freeEarly);
    assert.ok(heapLate - heapEarly < 2e6, `the heap grew by ${heapLate - heapEarly} bytes`);
  });
});

describe('a command that writes a file', () => {
  it('leaves the old one, and nothing else, when the write fails half way', async () => {
    const folder = folderWith({
      'out.csv': 'old',
      'fill.f': 'DIMENSION A(9000)\nDO 5 I = 1, 9000\n5 A(I) = I\n%export out.csv A',
    });
    // The shell limits the size of a file, so the write really does stop in the middle.
    const { status, stderr } = await runProcess(
      'sh',
      ['-c', 'trap "" XFSZ; ulimit -f 8; exec "$@"', 'sh', process.execPath, MAIN, 'run', 'fill.f'],
      { cwd: folder },
    );
    assert.match(stderr, /cannot write out\.csv: file too large/);
    assert.deepEqual(
      [status, readdirSync(folder).sort(), readFileSync(join(folder, 'out.csv'), 'utf8')],
      [1, ['fill.f', 'out.csv'], 'old'],
    );
  });

  it('names the cause when it cannot begin', async () => {
    const folder = folderWith();
    mkdirSync(join(folder, 'taken.csv'));
    const { session } = await clean('X = 1.\nPRINT 1, X');
    await fails(`%export ${folder}/taken.csv`, 'it is a folder', session);
    await fails(`%export ${folder}/none/a.csv`, 'no such file or directory', session);
  });
});
