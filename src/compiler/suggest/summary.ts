/** Keeps a long deck's errors few, where many of them have one cause. */
import { addTo } from '../../util/collections.js';
import { editsOf, error, isError, type Diagnostic } from '../../text/diagnostic.js';
import { lineAt } from '../../text/source.js';
import { pluralize } from '../../text/words.js';
import { DIALECTS } from './dialects.js';

const MOST_KINDS = 8;

/** One error in place of all, if their dialect is plain. It keeps a line for each kind, and any fix. */
function withDialectNamed(diagnostics: readonly Diagnostic[]): Diagnostic[] | undefined {
  const errors = diagnostics.filter(isError);
  const signsOf = (name: string): Diagnostic[] => errors.filter(({ dialect }) => dialect === name);
  // Whoever typed a cell may only have slipped, but a deck of cards was written for some compiler.
  const isDeck = errors.some(({ span }) => span?.source.unit === 'card');
  const dialect = DIALECTS.find(({ name, enough }) => signsOf(name).length >= (isDeck ? Math.min(enough, 2) : enough));
  if (!dialect) return undefined;

  const kinds = new Map<string, Diagnostic[]>();
  for (const each of [...errors.filter(({ dialect }) => dialect), ...errors.filter(({ dialect }) => !dialect)]) {
    if (each.span) addTo(kinds, each.message, each);
  }
  const shown = [...kinds.values()].slice(0, MOST_KINDS);
  const exhibit = shown.flatMap(([{ span, message, help }, ...others]) => [
    `${span?.source.unit} ${span && lineAt(span).number}${others.length > 0 ? ` and ${others.length} more` : ''}: ${message}`,
    ...(help ? [`  ${help}`] : []),
  ]);
  const unshown = errors.length - shown.flat().length;
  const fix = errors.flatMap(editsOf);
  return [
    error(`this is ${dialect.name}, and not the FORTRAN II of the 704`, {
      span: signsOf(dialect.name)[0].span,
      snippet: exhibit,
      ...(errors.some(({ isForeign, fix }) => isForeign && fix) && { fix, help: 'for the 704, write it like this' }),
      note: unshown > 0 ? `there ${unshown > 1 ? 'are' : 'is'} ${pluralize(unshown, 'other error')} too` : undefined,
    }),
  ];
}

/** An error with a fix of its own stays. */
function onceForEachCause(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  if (!diagnostics.some(isError)) return [...diagnostics];
  const uses = new Map<string | undefined, Diagnostic[]>();
  for (const each of diagnostics) addTo(uses, each.cause, each);
  return diagnostics.flatMap((each) => {
    const all = uses.get(each.cause) ?? [];
    if (!each.cause || each.fix || all.length === 1) return each;
    return each === all[0] ? { ...each, label: `and in ${pluralize(all.length - 1, 'later place')}` } : [];
  });
}

export const summarised = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  withDialectNamed(diagnostics) ?? onceForEachCause(diagnostics);
