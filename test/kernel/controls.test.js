// Tests the kernel's side of the live controls: sliders, the console's Start key and its sense switches. The tests send
// the messages that the JupyterLab extension would. The expected values follow from each cell's arithmetic.
import assert from 'node:assert/strict';
import { createLocalKernel } from '../support/protocol.js';

const CONTROL = 'application/vnd.fortran704.control+json';
const idOf = ({ metadata }) => metadata.fortran704.control;

/**
 * Creates a kernel with the extension's comm open. `ask` sends a message on the comm, `move` moves a slider, and
 * `press` presses Start.
 */
async function createKernelWithComm() {
  const kernel = createLocalKernel();
  await kernel.request('shell', 'comm_open', { comm_id: 'c', target_name: 'fortran704' }).done();
  return {
    ...kernel,
    ask: async (data) =>
      (await kernel.request('shell', 'comm_msg', { comm_id: 'c', data }).done()).of('comm_msg')[0]?.data,
    move: (control, name, value) => kernel.start('', { fortran704: { control, slider: { name, value } } }),
    press: (control) => kernel.start('', { fortran704: { control } }),
  };
}

describe('live controls', () => {
  it("a slider's move replaces a first run that never ends", async () => {
    const kernel = await createKernelWithComm();
    const first = kernel.start('%slider H -1 1\n5 IF (H) 5, 5, 6\n6 CONTINUE\nH');
    const slider = await kernel.until(() => first.of('display_data')[0]);
    assert.equal((await kernel.move(idOf(slider), 'H', 1).done()).result, '1.0');
  });

  it("a slider's move takes the place of the last run of its cell: in the hopper, the variables, the runs and %undo", async () => {
    const kernel = await createKernelWithComm();
    await kernel.run('N = 0\n%cards\n10.\n20.');
    const first = await kernel.run(
      '%slider A 1 5\nREAD 1, X\nN = N + 1\nY = A*X + FLOATF(K)\nPRINT 1, Y\n%slider K -3 3',
    );
    const id = idOf(first.shown('slider')[0]);
    assert.deepEqual(first.numbers, [7]);
    assert.deepEqual((await kernel.move(id, 'A', 2.5).done()).numbers, [22]);
    await kernel.run('%vars');
    const moved = await kernel.move(id, 'K', 2).done();
    assert.deepEqual([moved.numbers, moved.reply.execution_count], [[27], 3]);
    assert.deepEqual(
      moved.shown('slider').map((each) => [idOf(each), each.data[CONTROL].value]),
      [
        [id, 2.5],
        [id, 2],
      ],
    );
    assert.deepEqual([kernel.session.variable('N'), kernel.session.runs().length], [1, 1]);
    await kernel.run('%undo');
    assert.deepEqual(kernel.session.variables(), { N: 0 });

    await kernel.run('N = 100');
    await kernel.move(id, 'A', 1).done();
    await kernel.move(id, 'A', 3).done();
    assert.deepEqual([kernel.session.variable('N'), kernel.session.variable('Y')], [101, 32]);
  });

  it('runs only the latest of the moves that wait, and gives up one that never ends', async () => {
    const kernel = await createKernelWithComm();
    const id = idOf(
      (await kernel.run('%slider A 0 9\n%slider B 0 9\n5 IF (A - 9.) 6, 5, 6\n6 PRINT 1, A, B')).shown('slider')[0],
    );
    const endless = kernel.move(id, 'A', 9);
    await kernel.until(() => endless.of('display_data').length);
    const moves = [
      ['A', 1],
      ['B', 7],
      ['A', 2],
      ['A', 3],
    ].map(([name, value]) => kernel.move(id, name, value));
    const answers = await Promise.all(moves.map(({ done }) => done()));
    assert.deepEqual(
      answers.map(({ numbers }) => numbers),
      [[], [], [], [3, 7]],
    );
  });

  it('Start works only for the halt that %continue would go on from', async () => {
    const kernel = await createKernelWithComm();
    const consoleIdOf = async (answer) => idOf((await answer).shown('console').at(-1));
    const first = await consoleIdOf(kernel.run('X = 1.\nPAUSE\nPRINT 1, X\nPAUSE 2\nX = 5.'));
    await kernel.run('X = 2.');
    assert.deepEqual((await kernel.ask({ ask: 'controls' })).live, [first]);
    const resumed = kernel.press(first).done();
    assert.deepEqual((await resumed).numbers, [2]);
    assert.equal((await kernel.press(first).done()).reply.ename, 'StaleControl');
    assert.deepEqual((await kernel.ask({ ask: 'controls' })).live, [await consoleIdOf(resumed)]);
    await kernel.run('%undo');
    assert.deepEqual((await kernel.ask({ ask: 'controls' })).live, [first]);
    assert.equal((await kernel.move('unknown', 'X', 1).done()).reply.ename, 'StaleControl');
  });

  it('a switch and a check are answered while a cell runs, and nonsense is not', async () => {
    const kernel = await createKernelWithComm();
    const cell = kernel.start('5 IF (SENSE SWITCH 6) 6, 5\n6 CONTINUE');
    await kernel.until(() => cell.of('display_data').length);
    assert.equal((await kernel.ask({ ask: 'check', code: 'X = A*-B' })).findings.length, 1);
    assert.equal(await kernel.ask({ ask: 'what' }), undefined);
    assert.equal((await kernel.ask({ ask: 'switch', number: 7, down: true })).switches, 0);
    assert.deepEqual(cell.of('execute_reply'), []);
    assert.equal((await kernel.ask({ ask: 'switch', number: 6, down: true })).switches, 0o40);
    assert.equal((await cell.done()).reply.status, 'ok');
  });
});
