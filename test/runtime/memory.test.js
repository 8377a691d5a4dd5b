// Tests that what a session keeps of its past is bounded in bytes, and that long results need little memory.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { LIMITS } from '../../dist/src/limits.js';
import { Session } from '../../dist/src/index.js';
import { ROOT, runOrThrow } from '../support/process.js';
import { clean, fails, gives } from '../support/session.js';

const inSmallHeap = async (work) =>
  JSON.parse(
    await runOrThrow(process.execPath, ['--max-old-space-size=128', join(ROOT, 'test/support/small-heap.js'), work]),
  );

describe('a heap of 128 MB', () => {
  it('is enough to write a full tape again and again, and %undo says why it goes back only so far', async () => {
    const { message, N, M } = await inSmallHeap('tape');
    assert.match(message, /nothing to undo[^]*more than 64 MB/);
    // A full tape takes nearly 8 MB, so 64 MB is room for seven or eight.
    assert.ok(N >= 17 - 8 && N <= 17 - 6, `it went back to run ${N}`);
    assert.equal(M, N);
  });

  it('is enough for a table of 700,000 printed values', async () => {
    const { shown, lines } = await inSmallHeap('table');
    assert.match(shown, /^200 +10$[^]*700,000 rows and 1 column/m);
    assert.equal(lines, 700_002);
  });
});

// These sessions come from dist/src, and not from the bundle, so that they share `LIMITS` with the test.
describe('the history, when it has little room', () => {
  const { historyBytes } = LIMITS;
  beforeEach(() => (LIMITS.historyBytes = 100_000));
  afterEach(() => (LIMITS.historyBytes = historyBytes));
  /** Each run of this writes 160,000 bytes of words. */
  const WRITE = 'DIMENSION K(20000)\nN = N + 1\nDO 3 I = 1, 20000\n3 K(I) = N\nREWIND 2\nWRITE TAPE 2, K';

  it('can still undo and replay the latest change, and says that earlier runs have gone', async () => {
    const session = new Session();
    for (const cell of ['N = 0', WRITE, WRITE, WRITE, 'N']) await clean(cell, session);
    const replay = session.replay();
    await replay.runTo(replay.last);
    assert.throws(
      () => session.replay(1),
      ({ diagnostic }) => /no longer kept/.test(diagnostic.message) && /MB/.test(diagnostic.note),
    );
    await gives('%undo', { N: 2 }, session);
    await fails('%undo', ['nothing to undo', 'earlier states were dropped'], session);
  });

  it('gives up the recording of a run whose own log is too large, and not the run', async () => {
    const session = new Session();
    await clean('%reader ask\nS = 0.', session);
    let typed = 0;
    await clean('3 READ 1, X\nS = S + X\nGO TO 3', session, { ask: async () => (++typed <= 1000 ? '2.' : '') });
    await gives('S', { S: 2000 }, session);
    assert.throws(() => session.replay(), /no longer kept/);
    await gives('%undo', { S: 0 }, session);
  });
});
