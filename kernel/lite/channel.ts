/** What the page and the kernel's worker post to each other. */
import type { Message } from '../protocol/messages.js';

export interface Routed extends Message {
  readonly channel: 'shell' | 'control' | 'stdin' | 'iopub';
}

/** What only the page can do. */
export interface PageServices {
  readonly read: (path: string) => Promise<Uint8Array>;
  readonly write: (path: string, contents: string | Uint8Array) => Promise<void>;
  readonly rasterise: (svg: string, scale: number) => Promise<Uint8Array>;
}

export type ToWorker =
  | { readonly kind: 'message'; readonly message: Routed }
  | { readonly kind: 'interrupt' }
  | { readonly kind: 'served'; readonly call: number; readonly value?: unknown; readonly failure?: string };

export type ToPage =
  | { readonly kind: 'ready' }
  | { readonly kind: 'message'; readonly message: Routed }
  | {
      readonly kind: 'serve';
      readonly call: number;
      readonly service: keyof PageServices;
      readonly operands: unknown[];
    };
