/** The numbers that `%plot`, `%table` and `%export` work on: what was last printed, or arrays in core. */
import { variableMode } from '../compiler/functions.js';
import { sizeOf } from '../compiler/tree.js';
import type { Result, ResultRow } from '../io/results.js';
import type { Housed } from '../loader/resident.js';
import type { Computer } from '../runtime/computer.js';
import { refuse } from '../text/diagnostic.js';
import { capitals } from '../text/reading.js';
import { brief, didYouMean, listed } from '../text/words.js';

/** A word holds about this many. A ninth would turn 2.3E-07 into 2.29999998E-07. */
export const TRUE_DIGITS = 8;

export interface Dataset {
  /** The columns that each name stands for. A matrix has several. */
  readonly columns: ReadonlyMap<string, readonly string[]>;
  readonly rows: readonly ResultRow[];
  /** What a row's number is. */
  readonly counter: 'row' | 'subscript';
}

/** The names in a command, each as a PRINT list has it: `A`, `A(I,1)`. */
export function namesIn(text: string): string[] {
  return (capitals(text).match(/[^\s,(]+(\s*\([^)]*\))?|\(/g) ?? []).map((name) => name.replace(/\s+/g, ''));
}

export const isArray = ({ loader }: Computer, name: string): boolean =>
  (loader.resident.variables.get(name)?.dimensions.length ?? 0) > 0;

function fromCore({ loader }: Computer, names: readonly string[]): Dataset {
  const columns = new Map<string, string[]>();
  const rows: Map<string, Result>[] = [];
  for (const name of names) {
    const variable = loader.resident.variables.get(name) as Housed;
    const [height, width, depth] = variable.dimensions as (number | undefined)[] as [number, number?, number?];
    const title = (column: number): string =>
      width ? `${name}(I,${(column % width) + 1}${depth ? `,${Math.floor(column / width) + 1}` : ''})` : name;
    columns.set(
      name,
      Array.from({ length: sizeOf(variable) / height }, (_, column) => title(column)),
    );
    loader.wordsOf(variable).forEach((word, offset) => {
      const row = (rows[offset % height] ??= new Map<string, Result>());
      if (word !== undefined) row.set(title(Math.floor(offset / height)), { word, mode: variableMode(name) });
    });
  }
  // An array is often declared larger than a problem needs.
  while (rows.at(-1)?.size === 0) rows.pop();
  if (rows.length === 0) refuse(`nothing has set ${listed(names, 'or')} yet`);
  return { columns, rows, counter: 'subscript' };
}

function missing(computer: Computer, names: readonly string[], inCore: boolean): never {
  const { devices, loader } = computer;
  const printed = [...devices.results.names];
  const name = names.find((each) => !isArray(computer, each) && (inCore || !printed.includes(each)));
  if (inCore) refuse(`${brief(name ?? '')} is not an array`);
  if (name === undefined) {
    refuse(`${listed(names)} cannot go together: some were printed, and the others are only in core`, {
      help: 'put them all in one PRINT list',
    });
  }
  const what =
    printed.length > 0
      ? `the latest run that printed gave ${brief(listed(printed), 200)}`
      : 'nothing has been printed yet';
  const guess = loader.resident.variables.has(name)
    ? `put ${name} in a PRINT list, and run the program again`
    : didYouMean(name, [...printed, ...loader.resident.variables.keys()]);
  refuse(`${brief(name)} has not been printed, and is not an array`, { help: guess, note: what });
}

/** With no names, all that was printed. `leading` are the names that make a row each time they are printed. */
export function datasetOf(
  computer: Computer,
  wanted: readonly string[],
  inCore: boolean,
  leading?: readonly string[],
): Dataset {
  const { results } = computer.devices;
  const names = wanted.length > 0 ? [...new Set(wanted)] : [...results.names];
  if (names.length === 0) {
    refuse('nothing has been printed yet', { help: 'run a program with a PRINT, or name an array' });
  }
  const printed = !inCore && names.every((name) => results.names.has(name));
  // One printed element is only a glimpse of its array.
  const glimpsed = (): boolean => wanted.length > 0 && names.every((name) => results.column(name).length === 1);
  if (names.every((name) => isArray(computer, name)) && (!printed || glimpsed())) {
    return fromCore(computer, names);
  }
  if (!printed) missing(computer, names, inCore);
  return {
    columns: new Map(names.map((name) => [name, [name]])),
    rows: results.table(names, leading && results.busiest(leading)),
    counter: 'row',
  };
}
