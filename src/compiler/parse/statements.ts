/**
 * Parses a cell's statements in turn. One that fails, or that has blanks inside a name, is looked at again for the
 * habits of other languages, which explain it better than the grammar can.
 */
import { LIMITS } from '../../limits.js';
import { attempt, error, refuse, warning, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, type Source } from '../../text/source.js';
import { brief, grouped } from '../../text/words.js';
import { isFunctionName } from '../functions.js';
import { checkFits, leastWords } from '../size.js';
import type { Squeezed } from '../source/squeeze.js';
import { expressionsIn, type Statement } from '../syntax.js';
import { CONTROL_HABITS } from './habit-control.js';
import { COMMENT_HABITS, SIGN_HABITS } from './habit-signs.js';
import { STATEMENT_HABITS } from './habit-statements.js';
import { detailsOf, messageFor, sighted, type Surroundings } from './habit.js';
import { formOf, parseStatement } from './statement.js';

const HABITS = [...COMMENT_HABITS, ...CONTROL_HABITS, ...STATEMENT_HABITS, ...SIGN_HABITS];

/** How far a fix may look for the end of a loop. */
const LOOKAHEAD = 100;

export const showsHabit = (statement: Squeezed): boolean =>
  sighted(HABITS, statement, { following: [], isSet: () => false, newNumber: () => 0, cellHas: () => false }) !==
  undefined;

/** Each statement with those after it. Only so many are held at once, however long the cell. */
function* withFollowing(texts: Iterable<Squeezed>): Generator<[Squeezed, readonly Squeezed[]]> {
  const window: Squeezed[] = [];
  for (const text of texts) if (window.push(text) > LOOKAHEAD) yield [window.shift() as Squeezed, window];
  for (let text = window.shift(); text; text = window.shift()) yield [text, window];
}

function numberer({ text }: Source): () => number {
  let [last, used]: [number, Set<number>?] = [0];
  return () => {
    used ??= new Set(text.match(/(?<![\d.])\d+0(?![\d.])/g)?.map(Number));
    do last += 10;
    while (used.has(last));
    return last;
  };
}

/** A cell is searched once for each pattern, however many of its lines ask. */
function searcher({ text }: Source): (pattern: RegExp) => boolean {
  const found: Record<string, boolean> = {};
  return (pattern) => (found[String(pattern)] ??= pattern.test(text));
}

/** A word that was meant as a keyword makes a legal name if there is room: `FLOAT X = 1.` sets FLOATX. */
const isLegal = (statement: Statement): boolean =>
  statement.kind === 'formula' &&
  [statement.target, ...expressionsIn(statement.value)].every(
    (each) => each.kind !== 'reference' || each.name.length <= (isFunctionName(each.name) ? 7 : 6),
  );

/** `isSet` says whether a variable is resident or is set in the cell. It gives up on a cell that could never fit in core. */
export function parseStatements(
  texts: Iterable<Squeezed>,
  isSet: (name: string) => boolean,
  diagnostics: Diagnostic[],
): Statement[] {
  const statements: Statement[] = [];
  let [words, faults, isShaped] = [0, 0, false];
  let cell: Omit<Surroundings, 'following'> | undefined;
  for (const [text, following] of withFollowing(texts)) {
    const found: Diagnostic[] = [];
    let parsed = attempt(found, () => parseStatement(text, found));
    const isOdd = !parsed || (parsed.kind === 'formula' && /[A-Z]\s+\w|\w\s+[A-Z]/i.test(textOf(parsed.span)));
    cell ??= { isSet, newNumber: numberer(text.source), cellHas: searcher(text.source) };
    const [habit, sighting] = (isOdd && sighted(HABITS, text, { ...cell, following })) || [];
    if (habit && sighting) {
      const [message, details] = [messageFor(habit, sighting), detailsOf(habit, sighting)];
      if (parsed && isLegal(parsed)) {
        diagnostics.push(
          warning(message, { ...details, note: `blanks mean nothing, so this is the formula ${brief(text.text)}` }),
        );
      } else {
        parsed = undefined;
        if (habit.role !== 'closes' || !isShaped) diagnostics.push(error(message, details));
      }
      isShaped ||= habit.role !== undefined;
    } else diagnostics.push(...found);

    const statement = parsed ?? {
      kind: 'faulty',
      label: text.label,
      span: text.span(),
      keyword: formOf(text)?.keyword ?? '',
      misleads: habit?.role !== undefined,
    };
    statements.push(statement);
    if (!parsed && ++faults === LIMITS.errors) {
      refuse(`the rest was not read, after ${grouped(LIMITS.errors)} errors`, { span: statement.span });
    }
    checkFits((words += leastWords(statement)));
  }
  return statements;
}
