/** `%assert`: fails the cell with both values, or says in one quiet line that it holds. */
import { isText, subscriptsAt } from '../../compiler/tree.js';
import { FAINT, display, paragraph } from '../../display/display.js';
import { bcdText } from '../../machine/bcd.js';
import { numberOf, numberText } from '../../machine/decimal.js';
import type { Mode } from '../../machine/word.js';
import type { Outcome } from '../../runtime/evaluate.js';
import { CellError } from '../../runtime/output.js';
import { DiagnosticError, error, fail, type DiagnosticDetails } from '../../text/diagnostic.js';
import { textOf, joinSpans, type Span } from '../../text/source.js';
import { truncate, pluralize } from '../../text/words.js';
import type { Command, Context } from '../command.js';
import { claimOf, type Claim, type Relation } from './parse/assertion.js';
import { fromRun } from './query/dataset.js';
import { gridOf, isWholeArray } from './query/grids.js';
import { tellOfChanges } from './query/source-notes.js';
import { runsThatPrinted } from './query/runs.js';
import { compiled, isPlain, type Term } from './parse/terms.js';

/** How closely floating values must agree, as a part of the larger. */
const AGREEMENT = 1e-5;

const DEMANDS: Readonly<Record<Relation, { words: string; holds: (a: number, b: number) => boolean }>> = {
  '=': { words: '', holds: (a, b) => a === b },
  '<': { words: 'less than ', holds: (a, b) => a < b },
  '>': { words: 'more than ', holds: (a, b) => a > b },
  '<=': { words: 'at most ', holds: (a, b) => a <= b },
  '>=': { words: 'at least ', holds: (a, b) => a >= b },
};

interface Quantity {
  readonly name: string;
  readonly span: Span;
  readonly value: number;
  readonly mode: Mode;
  readonly text: string;
  /** The word as six characters, and whether it was written as such. */
  readonly characters: string;
  readonly isText?: boolean;
}

/** `isMany` unless it is one plain value, which is compared with each of the other side's. */
interface Side {
  readonly quantities: readonly Quantity[];
  readonly isMany: boolean;
  /** An array's, and its first element beyond the last that is set. */
  readonly dimensions?: readonly number[];
  readonly unset?: Pick<Quantity, 'name' | 'span'>;
}

function failAssertion(message: string, details: DiagnosticDetails): never {
  throw new CellError('AssertionError', [error(message, details)]);
}

function quantityOf(name: string, span: Span, mode: Mode, cell: Outcome | undefined): Quantity {
  if (cell === undefined) failAssertion(`${name} has not been set`, { span });
  if (typeof cell === 'object') failAssertion(`${name} has no value: ${cell.message}`, { span });
  return { name, span, mode, value: numberOf(cell, mode), text: numberText(cell, mode), characters: bcdText(cell) };
}

async function printed(context: Context, term: Term): Promise<Side> {
  const { text, span } = term;
  const run =
    runsThatPrinted(context.computer, [term]).at(-1) ??
    failAssertion(`${text} has not been printed, and is not an array`, {
      span,
      note: 'a list is compared with one or the other',
    });
  tellOfChanges(context, run, [term], false);
  const { rows } = await fromRun(context, run, [term], { leading: [term], headings: [] }, false);
  const quantities = rows.map((row, at) =>
    quantityOf(`printed value ${at + 1} of ${text}`, span, row.get(text)?.mode ?? 'floating', row.get(text)?.word),
  );
  return { quantities, isMany: true };
}

async function sideOf(context: Context, term: Term, meetsList: boolean): Promise<Side> {
  const { loader, printouts } = context.computer;
  const { text, span, mentions } = term;
  const isMany = mentions.some((mention) => isWholeArray(loader.resident, mention));
  // A subprogram's variable is known only by what it printed.
  const isOnlyPrinted = isPlain(term) && !loader.resident.variables.has(mentions[0].name) && printouts.has(text);
  if (!isMany && (meetsList || isOnlyPrinted)) return printed(context, term);

  const grid = await gridOf(context, term, isWholeArray);
  // An array is often declared larger than a problem needs.
  const cells = grid.cells.slice(0, Math.max(1, grid.cells.findLastIndex((cell) => cell !== undefined) + 1));
  const nameAt = (offset: number): string => {
    const subscripts = subscriptsAt(grid, offset).join();
    return !isMany ? text : isPlain(term) ? `${text}(${subscripts})` : `element (${subscripts}) of ${text}`;
  };
  const quantities = cells.map((cell, offset) =>
    // All that can go wrong with a plain name is that it has no value.
    quantityOf(nameAt(offset), span, grid.mode, isPlain(term) && typeof cell === 'object' ? undefined : cell),
  );
  const isWord = mentions.length === 0 && isText(compiled(term, loader.resident, []).value);
  const unset = cells.length < grid.cells.length ? { name: nameAt(cells.length), span } : undefined;
  return {
    quantities: isWord ? [{ ...quantities[0], isText: true }] : quantities,
    isMany,
    dimensions: grid.dimensions,
    unset,
  };
}

const roughly = (value: number): string => String(Number(value.toPrecision(3))).toUpperCase();

function compare(a: Quantity, b: Quantity, { relation, span }: Claim, within: number | undefined): void {
  const asText = relation === '=' && (a.isText === true || b.isText === true);
  const isExact = relation !== '=' || (within === undefined && a.mode === 'fixed' && b.mode === 'fixed');
  const apart = Math.abs(a.value - b.value);
  const larger = Math.max(Math.abs(a.value), Math.abs(b.value));
  const allowed = within ?? AGREEMENT * larger;
  // The last term keeps 1.5 within 0.1 of 1.4.
  const isNear = apart <= allowed + 4 * Number.EPSILON * larger;
  if (asText ? a.characters === b.characters : isExact ? DEMANDS[relation].holds(a.value, b.value) : isNear) return;

  const shown = ({ text, characters }: Quantity): string => (asText ? `6H${characters}` : text);
  const source = Number.isNaN(Number(b.name)) && !b.isText ? ` (${truncate(b.name)})` : '';
  const rule = within === undefined ? '1 part in 100,000' : roughly(within);
  const isNearZero = !isExact && within === undefined && (a.value === 0 || b.value === 0);
  failAssertion(
    `${truncate(a.name, 60)} is ${shown(a)}, and should be ${DEMANDS[relation].words}${shown(b)}${source}`,
    {
      span: joinSpans(span, b.span),
      note: isExact || asText ? undefined : `they differ by ${roughly(apart)}, and ${rule} is allowed`,
      help:
        isNearZero && apart < 1e-3
          ? 'only zero agrees with zero, unless a distance is given, as in `within 1.E-5`'
          : undefined,
    },
  );
}

async function judge(context: Context, claim: Claim): Promise<void> {
  const { left, right, isList, span } = claim;
  const ours = await sideOf(context, left, isList);
  const sides: Side[] = [];
  for (const term of [...right, ...(claim.within ? [claim.within] : [])]) {
    const side = await sideOf(context, term, false);
    if (side.isMany && (isList || term === claim.within)) {
      fail(`${term.text} is an array, where one value should be`, { span: term.span });
    }
    sides.push(side);
  }
  const within = claim.within && sides.pop()?.quantities[0].value;
  if (within !== undefined && within < 0) {
    fail('the distance after within cannot be negative', { span: claim.within?.span });
  }

  const theirs = {
    ...sides[0],
    quantities: sides.flatMap(({ quantities }) => quantities),
    isMany: isList || sides[0].isMany,
  };
  // One value is a claim about every element.
  const unset = ours.isMany && theirs.isMany ? undefined : (ours.unset ?? theirs.unset);
  if (unset) failAssertion(`${unset.name} has not been set`, { span: unset.span });
  const shapes = [ours, theirs].map(({ dimensions = [] }) => (dimensions.length > 1 ? dimensions.join(' by ') : ''));
  if (shapes[0] && shapes[1] && shapes[0] !== shapes[1]) {
    failAssertion(`${left.text} is ${shapes[0]}, and should be ${shapes[1]}`, { span });
  }
  const many = ours.quantities.length;
  const expected = theirs.quantities.length;
  if (ours.isMany && theirs.isMany && many !== expected) {
    const texts = ({ quantities }: Side): string =>
      truncate(
        quantities
          .slice(0, 40)
          .map(({ text }) => text)
          .join(', '),
        100,
      );
    failAssertion(`${left.text} has ${pluralize(many, 'value')}, and should have ${expected}`, {
      span,
      snippet: [`found:    ${texts(ours)}`, `expected: ${texts(theirs)}`],
    });
  }
  for (let at = 0; at < Math.max(many, expected); at++) {
    compare(ours.quantities[ours.isMany ? at : 0], theirs.quantities[theirs.isMany ? at : 0], claim, within);
  }
}

export const ASSERT: Command = {
  name: 'assert',
  operands: 'A = B [within T]',
  meaning:
    'Fails the cell unless two expressions agree: to 1 part in 100,000, or within the distance T. Also < and >. A list on the right is compared with an array, or with what was last printed under that name.',
  words: ['within'],
  role: () => 'check',
  prepare(request, preview) {
    const claim = claimOf(request, preview);
    return async (context) => {
      await judge(context, claim).catch((thrown: unknown) => {
        if (thrown instanceof DiagnosticError) {
          failAssertion(thrown.message, { span: claim.span, ...thrown.diagnostic });
        }
        throw thrown;
      });
      context.output.show(display('assert', [paragraph(`Holds: ${truncate(textOf(claim.span), 100)}`, FAINT)]));
    };
  },
};
