// Tests that a session which was saved in any version of the format opens in every later release. The files in
// test/fixtures/sessions are never refreshed. The expected values follow from the cells that each file holds.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/process.js';
import { attempt, clean, gives, runs, sessionWith } from '../support/session.js';

const FOLDER = join(ROOT, 'test/fixtures/sessions/format-1');

/** Restores a file. A release whose code or library differs may lose the halt, but must lose nothing else. */
async function restored(file) {
  const { session, warnings } = await runs('%restore file', sessionWith({ file: readFileSync(join(FOLDER, file)) }));
  for (const text of warnings) assert.match(text, /only the halt was lost/);
  return { session, hasHalt: warnings.length === 0 };
}

describe('a session that was saved in format 1', () => {
  it('has its variables, definitions, devices, settings and printed results', async () => {
    const { session } = await restored('day.704');
    assert.deepEqual(session.variables(), { V: [NaN, 2.5, NaN], K: 7, P: 1.5, Q: 1.5, N: 3, T: 11, SUM: 3, I: 2 });
    assert.deepEqual(session.printed(), { I: [1, 2], SUM: [1, 3] });
    assert.equal(session.machine.getState().switches, 2);
    assert.match((await clean('%break', session)).shown, /before statement 99/);
    const { events, lines } = await clean('PRINT 9, K', session);
    assert.deepEqual([lines, events[0].display], [[' OSLO 7'], undefined]);
    await gives('A = CUBEF(V(2))\nB = TOT(1.)\nC = NEXTF(0.)\nP = 4.', { A: 15.625, B: 11, C: 2, Q: 4 }, session);
    await gives('READ 1, A\nREWIND 2\nREAD TAPE 2, B\nREAD DRUM 1, 5, C', { A: 42, B: 11, C: 11 }, session);
    await gives('READ 1, A\n%cards punch', { A: 11 }, session);
  });

  it('goes on with its halted program, or else says that the halt was lost', async () => {
    const { session, hasHalt } = await restored('day.704');
    await attempt('%continue', session);
    assert.deepEqual(session.printed().SUM, hasHalt ? [1, 3, 6, 10] : [1, 3]);
  });

  it('goes on with a booted program, which has no code of ours', async () => {
    const { session } = await restored('booted.704');
    assert.match((await clean('%continue', session)).halt.advice, /HPR 00002/);
  });

  for (const file of readdirSync(FOLDER).filter((name) => name.startsWith('halted-'))) {
    it(`opens ${file}, which is in the middle of some input or output`, async () => {
      const { session, hasHalt } = await restored(file);
      const { halt } = await attempt('%continue', session);
      assert.match(halt?.reason ?? 'no halt', hasHalt ? /^(end|cards)$/ : /no halt/);
    });
  }
});
