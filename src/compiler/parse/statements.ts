/**
 * Parses a cell's statements in turn. One that fails, or that has blanks inside a name, is looked at again for the
 * habits of other languages, which explain it better than the grammar can.
 */
import { LIMITS } from '../../limits.js';
import { collectError, error, fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, type Source } from '../../text/source.js';
import { truncate, withThousands } from '../../text/words.js';
import { dialectOf } from '../suggest/dialects.js';
import { isFunctionName } from '../intrinsics.js';
import { checkFits, leastWords } from '../size.js';
import type { Squeezed } from '../source/squeeze.js';
import { expressionsIn, type Statement } from '../syntax.js';
import type { Shape } from '../tree.js';
import { CONTROL_HABITS } from '../foreign/control.js';
import { COMMENT_HABITS, SIGN_HABITS } from '../foreign/operators.js';
import { STATEMENT_HABITS } from '../foreign/statements.js';
import { detailsOf, messageFor, sighted, type Surroundings } from '../foreign/rule.js';
import { formOf, parseStatement, unsupportedCard } from './statement.js';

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
  let last = 0;
  let used: Set<number> | undefined;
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

/** Without one of these, no array of the cell's own can come to hold text, and `PRINT A` has only left out its number. */
const TEXT_SOURCE = /\d\s*H|[(,/\d]\s*A\s*\d|^\s*B[\d ]{5}|CALL|SUBROUTINE|FUNCTION|COMMON|TAPE/im;

/** It gives up on a cell that could never fit in core. */
export function parseStatements(
  texts: Iterable<Squeezed>,
  resident: ReadonlyMap<string, Shape>,
  diagnostics: Diagnostic[],
): Statement[] {
  const statements: Statement[] = [];
  const arrays = new Set<string>();
  const mayHoldFormat = (name: string): boolean =>
    Boolean(resident.get(name)?.dimensions.length || (arrays.has(name) && cell?.cellHas(TEXT_SOURCE)));
  let words = 0;
  let faults = 0;
  let isShaped = false;
  let cell: Omit<Surroundings, 'following'> | undefined;
  for (const [text, following] of withFollowing(texts)) {
    const found: Diagnostic[] = [];
    const { source } = text;
    cell ??= {
      isSet: (name) => resident.has(name) || new RegExp(`\\b${name}\\s*=`, 'i').test(source.text.slice(0, 20_000)),
      newNumber: numberer(source),
      cellHas: searcher(source),
    };
    const refusal = text.refusal ?? unsupportedCard(text);
    if (refusal) {
      diagnostics.push(refusal);
      statements.push({ kind: 'faulty', span: text.span(), keyword: '', misleads: true });
      continue;
    }
    let parsed = collectError(found, () => parseStatement(text, mayHoldFormat, found));
    if (parsed?.kind === 'dimension') for (const { name } of parsed.names) arrays.add(name);
    const isOdd = !parsed || (parsed.kind === 'formula' && /[A-Z]\s+\w|\w\s+[A-Z]/i.test(textOf(parsed.span)));
    const dialect = parsed ? undefined : dialectOf(text.shape);
    const [habit, sighting] = (isOdd && sighted(HABITS, text, { ...cell, following })) || [];
    if (habit && sighting) {
      const message = messageFor(habit, sighting);
      const details = detailsOf(habit, sighting);
      if (parsed && isLegal(parsed)) {
        diagnostics.push(
          warning(message, { ...details, note: `blanks mean nothing, so this is the formula ${truncate(text.text)}` }),
        );
      } else {
        parsed = undefined;
        if (habit.role !== 'closes' || !isShaped) diagnostics.push(error(message, { ...details, dialect }));
      }
      isShaped ||= habit.role !== undefined;
    } else diagnostics.push(...found.map((each) => ({ ...each, dialect })));

    const statement = parsed ?? {
      kind: 'faulty',
      label: text.label,
      span: text.span(),
      keyword: formOf(text)?.keyword ?? '',
      misleads: habit?.role !== undefined,
    };
    statements.push(statement);
    if (!parsed && ++faults === LIMITS.errors) {
      fail(`the rest was not read, after ${withThousands(LIMITS.errors)} errors`, { span: statement.span });
    }
    checkFits((words += leastWords(statement)));
  }
  return statements;
}
