/** Parses a FORMAT at run time, for a program that keeps one as text in an array and names it in READ or PRINT. */
import { fail } from '../../text/diagnostic.js';
import { parseFormat, type UserFormat } from './format.js';
import { rulerSnippet } from './read-field.js';

/** Reads a FORMAT up to its closing parenthesis, and removes the blanks that are outside H fields (literal text). */
function removeBlanks(characters: Iterable<string>): {
  /** The characters that were read, with their blanks. */
  original: string;
  text: string;
  /** For each character of `text`, its offset in `original`. */
  columns: number[];
  /** For each H field, the offset of its text in `original`. */
  hollerithStarts: number[];
} {
  const columns: number[] = [];
  const hollerithStarts: number[] = [];
  let original = '';
  let text = '';
  let countDigits = ''; // The digits just before this character. If it is an H, they give the length of its text.
  let depth = 0;
  let hollerithLeft = 0;
  for (const character of characters) {
    original += character;
    if (character === ' ' && hollerithLeft === 0) continue;
    text += character;
    columns.push(original.length - 1);
    if (hollerithLeft > 0) hollerithLeft--;
    else {
      if (character === 'H') {
        hollerithLeft = Number(countDigits);
        hollerithStarts.push(original.length);
      }
      countDigits = /\d/.test(character) ? countDigits + character : '';
      depth += character === '(' ? 1 : character === ')' ? -1 : 0;
      if (depth <= 0) break;
    }
  }
  return { original, text, columns, hollerithStarts };
}

/**
 * Parses the `characters` of the array called `name`. Also returns the offset among those characters of each H field's
 * text, since a READ may replace that text.
 */
export function parseStoredFormat(
  name: string,
  characters: Iterable<string>,
): { format: UserFormat; hollerithStarts: number[] } {
  const { original, text, columns, hollerithStarts } = removeBlanks(characters);
  if (!text.startsWith('(')) {
    fail(`${name} is used in place of a format number, but it does not hold a FORMAT`, {
      help: `put a format number first, as in PRINT 1, ${name}; a FORMAT in an array starts with ( and is read in with A6`,
    });
  }
  const format = parseFormat(text, (message, from, to, help) => {
    const [first, last] = [from, to - 1].map((at) => columns.at(at) ?? original.length);
    return fail(`in the FORMAT that ${name} holds, ${message}`, {
      snippet: rulerSnippet({ text: original, name }, first, Math.max(1, last + 1 - first)),
      help,
    });
  });
  return { format, hollerithStarts };
}
