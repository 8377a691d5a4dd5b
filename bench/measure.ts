/** Medians, rows of the report, and the checks that several parts make. */
import assert from 'node:assert/strict';
import type { Machine, SessionEvent } from '../src/index.js';
import { CORE_SIZE } from '../src/machine/word.js';

export const RUNS = 9;

export interface Row {
  readonly work: string;
  readonly ours?: string;
  readonly peer?: string;
  readonly ratio?: number;
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function milliseconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median of each measurement. They take turns, so that a busy spell of the computer falls on all alike. */
export async function medians(...measurements: (() => number | Promise<number>)[]): Promise<number[]> {
  const samples = measurements.map((): number[] => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [at, measure] of measurements.entries()) samples[at].push(await measure());
  }
  return samples.map(median);
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, each) => sum + Math.log(each), 0) / values.length);

export function haltOf(events: readonly SessionEvent[]): Extract<SessionEvent, { kind: 'halt' }> {
  assert.deepEqual(
    events.filter(({ kind }) => kind === 'error' || kind === 'warning'),
    [],
  );
  return events.find((event) => event.kind === 'halt') ?? assert.fail('nothing ran');
}

export const coreOf = (machine: Machine): number[] =>
  Array.from({ length: CORE_SIZE }, (_, address) => machine.read(address));
