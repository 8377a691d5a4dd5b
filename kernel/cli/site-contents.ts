/** The files that a site's visitors find in their file browser. */
import { readFile, readdir, stat } from 'node:fs/promises';
import { basename, join, posix, resolve } from 'node:path';
import { decodeText } from '../../src/text/reading.js';
import { messageOf } from '../../src/text/words.js';
import { readBytes } from '../node/files.js';
import { UsageError } from '../node/package.js';

/** By path, with `/` between folders. */
export type Tree = Map<string, Uint8Array>;

const isNotebook = (path: string): boolean => /\.ipynb$/i.test(path);

/** All but hidden files, packages, and any folder that is `leftOut`. */
export async function treeAt(folder: string, leftOut?: string): Promise<Tree> {
  const tree: Tree = new Map();
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    const path = resolve(folder, entry.name);
    if (/^(\.|node_modules$|__pycache__$)/.test(name) || path === leftOut) continue;
    if (entry.isDirectory()) {
      for (const [inner, bytes] of await treeAt(path, leftOut)) tree.set(`${name}/${inner}`, bytes);
    } else if ((await stat(path).catch(() => undefined))?.isFile()) tree.set(name, await readFile(path));
  }
  return tree;
}

function checkNotebook(path: string, bytes: Uint8Array): void {
  try {
    if (Array.isArray((JSON.parse(decodeText(bytes)) as { cells?: unknown }).cells)) return;
  } catch {
    // It is refused below.
  }
  throw new UsageError(`${path} is not a notebook`);
}

/** Each goes at the top by its own name. A folder that is named alone, or as `.`, is the top. */
export async function gathered(paths: readonly string[], site: string): Promise<Tree> {
  const all: Tree = new Map();
  for (const path of paths) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    const found = await (
      isFolder ? treeAt(path, site) : readBytes(path).then((bytes) => [[basename(path), bytes] as const])
    ).catch((thrown: unknown) => {
      throw new UsageError(`cannot read ${path}: ${messageOf(thrown)}`);
    });
    const keepsName = isFolder && paths.length > 1 && resolve(path) !== resolve();
    for (const [inner, bytes] of found) {
      const name = keepsName ? `${basename(resolve(path))}/${inner}` : inner;
      if (/[#?%\\]/.test(name)) throw new UsageError(`JupyterLite cannot open ${name}; rename it without # ? % or \\`);
      const other = all.get(name);
      if (other && Buffer.compare(other, bytes) !== 0) {
        throw new UsageError(`two different files would both be ${name}; name the folder that one is in`);
      }
      if (isNotebook(name)) checkNotebook(isFolder ? join(path, inner) : path, bytes);
      all.set(name, bytes);
    }
  }
  return all;
}

export const firstNotebook = (tree: Tree): string | undefined => {
  const notebooks = [...tree.keys()].filter(isNotebook);
  return notebooks.find((path) => !path.includes('/')) ?? notebooks.at(0);
};

/** What a server would say of each folder, by the path where JupyterLite looks for it. */
export function listings(tree: Tree): Map<string, object> {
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
  function enter(path: string, entry: object): void {
    const parent = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    if (!folders.has(parent)) enter(parent, model(parent, 'directory'));
    folders.set(parent, [...(folders.get(parent) ?? []), entry]);
  }
  for (const [path, { length }] of tree) enter(path, model(path, isNotebook(path) ? 'notebook' : 'file', length));
  return new Map(
    [...folders].map(([path, content]) => [
      posix.join('api/contents', path, 'all.json'),
      { ...model(path, 'directory'), format: 'json', content },
    ]),
  );
}
