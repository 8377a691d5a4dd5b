/** The connection file, and sending on a socket. Both the kernel and the client use these. */
import { getHashes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Writable } from 'zeromq';
import { messageOf } from '../../src/text/words.js';
import { WrongCall } from '../node/package.js';
import { isObject, type Fields } from '../protocol/messages.js';
import { Wire } from './wire.js';

export const CHANNELS = ['shell', 'control', 'stdin', 'iopub', 'hb'] as const;
export type Channel = (typeof CHANNELS)[number];

export interface Connection {
  readonly addresses: Readonly<Record<Channel, string>>;
  readonly wire: Wire;
  /** Where the server asks for the sockets to be encrypted. */
  readonly curve?: { readonly curvePublicKey: string; readonly curveSecretKey: string };
}

function curveOf({ curve_publickey: curvePublicKey, curve_secretkey: curveSecretKey }: Fields): Connection['curve'] {
  if (!curvePublicKey && !curveSecretKey) return undefined;
  const isKey = (key: unknown): key is string => typeof key === 'string' && key.length === 40;
  if (isKey(curvePublicKey) && isKey(curveSecretKey)) return { curvePublicKey, curveSecretKey };
  throw new Error('its curve_publickey and curve_secretkey must each have 40 characters');
}

function connectionOf(file: unknown): Connection {
  if (!isObject(file)) throw new Error('it is not a JSON object');
  const { transport = 'tcp', ip, key, signature_scheme: scheme = 'hmac-sha256' } = file;
  if (transport !== 'tcp' && transport !== 'ipc') throw new Error('its transport is neither tcp nor ipc');
  if (typeof ip !== 'string' || typeof key !== 'string') throw new Error('it needs an ip and a key');
  const hash = typeof scheme === 'string' ? scheme.replace(/^hmac-/, '') : '';
  if (key !== '' && !getHashes().includes(hash)) {
    throw new Error(`its signature_scheme ${JSON.stringify(scheme)} is unknown`);
  }

  const address = (channel: Channel): string => {
    const port = file[`${channel}_port`];
    if (typeof port !== 'number' || !Number.isInteger(port) || port < 0) throw new Error(`it has no ${channel}_port`);
    return transport === 'ipc' ? `ipc://${ip}-${port}` : `tcp://${ip === 'localhost' ? '127.0.0.1' : ip}:${port}`;
  };
  return {
    addresses: Object.fromEntries(CHANNELS.map((channel) => [channel, address(channel)])) as Connection['addresses'],
    wire: new Wire(key, hash),
    curve: curveOf(file),
  };
}

export function readConnection(path: string): Connection {
  try {
    return connectionOf(JSON.parse(readFileSync(path, 'utf8')));
  } catch (thrown) {
    throw new WrongCall(`cannot use the connection file ${path}: ${messageOf(thrown)}`);
  }
}

/** Sends one message at a time: zeromq throws if a send begins before the last has ended. */
export class Outbox {
  private last: Promise<void> = Promise.resolve();

  constructor(
    private readonly socket: Writable,
    private readonly complain: (reason: string) => void,
  ) {}

  send(frames: (Buffer | string)[]): void {
    this.last = this.last
      .then(() => this.socket.send(frames))
      .catch((thrown: unknown) => this.complain(messageOf(thrown)));
  }

  get drained(): Promise<void> {
    return this.last;
  }
}
