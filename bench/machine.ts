/** The bare machine beside SIMH, on two recorded loops. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inPackage } from '../kernel/node/package.js';
import { Cpu } from '../src/machine/cpu.js';
import { Machine } from '../src/machine/machine.js';
import { compared, medians, milliseconds, type Row } from './measure.js';

interface Recorded {
  readonly passes: number;
  readonly instructions: number;
  readonly nominalCycles: number;
  readonly final: { readonly mem: Readonly<Record<string, string>> };
}

interface Loop {
  readonly name: string;
  readonly start: string;
  readonly words: readonly (readonly string[])[];
  readonly passesAt: string;
  readonly runs: readonly Recorded[];
}

const octal = (text: string): number => parseInt(text, 8);
const wordsFor = (loop: Loop, { passes }: Recorded): (readonly string[])[] => [
  ...loop.words,
  [loop.passesAt, passes.toString(8)],
];

/** Millions of instructions a second. */
async function ours(machine: Machine, loop: Loop, recorded: Recorded): Promise<number> {
  for (const [address, word] of wordsFor(loop, recorded)) machine.write(octal(address), octal(word));
  machine.setState({ ic: octal(loop.start) });
  const time = await milliseconds(() => machine.run(Infinity));
  assert.deepEqual([machine.instructions, machine.cycles], [recorded.instructions, recorded.nominalCycles]);
  for (const [address, word] of Object.entries(recorded.final.mem)) {
    assert.equal(machine.read(octal(address)), octal(word));
  }
  return recorded.instructions / time / 1000;
}

async function simhMilliseconds(loop: Loop, recorded: Recorded): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'fortran704-bench-'));
  const [script, wanted] = [join(folder, 'loop.ini'), Object.entries(recorded.final.mem)];
  const deposits = wordsFor(loop, recorded).map(([address, word]) => `d ${address} ${word}`);
  writeFileSync(
    script,
    [
      'set cpu 7090',
      'd FTRAP 0',
      'd MULTI 1',
      ...deposits,
      `d PC ${loop.start}`,
      'go',
      ...wanted.map(([address]) => `e ${address}`),
      'quit',
      '',
    ].join('\n'),
  );
  let shown = '';
  const time = await milliseconds(
    () => (shown = execFileSync('i7094', [script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })),
  ).finally(() => rmSync(folder, { recursive: true }));
  for (const [address, word] of wanted) {
    assert.match(shown, new RegExp(`^${octal(address).toString(8)}:\\s+${word}$`, 'm'));
  }
  return time;
}

/** The time of a single pass stands for the simulator's start, and is taken off. */
async function simh(loop: Loop): Promise<number> {
  const [short, long] = loop.runs;
  return (
    (long.instructions - short.instructions) /
    ((await simhMilliseconds(loop, long)) - (await simhMilliseconds(loop, short))) /
    1000
  );
}

export async function* machineRows(): AsyncGenerator<Row> {
  const { loops } = JSON.parse(readFileSync(inPackage('test/fixtures/cpu/loops.json'), 'utf8')) as { loops: Loop[] };
  const mips = (speed: number): string => `${speed.toFixed(0)} MIPS`;
  for (const loop of loops) {
    const [, long] = loop.runs;
    const [fast, peer] = await medians(
      () => ours(new Machine(), loop, long),
      () => simh(loop),
    );
    yield compared(`${loop.name} loop, Machine.run`, mips(fast), `i7094 ${mips(peer)}`, fast / peer, 'at least', 3);
    const plain = await ours(Machine.of(new Cpu({ price: Infinity })), loop, long);
    yield {
      work: `${loop.name} loop, interpreter alone (one run)`,
      ours: mips(plain),
      peer: `i7094 ${mips(peer)}`,
      ratio: (plain / peer).toFixed(2),
      goal: '',
    };
  }
}
