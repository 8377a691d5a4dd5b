// Tests the more advanced uses of %plot: expressions, histograms, heat maps, titles, and saving to SVG or PNG. The
// expected points are computed here in JavaScript. results.test.js covers plain plots.
import assert from 'node:assert/strict';
import { inflateSync } from 'node:zlib';
import { Session as PortableSession } from '../../dist/src/index.js';
import { assertNear, runPlot, runPlotIn } from '../support/plots.js';
import { MAIN, folderWith, runProcess } from '../support/process.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean, fails, gives, runs, sessionWith, warns } from '../support/session.js';

const SQUARES = 'DO 5 I = 1, 4\nX = I\nY = X*X\n5 PRINT 1, X, Y';
const MATRIX = 'DIMENSION T(5,4), V(9)\nDO 5 I = 1, 3\nV(I) = I\nDO 5 J = 1, 4\n5 T(I,J) = 10*I + J';
const pointsOf = (f, xs = [1, 2, 3, 4]) => xs.map((x) => [x, f(x)]);
const plottedSeries = async (source, run) => Object.values((await runPlot(source, run)).series);

describe('an expression in a plot', () => {
  it('is worked out for each printed row', async () => {
    assertNear(
      await plottedSeries(`${SQUARES}\n%plot ABSF(Y - EXPF(X)) vs X`),
      pointsOf((x) => Math.abs(x * x - Math.exp(x))),
    );
    assertNear(await plottedSeries(`${SQUARES}\n%plot Y - X -X, 3. vs X`), [
      pointsOf((x) => x * x - 2 * x),
      pointsOf(() => 3),
    ]);
    assertNear(
      await plottedSeries(`${SQUARES}\n%plot X vs -SQRTF (Y)`),
      pointsOf((x) => -x, [-1, -2, -3, -4]),
    );
    assertNear(
      await plottedSeries(`CUBEF(Z) = A*Z**3\nA = 2.\n${SQUARES}\n%plot CUBEF(X)/A vs X`),
      pointsOf((x) => x ** 3),
    );
  });

  it("is computed with the 704's arithmetic", async () => {
    assert.deepEqual(await plottedSeries('DO 5 I = 1, 4\n5 PRINT 1, I\n%plot I/2 vs I'), [
      pointsOf((i) => Math.trunc(i / 2)),
    ]);
    assert.deepEqual(await plottedSeries(`${SQUARES}\n%plot (X + 1.E-9) - X vs X`), [pointsOf(() => 0)]);
  });

  it('can use array elements as the PRINT list wrote them, and the variables of a subprogram', async () => {
    const source =
      'CALL S\nEND\nSUBROUTINE S\nDIMENSION B(4,2)\nDO 5 K = 1, 4\nB(K,1) = K\nB(K,2) = 3*K\n5 PRINT 1, K, B(K,1), B(K,2)\nEND';
    assertNear(
      await plottedSeries(`${source}\n%plot B(K,2) - B(K, 1) vs K`),
      pointsOf((k) => 2 * k),
    );
    assertNear(
      await plottedSeries(`${MATRIX}\nPRINT 1, (I, V(I), I = 1, 3)\n%plot V(I)*V vs I`),
      pointsOf((i) => i * i, [1, 2, 3]),
    );
  });

  it('ranges over arrays in core, and their rows and columns', async () => {
    assertNear(
      await plottedSeries(`${MATRIX}\n%plot T(I,2) - V vs V`),
      pointsOf((i) => 9 * i + 2, [1, 2, 3]),
    );
    assertNear(
      await plottedSeries(`${MATRIX}\n%plot T(2,J)`),
      pointsOf((j) => 20 + j),
    );
    assertNear(
      await plottedSeries(`${MATRIX}\n%plot T(I,I) vs FLOATF(I)/2.`),
      pointsOf((x) => 22 * x, [0.5, 1, 1.5]),
    );
    assertNear(
      await plottedSeries(`${MATRIX}\n%plot V(I)**2 - V(I-1)**2`),
      pointsOf((i) => 2 * i - 1, [2, 3]),
    );
    assertNear(
      await plottedSeries(`${MATRIX}\n%plot T(1,2*J) - V`),
      pointsOf((j) => 10 + j, [1, 2]),
    );
    assertNear(
      await plottedSeries(`${MATRIX}\n%plot T(I,J) - T(J,I)`),
      [1, 2, 3].map((j) => pointsOf((i) => 9 * (i - j), [1, 2, 3])),
    );
    await fails(`${MATRIX}\n%plot T + V`, 'differ in shape');
    await fails(`${MATRIX}\n%plot T(I,5)`, 'out of bounds');
  });

  it('disturbs nothing, whatever its functions do', async () => {
    const noisy =
      'FUNCTION BUMP (Z)\nCOMMON N\nN = N + 1\nREAD 1, W\nPRINT 1, N\nWRITE TAPE 2, N\nSENSE LIGHT 1\nBUMP = Z + W\nEND';
    const session = new Session();
    await clean(`${noisy}\n%cards\n10\n20\n30\n40`, session);
    await clean(`COMMON N\nN = 0\n${SQUARES}\nPAUSE\nREAD 1, Z`, session);
    const state = async () => [
      Array.from({ length: 32768 }, (_, address) => session.machine.read(address)),
      [session.machine.getState(), session.machine.cycles, session.machine.instructions, session.runs()],
      (await clean('%tape\n%listing all\n%memory', session)).shown,
    ];
    const before = await state();
    const { series, events } = await runPlotIn(session, '%plot BUMP(X) vs X');
    assert.deepEqual([Object.values(series), events.length], [[pointsOf((x) => 11 * x)], 1]);
    assert.deepEqual(await state(), before);
    await gives('%continue', { Z: 10, N: 0 }, session);
  });

  it('leaves out every point that has no value, and says so once', async () => {
    const source = 'DO 5 I = 1, 200\nX = XMODF(I, 2)\n5 PRINT 1, I, X\n%plot 1./X vs I';
    const [points] = await plottedSeries(source, (cell) => warns(cell, 'left out at 100 points: division by zero'));
    assert.deepEqual(
      points,
      Array.from({ length: 100 }, (_, at) => [2 * at + 1, 1]),
    );
    await fails(`${SQUARES}\n%plot SQRTF(-X) vs X`, 'has no value');
  });

  it('warns of a variable that changed but was not printed', async () => {
    await warns(`${SQUARES}\n%plot Y/FLOATF(I) vs X`, ['I changed during the run', 'PRINT list']);
  });

  it('can be interrupted', async () => {
    const { session } = await clean(`${SQUARES}\nEND\nFUNCTION SPIN (Z)\nSPIN = Z\n7 GO TO 7\nEND`);
    setTimeout(() => session.interrupt(), 30);
    assert.equal((await attempt('%plot SPIN(X) vs X', session)).error.name, 'Interrupted');
    assert.equal((await clean('X + Y', session)).result, '20.0');
  });
});

describe('a histogram', () => {
  const barsOf = async (values, options) => {
    const cell = `5 READ 1, V\nPRINT 2, V\nGO TO 5\n%plot V histogram ${options}\n%cards\n${values.join('\n')}`;
    return (await runPlot(cell)).spec.data.values;
  };

  it('counts every value once, in the bin that it falls in', () =>
    forRandomSeeds(12, async ({ times, between, pick }) => {
      const power = pick([-7, -1, 0, 3]);
      const offset = pick([0, -50, 9000]);
      const spread = pick([0, 5, 100, 999]);
      const values = times(between(1, 90), () => Number(`${offset + between(0, spread)}E${power}`));
      const bars = await barsOf(values, pick(['', 'bins 1', 'bins 7']));
      const within = ({ x, x2 }, at) =>
        values.filter((v) => v >= x && (v < x2 || (v === x2 && at === bars.length - 1)));
      assert.deepEqual(
        bars.map(({ y }) => y),
        bars.map((bar, at) => within(bar, at).length),
      );
      assert.equal(
        bars.reduce((sum, { y }) => sum + y, 0),
        values.length,
      );
    }));

  it('gives each whole number its own bar, or as many bins as are asked for', async () => {
    const spans = async (options) => (await barsOf([1, 3, 3, 5], options)).map(({ x, x2, y }) => [x, x2, y]);
    assert.deepEqual((await spans('')).slice(1, 3), [
      [1.5, 2.5, 0],
      [2.5, 3.5, 2],
    ]);
    assert.deepEqual(await spans('bins 2'), [
      [1, 3, 1],
      [3, 5, 3],
    ]);
  });

  it('takes all of a matrix as one sample', async () => {
    const { data } = await runPlot(`${MATRIX}\n%plot histogram T bins 3 logy`);
    assert.match(data['text/plain'], /^Histogram of T\n {2}T: 12 values\n {4}11 to 18\.6+7: 4\n/);
    const wide = await runPlot('DIMENSION T(2,70)\nDO 5 J = 1, 70\nT(1,J) = 0.\n5 T(2,J) = J\n%plot T, -T histogram');
    assert.deepEqual(wide.data['text/plain'].match(/\S+: \d+ values/g), ['T: 140 values', '-T: 140 values']);
  });
});

describe('a heat map', () => {
  const tilesOf = async (source) =>
    (await runPlot(source)).spec.data.values.map(({ x, y, value }) => [y + 0.5, x + 0.5, value]);
  const expectedTiles = (rows, columns, f) => columns.flatMap((j) => rows.map((i) => [i, j, f(i, j)]));

  it('has a tile for each element that is set, with I running down', async () => {
    assert.deepEqual(
      await tilesOf(`${MATRIX}\n%plot T heatmap`),
      expectedTiles([1, 2, 3], [1, 2, 3, 4], (i, j) => 10 * i + j),
    );
    assert.deepEqual(
      await tilesOf(`${MATRIX}\n%plot heatmap T - FLOATF(J)`),
      expectedTiles([1, 2, 3], [1, 2, 3, 4], (i) => 10 * i),
    );
    const cube = 'DIMENSION M(2,2,2)\nDO 5 I = 1, 2\nDO 5 J = 1, 2\nDO 5 K = 1, 2\n5 M(I,J,K) = 100*I + 10*J + K';
    assert.deepEqual(
      await tilesOf(`${cube}\n%plot M(I,2,K) heatmap`),
      expectedTiles([1, 2], [1, 2], (i, k) => 100 * i + 20 + k),
    );
    await fails(`${cube}\n%plot M heatmap`, ['M has 3 dimensions', 'M(I,J,1)']);
  });

  it('takes means over a large matrix, and says so', async () => {
    const source = 'DIMENSION T(128,128)\nDO 5 I = 1, 128\nDO 5 J = 1, 128\n5 T(I,J) = I + J\n%plot T heatmap';
    const { spec, data } = await runPlot(source);
    assert.equal(spec.data.values.length, 64 * 64);
    for (const { x, x2, y, y2, value } of spec.data.values) assert.equal(value, (x + x2) / 2 + (y + y2) / 2);
    assert.match(data['text/plain'], /from 2 at \(1,1\) to 256 at \(128,128\)\n.*mean of 2 by 2/);
  });

  it('says why it cannot be drawn', async () => {
    await fails(`${MATRIX}\n%plot V heatmap`, 'V has 1 dimension');
    await fails(`${SQUARES}\n%plot Y heatmap`, 'Y is not an array');
    await fails('DIMENSION T(2,2)\n%plot T heatmap', 'nothing has set T');
  });
});

describe('a plot for a report', () => {
  /** Returns a PNG's size, and its decompressed rows of pixels. */
  function decodePng(png) {
    const bytes = Buffer.from(png);
    assert.equal(bytes.toString('latin1', 0, 8), '\x89PNG\r\n\x1a\n');
    const parts = [];
    for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
      if (bytes.toString('latin1', at + 4, at + 8) === 'IDAT') {
        parts.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
      }
    }
    return { size: [bytes.readUInt32BE(16), bytes.readUInt32BE(20)], rows: inflateSync(Buffer.concat(parts)) };
  }

  it('has a title and labels, which stay text', async () => {
    const title = "<b>Ohm's</b> law & \u03b8 vs $1, by runs 2";
    const { spec, data, titles } = await runPlot(
      `${SQUARES}\n%plot Y vs X title "${title}" xlabel 'a "b"' ylabel \u201cc\u0007\u201d`,
    );
    assert.deepEqual([spec.title, titles[0], data['text/plain'].split('\n')[0]], [title, 'a "b"', title]);
    assert.ok(data['image/svg+xml'].includes(">&lt;b&gt;Ohm's&lt;/b&gt; law &amp; \u03b8 vs $1, by runs 2<"));
    assert.ok(data['image/svg+xml'].includes('>c <'));
  });

  it('is saved as SVG or PNG, with its lettering', async () => {
    const files = {};
    const { session } = await clean(SQUARES, sessionWith(files));
    const { data, metadata } = await runPlotIn(session, '%plot Y save my plot.PNG title "\u03b8"');
    await clean('%plot Y title "\u03c9" save "b.png"\n%plot Y save c.svg', session);
    const first = decodePng(files['my plot.PNG']);
    const second = decodePng(files['b.png']);
    const { width, height } = metadata['image/png'];
    assert.deepEqual([first.size, first.rows.length], [[2 * width, 2 * height], 2 * height * (8 * width + 1)]);
    assert.deepEqual(second.size, first.size);
    assert.ok(!first.rows.equals(second.rows), 'two Greek letters should look different');
    assert.ok(Buffer.from(data['image/png'], 'base64').equals(files['my plot.PNG']));
    assert.match(files['c.svg'], /^<svg [^>]*><rect [^>]*fill="white"[^]*<\/svg>$/);
  });

  it('does without a PNG where there is no way to make or write one', async () => {
    const files = { write: async () => assert.fail('wrote a file') };
    const portable = new PortableSession({ files });
    assert.equal((await runPlotIn(portable, `${SQUARES}\n%plot`)).data['image/png'], undefined);
    await fails('%plot save a.png', ['cannot make a PNG', 'as SVG'], portable);
    await fails(`${SQUARES}\n%plot save a.png`, 'only text files', new Session({ files }));
  });

  it('comes without a PNG, and says why none is saved, where WebAssembly has no room', async () => {
    const cwd = folderWith({ 'a.f': `${SQUARES}\n%plot save a.svg\n%plot save a.png` });
    const { status, stderr } = await runProcess(
      'sh',
      ['-c', 'ulimit -v 4000000; exec "$@"', 'sh', process.execPath, MAIN, 'run', 'a.f'],
      { cwd },
    );
    assert.match(
      stderr,
      status === 0 ? /wrote the plot to a\.png/ : /wrote the plot to a\.svg[^]*no PNG can be made here/,
    );
  });

  it('takes variables that have the names of its options', async () => {
    const source =
      'DO 5 I = 1, 2\nTITLE = I\nRUNS = I\nSAVE = I\nBINS = I\nXLABEL = I\n5 PRINT 1, TITLE, RUNS, SAVE, BINS, XLABEL';
    const { session } = await clean(source, sessionWith({}));
    assert.deepEqual((await runPlotIn(session, '%plot TITLE vs RUNS')).titles, ['RUNS', 'TITLE']);
    const all = await runPlotIn(session, '%plot SAVE RUNS BINS XLABEL vs TITLE runs 1 title "T" save a.svg');
    assert.deepEqual([all.titles, all.spec.title], [['TITLE', 'SAVE, RUNS, BINS, XLABEL'], 'T']);
    assert.match((await runs('%table TITLE RUNS', session)).shown, /^row +TITLE +RUNS\n/);
  });

  for (const [operands, reason] of [
    ['Y*2 vs X', '%plot Y*2. vs X'],
    ['Y^2 vs X', '%plot Y**2 vs X'],
    ['(Y vs X', 'parenthes'],
    ['SINEF(Y) vs X', 'SINF'],
    ['Y vs X title Growth', 'quotation marks'],
    ['Y vs X title "Growth', 'quotation marks'],
    ['Y vs X titel "a"', 'did you mean title?'],
    ['Y "a"', 'quoted text'],
    [`Y title "${'a'.repeat(201)}"`, 'longer than 200'],
    ['Y save a.pdf', '.svg or .png'],
    ['Y vs X histogram', 'a histogram cannot go with vs'],
    ['Y bins 5', 'bins are for a histogram'],
    ['Y histogram bins 0', 'from 1 to 200'],
    ['X, Y heatmap', 'one matrix'],
  ]) {
    it(`refuses ${operands.slice(0, 30)}, and the cell changes nothing`, async () => {
      const { session } = await fails(`${SQUARES}\n%plot ${operands}`, reason);
      assert.deepEqual([session.variables(), session.runs()], [{}, []]);
    });
  }
});
