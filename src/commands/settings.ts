/** `%system`, `%printer` and `%console`, which change settings. */
import { SYSTEM_NAMES } from '../compiler/check/systems.js';
import type { System } from '../compiler/environment.js';
import { display, paragraph } from '../display/display.js';
import { afterForgetting, type InUse } from '../loader/lifetimes.js';
import { Resident } from '../loader/resident.js';
import { fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { truncate, didYouMean } from '../text/words.js';
import { parseChoice, misused, expectNoOperands, settingCommand, operandWords, type Command } from './command.js';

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
  'Whether PRINT comes as printer paper, or as plain text on stdout.',
);

export const CONSOLE = settingCommand(
  'console',
  'console',
  { on: true, off: false },
  'Whether a run ends with the console line.',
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
  meaning:
    'Frees a variable, an array or a subprogram. Given a number, it frees that FORMAT or the program with that statement.',
  role: () => 'changes-resident',
  prepare(request, preview) {
    const names = [...new Set(operandWords(request).map(toCapitals))];
    if (names.length === 0) misused(request);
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
  meaning: 'Clears core, the registers, the devices and every setting.',
  role: () => 'changes-resident',
  prepare(request, preview) {
    expectNoOperands(request);
    preview.resident = new Resident();
    preview.system = 4;
    return ({ computer }) => computer.reset();
  },
};
