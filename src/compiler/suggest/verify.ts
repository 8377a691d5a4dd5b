/**
 * A fix is offered only after it has been tried. All of a cell's fixes are made together, and the cell is checked
 * again. One fix often uncovers the next, as `1/2;` does, so this goes on for some rounds. A line that then still
 * fails, or may mean something else than was written, is not offered. Its message keeps its help.
 */
import { isError, type Diagnostic, type Replacement } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import type { Environment, Input } from '../environment.js';
import { constantAdvice } from './missing-intrinsics.js';
import { differsAbroad, losesDigits, unsetNames } from './fix-safety.js';
import { Mending } from './fix-buffer.js';
import type { CheckedUnit } from '../tree.js';

/** What the checker makes of a cell. */
export interface Trial {
  readonly units: readonly CheckedUnit[];
  readonly diagnostics: readonly Diagnostic[];
}

const MOST_ROUNDS = 8;
const MOST_TRIES = 3;
const MOST_FIXES = 200;
/** Characters that may be checked again in one try, so that a long deck with a mistake is not slow. */
const MOST_RECHECKED = 400_000;
/** More than this is too much to show under one message. */
const MOST_LINES = 40;
const LONGEST_LINE = 200;

/** Lines that change together, by their places, and the first message that asked for it. */
interface Offer {
  readonly diagnostic: Diagnostic;
  readonly lines: Set<number>;
}

const hasFix = ({ fix, rename }: Diagnostic): boolean => fix !== undefined || rename !== undefined;

class Attempt {
  /** The lines that were not offered because they would store a fraction in fixed point. */
  readonly truncating = new Set<number>();
  /** The lines where a later round mended another mistake. */
  readonly reworked = new Set<number>();
  private readonly offers: Offer[] = [];
  private readonly mending: Mending;
  private readonly guessed = new Set<number>();
  private isForeign: boolean;

  /** The lines that are `leftAlone` have been found not to mend. */
  constructor(
    private readonly first: readonly Diagnostic[],
    input: Input,
    private readonly resident: Environment,
    private readonly leftAlone: ReadonlySet<number>,
  ) {
    this.mending = new Mending(input, resident);
    this.isForeign = first.some(({ isForeign }) => isForeign);
  }

  /** Makes the fixes, and gives the lines that are then wrong. -1 stands for the whole cell. */
  run(check: (input: Input) => Trial): number[] {
    const { mending } = this;
    const failed = new Set(this.first.filter(isError).map((each) => this.lineOf(each)));
    const rounds = Math.min(
      MOST_ROUNDS,
      MOST_RECHECKED / mending.input.fortran.reduce((sum, { text }) => sum + text.length, 1),
    );
    let trial: Trial = { units: [], diagnostics: this.first };
    for (let round = 1; ; round++) {
      const fixable = trial.diagnostics.filter(hasFix);
      if (fixable.length > MOST_FIXES || rounds < 1) return [-1];
      const sets = fixable.map((each) => this.adopt(each, round === 1));
      if (sets.every((edits) => edits.length === 0)) break;
      if (round > rounds) return [-1];
      mending.apply(sets);
      trial = check(mending.input);
      this.isForeign ||= trial.diagnostics.some(({ isForeign }) => isForeign);
    }

    const changed = new Set(this.offers.flatMap(({ lines }) => [...lines]));
    const errors = trial.diagnostics.filter((each) => isError(each) || each.isForeign);
    const doubted = this.doubted(trial.units, changed);
    if (this.isForeign) return errors.length + doubted.length > 0 ? [-1] : [];
    const failing = errors.filter(({ needsOtherStatement }) => !needsOtherStatement).map((each) => this.lineOf(each));
    return [...failing.flatMap((line) => (changed.has(line) ? line : failed.has(line) ? [] : -1)), ...doubted];
  }

  private lineOf({ span }: { span?: Span }): number {
    return span ? this.mending.lineOf(span) : -1;
  }

  /** A later round's edits join the offers for their line, or else the first. */
  private adopt(diagnostic: Diagnostic, isFirst: boolean): Replacement[] {
    const edits = this.mending.editsFor(diagnostic);
    const line = this.lineOf(diagnostic);
    const lines = edits.map((edit) => this.lineOf(edit));
    if (edits.length === 0 || [line, ...lines].some((each) => this.leftAlone.has(each))) return [];
    if (diagnostic.isGuess) this.guessed.add(line);
    if (isFirst) {
      this.offers.push({ diagnostic, lines: new Set(lines) });
      return edits;
    }
    if (!this.offers.some((offer) => offer.diagnostic.message === diagnostic.message)) this.reworked.add(line);
    const owners = this.offers.filter((offer) => offer.lines.has(line));
    for (const owner of owners.length > 0 ? owners : this.offers.slice(0, 1)) {
      for (const each of lines) owner.lines.add(each);
    }
    return edits;
  }

  /** The changed lines that compile, but may not mean what was written. */
  private doubted(units: readonly CheckedUnit[], changed: ReadonlySet<number>): number[] {
    return units.flatMap((unit) => {
      const unsetIn = unsetNames(unit, this.resident);
      return unit.body.flatMap((statement) => {
        const line = this.lineOf(statement);
        const isChanged = changed.has(line);
        if (isChanged && losesDigits(statement)) this.truncating.add(line);
        const lacksValue =
          isChanged && unsetIn(statement).some((name) => this.guessed.has(line) || constantAdvice(name));
        return lacksValue || this.truncating.has(line) || (this.isForeign && differsAbroad(statement)) ? line : [];
      });
    });
  }

  /** Offers that share a line stand or fall together, so the first of them gives all their lines. */
  fixes(): Map<Diagnostic, Replacement[]> {
    const { mending } = this;
    let groups: Offer[] = [];
    for (const offer of this.offers) {
      const joined = [...groups.filter(({ lines }) => [...offer.lines].some((line) => lines.has(line))), offer];
      const group = { diagnostic: joined[0].diagnostic, lines: new Set(joined.flatMap(({ lines }) => [...lines])) };
      groups = [...groups, offer].flatMap((each) => (each === joined[0] ? group : joined.includes(each) ? [] : each));
    }
    const isShort = ({ lines }: Offer): boolean =>
      lines.size <= MOST_LINES && [...lines].every((line) => mending.input.fortran[line].text.length <= LONGEST_LINE);
    if (this.isForeign && !groups.every(isShort)) return new Map();
    return new Map(
      groups
        .filter(isShort)
        .map(({ diagnostic, lines }) => [diagnostic, [...lines].map((line) => mending.changeOf(line))]),
    );
  }
}

const TRUNCATES = 'the name on the left starts with one of I to N, so it would still keep only a whole number';

/** The diagnostics, which are in the order of the source, with only the fixes that hold. */
export function withSoundFixes(
  diagnostics: Diagnostic[],
  input: Input,
  resident: Environment,
  check: (input: Input) => Trial,
): Diagnostic[] {
  if (!diagnostics.some(hasFix)) return diagnostics;
  const leftAlone = new Set<number>();
  const truncating = new Set<number>();
  let fixes: Map<Diagnostic, Replacement[]> | undefined;
  let reworked = new Set<number>();
  for (let tries = 0; tries < MOST_TRIES && !fixes && !leftAlone.has(-1); tries++) {
    const attempt = new Attempt(diagnostics, input, resident, leftAlone);
    const wrong = attempt.run(check);
    for (const line of wrong) leftAlone.add(line);
    for (const line of attempt.truncating) truncating.add(line);
    if (wrong.length === 0) {
      fixes = attempt.fixes();
      reworked = attempt.reworked;
    }
  }
  const typed = new Mending(input, resident);
  return diagnostics.map((each) => {
    if (!hasFix(each)) return each;
    const fix = fixes?.get(each);
    const note = each.span && truncating.has(typed.lineOf(each.span)) ? TRUNCATES : each.note;
    const more = fix?.some(({ span }) => reworked.has(typed.lineOf(span)))
      ? '; what that brings to light is mended here too'
      : '';
    return {
      ...each,
      fix,
      note,
      rename: undefined,
      help: fix ? (each.help ?? 'write it like this') + more : each.help,
    };
  });
}
