/**
 * Copies the values of everything that is resident, by name and not by address. They can then be written back after
 * things have moved, or into another machine. `%deck` and saved sessions both need that.
 */
import { COMMON_TOP } from '../assembler/assemble.js';
import { COMMON, type AllocatedVariable } from '../compiler/allocation.js';
import type { Module } from '../compiler/module.js';
import { sameDimensions, sizeOf } from '../compiler/tree.js';
import type { Cpu } from '../machine/cpu.js';
import type { Word } from '../machine/word.js';
import type { Loader, Patches } from './loader.js';

/** Stands for a word that was never set. Unlike undefined, it lets V8 keep a list of words compactly. */
export const UNSET = -1;

export interface VariableValue {
  readonly dimensions: readonly number[];
  /** The elements in order, with the first subscript varying fastest. */
  readonly words: readonly Word[];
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
  readonly common: readonly Word[];
  /** The variables of the main programs. */
  readonly variables: ReadonlyMap<string, VariableValue>;
  readonly procedures: ReadonlyMap<Module, OwnValues>;
}

export function readValues(cpu: Cpu, loader: Loader): ResidentValues {
  function readDown(top: number, size: number): Word[] {
    const words: Word[] = [];
    for (let address = top; address > top - size; address--) words.push(cpu.isSet(address) ? cpu.read(address) : UNSET);
    return words.slice(); // Copying drops the spare capacity that `push` leaves.
  }
  const readAll = (variables: readonly [string, AllocatedVariable][]): Map<string, VariableValue> =>
    new Map(
      variables.map(([name, each]) => [
        name,
        { dimensions: each.dimensions, words: readDown(loader.addressOf(each), sizeOf(each)) },
      ]),
    );
  const ownValues = (module: Module): OwnValues => ({
    variables: readAll([...module.locals].filter(([, { block }]) => block !== COMMON)),
    patches: module.isAssembly ? loader.patchesOf(module) : new Map(),
  });
  const { variables, modules } = loader.resident;
  const procedures = modules.filter(({ locals, isAssembly }) => locals.size > 0 || isAssembly);
  return {
    common: readDown(COMMON_TOP, loader.layout.commonSize),
    variables: readAll([...variables]),
    procedures: new Map(procedures.map((module) => [module, ownValues(module)])),
  };
}

/** Writes values into whatever is resident under the same name and has the same dimensions. The rest are left out. */
export function writeValues(cpu: Cpu, loader: Loader, { common, variables, procedures }: ResidentValues): void {
  const writeDown = (top: number, words: readonly Word[]): void =>
    words.forEach((word, offset) => cpu.restoreWord(top - offset, word === UNSET ? undefined : word));
  function writeAll(scope: ReadonlyMap<string, AllocatedVariable>, values: ReadonlyMap<string, VariableValue>): void {
    for (const [name, value] of values) {
      const variable = scope.get(name);
      if (variable && sameDimensions(variable, value)) writeDown(loader.addressOf(variable), value.words);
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
