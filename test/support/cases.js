// Plays the cases of test/fixtures/cases. The README beside them has the format.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './process.js';
import { attempt, sessionWith } from './session.js';

export function casesIn(file) {
  const text = readFileSync(join(ROOT, 'test/fixtures/cases', file), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export const patternOf = (text) => new RegExp(text, 'is');
const remarksOf = ({ notes, warnings, error }) => [...notes, ...warnings, ...(error ? [error.text] : [])];

export async function play(cells, files = {}) {
  const session = sessionWith(files);
  const outcomes = [];
  for (const cell of cells) outcomes.push(await attempt(cell, session));
  const last = outcomes.at(-1);
  return {
    ...last,
    outcomes,
    said: outcomes.flatMap(remarksOf).join('\n'),
    saidLast: remarksOf(last).join('\n'),
    printed: outcomes.flatMap(({ lines }) => lines).join('\n'),
  };
}

export function assertValues({ session, said }, values = {}, tolerance = 1e-6) {
  for (const [name, value] of Object.entries(values)) {
    const found = session.variable(name);
    assert.ok(Math.abs(found - value) <= tolerance * Math.abs(value), `${name} is ${found}, not ${value}\n${said}`);
  }
}

/** A cell with the corrected lines that its messages show, as a reader would copy them. Undefined if they show none. */
export function mended(cell, said) {
  const lines = cell.split('\n');
  let follows = false;
  for (const line of said.split('\n')) {
    const [, number, text] = (follows && /^ +(\d+) \| (.*)/.exec(line)) || [];
    if (number) lines[number - 1] = text;
    else follows = line.startsWith('  help: ');
  }
  return lines.join('\n') === cell ? undefined : lines.join('\n');
}

/** Plays the cells again with the offered fix, which must run and give what was meant. Says whether one was offered. */
export async function assertFixHolds({ cells, files, meant, prints }, { saidLast }, tolerance) {
  const cell = mended(cells.at(-1), saidLast);
  if (cell === undefined) return false;
  const again = await play([...cells.slice(0, -1), cell], files);
  assert.equal(again.error, undefined, `${again.error?.text}\nin\n${cell}`);
  assertValues({ ...again, said: cell }, meant, tolerance);
  if (prints) assert.match(again.printed, patternOf(prints), cell);
  return true;
}
