/** The registers after each step of a run, with what changed marked. */
import { accumulatorWord, type MachineState } from '../machine/machine.js';
import { octal } from '../machine/word.js';
import { likelyValue } from './console.js';
import { display, type Display } from './display.js';
import { table, type Column } from './table.js';

export interface Step {
  /** The statement or instruction that ran. */
  readonly text: string;
  readonly before: MachineState;
  readonly after: MachineState;
  /** `X = 1.5` for each variable that changed. */
  readonly effects: readonly string[];
}

const REGISTERS: readonly (readonly [title: string, show: (state: MachineState) => string])[] = [
  ['AC', (state) => `${state.acSign ? '-' : '+'}${octal(state.ac)}`],
  ['AC value', (state) => likelyValue(accumulatorWord(state))],
  ['MQ', (state) => octal(state.mq)],
  ['XR1', (state) => octal(state.xr[0], 5)],
  ['XR2', (state) => octal(state.xr[1], 5)],
  ['XR4', (state) => octal(state.xr[2], 5)],
];

const INDICATORS = { acOverflow: 'AC overflow', mqOverflow: 'MQ overflow', divideCheck: 'divide check' } as const;

function indicatorEffects({ before, after }: Step): string[] {
  const keys = (Object.keys(INDICATORS) as (keyof typeof INDICATORS)[]).filter((key) => before[key] !== after[key]);
  const lights = [1, 2, 3, 4].filter((light) => ((before.lights ^ after.lights) >> (light - 1)) & 1);
  const state = (on: unknown): string => (on ? 'on' : 'off');
  return [
    ...keys.map((key) => `${INDICATORS[key]} ${state(after[key])}`),
    ...lights.map((light) => `light ${light} ${state((after.lights >> (light - 1)) & 1)}`),
  ];
}

export function traceDisplay(steps: readonly Step[]): Display {
  const columns: Column[] = [
    { title: 'ran' },
    { title: 'and set' },
    ...REGISTERS.map(([title]): Column => ({ title, holds: 'numbers' })),
  ];
  const rows = steps.map((step) => [
    step.text,
    [...step.effects, ...indicatorEffects(step)].join(', '),
    ...REGISTERS.map(([, show]) => ({ text: show(step.after), changed: show(step.after) !== show(step.before) })),
  ]);
  return display('trace', [table(columns, rows)]);
}
