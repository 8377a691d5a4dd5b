/**
 * Benchmarks whole FORTRAN programs. Their running time is compared with the SIMH simulator's on the same machine code.
 * Their count of 704 cycles is compared with that of the code from IBM's own compiler.
 */
import { csvParse } from 'd3-dsv';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../kernel/node/package.js';
import { Session } from '../src/index.js';
import { withThousands } from '../src/text/words.js';
import { expectCleanHalt, geometricMean, measureMedians, readCore, type ReportRow } from './measure.js';
import type { CellMeasurement } from './one-cell.js';
import { simhMilliseconds, type CoreImage } from './simh.js';

export const WORKLOADS_FOLDER = packagePath('test/fixtures/workloads');
const CODE_FOLDER = packagePath('test/fixtures/code');

export function runInNewProcess(source: string, ...flags: string[]): CellMeasurement {
  const program = fileURLToPath(new URL('one-cell.js', import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [program, ...flags], { input: source, encoding: 'utf8' }),
  ) as CellMeasurement;
}

/**
 * Compiles a program into an image of core for SIMH. The image's `expected` words are those that our own run changes.
 *
 * `%step 1 instruction` is used to load the program. That first instruction changes nothing in core, so SIMH can start
 * one word back and repeat it.
 */
async function buildImage(source: string): Promise<CoreImage> {
  const session = new Session();
  await session.execute(`%step 1 instruction\n${source}`);
  const loaded = readCore(session.machine);
  const ended = runInNewProcess(source).core;
  return {
    words: new Map([...loaded.entries()].filter(([, word]) => word !== 0)),
    start: session.machine.getState().ic - 1,
    expected: new Map([...ended.entries()].filter(([address, word]) => word !== loaded[address])),
  };
}

async function measureProgram(
  work: string,
  source: string,
  ...flags: string[]
): Promise<ReportRow & { ratio: number }> {
  const image = await buildImage(source);
  const runs: CellMeasurement[] = [];
  const [ours, peer] = await measureMedians(
    () => {
      const run = runInNewProcess(source, ...flags);
      runs.push(run);
      return run.milliseconds;
    },
    () => simhMilliseconds(image),
  );
  return {
    work: `${work}, ${(runs[0].instructions / 1e6).toFixed(0)} million instructions`,
    ours: `${ours.toFixed(0)} ms, ${Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0)} MB`,
    peer: `i7094 ${peer.toFixed(0)} ms`,
    ratio: peer / ours,
  };
}

export async function* workloadRows(): AsyncGenerator<ReportRow> {
  const ratios: number[] = [];
  for (const file of readdirSync(WORKLOADS_FOLDER)) {
    const row = await measureProgram(file.replace('.f', ''), readFileSync(`${WORKLOADS_FOLDER}/${file}`, 'utf8'));
    ratios.push(row.ratio);
    yield row;
  }
  yield { work: '**geometric mean**', ratio: geometricMean(ratios) };
}

const LONG_RUN_INSTRUCTIONS = 100e6;
const VARIABLE_COUNT = 97;

/**
 * Generates a program whose loop compiles to about `words` instructions, at five for each statement. The formulas keep
 * the variables near 1, so that nothing overflows.
 */
function buildLongLoop(words: number): string {
  const name = (at: number): string => `V${at % VARIABLE_COUNT}`;
  const formulas = [
    (at: number): string => `${name(at)} = ${name(7 * at + 1)}*.5 + ${name(3 * at + 2)} - ${name(at + 5)}`,
    (at: number): string => `${name(at)} = ${name(5 * at + 3)}*.25 - .125 + .875`,
    (at: number): string => `${name(at)} = (${name(at + 9)} + 3.)/4.\nK = K`,
  ];
  const lines = [
    ...Array.from({ length: VARIABLE_COUNT }, (_, at) => `${name(at)} = 1.${at}`),
    `K = 0\nDO 9 N = 1, ${Math.round(LONG_RUN_INSTRUCTIONS / words)}`,
    ...Array.from({ length: words / 5 }, (_, at) => formulas[at % 3](at)),
    '9 CONTINUE\nSTOP',
  ];
  return lines.join('\n');
}

export async function* longLoopRows(): AsyncGenerator<ReportRow> {
  for (const words of [5000, 19_000]) {
    yield await measureProgram(`a loop of ${withThousands(words)} words`, buildLongLoop(words), 'run-only');
    yield await measureProgram('the same with compiling', buildLongLoop(words));
  }
}

/** Compares the 704 cycles that each program takes with the figure recorded for the code from IBM's compiler. */
export async function* objectCodeRows(): AsyncGenerator<ReportRow> {
  const ratios: number[] = [];
  for (const { program, cycles: ibm } of csvParse(readFileSync(`${CODE_FOLDER}/ibm.csv`, 'utf8'))) {
    const file = [WORKLOADS_FOLDER, CODE_FOLDER].map((folder) => `${folder}/${program}.f`).find(existsSync) as string;
    const { cycles } = expectCleanHalt(await new Session().execute(readFileSync(file, 'utf8')));
    const ratio = cycles / Number(ibm);
    ratios.push(ratio);
    yield { work: program, ours: `${withThousands(cycles)} cycles`, peer: `IBM ${withThousands(Number(ibm))}`, ratio };
  }
  yield { work: '**geometric mean**', ratio: geometricMean(ratios) };
}
