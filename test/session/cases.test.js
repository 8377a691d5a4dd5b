import assert from 'node:assert/strict';
import { assertFixHolds, assertValues, casesIn, patternOf, play } from '../support/cases.js';

for (const file of ['resident.jsonl', 'beginner.jsonl', 'sheets.jsonl']) {
  describe(`the cases of ${file}`, () => {
    for (const each of casesIn(file)) {
      it(each.name, async () => {
        const { cells, files, values, prints, fails, says, orSays, never, quiet, meant } = each;
        const run = await play(cells, files);
        if (!orSays || !patternOf(orSays).test(run.said)) {
          assertValues(run, values);
          if (prints) assert.match(run.printed, patternOf(prints));
        }
        if (fails !== undefined) assert.equal(run.error !== undefined, fails, run.said);
        if (says) assert.match(run.said, patternOf(says));
        if (never) assert.doesNotMatch(run.said, patternOf(never));
        if (quiet) assert.doesNotMatch(run.said, /^(warning|error)/m);
        if (!meant) return;
        assert.notEqual(run.saidLast, '');
        await assertFixHolds(each, run);
      });
    }
  });
}

describe("beginners' mistakes, written with no sight of our answers", () => {
  const mistakes = casesIn('mistakes.jsonl');
  let offered = 0;

  for (const each of mistakes) {
    it(`${each.from}: ${each.name}`, async () => {
      const run = await play(each.cells);
      // The user's own words must not be what names the cause.
      const message = run.saidLast.replace(/^ +\d+ \|.*$/gm, '');
      assert.match(message, patternOf(each.cause), run.saidLast || 'nothing was said');
      if (each.never) assert.doesNotMatch(message, patternOf(each.never), run.saidLast);
      offered += Number(await assertFixHolds(each, run, 1e-5));
    });
  }

  it('are 150, and a good third get a fix', () =>
    assert.deepEqual([mistakes.length, offered > 50], [150, true], `${offered} fixes`));
});
