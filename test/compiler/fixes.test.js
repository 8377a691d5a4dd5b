// Tests the corrected lines that errors and warnings offer. A fix must compile and compute what its author meant, and
// none may be offered if the meaning is in doubt. The expected values are what the mistaken cell would give in ordinary
// arithmetic, or in the language that it was borrowed from.
import assert from 'node:assert/strict';
import { applyOfferedFix, assertFixWorks, loadCases, runCells } from '../support/cases.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean, gives } from '../support/session.js';

describe('a corrected line', () => {
  const OFFERED = [
    ['mass = 2.5;\naccel = 2;\nforce = mass*accel;', { FORCE: 5 }],
    ['MASS = 2.5\nAMASS = 1.\nW = MASS + AMASS', { W: 3.5 }],
    ['my_value = 2.5\nx = my_value*2', { X: 5 }],
    ['distancea1 = 1.\ndistanceb1 = 2.\nx = distancea1 + distanceb1', { X: 3 }],
    ['N = 3\nM = 4\nX = 2.*(N/M)', { X: 1.5 }],
    ['X = 2**-1', { X: 0.5 }],
    ['X = 10^6', { X: 1e6 }],
    ['X = 3.\nY = 2*-X**2', { Y: -18 }],
    ['X = 3.\nY = 1./TAN(X + 1)**2', { Y: 1 / Math.tan(4) ** 2 }],
    ['Y = ASIN(1) + ACOS(-0.5)', { Y: Math.PI / 2 + Math.acos(-0.5) }],
    ['Y = SINH(1.) + COSH(2.) + LOG2(8) + CBRT(-8.)', { Y: Math.sinh(1) + Math.cosh(2) + 1 }],
    ['I = 7\nK = MOD(I, 5)\nY = MAX(I, 2)/2', { K: 2, Y: 3.5 }],
    ['X = 7.5\nY = XMODF(X, 2)', { Y: 1.5 }],
    ['X = 10.\nX /= 2 + 3\nX -= -1', { X: 3 }],
    ['10 LET S = 0\n20 FOR I = 1 TO 4\n30 LET S = S + I\n40 NEXT I\n50 PRINT S', { S: 10 }],
    ['s = 0;\nfor i = 1:2:5\n  for j = 1:2\n    s = s + i^j;\n  end\nend\ndisp(s)', { S: 44 }],
    ['X = 5.\nIF (X > 7 - 3) GO TO 10\nY = 1.\nSTOP\n10 Y = 2.', { Y: 2 }],
    [`${'      X = 1/4'.padEnd(72)}00000010\n${'      Y = X'.padEnd(72)}00000020`, { Y: 0.25 }],
    ['c = 5.\nc += 1.', { C: 6 }],
    ['N = 3\nY = 8.**(1/N)', { Y: 2 }],
    ['1: X = 2.\n2: Y = X^3', { Y: 8 }],
  ];
  for (const [cell, meant] of OFFERED) {
    it(`gives what was meant by ${JSON.stringify(cell)}`, async () => {
      const each = { cells: [cell], meant };
      assert.ok(await assertFixWorks(each, await runCells(each.cells), 1e-6), 'no fix was offered');
    });
  }

  const WITHHELD = {
    'a guess at the grouping': [
      'X = 2.**3.**2.',
      'X = 3.\nY = 1./2.X',
      'X = 2.*(1. + 2.*3.',
      'X = 2.*3. + 1.)',
      'A = 1.\nB = 2.\nX = 1./AB',
    ],
    'a guess at the number': ['X = 1,000', 'X = 1.5.2', 'K = 7/2', 'Y = 1 1/2', 'N = 1000000', 'Y = SINF(30)'],
    'a guess at the operator': [
      'X = 1.*/2.',
      'H = 2.\nX = 8. // H',
      'X = 8. // SQRT(4.)',
      'N = 1234 % 10**2',
      'N = -7 % 3',
      'X = [3 -4]',
      '!ls',
    ],
    'a value that nothing gives': [
      'X = 5 KG',
      'X = 6.02 X 10^23',
      'R = 2.\nA = PI*R^2',
      'Y = 3.\nX**2 = Y',
      'X = A(2.)',
    ],
    'a fraction that has already been lost': [
      'S = 5.\nMEAN = S/2.\nY = MEAN*2.',
      'mean = 5./2.;',
      'A = 1.\nMEAN = (A + 2.)/2',
    ],
    'what the other language would do': [
      'int n = 7;\nfloat x = n/2;',
      'R = 2;\nr = 1;\nA = R^2 - r^2;',
      'real mass\nmass = 2.',
      'DIMENSION A(3)\nA[0] = 1.',
      'DIMENSION A(3), B(3)\nB = A.*A',
    ],
    'a line that would still fail': ['DIMENSION A(3)\nI = 1.5\nA(I) = 1.', 'for i in range(3):\n  s += 1.'],
  };
  for (const [cause, cells] of Object.entries(WITHHELD)) {
    it(`is not offered if it would depend on ${cause}`, async () => {
      for (const cell of cells) {
        const { lastMessages } = await runCells([cell]);
        assert.match(lastMessages, /help: /, cell);
        assert.equal(applyOfferedFix(cell, lastMessages), undefined, lastMessages);
      }
    });
  }

  it('compiles, even if the mistaken cell is randomly mutated', async () => {
    const cells = loadCases('mistakes.jsonl').flatMap(({ cells }) => (cells.length === 1 ? cells : []));
    const session = new Session();
    // The unknown command stops the cell from running, since a mutated loop might never end.
    const compileOnly = (cell) => attempt(`${cell}\n%nothing`, session);
    let offered = 0;
    await forRandomSeeds(30, async ({ below, pick, times }) => {
      for (let round = 0; round < 20; round++) {
        const characters = [...pick(cells)];
        times(1 + below(2), () =>
          characters.splice(below(characters.length), below(2), pick([...'()[]*/^%+-=,.;:!#"1AI ', ''])),
        );
        const before = await compileOnly(characters.join(''));
        const cell = applyOfferedFix(characters.join(''), [...before.warnings, before.error.text].join('\n'));
        if (cell === undefined) continue;
        offered++;
        const old = characters.join('').split('\n');
        const now = cell.split('\n');
        for (const { message, place } of (await compileOnly(cell)).error.errors) {
          const isOfOtherLines = /numbered|no FORMAT|no command/.test(message);
          assert.ok(
            isOfOtherLines || old[place.line - 1] === now[place.line - 1],
            `${message}\n${old.join('\n')}\n->\n${cell}`,
          );
        }
      }
    });
    assert.ok(offered > 50, `${offered} fixes`);
  });

  it('says so when it fixes more than its message names', async () => {
    assert.match(
      (await runCells(['X = 1/2;'])).lastMessages,
      /mistakes that would show up next\n +1 \| X = 1\.\/2\.$/m,
    );
    assert.doesNotMatch((await runCells(['X = 1.;'])).lastMessages, /mistakes that would show up next/);
  });

  it('is not FLOATF for a name that lost its fraction in an earlier cell', async () => {
    const { lastMessages } = await runCells(['MASS = 2.5', 'F = MASS*9.8']);
    assert.deepEqual(
      [/lost any fraction/.test(lastMessages), applyOfferedFix('F = MASS*9.8', lastMessages)],
      [true, undefined],
    );
  });
});

describe('what looks like the syntax of another language', () => {
  it('is still a variable, if the program made it one', async () => {
    for (const name of ['EXIT', 'NEXT', 'PASS', 'REM', 'LIST', 'RUN', 'BREAK', 'ELSE']) {
      assert.match((await clean(`${name} = 2\n${name}`)).result, /^2/);
    }
    for (const name of ['DISP', 'PLOT', 'WHILE', 'INPUT']) {
      assert.match((await clean(`DIMENSION ${name}(2)\n${name}(1) = 2\n${name}(1)`)).result, /^2/);
    }
  });

  it('is still a statement number, if it can be', () => gives('1 X = 1.\n2 GO TO 4\n3 X = 2.\n4 STOP', { X: 1 }));

  it('gets no warning from a program that sets 7/2 beside 7./2.', () => gives('N = 7/2\nX = 7./2.', { N: 3, X: 3.5 }));
});
