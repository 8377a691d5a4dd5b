/** Arrays in core, whole or in slices, and expressions of them worked out element by element. */
import type { Mention } from '../../../compiler/expression.js';
import { variableMode } from '../../../compiler/intrinsics.js';
import { sameDimensions, shapeText, sizeOf, strideOf, subscriptsAt, type Shape } from '../../../compiler/tree.js';
import type { Loader } from '../../../loader/loader.js';
import type { AllocatedVariable, Resident } from '../../../loader/resident.js';
import { fixedWord, type Mode, type Word } from '../../../machine/word.js';
import type { Outcome } from '../../../runtime/evaluate.js';
import { fail } from '../../../text/diagnostic.js';
import type { Span } from '../../../text/source.js';
import { withThousands } from '../../../text/words.js';
import type { Context } from '../../command.js';
import { isArray, isPlain, type Term } from '../parse/terms.js';
import { outcomesOf } from './evaluate.js';

/** The first subscript runs fastest. */
export interface Grid extends Shape {
  /** The letter that counts along each dimension. */
  readonly counters: readonly string[];
  readonly mode: Mode;
  /** Undefined where nothing has been set. */
  readonly cells: readonly (Outcome | undefined)[];
}

const COUNTERS = ['I', 'J', 'K'];

export const isWholeArray = (resident: Resident, { written }: Mention): boolean => isArray(resident, written);

const MOST_CELLS = 100_000;

/** `2*I+1`, or a constant. */
function linear(subscript: string): { letter?: string; factor: number; constant: number } | undefined {
  if (/^\d+$/.test(subscript)) return { factor: 0, constant: Number(subscript) };
  const [, factor = 1, letter, constant = 0] = /^(?:([1-9]\d*)\*)?([IJK])([-+]\d+)?$/.exec(subscript) ?? [];
  return letter ? { letter, factor: Number(factor), constant: Number(constant) } : undefined;
}

const lettersIn = ({ subscripts }: Mention): string[] => subscripts.flatMap((each) => linear(each)?.letter ?? []);

/** `A`, `A(I,3)` or `A(I-1)`, where I runs through all its values. */
export function isSlice(resident: Resident, mention: Mention): boolean {
  const { name, subscripts } = mention;
  const isFull = subscripts.length === resident.variables.get(name)?.dimensions.length;
  return isWholeArray(resident, mention) || (isFull && subscripts.every(linear) && lettersIn(mention).length > 0);
}

/** An array, as some counters run through it. */
interface Slice {
  /** How far a counter can go. */
  readonly reach: (letter: string) => number;
  readonly wordAt: (counts: readonly number[]) => Word | undefined;
}

function sliceOf(loader: Loader, { name, subscripts: written, span }: Mention, counters: readonly string[]): Slice {
  const array = loader.resident.variables.get(name) as AllocatedVariable;
  const subscripts = (written.length > 0 ? written : counters).map((each, at) => ({
    ...(linear(each) ?? { factor: 0, constant: 0 }),
    bound: array.dimensions[at],
    stride: strideOf(array, at),
  }));
  if (subscripts.some(({ factor, constant, bound }) => factor + constant > bound || (factor === 0 && constant < 1))) {
    fail(`subscript out of bounds: the array is ${shapeText(name, array)}`, { span });
  }
  const words = loader.wordsOf(array);
  return {
    reach: (counter) =>
      Math.min(
        ...subscripts.map(({ letter, factor, constant, bound }) =>
          letter === counter ? Math.floor((bound - constant) / factor) : Infinity,
        ),
      ),
    wordAt(counts) {
      let offset = 0;
      for (const { letter = '', factor, constant, bound, stride } of subscripts) {
        const value = factor * (counts[counters.indexOf(letter)] ?? 0) + constant;
        if (value < 1 || value > bound) return undefined;
        offset += (value - 1) * stride;
      }
      return words[offset];
    },
  };
}

type Frame = Pick<Grid, 'dimensions' | 'counters'>;

/** The counters are the letters in the arrays' subscripts. An array that has none follows them. */
function slicesOf(loader: Loader, arrays: readonly Mention[], span: Span): Frame & { slices: Map<string, Slice> } {
  const shapes = arrays.flatMap(({ written }) => loader.resident.variables.get(written) ?? []);
  const letters = COUNTERS.filter((letter) => arrays.some((mention) => lettersIn(mention).includes(letter)));
  const counters = letters.length > 0 ? letters : COUNTERS.slice(0, shapes.at(0)?.dimensions.length ?? 0);
  if (
    shapes.some(
      (each) => each.dimensions.length !== counters.length || (counters.length > 1 && !sameDimensions(each, shapes[0])),
    )
  ) {
    fail('these arrays differ in shape, so they cannot be taken element by element', { span });
  }
  const slices = new Map(arrays.map((mention) => [mention.written, sliceOf(loader, mention, counters)]));
  const dimensions = counters.map((letter) => Math.min(...[...slices.values()].map(({ reach }) => reach(letter))));
  if (sizeOf({ dimensions }) > MOST_CELLS) fail(`this has more than ${withThousands(MOST_CELLS)} elements`, { span });
  return { dimensions, counters, slices };
}

/**
 * `runs` picks the mentions that run through an array. With a `frame`, the counters also stand for their values, and a
 * term with no array of its own takes the frame's length.
 */
export async function gridOf(context: Context, term: Term, runs: typeof isSlice, frame?: Frame): Promise<Grid> {
  const { loader } = context.computer;
  const arrays = term.mentions.filter((mention) => runs(loader.resident, mention));
  const { slices, ...own } = slicesOf(loader, arrays, term.span);
  const shape =
    frame && arrays.length === 0 ? { dimensions: [frame.dimensions[0]], counters: [frame.counters[0]] } : own;
  const places = Array.from({ length: sizeOf(shape) }, (_, offset) => subscriptsAt(shape, offset));
  const whole = isPlain(term) && slices.get(term.text);
  if (whole) return { ...shape, mode: variableMode(term.text), cells: places.map(whole.wordAt) };

  const counted = shape.counters.filter((letter) => frame && term.mentions.some(({ written }) => written === letter));
  const rows = places.map((counts) => {
    const row = new Map([...slices].map(([written, { wordAt }]) => [written, wordAt(counts)]));
    for (const letter of counted) row.set(letter, fixedWord(counts[shape.counters.indexOf(letter)]));
    return row;
  });
  return { ...shape, ...(await outcomesOf(context, term, [...slices.keys(), ...counted], rows)) };
}

/** The shape of the first of some terms that runs through an array. */
export function frameOf(loader: Loader, terms: readonly Term[]): Frame | undefined {
  const arraysIn = ({ mentions }: Term): Mention[] => mentions.filter((mention) => isSlice(loader.resident, mention));
  const first = terms.find((term) => arraysIn(term).length > 0);
  return first && slicesOf(loader, arraysIn(first), first.span);
}
