/**
 * Converts the characters in one field of a card to a 704 word. Also has the helpers that other input code uses to
 * convert numbers and to show a card in a message.
 */
import { ampersandsToPlus, encodeBcd, indexOfNonBcd } from '../../machine/bcd.js';
import { decimalToWord, type Decimal } from '../../machine/decimal.js';
import { MAX_FIXED, SIGN_BIT, fixedWord, type Word } from '../../machine/word.js';
import { fail, toPrintable, warning, type DiagnosticDetails } from '../../text/diagnostic.js';
import { characterName, toCapitals } from '../../text/reading.js';
import { truncate } from '../../text/words.js';
import type { InputRecord, Report } from '../transfer.js';
import { fieldName, type DataField } from './format.js';

/**
 * Returns the lines that show a record in a diagnostic: a column ruler (`....+...10....+...20`), the text, and an
 * underline of `length` columns that starts at the offset `from`. A long record is scrolled so that the underline is in
 * view.
 */
export function rulerSnippet({ text }: InputRecord, from = 0, length = 0): string[] {
  const start = Math.max(0, Math.floor((from - 60) / 10) * 10);
  const tens = Array.from({ length: 8 }, (_, ten) =>
    String(start + 10 * ten + 10)
      .padStart(10, '.')
      .replace(/^.{5}/, '....+'),
  );
  const underline = length > 0 ? [' '.repeat(from - start) + '^'.repeat(Math.min(length, 80))] : [];
  return [tens.join(''), toPrintable(text.slice(start, start + 110)).trimEnd(), ...underline];
}

/** Returns help that suggests 0 for the letter O, or 1 for I or L, which typists and scanners often confuse. */
export function suggestDigit(character: string): DiagnosticDetails {
  const digit = /[Oo]/.test(character) ? '0' : /[IlL]/.test(character) ? '1' : undefined;
  return digit
    ? { help: `that is the letter ${character}; did you mean the digit ${digit}?`, checklistItem: '1.3' }
    : {};
}

/** Converts a number to a floating point word, or fails if it is out of range. `text` is for the message. */
export function toFloatingWord(decimal: Decimal, text: string, record: InputRecord): Word {
  return (
    decimalToWord(decimal) ??
    fail(`${truncate(text)} on ${record.name} is outside the 704's range of 1E-38 to 1E38`, {
      snippet: rulerSnippet(record),
      checklistItem: '1.14',
    })
  );
}

/**
 * Converts a whole number, given as its sign and digits, to a fixed point word. A number that is too large wraps
 * around, with a warning.
 */
export function toFixedWord(negative: boolean, digits: string, record: InputRecord, report: Report): Word {
  const magnitude = BigInt(digits);
  const wrapped = Number(magnitude % BigInt(MAX_FIXED + 1));
  if (magnitude > MAX_FIXED) {
    report(
      'bits',
      warning(`${truncate(String(magnitude))} on ${record.name} is too large for fixed point, and became ${wrapped}`, {
        note: `the largest is ${MAX_FIXED}`,
      }),
    );
  }
  return fixedWord(negative ? -wrapped : wrapped);
}

/**
 * Each pattern matches the longest valid start of a field. The groups are the sign and the whole part, and for F (which
 * also serves E) the fraction, the sign after an E, the sign of an exponent with no E, and the exponent.
 */
const FIELD_PATTERNS = {
  I: /^ *([+-]?)([\d ]*)/,
  O: /^ *([+-]?)([0-7 ]*)/,
  F: /^ *([+-]?)([\d ]*)(?:\.([\d ]*))?(?:(?:E *([+-]?)|([+-]))([\d ]*))?/,
};

function failBadCharacter(record: InputRecord, field: DataField, column: number): never {
  const character = record.text[column];
  const separatorHelp = /[,;\t]/.test(character)
    ? { help: 'a FORMAT reads fixed columns; use format 1 or 2 for numbers separated by commas or tabs' }
    : {};
  const pointHelp =
    character === '.' && field.kind === 'I' ? { help: 'an I field holds a whole number, with no point' } : {};
  fail(
    `${record.name} has ${characterName(record.text, column)} in column ${column + 1}, inside the field ${fieldName(field)}`,
    {
      snippet: rulerSnippet(record, column, 1),
      ...separatorHelp,
      ...pointHelp,
      ...suggestDigit(character),
    },
  );
}

/**
 * Warns of the first character in `text` that is not in the 704's character set. `column` is the offset of `text` in
 * its record.
 */
export function checkCharacterSet(text: string, record: InputRecord, column: number, report: Report): void {
  const badOffset = indexOfNonBcd(text);
  if (badOffset < 0) return;
  report(
    'character',
    warning(`the 704 has no code for ${characterName(text, badOffset)} on ${record.name}, so it was read as a blank`, {
      snippet: rulerSnippet(record, column + badOffset, 1),
    }),
  );
}

/**
 * Reads the field that starts at `column`, counted from 0. `scaleFactor` is the power of ten set by the latest P in the
 * FORMAT. As on the 704, blanks in a number are read as zeros.
 */
export function readField(
  record: InputRecord,
  column: number,
  field: DataField,
  scaleFactor: number,
  report: Report,
): Word {
  const text = toCapitals(record.text.slice(column, column + field.width)).padEnd(field.width);
  if (field.kind === 'A') {
    checkCharacterSet(text, record, column, report);
    return encodeBcd(text.slice(-6))[0]; // A word holds six characters, so a wider field gives its last six.
  }
  // A blank field is read as minus zero (only the sign bit set), so that a program can tell it from a 0.
  if (text.trim() === '') return field.kind === 'O' ? 0 : SIGN_BIT;

  const match = FIELD_PATTERNS[field.kind === 'E' ? 'F' : field.kind].exec(ampersandsToPlus(text)) as (
    string | undefined
  )[];
  const [validPart = '', sign, whole = '', fraction, signAfterE, bareSign, exponent] = match;
  if (validPart.length < text.length) failBadCharacter(record, field, column + validPart.length);
  // An exponent needs a digit before it. Point at the first E, or at the first character that is followed by a sign.
  if (exponent !== undefined && !/\d/.test(whole + (fraction ?? ''))) {
    failBadCharacter(record, field, column + text.search(/[^ +.-]|.[+-]/));
  }

  // Warn only of blanks that change the value, as in `12 `, `1 2.5`, `1. 5` and `1.5E2 `. Those in `1.5  ` do not.
  const significantParts = [fraction === undefined ? whole : whole + fraction.trimEnd(), exponent ?? ''];
  if (significantParts.some((digits) => /[1-9].* /.test(digits)) || /^\d* +\d/.test(fraction ?? '')) {
    report(
      'blanks',
      warning(`blanks in the field ${fieldName(field)} of ${record.name} were read as zeros`, {
        snippet: rulerSnippet(record, column, field.width),
        help: 'end the number in the last column of its field',
      }),
    );
  }
  const blanksToZeros = (digits = ''): string => digits.replaceAll(' ', '0');
  const negative = sign === '-';
  if (field.kind === 'I') return toFixedWord(negative, blanksToZeros(whole), record, report);
  if (field.kind === 'O') {
    // A word holds 12 octal digits. A minus sets its sign bit, unless the digits have already set it.
    const word = parseInt(`0${blanksToZeros(whole).slice(-12)}`, 8);
    return negative && word < SIGN_BIT ? word + SIGN_BIT : word;
  }
  const writtenExponent = Number(blanksToZeros(exponent)) * ((signAfterE ?? bareSign) === '-' ? -1 : 1);
  // P scales only an F field with no exponent. If the number has no point, the field's last digits are its decimals.
  const scale = exponent !== undefined ? writtenExponent : field.kind === 'F' ? -scaleFactor : 0;
  const decimal = {
    negative,
    digits: blanksToZeros(whole + (fraction ?? '')),
    exponent: scale - (fraction?.length ?? field.decimals),
  };
  return toFloatingWord(decimal, blanksToZeros(text.trimStart()), record);
}
