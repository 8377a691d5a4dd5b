/** `%forget` and `%reset`, which remove one name from core, or everything. */
import { WHOLE_LANGUAGE } from '../compiler/environment.js';
import { afterForgetting, type InUse } from '../loader/lifetimes.js';
import { Resident } from '../loader/resident.js';
import { fail, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { didYouMean, truncate } from '../text/words.js';
import { expectNoOperands, failMisused, operandWords, type Command } from './command.js';

function forgetAll(resident: Resident, names: readonly string[], inUse: InUse, notes: Diagnostic[]): Resident {
  const known = [...resident.variables.keys(), ...resident.procedures.keys()];
  return names.reduce((current, name) => {
    // Forgetting one name can take another with it, so a name that was known at the start is not an error.
    const next = afterForgetting(current, name, inUse, notes) ?? (known.includes(name) ? current : undefined);
    return (
      next ??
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
      'Frees each name for a new use, and ends any DIMENSION, EQUIVALENCE or COMMON that it was declared in. A number in place of a name removes the FORMAT with that number, or the program that has that statement.',
    ],
    example: ['DIMENSION A(10)\nA(1) = 1.\nB = 2.', '%forget A\n%vars'],
  },
  role: () => 'changes-resident',
  prepare(commandLine, preview) {
    const names = [...new Set(operandWords(commandLine).map(toCapitals))];
    if (names.length === 0) failMisused(commandLine);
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
  prepare(commandLine, preview) {
    expectNoOperands(commandLine);
    preview.resident = new Resident();
    preview.system = WHOLE_LANGUAGE;
    return ({ computer }) => computer.reset();
  },
};
