/**
 * Works out what kind of statement a text is, and parses it. FORTRAN reserves no words and ignores blanks, so the
 * punctuation decides. A formula (an assignment) has an = outside parentheses and no comma there: `DO 5 I = 1, 9` is a
 * loop, but `DO 5 I = 1.9` sets a variable named DO5I. Any other statement is known by its keyword, from the table in
 * statement-forms.ts.
 *
 * An error's `checklistItem` is the number of the broken rule in the manual's checklist of common mistakes.
 */
import { isBcd } from '../../machine/bcd.js';
import { collectError, error, fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { characterName, lettersToDigits } from '../../text/reading.js';
import { textOf } from '../../text/source.js';
import { nearestName } from '../../text/words.js';
import { shortenName } from '../intrinsics.js';
import { TEXT_MASK, type SqueezedStatement } from '../source/squeeze.js';
import type { Expression, Statement, StatementBody } from '../syntax.js';
import { Cursor } from './cursor.js';
import { expression, reference } from './expression.js';
import { STATEMENT_FORMS, type StatementForm } from './statement-forms.js';

/** The keywords without their blanks. The longest come first, so that READ TAPE is found before READ. */
const KEYWORDS = STATEMENT_FORMS.map((form) => ({ form, letters: form.keyword.replaceAll(' ', '') })).sort(
  (a, b) => b.letters.length - a.letters.length,
);

/** What to write in place of some characters that FORTRAN lacks: ^ × · ∗ ÷ ² ³ « ». */
const CHARACTER_FIXES: Readonly<Record<string, string | undefined>> = {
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

/** Throws an error for the first character, outside H fields, that is not in FORTRAN's character set. */
function checkCharacters(statement: SqueezedStatement): void {
  const at = statement.masked.search(/[^A-Z\d+\-*/(),=.\0]/);
  if (at < 0) return;
  const span = statement.span(at, at + 1);
  const fix = CHARACTER_FIXES[statement.text[at]];
  const isInName = !fix && /[A-Z]/.test(statement.masked[at - 1] ?? '') && !statement.hasBlankBefore(at);
  // The first name that has an underscore, such as MAX_VALUE.
  const name = /\b[A-Z][A-Z\d]*(_[A-Z\d]+)+\b/i.exec(textOf(statement.span()).slice(0, 200))?.[0].toUpperCase();
  if (name && statement.text[at] === '_') {
    fail('a name holds only letters and digits, so it cannot have an underscore', {
      span,
      help: 'leave it out, and keep the name to six characters',
      rename: { name, to: shortenName(name.replaceAll('_', '')) },
      checklistItem: '1.1, and 1.5.3 on names',
    });
  }
  fail(`${characterName(span.source.text, span.start)} is not one of FORTRAN's characters`, {
    span,
    fix,
    help: fix ? `write ${fix}` : 'use only the letters, the digits and + - * / ( ) , = .',
    checklistItem: isInName ? '1.1, and 1.5.3 on names' : '1.1',
  });
}

const isFormula = (statement: SqueezedStatement): boolean =>
  statement.findOutsideParentheses('=') >= 0 && statement.findOutsideParentheses(',') < 0;

/**
 * Looks up the keyword that a statement starts with. Returns undefined for a formula, or if there is no such keyword.
 */
export function findStatementForm(statement: SqueezedStatement): StatementForm | undefined {
  return isFormula(statement) ? undefined : KEYWORDS.find(({ letters }) => statement.masked.startsWith(letters))?.form;
}

/** Finds the keyword that a statement would start with if a 0 or 1 had not been typed for an O or I, as in `GO T0`. */
export function findMistypedKeyword(statement: SqueezedStatement): (typeof KEYWORDS)[number] | undefined {
  const digitsAsLetters = statement.masked.slice(0, 24).replaceAll('0', 'O').replaceAll('1', 'I');
  return isFormula(statement) || findStatementForm(statement)
    ? undefined
    : KEYWORDS.find(({ letters }) => digitsAsLetters.startsWith(letters));
}

// formula = reference = expression
function formula(cursor: Cursor, equals: number): StatementBody {
  const { statement } = cursor;
  const left = statement.span(0, equals);
  const right = statement.span(equals + 1);
  const target = /[A-Z]/.test(cursor.next) ? reference(cursor) : undefined;
  if (cursor.next === '.' && target) {
    fail('a name holds only letters and digits', { span: cursor.spanAhead(), checklistItem: '1.5.3' });
  }
  if (!target || cursor.at < equals) {
    // For `2X = 1.`, this call throws the error that a name must start with a letter.
    if (/^\d+[A-Z][A-Z\d]*=/.test(statement.masked)) cursor.name();
    const canSwapSides = /^[A-Z][A-Z\d]*$/.test(statement.masked.slice(equals + 1)) && equals > 0;
    fail('the left side of a formula must be a variable', {
      span: left,
      help: 'a formula is not an equation: it works out the right side and stores it in the variable on the left',
      fix: canSwapSides ? { span: statement.span(), text: `${textOf(right)} = ${textOf(left)}` } : undefined,
      isGuess: true,
      checklistItem: '1.9',
    });
  }
  cursor.expect('=');
  const value = expression(cursor);
  if (cursor.next === '=') {
    fail('a formula can have only one =', {
      span: cursor.spanAhead(),
      help: 'set each variable in a statement of its own',
      checklistItem: '1.9',
    });
  }
  if (cursor.peek(/,\d+$/y)) {
    fail('a comma cannot stand in a number', {
      span: cursor.spanAhead(),
      help: 'write a decimal point for a fraction, and leave out any separators for thousands',
      // `1,5` means 1.5, but `1,500` could mean either 1.5 or 1500.
      fix: cursor.peek(/,\d{3}$/y) ? undefined : '.',
      checklistItem: '1.4',
    });
  }
  return { kind: 'formula', target, value };
}

/** Throws the most helpful error for a statement that is not a formula and starts with no known keyword. */
function failUnknownStatement(statement: SqueezedStatement): never {
  const span = statement.span();
  if (statement.text === '') fail('this statement number has no statement', { span: statement.label?.span });
  if (/^[-+*/,]/.test(statement.masked)) {
    fail('a statement cannot start with an operator', {
      span: statement.span(0, 1),
      help: 'to continue the line above, indent this one further',
    });
  }
  // If a parenthesis is left open, parse the text as an expression, which throws a more exact error.
  if (statement.depth > 0) expression(new Cursor(statement));
  if (/^C(\s*\(|OMMENT)/i.test(textOf(span))) {
    fail('this is neither a statement nor a comment', {
      span,
      help: 'for a comment, write C, a blank, and then anything but ( or =',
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
    note: "to see a value, put one expression alone on the cell's last line; to see several, use PRINT 1, X, Y",
    checklistItem: '1.13',
  });
}

/** The flag letters in column 1 that this compiler does not support. */
const UNSUPPORTED_FLAGS: Readonly<Record<string, { what: string; help: string } | undefined>> = {
  D: {
    what: 'double precision arithmetic',
    help: 'remove the D, and the statement will be computed with the usual 8 digits',
  },
  I: { what: 'complex arithmetic', help: 'keep the real and imaginary parts in variables of their own' },
};

/** The error for a statement whose flag letter is not supported, or undefined if there is nothing wrong. */
export function unsupportedFlagError({ flag }: SqueezedStatement): Diagnostic | undefined {
  const feature = flag && UNSUPPORTED_FLAGS[flag.letter];
  if (!feature) return undefined;
  const message = `the ${flag.letter} in column 1 asks for ${feature.what}, which is not compiled here`;
  return error(message, { span: flag.span, help: feature.help, cause: feature.what });
}

// fCard = name {, name}      A card with F in column 1 lists the subprograms that are passed as arguments.
function fCard(cursor: Cursor): Statement {
  const { statement } = cursor;
  cursor.usage = 'F in column 1, and from column 7 the subprograms that are passed as arguments, as in SIN, MYFUN';
  const names = cursor.commaSeparated(() => cursor.name());
  cursor.expectEnd();
  return { kind: 'passed', names, span: statement.span(), keyword: 'F' };
}

function parse(statement: SqueezedStatement, mayHoldFormat?: Cursor['mayHoldFormat']): Statement {
  checkCharacters(statement);
  const cursor = new Cursor(statement, mayHoldFormat);
  if (statement.flag?.letter === 'F') return fCard(cursor);
  const mistyped = findMistypedKeyword(statement);
  if (mistyped) {
    const { keyword } = mistyped.form;
    fail('a digit stands where a letter should be', {
      span: statement.span(0, mistyped.letters.length),
      help: `did you mean ${keyword}?`,
      fix: keyword,
      checklistItem: '1.3',
    });
  }
  const form = findStatementForm(statement);
  const equals = statement.findOutsideParentheses('=');
  if (!form && equals < 0) failUnknownStatement(statement);
  cursor.usage = form?.usage;
  cursor.at = form?.keyword.replaceAll(' ', '').length ?? 0;
  const body = form ? form.parse(cursor) : formula(cursor, equals);
  cursor.expectEnd();
  // A B in column 1 makes the operators work on bits, but only in these three kinds of statement.
  const isBoolean = statement.flag?.letter === 'B' && ['formula', 'if', 'call'].includes(body.kind);
  return { ...body, label: statement.label, span: statement.span(), keyword: form?.keyword ?? '', isBoolean };
}

/**
 * Warns about a statement that is legal but suspect: a DO that was read as a formula, or a character in an H field that
 * the 704's character set (BCD) does not have.
 */
function statementWarnings(statement: SqueezedStatement, parsed: Statement): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  if (parsed.kind === 'formula' && /^DO\s+\d+\s+[I-N]/i.test(textOf(parsed.target.span))) {
    warnings.push(
      warning(`this is a formula that sets a variable named ${parsed.target.name}`, {
        span: parsed.span,
        help: 'if you meant a loop, put a comma between its start and its limit, as in DO 10 I = 1, 5',
      }),
    );
  }
  const unsupportedAt = statement.masked.includes(TEXT_MASK)
    ? statement.text.split('').findIndex((character) => !isBcd(character))
    : -1;
  if (unsupportedAt >= 0) {
    const span = statement.span(unsupportedAt, unsupportedAt + 1);
    const outcome = parsed.kind === 'format' ? 'it is printed as typed' : 'it is stored as a blank';
    warnings.push(
      warning(`the 704 had no code for ${characterName(span.source.text, span.start)}`, {
        span,
        note: outcome,
        checklistItem: '1.1',
      }),
    );
  }
  return warnings;
}

/** Parses one statement. Throws a `DiagnosticError` for a syntax error, and adds any warnings to `diagnostics`. */
export function parseStatement(
  statement: SqueezedStatement,
  mayHoldFormat: Cursor['mayHoldFormat'],
  diagnostics: Diagnostic[],
): Statement {
  const parsed = parse(statement, mayHoldFormat);
  diagnostics.push(...statementWarnings(statement, parsed));
  return parsed;
}

/** Whether a text parses as a statement. Nothing is reported. */
export function readsAsStatement(statement: SqueezedStatement): boolean {
  return collectError([], () => parse(statement)) !== undefined;
}

/** Parses a text that is one expression and nothing else. */
export function parseBareExpression(statement: SqueezedStatement): Expression {
  checkCharacters(statement);
  const cursor = new Cursor(statement);
  const value = expression(cursor);
  cursor.expectEnd({ help: 'only one expression can go here; to see several values, use PRINT 1, X, Y' });
  return value;
}
