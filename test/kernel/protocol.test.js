// Tests the kernel's protocol layer in this process: the order of its messages, the numbering of cells, and its queue.
// The expected messages are written in the tests. zeromq.test.js covers the real process and its sockets.
import assert from 'node:assert/strict';
import { createLocalKernel } from '../support/protocol.js';

describe('the protocol, over a transport with no sockets', () => {
  it('says once that it is starting, before anything else', async () => {
    const kernel = createLocalKernel();
    await kernel.request('control', 'kernel_info_request', {}).done();
    await kernel.run('');
    const states = kernel.sent.flatMap(({ content }) => content.execution_state ?? []);
    assert.deepEqual(states, ['starting', 'busy', 'idle', 'busy', 'idle']);
  });

  it("puts a long run's ending after all of its sheet, and empties its live console", async () => {
    const kernel = createLocalKernel();
    const cell = kernel.start('5 IF (SENSE SWITCH 1) 6, 5\n6 PRINT 7\n7 FORMAT (5H DONE)');
    await kernel.until(() => cell.of('display_data').length);
    kernel.session.machine.setState({ switches: 1 });
    await cell.done();
    assert.deepEqual(
      cell.of('display_data').map(({ data }) => data['text/plain'].slice(0, 4)),
      ['Runn', ' DON', 'Ran '],
    );
    const { data, transient } = cell.of('update_display_data').at(-1);
    assert.deepEqual([data['text/plain'], transient], ['', cell.of('display_data')[0].transient]);
  });

  it('numbers the cells of a notebook that is run with no history, but not such a cell among counted ones', async () => {
    const kernel = createLocalKernel();
    const placeOf = async (code, store_history) =>
      (await kernel.request('shell', 'execute_request', { code, store_history, stop_on_error: false }).done()).reply
        .traceback?.[1];
    const places = [await placeOf('X = (', false), await placeOf(' ', false), await placeOf('X = (', false)];
    assert.match(places.join(), /cell 1,.*cell 2,/);
    await kernel.run('X = 1.');
    assert.match(await placeOf('X = (', false), /an uncounted cell/);
  });

  it("skips Quarto's options and papermill's heading, at the top of a cell alone", async () => {
    const kernel = createLocalKernel();
    assert.equal(
      (
        await kernel.run(
          '!| echo: false\n!| fig-cap: "Ann\'s"\nC     A DECK\n      X = 1.\n     1 + 2.\n      Y = X\nY',
        )
      ).result,
      '3.0',
    );
    assert.equal((await kernel.run('# Parameters\nC = 1e-07\nN = -3\nN')).result, '-3');
    assert.equal((await kernel.run('X = 1.\n!| echo: false')).reply.ename, 'CompileError');
  });

  it('queues cells, cancels those behind an error, and shuts down', async () => {
    const kernel = createLocalKernel();
    const answers = await Promise.all(['6*7', 'X = (', '7*8'].map(kernel.run));
    assert.deepEqual(
      answers.map(({ reply, result }) => [reply.status, reply.ename ?? result]),
      [
        ['ok', '42'],
        ['error', 'CompileError'],
        ['error', 'ExecutionAborted'],
      ],
    );
    kernel.request('control', 'shutdown_request', {});
    await kernel.until(() => kernel.hasExited);
  });
});
