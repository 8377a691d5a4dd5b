/** The kernel as a Web Worker: the same protocol and the same `Session`, with the page for its sockets and its disk. */
import { v4 as newId } from 'uuid';
import { Session } from '../../src/index.js';
import { messageOf } from '../../src/text/words.js';
import { KERNEL_NAME } from '../protocol/extension-messages.js';
import { Kernel } from '../protocol/kernel.js';
import { PROTOCOL_VERSION } from '../protocol/messages.js';
import type { Transport } from '../protocol/platform.js';
import type { PageServices, Routed, ToPage, ToWorker } from './channel.js';

/** Set by the bundler. */
declare const VERSION: string;

const post = (posted: ToPage): void => postMessage(posted);
const log = (text: string): void => console.warn(`${KERNEL_NAME}: ${text}`);

const calls = new Map<number, (served: Extract<ToWorker, { kind: 'served' }>) => void>();
let lastCall = 0;

function fromPage<Service extends keyof PageServices>(service: Service): PageServices[Service] {
  const ask = (...operands: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      calls.set(++lastCall, ({ value, failure }) =>
        failure === undefined ? resolve(value) : reject(new Error(failure)),
      );
      post({ kind: 'serve', call: lastCall, service, operands });
    });
  return ask as PageServices[Service];
}

let lastClient = '';
let onFirstMessage = (): void => undefined;

const transport: Transport<Routed> = {
  subscribed: new Promise<void>((resolve) => (onFirstMessage = resolve)),
  send(channel, cause, msg_type, content) {
    // JupyterLite routes a message by its session, so that must be a client's and not our own.
    const session = cause?.header.session ?? lastClient;
    const header = {
      msg_id: newId(),
      msg_type,
      session,
      username: KERNEL_NAME,
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    post({
      kind: 'message',
      message: { channel, header, parent_header: cause?.header ?? {}, metadata: {}, content: { ...content } },
    });
  },
};

const files = { read: fromPage('read'), write: fromPage('write'), writeBytes: fromPage('write') };
const kernel = new Kernel(transport, {
  name: KERNEL_NAME,
  version: VERSION,
  newId: () => newId(),
  log,
  openSession: () => Promise.resolve(new Session({ files, rasterise: fromPage('rasterise') })),
  exit: () => Promise.resolve(close()),
});

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === 'interrupt') return kernel.interrupt();
  if (data.kind === 'served') {
    calls.get(data.call)?.(data);
    return void calls.delete(data.call);
  }
  const { message } = data;
  lastClient = message.header.session;
  onFirstMessage();
  try {
    if (message.channel !== 'iopub') kernel.receive(message.channel, message);
  } catch (thrown) {
    log(`dropped a message on ${message.channel}: ${messageOf(thrown)}`);
  }
});
post({ kind: 'ready' });
