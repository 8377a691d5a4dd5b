/** The kernel beside ipykernel and tslab. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { writeSpec } from '../kernel/cli/install.js';
import { tslabSpec } from '../kernel/cli/lab.js';
import { PACKAGE_NAME, packagePath } from '../kernel/node/package.js';
import { RUNS, median, type Row } from './measure.js';

type Figure = 'launch' | 'trip' | 'fresh' | 'used' | 'own';

const CELLS = { [PACKAGE_NAME]: ['6*7', '42'], python3: ['6*7', '42'], tslab: ['6*7', '42'] };

const FIGURES: readonly (readonly [Figure, work: string, unit: string])[] = [
  ['launch', 'launch to kernel_info reply', 'ms'],
  ['trip', 'round trip of a one-line cell', 'ms'],
  ['fresh', 'resident memory, idle after launch', 'MB'],
  ['used', 'resident memory, idle after 60 cells', 'MB'],
  ['own', 'the part of that which is not shared', 'MB'],
];

function python(): string {
  const venv = packagePath('.cache/bench');
  if (!existsSync(`${venv}/share/jupyter/kernels/python3`)) {
    execFileSync('python3', ['-m', 'venv', '--clear', venv]);
    execFileSync(`${venv}/bin/python`, ['-m', 'pip', 'install', '--quiet', 'ipykernel']);
  }
  return `${venv}/bin/python`;
}

export async function* kernelRows(): AsyncGenerator<Row> {
  const program = python();
  const data = packagePath('.cache/bench-kernels');
  await writeSpec(data);
  await writeSpec(data, 'tslab', tslabSpec());
  const env = { ...process.env, JUPYTER_PATH: data, IPYTHONDIR: `${data}/ipython` };
  const printed = execFileSync(program, [packagePath('bench/kernels.py'), JSON.stringify(CELLS), String(RUNS)], {
    env,
    encoding: 'utf8',
  });
  const runs = JSON.parse(printed) as Record<string, Record<Figure, number>>[];
  for (const [figure, work, unit] of FIGURES) {
    const [ours, ipykernel, tslab] = Object.keys(CELLS).map((name) => median(runs.map((run) => run[name][figure])));
    const shown = (amount: number): string => `${amount.toFixed(figure === 'trip' ? 1 : 0)} ${unit}`;
    yield {
      work,
      ours: shown(ours),
      peer: `ipykernel ${shown(ipykernel)}, tslab ${shown(tslab)}`,
      ratio: ours / ipykernel,
    };
  }
}
