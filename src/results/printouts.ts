/** The runs that printed: what each printed, and enough of its variables to tell it from the others. */
import { variableMode } from '../compiler/intrinsics.js';
import { Results, type NamedResult, type Position } from './columns.js';
import { LIMITS } from '../limits.js';
import { numberText } from '../machine/decimal.js';
import type { Word } from '../machine/word.js';
import { saveContents, saveFields, saveLength, combine, untracked, type Memento } from '../util/memento.js';

/** A value on its way to the printer. */
export interface Printed extends NamedResult {
  /** As the list has it: `A(I)`, where the name is `A`. */
  readonly written?: string;
  /** Its place in the resident array of its name. */
  readonly offset?: number;
}

export type Words = ReadonlyMap<string, Word>;

export class Printout {
  readonly results = new Results();
  /** The name in the results for each item as it was written. */
  readonly spellings = new Map<string, string>();
  /** The program's plain variables, when it last halted. */
  finals: Words = new Map();
  /** Those that changed between one pass through a PRINT and the next. */
  readonly varied = new Set<string>();
  /** For each resident array, what was last printed of each element. */
  readonly elements = new Map<string, Map<number, Word>>();
  /** The scalars at the first pass through each PRINT, by its address. */
  private readonly passes = new Map<number, readonly (Word | undefined)[]>();
  /** What was read under each name. Where there were several values, it was data and no parameter. */
  private readonly read = new Map<string, string | undefined>();

  /** `scalars` are the variables that it follows. `stated` is what the program's text gives as inputs, and `initials` its other variables when it began. */
  constructor(
    readonly cell: string,
    readonly scalars: readonly string[],
    private readonly stated: ReadonlyMap<string, string>,
    private readonly initials: Words,
  ) {}

  /** The values that it started from, each as a constant or a formula of constants. */
  get inputs(): Map<string, string> {
    const inputs = new Map(this.stated);
    for (const [name, word] of this.initials) {
      if (this.finals.get(name) === word && !this.varied.has(name)) {
        inputs.set(name, numberText(word, variableMode(name)));
      }
    }
    for (const [name, text] of this.read) {
      if (text === undefined) inputs.delete(name);
      else inputs.set(name, text);
    }
    return inputs;
  }

  /** In values, to set against the bound on memory. */
  get weight(): number {
    const elements = [...this.elements.values()].reduce((sum, { size }) => sum + size, 0);
    return this.results.size + elements + this.scalars.length * (this.passes.size + 2) + this.stated.size;
  }

  /** What an item of a command is called in the results, if it was printed. */
  nameFor(written: string): string | undefined {
    return this.results.timesPrinted(written) > 0 ? written : this.spellings.get(written);
  }

  noteRead(name: string, text: () => string): void {
    this.read.set(name, this.read.has(name) ? undefined : text());
  }

  /** Takes one pass through the PRINT at an address. */
  add(
    values: readonly Printed[],
    statement: number,
    scalarAt: (place: number) => Word | undefined,
    position: () => Position,
  ): void {
    this.results.add(values, position);
    for (const { name, written, offset, word } of values) {
      if (written !== undefined) this.spellings.set(written, name);
      if (offset === undefined) continue;
      this.elements.set(name, (this.elements.get(name) ?? new Map<number, Word>()).set(offset, word));
    }
    const { scalars, passes, varied } = this;
    const first = passes.get(statement);
    if (!first) {
      passes.set(
        statement,
        scalars.map((_, place) => scalarAt(place)),
      );
    }
    first?.forEach((word, place) => {
      if (word !== undefined && word !== scalarAt(place)) varied.add(scalars[place]);
    });
  }

  memento(): Memento {
    const maps = [this.spellings, this.elements, ...this.elements.values(), this.passes, this.read];
    const rest = [saveFields(this, 'finals'), saveLength(this.varied), ...maps.map(saveContents<unknown, unknown>)];
    return combine([this.results.memento(), untracked(combine(rest))]);
  }
}

const NONE: readonly Printout[] = [];

export class Printouts {
  /** Oldest first. */
  all = NONE;

  get latest(): Printout | undefined {
    return this.all.at(-1);
  }

  /** Whether any of them printed an item. */
  has(written: string): boolean {
    return this.all.some((run) => run.nameFor(written));
  }

  /** Makes a run the latest, which is always kept whole. The oldest make room. */
  keep(printout: Printout): void {
    if (printout === this.latest) return;
    const earlier = this.all.filter((each) => each !== printout).slice(1 - LIMITS.runs);
    let room: number = LIMITS.runValues;
    const dropped = earlier.findLastIndex(({ weight }) => (room -= weight) < 0);
    this.all = [...earlier.slice(dropped + 1), printout];
  }
}
