/**
 * The interfaces between the protocol code and its host. `kernel/zeromq/` implements them for a Node process, and
 * `kernel/lite/worker.ts` for a Web Worker.
 */
import type { Session } from '../../src/index.js';
import type { Message } from './messages.js';

/** The name and version that the kernel reports in kernel_info_reply. */
export interface KernelIdentity {
  readonly name: string;
  readonly version: string;
}

export interface Platform extends KernelIdentity {
  /** Returns a new unique id. */
  readonly newId: () => string;
  readonly log: (text: string) => void;
  /** Creates the session, which holds the compiler and the emulated 704. Called once, when a request first needs it. */
  readonly openSession: () => Promise<Session>;
  /** Ends the process or the worker. Called at shutdown, once the last cell has had time to finish. */
  readonly exit: () => Promise<void>;
}

/** Sends messages to clients. `M` is a message together with whatever the transport needs to route a reply to it. */
export interface Transport<M extends Message> {
  /** Settles when a client is listening, so that messages published on IOPub will not be lost. */
  readonly subscribed: Promise<unknown>;
  /** Sends a message in response to the request `parent`. Only an IOPub message may have no parent. */
  send(channel: 'shell' | 'control' | 'stdin' | 'iopub', parent: M | undefined, type: string, content: object): void;
}
