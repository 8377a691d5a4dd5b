/** Finds Jupyter's data folders, the active Python environment, and a path to Node that will survive upgrades. */
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '../node/errors.js';

/** The `--sys-prefix` and `--prefix` options. With neither, the destination is the user's own data folder. */
export interface Destination {
  readonly sysPrefix?: boolean;
  readonly prefix?: string;
}

type System = Pick<NodeJS.Process, 'platform' | 'env'>;

export const PYTHON_COMMANDS = process.platform === 'win32' ? ['py', 'python'] : ['python3', 'python'];

/** Returns the user's Jupyter data folder, by the same rules as jupyter_core. */
export function userDataFolder({ platform, env }: System = process, home = homedir()): string {
  if (env.JUPYTER_DATA_DIR) return resolve(env.JUPYTER_DATA_DIR);
  const usesPlatformDirs = !/^(no?|false|off|0|0\.0)$/i.test(env.JUPYTER_PLATFORM_DIRS ?? 'no');
  if (platform === 'darwin') {
    return usesPlatformDirs
      ? join(env.XDG_DATA_HOME || join(home, 'Library', 'Application Support'), 'Jupyter')
      : join(home, 'Library', 'Jupyter');
  }
  if (platform !== 'win32') return join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'jupyter');
  if (usesPlatformDirs) return join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'Jupyter');
  return env.APPDATA ? join(env.APPDATA, 'jupyter') : join(home, '.jupyter', 'data');
}

/** Returns the folder of the active Python environment, which Python calls `sys.prefix`. */
export function findSysPrefix(): string | undefined {
  // Ask for JSON, which is ASCII whatever code page Python prints in.
  function askPython(python: string): string | undefined {
    const { status, stdout } = spawnSync(python, ['-c', 'import json, sys; print(json.dumps(sys.prefix))'], {
      encoding: 'utf8',
    });
    if (status !== 0) return undefined;
    const text = /^".*"/m.exec(stdout)?.[0];
    return text && (JSON.parse(text) as string);
  }
  return process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX || PYTHON_COMMANDS.map(askPython).find(Boolean);
}

export const dataFolderUnder = (prefix: string): string => resolve(prefix, 'share', 'jupyter');

/** Returns the Jupyter data folder that the options choose. */
export function resolveDataFolder(destination: Destination): string {
  const prefix = destination.sysPrefix ? findSysPrefix() : destination.prefix;
  if (destination.sysPrefix && !prefix) {
    throw new UsageError('no Python environment is active; name its folder with --prefix');
  }
  return prefix === undefined ? userDataFolder() : dataFolderUnder(prefix);
}

/** Matches the links to Node that a version manager or a package manager makes for just one shell or one script. */
const TEMPORARY_LINK = /multishells|yarn--|xfs-|node_modules/;

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/**
 * Returns a path to Node that should survive an upgrade. Node's own path may contain a version number, and then an
 * upgrade may delete it. In that case this prefers a link to it: Homebrew's, or one on the PATH.
 */
export function findStableNodePath(node = process.execPath, path = process.env.PATH ?? ''): string {
  // Turns .../Cellar/node/22.1.0/bin/node into .../opt/node/bin/node.
  const homebrew = node.replace(/\/Cellar\/([^/]+)\/[^/]+\//, '/opt/$1/');
  const onPath = path
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, basename(node)));
  const isLastingLink = (each: string): boolean =>
    each !== node && !TEMPORARY_LINK.test(each) && realPath(each) === node;
  const mayHaveVersion = /\d/.test(node);
  if (!mayHaveVersion) return node;
  return [homebrew, ...onPath].find(isLastingLink) ?? node;
}
