// Tests %boot, which replaces core with a program loaded from cards, a tape or a drum. The programs are a few machine
// words each, built with support/decks.js. The expected halts and messages follow from those words.
import assert from 'node:assert/strict';
import { FILE_MARK, binaryRecord, cbn, columnsFor, p7b, sap, selfLoading } from '../support/decks.js';
import { forRandomSeeds } from '../support/random.js';
import { attempt, clean, fails, runs, sessionWith, warns } from '../support/session.js';

const [WRS, RDS, CPY, TRA, HPR, WEF] = [0o766, 0o762, 0o700, 0o20, 0o420, 0o770].map((code) => code * 2 ** 24);
/** A deck of one card, which loads itself and runs these words from address 4. */
const card = (...words) => cbn(columnsFor(selfLoading(...words)));

/** Creates a session with things that a boot could lose: a function, a variable, a tape and a halted program. */
async function sessionWithState(files) {
  const session = sessionWith(files);
  await runs('TWICEF(X) = X + X\nA = 21.\nWRITE TAPE 2, A\nPAUSE\nPRINT 1, A', session);
  return session;
}

async function assertUndoRestoresState(session) {
  await clean('%undo', session);
  assert.deepEqual((await clean('%continue', session)).lines, ['     +21.00000']);
  assert.equal((await clean('REWIND 2\nREAD TAPE 2, B\nTWICEF(B)', session)).result, '42.0');
}

describe('%boot', () => {
  it('replaces core with a note, keeps the devices and switches, and can be undone', async () => {
    const session = await sessionWithState({ deck: card(HPR + 5) });
    const { notes, halt } = await clean('%switch 2 down\n%machine add away\n%cards deck\n%boot cards', session);
    assert.match(notes[0], /variables, programs and results have gone[^]*%undo/);
    assert.deepEqual([halt.reason, halt.deviceSeconds, session.variables()], ['halt', 0.24, {}]);
    assert.match(halt.message, /Halted at address 00004. The instruction is HPR 00005/);
    assert.deepEqual([session.machine.read(0o100), session.machine.getState().switches], [0, 2]);
    assert.match(
      (await clean('%tape 2\n%machine\n%memory', session)).shown,
      /1 record[^]*add +away[^]*the booted program/,
    );
    await assertUndoRestoresState(session);
  });

  it('gives core back to the next FORTRAN, but not to a command that only looks', async () => {
    const session = sessionWith({ deck: card(HPR, HPR, HPR) });
    await clean('%cards deck\n%boot cards', session);
    await clean('%assert SQRTF(4.) = 2.\n%vars\n%registers\n%memory 0-7', session);
    assert.match((await clean('%continue', session)).halt.headline, /00005/);
    const { lines, notes } = await clean('X = SQRTF(4.)\nPRINT 1, X', session);
    assert.deepEqual([lines, notes.length, session.machine.read(4)], [['      +2.00000'], 1, 0]);
    await fails('%continue', 'no program is halted', session);
    assert.match((await clean('%undo\n%continue', session)).halt.headline, /00006/);
  });

  it('loads from tape 1 and from drum 1, and can be stepped', async () => {
    const session = sessionWith({
      tape: p7b(binaryRecord(...selfLoading(HPR + 1)), binaryRecord(...selfLoading(HPR + 2)), FILE_MARK),
    });
    assert.match((await clean('%tape 1 load tape\n%boot tape', session)).halt.advice, /HPR 00001/);
    const second = await clean('%boot tape', session);
    assert.match(second.notes[0] + second.halt.advice, /not rewound[^]*HPR 00002/);
    await fails('%boot tape', 'at a file mark', session);
    await runs(sap(' WDR 1', ' CPY =O070000000002', ' CPY =O042000000003', ' CPY =7'), session);
    const { shown, halt } = await clean('%step\n%boot drum', session);
    assert.deepEqual([/00000 +CPY 00002 +00002 = 000000000007/.test(shown), halt.reason], [true, 'step']);
    assert.match((await clean('%continue', session)).halt.advice, /HPR 00003/);
  });

  it('never shows the results of an earlier run as those of the booted program', async () => {
    const { session } = await clean('Y = 1.\nPRINT 1, Y\n%deck\n%cards punch\n%boot cards');
    assert.deepEqual(session.printed(), {});
    for (const code of ['%table', '%plot Y', '%assert Y = 1.', '%listing', '%deck']) {
      assert.match((await fails(code, [], session)).notes.join(), /booted program has no names[^]*%undo/, code);
    }
  });

  it('takes a transfer to itself for a STOP, and a halt that leads to one', async () => {
    const session = sessionWith({ spins: card(TRA + 4), halts: card(0o6, 0, 0o777777700006) });
    assert.equal((await clean('%cards spins\n%boot cards', session)).halt.headline, 'STOP at address 00004.');
    assert.equal((await clean('%cards halts\n%boot cards', session)).halt.headline, 'STOP at address 00004.');
    assert.equal((await clean('%continue', session)).halt.reason, 'stop');
  });

  for (const [name, opcode] of Object.entries({ TTR: 0o21, TXI: 0o1000, TNX: 0o6000 })) {
    it(`takes a ${name} to itself for a STOP too`, async () => {
      const session = sessionWith({ deck: card(opcode * 2 ** 24 + 4) });
      assert.equal((await clean('%cards deck\n%boot cards', session)).halt.headline, 'STOP at address 00004.');
    });
  }

  it('does not take a blank record for a file mark', () =>
    fails('%tape 1 load text\n%boot tape', 'the booted program', sessionWith({ text: '\nA\n' })));

  it('gives each %cards to the boot below it, and warns of cards that an earlier job punched', async () => {
    const session = sessionWith({
      first: card(HPR + 1),
      second: card(HPR + 2),
      tape: p7b(binaryRecord(...selfLoading(HPR))),
    });
    const { events } = await clean('%cards first\n%boot cards\n%cards second\n%boot cards', session);
    assert.deepEqual(
      events.flatMap(({ advice }) => advice?.match(/HPR \d+/) ?? []),
      ['HPR 00001', 'HPR 00002'],
    );
    await clean('X = 1.\nPUNCH 1, X\n%tape 1 load tape\n%boot tape', session);
    await warns('%cards punch', 'from an earlier job', session);
  });

  it('is refused, with nothing lost, when there is nothing to load', async () => {
    const session = await sessionWithState({});
    await fails('%boot cards', 'the hopper is empty', session);
    await fails('%boot tape', 'tape 1 is blank', session);
    await fails('%boot', 'cards | tape | drum', session);
    await fails('X = 1.\n%boot drum\nY = 1.', 'stands among the statements', session);
    assert.deepEqual((await clean('%continue', session)).lines, ['     +21.00000']);
  });

  for (const [what, deck, message] of [
    ['a card of text', 'READ 1, A\n', /did not load[^]*the text `READ 1, A`/],
    ['a blank card', '\n', /did not load[^]*blank/],
    ['a card whose first word goes to itself', 'XYZ\n', /did not load[^]*TXI 00000/],
    ['a word that is no instruction', card(0o077700000000), /not an instruction[^]*at 00004: 077700000000/],
    ['a jump into empty core', card(TRA + 0o500), /empty[^]*at 00500/],
    ['a divide check', card(0o022000000003), /divide check/],
    ['a copy with no unit', card(CPY), /a copy finds no unit selected[^]*at 00004/],
    ['an endless record', card(WRS + 0o222, CPY, TRA + 5), /tape 2 is full/],
    ['endless records', card(WRS + 0o202, CPY, TRA + 4), /tape 2 is full/],
    ['endless file marks', card(WEF + 0o202, TRA + 4), /tape 2 is full/],
    ['an endless line', card(WRS + 0o361, CPY + 3, TRA + 5), /printer has had the 24 copies/],
    ['an endless line with echoes', card(RDS + 0o361, CPY + 3, TRA + 5), /printer has had the 46 copies/],
    ['an endless card', card(WRS + 0o341, CPY, TRA + 5), /punch has had the 24 copies/],
    ['an endless write on a drum', card(WRS + 0o301, CPY, TRA + 5), /endless loop/],
    ['endless lines', card(WRS + 0o361, CPY, TRA + 4), /out of paper/],
    ['endless cards', card(WRS + 0o341, CPY, TRA + 4), /out of paper/],
  ]) {
    it(`ends ${what} with a message, and %undo brings the session back`, async () => {
      const session = await sessionWithState({ deck });
      const { error, warnings } = await attempt('%cards deck\n%boot cards', session);
      assert.match(error?.text ?? warnings.join(), message);
      await assertUndoRestoresState(session);
    });
  }

  it('survives random cards, which a limit on instructions ends if nothing else does', async () => {
    const files = {};
    const session = await sessionWithState(files);
    await forRandomSeeds(150, async ({ below, pick, times, chance }) => {
      const unit = () => pick([0o201, 0o222, 0o301, 0o321, 0o333, 0o341, 0o361, below(0o400)]);
      const device = () => pick([RDS, WRS, WEF, 0o764 * 2 ** 24, 0o772 * 2 ** 24]) + unit();
      const word = () =>
        pick([device(), CPY + below(30), CPY + below(30), TRA + below(24), below(2 ** 18) * 2 ** 18 + below(40)]);
      files.deck = cbn(...times(3, () => columnsFor(chance(80) ? selfLoading(...times(20, word)) : times(24, word))));
      const { halt } = await attempt('%cards deck\n%boot cards', session, { maxInstructions: 250_000 });
      assert.ok(halt.message);
      await clean('%undo', session);
    });
    assert.deepEqual((await clean('%continue', session)).lines, ['     +21.00000']);
  });
});
