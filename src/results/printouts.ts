/**
 * Keeps a record, called a printout, of each recent run that printed something. A printout holds the printed values,
 * and enough of the program's variables to say how the run differed from the others. The runtime fills it in while the
 * program runs, and `%plot`, `%table`, `%export` and `%assert` read it.
 */
import { variableMode } from '../compiler/intrinsics.js';
import { LIMITS } from '../limits.js';
import { formatWordValue } from '../machine/decimal.js';
import type { Word } from '../machine/word.js';
import { ResultColumns, type CallPath, type ColumnsState, type NamedResultValue } from './columns.js';

/** One value that a PRINT statement printed. */
export interface PrintedItem extends NamedResultValue {
  /** The item as it is written in the PRINT list, such as `A(I)`. The `name` of that item is just `A`. */
  readonly written?: string;
  /** For an element of a resident array (one that lasts from cell to cell), its offset in that array. */
  readonly offset?: number;
}

/** The values of some variables, as 36-bit words. */
export type WordsByName = ReadonlyMap<string, Word>;

/** The record of one run of a main program, from its start through any halts. It changes only while the run does. */
export interface PrintoutState {
  /** What messages call the cell that started the run. */
  readonly cell: string;
  readonly results: ColumnsState;
  /** The name of the column in `results` for each item as it was written. For example, `A(I)` may map to `A`. */
  readonly columnNames: Map<string, string>;
  /** For each resident array, the word that was last printed for each element, by offset. */
  readonly printedElements: Map<string, Map<number, Word>>;
  /** The names of the variables, other than arrays, whose values are tracked. */
  readonly scalars: readonly string[];
  /** The inputs that could be found from the program's text. */
  readonly statedInputs: ReadonlyMap<string, string>;
  /** The starting values of the scalars that the main program does not set. */
  readonly initialValues: WordsByName;
  /** The values of `scalars` when the program last halted. */
  finalValues: WordsByName;
  /** The scalars that changed between two executions of the same PRINT. */
  readonly changedScalars: Set<string>;
  /** For each PRINT, by its address, the values that `scalars` had when it first ran. One that was unset is null. */
  readonly scalarsAtFirstPrint: Map<number, readonly (Word | null)[]>;
  /**
   * The text of the value that was read under each name. It is null if several values were read, because the name
   * then holds data and is not a parameter of the run.
   */
  readonly valuesRead: Map<string, string | null>;
}

export const emptyPrintout = (
  cell: string,
  scalars: readonly string[],
  statedInputs: ReadonlyMap<string, string>,
  initialValues: WordsByName,
): PrintoutState => ({
  cell,
  results: { nextTime: 0, columns: new Map() },
  columnNames: new Map(),
  printedElements: new Map(),
  scalars,
  statedInputs,
  initialValues,
  finalValues: new Map(),
  changedScalars: new Set(),
  scalarsAtFirstPrint: new Map(),
  valuesRead: new Map(),
});

/** Fills in the record of one run, and answers questions about it. */
export class Printout {
  readonly results: ResultColumns;

  constructor(readonly state: PrintoutState) {
    this.results = new ResultColumns(state.results);
  }

  get cell(): string {
    return this.state.cell;
  }

  /**
   * The values that the run started from, each as a constant or a formula of constants. They are the stated inputs, the
   * scalars that kept their starting values, and the names that were read exactly once.
   */
  get inputs(): Map<string, string> {
    const { statedInputs, initialValues, finalValues, changedScalars, valuesRead } = this.state;
    const inputs = new Map(statedInputs);
    for (const [name, word] of initialValues) {
      if (finalValues.get(name) === word && !changedScalars.has(name)) {
        inputs.set(name, formatWordValue(word, variableMode(name)));
      }
    }
    for (const [name, text] of valuesRead) {
      if (text === null) inputs.delete(name);
      else inputs.set(name, text);
    }
    return inputs;
  }

  /** Roughly how many values this printout holds, to count against the limit on memory. */
  get storedValueCount(): number {
    const { printedElements, scalars, scalarsAtFirstPrint, statedInputs } = this.state;
    return (
      this.results.size +
      [...printedElements.values()].reduce((sum, { size }) => sum + size, 0) +
      scalars.length * (scalarsAtFirstPrint.size + 2) + // The 2 is for the initial and final values.
      statedInputs.size
    );
  }

  /** Returns the name of the column for an item such as `A(I)`, or undefined if the run did not print that item. */
  columnNameFor(written: string): string | undefined {
    return this.results.timesPrinted(written) > 0 ? written : this.state.columnNames.get(written);
  }

  /** Records that a READ statement gave a value to a name. */
  recordRead(name: string, text: () => string): void {
    const { valuesRead } = this.state;
    valuesRead.set(name, valuesRead.has(name) ? null : text());
  }

  /** Records one execution of a PRINT. `scalarAt` gives the current value of `scalars[index]`, if it has been set. */
  recordPrint(
    values: readonly PrintedItem[],
    statementAddress: number,
    scalarAt: (index: number) => Word | undefined,
    callPath: () => CallPath,
  ): void {
    const { columnNames, printedElements, scalars, scalarsAtFirstPrint, changedScalars } = this.state;
    this.results.add(values, callPath);
    for (const { name, written, offset, word } of values) {
      if (written !== undefined) columnNames.set(written, name);
      if (offset === undefined) continue;
      printedElements.set(name, (printedElements.get(name) ?? new Map<number, Word>()).set(offset, word));
    }
    const firstWords = scalarsAtFirstPrint.get(statementAddress);
    if (!firstWords) {
      scalarsAtFirstPrint.set(
        statementAddress,
        scalars.map((_, index) => scalarAt(index) ?? null),
      );
      return;
    }
    firstWords.forEach((word, index) => {
      if (word !== null && word !== scalarAt(index)) changedScalars.add(scalars[index]);
    });
  }
}

/** The printouts of the session's recent runs. */
export class Printouts {
  /** `states` are the printouts that are kept, oldest first. The list is replaced, and never changed. */
  constructor(public states: readonly PrintoutState[] = []) {}

  get all(): Printout[] {
    return this.states.map((state) => new Printout(state));
  }

  get latest(): Printout | undefined {
    const state = this.states.at(-1);
    return state && new Printout(state);
  }

  /** Whether any kept run printed an item such as `X` or `A(I)`. */
  has(written: string): boolean {
    return this.all.some((run) => run.columnNameFor(written));
  }

  /**
   * Makes a printout the latest. The latest is always kept whole, and the oldest are dropped to stay within `LIMITS`.
   */
  keep(printout: PrintoutState): void {
    if (printout === this.states.at(-1)) return;
    const earlier = this.states.filter((each) => each !== printout).slice(-(LIMITS.runs - 1));
    // Go back from the newest until the room is used up. That printout is dropped, with all those before it.
    let room: number = LIMITS.runValues;
    const lastDropped = earlier.findLastIndex((each) => (room -= new Printout(each).storedValueCount) < 0);
    this.states = [...earlier.slice(lastDropped + 1), printout];
  }
}
