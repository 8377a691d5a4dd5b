/**
 * Implements `fortran704 install` and `uninstall`. Installing writes three things in a Jupyter data folder: the
 * kernelspec (which tells Jupyter how to start the kernel), the JupyterLab extension, and an nbconvert template. No
 * Python is needed.
 */
import { existsSync, readFileSync } from 'node:fs';
import { chmod, copyFile, cp, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { writeAtomically } from '../node/files.js';
import { MAIN_SCRIPT, PACKAGE_NAME, packagePath } from '../node/package.js';
import { findStableNodePath, resolveDataFolder, type Destination } from './paths.js';

export interface KernelSpec {
  readonly argv: readonly string[];
  readonly display_name: string;
  readonly language: string;
}

/** The folders that are installed along with the kernelspec. Each is copied from the package to the data folder. */
const EXTRA_FOLDERS = [
  { title: 'the JupyterLab extension', from: `dist/browser/${PACKAGE_NAME}`, to: `labextensions/${PACKAGE_NAME}` },
  { title: "nbconvert's template for scripts", from: 'kernel/nbconvert', to: `nbconvert/templates/${PACKAGE_NAME}` },
];

/**
 * Returns the package's kernel.json, with absolute paths to Node and to the main script. The bare command would not do:
 * an editor may lack the shell's PATH, and npm's shims on Windows are not executables.
 */
export function buildKernelSpec(): KernelSpec {
  const template = JSON.parse(readFileSync(packagePath('kernel.json'), 'utf8')) as KernelSpec;
  return { ...template, argv: [findStableNodePath(), MAIN_SCRIPT, ...template.argv.slice(1)] };
}

export const specFolder = (dataFolder: string, name = PACKAGE_NAME): string => join(dataFolder, 'kernels', name);

export const installedFolders = (dataFolder: string): string[] => [
  specFolder(dataFolder),
  ...EXTRA_FOLDERS.map(({ to }) => join(dataFolder, to)),
];

/** Writes a kernelspec, by default our own. Returns the folder that it is in. */
export async function writeSpec(dataFolder: string, name = PACKAGE_NAME, spec = buildKernelSpec()): Promise<string> {
  const folder = specFolder(dataFolder, name);
  try {
    await mkdir(folder, { recursive: true });
    await writeAtomically(join(folder, 'kernel.json'), `${JSON.stringify(spec, undefined, 2)}\n`);
    if (name === PACKAGE_NAME) await copyFile(packagePath('kernel/logo-svg.svg'), join(folder, 'logo-svg.svg'));
  } catch (thrown) {
    throw new Error(`cannot write the kernelspec in ${folder}: ${messageOf(thrown)}`, { cause: thrown });
  }
  return folder;
}

export async function copyExtraFolders(dataFolder: string): Promise<void> {
  for (const { title, from, to } of EXTRA_FOLDERS) {
    try {
      await rm(join(dataFolder, to), { recursive: true, force: true });
      await cp(packagePath(from), join(dataFolder, to), { recursive: true });
    } catch (thrown) {
      throw new Error(`cannot write ${title} in ${join(dataFolder, to)}: ${messageOf(thrown)}`, { cause: thrown });
    }
  }
}

async function makeReadableByAll(folder: string): Promise<void> {
  for (const path of ['', ...(await readdir(folder, { recursive: true }))].map((name) => join(folder, name))) {
    const stats = await stat(path);
    await chmod(path, stats.mode | (stats.isDirectory() ? 0o555 : 0o444));
  }
}

export async function install(destination: Destination): Promise<void> {
  const dataFolder = resolveDataFolder(destination);
  // An installation under a prefix is for other users too, so it must be readable whatever the installer's umask is.
  const isShared = destination.prefix !== undefined || destination.sysPrefix;
  if (isShared) process.umask(0o022);
  console.log(`Installed the kernel in ${await writeSpec(dataFolder)}`);
  await copyExtraFolders(dataFolder);
  for (const { title, to } of EXTRA_FOLDERS) console.log(`Installed ${title} in ${join(dataFolder, to)}`);
  if (isShared) await Promise.all(installedFolders(dataFolder).map(makeReadableByAll));
}

export async function uninstall(destination: Destination): Promise<void> {
  const dataFolder = resolveDataFolder(destination);
  const found = installedFolders(dataFolder).filter((folder) => existsSync(folder));
  for (const folder of found) {
    await rm(folder, { recursive: true, force: true });
    console.log(`Removed ${folder}`);
  }
  if (found.length === 0) console.log(`No kernel was installed in ${specFolder(dataFolder)}`);
}
