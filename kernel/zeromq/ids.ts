/** Ids for messages and displays. */
import type { v4 } from 'uuid';

/**
 * uuid's index has a module for each kind of id. Loading them all wakes V8's optimiser, which adds 4 MB to an idle
 * kernel. So this takes the one that it needs, as long as a release of uuid keeps it there.
 */
export const newId: () => string = await import(new URL('v4.js', import.meta.resolve('uuid')).href).then(
  (alone: { default: typeof v4 }) => alone.default,
  async () => (await import('uuid')).v4,
);
