/** Reading and writing the files that commands name, with errors that say which file failed and why. */
import { P7B } from '../io/media/tape-image.js';
import type { Files } from '../runtime/events.js';
import { isSavedSession } from '../saved-session/file.js';
import { fail } from '../text/diagnostic.js';
import { checkLineCount, decodeText, normalizeText } from '../text/reading.js';
import { messageOf } from '../text/words.js';

/**
 * A path is the whole rest of its line, blanks included. Quotation marks around it are not needed, and are taken off.
 */
export const parsePath = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/, '$2');

export const readBytes = (files: Files, path: string): Promise<Uint8Array> =>
  files.read(path).catch((thrown: unknown) => fail(`cannot read ${path}: ${messageOf(thrown)}`));

export async function readText(files: Files, path: string): Promise<string> {
  return decodeTextFile(await readBytes(files, path), path);
}

export function decodeTextFile(bytes: Uint8Array, path: string): string {
  if (P7B.recognises(bytes)) {
    fail(`${path} is a binary deck or a tape, and not text`, {
      help: '%cards FILE takes a deck, and %boot cards runs it; %tape 1 load FILE mounts a tape',
    });
  }
  if (isSavedSession(bytes)) fail(`${path} is a saved session`, { help: `%restore ${path} brings it back` });
  checkLineCount(bytes, path);
  const text = decodeText(bytes);
  if (text.includes('\0')) {
    fail(`${path} is not a text file`, {
      help: 'from a spreadsheet or word processor, save it as CSV or plain text',
    });
  }
  return normalizeText(text);
}

export async function writeText(files: Files, path: string, text: string): Promise<void> {
  await files.write(path, text).catch((thrown: unknown) => fail(`cannot write ${path}: ${messageOf(thrown)}`));
}

export async function writeBytes(files: Files, path: string, bytes: Uint8Array): Promise<void> {
  if (!files.writeBytes) fail(`cannot write ${path}: this session can write only text files`);
  await files.writeBytes(path, bytes).catch((thrown: unknown) => fail(`cannot write ${path}: ${messageOf(thrown)}`));
}
