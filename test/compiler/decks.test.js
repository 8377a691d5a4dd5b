// Tests whole card decks, with control cards, data, misplaced columns or another dialect of FORTRAN. The first group
// compares with what IBM's FORTRAN II printed, as recorded in test/fixtures/decks. The other groups state their
// expected values directly.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, folderWith, fortran704 } from '../support/process.js';
import { attempt, clean, fails, gives, runs, warns } from '../support/session.js';

const folder = join(ROOT, 'test/fixtures/decks');
const read = (file) => (existsSync(join(folder, file)) ? readFileSync(join(folder, file), 'utf8') : undefined);
const deck = (...cards) => cards.flat().join('\n');
const countErrors = ({ error }) => error.errors.length;

describe("decks recorded from IBM's FORTRAN II", () => {
  const names = readdirSync(folder).flatMap((file) => /^(.*)\.f$/.exec(file)?.[1] ?? []);

  it('are there', () => assert.ok(names.length >= 51));

  for (const name of names.filter((each) => each !== 'outtape')) {
    it(name, async () => {
      const { records, warnings, error } = await attempt(read(`${name}.f`), undefined, {
        cards: read(`${name}.cards`),
      });
      const expectedError = read(`${name}.refused`);
      if (expectedError) assert.match(error.text, new RegExp(expectedError.trim()));
      else assert.deepEqual([error?.text, warnings, `${records.join('\n')}\n`], [undefined, [], read(`${name}.out`)]);
    });
  }

  it('outtape, whose tape the command line prints', async () => {
    const { status, stdout, stderr } = await fortran704(['run', 'outtape.f', '--raw'], { cwd: folder });
    assert.deepEqual([status, stdout], [0, read('outtape.out')]);
    assert.doesNotMatch(stderr, /warning|%tape/);
  });

  it('underflow, with a flag in place of its command', async () => {
    const cwd = folderWith({ 'a.f': read('underflow.f').replace(/^%.*/, '') });
    const [right, wrong] = await Promise.all(
      ['underflow=zero', 'underflow=none'].map((setting) =>
        fortran704(['run', 'a.f', '--raw', '--machine', setting], { cwd }),
      ),
    );
    assert.deepEqual([right.status, right.stdout, wrong.status], [0, read('underflow.out'), 2]);
    assert.match(wrong.stderr, /underflow wrap \| zero/);
  });

  it("the manual's rule of addition, by a flag", async () => {
    const cwd = folderWith({ 'a.f': 'X = 1. - 1.E-9\nPRINT 9, X\n9 FORMAT (O12)' });
    assert.equal((await fortran704(['run', 'a.f', '--machine', 'add=away'], { cwd })).stdout, '201400000000\n');
  });
});

describe('a job', () => {
  const MAIN = ['      READ 9, J', '    9 FORMAT (I2)', '      K = J*2', '      END'];
  const JOBS = {
    IBSYS: [['$JOB  A', '$* NOTE', '$ATTACH A5', '$EXECUTE FORTRAN'], ['*     DATA'], ['~', '$IBSYS', '$STOP']],
    'IBSYS with no DATA card': [['$JOB  A'], [], ['~', '$IBSYS']],
    1401: [['PARAM19I0520PS'], [], []],
    '1620, with bars': [['||JOB 5', '||FORX5', '*LIST PRINTER'], [], ['||||   END OF JOB']],
    '1620, with daggers': [['\u2021\u2021JOB', '\u2021\u2021FOR'], ['\u2021\u2021XEQ'], ['\u2021\u2021\u2021\u2021']],
    '1620, with Zs': [['ZZJOB 5', 'ZZFORX5'], [], ['ZZZZ']],
    1130: [['// JOB', '// FOR', '*IOCS(CARD)'], ['// XEQ'], []],
  };
  for (const [name, [head, middle, tail]] of Object.entries(JOBS)) {
    it(`for ${name} leaves just its data in the hopper`, async () => {
      const { session, notes } = await gives(deck(head, MAIN, middle, '21', tail), { K: 42 });
      assert.equal(notes.join().match(/IBM \d+/)?.[0], /^\d+/.test(name) ? `IBM ${parseInt(name)}` : undefined);
      assert.equal((await clean('READ 9, J', session)).halt.reason, 'cards');
    });
  }

  it('does not take data or formulas for control cards', async () => {
    await gives(deck('PARAM = 2.', 'ZZJOB = 3.', 'READ 1, A', 'END', '* DATA', '$4.50'), {
      PARAM: 2,
      ZZJOB: 3,
      A: 4.5,
    });
    const { lines } = await clean(
      deck('      READ 9, A', '    9 FORMAT (A4)', '      PRINT 9, A', '      END', 'ZZZZ', 'MORE'),
    );
    assert.deepEqual(lines, ['ZZZZ']);
    await fails('$x = 1', '`$`');
  });

  it('warns of cards that follow its end', () => warns(deck(MAIN, '21', '~', '22', '23'), ['2 cards', 'card 6']));

  it('has one error for cards between its subprograms, and none for a title among its data', async () => {
    const subroutine = ['      SUBROUTINE S', '      RETURN', '      END'];
    assert.equal(countErrors(await fails(deck(MAIN, '21', '22', subroutine), 'card 5')), 1);
    assert.equal(countErrors(await fails(deck(MAIN, 'PAGE 2', subroutine, '* DATA', '21'), 'card 5')), 1);
    await gives(deck(MAIN, '21', 'FUNCTION TABLE', '22'), { K: 42 });
  });

  it('does not take a second main program for data', () =>
    fails(deck(MAIN, '      DIMENSION A(3)', '      A(1) = 1.', '      END'), 'second main program'));

  it('names each missing routine once', async () => {
    const outcome = await fails('CALL PLOT(1.)\nT = CLOCKF(1.)\nCALL PLOT(2.)\nCALL PLOT(3.)', '2 later places');
    assert.equal(countErrors(outcome), 2);
  });
});

describe('the form of a deck', () => {
  const sums = Array.from({ length: 300 }, () => ['COMMENT', '      S = S +', '     12.']).flat();
  const longDeckWith = (odd) => deck('      S = 0.', sums, odd, sums);

  it('is not changed by one odd line, which is read as typed', async () => {
    for (const [line, values] of [
      ['B = 1.', { B: 1 }],
      ['D = 2.', { D: 2 }],
      ['      10 I = 3', { I: 3 }],
      ['B    = 4.', { B: 4 }],
    ]) {
      const { notes } = await gives(longDeckWith(line), { S: 1200, ...values });
      assert.match(notes.join(), /card 902/);
    }
  });

  it('gives one error for an odd line that makes no sense', async () => {
    for (const line of ['PAGE 7', '- 12 -', '# remark', '(continued)']) {
      const outcome = await fails(longDeckWith(line), /card 90[0-2]/);
      assert.ok(countErrors(outcome) <= 2 && outcome.warnings.length === 0, outcome.error.text);
    }
  });

  it('never reads a misplaced continuation mark as a digit of a number', async () => {
    for (const slipped of ['      12.', '       12.', '   1  2.', '    1 2.']) {
      await fails(longDeckWith(['      S = S +', slipped]), 'continuation mark in the wrong column');
    }
    await warns('S = 1. +\n1 2.', 'continuation mark');
    await warns(deck('      X = 2. +', '      13.', '      PRINT 1, X', '      END'), 'continuation mark');
    await gives(deck('      X = 2. +', '          13.'), { X: 15 });
  });

  it('says when a statement has started in column 6', async () => {
    for (const cards of [
      ['    9 FORMAT (2H A)', '     S = 0.'],
      ['      S = S + 1.', '     GO TO 5'],
      ['      S = S + 1.', `${'     5 Y=S+1.'.padEnd(72)}LAB00060`],
    ]) {
      assert.equal(countErrors(await fails(longDeckWith(cards), ['starts in column 6', 'card 903'])), 1);
    }
  });

  it('accepts statements that are all shifted sideways, whatever their continuation marks', async () => {
    for (const margin of [4, 5, 7, 8, 11, 16]) {
      for (const mark of '1X$*+') {
        const at = (text, number = '') => number.padEnd(margin) + text;
        const source = deck(
          'C  A',
          at('B = 5.'),
          at('S = 1. +', '30'),
          at(`${mark}2. +`).slice(1),
          at(`${mark}B`).slice(1),
          at('T = S'),
        );
        await gives(source, { T: 8 });
      }
    }
  });

  it('does not take a numbered statement or a comment for a shifted continuation mark', () =>
    gives(deck('        A = 1.', '        X = A', '       5 CONTINUE', '       C the end', '        Y = X'), { Y: 1 }));

  it('lets a continuation card repeat its number', () => gives(deck('C', '   10 X = 1. +', '   1012.'), { X: 3 }));

  it('reads & as + on cards and in data, but not in typed source or in H text', async () => {
    await gives(
      deck(
        '      DIMENSION V(2)',
        '      I = 1',
        '      READ 9, X',
        '    9 FORMAT (E8.1)',
        '      V(I&1) = 1.E&1 &',
        '     1 X',
        '      END',
        '&1.5E&01',
      ),
      { V: [NaN, 25] },
    );
    await fails('I = 6 & 3', '`&`');
    assert.deepEqual((await clean('      PRINT 9\n    9 FORMAT (4H A&B)')).lines, [' A&B']);
  });

  it('allows a list to end with a comma', async () => {
    const { lines, halt } = await clean(
      '      K = 1\n      PRINT 9, ((K),K,),\n      SENSE LIGHT 1\n      PRINT 9,\n      PAUSE\n    9 FORMAT (1X,2I2)',
    );
    assert.deepEqual([lines, halt.reason], [['  1 1', ''], 'pause']);
  });

  it('refuses double precision once, in either form', async () => {
    assert.equal(
      countErrors(
        await fails(
          deck('D     DIMENSION A(2)', 'D  10 A(1) = 1. +', 'D    1 2.', 'D     B = A(1)'),
          'double precision',
        ),
      ),
      1,
    );
    await fails('A = 1.\nI     B = A', 'complex');
  });
});

describe('another dialect', () => {
  it('is named once, and first', async () => {
    const cards = Array.from({ length: 200 }, (_, at) => [`      IF (X .GT. ${at}.) X = 0.`, '      WRITE (6,9) X']);
    const outcome = await fails(deck('      Y = 2*X', '      LOGICAL L', cards.flat()), ['and 199 more']);
    assert.match(outcome.error.message, /^this is FORTRAN IV/);
    assert.ok(outcome.error.text.split('\n').length < 20);
  });

  it('is offered PRINT and READ for its TYPE and ACCEPT', async () => {
    const { error } = await fails('      ACCEPT 1, X\n      TYPE 1, X', [
      "another machine's",
      'READ 1, X',
      'PRINT 1, X',
    ]);
    assert.equal(error.errors.length, 1);
    await runs('TYPE = 1.\nTYPE1 = TYPE');
  });

  it('is offered a final F for a function statement, wherever that is used', () =>
    fails('AREA(R) = 3.*R*R\nX = AREA(2.)', ['FORTRAN IV', 'X = AREAF(2.)']));
});
