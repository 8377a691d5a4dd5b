/** Where this package is, and what it calls itself. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const NAME = 'fortran704';

export const inPackage = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const { version: VERSION } = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')) as { version: string };

/** Absolute, because an editor started from a desktop lacks the shell's PATH, and npm's Windows shims are not programs. */
export const LAUNCHER = [process.execPath, inPackage('dist/kernel/main.js')];

export const cacheFolder = (): string =>
  join(process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.cache'), NAME);

/** The command line was wrong, or names something that cannot be used. */
export class WrongCall extends Error {}

export const say = (text: string): void => void process.stderr.write(`${text}\n`);
