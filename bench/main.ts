/**
 * `npm run bench [part ...]` runs the benchmarks and prints a Markdown table. It fails if a result is wrong, or if a
 * program that we compare with is not installed. docs/performance.md explains each part.
 */
import { cpus } from 'node:os';
import { printError } from '../kernel/node/errors.js';
import { messageOf } from '../src/text/words.js';
import { kernelRows } from './kernels.js';
import { machineRows } from './machine.js';
import { RUNS, type ReportRow } from './measure.js';
import { longLoopRows, objectCodeRows, workloadRows } from './programs.js';
import { recordingRows } from './recording.js';
import { cycleRows, growthRows, guardRows } from './session.js';

const PARTS = new Map<string, () => AsyncGenerator<ReportRow>>([
  ['programs', workloadRows],
  ['long', longLoopRows],
  ['machine', machineRows],
  ['guards', guardRows],
  ['recording', recordingRows],
  ['code', objectCodeRows],
  ['cycles', cycleRows],
  ['kernels', kernelRows],
  ['growth', growthRows],
]);

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}. Medians of ${RUNS}.\n`);
console.log('| Work | Ours | Beside | Ratio |\n|---|---|---|---|');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : PARTS.keys()) {
  try {
    const part = PARTS.get(name);
    if (!part) throw new Error(`the parts are ${[...PARTS.keys()].join(', ')}`);
    for await (const { work, ours, peer, ratio } of part()) {
      console.log(`| ${[work, ours, peer, ratio?.toFixed(2)].join(' | ')} |`);
    }
  } catch (thrown) {
    printError(
      `${name} COULD NOT BE MEASURED: ${messageOf(thrown).replace('spawnSync i7094 ENOENT', "i7094 is not installed; it is in Debian's simh")}`,
    );
    process.exitCode = 1;
  }
}
