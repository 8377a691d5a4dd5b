/**
 * A habit is something that a person who knows another language may write. Its pattern is matched against a statement
 * in capitals, with one blank between two words and none elsewhere, and with H fields and quoted text blotted out.
 */
import type { DiagnosticDetails, Replacement } from '../../text/diagnostic.js';
import { lineAt, textOf, type Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import { IN_TEXT, type Squeezed } from '../source/squeeze.js';

/** The cell around a statement, for a fix that must look at other lines. */
export interface Surroundings {
  /** The statement after the one in hand, and so on. */
  readonly following: readonly Squeezed[];
  readonly isSet: (name: string) => boolean;
  /** A statement number that the cell does not use. */
  readonly newNumber: () => number;
  readonly cellHas: (pattern: RegExp) => boolean;
}

/** A match of a habit's pattern. Group 0 is the whole of it. */
export interface Sighting extends Surroundings {
  readonly statement: Squeezed;
  /** The groups as they were matched, and as they were typed. One that did not match is empty. */
  readonly groups: readonly string[];
  readonly typed: readonly string[];
  readonly span: Span;
}

export type Fix = string | readonly Replacement[] | undefined;

export interface Habit {
  readonly pattern: RegExp;
  readonly when?: (sighting: Sighting) => boolean;
  /** `$1` is a group as it was matched. */
  readonly says: string;
  readonly help: string;
  /** What to write for the match. In a string, `$1` is a group as it was typed. */
  readonly fix?: string | ((sighting: Sighting) => Fix);
  readonly isGuess?: true;
  readonly item?: string;
  /** After what `shapes` the program, the checker's errors would only mislead. What `closes` it needs no error of its own. */
  readonly role?: 'shapes' | 'closes';
}

export const habit = (pattern: RegExp, says: string, help: string, more: Partial<Habit> = {}): Habit => ({
  pattern: new RegExp(pattern, 'd'),
  says,
  help,
  ...more,
});

export const shapes = { role: 'shapes' } as const;
export const closes = { role: 'closes' } as const;

export const later = (what: string, language: string): string => `${what} came later, with ${language}`;

/** Parts of patterns, for `pattern` to put in. */
export const NAME = /[A-Z]\w*/;
export const ELEMENT = /[A-Z]\w*(?:\([^()]*\)|\[[^\]]*\])?/;

export const pattern = ({ raw }: TemplateStringsArray, ...parts: RegExp[]): RegExp =>
  new RegExp(String.raw({ raw }, ...parts.map(({ source }) => `(?:${source})`)));

/** No habit needs more than this to be seen. */
const LONGEST = 300;

/** A statement as patterns see it. `places` leads from each character back to the squeezed statement. */
export function spaced(statement: Squeezed): { text: string; places: number[] } {
  const { shape } = statement;
  const places: number[] = [];
  let text = '';
  for (let at = 0; at < Math.min(shape.length, LONGEST); at++) {
    const parts = statement.blankBefore(at) && /^\w\w$/.test(shape.slice(at - 1, at + 1));
    text += parts ? ` ${shape[at]}` : shape[at];
    while (places.length < text.length) places.push(at);
  }
  const blotted = text.replace(
    /"[^"]*"|'[^']*'|\u201c[^\u201d]*\u201d/g,
    (quoted) => `"${IN_TEXT.repeat(quoted.length - 2)}"`,
  );
  // A pattern must not take the cut for the statement's end.
  return { text: shape.length > LONGEST ? `${blotted}\n` : blotted, places };
}

/** The first habit of a list that a statement shows. */
export function sighted(
  habits: readonly Habit[],
  statement: Squeezed,
  around: Surroundings,
): [Habit, Sighting] | undefined {
  const { text, places } = spaced(statement);
  const spanOf = ([from, to] = [0, 0]): Span =>
    statement.span(places[from], places[to - (/\s/.test(text[to - 1]) ? 2 : 1)] + 1);
  for (const each of habits) {
    const match = each.pattern.exec(text);
    if (!match?.indices) continue;
    const { indices } = match;
    const groups = match.map((group: string | undefined) => group ?? '');
    const typed = groups.map((group, at) => group && textOf(spanOf(indices[at])));
    const sighting = { ...around, statement, groups, typed, span: spanOf(indices[0]) };
    if (each.when?.(sighting) ?? true) return [each, sighting];
  }
  return undefined;
}

const filled = (template: string, groups: readonly string[]): string =>
  template.replace(/\$(\d)/g, (_, group: string) => groups[Number(group)]);

export const messageFor = ({ says }: Habit, { groups }: Sighting): string =>
  filled(
    says,
    groups.map((group) => truncate(group.trim())),
  );

export function detailsOf({ help, fix, isGuess, item }: Habit, sighting: Sighting): DiagnosticDetails {
  const text = typeof fix === 'string' ? filled(fix, sighting.typed) : fix?.(sighting);
  return { span: sighting.span, help, fix: text, isGuess, isForeign: true, checklistItem: item };
}

/** Replaces a statement's whole line up to the end of the match, so that the C is in column 1. */
export function asComment({ statement, span }: Sighting, words: string): Fix {
  if (statement.label) return 'CONTINUE';
  return [{ span: { ...span, start: lineAt(span).start }, text: `C ${words}` }];
}

/** Takes out the match, and the blanks before it. */
export function removed({ span }: Sighting): Replacement[] {
  const { text, start } = lineAt(span);
  return [{ span: { ...span, start: start + text.slice(0, span.start - start).trimEnd().length }, text: '' }];
}
