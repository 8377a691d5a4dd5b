// Tests the real kernel process over its ZeroMQ sockets. The expected messages follow Jupyter's messaging protocol.
// Most tests use the client from @jupyterlab/services, and some build their own frames.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createHmac, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dealer, Request, Subscriber } from 'zeromq';
import { KernelProcess, runCell, startCell, startEndlessLoop } from '../support/kernel.js';
import { MAIN, folderWith, isAlive } from '../support/process.js';

const KEY = 'a key for the tests';

/** Builds a message's frames without the product's wire code, so that a mistake there cannot hide itself. */
function buildFrames(type, content, key = KEY, id = randomUUID()) {
  const header = {
    msg_id: id,
    msg_type: type,
    session: 'raw',
    username: '',
    date: new Date().toISOString(),
    version: '5.3',
  };
  return signFrames(
    [header, {}, {}, content].map((part) => JSON.stringify(part)),
    key,
  );
}

const signFrames = (parts, key = KEY) => [
  '<IDS|MSG>',
  key && createHmac('sha256', key).update(parts.join('')).digest('hex'),
  ...parts,
];

/** Sends some messages from a new socket, and returns the first answer. */
async function sendRaw(kernel, channel, messages) {
  const socket = new Dealer({ linger: 0 });
  socket.connect(kernel.connection.addresses[channel]);
  for (const frames of messages) await socket.send(frames);
  const [, signature, ...parts] = (await socket.receive()).map(String);
  socket.close();
  const [header, parent, , content] = parts.map((part) => JSON.parse(part));
  return { signature, parts, header, parent, content };
}

describe('the kernel', () => {
  let kernel;
  before(async () => (kernel = await KernelProcess.launch({ connection: { key: KEY }, log: 'ignore' })));
  after(() => kernel.shutDown());
  beforeEach(() => runCell(kernel, '%reset'));

  it('describes itself on shell and control, with a valid signature', async () => {
    for (const channel of ['shell', 'control']) {
      const { signature, parts, header, content } = await sendRaw(kernel, channel, [
        buildFrames('kernel_info_request', {}),
      ]);
      assert.equal(signature, signFrames(parts)[1]);
      assert.ok(Object.values(header).every((field) => typeof field === 'string'));
      assert.deepEqual(
        [content.status, content.language_info.name, content.language_info.file_extension],
        ['ok', 'fortran', '.f'],
      );
    }
  });

  it('sends the sheet and the console between busy and idle', async () => {
    const { reply, types, sheet, displays } = await runCell(kernel, 'X = SQRTF(6.25)\nPRINT 1, X\nSTOP');
    assert.deepEqual(
      [reply.status, types, sheet],
      ['ok', ['status', 'execute_input', 'display_data', 'display_data', 'status'], '      +2.50000\n'],
    );
    const [console] = displays('console');
    assert.deepEqual(Object.keys(console), ['data', 'metadata']);
    assert.match(console.data['text/html'], /<details><summary[^>]*>STOP at cell \d+, line 3/);
    assert.ok(console.metadata.fortran704.cycles > console.metadata.fortran704.instructions);
  });

  it('sends warnings to stderr, plain printing to stdout, and a value as the result', async () => {
    const { of, result } = await runCell(kernel, '%printer plain\nX = 1./0.\nPRINT 1, X\n1. + 1.');
    assert.deepEqual(
      [of('stream').map(({ name }) => name), of('stream')[0].text, result],
      [['stdout', 'stderr'], '      +0.00000\n', '2.0'],
    );
  });

  it('publishes one error, and repeats it in the reply', async () => {
    const { reply, of } = await runCell(kernel, 'X = A*-B\nY = (');
    const { status, execution_count, ...error } = reply;
    assert.deepEqual(
      [status, of('error'), error.ename, execution_count],
      ['error', [error], 'CompileError', of('execute_input')[0].execution_count],
    );
  });

  it('cancels the cells sent after a failing one, unless told not to', async () => {
    const runAll = (options) =>
      Promise.all(['K = 1', 'K = (', 'K = 2', 'K = 3'].map((code) => runCell(kernel, code, options)));
    assert.deepEqual(
      (await runAll({ stop_on_error: true })).map(({ reply }) => reply.status),
      ['ok', 'error', 'error', 'error'],
    );
    assert.equal((await runCell(kernel, 'K')).result, '1');
    assert.deepEqual(
      (await runAll({ stop_on_error: false })).map(({ reply }) => reply.status),
      ['ok', 'error', 'ok', 'ok'],
    );
  });

  it('counts neither a silent nor an unstored cell, and takes an empty one', async () => {
    const count = (await runCell(kernel, '')).reply.execution_count;
    const silent = await runCell(kernel, 'X = 4.\nPRINT 1, X', { silent: true });
    const unstored = await runCell(kernel, 'X', { store_history: false });
    assert.deepEqual(
      [silent.types, silent.reply.execution_count, unstored.reply.execution_count, unstored.result],
      [['status', 'status'], count, count, '4.0'],
    );
  });

  it('evaluates user expressions, each on its own, and lets none change anything', async () => {
    const { reply } = await runCell(kernel, 'X = 3.', {
      user_expressions: { a: 'X*2.', b: 'NOPE', c: 'X = 9.', d: '%reset', e: 'X' },
    });
    const answers = Object.values(reply.user_expressions).map(({ status, data }) => data?.['text/plain'] ?? status);
    assert.deepEqual(answers, ['6.0', 'error', 'error', 'error', '3.0']);
  });

  it('counts the cursor in code points, and clamps it', async () => {
    const code = 'C \u{1f600}\u{1f600}\nX = SQ';
    for (const cursor_pos of [11, 999]) {
      const { content } = await kernel.client.requestComplete({ code, cursor_pos });
      assert.deepEqual([content.matches, content.cursor_start, content.cursor_end], [['SQRTF'], 9, 11]);
    }
    assert.equal((await kernel.client.requestComplete({ code, cursor_pos: 0 })).content.cursor_end, 0);
    assert.equal(
      (await kernel.client.requestInspect({ code: `${code}RTF`, cursor_pos: 11, detail_level: 0 })).content.found,
      true,
    );
  });

  it('answers for history, completeness and comms', async () => {
    const { client } = kernel;
    for (const code of ['6*7', '1+1', '6*7']) await runCell(kernel, code);
    const history = async (request) =>
      (await client.requestHistory({ output: false, raw: true, ...request })).content.history.map((entry) => entry[2]);
    assert.deepEqual(await history({ hist_access_type: 'tail', n: 2, output: true }), [
      ['1+1', '2'],
      ['6*7', '42'],
    ]);
    assert.deepEqual(await history({ hist_access_type: 'search', pattern: '6?7*', unique: true }), ['6*7']);
    assert.deepEqual((await client.requestIsComplete({ code: 'DO 5 I = 1, 2' })).content, {
      status: 'incomplete',
      indent: '',
    });
    assert.deepEqual((await client.requestCommInfo({})).content, { status: 'ok', comms: {} });
  });

  it('welcomes a subscriber, and closes a comm that it does not know', async () => {
    const listener = new Subscriber({ linger: 0 });
    listener.subscribe();
    listener.connect(kernel.connection.addresses.iopub);
    const next = async () => (await listener.receive()).slice(3).map((frame) => JSON.parse(frame));
    const welcome = await next();
    let [header, , , content] = welcome;
    assert.deepEqual([header.msg_type, welcome[1], content], ['iopub_welcome', {}, { subscription: '' }]);
    await sendRaw(kernel, 'shell', [
      buildFrames('comm_open', { comm_id: 'c1', target_name: 'none', data: {} }),
      buildFrames('kernel_info_request', {}),
    ]);
    while (header.msg_type !== 'comm_close') [header, , , content] = await next();
    listener.close();
    assert.equal(content.comm_id, 'c1');
  });

  it('drops a wrong signature, a malformed message and an unknown request, and changes nothing', async () => {
    await runCell(kernel, 'K = 1');
    const header = JSON.stringify({ msg_id: 'x', msg_type: 'execute_request' });
    const bad = [
      buildFrames('execute_request', { code: 'K = 2' }, 'another key'),
      buildFrames('execute_request', { code: 'K = 3' }, ''),
      buildFrames('shutdown_request', {}, 'another key'),
      buildFrames('execute_request', { code: 7 }),
      buildFrames('execute_request', null),
      buildFrames('frobnicate_request', {}),
      buildFrames('constructor', {}),
      ['rubbish'],
      ['<IDS|MSG>', ''],
      signFrames([header, '{}', '{}', '{"code": "K = 4"']),
      signFrames(['[]', '{}', '{}', '{"code": "K = 5"}']),
    ];
    for (const channel of ['shell', 'control']) {
      assert.equal(
        (await sendRaw(kernel, channel, [...bad, buildFrames('kernel_info_request', { extra: 1 }, KEY, 'last')])).parent
          .msg_id,
        'last',
      );
    }
    assert.equal((await runCell(kernel, 'K')).result, '1');
  });

  it('answers the heartbeat and control while a cell runs, and an interrupt loses nothing', async () => {
    const { done } = await startEndlessLoop(kernel);
    const heart = new Request({ linger: 0 });
    heart.connect(kernel.connection.addresses.hb);
    await heart.send('ping');
    assert.equal(String(await heart.receive()), 'ping');
    heart.close();
    assert.deepEqual(await kernel.control('interrupt_request'), { status: 'ok' });

    const { reply, displays } = await done;
    assert.equal(reply.ename, 'Interrupted');
    assert.match(displays('console').at(-1).data['text/plain'], /^Interrupted at/);
    assert.ok(Number((await runCell(kernel, 'X')).result) > 1000);
  });

  it('takes SIGINT as an interrupt, and ignores either kind when idle', async () => {
    const { done } = await startEndlessLoop(kernel);
    kernel.child.kill('SIGINT');
    assert.equal((await done).reply.ename, 'Interrupted');
    kernel.child.kill('SIGINT');
    // Nothing acknowledges a signal, and on a busy machine one can arrive after the next cell has started.
    await sleep(500);
    await kernel.control('interrupt_request');
    assert.equal((await runCell(kernel, 'DO 5 I = 1, 3000\nDO 5 J = 1, 3000\n5 X = 1.')).reply.status, 'ok');
  });

  it('prompts for a card only if it may, and an interrupt ends the wait', async () => {
    const code = '%reader ask\nREAD 1, X\nX';
    assert.match((await runCell(kernel, code, { allow_stdin: false })).reply.evalue, /cannot be asked/);
    const waiting = startCell(kernel, code, { allow_stdin: true });
    waiting.future.onStdin = () => void kernel.control('interrupt_request');
    assert.equal((await waiting.done).reply.ename, 'Interrupted');
    const answered = startCell(kernel, code, { allow_stdin: true });
    answered.future.onStdin = ({ header }) => answered.future.sendInputReply({ status: 'ok', value: '2.5' }, header);
    assert.equal((await answered.done).result, '2.5');
  });

  it('merges an endless PRINT into a few messages, with every line', async () => {
    const { sheet, types } = await runCell(kernel, 'I = 0\n5 I = I + 1\nPRINT 1, I\nGO TO 5');
    assert.deepEqual(
      sheet.trimEnd().split('\n').map(Number),
      Array.from({ length: 10_000 }, (_, at) => at + 1),
    );
    assert.ok(types.length < 500, `${types.length} messages`);
  });

  it('answers a thousand cells sent at once', async () => {
    await runCell(kernel, 'K = 0');
    await Promise.all(Array.from({ length: 1000 }, () => runCell(kernel, 'K = K + 1')));
    assert.equal((await runCell(kernel, 'K')).result, '1000');
  });
});

describe("the kernel's process", () => {
  it('works over ipc, and with no key', async () => {
    const kernel = await KernelProcess.launch({
      connection: { transport: 'ipc', ip: join(folderWith(), 'k'), key: '' },
    });
    assert.equal((await sendRaw(kernel, 'shell', [buildFrames('kernel_info_request', {}, '')])).signature, '');
    assert.equal((await runCell(kernel, '6*7')).result, '42');
    await kernel.shutDown();
  });

  for (const [channel, restart] of [
    ['control', true],
    ['shell', false],
  ]) {
    it(`exits on a ${restart ? 'restart' : 'shutdown'} through ${channel}, even in mid-run`, async () => {
      const kernel = await KernelProcess.launch({ connection: { key: KEY } });
      await startEndlessLoop(kernel);
      assert.deepEqual((await sendRaw(kernel, channel, [buildFrames('shutdown_request', { restart })])).content, {
        status: 'ok',
        restart,
      });
      assert.deepEqual(await kernel.exited, [0, null]);
      kernel.client.dispose();
    });
  }

  it('exits when its parent dies', async () => {
    const ports = Object.fromEntries(
      ['shell', 'control', 'stdin', 'iopub', 'hb'].map((name, at) => [`${name}_port`, at + 1]),
    );
    const folder = folderWith({ 'connection.json': JSON.stringify({ transport: 'ipc', ip: 'k', key: '', ...ports }) });
    const parent = spawn(
      'sh',
      ['-c', '"$@" & echo $!; wait', 'sh', process.execPath, MAIN, 'kernel', 'connection.json'],
      { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] },
    );
    const lines = parent.stdout[Symbol.asyncIterator]();
    const pid = Number(String((await lines.next()).value));
    await sendRaw({ connection: { addresses: { shell: `ipc://${folder}/k-1` } } }, 'shell', [
      buildFrames('kernel_info_request', {}, ''),
    ]);
    assert.ok(isAlive(pid));
    parent.kill('SIGKILL');
    // The kernel holds the other end of the pipe for as long as it lives.
    assert.equal((await lines.next()).done, true);
  });
});
