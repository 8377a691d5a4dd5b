/**
 * A working copy of a cell's FORTRAN, on which verify.ts tries out fixes. No fix adds or removes a line, so a line is
 * identified by its index in `input.fortran`, which stays the same through every round of edits.
 */
import {
  applyEdits,
  editsOf,
  type Diagnostic,
  type DiagnosticDetails,
  type Replacement,
} from '../../text/diagnostic.js';
import { spanOfLine, textOf, type Line, type Span } from '../../text/source.js';
import { addTo, partitionPoint } from '../../util/collections.js';
import type { CompilerInput, Environment } from '../environment.js';
import { INTRINSICS } from '../intrinsics.js';

/** The offset of column 73, where a card's sequence number starts. */
const SEQUENCE_COLUMN = 72;
/** A longer name is not renamed, because the name is made into a regular expression. */
const MAX_NAME_LENGTH = 100;
const COMMENT_OR_FORMAT = /^(C\s+[^\s=(]|[\d\s]*FORMAT\s*\()/i;

/** Holds a cell as it was written, and as it is after the fixes so far. */
export class FixBuffer {
  /** The cell with all the edits so far. */
  input: CompilerInput;
  /** The new names that renames have used so far, each mapped to the name that it replaces. */
  private readonly issuedNames = new Map<string, string>();

  constructor(
    private readonly original: CompilerInput,
    private readonly resident: Environment,
  ) {
    this.input = original;
  }

  /** The index of the line that a span starts on, or -1 if that is not a line of FORTRAN. */
  lineIndexOf({ start }: Span): number {
    const { fortran } = this.input;
    const lineIndex = partitionPoint(fortran, (line) => line.start <= start) - 1;
    return lineIndex >= 0 && start <= fortran[lineIndex].start + fortran[lineIndex].text.length ? lineIndex : -1;
  }

  /** The edits for a diagnostic's fix or rename. Returns none at all if any of them is not within a single line. */
  editsFor(diagnostic: Diagnostic): Replacement[] {
    const edits = diagnostic.rename ? this.renameEdits(diagnostic.rename) : editsOf(diagnostic);
    const fits = ({ span, text }: Replacement): boolean =>
      this.lineIndexOf(span) >= 0 &&
      this.lineIndexOf(span) === this.lineIndexOf({ ...span, start: span.end }) &&
      !text.includes('\n');
    return edits.every(fits) ? edits : [];
  }

  /** Applies some sets of edits, and rebuilds `input`. A set is skipped whole if it overlaps an earlier set. */
  apply(editSets: readonly (readonly Replacement[])[]): void {
    const byLine = new Map<number, Replacement[]>();
    const collides = ({ span }: Replacement): boolean =>
      byLine
        .get(this.lineIndexOf(span))
        ?.some(({ span: other }) => other.start === span.start || (other.start < span.end && span.start < other.end)) ??
      false;
    for (const edits of editSets) {
      if (edits.some(collides)) continue;
      for (const edit of edits) addTo(byLine, this.lineIndexOf(edit.span), edit);
    }

    const { source, fortran, assembly } = this.input;
    let text = '';
    const appendLine = (line: string): Line => {
      const start = text.length;
      text += `${line}\n`;
      return { text: line, start };
    };
    this.input = {
      fortran: fortran.map((line, lineIndex) =>
        appendLine(applyKeepingSequenceNumber(line, byLine.get(lineIndex) ?? [])),
      ),
      assembly: assembly.map((lines) => lines.map((line) => appendLine(line.text))),
      // This must come last, once `appendLine` has built up `text`.
      source: { ...source, text },
    };
  }

  /** The single edit that turns a line of the original cell into that line as it is after all the fixes. */
  netEdit(lineIndex: number): Replacement {
    const { source, fortran } = this.original;
    const { text: before, start } = fortran[lineIndex];
    const { text: after } = this.input.fortran[lineIndex];
    let commonPrefix = 0;
    let commonSuffix = 0;
    const shorter = Math.min(before.length, after.length);
    while (commonPrefix < shorter && before[commonPrefix] === after[commonPrefix]) commonPrefix++;
    while (commonPrefix + commonSuffix < shorter && before.at(-1 - commonSuffix) === after.at(-1 - commonSuffix)) {
      commonSuffix++;
    }
    return {
      span: { source, start: start + commonPrefix, end: start + before.length - commonSuffix },
      text: after.slice(commonPrefix, after.length - commonSuffix),
    };
  }

  /**
   * The edits that rename a variable or function, in the whole cell or only `within` some spans. Comments and FORMAT
   * statements are left alone. If `to` is already in use, tries names that end in a digit from 1 to 4, and returns no
   * edits if none of those is free.
   */
  private renameEdits({ name, to, within }: NonNullable<DiagnosticDetails['rename']>): Replacement[] {
    const { source } = this.input;
    if (name.length > MAX_NAME_LENGTH) return [];
    const wholeWord = (each: string): RegExp => new RegExp(`(?<![\\w.])${each}(?!\\w)`, 'gi');
    // A name that an earlier rename issued is free only for that same rename.
    const isFree = (each: string): boolean =>
      (this.issuedNames.get(each) ?? name) === name &&
      !wholeWord(each).test(source.text) &&
      ![this.resident.variables, this.resident.procedures, INTRINSICS].some((names) => names.has(each));
    const newName = [to, ...[1, 2, 3, 4].map((digit) => `${to.slice(0, 5)}${digit}`)].find(isFree);
    if (!newName) return [];
    this.issuedNames.set(newName, name);
    const spans = within ?? this.input.fortran.map((line) => spanOfLine(source, line));
    return spans
      .filter((span) => !COMMENT_OR_FORMAT.test(textOf(span)))
      .flatMap((span) =>
        [...textOf(span).matchAll(wholeWord(name))].map(({ index, 0: written }) => ({
          span: { source, start: span.start + index, end: span.start + index + written.length },
          // Keep to small letters if the user wrote the name in them.
          text: /[A-Z]/.test(written) ? newName : newName.toLowerCase(),
        })),
      );
  }
}

/** Applies edits to a line. If the line is a card with a sequence number, the number stays in columns 73-80. */
function applyKeepingSequenceNumber(line: Line, edits: readonly Replacement[]): string {
  const { text, start } = line;
  const hasSequenceNumber =
    /^.{72}[\w .-]{1,8}$/.test(text) &&
    edits.every(({ span }) => span.source.unit === 'card' && span.end - start <= SEQUENCE_COLUMN);
  if (!hasSequenceNumber || edits.length === 0) return applyEdits(line, edits);
  return (
    applyEdits({ text: text.slice(0, SEQUENCE_COLUMN), start }, edits)
      .trimEnd()
      .padEnd(SEQUENCE_COLUMN) + text.slice(SEQUENCE_COLUMN)
  );
}
