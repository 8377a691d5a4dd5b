/** Where this package is, and what it calls itself. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const NAME = 'fortran704';

export const inPackage = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const { version: VERSION } = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')) as { version: string };

export const MAIN = inPackage('dist/kernel/main.js');

/** Not under LOCALAPPDATA, where the Microsoft Store's Python would write to a copy that no one else sees. */
export const cacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), NAME);

/** The command line was wrong, or names something that cannot be used. */
export class WrongCall extends Error {}

export const say = (text: string): void => void process.stderr.write(`${text}\n`);
