// Tests %deck, which punches a program on cards that boot and run on a bare 704. A deck converts numbers with its own
// 704 code, whereas a cell has the host do that. So most tests run a program both ways, and the cell gives the expected
// results.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { binaryRecord, p7b } from '../support/decks.js';
import { HELPERS, randomProgram } from '../support/random-program.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean, fails, runs, sessionWith, warns } from '../support/session.js';

const COMMON = 0o77462;
/** Reads the first words of COMMON, which runs down from the top of core. */
const readCommon = ({ machine }, words) => Array.from({ length: words }, (_, at) => machine.read(COMMON - at));

/** Runs a program in a cell, and then its deck in a new session. */
async function runAsCellAndDeck(source, cards = '', prepare = () => {}) {
  const files = {};
  const first = sessionWith(files);
  const second = sessionWith(files);
  await prepare(first);
  const cell = await runs(`${source}\n%deck deck`, first, { cards });
  const deck = await runs(`%cards deck\n%cards add\n${cards}\n%boot cards`, second);
  return { cell, deck, files };
}

async function assertSameOutput(source, cards, prepare) {
  const { cell, deck } = await runAsCellAndDeck(source, cards, prepare);
  assert.deepEqual(deck.lines, cell.lines, source);
  assert.ok(cell.lines.length > 0);
  return deck;
}

describe('an object deck', () => {
  it('prints any word as a cell does, under both formats and in both modes', async () => {
    const edges = ['999999.94', '999999.99', '999999.996', '9.999995', '9.9999949', '.99999995', '.000005', '.0000049'];
    const constants = [...edges, '0.', '99999.999', '123456.789', '1.E-5', '9.99999951E-6', '1.E38', '1.5E-39', '.125'];
    await assertSameOutput(constants.map((each) => `X = ${each}\nY = -X\nPRINT 1, X, Y\nPRINT 2, X, Y`).join('\n'));
    await forRandomSeeds(6, async ({ below, between, pick, times }) => {
      const words = times(500, () => {
        const characteristic = pick([below(256), between(108, 150), between(108, 150), 0, 255]);
        const fraction = pick([between(2 ** 26, 2 ** 27 - 1), 2 ** 27 - 1, below(64) * 2 ** 21, below(2 ** below(27))]);
        return (below(2) * 256 + characteristic) * 2 ** 27 + fraction;
      });
      const source = 'DIMENSION A(500), K(500)\nCOMMON A\nEQUIVALENCE (A, K)\n';
      await assertSameOutput(`${source}PRINT 1, A, K\nPRINT 2, A, K`, '', async (session) => {
        await runs(`${source}A(1) = 0.`, session);
        words.forEach((word, at) => session.machine.write(COMMON - at, word));
      });
    });
  });

  it('reads any number to the same word as a cell does', async () => {
    await forRandomSeeds(24, async ({ below, between, pick, chance, times }) => {
      const format = between(1, 2);
      const list = pick(['A', 'A', 'K']);
      const digits = (maxDigits) => times(between(1, maxDigits), () => pick([below(10), below(10), 0, 9])).join('');
      const power = () => `${pick(['+', '-'])}${below(3)}${below(5)}`;
      const number = () => {
        const pointed = pick([`${digits(9)}.${digits(12)}`, `.${digits(9)}`, `${digits(6)}.`, '0.', '.5']);
        const tail = pick(['', '', power(), ` ${power()}`, `E${power()}`, `e${below(9)}`, `E 0${below(9)}`]);
        return pick(['', '-', '+']) + (chance(15) ? digits(7) + pick(['', 'E-3']) : pointed + tail);
      };
      // Avoid a lone signed integer such as ` +45`, which would be read as a huge exponent of the number before it.
      const HUGE_EXPONENT = / [+-][2-9]\d(?![\d.E])/;
      const cards = times(300, () => {
        const gap = pick([' ', '   ', ', ']);
        const row = times(between(1, 7), number).join(gap);
        return chance(5) ? '' : row.length > 72 || HUGE_EXPONENT.test(row) ? number() : row.padStart(pick([0, 72]));
      });
      const source = `DIMENSION ${list}(400)\nCOMMON ${list}\nDO 5 I = 1, 393, 8\nJ = I + 7\n5 READ ${format}, (${list}(L), L = I, J)`;
      const { cell, deck } = await runAsCellAndDeck(source, cards.join('\n'));
      assert.deepEqual([cell.halt.reason, deck.halt.reason], ['end', 'stop'], deck.lines.join('\n'));
      assert.deepEqual(readCommon(deck.session, 400), readCommon(cell.session, 400));
    });
  });

  it('reads empty cells, short rows, the ends of the range and a READ with no list as a cell does', async () => {
    const cards = [
      '1.,,3.',
      ',2.',
      '1.,2.,',
      ',,',
      '-0. 0E50 1.7E38 1.5E-39',
      '7',
      '8 9',
      '1 2 3 4 5 6 7',
      '1,0,3',
      '1.5,2.5 3.5',
      '.1',
    ];
    await assertSameOutput(
      '5 READ 1, A, B, C, D\nPRINT 2, A, B, C, D\nIF (A - 7.) 5, 6, 5\n6 READ 1\nPRINT 1\nGO TO 5',
      cards.join('\n'),
    );
    await assertSameOutput('READ 1, A\nPRINT 2, A', `.${'0'.repeat(30)}${'7'.repeat(41)}`);
  });

  for (const card of [
    'HEIGHT WEIGHT',
    '1.O',
    '1.2.3',
    '5-3',
    '1.5 E2',
    '-',
    '1E',
    '2E38',
    '1E-39',
    '1E99',
    '1,5 2,5',
    '1,000.5 2.',
    '1,000',
    '1E100',
  ]) {
    it(`prints the card ${card} with a complaint, and Start passes over it`, async () => {
      const files = {};
      await runs('READ 1, A\nPRINT 1, A\n%deck deck', sessionWith(files));
      const { lines, halt, session } = await runs(
        `%cards deck\n%cards add\n${card}\n4.\n%boot cards`,
        sessionWith(files),
      );
      assert.deepEqual([lines[0], lines.length, halt.reason], [card, 2, 'halt']);
      assert.match(lines[1], /NOT ALL NUMBERS/);
      assert.deepEqual((await runs('%continue', session)).lines, ['      +4.00000']);
    });
  }

  it('leaves core as the cell does, for random programs', async () => {
    let compared = 0;
    await forRandomSeeds(150, async (random) => {
      const program = randomProgram(random);
      if (!program || program.isOutOfBounds || program.halts.length > 0 || program.source.includes('TAPE')) return;
      const { cell, deck } = await runAsCellAndDeck(program.source, program.cards.replaceAll(';', ' '), (session) =>
        runs(HELPERS, session),
      );
      assert.deepEqual(readCommon(deck.session, 600), readCommon(cell.session, 600), program.source);
      compared++;
    });
    assert.ok(compared > 10, `only ${compared} programs were compared`);
  });

  it('leaves core as the cell does, for the programs whose object code is measured', async () => {
    const folder = new URL('../fixtures/code/', import.meta.url);
    const names = readdirSync(folder).filter((name) => name.endsWith('.f'));
    assert.ok(names.length > 10);
    for (const name of names) {
      const { cell, deck } = await runAsCellAndDeck(readFileSync(new URL(name, folder), 'utf8'));
      assert.deepEqual(readCommon(deck.session, 12_000), readCommon(cell.session, 12_000), name);
    }
  });

  it('takes along what earlier cells defined, set or numbered, and nothing else', async () => {
    const prepare = async (session) => {
      await runs('DIMENSION V(60)\nV(1) = 3.\nV(60) = 4.\nS = 10.\nTWICEF(X) = X + X', session);
      await runs('SUBROUTINE UNUSED\nPRINT 9\n9 FORMAT (2H A)\nEND', session);
      await runs('GO TO 8\n7 PRINT 1, S\n8 STOP', session);
      await runs('%sap\nFLIPF CHS\n TRA 1,4', session);
    };
    const deck = await assertSameOutput('S = S + TWICEF(V(1)) + FLIPF(V(60))\nGO TO 7', '', prepare);
    assert.deepEqual(deck.lines, ['     +12.00000']);
  });

  it('takes along the statement that an earlier cell assigned', () =>
    assertSameOutput('GO TO N, (5)', '', (session) => runs('ASSIGN 5 TO N\n5 X = 1.\nPRINT 1, X', session)));

  it('starts as its program did, whatever later cells have done to the variables', async () => {
    const before = 'DIMENSION A(2,2)\nA(1,2) = 5.\nX = 3.\nEND\nFUNCTION TOT (V)\nS = S + V\nTOT = S\nEND';
    for (const later of [
      'COMMON A, X',
      'EQUIVALENCE (X, Z)',
      'DIMENSION BIG(30000)',
      'TOT(100.)',
      'X = 0.\nN = 1\n%forget N',
      '%save day\n%reset\n%restore day',
    ]) {
      const session = sessionWith({});
      for (const cell of [before, 'TOT(1.)', '10 Y = TOT(X) + A(1,2)\nX = 50.\nPRINT 1, Y', later]) {
        await runs(cell, session);
      }
      assert.deepEqual((await clean('%deck\n%cards punch\n%boot cards', session)).lines, ['      +9.00000'], later);
    }
  });

  it('warns if a later declaration keeps it from starting as its program did', async () => {
    for (const [later, names, lines] of [
      ['DIMENSION X(4), A(3,3)', 'A and X', ['      +8.00000']],
      ['EQUIVALENCE (X, A(3))', 'A', ['      +6.00000']],
    ]) {
      const session = new Session();
      for (const cell of ['DIMENSION A(2,2)\nA(1,2) = 5.\nX = 3.', 'Y = X + A(1,2)\nPRINT 1, Y', later]) {
        await runs(cell, session);
      }
      const deck = await warns('%deck\n%cards punch\n%boot cards', `declared ${names} differently`, session);
      assert.deepEqual(deck.lines, lines);
    }
  });

  it('says so if the values that its program started with are no longer kept', async () => {
    const session = new Session();
    for (let number = 10; number <= 20; number++) await clean(`${number} X = ${number}.`, session);
    const { warnings } = await runs('%forget 11 12 13 14 15 16 17 18 19 20\n%deck', session);
    assert.match(warnings.join(), /program of cell 1 started with are no longer kept/);
  });

  it('is never written over anything but a deck', async () => {
    const files = { 'prog.f': 'X = 1.\n' };
    const { session } = await clean('X = 1.\n%deck d\n%deck d', sessionWith(files));
    await fails('%deck prog.f', 'is a text file', session);
    assert.equal(files['prog.f'], 'X = 1.\n');
    Object.assign(files, {
      'a.ipynb': '{"cells":[]}',
      tape: p7b(binaryRecord(1, 2)),
      'cut.cbn': files.d.slice(5, 300),
    });
    for (const name of ['a.ipynb', 'tape']) await fails(`%deck ${name}`, 'is not a deck', session);
    await clean('%deck cut.cbn', session);
    assert.deepEqual(
      [files['a.ipynb'], files.tape, files['cut.cbn']],
      ['{"cells":[]}', p7b(binaryRecord(1, 2)), files.d],
    );
  });

  it('clears its variables on a machine that was not cleared', async () => {
    const files = {};
    await attempt('S = S + 1.\nPRINT 1, S\n%deck deck', sessionWith(files));
    const { session } = await runs('%cards deck\n%step\n%boot cards', sessionWith(files));
    for (let address = 0o30; address < 0o77463; address++) session.machine.write(address, 0o203400000000);
    assert.deepEqual((await runs('%continue', session)).lines, ['      +1.00000']);
  });

  it('uses the drums and the punch, pauses, and keeps the overflow indicator', async () => {
    const source = `DIMENSION A(3), B(3)
READ 1, A
J = 2000
WRITE DRUM 8, J, A
J = 2001
READ DRUM 8, J, X, Y
Z = 1.E30*1.E30
PRINT 1, X, Y
IF ACCUMULATOR OVERFLOW 5, 6
5 PRINT 1, J
IF ACCUMULATOR OVERFLOW 5, 6
6 PUNCH 2, Y, J
PAUSE 7
CALL EXIT`;
    const deck = await assertSameOutput(source, '1. 2. 3.');
    assert.deepEqual(deck.lines, ['      +2.00000      +3.00000', '   +2001.00000']);
    assert.deepEqual([deck.shown, deck.halt.reason], ['  +3.00000E+00  +2.00100E+03', 'halt']);
    assert.equal((await runs('%continue', deck.session)).halt.reason, 'stop');
  });

  it('waits for more data, and goes on with it', async () => {
    const { deck } = await runAsCellAndDeck('S = 0.\n5 READ 1, X\nS = S + X\nPRINT 1, S\nGO TO 5', '1.');
    assert.equal(deck.halt.reason, 'cards');
    assert.match((await clean('%continue', deck.session)).halt.advice, /end of the cards/);
    assert.deepEqual((await clean('%cards add\n2.\n%continue', deck.session)).lines, ['      +3.00000']);
  });

  it('halts at a card with a wrong hole, and waits if it is cut short', async () => {
    const { files } = await runAsCellAndDeck('X = 1.\nPRINT 1, X');
    files.short = files.deck.subarray(0, 160 * 20);
    // Flipping a data bit and the parity bit changes one hole, and keeps the file valid.
    files.wrong = files.deck.map((byte, at) => (at === 160 * 20 + 10 ? byte ^ 0o140 : byte));
    await fails('%cards wrong\n%boot cards', 'the check sum of card 21 is wrong', sessionWith(files));
    assert.equal((await runs('%cards short\n%boot cards', sessionWith(files))).halt.reason, 'cards');
  });

  it('shows its first cards and its count, and is punched from the statements of its cell, even if %deck is above them', async () => {
    const files = {};
    const { shown, displays } = await clean('%deck "a <b>.cbn"\nX = SQRTF(2.)', sessionWith(files));
    const cards = files['a <b>.cbn'].length / 160;
    assert.ok(shown.startsWith(`Punched the program of cell 1 on ${cards} cards`), shown);
    assert.equal(shown.match(/^ 9 [.#]{80}$/gm).length, 2);
    assert.match(shown, new RegExp(`^ *${cards} +the transfer card`, 'm'));
    assert.doesNotMatch(displays[0].data['text/html'], /<b>\.cbn/);
  });

  it('needs no file, and can be booted in the cell that punches it', async () => {
    const session = new Session({ files: { read: assert.fail, write: assert.fail } });
    const { lines } = await clean('X = 2.\nPRINT 1, X\n%deck\n%cards punch\n%boot cards', session);
    assert.deepEqual(lines, ['      +2.00000', '      +2.00000']);
  });

  for (const [source, reason] of [
    ['X = 1.\nPRINT 9, X\n9 FORMAT (F5.1)', /FORMAT of its own[^]*PRINT 9, X/],
    ['X = 1.\nPRINT 1, X\n1 FORMAT (F5.1)', /FORMAT of its own[^]*%forget/],
    ['CALL S\nEND\nSUBROUTINE S\nPRINT 2\n2 FORMAT (2H A)\nEND', /SUBROUTINE S cannot be punched: it uses a FORMAT/],
    ['X = 1.\nWRITE TAPE 3, X', /uses a tape/],
    ['X = 1.\nCALL PDUMP (X, X, 1)', /calls PDUMP/],
    ['', /no program to punch/],
  ]) {
    it(`is refused with the reason, for ${JSON.stringify(source)}`, async () => {
      const files = {};
      await fails(`${source}\n%deck deck`, reason, sessionWith(files));
      assert.deepEqual(files, {});
    });
  }

  it('is refused if it calls a routine that was forgotten, or if core has no room for READ and PRINT', async () => {
    const { session } = await runs('SUBROUTINE S\nRETURN\nEND');
    await runs('CALL S', session);
    await fails('%forget S\n%deck', 'calls S, which is not resident', session);
    await fails('DIMENSION A(31000)\nA(1) = SQRTF(2.)\nPRINT 1, A(1)\n%deck', ['core is full', 'READ and PRINT']);
  });
});
