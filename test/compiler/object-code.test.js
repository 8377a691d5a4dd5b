// Tests the code generator's optimisations. Speed is compared with the cycles of IBM's object code, recorded in
// test/fixtures/code/ibm.csv. Operations on constants are compared with the same operations on variables. The other
// expected values follow from each program's arithmetic.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/process.js';
import { Session, attempt, clean, fails, gives, runs, warns } from '../support/session.js';

const fixture = (path) => join(ROOT, 'test/fixtures', path);

describe("object code, compared with IBM's", () => {
  it('takes at most 1.2 times the cycles on each of 24 programs, and 0.95 on the whole', async () => {
    const rows = readFileSync(fixture('code/ibm.csv'), 'utf8').trim().split('\n').slice(1);
    let product = 1;
    for (const [name, ibm] of rows.map((row) => row.split(','))) {
      const file = ['code', 'workloads'].map((folder) => fixture(`${folder}/${name}.f`)).find(existsSync);
      const ratio = (await clean(readFileSync(file, 'utf8'))).halt.cycles / ibm;
      assert.ok(ratio <= 1.2, `${name} takes ${ratio}`);
      product *= ratio;
    }
    assert.equal(rows.length, 24);
    assert.ok(product ** (1 / 24) <= 0.95, `the mean is ${product ** (1 / 24)}`);
  });
});

describe('an optimised operation on a constant', () => {
  // Each form runs twice: with a constant for #, which is optimised, and with a variable, which is not. The result is
  // in COMMON, whose addresses are fixed, so that its word can be compared.
  const FIXED = ['0', '-0', '1', '-7', '100', '1310', '-1311', '43691', '65536', '131071', '2HAB'];
  const FLOATING = ['0.', '-0.', '1.5', '-1.5', '1.5000001', '2.', '1.E-35', '-3.E30', '1.E38'];
  const branch = (test, targets) =>
    `IF (${test}) ${targets}\n7 L = 7\nGO TO 10\n8 L = 8\nGO TO 10\n9 L = 9\n10 CONTINUE`;
  const branches = (test) =>
    ['7, 8, 9', '7, 7, 9', '8, 7, 7', '9, 8, 8', '8, 7, 8'].map((targets) => branch(test, targets));
  const FORMS = [
    ...['L = K*#', 'L = #*(K + 0)', 'L = K/#', 'L = (K + K)/# + 0', 'L = XMODF(K + K, #)'].map((form) => [
      form,
      'K',
      'M',
      FIXED,
      [1, 2, 3, 10, 64, 100, 65536],
    ]),
    ...branches('K - #').map((form) => [form, 'K', 'M', FIXED.slice(0, -1), [1, 100]]),
    ...branches('X - #').map((form) => [form, 'X', 'Y', FLOATING, ['1.5']]),
  ];
  for (const [form, operand, variable, values, constants] of FORMS) {
    it(`gives the same word and warning for ${form.split('\n')[0]}`, async () => {
      const session = new Session();
      await clean('COMMON L\nL = 0', session);
      const outcome = async (cell) => {
        const { warnings } = await runs(cell, session);
        return [session.machine.read(0o77462), warnings.map((text) => text.split('\n')[0])];
      };
      for (const constant of constants) {
        // Text is tried only with powers of two, which old programs used to shift it.
        for (const value of values.filter((each) => !each.includes('H') || Number.isInteger(Math.log2(constant)))) {
          const set = `${operand} = ${value}\n${variable} = ${constant}\n`;
          assert.deepEqual(
            await outcome(set + form.replace('#', constant)),
            await outcome(set + form.replace('#', variable)),
            set,
          );
        }
      }
    });
  }
});

describe('a subscript that stays in its register', () => {
  const FILL = 'DIMENSION K(5,4), L(5)\nDO 4 M = 1, 5\nL(M) = M\nDO 4 N = 1, 4\n4 K(M,N) = 10*M + N\nI = 2\nJ = 3';
  const filledSession = async (first = '') => (await clean(`${first}${FILL}`)).session;

  it('is worked out once for several statements', async () => {
    const session = await filledSession();
    await gives('M = K(I,J)\nN = L(I)\nM = M + K(I,J) + L(I)', { M: 48 }, session);
    assert.equal((await clean('%listing', session)).shown.match(/PAX|LXD/g).length, 2);
  });

  it('is worked out again when it changes, by any name', async () => {
    await gives('M = L(I)\nI = 4\nN = L(I)', { M: 2, N: 4 }, await filledSession());
    await gives('M = L(I)\nII = 4\nN = L(I)', { M: 2, N: 4 }, await filledSession('EQUIVALENCE (I, II)\n'));
    const twice = 'CALL S(L, I, I, N)\nEND\nSUBROUTINE S(L, I, II, N)\nDIMENSION L(5)\nN = L(I)\nII = 5\nN = L(I)\nEND';
    await gives(twice, { N: 5 }, await filledSession());
  });

  it('is worked out again at a statement that another cell may jump to', async () => {
    const session = await filledSession();
    await clean('M = L(I)\n7 N = L(I)', session);
    await gives('I = 5\nGO TO 7', { M: 2, N: 5 }, session);
  });

  it('takes a change made at any instruction', async () => {
    for (let steps = 1; steps < 12; steps++) {
      const session = await filledSession();
      await clean(`%step ${steps} instruction\nM = K(I,J)\nX = 1.\nY = X\nN = K(I,J)`, session);
      const { notes } = await gives('I = 4\nJ = 2\n%continue', { N: 42, M: steps < 7 ? 42 : 23 }, session);
      assert.deepEqual(notes, [], `after ${steps} steps`);
    }
  });

  it('is reloaded without a note when the error was in its first statement', async () => {
    const { session } = await fails('I = 12\nL(I) = 8\nL(I+1) = 9', 'I is 12', await filledSession());
    assert.deepEqual((await gives('I = 3\n%continue', { L: [1, 2, 8, 9, 5] }, session)).notes, []);
  });

  it('is reloaded when its variable is corrected after an error', async () => {
    const session = await filledSession();
    await fails('M = L(I)\nJ = 9\nN = L(I) + L(J)', 'J is 9', session);
    await gives('I = 1\nJ = 5\n%continue', { N: 6 }, session);
  });

  it('leaves register 2 as it was for assembly that calls the subprogram', async () => {
    const session = await filledSession('COMMON L, I, J\n');
    await clean('SUBROUTINE S\nDIMENSION L(5)\nCOMMON L, I, J\nL(I) = L(J)\nEND', session);
    await clean('%sap\nKEEP SXD BACK,4\n LXA =77,2\n TSX S,4\n PXD 0,2\n LXD BACK,4\n TRA 2,4\nBACK PZE', session);
    await gives('N = KEEP(0)', { N: 77, L: [1, 3, 3, 4, 5] }, session);
  });
});

describe('a function statement that does not save its return address', () => {
  it('still says who called it', () =>
    warns('CALL S(0.)\nEND\nSUBROUTINE S(X)\nOVERF(A) = 1./A\nY = OVERF(X)\nEND', [
      'division by zero',
      /called from .*line 5[^]*called from .*line 1/,
    ]));
});

describe("the library's functions", () => {
  // This fits beside the library of the first release, which was smaller.
  const LARGE = 'DIMENSION K(31660)\nDO 5 I = 1, 31660\n5 K(I) = I\nN = K(31660)';

  it('are unloaded to make room for a program that calls none, and are loaded again later', async () => {
    const { session } = await gives(LARGE, { N: 31660 });
    assert.match((await attempt('X = SINF(1.)', session)).error.text, /core is full/);
    await gives('N = K(7)', { N: 7 }, session);
    await gives('%forget K\nX = SQRTF(4.) + COSF(0.)', { X: 3 }, session);
    await gives('%undo\nN = K(31659)', { N: 31659 }, session);
  });
});
