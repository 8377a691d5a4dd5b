/**
 * `node one-cell.js [run-only | no-history] < PROGRAM` runs a FORTRAN program in a new session, and prints a
 * `CellMeasurement` as JSON. `programs.ts` starts it, so that each timing is of a fresh process. With `run-only`,
 * compiling is not timed. With `no-history`, the session records nothing.
 */
import { readFileSync } from 'node:fs';
import { Session } from '../kernel/index.js';
import { expectCleanHalt, readCore } from './measure.js';

export interface CellMeasurement {
  readonly milliseconds: number;
  /** The process's peak resident memory. */
  readonly megabytes: number;
  readonly instructions: number;
  /** The 704's memory when the program ended. */
  readonly core: readonly number[];
}

const source = readFileSync(0, 'utf8'); // Standard input.
const isRunOnly = process.argv[2] === 'run-only';
let start = performance.now();
const session = new Session({ keepsHistory: process.argv[2] !== 'no-history' });
if (isRunOnly) {
  // Compile and load the program, and stop after its first statement.
  await session.execute(`%step\n${source}`);
  start = performance.now();
}
const { instructions } = expectCleanHalt(await session.execute(isRunOnly ? '%continue' : source));
const milliseconds = performance.now() - start;
const megabytes = process.resourceUsage().maxRSS / 1024; // `maxRSS` is in kilobytes.
console.log(
  JSON.stringify({ milliseconds, megabytes, instructions, core: readCore(session.machine) } satisfies CellMeasurement),
);
