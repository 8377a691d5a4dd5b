// A plain model of FORTRAN on a 704, which shares nothing with the product. Floating values are doubles that hold 27 bits.

/** The program has left the range where the model is sure of the machine. */
export class Beyond extends Error {}
export class OutOfBounds extends Error {}

const PLACES = 400n;
const exact = (value) => BigInt(value * 2 ** 400);
const size = (big) => (big < 0n ? -big : big);
const length = (big) => BigInt(size(big).toString(2).length);
const keep = (big, dropped) => (big / 2n ** dropped) * 2n ** dropped;

function truncated(big) {
  const value = big === 0n ? 0 : Number(keep(big, length(big) - 27n)) / 2 ** 400;
  if (value !== 0 && (Math.abs(value) > 1e30 || Math.abs(value) < 1e-25)) throw new Beyond();
  return value;
}

export function decimal(text) {
  const [whole, fraction] = text.split('.');
  return truncated((BigInt(whole + fraction) << PLACES) / 10n ** BigInt(fraction.length));
}

/** The adder is 54 bits wide, so the smaller operand loses what lies below those. */
function add(a, b) {
  if (a === 0 || b === 0) return a + b;
  const dropped = length(exact(Math.max(Math.abs(a), Math.abs(b)))) - 54n;
  return truncated(keep(exact(a), dropped) + keep(exact(b), dropped));
}

const nonzero = (value) => {
  if (value === 0) throw new Beyond();
  return value;
};

function fixed(value) {
  if (Math.abs(value) > 131071) throw new Beyond();
  return Math.trunc(value) + 0;
}

const FLOATING = {
  '+': add,
  '-': (a, b) => add(a, -b),
  '*': (a, b) => truncated((exact(a) * exact(b)) / 2n ** PLACES),
  '/': (a, b) => truncated((exact(a) << PLACES) / exact(nonzero(b))),
};
const FIXED = {
  '+': (a, b) => fixed(a + b),
  '-': (a, b) => fixed(a - b),
  '*': (a, b) => fixed(a * b),
  '/': (a, b) => fixed(a / nonzero(b)),
};

const whole = (value) => (Math.abs(value) < 2 ** 27 ? Math.trunc(value) : value);
// The model does not follow the sign of a zero.
const sign = (a, b) => Math.abs(a) * Math.sign(nonzero(b));

/** Name, whether it takes and gives fixed point, how many arguments, and its value. */
export const BUILT_IN = [
  ['ABSF', false, false, 1, Math.abs],
  ['XABSF', true, true, 1, Math.abs],
  ['INTF', false, false, 1, whole],
  ['XFIXF', false, true, 1, fixed],
  ['FLOATF', true, false, 1, (a) => a],
  ['XMODF', true, true, 2, (a, b) => a % nonzero(b)],
  ['MODF', false, false, 2, (a, b) => add(a, -FLOATING['*'](whole(FLOATING['/'](a, b)), b))],
  ['SIGNF', false, false, 2, sign],
  ['XSIGNF', true, true, 2, sign],
  ['DIMF', false, false, 2, (a, b) => Math.max(0, add(a, -b))],
  ['XDIMF', true, true, 2, (a, b) => Math.max(0, fixed(a - b))],
  ['MAXF', false, false, 3, Math.max],
  ['MIN1F', false, false, 2, Math.min],
  ['XMAX0F', true, true, 2, Math.max],
  ['XMIN0F', true, true, 3, Math.min],
  ['MAX0F', true, false, 2, Math.max],
  ['XMIN1F', false, true, 2, (a, b) => fixed(Math.min(a, b))],
];

export const operate = (operator, isFixed, a, b) => (isFixed ? FIXED : FLOATING)[operator](a, b);
export const converted = (value, isFixed) => (isFixed ? fixed(value) : value) + 0;
