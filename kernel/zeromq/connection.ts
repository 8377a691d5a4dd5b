/**
 * Reads Jupyter's connection file, which gives a kernel's ports and keys, and queues messages for a ZeroMQ socket. The
 * kernel and the client in `kernel/cli/client.ts` both use this file.
 */
import { getHashes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Writable } from 'zeromq';
import { messageOf } from '../../src/text/words.js';
import { UsageError } from '../node/errors.js';
import { isObject, type JsonObject } from '../protocol/messages.js';
import { WireCodec } from './wire.js';

/** The kernel has one socket for each channel. `hb` is the heartbeat. */
export const CHANNELS = ['shell', 'control', 'stdin', 'iopub', 'hb'] as const;
export type Channel = (typeof CHANNELS)[number];

export interface Connection {
  readonly addresses: Readonly<Record<Channel, string>>;
  /** Encodes and signs messages with the connection's key. */
  readonly wire: WireCodec;
  /** The CurveZMQ keys. Present only if the Jupyter server asks for encrypted sockets. */
  readonly curve?: { readonly curvePublicKey: string; readonly curveSecretKey: string };
}

function parseCurveKeys({
  curve_publickey: curvePublicKey,
  curve_secretkey: curveSecretKey,
}: JsonObject): Connection['curve'] {
  if (!curvePublicKey && !curveSecretKey) return undefined;
  const isKey = (key: unknown): key is string => typeof key === 'string' && key.length === 40;
  if (isKey(curvePublicKey) && isKey(curveSecretKey)) return { curvePublicKey, curveSecretKey };
  throw new Error('its curve_publickey and curve_secretkey must each have 40 characters');
}

function parseConnection(file: unknown): Connection {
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
    wire: new WireCodec(key, hash),
    curve: parseCurveKeys(file),
  };
}

export function readConnection(path: string): Connection {
  try {
    return parseConnection(JSON.parse(readFileSync(path, 'utf8')));
  } catch (thrown) {
    throw new UsageError(`cannot use the connection file ${path}: ${messageOf(thrown)}`);
  }
}

/** Sends messages on a socket one at a time, because zeromq throws if a send begins before the last has ended. */
export class Outbox {
  private lastSend: Promise<void> = Promise.resolve();

  constructor(
    private readonly socket: Writable,
    private readonly onError: (reason: string) => void,
  ) {}

  send(frames: (Buffer | string)[]): void {
    this.lastSend = this.lastSend
      .then(() => this.socket.send(frames))
      .catch((thrown: unknown) => this.onError(messageOf(thrown)));
  }

  /** Resolves when every message queued so far has been sent, or has failed. */
  get drained(): Promise<void> {
    return this.lastSend;
  }
}
