/** Advice for functions and constants that other languages have and the 704's FORTRAN lacks, such as TAN and PI. */
import type { DiagnosticDetails } from '../../text/diagnostic.js';
import { textOf } from '../../text/source.js';
import type { Reference } from '../syntax.js';
import { asPrimary } from './phrases.js';

/**
 * What to write in place of each missing function. A key lists names with blanks between them. A value that starts with
 * a small letter is only advice. Any other is a formula that can be offered as a fix, with X and Y for the arguments.
 */
const REPLACEMENTS: Readonly<Record<string, string>> = {
  TAN: 'SINF(X)/COSF(X)',
  'COT COTAN': 'COSF(X)/SINF(X)',
  SEC: '1./COSF(X)',
  'CSC COSEC': '1./SINF(X)',
  'ASIN ARCSIN': '2.*ATANF(X/(1. + SQRTF(1. - X**2)))',
  'ACOS ARCCOS': '1.57079633 - 2.*ATANF(X/(1. + SQRTF(1. - X**2)))',
  ATN: 'ATANF(X)',
  'ATAN2 ARCTAN2': 'use ATANF(Y/X), and put it in the right quadrant with an IF on the sign of X',
  SINH: '(EXPF(X) - EXPF(-X))/2.',
  COSH: '(EXPF(X) + EXPF(-X))/2.',
  SINE: 'SINF(X)',
  COSINE: 'COSF(X)',
  SIND: 'SINF(X*0.0174532925)',
  COSD: 'COSF(X*0.0174532925)',
  TAND: 'SINF(X*0.0174532925)/COSF(X*0.0174532925)',
  'RADIANS DEG2RAD': 'X*0.0174532925',
  'DEGREES RAD2DEG': 'X*57.2957795',
  'POW POWER': 'X**Y',
  'SQR DSQRT SQROOT': 'SQRTF(X)',
  CBRT: 'SIGNF(ABSF(X)**(1./3.), X)',
  HYPOT: 'SQRTF(X**2 + Y**2)',
  'LN ALOG DLOG': 'LOGF(X)',
  ALOG10: 'LOG10F(X)',
  LOG2: 'LOGF(X)/LOGF(2.)',
  'FABS DABS': 'ABSF(X)',
  IABS: 'XABSF(X)',
  IFIX: 'XFIXF(X)',
  'AINT TRUNC FIX': 'INTF(X)',
  'REAL DBLE DOUBLE SNGL': 'FLOATF(X)',
  'AMOD FMOD REM': 'MODF(X, Y)',
  MODULO: 'use MODF(X, Y), which has the sign of X, and add Y if the result is negative',
  'AMAX1 FMAX': 'MAX1F(X, Y)',
  'AMIN1 FMIN': 'MIN1F(X, Y)',
  ISIGN: 'XSIGNF(X, Y)',
  IDIM: 'XDIMF(X, Y)',
  NINT: 'XFIXF(X + SIGNF(.5, X))',
  'ROUND ANINT RINT CINT': 'use INTF(X + SIGNF(.5, X)), which rounds halves away from zero',
  FLOOR: 'use INTF(X), which rounds toward zero, and subtract 1. if the result is above X',
  'CEIL CEILING': 'use INTF(X), which rounds toward zero, and add 1. if the result is below X',
  SGN: 'use SIGNF(1., X), which is never zero',
  'SUM MEAN AVERAGE PROD PRODUCT MAXVAL MINVAL DOT NORM': 'go through the elements in a DO loop, as in S = S + A(I)',
  'FACT FACTORIAL GAMMA': 'multiply the numbers together in a DO loop',
  'LEN LENGTH SIZE SIZEOF NUMEL': "keep an array's size in a variable such as N",
  'ZEROS ONES EYE LINSPACE RANGE ARANGE ARRAY MALLOC': 'declare an array with DIMENSION, and fill it in a DO loop',
  'RAND RND RANDOM RANDINT RANDN':
    'make random numbers with a formula such as R = MODF(R*125., 8192.), starting from an odd R',
};

const REPLACEMENT_BY_NAME = new Map(
  Object.entries(REPLACEMENTS).flatMap(([names, replacement]) => names.split(' ').map((name) => [name, replacement])),
);

/** FORTRAN IV's names for functions that the 704 has under another name. */
const FORTRAN_IV_NAMES = /^(ALOG|ALOG10|IABS|IFIX|AINT|AMOD|AMAX1|AMIN1|ISIGN|IDIM)$/;

/**
 * Puts a call's arguments into a formula from `REPLACEMENTS`, adding parentheses where they are needed. Returns
 * undefined if the call has the wrong number of arguments.
 */
function substituteArguments(formula: string, { arguments: list = [], span }: Reference): string | undefined {
  if (list.length !== (/\bY\b/.test(formula) ? 2 : 1)) return undefined;
  const [x, y] = list.map((each) => textOf(each.span));
  // An X or Y with both `before` and `after` is a whole argument, as in `SINF(X)`, so it needs no parentheses.
  const text = formula.replace(
    /(\(|, )?\b([XY])\b(?=([,)])?)/g,
    (_, before: string | undefined, name: string, after: string | undefined) => {
      const argument = name === 'X' ? x : y;
      // Give an integer base a decimal point, or the power would be worked out in integers.
      const argumentText = formula === 'X**Y' && name === 'X' && /^\d+$/.test(argument) ? `${argument}.` : argument;
      return (before ?? '') + (before && after ? argumentText : asPrimary(argumentText));
    },
  );
  const { source, start, end } = span;
  // The result needs no parentheses if the call is all of a right side, an argument or a group.
  const isWholeExpression =
    /[=(,]\s*$/.test(source.text.slice(Math.max(0, start - 20), start)) &&
    /^[ \t]*($|[\n),])/.test(source.text.slice(end, end + 20));
  return isWholeExpression ? text : asPrimary(text);
}

/**
 * The help for a function that the 704 lacks, or undefined if the name is not in the table. Given the `call`, it may
 * also include a fix.
 */
export function missingFunctionAdvice(name: string, call?: Reference): DiagnosticDetails | undefined {
  const replacement = REPLACEMENT_BY_NAME.get(name) ?? REPLACEMENT_BY_NAME.get(name.replace(/F$/, ''));
  if (!replacement) return undefined;
  if (/^[a-z]/.test(replacement)) return { help: `the library of 1957 has no such function: ${replacement}` };
  const text = call && substituteArguments(replacement, call);
  return {
    help: FORTRAN_IV_NAMES.test(name)
      ? `that name came later, with FORTRAN IV; on the 704 it is ${replacement}`
      : `the library of 1957 has no function of that name: write ${replacement}`,
    fix: call && text ? { span: call.span, text } : undefined,
  };
}

const NO_BOOLEANS = 'FORTRAN has no logical values, true or false: keep 1 or 0 in a variable, and test it with IF';
const CONSTANT_ADVICE: Readonly<Record<string, string | undefined>> = {
  PI: 'FORTRAN has no built-in constants: set PI = 3.1415927 first',
  E: 'FORTRAN has no built-in constants: e to the power X is EXPF(X)',
  TRUE: NO_BOOLEANS,
  FALSE: NO_BOOLEANS,
};

/** The help for a variable that nothing sets, if its name is a constant in other languages. */
export const constantAdvice = (name: string): string | undefined => CONSTANT_ADVICE[name];
