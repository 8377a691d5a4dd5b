// A reference model of FORTRAN's arithmetic on a 704, which shares no code with the product. The random tests compare
// compiled programs with it. A floating point value is a double that has been truncated to the 704's 27 bits. "Fixed
// point" is FORTRAN's name for an integer.

/** Thrown when a program does something that the model does not cover, such as an overflow or a division by zero. */
export class OutsideModel extends Error {}
/** Thrown when a subscript is outside its array. */
export class OutOfBounds extends Error {}

/** Sums, products and quotients are computed in BigInts that have this many bits after the binary point. */
const SCALE_BITS = 400n;
const toScaled = (value) => BigInt(value * 2 ** 400);
const abs = (big) => (big < 0n ? -big : big);
const bitLength = (big) => BigInt(abs(big).toString(2).length);
const dropLowBits = (big, dropped) => (big / 2n ** dropped) * 2n ** dropped;

function truncateToFloat(big) {
  const value = big === 0n ? 0 : Number(dropLowBits(big, bitLength(big) - 27n)) / 2 ** 400;
  if (value !== 0 && (Math.abs(value) > 1e30 || Math.abs(value) < 1e-25)) throw new OutsideModel();
  return value;
}

/** Converts a constant such as `31.92` to the value that the 704 holds for it. */
export function parseDecimal(text) {
  const [whole, fraction] = text.split('.');
  return truncateToFloat((BigInt(whole + fraction) << SCALE_BITS) / 10n ** BigInt(fraction.length));
}

/** The 704's adder is 54 bits wide, so the smaller operand loses any bits below those. */
function add(a, b) {
  if (a === 0 || b === 0) return a + b;
  const dropped = bitLength(toScaled(Math.max(Math.abs(a), Math.abs(b)))) - 54n;
  return truncateToFloat(dropLowBits(toScaled(a), dropped) + dropLowBits(toScaled(b), dropped));
}

const nonzero = (value) => {
  if (value === 0) throw new OutsideModel();
  return value;
};

function toFixedPoint(value) {
  if (Math.abs(value) > 131071) throw new OutsideModel();
  return Math.trunc(value) + 0;
}

const FLOATING = {
  '+': add,
  '-': (a, b) => add(a, -b),
  '*': (a, b) => truncateToFloat((toScaled(a) * toScaled(b)) / 2n ** SCALE_BITS),
  '/': (a, b) => truncateToFloat((toScaled(a) << SCALE_BITS) / toScaled(nonzero(b))),
};
const FIXED = {
  '+': (a, b) => toFixedPoint(a + b),
  '-': (a, b) => toFixedPoint(a - b),
  '*': (a, b) => toFixedPoint(a * b),
  '/': (a, b) => toFixedPoint(a / nonzero(b)),
};

const integerPart = (value) => (Math.abs(value) < 2 ** 27 ? Math.trunc(value) : value);
// The model does not track the sign of a zero, so it cannot copy one.
const sign = (a, b) => Math.abs(a) * Math.sign(nonzero(b));

/**
 * The built-in functions. Each row has the name, whether the arguments are fixed point, whether the result is, the
 * number of arguments, and the implementation.
 */
export const BUILT_IN = [
  ['ABSF', false, false, 1, Math.abs],
  ['XABSF', true, true, 1, Math.abs],
  ['INTF', false, false, 1, integerPart],
  ['XFIXF', false, true, 1, toFixedPoint],
  ['FLOATF', true, false, 1, (a) => a],
  ['XMODF', true, true, 2, (a, b) => a % nonzero(b)],
  ['MODF', false, false, 2, (a, b) => add(a, -FLOATING['*'](integerPart(FLOATING['/'](a, b)), b))],
  ['SIGNF', false, false, 2, sign],
  ['XSIGNF', true, true, 2, sign],
  ['DIMF', false, false, 2, (a, b) => Math.max(0, add(a, -b))],
  ['XDIMF', true, true, 2, (a, b) => Math.max(0, toFixedPoint(a - b))],
  ['MAXF', false, false, 3, Math.max],
  ['MIN1F', false, false, 2, Math.min],
  ['XMAX0F', true, true, 2, Math.max],
  ['XMIN0F', true, true, 3, Math.min],
  ['MAX0F', true, false, 2, Math.max],
  ['XMIN1F', false, true, 2, (a, b) => toFixedPoint(Math.min(a, b))],
];

export const applyOperator = (operator, isFixed, a, b) => (isFixed ? FIXED : FLOATING)[operator](a, b);
/** Converts a value for storing in a fixed or floating point variable. Adding 0 turns -0 into 0. */
export const convertForStore = (value, isFixed) => (isFixed ? toFixedPoint(value) : value) + 0;
