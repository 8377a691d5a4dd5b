/**
 * All of src/, as Node loads it: one script, with the bytecode that V8 made of it when the package was built. Loading
 * 170 modules and compiling each function at its first call would take longer than most programs take to run.
 *
 * V8 passes over the bytecode if it is for another version or other flags, and compiles the script as usual.
 */
import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import * as dsv from 'd3-dsv';
import * as vega from '../../src/display/plot/vega.js';
import type * as Portable from '../../src/index.js';
import { inPackage } from './package.js';

const FILE = inPackage('dist/kernel/bundled/engine.cjs');
/** A tarball may be packed on one system and installed on another. V8 does not check for that, and can crash. */
export const BYTECODE = `${FILE}.${process.version}-${process.platform}-${process.arch}.bytecode`;

/** What the script leaves out; see scripts/bundle-node.js. */
const OUTSIDE: Readonly<Record<string, unknown>> = { 'd3-dsv': dsv, './vega.js': vega };

export const script = new Script(`(module, require) => {${readFileSync(FILE, 'utf8')}\n}`, {
  filename: FILE,
  cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
});

const module = { exports: {} };
(script.runInThisContext() as (...given: unknown[]) => void)(module, (name: string) => OUTSIDE[name]);

export const engine = module.exports as typeof Portable;
