/** The package's entry under Node: the portable library, with a `Session` that can reach the disk. */
import type * as Portable from '../src/index.js';
import { engine } from './node/engine.js';

export type * from '../src/index.js';
export { Session } from './node/session.js';

export type Machine = Portable.Machine;
export const Machine: typeof Portable.Machine = engine.Machine;
