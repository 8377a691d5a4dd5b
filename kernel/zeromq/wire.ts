/**
 * Encodes and decodes Jupyter's wire format. A message is a list of ZeroMQ frames: routing identities, a delimiter, an
 * HMAC signature, and four frames of JSON (header, parent header, metadata and content).
 */
import { createHmac, timingSafeEqual } from 'node:crypto';
import { isObject, type Message } from '../protocol/messages.js';

const DELIMITER = '<IDS|MSG>';
const JSON_FRAME_COUNT = 4;

/** A message, with the identities that route a reply to its sender. On IOPub the only identity is the topic. */
export interface Envelope extends Message {
  readonly identities: readonly Buffer[];
}

export class WireCodec {
  /** If the key is empty, messages are neither signed nor checked. */
  constructor(
    private readonly key: string,
    private readonly hashAlgorithm: string,
  ) {}

  encode({ identities, header, parent_header, metadata, content }: Envelope): (Buffer | string)[] {
    const parts = [header, parent_header, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...identities, DELIMITER, this.sign(parts), ...parts];
  }

  /** Throws an error that gives the reason if the message is malformed or its signature is wrong. */
  decode(frames: readonly Buffer[]): Envelope {
    const delimiterAt = frames.findIndex(
      (frame) => frame.length === DELIMITER.length && frame.toString() === DELIMITER,
    );
    const [signature, ...parts] = frames.slice(delimiterAt + 1, delimiterAt + 2 + JSON_FRAME_COUNT);
    if (delimiterAt < 0 || parts.length < JSON_FRAME_COUNT) throw new Error('it lacks some of its frames');
    const expected = Buffer.from(this.sign(parts));
    if (this.key !== '' && !(signature.length === expected.length && timingSafeEqual(signature, expected))) {
      throw new Error('its signature is wrong');
    }

    const [header, parent, metadata, content] = parts.map((part): unknown => JSON.parse(part.toString()));
    if (!isObject(header) || typeof header.msg_type !== 'string' || typeof header.msg_id !== 'string') {
      throw new Error('its header lacks a type or an id');
    }
    if (!isObject(content)) throw new Error('its content is not an object');
    return {
      identities: frames.slice(0, delimiterAt),
      header: header as unknown as Message['header'],
      parent_header: isObject(parent) ? parent : {},
      metadata: isObject(metadata) ? metadata : {},
      content,
    };
  }

  private sign(parts: readonly Buffer[]): string {
    return this.key === ''
      ? ''
      : parts.reduce((hmac, part) => hmac.update(part), createHmac(this.hashAlgorithm, this.key)).digest('hex');
  }
}
