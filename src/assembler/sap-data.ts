/** The constants of SAP: DEC and OCT items, and literals. */
import { bcdWords } from '../machine/bcd.js';
import { floatingWord, parseDecimal, scaled } from '../machine/decimal.js';
import { SIGN, WORD_LIMIT, type Word } from '../machine/word.js';
import { fail } from '../text/diagnostic.js';
import type { Span } from '../text/source.js';
import { truncate } from '../text/words.js';

export function octalItem(text: string, span: Span): Word {
  const word = /^[+-]?[0-7]{1,12}$/.test(text)
    ? Math.abs(parseInt(text, 8)) + (text[0] === '-' ? SIGN : 0)
    : WORD_LIMIT;
  if (word >= WORD_LIMIT) {
    fail(`\`${truncate(text)}\` is not an octal word`, { span, help: 'write up to 12 digits from 0 to 7' });
  }
  return word;
}

/** `5` is an integer, `5.` is floating, and `5B17` has its binary point after bit 17, as a FORTRAN integer does. */
export function decimalItem(text: string, span: Span): Word {
  const [, number = '', scale] = /^([^B]+)(?:B(-?\d{1,2}))?$/.exec(text) ?? [];
  const decimal = parseDecimal(number);
  if (!decimal) {
    fail(`\`${truncate(text)}\` is not a decimal number`, { span, help: 'write it as 5, 5.0, 5E3 or 5B17' });
  }
  let word: Word | undefined;
  if (!scale && /[.E]/.test(number)) word = floatingWord(decimal);
  else if (Math.abs(decimal.exponent) < 200) {
    const magnitude = Number(scaled(decimal, 35 - Number(scale ?? 35)));
    if (magnitude < SIGN) word = magnitude + (decimal.negative ? SIGN : 0);
  }
  return word ?? fail(`${truncate(text)} does not fit in a word`, { span });
}

/** What follows the `=` of a literal. */
export function literalItem(text: string, span: Span): Word {
  if (text.startsWith('H')) return bcdWords(text.slice(1).padEnd(6))[0];
  return text.startsWith('O') ? octalItem(text.slice(1), span) : decimalItem(text, span);
}
