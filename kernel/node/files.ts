/** Files on disk, with failures in plain words. */
import { chmod, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { v4 as uuid } from 'uuid';
import type { Files } from '../../src/index.js';

/** A million full cards, in UTF-16, and some to spare. */
const LARGEST_FILE = 256 * 2 ** 20;

export const expanded = (path: string): string => path.replace(/^~(?=[/\\])/, () => homedir());

/** Node's own message repeats the path, or names a temporary one. */
function plainly(thrown: unknown): never {
  const reason = getSystemErrorMap().get((thrown as NodeJS.ErrnoException).errno ?? 0)?.[1];
  throw reason ? new Error(reason) : thrown;
}

/** A pipe may never end, so it is read only where control-C can stop the wait. */
export async function readBytes(path: string, pipesToo = false): Promise<Uint8Array> {
  const facts = await stat(expanded(path)).catch(plainly);
  if (facts.isDirectory()) throw new Error('it is a folder');
  if (!facts.isFile() && !(pipesToo && facts.isFIFO())) throw new Error('it is not an ordinary file');
  if (facts.size > LARGEST_FILE) throw new Error('it is larger than 256 MB');
  return readFile(expanded(path)).catch(plainly);
}

/** Writes beside the file and then renames, so that a reader finds the old text or the new, and never a part. */
export async function writeWhole(path: string, contents: string | Uint8Array): Promise<void> {
  const target = await realpath(expanded(path)).catch(() => expanded(path));
  const old = await stat(target).catch(() => undefined);
  if (old && !old.isFile()) throw new Error(old.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
  const draft = join(dirname(target), `.fortran704-${uuid()}`);
  try {
    await writeFile(draft, contents, { flush: true });
    if (old) await chmod(draft, old.mode);
    await rename(draft, target);
  } catch (thrown) {
    await rm(draft, { force: true }).catch(() => undefined);
    plainly(thrown);
  }
}

export const disk: Files = { read: (path) => readBytes(path), write: writeWhole, writeBytes: writeWhole };
