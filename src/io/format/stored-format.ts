/** A FORMAT that a program keeps in an array, as text. */
import { fail } from '../../text/diagnostic.js';
import { parseFormat, textsIn, type OwnFormat } from './format.js';
import { underRuler } from './read-field.js';

/** The text as far as its closing parenthesis, without the blanks outside H fields. `columns` leads back to the whole. */
function squeezed(characters: Iterable<string>): {
  whole: string;
  text: string;
  columns: number[];
  textStarts: number[];
} {
  const columns: number[] = [];
  const textStarts: number[] = [];
  let whole = '';
  let text = '';
  let digits = '';
  let depth = 0;
  let owed = 0;
  for (const character of characters) {
    whole += character;
    if (character === ' ' && owed === 0) continue;
    text += character;
    columns.push(whole.length - 1);
    if (owed > 0) owed--;
    else {
      if (character === 'H') {
        owed = Number(digits);
        textStarts[textStarts.length] = whole.length;
      }
      digits = /\d/.test(character) ? digits + character : '';
      depth += character === '(' ? 1 : character === ')' ? -1 : 0;
      if (depth <= 0) break;
    }
  }
  return { whole, text, columns, textStarts };
}

/** `characters` are those of the array `name`. What a READ puts in an H field goes back into it through `replace`. */
export function storedFormat(
  name: string,
  characters: Iterable<string>,
  replace: (column: number, text: string) => void,
): OwnFormat {
  const { whole, text, columns, textStarts } = squeezed(characters);
  if (!text.startsWith('(')) {
    fail(`${name} stands where the number of a format should, but it does not hold a FORMAT`, {
      help: `for the numbers in ${name}, put a 1 before it, as in PRINT 1, ${name}; a FORMAT starts with ( and is read with A6`,
    });
  }
  const format = parseFormat(text, (message, from, to, help) => {
    const [first, last] = [from, to - 1].map((at) => columns.at(at) ?? whole.length);
    return fail(`in the FORMAT that ${name} holds, ${message}`, {
      snippet: underRuler({ text: whole, name }, first, Math.max(1, last + 1 - first)),
      help,
    });
  });
  textsIn(format).forEach((field, at) => (field.replaced = () => replace(textStarts[at], field.text)));
  return format;
}
