import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createHmac, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { Dealer, Request, Subscriber } from 'zeromq';
import { KernelProcess, cell, send, spinning } from '../support/kernel.js';
import { MAIN, folderWith, isAlive } from '../support/process.js';

const KEY = 'a key for the tests';

/** Frames made by hand, so that the product's own wire code is not its only witness. */
function framesOf(type, content, key = KEY, id = randomUUID()) {
  const header = {
    msg_id: id,
    msg_type: type,
    session: 'raw',
    username: '',
    date: new Date().toISOString(),
    version: '5.3',
  };
  return signed(
    [header, {}, {}, content].map((part) => JSON.stringify(part)),
    key,
  );
}

const signed = (parts, key = KEY) => [
  '<IDS|MSG>',
  key && createHmac('sha256', key).update(parts.join('')).digest('hex'),
  ...parts,
];

/** Sends some messages from a socket of its own, and gives the first answer. */
async function firstAnswer(kernel, channel, messages) {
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
  beforeEach(() => cell(kernel, '%reset'));

  it('describes itself on shell and control, with a true signature', async () => {
    for (const channel of ['shell', 'control']) {
      const { signature, parts, header, content } = await firstAnswer(kernel, channel, [
        framesOf('kernel_info_request', {}),
      ]);
      assert.equal(signature, signed(parts)[1]);
      assert.ok(Object.values(header).every((field) => typeof field === 'string'));
      assert.deepEqual(
        [content.status, content.language_info.name, content.language_info.file_extension],
        ['ok', 'fortran', '.f'],
      );
    }
  });

  it('sends the sheet and the console between busy and idle', async () => {
    const { reply, types, sheet, displays } = await cell(kernel, 'X = SQRTF(6.25)\nPRINT 1, X\nSTOP');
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
    const { of, result } = await cell(kernel, '%printer plain\nX = 1./0.\nPRINT 1, X\n1. + 1.');
    assert.deepEqual(
      [of('stream').map(({ name }) => name), of('stream')[0].text, result],
      [['stdout', 'stderr'], '      +0.00000\n', '2.0'],
    );
  });

  it('publishes one error, and repeats it in the reply', async () => {
    const { reply, of } = await cell(kernel, 'X = A*-B\nY = (');
    const { status, execution_count, ...error } = reply;
    assert.deepEqual(
      [status, of('error'), error.ename, execution_count],
      ['error', [error], 'CompileError', of('execute_input')[0].execution_count],
    );
  });

  it('cancels the cells sent after a failing one, unless told not to', async () => {
    const runAll = (options) =>
      Promise.all(['K = 1', 'K = (', 'K = 2', 'K = 3'].map((code) => cell(kernel, code, options)));
    assert.deepEqual(
      (await runAll({ stop_on_error: true })).map(({ reply }) => reply.status),
      ['ok', 'error', 'error', 'error'],
    );
    assert.equal((await cell(kernel, 'K')).result, '1');
    assert.deepEqual(
      (await runAll({ stop_on_error: false })).map(({ reply }) => reply.status),
      ['ok', 'error', 'ok', 'ok'],
    );
  });

  it('counts neither a silent nor an unstored cell, and takes an empty one', async () => {
    const count = (await cell(kernel, '')).reply.execution_count;
    const silent = await cell(kernel, 'X = 4.\nPRINT 1, X', { silent: true });
    const unstored = await cell(kernel, 'X', { store_history: false });
    assert.deepEqual(
      [silent.types, silent.reply.execution_count, unstored.reply.execution_count, unstored.result],
      [['status', 'status'], count, count, '4.0'],
    );
  });

  it('evaluates user expressions, each on its own, and lets none change anything', async () => {
    const { reply } = await cell(kernel, 'X = 3.', {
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
    for (const code of ['6*7', '1+1', '6*7']) await cell(kernel, code);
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
    await firstAnswer(kernel, 'shell', [
      framesOf('comm_open', { comm_id: 'c1', target_name: 'none', data: {} }),
      framesOf('kernel_info_request', {}),
    ]);
    while (header.msg_type !== 'comm_close') [header, , , content] = await next();
    listener.close();
    assert.equal(content.comm_id, 'c1');
  });

  it('drops a wrong signature, a malformed message and an unknown request, and changes nothing', async () => {
    await cell(kernel, 'K = 1');
    const header = JSON.stringify({ msg_id: 'x', msg_type: 'execute_request' });
    const bad = [
      framesOf('execute_request', { code: 'K = 2' }, 'another key'),
      framesOf('execute_request', { code: 'K = 3' }, ''),
      framesOf('shutdown_request', {}, 'another key'),
      framesOf('execute_request', { code: 7 }),
      framesOf('execute_request', null),
      framesOf('frobnicate_request', {}),
      framesOf('constructor', {}),
      ['rubbish'],
      ['<IDS|MSG>', ''],
      signed([header, '{}', '{}', '{"code": "K = 4"']),
      signed(['[]', '{}', '{}', '{"code": "K = 5"}']),
    ];
    for (const channel of ['shell', 'control']) {
      assert.equal(
        (await firstAnswer(kernel, channel, [...bad, framesOf('kernel_info_request', { extra: 1 }, KEY, 'last')]))
          .parent.msg_id,
        'last',
      );
    }
    assert.equal((await cell(kernel, 'K')).result, '1');
  });

  it('beats its heart and answers control while a cell runs, and an interrupt loses nothing', async () => {
    const { done } = await spinning(kernel);
    const heart = new Request({ linger: 0 });
    heart.connect(kernel.connection.addresses.hb);
    await heart.send('ping');
    assert.equal(String(await heart.receive()), 'ping');
    heart.close();
    assert.deepEqual(await kernel.control('interrupt_request'), { status: 'ok' });

    const { reply, displays } = await done;
    assert.equal(reply.ename, 'Interrupted');
    assert.match(displays('console').at(-1).data['text/plain'], /^Interrupted at/);
    assert.ok(Number((await cell(kernel, 'X')).result) > 1000);
  });

  it('takes SIGINT as an interrupt, and ignores either kind when idle', async () => {
    const { done } = await spinning(kernel);
    kernel.child.kill('SIGINT');
    assert.equal((await done).reply.ename, 'Interrupted');
    kernel.child.kill('SIGINT');
    await kernel.control('interrupt_request');
    assert.equal((await cell(kernel, 'DO 5 I = 1, 3000\nDO 5 J = 1, 3000\n5 X = 1.')).reply.status, 'ok');
  });

  it('prompts for a card only if it may, and an interrupt ends the wait', async () => {
    const code = '%reader ask\nREAD 1, X\nX';
    assert.match((await cell(kernel, code, { allow_stdin: false })).reply.evalue, /cannot be asked/);
    const waiting = send(kernel, code, { allow_stdin: true });
    waiting.future.onStdin = () => void kernel.control('interrupt_request');
    assert.equal((await waiting.done).reply.ename, 'Interrupted');
    const answered = send(kernel, code, { allow_stdin: true });
    answered.future.onStdin = ({ header }) => answered.future.sendInputReply({ status: 'ok', value: '2.5' }, header);
    assert.equal((await answered.done).result, '2.5');
  });

  it('merges an endless PRINT into a few messages, with every line', async () => {
    const { sheet, types } = await cell(kernel, 'I = 0\n5 I = I + 1\nPRINT 1, I\nGO TO 5');
    assert.deepEqual(
      sheet.trimEnd().split('\n').map(Number),
      Array.from({ length: 10_000 }, (_, at) => at + 1),
    );
    assert.ok(types.length < 500, `${types.length} messages`);
  });

  it('answers a thousand cells sent at once', async () => {
    await cell(kernel, 'K = 0');
    await Promise.all(Array.from({ length: 1000 }, () => cell(kernel, 'K = K + 1')));
    assert.equal((await cell(kernel, 'K')).result, '1000');
  });
});

describe("the kernel's process", () => {
  it('works over ipc, and with no key', async () => {
    const kernel = await KernelProcess.launch({
      connection: { transport: 'ipc', ip: join(folderWith(), 'k'), key: '' },
    });
    assert.equal((await firstAnswer(kernel, 'shell', [framesOf('kernel_info_request', {}, '')])).signature, '');
    assert.equal((await cell(kernel, '6*7')).result, '42');
    await kernel.shutDown();
  });

  for (const [channel, restart] of [
    ['control', true],
    ['shell', false],
  ]) {
    it(`exits on a ${restart ? 'restart' : 'shutdown'} through ${channel}, even in mid-run`, async () => {
      const kernel = await KernelProcess.launch({ connection: { key: KEY } });
      await spinning(kernel);
      assert.deepEqual((await firstAnswer(kernel, channel, [framesOf('shutdown_request', { restart })])).content, {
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
    await firstAnswer({ connection: { addresses: { shell: `ipc://${folder}/k-1` } } }, 'shell', [
      framesOf('kernel_info_request', {}, ''),
    ]);
    assert.ok(isAlive(pid));
    parent.kill('SIGKILL');
    // The kernel holds the other end of the pipe for as long as it lives.
    assert.equal((await lines.next()).done, true);
  });
});
