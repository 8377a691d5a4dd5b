/** The ZeroMQ transport. It binds the kernel's five sockets, passes on the messages that arrive, and sends replies. */
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as ZeroMq from 'zeromq';
import { messageOf } from '../../src/text/words.js';
import { printError, UsageError } from '../node/errors.js';
import { PACKAGE_NAME } from '../node/package.js';
import { PROTOCOL_VERSION } from '../protocol/messages.js';
import { CHANNELS, Outbox, type Channel, type Connection } from './connection.js';
import { newId } from './ids.js';
import type { Envelope } from './wire.js';

// Use `require`, because to `import` a CommonJS package Node first loads a lexer that takes 5 MB.
const { Router, XPublisher, capability } = createRequire(import.meta.url)('zeromq') as typeof ZeroMq;

/** How long a closed socket keeps trying to send. The default is for ever, and zero can lose the shutdown reply. */
const LINGER_MS = 300;
const SUBSCRIBER_WAIT_MS = 1000;

export const log = (text: string): void => printError(`${PACKAGE_NAME}: ${text}`);

export class Sockets {
  /**
   * Resolves when a client subscribes to IOPub, or after a timeout. Anything published before then is lost, and a
   * client that misses its first idle status may hang.
   */
  readonly subscribed: Promise<unknown>;
  private readonly sessionId = newId();
  private readonly sockets = {
    shell: new Router({ linger: LINGER_MS, sendHighWaterMark: 0 }),
    control: new Router({ linger: LINGER_MS, sendHighWaterMark: 0 }),
    stdin: new Router({ linger: 0 }),
    hb: new Router({ linger: 0 }),
    // A high-water mark of 0 means no limit on the queue, so a slow reader loses no output. The limit on the lines that
    // a cell may print bounds the queue instead. `allSubs` reports every new subscriber, and not just the first.
    iopub: new XPublisher({ linger: LINGER_MS, sendHighWaterMark: 0, verbosity: 'allSubs' }),
  };
  private readonly outboxes = new Map(
    CHANNELS.map((channel) => [
      channel,
      new Outbox(this.sockets[channel], (reason) => log(`could not send on ${channel}: ${reason}`)),
    ]),
  );
  private onSubscribed = (): void => undefined;

  constructor(private readonly connection: Connection) {
    this.subscribed = Promise.race([
      new Promise<void>((resolve) => (this.onSubscribed = resolve)),
      sleep(SUBSCRIBER_WAIT_MS),
    ]);
  }

  /** Binds the sockets, and passes each valid message to `receive`. Invalid messages are logged and dropped. */
  async open(receive: (channel: 'shell' | 'control' | 'stdin', message: Envelope) => void): Promise<void> {
    const { addresses, wire, curve } = this.connection;
    if (curve && !capability.curve) {
      throw new UsageError('the server asks for encryption, which this build of zeromq lacks');
    }
    for (const channel of CHANNELS) {
      if (curve) Object.assign(this.sockets[channel], { curveServer: true, ...curve });
      await this.sockets[channel].bind(addresses[channel]).catch((thrown: unknown) => {
        throw new UsageError(`cannot listen at ${addresses[channel]}: ${messageOf(thrown)}`);
      });
    }
    // The heartbeat echoes whatever it receives.
    void this.listen('hb', (frames) => this.outboxes.get('hb')?.send(frames));
    void this.listen('iopub', ([frame]) => this.welcomeSubscriber(frame));
    for (const channel of ['shell', 'control', 'stdin'] as const) {
      void this.listen(channel, (frames) => receive(channel, wire.decode(frames)));
    }
  }

  /** Sends a message, with the parent header and the route of the request `parent`. Only IOPub uses the `topic`. */
  send(channel: Channel, parent: Envelope | undefined, type: string, content: object, topic = type): void {
    const header = {
      msg_id: newId(),
      msg_type: type,
      session: this.sessionId,
      username: PACKAGE_NAME,
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const identities = channel === 'iopub' ? [Buffer.from(topic)] : (parent?.identities ?? []);
    this.outboxes.get(channel)?.send(
      this.connection.wire.encode({
        identities,
        header,
        parent_header: parent?.header ?? {},
        metadata: {},
        content: { ...content },
      }),
    );
  }

  async close(): Promise<void> {
    await Promise.all([...this.outboxes.values()].map(({ drained }) => drained));
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  /**
   * Sends iopub_welcome to a new subscriber. The frame is a byte (1 to subscribe, 0 to unsubscribe) and then a topic.
   */
  private welcomeSubscriber(frame: Buffer): void {
    if (frame[0] !== 1) return;
    const subscription = frame.subarray(1).toString();
    this.send('iopub', undefined, 'iopub_welcome', { subscription }, subscription);
    this.onSubscribed();
  }

  private async listen(channel: Channel, handleFrames: (frames: Buffer[]) => void): Promise<void> {
    for await (const frames of this.sockets[channel]) {
      try {
        handleFrames(frames);
      } catch (thrown) {
        log(`dropped a message on ${channel}: ${messageOf(thrown)}`);
      }
    }
  }
}
