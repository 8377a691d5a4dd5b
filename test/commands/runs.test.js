// Tests the `runs N` option, which plots or tabulates the results of earlier runs, and how those runs are labelled and
// kept. Most programs here solve dy/dx = y by Euler's method, so the expected points come from a formula.
import assert from 'node:assert/strict';
import { csvParseRows } from 'd3-dsv';
import { Printout, Printouts, emptyPrintout } from '../../dist/src/results/printouts.js';
import { assertNear, runPlotIn } from '../support/plots.js';
import { Session, clean, fails, sessionWith } from '../support/session.js';

/** A program that steps by H until X is 1. `setUp` must set H and Y, unless an earlier cell has. */
const eulerProgram = (setUp) =>
  `${setUp}\nX = 0.\n5 Y = Y + H*Y\nX = X + H\nPRINT 1, X, Y\nIF (X + H/2. - 1.) 5, 6, 6\n6 STOP`;
/** The points that `eulerProgram` should print. */
const eulerPoints = (h, start = 1) =>
  Array.from({ length: 1 / h }, (_, at) => [(at + 1) * h, start * (1 + h) ** (at + 1)]);

async function sessionAfter(cells, session = new Session()) {
  for (const cell of cells) await clean(cell, session);
  return session;
}

const TWO_RUNS = [eulerProgram('H = .25\nY = 1.'), eulerProgram('H = .125\nY = 1.')];

describe('earlier runs', () => {
  it('are plotted together, whatever was printed in between', async () => {
    const session = await sessionAfter([
      eulerProgram('H = .5\nY = 1.'),
      TWO_RUNS[0],
      'PRINT 1, H',
      TWO_RUNS[1],
      'PRINT 1, Y',
    ]);
    const { series, notes } = await runPlotIn(session, '%plot Y vs X runs 2');
    assert.deepEqual([Object.keys(series), notes], [['H = 0.25', 'H = 0.125'], []]);
    assertNear(Object.values(series), [eulerPoints(0.25), eulerPoints(0.125)]);
    assertNear((await runPlotIn(session, '%plot Y vs X')).series.Y, eulerPoints(0.125));
    assert.match((await runPlotIn(session, '%plot Y vs X runs 9')).notes.join(), /only 3 runs/);
    assert.match((await runPlotIn(session, '%plot Y')).notes.join(), /all that cell 5 printed[^]*runs 2/);
  });

  const SUBROUTINE = `SUBROUTINE GROW (H, Y)\n${eulerProgram('Y = 1.').replace('STOP', 'RETURN')}\nEND`;
  const LEGENDS = {
    'a first value': [
      [eulerProgram('H = .5\nY = 1.'), eulerProgram('H = .5\nY = -2.')],
      ['Y = 1.0', 'Y = -2.0'],
    ],
    'two inputs, and nothing worked out from them': [
      [eulerProgram('H = .5\nY = 1.\nG = 2.*H'), eulerProgram('H = 1./4.\nY = 2.\nG = 2.*H')],
      ['H = 0.5, Y = 1.0', 'H = 1./4., Y = 2.0'],
    ],
    'the constant that was used': [
      [eulerProgram('H = 1.\nH = .5\nY = 1.'), eulerProgram('H = .25\nY = 1.')],
      ['H = 0.5', 'H = 0.25'],
    ],
    'a card': [
      ['.5', '.25'].map((card) => `${eulerProgram('READ 1, H\nY = 1.')}\n%cards\n${card}`),
      ['H = 0.5', 'H = 0.25'],
    ],
    'what an earlier cell set': [
      ['H = .5', eulerProgram('Y = 1.'), 'H = .25', eulerProgram('Y = 1.')],
      ['H = 0.5', 'H = 0.25'],
    ],
    'what is set before a jump': [
      [eulerProgram('H = .5\n4 Y = 1.'), 'H = .25', 'GO TO 4'],
      ['H = 0.5', 'H = 0.25'],
    ],
    'an argument': [
      [SUBROUTINE, 'CALL GROW (.1, Z)', 'CALL GROW (.5, Z)', 'CALL GROW (.25, Z)'],
      ['H = 0.5', 'H = 0.25'],
    ],
    "a function statement's variable": [
      [
        'FIRSTF(X) = X*A\nA = 1.',
        eulerProgram('H = .5\nY = FIRSTF(1.)'),
        'A = 3.',
        eulerProgram('H = .5\nY = FIRSTF(1.)'),
      ],
      ['A = 1.0', 'A = 3.0'],
    ],
    'the cell, if only a formula changed': [
      [TWO_RUNS[0], TWO_RUNS[0].replace('H*Y', 'H*X')],
      ['cell 1', 'cell 2'],
    ],
    'the cell as well, for two that are alike': [
      [TWO_RUNS[0], TWO_RUNS[1], TWO_RUNS[0]],
      ['H = 0.25 (cell 1)', 'H = 0.125', 'H = 0.25 (cell 3)'],
    ],
  };
  for (const [cause, [cells, legend]] of Object.entries(LEGENDS)) {
    it(`are told apart by ${cause}`, async () => {
      const { series } = await runPlotIn(await sessionAfter(cells), `%plot Y vs X runs ${legend.length}`);
      assert.deepEqual(Object.keys(series), legend);
    });
  }

  it('each give an expression the values that they had', async () => {
    const { series } = await runPlotIn(
      await sessionAfter([...TWO_RUNS, 'H = 9.']),
      '%plot (EXPF(X) - Y)/H vs X runs 2',
    );
    const errors = (h) => eulerPoints(h).map(([x, y]) => [x, (Math.exp(x) - y) / h]);
    assertNear(Object.values(series), [errors(0.25), errors(0.125)], 1e-5);
  });

  it('say so if the last two are the same', async () => {
    assert.match(
      (await runPlotIn(await sessionAfter([...TWO_RUNS, TWO_RUNS[1]]), '%plot runs 2')).notes.join(),
      /printed the same[^]*runs 3/,
    );
  });

  it('are available to %table, %export and session.runs()', async () => {
    const files = {};
    const session = await sessionAfter(TWO_RUNS, sessionWith(files));
    const { shown } = await clean('%table runs 2\n%export both.csv X Y runs 2', session);
    const [titles, ...rows] = csvParseRows(files['both.csv']);
    assert.deepEqual([titles, rows[3][0], rows[4][0]], [['run', 'X', 'Y'], 'H = 0.25', 'H = 0.125']);
    assertNear(
      rows.map((row) => row.slice(1).map(Number)),
      [eulerPoints(0.25), eulerPoints(0.125)],
    );
    assert.match(shown, /^ +4 +H = 0\.25 +1\.0 +2\.441406\d\n +1 +H = 0\.125 /m);
    const [first, second] = session.runs();
    assert.deepEqual(
      [first.cell, first.inputs, second.printed],
      ['cell 1', { H: '0.25', Y: '1.0', X: '0.0' }, session.printed()],
    );
    assertNear(
      first.printed.Y,
      eulerPoints(0.25).map(([, y]) => y),
    );
  });

  it('count a program that halts and is continued as one run', async () => {
    const session = await sessionAfter([
      '5 READ 1, X\nPRINT 1, X\nGO TO 5\n%cards\n1',
      'PRINT 1, X',
      '%cards\n2\n%continue',
    ]);
    assert.deepEqual(
      session.runs().map(({ printed }) => printed.X),
      [[1], [1, 2]],
    );
  });

  it('get a note when core has changed since', async () => {
    const fill = 'DIMENSION A(3)\nDO 5 I = 1, 3\n5 A(I) = I\nPRINT 1, A';
    const session = await sessionAfter([fill]);
    const plotSecondPoint = async (cell) => {
      const { series, notes } = await runPlotIn(session, cell);
      return [Object.values(series)[0][1][1], notes.join()];
    };
    assert.deepEqual(await plotSecondPoint('%plot A'), [2, '']);
    assert.match(
      String(await plotSecondPoint('A(2) = 9.\n%plot A')),
      /^2,note: A has changed in core since cell 1[^]*`core`/,
    );
    assert.deepEqual(await plotSecondPoint('%plot A core'), [9, '']);
    // An array that the latest run did not print is plotted from core.
    assert.match(String(await plotSecondPoint('PRINT 1, I\n%plot A')), /^9,note: A has changed[^]*`runs 1`/);
    assert.deepEqual(await plotSecondPoint('%plot A runs 1'), [2, '']);
    assert.match(
      (await runPlotIn(await sessionAfter(TWO_RUNS), 'Y = 0.\n%plot Y vs X')).notes.join(),
      /Y has changed in core/,
    );
  });

  it('are kept up to a hundred, and until %reset', async () => {
    const session = await sessionAfter(Array.from({ length: 103 }, (_, at) => `N = ${at}\nPRINT 1, N`));
    assert.deepEqual([session.runs().length, session.runs()[0].printed], [100, { N: [3] }]);
    assert.deepEqual((await sessionAfter(['%reset'], session)).runs(), []);
  });

  it('are dropped, oldest first, when those before the latest hold over a million values', () => {
    const printouts = new Printouts();
    const kept = [10, 600_000, 300_000, 200_000, 10].map((length, at) => {
      const printout = new Printout(emptyPrintout(String(at), [], new Map(), new Map()));
      printout.recordPrint(
        Array(length).fill({ name: 'K', word: 0, mode: 'fixed' }),
        0,
        () => 0,
        () => [],
      );
      printouts.keep(printout.state);
      return printouts.all.map(({ cell }) => cell).join('');
    });
    assert.deepEqual(kept, ['0', '01', '012', '0123', '234']);
  });

  it('give a reason when they cannot be plotted', async () => {
    const session = await sessionAfter([...TWO_RUNS, 'Z = 1.\nPRINT 1, Z']);
    await fails('%plot Y vs Z', 'no run printed them all', session);
    await fails('%plot H vs X runs 2', 'H has not been printed', session);
    for (const [line, reason] of [
      ['%plot Y vs X runs', 'a whole number'],
      ['%plot Y vs X runs 1.5', 'a whole number'],
      ['%plot Y vs X runs 0', 'from 1 to 100'],
      ['%table X runs 101', 'from 1 to 100'],
      ['%plot Y runs 2 core', 'cannot go with runs'],
    ]) {
      await fails(`Z = 2.\n${line}`, reason, session);
    }
    assert.equal(session.variable('Z'), 1);
  });
});
