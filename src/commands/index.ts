/** The one table of commands. It feeds dispatch, help, completion and docs/commands.md. */
import { display } from '../display/display.js';
import { fail } from '../text/diagnostic.js';
import { BOOT, DECK } from './boot.js';
import { CARDS, READER } from './cards.js';
import type { Command, CommandGroup } from './command.js';
import { BREAK, CONTINUE, STEP, SWITCH, TRACE } from './control.js';
import { helpViews } from './help.js';
import { MEMORY, REGISTERS, VARS } from './inspect.js';
import { LISTING } from './listing.js';
import { MACHINE } from './machine.js';
import { FORGET, RESET } from './reset.js';
import { ASSERT } from './results/assert.js';
import { PLOT } from './results/plot.js';
import { EXPORT, TABLE } from './results/tables.js';
import { RESTORE, SAVE } from './save.js';
import { CONSOLE, PRINTER, SYSTEM } from './settings.js';
import { SLIDER } from './slider.js';
import { TAPE } from './tapes.js';
import { UNDO } from './undo.js';

const LOAD: Command = {
  name: 'load',
  operands: 'FILE',
  help: {
    summary: 'Runs a source file as if it were a cell.',
    details: [
      'The file may hold FORTRAN, data and commands, but not another %load. Its path is relative to the notebook. The example needs a file of your own called area.f.',
    ],
    example: ['%load area.f'],
  },
  role: () => 'changes-resident',
};

const SAP: Command = {
  name: 'sap',
  operands: '',
  help: {
    summary: 'Assembles the lines below as 704 code that FORTRAN can call.',
    details: [
      "The lines below, up to END or the next % line, are in the language of SAP, the 704's assembler. %help instructions lists the operations.",
    ],
    example: ['%sap\nNEGATF CHS\n       TRA 1,4\n       END\nNEGATF(2.5)'],
  },
};

const END: Command = {
  name: 'end',
  operands: '',
  help: {
    summary: 'Ends the lines of %cards or %sap, so that FORTRAN can follow.',
    details: [
      'It is needed only where FORTRAN follows. Any other command, or the end of the cell, ends those lines too.',
    ],
    example: ['%cards\n2.5\n%end\nREAD 1, X\nPRINT 1, X'],
  },
  prepare: () => fail('%end has no %cards or %sap above it to close'),
};

const CELL: Command = {
  name: 'cell',
  operands: '[raises-exception]',
  help: {
    summary: 'Starts the next cell, in a file for fortran704 run.',
    details: [
      'A file with %cell lines runs as a notebook does, one cell after another. The command cannot be used in a notebook.',
    ],
    options: [['raises-exception', 'Lets the cell fail without ending the run.']],
    example: ['%cell\nX = 2.\n%cell\nPRINT 1, X'],
  },
  prepare: () =>
    fail('%cell divides a file into cells, and works only with fortran704 run', {
      help: 'in a notebook, give each part a cell of its own',
    }),
};

const HELP: Command = {
  name: 'help',
  operands: '[statements | functions | instructions | checklist | words | NAME | ITEM]',
  help: {
    summary: 'Lists the commands, or explains one thing, as in %help plot.',
    options: [
      ['NAME', 'Explains a command, a statement, a function, an instruction or a term.'],
      ['ITEM', "Explains an item of the manual's checklist, such as 1.5."],
      ['statements', 'Lists the FORTRAN statements.'],
      ['functions', 'Lists the built-in functions.'],
      ['instructions', "Lists the 704's instructions."],
      ['checklist', "Lists the rules of the manual's checklist."],
      ['words', 'Explains the terms of 1957, such as core and hopper.'],
    ],
    example: ['%help SQRTF'],
  },
  words: ['statements', 'functions', 'instructions', 'checklist', 'words'],
  prepare({ text }) {
    const views = helpViews(text, COMMAND_GROUPS);
    return ({ output }) => output.show(display('help', views));
  },
};

/** The commands by task, with the most common first. `%help` lists them in this order. */
export const COMMAND_GROUPS: readonly CommandGroup[] = [
  { title: 'Data and results', commands: [CARDS, PLOT, TABLE, EXPORT, SLIDER, ASSERT] },
  { title: 'Exploring a program step by step', commands: [VARS, STEP, BREAK, CONTINUE, TRACE] },
  { title: 'Help, saving and starting again', commands: [HELP, UNDO, SAVE, RESTORE, FORGET, RESET] },
  { title: 'Looking inside the 704', commands: [LISTING, REGISTERS, MEMORY, SAP] },
  { title: 'Settings', commands: [SYSTEM, PRINTER, CONSOLE, READER, SWITCH, MACHINE] },
  { title: 'Files, tapes and decks', commands: [LOAD, TAPE, DECK, BOOT, END, CELL] },
];

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  COMMAND_GROUPS.flatMap(({ commands }) => commands).map((command) => [command.name, command]),
);

/** The command that a line starts with, if any. */
export const commandOn = (line: string): Command | undefined =>
  COMMANDS.get(/^\s*%%?(\w+)/.exec(line)?.[1].toLowerCase() ?? '');
