/**
 * Reads arrays from core (the 704's memory) for a command, and evaluates expressions of them element by element.
 *
 * The letters I, J and K act as indices that run through an array. So `T(I,3)` is a column of a matrix, and
 * `A(I+1) - A(I)` is a list of differences. A bare array name stands for the whole array.
 *
 * A term is one of the command's names or expressions. A mention is a variable, array or element within a term.
 */
import type { AllocatedVariable } from '../../../compiler/allocation.js';
import type { Mention } from '../../../compiler/command-expression.js';
import { variableMode } from '../../../compiler/intrinsics.js';
import { sameDimensions, shapeText, sizeOf, strideOf, subscriptsAt, type Shape } from '../../../compiler/tree.js';
import type { Loader } from '../../../loader/loader.js';
import type { Resident } from '../../../loader/resident.js';
import { fixedWord, type Mode, type Word } from '../../../machine/word.js';
import type { Outcome } from '../../../runtime/evaluate.js';
import { fail } from '../../../text/diagnostic.js';
import type { Span } from '../../../text/source.js';
import { withThousands } from '../../../text/words.js';
import type { CommandContext } from '../../command.js';
import { isArray, isNameOrElement, type Term } from '../parse/terms.js';
import { evaluateRows } from './evaluate.js';

/** The values of a term for every combination of its indices. A term with no array has no dimensions and one value. */
export interface Grid extends Shape {
  /** The letter of the index that runs along each dimension. */
  readonly indexNames: readonly string[];
  readonly mode: Mode;
  /** The value or fault at each element, with the first subscript running fastest. Undefined where nothing is set. */
  readonly outcomes: readonly (Outcome | undefined)[];
}

const INDEX_NAMES = ['I', 'J', 'K'];

/** Whether a mention is the name of an array, with no subscripts. */
export const isWholeArray = (resident: Resident, { written }: Mention): boolean => isArray(resident, written);

const MAX_ELEMENTS = 100_000;

/** Parses a subscript that is a constant, or is linear in I, J or K, such as `2*I+1`. Any other gives undefined. */
function parseSubscript(subscript: string): { letter?: string; factor: number; constant: number } | undefined {
  if (/^\d+$/.test(subscript)) return { factor: 0, constant: Number(subscript) };
  const [, factor = 1, letter, constant = 0] = /^(?:([1-9]\d*)\*)?([IJK])([-+]\d+)?$/.exec(subscript) ?? [];
  return letter ? { letter, factor: Number(factor), constant: Number(constant) } : undefined;
}

const indexNamesIn = ({ subscripts }: Mention): string[] =>
  subscripts.flatMap((each) => parseSubscript(each)?.letter ?? []);

/** Whether a mention runs through an array, as `A`, `A(I,3)` and `A(I-1)` do. `A(2)` and `A(N)` do not. */
export function isSlice(resident: Resident, mention: Mention): boolean {
  const { name, subscripts } = mention;
  const hasAllSubscripts = subscripts.length === resident.variables.get(name)?.dimensions.length;
  return (
    isWholeArray(resident, mention) ||
    (hasAllSubscripts && subscripts.every(parseSubscript) && indexNamesIn(mention).length > 0)
  );
}

/** A view of an array through subscripts such as `(I+1,3)`. */
interface Slice {
  /** The largest value of an index that keeps the subscripts in bounds. Infinity if they do not use that index. */
  readonly maxIndex: (letter: string) => number;
  /** The word at some values of the indices. Undefined if it is out of bounds or has not been set. */
  readonly wordAt: (indices: readonly number[]) => Word | undefined;
}

/** Reads the array that a mention names. Throws if a subscript is a bad constant, or is already too large at 1. */
function readSlice(loader: Loader, { name, subscripts: written, span }: Mention, indexNames: readonly string[]): Slice {
  const array = loader.resident.variables.get(name) as AllocatedVariable;
  const subscripts = (written.length > 0 ? written : indexNames).map((each, at) => ({
    ...(parseSubscript(each) ?? { factor: 0, constant: 0 }), // `isSlice` has checked that every subscript parses.
    bound: array.dimensions[at],
    stride: strideOf(array, at),
  }));
  if (subscripts.some(({ factor, constant, bound }) => factor + constant > bound || (factor === 0 && constant < 1))) {
    fail(`subscript out of bounds: the array is ${shapeText(name, array)}`, { span });
  }
  const words = loader.wordsOf(array);
  return {
    maxIndex: (indexName) =>
      Math.min(
        ...subscripts.map(({ letter, factor, constant, bound }) =>
          letter === indexName ? Math.floor((bound - constant) / factor) : Infinity,
        ),
      ),
    wordAt(indices) {
      let offset = 0;
      for (const { letter = '', factor, constant, bound, stride } of subscripts) {
        const value = factor * (indices[indexNames.indexOf(letter)] ?? 0) + constant;
        if (value < 1 || value > bound) return undefined;
        offset += (value - 1) * stride;
      }
      return words[offset];
    },
  };
}

/** The indices that a term runs through, and how many values each takes. */
type IndexSpace = Pick<Grid, 'dimensions' | 'indexNames'>;

/**
 * Reads the arrays of one term, and finds the index space that fits them all. The indices are the letters in the
 * arrays' subscripts. An array with no subscripts uses the same indices, in order.
 */
function readSlices(
  loader: Loader,
  arrays: readonly Mention[],
  span: Span,
): IndexSpace & { slices: Map<string, Slice> } {
  const wholeArrays = arrays.flatMap(({ written }) => loader.resident.variables.get(written) ?? []);
  const usedNames = INDEX_NAMES.filter((letter) => arrays.some((mention) => indexNamesIn(mention).includes(letter)));
  const indexNames = usedNames.length > 0 ? usedNames : INDEX_NAMES.slice(0, wholeArrays.at(0)?.dimensions.length ?? 0);
  // Arrays of one dimension may differ in length, and the shortest sets the limit. Others must match exactly.
  const hasWrongShape = (array: AllocatedVariable): boolean =>
    array.dimensions.length !== indexNames.length || (indexNames.length > 1 && !sameDimensions(array, wholeArrays[0]));
  if (wholeArrays.some(hasWrongShape)) {
    fail('these arrays differ in shape, so they cannot be taken element by element', { span });
  }
  const slices = new Map(arrays.map((mention) => [mention.written, readSlice(loader, mention, indexNames)]));
  const dimensions = indexNames.map((letter) =>
    Math.min(...[...slices.values()].map(({ maxIndex }) => maxIndex(letter))),
  );
  if (sizeOf({ dimensions }) > MAX_ELEMENTS) {
    fail(`this expression has more than ${withThousands(MAX_ELEMENTS)} elements`, { span });
  }
  return { dimensions, indexNames, slices };
}

/**
 * Evaluates a term for each element of its arrays. `isIterated` picks the mentions that run through an array.
 *
 * If the command's `space` is given, I, J and K also stand for their own values, as in `FLOATF(I)*H`, and a term with
 * no array of its own runs along the first dimension of that space.
 */
export async function evaluateGrid(
  context: CommandContext,
  term: Term,
  isIterated: typeof isSlice,
  space?: IndexSpace,
): Promise<Grid> {
  const { loader } = context.computer;
  const arrays = term.mentions.filter((mention) => isIterated(loader.resident, mention));
  const { slices, ...ownSpace } = readSlices(loader, arrays, term.span);
  const shape =
    space && arrays.length === 0 ? { dimensions: [space.dimensions[0]], indexNames: [space.indexNames[0]] } : ownSpace;
  const allIndices = Array.from({ length: sizeOf(shape) }, (_, offset) => subscriptsAt(shape, offset));
  // A term that is only `A` or `A(I,3)` needs no evaluation.
  const bareSlice = isNameOrElement(term) ? slices.get(term.text) : undefined;
  if (bareSlice) return { ...shape, mode: variableMode(term.text), outcomes: allIndices.map(bareSlice.wordAt) };

  const isMentioned = (letter: string): boolean => term.mentions.some(({ written }) => written === letter);
  const indicesUsed = space ? shape.indexNames.filter(isMentioned) : [];
  const wordAt = (written: string, row: number): Word | undefined =>
    indicesUsed.includes(written)
      ? fixedWord(allIndices[row][shape.indexNames.indexOf(written)])
      : slices.get(written)?.wordAt(allIndices[row]);
  const rows = { given: [...slices.keys(), ...indicesUsed], rowCount: allIndices.length, wordAt };
  return { ...shape, ...(await evaluateRows(context, term, rows)) };
}

/** Returns the index space of the first term that runs through an array, if any does. */
export function findIndexSpace(loader: Loader, terms: readonly Term[]): IndexSpace | undefined {
  const arraysIn = ({ mentions }: Term): Mention[] => mentions.filter((mention) => isSlice(loader.resident, mention));
  const first = terms.find((term) => arraysIn(term).length > 0);
  return first && readSlices(loader, arraysIn(first), first.span);
}
