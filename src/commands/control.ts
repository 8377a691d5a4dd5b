/** `%break`, `%step`, `%continue` and `%trace`, which control a run, and `%switch`, which sets the sense switches. */
import { display, paragraph } from '../display/display.js';
import { LIMITS } from '../limits.js';
import { statementSites } from '../runtime/debug/breakpoints.js';
import { isMidway } from '../runtime/events.js';
import type { StepGranularity } from '../runtime/state.js';
import { fail, note, warning } from '../text/diagnostic.js';
import { joinWords } from '../text/words.js';
import { expectNoOperands, failMisused, operandWords, type Action, type Command, type CommandLine } from './command.js';

const isGranularity = (word: string): boolean => /^(instruction|statement)s?$/.test(word);
const parseGranularity = (words: readonly string[]): StepGranularity =>
  words.some((word) => word.startsWith('instruction')) ? 'instruction' : 'statement';

function parseNumbers(commandLine: CommandLine, words: readonly string[], what: string, max: number): number[] {
  return words.map((word) => {
    if (!/^\d+$/.test(word)) failMisused(commandLine);
    return Number(word) >= 1 && Number(word) <= max ? Number(word) : fail(`${what} must be from 1 to ${max}`);
  });
}

function prepareBreak(commandLine: CommandLine): Action {
  const words = operandWords(commandLine);
  const isOff = words.includes('off');
  const numbers = parseNumbers(
    commandLine,
    words.filter((word) => word !== 'off'),
    'a statement number',
    99999,
  );
  return ({ computer, output, nextRunKind }) => {
    const { settings, loader } = computer;
    const chosen = new Set(isOff && numbers.length === 0 ? [] : settings.breakStatements);
    for (const number of numbers) chosen[isOff ? 'delete' : 'add'](number);
    settings.breakStatements = [...chosen].sort((a, b) => a - b);
    // Nothing is shown if a run follows in this cell, unless a bare `%break` has asked for the list.
    if (nextRunKind && words.length > 0) return;
    const help = computer.isBooted
      ? 'a booted program has no statements to break at, but %step and %trace work'
      : undefined;
    const residentNumbers = new Set(statementSites(loader).map(({ section }) => section.label?.number));
    for (const number of isOff ? [] : numbers) {
      if (residentNumbers.has(number)) continue;
      output.report(warning(`no resident statement is numbered ${number} yet`, { help }));
    }
    const sorted = settings.breakStatements.map(String);
    output.show(
      display('breakpoints', [
        paragraph(
          sorted.length > 0
            ? `The machine halts before statement${sorted.length > 1 ? 's' : ''} ${joinWords(sorted)}.`
            : 'No breakpoints.',
        ),
      ]),
    );
  };
}

function prepareStep(commandLine: CommandLine): Action {
  const words = operandWords(commandLine);
  const counts = parseNumbers(
    commandLine,
    words.filter((word) => !isGranularity(word)),
    'the number of steps',
    LIMITS.trace,
  );
  if (counts.length > 1) failMisused(commandLine);
  const stepping = { granularity: parseGranularity(words), steps: counts.at(0) ?? 1 };
  return async (context) => {
    if (context.nextRunKind === 'start' || context.nextRunKind === 'boot') context.stepping = stepping;
    else await context.operator.resume(stepping);
  };
}

function prepareTrace(commandLine: CommandLine): Action {
  const words = operandWords(commandLine);
  const onOff = words.filter((word) => !isGranularity(word));
  if (!['', 'on', 'off'].includes(onOff.join(' '))) failMisused(commandLine);
  const trace = onOff[0] === 'off' ? undefined : { granularity: parseGranularity(words), once: onOff.length === 0 };
  return async ({ computer, operator, output, nextRunKind }) => {
    computer.settings.trace = trace;
    if (nextRunKind || !trace?.once) return;
    if (isMidway(computer.haltedProgram?.reason)) await operator.resume();
    else output.report(note('the next run will be traced'));
  };
}

/** The switches as a mask, in which bit 0 is switch 1. */
const ALL_SWITCHES = 0o77;

const IS_DOWN = new Map([
  ['on', true],
  ['down', true],
  ['off', false],
  ['up', false],
]);

/**
 * Reads operands such as `1 2 down 3 up`. Each `down` or `up` applies to the numbers before it, or to all six switches
 * if there are none. Numbers with neither word after them are `pending` at the end, and are put down.
 */
function prepareSwitch(commandLine: CommandLine): Action {
  const words = operandWords(commandLine);
  let down = 0;
  let up = 0;
  let pending = 0;
  for (const word of words) {
    const isDown = IS_DOWN.get(word);
    if (isDown === undefined) {
      pending |= 1 << (parseNumbers(commandLine, [word], 'the number of a sense switch', 6)[0] - 1);
    } else if (isDown) {
      down |= pending || ALL_SWITCHES;
      pending = 0;
    } else {
      up |= pending || ALL_SWITCHES;
      pending = 0;
    }
  }
  return ({ computer: { cpu }, output, nextRunKind }) => {
    cpu.state.switches = (cpu.state.switches & ~up) | down | pending;
    if (nextRunKind && words.length > 0) return;
    const downNumbers = [1, 2, 3, 4, 5, 6].filter((number) => (cpu.state.switches >> (number - 1)) & 1).map(String);
    output.show(
      display('switches', [
        paragraph(
          downNumbers.length > 0 ? `Sense switches down: ${joinWords(downNumbers)}.` : 'All sense switches are up.',
        ),
      ]),
    );
  };
}

export const BREAK: Command = {
  name: 'break',
  operands: '[N ...] [off]',
  help: {
    summary: 'Halts the program before a numbered statement, as in %break 10.',
    details: [
      'Halts before every statement numbered N, in this cell and in later ones. It lasts until %break off. With no number, it lists the breakpoints.',
    ],
    options: [['off', 'Removes the breakpoints that are named, or all of them.']],
    example: ['%break 10\n   X = 2.\n10 Y = X*X\n%vars'],
  },
  words: ['off'],
  role: ({ text }) => (/^[\d\s,]+$/.test(text) ? 'setting' : undefined),
  prepare: prepareBreak,
};

export const STEP: Command = {
  name: 'step',
  operands: '[COUNT] [instruction]',
  help: {
    summary: 'Runs a program one statement at a time.',
    details: [
      'Above a program, it runs the first statement and halts. Anywhere else, it runs the next statement of the halted program.',
    ],
    options: [
      ['COUNT', 'Runs that many steps.'],
      ['instruction', 'Steps by 704 instructions, and not by statements.'],
    ],
    example: ['%step\nX = 2.\nY = X*X\nZ = Y + 1.', '%step'],
  },
  words: ['instruction'],
  role: () => 'resume',
  prepare: prepareStep,
};

export const CONTINUE: Command = {
  name: 'continue',
  operands: '',
  help: {
    summary: 'Lets a halted program go on.',
    details: [
      "Goes on after a breakpoint, a step, a PAUSE, an interrupt, an error or the last card. Other cells may run first, and may change the program's variables.",
    ],
    example: ['X = 1.\nPAUSE\nPRINT 1, X', 'X = 5.\n%continue'],
  },
  role: () => 'resume',
  prepare(commandLine) {
    expectNoOperands(commandLine);
    return ({ operator }) => operator.resume();
  },
};

export const TRACE: Command = {
  name: 'trace',
  operands: '[on | off] [instruction]',
  help: {
    summary: 'Shows what each statement of a run does.',
    details: [
      'Shows the registers, and the variables that changed, after each statement of the next run. Alone in a cell, it traces the rest of a halted program.',
    ],
    options: [
      ['on, off', '%trace on traces every run, until %trace off.'],
      ['instruction', 'Traces 704 instructions, and not statements.'],
    ],
    example: ['%trace\nX = 2.\nY = X*X'],
  },
  words: ['on', 'off', 'instruction'],
  role: ({ text }) => (/off/i.test(text) ? undefined : 'setting'),
  prepare: prepareTrace,
};

export const SWITCH: Command = {
  name: 'switch',
  operands: '[N ...] [down | up]',
  help: {
    summary: 'Sets the sense switches, which a program can test.',
    details: [
      'The console has six sense switches, which IF (SENSE SWITCH N) tests. With no numbers, down and up apply to all six. With nothing after it, the command shows which are down. You can also write on for down, and off for up.',
    ],
    example: ['%switch 1 down\n  X = 0.\n  IF (SENSE SWITCH 1) 5, 6\n5 X = 1.\n6 PRINT 1, X'],
  },
  words: ['down', 'up'],
  role: ({ text }) => (text === '' ? undefined : 'setting'),
  prepare: prepareSwitch,
};
