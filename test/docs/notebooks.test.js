// The tutorials must show what the kernel gives today, and their checks must pass only with the worked answers.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  FORTRAN_TUTORIALS,
  TUTORIALS,
  codeCells,
  hasTag,
  readOutputs,
  solvedCells,
  sourceOf,
} from '../support/notebooks.js';
import { folderWith, fortran704 } from '../support/process.js';
import { SEED, createRandom } from '../support/random.js';
import { attempt, sessionWith } from '../support/session.js';

/** What a student reads off a cell. Addresses, counts and the names of cells depend on what ran before. */
async function answersOf(cell, session) {
  const { lines, result, error, displays } = await attempt(sourceOf(cell), session);
  const shown = displays.filter(({ metadata }) => /plot|assert|table/.test(metadata.fortran704.kind));
  return {
    cell: sourceOf(cell),
    lines,
    result,
    error: error?.message,
    shown: shown.map(({ data }) => data['text/plain']),
  };
}

describe('the tutorials', () => {
  it('are nine in FORTRAN, and a project', () => assert.equal(FORTRAN_TUTORIALS.length, 10));

  for (const name of FORTRAN_TUTORIALS) {
    it(`${name} shows what the kernel gives now`, async () => {
      const committed = join(TUTORIALS, name);
      // A tutorial may write files beside itself.
      const fresh = join(folderWith({ [name]: readFileSync(committed) }), name);
      const { status, stderr } = await fortran704(['run', fresh, '--output', fresh]);
      assert.equal(status, 0, stderr);
      assert.deepEqual(
        readOutputs(committed),
        readOutputs(fresh),
        `${name} is stale: refresh it as docs/architecture.md says`,
      );
      const cells = codeCells(fresh);
      for (const cell of cells) {
        const fails = cell.outputs.some(({ output_type }) => output_type === 'error');
        assert.equal(fails, hasTag(cell, 'raises-exception'), sourceOf(cell));
      }
      const checks = cells.filter((_, at) => at > 0 && hasTag(cells[at - 1], 'exercise'));
      assert.ok(checks.length > 1);
      for (const check of checks) {
        assert.ok(hasTag(check, 'check') && hasTag(check, 'raises-exception'), sourceOf(check));
      }
    });
  }

  for (const name of FORTRAN_TUTORIALS) {
    it(`${name} passes each check only with its answer, and may be run twice and out of order`, async () => {
      const session = sessionWith({});
      const cells = solvedCells(name);
      // A cell that goes on from the one above says so, and a check goes with its exercise.
      const passages = [];
      for (const [at, cell] of cells.entries()) {
        if (hasTag(cell, 'answer')) assert.ok((await answersOf(cells[at + 1], session)).error, sourceOf(cells[at + 1]));
        const first = await answersOf(cell, session);
        if (hasTag(cell, 'answer') || hasTag(cell, 'check')) assert.equal(first.error, undefined, first.cell);
        if (!hasTag(cell, 'follows-previous') && !hasTag(cell, 'check')) passages.push([]);
        passages.at(-1).push([cell, first]);
      }
      const { below } = createRandom(SEED);
      const shuffled = passages.map((passage) => [below(1000), passage]).sort(([a], [b]) => a - b);
      for (const passage of [...shuffled.map(([, each]) => each), ...passages.toReversed()]) {
        for (const [cell, first] of passage) assert.deepEqual(await answersOf(cell, session), first);
      }

      const twice = sessionWith({});
      for (const [cell, first] of passages.flat()) {
        await answersOf(cell, twice);
        const second = await answersOf(cell, twice);
        if (hasTag(cell, 'follows-previous')) assert.equal(second.error, undefined, first.cell);
        else assert.deepEqual(second, first);
      }
      const { shown, events } = await attempt('%system\n%break\nX = 1.', twice);
      assert.deepEqual([shown, events.at(-1).reason], ['Cells may use the complete FORTRAN.\nNo breakpoints.', 'end']);
    });
  }
});
