// Tests the statements that the recorded programs (programs.test.js) do not use, and also subprograms, %sap and FORMAT.
// Where a title names IBM or the manual, the expected text is what IBM's FORTRAN II printed or what the 1957 manual
// shows. The other expected values are written in the tests.
import assert from 'node:assert/strict';
import { Session, clean, fails, gives, runs, sessionWith, warns } from '../support/session.js';

describe('statements that the recorded programs leave out', () => {
  it('PUNCH shows its cards, which can be read back', async () => {
    const { session, displays, lines } = await clean(
      'X = 2.5\nI = 7\nPUNCH 5, X, I\nPUNCH 5, X, I\n5 FORMAT (F6.1, I3)',
    );
    assert.deepEqual(
      [lines, displays[0].metadata.fortran704.kind, displays[0].data['text/plain']],
      [[], 'punch', '   2.5  7\n   2.5  7'],
    );
    await gives('%cards punch\nREAD 5, Y, J', { Y: 2.5, J: 7 }, session);
    await fails('PUNCH 6, X\n6 FORMAT (F90.1)', 'a card has 80', session);
  });

  it('PAUSE halts with its number, and %continue goes on', async () => {
    const { session, halt } = await gives('K = 0\nDO 5 I = 1, 2\nPAUSE 17\n5 K = K + I', { K: 0 });
    assert.match(halt.message, /^PAUSE 17 at/);
    await gives('%continue', { K: 1 }, session);
    // Another cell uses the same index in between.
    await clean('DO 5 I = 1, 50\n5 CONTINUE', session);
    assert.equal((await gives('%continue', { K: 3 }, session)).halt.reason, 'end');
    await fails('%continue', 'no program is halted', session);
  });

  it('STOP only halts again', async () => {
    const { session } = await clean('K = 1\nSTOP 7\n5 K = 2');
    for (const cell of ['%continue', '%step']) assert.equal((await gives(cell, { K: 1 }, session)).halt.reason, 'stop');
  });

  it('drums keep words by address, from cell to cell', async () => {
    const { session } = await clean(
      'DIMENSION A(3)\nA(1) = 1.5\nA(2) = 2.5\nA(3) = 3.5\nK = 9\nWRITE DRUM 2, 100, A, K',
    );
    await gives('N = 2\nJ = 102\nREAD DRUM N, J, X, L\nREAD DRUM 3, 102, Y', { X: 3.5, L: 9, Y: 0 }, session);
    await fails('WRITE DRUM 2, 2047, A', 'no address 2048', session);
    await gives('READ DRUM 2, 2047, X', { X: 0 }, session);
    await fails('READ DRUM 9, 0, X', 'no drum 9', session);
  });

  it('sense switches are set by %switch', async () => {
    const test = 'K = 0\nIF (SENSE SWITCH 3) 5, 6\n5 K = 1\n6 CONTINUE';
    const { session } = await gives(test, { K: 0 });
    await gives(`%switch 3 on\n${test}`, { K: 1 }, session);
    await gives(`%switch 1 2 down\n${test}`, { K: 1 }, session);
    assert.equal((await clean('%switch', session)).shown, 'Sense switches down: 1, 2 and 3.');
    await gives(`${test}\n%switch 3 up`, { K: 0 }, session);
    await fails('%switch 7 on', 'from 1 to 6', session);
  });

  it('a file mark ends a run, and a tape that has run out is an error', async () => {
    const { session, halt } = await clean('X = 1.\nWRITE TAPE 3, X\nEND FILE 3\nREWIND 3\n5 READ TAPE 3, Y\nGO TO 5');
    assert.equal(halt.reason, 'file mark');
    await fails('READ TAPE 3, Y', ['no more records', 'REWIND 3'], session);
    await fails('REWIND 3\nREAD INPUT TAPE 3, 1, Y', 'is binary', session);
    await fails('REWIND 3\nREAD TAPE 3, Y, Z', 'has only 1 word', session);
    await fails('REWIND 100', 'no tape 100', session);
  });

  it('a tape goes to a file and comes back whole', async () => {
    const files = {};
    await clean(
      'X = -1.5\nI = 3\nWRITE TAPE 2, X, I\nEND FILE 2\nWRITE OUTPUT TAPE 2, 1, X\n%tape 2 save reel.tape',
      sessionWith(files),
    );
    assert.equal(files['reel.tape'], 'fortran704 tape 1\nB 601600000000 000003000000\nEOF\nD       -1.50000\n');
    const session = sessionWith(files);
    await gives('%tape 4 load reel.tape\nREAD TAPE 4, Y, J\nREAD TAPE 4\n', { Y: -1.5, J: 3 }, session);
    await gives('READ INPUT TAPE 4, 1, Z', { Z: -1.5 }, session);
    assert.match((await clean('%tape 4', session)).shown, /3 records.*at its end[^]*file mark/);
    files.later = 'fortran704 tape 2\n';
    await fails('%tape 4 load later', 'a later release', session);
    assert.match((await clean('%tape', session)).shown, /4 {2}3 records/);
  });

  it('a computed or assigned GO TO with nowhere to go is an error', async () => {
    await fails('K = 3\nGO TO (5, 6), K\n5 CONTINUE\n6 CONTINUE', ['K is 3', 'from 1 to 2']);
    await fails('K = 5\nGO TO K, (5, 6)\n5 CONTINUE\n6 CONTINUE', 'has not been assigned');
  });

  it('a subprogram cannot change a constant', () =>
    gives('CALL BUMP (2)\nJ = 2\nEND\nSUBROUTINE BUMP (K)\nK = K + 1\nEND', { J: 2 }));

  it('uses a subscript that the same list has just read', () =>
    gives('DIMENSION M(3)\nREAD 1, K, M(K)\nL = M(3)\n%cards\n3 8', { L: 8 }));
});

describe('subprograms', () => {
  it('are called from later cells, and a redefinition reaches resident callers', async () => {
    const session = new Session();
    await clean('FUNCTION OUTER (X)\nOUTER = GROW(X) + STEPF(X)\nEND', session);
    await fails('Y = OUTER(1.)', 'GROW is neither an array nor a FUNCTION', session);
    await clean('STEPF(X) = X + 1.\nFUNCTION GROW (X)\nGROW = 10.*X\nEND', session);
    await gives('Y = OUTER(2.)', { Y: 23 }, session);
    await gives('FUNCTION GROW (X)\nGROW = 100.*X\nEND\nY = OUTER(2.)', { Y: 203 }, session);
    await gives('STEPF(X) = X + 2.\nY = OUTER(2.)', { Y: 204 }, session);
    await fails(
      'FUNCTION GROW (X, Z)\nGROW = X*Z\nEND\nY = OUTER(2.)',
      'GROW takes 2 arguments, but is given 1',
      session,
    );
  });

  it('refuse a call that is missing, has the wrong arguments, or comes back into a running one', async () => {
    await fails('CALL NOPE', 'there is no SUBROUTINE NOPE');
    await fails('CALL S (1., 2.)\nEND\nSUBROUTINE S (A)\nB = A\nEND', 'S takes 1 argument, but is given 2');
    await fails(
      'CALL A\nEND\nSUBROUTINE A\nCALL B\nEND\nSUBROUTINE B\nCALL A\nEND',
      'A is already running, and cannot call itself through SUBROUTINE B',
    );
    await warns('CALL S (1)\nEND\nSUBROUTINE S (A)\nB = A\nEND', 'takes its A in floating point');
  });

  it('can be called again after an error inside them', async () => {
    const { session } = await fails(
      'DIMENSION A(2)\nCALL S (3)\nEND\nSUBROUTINE S (K)\nDIMENSION B(2)\nB(K) = 1.\nEND',
      'K is 3',
    );
    await clean('CALL S (2)', session);
  });

  it('share COMMON by position, across cells', async () => {
    const { session } = await clean('SUBROUTINE SUM\nCOMMON P, Q, R\nR = P + Q\nEND');
    await clean('COMMON A, B, C\nA = 1.\nB = 2.', session);
    await gives('CALL SUM', { C: 3 }, session);
  });
});

describe('%sap', () => {
  it('defines a function that FORTRAN calls', async () => {
    const { session } = await clean('%sap\nTWICEF STO T\n FAD T\n TRA 1,4\nT BSS 1');
    await gives('X = TWICEF(4.) + TWICEF(TWICEF(1.))', { X: 12 }, session);
  });

  it('defines a subroutine, which can reach resident variables and the library', () =>
    gives(
      '%sap\nROOT SXD BACK,4\n CLA 1,4\n STA PUT\n CLA X\n TSX SQRTF,4\nPUT STO **\n LXD BACK,4\n TRA 2,4\nBACK PZE\nEND\nX = 9.\nCALL ROOT (Y)',
      { Y: 3 },
    ));

  it('keeps its data from cell to cell', async () => {
    const { session } = await gives('%sap\nXNEXTF CLA N\n ADD =1B17\n STO N\n TRA 1,4\nN DEC 0\n%end\nI = XNEXTF(0)', {
      I: 1,
    });
    await gives('I = XNEXTF(0)', { I: 2 }, session);
  });

  it('names its mistakes, several to a cell', async () => {
    await fails('%sap\nBADF CLX T\n WTV 1\n OCT 9', [
      'no operation CLX',
      'WTV works the cathode ray tube',
      'not an octal word',
    ]);
    await fails('%sap\nBADF TRA NOWHER', 'NOWHER is not a label');
  });
});

describe('FORMAT', () => {
  const printed = async (format, list, setUp) =>
    (await runs(`${setUp}\nPRINT 5, ${list}\n5 FORMAT (${format})`)).records;

  it("prints formats 1 and 2 as the manual's sheets do", async () => {
    const setUp = 'A = 150579.1\nB = -5.E-8\nC = -.087654\nI = -12\nD = 999999.\n';
    assert.deepEqual((await clean(`${setUp}PRINT 1, A, B, C, I, D, A\nPRINT 2, A, B, I`)).lines, [
      ' +150579.10000      +0.00000      -0.08765     -12.00000 +999999.00000',
      ' +150579.10000',
      '  +1.50579E+05  -5.00000E-08  -1.20000E+01',
    ]);
    assert.deepEqual((await warns('A = 1000000.\nPRINT 1, A', 'too large for format 1')).lines, [' *************']);
  });

  it('lets a cell replace format 1, until it is forgotten', async () => {
    const { session } = await clean('1 FORMAT (F5.1)');
    assert.deepEqual((await clean('X = 2.\nPRINT 1, X', session)).lines, ['  2.0']);
    assert.deepEqual((await clean('%forget 1\nPRINT 1, X', session)).lines, ['      +2.00000']);
  });

  it("leaves out the defects of IBM's library", async () => {
    assert.deepEqual(await printed('E14.5, 1PE14.5', 'A, B', 'A = .25\nB = .01'), ['   0.25000E 00   1.00000E-02']);
    assert.deepEqual(await printed('F20.2, F16.12', 'A, B', 'A = 1.E10\nB = .125'), [
      '      10000000000.00  0.125000000000',
    ]);
    assert.deepEqual(await printed('2(I2, 2(1HX, I2))', 'I, I, I, I, I, I', 'I = 1'), [' 1X 1X 1 1X 1X 1']);
  });

  // What IBM's FORTRAN II was seen to print, with _ for a blank.
  const OUTPUT_PROBES = [
    ['F14.5', '150579.1', '__150579.09961'],
    ['F20.9', '2704.3', '______2704.299987793'],
    ['F6.0', '2.5', '____3.'],
    ['F6.0', '.5', '____1.'],
    ['F6.2', '-.375', '_-0.38'],
    ['E14.5', '-1.23457E-5', '__-0.12346E-04'],
    ['1PE14.5', '150579.1', '___1.50579E_05'],
    ['2PE13.3', '3.1416', '___31.416E-01'],
    ['F8.2, 1H*', '0.', '____0.__*'],
    ['E12.3, 1H*', '0.', '___0._______*'],
    ['F6.1', 'INTF(-.5)', '__-0.'],
    ['F14.5', '-5.E-8', '______-0.00000'],
    ['F7.2', '-1234.567', '1234.57'],
    ['F3.2', '.5', '.50'],
    ['2PF8.2', '1.5', '__150.00'],
    ['F4.1, 2HAB, F4.1, 2HCD', '1.', '_1.0AB'],
  ];
  for (const [format, value, expected] of OUTPUT_PROBES) {
    it(`prints ${value} in ${format} as IBM's did`, async () => {
      assert.deepEqual(await printed(format, 'X', `X = ${value}`), [expected.replaceAll('_', ' ')]);
    });
  }

  it("reads fields as IBM's did", async () => {
    const probes = [
      ['E8.0', '1.25E+02', 125],
      ['F6.0', '1.25+2', 125],
      ['F8.0', '1.25E 02', 125],
      ['E6.0', '1.5E2', 1.5e20],
      ['E10.3', '   12345E2', 1234.5],
      ['1PF5.0', '  25.', 2.5],
      ['1PF5.0', '25.E1', 250],
      ['1PE5.0', '  25.', 25],
    ];
    for (const [format, card, value] of probes) {
      assert.equal(
        (await runs(`READ 5, X\n5 FORMAT (${format})\n%cards\n${card}\n`)).session.variable('X'),
        value,
        `${card} in ${format}`,
      );
    }
  });

  it("gives the minus zeros and zero powers that IBM's did", async () => {
    const setUp =
      'K = 1\nI1 = -K + K\nI2 = -1/2\nI3 = XMODF(-6,2)\nI4 = K - K\nI5 = 2**(-1)\nI6 = (-1)**(-1)\nI7 = 0**0\nI8 = XMODF(7,0)';
    assert.deepEqual(await printed('8I3', 'I1, I2, I3, I4, I5, I6, I7, I8', setUp), [' -0 -0 -0  0 -0 -1  0  0']);
    assert.deepEqual(await printed('3F5.1', 'A, B, C', 'A = MODF(7.,0.)\nB = SIGNF(3.,-0.)\nC = 0.**0.'), [
      '  7.0 -3.0  0.',
    ]);
  });

  it('warns of a narrow field, a wrong mode, and blanks read as zeros', async () => {
    assert.deepEqual((await warns('I = 12345\nPRINT 5, I\n5 FORMAT (I3)', 'too narrow')).lines, ['345']);
    assert.deepEqual((await warns('X = 2.\nPRINT 5, X\n5 FORMAT (I9)', 'wrong mode')).lines, ['    66816']);
    assert.equal((await warns('READ 5, I\n5 FORMAT (I5)\n%cards\n 1 1', 'read as zeros')).session.variable('I'), 1010);
  });

  it('shows a card with a letter in a number under a ruler', () =>
    fails('READ 5, X\n5 FORMAT (F8.2)\n%cards\n  12.O5', ['column 6', '....+...10', '  12.O5\n       ^', 'digit 0']));

  it('obeys carriage control only from an H or X field', async () => {
    const { lines, records } = await clean(
      'I = 1\nPRINT 5\nPRINT 6\nPRINT 7, I\nPRINT 8\n5 FORMAT (4H1TOP)\n6 FORMAT (4H0TWO)\n7 FORMAT (I1)\n8 FORMAT (4HTEXT)',
    );
    assert.deepEqual(records, ['1TOP', '0TWO', '1', 'TEXT']);
    assert.deepEqual(lines, [' TOP', '', ' TWO', '1', 'TEXT']);
  });
});
