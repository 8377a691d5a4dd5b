// Runs cells in a real kernel, through the Jupyter client from @jupyterlab/services.
import { KernelProcess } from '../../dist/kernel/cli/client.js';

export { KernelProcess };

/**
 * Sends a cell to the kernel. `done` resolves to the reply and the messages that were published for the cell. There,
 * `of(type)` gives the contents of the messages of one type, and `sheet` is the printed text.
 */
export function startCell({ client }, code, options = {}, onMessage = () => {}) {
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

/** Runs a cell, and resolves as the `done` of `startCell` does. */
export const runCell = (kernel, code, options) => startCell(kernel, code, options).done;

/** Starts an endless loop, and resolves once the kernel shows the live console of a long run. */
export function startEndlessLoop(kernel, code = 'X = 0.\n5 X = X + 1.\nGO TO 5') {
  return new Promise((resolve) => {
    const { done } = startCell(kernel, code, {}, ({ content }) => content.transient && resolve({ done }));
    done.catch(() => {});
  });
}
