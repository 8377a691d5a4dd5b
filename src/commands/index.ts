/** The one table of commands. It feeds dispatch, help, completion and docs/commands.md. */
import { display } from '../display/display.js';
import { fail } from '../text/diagnostic.js';
import { BOOT, DECK } from './boot.js';
import type { Command } from './command.js';
import { BREAK, CONTINUE, STEP, SWITCH, TRACE } from './control.js';
import { helpViews } from './help.js';
import { CONSOLE, FORGET, PRINTER, RESET, SYSTEM } from './settings.js';
import { LISTING } from './listing.js';
import { MACHINE } from './machine.js';
import { CARDS, READER } from './cards.js';
import { MEMORY, REGISTERS, VARS } from './inspect.js';
import { ASSERT } from './results/assert.js';
import { PLOT } from './results/plot.js';
import { EXPORT, TABLE } from './results/tables.js';
import { SLIDER } from './slider.js';
import { TAPE } from './tapes.js';
import { UNDO } from './undo.js';

const LOAD: Command = {
  name: 'load',
  operands: 'FILE',
  meaning: 'Runs a source file as if it were a cell.',
  role: () => 'changes-resident',
};

const SAP: Command = {
  name: 'sap',
  operands: '',
  meaning: 'The lines below, up to END or the next % line, are 704 assembly that FORTRAN can call.',
};

const END: Command = {
  name: 'end',
  operands: '',
  meaning: 'Closes the lines of %cards or %sap, so that FORTRAN can follow.',
  prepare: () => fail('%end has no %cards or %sap above it to close'),
};

const CELL: Command = {
  name: 'cell',
  operands: '[raises-exception]',
  meaning: 'In a file for fortran704 run, starts the next cell. The word lets that cell fail.',
  prepare: () =>
    fail('%cell parts a file into cells, which only fortran704 run does', {
      help: 'here, give each part a cell of its own',
    }),
};

const HELP: Command = {
  name: 'help',
  operands: '[statements | functions | instructions | checklist | NAME | ITEM]',
  meaning:
    "Lists the commands, or explains a statement, function, instruction or command, or an item of the manual's checklist, such as 1.5.",
  words: ['statements', 'functions', 'instructions', 'checklist'],
  prepare({ text }) {
    const views = helpViews(text, COMMANDS);
    return ({ output }) => output.show(display('help', views));
  },
};

// prettier-ignore
const ALL = [
  CARDS, END, READER, TAPE, SWITCH, SLIDER, LOAD, CELL, SAP, DECK, BOOT,
  PLOT, TABLE, EXPORT, ASSERT,
  REGISTERS, VARS, MEMORY, LISTING,
  BREAK, STEP, CONTINUE, TRACE,
  SYSTEM, MACHINE, PRINTER, CONSOLE, FORGET, UNDO, RESET, HELP,
];

export const COMMANDS: ReadonlyMap<string, Command> = new Map(ALL.map((command) => [command.name, command]));

/** The command that a line starts with, if any. */
export const commandOn = (line: string): Command | undefined =>
  COMMANDS.get(/^\s*%%?(\w+)/.exec(line)?.[1].toLowerCase() ?? '');
