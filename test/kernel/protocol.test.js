import assert from 'node:assert/strict';
import { localKernel } from '../support/protocol.js';

describe('the protocol, over a transport with no sockets', () => {
  it('queues cells, cancels those behind an error, and shuts down', async () => {
    const kernel = localKernel();
    const answers = await Promise.all(['6*7', 'X = (', '7*8'].map(kernel.run));
    assert.deepEqual(
      answers.map(({ reply, result }) => [reply.status, result]),
      [
        ['ok', '42'],
        ['error', undefined],
        ['aborted', undefined],
      ],
    );
    kernel.request('control', 'shutdown_request', {});
    await kernel.until(() => kernel.hasExited);
  });
});
