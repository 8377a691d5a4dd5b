// Runs the cases in test/fixtures/cases, each of which is some cells and their expected outcome. The README in that
// folder describes the fields, and says where the cases came from.
import assert from 'node:assert/strict';
import { applyOfferedFix, assertFixWorks, assertValues, loadCases, patternOf, runCells } from '../support/cases.js';

for (const file of ['resident.jsonl', 'beginner.jsonl', 'sheets.jsonl', 'state.jsonl']) {
  describe(`the cases of ${file}`, () => {
    for (const each of loadCases(file)) {
      it(each.name, async () => {
        const { cells, files, values, prints, fails, says, orSays, never, quiet, meant, shows } = each;
        const run = await runCells(cells, files);
        if (!orSays || !patternOf(orSays).test(run.messages)) {
          assertValues(run, values);
          if (prints) assert.match(run.printed, patternOf(prints));
        }
        if (fails !== undefined) assert.equal(run.error !== undefined, fails, run.messages);
        if (shows) assert.match(run.shown, patternOf(shows));
        if (says) assert.match(run.messages, patternOf(says));
        if (never) assert.doesNotMatch(run.messages, patternOf(never));
        if (quiet) assert.doesNotMatch(run.messages, /^(warning|error)/m);
        if (!meant) return;
        assert.notEqual(run.lastMessages, '');
        await assertFixWorks(each, run);
      });
    }
  });
}

describe("beginners' mistakes, written with no sight of our answers", () => {
  const mistakes = loadCases('mistakes.jsonl');

  for (const each of mistakes) {
    it(`${each.from}: ${each.name}`, async () => {
      const run = await runCells(each.cells);
      // Remove the quoted source lines, so that `cause` cannot match the user's own text.
      const message = run.lastMessages.replace(/^ +\d+ \|.*$/gm, '');
      assert.match(message, patternOf(each.cause), run.lastMessages || 'nothing was said');
      if (each.never) assert.doesNotMatch(message, patternOf(each.never), run.lastMessages);
      await assertFixWorks(each, run, 1e-5);
    });
  }

  it('are 150, and over a third get a fix', async () => {
    let offered = 0;
    for (const { cells } of mistakes) {
      if (applyOfferedFix(cells.at(-1), (await runCells(cells)).lastMessages) !== undefined) offered++;
    }
    assert.deepEqual([mistakes.length, offered > 50], [150, true], `${offered} fixes`);
  });
});
