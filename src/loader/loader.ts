/**
 * Writes the resident code and data into core (the 704's memory) at the addresses that a `Layout` gives, and links the
 * code. Afterwards it translates between names and addresses for the runtime and the debugger.
 */
import { COMMON_TOP, relocate, type ExternalKind, type Operand } from '../assembler/assemble.js';
import type { AllocatedVariable } from '../compiler/allocation.js';
import { WORKSPACE_LABEL, type Module, type Section, type VariableAddress } from '../compiler/module.js';
import { sizeOf } from '../compiler/tree.js';
import type { UserFormat } from '../io/format/format.js';
import { LIBRARY_SUBPROGRAMS, UNRESOLVED_ENTRY } from '../library/host-calls.js';
import { LIBRARY_BASE, library, libraryAddress } from '../library/library.js';
import type { Cpu } from '../machine/cpu.js';
import { ADDRESS_MASK, addressOf, type Word } from '../machine/word.js';
import { partitionPoint } from '../util/collections.js';
import { NO_LAYOUT, addressIn, isModule, isVariableSet, lengthOf, type Layout, type Piece } from './layout.js';
import { findMovedVariables } from './lifetimes.js';
import { Resident } from './resident.js';

/** An address in loaded code, with the module and the section that contain it. `base` is the module's first address. */
export interface Site {
  readonly address: number;
  readonly module: Module;
  readonly base: number;
  readonly section: Section;
}

/** The words of a module that have changed since it was linked, by offset. 704 code modifies itself as it runs. */
export type Patches = ReadonlyMap<number, Word>;

/** The library's words, relocated to `LIBRARY_BASE` when they are first needed. */
let libraryImage: readonly Word[] | undefined;

/** Binary search for the last item that passes a test. The items that pass must come first. */
const lastOf = <T>(items: readonly T[], passes: (item: T) => boolean): T | undefined =>
  items[partitionPoint(items, passes) - 1];

const userFormatsOf = ({ annotations }: Module): UserFormat[] =>
  [...annotations.values()]
    .flat()
    .flatMap((each) => (each.kind === 'format' && !each.format.standard ? each.format : []));

/** What is loaded and where, as plain data that is never changed. The contents of core are the CPU's. */
export interface LoadedState {
  readonly variables: Resident['variables'];
  readonly modules: Resident['modules'];
  readonly layout: Layout;
  readonly formatTexts: ReadonlyMap<UserFormat, readonly string[]>;
}

export class Loader {
  resident = new Resident();
  layout = NO_LAYOUT;
  /** The text of each H field, for those FORMATs into which a READ has put new text. This is replaced, never changed. */
  private formatTexts: LoadedState['formatTexts'] = new Map();
  /** A cache of each module's words as they are when it is linked. */
  private readonly images = new Map<Module, readonly Word[]>();
  /** The loaded modules, in order of address. */
  private byAddress: Module[] = [];

  constructor(private readonly cpu: Cpu) {}

  /** Whether the loader has nothing in core, not even the library. This is the case after a boot. */
  get isEmpty(): boolean {
    return this.layout.libraryEnd === 0;
  }

  /** The lowest address of a module or block, or -1 if it is not in core. */
  startOf(piece: Piece): number {
    return this.layout.starts.get(piece) ?? -1;
  }

  /** The address of a variable's first word. An array's other words are at lower addresses. */
  addressOf(variable: AllocatedVariable): number {
    return addressIn(this.layout, variable);
  }

  isSet(variable: AllocatedVariable): boolean {
    return isVariableSet(this.layout, variable, (address) => this.cpu.isSet(address));
  }

  /** The address of each variable that a module names. A subprogram's parameter has none. */
  variableAddressesOf(module: Module): (number | undefined)[] {
    const scope = this.resident.scopeOf(module);
    return [...module.variables.keys()]
      .map((name) => scope.get(name))
      .map((variable) => variable && this.addressOf(variable));
  }

  /** All the words of a variable, with undefined for any that has never been set. */
  wordsOf(variable: AllocatedVariable): (Word | undefined)[] {
    return this.readWords(this.addressOf(variable), sizeOf(variable));
  }

  firstWordOf(variable: AllocatedVariable): Word | undefined {
    return this.cpu.readIfSet(this.addressOf(variable));
  }

  /** The address that an operand in a module refers to. */
  resolve(module: Module, { symbol, external, offset }: Operand): number {
    if (symbol === undefined) return offset;
    const base = external
      ? this.lookUp(module, external, symbol)
      : this.startOf(module) + (module.code.labels.get(symbol) ?? 0);
    return (base + offset) & ADDRESS_MASK;
  }

  /** A variable's address at this moment. For a subprogram's parameter, that changes with each call. */
  currentAddressOf(module: Module, { operand, indirect }: VariableAddress): number {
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

  /** The present text of each of a FORMAT's H (literal text) fields. */
  textsOf(format: UserFormat): readonly string[] {
    return this.formatTexts.get(format) ?? format.texts;
  }

  setTexts(format: UserFormat, texts: readonly string[]): void {
    this.formatTexts = new Map(this.formatTexts).set(format, texts);
  }

  patchesOf(module: Module): Patches {
    const patches = new Map<number, Word>();
    const base = this.startOf(module);
    this.imageOf(module).forEach((word, offset) => {
      if (this.cpu.read(base + offset) !== word) patches.set(offset, this.cpu.read(base + offset));
    });
    return patches;
  }

  /** Restores a module's words to what they were when it was linked, and then applies `patches`. */
  reloadWithPatches(module: Module, patches: Patches): void {
    const base = this.startOf(module);
    this.imageOf(module).forEach((word, offset) => this.cpu.write(base + offset, patches.get(offset) ?? word));
  }

  /**
   * Makes core match a new layout. All code is linked again, which also repairs any compiled code that a stray store
   * has damaged. Variables keep their values even if they move, and assembly routines keep any words that have changed.
   */
  install(resident: Resident, layout: Layout): void {
    const { cpu } = this;
    const old = this.layout;
    const hasMoved = (piece: Piece): boolean => old.starts.get(piece) !== layout.starts.get(piece);

    // First read everything that must survive, since a piece's new words may overlap another's old ones.
    const assemblyPatches = resident.modules
      .filter(({ isAssembly }) => isAssembly)
      .map((module) => [module, this.patchesOf(module)] as const);
    const movedBlocks = [...layout.starts].flatMap(([piece, start]) => {
      if (isModule(piece) || !hasMoved(piece)) return [];
      return {
        piece,
        top: start + piece.size - 1,
        words: old.starts.has(piece) ? this.readWords(this.startOf(piece) + piece.size - 1, piece.size) : [],
      };
    });
    const movedVariables = findMovedVariables(this.resident, resident).map(({ from, to }) => ({
      variable: to,
      words: this.wordsOf(from),
    }));

    // Zero the words that are given up, including any that COMMON loses. Words that COMMON gains start as never set.
    for (const [piece, start] of old.starts) if (hasMoved(piece)) this.clear(start, lengthOf(piece));
    this.clear(COMMON_TOP + 1 - old.commonSize, old.commonSize - layout.commonSize);
    for (let offset = old.commonSize; offset < layout.commonSize; offset++) cpu.erase(COMMON_TOP - offset);
    this.adopt(resident, layout);
    if (this.formatTexts.size > 0) {
      const formats = new Set(resident.modules.flatMap(userFormatsOf));
      this.formatTexts = new Map([...this.formatTexts].filter(([format]) => formats.has(format)));
    }
    for (const { piece, top, words } of movedBlocks) {
      for (let offset = 0; offset < piece.size; offset++) cpu.erase(top - offset);
      this.fillUnset(top, words);
    }
    for (const { variable, words } of movedVariables) this.fillUnset(this.addressOf(variable), words);

    this.link();
    for (const [module, patches] of assemblyPatches) this.reloadWithPatches(module, patches);
    for (const module of resident.modules.filter(hasMoved)) {
      cpu.clearExecutionCounts(this.startOf(module), this.startOf(module) + lengthOf(module));
    }
    cpu.resetTranslations();
  }

  snapshot(): LoadedState {
    const { resident, layout, formatTexts } = this;
    return { variables: resident.variables, modules: resident.modules, layout, formatTexts };
  }

  restore({ variables, modules, layout, formatTexts }: LoadedState): void {
    this.formatTexts = formatTexts;
    this.adopt(new Resident(variables, modules), layout);
  }

  /** Takes on a new set of residents and their addresses, without touching core. */
  private adopt(resident: Resident, layout: Layout): void {
    this.resident = resident;
    this.layout = layout;
    this.images.clear();
    this.byAddress = resident.modules
      .filter((module) => layout.starts.has(module))
      .sort((a, b) => this.startOf(a) - this.startOf(b));
    this.numberDataRegions();
  }

  /** A module's words as they are when it is linked. A module that is not in core has none. */
  private imageOf(module: Module): readonly Word[] {
    if (!this.layout.starts.has(module)) return [];
    const image =
      this.images.get(module) ??
      relocate(module.code, this.startOf(module), (kind, name) => this.lookUp(module, kind, name));
    this.images.set(module, image);
    return image;
  }

  private link(): void {
    const write = (base: number, words: readonly Word[]): void =>
      words.forEach((word, offset) => this.cpu.write(base + offset, word));
    // The library has no external names, so the look-up function is never called.
    libraryImage ??= relocate(library(), LIBRARY_BASE, () => 0);
    write(LIBRARY_BASE, libraryImage.slice(0, Math.max(0, this.layout.libraryEnd - LIBRARY_BASE)));
    // A module in assembly gets a zero after it. That is a halt instruction, in case the code runs off its end.
    for (const module of this.byAddress) {
      write(this.startOf(module), module.isAssembly ? [...this.imageOf(module), 0] : this.imageOf(module));
    }
  }

  /** The address of an external name. A missing procedure, statement or FORMAT resolves to a halt in the library. */
  private lookUp(module: Module, kind: ExternalKind, name: string): number {
    const { procedures, statements, formats } = this.resident;
    if (kind === 'library') return libraryAddress(name);
    if (kind === 'variable') return this.addressOf(this.resident.scopeOf(module).get(name) as AllocatedVariable);
    // The name of a statement or FORMAT is its number and a letter, such as `10S` or `10F`.
    const number = parseInt(name, 10);
    const format = kind === 'format' ? formats.get(number) : undefined;
    if (format) return this.startOf(format);
    const entry =
      kind === 'procedure' ? procedures.get(name) : kind === 'statement' ? statements.get(number) : undefined;
    if (entry) return this.startOf(entry.module) + entry.offset;
    return libraryAddress(LIBRARY_SUBPROGRAMS.includes(name) ? name : UNRESOLVED_ENTRY);
  }

  /**
   * Gives each region of data a number, and records it for each word, so that a guard can tell when a subscript reaches
   * from one region into another. The regions are COMMON, each variable or EQUIVALENCE group, and each module's working
   * storage.
   */
  private numberDataRegions(): void {
    const { dataRegions } = this.cpu;
    let count = 0;
    const numberRegion = (top: number, size: number): void => {
      dataRegions.fill(++count, top + 1 - size, top + 1);
    };
    dataRegions.fill(0);
    numberRegion(COMMON_TOP, this.layout.commonSize);
    for (const [piece, start] of this.layout.starts) {
      // Compiled code ends where its working storage starts. A block, or a module in assembly, is all counted as data.
      const codeLength =
        isModule(piece) && !piece.isAssembly ? (piece.code.labels.get(WORKSPACE_LABEL) ?? lengthOf(piece)) : 0;
      numberRegion(start + lengthOf(piece) - 1, lengthOf(piece) - codeLength);
    }
    // A subprogram's variables share one block, but each needs its own number.
    for (const module of this.resident.modules) {
      for (const variable of module.locals.values()) {
        if (!variable.sharing) numberRegion(this.addressOf(variable), sizeOf(variable));
      }
    }
  }

  private readWords(top: number, size: number): (Word | undefined)[] {
    return Array.from({ length: size }, (_, offset) => this.cpu.readIfSet(top - offset));
  }

  /** Writes words downward from `top`, skipping any address that is already set. */
  private fillUnset(top: number, words: readonly (Word | undefined)[]): void {
    words.forEach((word, offset) => {
      if (word !== undefined && !this.cpu.isSet(top - offset)) this.cpu.write(top - offset, word);
    });
  }

  private clear(start: number, length: number): void {
    for (let offset = 0; offset < length; offset++) this.cpu.write(start + offset, 0);
  }
}
