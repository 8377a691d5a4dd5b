/**
 * Decides where code and data go in core, the 704's memory. The addresses here are octal:
 *
 *   00100 library | code, growing up ...   free   ... data, growing down | COMMON, from 77462 down | arguments
 *
 * If a new program does not fit, everything is packed together. If it still does not fit, and nothing calls the
 * library's mathematical functions, those are left out. Otherwise whatever is already in core keeps its address, unless
 * COMMON grows over it, or the mathematical functions come back and need its words.
 */
import { COMMON_TOP } from '../assembler/assemble.js';
import { COMMON, type AllocatedVariable, type Block } from '../compiler/allocation.js';
import type { Module } from '../compiler/module.js';
import { sizeOf } from '../compiler/tree.js';
import { UNRESOLVED_ENTRY } from '../library/host-calls.js';
import { LIBRARY_BASE, library, libraryAddress } from '../library/library.js';
import { fail } from '../text/diagnostic.js';
import { pluralize, withThousands } from '../text/words.js';
import type { Resident } from './resident.js';

/** Something that needs consecutive words of core: a module of code, or a block of data. */
export type Piece = Module | Block;

export interface Layout {
  /** The lowest address of each piece. COMMON is not listed, since its top is fixed. */
  readonly starts: ReadonlyMap<Piece, number>;
  readonly commonSize: number;
  /** The first address after the part of the library that is loaded. */
  readonly libraryEnd: number;
}

export const NO_LAYOUT: Layout = { starts: new Map(), commonSize: 0, libraryEnd: 0 };

/** The address of a variable's first word. An array's other words are at lower addresses. */
export const addressIn = ({ starts }: Layout, { block, offset }: AllocatedVariable): number =>
  (block === COMMON ? COMMON_TOP : (starts.get(block) ?? -1) + block.size - 1) - offset;

/** Whether a variable outside COMMON has been given a value. `isWordSet` says that of the word at an address. */
export const isVariableSet = (
  layout: Layout,
  variable: AllocatedVariable,
  isWordSet: (address: number) => boolean,
): boolean => variable.block !== COMMON && layout.starts.has(variable.block) && isWordSet(addressIn(layout, variable));

export const isModule = (piece: Piece): piece is Module => 'code' in piece;

/** Whether a module calls a mathematical function. In the library, those all come after `UNRESOLVED_ENTRY`. */
export function callsLibraryFunctions({ code }: Module): boolean {
  return code.relocations.some(
    ({ external }) => external?.kind === 'library' && libraryAddress(external.name) > libraryAddress(UNRESOLVED_ENTRY),
  );
}

/** A piece's length in words. A module written in assembly ends with an extra zero, a halt, in case it runs on. */
export const lengthOf = (piece: Piece): number =>
  isModule(piece) ? piece.code.words.length + (piece.isAssembly ? 1 : 0) : piece.size;

interface Gap {
  start: number;
  end: number;
}

function gapsAround(starts: ReadonlyMap<Piece, number>, floor: number, ceiling: number): Gap[] {
  const gaps: Gap[] = [];
  let start = floor;
  for (const [piece, at] of [...starts].sort((a, b) => a[1] - b[1])) {
    if (at > start) gaps.push({ start, end: at });
    start = at + lengthOf(piece);
  }
  return [...gaps, { start, end: ceiling }];
}

/**
 * Places every piece, keeping `previous` addresses where possible. Code goes in the lowest gap that fits, and data in
 * the highest. Returns undefined if some piece does not fit.
 */
function tryFit(
  pieces: readonly Piece[],
  previous: Layout['starts'],
  commonSize: number,
  libraryEnd: number,
): Layout | undefined {
  const ceiling = COMMON_TOP + 1 - commonSize;
  const starts = new Map<Piece, number>();
  for (const piece of pieces) {
    const start = previous.get(piece);
    if (start !== undefined && start >= libraryEnd && start + lengthOf(piece) <= ceiling) starts.set(piece, start);
  }
  if (ceiling < libraryEnd) return undefined;
  const gaps = gapsAround(starts, libraryEnd, ceiling);
  for (const piece of pieces.filter((each) => !starts.has(each))) {
    const length = lengthOf(piece);
    const fits = ({ start, end }: Gap): boolean => end - start >= length;
    const gap = isModule(piece) ? gaps.find(fits) : gaps.findLast(fits);
    if (!gap) return undefined;
    starts.set(piece, isModule(piece) ? gap.start : gap.end - length);
    if (isModule(piece)) gap.start += length;
    else gap.end -= length;
  }
  return { starts, commonSize, libraryEnd };
}

const MAX_PIECES_LISTED = 6;

/** Throws an error that lists the largest pieces. */
function failCoreFull(pieces: readonly Piece[], libraryEnd: number): never {
  const needed = pieces.reduce((sum, piece) => sum + lengthOf(piece), 0);
  const sorted = pieces.filter((piece) => lengthOf(piece) > 0).sort((a, b) => lengthOf(b) - lengthOf(a));
  const smaller = sorted.slice(MAX_PIECES_LISTED);
  const formatRow = (words: number, title: string): string => `${withThousands(words).padStart(9)}  ${title}`;
  const others =
    smaller.length > 0
      ? [
          formatRow(
            smaller.reduce((sum, piece) => sum + lengthOf(piece), 0),
            pluralize(smaller.length, 'smaller piece'),
          ),
        ]
      : [];
  fail(
    `core is full: this needs ${withThousands(needed)} words, and ${withThousands(COMMON_TOP + 1 - libraryEnd)} are available`,
    {
      snippet: [
        ...sorted.slice(0, MAX_PIECES_LISTED).map((piece) => formatRow(lengthOf(piece), piece.title)),
        ...others,
      ],
      help: 'make an array smaller, free one with %forget NAME, or clear everything with %reset',
    },
  );
}

/** Finds an address for everything that is resident. Throws if core is full. */
export function layOut(resident: Resident, previous: Layout): Layout {
  const blocks = new Set<Block>();
  let commonSize = resident.modules.reduce((max, module) => Math.max(max, module.commonSize ?? 0), 0);
  for (const { variables } of resident.scopes()) {
    for (const variable of variables.values()) {
      if (variable.block === COMMON) commonSize = Math.max(commonSize, variable.offset + sizeOf(variable));
      else blocks.add(variable.block);
    }
  }
  const pieces = [...resident.modules, ...blocks];
  // COMMON shrinks only if the room is needed, so that it keeps the values that earlier cells put there.
  const retainedCommonSize = Math.max(commonSize, previous.commonSize);
  // Try with every piece where it was, then with the pieces packed together, and then with COMMON shrunk too.
  const tryLayouts = (libraryEnd: number): Layout | undefined =>
    tryFit(pieces, previous.starts, retainedCommonSize, libraryEnd) ??
    tryFit(pieces, new Map(), retainedCommonSize, libraryEnd) ??
    tryFit(pieces, new Map(), commonSize, libraryEnd);
  const fullLibraryEnd = LIBRARY_BASE + library().words.length;
  // The mathematical functions are the library's last part, so ending it after `UNRESOLVED_ENTRY` leaves them out.
  const minLibraryEnd = (): number =>
    resident.modules.some(callsLibraryFunctions) ? fullLibraryEnd : libraryAddress(UNRESOLVED_ENTRY) + 1;
  return (
    tryLayouts(fullLibraryEnd) ??
    tryLayouts(minLibraryEnd()) ??
    failCoreFull([...pieces, { title: COMMON, size: commonSize }], minLibraryEnd())
  );
}
