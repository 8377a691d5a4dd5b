// Tests the structured fields of a session's events: the positions of errors and warnings, their fixes, and the parts
// of a halt. The expected lines and columns are counted in each cell's text, from 1.
import assert from 'node:assert/strict';
import { attempt, clean } from '../support/session.js';

const place = (line, column, endColumn) => ({ source: 'cell 1', line, column, endLine: line, endColumn });

describe('events as data', () => {
  it('give each error its place and its fix, whatever the line ends', async () => {
    const { error } = await attempt('A = 1.\r\nX = A*-A\r\nGO TO 7');
    assert.deepEqual(
      error.errors.map((each) => each.place),
      [place(2, 6, 8), place(3, 7, 8)],
    );
    assert.deepEqual(
      error.errors.map((each) => each.fix),
      [[{ place: place(2, 7, 9), text: '(-A)' }], undefined],
    );
  });

  it('give a warning from the run its place', async () => {
    const { events } = await attempt('X = 1.\nY = X + ZETA');
    assert.deepEqual(events.find(({ kind }) => kind === 'warning').place, place(2, 9, 13));
  });

  it("keep a halt's advice apart from its headline", async () => {
    const { headline, advice, message } = (await clean('PAUSE 7')).halt;
    assert.deepEqual([headline, advice], ['PAUSE 7 at cell 1, line 1.', '%continue goes on.']);
    assert.equal(message, 'PAUSE 7 at cell 1, line 1. %continue goes on.');
    assert.equal((await clean('STOP')).halt.advice, undefined);
  });
});
