// Tests the features that FORTRAN II gained after 1958: Boolean cards, text in variables, FORMATs in arrays,
// subprograms as arguments, XLOCF and the dumps. It also covers the underflow option, and tapes that stand in for the
// card reader and printer. The expected values are written in the tests, or computed here with BigInts.
import assert from 'node:assert/strict';
import { Session, clean, fails, gives, runs, warns } from '../support/session.js';

const ALL_ONES = 2n ** 36n - 1n;
const octal = (word) => word.toString(8).padStart(12, '0');
const PRINT_R = '\n   99 FORMAT (O12)\n      PRINT 99, R';

describe('Boolean cards', () => {
  const A = 0o770077007700n;
  const B = 0o707070707070n;
  const C = 0o123456701234n;
  const words = `B     A = ${octal(A)}\nB     B = ${octal(B)}\nB     C = ${octal(C)}\n`;
  const EXPRESSIONS = {
    '-A*B': ALL_ONES ^ (A & B),
    '-A+B': (ALL_ONES ^ A) | B,
    'A+B*C': A | (B & C),
    '(A+B)*(-(A*B))': A ^ B,
    '(A*B+C)*((-C)+17*A)': ((A & B) | C) & ((ALL_ONES ^ C) | (0o17n & A)),
    '-(-A)': A,
    '-1': ALL_ONES - 1n,
    '6HABCDEF*770000000077': 0o210000000026n,
  };
  for (const [expression, word] of Object.entries(EXPRESSIONS)) {
    it(`work out ${expression}`, async () =>
      assert.deepEqual((await clean(`${words}B     R = ${expression}${PRINT_R}`)).lines, [octal(word)]));
  }

  it('keep the sign bit through functions, calls and fixed point names', async () => {
    const { lines } = await clean(
      `B     EORF(X,Y) = X*(-Y)+Y*(-X)\n${words}B     K = EORF(SAME(A),C)\nB     CALL COPY(K*777777777770,R)${PRINT_R}
      END\n      FUNCTION SAME(X)\nB     SAME = X\nB     RETURN\n      END\n      SUBROUTINE COPY(X,Y)\n      Y = X\n      END`,
    );
    assert.deepEqual(lines, [octal((A ^ C) & ~7n)]);
  });

  it('have decimal subscripts, in a loop too', async () => {
    const source =
      '      DIMENSION V(12)\n      DO 5 I = 1, 2\nB   5 V(I+10) = 10+\nB    1 400000000000\nB     R = V(12)*V(11)';
    assert.deepEqual((await clean(source + PRINT_R)).lines, ['400000000010']);
  });

  it('test for any bit', async () => {
    for (const [expression, K] of [
      ['400000000000', 3],
      ['0', 2],
      ['-777777777777', 2],
      ['-0', 3],
    ]) {
      await gives(`K = 1\nB     IF (${expression}) 11, 12, 13\n13 K = K + 1\n12 K = K + 1\n11 CONTINUE`, { K });
    }
  });

  it('refuse what has no meaning on words', async () => {
    for (const expression of ['18', '1.', '1234567012345']) await fails(`B     R = ${expression}`, 'octal');
    for (const expression of ['A-B', 'A/B', 'A**2']) await fails(`B     R = ${expression}`, '* is AND');
    await fails('%system 3\nB     R = 1', 'complete FORTRAN');
  });
});

describe('text', () => {
  it('is compared with no warning, where numbers get one', async () => {
    await clean('A = 4HJOHN\nB = 4HJOHM\nD = A - B');
    await clean('READ 9, K, L, A, B\n9 FORMAT (4A6)\nM = K - L\nD = A - B\n%cards\nGREEN YELLOW000001000002');
    await warns('K = 100000\nL = -K\nIF (K - L) 5, 5, 5\n5 CONTINUE', 'overflow');
  });

  it('warns where it is lost, or was meant as a product', async () => {
    await warns('K = 1HA', 'lost');
    await warns('X = 8HABCDEFGH', 'only ABCDEF');
    await warns('H = 2.\nY = 3H**2', '3.*H');
    await warns('HT = 2.\nY = 2HT', '2.*HT');
    await fails('K = 1\nIF (K - 1HA) 5, 5, 5\n5 CONTINUE', 'H text is floating');
    await fails('%system 1\nY = 2H', '1.10');
  });
});

describe('a FORMAT in an array', () => {
  it('may be passed, built from constants, used on a tape and changed', async () => {
    const { lines } = await clean(
      `DIMENSION F(2)\nF(1) = 6H (1H*,\nF(2) = 3HI2)\nCALL P(F, 7)\nCALL P(10H(3HA B,I2), 8)
      WRITE OUTPUT TAPE 6, F, K\nF(2) = 3HI4)\nPRINT F, K\nEND\nSUBROUTINE P(G, N)\nDIMENSION G(1)\nPRINT G, N\nEND`.replace(
        'DIM',
        'K = 9\nDIM',
      ),
    );
    assert.deepEqual(lines, ['* 7', 'A B 8', '* 9', '*   9']);
  });

  it('shows a mistake in its text', async () => {
    const source = 'DIMENSION F(2)\nREAD 9, F\n9 FORMAT (2A6)\nPRINT F\n%cards\n';
    await fails(`${source}( I2, G10.3)`, ['FORMAT that F holds', '( I2, G10.3)\n        ^']);
    await fails(`${source}(I2, F10.3`, 'never closed');
  });

  it('is not assumed when PRINT names an array of numbers and no format', async () => {
    const { session } = await clean('DIMENSION B(1)\nB(1) = 2.');
    await fails('DIMENSION A(1)\nA(1) = 2.\nPRINT A', ['needs the number of a format', 'PRINT 1, A']);
    await fails('PRINT B', 'PRINT 1, B', session);
  });
});

describe('a subprogram as an argument', () => {
  const sessionWithRoutines = async () =>
    (
      await clean(`FUNCTION TWICE(G, X)\nTWICE = G(G(X))\nEND\nFUNCTION HALVE(X)\nHALVE = X/2.\nEND\nFUNCTION ONWARD(G)\nONWARD = TWICE(G, 8.)\nEND
      FUNCTION LIBRY(FUN)\nLIBRY = FUNF(16.)\nEND\nSUBROUTINE RUN(S, X)\nCALL S(X)\nEND\nSUBROUTINE SET(X)\nX = 5.\nEND`)
    ).session;

  it('may be passed on, be a SUBROUTINE, or come from the library', async () =>
    gives(
      'Y = ONWARD(HALVE)\nK = LIBRY(SQRT)\nCALL RUN(SET, Z)\nF     HALVE, SQRT,\n     1 SET'.replace(
        /^(?=[YKC])/gm,
        '      ',
      ),
      { Y: 2, K: 4, Z: 5 },
      await sessionWithRoutines(),
    ));

  it('needs no F card where the callee calls it, and may be a function statement', async () =>
    gives('NEXTF(X) = X + 1.\nY = TWICE(HALVE, 4.)\nK = LIBRY(NEXT)', { Y: 1, K: 17 }, await sessionWithRoutines()));

  it('does not hide a built-in function behind a dummy that is a variable', () =>
    gives('CALL S(-2., Y)\nEND\nSUBROUTINE S(SIGN, Y)\nY = SIGNF(3., SIGN)\nEND', { Y: -3 }));

  it('is checked when it is called', async () => {
    const session = await sessionWithRoutines();
    await fails('Y = ONWARD(HALVE)', ['what was passed for it is data', 'F card'], session);
    await fails('Y = TWICE(SQRT, 4.)', 'FUNF(X)', session);
    await fails('K = LIBRY(HALVE)', 'call it with no F', session);
    await fails('Y = TWICE(SET, 4.)', 'SET is a SUBROUTINE', session);
    await fails('CALL RUN(RUN, X)', 'takes 2 arguments', session);
    await fails('F     ABS\nK = LIBRY(ABS)', 'in line', session);
    await fails('F     NONE\nY = TWICE(NONE, 1.)', 'no subprogram NONE', session);
    await fails(
      'Y = TWICE(AGAIN, 1.)\nEND\nFUNCTION AGAIN(X)\nAGAIN = TWICE(HALVE, X)\nEND',
      'already running',
      session,
    );
  });
});

describe('XLOCF and the dumps', () => {
  const common = 'DIMENSION V(30)\nCOMMON V\n';

  it('gives addresses that follow subscripts and dummies', () =>
    gives(`${common}DO 5 I = 1, 3\n5 K = XLOCF(V(I+1))\nCALL S(V(2), L)\nEND\nSUBROUTINE S(W, L)\nL = XLOCF(W)\nEND`, {
      K: 0o77462 - 3,
      L: 0o77462 - 1,
    }));

  it('print each range in the form asked for, and PDUMP goes on', async () => {
    const { lines, halt } = await clean(
      `${common}V(1) = 1.5\nV(2) = 25.\nK = 7\nCALL PDUMP(V(1), V(2), 1, K, K, 2, V(30), V(1))\nCALL DUMP(V, V, 3)\nK = 8`,
    );
    assert.equal(lines[1], ' 77461           25.0            1.5                                V(2) TO V(1)');
    assert.match(
      lines.slice(2).join('\n'),
      /^ \d+ +7 +K\n 77425 +0{12} +IN 28 WORDS .*\n 77461 +205620000000 +201600000000.*\n DUMP.*\n 77462 +201600000000 TIX/,
    );
    assert.equal(halt.reason, 'stop');
    assert.ok((await clean('CALL DUMP')).lines.length < 1000);
    await fails('CALL PDUMP(A, B, 4)', 'no form 4');
    await fails('CALL PDUMP(A)', 'both ends');
  });

  it("give way to a program's own, even one that comes later", async () => {
    const { session } = await clean('SUBROUTINE S(X)\nCALL DUMP(X)\nEND');
    await gives('XLOCF = 2.\nCALL S(Y)\nEND\nSUBROUTINE DUMP(X)\nX = 3.\nEND', { Y: 3, XLOCF: 2 }, session);
  });
});

describe('underflow', () => {
  it('names the option, which gives a zero of the right sign and lights no lamp', async () => {
    const session = new Session();
    await warns('X = 1.E-25*1.E-25', '%machine underflow zero', session);
    const source =
      '%reset\n%machine underflow zero\nDO 5 I = 1, 30000\n5 X = -1.E-25*1.E-25\nY = 1.E-25/1.E25 + EXPF(-100.)\nPRINT 9, X, Y\n9 FORMAT (2O13)';
    assert.deepEqual((await clean(source, session)).lines, [' 400000000000 000000000000']);
    const { acOverflow, mqOverflow } = session.machine.getState();
    assert.deepEqual([acOverflow, mqOverflow], [false, false]);
    assert.match((await clean('%machine', session)).shown, /underflow +zero/);
    await warns('X = 1.E25*1.E25', 'overflow', session);
    await fails('%machine underflow', 'the form is', session);
    await warns('%reset\nX = 1.E-25*1.E-25', 'underflow', session);
  });
});

describe('tapes that stand in for the card reader and the printer', () => {
  it('read from the cards until they are written on, and can be backspaced', async () => {
    const { session, notes } = await gives(
      'REWIND 2\nREAD INPUT TAPE 2, 1, A\nBACKSPACE 2\nREAD INPUT TAPE 2, 1, B\nREAD 1, C\n%cards\n1.\n2.',
      { B: 1, C: 2 },
    );
    assert.equal(notes.length, 1);
    await gives('WRITE OUTPUT TAPE 2, 1, C\nREWIND 2\nREAD INPUT TAPE 2, 1, A', { A: 2 }, session);
    await fails('%tape 3 clear\nREAD INPUT TAPE 3, 1, A', 'no more records', session);
  });

  it('get a note if they are written and never read, and print as the printer would have', async () => {
    const write = (unit) =>
      `K = 123\nWRITE OUTPUT TAPE ${unit}, 8, K\nWRITE OUTPUT TAPE ${unit}, 9, K\n8 FORMAT (I3)\n9 FORMAT (1H0, I3)`;
    const { session, notes } = await clean(write(99));
    assert.match(notes.join(), /%tape 99 print/);
    assert.deepEqual((await clean('%tape 99 print', session)).lines, ['123', '', ' 123']);
    assert.match((await clean('%tape', session)).shown, /99 +2 records/);
    assert.deepEqual((await runs(`${write(4)}\nREWIND 4\nREAD INPUT TAPE 4, 8, L`)).notes, []);
    await fails('%tape 4 print', 'no decimal records', session);
  });
});

it('a slash at the end of a FORMAT adds no blank line in printing, but skips a card in reading', async () => {
  const source =
    'K = 1\nPRINT 7, K\nPRINT 8, K\nPRINT 7, K, K\nREAD 7, J\nREAD 7, L\n7 FORMAT (I1/)\n8 FORMAT (I1//)\n%cards\n1\n2\n3\n4';
  assert.deepEqual((await gives(source, { L: 3 })).lines, ['1', '1', '', '1', '', '1']);
});
