/** Compares the kernel's start-up time, latency and memory with ipykernel's and tslab's, using `kernels.py`. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { writeSpec } from '../kernel/cli/install.js';
import { findTslabSpec } from '../kernel/cli/lab.js';
import { PACKAGE_NAME, packagePath } from '../kernel/node/package.js';
import { RUNS, median, type ReportRow } from './measure.js';

type Metric = 'launch' | 'roundTrip' | 'memoryAtStart' | 'memoryAfterCells' | 'unsharedMemory';

/** For each kernel, a cell to run and the text that its output must contain. */
const CELLS = { [PACKAGE_NAME]: ['6*7', '42'], python3: ['6*7', '42'], tslab: ['6*7', '42'] };

const METRICS: readonly (readonly [Metric, work: string, unit: string])[] = [
  ['launch', 'launch to kernel_info reply', 'ms'],
  ['roundTrip', 'round trip of a one-line cell', 'ms'],
  ['memoryAtStart', 'resident memory, idle after launch', 'MB'],
  ['memoryAfterCells', 'resident memory, idle after 60 cells', 'MB'],
  ['unsharedMemory', 'the part of that which is not shared', 'MB'],
];

/** Returns the path of a Python that has ipykernel, and installs one in `.cache` if necessary. */
function ensurePython(): string {
  const venv = packagePath('.cache/bench');
  if (!existsSync(`${venv}/share/jupyter/kernels/python3`)) {
    execFileSync('python3', ['-m', 'venv', '--clear', venv]);
    execFileSync(`${venv}/bin/python`, ['-m', 'pip', 'install', '--quiet', 'ipykernel']);
  }
  return `${venv}/bin/python`;
}

export async function* kernelRows(): AsyncGenerator<ReportRow> {
  const python = ensurePython();
  const dataFolder = packagePath('.cache/bench-kernels');
  await writeSpec(dataFolder);
  await writeSpec(dataFolder, 'tslab', findTslabSpec());
  const env = { ...process.env, JUPYTER_PATH: dataFolder, IPYTHONDIR: `${dataFolder}/ipython` };
  const printed = execFileSync(python, [packagePath('bench/kernels.py'), JSON.stringify(CELLS), String(RUNS)], {
    env,
    encoding: 'utf8',
  });
  const runs = JSON.parse(printed) as Record<string, Record<Metric, number>>[];
  for (const [metric, work, unit] of METRICS) {
    const [ours, ipykernel, tslab] = Object.keys(CELLS).map((name) => median(runs.map((run) => run[name][metric])));
    const format = (amount: number): string => `${amount.toFixed(metric === 'roundTrip' ? 1 : 0)} ${unit}`;
    yield {
      work,
      ours: format(ours),
      peer: `ipykernel ${format(ipykernel)}, tslab ${format(tslab)}`,
      ratio: ours / ipykernel,
    };
  }
}
