/** `%machine` chooses between ways in which real machines differed in their arithmetic. */
import { display } from '../display/display.js';
import { table } from '../display/table.js';
import { misused, operandWords, type Command } from './command.js';

/** Each option sets one flag of the CPU. Its first value is the default, and leaves the flag off. */
const OPTIONS = [
  {
    name: 'underflow',
    flag: 'underflowsToZero',
    values: ['wrap', 'zero'],
    meanings: ['a result below 1.5E-39 gets a wrong exponent, and a warning', 'a result below 1.5E-39 becomes zero'],
  },
  {
    name: 'add',
    flag: 'addsAway',
    values: ['toward', 'away'],
    meanings: [
      'a floating sum of unlike signs is cut toward zero, as on the 7090',
      "a floating sum of unlike signs is cut away from zero, as the 704's Manual of Operation has it",
    ],
  },
] as const;

export const MACHINE: Command = {
  name: 'machine',
  operands: '[underflow wrap | zero] [add toward | away]',
  meaning:
    "Shows or sets what an underflow gives: a wrong exponent, as on a plain 704, or zero, as with the floating trap of the 709. add is which way a floating difference is cut: toward zero, as on the 7090, or away from it, as the 704's own manual says.",
  words: OPTIONS.flatMap(({ name, values }) => [name, ...values]),
  role: ({ text }) => (text === '' ? undefined : 'setting'),
  prepare(request) {
    const words = operandWords(request);
    if (words.length === 0) {
      return ({ computer: { cpu }, output }) => {
        const rows = OPTIONS.map(({ name, flag, values, meanings }) => {
          const chosen = Number(cpu.state[flag]);
          return [name, values[chosen], meanings[chosen]];
        });
        output.show(display('machine', [table([{ title: 'option' }, { title: 'value' }, { title: 'so' }], rows)]));
      };
    }
    const settings = words.flatMap((word, at) => {
      if (at % 2 > 0) return [];
      const option = OPTIONS.find(({ name }) => name === word);
      const chosen = option?.values.findIndex((value) => value === words[at + 1]) ?? -1;
      return option && chosen >= 0 ? [[option.flag, chosen > 0] as const] : misused(request);
    });
    return ({ computer: { cpu } }) => settings.forEach(([flag, isOn]) => (cpu.state[flag] = isOn));
  },
};
