import assert from 'node:assert/strict';
import { Kernel } from '../../dist/kernel/protocol/kernel.js';
import { Session } from '../../dist/src/index.js';
import { until } from '../support/process.js';

describe('the protocol, over a transport with no sockets', () => {
  it('queues cells, cancels those behind an error, and shuts down', async () => {
    const sent = [];
    let hasExited = false;
    const kernel = new Kernel(
      { subscribed: Promise.resolve(), send: (channel, cause, type, content) => sent.push({ type, content }) },
      {
        name: 'test',
        version: '0',
        newId: () => 'id',
        log: assert.fail,
        openSession: async () => new Session(),
        exit: async () => void (hasExited = true),
      },
    );
    const request = (channel, msg_type, content) => kernel.receive(channel, { header: { msg_type }, content });
    const of = (wanted) => sent.filter(({ type }) => type === wanted).map(({ content }) => content);
    for (const code of ['6*7', 'X = (', '7*8']) request('shell', 'execute_request', { code });
    await until(() => of('execute_reply').length === 3, 'three replies');
    assert.deepEqual(
      of('execute_reply').map(({ status }) => status),
      ['ok', 'error', 'aborted'],
    );
    assert.deepEqual(
      of('execute_result').map(({ data }) => data['text/plain']),
      ['42'],
    );
    request('control', 'shutdown_request', {});
    await until(() => hasExited, 'the exit');
  });
});
