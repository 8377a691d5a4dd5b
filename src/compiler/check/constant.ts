/** Constants to words: numbers, the octal words of a Boolean card, and H text. */
import { bcdWords } from '../../machine/bcd.js';
import { floatingWord, parseDecimal, type Decimal } from '../../machine/decimal.js';
import { LARGEST_FIXED, fixedWord } from '../../machine/word.js';
import { fail, warning } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import type { TypedExpression } from '../tree.js';
import type { Scope } from './scope.js';

export function numberConstant(scope: Scope, text: string, span: Span): TypedExpression {
  if (/^\d+$/.test(text)) {
    const kept = Number(BigInt(text.slice(-17)) % BigInt(LARGEST_FIXED + 1));
    if (Number(text) > LARGEST_FIXED) {
      scope.diagnostics.push(
        warning(`${truncate(text)} is too large for fixed point, and becomes ${kept}`, {
          span,
          help: 'give it a decimal point, and keep it only in a name that does not start with I to N',
          fix: `${text}.`,
          checklistItem: '1.4',
        }),
      );
    }
    return { kind: 'constant', mode: 'fixed', word: fixedWord(kept), text: String(kept), span };
  }
  const word =
    floatingWord(parseDecimal(text) as Decimal) ??
    fail(`${truncate(text)} is outside the 704's range of 1E-38 to 1E38`, { span, checklistItem: '1.14' });
  return {
    kind: 'constant',
    mode: 'floating',
    word,
    text: text.length > 14 ? Number(text).toExponential(8).toUpperCase() : text,
    span,
  };
}

export function octalConstant(text: string, span: Span): TypedExpression {
  if (!/^[0-7]{1,12}$/.test(text)) {
    fail('on a Boolean card a constant is octal: up to 12 digits from 0 to 7', {
      span,
      note: 'the B in column 1 makes it a Boolean card',
    });
  }
  return { kind: 'constant', mode: 'floating', word: parseInt(text, 8), text: `O${text}`, span, passesAsItIs: true };
}

export function textConstant(scope: Scope, text: string, span: Span): TypedExpression {
  const [factor] = /^H[A-Z\d]*(?=$|[-+*/ )])/.exec(`H${text}`) ?? [];
  if (factor && text.length > 1 && scope.hasValue(factor)) {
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
        help: 'put each six in an element of an array',
      }),
    );
  }
  const [word] = bcdWords(text);
  return { kind: 'constant', mode: 'floating', word, text: `H${text.slice(0, 6).padEnd(6)}`, span, passesAsItIs: true };
}
