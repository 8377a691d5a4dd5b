/** Other languages' loops, conditions and blocks. */
import type { Replacement } from '../../text/diagnostic.js';
import { lineAt } from '../../text/source.js';
import { asPrimary } from '../suggest/phrases.js';
import type { Squeezed } from '../source/squeeze.js';
import {
  ELEMENT,
  closes,
  habit,
  later,
  pattern,
  removed,
  shapes,
  spaced,
  type Fix,
  type Habit,
  type Sighting,
  type Surroundings,
} from './rule.js';

export const THREE_WAY =
  'test a difference: IF (A - B) 10, 20, 30 goes to 10, 20 or 30 as A is below, equal to or above B';
const NUMBERED_DO = 'a DO names the last statement of its range by number: DO 10 I = 1, N ... 10 CONTINUE';
const COUNTS_UP = `${NUMBERED_DO}. It counts upward in whole numbers, and includes its limit`;
const BY_JUMPS = 'loop with IF and GO TO: test at the top, and jump back to the test from the bottom';

const COUNTED = /^(?:FOR|DO) ([A-Z]\w*)=(\d+)(?: TO (\d+)(?: STEP (\d+))?|(?::(\d+))?:(\d+)|,(\d+)(?:,(\d+))?)$/;
const LOOP_END = /^(NEXT( \w+)?|END ?(DO|FOR)?)$/;

/** A statement's number, and the edit that gives it one if it has none. */
function numberFor(statement: Squeezed, { newNumber }: Surroundings): [number, Replacement[]] {
  if (statement.label) return [statement.label.number, []];
  const number = newNumber();
  const span = statement.span();
  const { start } = lineAt(span);
  return [number, [{ span: { ...span, start, end: span.start }, text: `${number} `.padEnd(span.start - start) }]];
}

/** A DO runs at least once, so only a loop between constants is sure to mean the same. */
function countedLoop(sighting: Sighting): Fix {
  const [, index, start, to, step, between, last, limit, third] = COUNTED.exec(spaced(sighting.statement).text) ?? [];
  const end = to ?? last ?? limit;
  const stride = step ?? between ?? third;
  if (!index || Number(start) < 1 || Number(start) > Number(end)) return undefined;
  let depth = 1;
  const closer = sighting.following.find((each) => {
    const { text } = spaced(each);
    depth += COUNTED.test(text) ? 1 : LOOP_END.test(text) ? -1 : 0;
    return depth === 0;
  });
  if (!closer) return undefined;
  const [number, edits] = numberFor(closer, sighting);
  const opening = `DO ${number} ${index} = ${start}, ${end}${stride ? `, ${stride}` : ''}`;
  const ending = closer.span();
  return [
    { span: sighting.statement.span(), text: opening },
    { span: { ...ending, start: edits.at(0)?.span.start ?? ending.start }, text: `${edits.at(0)?.text ?? ''}CONTINUE` },
  ];
}

/** For each comparison, whether it holds when the difference is negative, zero and positive. */
const HOLDS: readonly (readonly [RegExp, string])[] = [
  [/^(<|\.LT\.)$/, 'YNN'],
  [/^(<=|\.LE\.|\u2264)$/, 'YYN'],
  [/^(==?|\.EQ\.)$/, 'NYN'],
  [/^(>=|\.GE\.|\u2265)$/, 'NYY'],
  [/^(>|\.GT\.)$/, 'NNY'],
  [/./, 'YNY'],
];
const RELATION = /[<>=!~/]=|<>|[<>=\u2260\u2264\u2265]|\.(?:[LG][TE]|EQ|NE)\./;
const SIDE = /(?:(?!\.[A-Z]{2,3}\.|\b(?:AND|OR|THEN|GO ?TO)\b)[\w.()*/+,^-])+?/;
const COMPARISON = pattern`^IF(?:\((${SIDE})(${RELATION})(${SIDE})\)| (${SIDE})(${RELATION})(${SIDE}))`;

/** The test as an arithmetic IF. `targets` is given whether the comparison holds in each of the three cases. */
function arithmeticIf(
  { groups, typed }: Sighting,
  targets: (holds: string) => readonly (string | number)[] | undefined,
): string | undefined {
  const at = groups[1] ? 1 : 4;
  const left = typed[at];
  const right = typed[at + 2];
  const numbers = targets(HOLDS.find(([relation]) => relation.test(groups[at + 1]))?.[1] ?? '');
  const difference = Number(groups[at + 2]) === 0 ? left : `${left} - ${asPrimary(right)}`;
  return numbers && `IF (${difference}) ${numbers.join(', ')}`;
}

const choosing = (yes: string, no: string | number) => (holds: string) =>
  [...holds].map((each) => (each === 'Y' ? yes : no));

function withNumbers(sighting: Sighting): Fix {
  const numbers = sighting.groups[7].split(',');
  if (numbers.length === 2) return arithmeticIf(sighting, choosing(numbers[0], numbers[1]));
  // Three numbers have their usual meaning only if the sign was put for a minus.
  return arithmeticIf(sighting, (holds) =>
    holds === 'NYN' && numbers[0] !== numbers[1] && numbers[1] !== numbers[2] ? numbers : undefined,
  );
}

function withJump(sighting: Sighting): Fix {
  const next = sighting.following.at(0);
  if (!next) return undefined;
  const [number, edits] = numberFor(next, sighting);
  const text = arithmeticIf(sighting, choosing(sighting.groups[7], number));
  return text && [{ span: sighting.span, text }, ...edits];
}

const comma = (sighting: Sighting): Fix => removed(sighting).map((edit) => ({ ...edit, text: ',' }));

export const CONTROL_HABITS: readonly Habit[] = [
  habit(/^DO ?WHILE\(/, later('DO WHILE', 'Fortran 90'), BY_JUMPS, shapes),
  habit(
    /^(DO )?WHILE[ (](?!.*\)=)|^REPEAT$|^DO\{?$|^DO UNTIL/,
    'FORTRAN has no WHILE loop, nor any loop but the counting DO',
    BY_JUMPS,
    shapes,
  ),
  habit(
    /^FOR (\w+) IN\b|^FOR ?\(.*[;:]|^FOR ?EACH/,
    'FORTRAN has no FOR loop',
    `${COUNTS_UP}. Subscripts start at 1`,
    shapes,
  ),
  habit(/^FOR [A-Z]\w*=.*(\bTO\b|:|\[).*/, 'FORTRAN has no FOR loop', COUNTS_UP, { ...shapes, fix: countedLoop }),
  habit(/^DO [A-Z]\w*=.*,.*/, later('a DO without a statement number', 'Fortran 90'), NUMBERED_DO, {
    ...shapes,
    fix: countedLoop,
  }),
  habit(
    /(?<=^DO ?\d+ ?\w+=[\w.]+) ?(TO\b|:)(?= ?\w+( STEP \w+)?$)/,
    'a DO has a comma between its start and its limit, not $1',
    'write DO 10 I = 1, N',
    { ...shapes, fix: comma },
  ),
  habit(
    /(?<=^DO ?\d+ ?\w+=.*\w) ?STEP ?(?=\w+$)/,
    'a DO has a comma before its step, and not the word STEP',
    'write DO 10 I = 1, 9, 2',
    { ...shapes, fix: comma },
  ),
  habit(
    /^(EXIT|QUIT)(\(\d*\))?;?$/,
    '$1 is not a FORTRAN statement',
    'STOP ends the run, and a GO TO leaves a loop; Jupyter itself is closed from its menu',
  ),
  habit(
    /^(BREAK|CYCLE|EXIT \w+);?$/,
    'FORTRAN has no $1',
    'GO TO the statement after the loop to leave it, or GO TO its CONTINUE for the next pass',
  ),
  habit(/^PASS$/, 'FORTRAN has no PASS', 'the statement that does nothing is CONTINUE', { fix: 'CONTINUE' }),

  habit(
    pattern`${COMPARISON}(\d+(?:,\d+){1,2})$`,
    'an IF tests the sign of an expression, so it has no comparison sign such as $2$5',
    THREE_WAY,
    { fix: withNumbers },
  ),
  habit(
    pattern`${COMPARISON} ?(?:THEN ?|(?:THEN )?GO ?TO ?)(\d+)$`,
    later('an IF with a comparison sign or a logical operator, and a statement after it,', 'FORTRAN IV'),
    THREE_WAY,
    { fix: withJump },
  ),
  habit(
    /^IF.*(&&|\|\||[ .)](AND|OR)[ .(]|[ .(]NOT[ .(])/,
    later('a logical operator', 'FORTRAN IV'),
    `use one IF for each comparison, and ${THREE_WAY}`,
    shapes,
  ),
  habit(/^IF[ (].*(\bTHEN|[:{])$/, later('the block IF', 'FORTRAN 77'), THREE_WAY, shapes),
  habit(
    pattern`^IF(\(.*\)|.*\bTHEN ?|.*:)(GO ?TO|CALL|PRINT|STOP|RETURN|BREAK|EXIT|CYCLE|${ELEMENT}=(?!=))`,
    later('an IF with a statement after it', 'FORTRAN IV'),
    THREE_WAY,
    shapes,
  ),
  habit(
    pattern`(?<=^IF[ (].*)(${RELATION})`,
    later('a comparison sign or logical operator, such as $1,', 'FORTRAN IV or after'),
    THREE_WAY,
    shapes,
  ),
  habit(
    /^(SWITCH[ (]|SELECT ?CASE|MATCH \w+:)/,
    'FORTRAN has no SWITCH or CASE',
    'the computed GO TO (10, 20, 30), K goes to the Kth of its statements',
    shapes,
  ),
  habit(/^ON (\w+) GO ?TO ?([\d,]+)$/, 'FORTRAN has no ON ... GOTO', 'write a computed GO TO', {
    fix: 'GO TO ($2), $1',
  }),
  habit(/^GOSUB/, 'FORTRAN has no GOSUB', 'write a SUBROUTINE, and CALL it', shapes),
  habit(
    /^(TRY:|EXCEPT\b.*:|TRY\{?$|CATCH\b)/,
    'FORTRAN has no exceptions to try or catch',
    'test with an IF first',
    shapes,
  ),
  habit(
    /^\}?(ELSE|ELIF|ELSEIF)\b(?!=)|^END ?IF$/,
    later('the block IF, with its ELSE and END IF,', 'FORTRAN 77'),
    THREE_WAY,
    closes,
  ),
  habit(
    /^(NEXT( [\w,]+)?|END ?(DO|FOR|WHILE)|WEND|LOOP( .*)?|UNTIL[ (].*)$/,
    '$1 ends a kind of loop that FORTRAN does not have',
    NUMBERED_DO,
    { ...closes, fix: ({ statement }) => statement.label && 'CONTINUE' },
  ),
  habit(
    /^(CASE[ (].*|DEFAULT:|OTHERWISE|END ?SELECT)$/,
    'FORTRAN has no SWITCH or CASE',
    'use a computed GO TO',
    closes,
  ),
  habit(
    /^[{}]|\{$/,
    'FORTRAN has no braces, and no blocks',
    'statement numbers mark where a DO ends and where an IF goes',
    closes,
  ),
  habit(
    /^[A-Z]\w*:(?!=)(?!:)/,
    'a label is a statement number, not a name',
    'put a number before the statement, as in 10 X = 1., and GO TO 10',
    shapes,
  ),
];
