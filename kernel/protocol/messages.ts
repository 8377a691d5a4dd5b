/** Jupyter's messages, however they travel. */
import type { KernelMessage } from '@jupyterlab/services';

export const PROTOCOL_VERSION = '5.4';

export type Fields = Readonly<Record<string, unknown>>;

export interface Message {
  readonly header: Omit<KernelMessage.IHeader, 'msg_type'> & { readonly msg_type: string };
  readonly parent_header: object;
  readonly metadata: object;
  readonly content: Fields;
}

export const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
