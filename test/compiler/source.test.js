// Tests the two source forms, typed (free-form) and cards (fixed columns), and the errors for common mistakes. The
// expected values follow from each program's arithmetic. The expected messages are our own wording.
import assert from 'node:assert/strict';
import { clean, fails, gives, runs, warns } from '../support/session.js';

const card = (text, sequence) => text.padEnd(72) + sequence;

describe('typed source', () => {
  it('takes C = and CALL and CONTINUE in column 1 as statements, and C and a blank as a comment', () =>
    gives('C the start\nC = -31.92\nC\nCONTINUE\nCALL S (D)\nEND\nSUBROUTINE S (X)\nX = 1.\nEND', { C: -31.92, D: 1 }));

  it('takes a lone C = as a statement', () => gives('C = 2.', { C: 2 }));

  it('ignores case and blanks', () => gives('frd 1 = 0.000 5\ngoto1 0\n 1 0  x=fr d1*2 000.', { FRD1: 0.0005 }));

  it('goes on while a parenthesis is open, after an operator or comma, and before an indented operator', () =>
    gives('A = (1. +\n2.\n)*2.\nB = MAXF(1.,\n5.)\nD = 1. -\n3.\nE = 1.\n   + 2.', { A: 6, B: 5, D: -2, E: 3 }));

  it('keeps its statement numbers at any indent', async () => {
    for (let indent = 0; indent <= 12; indent++) {
      const source = '   N = 0\n10 N = N + 1\n   IF (N - 3) 10, 25, 25\n25 M = N'.replace(/^/gm, ' '.repeat(indent));
      await gives(source, { M: 3 });
    }
  });

  it('has no limit on a line', () => gives(`A = 0.${' + 1.'.repeat(500)}`, { A: 500 }));

  it('says so when column 6 looks like a continuation mark', async () => {
    const { warnings, error } = await fails('A = 1.\nB = 2.\n     1  + 3.', 'line 3');
    assert.match(warnings[0], /continuation mark/, error.text);
  });

  it('shows the value of a last line, and of no other', async () => {
    const { session, result } = await clean('ROOT = 2.5\nROOT');
    assert.equal(result, '2.5');
    for (const [line, value] of [
      ['SQRTF(16.)', '4.0'],
      ['6/2', '3'],
      ['root*2.', '5.0'],
      ['-ROOT', '-2.5'],
      ['2.2E-7', '2.2E-07'],
    ]) {
      assert.equal((await clean(line, session)).result, value);
    }
    assert.match((await clean('DIMENSION K(2)\nK(1) = 4\nK(2) = 5\nK', session)).result, /4 +5/);
    assert.equal((await clean('K(2)', session)).result, '5');
    await fails('ROTO', ['no variable ROTO', 'did you mean ROOT'], session);
    await fails('ROOT\nX = 1.', 'not a FORTRAN statement', session);
  });

  it('takes a numbered last line for a statement', async () => {
    for (const last of ['5 STOP', '5 CONTINUE', '5 END', '5 PRINT 1, X', '    5 PAUSE']) {
      assert.equal((await clean(`X = 1.\nGO TO 5\n${last}`)).result, undefined);
    }
  });
});

describe('source on cards', () => {
  it('has comments, continuations and sequence numbers', () =>
    gives(
      [
        card('COMMENT', 'DECK0010'),
        card('      A = 1. +', 'DECK0020'),
        card('     1 2.', 'DECK0030'),
        card('    50B = A', 'DECK0040'),
        card('      END', 'DECK0050'),
      ].join('\n'),
      { A: 3, B: 3 },
    ));

  it('says so when a comment card also reads as a statement', async () => {
    const { session } = await warns('      A = 1.\nC = 2.\n      B = 1.', 'also reads as a statement');
    assert.equal(session.variable('C'), undefined);
  });

  it('says so when a statement runs past column 72, and loses none of it', async () => {
    const { session } = await warns(`${card('      A = 1.', '+ 2.')}\n     1 + 4.`, 'past column 72');
    assert.equal(session.variable('A'), 7);
  });

  it('takes the control cards, tape numbers and data that real decks have', async () => {
    const deck = [
      '*     XEQ',
      '      READ INPUT TAPE 5, 9, X',
      '      Y = SQRT(X)',
      '      WRITE OUTPUT TAPE 6, 9, Y',
      '    9 FORMAT (1X, F4.1)',
      '      CALL EXIT',
      '      END(2,2,2,2,2)',
    ];
    for (const data of [['*     DATA', ' 16.0'], [' 16.0']]) {
      const { lines, halt } = await clean([...deck, ...data].join('\n'));
      assert.deepEqual([lines, halt.reason], [['  4.0'], 'stop']);
    }
  });

  it('keeps the columns of a deck that is indented as a whole, data and all', async () => {
    const deck = [
      'C     A COMMENT',
      '      READ 9, I, J',
      '      K = I +',
      '     1  J',
      '    9 FORMAT (2I2)',
      '      END',
      '* DATA',
      ' 1 2',
    ];
    await gives(deck.map((line) => `    ${line}`).join('\n'), { K: 3 });
  });

  it('takes the last card of an indented deck for a continuation, though it reads as a sum', async () => {
    for (const indent of ['', '  ', '    ', '        ']) {
      await gives(['      X = 1.', '   10 Y = X', '     1 + 2.'].map((line) => indent + line).join('\n'), { Y: 3 });
    }
  });
});

describe('diagnostics', () => {
  it('show the line, mark the place, and say how to fix it', async () => {
    const { error } = await fails('      Y = 1.\n      X = A*-B', []);
    assert.equal(
      error.text,
      [
        'error: two operation symbols in a row',
        '  cell 1, card 2, columns 12-13',
        '    |',
        '  2 |       X = A*-B',
        '    |            ^^ `-` comes straight after `*`',
        '  help: put the negative quantity in parentheses',
        '  2 |       X = A*(-B)',
        '  note: Introductory Manual, Section I, checklist item 1.11',
      ].join('\n'),
    );
  });

  it('come several to a cell, one for each mistake', async () => {
    const { error } = await fails('X = (1.\nY = 2*X\nGO TO 7\n2Z = 1.\n1O PRINT 1, X\nGO TO 10', []);
    assert.equal(error.text.match(/^error/gm).length, 5, error.text);
  });

  const MISTAKES = [
    ['X = A + I', 'mixes fixed and floating', 'FLOATF(I)'],
    ['I = 2**1.5', 'cannot be raised to a floating power'],
    ['X = SQRTF(I)', 'takes floating point arguments'],
    ['X = A(1)', 'neither an array nor a FUNCTION'],
    ['DIMENSION A(5)\nX = A(1+I)', 'A(I+1)'],
    ['DIMENSION A(5)\nX = A(I+J)', 'a subscript must be written like'],
    ['DIMENSION A(5)\nX = A(B)', 'must be fixed point'],
    ['DIMENSION A(5)\nX = A(1,1)', 'has 1 dimension'],
    ['DIMENSION A(2,2,2,2)', 'at most three'],
    ['DIMENSION A(N)', 'must be a constant'],
    ['DIMENSION HALF(2)', 'ends in F'],
    ['DO 5 X = 1, 2\n5 CONTINUE', 'fixed point variable'],
    ['DO 5 I = 1, 2', 'no executable statement numbered 5'],
    ['DO 5 I = 1, 2\n5 GO TO 5', 'cannot end with GO TO'],
    ['DO 5 I = 1, 2\nDO 6 J = 1, 2\n5 CONTINUE\n6 CONTINUE', 'runs past the end'],
    ['GO TO 4\nDO 5 I = 1, 2\n4 X = 1.\n5 CONTINUE', 'inside the range'],
    ['DO 5 I = 1, 2, 0\n5 CONTINUE', 'never end'],
    ['5 X = 1.\n5 Y = 1.', 'two statements are numbered 5'],
    ['IF (X) 5, 6', 'needs three'],
    ['PRINT 1, X + 1.', 'only variables'],
    ['PRINT 7, X', 'no FORMAT 7'],
    ['7 FORMAT (9HSHORT)', 'count'],
    ['7 FORMAT (G10.3)', 'not a field'],
    ['RETURN', 'belongs in a subprogram'],
    ['EQUIVALENCE (A, B), (A, B(2))', 'two places'],
    ['C (A REMARK)\nX = 1.', 'anything but ( or ='],
    ['PRNT 1, X', 'did you mean PRINT'],
    ['X = SQRFT(2.)', 'did you mean SQRTF'],
  ];
  for (const [source, ...words] of MISTAKES) it(`refuse ${source.replaceAll('\n', ' / ')}`, () => fails(source, words));

  /** Statements from later Fortrans, each with what its error should suggest instead. */
  const LATER = [
    ['PRINT *, X', 'PRINT 1, X'],
    ['IF (X .GT. 1.) GO TO 5', 'IF (A - B)'],
    ['IF (X > 1.) THEN', 'IF (A - B)'],
    ['REAL X', 'I to N'],
    ["5 FORMAT ('HELLO')", 'H field'],
    ['WRITE (6,10) X', 'WRITE OUTPUT TAPE 6'],
    ['DO I = 1, 5', 'DO 10 I'],
    ['PROGRAM MAIN', 'first statement'],
    ['X = 1. ! one', 'own line'],
    ['X = 1.D0', 'with E'],
    ['DATA X /1./', 'with a formula'],
    ['COMMON /BLOCK/ X', 'no name'],
  ];
  for (const [source, instead] of LATER) {
    it(`say that ${source} came later`, () => fails(source, ['came later', instead]));
  }

  it('warn of a DO that is a formula because it has a point for its comma', async () => {
    assert.match((await runs('DO 5 I = 1.9')).warnings[0], /sets a variable named DO5I/);
  });
});
