/** Decodes and normalises incoming text. Programs and data both pass through here, whether from a cell or a file. */
import { LIMITS } from '../limits.js';
import { fail } from './diagnostic.js';
import { withThousands } from './words.js';

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, UTF-16 can be recognised because every other byte is usually zero.
  const sample = bytes.subarray(0, 400);
  const evenZeros = sample.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const oddZeros = sample.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (oddZeros > sample.length / 4 && evenZeros < oddZeros / 4) return 'utf-16le';
  if (evenZeros > sample.length / 4 && oddZeros < evenZeros / 4) return 'utf-16be';
  return 'utf-8';
}

/**
 * Decodes UTF-8 or UTF-16. Anything else is read as Windows-1252, whose spaces and dashes the other code pages share.
 */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, some versions of Node decode this as Latin-1 and lose the dashes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** Makes line ends uniform, and turns a word processor's special spaces and dashes back into blanks and minus signs. */
export function normalizeText(text: string): string {
  return (
    text
      // eslint-disable-next-line no-control-regex -- DOS ended a file with control-Z
      .replace(/^\ufeff|\x1a\s*$/g, '')
      .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
      .replace(/[\f\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
      .replace(/[\u2010-\u2015\u2212\ufe63\uff0d]/g, '-')
  );
}

/** Like `normalizeText`, but every character keeps its offset, as an editor needs. */
export const normalizeKeepingOffsets = (text: string): string => normalizeText(text.replace(/^\ufeff|\r(?=\n)/g, ' '));

/** Converts to capitals, as on a card. Only a to z change, so the text keeps its length. */
export function toCapitals(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Splits a text into lines. A line end at the very end does not add an empty line. */
export function splitLines(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

const CHARACTER_NAMES: Readonly<Record<string, string | undefined>> = {
  '\t': 'a tab',
  '\u00ad': 'a soft hyphen',
  '\u200b': 'a zero-width space',
  '\ufeff': 'a byte-order mark',
  '\ufffd': 'the mark of a character lost in copying',
  '\u00d7': 'the multiplication sign `\u00d7`',
  '\u00f7': 'the division sign `\u00f7`',
};

/** Describes the character at an offset for a message, so that the user can find even an invisible one. */
export function characterName(text: string, at: number): string {
  const code = text.codePointAt(at) ?? 0;
  const character = String.fromCodePoint(code);
  const name = CHARACTER_NAMES[character] ?? (/\p{C}/u.test(character) ? 'an invisible character' : `\`${character}\``);
  return code > 32 && code < 127 ? name : `${name} (U+${code.toString(16).toUpperCase().padStart(4, '0')})`;
}

/** Undoes a common mistake of typing or scanning: O becomes 0, and I or L (from a small l) becomes 1. */
export const lettersToDigits = (text: string): string => text.replaceAll('O', '0').replace(/[IL]/g, '1');

/** Fails if a text or a file has more lines than could ever be used. This is checked before memory is spent on them. */
export function checkLineCount(text: string | Uint8Array, name: string): void {
  // Lines may end with either character or with both, so count each and take the larger count.
  const counts = ['\n', '\r'].map((lineEnd) => {
    const nextLineStart = (at: number): number =>
      (typeof text === 'string' ? text.indexOf(lineEnd, at) : text.indexOf(lineEnd.charCodeAt(0), at)) + 1;
    let lines = 0;
    for (let at = nextLineStart(0); at > 0; at = nextLineStart(at)) lines++;
    return lines;
  });
  const lines = Math.max(...counts);
  // The most that could be used is a full load of data cards, and a program with two characters to a line.
  if (lines > LIMITS.cards + LIMITS.source / 2) {
    fail(
      `${name} has ${withThousands(lines)} lines, which is too many for a program, a tape or the hopper's ${withThousands(LIMITS.cards)} cards`,
      {
        help: 'split it into smaller parts',
      },
    );
  }
}
