// Tests the kernel under a real Jupyter server, through its HTTP and WebSocket API: access, rate limits, restarts, and
// many kernels at once. The expected values follow from each cell's arithmetic.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { KernelManager, ServerConnection } from '@jupyterlab/services';
import { startLab } from '../support/jupyter.js';
import { runCell, startEndlessLoop } from '../support/kernel.js';
import { MAIN, folderWith, until } from '../support/process.js';

function commandLine(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    return '';
  }
}

describe('under a real Jupyter server, with its default limits', () => {
  let lab, manager;
  const start = async () => {
    const client = await manager.startNew({ name: 'fortran704' });
    await client.info;
    return { client };
  };
  const kernelProcesses = () =>
    readdirSync('/proc').filter((pid) => commandLine(pid).includes(`${lab.data}/runtime/kernel-`));

  before(async () => {
    // The client logs every connection with console.debug.
    console.debug = () => {};
    lab = await startLab();
    const serverSettings = ServerConnection.makeSettings({
      baseUrl: lab.origin,
      wsUrl: lab.origin.replace('http', 'ws'),
      token: lab.token,
      appendToken: true,
    });
    manager = new KernelManager({ serverSettings });
  });
  after(async () => {
    manager?.dispose();
    await lab?.stop();
  });

  for (const options of [['my.ipynb'], ['--notebook-dir=.', '--ServerApp.ip=127.0.0.1']]) {
    it(`lab ${options.join(' ')} serves the folder that it was started in`, async () => {
      const own = await startLab(MAIN, options, folderWith({ 'my.ipynb': '{}' }));
      const listing = await fetch(`${own.origin}/api/contents?token=${own.token}`)
        .then((response) => response.json())
        .finally(own.stop);
      assert.deepEqual(
        listing.content.map(({ name }) => name),
        ['my.ipynb'],
      );
    });
  }

  it('the token is needed', async () => assert.equal((await fetch(`${lab.origin}/api/kernels`)).status, 403));

  for (const printer of ['sheet', 'plain']) {
    it(`an endless PRINT stops at the paper limit with every line delivered, as ${printer}`, async () => {
      const kernel = await start();
      const { sheet, of } = await runCell(
        kernel,
        `%printer ${printer}\nI = 0\n5 I = I + 1\nPRINT 6, I\nGO TO 5\n6 FORMAT (I132)`,
      );
      const text = (name) =>
        of('stream')
          .flatMap((stream) => (stream.name === name ? stream.text : []))
          .join('');
      assert.deepEqual(
        (sheet + text('stdout')).trimEnd().split('\n').map(Number),
        Array.from({ length: 10_000 }, (_, at) => at + 1),
      );
      assert.match(text('stderr'), /^warning: out of paper/);
      await kernel.client.shutdown();
    });
  }

  it('Run All stops at the first error', async () => {
    const kernel = await start();
    const outcomes = await Promise.all(
      ['K = (', ...Array(40).fill('K = 1')].map((code) => runCell(kernel, code, { stop_on_error: true })),
    );
    assert.deepEqual(
      outcomes.map(({ reply }) => reply.ename),
      ['CompileError', ...Array(40).fill('ExecutionAborted')],
    );
    await kernel.client.shutdown();
  });

  it('a restart in mid-run leaves one new process', async () => {
    const kernel = await start();
    await startEndlessLoop(kernel);
    const before = kernelProcesses();
    await kernel.client.restart();
    assert.equal((await runCell(kernel, 'X')).reply.status, 'error');
    const after = kernelProcesses();
    assert.ok(before.length === 1 && after.length === 1 && after[0] !== before[0], `${before} became ${after}`);
    await kernel.client.shutdown();
  });

  it('a class of 30 each have a machine of their own, and leave no process behind', async () => {
    const pupils = await Promise.all(Array.from({ length: 30 }, start));
    assert.equal(kernelProcesses().length, 30);
    const { done } = await startEndlessLoop(pupils[0]);
    await Promise.all(pupils.slice(1).map((kernel, at) => runCell(kernel, `N = 0\nDO 5 I = 1, 1000\n5 N = N + ${at}`)));
    await pupils[0].client.interrupt();
    assert.equal((await done).reply.ename, 'Interrupted');
    const answers = await Promise.all(pupils.slice(1).map((kernel) => runCell(kernel, 'N')));
    assert.deepEqual(
      answers.map(({ result }) => Number(result)),
      answers.map((_, at) => 1000 * at),
    );
    await Promise.all(pupils.map(({ client }) => client.shutdown()));
    await until(() => kernelProcesses().length === 0, 'the kernels to end');
  });
});
