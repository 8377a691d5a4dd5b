// Loads and runs the test cases in test/fixtures/cases. A case is a list of cells and the outcome that they should
// have. The README in that folder describes the format.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './process.js';
import { attempt, sessionWith } from './session.js';

export function loadCases(file) {
  const text = readFileSync(join(ROOT, 'test/fixtures/cases', file), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export const patternOf = (text) => new RegExp(text, 'is');
const messagesOf = ({ notes, warnings, error }) => [...notes, ...warnings, ...(error ? [error.text] : [])];

/**
 * Runs cells in a new session. A null among them starts another, with the same files. Returns the last cell's outcome, with these added: `messages` has the notes, warnings
 * and errors of all the cells, `lastMessages` has those of the last, and `printed` has all the printed lines.
 */
export async function runCells(cells, files = {}) {
  const disk = { ...files };
  let session = sessionWith(disk);
  const outcomes = [];
  for (const cell of cells) {
    if (cell === null) session = sessionWith(disk);
    else outcomes.push(await attempt(cell, session));
  }
  const last = outcomes.at(-1);
  return {
    ...last,
    outcomes,
    messages: outcomes.flatMap(messagesOf).join('\n'),
    lastMessages: messagesOf(last).join('\n'),
    printed: outcomes.flatMap(({ lines }) => lines).join('\n'),
  };
}

/** Checks that some variables have the given values, to within a relative tolerance. */
export function assertValues({ session, messages }, values = {}, tolerance = 1e-6) {
  for (const [name, value] of Object.entries(values)) {
    const found = session.variable(name);
    assert.ok(Math.abs(found - value) <= tolerance * Math.abs(value), `${name} is ${found}, not ${value}\n${messages}`);
  }
}

/**
 * Copies into a cell the corrected lines that its messages offer under `help:`, as a user would. Returns undefined if
 * they offer none.
 */
export function applyOfferedFix(cell, messages) {
  const lines = cell.split('\n');
  let isAfterHelp = false;
  for (const line of messages.split('\n')) {
    const [, number, text] = (isAfterHelp && /^ +(\d+) \| (.*)/.exec(line)) || [];
    if (number) lines[number - 1] = text;
    else isAfterHelp = line.startsWith('  help: ');
  }
  return lines.join('\n') === cell ? undefined : lines.join('\n');
}

/**
 * Runs a case again with the offered fix in its last cell, and checks that it gives the values in `meant`. Returns
 * whether a fix was offered.
 */
export async function assertFixWorks({ cells, files, meant, prints }, { lastMessages }, tolerance) {
  const cell = applyOfferedFix(cells.at(-1), lastMessages);
  if (cell === undefined) return false;
  const corrected = await runCells([...cells.slice(0, -1), cell], files);
  assert.equal(corrected.error, undefined, `${corrected.error?.text}\nin\n${cell}`);
  assertValues({ ...corrected, messages: cell }, meant, tolerance);
  if (prints) assert.match(corrected.printed, patternOf(prints), cell);
  return true;
}
