/** Parses the constants in 704 assembly code: the operands of DEC and OCT, and literals such as `=1.5`. */
import { encodeBcd } from '../machine/bcd.js';
import { decimalToWord, parseDecimal, scaleByPowerOfTwo } from '../machine/decimal.js';
import { SIGN_BIT, WORD_LIMIT, type Word } from '../machine/word.js';
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';
import { truncate } from '../text/words.js';

/** Parses up to 12 octal digits, with an optional sign. */
export function parseOctalConstant(text: string, span: Span): Word {
  const word = Math.abs(parseInt(text, 8)) + (text[0] === '-' ? SIGN_BIT : 0);
  if (!/^[+-]?[0-7]{1,12}$/.test(text) || word >= WORD_LIMIT) {
    fail(`\`${truncate(text)}\` is not an octal word`, { span, help: 'write up to 12 digits from 0 to 7' });
  }
  return word;
}

/**
 * Parses a decimal constant. `5` is an integer and `5.` is floating point. `5B17` is fixed point with the binary point
 * after bit 17, which is how FORTRAN stores its integers.
 */
export function parseDecimalConstant(text: string, span: Span): Word {
  const [, number = '', binaryPoint] = /^([^B]+)(?:B(-?\d{1,2}))?$/.exec(text) ?? [];
  const decimal = parseDecimal(number);
  if (!decimal) {
    fail(`\`${truncate(text)}\` is not a decimal number`, { span, help: 'write it as 5, 5.0, 5E3 or 5B17' });
  }
  let word: Word | undefined;
  if (!binaryPoint && /[.E]/.test(number)) word = decimalToWord(decimal);
  else if (Math.abs(decimal.exponent) < 200) {
    // An integer's binary point is after bit 35. The limit on the exponent only saves working out a huge power of ten.
    const magnitude = Number(scaleByPowerOfTwo(decimal, 35 - Number(binaryPoint ?? 35)));
    if (magnitude < SIGN_BIT) word = magnitude + (decimal.negative ? SIGN_BIT : 0);
  }
  return word ?? fail(`${truncate(text)} does not fit in a word`, { span });
}

/** Parses the text after a literal's `=`: `H` and six characters, `O` and an octal number, or a decimal constant. */
export function parseLiteral(text: string, span: Span): Word {
  if (text.startsWith('H')) return encodeBcd(text.slice(1).padEnd(6))[0];
  return text.startsWith('O') ? parseOctalConstant(text.slice(1), span) : parseDecimalConstant(text, span);
}
