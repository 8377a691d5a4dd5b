/**
 * Reads and writes files on disk. Each error has a short message, such as "it is a folder", to which the caller adds
 * the file's name.
 */
import { chmod, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { v4 as uuid } from 'uuid';
import type { Files } from '../../src/index.js';

/** Room for a million full 80-column cards in UTF-16, with some to spare. */
const MAX_FILE_BYTES = 256 * 2 ** 20;

/** Replaces a leading `~/` with the user's home folder. */
export const expandHome = (path: string): string => path.replace(/^~(?=[/\\])/, () => homedir());

/**
 * Rethrows a system error with only its description. Node's own message repeats the path, or names a temporary file.
 */
function throwPlainError(thrown: unknown): never {
  const reason = getSystemErrorMap().get((thrown as NodeJS.ErrnoException).errno ?? 0)?.[1];
  throw reason ? new Error(reason) : thrown;
}

/** Reads a whole file. A pipe may never end, so pass `allowPipes` only where control-C can stop the wait. */
export async function readBytes(path: string, allowPipes = false): Promise<Uint8Array> {
  const stats = await stat(expandHome(path)).catch(throwPlainError);
  if (stats.isDirectory()) throw new Error('it is a folder');
  if (!stats.isFile() && !(allowPipes && stats.isFIFO())) throw new Error('it is not an ordinary file');
  if (stats.size > MAX_FILE_BYTES) throw new Error('it is larger than 256 MB');
  return readFile(expandHome(path)).catch(throwPlainError);
}

/**
 * Writes a temporary file and renames it over the target, so that a reader never sees a partly written file. An
 * existing file keeps its permissions, and a symbolic link is followed.
 */
export async function writeAtomically(path: string, contents: string | Uint8Array): Promise<void> {
  const target = await realpath(expandHome(path)).catch(() => expandHome(path));
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) {
    throw new Error(existing.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
  }
  // Renaming needs no permission on the target itself, so that must be checked here.
  if (existing && (existing.mode & 0o222) === 0) throw new Error('it is read-only');
  const temporary = join(dirname(target), `.fortran704-${uuid()}`);
  try {
    await writeFile(temporary, contents, { flush: true });
    if (existing) await chmod(temporary, existing.mode);
    await rename(temporary, target);
  } catch (thrown) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throwPlainError(thrown);
  }
}

/** The file access that a session has by default. */
export const diskFiles: Files = {
  read: (path) => readBytes(path),
  write: writeAtomically,
  writeBytes: writeAtomically,
};
