// Tests the debugger by sending it the Debug Adapter Protocol requests that JupyterLab would. The expected lines and
// values follow from each program. The hash of a cell is compared with JupyterLab's own code, and a debugged run with a
// plain one.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { murmur2 } from '../../dist/kernel/protocol/murmur.js';
import { ROOT } from '../support/process.js';
import { createLocalKernel } from '../support/protocol.js';
import { SEED, createRandom } from '../support/random.js';

/**
 * Creates a kernel with the debugger attached, and helpers to drive it. `ask` returns the whole reply to a request.
 * `body` returns only its body, and checks that the request succeeded.
 */
async function attachDebugger() {
  const kernel = createLocalKernel();
  const ask = async (command, fields = {}) =>
    (await kernel.request('control', 'debug_request', { seq: 1, command, arguments: fields }).done()).reply;
  const body = async (command, fields) => {
    const reply = await ask(command, fields);
    assert.ok(reply.success, reply.message);
    return reply.body;
  };
  const stops = () => kernel.sent.filter(({ content }) => content.event === 'stopped');
  const frames = async () => (await body('stackTrace')).stackFrames;
  const children = async ({ variablesReference }) => (await body('variables', { variablesReference })).variables;
  let seen = 0;
  const debug = {
    ...kernel,
    ask,
    body,
    frames,
    children,
    async setBreakpoints(code, ...lines) {
      const { sourcePath: path } = await body('dumpCell', { code });
      const { breakpoints } = await body('setBreakpoints', {
        source: { path },
        breakpoints: lines.map((line) => ({ line })),
      });
      return breakpoints;
    },
    /**
     * Waits for the next stop, and returns its reason and the line of each frame. Returns undefined if `cell` ends
     * first.
     */
    async waitForStop(cell) {
      await kernel.until(() => stops().length > seen || cell?.of('execute_reply').length);
      return stops().length > seen
        ? [stops()[seen++].content.body.reason, ...(await frames()).map(({ line }) => line)]
        : undefined;
    },
    step: async (command, cell) => (await body(command), debug.waitForStop(cell)),
    async scope(name, depth = 0) {
      const { scopes } = await body('scopes', { frameId: (await frames())[depth].id });
      return children(scopes.find((each) => each.name === name));
    },
    values: async (name, depth) =>
      Object.fromEntries((await debug.scope(name, depth)).map((each) => [each.name, each.value])),
    evaluate: async (expression, depth = 0) =>
      (await body('evaluate', { expression, context: 'repl', frameId: (await frames())[depth].id })).result,
  };
  await body('initialize');
  await body('attach');
  return debug;
}

const ROUTINES = `SUBROUTINE FILL (V, N)
DIMENSION V(1)
COMMON BASE
DO 5 K = 1, N
5 V(K) = HALVE(FLOATF(K)) + BASE
RETURN
END
FUNCTION HALVE (X)
HALVE = X/2.
RETURN
END`;

const MAIN = `DIMENSION A(4)
COMMON B
B = 10.
CALL FILL (A, 4)
X = A(1) + A(4)
PRINT 1, X`;

describe('the debugger', () => {
  it("names a cell by the same hash as JupyterLab's own code", async () => {
    const { code } = transformSync(readFileSync(join(ROOT, 'node_modules/@jupyterlab/debugger/lib/hash.js'), 'utf8'));
    const theirs = (await import(`data:text/javascript,${encodeURIComponent(code)}`)).murmur2;
    for (let length = 0; length < 40; length++) {
      const text = 'X = é\u00a0😀 SQRTF(2.)\n'.repeat(3).slice(0, length);
      assert.equal(murmur2(text, 704), theirs(text, 704), text);
    }
  });

  it('steps over, into and out of calls in an earlier cell, and shows each frame its own names', async () => {
    const debug = await attachDebugger();
    await debug.run(ROUTINES);
    await debug.setBreakpoints(MAIN, 3);
    const cell = debug.start(MAIN);
    assert.deepEqual(await debug.waitForStop(), ['breakpoint', 3]);
    assert.deepEqual(await debug.step('next'), ['step', 4]);
    assert.deepEqual(await debug.step('stepIn'), ['step', 4, 4]);
    assert.deepEqual(await debug.step('next'), ['step', 5, 4]);
    assert.deepEqual(await debug.step('next'), ['step', 5, 4]);
    assert.deepEqual(await debug.step('stepIn'), ['step', 9, 5, 4]);
    assert.deepEqual(await debug.values('Variables'), { HALVE: '0.5', X: '2.0' });
    assert.deepEqual(await debug.values('Variables', 1), {
      BASE: '10.0',
      K: '2',
      N: '4',
      V: '10.5, unset, unset, unset',
    });
    assert.deepEqual(await debug.values('COMMON', 2), { B: '10.0' });
    assert.match((await debug.values('704 registers')).IC, /^\d{5} \(next: CLA /);
    assert.deepEqual(
      [
        await debug.evaluate('x*halve'),
        await debug.evaluate('V(K-1) + HALVE(8.)', 1),
        await debug.evaluate('A(1) - B', 2),
      ],
      ['1.0', '14.5', '0.5'],
    );
    assert.deepEqual(await debug.step('stepOut'), ['step', 5, 4]);
    assert.deepEqual(await debug.step('stepOut'), ['step', 5]);
    await debug.body('continue');
    assert.deepEqual((await cell.done()).numbers, [22.5]);
  });

  it('stops at a breakpoint in a call that is stepped over, or that a last line makes, but not for a plot', async () => {
    const debug = await attachDebugger();
    await debug.run(`${ROUTINES}\n${MAIN}`);
    await debug.setBreakpoints(`${ROUTINES}\n${MAIN}`, 9);
    const cell = debug.start('HALVE(3.)');
    assert.deepEqual(await debug.waitForStop(), ['breakpoint', 9, 1]);
    assert.equal(await debug.evaluate('HALVE(X) + X'), await debug.evaluate('1.5*X'));
    await debug.body('continue');
    assert.equal((await cell.done()).result, '1.5');
    assert.equal((await debug.run('%table HALVE(A)')).reply.status, 'ok');
  });

  it('moves a breakpoint to the statement that its line belongs to, or to the next that runs', async () => {
    const debug = await attachDebugger();
    const deck =
      'C     SUM\n      DIMENSION\u00a0Q(2)\n      S = 1. +\n     1 2.\n    9 FORMAT (I3)\n\n      T = S\n%cards\n1.';
    const placed = await debug.setBreakpoints(deck, 1, 4, 5, 9);
    assert.deepEqual(
      placed.map(({ line, verified }) => [line, verified]),
      [
        [3, true],
        [3, true],
        [7, true],
        [9, false],
      ],
    );
    debug.start(deck);
    assert.deepEqual(await debug.waitForStop(), ['breakpoint', 3]);
    const [{ source }] = await debug.frames();
    assert.deepEqual([source.path, (await debug.body('source', { source })).content], [placed[0].source.path, deck]);
    const { stoppedThreads, breakpoints } = await debug.body('debugInfo');
    assert.deepEqual([stoppedThreads, breakpoints[0].breakpoints.map(({ line }) => line)], [[1], [3, 7, 9]]);
    assert.deepEqual(await debug.step('continue'), ['breakpoint', 7]);
    await debug.body('disconnect');
    assert.equal((await debug.run(`${deck}\n%end\nT`)).result, '3.0');
  });

  it('unfolds a matrix by rows, and a long array by hundreds', async () => {
    const debug = await attachDebugger();
    const code = 'DIMENSION M(2,3), W(250)\nDO 1 I = 1, 2\nDO 1 J = 1, 3\n1 M(I,J) = 10*I + J\nW(203) = 7.\nSTOP';
    await debug.setBreakpoints(code, 6);
    debug.start(code);
    await debug.waitForStop();
    const [, , matrix, vector] = await debug.scope('Variables');
    const texts = async (item) => (await debug.children(item)).map(({ name, value }) => `${name}: ${value}`);
    assert.deepEqual(await texts(matrix), ['M(1,1..3): 11, 12, 13', 'M(2,1..3): 21, 22, 23']);
    assert.equal((await texts((await debug.children(matrix))[1]))[2], 'M(2,3): 23');
    const last = (await debug.children(vector))[2];
    assert.deepEqual([last.name, (await texts(last))[2]], ['W(201..250)', 'W(203): 7.0']);
    await debug.body('continue');
  });

  it('sets variables, even the index and limit of a loop, and says what is wrong with an expression', async () => {
    const debug = await attachDebugger();
    const code = 'DIMENSION A(9,2)\nN = 9\nS = 0.\nDO 5 I = 1, N\n5 S = S + FLOATF(I)\nPRINT 1, S, A(3,2)';
    await debug.setBreakpoints(code, 5);
    const cell = debug.start(code);
    await debug.waitForStop();
    for (const [expression, answer] of [
      ['I = 3.7', /^3$/],
      ['n = I + 1', /^4$/],
      ['A(I,N/2) = -N', /^-4\.0$/],
      ['A(10,1) = 1.', /not an element of A\(9,2\)/],
      ['A(N+9,1)', /out of bounds/],
      ['A(1,1) + 1.', /before anything has set it/],
      ['SS = 1.', /no variable SS here/],
      ['S*-1.', /two operation symbols/],
      ['S/0.', /divi/],
      ['', /error/],
    ]) {
      assert.match(await debug.evaluate(expression), answer);
    }
    assert.equal((await debug.ask('evaluate', { expression: 'Q', context: 'hover' })).success, false);
    await debug.setBreakpoints(code);
    await debug.body('continue');
    assert.deepEqual((await cell.done()).numbers, [7, -4]);
  });

  it('pauses a loop, takes a breakpoint while it runs, and gives way to the stop button with nothing lost', async () => {
    const debug = await attachDebugger();
    await debug.ask('pause');
    assert.equal((await debug.run('N = 0\nN + 1')).result, '1');
    const code = '5 N = 1 - N\nIF (SENSE SWITCH 1) 6, 5\n6 X = 4.';
    const cell = debug.start(code);
    await debug.until(() => cell.of('display_data').length);
    assert.equal((await debug.step('pause'))[0], 'pause');
    assert.equal(debug.sent.findLast(({ type }) => type === 'status').content.execution_state, 'busy');
    await debug.body('continue');
    await debug.setBreakpoints(code, 2);
    assert.deepEqual(await debug.waitForStop(), ['breakpoint', 2]);
    debug.interrupt();
    assert.equal((await cell.done()).reply.ename, 'Interrupted');
    assert.deepEqual((await debug.body('debugInfo')).stoppedThreads, []);
    assert.equal((await debug.ask('next')).success, false);
    await debug.run('%switch 1 down\n%continue');
    assert.equal(debug.session.variable('X'), 4);
  });

  it("stops at a guard's error if asked, and tries the statement again once a variable is corrected", async () => {
    const debug = await attachDebugger();
    const code = 'DIMENSION A(3)\nJ = 4\nA(J) = 5.\nPRINT 1, A(3)';
    assert.equal((await debug.run(code)).reply.ename, 'RunError');
    await debug.body('setExceptionBreakpoints', { filters: ['errors'] });
    const failing = debug.start(code);
    assert.deepEqual(await debug.waitForStop(), ['exception', 3]);
    await debug.body('continue');
    assert.equal((await failing.done()).reply.ename, 'RunError');
    const corrected = debug.start(code);
    await debug.waitForStop();
    await debug.evaluate('J = 3');
    await debug.body('continue');
    assert.deepEqual((await corrected.done()).numbers, [5]);
    assert.equal((await debug.start('%cards\nRUBBISH\n%boot cards').done()).reply.ename, 'RunError');
  });

  it('leaves %break, %step and %assert as they are', async () => {
    const debug = await attachDebugger();
    const code = '%break 7\nX = 1.\n%assert X = 1.\nX = 2.\n7 X = 3.\nX = 4.';
    await debug.setBreakpoints(code, 4);
    const cell = debug.start(code);
    assert.deepEqual(await debug.waitForStop(), ['breakpoint', 4]);
    await debug.body('continue');
    const { reply, shown } = await cell.done();
    assert.deepEqual([reply.status, shown('console').at(-1).metadata.fortran704.reason], ['ok', 'breakpoint']);
    await debug.run('%step');
    assert.equal(debug.session.variable('X'), 3);
  });

  it('changes nothing that a recorded program prints or costs, wherever it stops and looks', async () => {
    const folder = join(ROOT, 'test/fixtures/programs');
    const { below } = createRandom(SEED);
    const outcome = ({ shown }) => [
      shown('printer')
        .map(({ data }) => data['text/plain'])
        .join('\n'),
      shown('console').at(-1).data['text/plain'],
    ];
    const names = readdirSync(folder).filter((name) => name.endsWith('.f'));
    assert.ok(names.length > 40);
    for (const name of names.filter((_, at) => at % 3 === SEED % 3)) {
      const code = readFileSync(join(folder, name), 'utf8');
      const debug = await attachDebugger();
      await debug.setBreakpoints(code, 1, 1 + below(code.split('\n').length));
      const cell = debug.start(code);
      for (let stop = await debug.waitForStop(cell), moves = 0; stop; moves++) {
        const variables = await debug.scope('All resident').catch(() => []);
        if (variables.length > 0) await debug.evaluate(`(${variables[below(variables.length)].name})`);
        stop = await debug.step(
          moves > 25 ? 'disconnect' : ['next', 'stepIn', 'stepIn', 'stepOut', 'continue'][below(5)],
          cell,
        );
      }
      assert.deepEqual(outcome(await cell.done()), outcome(await createLocalKernel().run(code)), name);
    }
  });
});
