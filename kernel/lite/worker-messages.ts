/**
 * The messages between the JupyterLite page and the Web Worker that runs the kernel. Besides carrying Jupyter messages,
 * they let the worker call a `PageServices` function: it posts `serve`, and the page replies with `served`.
 */
import type { Message } from '../protocol/messages.js';

/** A Jupyter message, with the name of its channel. */
export interface RoutedMessage extends Message {
  readonly channel: 'shell' | 'control' | 'stdin' | 'iopub';
}

/** What the worker cannot do for itself: read and write the site's files, and convert SVG to PNG. */
export interface PageServices {
  readonly read: (path: string) => Promise<Uint8Array>;
  readonly write: (path: string, contents: string | Uint8Array) => Promise<void>;
  readonly rasterise: (svg: string, scale: number) => Promise<Uint8Array>;
}

export type ToWorker =
  | { readonly kind: 'message'; readonly message: RoutedMessage }
  | { readonly kind: 'interrupt' }
  | { readonly kind: 'served'; readonly callId: number; readonly value?: unknown; readonly failure?: string };

export type ToPage =
  | { readonly kind: 'ready' }
  | { readonly kind: 'message'; readonly message: RoutedMessage }
  | {
      readonly kind: 'serve';
      readonly callId: number;
      readonly service: keyof PageServices;
      readonly args: unknown[];
    };
