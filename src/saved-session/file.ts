/**
 * The text of a saved session: a line with the format's version, then JSON, then a line with the JSON's checksum. It is
 * all ASCII, so that no change of encoding can harm it. docs/reference/saved-sessions.md describes the format.
 */
import * as v from 'valibot';
import { LIMITS } from '../limits.js';
import { fail } from '../text/diagnostic.js';
import { decodeText } from '../text/reading.js';
import { truncate } from '../text/words.js';
import { isPagedList, itemsOf } from '../util/paged-list.js';
import { crc32 } from './checksum.js';
import { SAVED_SESSION, type SavedSession } from './schema/session.js';

const VERSION = 1;
const FIRST_LINE = /^fortran704 session (\d{1,9})\n/;
const LAST_LINE = /\nchecksum ([\da-f]{8})\s*$/;
/** A file is read back before it is written, unless it is so long that a second copy of the session might not fit in memory. */
const MAX_CHECKED_LENGTH = 4 * 2 ** 20;
const SIZE_LIMIT = `${LIMITS.savedSession / 2 ** 20} MB`;

export const failDamaged = (name: string, problem: string): never =>
  fail(`${name} is damaged: ${problem}`, { help: 'nothing was changed; restore another copy of the file' });

/** Whether a file starts as a saved session does, of whatever version. */
export const isSavedSession = (bytes: Uint8Array): boolean =>
  /^fortran704 session \d/.test(decodeText(bytes.subarray(0, 64)));

/** Writes every kind of collection as an array. A map becomes an array of pairs. */
function toArrays(this: Record<string, unknown>, key: string): unknown {
  // The value is taken from its holder, because Vega-Lite gives every Set a `toJSON` that turns it into a string.
  const value = this[key];
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  if (isPagedList(value)) return itemsOf(value);
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)] : value;
}

const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Checks JSON against the schema. `failAt` is given the path of the first part that is missing or wrong. */
function parseContents(json: unknown, failAt: (path: string) => never): SavedSession {
  const parsed = v.safeParse(SAVED_SESSION, json, { abortEarly: true });
  return parsed.success ? parsed.output : failAt(truncate(v.getDotPath(parsed.issues[0]) ?? 'JSON', 80));
}

/** Returns the text of a file. Throws if `decodeFile` would refuse it, so that the user finds out while saving. */
export function encodeFile(contents: object): string {
  let size = 0;
  // Each part gets a line of its own.
  const lines = Object.entries(contents).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const line = `"${key}": ${JSON.stringify(value, toArrays).replace(/[\x7f-\uffff]/g, escapeCharacter)}`;
    size += line.length;
    // The margin is for the first and last lines, and for line ends that Windows may lengthen.
    if (size > LIMITS.savedSession - 1000) {
      fail(`this session would take more than ${SIZE_LIMIT} in a file, so it was not saved`, {
        help: 'first clear its longest tapes with %tape N clear, or empty the hopper with %cards',
      });
    }
    return line;
  });
  const json = `{\n${lines.join(',\n')}\n}`;
  if (json.length <= MAX_CHECKED_LENGTH) {
    parseContents(JSON.parse(json), (path) => {
      throw new Error(`the session was not saved, since its ${path} could not have been restored`);
    });
  }
  return `fortran704 session ${VERSION}\n${json}\nchecksum ${crc32(json)}\n`;
}

/** Returns a file's contents. Throws unless the file is a whole saved session that this release can read. */
export function decodeFile(bytes: Uint8Array, name: string): SavedSession {
  if (!isSavedSession(bytes)) {
    fail(`${name} is ${bytes.length === 0 ? 'empty' : 'not a saved session'}`, {
      help: '%restore takes a file that %save wrote; %load runs a source file',
    });
  }
  if (bytes.length > LIMITS.savedSession) fail(`${name} is larger than ${SIZE_LIMIT}, so %save did not write it`);
  // JSON has no carriage returns of its own, so any that are here came with a change of line ends.
  const text = decodeText(bytes).replace(/\r\n?/g, '\n');
  const [firstLine = '', version] = FIRST_LINE.exec(text.slice(0, 64)) ?? [];
  if (Number(version) > VERSION) {
    fail(`${name} was written by a later release of fortran704`, {
      help: 'upgrade to read it',
      note: `its format is version ${version}, and this release reads up to version ${VERSION}`,
    });
  }
  const [lastLine, checksum] = LAST_LINE.exec(text.slice(-200)) ?? failDamaged(name, 'its end is missing');
  if (Number(version) !== VERSION) failDamaged(name, 'its first line does not give a version');
  const json = text.slice(firstLine.length, -lastLine.length);
  if (crc32(json) !== checksum) failDamaged(name, 'its checksum is wrong, so it has been changed since it was saved');
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    failDamaged(name, 'it is not valid JSON');
  }
  return parseContents(value, (path) => failDamaged(name, `its \`${path}\` is missing or wrong`));
}
