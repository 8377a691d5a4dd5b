/** The one way that text gets in, whether it is a program or data, from a cell or a file. */

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, UTF-16 shows by the zero half of nearly every character.
  const sample = bytes.subarray(0, 400);
  const zeros = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  if (zeros(1) > sample.length / 4 && zeros(0) < zeros(1) / 4) return 'utf-16le';
  if (zeros(0) > sample.length / 4 && zeros(1) < zeros(0) / 4) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16, and takes anything else for a Windows code page. Those agree on spaces and dashes. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, some versions of Node decode this as Latin-1 and lose the dashes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** Makes line ends uniform, and turns what a word processor does to blanks and minus signs back. */
export function plainText(text: string): string {
  return (
    text
      // eslint-disable-next-line no-control-regex -- DOS ended a file with control-Z
      .replace(/^\ufeff|\x1a\s*$/g, '')
      .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
      .replace(/[\f\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
      .replace(/[\u2010-\u2015\u2212\ufe63\uff0d]/g, '-')
  );
}

/** The same for a text whose offsets must stay as they are in an editor. */
export const editorText = (text: string): string => plainText(text.replace(/^\ufeff|\r(?=\n)/g, ' '));

/** Capitals, as on a card. Only A to Z change, so the text keeps its length. */
export function capitals(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** The lines of a text. A final line end does not start another. */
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

/** Names the character at a place in a text, so that even an invisible one can be found. */
export function characterName(text: string, at: number): string {
  const code = text.codePointAt(at) ?? 0;
  const character = String.fromCodePoint(code);
  const name = CHARACTER_NAMES[character] ?? (/\p{C}/u.test(character) ? 'an invisible character' : `\`${character}\``);
  return code > 32 && code < 127 ? name : `${name} (U+${code.toString(16).toUpperCase().padStart(4, '0')})`;
}

/** The letters that a scanner takes digits for. A small l has become a capital. */
export const asDigits = (text: string): string => text.replaceAll('O', '0').replace(/[IL]/g, '1');
