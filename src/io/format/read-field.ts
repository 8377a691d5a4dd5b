/** Characters in the columns of a card to numbers. */
import { bcdWords, foreignAt, withPlus } from '../../machine/bcd.js';
import { floatingWord, type Decimal } from '../../machine/decimal.js';
import { LARGEST_FIXED, SIGN, fixedWord, type Word } from '../../machine/word.js';
import { fail, toPrintable, warning, type DiagnosticDetails } from '../../text/diagnostic.js';
import { toCapitals, characterName } from '../../text/reading.js';
import { truncate } from '../../text/words.js';
import { fieldName, type Field } from './format.js';
import type { InputRecord, Report } from '../transfer.js';

/** A card under a column ruler, with some columns marked. */
export function underRuler({ text }: InputRecord, from = 0, length = 0): string[] {
  const start = Math.max(0, Math.floor((from - 60) / 10) * 10);
  const tens = Array.from({ length: 8 }, (_, ten) =>
    String(start + 10 * ten + 10)
      .padStart(10, '.')
      .replace(/^.{5}/, '....+'),
  );
  const marks = length > 0 ? [' '.repeat(from - start) + '^'.repeat(Math.min(length, 80))] : [];
  return [tens.join(''), toPrintable(text.slice(start, start + 110)).trimEnd(), ...marks];
}

/** The digit that a scanner or typist most likely meant. */
export function digitMeant(character: string): DiagnosticDetails {
  const digit = /[Oo]/.test(character) ? '0' : /[IlL]/.test(character) ? '1' : undefined;
  return digit
    ? { help: `that is the letter ${character}; did you mean the digit ${digit}?`, checklistItem: '1.3' }
    : {};
}

export function floatingOrRefuse(decimal: Decimal, text: string, record: InputRecord): Word {
  return (
    floatingWord(decimal) ??
    fail(`${truncate(text)} on ${record.name} is outside the 704's range of 1E-38 to 1E38`, {
      snippet: underRuler(record),
      checklistItem: '1.14',
    })
  );
}

/** `digits` is a whole number's magnitude. */
export function fixedOrWrap(negative: boolean, digits: string, record: InputRecord, report: Report): Word {
  const magnitude = BigInt(digits);
  const kept = Number(magnitude % BigInt(LARGEST_FIXED + 1));
  if (magnitude > LARGEST_FIXED) {
    report(
      'bits',
      warning(`${truncate(String(magnitude))} on ${record.name} is too large for fixed point, and became ${kept}`, {
        note: `the largest is ${LARGEST_FIXED}`,
      }),
    );
  }
  return fixedWord(negative ? -kept : kept);
}

/** Each matches as much of a field as is well formed. */
const SHAPES = {
  I: /^ *([+-]?)([\d ]*)/,
  O: /^ *([+-]?)([0-7 ]*)/,
  F: /^ *([+-]?)([\d ]*)(?:\.([\d ]*))?(?:(?:E *([+-]?)|([+-]))([\d ]*))?/,
};

function badCharacter(record: InputRecord, field: Field, column: number): never {
  const character = record.text[column];
  const separator = /[,;\t]/.test(character)
    ? { help: 'a FORMAT reads by columns; formats 1 and 2 read numbers set apart by commas or tabs' }
    : {};
  const point =
    character === '.' && field.kind === 'I' ? { help: 'an I field holds a whole number, with no point' } : {};
  fail(
    `${record.name} has ${characterName(record.text, column)} in column ${column + 1}, inside the field ${fieldName(field)}`,
    {
      snippet: underRuler(record, column, 1),
      ...separator,
      ...point,
      ...digitMeant(character),
    },
  );
}

/** Warns of a character in `text` that the 704 lacks. The text starts at `column` of its record. */
export function checkCode(text: string, record: InputRecord, column: number, report: Report): void {
  const foreign = foreignAt(text);
  if (foreign < 0) return;
  report(
    'character',
    warning(`the 704 has no code for ${characterName(text, foreign)} on ${record.name}, so it was read as a blank`, {
      snippet: underRuler(record, column + foreign, 1),
    }),
  );
}

/** Reads the field that starts at `column`, counted from 0. `power` is the scale factor in force. */
export function readField(record: InputRecord, column: number, field: Field, power: number, report: Report): Word {
  const text = toCapitals(record.text.slice(column, column + field.width)).padEnd(field.width);
  if (field.kind === 'A') {
    checkCode(text, record, column, report);
    return bcdWords(text.slice(-6))[0];
  }
  if (text.trim() === '') return field.kind === 'O' ? 0 : SIGN; // minus zero is how a program tells a blank field

  const match = SHAPES[field.kind === 'E' ? 'F' : field.kind].exec(withPlus(text)) as (string | undefined)[];
  const [formed = '', sign, whole = '', fraction, signAfterE, bareSign, exponent] = match;
  if (formed.length < text.length) badCharacter(record, field, column + formed.length);
  if (exponent !== undefined && !/\d/.test(whole + (fraction ?? ''))) {
    badCharacter(record, field, column + text.search(/[^ +.-]|.[+-]/));
  }

  // Blanks after the last decimal place change nothing.
  const mattering = [fraction === undefined ? whole : whole + fraction.trimEnd(), exponent ?? ''];
  if (mattering.some((digits) => /[1-9].* /.test(digits)) || /^\d* +\d/.test(fraction ?? '')) {
    report(
      'blanks',
      warning(`blanks in the field ${fieldName(field)} of ${record.name} were read as zeros`, {
        snippet: underRuler(record, column, field.width),
        help: 'end the number in the last column of its field',
      }),
    );
  }
  const zeroed = (digits = ''): string => digits.replaceAll(' ', '0');
  const negative = sign === '-';
  if (field.kind === 'I') return fixedOrWrap(negative, zeroed(whole), record, report);
  if (field.kind === 'O') {
    const word = parseInt(`0${zeroed(whole).slice(-12)}`, 8);
    return negative && word < SIGN ? word + SIGN : word;
  }
  const punched = Number(zeroed(exponent)) * ((signAfterE ?? bareSign) === '-' ? -1 : 1);
  const scale = exponent !== undefined ? punched : field.kind === 'F' ? -power : 0;
  const decimal = {
    negative,
    digits: zeroed(whole + (fraction ?? '')),
    exponent: scale - (fraction?.length ?? field.decimals),
  };
  return floatingOrRefuse(decimal, zeroed(text.trimStart()), record);
}
