/** The kernel's five sockets. */
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as ZeroMq from 'zeromq';
import { messageOf } from '../../src/text/words.js';
import { NAME, WrongCall, say } from '../node/package.js';
import { PROTOCOL_VERSION } from '../protocol/messages.js';
import { CHANNELS, Outbox, type Channel, type Connection } from './connection.js';
import { newId } from './ids.js';
import type { Envelope } from './wire.js';

// To import a CommonJS package, Node first loads a lexer that takes 5 MB.
const { Router, XPublisher, capability } = createRequire(import.meta.url)('zeromq') as typeof ZeroMq;

/** The default is to linger for ever, and zero can lose the reply to a shutdown. */
const LINGER_MS = 300;
const SUBSCRIBER_WAIT_MS = 1000;

export const log = (text: string): void => say(`${NAME}: ${text}`);

export class Sockets {
  /** Output that is published before anyone listens is lost, and a client that misses its first idle may hang. */
  readonly subscribed: Promise<unknown>;
  private readonly session = newId();
  private readonly sockets = {
    shell: new Router({ linger: LINGER_MS, sendHighWaterMark: 0 }),
    control: new Router({ linger: LINGER_MS, sendHighWaterMark: 0 }),
    stdin: new Router({ linger: 0 }),
    hb: new Router({ linger: 0 }),
    // With a high-water mark, a slow reader would lose lines. The paper limit bounds the queue instead.
    iopub: new XPublisher({ linger: LINGER_MS, sendHighWaterMark: 0, verbosity: 'allSubs' }),
  };
  private readonly outboxes = new Map(
    CHANNELS.map((channel) => [
      channel,
      new Outbox(this.sockets[channel], (reason) => log(`could not send on ${channel}: ${reason}`)),
    ]),
  );
  private welcomed = (): void => undefined;

  constructor(private readonly connection: Connection) {
    this.subscribed = Promise.race([
      new Promise<void>((resolve) => (this.welcomed = resolve)),
      sleep(SUBSCRIBER_WAIT_MS),
    ]);
  }

  /** Hands each sound message to `receive`. */
  async open(receive: (channel: 'shell' | 'control' | 'stdin', message: Envelope) => void): Promise<void> {
    const { addresses, wire, curve } = this.connection;
    if (curve && !capability.curve) {
      throw new WrongCall('the server asks for encryption, which this build of zeromq lacks');
    }
    for (const channel of CHANNELS) {
      if (curve) Object.assign(this.sockets[channel], { curveServer: true, ...curve });
      await this.sockets[channel].bind(addresses[channel]).catch((thrown: unknown) => {
        throw new WrongCall(`cannot listen at ${addresses[channel]}: ${messageOf(thrown)}`);
      });
    }
    void this.listen('hb', (frames) => this.outboxes.get('hb')?.send(frames));
    void this.listen('iopub', ([frame]) => this.welcome(frame));
    for (const channel of ['shell', 'control', 'stdin'] as const) {
      void this.listen(channel, (frames) => receive(channel, wire.decode(frames)));
    }
  }

  /** A message is made from the request that caused it, so that its parent cannot be forgotten. */
  send(channel: Channel, cause: Envelope | undefined, type: string, content: object, topic = type): void {
    const header = {
      msg_id: newId(),
      msg_type: type,
      session: this.session,
      username: NAME,
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const identities = channel === 'iopub' ? [Buffer.from(topic)] : (cause?.identities ?? []);
    this.outboxes.get(channel)?.send(
      this.connection.wire.encode({
        identities,
        header,
        parent_header: cause?.header ?? {},
        metadata: {},
        content: { ...content },
      }),
    );
  }

  async close(): Promise<void> {
    await Promise.all([...this.outboxes.values()].map(({ drained }) => drained));
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  private welcome(frame: Buffer): void {
    if (frame[0] !== 1) return;
    const subscription = frame.subarray(1).toString();
    this.send('iopub', undefined, 'iopub_welcome', { subscription }, subscription);
    this.welcomed();
  }

  private async listen(channel: Channel, take: (frames: Buffer[]) => void): Promise<void> {
    for await (const frames of this.sockets[channel]) {
      try {
        take(frames);
      } catch (thrown) {
        log(`dropped a message on ${channel}: ${messageOf(thrown)}`);
      }
    }
  }
}
