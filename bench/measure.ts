/** Helpers that the benchmarks share, for timing, averaging and checking results. */
import assert from 'node:assert/strict';
import type { Machine, SessionEvent } from '../src/index.js';
import { CORE_SIZE } from '../src/machine/word.js';

/** How many times each measurement is repeated. */
export const RUNS = 9;

/** One row of the printed table. */
export interface ReportRow {
  /** What was measured. */
  readonly work: string;
  readonly ours?: string;
  /** The figure to compare ours with, such as another simulator's. */
  readonly peer?: string;
  readonly ratio?: number;
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timeMilliseconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Returns the median of each measurement. The measurements take turns, so that load on the host affects all alike. */
export async function measureMedians(...measurements: (() => number | Promise<number>)[]): Promise<number[]> {
  const samples = measurements.map((): number[] => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [at, measure] of measurements.entries()) samples[at].push(await measure());
  }
  return samples.map(median);
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, each) => sum + Math.log(each), 0) / values.length);

/** Returns a cell's halt event. Throws if the cell gave an error or a warning, or ran nothing. */
export function expectCleanHalt(events: readonly SessionEvent[]): Extract<SessionEvent, { kind: 'halt' }> {
  assert.deepEqual(
    events.filter(({ kind }) => kind === 'error' || kind === 'warning'),
    [],
  );
  return events.find((event) => event.kind === 'halt') ?? assert.fail('nothing ran');
}

export const readCore = (machine: Machine): number[] =>
  Array.from({ length: CORE_SIZE }, (_, address) => machine.read(address));
