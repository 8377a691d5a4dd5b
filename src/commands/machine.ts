/** `%machine` chooses between ways in which real machines differed in their arithmetic. */
import { display } from '../display/display.js';
import { table } from '../display/table.js';
import { failMisused, operandWords, type Command } from './command.js';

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
    flag: 'addsAwayFromZero',
    values: ['toward', 'away'],
    meanings: [
      'a floating sum of unlike signs is cut toward zero, as on the later 7090',
      "a floating sum of unlike signs is cut away from zero, as the 704's Manual of Operation has it",
    ],
  },
] as const;

export const MACHINE: Command = {
  name: 'machine',
  operands: '[underflow wrap | zero] [add toward | away]',
  help: {
    summary: 'Chooses how the 704 treats underflow and floating point addition.',
    details: [
      'The 704 and its successors treated underflow differently, and the sources disagree on how the 704 added. With nothing after it, the command shows the present choices.',
    ],
    options: [
      ['underflow wrap', 'A result that is too small gets a wrong exponent, as on a plain 704. This is the default.'],
      ['underflow zero', 'Such a result becomes zero, as with the floating point trap of the later 709.'],
      [
        'add toward',
        'The sum of a positive and a negative number is cut toward zero, as on the later 7090. This is the default.',
      ],
      ['add away', "Such a sum is cut away from zero, as the 704's Manual of Operation says."],
    ],
    example: ['%machine underflow zero\n2. + 1.E-25*1.E-25'],
  },
  words: OPTIONS.flatMap(({ name, values }) => [name, ...values]),
  role: ({ text }) => (text === '' ? undefined : 'setting'),
  prepare(commandLine) {
    const words = operandWords(commandLine);
    if (words.length === 0) {
      return ({ computer: { cpu }, output }) => {
        const rows = OPTIONS.map(({ name, flag, values, meanings }) => {
          const chosen = Number(cpu.state[flag]);
          return [name, values[chosen], meanings[chosen]];
        });
        output.show(display('machine', [table([{ title: 'option' }, { title: 'value' }, { title: 'so' }], rows)]));
      };
    }
    // The words come in pairs, such as `underflow zero`.
    const settings = words.flatMap((word, at) => {
      if (at % 2 > 0) return [];
      const option = OPTIONS.find(({ name }) => name === word);
      const chosen = option?.values.findIndex((value) => value === words[at + 1]) ?? -1;
      return option && chosen >= 0 ? [[option.flag, chosen > 0] as const] : failMisused(commandLine);
    });
    return ({ computer: { cpu } }) => {
      for (const [flag, isOn] of settings) cpu.state[flag] = isOn;
    };
  },
};
