/**
 * Copies the values of everything that is resident, by name and not by address. They can then be written back after
 * things have moved, or into another machine. `%deck` and saved sessions both need that.
 */
import { COMMON_TOP } from '../assembler/assemble.js';
import { COMMON, type AllocatedVariable } from '../compiler/allocation.js';
import type { Module } from '../compiler/module.js';
import { sameDimensions, sizeOf, strideOf, subscriptsAt, type Shape } from '../compiler/tree.js';
import type { Cpu } from '../machine/cpu.js';
import { UNSET } from '../machine/memory.js';
import type { Loader, Patches } from './loader.js';

export interface VariableValue {
  readonly dimensions: readonly number[];
  /** The elements in order, with the first subscript varying fastest. One that was never set is `UNSET`. */
  readonly words: Float64Array;
}

/** What a subprogram or an assembly routine holds by itself. */
export interface OwnValues {
  /** A subprogram's variables that are not in COMMON. */
  readonly variables: ReadonlyMap<string, VariableValue>;
  /** The words of an assembly routine that differ from what was assembled. */
  readonly patches: Patches;
}

export interface ResidentValues {
  /** All of COMMON, from its top down. Some of its words may have no name at present. */
  readonly common: Float64Array;
  /** The variables of the main programs. */
  readonly variables: ReadonlyMap<string, VariableValue>;
  readonly procedures: ReadonlyMap<Module, OwnValues>;
}

export function readValues(cpu: Cpu, loader: Loader): ResidentValues {
  const readAll = (variables: readonly [string, AllocatedVariable][]): Map<string, VariableValue> =>
    new Map(
      variables.map(([name, each]) => [
        name,
        { dimensions: each.dimensions, words: cpu.readDown(loader.addressOf(each), sizeOf(each)) },
      ]),
    );
  const ownValues = (module: Module): OwnValues => ({
    variables: readAll([...module.locals].filter(([, { block }]) => block !== COMMON)),
    patches: module.isAssembly ? loader.patchesOf(module) : new Map(),
  });
  const { variables, modules } = loader.resident;
  const procedures = modules.filter(({ locals, isAssembly }) => locals.size > 0 || isAssembly);
  return {
    common: cpu.readDown(COMMON_TOP, loader.layout.commonSize),
    variables: readAll([...variables]),
    procedures: new Map(procedures.map((module) => [module, ownValues(module)])),
  };
}

/** Moves each element to the same subscripts in another shape. A missing subscript is 1, so a scalar is a first element. */
function reshape(value: VariableValue, shape: Shape): Float64Array {
  if (sameDimensions(value, shape)) return value.words;
  const words = new Float64Array(sizeOf(shape)).fill(UNSET);
  value.words.forEach((word, offset) => {
    const subscripts = subscriptsAt(value, offset);
    if (subscripts.some((each, at) => each > (shape.dimensions.at(at) ?? 1))) return;
    words[subscripts.reduce((sum, each, at) => sum + (each - 1) * strideOf(shape, at), 0)] = word;
  });
  return words;
}

/** Writes values into whatever is resident under the same names. The rest are left out. */
export function writeValues(cpu: Cpu, loader: Loader, { common, variables, procedures }: ResidentValues): void {
  const writeDown = (top: number, words: Float64Array): void =>
    words.forEach((word, offset) => cpu.restoreWord(top - offset, word === UNSET ? undefined : word));
  function writeAll(scope: ReadonlyMap<string, AllocatedVariable>, values: ReadonlyMap<string, VariableValue>): void {
    for (const [name, value] of values) {
      const variable = scope.get(name);
      if (variable) writeDown(loader.addressOf(variable), reshape(value, variable));
    }
  }
  // COMMON goes first, so that a variable that has moved into it since keeps its own value.
  writeDown(COMMON_TOP, common.slice(0, loader.layout.commonSize));
  writeAll(loader.resident.variables, variables);
  for (const [module, own] of procedures) {
    if (!loader.layout.starts.has(module)) continue;
    writeAll(module.locals, own.variables);
    if (module.isAssembly) loader.reloadWithPatches(module, own.patches);
  }
}

/**
 * After `writeValues`, the names of the main programs' variables that are not as they were: their shape has changed, or
 * they now share a word with a variable that had another value.
 */
export function findAlteredVariables(cpu: Cpu, loader: Loader, { variables }: ResidentValues): string[] {
  return [...loader.resident.variables].flatMap(([name, variable]) => {
    const value = variables.get(name);
    const words = cpu.readDown(loader.addressOf(variable), sizeOf(variable));
    const isSame = (word: number, offset: number): boolean => word === UNSET || word === words[offset];
    return !value || (sameDimensions(value, variable) && value.words.every(isSame)) ? [] : name;
  });
}
