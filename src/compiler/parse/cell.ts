/**
 * Parses all the statements of a cell, and carries on after errors.
 *
 * If a statement fails to parse, or is a formula with blanks inside a name, it is matched against the rules in
 * foreign/, which recognise the syntax of other languages. "FORTRAN has no WHILE loop" helps more than a plain syntax
 * error, so a rule's message replaces the parser's.
 */
import { LIMITS } from '../../limits.js';
import { collectError, error, fail, warning, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, type Source } from '../../text/source.js';
import { truncate, withThousands } from '../../text/words.js';
import { CONTROL_RULES } from '../foreign/control.js';
import { COMMENT_RULES, OPERATOR_RULES } from '../foreign/operators.js';
import { matchRule, ruleDetails, ruleMessage, type CellContext } from '../foreign/rule.js';
import { STATEMENT_RULES } from '../foreign/statements.js';
import { isFunctionName } from '../intrinsics.js';
import { checkFits, minWordsFor } from '../size.js';
import type { SqueezedStatement } from '../source/squeeze.js';
import { detectDialect } from '../suggest/dialects.js';
import { flattenExpression, type Statement } from '../syntax.js';
import type { Shape } from '../tree.js';
import { findStatementForm, parseStatement, unsupportedFlagError } from './statement.js';

/** The first rule that matches is used, so the order matters. */
const FOREIGN_RULES = [...COMMENT_RULES, ...CONTROL_RULES, ...STATEMENT_RULES, ...OPERATOR_RULES];

/** How many statements ahead a fix may look for the end of a loop. */
const LOOKAHEAD = 100;
/** How many characters of the cell are searched for an assignment to a name, so that a long cell is not slow. */
const MAX_SEARCH_LENGTH = 20_000;

/**
 * Whether a statement, taken by itself, looks like the syntax of another language. The context stands for an empty
 * cell, and its `newNumber` is never called, since no fix is built.
 */
export const hasForeignSyntax = (statement: SqueezedStatement): boolean =>
  matchRule(FOREIGN_RULES, statement, {
    following: [],
    isSet: () => false,
    newNumber: () => 0,
    cellHas: () => false,
  }) !== undefined;

/**
 * Yields each statement with up to `LOOKAHEAD` of those after it. No more are kept in memory, however long the cell.
 */
function* withFollowing(
  texts: Iterable<SqueezedStatement>,
): Generator<[SqueezedStatement, readonly SqueezedStatement[]]> {
  const window: SqueezedStatement[] = [];
  for (const text of texts) {
    window.push(text);
    if (window.length > LOOKAHEAD) yield [window.shift() as SqueezedStatement, window];
  }
  for (let text = window.shift(); text; text = window.shift()) yield [text, window];
}

/**
 * Returns a function that gives a new statement number at each call: 10, 20 and so on, skipping any that the cell has.
 */
function makeNumberAllocator({ text }: Source): () => number {
  let last = 0;
  let used: Set<number> | undefined;
  return () => {
    // Every whole number in the cell that ends in 0, whether or not it is a statement number.
    used ??= new Set(text.match(/(?<![\d.])\d+0(?![\d.])/g)?.map(Number));
    do last += 10;
    while (used.has(last));
    return last;
  };
}

/** Returns a function that tests a pattern against the cell's whole text. Each pattern is searched for only once. */
function makeCachedSearch({ text }: Source): (pattern: RegExp) => boolean {
  const cache: Record<string, boolean> = {};
  return (pattern) => (cache[String(pattern)] ??= pattern.test(text));
}

/**
 * Whether a statement is a formula in which no name is too long. Foreign syntax can be valid FORTRAN by accident:
 * `FLOAT X = 1.` sets a variable named FLOATX.
 */
const isValidFormula = (statement: Statement): boolean =>
  statement.kind === 'formula' &&
  [statement.target, ...flattenExpression(statement.value)].every(
    (each) => each.kind !== 'reference' || each.name.length <= (isFunctionName(each.name) ? 7 : 6),
  );

/**
 * Matches anything that could put text into an array: an H constant, an A field in a FORMAT, a Boolean card, a
 * subprogram, COMMON or a tape. If a cell has none of these, its array A cannot hold a FORMAT, so `PRINT A` must have
 * left out the format's number.
 */
const MAY_STORE_TEXT = /\d\s*H|[(,/\d]\s*A\s*\d|^\s*B[\d ]{5}|CALL|SUBROUTINE|FUNCTION|COMMON|TAPE/im;

/**
 * Parses a cell's statements. One that has an error becomes a `faulty` statement, and its error goes to `diagnostics`.
 * `resident` holds the variables that earlier cells left. Throws if there are too many errors, or if the program is
 * plainly too big for core (the 704's memory).
 */
export function parseStatements(
  texts: Iterable<SqueezedStatement>,
  resident: ReadonlyMap<string, Shape>,
  diagnostics: Diagnostic[],
): Statement[] {
  const statements: Statement[] = [];
  const arrays = new Set<string>();
  const mayHoldFormat = (name: string): boolean =>
    Boolean(resident.get(name)?.dimensions.length || (arrays.has(name) && context?.cellHas(MAY_STORE_TEXT)));
  // A lower bound on the words of core that the statements so far will need.
  let minWords = 0;
  let errorCount = 0;
  let hasSeenForeignStructure = false;
  let context: Omit<CellContext, 'following'> | undefined;
  for (const [text, following] of withFollowing(texts)) {
    const ownDiagnostics: Diagnostic[] = [];
    const { source } = text;
    context ??= {
      isSet: (name) =>
        resident.has(name) || new RegExp(`\\b${name}\\s*=`, 'i').test(source.text.slice(0, MAX_SEARCH_LENGTH)),
      newNumber: makeNumberAllocator(source),
      cellHas: makeCachedSearch(source),
    };
    const cardError = text.layoutError ?? unsupportedFlagError(text);
    if (cardError) {
      diagnostics.push(cardError);
      statements.push({ kind: 'faulty', span: text.span(), keyword: '', preventsChecking: true });
      continue;
    }
    let parsed = collectError(ownDiagnostics, () => parseStatement(text, mayHoldFormat, ownDiagnostics));
    if (parsed?.kind === 'dimension') for (const { name } of parsed.names) arrays.add(name);
    const hasBlankInName = parsed?.kind === 'formula' && /[A-Z]\s+\w|\w\s+[A-Z]/i.test(textOf(parsed.span));
    const mayBeForeign = !parsed || hasBlankInName;
    const dialect = parsed ? undefined : detectDialect(text.masked);
    const found = mayBeForeign ? matchRule(FOREIGN_RULES, text, { ...context, following }) : undefined;
    const [rule, match] = found ?? [];
    if (rule && match) {
      const message = ruleMessage(rule, match);
      const details = ruleDetails(rule, match);
      if (parsed && isValidFormula(parsed)) {
        diagnostics.push(
          warning(message, { ...details, note: `blanks mean nothing, so this is the formula ${truncate(text.text)}` }),
        );
      } else {
        parsed = undefined;
        // Once the start of a foreign loop or block has been reported, its end needs no error of its own.
        if (rule.role !== 'part-of-block' || !hasSeenForeignStructure) {
          diagnostics.push(error(message, { ...details, dialect }));
        }
      }
      hasSeenForeignStructure ||= rule.role !== undefined;
    } else diagnostics.push(...ownDiagnostics.map((each) => ({ ...each, dialect })));

    const statement = parsed ?? {
      kind: 'faulty',
      label: text.label,
      span: text.span(),
      keyword: findStatementForm(text)?.keyword ?? '',
      preventsChecking: rule?.role !== undefined,
    };
    statements.push(statement);
    if (!parsed && ++errorCount === LIMITS.errors) {
      fail(`the rest was not read, after ${withThousands(LIMITS.errors)} errors`, { span: statement.span });
    }
    minWords += minWordsFor(statement);
    checkFits(minWords);
  }
  return statements;
}
