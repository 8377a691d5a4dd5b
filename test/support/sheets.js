// Compares printed sheets as test/fixtures/README.md allows.
import assert from 'node:assert/strict';

const NUMBER = /(\d*)\.(\d+)(?:E([ +-]\d\d))?/g;

function isWithinOneUnit(actual, expected) {
  const [a, b] = [actual, expected].map((line) => line.replaceAll('E-00', 'E 00'));
  if (a.replace(/\d/g, '0') !== b.replace(/\d/g, '0') || a.replace(NUMBER, '') !== b.replace(NUMBER, '')) return false;
  const theirs = [...b.matchAll(NUMBER)];
  return [...a.matchAll(NUMBER)].every(([, whole, fraction, exponent], at) => {
    const [, theirWhole, theirFraction, theirExponent] = theirs[at];
    return exponent === theirExponent && Math.abs(Number(whole + fraction) - Number(theirWhole + theirFraction)) <= 1;
  });
}

export function assertSameSheet(actual, expected) {
  const wanted = expected.split('\n');
  const excused = actual.split('\n').map((line, at) => (isWithinOneUnit(line, wanted[at] ?? '') ? wanted[at] : line));
  assert.deepEqual(excused, wanted);
}
