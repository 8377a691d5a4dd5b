/**
 * Rules that recognise the syntax of other languages, such as Python, C, MATLAB, BASIC and later Fortrans, so that an
 * error can say what to write instead. This file defines a rule and how it is matched. The rules are in the other files
 * of this folder, and parse/cell.ts tries them on statements that look wrong.
 *
 * A rule's pattern sees the statement in capitals, with one blank between two words and no blanks elsewhere. For example,
 * `for i = 1 to 9` is seen as `FOR I=1 TO 9`. Each character inside quotes or an H field (a FORTRAN string such as
 * `2HHI`) is replaced with `\0`.
 *
 * A rule's fix need only correct its own mistake. suggest/verify.ts applies the fix, goes on to any mistakes that
 * remain, and drops the fix if the result does not compile.
 */
import type { DiagnosticDetails, Replacement } from '../../text/diagnostic.js';
import { lineAt, textOf, type Span } from '../../text/source.js';
import { truncate } from '../../text/words.js';
import { TEXT_MASK, type SqueezedStatement } from '../source/squeeze.js';

/** What a rule can ask about the rest of the cell. */
export interface CellContext {
  /** The statements after this one, in order. */
  readonly following: readonly SqueezedStatement[];
  /** Whether an earlier cell left a variable with this name, or this cell appears to assign to one. */
  readonly isSet: (name: string) => boolean;
  /** Returns a new statement number that the cell does not use. */
  readonly newNumber: () => number;
  /** Whether a pattern matches anywhere in the cell's text, as the user wrote it. */
  readonly cellHas: (pattern: RegExp) => boolean;
}

/** A match of a rule's pattern against a statement. */
export interface RuleMatch extends CellContext {
  readonly statement: SqueezedStatement;
  /** The groups as the pattern saw them. Group 0 is the whole match, and a group that did not match is empty. */
  readonly groups: readonly string[];
  /** The same groups as the user wrote them, with their own case and blanks. */
  readonly written: readonly string[];
  readonly span: Span;
}

/** Text to replace the match with, or a list of edits, or undefined if no safe fix is known. */
export type RuleFix = string | readonly Replacement[] | undefined;

export interface ForeignSyntaxRule {
  readonly pattern: RegExp;
  /** A further condition that a match must meet. */
  readonly when?: (match: RuleMatch) => boolean;
  /** The headline of the error. `$1` stands for `groups[1]`, and so on. */
  readonly message: string;
  readonly help: string;
  /** What to replace the match with. In a string, `$1` stands for `written[1]`, and so on. */
  readonly fix?: string | ((match: RuleMatch) => RuleFix);
  /** The fix is a guess, so it is offered only if every variable on the corrected line is set somewhere. */
  readonly isGuess?: true;
  /** The number of the item in the manual's checklist that was broken, such as `1.11`. */
  readonly checklistItem?: string;
  /**
   * Set if the syntax affects the rest of the program, as a loop, a block or a declaration does. The cell is then not
   * checked, because the errors would only mislead. `part-of-block` is for syntax such as ELSE and END IF. It has
   * the same effect, but is not reported if a rule with either role has matched earlier in the cell.
   */
  readonly role?: 'prevents-checking' | 'part-of-block';
}

/** Makes a rule. The `d` flag makes the pattern report where each group matched. */
export const rule = (
  pattern: RegExp,
  message: string,
  help: string,
  options: Partial<ForeignSyntaxRule> = {},
): ForeignSyntaxRule => ({
  pattern: new RegExp(pattern, 'd'),
  message,
  help,
  ...options,
});

/** An option for `rule`: after this mistake, the checker's errors about the rest of the cell would only mislead. */
export const preventsChecking = { role: 'prevents-checking' } as const;
/** Like `preventsChecking`, but the mistake is not reported if the start of a block or the like already has been. */
export const partOfBlock = { role: 'part-of-block' } as const;

export const cameLater = (what: string, language: string): string => `${what} came later, with ${language}`;

/**
 * Parts of patterns, to be used with the `pattern` tag below. An `ELEMENT` is a name with an optional subscript in
 * round or square brackets.
 */
export const NAME = /[A-Z]\w*/;
export const ELEMENT = /[A-Z]\w*(?:\([^()]*\)|\[[^\]]*\])?/;

/** A template tag that builds a regular expression out of others. Each part is put in a non-capturing group. */
export const pattern = ({ raw }: TemplateStringsArray, ...parts: RegExp[]): RegExp =>
  new RegExp(String.raw({ raw }, ...parts.map(({ source }) => `(?:${source})`)));

/** Rules see only this many characters of a statement, which is enough for all of them. */
const MAX_MATCH_LENGTH = 300;

/**
 * Converts a statement to the text that patterns see. `indexMap` gives, for each character of that text, its index in
 * `statement.text`, which has no blanks.
 */
export function toPatternText(statement: SqueezedStatement): { text: string; indexMap: number[] } {
  const { masked } = statement;
  const indexMap: number[] = [];
  let text = '';
  for (let at = 0; at < Math.min(masked.length, MAX_MATCH_LENGTH); at++) {
    const separatesWords = statement.hasBlankBefore(at) && /^\w\w$/.test(masked.slice(at - 1, at + 1));
    text += separatesWords ? ` ${masked[at]}` : masked[at];
    while (indexMap.length < text.length) indexMap.push(at);
  }
  const quotesMasked = text.replace(
    /"[^"]*"|'[^']*'|\u201c[^\u201d]*\u201d/g,
    (quoted) => `"${TEXT_MASK.repeat(quoted.length - 2)}"`,
  );
  // If the statement was cut short, add a line end, so that a pattern does not take the cut for the statement's end.
  return { text: masked.length > MAX_MATCH_LENGTH ? `${quotesMasked}\n` : quotesMasked, indexMap };
}

/** Returns the first rule that matches a statement, with its match. */
export function matchRule(
  rules: readonly ForeignSyntaxRule[],
  statement: SqueezedStatement,
  context: CellContext,
): [ForeignSyntaxRule, RuleMatch] | undefined {
  const { text, indexMap } = toPatternText(statement);
  // The source span of a range of `text`. If the range ends with a blank, the span ends one character earlier.
  const spanOf = ([from, to] = [0, 0]): Span =>
    statement.span(indexMap[from], indexMap[to - (/\s/.test(text[to - 1]) ? 2 : 1)] + 1);
  for (const each of rules) {
    const result = each.pattern.exec(text);
    if (!result?.indices) continue;
    const { indices } = result;
    const groups = result.map((group: string | undefined) => group ?? '');
    const written = groups.map((group, at) => group && textOf(spanOf(indices[at])));
    const match = { ...context, statement, groups, written, span: spanOf(indices[0]) };
    if (each.when?.(match) ?? true) return [each, match];
  }
  return undefined;
}

const fillTemplate = (template: string, groups: readonly string[]): string =>
  template.replace(/\$(\d)/g, (_, group: string) => groups[Number(group)]);

export const ruleMessage = ({ message }: ForeignSyntaxRule, { groups }: RuleMatch): string =>
  fillTemplate(
    message,
    groups.map((group) => truncate(group.trim())),
  );

/** The span, help and fix for the diagnostic of a rule that has matched. */
export function ruleDetails(
  { help, fix, isGuess, checklistItem }: ForeignSyntaxRule,
  match: RuleMatch,
): DiagnosticDetails {
  const text = typeof fix === 'string' ? fillTemplate(fix, match.written) : fix?.(match);
  return { span: match.span, help, fix: text, isGuess, isForeign: true, checklistItem };
}

/**
 * A fix that turns the line into a comment, with its C in column 1. A numbered statement becomes CONTINUE instead, so
 * that jumps to it still work.
 */
export function replaceWithComment({ statement, span }: RuleMatch, comment: string): RuleFix {
  if (statement.label) return 'CONTINUE';
  return [{ span: { ...span, start: lineAt(span).start }, text: `C ${comment}` }];
}

/** A fix that removes the match and the blanks before it. */
export function removeMatch({ span }: RuleMatch): Replacement[] {
  const { text, start } = lineAt(span);
  return [{ span: { ...span, start: start + text.slice(0, span.start - start).trimEnd().length }, text: '' }];
}
