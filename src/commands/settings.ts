/** `%system`, `%printer` and `%console`, which change settings. */
import { SYSTEM_NAMES } from '../compiler/check/systems.js';
import type { System } from '../compiler/environment.js';
import { display, paragraph } from '../display/display.js';
import { parseChoice, settingCommand, type Command } from './command.js';

/** The operands of `%system`. System 4 is the whole language. With no operand, the command only shows the setting. */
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
  prepare(commandLine, preview) {
    const system = parseChoice(commandLine, SYSTEMS);
    preview.system = system ?? preview.system;
    return ({ computer: { settings }, output }) => {
      if (system) settings.system = system;
      else output.show(display('system', [paragraph(`Cells may use ${SYSTEM_NAMES[settings.system]}.`)]));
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
