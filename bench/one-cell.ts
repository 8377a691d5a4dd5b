/** `node one-cell.js [apart] < PROGRAM` runs it in a new session, and prints what that took and left. */
import { readFileSync } from 'node:fs';
import { Session } from '../kernel/index.js';
import { coreOf, haltOf } from './measure.js';

export interface Timed {
  readonly milliseconds: number;
  readonly megabytes: number;
  readonly instructions: number;
  readonly core: readonly number[];
}

// With `apart`, compiling is not timed.
const source = readFileSync(0, 'utf8');
const isApart = process.argv[2] === 'apart';
let start = performance.now();
const session = new Session();
if (isApart) {
  await session.execute(`%step\n${source}`);
  start = performance.now();
}
const { instructions } = haltOf(await session.execute(isApart ? '%continue' : source));
const milliseconds = performance.now() - start;
const megabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ milliseconds, megabytes, instructions, core: coreOf(session.machine) } satisfies Timed));
