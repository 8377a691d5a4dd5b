// Tests the binary file formats for tapes (P7B and SIMH) and for decks (CBN and BIN), and the options of %cards. The
// expected bytes come from support/decks.js, which encodes these formats independently of the product.
import assert from 'node:assert/strict';
import {
  FILE_MARK,
  bin,
  binaryRecord,
  cbn,
  columnsFor,
  decimalRecord,
  p7b,
  sap,
  selfLoading,
  simh,
} from '../support/decks.js';
import { forRandomSeeds } from '../support/random.js';
import { attempt, clean, fails, runs, sessionWith } from '../support/session.js';

const BLANK = 0o20;
const POINT = 0o73;
/** A binary record of 1.5 and the fixed point 3, a file mark, and the text ` 10.5`, which is not a whole word. */
const RECORDS = [binaryRecord(0o201600000000, 3 * 2 ** 18), FILE_MARK, decimalRecord(BLANK, 1, 0o12, POINT, 5)];
/** The holes in each column of a card that reads `2.5`. */
const TEXT_CARD = [0o0200, 0o4102, 0o0020, ...new Array(77).fill(0)];
/** A card that loads itself, and halts with `HPR 00007`. */
const LOADER = columnsFor(selfLoading(0o042000000007));
const flipBits = (bytes, at, mask) => bytes.map((byte, index) => (index === at ? byte ^ mask : byte));

describe('a tape image', () => {
  for (const [name, image] of Object.entries({ p7b, simh })) {
    it(`in ${name} is read by FORTRAN, and saved as it was`, async () => {
      const files = { in: image(...RECORDS) };
      const { session } = await clean('%tape 3 load in\nREAD TAPE 3, X, N\nREAD TAPE 3, Y', sessionWith(files));
      await clean(`READ INPUT TAPE 3, 1, Z\n%tape 3 save out as ${name}`, session);
      assert.deepEqual(
        ['X', 'N', 'Z'].map((each) => session.variable(each)),
        [1.5, 3, 10.5],
      );
      assert.deepEqual(files.out, files.in);
    });

    it(`in ${name} keeps any records through loading and saving`, () =>
      forRandomSeeds(40, async ({ below, between, pick, times }) => {
        const record = () =>
          pick([
            FILE_MARK,
            binaryRecord(...times(between(1, 30), () => below(2 ** 18) * 2 ** 18 + below(2 ** 18))),
            decimalRecord(...times(pick([6, 80, 84, 120]), () => pick([BLANK, between(1, 9), 0o61 + below(9)]))),
            decimalRecord(...times(between(6, 90), () => below(64))),
          ]);
        const records = times(between(1, 8), record);
        const files = { in: image(...records) };
        await clean('%tape 1 load in\n%tape 1 save a.p7b\n%tape 1 save b.tap', sessionWith(files));
        assert.deepEqual([files['a.p7b'], files['b.tap']], [p7b(...records), simh(...records)]);
      }));
  }

  it("passes over SIMH's gaps, and what lies beyond its end or is left of a longer tape", async () => {
    const gap = [0xfe, 0xff, 0xff, 0xff];
    const end = [0xff, 0xff, 0xff, 0xff];
    const one = simh(RECORDS[0]);
    const leftOver = simh(binaryRecord(...new Array(9).fill(0o101010101010))).slice(-14);
    for (const bytes of [
      [...gap, 0xff, 0xff, ...gap, ...one, ...end, 1, 2],
      [...one, ...leftOver],
    ]) {
      assert.match((await clean('%tape 1 load in\n%tape 1', sessionWith({ in: bytes }))).shown, /1 record in 2 words/);
    }
  });

  it('is saved from a tape that FORTRAN wrote only on request, and never if data would be lost', async () => {
    const files = {};
    const { notes, session } = await clean(
      'WRITE OUTPUT TAPE 3, 9\n9 FORMAT (3H A1)\n%tape 3 save a.tap\n%tape 3 save b as SIMH',
      sessionWith(files),
    );
    assert.match(notes.join(), /as simh/);
    assert.deepEqual(files, { 'a.tap': ' A1\n', b: simh(decimalRecord(BLANK, 0o61, 1, ...new Array(81).fill(BLANK))) });
    Object.assign(files, { odd: 'a;b\n', part: simh(binaryRecord(1).slice(1)) });
    await fails('%tape 3 load odd\n%tape 3 save c.p7b', 'record 1 has `;`', session);
    await fails('%tape 3 load part\n%tape 3 save c', 'neither text nor whole words', session);
    assert.deepEqual(Object.keys(files), ['a.tap', 'b', 'odd', 'part']);
  });

  for (const [what, bytes, message] of [
    [
      'P7B with a wrong bit',
      flipBits(p7b(...RECORDS), 15, 1),
      /record 3 has a character of the wrong parity, at byte 15/,
    ],
    ['P7B that is cut', p7b(...RECORDS).slice(0, 9), /record 1 ends in the middle of a word, at byte 9/],
    ['SIMH that is cut', simh(...RECORDS).slice(0, 30), /ends inside record 3, which has 5 characters, at byte 24/],
    ['SIMH that is cut in a length', simh(...RECORDS).slice(0, 22), /inside the length of record 2, at byte 20/],
    [
      'SIMH with a wrong length',
      flipBits(simh(...RECORDS), 16, 2),
      /lengths before and after record 1 differ, at byte 16/,
    ],
    ['SIMH with a bad record', flipBits(simh(...RECORDS), 3, 0x80), /record 1 is flagged as unreadable/],
    ['SIMH with a wrong bit', flipBits(simh(...RECORDS), 6, 4), /record 1 .* wrong parity, at byte 6/],
  ]) {
    it(`is refused with the place, and changes nothing: ${what}`, async () => {
      const { session } = await clean('X = 4.\nWRITE TAPE 1, X', sessionWith({ in: bytes }));
      await fails('%tape 1 load in', message, session);
      assert.equal((await clean('BACKSPACE 1\nREAD TAPE 1, Y\nY', session)).result, '4.0');
    });
  }
});

describe('a deck image', () => {
  for (const [name, image] of Object.entries({ cbn, bin })) {
    it(`in ${name} is booted if it is binary, and read if it is text`, async () => {
      const session = sessionWith({ mixed: image(LOADER, TEXT_CARD), text: image(TEXT_CARD) });
      assert.match((await clean('%cards mixed\n%boot cards', session)).halt.advice, /HPR 00007/);
      assert.equal((await clean('READ 1, X\nX', session)).result, '2.5');
      assert.equal((await clean('%cards text\nREAD 1, Y\nY', session)).result, '2.5');
      await fails('%cards mixed\nREAD 1, X', ['data card 1 is binary', '%boot cards'], session);
      await fails('%cards mixed columns 1', 'no columns', session);
    });
  }

  for (const [bytes, message] of [
    [cbn(LOADER, LOADER).slice(0, 250), /card 2 has 90 bytes and not 160, at byte 160/],
    [flipBits(cbn(LOADER, LOADER), 200, 1), /card 2 has a character of the wrong parity, at byte 200/],
    [flipBits(cbn(LOADER, LOADER), 160, 0x80), /card 1 has 320 bytes/],
    [cbn(LOADER, LOADER).slice(9), /starts in the middle of a card/],
    [bin(LOADER, LOADER).slice(0, 250), /ends inside card 2, at byte 250/],
    [flipBits(bin(LOADER, LOADER), 170, 1), /card 2 has a hole outside its 12 rows, at byte 170/],
  ]) {
    it(`is refused, and changes nothing: ${message.source}`, async () => {
      const { session } = await clean('%cards\n4.', sessionWith({ 'in.cbn': bytes }));
      await fails('%cards in.cbn', message, session);
      assert.equal((await clean('READ 1, X\nX', session)).result, '4.0');
    });
  }

  it('is told from a tape, and a tape from it', async () => {
    const session = sessionWith({ deck: cbn(LOADER), p7b: p7b(...RECORDS), simh: simh(...RECORDS) });
    await fails('%tape 1 load deck', 'is a deck of cards', session);
    for (const name of ['p7b', 'simh']) await fails(`%cards ${name}`, 'is a tape', session);
  });

  it('is named as such where text is wanted', () =>
    fails('%load deck', ['binary deck or a tape', '%boot cards'], sessionWith({ deck: cbn(LOADER) })));

  it('is not mistaken for text in any encoding, nor text for it', async () => {
    const text = '\u00c9t\u00e9,Ann\u00e9e\n1.5,2.5\n'.padEnd(160, '\n');
    const little = Buffer.from(text, 'utf16le');
    const big = Buffer.from(text, 'utf16le').swap16();
    const marked = [Buffer.from(`\ufeff${text}`), Buffer.from(`\ufeff${text}`, 'utf16le')];
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'latin1'), little, big, ...marked]) {
      const { session } = await clean(
        '%cards in\n%tape 3 load in\nREAD 1, A\nREAD INPUT TAPE 3, 1, B',
        sessionWith({ in: bytes }),
      );
      assert.deepEqual(session.variables(), { A: 1.5, B: 1.5 });
    }
  });

  it('gives a plain error or a load, whatever is done to its bytes', () =>
    forRandomSeeds(300, async ({ below, pick }) => {
      const whole = pick([cbn(LOADER, TEXT_CARD), bin(LOADER, TEXT_CARD), p7b(...RECORDS), simh(...RECORDS)]);
      const bytes = flipBits(whole, below(whole.length), below(256)).slice(
        pick([0, 0, below(5)]),
        pick([999, below(330)]),
      );
      const { error } = await attempt(pick(['%cards in', '%tape 1 load in\n%tape 1']), sessionWith({ in: bytes }));
      assert.ok(!error || /^in is /.test(error.message), error?.text);
    }));
});

describe('%cards', () => {
  const SUMS = 'S = 0.\n5 READ 1, X\nS = 10.*S + X\nGO TO 5\n';
  const files = {
    a: '1\n2\n3\n',
    'add on': '8\n',
    'the last': '9\n',
    headed: 'height\n4\n',
    named: 'first,last\n1,2\n',
  };
  const sum = async (commands) => (await runs(SUMS + commands, sessionWith(files))).session.variable('S');

  it('adds cards behind the others, and takes the last card or all but it', async () => {
    assert.equal(await sum('%cards a\n%cards add\n4\n%cards add a'), 1234123);
    assert.equal(await sum('%cards a but last\n%cards add\n7\n%cards add a last'), 1273);
    await fails('%cards a\n%cards a', '%cards add', sessionWith(files));
  });

  it('warns of data that stands below a file with no %cards add', async () => {
    for (const data of ['3.', '\n3.  1.7  -31.92\n4.']) {
      assert.match((await attempt(`%cards a\n${data}`, sessionWith(files))).warnings[0], /%cards add/);
    }
    await clean('%cards a\n5 READ 1, X', sessionWith(files));
  });

  it('still takes a file whose name contains one of its options', async () => {
    assert.deepEqual([await sum('%cards add on'), await sum('%cards the last')], [8, 9]);
  });

  it('still takes a column that is headed last', async () => assert.equal(await sum('%cards named columns last'), 2));

  it('takes a leading tab for an empty cell in added cards, but for an indent at a prompt', async () => {
    const added = await runs('%cards add\n\t1.\t2.\n%end\nREAD 1, X, Y');
    const typed = await clean('%reader ask\nREAD 1, X, Y', sessionWith({}), { ask: async () => '\t1.\t2.' });
    assert.deepEqual(
      [added.session.variables(), typed.session.variables()],
      [
        { X: 0, Y: 1 },
        { X: 1, Y: 2 },
      ],
    );
  });

  it('lets a READ go on with added cards, which may have a heading', async () => {
    const { session } = await runs(`${SUMS}%cards a`, sessionWith(files));
    assert.equal((await clean('%cards add headed', session)).shown, '2 cards in the hopper.');
    await clean('%continue', session);
    assert.equal(session.variable('S'), 1234);
  });

  it('saves what was punched, as text or as CBN, without the blank cards that end a binary deck', async () => {
    const saved = {};
    const { session } = await clean(
      'X = 2.5\nPUNCH 9, X\n9 FORMAT (F3.1)\n%cards punch save t\n%cards punch save t.cbn\n%cards punch save t.bin',
      sessionWith(saved),
    );
    const punches = [' WPU', ' CPY =1', ' CPY =0', ' CPY =0', ' CPY =0', ' CPY =1', ' WPU'];
    const { shown, notes } = await clean(`${sap(...punches)}%cards punch save b`, session);
    assert.match(shown + notes.join(), /2 cards punched, in binary[^]*left out 1 blank card/);
    assert.deepEqual(saved, {
      t: '2.5\n',
      't.cbn': cbn(TEXT_CARD),
      't.bin': bin(TEXT_CARD),
      b: cbn(columnsFor([1, 0, 0, 0, 1])),
    });
  });
});
