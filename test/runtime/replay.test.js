// Tests replays. A replay to some instruction is compared with a second session, which ran the same cells and was
// stopped at that instruction. The values that watches must see follow from the programs' arithmetic.
import assert from 'node:assert/strict';
import { STORIES, filesForCells } from '../support/cell-sequences.js';
import { HELPERS, randomProgram } from '../support/random-program.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean, runs, sessionWith } from '../support/session.js';

/** Does some work with a clock that gains 3 ms at every look, so that even a short run has many slices and checkpoints. */
async function withFastClock(work) {
  let now = performance.now();
  performance.now = () => (now += 3);
  try {
    return await work();
  } finally {
    delete performance.now;
  }
}

/**
 * Runs a script in a new session, and stops once its run has done `limit` instructions. A script is a list of cells.
 * Those that start or resume the run are `{ run }`, and may have a function that makes the options for the cell.
 */
async function play(script, limit = Infinity) {
  const session = sessionWith(filesForCells());
  let done = 0;
  for (const step of script) {
    const options = { name: 'cell', maxInstructions: step.run && limit - done, ...step.options?.(session) };
    const { halt } = await attempt(step.run ?? step, session, options);
    if (step.run && (done += halt?.instructions ?? 0) === limit) break;
  }
  return session;
}

/** Checks a replay of the script's run against a run that was stopped at the same instruction. */
async function assertReplayMatches(script, session, instructions, replay = session.replay()) {
  await replay.runTo(instructions);
  const replayed = new Session();
  replayed.computer.restore(replay.stateIfHalted());
  // A saved file shows the whole state, and has a line for each part of it.
  const [found, expected] = await Promise.all([
    replayed.save(),
    play(script, instructions).then((each) => each.save()),
  ]);
  const wrongLine = found.split('\n').findIndex((line, at) => line !== expected.split('\n')[at]);
  const [foundLine, expectedLine] = [found, expected].map((text) => text.split('\n')[wrongLine]);
  assert.equal(foundLine, expectedLine, `at ${instructions} of ${JSON.stringify(script)}`);
}

/** A script for a random program. Its cards may be typed, by a user who also clicks switches, and it may be traced. */
function scriptFor({ source, cards, breakpoints, halts }, { chance }) {
  const setBreakpoints = breakpoints.length > 0 ? `%break ${breakpoints.join(' ')}\n` : '';
  function typing({ machine }) {
    const lines = cards.split('\n');
    return {
      async ask() {
        if (lines.length % 3 === 0) machine.setState({ switches: lines.length % 64 });
        return lines.shift() ?? '';
      },
    };
  }
  const start = `${chance(20) ? '%trace\n' : ''}${setBreakpoints}${source}`;
  return [
    `%reader ask${HELPERS}`,
    { run: start, options: chance(50) ? typing : () => ({ cards }) },
    ...halts.flatMap((cells) => ['%break off', ...cells, { run: `${setBreakpoints}%continue` }]),
  ];
}

const kindsLogged = (replay) => replay.events.map(({ kind }) => kind);

describe('a replay', () => {
  it('of a random program, to a random instruction, matches a run that was stopped there', async () => {
    const seen = { checkpoint: 0, change: 0, 'typed cards': 0, resumed: 0 };
    await forRandomSeeds(60, async (random) => {
      const program = randomProgram(random);
      if (!program) return;
      const script = scriptFor(program, random);
      const session = await withFastClock(() => play(script));
      const { last } = session.replay();
      const kinds = kindsLogged(session.replay());
      if (kinds.lastIndexOf('start') > 0) seen.resumed++;
      for (const kind of new Set(kinds)) if (kind in seen) seen[kind]++;
      // Reading the cards takes the first few dozen instructions.
      for (const instructions of [random.between(1, Math.min(last, 40)), random.between(1, last), last]) {
        // A replay that has been somewhere else first must get there too.
        const replay = session.replay();
        await replay.runTo(random.between(0, last));
        await assertReplayMatches(script, session, instructions, replay);
      }
    });
    for (const [what, count] of Object.entries(seen)) assert.ok(count >= 5, `only ${count} runs had a ${what}`);
  });

  const SCRIPTS = {
    'a READ that waits for cards': STORIES['a READ under a FORMAT'],
    'a READ that fails, and is tried again': ['%cards\n1 2%', 'READ 1, X, Y\nPRINT 1, X', '%cards\n3 4', '%continue'],
    'tapes and drums': [
      'DIMENSION A(3)\nDO 3 I = 1, 3\nA(I) = I\nWRITE TAPE 2, A(I)\n3 WRITE DRUM 1, I, A(I)\nREWIND 2\nREAD TAPE 2, X',
    ],
    'a booted program': STORIES.booting.slice(0, 2),
    'an error, and a value to correct it': ['DIMENSION A(2)\nN = 3\nA(N) = 1.\nPRINT 1, N', 'N = 2', '%continue'],
  };
  for (const [subject, cells] of Object.entries(SCRIPTS)) {
    it(`matches at every instruction of ${subject}`, async () => {
      const startsRun = (cell) => /^%continue|%boot|READ|DO|A\(N\)/.test(cell);
      const script = cells.map((cell) => (startsRun(cell) ? { run: cell } : cell));
      const session = await withFastClock(() => play(script));
      const { last } = session.replay();
      assert.ok(last > 10);
      for (let at = 1; at <= last; at += Math.ceil(last / 50)) await assertReplayMatches(script, session, at);
    });
  }

  it('follows a switch that was clicked, and a word that was written, in the middle of a run', async () => {
    const session = new Session();
    const running = clean('N = 0\nM = 0\n3 N = XMODF(N + 1, 1000)\nIF (SENSE SWITCH 2) 4, 3\n4 K = N + M', session);
    const runUntil = async (count) => {
      while (session.machine.instructions < count) await new Promise(setImmediate);
    };
    await runUntil(100_000);
    session.machine.write(addressOf(session, 'M'), 5000 * 2 ** 18);
    await runUntil(session.machine.instructions + 1);
    session.machine.setState({ switches: 2 });
    await running;
    const replay = session.replay();
    const stored = [];
    await replay.runTo(replay.last, watching(session, replay, ['M', 'K'], stored));
    assert.deepEqual(stored, ['M = 0', 'M = 5000 from outside', `K = ${session.variable('N') + 5000}`]);
  });

  it('ends as its run did, past an %assert among the statements', async () => {
    const { session } = await clean('X = 1.\nPRINT 1, X\n%assert X*X = 1.\nDO 3 I = 1, 2\n3 PRINT 1, X\nPAUSE');
    const expected = await session.save();
    const replay = session.replay();
    await replay.runTo(replay.last, { addresses: [], onStore: assert.fail });
    session.computer.restore(replay.stateIfHalted());
    assert.equal(await session.save(), expected);
  });

  it('follows a variable that was set in the debugger', async () => {
    const session = new Session();
    const program = 'N = 0\nDO 3 I = 1, 3\n3 N = N + I\nK = N';
    const { debugger: debug } = session;
    debug.attach((stop) => stop?.paused.evaluate('N = 10*N', undefined).then(() => debug.resume('continue')));
    debug.setLines(program, [3]);
    await clean(program, session, { isDebugged: true });
    const replay = session.replay();
    const stored = [];
    await replay.runTo(replay.last, watching(session, replay, ['N'], stored));
    assert.deepEqual(stored, ['N = 0', 'N = 1', 'N = 10 from outside', 'N = 12', 'N = 120 from outside', 'N = 123']);
  });

  it('goes on past the halts for want of paper, with nothing printed twice', async () => {
    const { session } = await runs('%printer plain\nDO 3 I = 1, 2500\n3 PRINT 4, (J, J = 1, 5)\n4 FORMAT (I2)');
    await clean('%continue', session);
    const replay = session.replay();
    await replay.runTo(replay.last, { addresses: [], onStore: assert.fail });
    assert.equal(replay.computer.printouts.latest.results.timesPrinted('J'), 12_500);
  });

  it('leaves no trace in the session', async () => {
    const { session } = await clean('READ 1, X\nPRINT 1, X\nWRITE TAPE 2, X\nPAUSE\n%cards\n1.\n2.');
    const before = await session.save();
    await session.replay().runTo(9);
    assert.equal(await session.save(), before);
  });

  it('reaches earlier runs, and forgets what %undo has taken back', async () => {
    const session = new Session();
    const { halt } = await clean('N = 1\nPAUSE\nN = 2', session);
    for (const cell of ['%continue', 'N = 3\nM = 3\nL = 3']) await clean(cell, session);
    assert.deepEqual([session.replay().last, session.replay(1).last], [7, halt.instructions + 3]);
    await clean('%undo\n%undo', session);
    assert.equal(session.replay().last, halt.instructions);
    assert.throws(() => session.replay(1), /no such run/);
    await assert.rejects(session.replay().runTo(halt.instructions + 1), /has done only 3 instructions/);
  });

  it('says so when the start of a run is no longer kept', async () => {
    const { session } = await clean('3 PAUSE\nGO TO 3');
    for (let cell = 0; cell < 35; cell++) await clean('%continue', session);
    const replay = session.replay();
    await replay.runTo(replay.first);
    const isExplained =
      (pattern) =>
      ({ diagnostic }) =>
        /no longer kept/.test(diagnostic.message) && pattern.test(diagnostic.note);
    await assert.rejects(replay.runTo(1), isExplained(/only the last 30 cells/));

    const restored = new Session();
    await restored.restore(await session.save());
    await clean('%continue', restored);
    await assert.rejects(restored.replay().runTo(1), isExplained(/a saved session does not hold/));
  });

  it('keeps a bounded number of checkpoints, spread over a long run', async () => {
    const session = new Session();
    await withFastClock(() => attempt('3 X = 1.\nGO TO 3', session, { maxInstructions: 100_000_000 }));
    const checkpoints = session.replay().events.filter(({ kind }) => kind === 'checkpoint');
    assert.ok(checkpoints.length >= 8 && checkpoints.length <= 16, `${checkpoints.length} checkpoints`);
    assert.ok(checkpoints[0].instructions < 25e6 && checkpoints.at(-1).instructions > 75e6);
  });
});

function addressOf({ computer: { loader } }, name) {
  return loader.addressOf(loader.resident.variables.get(name));
}

/** A watch on the first words of some fixed point variables, which describes each store in the list `stored`. */
function watching(session, replay, names, stored) {
  const addresses = names.map((name) => addressOf(session, name));
  function onStore(address, isFromOutside) {
    const value = replay.computer.cpu.read(address) / 2 ** 18;
    stored.push(`${names[addresses.indexOf(address)]} = ${value}${isFromOutside ? ' from outside' : ''}`);
  }
  return { addresses, onStore };
}

describe('a watch on a word', () => {
  async function storesInto(names, ...cells) {
    const session = new Session();
    for (const cell of cells) await runs(cell, session);
    const replay = session.replay();
    const stored = [];
    await replay.runTo(replay.last, watching(session, replay, names, stored));
    assert.equal(replay.computer.cpu.cycles, session.machine.cycles);
    return stored;
  }

  it('sees every store, whether or not it changes the word', async () => {
    assert.deepEqual(await storesInto(['N'], 'N = 1\nN = 1\nM = 5\nN = 2'), ['N = 1', 'N = 1', 'N = 2']);
  });

  it('sees a READ, a dummy, a shared name, assembly, and a change at a halt', async () => {
    const program = `%sap\nWIPE STZ N\n TRA 1,4\n END\nEQUIVALENCE (N, M)\nREAD 1, N\nCALL BUMP (N)\nM = 9\nPAUSE\nCALL WIPE
END\nSUBROUTINE BUMP (K)\nK = K + 1\nEND\n%cards\n4`;
    assert.deepEqual(await storesInto(['N'], program, 'N = 7', '%continue'), [
      'N = 4',
      'N = 5',
      'N = 9',
      'N = 7 from outside',
      'N = 0',
    ]);
  });

  it('sees each store of a loop that is long enough to be translated, by a fixed address or a subscript', async () => {
    const program = 'DIMENSION K(500)\nDO 5 J = 1, 3000\nDO 4 I = 1, 500\n4 K(I) = J\n5 N = J';
    const expected = Array.from({ length: 3000 }, (_, at) => [`K = ${at + 1}`, `N = ${at + 1}`]).flat();
    assert.deepEqual(await storesInto(['K', 'N'], program), expected);
  });
});
