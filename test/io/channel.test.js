// Tests the 704's own input and output instructions, such as RDS, WRS and CPY, by running them in %sap. The expected
// values are written in the tests. vectors.test.js checks the same instructions against other simulators.
import assert from 'node:assert/strict';
import { sap } from '../support/decks.js';
import { Session, clean, fails, runs, warns } from '../support/session.js';

/** Ends the code, and reserves a buffer that runs down from the label B. */
const BUFFER = [' TRA OUT', ' BSS 24', 'B PZE'];
/**
 * Assembly that reads a record into the buffer. It leaves the number of words in the AC, or -1 at the end of a file.
 */
const readRecord = (select) => [
  ` ${select}`,
  ' LXA =0,1',
  ' CPY B,1',
  ' TXI *-1,1,1',
  ' CLS =1B17',
  ' TMI *+2',
  ' PXD 0,1',
];
const countingCell = (select) => sap(' PXD 0,0', ...readRecord(select), ...BUFFER);
/** Assembly that writes a record from the buffer, after signalling the printer's `exits` (its control lines). */
const writeRecord = (select, words, ...exits) => [
  ` ${select}`,
  ...exits.map((exit) => ` SPR ${exit}`),
  ' LXA =0,1',
  ' CPY B,1',
  ' TXI *+1,1,1',
  ` TXL *-2,1,${words - 1}`,
];
const printNextCard = (...exits) => [...readRecord('RCD'), ...writeRecord('WPR', 24, ...exits)];

describe("the 704's own input and output", () => {
  it('shares the hopper and the sheet with READ and PRINT, in order', async () => {
    const code = `${sap(...printNextCard(), ...BUFFER)}READ 1, X\nPRINT 1, X\nJ = XTRYF(0)\n%cards\nfirst & (best)\n2.\nLAST`;
    assert.deepEqual((await clean(code)).lines, ['FIRST + (BEST)', '      +2.00000', 'LAST']);
  });

  it('shares the punch', async () => {
    const { shown, session } = await clean(
      `${sap(...readRecord('RCD'), ...writeRecord('WPU', 24), ...BUFFER)}%cards\n 7.5`,
    );
    assert.equal(shown, ' 7.5');
    assert.equal((await clean('%cards punch\nREAD 1, X\nX', session)).result, '7.5');
  });

  it('shares tapes and drums with FORTRAN', async () => {
    const { session } = await clean('X = 2.5\nN = 7\nWRITE TAPE 3, X, N\nREWIND 3\nWRITE DRUM 2, N, X');
    const moves = ['RTB 3', 'CPY B', 'CPY B', 'WDR 4', 'CPY B', 'RDR 2', 'LDA =7', 'CPY B', 'WTB 9', 'CPY B', 'REW 9'];
    const text = ['WTD 6', 'CPY T', 'WEF 6', 'REW 6', 'TRA OUT'];
    await runs(sap(...[...moves, ...text].map((each) => ` ${each}`), 'T BCD 1 10.25', ...BUFFER), session);
    const { lines } = await clean(
      'K = 0\nREAD DRUM 4, K, M\nREAD TAPE 9, Y\nREAD INPUT TAPE 6, 1, Z\nPRINT 1, M, Y, Z',
      session,
    );
    assert.deepEqual(lines, ['      +7.00000      +2.50000     +10.25000']);
  });

  it('reads a line of text from tape as a card image of 14 words', async () => {
    const { session } = await runs('X = 1.\nWRITE OUTPUT TAPE 3, 1, X\nEND FILE 3\nREWIND 3');
    const counts = [];
    for (let pass = 0; pass < 2; pass++) {
      counts.push((await clean(countingCell('RTD 3'), session)).session.variable('J'));
    }
    assert.deepEqual(counts, [14, -1]);
    await fails('J = XTRYF(0)', 'tape 3 has no more records', session);
  });

  it('waits at an empty hopper, goes on with more cards, and otherwise finds the end of the file', async () => {
    const { halt, session } = await clean(countingCell('RCD'));
    assert.deepEqual([halt.reason, /%cards add/.test(halt.advice)], ['cards', true]);
    assert.equal((await clean('%cards add\nA CARD\n%continue', session)).halt.reason, 'end');
    assert.equal(session.variable('J'), 24);
    await clean('J = XTRYF(0)', session);
    await clean('%continue', session);
    assert.equal(session.variable('J'), -1);
  });

  it('asks for a card after %reader ask', async () => {
    const { lines } = await clean(`%reader ask\n${sap(...printNextCard(), ...BUFFER)}`, new Session(), {
      ask: async () => 'typed',
    });
    assert.deepEqual(lines, ['TYPED']);
  });

  it('moves the paper by its exits', async () => {
    const code = sap(
      ...[[], [4], [5], [3], [6], [], [9]].flatMap((exits) => printNextCard(...exits)),
      ...[' WPR', ' SPR 10', ' SPR 1', ...printNextCard(5), ...BUFFER],
    );
    const { records, lines } = await clean(`${code}%cards\n${[...'ABCDEFGH'].map((each) => ` ${each}`).join('\n')}`);
    assert.deepEqual(records, [' A', '0B', '+C', ' D', '0E', '', `0F${' '.repeat(71)}G`, '1H']);
    assert.deepEqual(lines.slice(0, 4), [' A', '', ' B', ' C']);
  });

  it('senses exit 7 with SPT, and passes over SPU', async () => {
    const sensed = async (exit) =>
      (await clean(sap(' WPR', ` SPR ${exit}`, ' SPU 1', ' CLA =1B17', ' SPT', ' CLA =2B17'))).session.variable('J');
    assert.deepEqual([await sensed(7), await sensed(8)], [1, 2]);
  });

  it('charges the clock for each unit', async () => {
    const seconds = async (...lines) => (await runs(`${sap(...lines, ...BUFFER)}%cards\nA`)).halt.deviceSeconds;
    assert.equal(await seconds(...readRecord('RCD')), 60 / 250);
    assert.equal(await seconds(...writeRecord('WPR', 24)), 60 / 150);
    assert.equal(await seconds(...writeRecord('WPU', 24)), 60 / 100);
    assert.equal(await seconds(...writeRecord('WTB 1', 20)), 0.018);
    assert.equal(await seconds(...writeRecord('WDR 1', 20)), 0.014);
  });

  it('keeps its unit selected through steps, other cells and %undo', async () => {
    const { session } = await clean(`%step 20 instruction\n${sap(...printNextCard(), ...BUFFER)}%cards\nHALF READ`);
    await clean('X = 1.\nPRINT 1, X', session);
    for (const code of ['%continue', '%undo\n%continue']) {
      assert.deepEqual((await clean(code, session)).lines, ['HALF READ']);
    }
  });

  it('shows a line while the program goes on computing', async () => {
    const session = new Session();
    const onEvent = ({ kind }) => kind === 'print' && session.interrupt();
    await session.execute(`${sap(...printNextCard(), ' TRA *', ...BUFFER)}%cards\nSEEN`, { onEvent });
    assert.ok(session.machine.instructions > 100_000);
  });

  it('loses no line when the paper runs out at the last', async () => {
    const session = new Session({ paper: 2 });
    const first = await runs(
      `${sap(...printNextCard(), ...printNextCard(), ...printNextCard(), ...BUFFER)}%cards\nA\nB\nC`,
      session,
    );
    const second = await runs('%continue', session);
    assert.deepEqual(
      [first.lines, first.halt.reason, second.lines, second.halt.reason],
      [['A', 'B'], 'paper', ['C'], 'end'],
    );
  });

  it('finds the end of the reel with ETT, in time to write a file mark', async () => {
    const { session } = await clean(
      sap('L WTB 2', ' LXA =999,1', ' CPY L', ' TIX *-1,1,1', ' IOD', ' ETT', ' TRA *+2', ' TRA L', ' WEF 2'),
    );
    assert.match((await clean('%tape 2', session)).shown, /99\d,\d{3} words, at its end/);
  });

  it('warns of what a card cannot hold', async () => {
    await warns(`${countingCell('RCD')}%cards\n1;2`, ['no code for `;` on card 1']);
    await warns(`${countingCell('RCD')}%cards\n${'1.5'.padStart(74)}`, 'goes past column 72');
    await clean(`${countingCell('RCD')}%cards\n${'1.5'.padEnd(72)}00000010`);
  });

  for (const [lines, message] of [
    [[' CPY B'], 'a copy finds no unit selected'],
    [[' WPR', ' IOD', ' CAD B'], 'a copy finds no unit selected'],
    [[' RDS 321'], 'for octal 321, the card reader, write 209'],
    [[' WRS 209'], 'not one that can be written'],
    [[' RDS 24'], 'unit 030 in octal'],
    [[' REW 193'], 'not a tape'],
    [[' WTB 1', ' LDA B'], 'LDA finds no drum'],
    [[' RTB 11'], 'from 1 to 10'],
    [[' RTB'], 'RTB needs an address'],
  ]) {
    it(`refuses${lines}`, () => fails(sap(...lines, ...BUFFER), message));
  }

  it('is not carried out when a wild jump lands in a variable', async () => {
    const { session } = await clean('B     X = 076600000341');
    await fails(sap(' TRA X'), /a wild jump.* which is X/, session);
  });

  it("lets a device's operation be a label, and explains each", async () => {
    const { session } = await clean(sap(' TRA CPY', 'REW DEC 5B17', 'CPY CLA REW', 'RCD IOD'));
    assert.equal(session.variable('J'), 5);
    assert.match((await clean('%help RDS', session)).shown, /Read select[^]*RCD +RDS 209, which is octal 321/);
    assert.match((await clean('%help wtb', session)).shown, /WRS 144\+n/);
  });
});
