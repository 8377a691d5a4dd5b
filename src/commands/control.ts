/** `%break`, `%step`, `%continue` and `%trace`, which control a run, and `%switch`, which sets the sense switches. */
import { display, paragraph } from '../display/display.js';
import { LIMITS } from '../limits.js';
import type { StepGranularity } from '../runtime/computer.js';
import { numberedBreakpoints } from '../runtime/debug/breakpoints.js';
import { isMidway } from '../runtime/events.js';
import { fail, note, warning } from '../text/diagnostic.js';
import { joinWords } from '../text/words.js';
import { misused, expectNoOperands, operandWords, type Action, type Command, type Request } from './command.js';

const isGranularity = (word: string): boolean => /^(instruction|statement)s?$/.test(word);
const parseGranularity = (words: readonly string[]): StepGranularity =>
  words.some((word) => word.startsWith('instruction')) ? 'instruction' : 'statement';

function parseNumbers(request: Request, words: readonly string[], what: string, max: number): number[] {
  return words.map((word) => {
    if (!/^\d+$/.test(word)) misused(request);
    return Number(word) >= 1 && Number(word) <= max ? Number(word) : fail(`${what} must be from 1 to ${max}`);
  });
}

function prepareBreak(request: Request): Action {
  const words = operandWords(request);
  const off = words.includes('off');
  const numbers = parseNumbers(
    request,
    words.filter((word) => word !== 'off'),
    'a statement number',
    99999,
  );
  return ({ computer, output, nextRunKind }) => {
    const { breakStatements: breakpoints, loader } = computer;
    if (off && numbers.length === 0) breakpoints.clear();
    for (const number of numbers) breakpoints[off ? 'delete' : 'add'](number);
    if (nextRunKind && words.length > 0) return;
    const help = computer.isBooted
      ? 'a breakpoint cannot be an address in what was booted, but %step and %trace work'
      : undefined;
    for (const number of off ? [] : numbers) {
      if (numberedBreakpoints(loader, new Set([number])).length > 0) continue;
      output.report(warning(`no resident statement is numbered ${number} yet`, { help }));
    }
    const all = [...breakpoints].sort((a, b) => a - b).map(String);
    output.show(
      display('breakpoints', [
        paragraph(
          all.length > 0
            ? `The machine halts before statement${all.length > 1 ? 's' : ''} ${joinWords(all)}.`
            : 'No breakpoints.',
        ),
      ]),
    );
  };
}

function prepareStep(request: Request): Action {
  const words = operandWords(request);
  const counts = parseNumbers(
    request,
    words.filter((word) => !isGranularity(word)),
    'the number of steps',
    LIMITS.trace,
  );
  if (counts.length > 1) misused(request);
  const stepping = { granularity: parseGranularity(words), steps: counts.at(0) ?? 1 };
  return (context) =>
    context.nextRunKind === 'start' || context.nextRunKind === 'boot'
      ? void (context.stepping = stepping)
      : context.operator.resume(stepping);
}

function prepareTrace(request: Request): Action {
  const words = operandWords(request);
  const modes = words.filter((word) => !isGranularity(word));
  if (!['', 'on', 'off'].includes(modes.join(' '))) misused(request);
  const trace = modes[0] === 'off' ? undefined : { granularity: parseGranularity(words), once: modes.length === 0 };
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
 * Each of `down` and `up` applies to the numbers before it, or to all six switches if there are none. Numbers at the
 * end go down.
 */
function prepareSwitch(request: Request): Action {
  const words = operandWords(request);
  let down = 0;
  let up = 0;
  let pending = 0;
  for (const word of words) {
    const isDown = IS_DOWN.get(word);
    if (isDown === undefined) pending |= 1 << (parseNumbers(request, [word], 'the number of a sense switch', 6)[0] - 1);
    else if (isDown) {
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
    const all = [1, 2, 3, 4, 5, 6].filter((number) => (cpu.state.switches >> (number - 1)) & 1).map(String);
    output.show(
      display('switches', [
        paragraph(all.length > 0 ? `Sense switches down: ${joinWords(all)}.` : 'All sense switches are up.'),
      ]),
    );
  };
}

export const BREAK: Command = {
  name: 'break',
  operands: '[N ...] [off]',
  meaning: 'Halts before every statement numbered N, until turned off.',
  words: ['off'],
  role: ({ text }) => (/^[\d\s,]+$/.test(text) ? 'setting' : undefined),
  prepare: prepareBreak,
};

export const STEP: Command = {
  name: 'step',
  operands: '[COUNT] [instruction]',
  meaning: 'Runs one statement or instruction, or several: of the statements below it, or else of the halted program.',
  words: ['instruction'],
  role: () => 'resume',
  prepare: prepareStep,
};

export const CONTINUE: Command = {
  name: 'continue',
  operands: '',
  meaning: 'Goes on after any halt.',
  role: () => 'resume',
  prepare(request) {
    expectNoOperands(request);
    return ({ operator }) => operator.resume();
  },
};

export const TRACE: Command = {
  name: 'trace',
  operands: '[on | off] [instruction]',
  meaning:
    'Shows the registers after each step of the next run, or of every run. Alone in a cell, it goes on with a halted program.',
  words: ['on', 'off', 'instruction'],
  role: ({ text }) => (/off/i.test(text) ? undefined : 'setting'),
  prepare: prepareTrace,
};

export const SWITCH: Command = {
  name: 'switch',
  operands: '[N ...] [down | up]',
  meaning: 'Sets sense switches, from 1 to 6. on means down, and off means up.',
  words: ['down', 'up'],
  role: ({ text }) => (text === '' ? undefined : 'setting'),
  prepare: prepareSwitch,
};
