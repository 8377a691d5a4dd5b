/**
 * Where everything goes in core:
 *
 *   00100 library | code, growing up ...   free   ... data, growing down | COMMON 77462 | arguments
 *
 * What is already in core stays where it is, unless COMMON grows over it or only packing everything will make room.
 * If even that will not, and nothing calls the library's functions, they give up their words.
 */
import { COMMON_TOP } from '../assembler/assemble.js';
import type { Module } from '../compiler/module.js';
import { sizeOf } from '../compiler/tree.js';
import { NOWHERE } from '../library/host-calls.js';
import { LIBRARY_BASE, library, libraryAddress } from '../library/library.js';
import { fail } from '../text/diagnostic.js';
import { pluralize, withThousands } from '../text/words.js';
import { COMMON, type Block, type Resident } from './resident.js';

export type Piece = Module | Block;

export interface Layout {
  /** The lowest address of each piece but COMMON. */
  readonly starts: ReadonlyMap<Piece, number>;
  readonly commonSize: number;
  /** The first word after as much of the library as is in core. */
  readonly libraryEnd: number;
}

export const NO_LAYOUT: Layout = { starts: new Map(), commonSize: 0, libraryEnd: 0 };

export const isModule = (piece: Piece): piece is Module => 'code' in piece;

export function callsFunctions({ code }: Module): boolean {
  return code.relocations.some(
    ({ external }) => external?.kind === 'library' && libraryAddress(external.name) > libraryAddress(NOWHERE),
  );
}

/** Assembly gets a zero word after it, so that running off its end halts the machine. */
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

function fitted(
  pieces: readonly Piece[],
  previous: Layout['starts'],
  commonSize: number,
  libraryEnd: number,
): Layout | undefined {
  const ceiling = COMMON_TOP + 1 - commonSize;
  const starts = new Map<Piece, number>();
  for (const piece of pieces) {
    const start = previous.get(piece) ?? Infinity;
    if (start >= libraryEnd && start + lengthOf(piece) <= ceiling) starts.set(piece, start);
  }
  if (ceiling < libraryEnd) return undefined;
  const gaps = gapsAround(starts, libraryEnd, ceiling);
  for (const piece of pieces.filter((each) => !starts.has(each))) {
    const length = lengthOf(piece);
    const fits = ({ start, end }: Gap): boolean => end - start >= length;
    const gap = isModule(piece) ? gaps.find(fits) : gaps.findLast(fits);
    if (!gap) return undefined;
    starts.set(piece, isModule(piece) ? (gap.start += length) - length : (gap.end -= length));
  }
  return { starts, commonSize, libraryEnd };
}

function coreFull(pieces: readonly Piece[], libraryEnd: number): never {
  const needed = pieces.reduce((sum, piece) => sum + lengthOf(piece), 0);
  const sorted = pieces.filter((piece) => lengthOf(piece) > 0).sort((a, b) => lengthOf(b) - lengthOf(a));
  const rest = sorted.slice(6);
  const line = (words: number, title: string): string => `${withThousands(words).padStart(9)}  ${title}`;
  const others =
    rest.length > 0
      ? [
          line(
            rest.reduce((sum, piece) => sum + lengthOf(piece), 0),
            pluralize(rest.length, 'smaller piece'),
          ),
        ]
      : [];
  fail(
    `core is full: this needs ${withThousands(needed)} words, and ${withThousands(COMMON_TOP + 1 - libraryEnd)} are there to use`,
    {
      snippet: [...sorted.slice(0, 6).map((piece) => line(lengthOf(piece), piece.title)), ...others],
      help: 'make an array smaller, free one with %forget NAME, or clear everything with %reset',
    },
  );
}

export function layOut(resident: Resident, previous: Layout): Layout {
  const blocks = new Set<Block>();
  let commonSize = resident.modules.reduce((most, module) => Math.max(most, module.commonSize ?? 0), 0);
  for (const { variables } of resident.scopes()) {
    for (const variable of variables.values()) {
      if (variable.block === COMMON) commonSize = Math.max(commonSize, variable.offset + sizeOf(variable));
      else blocks.add(variable.block);
    }
  }
  const pieces = [...resident.modules, ...blocks];
  // COMMON keeps what earlier cells put in it, for as long as the room is not needed.
  const widest = Math.max(commonSize, previous.commonSize);
  const within = (libraryEnd: number): Layout | undefined =>
    fitted(pieces, previous.starts, widest, libraryEnd) ??
    fitted(pieces, new Map(), widest, libraryEnd) ??
    fitted(pieces, new Map(), commonSize, libraryEnd);
  const whole = LIBRARY_BASE + library().words.length;
  const least = (): number => (resident.modules.some(callsFunctions) ? whole : libraryAddress(NOWHERE) + 1);
  return within(whole) ?? within(least()) ?? coreFull([...pieces, { ...COMMON, size: commonSize }], least());
}
