/**
 * Keeps a record, called a printout, of each recent run that printed something. A printout holds the printed values,
 * and enough of the program's variables to say how the run differed from the others. The runtime fills it in while the
 * program runs, and `%plot`, `%table`, `%export` and `%assert` read it.
 */
import { variableMode } from '../compiler/intrinsics.js';
import { LIMITS } from '../limits.js';
import { formatWordValue } from '../machine/decimal.js';
import type { Word } from '../machine/word.js';
import { combine, saveContents, saveFields, saveLength, untracked, type Memento } from '../util/memento.js';
import { ResultColumns, type CallPath, type NamedResultValue } from './columns.js';

/** One value that a PRINT statement printed. */
export interface PrintedItem extends NamedResultValue {
  /** The item as it is written in the PRINT list, such as `A(I)`. The `name` of that item is just `A`. */
  readonly written?: string;
  /** For an element of a resident array (one that lasts from cell to cell), its offset in that array. */
  readonly offset?: number;
}

/** The values of some variables, as 36-bit words. */
export type WordsByName = ReadonlyMap<string, Word>;

/** The record of one run of a main program, from its start through any halts. */
export class Printout {
  readonly results = new ResultColumns();
  /** The name of the column in `results` for each item as it was written. For example, `A(I)` may map to `A`. */
  readonly columnNames = new Map<string, string>();
  /** The values of `scalars` when the program last halted. */
  finalValues: WordsByName = new Map();
  /** The scalars that changed between two executions of the same PRINT. */
  readonly changedScalars = new Set<string>();
  /** For each resident array, the word that was last printed for each element, by offset. */
  readonly printedElements = new Map<string, Map<number, Word>>();
  /** For each PRINT, by its address, the values that `scalars` had when it first ran. */
  private readonly scalarsAtFirstPrint = new Map<number, readonly (Word | undefined)[]>();
  /**
   * The text of the value that was read under each name. It is undefined if several values were read, because the name
   * then holds data and is not a parameter of the run.
   */
  private readonly valuesRead = new Map<string, string | undefined>();

  constructor(
    /** What messages call the cell that started the run. */
    readonly cell: string,
    /** The names of the variables, other than arrays, whose values are tracked. */
    readonly scalars: readonly string[],
    /** The inputs that could be found from the program's text. */
    private readonly statedInputs: ReadonlyMap<string, string>,
    /** The starting values of the scalars that the main program does not set. */
    private readonly initialValues: WordsByName,
  ) {}

  /**
   * The values that the run started from, each as a constant or a formula of constants. They are the stated inputs, the
   * scalars that kept their starting values, and the names that were read exactly once.
   */
  get inputs(): Map<string, string> {
    const inputs = new Map(this.statedInputs);
    for (const [name, word] of this.initialValues) {
      if (this.finalValues.get(name) === word && !this.changedScalars.has(name)) {
        inputs.set(name, formatWordValue(word, variableMode(name)));
      }
    }
    for (const [name, text] of this.valuesRead) {
      if (text === undefined) inputs.delete(name);
      else inputs.set(name, text);
    }
    return inputs;
  }

  /** Roughly how many values this printout holds, to count against the limit on memory. */
  get storedValueCount(): number {
    const printedElements = [...this.printedElements.values()].reduce((sum, { size }) => sum + size, 0);
    return (
      this.results.size +
      printedElements +
      this.scalars.length * (this.scalarsAtFirstPrint.size + 2) + // The 2 is for the initial and final values.
      this.statedInputs.size
    );
  }

  /** Returns the name of the column for an item such as `A(I)`, or undefined if the run did not print that item. */
  columnNameFor(written: string): string | undefined {
    return this.results.timesPrinted(written) > 0 ? written : this.columnNames.get(written);
  }

  /** Records that a READ statement gave a value to a name. */
  recordRead(name: string, text: () => string): void {
    this.valuesRead.set(name, this.valuesRead.has(name) ? undefined : text());
  }

  /** Records one execution of a PRINT. `scalarAt` gives the current value of `scalars[index]`, if it has been set. */
  recordPrint(
    values: readonly PrintedItem[],
    statementAddress: number,
    scalarAt: (index: number) => Word | undefined,
    callPath: () => CallPath,
  ): void {
    this.results.add(values, callPath);
    for (const { name, written, offset, word } of values) {
      if (written !== undefined) this.columnNames.set(written, name);
      if (offset === undefined) continue;
      this.printedElements.set(name, (this.printedElements.get(name) ?? new Map<number, Word>()).set(offset, word));
    }
    const { scalars, scalarsAtFirstPrint, changedScalars } = this;
    const firstWords = scalarsAtFirstPrint.get(statementAddress);
    if (!firstWords) {
      scalarsAtFirstPrint.set(
        statementAddress,
        scalars.map((_, index) => scalarAt(index)),
      );
      return;
    }
    firstWords.forEach((word, index) => {
      if (word !== undefined && word !== scalarAt(index)) changedScalars.add(scalars[index]);
    });
  }

  memento(): Memento {
    const maps = [
      this.columnNames,
      this.printedElements,
      ...this.printedElements.values(),
      this.scalarsAtFirstPrint,
      this.valuesRead,
    ];
    const rest = [
      saveFields(this, 'finalValues'),
      saveLength(this.changedScalars),
      ...maps.map(saveContents<unknown, unknown>),
    ];
    return combine([this.results.memento(), untracked(combine(rest))]);
  }
}

const NO_PRINTOUTS: readonly Printout[] = [];

/** The printouts of the session's recent runs. */
export class Printouts {
  /** The printouts that are kept, oldest first. */
  all = NO_PRINTOUTS;

  get latest(): Printout | undefined {
    return this.all.at(-1);
  }

  /** Whether any kept run printed an item such as `X` or `A(I)`. */
  has(written: string): boolean {
    return this.all.some((run) => run.columnNameFor(written));
  }

  /**
   * Makes a printout the latest. The latest is always kept whole, and the oldest are dropped to stay within `LIMITS`.
   */
  keep(printout: Printout): void {
    if (printout === this.latest) return;
    const earlier = this.all.filter((each) => each !== printout).slice(-(LIMITS.runs - 1));
    // Go back from the newest until the room is used up. That printout is dropped, with all those before it.
    let room: number = LIMITS.runValues;
    const lastDropped = earlier.findLastIndex(({ storedValueCount }) => (room -= storedValueCount) < 0);
    this.all = [...earlier.slice(lastDropped + 1), printout];
  }
}
