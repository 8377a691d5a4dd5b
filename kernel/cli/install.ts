/** Puts the kernelspec and its companions where Jupyter looks for them. No Python is needed. */
import { existsSync, readFileSync } from 'node:fs';
import { chmod, copyFile, cp, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { writeAtomically } from '../node/files.js';
import { MAIN_SCRIPT, PACKAGE_NAME, packagePath } from '../node/package.js';
import { dataFolder, stableNode, type Destination } from './places.js';

export interface KernelSpec {
  readonly argv: readonly string[];
  readonly display_name: string;
  readonly language: string;
}

/** Folders that are copied whole, from the package to a Jupyter data folder. */
const COMPANIONS = [
  { title: 'the JupyterLab extension', from: `dist/browser/${PACKAGE_NAME}`, to: `labextensions/${PACKAGE_NAME}` },
  { title: "nbconvert's template for scripts", from: 'kernel/nbconvert', to: `nbconvert/templates/${PACKAGE_NAME}` },
];

/** The package's kernel.json. Its paths are absolute, since an editor may lack the shell's PATH, and npm's Windows shims are not programs. */
export function kernelSpec(): KernelSpec {
  const template = JSON.parse(readFileSync(packagePath('kernel.json'), 'utf8')) as KernelSpec;
  return { ...template, argv: [stableNode(), MAIN_SCRIPT, ...template.argv.slice(1)] };
}

export const specFolder = (data: string, name = PACKAGE_NAME): string => join(data, 'kernels', name);

export const installedFolders = (data: string): string[] => [
  specFolder(data),
  ...COMPANIONS.map(({ to }) => join(data, to)),
];

/** Gives the folder that it wrote. */
export async function writeSpec(data: string, name = PACKAGE_NAME, spec = kernelSpec()): Promise<string> {
  const folder = specFolder(data, name);
  try {
    await mkdir(folder, { recursive: true });
    await writeAtomically(join(folder, 'kernel.json'), `${JSON.stringify(spec, undefined, 2)}\n`);
    if (name === PACKAGE_NAME) await copyFile(packagePath('kernel/logo-svg.svg'), join(folder, 'logo-svg.svg'));
  } catch (thrown) {
    throw new Error(`cannot write the kernelspec in ${folder}: ${messageOf(thrown)}`, { cause: thrown });
  }
  return folder;
}

export async function writeCompanions(data: string): Promise<void> {
  for (const { title, from, to } of COMPANIONS) {
    try {
      await rm(join(data, to), { recursive: true, force: true });
      await cp(packagePath(from), join(data, to), { recursive: true });
    } catch (thrown) {
      throw new Error(`cannot write ${title} in ${join(data, to)}: ${messageOf(thrown)}`, { cause: thrown });
    }
  }
}

async function openToAll(folder: string): Promise<void> {
  for (const path of ['', ...(await readdir(folder, { recursive: true }))].map((name) => join(folder, name))) {
    const facts = await stat(path);
    await chmod(path, facts.mode | (facts.isDirectory() ? 0o555 : 0o444));
  }
}

export async function install(destination: Destination): Promise<void> {
  const data = dataFolder(destination);
  // A prefix is for others too, however private the installer's own files are.
  const isShared = destination.prefix !== undefined || destination.sysPrefix;
  if (isShared) process.umask(0o022);
  console.log(`Installed the kernel in ${await writeSpec(data)}`);
  await writeCompanions(data);
  for (const { title, to } of COMPANIONS) console.log(`Installed ${title} in ${join(data, to)}`);
  if (isShared) await Promise.all(installedFolders(data).map(openToAll));
}

export async function uninstall(destination: Destination): Promise<void> {
  const data = dataFolder(destination);
  const found = installedFolders(data).filter((folder) => existsSync(folder));
  for (const folder of found) {
    await rm(folder, { recursive: true, force: true });
    console.log(`Removed ${folder}`);
  }
  if (found.length === 0) console.log(`No kernel was installed in ${specFolder(data)}`);
}
