// Runs the kernel's protocol layer in this process. Its transport has no sockets, and only records what is sent.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { Kernel } from '../../dist/kernel/protocol/kernel.js';
import { Session } from '../../dist/src/index.js';

/**
 * Creates a kernel, with helpers to drive it. `run` runs a cell to its end, `start` only starts one, and `sent` has
 * every message that the kernel has sent.
 */
export function createLocalKernel() {
  const sent = [];
  const session = new Session();
  let ids = 0;
  const local = { sent, session, hasExited: false };
  const kernel = new Kernel(
    { subscribed: Promise.resolve(), send: (channel, cause, type, content) => sent.push({ cause, type, content }) },
    {
      name: 'test',
      version: '0',
      newId: () => `id${++ids}`,
      log: assert.fail,
      openSession: async () => session,
      exit: async () => void (local.hasExited = true),
    },
  );

  /** Polls until `probe` returns a truthy value, and returns that. The time limit only turns a hang into a failure. */
  async function until(probe) {
    for (const deadline = Date.now() + 60_000; !probe(); await turn()) assert.ok(Date.now() < deadline, `${probe}`);
    return probe();
  }

  /**
   * Sends a request. In the result, `of(...types)` gives the contents of the messages sent so far in answer to it, and
   * `done()` waits until the kernel has finished with it.
   */
  function request(channel, msg_type, content, metadata = {}) {
    const message = { header: { msg_type }, content, metadata };
    const of = (...wanted) =>
      sent.filter(({ cause, type }) => cause === message && wanted.includes(type)).map((each) => each.content);
    kernel.receive(channel, message);
    const done = async () => {
      await until(() => of('status').at(-1)?.execution_state === 'idle');
      const displays = of('display_data', 'update_display_data');
      const shown = (kind) => displays.filter(({ metadata }) => metadata.fortran704.kind === kind);
      return {
        of,
        shown,
        reply: of(msg_type.replace(/request$/, 'reply'))[0],
        result: of('execute_result')[0]?.data['text/plain'],
        numbers: shown('printer').flatMap(({ data }) => data['text/plain'].trim().split(/\s+/).map(Number)),
      };
    };
    return { of, done };
  }

  const start = (code, metadata) => request('shell', 'execute_request', { code }, metadata);
  return Object.assign(local, {
    until,
    request,
    start,
    run: (code) => start(code).done(),
    interrupt: () => kernel.interrupt(),
  });
}
