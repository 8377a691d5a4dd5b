/**
 * Rules that recognise the comments, operators, brackets and constants of other languages. Each rule is a pattern, a
 * message, its help, and perhaps a fix; rule.ts says what text the patterns see. The first rule that matches is used.
 * A comment above a rule gives examples of what it matches.
 *
 * In a message or a fix, two groups in a row such as `$1$2` are alternatives, of which one is empty. `checklistItem` is
 * the number of the broken rule in the manual's checklist of common mistakes.
 */
import { isPrimary } from '../suggest/phrases.js';
import { ARITHMETIC_IF_HELP } from './control.js';
import {
  cameLater,
  ELEMENT,
  NAME,
  pattern,
  removeMatch,
  replaceWithComment,
  rule,
  preventsChecking,
  type ForeignSyntaxRule,
  type RuleFix,
  type RuleMatch,
} from './rule.js';

const COMMENT_HELP = 'put a comment on its own line, after C and a blank';
const ONE_PER_LINE_HELP = 'put each statement on a line of its own';
const OPERAND = pattern`${ELEMENT}|\d+\.?\d*`;

/** Whether an operand is fixed point (an integer): digits alone, or a name that starts with a letter from I to N. */
const isFixedPoint = (operand: string): boolean => /^([I-N]|\d+$)/.test(operand);

/**
 * Whether a % or // may be an operator, and not the start of a comment. It is taken as a comment if all that follows is
 * one word of three or more characters that names no variable. The rule must capture that word in group 2.
 */
const mayBeOperator = ({ groups: [, , word], statement, isSet }: RuleMatch): boolean =>
  !/^[A-Z]\w{2,}$/.test(word) || isSet(word) || !statement.text.endsWith(word);

/**
 * Rules for comments and for other text that is not code. They must be tried first, because the words of a comment
 * could match any other rule.
 */
export const COMMENT_RULES: readonly ForeignSyntaxRule[] = [
  rule(/^(>>>?|IN\[\d*\]:)(?=.)/, "this line starts with another program's prompt", 'leave the prompt out', {
    fix: ({ span, statement, groups }) => [
      { span: { ...span, end: statement.span(groups[0].length).start }, text: '' },
    ],
  }),
  rule(/^`+([^`]+)`+$/, "these backticks are Markdown's, and not part of the program", 'leave them out', {
    fix: '$1',
  }),
  rule(/^#DEFINE (\w+) ?(.+)/, 'FORTRAN has no #define, and no named constants', 'set a variable with a formula', {
    fix: '$1 = $2',
  }),
  rule(
    /^(#INCLUDE|(IMPORT|USING) \w|FROM [\w.]+ IMPORT)[^=]*$/,
    'FORTRAN has nothing to import or include',
    'leave it out: SQRTF and the rest of the library are always there, and %help functions lists them',
    { fix: (match) => replaceWithComment(match, match.written[0]) },
  ),
  rule(
    /^!(LS|DIR|CD|PWD|CAT|HEAD|ECHO|PIP|CONDA|PYTHON|WGET|CURL)\b/,
    'this kernel runs no shell commands after !',
    "use a terminal from JupyterLab's File menu",
    {
      // With a blank after the !, as in `! head count`, the line is a comment.
      when: ({ written }) => !/\s/.test(written[0]),
    },
  ),
  rule(/^!+(.*)/, cameLater('a comment after !', 'Fortran 90'), COMMENT_HELP, {
    fix: (match) => replaceWithComment(match, match.written[1]),
  }),
  rule(/^\/\*+(.*?)\*\/$/, 'a comment is not written between /* and */', COMMENT_HELP, {
    fix: (match) => replaceWithComment(match, match.written[1]),
  }),
  rule(/^"""(.+)"""$/, 'a comment is not written in quotes', COMMENT_HELP, {
    fix: (match) => replaceWithComment(match, match.written[1]),
  }),
  // The first or last line of a longer comment: `/* from here`, `to here */`
  rule(
    /^(\/\*|""")|\*\/$(?<!\/\*.*)/,
    'a comment cannot run over several lines',
    'start each line of it with C and a blank',
  ),
  // `# note`, `// note`, `% note`, `' note`, `-- a note`, `REM note`
  rule(/^(#+|\/\/+|%+|'|--(?=\w+ )|REM\b(?![=(]))\x20?(.*)/, 'a comment does not start with $1', COMMENT_HELP, {
    fix: (match) => replaceWithComment(match, match.written[2]),
  }),
  rule(/\/\*.*?\*\//, 'a comment is not written between /* and */', COMMENT_HELP, { fix: removeMatch }),
  // BASIC's `N% = 4`, `Y = X# + 1.`, `X! = 1.`
  rule(
    /(?<=\b[A-Z]\w*)[%#](?=[-+*/=),]|$)|(?<=^[A-Z]\w*)!(?==)/,
    'a name has no suffix to declare its type',
    'a name that starts with I to N is fixed point, and any other is floating',
  ),
  rule(/(?<=[\w)])!(?=[-+*/)]|$)/, 'FORTRAN has no ! for a factorial', 'multiply the numbers together in a DO loop'),
  // `X = 1. ! note`, but not the operator !=
  rule(/(?<=[\w).;:,{}"&\]])!(?!=).*/, cameLater('a comment after !', 'Fortran 90'), COMMENT_HELP, {
    fix: removeMatch,
  }),
  // `K = N // 2`, `K = I // J`
  rule(
    pattern`(?<=[\w).])(\/\/)(?=-?(?:[\d(.]|(${NAME})$|${NAME}[^\w ]))`,
    '// is neither a comment nor a division in FORTRAN',
    `for integer division write INTF(A/B), which rounds toward zero; ${COMMENT_HELP}`,
    { when: mayBeOperator },
  ),
  rule(/(?<=[\d.])%(?=$|[-+*/);])/, 'FORTRAN has no % for per cent', 'divide by 100., so that 5% is 0.05'),
  // `K = N % 2`, where both operands are simple and no operator beside them binds more tightly, so a fix is safe
  rule(
    pattern`(?<=[=(+,]|[\w).]-|^)(${OPERAND})%(${OPERAND})(?=$|[-+/),;=<>!]|\*(?!\*))`,
    '% is neither a remainder nor a comment in FORTRAN',
    `the remainder is MODF(A, B), or XMODF(I, J) in fixed point, and has the sign of the first argument; ${COMMENT_HELP}`,
    {
      when: mayBeOperator,
      fix: ({ groups: [, a, b], written }) =>
        `${isFixedPoint(a) && isFixedPoint(b) ? 'X' : ''}MODF(${written[1]}, ${written[2]})`,
      isGuess: true,
    },
  ),
  // Any other remainder, which gets no fix: `K = (I + J) % 2`
  rule(
    pattern`(?<=[\w).])(%)(?=-?(?:[\d(.]|(${NAME})$|${NAME}[^\w ]))`,
    '% is neither a remainder nor a comment in FORTRAN',
    `the remainder is MODF(A, B), or XMODF(I, J) in fixed point; ${COMMENT_HELP}`,
    { when: mayBeOperator },
  ),
  // `X = 1. # note`, `X = 1. // a note`, `X = 1. ' note`. In a FORMAT, // is valid and skips a line.
  rule(
    /(?<=[\w).;:{}"\]])(#|\/\/|%|:REM\b|'(?=\w+ ?[^']*$)).*/,
    '$1 does not start a comment, and a comment cannot follow a statement',
    COMMENT_HELP,
    {
      when: ({ statement }) => !statement.isFormat,
      fix: removeMatch,
    },
  ),
];

/** Rewrites `S += X` as `S = S + X`, and likewise for the other operators. */
function fixCompoundAssignment({ groups, written: [, target, operator, value] }: RuleMatch): string {
  const needsParentheses = /^[-+]/.test(groups[3]) || (operator !== '+' && !isPrimary(value));
  const spacedOperator = /[-+]/.test(operator) ? ` ${operator} ` : operator;
  return `${target} = ${target}${spacedOperator}${needsParentheses ? `(${value})` : value}`;
}

/**
 * Rewrites `^` as `**`. An integer base gets a decimal point, as in `10.**6`, unless the statement starts with a fixed
 * point name (I to N). Otherwise the power would be worked out in fixed point, which soon overflows.
 */
function fixCaret({ groups: [, base], statement }: RuleMatch): string {
  return `${base}${base && !/^[I-N]/.test(statement.masked) ? '.' : ''}**`;
}

/** Rewrites `A[I]` as `A(I)`, and `A[I][J]` as `A(I,J)`. */
function fixSquareBrackets({ written: [, inside, second], cellHas }: RuleMatch): RuleFix {
  // A zero or negative index, or a slice, anywhere in the cell suggests that all its subscripts count from 0.
  if (cellHas(/\[\s*(0|-\d)|\[[^\]]{0,100}:/)) return undefined;
  return `(${inside}${second && `,${second}`})`;
}

export const OPERATOR_RULES: readonly ForeignSyntaxRule[] = [
  rule(/;+$/, 'a statement does not end with a semicolon', 'leave it out: the end of the line ends the statement', {
    fix: removeMatch,
    checklistItem: '1.1',
  }),
  // `PRINT 1, X; Y`
  rule(
    pattern`(?<=^(PRINT|READ|PUNCH)[^=]*);(?=${ELEMENT}($|[,;]))`,
    'the items of a list are separated by commas, not semicolons',
    'write a comma',
    { fix: ',', checklistItem: '1.1' },
  ),
  // `X = 1.; Y = 2.`, `X = 1., Y = 2.`. The lookbehinds rule out brackets, and the statements that have commas.
  rule(
    pattern`(?<![[(][^\])]*)[;:,](?=${ELEMENT}=|(PRINT|READ|GO ?TO|STOP|END)\b)(?<!^(DO|READ|PRINT|WRITE|PUNCH|${NAME},).*)`,
    'a line holds only one statement, so $0 cannot be used to separate two',
    ONE_PER_LINE_HELP,
  ),
  rule(
    pattern`^${ELEMENT}(,${ELEMENT})+=`,
    'a formula sets only one variable',
    'set each variable in a statement of its own; to swap two, use a third as a temporary',
    { checklistItem: '1.9' },
  ),
  rule(
    pattern`^(${ELEMENT})(\*\*|[-+*/])=(.+)`,
    'FORTRAN has no $2= operator',
    'name the variable on both sides, as in S = S + X',
    { fix: fixCompoundAssignment },
  ),
  // A whole statement: `++N`, `N--`
  rule(
    pattern`^(?:(\+\+|--)(${ELEMENT})|(${ELEMENT})(\+\+|--))$`,
    'FORTRAN has no $1$4 operator to step a variable',
    'name the variable on both sides, as in N = N + 1',
    {
      fix: ({ written: [, prefix, afterPrefix, beforeSuffix, suffix] }) => {
        const variable = afterPrefix || beforeSuffix;
        const [sign] = prefix || suffix;
        return `${variable} = ${variable} ${sign} 1`;
      },
    },
  ),
  // Inside a formula: `X = A(I++)`, `K = ++N`
  rule(
    /(?<=\w)(\+\+|--)(?=$|[)\]*/,])|(?<==)(\+\+|--)(?=[A-Z])/,
    'FORTRAN has no $0 operator to step a variable',
    'step it in a statement of its own, as in N = N + 1',
  ),
  rule(pattern`(?<=^${ELEMENT})(:=|<-)`, 'a formula assigns with =, not $0', 'write =', { fix: '=' }),
  rule(/\?.*:/, 'FORTRAN has no ?: operator, and no conditional expression', ARITHMETIC_IF_HELP),
  rule(/(?<==.*) IF .* ELSE\b|(?<==.*)\bIF\b.*\bELSE\b/, 'FORTRAN has no conditional expression', ARITHMETIC_IF_HELP),
  rule(
    /\.(GT|GE|LT|LE|EQ|NE|AND|OR|NOT|TRUE|FALSE)\./,
    cameLater('a logical operator or constant', 'FORTRAN IV'),
    `${ARITHMETIC_IF_HELP}; for true and false, keep 1 and 0 in a variable`,
  ),
  rule(
    /&&|\|\||(?<=[\w)]) ?\b(AND|OR)\b|\bNOT /,
    'FORTRAN has no logical operators, such as $0',
    `use one IF after another, and ${ARITHMETIC_IF_HELP}`,
  ),
  rule(/<<|>>/, 'FORTRAN has no shift operator', 'multiply or divide by a power of 2'),
  rule(
    /[=!~/<>]=|<>|[<>\u2260\u2264\u2265]/,
    cameLater('a comparison sign', 'Fortran 90'),
    `one = sets a variable; to compare, ${ARITHMETIC_IF_HELP}`,
  ),
  // `K = N MOD 2`, but not a call such as `K = MOD(N, 2)`
  rule(
    /(?<=[\w)]) ?\bMOD\b ?(?=[\w(])(?<![=(+*/,-]MOD)/,
    'MOD is not an operator in FORTRAN',
    'the remainder is MODF(A, B), or XMODF(I, J) in fixed point',
  ),
  // MATLAB's `Z = X.*Y`, but not `2.*Y`
  rule(
    /(?<=\b[A-Z]\w*|\))\.(\*\*|[*/^])/,
    'FORTRAN has no element-wise operator $0',
    'leave out the point; for arrays, work on one element at a time in a DO loop',
    { fix: '$1' },
  ),
  rule(/((?<![\w.])\d+)?\^/, "`^` is not one of FORTRAN's characters", 'a power is written **', {
    fix: fixCaret,
    checklistItem: '1.1',
  }),
  rule(
    /\b(MATH|NUMPY|NP)\.PI\b|\bM_PI\b|\u03c0/,
    'FORTRAN has no module or built-in constant for pi',
    'write its value, or set PI = 3.1415927',
    { fix: '3.1415927' },
  ),
  rule(/\b(MATH|NUMPY|NP)\.E\b/, 'FORTRAN has no module or built-in constant for e', 'write EXPF(1.)', {
    fix: 'EXPF(1.)',
  }),
  rule(
    /\b((MATH|NUMPY|NP|RANDOM)\.|STD::)(?=[A-Z])/,
    'FORTRAN has no modules, so a function has no prefix',
    'write its name alone, as in SQRTF(X)',
    { fix: '' },
  ),
  rule(/\((DOUBLE|FLOAT|INT|LONG)\)(?=[\w(])/, 'FORTRAN has no casts', 'convert with FLOATF(N) or XFIXF(X)'),
  // `A = [1, 2]`, `A = {1, 2}`, `A = (/1, 2/)`, `A = (1, 2)`, `A = [0]*N`. These leave A with no DIMENSION, so
  // checking the rest of the cell would only give misleading errors.
  rule(
    /(?<==)(\[.*[,; ].*\]|\[[^\]]*\]$|\[[^-+*/]*\]|\{.*,.*\}|\(\/.*\/\)|\([^()]*,[^()]*\))(\*\w+)?$/,
    'an array cannot be given as a list of values',
    'declare it with DIMENSION, and then set each element, as in A(1) = 2., or READ them all',
    preventsChecking,
  ),
  // `X = A(1:5)`, `X = 1:5`
  rule(
    pattern`(?<=[([][\w,+-]*):|(?<==[-\w.]+):(?=[-\w.])`,
    'FORTRAN has no colon for a range or a slice of an array',
    'go through the elements in a DO loop',
  ),
  rule(
    /(?<=\w)\[([^[\]]+)\](?:\[([^[\]]+)\])?/,
    'a subscript goes in parentheses, not square brackets',
    'write A(I) or A(I,J); subscripts start at 1',
    { fix: fixSquareBrackets, checklistItem: '1.1' },
  ),
  rule(
    /\[([^[\]]+)\]|(?<=[=(+*/-])\{([^{}]+)\}/,
    'FORTRAN has no square brackets or braces',
    'use parentheses at every level',
    { fix: '($1$2)', checklistItem: '1.1' },
  ),
  // `Y = |X|`, but only if the statement has no other bars, which could pair up differently
  rule(/\|([^|]+)\|(?!.*\|)(?<=^[^|]*\|[^|]+\|)/, 'FORTRAN has no bars for an absolute value', 'write ABSF(X)', {
    fix: 'ABSF($1)',
    checklistItem: '1.1',
  }),
  rule(
    pattern`\u221a(?:\(([^()]*)\)|(${OPERAND})(?=$|[-+)]))?`,
    'FORTRAN has no sign for a square root',
    'write SQRTF(X)',
    {
      fix: ({ written: [, group, operand] }) => (group + operand ? `SQRTF(${group + operand})` : undefined),
      checklistItem: '1.1',
    },
  ),
  rule(/\u00b0/, 'FORTRAN has no sign for degrees', 'angles are in radians: multiply degrees by 0.017453293', {
    checklistItem: '1.1',
  }),
  // An & at the end of a line, or beside an operator once the lines have been joined: `X = A + &`, `X = A & + B`
  rule(
    /&$|&(?=.)(?<=[-+*/,=(]&)|&(?=[-+*/,)])/,
    cameLater('continuing a line with &', 'Fortran 90'),
    'to continue a statement, end the line with an operator or a comma, or mark column 6 of the next card',
    { fix: removeMatch },
  ),
  // Likewise for Python's `X = A + \` and MATLAB's `X = A + ...`
  rule(
    /(\\|\.\.\.)($|(?<=[-+*/,=(](\\|\.\.\.))|(?=[-+*/]))/,
    '$0 does not continue a statement on the next line',
    'to continue a statement, end the line with an operator or a comma',
    { fix: removeMatch },
  ),
  rule(
    /\\/,
    'FORTRAN has no backslash for division',
    'divide with /, which drops the fraction if both numbers are fixed point (integers)',
    { checklistItem: '1.1' },
  ),
  // `X = 1.5D0`
  rule(
    /(?<![\w.])(\d+\.?\d*|\.\d+)D([+-]?\d)/,
    cameLater('a double precision constant', 'FORTRAN IV'),
    'write the exponent with E',
    {
      fix: '$1E$2',
      when: ({ statement }) => !statement.isFormat,
    },
  ),
  // `X = 1.5f`, `X = 1.5_dp`. If there is a variable F, then 1.5*F may be meant, so there is no fix.
  rule(
    /(?<![\w.])(\d+\.\d*|\.\d+)(F|_[A-Z]\w*|_[48])\b(?!\()/,
    'a constant has no suffix for its kind, such as $2',
    'leave it out; if a product is meant, write *',
    {
      fix: ({ groups, isSet }) => (isSet(groups[2]) ? undefined : groups[1]),
      when: ({ statement }) => !statement.isFormat,
    },
  ),
  rule(/(?<![\w.])0[XB][\dA-F]+\b/, 'a constant cannot be hexadecimal or binary', 'write it in decimal'),
  // `N = 10_000`, `X = 10,000.`, `X = 1,000,000`
  rule(
    /(?<![\w.])\d+(_\d+)+|(?<==-?)\d{1,3}(,\d{3})+(?=\.)|(?<==-?)\d{1,3}(,\d{3}){2,}/,
    'a number has no commas or other separators for its thousands',
    'write only its digits',
    {
      fix: ({ groups }) => groups[0].replace(/[,_]/g, ''),
      when: ({ statement }) => !/^DO\d/.test(statement.masked),
    },
  ),
  // BASIC's `A$ = "HI"`
  rule(
    /\b[A-Z]\w*\$(?=="|=[A-Z]\w*\$)/,
    'FORTRAN has no string variables',
    'to print text, use an H field, as in FORMAT (6H HELLO), where 6 counts the blank and HELLO',
  ),
  rule(
    /(?<=^FORMAT\(.*)"\0+"/,
    cameLater('text in quotation marks', 'FORTRAN 77'),
    'use an H field, which is the number of characters, an H, and then the text',
    {
      fix: ({ written: [quoted] }) => `${quoted.length - 2}H${quoted.slice(1, -1)}`,
    },
  ),
  rule(
    /['"\u2018\u2019\u201c\u201d]/,
    cameLater('text in quotation marks', 'FORTRAN 77'),
    'use an H field, as in FORMAT (6H HELLO), where 6 counts the blank and HELLO; variables hold numbers',
  ),
];
