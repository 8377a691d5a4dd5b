/** Other languages' declarations, definitions, and input and output. */
import { variableMode } from '../intrinsics.js';
import {
  ELEMENT,
  NAME,
  asComment,
  habit,
  later,
  pattern,
  shapes,
  type Fix,
  type Habit,
  type Sighting,
} from './rule.js';

const BY_NAME = 'a name that starts with I to N is fixed point, any other is floating, and DIMENSION makes arrays';
const PRINT = 'write PRINT 1, X, Y, where 1 is the number of a standard format';
const PRINT_TEXT = 'write PRINT 1, X for numbers; for text in place of quotes, PRINT 10 with 10 FORMAT (6H HELLO)';
const READ = 'write READ 1, X, where 1 is the number of a standard format, and put the data below a %cards line';
const DEFINE = 'write a function statement such as SQUARF(X) = X*X, or FUNCTION SQUARE (X) ... END, or a SUBROUTINE';

const TYPE =
  /(?:(?:CONST|STATIC|UNSIGNED|LONG) )*(?:DOUBLE ?PRECISION|DOUBLE|FLOAT|REAL|INTEGER|INT|LONG|SHORT|UNSIGNED)/;
/** What may stand between a type and its names. */
const JOINT = /(?:\*\d|\((?:KIND=)?\w+\))?(?:(?:,PARAMETER)?::| |(?<=[\d)]))/;
const SIZED = pattern`${NAME}(?:\([\d,]+\)|(?:\[\d+\])+)?`;
const LIST = pattern`${ELEMENT}(?:[,;]${ELEMENT})*`;

/** Whether the names have, by their first letters, the mode that the type would give them. */
function agrees(type: string, names: string, { cellHas }: Sighting): boolean {
  const mode = /DOUBLE|FLOAT|REAL/.test(type) ? 'floating' : 'fixed';
  // Whoever declares integers may want a quotient to lose its fraction, and a later fix would keep it.
  if (mode === 'fixed' && cellHas(/[\w)]\s*\/\s*([(I-N]|\d+(?![.\d]))/i)) {
    return false;
  }
  return names
    .replace(/[([].*?[)\]]/g, '')
    .split(',')
    .every((name) => variableMode(name) === mode);
}

function declared(sighting: Sighting): Fix {
  const {
    groups: [, type, names],
    typed,
  } = sighting;
  if (!agrees(type, names, sighting)) return undefined;
  const arrays = typed[2].match(/\w+\s*(\([^)]*\)|(\[[^\]]*\])+)/g);
  if (!arrays) return asComment(sighting, typed[0]);
  return `DIMENSION ${arrays.join(', ').replaceAll('][', ',').replaceAll('[', '(').replaceAll(']', ')')}`;
}

const listOf = (typed: string): string => typed.replace(/&/g, '').replace(/\s*(;|<<|>>)\s*/g, ', ');
const printing = ({ typed }: Sighting): Fix => `PRINT 1, ${listOf(typed.slice(1).join(''))}`;
const reading = ({ typed }: Sighting): Fix => `READ 1, ${listOf(typed.slice(1).join(''))}`;
const commented = (sighting: Sighting): Fix => asComment(sighting, sighting.typed[0]);

const DECLARATIONS: readonly Habit[] = [
  habit(
    /^(INT |VOID )?MAIN\(.*\)\{?$/,
    'FORTRAN has no main function',
    'a program starts with its first statement',
    shapes,
  ),
  habit(
    pattern`^(DEF ${NAME}\(.*\):|FUNCTION ?(${NAME}|\[.*\])=.*|(${TYPE}|VOID) ${NAME}\((${TYPE} .*|VOID)?\)(\{.*)?|SUB ${NAME}(\(.*\))?)$`,
    'a function or subroutine is not defined like this in FORTRAN',
    DEFINE,
    shapes,
  ),
  habit(/^DEF ?FN/, 'FORTRAN has no DEF FN', DEFINE, shapes),
  habit(/(?<==)(LAMBDA\b.*:|@\()/, 'FORTRAN has no lambda or anonymous function', DEFINE, shapes),
  habit(
    /^RETURN[ (-].*/,
    'RETURN takes no value',
    'a FUNCTION assigns its value to its own name before RETURN, and a main program ends with STOP',
  ),
  habit(
    pattern`^(${TYPE}|RECURSIVE|PURE) FUNCTION |(?<=^FUNCTION.*\))RESULT`,
    later("declaring a FUNCTION's type or result", 'FORTRAN IV or after'),
    'its first letter gives its mode, and it assigns its value to its own name',
    shapes,
  ),
  habit(/^(LET|VAR) (?=[A-Z])/, 'a formula has no $1 before it', 'start with the name of the variable', {
    fix: ({ span, statement }) => [{ span: { ...span, end: statement.span(3).start }, text: '' }],
  }),
  habit(
    pattern`^(${TYPE})${JOINT}(${NAME})=([^,{]+|[^,{]*\(.*\))$`,
    later('declaring a type', 'FORTRAN IV or after'),
    `leave it out: ${BY_NAME}`,
    {
      fix: (sighting) =>
        agrees(sighting.groups[1], sighting.groups[2], sighting) ? sighting.typed.slice(2).join(' = ') : undefined,
    },
  ),
  habit(
    pattern`^(${TYPE})${JOINT}(${SIZED}(?:,${SIZED})*);?$`,
    later('declaring a type', 'FORTRAN IV or after'),
    `leave it out: ${BY_NAME}`,
    { ...shapes, fix: declared },
  ),
  habit(
    /^IMPLICIT NONE$/,
    later('declaring a type, and IMPLICIT NONE,', 'FORTRAN IV or after'),
    `leave it out: ${BY_NAME}`,
    { fix: commented },
  ),
  habit(
    pattern`^(${TYPE}|CONST|LOGICAL|COMPLEX|IMPLICIT|CHARACTER|CHAR|BOOL|STRING|GLOBAL)(?=[ ,:*]|\(.*\)[A-Z:,])|^(REAL|INTEGER)(?=[A-Z][^=]*$)|(?<=^${NAME}):(INT|FLOAT)(?==)`,
    later('declaring a type', 'FORTRAN IV or after'),
    `leave it out: ${BY_NAME}`,
    shapes,
  ),
  habit(
    /^DIM (?=[A-Z]\w*\()/,
    'DIM is not a FORTRAN statement',
    'declare an array with DIMENSION; its subscripts start at 1',
    {
      ...shapes,
      fix: ({ span, statement }) => [{ span: { ...span, end: statement.span(3).start }, text: 'DIMENSION ' }],
    },
  ),
  habit(/^(DIM|DEFINT|DEFDBL|DEFSNG) /, 'FORTRAN has no $1 to declare a type', `leave it out: ${BY_NAME}`, shapes),
  habit(
    /^(PROGRAM ?[A-Z]\w*$|END ?PROGRAM.*)/,
    later('naming a program', 'FORTRAN 77 or after'),
    'a program starts with its first statement, and END stands alone',
    {
      fix: (sighting) => (sighting.groups[0].startsWith('END') ? 'END' : commented(sighting)),
    },
  ),
  habit(
    /^END ?(SUBROUTINE|FUNCTION|SUB|MODULE).*/,
    later('naming what an END ends', 'Fortran 90'),
    'END stands alone',
    { ...shapes, fix: 'END' },
  ),
  habit(
    /^(DATA[^=]*\/|PARAMETER\(|DATA[ .-][-\d.,]+$)/,
    later('a DATA or PARAMETER statement', 'FORTRAN IV or after'),
    'set each value with a formula, as in PI = 3.1415927, or READ it from below a %cards line',
  ),
  habit(/^COMMON\//, later('a named COMMON block', 'FORTRAN IV'), 'there is one COMMON, with no name: COMMON A, B'),
  habit(
    /(?<=^COMMON[^(]+)\(/,
    later('an array size in COMMON', 'FORTRAN IV'),
    'give the size in a DIMENSION statement, and only the name in COMMON',
    shapes,
  ),
  habit(
    /(?<=^DIMENSION.*\(\w+):/,
    later('a lower bound for an array', 'FORTRAN 77'),
    'subscripts start at 1, so give only the size',
    shapes,
  ),
  habit(
    /^(DE)?ALLOCATE\(|\.(APPEND|PUSH|PUSH_BACK)\(/,
    'an array cannot grow or be allocated as the program runs',
    'give its largest size in a DIMENSION, and keep a count of the elements in use',
    shapes,
  ),
  habit(
    /^EXTERNAL(?!\w{0,3}[=(])/,
    later('the statement EXTERNAL', 'FORTRAN IV'),
    'list the subprograms on an F card: F in column 1, and their names from column 7',
  ),
  habit(
    /^(INTRINSIC|SAVE|USE|MODULE|CONTAINS)(?!\w{0,3}[=(])/,
    later('the statement $1', 'FORTRAN IV or after'),
    '%help statements lists those of the 704',
  ),
  habit(
    /^(CLEAR( \w+)*|CLC|CLS|CLOSE ALL|FORMAT (LONG|SHORT)|RUN|LIST|NEW|HELP( \w+)?);?$/,
    "$1 is another system's command",
    'commands here start with %: %reset clears everything, and %help lists the rest',
  ),
];

const TRANSFERS: readonly Habit[] = [
  habit(
    /^(TYPE|PUNCH ?TAPE)(?= ?(\d+(,|$)|,))/,
    'the 704 had no typewriter or paper tape, and so no $1',
    'write PRINT in its place',
    { fix: 'PRINT' },
  ),
  habit(
    /^(ACCEPT( ?TAPE)?)(?= ?(\d+(,|$)|,))/,
    'the 704 had no keyboard or paper tape, and so no $1',
    'write READ in its place, and put the data below a %cards line',
    { fix: 'READ' },
  ),
  habit(
    pattern`^(?:PRINT\*,|WRITE\([*6],\*\))(${LIST})$`,
    later('input and output with * for a format', 'FORTRAN 77'),
    PRINT,
    { fix: printing },
  ),
  habit(
    pattern`^(?:READ\*,|READ\([*5],\*\))(${LIST})$`,
    later('input and output with * for a format', 'FORTRAN 77'),
    READ,
    { fix: reading },
  ),
  habit(
    /^(PRINT|READ)\*|^(WRITE|READ)\([\w*]+,\*\)/,
    later('input and output with * for a format', 'FORTRAN 77'),
    `${PRINT_TEXT}; to read, READ 1, X`,
  ),
  habit(
    pattern`^WRITE\([*6],(\d+)\)(${LIST})$`,
    later('WRITE (unit, format)', 'FORTRAN IV'),
    'write PRINT 10, X or WRITE OUTPUT TAPE 6, 10, X',
    { fix: 'PRINT $1, $2' },
  ),
  habit(/^WRITE\(/, later('WRITE (unit, format)', 'FORTRAN IV'), 'write PRINT 10, X or WRITE OUTPUT TAPE 6, 10, X'),
  habit(
    pattern`^READ\([*5],(\d+)\)(${LIST})$`,
    later('READ (unit, format)', 'FORTRAN IV'),
    'write READ 10, X or READ INPUT TAPE 5, 10, X',
    { fix: 'READ $1, $2' },
  ),
  habit(/^READ\([\w*]+,/, later('READ (unit, format)', 'FORTRAN IV'), 'write READ 10, X or READ INPUT TAPE 5, 10, X'),
  habit(/^READ\(\w+\)(?=[A-Z(])/, later('READ (unit)', 'FORTRAN IV'), 'write READ TAPE 3, X'),
  habit(
    /^(OPEN|CLOSE)\(/,
    later('opening a file', 'FORTRAN 77'),
    'put data in the hopper with %cards, or on a tape with %tape',
  ),
  habit(
    pattern`^(?:PRINT|DISP|DISPLAY|PRINTLN|CONSOLE\.LOG)\((${LIST})\);?$`,
    'printing is a statement with a format number, not a function',
    PRINT,
    { fix: printing, isGuess: true },
  ),
  habit(pattern`^F?PRINTF\("\0*",(${LIST})\);?$`, 'FORTRAN has no printf, and no format in quotes', PRINT_TEXT, {
    // Words in the format would be lost.
    fix: (sighting) => (/["'](\s|\\n|%[\d.]*l?[dfgei])*["']/.test(sighting.typed[0]) ? printing(sighting) : undefined),
  }),
  habit(
    pattern`^(?:STD::)?COUT<<(${ELEMENT}(?:<<(?!ENDL|STD)${ELEMENT})*)(?:<<(?:STD::)?ENDL)?;?$`,
    'FORTRAN has no cout',
    PRINT,
    { fix: printing },
  ),
  habit(
    /^(F?PRINTF|PUTS|DISP|DISPLAY|PRINT)\((?!.*\)=)|^(STD::)?COUT<</,
    'printing is a statement with a format number and a list of variables',
    PRINT_TEXT,
  ),
  habit(pattern`^\?(${LIST})$`, '? does not stand for PRINT', PRINT, { fix: printing, isGuess: true }),
  habit(/^PRINT[^"]*"/, later('text in quotation marks', 'FORTRAN 77'), PRINT_TEXT),
  habit(pattern`^PRINT (${LIST});?$`, 'PRINT needs the number of a format', PRINT, {
    // In PRINT I, A the I may be a slip for 1.
    when: ({ groups: [, list], isSet }) => !/^[ILO]+,/.test(list) || isSet(list.split(',')[0]),
    fix: printing,
    item: '1.13',
  }),
  habit(
    pattern`^(?:INPUT (${LIST})|(${ELEMENT})=(?:(?:FLOAT|INT)\()?INPUT\((?:"\0*")?\)\)?|SCANF\("\0*",(&${ELEMENT}(?:,&${ELEMENT})*)\)|(?:STD::)?CIN>>(${ELEMENT}(?:>>${ELEMENT})*)|READ\((${LIST})\));?$`,
    'input is a READ statement with a format number',
    READ,
    { fix: reading },
  ),
  habit(
    /^INPUT[ "]|\bINPUT\(["()]|^SCANF\(/,
    'input is a READ statement with a format number, and it has no prompt',
    READ,
  ),
  habit(
    /^(PLT\.\w+|PLOT)\((?!.*\)=)/,
    'FORTRAN has no statement to plot',
    'PRINT the values, and then give the command %plot Y vs X',
  ),
];

export const STATEMENT_HABITS: readonly Habit[] = [...DECLARATIONS, ...TRANSFERS];
