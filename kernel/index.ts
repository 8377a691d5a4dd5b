/**
 * The package's entry point under Node. It has the same exports as `src/index.ts`, but they come from the prebuilt
 * bundle, and its `Session` can read and write files on disk.
 */
import type * as Portable from '../src/index.js';
import { engine } from './node/engine.js';

export type * from '../src/index.js';
export { Session } from './node/session.js';

export type Machine = Portable.Machine;
export const Machine: typeof Portable.Machine = engine.Machine;
