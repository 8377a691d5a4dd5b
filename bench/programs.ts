/** Whole programs: their time beside SIMH's on the same core image, and their cycles beside those of IBM's object code. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { csvParse } from 'd3-dsv';
import { packagePath } from '../kernel/node/package.js';
import { Session } from '../src/index.js';
import { withThousands } from '../src/text/words.js';
import { coreOf, geometricMean, haltOf, medians, type Row } from './measure.js';
import type { Timed } from './one-cell.js';
import { simhMilliseconds, type Image } from './simh.js';

const [WORKLOADS, CODE] = ['workloads', 'code'].map((name) => packagePath(`test/fixtures/${name}`));

function inNewProcess(source: string, ...flags: string[]): Timed {
  const program = fileURLToPath(new URL('one-cell.js', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [program, ...flags], { input: source, encoding: 'utf8' })) as Timed;
}

/** One step leaves core as it was loaded, and SIMH takes that step again. It must change each word as we do. */
async function imageOf(source: string): Promise<Image> {
  const session = new Session();
  await session.execute(`%step 1 instruction\n${source}`);
  const loaded = coreOf(session.machine);
  const ended = inNewProcess(source).core;
  return {
    words: new Map([...loaded.entries()].filter(([, word]) => word !== 0)),
    start: session.machine.getState().ic - 1,
    expected: new Map([...ended.entries()].filter(([address, word]) => word !== loaded[address])),
  };
}

async function timedRow(work: string, source: string, ...flags: string[]): Promise<Row & { ratio: number }> {
  const image = await imageOf(source);
  const runs: Timed[] = [];
  const [ours, peer] = await medians(
    () => runs[runs.push(inNewProcess(source, ...flags)) - 1].milliseconds,
    () => simhMilliseconds(image),
  );
  return {
    work: `${work}, ${(runs[0].instructions / 1e6).toFixed(0)} million instructions`,
    ours: `${ours.toFixed(0)} ms, ${Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0)} MB`,
    peer: `i7094 ${peer.toFixed(0)} ms`,
    ratio: peer / ours,
  };
}

export async function* workloadRows(): AsyncGenerator<Row> {
  const ratios: number[] = [];
  for (const file of readdirSync(WORKLOADS)) {
    const row = await timedRow(file.replace('.f', ''), readFileSync(`${WORKLOADS}/${file}`, 'utf8'));
    ratios.push(row.ratio);
    yield row;
  }
  yield { work: '**geometric mean**', ratio: geometricMean(ratios) };
}

/** Five words to a statement, on variables that stay near 1. */
function longLoop(words: number): string {
  const name = (at: number): string => `V${at % 97}`;
  const formulas = [
    (at: number): string => `${name(at)} = ${name(7 * at + 1)}*.5 + ${name(3 * at + 2)} - ${name(at + 5)}`,
    (at: number): string => `${name(at)} = ${name(5 * at + 3)}*.25 - .125 + .875`,
    (at: number): string => `${name(at)} = (${name(at + 9)} + 3.)/4.\nK = K`,
  ];
  const lines = [
    ...Array.from({ length: 97 }, (_, at) => `${name(at)} = 1.${at}`),
    `K = 0\nDO 9 N = 1, ${Math.round(LONG_RUN / words)}`,
    ...Array.from({ length: words / 5 }, (_, at) => formulas[at % 3](at)),
    '9 CONTINUE\nSTOP',
  ];
  return lines.join('\n');
}

const LONG_RUN = 100e6;

export async function* longLoopRows(): AsyncGenerator<Row> {
  for (const words of [5000, 19_000]) {
    yield await timedRow(`a loop of ${withThousands(words)} words`, longLoop(words), 'apart');
    yield await timedRow('the same with compiling', longLoop(words));
  }
}

export async function* objectCodeRows(): AsyncGenerator<Row> {
  const ratios: number[] = [];
  for (const { program, cycles: ibm } of csvParse(readFileSync(`${CODE}/ibm.csv`, 'utf8'))) {
    const file = [WORKLOADS, CODE].map((folder) => `${folder}/${program}.f`).find(existsSync) as string;
    const { cycles } = haltOf(await new Session().execute(readFileSync(file, 'utf8')));
    const ratio = ratios[ratios.push(cycles / Number(ibm)) - 1];
    yield { work: program, ours: `${withThousands(cycles)} cycles`, peer: `IBM ${withThousands(Number(ibm))}`, ratio };
  }
  yield { work: '**geometric mean**', ratio: geometricMean(ratios) };
}
