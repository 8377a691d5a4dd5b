/** Puts the kernelspec and the extension where Jupyter looks for them. No Python is needed. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { copyFile, cp, mkdir, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { writeWhole } from '../node/files.js';
import { LAUNCHER, NAME, WrongCall, inPackage } from '../node/package.js';

export interface KernelSpec {
  readonly argv: readonly string[];
  readonly display_name: string;
  readonly language: string;
}

export interface Destination {
  readonly sysPrefix?: boolean;
  readonly prefix?: string;
}

/** The package's kernel.json, with the command's name replaced by where it is. */
export function kernelSpec(): KernelSpec {
  const template = JSON.parse(readFileSync(inPackage('kernel.json'), 'utf8')) as KernelSpec;
  return { ...template, argv: [...LAUNCHER, ...template.argv.slice(1)] };
}

function userData(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return resolve(JUPYTER_DATA_DIR);
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Jupyter');
  if (process.platform === 'win32') return APPDATA ? join(APPDATA, 'jupyter') : join(homedir(), '.jupyter', 'data');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'jupyter');
}

export const PYTHONS = process.platform === 'win32' ? ['py', 'python'] : ['python3', 'python'];

function sysPrefix(): string | undefined {
  const ask = (python: string): string | undefined =>
    (spawnSync(python, ['-c', 'import sys; print(sys.prefix)'], { encoding: 'utf8' }).stdout as string | null)?.trim();
  return process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX || PYTHONS.map(ask).find(Boolean);
}

const underPrefix = (prefix: string): string => resolve(prefix, 'share', 'jupyter');
const specFolder = (data: string, name = NAME): string => join(data, 'kernels', name);
const extensionFolder = (data: string): string => join(data, 'labextensions', NAME);

function dataFolder(destination: Destination): string {
  const prefix = destination.sysPrefix ? sysPrefix() : destination.prefix;
  if (destination.sysPrefix && !prefix) {
    throw new WrongCall('no Python environment is active; name its folder with --prefix');
  }
  return prefix === undefined ? userData() : underPrefix(prefix);
}

/** Gives the folder that it wrote. */
export async function writeSpec(data: string, name = NAME, spec = kernelSpec()): Promise<string> {
  const folder = specFolder(data, name);
  try {
    await mkdir(folder, { recursive: true });
    await writeWhole(join(folder, 'kernel.json'), `${JSON.stringify(spec, undefined, 2)}\n`);
    if (name === NAME) await copyFile(inPackage('kernel/logo-svg.svg'), join(folder, 'logo-svg.svg'));
  } catch (thrown) {
    throw new Error(`cannot write the kernelspec in ${folder}: ${messageOf(thrown)}`, { cause: thrown });
  }
  return folder;
}

/** Gives the folder that it wrote. JupyterLab finds it at the next page load. */
export async function writeExtension(data: string): Promise<string> {
  const folder = extensionFolder(data);
  try {
    await rm(folder, { recursive: true, force: true });
    await cp(inPackage(`dist/browser/${NAME}`), folder, { recursive: true });
  } catch (thrown) {
    throw new Error(`cannot write the extension in ${folder}: ${messageOf(thrown)}`, { cause: thrown });
  }
  return folder;
}

export async function install(destination: Destination): Promise<void> {
  const data = dataFolder(destination);
  console.log(`Installed the kernel in ${await writeSpec(data)}`);
  console.log(`Installed the JupyterLab extension in ${await writeExtension(data)}`);
}

export async function uninstall(destination: Destination): Promise<void> {
  const data = dataFolder(destination);
  const found = [specFolder(data), extensionFolder(data)].filter((folder) => existsSync(folder));
  for (const folder of found) {
    await rm(folder, { recursive: true, force: true });
    console.log(`Removed ${folder}`);
  }
  if (found.length === 0) console.log(`No kernel was installed in ${specFolder(data)}`);
}

function troubleWith(folder: string): string | undefined {
  try {
    const { argv } = JSON.parse(readFileSync(join(folder, 'kernel.json'), 'utf8')) as KernelSpec;
    const lost = argv.slice(0, 2).find((path) => !existsSync(path));
    return lost && `${lost} is no longer there`;
  } catch (thrown) {
    return messageOf(thrown);
  }
}

/** A new version of Node moves the paths in a kernelspec. Gives the exit status. */
export function check(destination: Destination): number {
  const prefixes = [sysPrefix(), '/usr/local', '/usr'].flatMap((prefix) => (prefix ? underPrefix(prefix) : []));
  const everywhere = [...(process.env.JUPYTER_PATH?.split(delimiter) ?? []), userData(), ...prefixes];
  const searched = Object.keys(destination).length > 0 ? [dataFolder(destination)] : everywhere;
  const found = [...new Set(searched.map((data) => specFolder(data)))]
    .filter((folder) => existsSync(folder))
    .map((folder) => ({ folder, trouble: troubleWith(folder) }));
  for (const { folder, trouble } of found) {
    console.log(trouble ? `${folder} is stale: ${trouble}. Install it again.` : `${folder} is sound.`);
  }
  if (found.length === 0) console.log(`The kernel is not installed. Run ${NAME} install.`);
  return found.length > 0 && found.every(({ trouble }) => !trouble) ? 0 : 1;
}
