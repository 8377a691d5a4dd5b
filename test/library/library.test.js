// Tests the mathematical functions, such as SQRTF and SINF, which are written in 704 assembly. The expected values come
// from JavaScript's `Math`. Those for arguments outside a function's domain are written in the tests.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { checkProperty } from '../support/random.js';
import { Session, clean, gives, warns } from '../support/session.js';

/** One unit in the last place of a value's 27-bit fraction. */
const ulp = (value) => 2 ** (Math.floor(Math.log2(Math.abs(value))) - 26);

/** Generates numbers of 27 bits, spread evenly over a range of binary exponents. */
const numbers = (minExponent, maxExponent, signs = [1, -1]) =>
  fc
    .tuple(
      fc.constantFrom(...signs),
      fc.integer({ min: 2 ** 26, max: 2 ** 27 - 1 }),
      fc.noBias(fc.integer({ min: minExponent, max: maxExponent })),
    )
    .map(([sign, fraction, power]) => sign * fraction * 2 ** (power - 27));

/** Encodes a 704 floating point word: a sign, an 8-bit exponent plus 128, and a 27-bit fraction. */
const wordOf = (value) =>
  (value < 0 ? 2 ** 35 : 0) + (Math.log2(ulp(value)) + 155) * 2 ** 27 + Math.abs(value) / ulp(value);
const valueOf = (word) =>
  (word >= 2 ** 35 ? -1 : 1) * (word % 2 ** 27) * 2 ** ((Math.floor(word / 2 ** 27) % 256) - 155);

const POSITIVE = numbers(-126, 127, [1]);
const ANY = numbers(-126, 127);
const NEAR_ONE = fc.integer({ min: -5000, max: 5000 }).map((steps) => 1 + steps * 2 ** -26);
const ANGLES = fc.oneof(
  numbers(-100, 10),
  numbers(-2, 10),
  fc
    .integer({ min: 1, max: 400 })
    .map(
      (quarter) => Math.round((quarter * Math.PI) / 2 / ulp((quarter * Math.PI) / 2)) * ulp((quarter * Math.PI) / 2),
    ),
);

/** Each row has a formula, the function that it should match, and generators for X and perhaps Y. */
const CASES = [
  ['SQRTF(X)', Math.sqrt, POSITIVE],
  ['SINF(X)', Math.sin, ANGLES],
  ['COSF(X)', Math.cos, ANGLES],
  ['ATANF(X)', Math.atan, fc.oneof(ANY, numbers(-4, 4))],
  ['ARCTANF(X)', Math.atan, numbers(-10, 10)],
  ['TANHF(X)', Math.tanh, fc.oneof(ANY, numbers(-8, 5))],
  ['EXPF(X)', Math.exp, fc.oneof(numbers(-40, 7), numbers(0, 7)).filter((x) => Math.abs(x) < 88)],
  ['LOGF(X)', Math.log, fc.oneof(POSITIVE, NEAR_ONE, numbers(-1, 2, [1]))],
  ['LOGEF(X)', Math.log, POSITIVE],
  ['LOG10F(X)', Math.log10, fc.oneof(POSITIVE, NEAR_ONE, numbers(-1, 2, [1]))],
  ['X**Y', Math.pow, numbers(-10, 10, [1]), numbers(-6, 3).filter((y) => y % 1 !== 0)],
  ['ABSF(X)', Math.abs, ANY],
  ['INTF(X)', Math.trunc, fc.oneof(ANY, numbers(-2, 30))],
  ['MAXF(X, Y)', Math.max, ANY, ANY],
  ['MINF(X, Y)', Math.min, ANY, ANY],
];

describe('the functions', () => {
  for (const [formula, reference, xs, ys = fc.constant(1)] of CASES) {
    it(`${formula} is within 3 units of the last bit, under either rule of addition`, async () => {
      const session = new Session();
      const { machine } = session;
      // COMMON has fixed addresses, so words can go in and come out with no decimal conversion.
      await clean(`COMMON X, Y, Z\nX = 1.\nY = 1.\n5 Z = ${formula}`, session);
      await checkProperty(
        600,
        fc.asyncProperty(xs, ys, fc.constantFrom('toward', 'away'), async (x, y, add) => {
          machine.write(0o77462, wordOf(x));
          machine.write(0o77461, wordOf(y));
          await clean(`%machine add ${add}\nGO TO 5`, session);
          const found = valueOf(machine.read(0o77460));
          const wanted = formula.includes('Y') ? reference(x, y) : reference(x);
          assert.ok(
            Math.abs(found - wanted) <= 3 * ulp(wanted),
            `${found} is ${(found - wanted) / ulp(wanted)} units from ${wanted}`,
          );
        }),
      );
    });
  }

  for (const add of ['toward', 'away']) {
    it(`is exact where a person would expect it, with add ${add}`, () =>
      gives(
        `%machine add ${add}\n` +
          'P = EXPF(-0.)\nQ = EXPF(-1.E-12)\nR = SINF(1.5707963)\nS = COSF(3.1415927)\nA = SQRTF(4.)\nB = COSF(0.)\nC = LOGF(1.)\nD = EXPF(0.)\nE = LOG10F(1000.)\nF = SINF(0.)\nG = SQRTF(0.)\nH = 16.**.5',
        { P: 1, Q: 1, R: 1, S: -1, A: 2, B: 1, C: 0, D: 1, E: 3, F: 0, G: 0, H: 4 },
      ));
  }

  it('lights no indicator, and keeps the index registers', async () => {
    const { session } = await clean(
      'DIMENSION A(9)\nDO 5 I = 1, 9\nX = FLOATF(I)/4.\n5 A(I) = SQRTF(X) + SINF(X) + ATANF(X) + EXPF(X) + LOGF(X) + TANHF(X) + X**X + X**I',
    );
    const { acOverflow, mqOverflow, divideCheck } = session.machine.getState();
    assert.deepEqual([acOverflow, mqOverflow, divideCheck], [false, false, false]);
    const wanted = (x, i) =>
      Math.sqrt(x) + Math.sin(x) + Math.atan(x) + Math.exp(x) + Math.log(x) + Math.tanh(x) + x ** x + x ** i;
    session.variable('A').forEach((value, at) => assert.ok(Math.abs(value / wanted((at + 1) / 4, at + 1) - 1) < 1e-6));
  });

  it('raises to a whole power by multiplying, with the right sign', async () => {
    await gives(
      'A = (-2.)**3.\nE = 5.\nB = (-2.)**E\nC = 3.**2.\nD = 2.**(-2)\nF = (-3.)**4\nI = (-3)**5\nJ = 2**0\nK = (-1)**(-3)\nG = (-2.)**(-3.)',
      { A: -8, B: -32, C: 9, D: 0.25, F: 81, I: -243, J: 1, K: -1, G: -0.125 },
    );
    assert.deepEqual((await clean('X = (-17.3)**2.\nPRINT 2, X')).lines, ['  +2.99290E+02']);
  });

  const OUTSIDE_DOMAIN = [
    ['SQRTF(-4.)', 2, 'SQRTF of a negative number'],
    ['LOG10F(-100.)', 2, 'logarithm of a negative number'],
    ['LOGF(0.)', 0, 'logarithm of zero'],
    ['(-16.)**.5', 4, 'fractional power of a negative number'],
    ['0.**(-1.)', 0, 'negative power of zero'],
    ['EXPF(-100.)', 0, 'underflow'],
    ['SINF(1.E30)', 0, 'angle is too large'],
  ];
  for (const [formula, value, warning] of OUTSIDE_DOMAIN) {
    it(`gives ${value} for ${formula}, and warns`, async () => {
      const { session } = await warns(`X = ${formula}`, [warning, 'line 1']);
      assert.equal(Math.abs(session.variable('X')), value);
      assert.ok(session.variable('X') >= 0);
    });
  }

  it("gives the largest number for EXPF(100.), as IBM's did, and warns", async () => {
    assert.deepEqual((await warns('X = EXPF(100.)\nPRINT 2, X', 'overflow')).lines, ['  +1.70141E+38']);
  });
});
