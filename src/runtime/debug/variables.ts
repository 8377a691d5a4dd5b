/** Shows the values of variables, for a cell's last line, `%vars` and Shift-Tab. */
import type { AllocatedVariable } from '../../compiler/allocation.js';
import { pointerLabel } from '../../compiler/generate/addressing.js';
import { variableMode } from '../../compiler/intrinsics.js';
import type { Module } from '../../compiler/module.js';
import { shapeText, sizeOf, type LValue, type Shape } from '../../compiler/tree.js';
import { FAINT, display, paragraph, type Display, type View } from '../../display/display.js';
import { table, type TableColumn } from '../../display/table.js';
import type { Loader } from '../../loader/loader.js';
import { formatWordValue } from '../../machine/decimal.js';
import { ADDRESS_MASK, addressOf, octal, type Mode, type Word } from '../../machine/word.js';
import { warning } from '../../text/diagnostic.js';
import { pluralize } from '../../text/words.js';
import type { Computer } from '../computer.js';
import type { Output } from '../output.js';
import { elementName } from './address-names.js';

const MAX_ROWS = 100;
const MAX_COLUMNS = 12;
const ELEMENTS_PER_ROW = 5;
/** How many of an array's elements `%vars` shows. */
const PREVIEW_LENGTH = 4;

export const valueText = (word: Word | undefined, mode: Mode): string =>
  word === undefined ? 'unset' : formatWordValue(word, mode);
const numberColumn = (title: string): TableColumn => ({ title, holds: 'numbers' });

export function valueDisplay(word: Word, mode: Mode): Display {
  return {
    data: { 'text/plain': formatWordValue(word, mode) },
    metadata: { fortran704: { kind: 'value', mode, word: octal(word) } },
  };
}

/**
 * An array as a table. A vector has five elements to a row, and a matrix is shown by its rows and columns. An array of
 * three dimensions is shown as one matrix below another.
 */
function arrayViews(name: string, variable: AllocatedVariable, words: readonly (Word | undefined)[]): View[] {
  const textAt = (offset: number): string =>
    offset < words.length ? valueText(words[offset], variableMode(name)) : '';
  const [height, width = 0, depth = 0] = variable.dimensions;
  const isVector = width === 0;
  const [rowCount, columnCount] = isVector
    ? [Math.ceil(height / ELEMENTS_PER_ROW), Math.min(height, ELEMENTS_PER_ROW)]
    : [height * Math.max(depth, 1), width];
  const columnIndices = Array.from({ length: Math.min(columnCount, MAX_COLUMNS) }, (_, column) => column);
  const body = Array.from({ length: Math.min(rowCount, MAX_ROWS) }, (_, row) => {
    if (isVector) {
      return [
        elementName(name, variable, row * ELEMENTS_PER_ROW),
        ...columnIndices.map((column) => textAt(row * ELEMENTS_PER_ROW + column)),
      ];
    }
    const i = row % height;
    const k = Math.floor(row / height);
    return [
      `${name}(${i + 1},J${depth ? `,${k + 1}` : ''})`,
      ...columnIndices.map((column) => textAt(i + height * (column + width * k))),
    ];
  });
  const titles = columnIndices.map((column) => numberColumn(isVector ? '' : `J=${column + 1}`));
  const truncationNote =
    rowCount > MAX_ROWS || columnCount > MAX_COLUMNS
      ? [
          paragraph(
            `This is only the start of ${shapeText(name, variable)}. %export FILE.csv ${name} writes all of it.`,
            FAINT,
          ),
        ]
      : [];
  return [table([{ title: '', faint: true }, ...titles], body), ...truncationNote];
}

export function variableDisplay(loader: Loader, { variable: { name, mode }, span }: LValue, output: Output): Display {
  const variable = loader.resident.variables.get(name);
  const words = variable ? loader.wordsOf(variable) : [];
  if (variable?.dimensions.length) return display('value', arrayViews(name, variable, words));
  if (words[0] === undefined) output.report(warning(`${name} is used before anything has set it`, { span }));
  return valueDisplay(words[0] ?? 0, mode);
}

export const VARIABLE_COLUMNS: readonly TableColumn[] = [
  { title: 'name' },
  { title: 'mode', faint: true },
  { title: 'value' },
  { title: 'address' },
  { title: 'word', faint: true },
];

/** A variable, with the present address of its first word. */
export interface LocatedVariable extends Shape {
  readonly name: string;
  readonly address: number;
  /** The subprogram that this name belongs to. It is missing for a variable of the main programs. */
  readonly owner?: Module;
}

/** The variables of the main programs, and then those of each subprogram that the halted program is inside. */
export function variablesOf({ loader, haltedProgram }: Pick<Computer, 'loader' | 'haltedProgram'>): LocatedVariable[] {
  const { resident } = loader;
  const byName = (a: LocatedVariable, b: LocatedVariable): number => (a.name < b.name ? -1 : 1);
  const mainVariables: LocatedVariable[] = [...resident.variables].map(([name, variable]) => ({
    ...variable,
    name,
    address: loader.addressOf(variable),
  }));
  const haltedSubprograms =
    haltedProgram && haltedProgram.reason !== 'stop' ? haltedProgram.modules.filter(({ storage }) => storage) : [];
  const localsIn = (owner: Module): LocatedVariable[] =>
    [...owner.variables].map(([name, variable]) => {
      const allocated = resident.scopeOf(owner).get(name);
      // A dummy has no storage of its own. Its address is in a pointer word, which the latest call filled in.
      const pointer = loader.startOf(owner) + (owner.code.labels.get(pointerLabel(variable)) ?? 0);
      return {
        ...variable,
        owner,
        address: allocated ? loader.addressOf(allocated) : addressOf(haltedProgram?.wordAt(pointer) ?? 0),
      };
    });
  return [mainVariables, ...haltedSubprograms.map(localsIn)].flatMap((scope) => scope.sort(byName));
}

/** A row under `VARIABLE_COLUMNS`. For an array, the address and the word are those of its first element. */
export function variableRow({ cpu, loader, haltedProgram }: Computer, variable: LocatedVariable): string[] {
  const { name, address, owner } = variable;
  const read = (at: number): Word | undefined => {
    // Another cell may have called the halted subprogram since, so its own words are read from the halt's copy of core.
    const isSavedAtHalt = owner && haltedProgram && (haltedProgram.owns(at) || loader.siteAt(at));
    return isSavedAtHalt ? haltedProgram.wordAt(at) : cpu.readIfSet(at);
  };
  const mode = variableMode(name);
  const size = sizeOf(variable);
  const words = Array.from({ length: Math.min(size, PREVIEW_LENGTH) }, (_, offset) =>
    read((address - offset) & ADDRESS_MASK),
  );
  const value =
    words.map((word) => valueText(word, mode)).join(', ') +
    (size > PREVIEW_LENGTH ? `, ... (${pluralize(size, 'word')})` : '');
  const sharing = variable.sharing ? `, ${variable.sharing.toUpperCase()}` : '';
  return [
    shapeText(name, variable),
    mode + sharing,
    value,
    octal(address, 5),
    words[0] === undefined ? '' : octal(words[0]),
  ];
}
