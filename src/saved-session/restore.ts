/**
 * Turns a saved file into a session's state, without touching any session. The sources are compiled again, and each
 * value goes back by its name. What was saved by address is used only if the code has come out the same.
 */
import { COMMON, type AllocatedVariable, type Block } from '../compiler/allocation.js';
import { compile, recompile } from '../compiler/compile.js';
import type { Module } from '../compiler/module.js';
import { sizeOf } from '../compiler/tree.js';
import { NO_LAYOUT, layOut, lengthOf, type Layout, type Piece } from '../loader/layout.js';
import { environmentFrom } from '../loader/lifetimes.js';
import type { Loader } from '../loader/loader.js';
import { Resident, STANDARD_FORMATS, externalsOf } from '../loader/resident.js';
import type { ResidentValues } from '../loader/values.js';
import type { Cpu } from '../machine/cpu.js';
import { UNSET } from '../machine/memory.js';
import { fromPages, toPages, type Pages } from '../machine/pages.js';
import { HaltedProgram, type HaltState } from '../runtime/resume/halted-program.js';
import type { SessionState } from '../runtime/state.js';
import { warning, type Diagnostic } from '../text/diagnostic.js';
import { linesOf, type Line, type Source, type Span } from '../text/source.js';
import { truncate } from '../text/words.js';
import { codeChecksum } from './checksum.js';
import { decodeFile, failDamaged } from './file.js';
import type { SavedSession } from './schema/session.js';
import { formatsByNumber, loadAfresh, localBlockOf, unitName } from './units.js';

const HALT_LOST = warning('only the halt was lost: this release compiles the halted program to different code', {
  help: 'run its cell again',
  note: 'the variables, programs, devices and printed results were restored',
});

/** A copy of `baseline` with some runs of words written over it. */
function withRuns(baseline: Pages, runs: readonly (readonly [first: number, words: readonly number[]])[]): Pages {
  const table = fromPages(baseline);
  for (const [first, words] of runs) {
    words.forEach((word, at) => (word === UNSET ? table.erase(first + at) : table.set(first + at, word)));
  }
  return toPages(table, baseline);
}

class Restorer {
  readonly warnings: Diagnostic[] = [];
  private readonly sources: readonly Source[];
  private readonly blocks: readonly Block[];
  /** The module of each unit, or undefined if it could not be compiled. */
  private readonly modules: readonly (Module | undefined)[];

  constructor(
    private readonly saved: SavedSession,
    private readonly fileName: string,
  ) {
    this.sources = saved.sources.map((each) => ({ ...each, unit: 'line' }));
    this.blocks = saved.blocks.map(({ title, size }) => ({ title, size }));
    this.modules = this.compileUnits();
  }

  restore(): SessionState {
    const { machine, devices, settings, printouts, starts, values } = this.saved;
    const { isBooted, codeChecksum: savedChecksum, otherWords, counts, ...counters } = machine;
    const resident = new Resident(
      this.allocateVariables(),
      this.modules.flatMap((each) => each ?? []),
    );
    this.checkVariablesExist(resident);
    const layout = isBooted ? NO_LAYOUT : layOut(resident, this.savedLayout());
    if (isBooted && (resident.variables.size > 0 || resident.modules.some(({ cell }) => cell))) {
      this.failInconsistent('machine');
    }
    const { cpu, loader } = loadAfresh(resident, layout, this.resolveValues(values));
    this.restoreTexts(loader);
    const fresh = cpu.snapshot();
    const isSameCode = codeChecksum(loader, resident.modules) === savedChecksum;
    return {
      cpu: {
        ...counters,
        core: withRuns(fresh.core, isSameCode ? otherWords : []),
        counts: withRuns(fresh.counts, isSameCode ? counts : []),
      },
      loaded: loader.snapshot(),
      devices,
      settings,
      printouts,
      starts: starts.flatMap((start) => {
        const cell = this.modules.find((each, at) => each && this.saved.units[at].cell === start.cell)?.cell;
        return cell ? { cell, values: this.resolveValues(start.values) } : [];
      }),
      halt: this.restoreHalt(cpu, loader, fresh.core),
    };
  }

  private failInconsistent(part: string): never {
    return failDamaged(this.fileName, `its \`${part}\` does not agree with the rest of it`);
  }

  /** Looks up something that another `part` of the file refers to by its number. */
  private itemOf<T>(list: readonly T[], number: number, part: string): T {
    return list.at(number) ?? this.failInconsistent(part);
  }

  /** Compiles each cell again, and returns the modules that it defines. A cell that does not compile has none. */
  private compileCells(): Module[][] {
    return this.saved.cells.map(({ source: number, fortran, assembly, declarations }) => {
      const source = this.itemOf(this.sources, number, 'cells');
      const linesIn = (ranges: typeof fortran): Line[] =>
        ranges.flatMap(([start, end], at) => {
          if (end < start || (at > 0 && start <= ranges[at - 1][1])) this.failInconsistent('cells');
          return [...linesOf(source.text.slice(start, end))].map((line) => ({ ...line, start: start + line.start }));
        });
      const input = { source, fortran: linesIn(fortran), assembly: assembly.map(linesIn) };
      return [...(compile(input, environmentFrom(declarations)).program?.modules ?? [])];
    });
  }

  private compileUnits(): (Module | undefined)[] {
    const unclaimed = this.compileCells();
    const standardFormats = [...STANDARD_FORMATS];
    // If a cell defines a name twice, the later definition is the one that lasts. So the units are matched from the end.
    const modules = this.saved.units.toReversed().map(({ cell, name, recompiledWith }) => {
      const candidates = cell === undefined ? standardFormats : this.itemOf(unclaimed, cell, 'units');
      const at = candidates.findLastIndex((each) => unitName(each) === name);
      const [found] = at < 0 ? [] : candidates.splice(at, 1);
      const module = found && recompiledWith ? recompile(found, environmentFrom(recompiledWith)) : found;
      if (cell === undefined) return module ?? this.failInconsistent('units');
      if (!module) {
        const origin = this.sources[this.saved.cells[cell].source].name;
        const message = `${truncate(name)}, of ${truncate(origin)}, does not compile in this release, and was left out`;
        this.warnings.unshift(warning(message, { help: `its source is still in ${this.fileName}` }));
      }
      return module;
    });
    return standardFormats.length > 0 ? this.failInconsistent('units') : modules.reverse();
  }

  private allocateVariables(): Map<string, AllocatedVariable> {
    const toSpan = (span?: Omit<Span, 'source'> & Pick<Source, 'unit'> & { source: number }): Span | undefined =>
      span && {
        source: { ...this.itemOf(this.sources, span.source, 'variables'), unit: span.unit },
        start: span.start,
        end: span.end,
      };
    const variables = new Map<string, AllocatedVariable>();
    for (const [name, each] of this.saved.variables) {
      const block = each.block === COMMON ? COMMON : this.itemOf(this.blocks, each.block, 'variables');
      if (block !== COMMON && each.offset + sizeOf({ dimensions: each.dimensions }) > block.size) {
        this.failInconsistent('variables');
      }
      variables.set(name, {
        ...each,
        block,
        dimensionedAt: toSpan(each.dimensionedAt),
        sharedAt: toSpan(each.sharedAt),
      });
    }
    return variables;
  }

  private checkVariablesExist(resident: Resident): void {
    for (const module of resident.modules) {
      const scope = resident.scopeOf(module);
      if (!externalsOf(module, 'variable').every((name) => scope.has(name))) this.failInconsistent('variables');
    }
  }

  /** The addresses that things had. Code may have grown since, so a piece that would overlap another loses its address. */
  private savedLayout(): Layout {
    const { units, blocks, values } = this.saved;
    const placed: (readonly [Piece | undefined, number | undefined])[] = [
      ...blocks.map(({ address }, at) => [this.blocks[at], address] as const),
      ...units.flatMap(({ address, variablesAddress }, at) => [
        [this.modules[at], address] as const,
        [this.modules[at] && localBlockOf(this.modules[at]), variablesAddress] as const,
      ]),
    ];
    const starts = new Map<Piece, number>();
    let firstFree = 0;
    for (const [piece, address] of placed.sort(([, a = 0], [, b = 0]) => a - b)) {
      if (!piece || address === undefined || address < firstFree) continue;
      starts.set(piece, address);
      firstFree = address + lengthOf(piece);
    }
    return { ...NO_LAYOUT, starts, commonSize: values.common.length };
  }

  private resolveValues(values: SavedSession['values']): ResidentValues {
    const procedures = [...values.procedures].flatMap(([unit, own]) => {
      const module = this.modules.at(unit);
      return module ? [[module, own] as const] : [];
    });
    return { ...values, procedures: new Map(procedures) };
  }

  /** Puts back the text that READ had put into the H fields of FORMATs. */
  private restoreTexts(loader: Loader): void {
    this.modules.forEach((module, at) => {
      for (const [number, texts] of module ? this.saved.units[at].texts : []) {
        const format = module && formatsByNumber(module).get(number);
        if (format?.texts.length !== texts.length) this.failInconsistent('units');
        loader.setTexts(format, texts);
      }
    });
  }

  private restoreHalt(cpu: Cpu, loader: Loader, baseline: Pages): SessionState['halt'] {
    const { halt, printouts } = this.saved;
    if (typeof halt !== 'object') return halt;
    const { codeChecksum: savedChecksum, otherWords, printout, job, ...rest } = halt;
    const state: HaltState = {
      ...rest,
      core: withRuns(baseline, otherWords),
      job: printout === undefined ? job : { ...job, printout: this.itemOf(printouts, printout, 'halt') },
    };
    if (codeChecksum(loader, new HaltedProgram(cpu, loader, state).modules) === savedChecksum) return state;
    // A program cannot go on past STOP, so such a halt is no loss.
    if (state.reason !== 'stop') this.warnings.push(HALT_LOST);
    return undefined;
  }
}

/** Reads the file called `name`. Throws if it is not a whole saved session. The warnings say what could not be kept. */
export function readSession(bytes: Uint8Array, name: string): { state: SessionState; warnings: Diagnostic[] } {
  const restorer = new Restorer(decodeFile(bytes, name), name);
  return { state: restorer.restore(), warnings: restorer.warnings };
}
