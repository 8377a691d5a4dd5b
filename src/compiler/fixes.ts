/**
 * A fix is offered only after it has been tried. All of a cell's fixes are made together, and the cell is checked
 * again. One fix often uncovers the next, as `1/2;` does, so this goes on for some rounds. A line that then still
 * fails, or may mean something else than was written, is not offered. Its message keeps its help.
 */
import { LARGEST_FIXED } from '../machine/word.js';
import { isError, type Diagnostic, type Replacement } from '../text/diagnostic.js';
import type { Line, Span } from '../text/source.js';
import { constantValue } from './constants.js';
import type { Environment, Input } from './environment.js';
import { constantAdvice } from './lacking.js';
import { Mending } from './mending.js';
import { operandsOf, partsOf, sizeOf, type Checked, type CheckedUnit, type Place, type Value } from './tree.js';

/** What the checker makes of a cell. */
export interface Trial {
  readonly units: readonly CheckedUnit[];
  readonly diagnostics: readonly Diagnostic[];
}

const MOST_ROUNDS = 8;
const MOST_FIXES = 200;
/** Characters that may be checked again in one try, so that a long deck with a mistake is not slow. */
const MOST_RECHECKED = 400_000;
/** More than this is too much to show under one message. */
const MOST_LINES = 20;
const LONGEST_LINE = 200;

/** Lines that change together, by their places, and the first message that asked for it. */
interface Offer {
  readonly diagnostic: Diagnostic;
  readonly lines: Set<number>;
}

const hasFix = ({ fix, rename }: Diagnostic): boolean => fix !== undefined || rename !== undefined;

/** A formula that stores in fixed point what may not fit there. */
function losesDigits(statement: Checked): boolean {
  if (statement.kind !== 'formula' || statement.target.mode !== 'fixed' || statement.value.mode === 'fixed') {
    return false;
  }
  const { value } = statement;
  const constant = constantValue(value);
  if (!Number.isNaN(constant)) return !Number.isInteger(constant) || Math.abs(constant) > LARGEST_FIXED;
  return !(value.kind === 'known' && value.function.inLine === 'truncate') && !isCounting(value);
}

/** A fraction or a whole array may be lost here, where another language would have kept it. */
function differsAbroad(statement: Checked): boolean {
  if (statement.kind !== 'formula' && statement.kind !== 'if') return false;
  const { values } = partsOf(statement);
  const passed = new Set(values.flatMap((each) => (each.kind === 'call' ? each.arguments : [])));
  const divides = (each: Value): boolean =>
    each.kind === 'chain' && each.mode === 'fixed' && each.rest.some(({ operator }) => operator === '/');
  const isBareArray = (each: Value): boolean =>
    each.kind === 'place' && each.subscripts.length < each.variable.dimensions.length && !passed.has(each);
  const wantsFraction =
    (statement.kind === 'if' || statement.target.mode === 'floating') && Number.isNaN(constantValue(statement.value));
  return losesDigits(statement) || (wantsFraction && values.some(divides)) || values.some(isBareArray);
}

/** Sums and products of whole numbers, which only a fix has made floating. */
const isCounting = (value: Value): boolean =>
  (value.kind === 'known' && value.function.name === 'FLOATF') ||
  (value.kind === 'known' && !value.function.entry && value.arguments.every(isCounting)) ||
  (value.kind === 'constant' && Number.isInteger(constantValue(value))) ||
  (value.kind === 'chain' &&
    value.rest.every(({ operator }) => operator !== '/') &&
    operandsOf(value).every(isCounting));

const isOutOfBounds = ({ variable, subscripts }: Place): boolean =>
  subscripts.some(({ variable: index, constant }) => !index && (constant < 1 || constant > sizeOf(variable)));

class Attempt {
  readonly offers: Offer[] = [];
  readonly mending: Mending;
  /** The lines that were not offered because they would store a fraction in fixed point. */
  readonly truncating = new Set<number>();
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
      if (trial.diagnostics.filter(hasFix).length > MOST_FIXES || rounds < 1) return [-1];
      const sets = trial.diagnostics.filter(hasFix).map((each) => this.adopt(each, round === 1));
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
    const failing = errors.filter(({ isLack }) => !isLack).map((each) => this.lineOf(each));
    return [...failing.flatMap((line) => (changed.has(line) ? line : failed.has(line) ? [] : -1)), ...doubted];
  }

  private lineOf({ span }: { span?: Span }): number {
    return span ? this.mending.lineOf(span) : -1;
  }

  /** A later round's edits join the offers for their line, or else the first. */
  private adopt(diagnostic: Diagnostic, isFirst: boolean): Replacement[] {
    const edits = this.mending.editsFor(diagnostic);
    const [line, lines] = [this.lineOf(diagnostic), edits.map((edit) => this.lineOf(edit))];
    if (edits.length === 0 || [line, ...lines].some((each) => this.leftAlone.has(each))) return [];
    if (diagnostic.isGuess) this.guessed.add(line);
    if (isFirst) this.offers.push({ diagnostic, lines: new Set(lines) });
    const owners = isFirst ? [] : this.offers.filter((offer) => offer.lines.has(line));
    for (const owner of isFirst || owners.length > 0 ? owners : this.offers.slice(0, 1)) {
      for (const each of lines) owner.lines.add(each);
    }
    return edits;
  }

  /** The changed lines that compile, but may not mean what was written. */
  private doubted(units: readonly CheckedUnit[], changed: ReadonlySet<number>): number[] {
    return units.flatMap(({ heading, body }) => {
      const parts = body.map(partsOf);
      const given = [
        ...parts.flatMap(({ set }) => set),
        ...body.flatMap((each) => (each.kind === 'call' ? each.arguments : [])),
      ];
      const givenTo = new Map<string, Value[]>();
      for (const each of given) {
        if (each.kind === 'place' && !givenTo.get(each.variable.name)?.push(each)) {
          givenTo.set(each.variable.name, [each]);
        }
      }
      // A formula's own target has no value yet on its right side.
      const isUnset = (place: Place, statement: Checked): boolean => {
        const { name, home, sharing } = place.variable;
        const isSet = givenTo
          .get(name)
          ?.some((each) => each === place || statement.kind !== 'formula' || each !== statement.target);
        return (
          !isSet && home === 'storage' && !sharing && (heading !== undefined || !this.resident.variables.has(name))
        );
      };
      return body.flatMap((statement, at) => {
        const line = this.lineOf(statement);
        if (changed.has(line) && losesDigits(statement)) this.truncating.add(line);
        const places = parts[at].values.filter((value) => value.kind === 'place');
        if (this.isForeign && (places.some(isOutOfBounds) || differsAbroad(statement))) return line;
        const needsValue = (place: Place): boolean =>
          this.guessed.has(line) || constantAdvice(place.variable.name) !== undefined;
        return changed.has(line) &&
          (losesDigits(statement) || places.some((place) => needsValue(place) && isUnset(place, statement)))
          ? line
          : [];
      });
    });
  }
}

/** The diagnostics, with only the fixes that hold. A line that several of them mend is given whole by each. */
export function withSoundFixes(
  diagnostics: Diagnostic[],
  input: Input,
  resident: Environment,
  check: (input: Input) => Trial,
): Diagnostic[] {
  const fixes = new Map<Diagnostic, Replacement[]>();
  const [leftAlone, truncating] = [new Set<number>(), new Set<Line>()];
  if (!diagnostics.some(hasFix)) return diagnostics;
  for (let tries = 0; tries < 3 && !leftAlone.has(-1); tries++) {
    const attempt = new Attempt(diagnostics, input, resident, leftAlone);
    const wrong = attempt.run(check);
    for (const line of wrong) leftAlone.add(line);
    for (const line of attempt.truncating) truncating.add(input.fortran[line]);
    if (wrong.length > 0) continue;
    for (const { diagnostic, lines } of attempt.offers) {
      const { mending } = attempt;
      const isShort =
        lines.size <= MOST_LINES && [...lines].every((line) => mending.input.fortran[line].text.length <= LONGEST_LINE);
      if (isShort) {
        fixes.set(
          diagnostic,
          [...lines].map((line) => mending.changeOf(line)),
        );
      }
    }
    break;
  }
  return diagnostics.map((each) => {
    const fix = fixes.get(each);
    const at = each.span?.start ?? -1;
    const truncates =
      !fix && hasFix(each) && [...truncating].some(({ start, text }) => start <= at && at <= start + text.length);
    const note = truncates
      ? 'the name on the left starts with one of I to N, so it would still keep only a whole number'
      : each.note;
    return hasFix(each)
      ? { ...each, fix, note, rename: undefined, help: each.help ?? (fix && 'write it like this') }
      : each;
  });
}
