// Compares a program's printed output (its "sheet") with a recording from IBM's system. The two must be identical,
// except that a decimal number may differ by one unit in its last digit. test/fixtures/README.md says why.
import assert from 'node:assert/strict';

const NUMBER = /(\d*)\.(\d+)(?:E([ +-]\d\d))?/g;

/** Whether two lines match, allowing for the last digits, and for IBM's printing `E-00` for `E 00`. */
function isWithinOneUnit(actual, expected) {
  const [a, b] = [actual, expected].map((line) => line.replaceAll('E-00', 'E 00'));
  if (a.replace(/\d/g, '0') !== b.replace(/\d/g, '0') || a.replace(NUMBER, '') !== b.replace(NUMBER, '')) return false;
  const expectedNumbers = [...b.matchAll(NUMBER)];
  return [...a.matchAll(NUMBER)].every(([, whole, fraction, exponent], at) => {
    const [, expectedWhole, expectedFraction, expectedExponent] = expectedNumbers[at];
    return (
      exponent === expectedExponent &&
      Math.abs(Number(whole + fraction) - Number(expectedWhole + expectedFraction)) <= 1
    );
  });
}

export function assertSameSheet(actual, expected) {
  const wanted = expected.split('\n');
  const normalised = actual
    .split('\n')
    .map((line, at) => (isWithinOneUnit(line, wanted[at] ?? '') ? wanted[at] : line));
  assert.deepEqual(normalised, wanted);
}
