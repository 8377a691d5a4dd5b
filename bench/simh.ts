/** The peer: SIMH's `i7094`, set up to do as a 704 does. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { milliseconds } from './measure.js';

export type Words = ReadonlyMap<number, number>;

/** A program in core, and the words that it must leave. */
export interface Image {
  readonly words: Words;
  readonly start: number;
  readonly expected: Words;
}

const octal = (value: number): string => value.toString(8);

async function session({ words, start, expected }: Image, runs: boolean): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'fortran704-bench-'));
  const script = join(folder, 'program.ini');
  const lines = [
    ['set cpu 7090', 'd FTRAP 0', 'd MULTI 1', `d PC ${octal(start)}`],
    [...words].map(([address, word]) => `d ${octal(address)} ${octal(word)}`),
    runs ? 'go' : [],
    [...expected.keys()].map((address) => `e ${octal(address)}`),
    'quit\n',
  ];
  writeFileSync(script, lines.flat().join('\n'));
  let shown = '';
  const time = await milliseconds(
    () => (shown = execFileSync('i7094', [script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })),
  ).finally(() => rmSync(folder, { recursive: true }));
  const found = [...shown.matchAll(/^(\d+):\s+(\d+)$/gm)].map(([, at, word]) => [parseInt(at, 8), parseInt(word, 8)]);
  if (runs) assert.deepEqual(found, [...expected], 'i7094 ends with other words');
  return time;
}

/** The time of the same script without `go` is taken off. */
export async function simhMilliseconds(image: Image): Promise<number> {
  return (await session(image, true)) - (await session(image, false));
}
