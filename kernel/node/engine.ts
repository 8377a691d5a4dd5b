/**
 * Loads the engine, which is all of `src/`, as one bundled script, together with the V8 bytecode that the build saved
 * for it. Loading 170 separate modules, and compiling each function at its first call, would take longer than most
 * FORTRAN programs take to run. `scripts/bundle-node.js` writes both files.
 *
 * V8 ignores bytecode that was made by another version or with other flags, and then compiles the script as usual.
 */
import * as dsv from 'd3-dsv';
import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import * as vega from '../../src/display/plot/vega.js';
import type * as Portable from '../../src/index.js';
import { packagePath } from './package.js';

const BUNDLE_FILE = packagePath('dist/kernel/bundled/engine.cjs');
/**
 * The path of the bytecode. The name includes the platform, because a tarball may be packed on one system and installed
 * on another. V8 does not check for that, and can crash.
 */
export const BYTECODE = `${BUNDLE_FILE}.${process.version}-${process.platform}-${process.arch}.bytecode`;

/** The modules that the bundle leaves out, by the name that it passes to `require`. */
const EXTERNAL_MODULES: Readonly<Record<string, unknown>> = { 'd3-dsv': dsv, './vega.js': vega };

/** The bundle, wrapped as a CommonJS module. It is exported so that the build can save its bytecode. */
export const script = new Script(`(module, require) => {${readFileSync(BUNDLE_FILE, 'utf8')}\n}`, {
  filename: BUNDLE_FILE,
  cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
});

const module = { exports: {} };
(script.runInThisContext() as (...args: unknown[]) => void)(module, (name: string) => EXTERNAL_MODULES[name]);

/** The exports of `src/index.ts`. */
export const engine = module.exports as typeof Portable;
