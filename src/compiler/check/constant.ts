/**
 * Checks constants and converts each to a 36-bit word: decimal numbers, octal numbers and H (Hollerith) text. Each also
 * gets a `text`, which is how the listing spells it. A `checklistItem` cites a rule in IBM's Introductory Manual.
 *
 * Octal and H constants are raw bits, but every expression needs a mode. They count as floating point, so that storing
 * one in a floating point variable copies its bits unchanged.
 */
import { encodeBcd } from '../../machine/bcd.js';
import { decimalToWord, parseDecimal, type Decimal } from '../../machine/decimal.js';
import { MAX_FIXED, fixedWord } from '../../machine/word.js';
import { fail, warning } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import type { TypedExpression } from '../tree.js';
import type { Scope } from './scope.js';

/** A number made only of digits is fixed point (an integer). Any other is floating point. */
export function checkNumber(scope: Scope, text: string, span: Span): TypedExpression {
  if (/^\d+$/.test(text)) {
    // Fixed point keeps a number modulo 2**17. Any digits before the last 17 add a multiple of 10**17, which is also a
    // multiple of 2**17, so they can be ignored.
    const wrapped = Number(BigInt(text.slice(-17)) % BigInt(MAX_FIXED + 1));
    if (Number(text) > MAX_FIXED) {
      scope.diagnostics.push(
        warning(`${truncate(text)} is too large for fixed point, and becomes ${wrapped}`, {
          span,
          help: 'give it a decimal point, and do not store it in a fixed point variable (one that starts with I to N)',
          fix: `${text}.`,
          checklistItem: '1.4',
        }),
      );
    }
    return { kind: 'constant', mode: 'fixed', word: fixedWord(wrapped), text: String(wrapped), span };
  }
  const word =
    decimalToWord(parseDecimal(text) as Decimal) ??
    fail(`${truncate(text)} is outside the 704's range of 1E-38 to 1E38`, { span, checklistItem: '1.14' });
  return {
    kind: 'constant',
    mode: 'floating',
    word,
    // A very long number is listed with nine digits, which is about all that a word holds.
    text: text.length > 14 ? Number(text).toExponential(8).toUpperCase() : text,
    span,
  };
}

/** Checks a constant on a Boolean card, which is a statement with B in column 1 that works on raw bits. */
export function checkOctal(text: string, span: Span): TypedExpression {
  if (!/^[0-7]{1,12}$/.test(text)) {
    fail('on a Boolean card a constant is octal: up to 12 digits from 0 to 7', {
      span,
      note: 'the B in column 1 makes it a Boolean card',
    });
  }
  return { kind: 'constant', mode: 'floating', word: parseInt(text, 8), text: `O${text}`, span, skipsModeCheck: true };
}

/** Checks text such as `3HABC` in a formula, where it must fit in one word of six characters. */
export function checkText(scope: Scope, text: string, span: Span): TypedExpression {
  // `2H*X` parses as the text `*X`, but if H is a variable, 2 times H*X was probably meant. So put the H back, and see
  // whether a name starts there and ends at an operator. One character, as in `1H*`, is taken to be text.
  const [factor] = /^H[A-Z\d]*(?=$|[-+*/ )])/.exec(`H${text}`) ?? [];
  if (factor && text.length > 1 && scope.isKnownVariable(factor)) {
    scope.diagnostics.push(
      warning(`this is ${text.length} characters of H text, and not a product`, {
        span,
        help: `to multiply, write ${text.length}.*${factor}`,
        checklistItem: '1.10',
      }),
    );
  } else if (text.trimEnd().length > 6) {
    scope.diagnostics.push(
      warning(`a word holds six characters, so only ${text.slice(0, 6)} of this text is kept`, {
        span,
        help: 'split the text into groups of six characters, and put each in an element of an array',
      }),
    );
  }
  const [word] = encodeBcd(text);
  return {
    kind: 'constant',
    mode: 'floating',
    word,
    text: `H${text.slice(0, 6).padEnd(6)}`,
    span,
    skipsModeCheck: true,
  };
}
