/** `%system`, `%printer` and `%console`, which change settings. */
import { SYSTEM_NAMES } from '../compiler/check/systems.js';
import type { System } from '../compiler/environment.js';
import { display, paragraph } from '../display/display.js';
import { afterForgetting, type InUse } from '../loader/lifetimes.js';
import { Resident } from '../loader/resident.js';
import { fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { truncate, didYouMean } from '../text/words.js';
import { parseChoice, failMisused, expectNoOperands, settingCommand, operandWords, type Command } from './command.js';

const SYSTEMS: Readonly<Record<string, System | undefined>> = {
  1: 1,
  2: 2,
  3: 3,
  all: 4,
  i: 1,
  ii: 2,
  iii: 3,
  '': undefined,
};

export const SYSTEM: Command = {
  name: 'system',
  operands: '[1 | 2 | 3 | all]',
  help: {
    summary: "Allows only the FORTRAN of one of the manual's three systems.",
    details: [
      "The manual teaches FORTRAN in three growing subsets, which it calls systems. After this command, a statement from a later system is an error. System 1 also applies the manual's checklist. With no number, the command shows which system is in force.",
    ],
    options: [['all', 'Allows the whole language again. This is the default.']],
    example: ['%system 1\nX = 2.\nPRINT 1, X\nSTOP\n%system'],
  },
  words: ['1', '2', '3', 'all'],
  role: () => 'setting',
  prepare(request, preview) {
    const system = parseChoice(request, SYSTEMS);
    preview.system = system ?? preview.system;
    return ({ computer: { settings }, output }) => {
      if (system) settings.system = system;
      else output.show(display('system', [paragraph(`Cells are held to ${SYSTEM_NAMES[settings.system]}.`)]));
    };
  },
};

export const PRINTER = settingCommand(
  'printer',
  'printer',
  { sheet: 'sheet', plain: 'plain' },
  {
    summary: 'Shows PRINT output as printer paper, or as plain text.',
    options: [
      ['sheet', 'Draws the output as printer paper. This is the default.'],
      ['plain', 'Sends the output to stdout as plain text.'],
    ],
    example: ['%printer plain\nX = 2.\nPRINT 1, X'],
  },
);

export const CONSOLE = settingCommand(
  'console',
  'console',
  { on: true, off: false },
  {
    summary: 'Shows or hides the console line that ends each run.',
    details: [
      'The console line says why the machine halted and how long a 704 would have taken. It unfolds to show the registers. It is on by default.',
    ],
    example: ['%console off\nX = 2.\nPRINT 1, X'],
  },
);

function forgetAll(resident: Resident, names: readonly string[], inUse: InUse, notes: Diagnostic[]): Resident {
  const known = [...resident.variables.keys(), ...resident.procedures.keys()];
  return names.reduce((left, name) => {
    // Forgetting one name can take another with it, so a name that was known at the start is not an error.
    const rest = afterForgetting(left, name, inUse, notes) ?? (known.includes(name) ? left : undefined);
    return (
      rest ??
      fail(`nothing resident is called ${truncate(name)}`, {
        help: didYouMean(name, known) ?? '%vars and %memory show what is there',
      })
    );
  }, resident);
}

export const FORGET: Command = {
  name: 'forget',
  operands: 'NAME ...',
  help: {
    summary: 'Removes a variable, an array or a subprogram from core.',
    details: [
      'Frees each name, and ends any DIMENSION, EQUIVALENCE or COMMON that it was declared in. A number frees the FORMAT with that number, or the program that has that statement.',
    ],
    example: ['DIMENSION A(10)\nA(1) = 1.\nB = 2.', '%forget A\n%vars'],
  },
  role: () => 'changes-resident',
  prepare(request, preview) {
    const names = [...new Set(operandWords(request).map(toCapitals))];
    if (names.length === 0) failMisused(request);
    preview.resident = forgetAll(preview.resident, names, preview.inUse, []);
    return ({ computer, output }) => {
      const notes: Diagnostic[] = [];
      computer.install(forgetAll(computer.loader.resident, names, computer.inUse, notes));
      for (const each of notes) output.report(each);
    };
  },
};

export const RESET: Command = {
  name: 'reset',
  operands: '',
  help: {
    summary: 'Starts afresh, with an empty machine.',
    details: ['Clears core, the registers, the devices and every setting. %undo brings them back.'],
    example: ['X = 1.', '%reset\n%vars'],
  },
  role: () => 'changes-resident',
  prepare(request, preview) {
    expectNoOperands(request);
    preview.resident = new Resident();
    preview.system = 4;
    return ({ computer }) => computer.reset();
  },
};
