/** What someone who knows a later Fortran may write, and the 1957 way to say it. Tried only on a statement that failed. */
import { error, type Diagnostic } from '../../text/diagnostic.js';
import type { Squeezed } from '../source/squeeze.js';

const THREE_WAY = 'test a difference: IF (A - B) 10, 20, 30 goes to 10, 20 or 30 as A is below, equal to or above B';
const NUMBERED_DO = 'name the last statement of the range: DO 10 I = 1, N ... 10 CONTINUE';

const LATER: readonly (readonly [pattern: RegExp, what: string, when: string, instead: string])[] = [
  [
    /^(PRINT|READ)\*|^(WRITE|READ)\([\w*]+,\*\)/,
    'input and output with * for a format',
    'FORTRAN 77',
    'use a standard format: PRINT 1, X or READ 1, X',
  ],
  [/^WRITE\(/, 'WRITE (unit, format)', 'FORTRAN IV', 'write PRINT 10, X or WRITE OUTPUT TAPE 6, 10, X'],
  [/^READ\(/, 'READ (unit, format)', 'FORTRAN IV', 'write READ 10, X or READ INPUT TAPE 5, 10, X'],
  [/\.(GT|GE|LT|LE|EQ|NE|AND|OR|NOT|TRUE|FALSE)\./, 'a logical operator or constant', 'FORTRAN IV', THREE_WAY],
  [/^DOWHILE\(/, 'DO WHILE', 'Fortran 90', 'loop with IF and GO TO'],
  [/(?<=^(ELSE)?IF\(.{0,200})([<>]=?|[=/]=)/, 'a comparison sign', 'Fortran 90', THREE_WAY],
  [/THEN$|^ELSE|^ENDIF$/, 'the block IF', 'FORTRAN 77', THREE_WAY],
  [
    /(?<=^IF\(.{1,200}\))(GOTO|CALL|PRINT|STOP|RETURN|[A-Z]\w*=)/,
    'an IF with a statement after it',
    'FORTRAN IV',
    THREE_WAY,
  ],
  [
    /^(REAL|INTEGER|DOUBLEPRECISION|LOGICAL|COMPLEX|IMPLICIT|CHARACTER)(?!\w{0,2}=)/,
    'declaring a type',
    'FORTRAN IV or after',
    'leave it out: a name that starts with I to N is fixed point, any other is floating, and DIMENSION makes arrays',
  ],
  [
    /['"\u2018\u2019\u201c\u201d]/,
    'text in quotation marks',
    'FORTRAN 77',
    'count the characters into an H field: FORMAT (6H HELLO)',
  ],
  [/^ENDDO|^DO[A-Z]\w*=.*,|^(EXIT|CYCLE)$/, 'a DO without a statement number', 'Fortran 90', NUMBERED_DO],
  [
    /^PROGRAM|^END(PROGRAM|SUBROUTINE|FUNCTION)/,
    'naming a program, or what an END ends',
    'FORTRAN 77 or after',
    'a program starts with its first statement, and END stands alone',
  ],
  [
    /^(DATA[^=]*\/|PARAMETER\()/,
    'a DATA or PARAMETER statement',
    'FORTRAN IV or after',
    'set each value with a formula, as in PI = 3.1415927',
  ],
  [/^COMMON\//, 'a named COMMON block', 'FORTRAN IV', 'there is one COMMON, with no name: COMMON A, B'],
  [
    /(?<=^COMMON[^(]{1,200})\(/,
    'an array size in COMMON',
    'FORTRAN IV',
    'give the size in a DIMENSION statement, and only the name in COMMON',
  ],
  [/^(OPEN|CLOSE)\(/, 'opening a file', 'FORTRAN 77', 'put data in the hopper with %cards, or on a tape with %tape'],
  [
    /^(EXTERNAL|INTRINSIC|SAVE|USE|MODULE|CONTAINS|SELECTCASE|ALLOCATE)(?!\w{0,3}=)/,
    'this statement',
    'FORTRAN IV or after',
    '%help statements lists those of the 704',
  ],
  [/(?<![A-Z\d])\d+\.?\d*D[+-]?\d/, 'a double precision constant', 'FORTRAN IV', 'write the exponent with E'],
  [/!/, 'a comment after !', 'Fortran 90', 'put a comment on its own line, after C and a blank'],
  [
    /&/,
    'going on after &',
    'Fortran 90',
    'end the line with an operator or a comma, or mark column 6 of the next card',
  ],
];

export function laterFortran(statement: Squeezed): Diagnostic | undefined {
  const shape = statement.shape.slice(0, 2000);
  for (const [pattern, what, when, instead] of LATER) {
    const match = pattern.exec(shape);
    if (match) {
      return error(`${what} came later, with ${when}`, {
        span: statement.span(match.index, match.index + match[0].length),
        help: instead,
      });
    }
  }
  return undefined;
}
