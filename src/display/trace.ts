/**
 * Renders a trace as a table with one row for each step of a run. A row shows what ran, what it set, and the registers
 * afterwards, with those that changed highlighted. The registers are the accumulator (AC), the multiplier-quotient (MQ)
 * and the index registers (XR).
 */
import { accumulatorWord, type MachineState } from '../machine/machine.js';
import { octal } from '../machine/word.js';
import { guessValue } from './console.js';
import { display, type Display } from './display.js';
import { table, type TableColumn } from './table.js';

/** One step of a trace, with the machine's state before and after it. */
export interface TraceStep {
  /** The statement or instruction that ran. */
  readonly text: string;
  readonly before: MachineState;
  readonly after: MachineState;
  /** Text such as `X = 1.5` for each variable that changed. */
  readonly effects: readonly string[];
}

const REGISTER_COLUMNS: readonly (readonly [title: string, show: (state: MachineState) => string])[] = [
  ['AC', (state) => `${state.acSign ? '-' : '+'}${octal(state.ac)}`],
  ['AC value', (state) => guessValue(accumulatorWord(state))],
  ['MQ', (state) => octal(state.mq)],
  ['XR1', (state) => octal(state.xr[0], 5)],
  ['XR2', (state) => octal(state.xr[1], 5)],
  ['XR4', (state) => octal(state.xr[2], 5)],
];

const INDICATOR_NAMES = { acOverflow: 'AC overflow', mqOverflow: 'MQ overflow', divideCheck: 'divide check' } as const;

/** Describes each indicator or sense light that a step turned on or off, such as `AC overflow on`. */
function describeIndicatorChanges({ before, after }: TraceStep): string[] {
  const changedIndicators = (Object.keys(INDICATOR_NAMES) as (keyof typeof INDICATOR_NAMES)[]).filter(
    (key) => before[key] !== after[key],
  );
  const changedLights = [1, 2, 3, 4].filter((light) => ((before.lights ^ after.lights) >> (light - 1)) & 1);
  const onOrOff = (on: unknown): string => (on ? 'on' : 'off');
  return [
    ...changedIndicators.map((key) => `${INDICATOR_NAMES[key]} ${onOrOff(after[key])}`),
    ...changedLights.map((light) => `light ${light} ${onOrOff((after.lights >> (light - 1)) & 1)}`),
  ];
}

export function traceDisplay(steps: readonly TraceStep[]): Display {
  const columns: TableColumn[] = [
    { title: 'ran' },
    { title: 'and set' },
    ...REGISTER_COLUMNS.map(([title]): TableColumn => ({ title, holds: 'numbers' })),
  ];
  const rows = steps.map((step) => [
    step.text,
    [...step.effects, ...describeIndicatorChanges(step)].join(', '),
    ...REGISTER_COLUMNS.map(([, show]) => ({
      text: show(step.after),
      changed: show(step.after) !== show(step.before),
    })),
  ]);
  return display('trace', [table(columns, rows)]);
}
