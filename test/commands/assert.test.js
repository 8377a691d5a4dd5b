// Tests %assert: which assertions hold, what it says when one fails or is malformed, and when in a cell it is checked.
// The expected values follow from the arithmetic of SETUP and the other small programs.
import assert from 'node:assert/strict';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean, fails, gives } from '../support/session.js';

const SETUP =
  'DIMENSION A(5), B(3), M(2,2)\nX = 2.5\nN = 7\nWITHIN = 1.\nWORD = 6HABCDEF\nDO 5 I = 1, 3\nA(I) = I\nB(I) = 2*I\nY = I*I\n5 PRINT 1, Y\nM(1,1) = 1\nM(2,1) = 2\nM(1,2) = 3\nM(2,2) = 4\nPRINT 1, N';

describe('%assert', () => {
  const session = new Session();
  before(() => clean(SETUP, session));

  for (const assertion of [
    'X = 2.5',
    'x == 2.50002',
    'X*2. = N - 2',
    'SINF(X)**2 + COSF(X)**2 = 1',
    'X = 2.4 within 0.1',
    'N = 9 WITHIN N - 5',
    'WITHIN = WITHIN within WITHIN',
    'X < N',
    '-X > -2.6',
    'N >= 7',
    'X = 2.500 001',
    'MAXF(X, 3.) = A(3)',
    'A = 1., 2., 3.',
    'A = [1, 2, 3]',
    'A*2. = B',
    'B > A',
    'B > 0.',
    'M = (1, 2, 3, 4)',
    'Y = 1., 4., 3.*3.',
    'SQRTF(Y) = 1.1, 2., 3. within .2',
    'Y = 9.',
    'WORD = 6HABCDEF',
  ]) {
    it(`says in just one line that ${assertion} holds`, async () => {
      const { events, shown } = await clean(`%assert ${assertion}`, session);
      assert.deepEqual([events.length, shown], [1, `Holds: ${assertion}`]);
    });
  }

  for (const [assertion, message] of [
    ['X = 2.5001', 'X is 2.5, and should be 2.5001'],
    ['X = A(2)', 'X is 2.5, and should be 2.0 (A(2))'],
    ['X = 2.4 within 0.09', '0.09 is allowed'],
    ['N = 8', 'N is 7, and should be 8'],
    ['X < 2.5', 'should be less than 2.5'],
    ['X > 2.5', 'should be more than 2.5'],
    ['1.E-9 = 0.', 'within 1.E-5'],
    ['A = 1., 5., 3.', 'A(2) is 2.0, and should be 5.0'],
    ['A = 1., 2.', 'A has 3 values, and should have 2'],
    ['A = B', 'A(1) is 1.0, and should be 2.0 (B(1))'],
    ['A > 0.', 'A(4) has not been set'],
    ['M < 4', 'M(2,2) is 4'],
    ['Y = 1., 4., 8.', 'printed value 3 of Y is 9.0'],
    ['X = 2.5, 2.5', 'X has not been printed'],
    ['WORD = 6HABCDEG', 'is 6HABCDEF, and should be 6HABCDEG'],
    ['Q = 0.', 'Q has not been set'],
    ['0. = 0.*Q', 'Q has not been set'],
    ['A(4) = 0.', 'A(4) has not been set'],
    ['-A(4) = 0.', 'A(4) is used before anything has set it'],
    ['X/0. = 0. within 1.E30', 'division by zero'],
    ['X = 2.5 within -1.', 'cannot be negative'],
  ]) {
    it(`fails the cell for ${assertion}`, async () => {
      assert.equal((await fails(`%assert ${assertion}`, message, session)).error.name, 'AssertionError');
    });
  }

  for (const [assertion, message] of [
    ['', 'the form is %assert A = B'],
    ['X', 'compares with'],
    ['X != 1.', 'compares with'],
    ['0. < X < 3.', 'one comparison'],
    ['X =', 'a value on the right'],
    ['X, N = 1., 2.', 'only on the right'],
    ['A = 1 2 3', 'no comma'],
    ['A = 1., , 3.', 'each place'],
    ['X < 3. within 1.', 'within goes with ='],
    ['X = 3. within', 'after within'],
    ['X + N = 9.5', 'mixes fixed and floating'],
    ['NOSUCH(X) = 1', 'neither an array nor a FUNCTION'],
  ]) {
    it(`refuses \`${assertion}\`, and the cell changes nothing`, async () => {
      assert.equal((await fails(`X = 0.\n%assert ${assertion}`, message, session)).error.name, 'CommandError');
      assert.equal(session.variable('X'), 2.5);
    });
  }

  it('allows 1 part in 100,000, at any size', () =>
    forRandomSeeds(60, async ({ between, pick }) => {
      const digits = between(1e6, 9e6);
      const power = between(-30, 25);
      const sign = pick(['', '-']);
      const difference = between(-150, 150);
      const { error } = await attempt(
        `%assert ${sign}${digits}.E${power} = ${sign}${digits + difference}.E${power}`,
        session,
      );
      const relativeDifference = Math.abs(difference) / Math.max(digits, digits + difference);
      if (Math.abs(relativeDifference - 1e-5) > 1e-7) {
        assert.equal(error === undefined, relativeDifference < 1e-5, error?.text);
      }
    }));

  it('passes an array or a subprogram whole to a FUNCTION that takes one', async () => {
    const functions = [
      'FUNCTION TOTAL (V, N)\nDIMENSION V(9)\nTOTAL = 0.\nDO 5 I = 1, N\n5 TOTAL = TOTAL + V(I)\nEND',
      'FUNCTION AVERAG (V, N)\nAVERAG = TOTAL(V, N)/FLOATF(N)\nEND',
      'FUNCTION HALVE (Z)\nHALVE = Z/2.\nEND',
      'FUNCTION TWICE (G, Z)\nTWICE = G(G(Z))\nEND',
    ];
    const assertions = [
      'TOTAL(A, 3) = 6.',
      'TOTAL(A(2), 2) = 5.',
      'A/AVERAG(A, 3) = .5, 1., 1.5',
      'HALVE(B) = A',
      'TWICE(HALVE, A) = .25, .5, .75',
    ];
    await clean([SETUP, 'END', ...functions, ...assertions.map((assertion) => `%assert ${assertion}`)].join('\n'));
  });

  it('does not use the previous result of a FUNCTION that returns without setting one', async () => {
    const stale = (await clean('FUNCTION SIZE (X)\nIF (X) 5, 5, 6\n6 SIZE = X\n5 RETURN\nEND\nSIZE(2.)')).session;
    await fails('%assert SIZE(-2.) = 2.', 'SIZE is used before', stale);
  });

  it('adds no error of its own for a function that failed to compile', async () => {
    assert.equal(
      (await fails('FUNCTION ONE (X)\nONE = 2.X\nEND\n%assert ONE(1.) = 1.', 'line 2')).error.errors.length,
      1,
    );
  });

  it('tells matrices of two shapes apart', () =>
    fails(
      'DIMENSION R(1,2), S(2,1)\nEQUIVALENCE (R, S)\nR(1,1) = 1.\nR(1,2) = 1.\n%assert R = S',
      'R is 1 by 2, and should be 2 by 1',
    ));

  it('fails on a variable that a function uses unset', () =>
    fails('GETF(Z) = Z*UNSET\n%assert GETF(1.) = 0.', 'UNSET is used before'));

  it('is checked after the statements above it, and before those below', async () => {
    const cell = (second) =>
      `CALL DOUBLE (1., X)\n%assert X = 2.\nCALL DOUBLE (X, X)\n%assert X = ${second}\n%assert X > 0.\n5 CONTINUE\nX = 0.\nPRINT 7, X\n7 FORMAT (F4.1)\n%assert X = 0.\nEND\nSUBROUTINE DOUBLE (A, B)\nB = 2.*A\nEND`;
    const { events } = await gives(cell('4.'), { X: 0 });
    assert.deepEqual(
      events.map(({ kind }) => kind),
      ['display', 'display', 'display', 'print', 'halt', 'display'],
    );
    assert.equal((await fails(cell('5.'), 'X is 4.0')).session.variable('X'), 4);
    await fails('X = 1.\nSTOP\n%assert X = 2.\n5 X = 2.', 'X is 1.0');
    assert.equal((await clean('%break 5\nX = 1.\n%assert X = 1.\n5 X = 2.')).halt.reason, 'breakpoint');
  });

  it('is refused inside a loop', async () => {
    await fails('DO 5 I = 1, 2\n%assert I = 1\n5 CONTINUE', 'inside a loop');
    await fails('5 READ 1, X\n%assert X = 1.\nGO TO 5', 'inside a loop');
    await gives('X = 0.\n%assert X = 0.\n5 X = X + 1.\nIF (X - 3.) 5, 6, 6\n6 STOP', { X: 3 });
  });

  it('looks at a halted program, and leaves it able to go on', async () => {
    const halted = (await clean('DIMENSION K(3)\nDO 5 I = 1, 3\nK(I) = I\nIF (I - 2) 5, 4, 5\n4 PAUSE\n5 CONTINUE'))
      .session;
    await clean('%assert K(I) + I = 4\n%assert K = 1, 2', halted);
    await gives('%continue', { K: [1, 2, 3] }, halted);
  });
});
