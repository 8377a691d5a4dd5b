/** The shape of a Jupyter message, whichever transport carries it. */
import type { KernelMessage } from '@jupyterlab/services';

export const PROTOCOL_VERSION = '5.4';

/** A parsed JSON object whose fields have not been checked. */
export type JsonObject = Readonly<Record<string, unknown>>;

export interface Message {
  readonly header: Omit<KernelMessage.IHeader, 'msg_type'> & { readonly msg_type: string };
  readonly parent_header: object;
  readonly metadata: object;
  readonly content: JsonObject;
}

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
