/** The `Session` that the library, the kernel and the command line all use under Node. */
import type { SessionOptions } from '../../src/index.js';
import { engine } from './engine.js';
import { diskFiles } from './files.js';
import { rasterise } from './png.js';

/**
 * One IBM 704, whose core, registers and devices last from cell to cell. It reads and writes files on disk, unless
 * `options.files` is given.
 */
export class Session extends engine.Session {
  constructor(options: SessionOptions = {}) {
    super({ ...options, files: options.files ?? diskFiles, rasterise });
  }
}
