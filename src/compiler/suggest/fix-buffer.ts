/** A cell's FORTRAN while fixes are tried on it. No fix adds or removes a line, so a line keeps its place in the list. */
import { addTo, partitionPoint } from '../../util/collections.js';
import {
  applyEdits,
  editsOf,
  type DiagnosticDetails,
  type Diagnostic,
  type Replacement,
} from '../../text/diagnostic.js';
import { spanOfLine, textOf, type Line, type Span } from '../../text/source.js';
import type { Environment, Input } from '../environment.js';
import { FUNCTIONS } from '../intrinsics.js';

const SEQUENCE_COLUMN = 72;
const LONGEST_NAME = 100;

export class Mending {
  /** The cell as it now stands. */
  input: Input;
  /** The new names that have been given out, each with the name that it replaces. */
  private readonly given = new Map<string, string>();

  constructor(
    private readonly original: Input,
    private readonly resident: Environment,
  ) {
    this.input = original;
  }

  /** The place in the list of the line that a span starts on, or -1. */
  lineOf({ start }: Span): number {
    const { fortran } = this.input;
    const place = partitionPoint(fortran, (line) => line.start <= start) - 1;
    return place >= 0 && start <= fortran[place].start + fortran[place].text.length ? place : -1;
  }

  /** A diagnostic's edits, or none if any of them is not within a line. */
  editsFor(diagnostic: Diagnostic): Replacement[] {
    const edits = diagnostic.rename ? this.renaming(diagnostic.rename) : editsOf(diagnostic);
    const fits = ({ span, text }: Replacement): boolean =>
      this.lineOf(span) >= 0 && this.lineOf(span) === this.lineOf({ ...span, start: span.end }) && !text.includes('\n');
    return edits.every(fits) ? edits : [];
  }

  /** Makes each set of edits that does not collide with one before it. */
  apply(sets: readonly (readonly Replacement[])[]): void {
    const byLine = new Map<number, Replacement[]>();
    const collides = ({ span }: Replacement): boolean =>
      byLine
        .get(this.lineOf(span))
        ?.some(({ span: other }) => other.start === span.start || (other.start < span.end && span.start < other.end)) ??
      false;
    for (const edits of sets) {
      if (edits.some(collides)) continue;
      for (const edit of edits) addTo(byLine, this.lineOf(edit.span), edit);
    }

    const { source, fortran, assembly } = this.input;
    let text = '';
    const appended = (line: string): Line => ({ text: line, start: (text += `${line}\n`).length - line.length - 1 });
    this.input = {
      fortran: fortran.map((line, place) => appended(onCard(line, byLine.get(place) ?? []))),
      assembly: assembly.map((lines) => lines.map((line) => appended(line.text))),
      source: { ...source, text },
    };
  }

  /** The edit that turns a line as it was typed into the line as it now stands. */
  changeOf(place: number): Replacement {
    const { source, fortran } = this.original;
    const { text: old, start } = fortran[place];
    const { text: now } = this.input.fortran[place];
    let head = 0;
    let tail = 0;
    const shorter = Math.min(old.length, now.length);
    while (head < shorter && old[head] === now[head]) head++;
    while (head + tail < shorter && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
    return {
      span: { source, start: start + head, end: start + old.length - tail },
      text: now.slice(head, now.length - tail),
    };
  }

  private renaming({ name, to, within }: NonNullable<DiagnosticDetails['rename']>): Replacement[] {
    const { source } = this.input;
    if (name.length > LONGEST_NAME) return [];
    const wordFor = (each: string): RegExp => new RegExp(`(?<![\\w.])${each}(?!\\w)`, 'gi');
    const isFree = (each: string): boolean =>
      (this.given.get(each) ?? name) === name &&
      !wordFor(each).test(source.text) &&
      ![this.resident.variables, this.resident.procedures, FUNCTIONS].some((names) => names.has(each));
    const fresh = [to, ...[1, 2, 3, 4].map((digit) => `${to.slice(0, 5)}${digit}`)].find(isFree);
    if (!fresh) return [];
    this.given.set(fresh, name);
    const spans = within ?? this.input.fortran.map((line) => spanOfLine(source, line));
    return spans
      .filter((span) => !/^(C\s+[^\s=(]|[\d\s]*FORMAT\s*\()/i.test(textOf(span)))
      .flatMap((span) =>
        [...textOf(span).matchAll(wordFor(name))].map(({ index, 0: typed }) => ({
          span: { source, start: span.start + index, end: span.start + index + typed.length },
          text: /[A-Z]/.test(typed) ? fresh : fresh.toLowerCase(),
        })),
      );
  }
}

/** A sequence number stays in its columns. */
function onCard(line: Line, edits: readonly Replacement[]): string {
  const { text, start } = line;
  const isNumbered =
    /^.{72}[\w .-]{1,8}$/.test(text) &&
    edits.every(({ span }) => span.source.unit === 'card' && span.end - start <= SEQUENCE_COLUMN);
  if (!isNumbered || edits.length === 0) return applyEdits(line, edits);
  return (
    applyEdits({ text: text.slice(0, SEQUENCE_COLUMN), start }, edits)
      .trimEnd()
      .padEnd(SEQUENCE_COLUMN) + text.slice(SEQUENCE_COLUMN)
  );
}
