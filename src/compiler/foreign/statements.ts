/**
 * Rules that recognise the declarations, function definitions, and input and output of other languages. Each rule is a
 * pattern, a message, its help, and perhaps a fix; rule.ts says what text the patterns see. The first rule that matches
 * is used. A comment above a rule gives examples of what it matches.
 *
 * After a rule marked `preventsChecking` has matched, the rest of the cell is parsed but not checked.
 */
import { variableMode } from '../intrinsics.js';
import {
  cameLater,
  ELEMENT,
  NAME,
  pattern,
  replaceWithComment,
  rule,
  preventsChecking,
  type ForeignSyntaxRule,
  type RuleFix,
  type RuleMatch,
} from './rule.js';

const IMPLICIT_TYPE_HELP =
  'a name that starts with I to N is fixed point, any other is floating, and DIMENSION makes arrays';
const PRINT_HELP = 'write PRINT 1, X, Y, where 1 is the number of a standard format';
const PRINT_TEXT_HELP =
  'for numbers, write PRINT 1, X; for text, PRINT 10 and 10 FORMAT (6H HELLO), where 6 counts the blank and HELLO';
const READ_HELP = 'write READ 1, X, where 1 is the number of a standard format, and put the data below a %cards line';
const DEFINE_HELP =
  'write a function statement such as SQUARF(X) = X*X, or FUNCTION SQUARE (X) ... END, or a SUBROUTINE';

const TYPE =
  /(?:(?:CONST|STATIC|UNSIGNED|LONG) )*(?:DOUBLE ?PRECISION|DOUBLE|FLOAT|REAL|INTEGER|INT|LONG|SHORT|UNSIGNED)/;
/** What may come between a type and its names: a size such as `*8` or `(KIND=8)`, `,PARAMETER`, and `::` or a blank. */
const AFTER_TYPE = /(?:\*\d|\((?:KIND=)?\w+\))?(?:(?:,PARAMETER)?::| |(?<=[\d)]))/;
/** A name with optional array sizes, such as `A`, `A(5,3)` or `A[5][3]`. */
const DECLARATOR = pattern`${NAME}(?:\([\d,]+\)|(?:\[\d+\])+)?`;
/** Names or array elements, with commas or semicolons between them. */
const LIST = pattern`${ELEMENT}(?:[,;]${ELEMENT})*`;

/**
 * Whether a declaration's type can be dropped with no change of meaning. FORTRAN takes a variable's mode (fixed or
 * floating point) from its first letter, so each name must already have the declared mode.
 */
function canDropType(type: string, names: string, { cellHas }: RuleMatch): boolean {
  const mode = /DOUBLE|FLOAT|REAL/.test(type) ? 'floating' : 'fixed';
  // Offer no fix if the cell divides by an integer, as in `K/2` or `K/N`. Someone who declares integers may want that
  // to drop its fraction, and a later fix could make the division floating.
  if (mode === 'fixed' && cellHas(/[\w)]\s*\/\s*([(I-N]|\d+(?![.\d]))/i)) {
    return false;
  }
  return names
    .replace(/[([].*?[)\]]/g, '')
    .split(',')
    .every((name) => variableMode(name) === mode);
}

/** Replaces a type declaration with a DIMENSION statement for its arrays, or with a comment if it has none. */
function fixDeclaration(match: RuleMatch): RuleFix {
  const {
    groups: [, type, names],
    written,
  } = match;
  if (!canDropType(type, names, match)) return undefined;
  const arrays = written[2].match(/\w+\s*(\([^)]*\)|(\[[^\]]*\])+)/g);
  if (!arrays) return replaceWithComment(match, written[0]);
  return `DIMENSION ${arrays.join(', ').replaceAll('][', ',').replaceAll('[', '(').replaceAll(']', ')')}`;
}

/** Turns the items of `scanf`, `cin`, `cout` or BASIC's PRINT into a list with commas. */
const toCommaList = (items: string): string => items.replace(/&/g, '').replace(/\s*(;|<<|>>)\s*/g, ', ');
// Each rule that uses these two fixes captures its list in one group, and leaves any other groups empty.
const fixAsPrint = ({ written }: RuleMatch): RuleFix => `PRINT 1, ${toCommaList(written.slice(1).join(''))}`;
const fixAsRead = ({ written }: RuleMatch): RuleFix => `READ 1, ${toCommaList(written.slice(1).join(''))}`;

const commentOut = (match: RuleMatch): RuleFix => replaceWithComment(match, match.written[0]);

/** Makes a fix that replaces a first word of three letters, such as LET, and the blanks after it. */
const replaceFirstWord =
  (text: string) =>
  ({ span, statement }: RuleMatch): RuleFix => [{ span: { ...span, end: statement.span(3).start }, text }];

const DECLARATION_RULES: readonly ForeignSyntaxRule[] = [
  rule(
    /^(INT |VOID )?MAIN\(.*\)\{?$/,
    'FORTRAN has no main function',
    'a program starts with its first statement',
    preventsChecking,
  ),
  // `def f(x):`, `function y = f(x)`, `double f(double x)`, `SUB F(X)`
  rule(
    pattern`^(DEF ${NAME}\(.*\):|FUNCTION ?(${NAME}|\[.*\])=.*|(${TYPE}|VOID) ${NAME}\((${TYPE} .*|VOID)?\)(\{.*)?|SUB ${NAME}(\(.*\))?)$`,
    'a function or subroutine is not defined like this in FORTRAN',
    DEFINE_HELP,
    preventsChecking,
  ),
  rule(/^DEF ?FN/, 'FORTRAN has no DEF FN', DEFINE_HELP, preventsChecking),
  // `f = lambda x: x*x`, `f = @(x) x*x`
  rule(/(?<==)(LAMBDA\b.*:|@\()/, 'FORTRAN has no lambda or anonymous function', DEFINE_HELP, preventsChecking),
  rule(
    /^RETURN[ (-].*/,
    'RETURN takes no value',
    'a FUNCTION assigns its value to its own name before RETURN, and a main program ends with STOP',
  ),
  // `REAL FUNCTION F(X)`, `FUNCTION F(X) RESULT(Y)`
  rule(
    pattern`^(${TYPE}|RECURSIVE|PURE) FUNCTION |(?<=^FUNCTION.*\))RESULT`,
    cameLater("declaring a FUNCTION's type or result", 'FORTRAN IV or after'),
    "the first letter of a FUNCTION's name gives its type, and it returns a value by assigning to that name",
    preventsChecking,
  ),
  rule(/^(LET|VAR) (?=[A-Z])/, 'a formula has no $1 before it', 'start with the name of the variable', {
    fix: replaceFirstWord(''),
  }),
  // One name with a value: `int n = 7`, `real, parameter :: g = 9.8`
  rule(
    pattern`^(${TYPE})${AFTER_TYPE}(${NAME})=([^,{]+|[^,{]*\(.*\))$`,
    cameLater('declaring a type', 'FORTRAN IV or after'),
    `leave it out: ${IMPLICIT_TYPE_HELP}`,
    {
      fix: (match) =>
        canDropType(match.groups[1], match.groups[2], match) ? match.written.slice(2).join(' = ') : undefined,
    },
  ),
  // Names with no values: `REAL X, A(10)`, `double a[5][3];`
  rule(
    pattern`^(${TYPE})${AFTER_TYPE}(${DECLARATOR}(?:,${DECLARATOR})*);?$`,
    cameLater('declaring a type', 'FORTRAN IV or after'),
    `leave it out: ${IMPLICIT_TYPE_HELP}`,
    { ...preventsChecking, fix: fixDeclaration },
  ),
  rule(
    /^IMPLICIT NONE$/,
    cameLater('declaring a type, and IMPLICIT NONE,', 'FORTRAN IV or after'),
    `leave it out: ${IMPLICIT_TYPE_HELP}`,
    { fix: commentOut },
  ),
  // Any other declaration, which gets no fix: `LOGICAL DONE`, `REALX`, `int i = 1, j = 2`
  rule(
    pattern`^(${TYPE}|CONST|LOGICAL|COMPLEX|IMPLICIT|CHARACTER|CHAR|BOOL|STRING|GLOBAL)(?=[ ,:*]|\(.*\)[A-Z:,])|^(REAL|INTEGER)(?=[A-Z][^=]*$)|(?<=^${NAME}):(INT|FLOAT)(?==)`,
    cameLater('declaring a type', 'FORTRAN IV or after'),
    `leave it out: ${IMPLICIT_TYPE_HELP}`,
    preventsChecking,
  ),
  rule(
    /^DIM (?=[A-Z]\w*\()/,
    'DIM is not a FORTRAN statement',
    'declare an array with DIMENSION; its subscripts start at 1',
    {
      ...preventsChecking,
      fix: replaceFirstWord('DIMENSION '),
    },
  ),
  rule(
    /^(DIM|DEFINT|DEFDBL|DEFSNG) /,
    'FORTRAN has no $1 to declare a type',
    `leave it out: ${IMPLICIT_TYPE_HELP}`,
    preventsChecking,
  ),
  rule(
    /^(PROGRAM ?[A-Z]\w*$|END ?PROGRAM.*)/,
    cameLater('naming a program', 'FORTRAN 77 or after'),
    'a program starts with its first statement, and END stands alone',
    {
      fix: (match) => (match.groups[0].startsWith('END') ? 'END' : commentOut(match)),
    },
  ),
  rule(
    /^END ?(SUBROUTINE|FUNCTION|SUB|MODULE).*/,
    cameLater('putting a word or a name after END', 'Fortran 90'),
    'END stands alone',
    { ...preventsChecking, fix: 'END' },
  ),
  // `DATA X /1./`, `PARAMETER (N = 9)`, `DATA 1, 2, 3`
  rule(
    /^(DATA[^=]*\/|PARAMETER\(|DATA[ .-][-\d.,]+$)/,
    cameLater('a DATA or PARAMETER statement', 'FORTRAN IV or after'),
    'set each value with a formula, as in PI = 3.1415927, or READ it from below a %cards line',
  ),
  rule(/^COMMON\//, cameLater('a named COMMON block', 'FORTRAN IV'), 'there is one COMMON, with no name: COMMON A, B'),
  // `COMMON A(10)`
  rule(
    /(?<=^COMMON[^(]+)\(/,
    cameLater('an array size in COMMON', 'FORTRAN IV'),
    'give the size in a DIMENSION statement, and only the name in COMMON',
    preventsChecking,
  ),
  // `DIMENSION A(0:9)`
  rule(
    /(?<=^DIMENSION.*\(\w+):/,
    cameLater('a lower bound for an array', 'FORTRAN 77'),
    'subscripts start at 1, so give only the size',
    preventsChecking,
  ),
  rule(
    /^(DE)?ALLOCATE\(|\.(APPEND|PUSH|PUSH_BACK)\(/,
    'an array cannot grow or be allocated as the program runs',
    'give its largest size in a DIMENSION, and keep a count of the elements in use',
    preventsChecking,
  ),
  // `EXTERNAL F`. Here and in the next rule, the lookahead lets through a formula such as `SAVED = 1.`
  rule(
    /^EXTERNAL(?!\w{0,3}[=(])/,
    cameLater('the statement EXTERNAL', 'FORTRAN IV'),
    'list the subprograms on an F card: F in column 1, and their names from column 7',
  ),
  rule(
    /^(INTRINSIC|SAVE|USE|MODULE|CONTAINS)(?!\w{0,3}[=(])/,
    cameLater('the statement $1', 'FORTRAN IV or after'),
    '%help statements lists the statements that the 704 has',
  ),
  rule(
    /^(CLEAR( \w+)*|CLC|CLS|CLOSE ALL|FORMAT (LONG|SHORT)|RUN|LIST|NEW|HELP( \w+)?);?$/,
    '$1 is not a FORTRAN statement, nor a command of this kernel',
    'commands here start with %: %help lists them all, and %reset clears everything',
  ),
];

const INPUT_OUTPUT_RULES: readonly ForeignSyntaxRule[] = [
  // `TYPE 10, X`. TYPE and ACCEPT are from the FORTRAN of other machines, such as the IBM 1620.
  rule(
    /^(TYPE|PUNCH ?TAPE)(?= ?(\d+(,|$)|,))/,
    'the 704 had no typewriter or paper tape, and so no $1',
    'write PRINT in its place',
    { fix: 'PRINT' },
  ),
  rule(
    /^(ACCEPT( ?TAPE)?)(?= ?(\d+(,|$)|,))/,
    'the 704 had no keyboard or paper tape, and so no $1',
    'write READ in its place, and put the data below a %cards line',
    { fix: 'READ' },
  ),
  rule(
    pattern`^(?:PRINT\*,|WRITE\([*6],\*\))(${LIST})$`,
    cameLater('input and output with * for a format', 'FORTRAN 77'),
    PRINT_HELP,
    { fix: fixAsPrint },
  ),
  rule(
    pattern`^(?:READ\*,|READ\([*5],\*\))(${LIST})$`,
    cameLater('input and output with * for a format', 'FORTRAN 77'),
    READ_HELP,
    { fix: fixAsRead },
  ),
  rule(
    /^(PRINT|READ)\*|^(WRITE|READ)\([\w*]+,\*\)/,
    cameLater('input and output with * for a format', 'FORTRAN 77'),
    `${PRINT_TEXT_HELP}; to read, READ 1, X`,
  ),
  rule(
    pattern`^WRITE\([*6],(\d+)\)(${LIST})$`,
    cameLater('WRITE (unit, format)', 'FORTRAN IV'),
    'write PRINT 10, X or WRITE OUTPUT TAPE 6, 10, X',
    { fix: 'PRINT $1, $2' },
  ),
  rule(/^WRITE\(/, cameLater('WRITE (unit, format)', 'FORTRAN IV'), 'write PRINT 10, X or WRITE OUTPUT TAPE 6, 10, X'),
  rule(
    pattern`^READ\([*5],(\d+)\)(${LIST})$`,
    cameLater('READ (unit, format)', 'FORTRAN IV'),
    'write READ 10, X or READ INPUT TAPE 5, 10, X',
    { fix: 'READ $1, $2' },
  ),
  rule(
    /^READ\([\w*]+,/,
    cameLater('READ (unit, format)', 'FORTRAN IV'),
    'write READ 10, X or READ INPUT TAPE 5, 10, X',
  ),
  // `READ (3) X`
  rule(/^READ\(\w+\)(?=[A-Z(])/, cameLater('READ (unit)', 'FORTRAN IV'), 'write READ TAPE 3, X'),
  rule(
    /^(OPEN|CLOSE)\(/,
    cameLater('opening a file', 'FORTRAN 77'),
    'put data in the card reader with %cards, or on a tape with %tape',
  ),
  rule(
    pattern`^(?:PRINT|DISP|DISPLAY|PRINTLN|CONSOLE\.LOG)\((${LIST})\);?$`,
    'printing is a statement with a format number, not a function',
    PRINT_HELP,
    { fix: fixAsPrint, isGuess: true },
  ),
  rule(pattern`^F?PRINTF\("\0*",(${LIST})\);?$`, 'FORTRAN has no printf, and no format in quotes', PRINT_TEXT_HELP, {
    // Offer a fix only if the format has no words of its own, since they would be lost.
    fix: (match) => (/["'](\s|\\n|%[\d.]*l?[dfgei])*["']/.test(match.written[0]) ? fixAsPrint(match) : undefined),
  }),
  // `std::cout << x << y << std::endl;`
  rule(
    pattern`^(?:STD::)?COUT<<(${ELEMENT}(?:<<(?!ENDL|STD)${ELEMENT})*)(?:<<(?:STD::)?ENDL)?;?$`,
    'FORTRAN has no cout',
    PRINT_HELP,
    { fix: fixAsPrint },
  ),
  // `print("hello")`, but not an assignment to an array, such as `DISP(I) = 1.`
  rule(
    /^(F?PRINTF|PUTS|DISP|DISPLAY|PRINT)\((?!.*\)=)|^(STD::)?COUT<</,
    'printing is a statement with a format number and a list of variables',
    PRINT_TEXT_HELP,
  ),
  rule(pattern`^\?(${LIST})$`, '? does not stand for PRINT', PRINT_HELP, { fix: fixAsPrint, isGuess: true }),
  rule(/^PRINT[^"]*"/, cameLater('text in quotation marks', 'FORTRAN 77'), PRINT_TEXT_HELP),
  rule(pattern`^PRINT (${LIST});?$`, 'PRINT needs the number of a format', PRINT_HELP, {
    // In `PRINT I, A` the I may be a mistyped 1, which the parser reports better.
    when: ({ groups: [, list], isSet }) => !/^[ILO]+,/.test(list) || isSet(list.split(',')[0]),
    fix: fixAsPrint,
    checklistItem: '1.13',
  }),
  // `INPUT X`, `x = float(input())`, `scanf("%f", &x);`, `cin >> x;`, `read(x)`
  rule(
    pattern`^(?:INPUT (${LIST})|(${ELEMENT})=(?:(?:FLOAT|INT)\()?INPUT\((?:"\0*")?\)\)?|SCANF\("\0*",(&${ELEMENT}(?:,&${ELEMENT})*)\)|(?:STD::)?CIN>>(${ELEMENT}(?:>>${ELEMENT})*)|READ\((${LIST})\));?$`,
    'input is a READ statement with a format number',
    READ_HELP,
    { fix: fixAsRead },
  ),
  rule(
    /^INPUT[ "]|\bINPUT\(["()]|^SCANF\(/,
    'input is a READ statement with a format number, and it has no prompt',
    READ_HELP,
  ),
  rule(
    /^(PLT\.\w+|PLOT)\((?!.*\)=)/,
    'FORTRAN has no statement to plot',
    'PRINT the values, and then give the command %plot Y vs X',
  ),
];

export const STATEMENT_RULES: readonly ForeignSyntaxRule[] = [...DECLARATION_RULES, ...INPUT_OUTPUT_RULES];
