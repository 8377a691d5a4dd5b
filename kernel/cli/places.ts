/** Where Jupyter, Python and Node keep things on each system. */
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '../node/package.js';

export interface Destination {
  readonly sysPrefix?: boolean;
  readonly prefix?: string;
}

type System = Pick<NodeJS.Process, 'platform' | 'env'>;

export const PYTHONS = process.platform === 'win32' ? ['py', 'python'] : ['python3', 'python'];

/** By the rules of jupyter_core. */
export function userData({ platform, env }: System = process, home = homedir()): string {
  if (env.JUPYTER_DATA_DIR) return resolve(env.JUPYTER_DATA_DIR);
  const isNative = !/^(no?|false|off|0|0\.0)$/i.test(env.JUPYTER_PLATFORM_DIRS ?? 'no');
  if (platform === 'darwin') {
    return isNative
      ? join(env.XDG_DATA_HOME || join(home, 'Library', 'Application Support'), 'Jupyter')
      : join(home, 'Library', 'Jupyter');
  }
  if (platform !== 'win32') return join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'jupyter');
  if (isNative) return join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'Jupyter');
  return env.APPDATA ? join(env.APPDATA, 'jupyter') : join(home, '.jupyter', 'data');
}

export function sysPrefix(): string | undefined {
  // JSON is ASCII, whatever code page Python would print in.
  function ask(python: string): string | undefined {
    const { status, stdout } = spawnSync(python, ['-c', 'import json, sys; print(json.dumps(sys.prefix))'], {
      encoding: 'utf8',
    });
    const [text] = (status === 0 && /^".*"/m.exec(stdout)) || [];
    return text && (JSON.parse(text) as string);
  }
  return process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX || PYTHONS.map(ask).find(Boolean);
}

export const underPrefix = (prefix: string): string => resolve(prefix, 'share', 'jupyter');

export function dataFolder(destination: Destination): string {
  const prefix = destination.sysPrefix ? sysPrefix() : destination.prefix;
  if (destination.sysPrefix && !prefix) {
    throw new UsageError('no Python environment is active; name its folder with --prefix');
  }
  return prefix === undefined ? userData() : underPrefix(prefix);
}

/** Links that a version manager or a package manager makes for one shell or one script. */
const FLEETING = /multishells|yarn--|xfs-|node_modules/;

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** Node knows itself by a path that an upgrade may delete. A link to it lasts. */
export function stableNode(node = process.execPath, path = process.env.PATH ?? ''): string {
  const homebrew = node.replace(/\/Cellar\/([^/]+)\/[^/]+\//, '/opt/$1/');
  const onPath = path
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, basename(node)));
  const isLink = (each: string): boolean => each !== node && !FLEETING.test(each) && realPath(each) === node;
  const hasVersion = /\d/.test(node);
  return (hasVersion && [homebrew, ...onPath].find(isLink)) || node;
}
