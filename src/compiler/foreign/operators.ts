/** Other languages' comments, operators, brackets and constants. */
import { isPrimary } from '../suggest/phrases.js';
import { THREE_WAY } from './control.js';
import {
  ELEMENT,
  NAME,
  asComment,
  habit,
  later,
  pattern,
  removed,
  shapes,
  type Fix,
  type Habit,
  type Sighting,
} from './rule.js';

const COMMENT = 'put a comment on its own line, after C and a blank';
const ONE_TO_A_LINE = 'put each statement on a line of its own';
const OPERAND = pattern`${ELEMENT}|\d+\.?\d*`;

const isFixed = (operand: string): boolean => /^([I-N]|\d+$)/.test(operand);

/** After % or //, one word that names no variable is a comment. */
const mayBeOperator = ({ groups: [, , word], statement, isSet }: Sighting): boolean =>
  !/^[A-Z]\w{2,}$/.test(word) || isSet(word) || !statement.text.endsWith(word);

/** These come first, as the words of a comment may look like anything. */
export const COMMENT_HABITS: readonly Habit[] = [
  habit(/^(>>>?|IN\[\d*\]:)(?=.)/, "this line starts with another program's prompt", 'leave the prompt out', {
    fix: ({ span, statement, groups }) => [
      { span: { ...span, end: statement.span(groups[0].length).start }, text: '' },
    ],
  }),
  habit(/^`+([^`]+)`+$/, "these backticks are Markdown's, and not part of the program", 'leave them out', {
    fix: '$1',
  }),
  habit(/^#DEFINE (\w+) ?(.+)/, 'FORTRAN has no #define, and no named constants', 'set a variable with a formula', {
    fix: '$1 = $2',
  }),
  habit(
    /^(#INCLUDE|(IMPORT|USING) \w|FROM [\w.]+ IMPORT)[^=]*$/,
    'FORTRAN has nothing to import or include',
    'leave it out: SQRTF and the rest of the library are always there, and %help functions lists them',
    { fix: (sighting) => asComment(sighting, sighting.typed[0]) },
  ),
  habit(
    /^!(LS|DIR|CD|PWD|CAT|HEAD|ECHO|PIP|CONDA|PYTHON|WGET|CURL)\b/,
    'this kernel runs no shell commands after !',
    "use a terminal from JupyterLab's File menu",
    {
      when: ({ typed }) => !/\s/.test(typed[0]),
    },
  ),
  habit(/^!+(.*)/, later('a comment after !', 'Fortran 90'), COMMENT, {
    fix: (sighting) => asComment(sighting, sighting.typed[1]),
  }),
  habit(/^\/\*+(.*?)\*\/$/, 'a comment is not written between /* and */', COMMENT, {
    fix: (sighting) => asComment(sighting, sighting.typed[1]),
  }),
  habit(/^"""(.+)"""$/, 'a comment is not written in quotes', COMMENT, {
    fix: (sighting) => asComment(sighting, sighting.typed[1]),
  }),
  habit(
    /^(\/\*|""")|\*\/$(?<!\/\*.*)/,
    'a comment cannot run over several lines',
    'start each line of it with C and a blank',
  ),
  habit(/^(#+|\/\/+|%+|'|--(?=\w+ )|REM\b(?![=(]))\x20?(.*)/, 'a comment does not start with $1', COMMENT, {
    fix: (sighting) => asComment(sighting, sighting.typed[2]),
  }),
  habit(/\/\*.*?\*\//, 'a comment is not written between /* and */', COMMENT, { fix: removed }),
  habit(
    /(?<=\b[A-Z]\w*)[%#](?=[-+*/=),]|$)|(?<=^[A-Z]\w*)!(?==)/,
    'a name has no suffix to declare its type',
    'a name that starts with I to N is fixed point, and any other is floating',
  ),
  habit(/(?<=[\w)])!(?=[-+*/)]|$)/, 'FORTRAN has no ! for a factorial', 'multiply the numbers together in a DO loop'),
  habit(/(?<=[\w).;:,{}"&\]])!(?!=).*/, later('a comment after !', 'Fortran 90'), COMMENT, { fix: removed }),
  habit(
    pattern`(?<=[\w).])(\/\/)(?=-?(?:[\d(.]|(${NAME})$|${NAME}[^\w ]))`,
    '// is neither a comment nor a division in FORTRAN',
    `for whole division write INTF(A/B), which cuts toward zero; ${COMMENT}`,
    { when: mayBeOperator },
  ),
  habit(/(?<=[\d.])%(?=$|[-+*/);])/, 'FORTRAN has no % for per cent', 'divide by 100., so that 5% is 0.05'),
  habit(
    pattern`(?<=[=(+,]|[\w).]-|^)(${OPERAND})%(${OPERAND})(?=$|[-+/),;=<>!]|\*(?!\*))`,
    '% is neither a remainder nor a comment in FORTRAN',
    `the remainder is MODF(A, B), or XMODF(I, J) in fixed point, and has the sign of the first; ${COMMENT}`,
    {
      when: mayBeOperator,
      fix: ({ groups: [, a, b], typed }) => `${isFixed(a) && isFixed(b) ? 'X' : ''}MODF(${typed[1]}, ${typed[2]})`,
      isGuess: true,
    },
  ),
  habit(
    pattern`(?<=[\w).])(%)(?=-?(?:[\d(.]|(${NAME})$|${NAME}[^\w ]))`,
    '% is neither a remainder nor a comment in FORTRAN',
    `the remainder is MODF(A, B), or XMODF(I, J) in fixed point; ${COMMENT}`,
    { when: mayBeOperator },
  ),
  habit(
    /(?<=[\w).;:{}"\]])(#|\/\/|%|:REM\b|'(?=\w+ ?[^']*$)).*/,
    'a comment cannot follow a statement after $1',
    COMMENT,
    {
      when: ({ statement }) => !statement.isFormat,
      fix: removed,
    },
  ),
];

function compounded({ groups, typed: [, target, operator, value] }: Sighting): string {
  const needsGroup = /^[-+]/.test(groups[3]) || (operator !== '+' && !isPrimary(value));
  const joint = /[-+]/.test(operator) ? ` ${operator} ` : operator;
  return `${target} = ${target}${joint}${needsGroup ? `(${value})` : value}`;
}

/** A whole number as a base would make the power fixed point, which soon overflows. */
function power({ groups: [, base], statement }: Sighting): string {
  return `${base}${base && !/^[I-N]/.test(statement.shape) ? '.' : ''}**`;
}

function bracketed({ typed: [, inside, second], cellHas }: Sighting): Fix {
  // Whoever writes A[0] counts from 0 in every subscript.
  if (cellHas(/\[\s*(0|-\d)|\[[^\]]{0,100}:/)) return undefined;
  return `(${inside}${second && `,${second}`})`;
}

export const SIGN_HABITS: readonly Habit[] = [
  habit(/;+$/, 'a statement does not end with a semicolon', 'leave it out: the end of the line ends the statement', {
    fix: removed,
    item: '1.1',
  }),
  habit(
    pattern`(?<=^(PRINT|READ|PUNCH)[^=]*);(?=${ELEMENT}($|[,;]))`,
    'a list is parted by commas, not semicolons',
    'write a comma',
    { fix: ',', item: '1.1' },
  ),
  habit(
    pattern`(?<![[(][^\])]*)[;:,](?=${ELEMENT}=|(PRINT|READ|GO ?TO|STOP|END)\b)(?<!^(DO|READ|PRINT|WRITE|PUNCH|${NAME},).*)`,
    'a line holds only one statement, and $0 does not part two',
    ONE_TO_A_LINE,
  ),
  habit(
    pattern`^${ELEMENT}(,${ELEMENT})+=`,
    'a formula sets only one variable',
    `set each in a statement of its own; to swap two, keep one in a third`,
    { item: '1.9' },
  ),
  habit(
    pattern`^(${ELEMENT})(\*\*|[-+*/])=(.+)`,
    'FORTRAN has no $2= operator',
    'name the variable on both sides, as in S = S + X',
    { fix: compounded },
  ),
  habit(
    pattern`^(?:(\+\+|--)(${ELEMENT})|(${ELEMENT})(\+\+|--))$`,
    'FORTRAN has no $1$4 operator to step a variable',
    'name the variable on both sides, as in N = N + 1',
    {
      fix: ({ typed: [, before, a, b, after] }) => `${a + b} = ${a + b} ${(before + after)[0]} 1`,
    },
  ),
  habit(
    /(?<=\w)(\+\+|--)(?=$|[)\]*/,])|(?<==)(\+\+|--)(?=[A-Z])/,
    'FORTRAN has no $0 operator to step a variable',
    'step it in a statement of its own, as in N = N + 1',
  ),
  habit(pattern`(?<=^${ELEMENT})(:=|<-)`, 'a formula assigns with =, not $0', 'write =', { fix: '=' }),
  habit(/\?.*:/, 'FORTRAN has no ?: operator, and no conditional expression', THREE_WAY),
  habit(/(?<==.*) IF .* ELSE\b|(?<==.*)\bIF\b.*\bELSE\b/, 'FORTRAN has no conditional expression', THREE_WAY),
  habit(
    /\.(GT|GE|LT|LE|EQ|NE|AND|OR|NOT|TRUE|FALSE)\./,
    later('a logical operator or constant', 'FORTRAN IV'),
    `${THREE_WAY}; for true and false, keep 1 and 0 in a variable`,
  ),
  habit(
    /&&|\|\||(?<=[\w)]) ?\b(AND|OR)\b|\bNOT /,
    'FORTRAN has no logical operators, such as $0',
    `use one IF after another, and ${THREE_WAY}`,
  ),
  habit(/<<|>>/, 'FORTRAN has no shift operator', 'multiply or divide by a power of 2'),
  habit(
    /[=!~/<>]=|<>|[<>\u2260\u2264\u2265]/,
    later('a comparison sign', 'Fortran 90'),
    `one = sets a variable; to compare, ${THREE_WAY}`,
  ),
  habit(
    /(?<=[\w)]) ?\bMOD\b ?(?=[\w(])(?<![=(+*/,-]MOD)/,
    'MOD is not an operator in FORTRAN',
    'the remainder is MODF(A, B), or XMODF(I, J) in fixed point',
  ),
  habit(
    /(?<=\b[A-Z]\w*|\))\.(\*\*|[*/^])/,
    'FORTRAN has no element-wise operator $0',
    'leave out the point; for arrays, work on one element at a time in a DO loop',
    { fix: '$1' },
  ),
  habit(/((?<![\w.])\d+)?\^/, "`^` is not one of FORTRAN's characters", 'a power is written **', {
    fix: power,
    item: '1.1',
  }),
  habit(
    /\b(MATH|NUMPY|NP)\.PI\b|\bM_PI\b|\u03c0/,
    'FORTRAN has no module or built-in constant for pi',
    'write its value, or set PI = 3.1415927',
    { fix: '3.1415927' },
  ),
  habit(/\b(MATH|NUMPY|NP)\.E\b/, 'FORTRAN has no module or built-in constant for e', 'write EXPF(1.)', {
    fix: 'EXPF(1.)',
  }),
  habit(
    /\b((MATH|NUMPY|NP|RANDOM)\.|STD::)(?=[A-Z])/,
    'FORTRAN has no modules, so a function has no prefix',
    'write its name alone, as in SQRTF(X)',
    { fix: '' },
  ),
  habit(/\((DOUBLE|FLOAT|INT|LONG)\)(?=[\w(])/, 'FORTRAN has no casts', 'convert with FLOATF(N) or XFIXF(X)'),
  habit(
    /(?<==)(\[.*[,; ].*\]|\[[^\]]*\]$|\[[^-+*/]*\]|\{.*,.*\}|\(\/.*\/\)|\([^()]*,[^()]*\))(\*\w+)?$/,
    'an array cannot be given as a list of values',
    'declare it with DIMENSION, and then set each element, as in A(1) = 2., or READ them all',
    shapes,
  ),
  habit(
    pattern`(?<=[([][\w,+-]*):|(?<==[-\w.]+):(?=[-\w.])`,
    'FORTRAN has no colon for a range or a slice of an array',
    'go through the elements in a DO loop',
  ),
  habit(
    /(?<=\w)\[([^[\]]+)\](?:\[([^[\]]+)\])?/,
    'a subscript goes in parentheses, not square brackets',
    'write A(I) or A(I,J); subscripts start at 1',
    { fix: bracketed, item: '1.1' },
  ),
  habit(
    /\[([^[\]]+)\]|(?<=[=(+*/-])\{([^{}]+)\}/,
    'FORTRAN has no square brackets or braces',
    'use parentheses at every level',
    { fix: '($1$2)', item: '1.1' },
  ),
  habit(/\|([^|]+)\|(?!.*\|)(?<=^[^|]*\|[^|]+\|)/, 'FORTRAN has no bars for an absolute value', 'write ABSF(X)', {
    fix: 'ABSF($1)',
    item: '1.1',
  }),
  habit(
    pattern`\u221a(?:\(([^()]*)\)|(${OPERAND})(?=$|[-+)]))?`,
    'FORTRAN has no sign for a square root',
    'write SQRTF(X)',
    {
      fix: ({ typed: [, group, operand] }) => (group + operand ? `SQRTF(${group + operand})` : undefined),
      item: '1.1',
    },
  ),
  habit(/\u00b0/, 'FORTRAN has no sign for degrees', 'angles are in radians: multiply degrees by 0.017453293', {
    item: '1.1',
  }),
  habit(
    /&$|&(?=.)(?<=[-+*/,=(]&)|&(?=[-+*/,)])/,
    later('going on after &', 'Fortran 90'),
    'to continue a statement, end the line with an operator or a comma, or mark column 6 of the next card',
    { fix: removed },
  ),
  habit(
    /(\\|\.\.\.)($|(?<=[-+*/,=(](\\|\.\.\.))|(?=[-+*/]))/,
    'a statement does not go on after $0',
    'to continue it, end the line with an operator or a comma',
    { fix: removed },
  ),
  habit(
    /\\/,
    'FORTRAN has no backslash for division',
    'divide with /; between fixed point numbers that drops the fraction',
    { item: '1.1' },
  ),
  habit(
    /(?<![\w.])(\d+\.?\d*|\.\d+)D([+-]?\d)/,
    later('a double precision constant', 'FORTRAN IV'),
    'write the exponent with E',
    {
      fix: '$1E$2',
      when: ({ statement }) => !statement.isFormat,
    },
  ),
  habit(
    /(?<![\w.])(\d+\.\d*|\.\d+)(F|_[A-Z]\w*|_[48])\b(?!\()/,
    'a constant has no suffix for its kind, such as $2',
    'leave it out; if a product is meant, write *',
    {
      fix: ({ groups, isSet }) => (isSet(groups[2]) ? undefined : groups[1]),
      when: ({ statement }) => !statement.isFormat,
    },
  ),
  habit(/(?<![\w.])0[XB][\dA-F]+\b/, 'a constant cannot be hexadecimal or binary', 'write it in decimal'),
  habit(
    /(?<![\w.])\d+(_\d+)+|(?<==-?)\d{1,3}(,\d{3})+(?=\.)|(?<==-?)\d{1,3}(,\d{3}){2,}/,
    'a number has no commas or other separators for its thousands',
    'write only its digits',
    {
      fix: ({ groups }) => groups[0].replace(/[,_]/g, ''),
      when: ({ statement }) => !/^DO\d/.test(statement.shape),
    },
  ),
  habit(
    /\b[A-Z]\w*\$(?=="|=[A-Z]\w*\$)/,
    'FORTRAN has no string variables',
    'to print text, count its characters into an H field: FORMAT (6H HELLO)',
  ),
  habit(
    /(?<=^FORMAT\(.*)"\0+"/,
    later('text in quotation marks', 'FORTRAN 77'),
    'count the characters into an H field',
    {
      fix: ({ typed: [quoted] }) => `${quoted.length - 2}H${quoted.slice(1, -1)}`,
    },
  ),
  habit(
    /['"\u2018\u2019\u201c\u201d]/,
    later('text in quotation marks', 'FORTRAN 77'),
    'count the characters into an H field, as in FORMAT (6H HELLO); a variable holds a number',
  ),
];
