/**
 * Times the emulator alone, with no compiler or session, against the SIMH simulator. The programs are two machine-code
 * loops whose results were recorded earlier. Each runs with translation to WebAssembly, and again without.
 */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { packagePath } from '../kernel/node/package.js';
import { Cpu } from '../src/machine/cpu.js';
import { Machine } from '../src/machine/machine.js';
import { measureMedians, timeMilliseconds, type ReportRow } from './measure.js';
import { simhMilliseconds, type CoreImage, type WordsByAddress } from './simh.js';

interface RecordedRun {
  readonly passes: number;
  readonly instructions: number;
  readonly nominalCycles: number;
  readonly final: { readonly mem: Readonly<Record<string, string>> };
}

/** A loop in `test/fixtures/cpu/loops.json`. Addresses and words are in octal. */
interface Loop {
  readonly name: string;
  readonly start: string;
  /** Pairs of an address and the word to load there. */
  readonly words: readonly (readonly string[])[];
  /** The address of the word that holds the number of passes. */
  readonly passesAt: string;
  readonly runs: readonly RecordedRun[];
}

const parseOctal = (text: string): number => parseInt(text, 8);
const parseWords = (pairs: readonly (readonly string[])[]): WordsByAddress =>
  new Map(pairs.map(([address, word]) => [parseOctal(address), parseOctal(word)]));

/** Loads and runs a program, checks the result against the recording, and returns the time in milliseconds. */
async function timeMachine(
  machine: Machine,
  { words, start, expected }: CoreImage,
  recorded: RecordedRun,
): Promise<number> {
  for (const [address, word] of words) machine.write(address, word);
  machine.setState({ ic: start });
  const time = await timeMilliseconds(() => machine.run(Infinity));
  assert.deepEqual([machine.instructions, machine.cycles], [recorded.instructions, recorded.nominalCycles]);
  for (const [address, word] of expected) assert.equal(machine.read(address), word);
  return time;
}

export async function* machineRows(): AsyncGenerator<ReportRow> {
  const { loops } = JSON.parse(readFileSync(packagePath('test/fixtures/cpu/loops.json'), 'utf8')) as { loops: Loop[] };
  for (const loop of loops) {
    const [, longRun] = loop.runs;
    const image: CoreImage = {
      words: parseWords([...loop.words, [loop.passesAt, longRun.passes.toString(8)]]),
      start: parseOctal(loop.start),
      expected: parseWords(Object.entries(longRun.final.mem)),
    };
    const [translated, interpreted, peer] = await measureMedians(
      () => timeMachine(new Machine(), image, longRun),
      // If translating has an infinite cost, the interpreter runs everything.
      () => timeMachine(Machine.of(new Cpu({ compileCost: Infinity })), image, longRun),
      () => simhMilliseconds(image),
    );
    const mips = (time: number): string => `${(longRun.instructions / time / 1000).toFixed(0)} MIPS`;
    const row = (work: string, time: number): ReportRow => ({
      work,
      ours: mips(time),
      peer: `i7094 ${mips(peer)}`,
      ratio: peer / time,
    });
    yield row(`${loop.name} loop`, translated);
    yield row('the same, by the interpreter alone', interpreted);
  }
}
