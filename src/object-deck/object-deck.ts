/**
 * Builds the object deck for `%deck`: the latest program as binary cards that load themselves and run on a bare 704.
 *
 * In a notebook, compiled code halts to have the host (the TypeScript runtime) do its input and output. A deck has no
 * host, so it carries 704 routines for that work. The program is linked with those routines in a spare machine, at the
 * addresses that it has in the session. Each of the library's entries to the host is overwritten with a jump to its
 * routine. The cards are then punched from the spare machine's core.
 */
import { COMMON_TOP, operationWord } from '../assembler/assemble.js';
import { moduleFromAssembly } from '../compiler/generate/modules.js';
import type { Module } from '../compiler/module.js';
import { READ_COLUMNS, holesOf, wordsToHoles, type Holes } from '../io/media/card.js';
import { UNRESOLVED_ENTRY } from '../library/host-calls.js';
import { LIBRARY_BASE, assembleBuiltIn, libraryAddress } from '../library/library.js';
import { callsLibraryFunctions, isModule, layOut, lengthOf, type Layout } from '../loader/layout.js';
import { Loader } from '../loader/loader.js';
import { Resident, externalsOf, isStandardFormat } from '../loader/resident.js';
import { findAlteredVariables, writeValues, type ResidentValues } from '../loader/values.js';
import { Cpu } from '../machine/cpu.js';
import type { Word } from '../machine/word.js';
import { DATA_WORDS_PER_CARD, makeAbsoluteCards, makeLoaderCards, type CardWords } from './absolute.js';
import { IO_CALLS, ROUTINE_FOR_ENTRY } from './calls.js';
import { collectModules } from './contents.js';
import { CONVERSION_SUPPORT } from './long-number.js';
import { PRINTING_ROUTINES } from './printing.js';
import { READING_ROUTINES } from './reading.js';

export interface ObjectDeck {
  readonly title: string;
  readonly cards: readonly Holes[];
  /** The variables that cannot start as they did, because later cells have declared them differently. */
  readonly altered: readonly string[];
  /** The parts of the deck in order, each with its number of cards. */
  readonly parts: readonly { readonly title: string; readonly cards: number }[];
}

type DeckPart = readonly [title: string, cards: readonly CardWords[]];

const IO_MODULE_TITLE = 'READ and PRINT, under formats 1 and 2';

let cachedIoModule: Module | undefined;

/** The module of 704 routines for input and output. It is assembled on first use. */
function ioModule(): Module {
  const title = IO_MODULE_TITLE;
  const source = IO_CALLS + READING_ROUTINES + PRINTING_ROUTINES + CONVERSION_SUPPORT;
  // FORTRAN cannot call these routines by name, so they have no signatures.
  cachedIoModule ??= { ...moduleFromAssembly(assembleBuiltIn(title, source), title, () => []), title };
  return cachedIoModule;
}

const callsHost = (module: Module): boolean => externalsOf(module, 'library').some((name) => ROUTINE_FOR_ENTRY[name]);

/** Links just these modules in a new machine, and patches the code so that it never halts for the host. */
function linkInSpareMachine({ resident, layout }: Loader, modules: readonly Module[]): { cpu: Cpu; loader: Loader } {
  // Find the session's variables that the program uses. A module with `storage` is a subprogram, whose own are local.
  const used = new Set(modules.flatMap((module) => (module.storage ? [] : externalsOf(module, 'variable'))));
  const deckResident = new Resident(new Map([...resident.variables].filter(([name]) => used.has(name))), modules);
  const cpu = new Cpu();
  const loader = new Loader(cpu);
  loader.install(deckResident, layOut(deckResident, layout));
  for (const module of modules) {
    const base = loader.startOf(module);
    for (const [offset, annotations] of module.annotations) {
      // Make the final halt jump to itself, so that pressing Start cannot run on into the constants after it.
      const isEnd = annotations.some((annotation) => annotation.kind === 'halt' && annotation.reason === 'end');
      if (isEnd) cpu.write(base + offset, operationWord('HTR') + base + offset);
    }
  }
  if (modules.some(callsHost)) {
    for (const [entry, symbol] of Object.entries(ROUTINE_FOR_ENTRY)) {
      cpu.write(libraryAddress(entry), operationWord('TRA') + loader.resolve(ioModule(), { symbol, offset: 0 }));
    }
  }
  return { cpu, loader };
}

/** Makes the cards that load the values of the variables in a machine's core. Zeros need no cards. */
function makeValueCards(cpu: Cpu, { starts, commonSize }: Layout): CardWords[] {
  const values = new Map<number, Word>();
  const copyValues = (start: number, size: number): void => {
    for (let at = start; at < start + size; at++) if (cpu.read(at) !== 0) values.set(at, cpu.read(at));
  };
  copyValues(COMMON_TOP + 1 - commonSize, commonSize);
  for (const [piece, start] of starts) if (!isModule(piece)) copyValues(start, piece.size);

  // Group the values into runs that each fit on one card, and fill the gaps within a run with zeros.
  const runs: { first: number; words: Word[] }[] = [];
  for (const [address, word] of [...values].sort(([a], [b]) => a - b)) {
    const lastRun = runs.at(-1);
    if (!lastRun || address - lastRun.first >= DATA_WORDS_PER_CARD) runs.push({ first: address, words: [] });
    const { first, words } = runs[runs.length - 1];
    words.push(...new Array<Word>(address - first - words.length).fill(0), word);
  }
  return runs.flatMap(({ first, words }) => makeAbsoluteCards(first, words));
}

/** Punches a card, numbered in case the deck is dropped. The number goes in columns 73-80, which the 704 ignores. */
function punchWithSerialNumber(words: CardWords, at: number): Holes {
  const holes = wordsToHoles(words);
  holes.set(holesOf(`DECK${String(at + 1).padStart(4, '0')}`).subarray(0, 8), READ_COLUMNS);
  return holes;
}

/** Builds the deck for a resident main program, which is to start with `values`. Throws if it cannot go in a deck. */
export function buildObjectDeck(sessionLoader: Loader, main: Module, values: ResidentValues | undefined): ObjectDeck {
  const { resident } = sessionLoader;
  const program = collectModules(main, resident);
  const modules = program.some(callsHost)
    ? [...resident.modules.filter(isStandardFormat), ...program, ioModule()]
    : program;
  const { cpu, loader } = linkInSpareMachine(sessionLoader, modules);
  if (values) writeValues(cpu, loader, values);
  const { layout } = loader;
  const cardsForRange = (first: number, end: number): CardWords[] =>
    makeAbsoluteCards(
      first,
      Array.from({ length: end - first }, (_, at) => cpu.read(first + at)),
    );
  const cardsForModule = (module: Module): CardWords[] =>
    cardsForRange(loader.startOf(module), loader.startOf(module) + lengthOf(module));

  const lowestDataAddress = [...layout.starts].reduce(
    (min, [piece, at]) => (isModule(piece) ? min : Math.min(min, at)),
    COMMON_TOP + 1 - layout.commonSize,
  );
  const loaderCards = makeLoaderCards(lowestDataAddress, loader.startOf(main));
  // Without its mathematical functions, the library ends with the one word at `UNRESOLVED_ENTRY`.
  const hasFunctions = program.some(callsLibraryFunctions);
  const parts: DeckPart[] = [
    ['the loader', loaderCards.loader],
    ['a routine that clears the variables', loaderCards.clearing],
    // Values are loaded before code, because a card of values may write zeros over what lies between two variables.
    ['the values that the program started with', makeValueCards(cpu, layout)],
    [
      hasFunctions ? 'the library: SQRTF and the other functions' : "the library's entries",
      cardsForRange(LIBRARY_BASE, hasFunctions ? layout.libraryEnd : libraryAddress(UNRESOLVED_ENTRY) + 1),
    ],
    [IO_MODULE_TITLE, modules.filter((module) => !program.includes(module)).flatMap(cardsForModule)],
    ...program.map((module): DeckPart => [module.title, cardsForModule(module)]),
    ['the transfer card, which starts it', loaderCards.transfer],
  ];
  return {
    title: main.title,
    altered: values ? findAlteredVariables(cpu, loader, values) : [],
    cards: parts.flatMap(([, cards]) => cards).map(punchWithSerialNumber),
    parts: parts.flatMap(([title, { length }]) => (length > 0 ? { title, cards: length } : [])),
  };
}
