// Drives the real kernel process with @jupyterlab/services.
import { KernelProcess } from '../../dist/kernel/cli/client.js';

export { KernelProcess };

/** Sends a cell. `done` gives its reply, and what was published for it. */
export function send({ client }, code, options = {}, onMessage = () => {}) {
  const future = client.requestExecute({ code, ...options });
  const messages = [];
  future.onIOPub = (message) => {
    messages.push(message);
    onMessage(message);
  };
  const done = future.done.then(({ content: reply }) => {
    const of = (type) => messages.filter(({ header }) => header.msg_type === type).map(({ content }) => content);
    const displays = (kind) => of('display_data').filter(({ metadata }) => metadata.fortran704.kind === kind);
    return {
      reply,
      of,
      displays,
      types: messages.map(({ header }) => header.msg_type),
      sheet: displays('printer')
        .map(({ data }) => `${data['text/plain']}\n`)
        .join(''),
      result: of('execute_result')[0]?.data['text/plain'],
    };
  });
  return { future, done };
}

export const cell = (kernel, code, options) => send(kernel, code, options).done;

/** Starts an endless loop, and resolves once it shows its live console. */
export function spinning(kernel, code = 'X = 0.\n5 X = X + 1.\nGO TO 5') {
  return new Promise((resolve) => {
    const { done } = send(kernel, code, {}, ({ content }) => content.transient && resolve({ done }));
    done.catch(() => {});
  });
}
