/** Turns a session into the text of a file. schema/session.ts gives the form of its contents. */
import { COMMON, type Block } from '../compiler/allocation.js';
import type { CompiledCell, Module } from '../compiler/module.js';
import type { Loader } from '../loader/loader.js';
import { readValues, type ResidentValues } from '../loader/values.js';
import { UNSET } from '../machine/memory.js';
import { wordIn, type Pages } from '../machine/pages.js';
import { CORE_SIZE } from '../machine/word.js';
import type { Computer } from '../runtime/computer.js';
import type { HaltedProgram } from '../runtime/resume/halted-program.js';
import type { SessionState } from '../runtime/state.js';
import type { Line, Source, Span } from '../text/source.js';
import { codeChecksum } from './checksum.js';
import { encodeFile } from './file.js';
import { formatsByNumber, loadAfresh, localBlockOf, unitName } from './units.js';

/** Numbers things in the order in which they are first asked for, so that a file can list each once. */
class Numbering<T> extends Map<T, number> {
  numberOf(item: T): number {
    if (!this.has(item)) this.set(item, this.size);
    return this.get(item) as number;
  }
}

/** Numbers sources. The compiler may have copied one, to call its lines cards, so they are told apart by content. */
class SourceList {
  readonly sources: Pick<Source, 'name' | 'text'>[] = [];

  numberOf({ name, text }: Source): number {
    const at = this.sources.findLastIndex((each) => each.name === name && each.text === text);
    return at >= 0 ? at : this.sources.push({ name, text }) - 1;
  }

  encodeSpan(span: Span | undefined): object | undefined {
    return span && { source: this.numberOf(span.source), unit: span.source.unit, start: span.start, end: span.end };
  }
}

/** Joins lines that follow one another into ranges of offsets. */
function toRanges(lines: readonly Line[]): [number, number][] {
  const ranges: [number, number][] = [];
  for (const { start, text } of lines) {
    const last = ranges.at(-1);
    if (last && last[1] + 1 === start) last[1] = start + text.length;
    else ranges.push([start, start + text.length]);
  }
  return ranges;
}

/** The runs of consecutive words in which `pages` differ from `baseline`, or from zero if there is none. */
function differences(pages: Pages, baseline?: Pages): [first: number, words: number[]][] {
  const runs: [number, number[]][] = [];
  for (let address = 0; address < CORE_SIZE; address++) {
    const word = wordIn(pages, address);
    if (word === (baseline ? wordIn(baseline, address) : 0)) continue;
    const last = runs.at(-1);
    if (last && last[0] + last[1].length === address) last[1].push(word ?? UNSET);
    else runs.push([address, [word ?? UNSET]]);
  }
  return runs;
}

function encodeUnit(loader: Loader, module: Module, cells: Numbering<CompiledCell>): object {
  const block = localBlockOf(module);
  const texts = [...formatsByNumber(module)].flatMap(([number, format]) =>
    loader.textsOf(format) === format.texts ? [] : [[number, loader.textsOf(format)]],
  );
  return {
    cell: module.cell && cells.numberOf(module.cell),
    name: unitName(module),
    recompiledWith: module.recompiledWith,
    address: loader.layout.starts.get(module),
    variablesAddress: block && loader.startOf(block),
    texts,
  };
}

/** Replaces each module with its number. The values of a module that is no longer resident are left out. */
function encodeValues(values: ResidentValues, modules: readonly Module[]): object {
  const procedures = modules.flatMap((module, at) =>
    values.procedures.has(module) ? [[at, values.procedures.get(module)]] : [],
  );
  return { ...values, procedures };
}

function encodeHalt(loader: Loader, halted: HaltedProgram, { printouts }: SessionState, baseline: Pages): object {
  const { core, job, ...rest } = halted.state;
  const printout = job.printout ? printouts.indexOf(job.printout) : -1;
  return {
    ...rest,
    codeChecksum: codeChecksum(loader, halted.modules),
    otherWords: differences(core, baseline),
    ...(printout < 0 ? { job } : { job: { ...job, printout: undefined }, printout }),
  };
}

/** Returns the text of a file that holds the whole session. No job may be running. */
export function saveSession(computer: Computer): string {
  const { loader, haltedProgram } = computer;
  const state = computer.snapshot();
  const { cpu, loaded, starts, halt, ...plainParts } = state;
  const { core, counts, ...counters } = cpu;
  const values = readValues(computer.cpu, loader);
  const baseline = loadAfresh(loader.resident, loaded.layout, values).cpu.snapshotCore();

  const sources = new SourceList();
  const cells = new Numbering<CompiledCell>();
  const blocks = new Numbering<Block>();
  const units = loaded.modules.map((module) => encodeUnit(loader, module, cells));
  const variables = [...loaded.variables].map(([name, { block, dimensionedAt, sharedAt, ...rest }]) => [
    name,
    {
      ...rest,
      block: block === COMMON ? COMMON : blocks.numberOf(block),
      dimensionedAt: sources.encodeSpan(dimensionedAt),
      sharedAt: sources.encodeSpan(sharedAt),
    },
  ]);
  return encodeFile({
    sources: sources.sources, // The cells below add to this list before it is written.
    cells: [...cells.keys()].map(({ input: { source, fortran, assembly }, declarations }) => ({
      source: sources.numberOf(source),
      fortran: toRanges(fortran),
      assembly: assembly.map(toRanges),
      declarations,
    })),
    units,
    blocks: [...blocks.keys()].map((block) => ({ ...block, address: loader.startOf(block) })),
    variables,
    values: encodeValues(values, loaded.modules),
    starts: starts
      .filter(({ cell }) => cells.has(cell))
      .map((start) => ({ cell: cells.get(start.cell), values: encodeValues(start.values, loaded.modules) })),
    machine: {
      isBooted: computer.isBooted,
      ...counters,
      codeChecksum: codeChecksum(loader, loaded.modules),
      otherWords: differences(core, baseline),
      counts: differences(counts),
    },
    ...plainParts,
    halt: haltedProgram ? encodeHalt(loader, haltedProgram, state, baseline) : halt,
  });
}
