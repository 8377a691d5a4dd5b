/** Settings, and clearing things away. */
import { SYSTEM_NAMES } from '../compiler/check/systems.js';
import type { System } from '../compiler/environment.js';
import { display, paragraph } from '../display/display.js';
import { afterForgetting, type InUse } from '../loader/lifetimes.js';
import { Resident } from '../loader/resident.js';
import { fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { truncate, didYouMean } from '../text/words.js';
import { choice, misused, nothingMore, settingCommand, wordsOf, type Command } from './command.js';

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
  meaning: "Holds cells to one of the manual's systems. System 1 also applies its checklist.",
  words: ['1', '2', '3', 'all'],
  role: () => 'setting',
  prepare(request, preview) {
    const system = choice(request, SYSTEMS);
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
  'Whether PRINT comes as printer paper, or as plain text on stdout.',
);

export const CONSOLE = settingCommand(
  'console',
  'console',
  { on: true, off: false },
  'Whether a run ends with the console line.',
);

function forgetting(resident: Resident, names: readonly string[], inUse: InUse, notes: Diagnostic[]): Resident {
  const known = [...resident.variables.keys(), ...resident.procedures.keys()];
  return names.reduce((left, name) => {
    // Forgetting one name can take another with it.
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
  meaning:
    'Frees a variable, an array or a subprogram. Given a number, it frees that FORMAT or the program with that statement.',
  role: () => 'upheaval',
  prepare(request, preview) {
    const names = [...new Set(wordsOf(request).map(toCapitals))];
    if (names.length === 0) misused(request);
    preview.resident = forgetting(preview.resident, names, preview.inUse, []);
    return ({ computer, output }) => {
      const notes: Diagnostic[] = [];
      computer.install(forgetting(computer.loader.resident, names, computer.inUse, notes));
      for (const each of notes) output.report(each);
    };
  },
};

export const RESET: Command = {
  name: 'reset',
  operands: '',
  meaning: 'Clears core, the registers, the devices and every setting.',
  role: () => 'upheaval',
  prepare(request, preview) {
    nothingMore(request);
    preview.resident = new Resident();
    preview.system = 4;
    return ({ computer }) => computer.reset();
  },
};
