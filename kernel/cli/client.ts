/**
 * Starts a kernel process and talks to it, for `fortran704 run`, `fortran704 check` and the tests. The client is
 * JupyterLab's own. That client expects a WebSocket to a Jupyter server, so it is given an imitation that is built on
 * ZeroMQ sockets.
 */
import { KernelConnection, type ServerConnection } from '@jupyterlab/services';
import { deserialize, serialize } from '@jupyterlab/services/lib/kernel/serialize.js';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { v4 as uuid } from 'uuid';
import { Dealer, Subscriber } from 'zeromq';
import { printError } from '../node/errors.js';
import { MAIN_SCRIPT, PACKAGE_NAME } from '../node/package.js';
import { PROTOCOL_VERSION, type Message } from '../protocol/messages.js';
import { CHANNELS, Outbox, readConnection, type Connection } from '../zeromq/connection.js';

const SHUTDOWN_TIMEOUT_MS = 5000;
const REPLY_TIMEOUT_MS = 120_000;
const MAX_LOG_CHARACTERS = 10_000;

type RequestChannel = 'shell' | 'control' | 'stdin';

/** Returns a class with as much of WebSocket as the client uses. Each instance connects straight to the kernel. */
function createWebSocketClass({ addresses, wire }: Connection): typeof WebSocket {
  class ZeroMqWebSocket {
    /** An empty protocol makes the client send its messages as JSON text. */
    readonly protocol = '';
    onopen?: (event: object) => void;
    onmessage?: (event: { data: string }) => void;
    /** The sockets share one routing id, because the kernel sends an input request to the id that sent the cell. */
    private readonly options = { routingId: uuid(), linger: 0, reconnectInterval: 10 };
    private readonly dealers = {
      shell: new Dealer(this.options),
      control: new Dealer(this.options),
      stdin: new Dealer(this.options),
    };
    private readonly iopub = new Subscriber({ linger: 0, reconnectInterval: 10, receiveHighWaterMark: 0 });
    private readonly outboxes = new Map(
      Object.entries(this.dealers).map(([channel, socket]) => [channel, new Outbox(socket, printError)]),
    );

    constructor() {
      this.iopub.subscribe();
      for (const channel of ['shell', 'control', 'stdin', 'iopub'] as const) void this.listen(channel);
      setImmediate(() => this.onopen?.({}));
    }

    send(text: string): void {
      const message = JSON.parse(text) as Message & { channel: RequestChannel };
      this.outboxes.get(message.channel)?.send(wire.encode({ ...message, identities: [] }));
    }

    close(): void {
      for (const socket of [...Object.values(this.dealers), this.iopub]) socket.close();
    }

    private async listen(channel: RequestChannel | 'iopub'): Promise<void> {
      const socket = channel === 'iopub' ? this.iopub : this.dealers[channel];
      socket.connect(addresses[channel]);
      for await (const frames of socket) {
        this.onmessage?.({ data: JSON.stringify({ ...wire.decode(frames), identities: undefined, channel }) });
      }
    }
  }
  return ZeroMqWebSocket as unknown as typeof WebSocket;
}

/** Returns one loopback port for each channel. The ports were free a moment ago, but are not reserved. */
export async function findFreePorts(): Promise<number[]> {
  const servers = CHANNELS.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export interface LaunchOptions {
  readonly cwd?: string;
  /** The command that starts the kernel, in the form of a kernelspec's `argv`. */
  readonly argv?: readonly string[];
  /** Fields to add to the connection file, or to override in it. */
  readonly connection?: object;
  /** What to do with the kernel's stderr. `keep` captures it, so that an error can say why the kernel died. */
  readonly log?: 'inherit' | 'keep' | 'ignore';
}

/** A kernel running in a child process, and a client that is connected to it. */
export class KernelProcess {
  readonly client: KernelConnection;
  readonly exited: Promise<unknown>;
  private log = '';

  private constructor(
    readonly child: ChildProcess,
    readonly connection: Connection,
    folder: string,
  ) {
    // The client would use HTTP to ask a server to interrupt or stop the kernel. The `control` method does that here.
    const fetch = (): Promise<Response> => Promise.reject(new Error('there is no Jupyter server'));
    // The settings are written out because `makeSettings` would load Node's HTTP client. That needs a WebAssembly
    // memory, and crashes under a tight `ulimit -v`.
    const serverSettings = {
      baseUrl: 'http://localhost/',
      wsUrl: 'ws://localhost/',
      token: '',
      WebSocket: createWebSocketClass(connection),
      Request: class {},
      fetch,
      serializer: { serialize, deserialize },
    } as unknown as ServerConnection.ISettings;
    // The client logs each connection with `console.debug`, which would get mixed with the program's output.
    console.debug = () => undefined;
    this.client = new KernelConnection({
      model: { id: uuid(), name: PACKAGE_NAME },
      serverSettings,
      handleComms: false,
    });
    child.stderr?.on('data', (chunk) => (this.log = `${this.log}${chunk}`.slice(0, MAX_LOG_CHARACTERS)));
    this.exited = once(child, 'close').finally(() => rm(folder, { recursive: true, force: true }));
  }

  /** Starts a kernel, and resolves when it has answered kernel_info. */
  static async launch({
    cwd,
    argv = [process.execPath, MAIN_SCRIPT, 'kernel', '{connection_file}'],
    connection,
    log = 'inherit',
  }: LaunchOptions = {}): Promise<KernelProcess> {
    const folder = await mkdtemp(join(tmpdir(), `${PACKAGE_NAME}-`));
    const file = join(folder, 'connection.json');
    const ports = Object.fromEntries((await findFreePorts()).map((port, at) => [`${CHANNELS[at]}_port`, port]));
    await writeFile(
      file,
      JSON.stringify({
        transport: 'tcp',
        ip: '127.0.0.1',
        key: uuid(),
        signature_scheme: 'hmac-sha256',
        ...ports,
        ...connection,
      }),
      { mode: 0o600 },
    );
    const [command, ...rest] = argv.map((each) => (each === '{connection_file}' ? file : each));
    const kernel = new KernelProcess(
      spawn(command, rest, { cwd, stdio: ['ignore', 'ignore', log === 'keep' ? 'pipe' : log] }),
      readConnection(file),
      folder,
    );
    await kernel.withTimeout(kernel.client.info);
    return kernel;
  }

  /** Waits for a promise, but rejects if the kernel dies first. */
  async whileAlive<T>(promise: Promise<T>): Promise<T> {
    const died = this.exited.then(() => {
      // Quote the first line of the log that is like `TypeError: ...` or `fortran704: ...`.
      const [cause] = /^(\w*Error\b|fortran704:).*/m.exec(this.log) ?? [];
      throw new Error(`the kernel process ended${cause ? ` (${cause})` : ''}`);
    });
    return Promise.race([promise, died]).catch((thrown: unknown) => {
      this.client.dispose();
      throw thrown;
    });
  }

  /** Like `whileAlive`, but kills the kernel if the wait is too long. Use it for requests that should be quick. */
  withTimeout<T>(promise: Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.child.kill('SIGKILL'), REPLY_TIMEOUT_MS);
    return this.whileAlive(promise).finally(() => clearTimeout(timer));
  }

  /** Sends a control request for which the client has no method, and returns the content of the reply. */
  async control(type: 'interrupt_request' | 'shutdown_request', content: object = {}): Promise<unknown> {
    const header = {
      msg_id: uuid(),
      msg_type: type,
      session: this.client.clientId,
      username: '',
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const message = { channel: 'control', header, parent_header: {}, metadata: {}, content };
    return (await this.client.sendControlMessage(message as never, /* expectReply */ true).done).content;
  }

  /** Asks the kernel to shut down, and kills it if it has not done so after a few seconds. */
  async shutDown(): Promise<void> {
    if (!this.client.isDisposed) this.control('shutdown_request', { restart: false }).catch(() => undefined);
    const timer = setTimeout(() => this.child.kill('SIGKILL'), SHUTDOWN_TIMEOUT_MS);
    await this.exited;
    clearTimeout(timer);
    this.client.dispose();
  }
}
