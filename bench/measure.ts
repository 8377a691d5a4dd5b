/** Medians, and rows of the report. */
export const RUNS = 5;

export interface Row {
  readonly work: string;
  readonly ours: string;
  readonly peer: string;
  readonly ratio: string;
  readonly goal: string;
  /** Undefined if there is no goal, or no peer to compare with. */
  readonly reached?: boolean;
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

export function compared(
  work: string,
  ours: string,
  peer: string,
  ratio: number,
  bound: 'at least' | 'at most',
  goal: number,
): Row {
  return {
    work,
    ours,
    peer,
    ratio: ratio.toFixed(2),
    goal: `${bound} ${goal}`,
    reached: bound === 'at least' ? ratio >= goal : ratio <= goal,
  };
}
