// Tests the edge cases of arithmetic, the run-time checks (guards), and the speed of compiled code. The expected words
// come from simulators and from IBM's system, as the titles say, or follow from the 704's number formats.
// docs/reference/ibm-differences.md lists where we differ from IBM on purpose.
import assert from 'node:assert/strict';
import { Session, clean, fails, gives, runs, warns } from '../support/session.js';

/** Evaluates a formula and returns its word in octal. The first word of COMMON is always at 0o77462. */
const computeWord = async (formula, name = 'X') => {
  const { session } = await runs(`COMMON ${name}\n${name} = ${formula}`);
  return session.machine.read(0o77462).toString(8).padStart(12, '0');
};

describe('arithmetic and run-time checks', () => {
  it('subtracts as the simulators do: 1. less a tiny number is the next number down', async () => {
    assert.equal(await computeWord('1. - 1.E-12'), '200777777777');
  });

  it("truncates decimals to the words that IBM's system made, from constants and cards alike", async () => {
    const recorded = {
      0.1: '175631463146',
      0.01: '172507534121',
      1.7: '201663146314',
      31.92: '205776560507',
      '1.E-5': '160517426542',
    };
    for (const [text, word] of Object.entries(recorded)) {
      assert.equal(await computeWord(text), word);
      const { lines } = await clean(
        `READ 1, X\nREAD 5, Y\nPRINT 6, X, Y\n5 FORMAT (E8.0)\n6 FORMAT (2O13)\n%cards\n${text}\n${text.padStart(8)}`,
      );
      assert.deepEqual(lines, [` ${word} ${word}`]);
    }
  });

  it('takes * and / from left to right', () =>
    gives('N = 7\nI = N*3/2\nJ = 5*4/2\nK = N/2*3\nA = 12./3./2.*5.\nB = -2.**2.', {
      I: 10,
      J: 10,
      K: 9,
      A: 10,
      B: -4,
    }));

  it('keeps fixed point in the left half of a word, with 17 bits', async () => {
    assert.equal(await computeWord('-5', 'I'), '400005000000');
    await gives('I = 32767 + 1\nJ = 300*300\nK = 131071\nN = 7\nL = -N/2\nX = 3.9\nM = -X', {
      I: 32768,
      J: 90000,
      K: 131071,
      L: -3,
      M: -3,
    });
  });

  /** Each row has a statement, its warning, the indicator that it lights, and the value that it stores. */
  const FAULTS = [
    ['I = 400*400', 'fixed point overflow', 'ACCUMULATOR OVERFLOW', 28928],
    ['I = 131071 + 2', 'fixed point overflow', 'ACCUMULATOR OVERFLOW', 1],
    ['I = 7**7', 'fixed point overflow', 'ACCUMULATOR OVERFLOW', 823543 % 131072],
    ['I = 7/0', 'division by zero', 'DIVIDE CHECK', 0],
    ['X = 7./0.', 'division by zero', 'DIVIDE CHECK', 0],
    // The exponent wraps round: 2^200 becomes 2^(200-256), and 2^-200 becomes 2^56.
    ['X = 2.**100*2.**100', 'floating point overflow', 'ACCUMULATOR OVERFLOW', 2 ** -56],
    ['X = .5**100*.5**100', 'floating point underflow', 'ACCUMULATOR OVERFLOW', 2 ** 56],
    ['X = 2.**100/.5**100', 'floating point overflow', 'QUOTIENT OVERFLOW', 2 ** -56],
  ];
  for (const [statement, warning, indicator, value] of FAULTS) {
    it(`goes on from ${statement} and warns, unless the program tests ${indicator}`, async () => {
      const { session } = await warns(`${statement}\nK = 1`, [warning, 'line 1']);
      assert.ok(
        Math.abs(session.variable(statement[0]) - value) <= value * 2 ** -26,
        String(session.variable(statement[0])),
      );
      assert.equal(session.variable('K'), 1);
      await gives(`K = 0\n${statement}\nIF ${indicator} 5, 6\n5 K = 1\n6 CONTINUE`, { K: 1 });
    });
  }

  it('warns of bits lost in converting to fixed point, or in a constant', async () => {
    assert.equal((await warns('I = 200000.', 'lost its leading bits')).session.variable('I'), 68928);
    assert.equal((await warns('I = 131073', 'becomes 1')).session.variable('I'), 1);
  });

  it('does not warn when a small sum or product lights only the MQ indicator', async () => {
    const { session } = await clean('X = 1.E-17*1.E-17\nY = X + X');
    assert.equal(session.machine.getState().mqOverflow, true);
  });

  it('warns once for each statement, however often it runs', async () => {
    const { warnings } = await runs('DO 5 I = 1, 9000\nX = 1./0.\n5 Y = SQRTF(-1.)');
    assert.equal(warnings.length, 2);
  });

  it('finds a fault that comes only after the code has grown hot', () =>
    warns('DO 5 I = 1, 30000\n5 X = 1./FLOATF(I - 29000)', 'division by zero'));

  it('stops before a subscript outside its array, and names statement, subscript and bound', async () => {
    const { session } = await fails('DIMENSION A(5), B(5)\nB(1) = 7.\nDO 9 I = 1, 6\n9 A(I) = 1.', [
      'line 4',
      'I is 6',
      'A(5)',
      '1 to 5',
    ]);
    assert.deepEqual([session.variable('A'), session.variable('B')[0], session.variable('I')], [[1, 1, 1, 1, 1], 7, 6]);
    await fails('DIMENSION C(3,4)\nI = 4\nJ = 1\nX = C(I,J)', ['I is 4', '1 to 3']);
    await fails('I = 0\nA(I) = 1.', 'subscripts start at 1', session);
    await fails('I = -2\nA(I) = 1.', 'I is -2', session);
    await fails('A(6) = 1.', 'it is 6', session);
    await fails('PRINT 1, (A(I), I = 1, 6)', 'I is 6', session);
    await fails('I = 32769\nA(I) = 1.', 'I is 32769', session);
    await fails('DIMENSION D(20000)\nDO 5 I = 1, 20001\n5 D(I) = 0.', 'I is 20001');
  });

  it('lets a dummy array or COMMON be over-indexed while it stays in data', async () => {
    const session = new Session();
    await clean('SUBROUTINE FILL (V, N)\nDIMENSION V(1)\nDO 5 I = 1, N\n5 V(I) = I\nEND', session);
    await gives('DIMENSION A(4)\nCALL FILL (A, 4)', { A: [1, 2, 3, 4] }, session);
    await fails('CALL FILL (A, 400)', ['out of bounds', 'past all other data'], session);
    await gives('DIMENSION P(2)\nCOMMON P, Q\nI = 3\nP(I) = 8.', { Q: 8 });
  });

  it('warns of a variable that nothing has set', async () => {
    await warns('X = Y + 1.', ['Y is used before anything has set it', 'column 5']);
    await warns('DIMENSION A(3)\nA(1) = 1.\nX = A(1) + A(2)', 'A(2) is used before');
    await warns('PRINT 1, X', 'X is used before');
    await warns('DO 5 I = 1, N\n5 CONTINUE', 'N is used before');
    await warns('CALL S (X)\nEND\nSUBROUTINE S (A)\nB = A\nEND', ['A is used before', 'called from']);
  });

  it('runs the range of a DO at least once', async () => {
    assert.equal((await warns('N = 0\nDO 5 I = 5, 1\n5 N = N + 1', 'runs just once')).session.variable('N'), 1);
    await gives('DIMENSION A(9)\nN = 0\nM = 0\nDO 5 I = 1, M\nA(I) = 0.\n5 N = N + 1', { N: 1 });
    await gives('N = 0\nM = 100000\nDO 5 I = 1, M\n5 N = N + 1', { N: 100000 });
  });

  it('moves a bare array first element first, with the first subscript fastest', async () => {
    await gives('DIMENSION K(2,2)\nREAD 1, K\nI = K(2,1)\nJ = K(1,2)\n%cards\n1 2 3 4', { I: 2, J: 3 });
  });

  it("refuses what IBM's compiler miscompiled, and only warns of what it refused needlessly", async () => {
    await fails('X = A*-B', ['two operation symbols in a row', 'X = A*(-B)']);
    await fails('X = A**B**C', 'a power of a power');
    await warns('STOP\nX = 1.', 'nothing can reach');
  });

  it('charges no 704 time for a guard', async () => {
    // CLA and STO at 2 cycles each, twice; LDQ 2, FMP 17, STO 2; and the halt.
    const { halt } = await clean('DIMENSION A(2)\nA(1) = 2.\nA(2) = 3.\nX = A(1)*A(2)');
    assert.deepEqual([halt.instructions, halt.cycles], [8, 31]);
  });
});

describe('the object code', () => {
  const cyclesOf = async (source) => (await clean(source)).halt.cycles;

  it("takes 0.8 to 1.0 ms for a point of Euler's method, and no more than 78 cycles", async () => {
    const euler = (end) =>
      `H = 1./4096.\nXEND = ${end}\nX = 0.\nY = 0.\n7 Y = Y + H*(X*Y + 1.)\nX = X + H\nIF (X - XEND) 7, 8, 8\n8 STOP`;
    const point = ((await cyclesOf(euler('1.'))) - (await cyclesOf(euler('.5')))) / 2048;
    assert.ok(point * 12e-3 >= 0.8 && point <= 78, String(point));
  });

  it("takes no more than IBM's 34 cycles for the inner loop of a matrix product", async () => {
    const product = (n) =>
      `DIMENSION A(9,9), B(9,9), C(9,9)\nDO 3 I = 1, 81\nA(I) = 1.\nB(I) = 1.\n3 C(I) = 0.\nN = ${n}\nDO 5 I = 1, 1\nDO 5 J = 1, 1\nDO 5 K = 1, N\n5 C(I,J) = C(I,J) + A(I,K)*B(K,J)`;
    assert.ok((await cyclesOf(product(9))) - (await cyclesOf(product(8))) <= 34);
  });

  it("shows the devices' time apart, at the manual's rates", async () => {
    const { halt } = await clean('5 READ 1, X\nPRINT 1, X\nGO TO 5\n%cards\n1.\n2.\n3.');
    assert.equal(halt.deviceSeconds, Number((3 * (60 / 250 + 60 / 150)).toFixed(4)));
    assert.ok(halt.cycles < 200);
  });
});
