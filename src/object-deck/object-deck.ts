/**
 * The latest program as a deck that loads itself and needs no host.
 *
 * It is linked in a spare machine, at the addresses that it has in this one, together with routines that do the host's
 * work. Each of the library's calls to the host then becomes a transfer to one of those.
 */
import { COMMON_TOP, operationWord } from '../assembler/assemble.js';
import { assemblyModule } from '../compiler/generate/modules.js';
import type { Module } from '../compiler/module.js';
import { READ_COLUMNS, holesFor, holesOf, type Holes } from '../io/media/card.js';
import { NOWHERE } from '../library/host-calls.js';
import { LIBRARY_BASE, assembledOwn, libraryAddress } from '../library/library.js';
import { callsFunctions, isModule, layOut, lengthOf, type Layout } from '../loader/layout.js';
import { Loader } from '../loader/loader.js';
import { Resident, STANDARD_FORMATS, externalsOf } from '../loader/resident.js';
import { Cpu } from '../machine/cpu.js';
import type { Word } from '../machine/word.js';
import { fail } from '../text/diagnostic.js';
import { WORDS_ON_A_CARD, absoluteCards, loaderCards, type Rows } from './absolute.js';
import { CALLS, SERVED } from './calls.js';
import { modulesFor } from './contents.js';
import { DIGITS } from './digits.js';
import { PRINTING } from './printing.js';
import { READING } from './reading.js';

/** Core as a program found it. */
export interface Start {
  readonly layout: Layout;
  readonly wordAt: (address: number) => Word;
}

export interface ObjectDeck {
  readonly title: string;
  readonly cards: readonly Holes[];
  /** In order, each with its number of cards. */
  readonly parts: readonly { readonly title: string; readonly cards: number }[];
}

type Part = readonly [title: string, cards: readonly Rows[]];

const ROUTINES_TITLE = 'READ and PRINT, under formats 1 and 2';

let routines: Module | undefined;

function inputOutput(): Module {
  const title = ROUTINES_TITLE;
  routines ??= { ...assemblyModule(assembledOwn(title, CALLS + READING + PRINTING + DIGITS), title, () => []), title };
  return routines;
}

const callsHost = (module: Module): boolean => externalsOf(module, 'library').some((name) => SERVED[name]);

/** A spare machine with just these modules in it, none of which will halt for the host. */
function linked({ resident, layout }: Loader, modules: readonly Module[]): { cpu: Cpu; loader: Loader } {
  const used = new Set(modules.flatMap((module) => (module.storage ? [] : externalsOf(module, 'variable'))));
  const own = new Resident(new Map([...resident.variables].filter(([name]) => used.has(name))), modules);
  const cpu = new Cpu();
  const loader = new Loader(cpu);
  loader.install(own, layOut(own, layout));
  for (const module of modules) {
    const base = loader.startOf(module);
    for (const [offset, marks] of module.annotations) {
      // Start must not run on into the constants.
      const isEnd = marks.some((mark) => mark.kind === 'halt' && mark.reason === 'end');
      if (isEnd) cpu.write(base + offset, operationWord('HTR') + base + offset);
    }
  }
  for (const [entry, symbol] of Object.entries(modules.some(callsHost) ? SERVED : {})) {
    cpu.write(libraryAddress(entry), operationWord('TRA') + loader.resolve(inputOutput(), { symbol, offset: 0 }));
  }
  return { cpu, loader };
}

/** The cards for what the program's variables held when it began. Zeros need none. */
function valueCards({ starts, commonSize }: Layout, start: Start): Rows[] {
  const values = new Map<number, Word>();
  const carry = (to: number, from: number | undefined, size: number): void => {
    for (let offset = 0; offset < size && from !== undefined; offset++) {
      const word = start.wordAt(from + offset);
      if (word !== 0) values.set(to + offset, word);
    }
  };
  const common = Math.min(commonSize, start.layout.commonSize);
  carry(COMMON_TOP + 1 - common, COMMON_TOP + 1 - common, common);
  for (const [piece, at] of starts) if (!isModule(piece)) carry(at, start.layout.starts.get(piece), piece.size);

  const runs: { first: number; words: Word[] }[] = [];
  for (const [address, word] of [...values].sort(([a], [b]) => a - b)) {
    if (address - (runs.at(-1)?.first ?? -Infinity) >= WORDS_ON_A_CARD) runs.push({ first: address, words: [] });
    const { first, words } = runs[runs.length - 1];
    words.push(...new Array<Word>(address - first - words.length).fill(0), word);
  }
  return runs.flatMap(({ first, words }) => absoluteCards(first, words));
}

/** With its number in the columns that the 704 does not read, in case the deck is dropped. */
function numbered(rows: Rows, at: number): Holes {
  const holes = holesFor(rows);
  holes.set(holesOf(`DECK${String(at + 1).padStart(4, '0')}`).subarray(0, 8), READ_COLUMNS);
  return holes;
}

export function objectDeck(from: Loader, start: Start | undefined): ObjectDeck {
  const main =
    from.resident.modules.findLast(({ kind }) => kind === 'main') ??
    fail('there is no program to punch', { help: 'run its cell first, or put %deck in that cell' });
  const program = modulesFor(main, from.resident);
  const modules = program.some(callsHost) ? [...STANDARD_FORMATS, ...program, inputOutput()] : program;
  const { cpu, loader } = linked(from, modules);
  const { layout } = loader;
  const cardsFor = (first: number, end: number): Rows[] =>
    absoluteCards(
      first,
      Array.from({ length: end - first }, (_, at) => cpu.read(first + at)),
    );
  const cardsOf = (module: Module): Rows[] =>
    cardsFor(loader.startOf(module), loader.startOf(module) + lengthOf(module));

  const lowest = [...layout.starts].reduce(
    (least, [piece, at]) => (isModule(piece) ? least : Math.min(least, at)),
    COMMON_TOP + 1 - layout.commonSize,
  );
  const around = loaderCards(lowest, loader.startOf(main));
  const hasFunctions = program.some(callsFunctions);
  const parts: Part[] = [
    ['the loader', around.loader],
    ['a routine that clears the variables', around.clearing],
    // Values come before code, since a card of them may have zeros for what lies between two variables.
    ['the values that the program started with', start ? valueCards(layout, start) : []],
    [
      hasFunctions ? 'the library: SQRTF and the other functions' : "the library's entries",
      cardsFor(LIBRARY_BASE, hasFunctions ? layout.libraryEnd : libraryAddress(NOWHERE) + 1),
    ],
    [ROUTINES_TITLE, modules.filter((module) => !program.includes(module)).flatMap(cardsOf)],
    ...program.map((module): Part => [module.title, cardsOf(module)]),
    ['the transfer card, which starts it', around.transfer],
  ];
  return {
    title: main.title,
    cards: parts.flatMap(([, cards]) => cards).map(numbered),
    parts: parts.flatMap(([title, { length }]) => (length > 0 ? { title, cards: length } : [])),
  };
}
