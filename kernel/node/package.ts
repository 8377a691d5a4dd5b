/** The package's name, version and paths. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PACKAGE_NAME = 'fortran704';

/**
 * Makes an absolute path from one that is relative to the package's root. This code runs three folders below the root,
 * in `dist/kernel/node` or `dist/kernel/bundled`.
 */
export const packagePath = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const { version: PACKAGE_VERSION } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
  version: string;
};

export const MAIN_SCRIPT = packagePath('dist/kernel/main.js');

/**
 * The folder for downloads and generated files. On Windows it is not under LOCALAPPDATA, because the Microsoft Store's
 * Python redirects writes there to a private copy that other programs cannot see.
 */
export const cacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), PACKAGE_NAME);
