/** Shortens a list of diagnostics when many of them have the same cause. This is the last step of compiling. */
import { editsOf, error, isError, type Diagnostic } from '../../text/diagnostic.js';
import { lineAt } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { addTo } from '../../util/collections.js';
import { DIALECTS } from './dialects.js';

const MAX_MESSAGES_LISTED = 8;

/**
 * If the source is plainly in another dialect of FORTRAN, returns a single error that says so. That error lists each
 * distinct message once, and carries all the fixes. Returns undefined if no dialect is evident.
 */
function collapseToDialectError(diagnostics: readonly Diagnostic[]): Diagnostic[] | undefined {
  const errors = diagnostics.filter(isError);
  const errorsInDialect = (name: string): Diagnostic[] => errors.filter(({ dialect }) => dialect === name);
  // A deck of cards needs less evidence: it was written for some real compiler, while a typed cell may just have
  // mistakes.
  const isDeck = errors.some(({ span }) => span?.source.unit === 'card');
  const dialect = DIALECTS.find(
    ({ name, minMatches }) => errorsInDialect(name).length >= (isDeck ? Math.min(minMatches, 2) : minMatches),
  );
  if (!dialect) return undefined;

  // Group the errors by message, with those that show a dialect first.
  const byMessage = new Map<string, Diagnostic[]>();
  for (const each of [...errors.filter(({ dialect }) => dialect), ...errors.filter(({ dialect }) => !dialect)]) {
    if (each.span) addTo(byMessage, each.message, each);
  }
  const shown = [...byMessage.values()].slice(0, MAX_MESSAGES_LISTED);
  const snippet = shown.flatMap(([{ span, message, help }, ...others]) => [
    `${span?.source.unit} ${span && lineAt(span).number}${others.length > 0 ? ` and ${others.length} more` : ''}: ${message}`,
    ...(help ? [`  ${help}`] : []),
  ]);
  const unlistedCount = errors.length - shown.flat().length;
  const hasTranslation = errors.some(({ isForeign, fix }) => isForeign && fix);
  const translation = hasTranslation ? { fix: errors.flatMap(editsOf), help: 'for the 704, write it like this' } : {};
  return [
    error(`this is ${dialect.name}, and not the FORTRAN II of the 704`, {
      span: errorsInDialect(dialect.name)[0].span,
      snippet,
      ...translation,
      note:
        unlistedCount > 0
          ? `there ${unlistedCount > 1 ? 'are' : 'is'} ${pluralize(unlistedCount, 'other error')} too`
          : undefined,
    }),
  ];
}

/**
 * Keeps only the first of the diagnostics that share a `cause`, and any that have their own fix. If there are no
 * errors, keeps everything.
 */
function keepOnePerCause(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  if (!diagnostics.some(isError)) return [...diagnostics];
  const byCause = new Map<string | undefined, Diagnostic[]>();
  for (const each of diagnostics) addTo(byCause, each.cause, each);
  return diagnostics.flatMap((each) => {
    const sameCause = byCause.get(each.cause) ?? [];
    if (!each.cause || each.fix || sameCause.length === 1) return each;
    return each === sameCause[0] ? { ...each, label: `and in ${pluralize(sameCause.length - 1, 'later place')}` } : [];
  });
}

export const condenseDiagnostics = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  collapseToDialectError(diagnostics) ?? keepOnePerCause(diagnostics);
