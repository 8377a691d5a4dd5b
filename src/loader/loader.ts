/** Makes core match a layout, and says what is at an address. */
import { COMMON_TOP, relocated, type ExternalKind, type Operand } from '../assembler/assemble.js';
import { WORKSPACE, type VariableAddress, type Module, type Section } from '../compiler/module.js';
import { sizeOf } from '../compiler/tree.js';
import { textsIn, type Text } from '../io/format/format.js';
import { LIBRARY_SUBPROGRAMS, NOWHERE } from '../library/host-calls.js';
import { LIBRARY_BASE, library, libraryAddress } from '../library/library.js';
import type { Cpu } from '../machine/cpu.js';
import { ADDRESS_MASK, addressOf, type Word } from '../machine/word.js';
import { saveFields, combine, untracked, type Memento } from '../util/memento.js';
import { partitionPoint } from '../util/collections.js';
import { NO_LAYOUT, isModule, lengthOf, type Layout, type Piece } from './layout.js';
import { movedValues } from './lifetimes.js';
import { COMMON, Resident, localsOf, type AllocatedVariable } from './resident.js';

/** A word of a module. */
export interface Site {
  readonly address: number;
  readonly module: Module;
  readonly base: number;
  readonly section: Section;
}

/** The words of a module that running has changed, by offset. */
export type Patches = ReadonlyMap<number, Word>;

let libraryImage: readonly Word[] | undefined;

const lastOf = <T>(items: readonly T[], isAtOrBelow: (item: T) => boolean): T | undefined =>
  items[partitionPoint(items, isAtOrBelow) - 1];

const textsCache = new WeakMap<Module, Text[]>();

/** The H fields of a module's FORMATs, which a READ can change. */
function textsOf(module: Module): Text[] {
  const texts =
    textsCache.get(module) ??
    [...module.annotations.values()]
      .flat()
      .flatMap((mark) => (mark.kind === 'format' && !mark.format.standard ? textsIn(mark.format) : []));
  textsCache.set(module, texts);
  return texts;
}

export class Loader {
  resident = new Resident();
  layout = NO_LAYOUT;
  /** Each module's words as they were loaded. */
  private images = new Map<Module, readonly Word[]>();
  private byAddress: Module[] = [];

  constructor(private readonly cpu: Cpu) {}

  /** It has put nothing in core, not even the library. That is so after a boot. */
  get isEmpty(): boolean {
    return this.layout === NO_LAYOUT;
  }

  /** -1 for what is not in core. */
  startOf(piece: Piece): number {
    return this.layout.starts.get(piece) ?? -1;
  }

  /** The address of a variable's first word. The others are below it. */
  addressOf({ block, offset }: AllocatedVariable): number {
    return (block === COMMON ? COMMON_TOP : this.startOf(block) + block.size - 1) - offset;
  }

  isSet(variable: AllocatedVariable): boolean {
    return this.layout.starts.has(variable.block) && this.cpu.isSet(this.addressOf(variable));
  }

  /** Undefined stands for a word that was never set. */
  wordsOf(variable: AllocatedVariable): (Word | undefined)[] {
    return this.copy(this.addressOf(variable), sizeOf(variable));
  }

  firstWordOf(variable: AllocatedVariable): Word | undefined {
    return this.cpu.readIfSet(this.addressOf(variable));
  }

  resolve(module: Module, { symbol, external, offset }: Operand): number {
    if (symbol === undefined) return offset;
    const base = external
      ? this.lookUp(module, external, symbol)
      : this.startOf(module) + (module.code.labels.get(symbol) ?? 0);
    return (base + offset) & ADDRESS_MASK;
  }

  /** Where a variable is just now: a dummy's place changes with each call. */
  follow(module: Module, { operand, indirect }: VariableAddress): number {
    const address = this.resolve(module, operand);
    return indirect ? addressOf(this.cpu.read(address)) : address;
  }

  inLibrary(address: number): boolean {
    return address >= LIBRARY_BASE && address < this.layout.libraryEnd;
  }

  siteAt(address: number): Site | undefined {
    const module = lastOf(this.byAddress, (each) => this.startOf(each) <= address);
    const base = module ? this.startOf(module) : 0;
    const section = module && lastOf(module.sections, ({ start }) => base + start <= address);
    return section && address < base + section.end ? { address, module, base, section } : undefined;
  }

  patchesOf(module: Module): Patches {
    const patches = new Map<number, Word>();
    const base = this.startOf(module);
    this.images.get(module)?.forEach((word, offset) => {
      if (this.cpu.read(base + offset) !== word) patches.set(offset, this.cpu.read(base + offset));
    });
    return patches;
  }

  /** Makes a module as it was loaded, but for these words. */
  patch(module: Module, patches: Patches): void {
    const base = this.startOf(module);
    this.images.get(module)?.forEach((word, offset) => this.cpu.write(base + offset, patches.get(offset) ?? word));
  }

  /** Loads and links everything afresh, which also mends what a stray store has done to code. Data keeps its values. */
  install(resident: Resident, layout: Layout): void {
    const { cpu } = this;
    const old = this.layout;
    const moves = (piece: Piece): boolean => old.starts.get(piece) !== layout.starts.get(piece);

    const assembly = resident.modules
      .filter(({ isAssembly }) => isAssembly)
      .map((module) => [module, this.patchesOf(module)] as const);
    const blocks = [...layout.starts].flatMap(([piece, start]) => {
      if (isModule(piece) || !moves(piece)) return [];
      return {
        piece,
        top: start + piece.size - 1,
        words: old.starts.has(piece) ? this.copy(this.startOf(piece) + piece.size - 1, piece.size) : [],
      };
    });
    const rehoused = movedValues(this.resident, resident).map(({ from, to }) => ({
      variable: to,
      words: this.wordsOf(from),
    }));

    for (const [piece, start] of old.starts) if (moves(piece)) this.clear(start, lengthOf(piece));
    this.clear(COMMON_TOP + 1 - old.commonSize, old.commonSize - layout.commonSize);
    for (let offset = old.commonSize; offset < layout.commonSize; offset++) cpu.erase(COMMON_TOP - offset);
    this.resident = resident;
    this.layout = layout;
    for (const { piece, top, words } of blocks) {
      for (let offset = 0; offset < piece.size; offset++) cpu.erase(top - offset);
      this.fill(top, words);
    }
    for (const { variable, words } of rehoused) this.fill(this.addressOf(variable), words);

    this.link();
    for (const [module, patches] of assembly) this.patch(module, patches);
    for (const module of resident.modules.filter(moves)) {
      cpu.clearTally(this.startOf(module), this.startOf(module) + lengthOf(module));
    }
    this.markData();
    cpu.forgetCode();
  }

  /** The words themselves are the CPU's to put back. What is only there because a value was asked for is no fact. */
  memento(): Memento {
    const { resident, layout, images, byAddress } = this;
    const { modules, procedures, statements, formats, variables } = resident;
    const facts = [
      modules.findLast(({ kind }) => kind === 'main'),
      ...[...procedures.values(), ...statements.values()].map(({ module }) => module),
      ...formats.values(),
      ...[...variables].flatMap(([name, variable]) =>
        variable.dimensions.length > 0 || variable.sharing || this.isSet(variable)
          ? [name, variable.block, variable.offset, variable.dimensions.join()]
          : [],
      ),
    ];
    const restore = (): void => {
      this.resident = resident;
      this.layout = layout;
      this.images = images;
      this.byAddress = byAddress;
      this.markData();
    };
    const texts = modules.flatMap(textsOf).map((field) => saveFields(field, 'text'));
    return combine([{ changeKeys: facts, restore }, untracked(combine(texts))]);
  }

  private link(): void {
    const write = (base: number, words: readonly Word[]): void =>
      words.forEach((word, offset) => this.cpu.write(base + offset, word));
    libraryImage ??= relocated(library(), LIBRARY_BASE, () => 0);
    write(LIBRARY_BASE, libraryImage.slice(0, Math.max(0, this.layout.libraryEnd - LIBRARY_BASE)));
    this.byAddress = this.resident.modules
      .filter((module) => this.layout.starts.has(module))
      .sort((a, b) => this.startOf(a) - this.startOf(b));
    this.images = new Map(
      this.byAddress.map((module) => [
        module,
        relocated(module.code, this.startOf(module), (kind, name) => this.lookUp(module, kind, name)),
      ]),
    );
    for (const [module, image] of this.images) write(this.startOf(module), module.isAssembly ? [...image, 0] : image);
  }

  private lookUp(module: Module, kind: ExternalKind, name: string): number {
    const { procedures, statements, formats } = this.resident;
    if (kind === 'library') return libraryAddress(name);
    if (kind === 'variable') return this.addressOf(this.resident.scopeOf(module).get(name) as AllocatedVariable);
    const format = kind === 'format' ? formats.get(parseInt(name, 10)) : undefined;
    const entry =
      kind === 'procedure'
        ? procedures.get(name)
        : kind === 'statement'
          ? statements.get(parseInt(name, 10))
          : format && { module: format, offset: 0 };
    if (entry) return this.startOf(entry.module) + entry.offset;
    return libraryAddress(LIBRARY_SUBPROGRAMS.includes(name) ? name : NOWHERE);
  }

  /** Numbers the pieces of data: COMMON, each variable or EQUIVALENCE, and each module's working storage. */
  private markData(): void {
    const { data } = this.cpu;
    let pieces = 0;
    const mark = (top: number, size: number): unknown => data.fill(++pieces, top + 1 - size, top + 1);
    data.fill(0);
    mark(COMMON_TOP, this.layout.commonSize);
    for (const [piece, start] of this.layout.starts) {
      const code = isModule(piece) && !piece.isAssembly ? (piece.code.labels.get(WORKSPACE) ?? lengthOf(piece)) : 0;
      mark(start + lengthOf(piece) - 1, lengthOf(piece) - code);
    }
    // A subprogram's variables share one block.
    for (const module of this.resident.modules) {
      for (const variable of localsOf(module).values()) {
        if (!variable.sharing) mark(this.addressOf(variable), sizeOf(variable));
      }
    }
  }

  private copy(top: number, size: number): (Word | undefined)[] {
    return Array.from({ length: size }, (_, offset) => this.cpu.readIfSet(top - offset));
  }

  /** Leaves alone the words that are set already. */
  private fill(top: number, words: readonly (Word | undefined)[]): void {
    words.forEach((word, offset) => {
      if (word !== undefined && !this.cpu.isSet(top - offset)) this.cpu.write(top - offset, word);
    });
  }

  private clear(start: number, length: number): void {
    for (let offset = 0; offset < length; offset++) this.cpu.write(start + offset, 0);
  }
}
