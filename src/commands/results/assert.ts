/**
 * The `%assert` command. It evaluates both sides of a comparison on the emulated 704. If the comparison holds, it says
 * so in one faint line. If not, it fails the cell with a message that gives both values.
 *
 * Each side is a term (a name or an expression), and the right side may be a list of terms.
 */
import { isText, subscriptsAt } from '../../compiler/tree.js';
import { FAINT, display, paragraph } from '../../display/display.js';
import { decodeBcd } from '../../machine/bcd.js';
import { formatWordValue, numberOf } from '../../machine/decimal.js';
import type { Mode, Word } from '../../machine/word.js';
import type { Outcome } from '../../runtime/evaluate.js';
import { CellError } from '../../runtime/output.js';
import { DiagnosticError, error, fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { joinSpans, textOf, type Span } from '../../text/source.js';
import { pluralize, truncate } from '../../text/words.js';
import type { Command, CommandContext } from '../command.js';
import { parseAssertion, type Assertion, type Relation } from './parse/assertion.js';
import { compileTerm, isNameOrElement, type Term } from './parse/terms.js';
import { datasetFromRun } from './query/dataset.js';
import { evaluateGrid, isWholeArray } from './query/grids.js';
import { runsThatPrinted } from './query/runs.js';
import { reportChangesSincePrinted } from './query/source-notes.js';

/** How far two floating point values may differ and still be equal, as a fraction of the larger. */
const RELATIVE_TOLERANCE = 1e-5;

/** For each relation, its exact test, and the phrase for it in "X is 3.0, and should be less than 2.0". */
const RELATIONS: Readonly<Record<Relation, { phrase: string; holds: (a: number, b: number) => boolean }>> = {
  '=': { phrase: '', holds: (a, b) => a === b },
  '<': { phrase: 'less than ', holds: (a, b) => a < b },
  '>': { phrase: 'more than ', holds: (a, b) => a > b },
  '<=': { phrase: 'at most ', holds: (a, b) => a <= b },
  '>=': { phrase: 'at least ', holds: (a, b) => a >= b },
};

/** One value to be compared. */
interface Comparand {
  /** What a message calls the value, such as `A(2)` or `printed value 3 of Y`. */
  readonly name: string;
  readonly span: Span;
  readonly word: Word;
  readonly mode: Mode;
  /** Whether the value was written as a text constant, such as `6HABCDEF`. */
  readonly isText?: boolean;
}

/** The values of one side of a comparison. */
interface Side {
  readonly comparands: readonly Comparand[];
  /** True for an array, a list or printed values. If false, the one value is compared with each on the other side. */
  readonly isMany: boolean;
  /** The dimensions, if the side is an array. */
  readonly dimensions?: readonly number[];
  /** The first of the unset elements at the end of an array. They are left out of `comparands`. */
  readonly firstUnset?: Pick<Comparand, 'name' | 'span'>;
}

function failAssertion(message: string, details: DiagnosticDetails): never {
  throw new CellError('AssertionError', [error(message, details)]);
}

/** Makes a comparand from the outcome of an evaluation. Fails the assertion if there is no value. */
function toComparand(name: string, span: Span, mode: Mode, outcome: Outcome | undefined): Comparand {
  if (outcome === undefined) failAssertion(`${name} has not been set`, { span });
  if (typeof outcome === 'object') failAssertion(`${name} has no value: ${outcome.message}`, { span });
  return { name, span, word: outcome, mode };
}

const valueOf = ({ word, mode }: Comparand): number => numberOf(word, mode);

/** Gets a term's values from the latest run that printed it. */
async function sideFromPrintout(context: CommandContext, term: Term): Promise<Side> {
  const { text, span } = term;
  const run =
    runsThatPrinted(context.computer, [term]).at(-1) ??
    failAssertion(`${text} has not been printed, and is not an array`, {
      span,
      note: 'a list can be compared only with printed values or with an array',
    });
  reportChangesSincePrinted(context, run, [term], false);
  const { rowCount, valueAt } = await datasetFromRun(context, run, [term], { leading: [term], headings: [] }, false);
  const comparands = Array.from({ length: rowCount }, (_, at) => {
    // A row with no word fails the assertion, so its default mode is never used.
    const { word, mode = 'floating' } = valueAt(text, at) ?? {};
    return toComparand(`printed value ${at + 1} of ${text}`, span, mode, word);
  });
  return { comparands, isMany: true };
}

/**
 * Evaluates a term from core. A scalar's printed values are used instead if it is compared with a list, or if it is
 * known only from being printed.
 */
async function evaluateSide(context: CommandContext, term: Term, isComparedWithList: boolean): Promise<Side> {
  const { loader, printouts } = context.computer;
  const { text, span, mentions } = term;
  const isMany = mentions.some((mention) => isWholeArray(loader.resident, mention));
  // A subprogram's variable cannot be reached by name, so only its printed values are available.
  const isOnlyPrinted =
    isNameOrElement(term) && !loader.resident.variables.has(mentions[0].name) && printouts.has(text);
  if (!isMany && (isComparedWithList || isOnlyPrinted)) return sideFromPrintout(context, term);

  const grid = await evaluateGrid(context, term, isWholeArray);
  // Drop the unset elements at the end, since an array is often declared larger than a problem needs.
  const outcomes = grid.outcomes.slice(
    0,
    Math.max(1, grid.outcomes.findLastIndex((outcome) => outcome !== undefined) + 1),
  );
  const nameAt = (offset: number): string => {
    const subscripts = subscriptsAt(grid, offset).join();
    return !isMany ? text : isNameOrElement(term) ? `${text}(${subscripts})` : `element (${subscripts}) of ${text}`;
  };
  const comparands = outcomes.map((outcome, offset) =>
    // The only possible fault in a single name or element is that it has not been set, so report it as that.
    toComparand(
      nameAt(offset),
      span,
      grid.mode,
      isNameOrElement(term) && typeof outcome === 'object' ? undefined : outcome,
    ),
  );
  const isTextConstant = mentions.length === 0 && isText(compileTerm(term, loader.resident, []).value);
  const firstUnset = outcomes.length < grid.outcomes.length ? { name: nameAt(outcomes.length), span } : undefined;
  return {
    comparands: isTextConstant ? [{ ...comparands[0], isText: true }] : comparands,
    isMany,
    dimensions: grid.dimensions,
    firstUnset,
  };
}

const toThreeDigits = (value: number): string => String(Number(value.toPrecision(3))).toUpperCase();

/** Compares an actual value `a` with an expected value `b`, and fails the assertion if the relation does not hold. */
function compare(a: Comparand, b: Comparand, { relation, span }: Assertion, within: number | undefined): void {
  const asText = relation === '=' && (a.isText === true || b.isText === true);
  const isExact = relation !== '=' || (within === undefined && a.mode === 'fixed' && b.mode === 'fixed');
  const [actual, expected] = [a, b].map(valueOf);
  const difference = Math.abs(actual - expected);
  const larger = Math.max(Math.abs(actual), Math.abs(expected));
  const allowed = within ?? RELATIVE_TOLERANCE * larger;
  // A little more is allowed for JavaScript's own rounding, so that 1.5 is within 0.1 of 1.4.
  const isNear = difference <= allowed + 4 * Number.EPSILON * larger;
  const holdsForNumbers = isExact ? RELATIONS[relation].holds(actual, expected) : isNear;
  if (asText ? decodeBcd(a.word) === decodeBcd(b.word) : holdsForNumbers) return;

  const shown = ({ word, mode }: Comparand): string => (asText ? `6H${decodeBcd(word)}` : formatWordValue(word, mode));
  // Say where the expected value came from, unless it was written as a constant.
  const expectedName = Number.isNaN(Number(b.name)) && !b.isText ? ` (${truncate(b.name)})` : '';
  const toleranceText = within === undefined ? '1 part in 100,000' : toThreeDigits(within);
  const isNearZero = !isExact && within === undefined && (actual === 0 || expected === 0);
  failAssertion(
    `${truncate(a.name, 60)} is ${shown(a)}, and should be ${RELATIONS[relation].phrase}${shown(b)}${expectedName}`,
    {
      span: joinSpans(span, b.span),
      note:
        isExact || asText ? undefined : `they differ by ${toThreeDigits(difference)}, and ${toleranceText} is allowed`,
      help:
        isNearZero && difference < 1e-3
          ? 'only zero agrees with zero, unless a distance is given, as in `within 1.E-5`'
          : undefined,
    },
  );
}

/** Evaluates a term that must not be an array: an item of a list, or the distance after `within`. */
async function evaluateOne(context: CommandContext, term: Term): Promise<Side> {
  const side = await evaluateSide(context, term, false);
  if (side.isMany) fail(`${term.text} is an array, where one value should be`, { span: term.span });
  return side;
}

/** Evaluates both sides, checks that their shapes and lengths match, and compares them value by value. */
async function checkAssertion(context: CommandContext, assertion: Assertion): Promise<void> {
  const { left, right, isList, span } = assertion;
  const actual = await evaluateSide(context, left, isList);
  const sides: Side[] = [];
  for (const term of right) {
    sides.push(await (isList ? evaluateOne(context, term) : evaluateSide(context, term, false)));
  }
  const within = assertion.within && (await evaluateOne(context, assertion.within)).comparands.map(valueOf)[0];
  if (within !== undefined && within < 0) {
    fail('the distance after within cannot be negative', { span: assertion.within?.span });
  }

  // The items of a list together make one side.
  const expected: Side = {
    ...sides[0],
    comparands: sides.flatMap(({ comparands }) => comparands),
    isMany: isList || sides[0].isMany,
  };
  // A single value is compared with every element of an array, so every element must be set.
  const unset = actual.isMany && expected.isMany ? undefined : (actual.firstUnset ?? expected.firstUnset);
  if (unset) failAssertion(`${unset.name} has not been set`, { span: unset.span });
  const shapes = [actual, expected].map(({ dimensions = [] }) =>
    dimensions.length > 1 ? dimensions.join(' by ') : '',
  );
  if (shapes[0] && shapes[1] && shapes[0] !== shapes[1]) {
    failAssertion(`${left.text} is ${shapes[0]}, and should be ${shapes[1]}`, { span });
  }
  const actualCount = actual.comparands.length;
  const expectedCount = expected.comparands.length;
  if (actual.isMany && expected.isMany && actualCount !== expectedCount) {
    const texts = ({ comparands }: Side): string =>
      truncate(
        comparands
          .slice(0, 40)
          .map(({ word, mode }) => formatWordValue(word, mode))
          .join(', '),
        100,
      );
    failAssertion(`${left.text} has ${pluralize(actualCount, 'value')}, and should have ${expectedCount}`, {
      span,
      snippet: [`found:    ${texts(actual)}`, `expected: ${texts(expected)}`],
    });
  }
  for (let at = 0; at < Math.max(actualCount, expectedCount); at++) {
    compare(
      actual.comparands[actual.isMany ? at : 0],
      expected.comparands[expected.isMany ? at : 0],
      assertion,
      within,
    );
  }
}

export const ASSERT: Command = {
  name: 'assert',
  operands: 'A = B [within T]',
  help: {
    summary: 'Checks an answer, as in %assert X = 2.5.',
    details: [
      'Fails the cell unless the two sides agree. Floating point values must agree to 1 part in 100,000, and fixed point values exactly. The comparison can also be <, >, <= or >=.',
      'A list on the right is compared with an array, or with the values that were last printed under that name.',
    ],
    options: [['within T', 'Lets the two sides differ by as much as T.']],
    example: ['X = SQRTF(2.)\n%assert X*X = 2.\n%assert X = 1.4 within 0.1'],
  },
  words: ['within'],
  role: () => 'check',
  prepare(commandLine, preview) {
    const assertion = parseAssertion(commandLine, preview);
    return async (context) => {
      // Any error in evaluating the assertion counts as its failure.
      await checkAssertion(context, assertion).catch((thrown: unknown) => {
        if (thrown instanceof DiagnosticError) {
          failAssertion(thrown.message, { span: assertion.span, ...thrown.diagnostic });
        }
        throw thrown;
      });
      context.output.show(display('assert', [paragraph(`Holds: ${truncate(textOf(assertion.span), 100)}`, FAINT)]));
    };
  },
};
