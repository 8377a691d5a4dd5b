/** All that the protocol needs from where it runs, be that a Node process or a Web Worker. */
import type { Session } from '../../src/index.js';
import type { Message } from './messages.js';

export interface Identity {
  readonly name: string;
  readonly version: string;
}

export interface Platform extends Identity {
  readonly newId: () => string;
  readonly log: (text: string) => void;
  /** Called when a request first needs the machine. */
  readonly openSession: () => Promise<Session>;
  /** Ends the kernel, once its last cell is done. */
  readonly exit: () => Promise<void>;
}

/** `M` is a message with whatever the transport needs to answer it. */
export interface Transport<M extends Message> {
  /** Settles when what is published will be heard. */
  readonly subscribed: Promise<unknown>;
  /** Only what is published may have no cause. */
  send(channel: 'shell' | 'control' | 'stdin' | 'iopub', cause: M | undefined, type: string, content: object): void;
}
