/** Times a program on `i7094`, the SIMH simulator of a later IBM machine, set up to behave as a 704 does. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { timeMilliseconds } from './measure.js';

export type WordsByAddress = ReadonlyMap<number, number>;

/** A program as words in core, its start address, and the words that it must leave behind. */
export interface CoreImage {
  readonly words: WordsByAddress;
  readonly start: number;
  readonly expected: WordsByAddress;
}

const toOctal = (value: number): string => value.toString(8);

/**
 * Loads an image in SIMH, and if `shouldRun`, runs it and checks the result. Returns the whole time in milliseconds.
 */
async function runSimh({ words, start, expected }: CoreImage, shouldRun: boolean): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'fortran704-bench-'));
  const script = join(folder, 'program.ini');
  // In SIMH's commands, `d` deposits a value and `e` examines one. To be like a 704, the 7090 has its floating point
  // trap turned off (FTRAP), and lets one instruction select several index registers (MULTI).
  const lines = [
    ['set cpu 7090', 'd FTRAP 0', 'd MULTI 1', `d PC ${toOctal(start)}`],
    [...words].map(([address, word]) => `d ${toOctal(address)} ${toOctal(word)}`),
    shouldRun ? 'go' : [],
    [...expected.keys()].map((address) => `e ${toOctal(address)}`),
    'quit\n',
  ];
  writeFileSync(script, lines.flat().join('\n'));
  let output = '';
  const time = await timeMilliseconds(
    () => (output = execFileSync('i7094', [script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })),
  ).finally(() => rmSync(folder, { recursive: true }));
  // Each `e` prints a line of the form `ADDRESS: WORD`, in octal.
  const found = [...output.matchAll(/^(\d+):\s+(\d+)$/gm)].map(([, at, word]) => [parseInt(at, 8), parseInt(word, 8)]);
  if (shouldRun) assert.deepEqual(found, [...expected], 'i7094 left different words in core');
  return time;
}

/** Returns the time that SIMH takes to run a program, less the time that it takes to start and to load it. */
export async function simhMilliseconds(image: CoreImage): Promise<number> {
  return (await runSimh(image, true)) - (await runSimh(image, false));
}
