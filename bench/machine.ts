/** The bare machine beside SIMH, on two recorded loops. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { packagePath } from '../kernel/node/package.js';
import { Cpu } from '../src/machine/cpu.js';
import { Machine } from '../src/machine/machine.js';
import { medians, milliseconds, type Row } from './measure.js';
import { simhMilliseconds, type Image, type Words } from './simh.js';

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
const wordsOf = (pairs: readonly (readonly string[])[]): Words =>
  new Map(pairs.map(([address, word]) => [octal(address), octal(word)]));

async function ours(machine: Machine, { words, start, expected }: Image, recorded: Recorded): Promise<number> {
  for (const [address, word] of words) machine.write(address, word);
  machine.setState({ ic: start });
  const time = await milliseconds(() => machine.run(Infinity));
  assert.deepEqual([machine.instructions, machine.cycles], [recorded.instructions, recorded.nominalCycles]);
  for (const [address, word] of expected) assert.equal(machine.read(address), word);
  return time;
}

export async function* machineRows(): AsyncGenerator<Row> {
  const { loops } = JSON.parse(readFileSync(packagePath('test/fixtures/cpu/loops.json'), 'utf8')) as { loops: Loop[] };
  for (const loop of loops) {
    const [, long] = loop.runs;
    const image: Image = {
      words: wordsOf([...loop.words, [loop.passesAt, long.passes.toString(8)]]),
      start: octal(loop.start),
      expected: wordsOf(Object.entries(long.final.mem)),
    };
    const [translated, interpreted, peer] = await medians(
      () => ours(new Machine(), image, long),
      () => ours(Machine.of(new Cpu({ price: Infinity })), image, long),
      () => simhMilliseconds(image),
    );
    const mips = (time: number): string => `${(long.instructions / time / 1000).toFixed(0)} MIPS`;
    const row = (work: string, time: number): Row => ({
      work,
      ours: mips(time),
      peer: `i7094 ${mips(peer)}`,
      ratio: peer / time,
    });
    yield row(`${loop.name} loop`, translated);
    yield row('the same, by the interpreter alone', interpreted);
  }
}
