/** Jupyter's wire format: identities, a delimiter, a signature, and four frames of JSON. */
import { createHmac, timingSafeEqual } from 'node:crypto';
import { isObject, type Message } from '../protocol/messages.js';

const DELIMITER = '<IDS|MSG>';

/** A message, and the way back to its sender. On IOPub that is the topic. */
export interface Envelope extends Message {
  readonly identities: readonly Buffer[];
}

export class Wire {
  /** With an empty key nothing is signed or checked. */
  constructor(
    private readonly key: string,
    private readonly hash: string,
  ) {}

  encode({ identities, header, parent_header, metadata, content }: Envelope): (Buffer | string)[] {
    const parts = [header, parent_header, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...identities, DELIMITER, this.signature(parts), ...parts];
  }

  /** Throws the reason if the frames are not a well-formed message with the right signature. */
  decode(frames: readonly Buffer[]): Envelope {
    const at = frames.findIndex((frame) => frame.length === DELIMITER.length && frame.toString() === DELIMITER);
    if (at < 0 || frames.length < at + 6) throw new Error('it lacks some of its frames');
    const given = frames[at + 1];
    const parts = frames.slice(at + 2, at + 6);
    const right = Buffer.from(this.signature(parts));
    if (this.key !== '' && !(given.length === right.length && timingSafeEqual(given, right))) {
      throw new Error('its signature is wrong');
    }

    const [header, parent, metadata, content] = parts.map((part): unknown => JSON.parse(part.toString()));
    if (!isObject(header) || typeof header.msg_type !== 'string' || typeof header.msg_id !== 'string') {
      throw new Error('its header lacks a type or an id');
    }
    if (!isObject(content)) throw new Error('its content is not an object');
    return {
      identities: frames.slice(0, at),
      header: header as unknown as Message['header'],
      parent_header: isObject(parent) ? parent : {},
      metadata: isObject(metadata) ? metadata : {},
      content,
    };
  }

  private signature(parts: readonly Buffer[]): string {
    return this.key === ''
      ? ''
      : parts.reduce((hmac, part) => hmac.update(part), createHmac(this.hash, this.key)).digest('hex');
  }
}
