// A script that runs cells which are at or beyond the limits on size, and prints each one's final message as JSON.
// session/robustness.test.js runs it in a process with a small heap.
import { Session } from '../../dist/kernel/index.js';

const linesOf = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('\n');
/** A different variable name for each number. It avoids F, since a name that ends in F may be a function's. */
const uniqueName = (prefix, at) => prefix + at.toString(35).toUpperCase().replaceAll('F', 'Z');
const megabyte = (line) => line.repeat(1_040_000 / line.length);

const CELLS = {
  jumps: () =>
    `${linesOf(1000, (at) => `IF (X) 5, 5, ${at + 10}\n${at + 10} CONTINUE`)}\n${linesOf(1000, (at) => `DO 6 ${uniqueName('I', at)} = 1, 2`)}\n5 X = 1.\n6 CONTINUE`,
  unknown: () =>
    `${linesOf(2500, (at) => `DIMENSION ${uniqueName('AA', at)}(2)`)}\n${linesOf(2500, (at) => `X = ${uniqueName('BB', at)}(1)`)}`,
  statements: () => megabyte('X=1.\n'),
  operands: () => `X=1.${megabyte('+A')}`,
  units: () => 'END\n'.repeat(40_000),
  errors: () => megabyte('?\n'),
  cards: () => `%cards\n${'1\n'.repeat(10_000_000)}`,
  file: () => '%cards many',
};

const files = { read: async () => Buffer.alloc(20_000_000, '1\n') };
const endings = {};
for (const [name, cell] of Object.entries(CELLS)) {
  endings[name] = (await new Session({ files }).execute(cell())).at(-1).message;
}
console.log(JSON.stringify(endings));
