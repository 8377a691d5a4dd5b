/**
 * Collects the notebooks and data files that `fortran704 site` publishes. Visitors see them in JupyterLite's file
 * browser.
 */
import { readFile, readdir, stat } from 'node:fs/promises';
import { basename, join, posix, resolve } from 'node:path';
import { decodeText } from '../../src/text/reading.js';
import { messageOf } from '../../src/text/words.js';
import { UsageError } from '../node/errors.js';
import { readBytes } from '../node/files.js';

/** The contents of some files, by relative path. Paths have `/` between folders on every system. */
export type FileTree = Map<string, Uint8Array>;

const isNotebook = (path: string): boolean => /\.ipynb$/i.test(path);

/** Reads all the files under a folder, except hidden files, `node_modules`, `__pycache__` and the path `excluded`. */
export async function readTree(folder: string, excluded?: string): Promise<FileTree> {
  const tree: FileTree = new Map();
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    const path = resolve(folder, entry.name);
    if (/^(\.|node_modules$|__pycache__$)/.test(name) || path === excluded) continue;
    if (entry.isDirectory()) {
      for (const [innerPath, bytes] of await readTree(path, excluded)) tree.set(`${name}/${innerPath}`, bytes);
    } else if ((await stat(path).catch(() => undefined))?.isFile()) tree.set(name, await readFile(path));
  }
  return tree;
}

function checkNotebook(path: string, bytes: Uint8Array): void {
  try {
    if (Array.isArray((JSON.parse(decodeText(bytes)) as { cells?: unknown }).cells)) return;
  } catch {
    // Invalid JSON gets the same error, below.
  }
  throw new UsageError(`${path} is not a notebook`);
}

/**
 * Reads the files and folders that the command line names. Each goes at the top level of the site under its own name.
 * If a folder is the only path, or is the current folder, its contents go at the top level instead.
 */
export async function collectContents(paths: readonly string[], siteFolder: string): Promise<FileTree> {
  const all: FileTree = new Map();
  for (const path of paths) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    const found = await (
      isFolder ? readTree(path, siteFolder) : readBytes(path).then((bytes) => [[basename(path), bytes] as const])
    ).catch((thrown: unknown) => {
      throw new UsageError(`cannot read ${path}: ${messageOf(thrown)}`);
    });
    const keepsName = isFolder && paths.length > 1 && resolve(path) !== resolve();
    for (const [innerPath, bytes] of found) {
      const name = keepsName ? `${basename(resolve(path))}/${innerPath}` : innerPath;
      if (/[#?%\\]/.test(name)) throw new UsageError(`JupyterLite cannot open ${name}; rename it without # ? % or \\`);
      const other = all.get(name);
      if (other && Buffer.compare(other, bytes) !== 0) {
        throw new UsageError(`two different files would both be ${name}; pass the folder of one of them instead`);
      }
      if (isNotebook(name)) checkNotebook(isFolder ? join(path, innerPath) : path, bytes);
      all.set(name, bytes);
    }
  }
  return all;
}

/** The notebook to open for a new visitor. One at the top level is preferred. */
export const firstNotebook = (tree: FileTree): string | undefined => {
  const notebooks = [...tree.keys()].filter(isNotebook);
  return notebooks.find((path) => !path.includes('/')) ?? notebooks.at(0);
};

/**
 * Builds the listing that a Jupyter server's contents API would return for each folder. Each is keyed by the path from
 * which JupyterLite fetches it.
 */
export function buildListings(tree: FileTree): Map<string, object> {
  const now = new Date().toISOString();
  const model = (path: string, type: string, size: number | null = null): object => {
    return {
      name: posix.basename(path),
      path,
      type,
      size,
      created: now,
      last_modified: now,
      writable: true,
      content: null,
      format: null,
      mimetype: null,
    };
  };
  const folders = new Map<string, object[]>([['', []]]);
  // Lists an entry in its folder. A folder that is met for the first time is listed in its own parent too.
  function addToParent(path: string, entry: object): void {
    const parent = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    if (!folders.has(parent)) addToParent(parent, model(parent, 'directory'));
    folders.set(parent, [...(folders.get(parent) ?? []), entry]);
  }
  for (const [path, { length }] of tree) addToParent(path, model(path, isNotebook(path) ? 'notebook' : 'file', length));
  return new Map(
    [...folders].map(([path, content]) => [
      posix.join('api/contents', path, 'all.json'),
      { ...model(path, 'directory'), format: 'json', content },
    ]),
  );
}
