/** Makes unique ids for messages and displays. */
import type { v4 } from 'uuid';

/**
 * Returns a random UUID. Importing `uuid` itself loads a module for every kind of id, which starts V8's optimiser and
 * adds 4 MB to an idle kernel. So this imports only `v4.js`, and falls back on the whole package if that file moves.
 */
export const newId: () => string = await import(new URL('v4.js', import.meta.resolve('uuid')).href).then(
  (v4Module: { default: typeof v4 }) => v4Module.default,
  async () => (await import('uuid')).v4,
);
