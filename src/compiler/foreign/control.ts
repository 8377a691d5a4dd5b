/**
 * Rules that recognise the loops, conditions and blocks of other languages. Each rule is a pattern, a message, its
 * help, and perhaps a fix; rule.ts says what text the patterns see. The first rule that matches is used. A
 * comment above a rule gives examples of what it matches.
 *
 * After a rule marked `preventsChecking` or `partOfBlock` has matched, the rest of the cell is parsed but not checked.
 * `partOfBlock` is for the likes of END IF, which are not reported if the start of the block already has been.
 *
 * This FORTRAN has no blocks and no comparisons. It has a counting DO loop, GO TO, and the arithmetic IF, which jumps
 * to one of three statements according to the sign of an expression. The fixes here translate into those.
 */
import type { Replacement } from '../../text/diagnostic.js';
import { lineAt } from '../../text/source.js';
import type { SqueezedStatement } from '../source/squeeze.js';
import { asPrimary } from '../suggest/phrases.js';
import {
  ELEMENT,
  cameLater,
  partOfBlock,
  pattern,
  removeMatch,
  rule,
  preventsChecking,
  toPatternText,
  type CellContext,
  type ForeignSyntaxRule,
  type RuleFix,
  type RuleMatch,
} from './rule.js';

export const ARITHMETIC_IF_HELP =
  'test a difference: IF (A - B) 10, 20, 30 goes to 10 if A < B, to 20 if A = B, and to 30 if A > B';
const DO_HELP = 'a DO loop gives the number of its last statement: DO 10 I = 1, N ... 10 CONTINUE';
const FOR_HELP = `${DO_HELP}. It counts upward in whole numbers, and includes its limit`;
const WHILE_HELP = 'loop with IF and GO TO: test at the top, and jump back to the test from the bottom';

/** A loop between constants: BASIC's `FOR I=1 TO 9 STEP 2`, MATLAB's `FOR I=1:2:9` or Fortran 90's `DO I=1,9,2`. */
const COUNTED_LOOP = /^(?:FOR|DO) ([A-Z]\w*)=(\d+)(?: TO (\d+)(?: STEP (\d+))?|(?::(\d+))?:(\d+)|,(\d+)(?:,(\d+))?)$/;
const LOOP_END = /^(NEXT( \w+)?|END ?(DO|FOR)?)$/;

/** Returns a statement's number. If the statement has none, makes one up and also returns the edit that inserts it. */
function ensureNumbered(statement: SqueezedStatement, { newNumber }: CellContext): [number, Replacement[]] {
  if (statement.label) return [statement.label.number, []];
  const number = newNumber();
  const span = statement.span();
  const { start } = lineAt(span);
  return [number, [{ span: { ...span, start, end: span.start }, text: `${number} `.padEnd(span.start - start) }]];
}

/**
 * Rewrites a counted loop as a DO, and its last line as a CONTINUE. A DO always runs at least once, so this is safe
 * only if the bounds are constants and in order. A DO also cannot start below 1.
 */
function fixCountedLoop(match: RuleMatch): RuleFix {
  const [, index, start, basicEnd, basicStep, matlabStep, matlabEnd, fortranEnd, fortranStep] =
    COUNTED_LOOP.exec(toPatternText(match.statement).text) ?? [];
  const end = basicEnd ?? matlabEnd ?? fortranEnd;
  const step = basicStep ?? matlabStep ?? fortranStep;
  if (!index || Number(start) < 1 || Number(start) > Number(end)) return undefined;
  // Find the statement that ends this loop, passing over any loops inside it.
  let depth = 1;
  const loopEnd = match.following.find((each) => {
    const { text } = toPatternText(each);
    depth += COUNTED_LOOP.test(text) ? 1 : LOOP_END.test(text) ? -1 : 0;
    return depth === 0;
  });
  if (!loopEnd) return undefined;
  const [number, edits] = ensureNumbered(loopEnd, match);
  const doStatement = `DO ${number} ${index} = ${start}, ${end}${step ? `, ${step}` : ''}`;
  const loopEndSpan = loopEnd.span();
  // Any new statement number is merged into the edit that writes CONTINUE.
  return [
    { span: match.statement.span(), text: doStatement },
    {
      span: { ...loopEndSpan, start: edits.at(0)?.span.start ?? loopEndSpan.start },
      text: `${edits.at(0)?.text ?? ''}CONTINUE`,
    },
  ];
}

/**
 * For each comparison, whether it is true (Y) or false (N) when left minus right is negative, zero and positive. The
 * last row is for every way of writing "not equal".
 */
const TRUTH_TABLES: readonly (readonly [RegExp, string])[] = [
  [/^(<|\.LT\.)$/, 'YNN'],
  [/^(<=|\.LE\.|\u2264)$/, 'YYN'],
  [/^(==?|\.EQ\.)$/, 'NYN'],
  [/^(>=|\.GE\.|\u2265)$/, 'NYY'],
  [/^(>|\.GT\.)$/, 'NNY'],
  [/./, 'YNY'],
];
const RELATION = /[<>=!~/]=|<>|[<>=\u2260\u2264\u2265]|\.(?:[LG][TE]|EQ|NE)\./;
/** One side of a comparison: arithmetic with no logical operator, THEN or GO TO in it. */
const SIDE = /(?:(?!\.[A-Z]{2,3}\.|\b(?:AND|OR|THEN|GO ?TO)\b)[\w.()*/+,^-])+?/;
/** `IF (A < B)` in groups 1 to 3, or `IF A < B` in groups 4 to 6. A rule that adds a group to this gets group 7. */
const COMPARISON = pattern`^IF(?:\((${SIDE})(${RELATION})(${SIDE})\)| (${SIDE})(${RELATION})(${SIDE}))`;

/**
 * Rewrites a match of `COMPARISON` as an arithmetic IF. `chooseTargets` is given the comparison's truth table, and
 * returns the three statement numbers, or undefined for no fix.
 */
function toArithmeticIf(
  { groups, written }: RuleMatch,
  chooseTargets: (truthTable: string) => readonly (string | number)[] | undefined,
): string | undefined {
  // `groups` is in capitals without blanks, for testing. `written` is the user's own text, for building the fix.
  const firstGroup = groups[1] ? 1 : 4;
  const left = written[firstGroup];
  const right = written[firstGroup + 2];
  const numbers = chooseTargets(TRUTH_TABLES.find(([relation]) => relation.test(groups[firstGroup + 1]))?.[1] ?? '');
  const difference = Number(groups[firstGroup + 2]) === 0 ? left : `${left} - ${asPrimary(right)}`;
  return numbers && `IF (${difference}) ${numbers.join(', ')}`;
}

/** Makes a `chooseTargets` that goes to one statement if the comparison is true, and to another if it is false. */
const branchTo = (ifTrue: string, ifFalse: string | number) => (truthTable: string) =>
  [...truthTable].map((each) => (each === 'Y' ? ifTrue : ifFalse));

/** Fixes `IF (A < B) 10, 20`, which is taken to mean "go to 10 if true, and otherwise to 20". */
function fixIfWithNumbers(match: RuleMatch): RuleFix {
  const numbers = match.groups[7].split(',');
  if (numbers.length === 2) return toArithmeticIf(match, branchTo(numbers[0], numbers[1]));
  // With three numbers, only `IF (A = B) 10, 20, 30` is clear: the = was written in place of a minus sign. If two
  // neighbouring numbers are the same, the user may have had "true" and "false" in mind, so there is no fix.
  return toArithmeticIf(match, (truthTable) =>
    truthTable === 'NYN' && numbers[0] !== numbers[1] && numbers[1] !== numbers[2] ? numbers : undefined,
  );
}

/** Fixes `IF (A < B) GO TO 10`. The false case goes to the next statement, which is given a number if it needs one. */
function fixIfWithGoTo(match: RuleMatch): RuleFix {
  const next = match.following.at(0);
  if (!next) return undefined;
  const [number, edits] = ensureNumbered(next, match);
  const text = toArithmeticIf(match, branchTo(match.groups[7], number));
  return text && [{ span: match.span, text }, ...edits];
}

const replaceWithComma = (match: RuleMatch): RuleFix => removeMatch(match).map((edit) => ({ ...edit, text: ',' }));

export const CONTROL_RULES: readonly ForeignSyntaxRule[] = [
  rule(/^DO ?WHILE\(/, cameLater('DO WHILE', 'Fortran 90'), WHILE_HELP, preventsChecking),
  // `while x > 0:`, but not an assignment to an array, such as `WHILE(I) = 1.`
  rule(
    /^(DO )?WHILE[ (](?!.*\)=)|^REPEAT$|^DO\{?$|^DO UNTIL/,
    'FORTRAN has no WHILE loop, nor any loop but the counting DO',
    WHILE_HELP,
    preventsChecking,
  ),
  // `for i in range(9):`, `for (i = 0; i < 9; i++)`
  rule(
    /^FOR (\w+) IN\b|^FOR ?\(.*[;:]|^FOR ?EACH/,
    'FORTRAN has no FOR loop',
    `${FOR_HELP}. Subscripts start at 1`,
    preventsChecking,
  ),
  // `FOR I = 1 TO 9`, `for i = 1:9`
  rule(/^FOR [A-Z]\w*=.*(\bTO\b|:|\[).*/, 'FORTRAN has no FOR loop', FOR_HELP, {
    ...preventsChecking,
    fix: fixCountedLoop,
  }),
  rule(/^DO [A-Z]\w*=.*,.*/, cameLater('a DO without a statement number', 'Fortran 90'), DO_HELP, {
    ...preventsChecking,
    fix: fixCountedLoop,
  }),
  // `DO 10 I = 1 TO 9`, `DO 10 I = 1:9`
  rule(
    /(?<=^DO ?\d+ ?\w+=[\w.]+) ?(TO\b|:)(?= ?\w+( STEP \w+)?$)/,
    'a DO has a comma between its start and its limit, not $1',
    'write DO 10 I = 1, N',
    { ...preventsChecking, fix: replaceWithComma },
  ),
  // `DO 10 I = 1, 9 STEP 2`
  rule(
    /(?<=^DO ?\d+ ?\w+=.*\w) ?STEP ?(?=\w+$)/,
    'a DO has a comma before its step, and not the word STEP',
    'write DO 10 I = 1, 9, 2',
    { ...preventsChecking, fix: replaceWithComma },
  ),
  rule(
    /^(EXIT|QUIT)(\(\d*\))?;?$/,
    '$1 is not a FORTRAN statement',
    'STOP ends the run, and a GO TO leaves a loop; Jupyter itself is closed from its menu',
  ),
  rule(
    /^(BREAK|CYCLE|EXIT \w+);?$/,
    'FORTRAN has no $1',
    'to leave a loop, GO TO the statement after it; to start its next pass, GO TO its CONTINUE',
  ),
  rule(/^PASS$/, 'FORTRAN has no PASS', 'the statement that does nothing is CONTINUE', { fix: 'CONTINUE' }),

  // `IF (A < B) 10, 20`. The sign is in group 2 or group 5, and the other group is empty.
  rule(
    pattern`${COMPARISON}(\d+(?:,\d+){1,2})$`,
    'an IF tests the sign of an expression, so it has no comparison sign such as $2$5',
    ARITHMETIC_IF_HELP,
    { fix: fixIfWithNumbers },
  ),
  // `IF (A .LT. B) GO TO 10`, `IF A < B THEN 10`
  rule(
    pattern`${COMPARISON} ?(?:THEN ?|(?:THEN )?GO ?TO ?)(\d+)$`,
    cameLater('the logical IF, with a comparison sign and then a statement,', 'FORTRAN IV'),
    ARITHMETIC_IF_HELP,
    { fix: fixIfWithGoTo },
  ),
  rule(
    /^IF.*(&&|\|\||[ .)](AND|OR)[ .(]|[ .(]NOT[ .(])/,
    cameLater('a logical operator', 'FORTRAN IV'),
    `use one IF for each comparison, and ${ARITHMETIC_IF_HELP}`,
    preventsChecking,
  ),
  rule(/^IF[ (].*(\bTHEN|[:{])$/, cameLater('the block IF', 'FORTRAN 77'), ARITHMETIC_IF_HELP, preventsChecking),
  // `IF (A < B) X = 1.`, `if a < b: print(a)`
  rule(
    pattern`^IF(\(.*\)|.*\bTHEN ?|.*:)(GO ?TO|CALL|PRINT|STOP|RETURN|BREAK|EXIT|CYCLE|${ELEMENT}=(?!=))`,
    cameLater('an IF with a statement after it', 'FORTRAN IV'),
    ARITHMETIC_IF_HELP,
    preventsChecking,
  ),
  // Any other IF that has a comparison, such as `IF (A < B)`
  rule(
    pattern`(?<=^IF[ (].*)(${RELATION})`,
    cameLater('a comparison sign, such as $1,', 'FORTRAN IV or after'),
    ARITHMETIC_IF_HELP,
    preventsChecking,
  ),
  rule(
    /^(SWITCH[ (]|SELECT ?CASE|MATCH \w+:)/,
    'FORTRAN has no SWITCH or CASE',
    'the computed GO TO (10, 20, 30), K goes to the Kth of its statements',
    preventsChecking,
  ),
  rule(/^ON (\w+) GO ?TO ?([\d,]+)$/, 'FORTRAN has no ON ... GOTO', 'write a computed GO TO', {
    fix: 'GO TO ($2), $1',
  }),
  rule(/^GOSUB/, 'FORTRAN has no GOSUB', 'write a SUBROUTINE, and CALL it', preventsChecking),
  rule(
    /^(TRY:|EXCEPT\b.*:|TRY\{?$|CATCH\b)/,
    'FORTRAN has no exceptions to try or catch',
    'test with an IF first',
    preventsChecking,
  ),
  rule(
    /^\}?(ELSE|ELIF|ELSEIF)\b(?!=)|^END ?IF$/,
    cameLater('the block IF, with its ELSE and END IF,', 'FORTRAN 77'),
    ARITHMETIC_IF_HELP,
    partOfBlock,
  ),
  rule(
    /^(NEXT( [\w,]+)?|END ?(DO|FOR|WHILE)|WEND|LOOP( .*)?|UNTIL[ (].*)$/,
    '$1 ends a kind of loop that FORTRAN does not have',
    DO_HELP,
    { ...partOfBlock, fix: ({ statement }) => statement.label && 'CONTINUE' },
  ),
  rule(
    /^(CASE[ (].*|DEFAULT:|OTHERWISE|END ?SELECT)$/,
    'FORTRAN has no SWITCH or CASE',
    'use a computed GO TO',
    partOfBlock,
  ),
  rule(
    /^[{}]|\{$/,
    'FORTRAN has no braces, and no blocks',
    'statement numbers mark where a DO ends and where an IF goes',
    partOfBlock,
  ),
  // `again: X = X + 1.`, but not `X := 1.` or `REAL :: X`
  rule(
    /^[A-Z]\w*:(?!=)(?!:)/,
    'a label is a statement number, not a name',
    'put a number before the statement, as in 10 X = 1., and GO TO 10',
    preventsChecking,
  ),
];
