/**
 * Tries out the fixes that come with a cell's diagnostics, so that only those that work are shown to the user.
 *
 * All the fixes are applied together to a copy of the cell, and the copy is checked again. One fix often uncovers
 * another mistake: once `X = 1/2;` loses its semicolon, the integer division shows. So this repeats for several rounds.
 * If a corrected line then still fails, or may not mean what the user wrote, the whole process starts again without the
 * fixes for that line. A diagnostic that loses its fix keeps its help.
 *
 * A cell that has the syntax of another language gets fixes only if they turn all of it into correct FORTRAN.
 *
 * Lines are identified by their indices in `CompilerInput.fortran`.
 */
import { isError, type Diagnostic, type Replacement } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import type { CompilerInput, Environment } from '../environment.js';
import type { CheckedUnit } from '../tree.js';
import { FixBuffer } from './fix-buffer.js';
import { fixMayChangeMeaning, losesDigits, makeUnsetNameFinder } from './fix-safety.js';
import { constantAdvice } from './missing-intrinsics.js';

/** The result of parsing and checking a cell. */
export interface CheckResult {
  readonly units: readonly CheckedUnit[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A line index that means the whole cell. `lineIndexOf` also returns it for a diagnostic that has no line. */
const WHOLE_CELL = -1;

const MAX_ROUNDS = 8;
const MAX_ATTEMPTS = 3;
const MAX_FIXES = 200;
/** How much text one attempt may check again over all its rounds, so that a long deck with a mistake is not slow. */
const MAX_RECHECKED_CHARACTERS = 400_000;
/** A fix that changes more lines than this, or a longer line, is too big to show under one message. */
const MAX_LINES_SHOWN = 40;
const MAX_LINE_LENGTH = 200;

/** A fix to show: the lines that must change together, and the diagnostic that it is shown under. */
interface SuggestedFix {
  readonly diagnostic: Diagnostic;
  readonly lines: Set<number>;
}

const hasFix = ({ fix, rename }: Diagnostic): boolean => fix !== undefined || rename !== undefined;

/** One attempt to apply all of a cell's fixes, round after round. */
class FixAttempt {
  /** The corrected lines that would store a fraction in a fixed point (integer) variable. */
  readonly truncatingLines = new Set<number>();
  /** The lines where a later round fixed a different kind of mistake from those first reported. */
  readonly linesWithFurtherFixes = new Set<number>();
  private readonly suggestions: SuggestedFix[] = [];
  private readonly buffer: FixBuffer;
  /** The lines that were given a fix marked `isGuess`. */
  private readonly guessedLines = new Set<number>();
  /** Some diagnostic has found the syntax of another language, so the fixes are all or nothing. */
  private isForeign: boolean;

  /** Fixes that touch `excludedLines` are skipped, because an earlier attempt found that they do not work. */
  constructor(
    private readonly initialDiagnostics: readonly Diagnostic[],
    input: CompilerInput,
    private readonly resident: Environment,
    private readonly excludedLines: ReadonlySet<number>,
  ) {
    this.buffer = new FixBuffer(input, resident);
    this.isForeign = initialDiagnostics.some(({ isForeign }) => isForeign);
  }

  /**
   * Applies fixes until there are no more. Returns the lines whose fixes did not work, so an empty list means success.
   * The list has `WHOLE_CELL` if no fix should be offered at all.
   */
  run(check: (input: CompilerInput) => CheckResult): number[] {
    const { buffer } = this;
    const alreadyFailing = new Set(this.initialDiagnostics.filter(isError).map((each) => this.lineIndexOf(each)));
    // The sum starts at 1 so that it is never zero.
    const maxRounds = Math.min(
      MAX_ROUNDS,
      MAX_RECHECKED_CHARACTERS / buffer.input.fortran.reduce((sum, { text }) => sum + text.length, 1),
    );
    let result: CheckResult = { units: [], diagnostics: this.initialDiagnostics };
    for (let round = 1; ; round++) {
      const fixable = result.diagnostics.filter(hasFix);
      if (fixable.length > MAX_FIXES || maxRounds < 1) return [WHOLE_CELL];
      const editSets = fixable.map((each) => this.recordFix(each, round === 1));
      if (editSets.every((edits) => edits.length === 0)) break;
      if (round > maxRounds) return [WHOLE_CELL];
      buffer.apply(editSets);
      result = check(buffer.input);
      this.isForeign ||= result.diagnostics.some(({ isForeign }) => isForeign);
    }

    const changed = new Set(this.suggestions.flatMap(({ lines }) => [...lines]));
    const errors = result.diagnostics.filter((each) => isError(each) || each.isForeign);
    const unsafeLines = this.findUnsafeLines(result.units, changed);
    if (this.isForeign) return errors.length + unsafeLines.length > 0 ? [WHOLE_CELL] : [];
    // An error on a changed line rules out that line's fix. A new error on any other line rules out every fix.
    const failing = errors
      .filter(({ needsOtherStatement }) => !needsOtherStatement)
      .map((each) => this.lineIndexOf(each));
    return [
      ...failing.flatMap((line) => (changed.has(line) ? line : alreadyFailing.has(line) ? [] : WHOLE_CELL)),
      ...unsafeLines,
    ];
  }

  private lineIndexOf({ span }: { span?: Span }): number {
    return span ? this.buffer.lineIndexOf(span) : WHOLE_CELL;
  }

  /**
   * Records a diagnostic's fix, and returns its edits. In the first round each fix becomes a suggestion. In later
   * rounds the user has not seen the diagnostic, so its lines are added to the suggestions for its line, or else to the
   * first suggestion.
   */
  private recordFix(diagnostic: Diagnostic, isFirstRound: boolean): Replacement[] {
    const edits = this.buffer.editsFor(diagnostic);
    const line = this.lineIndexOf(diagnostic);
    const lines = edits.map((edit) => this.lineIndexOf(edit));
    if (edits.length === 0 || [line, ...lines].some((each) => this.excludedLines.has(each))) return [];
    if (diagnostic.isGuess) this.guessedLines.add(line);
    if (isFirstRound) {
      this.suggestions.push({ diagnostic, lines: new Set(lines) });
      return edits;
    }
    if (!this.suggestions.some((suggestion) => suggestion.diagnostic.message === diagnostic.message)) {
      this.linesWithFurtherFixes.add(line);
    }
    const owners = this.suggestions.filter((suggestion) => suggestion.lines.has(line));
    for (const owner of owners.length > 0 ? owners : this.suggestions.slice(0, 1)) {
      for (const each of lines) owner.lines.add(each);
    }
    return edits;
  }

  /** The lines that compile after the fixes, but may not mean what the user wrote. */
  private findUnsafeLines(units: readonly CheckedUnit[], changed: ReadonlySet<number>): number[] {
    return units.flatMap((unit) => {
      const unsetNamesIn = makeUnsetNameFinder(unit, this.resident);
      return unit.body.flatMap((statement) => {
        const line = this.lineIndexOf(statement);
        const isChanged = changed.has(line);
        if (isChanged && losesDigits(statement)) this.truncatingLines.add(line);
        // An unset name counts against a fix that is a guess, and against any fix if it is a constant such as PI.
        const usesUnsetName =
          isChanged && unsetNamesIn(statement).some((name) => this.guessedLines.has(line) || constantAdvice(name));
        const isUnsafe =
          usesUnsetName || this.truncatingLines.has(line) || (this.isForeign && fixMayChangeMeaning(statement));
        return isUnsafe ? [line] : [];
      });
    });
  }

  /**
   * The final edits for each diagnostic. Suggestions that share a line are merged, and shown under the first of their
   * diagnostics.
   */
  collectFixes(): Map<Diagnostic, Replacement[]> {
    const { buffer } = this;
    let groups: SuggestedFix[] = [];
    for (const suggestion of this.suggestions) {
      const overlapping = [
        ...groups.filter(({ lines }) => [...suggestion.lines].some((line) => lines.has(line))),
        suggestion,
      ];
      const group = {
        diagnostic: overlapping[0].diagnostic,
        lines: new Set(overlapping.flatMap(({ lines }) => [...lines])),
      };
      // The merged group takes the place of its first member, and the other members are dropped.
      groups = [...groups, suggestion].flatMap((each) =>
        each === overlapping[0] ? group : overlapping.includes(each) ? [] : each,
      );
    }
    const isShort = ({ lines }: SuggestedFix): boolean =>
      lines.size <= MAX_LINES_SHOWN &&
      [...lines].every((line) => buffer.input.fortran[line].text.length <= MAX_LINE_LENGTH);
    if (this.isForeign && !groups.every(isShort)) return new Map();
    return new Map(
      groups
        .filter(isShort)
        .map(({ diagnostic, lines }) => [diagnostic, [...lines].map((line) => buffer.netEdit(line))]),
    );
  }
}

const TRUNCATION_NOTE = 'the name on the left starts with one of I to N, so it would still keep only a whole number';

/**
 * Returns the diagnostics with only the fixes that work, each rewritten as the final edits to its lines. The
 * diagnostics must be in source order. `check` parses and checks a corrected copy of the cell.
 */
export function verifyFixes(
  diagnostics: Diagnostic[],
  input: CompilerInput,
  resident: Environment,
  check: (input: CompilerInput) => CheckResult,
): Diagnostic[] {
  if (!diagnostics.some(hasFix)) return diagnostics;
  const excludedLines = new Set<number>();
  const truncatingLines = new Set<number>();
  let fixes: Map<Diagnostic, Replacement[]> | undefined;
  let linesWithFurtherFixes = new Set<number>();
  for (let tries = 0; tries < MAX_ATTEMPTS && !fixes && !excludedLines.has(WHOLE_CELL); tries++) {
    const attempt = new FixAttempt(diagnostics, input, resident, excludedLines);
    const badLines = attempt.run(check);
    for (const line of badLines) excludedLines.add(line);
    for (const line of attempt.truncatingLines) truncatingLines.add(line);
    if (badLines.length === 0) {
      fixes = attempt.collectFixes();
      linesWithFurtherFixes = attempt.linesWithFurtherFixes;
    }
  }
  const original = new FixBuffer(input, resident);
  return diagnostics.map((each) => {
    if (!hasFix(each)) return each;
    const fix = fixes?.get(each);
    const note = each.span && truncatingLines.has(original.lineIndexOf(each.span)) ? TRUNCATION_NOTE : each.note;
    const helpSuffix = fix?.some(({ span }) => linesWithFurtherFixes.has(original.lineIndexOf(span)))
      ? '; the correction below also fixes other mistakes that would show up next'
      : '';
    return {
      ...each,
      fix,
      note,
      rename: undefined,
      help: fix ? (each.help ?? 'write it like this') + helpSuffix : each.help,
    };
  });
}
