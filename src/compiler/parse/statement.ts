/**
 * Tells what kind of statement a text is, and parses it. FORTRAN reserves no words and ignores blanks, so the test is
 * in the punctuation: `DO 5 I = 1, 9` has a comma outside parentheses, and `DO 5 I = 1.9` sets a variable DO5I.
 */
import { isBcd } from '../../machine/bcd.js';
import { collectError, error, fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { lettersToDigits, characterName } from '../../text/reading.js';
import { textOf } from '../../text/source.js';
import { nearestName } from '../../text/words.js';
import { shortened } from '../intrinsics.js';
import { IN_TEXT, type Squeezed } from '../source/squeeze.js';
import type { Body, Expression, Statement } from '../syntax.js';
import { Cursor } from './cursor.js';
import { expression, reference } from './expression.js';
import { STATEMENT_FORMS, type StatementForm } from './statement-forms.js';

const KEYWORDS = STATEMENT_FORMS.map((form) => ({ form, letters: form.keyword.replaceAll(' ', '') })).sort(
  (a, b) => b.letters.length - a.letters.length,
);

const STAND_INS: Readonly<Record<string, string | undefined>> = {
  '^': '**',
  '\u00d7': '*',
  '\u00b7': '*',
  '\u2217': '*',
  '\u00f7': '/',
  '\u00b2': '**2.',
  '\u00b3': '**3.',
  '\u00ab': '((',
  '\u00bb': '))',
};

function checkCharacters(statement: Squeezed): void {
  const at = statement.shape.search(/[^A-Z\d+\-*/(),=.\0]/);
  if (at < 0) return;
  const span = statement.span(at, at + 1);
  const fix = STAND_INS[statement.text[at]];
  const inName = !fix && /[A-Z]/.test(statement.shape[at - 1] ?? '') && !statement.blankBefore(at);
  const name = /\b[A-Z][A-Z\d]*(_[A-Z\d]+)+\b/i.exec(textOf(statement.span()).slice(0, 200))?.[0].toUpperCase();
  if (name && statement.text[at] === '_') {
    fail('a name holds only letters and digits, so it cannot have an underscore', {
      span,
      help: 'leave it out, and keep the name to six characters',
      rename: { name, to: shortened(name.replaceAll('_', '')) },
      checklistItem: '1.1, and 1.5.3 on names',
    });
  }
  fail(`${characterName(span.source.text, span.start)} is not one of FORTRAN's characters`, {
    span,
    fix,
    help: fix ? `write ${fix}` : 'they are the letters, the digits and + - * / ( ) , = .',
    checklistItem: inName ? '1.1, and 1.5.3 on names' : '1.1',
  });
}

const isFormula = (statement: Squeezed): boolean => statement.findOutside('=') >= 0 && statement.findOutside(',') < 0;

/** The form that a statement's opening letters name, unless it is a formula. */
export function formOf(statement: Squeezed): StatementForm | undefined {
  return isFormula(statement) ? undefined : KEYWORDS.find(({ letters }) => statement.shape.startsWith(letters))?.form;
}

/** The keyword that a statement would open with, but for a digit that looks like a letter: `GO T0`. */
export function slippedKeyword(statement: Squeezed): (typeof KEYWORDS)[number] | undefined {
  const lettered = statement.shape.slice(0, 24).replaceAll('0', 'O').replaceAll('1', 'I');
  return isFormula(statement) || formOf(statement)
    ? undefined
    : KEYWORDS.find(({ letters }) => lettered.startsWith(letters));
}

// formula = reference = expression
function formula(cursor: Cursor, equals: number): Body {
  const { statement } = cursor;
  const left = statement.span(0, equals);
  const right = statement.span(equals + 1);
  const target = /[A-Z]/.test(cursor.next) ? reference(cursor) : undefined;
  if (cursor.next === '.' && target) {
    fail('a name holds only letters and digits', { span: cursor.ahead(), checklistItem: '1.5.3' });
  }
  if (!target || cursor.at < equals) {
    if (/^\d+[A-Z][A-Z\d]*=/.test(statement.shape)) cursor.name();
    const swap = /^[A-Z][A-Z\d]*$/.test(statement.shape.slice(equals + 1)) && equals > 0;
    fail('the left side of a formula must be a variable', {
      span: left,
      help: 'a formula is not an equation: it works out the right side and stores it in the variable on the left',
      fix: swap ? { span: statement.span(), text: `${textOf(right)} = ${textOf(left)}` } : undefined,
      isGuess: true,
      checklistItem: '1.9',
    });
  }
  cursor.expect('=');
  const value = expression(cursor);
  if (cursor.next === '=') {
    fail('a formula has only one =', {
      span: cursor.ahead(),
      help: 'set each variable in a statement of its own',
      checklistItem: '1.9',
    });
  }
  if (cursor.peek(/,\d+$/y)) {
    fail('a comma cannot stand in a number', {
      span: cursor.ahead(),
      help: 'write a decimal point, and no mark for thousands',
      fix: cursor.peek(/,\d{3}$/y) ? undefined : '.',
      checklistItem: '1.4',
    });
  }
  return { kind: 'formula', target, value };
}

function unknown(statement: Squeezed): never {
  const span = statement.span();
  if (statement.text === '') fail('this statement number has no statement', { span: statement.label?.span });
  if (/^[-+*/,]/.test(statement.shape)) {
    fail('a statement cannot start with an operator', {
      span: statement.span(0, 1),
      help: 'to go on with the line above, indent this one further',
    });
  }
  if (statement.depth > 0) expression(new Cursor(statement));
  if (/^C(\s*\(|OMMENT)/i.test(textOf(span))) {
    fail('this is neither a statement nor a comment', {
      span,
      help: 'a typed comment is C, a blank, and then anything but ( or =',
    });
  }
  const [word = ''] = /^\w+/.exec(textOf(span).toUpperCase()) ?? [];
  const wordSpan = statement.span(0, word.length);
  if (/^[\dOIL]+$/.test(word) && word !== statement.text) {
    fail('a statement number has a letter in it', {
      span: wordSpan,
      help: `did you mean ${lettersToDigits(word)}?`,
      fix: lettersToDigits(word),
      checklistItem: '1.3',
    });
  }
  const guess = nearestName(
    word,
    KEYWORDS.map(({ letters }) => letters),
  );
  const form = KEYWORDS.find(({ letters }) => letters === guess)?.form;
  if (form) {
    fail(`no statement starts with ${word}`, {
      span: wordSpan,
      help: `did you mean ${form.keyword}?`,
      fix: form.keyword,
      checklistItem: '1.13',
    });
  }
  fail('this is not a FORTRAN statement', {
    span,
    help: 'a formula needs an =, a comment starts with C and a blank, and data goes after a %cards line',
    checklistItem: '1.13',
  });
}

/** The letters in column 1 that we do not compile. */
const UNSUPPORTED: Readonly<Record<string, { what: string; help: string } | undefined>> = {
  D: { what: 'double precision arithmetic', help: 'without the D, the card is worked out to the usual 8 digits' },
  I: { what: 'complex arithmetic', help: 'keep the real and imaginary parts in variables of their own' },
};

export function unsupportedCard({ flag }: Squeezed): Diagnostic | undefined {
  const card = flag && UNSUPPORTED[flag.letter];
  const message = `the ${flag?.letter} in column 1 asks for ${card?.what}, which is not compiled here`;
  return card && error(message, { span: flag.span, help: card.help, cause: card.what });
}

// F card = name {, name}
function passed(cursor: Cursor): Statement {
  const { statement } = cursor;
  cursor.form = 'F in column 1, and from column 7 the subprograms that are passed as arguments, as in SIN, MYFUN';
  const names = cursor.separated(() => cursor.name());
  cursor.finish();
  return { kind: 'passed', names, span: statement.span(), keyword: 'F' };
}

function parse(statement: Squeezed, mayHoldFormat?: Cursor['mayHoldFormat']): Statement {
  checkCharacters(statement);
  const cursor = new Cursor(statement, mayHoldFormat);
  if (statement.flag?.letter === 'F') return passed(cursor);
  const slipped = slippedKeyword(statement);
  if (slipped) {
    const { keyword } = slipped.form;
    fail('a digit stands where a letter should be', {
      span: statement.span(0, slipped.letters.length),
      help: `did you mean ${keyword}?`,
      fix: keyword,
      checklistItem: '1.3',
    });
  }
  const form = formOf(statement);
  const equals = statement.findOutside('=');
  if (!form && equals < 0) unknown(statement);
  cursor.form = form?.form;
  cursor.at = form?.keyword.replaceAll(' ', '').length ?? 0;
  const body = form ? form.parse(cursor) : formula(cursor, equals);
  cursor.finish();
  const isBoolean = statement.flag?.letter === 'B' && ['formula', 'if', 'call'].includes(body.kind);
  return { ...body, label: statement.label, span: statement.span(), keyword: form?.keyword ?? '', isBoolean };
}

/** Legal, but not what was meant, or not what a 704 could print. */
function doubts(statement: Squeezed, parsed: Statement): Diagnostic[] {
  const found: Diagnostic[] = [];
  if (parsed.kind === 'formula' && /^DO\s+\d+\s+[I-N]/i.test(textOf(parsed.target.span))) {
    found.push(
      warning(`this is a formula that sets a variable named ${parsed.target.name}`, {
        span: parsed.span,
        help: 'a DO has a comma between its start and its limit',
      }),
    );
  }
  const foreign = statement.shape.includes(IN_TEXT)
    ? statement.text.split('').findIndex((character) => !isBcd(character))
    : -1;
  if (foreign >= 0) {
    const span = statement.span(foreign, foreign + 1);
    const fate = parsed.kind === 'format' ? 'it is printed as typed' : 'it is stored as a blank';
    found.push(
      warning(`the 704 had no code for ${characterName(span.source.text, span.start)}`, {
        span,
        note: fate,
        checklistItem: '1.1',
      }),
    );
  }
  return found;
}

export function parseStatement(
  statement: Squeezed,
  mayHoldFormat: Cursor['mayHoldFormat'],
  diagnostics: Diagnostic[],
): Statement {
  const parsed = parse(statement, mayHoldFormat);
  diagnostics.push(...doubts(statement, parsed));
  return parsed;
}

export function readsAsStatement(statement: Squeezed): boolean {
  return collectError([], () => parse(statement)) !== undefined;
}

/** A text that is one expression and nothing else. */
export function parseBareExpression(statement: Squeezed): Expression {
  checkCharacters(statement);
  const cursor = new Cursor(statement);
  const value = expression(cursor);
  cursor.finish();
  return value;
}
