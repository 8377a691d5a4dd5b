/** `%registers`, `%vars` and `%memory`, which show the state of the machine. */
import { COMMON_TOP } from '../assembler/assemble.js';
import { disassemble } from '../assembler/disassemble.js';
import { sizeOf } from '../compiler/tree.js';
import { registersDisplay } from '../display/console.js';
import { FAINT, display, paragraph, type View } from '../display/display.js';
import { table, type TableColumn, type TableRow } from '../display/table.js';
import { LIBRARY_BASE } from '../library/library.js';
import { isModule, lengthOf } from '../loader/layout.js';
import type { Loader } from '../loader/loader.js';
import { decodeBcd } from '../machine/bcd.js';
import { formatWordValue } from '../machine/decimal.js';
import { ADDRESS_MASK, characteristicOf, fractionOf, isNegative, octal, type Word } from '../machine/word.js';
import type { Computer } from '../runtime/computer.js';
import { libraryRoutineAt, variableAt } from '../runtime/debug/address-names.js';
import { VARIABLE_COLUMNS, variableRow, variablesOf } from '../runtime/debug/variables.js';
import { panelOf } from '../runtime/run-report.js';
import { fail } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { didYouMean, pluralize, truncate, withThousands } from '../text/words.js';
import { expectNoOperands, operandWords, type Command } from './command.js';

const MAX_ROWS = 256;
const BOOTED_MESSAGE =
  'After %boot, all of core belongs to the booted program. Give addresses to see words, as in %memory 0-27.';

interface Region {
  readonly start: number;
  length: number;
  title: string;
  readonly isScalar?: boolean;
}

/** What each part of core holds. Up to ten neighbouring plain variables share a row. */
function coreMap({ layout }: Loader): View[] {
  const used: Region[] = [
    // In its trapping mode, the 704 jumps to address 1 at every transfer, so the lowest words are kept free.
    { start: 0, length: LIBRARY_BASE, title: 'left for trapping mode' },
    { start: LIBRARY_BASE, length: layout.libraryEnd - LIBRARY_BASE, title: 'the library' },
    ...[...layout.starts].map(([piece, start]) => ({
      start,
      length: lengthOf(piece),
      title: piece.title,
      // A plain variable's title is its bare name.
      isScalar: !isModule(piece) && /^\w+$/.test(piece.title),
    })),
    { start: COMMON_TOP + 1 - layout.commonSize, length: layout.commonSize, title: 'COMMON' },
    { start: COMMON_TOP + 1, length: ADDRESS_MASK - COMMON_TOP, title: 'arguments of functions' },
  ];
  const regions: Region[] = [];
  let nextAddress = 0;
  let freeWords = 0;
  for (const each of used.filter(({ length }) => length > 0).sort((a, b) => a.start - b.start)) {
    if (each.start > nextAddress) {
      regions.push({ start: nextAddress, length: each.start - nextAddress, title: '(free)' });
    }
    freeWords += each.start - nextAddress;
    nextAddress = each.start + each.length;
    const previous = regions.at(-1);
    if (each.isScalar && previous?.isScalar && previous.length < 10) {
      previous.length++;
      previous.title = `${previous.title}, ${each.title}`;
    } else regions.push(each);
  }
  const rows = regions.map(({ start, length, title }) => [
    octal(start, 5),
    octal(start + length - 1, 5),
    withThousands(length),
    title,
  ]);
  const columns: TableColumn[] = [
    { title: 'from' },
    { title: 'to' },
    { title: 'words', holds: 'numbers' },
    { title: 'holds' },
  ];
  return [
    table(columns, rows),
    paragraph(
      `${withThousands(freeWords)} of ${pluralize(ADDRESS_MASK + 1, 'word')} are free. Addresses are in octal.`,
      FAINT,
    ),
  ];
}

function describeFloatingWord(word: Word): string {
  const sign = isNegative(word) ? '-' : '+';
  const characteristic = characteristicOf(word);
  const fraction = fractionOf(word);
  const parts = `Sign ${sign}, characteristic ${octal(characteristic, 3)}, fraction ${octal(fraction, 9)}`;
  return `${parts}: that is ${sign}${Number((fraction / 2 ** 27).toFixed(9))} times 2 to the power ${characteristic - 128}.`;
}

const WORD_COLUMNS: readonly TableColumn[] = [
  { title: 'address', faint: true },
  { title: 'holds' },
  { title: 'word' },
  { title: 'as floating', holds: 'numbers' },
  { title: 'as fixed', holds: 'numbers' },
  { title: 'as an instruction' },
  { title: 'as text' },
];

/** A table of `length` words, from `first` upward or downward. Each is shown as numbers, an instruction and text. */
function wordViews({ cpu, loader }: Computer, first: number, length: number, direction: 1 | -1): View[] {
  const rows = Array.from({ length: Math.min(length, MAX_ROWS) }, (_, at) => {
    const address = first + direction * at;
    const word = cpu.read(address);
    const owner = loader.inLibrary(address)
      ? libraryRoutineAt(address)
      : (variableAt(loader, address)?.name ?? loader.siteAt(address)?.module.title ?? '');
    const interpretations = [
      formatWordValue(word, 'floating'),
      formatWordValue(word, 'fixed'),
      disassemble(word) ?? '',
      decodeBcd(word),
    ];
    return [octal(address, 5), owner, octal(word), ...(cpu.isSet(address) ? interpretations : ['unset'])];
  });
  const isFloating = length === 1 && cpu.isSet(first) && variableAt(loader, first)?.mode === 'floating';
  const footnote = isFloating
    ? describeFloatingWord(cpu.read(first))
    : length > MAX_ROWS
      ? `These are the first ${MAX_ROWS} of ${pluralize(length, 'word')}.`
      : undefined;
  return [table(WORD_COLUMNS, rows), ...(footnote ? [paragraph(footnote, FAINT)] : [])];
}

function memoryViews(computer: Computer, operand: string): View[] {
  const { loader } = computer;
  const { variables, procedures } = loader.resident;
  if (operand === '') return computer.isBooted ? [paragraph(BOOTED_MESSAGE)] : coreMap(loader);
  // One address, or a range such as `100-107`, `100, 107` or `100 TO 107`.
  const [, from, to = from] = (/^(\d+)(?:(?:\s*[-,]\s*|\s+(?:TO\s+)?)(\d+))?$/.exec(operand) ?? []) as (
    string | undefined
  )[];
  if (from !== undefined && to !== undefined) {
    if (![from, to].every((digits) => /^0*[0-7]{1,5}$/.test(digits))) fail('an address is in octal, from 0 to 77777');
    const first = parseInt(from, 8);
    const last = parseInt(to, 8);
    return wordViews(computer, first, Math.abs(last - first) + 1, last < first ? -1 : 1);
  }
  const variable = variables.get(operand);
  const module = procedures.get(operand)?.module;
  // Arrays and COMMON run downward in core from their first word, but code runs upward.
  if (variable) return wordViews(computer, loader.addressOf(variable), sizeOf(variable), -1);
  if (module) return wordViews(computer, loader.startOf(module), module.code.words.length, 1);
  if (operand === 'COMMON') {
    return loader.layout.commonSize > 0
      ? wordViews(computer, COMMON_TOP, loader.layout.commonSize, -1)
      : [paragraph('COMMON is empty.')];
  }
  return fail(`there is no variable or subprogram called ${truncate(operand)}`, {
    help: didYouMean(operand, [...variables.keys(), ...procedures.keys()]),
  });
}

function variableViews(computer: Computer, names: readonly string[]): View[] {
  const all = variablesOf(computer);
  const known = all.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) fail(`there is no variable ${truncate(unknown)}`, { help: didYouMean(unknown, known) });
  const shown = all.filter(({ name }) => names.length === 0 || names.includes(name));
  if (shown.length === 0) return [paragraph('No variables yet.')];
  const rows = shown.flatMap((each, at): TableRow[] => {
    const row = variableRow(computer, each);
    // Only the variables of a halted subprogram have an owner. A banner goes above the first of them.
    return each.owner && each.owner !== shown[at - 1]?.owner
      ? [{ banner: each.owner.title, remark: 'is halted' }, row]
      : [row];
  });
  return [table(VARIABLE_COLUMNS, rows)];
}

export const REGISTERS: Command = {
  name: 'registers',
  operands: '',
  help: {
    summary: 'Shows the console: registers, indicators, lights and switches.',
    details: ['Shows each register as lamps, in octal, and as the number that it holds.'],
    example: ['X = 1.5\n%registers'],
  },
  prepare(commandLine) {
    expectNoOperands(commandLine);
    return ({ computer, output }) => output.show(registersDisplay(panelOf(computer.cpu)));
  },
};

export const MEMORY: Command = {
  name: 'memory',
  operands: '[NAME | ADDRESS[-ADDRESS] | COMMON]',
  help: {
    summary: 'Shows a map of core, or the words of a variable.',
    details: [
      'With nothing after it, it shows what each part of core holds. Otherwise it shows some words, each as a number, as an instruction and as text.',
    ],
    options: [
      ['NAME', 'Shows the words of a variable, an array or a subprogram.'],
      ['ADDRESS-ADDRESS', 'Shows a range of words, or with one address a single word. Addresses are in octal.'],
      ['COMMON', 'Shows the words of COMMON.'],
    ],
    example: ['X = 1.5\n%memory X'],
  },
  prepare:
    ({ text }) =>
    ({ computer, output }) =>
      output.show(display('memory', memoryViews(computer, toCapitals(text)))),
};

export const VARS: Command = {
  name: 'vars',
  operands: '[NAME ...]',
  help: {
    summary: 'Shows the variables and their values.',
    details: [
      "Shows every variable, or only those that are named. If a program is halted inside a subprogram, that subprogram's variables are shown too.",
    ],
    example: ['X = 1.5\nN = 3\n%vars'],
  },
  prepare:
    (commandLine) =>
    ({ computer, output }) =>
      output.show(display('variables', variableViews(computer, operandWords(commandLine).map(toCapitals)))),
};
