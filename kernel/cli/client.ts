/** Starts a kernel and talks to it with JupyterLab's own client, which is handed ZeroMQ sockets dressed as a WebSocket. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { KernelConnection, type ServerConnection } from '@jupyterlab/services';
import { deserialize, serialize } from '@jupyterlab/services/lib/kernel/serialize.js';
import { v4 as uuid } from 'uuid';
import { Dealer, Subscriber } from 'zeromq';
import { MAIN_SCRIPT, PACKAGE_NAME, printError } from '../node/package.js';
import { PROTOCOL_VERSION, type Message } from '../protocol/messages.js';
import { CHANNELS, Outbox, readConnection, type Connection } from '../zeromq/connection.js';

const PATIENCE_MS = 5000;
const ANSWER_MS = 120_000;

type Sendable = 'shell' | 'control' | 'stdin';

function webSocketOver({ addresses, wire }: Connection): typeof WebSocket {
  class OverZeroMq {
    /** An empty protocol asks for messages as JSON text. */
    readonly protocol = '';
    onopen?: (event: object) => void;
    onmessage?: (event: { data: string }) => void;
    /** The kernel sends a prompt to the identity that sent the cell. */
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
      const message = JSON.parse(text) as Message & { channel: Sendable };
      this.outboxes.get(message.channel)?.send(wire.encode({ ...message, identities: [] }));
    }

    close(): void {
      for (const socket of [...Object.values(this.dealers), this.iopub]) socket.close();
    }

    private async listen(channel: Sendable | 'iopub'): Promise<void> {
      const socket = channel === 'iopub' ? this.iopub : this.dealers[channel];
      socket.connect(addresses[channel]);
      for await (const frames of socket) {
        this.onmessage?.({ data: JSON.stringify({ ...wire.decode(frames), identities: undefined, channel }) });
      }
    }
  }
  return OverZeroMq as unknown as typeof WebSocket;
}

/** Ports on loopback that were free a moment ago. */
export async function freePorts(): Promise<number[]> {
  const servers = CHANNELS.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export interface LaunchOptions {
  readonly cwd?: string;
  /** As in a kernelspec. */
  readonly argv?: readonly string[];
  /** Fields for the connection file. */
  readonly connection?: object;
  /** To `keep` the kernel's log is to tell from it why the kernel died. */
  readonly log?: 'inherit' | 'keep' | 'ignore';
}

export class KernelProcess {
  readonly client: KernelConnection;
  readonly exited: Promise<unknown>;
  private log = '';

  private constructor(
    readonly child: ChildProcess,
    readonly connection: Connection,
    folder: string,
  ) {
    // The client would ask a server to interrupt or stop the kernel. Here those are control messages.
    const fetch = (): Promise<Response> => Promise.reject(new Error('there is no Jupyter server'));
    // `makeSettings` would wake Node's HTTP client, which dies under `ulimit -v` for want of a WebAssembly memory.
    const serverSettings = {
      baseUrl: 'http://localhost/',
      wsUrl: 'ws://localhost/',
      token: '',
      WebSocket: webSocketOver(connection),
      Request: class {},
      fetch,
      serializer: { serialize, deserialize },
    } as unknown as ServerConnection.ISettings;
    // It reports each connection on the console, and stdout is for the printer.
    console.debug = () => undefined;
    this.client = new KernelConnection({
      model: { id: uuid(), name: PACKAGE_NAME },
      serverSettings,
      handleComms: false,
    });
    child.stderr?.on('data', (chunk) => (this.log = `${this.log}${chunk}`.slice(0, 10_000)));
    this.exited = once(child, 'close').finally(() => rm(folder, { recursive: true, force: true }));
  }

  /** Resolves when the kernel has answered kernel_info. */
  static async launch({
    cwd,
    argv = [process.execPath, MAIN_SCRIPT, 'kernel', '{connection_file}'],
    connection,
    log = 'inherit',
  }: LaunchOptions = {}): Promise<KernelProcess> {
    const folder = await mkdtemp(join(tmpdir(), `${PACKAGE_NAME}-`));
    const file = join(folder, 'connection.json');
    const ports = Object.fromEntries((await freePorts()).map((port, at) => [`${CHANNELS[at]}_port`, port]));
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
    await kernel.inTime(kernel.client.info);
    return kernel;
  }

  /** Waits for something, unless the kernel dies first. */
  async whileAlive<T>(waited: Promise<T>): Promise<T> {
    const died = this.exited.then(() => {
      const [cause] = /^(\w*Error\b|fortran704:).*/m.exec(this.log) ?? [];
      throw new Error(`the kernel process ended${cause ? ` (${cause})` : ''}`);
    });
    return Promise.race([waited, died]).catch((thrown: unknown) => {
      this.client.dispose();
      throw thrown;
    });
  }

  /** The same for what should be quick. A kernel that hangs is ended. */
  inTime<T>(waited: Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.child.kill('SIGKILL'), ANSWER_MS);
    return this.whileAlive(waited).finally(() => clearTimeout(timer));
  }

  /** The client has no method for these two. */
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
    return (await this.client.sendControlMessage(message as never, true).done).content;
  }

  async shutDown(): Promise<void> {
    if (!this.client.isDisposed) this.control('shutdown_request', { restart: false }).catch(() => undefined);
    const timer = setTimeout(() => this.child.kill('SIGKILL'), PATIENCE_MS);
    await this.exited;
    clearTimeout(timer);
    this.client.dispose();
  }
}
