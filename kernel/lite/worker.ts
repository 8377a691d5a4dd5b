/**
 * Runs the kernel in a Web Worker, for JupyterLite. The protocol code and the `Session` are the same as under Node.
 * Jupyter messages and file access go through the page, in place of sockets and a disk.
 */
import { v4 as newId } from 'uuid';
import { Session } from '../../src/index.js';
import { messageOf } from '../../src/text/words.js';
import { KERNEL_NAME } from '../protocol/extension-messages.js';
import { Kernel } from '../protocol/kernel.js';
import { PROTOCOL_VERSION } from '../protocol/messages.js';
import type { Transport } from '../protocol/platform.js';
import type { PageServices, RoutedMessage, ToPage, ToWorker } from './worker-messages.js';

/** The package's version, which scripts/bundle.js fills in. */
declare const VERSION: string;

const post = (message: ToPage): void => postMessage(message);
const log = (text: string): void => console.warn(`${KERNEL_NAME}: ${text}`);

const pendingCalls = new Map<number, (reply: Extract<ToWorker, { kind: 'served' }>) => void>();
let lastCallId = 0;

/** Returns a function that asks the page to run one of its services, and resolves with the result. */
function proxyToPage<Service extends keyof PageServices>(service: Service): PageServices[Service] {
  const call = (...args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      pendingCalls.set(++lastCallId, ({ value, failure }) =>
        failure === undefined ? resolve(value) : reject(new Error(failure)),
      );
      post({ kind: 'serve', callId: lastCallId, service, args });
    });
  return call as PageServices[Service];
}

let lastClientSession = '';
let onFirstMessage = (): void => undefined;

const transport: Transport<RoutedMessage> = {
  subscribed: new Promise<void>((resolve) => (onFirstMessage = resolve)),
  send(channel, parent, msg_type, content) {
    // JupyterLite routes a message by the session id in its header, so that must be a client's id and not our own.
    const session = parent?.header.session ?? lastClientSession;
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
      message: { channel, header, parent_header: parent?.header ?? {}, metadata: {}, content: { ...content } },
    });
  },
};

const files = { read: proxyToPage('read'), write: proxyToPage('write'), writeBytes: proxyToPage('write') };
const kernel = new Kernel(transport, {
  name: KERNEL_NAME,
  version: VERSION,
  newId: () => newId(),
  log,
  openSession: () => Promise.resolve(new Session({ files, rasterise: proxyToPage('rasterise') })),
  exit: () => Promise.resolve(close()), // The global `close` ends this worker.
});

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === 'interrupt') return kernel.interrupt();
  if (data.kind === 'served') {
    pendingCalls.get(data.callId)?.(data);
    pendingCalls.delete(data.callId);
    return;
  }
  const { message } = data;
  lastClientSession = message.header.session;
  onFirstMessage();
  try {
    if (message.channel !== 'iopub') kernel.receive(message.channel, message);
  } catch (thrown) {
    log(`dropped a message on ${message.channel}: ${messageOf(thrown)}`);
  }
});
post({ kind: 'ready' });
