// Tests plain uses of %plot, %table and %export, and that a user's text is escaped in HTML, plots and CSV. The expected
// points and rows follow from the arithmetic of each small program.
import assert from 'node:assert/strict';
import { csvParseRows } from 'd3-dsv';
import { Session as PortableSession } from '../../dist/src/index.js';
import { runPlot } from '../support/plots.js';
import { clean, fails, runs, sessionWith, warns } from '../support/session.js';

const SQUARES = 'DO 5 I = 1, 4\nX = I\nY = X*X\nZ = -X\n5 PRINT 1, X, Y, Z';
/** Prints a family of three curves, one for each value of VOLT. */
const FAMILY =
  'R = 9.\nPRINT 1, R\nDO 5 K = 1, 3\nVOLT = K\nPRINT 1, VOLT\nDO 5 I = 1, 4\nC = I\nAMP = C*VOLT\n5 PRINT 2, C, AMP';

const linePoints = (slope) => [1, 2, 3, 4].map((x) => [x, slope * x]);

describe('%plot', () => {
  it('gives Vega-Lite, SVG, PNG and text, with the names on the axes', async () => {
    const { data, metadata, series, titles } = await runPlot(`${SQUARES}\n%plot Z vs X`);
    assert.deepEqual(Object.keys(data).sort(), [
      'application/vnd.vegalite.v5+json',
      'image/png',
      'image/svg+xml',
      'text/plain',
    ]);
    assert.deepEqual([metadata.fortran704.kind, titles, series], ['plot', ['X', 'Z'], { Z: linePoints(-1) }]);
    assert.match(data['image/svg+xml'], /^<svg xmlns=[^]*>X<\/text>[^]*>Z<\/text>/);
  });

  it('has its SVG in Markdown where no PNG can be made', async () => {
    const { data } = (await new PortableSession().execute(`${SQUARES}\n%plot Z vs X`)).at(-1).display;
    const base64 = Buffer.from(data['image/svg+xml']).toString('base64');
    assert.equal(data['text/markdown'], `![plot](data:image/svg+xml;base64,${base64})`);
  });

  it('picks the obvious columns', async () => {
    assert.deepEqual((await runPlot(`${SQUARES}\n%plot`)).titles, ['X', 'Y, Z']);
    assert.deepEqual((await runPlot(`${SQUARES}\n%plot y`)).titles, ['X', 'Y']);
    assert.deepEqual((await runPlot(`${SQUARES}\n%plot X`)).titles, ['row', 'X']);
    assert.deepEqual((await runPlot(`${SQUARES}\n%plot vs Y`)).titles, ['Y', 'X, Z']);
  });

  it('draws a curve for each value last printed for the group, even by another PRINT', async () => {
    const curves = { '1.0': linePoints(1), '2.0': linePoints(2), '3.0': linePoints(3) };
    for (const command of ['%plot AMP vs C by VOLT', '%plot', '%plot AMP by VOLT']) {
      const { series, spec } = await runPlot(`${FAMILY}\n${command}`);
      assert.deepEqual([series, spec.encoding.color.title], [curves, 'VOLT'], command);
    }
    const inOneList = FAMILY.replace('\nPRINT 1, VOLT', '').replace('2, C', '2, VOLT, C');
    assert.deepEqual((await runPlot(`${inOneList}\n%plot`)).series, curves);
  });

  it('plots arrays from core, and lists with loops', async () => {
    const fill = 'DIMENSION A(9), B(9), M(4,2)\nDO 5 I = 1, 4\nA(I) = I\nB(I) = 2*I\nM(I,1) = I\n5 M(I,2) = 3*I';
    assert.deepEqual((await runPlot(`${fill}\n%plot B vs A`)).series, { B: linePoints(2) });
    assert.deepEqual((await runPlot(`${fill}\n%plot B vs I`)).titles, ['subscript', 'B']);
    assert.deepEqual((await runPlot(`${fill}\n%plot M`)).series, { 'M(I,1)': linePoints(1), 'M(I,2)': linePoints(3) });
    assert.deepEqual((await runPlot(`${fill}\nPRINT 1, (A(I), B(I), I = 1, 4)\nB(1) = 0.\n%plot B vs A`)).series, {
      B: linePoints(2),
    });
    assert.deepEqual(
      (await runPlot(`${fill}\nPRINT 1, (B(I), I = 1, 4)\nB(1) = 0.\n%plot B core`)).series.B[0],
      [1, 0],
    );
  });

  it('has log axes and points, and says what a log axis leaves out', async () => {
    const { spec } = await runPlot(`${SQUARES}\n%plot Y vs X loglog points`);
    assert.deepEqual([spec.encoding.x.scale.type, spec.encoding.y.scale.type, spec.mark.type], ['log', 'log', 'point']);
    assert.deepEqual(
      Object.keys(
        (await runPlot(`${SQUARES}\n%plot Y, Z vs X log y`, (cell) => warns(cell, 'leaves out 4 points'))).series,
      ),
      ['Y'],
    );
  });

  it('labels tiny values so that they can be read', async () => {
    const { data } = await runPlot('DO 5 I = 22, 29\nC = FLOATF(I)*1.E-8\n5 PRINT 2, C, I\n%plot I vs C');
    assert.match(data['image/svg+xml'], />2\.4E-7</);
  });

  it('thins many points, and keeps a peak', async () => {
    const { series } = await runPlot('DIMENSION A(30000)\nDO 5 I = 1, 30000\n5 A(I) = 0.\nA(12345) = 9.\n%plot A');
    assert.ok(series.A.length <= 4002 && series.A.some(([x, y]) => x === 12345 && y === 9));
    const cloud = await runPlot('DIMENSION A(9000)\nDO 5 I = 1, 9000\n5 A(I) = XMODF(I, 5)\n%plot A points');
    assert.deepEqual([cloud.series.A.length, cloud.series.A.filter(([, y]) => y === 2).length], [3000, 600]);
  });

  it('takes a variable that has the name of one of its options', async () => {
    assert.deepEqual((await runPlot('DO 5 LOG = 1, 4\nBY = LOG\n5 PRINT 1, LOG, BY\n%plot BY vs LOG')).titles, [
      'LOG',
      'BY',
    ]);
  });

  it('says why there is nothing to plot', async () => {
    await fails('%plot', 'nothing has been printed');
    await fails(`${SQUARES}\n%plot Q vs X`, ['Q has not been printed', 'X, Y and Z']);
    await fails(`${SQUARES}\n%plot I`, 'put I in a PRINT list');
    await fails(`${SQUARES}\n%plot Y vs`, 'the form is %plot');
    await fails('DO 5 I = 1, 100\n5 PRINT 1, I\n%plot I by I', 'more than 60 curves');
  });

  it('says so when the names in a plot were never printed together', async () => {
    const apart = 'DO 5 I = 1, 3\nX = I\n5 PRINT 1, X\nDO 6 I = 1, 2\nY = I\n6 PRINT 1, Y';
    await fails(`${apart}\n%plot X+Y`, ['there are no values of X+Y to plot', 'in one PRINT list']);
    await fails(`${apart}\n%plot X vs Y`, 'X and Y have no values that go together');
  });
});

describe('%table and %export', () => {
  it('give the same rows, with headings filled in', async () => {
    const files = {};
    const { shown } = await clean(`${FAMILY}\n%table\n%export my results.csv`, sessionWith(files));
    const rows = csvParseRows(files['my results.csv']);
    assert.deepEqual([rows.length, rows[0], rows[6]], [13, ['R', 'VOLT', 'C', 'AMP'], ['9.0', '2.0', '2.0', '4.0']]);
    assert.deepEqual(
      shown.split('\n').map((text) => text.trim().split(/ +/).slice(1)),
      rows,
    );
  });

  const rowsOf = async (source) => {
    const files = {};
    await clean(source.replace('%table', '%export t.csv'), sessionWith(files));
    return csvParseRows(files['t.csv'])
      .slice(1)
      .map((row) => row.join());
  };

  it('pair arrays that were printed one after the other', async () => {
    const source = 'DIMENSION K(3), L(3)\nDO 5 I = 1, 3\nK(I) = I\n5 L(I) = 10*I\nPRINT 1, K\nPRINT 1, L';
    assert.deepEqual(await rowsOf(`${source}\n%table K, L, L/K`), ['1,10,10', '2,20,10', '3,30,10']);
    assert.deepEqual((await runPlot(`${source}\n%plot L vs K`)).series.L, linePoints(10).slice(0, 3));
  });

  it('put a value that only some passes of a loop print in the row for that pass', async () => {
    const source =
      'DO 5 I = 1, 4\nPRINT 1, I\nIF (I - 2) 4, 5, 4\n4 K = I*I\nPRINT 1, K\n5 CONTINUE\nN = 9\nPRINT 1, N';
    assert.deepEqual(await rowsOf(`${source}\n%table`), ['1,1,', '2,,', '3,9,', '4,16,', ',,9']);
    const subtotals = 'DO 6 J = 1, 2\nPRINT 1, J\nDO 5 I = 1, 2\n5 PRINT 1, I\nN = 10*J\n6 PRINT 1, N';
    assert.deepEqual(await rowsOf(`${subtotals}\n%table`), ['1,1,', '1,2,10', '2,1,', '2,2,20']);
  });

  it('do the same for a PRINT in a subprogram, wherever that lies in core', async () => {
    const inner = 'SUBROUTINE S (N)\nK = N*N\nPRINT 1, K\nEND';
    const outer = 'SUBROUTINE T (I)\nPRINT 1, I\nEND';
    for (const print of ['PRINT 1, I', 'CALL T (I)']) {
      const main = `DO 5 I = 1, 4\n${print}\nIF (I - 2) 4, 5, 4\n4 CALL S (I)\n5 CONTINUE`;
      const files = {};
      const session = sessionWith(files);
      for (const cell of [inner, outer, `${main}\n%export t.csv`]) await clean(cell, session);
      assert.equal(files['t.csv'], 'I,K\n1,1\n2,\n3,9\n4,16\n');
    }
  });

  it('take names, and quote the commas in them', async () => {
    const files = {};
    await clean('DIMENSION M(1,2)\nM(1,1) = 1\nM(1,2) = -2\n%export m.csv M', sessionWith(files));
    assert.equal(files['m.csv'], '"M(I,1)","M(I,2)"\n1,-2\n');
    await fails('%export notes.ipynb', 'ends in .csv');
  });
});

describe("users' text stays text", () => {
  it('in HTML', async () => {
    const { events } = await runs(
      '%trace\nPRINT 5\nPUNCH 5\n5 FORMAT (23H <IMG SRC=X ONERROR=Y>&)\nWRITE OUTPUT TAPE 3, 5\n%listing\n%tape 3',
      undefined,
      { name: '<img>' },
    );
    const pages = events.flatMap(({ display }) => display?.data['text/html'] ?? []);
    assert.ok(pages.filter((html) => html.includes('&#60;IMG')).length >= 4);
    for (const html of pages) assert.doesNotMatch(html, /<img/i);
  });

  it('in a plot, whose fields are never named by the user', async () => {
    const source =
      'DIMENSION A(2,2)\n7 READ 5, TAG, A(1,1), A(2,1)\nPRINT 5, TAG, A(1,1), A(2,1)\nGO TO 7\n5 FORMAT (A6, 2F4.1)\n%cards\n)(.$*= 1.0 2.0\n)(.$*= 2.0 4.0\n%plot A(2,1) vs A(1,1) by TAG';
    const { series, titles, spec, data } = await runPlot(source);
    assert.deepEqual(
      [series, titles],
      [
        {
          ')(.$*=': [
            [1, 2],
            [2, 4],
          ],
        },
        ['A(1,1)', 'A(2,1)'],
      ],
    );
    assert.deepEqual([spec.encoding.x.field, spec.encoding.y.field], ['x', 'y']);
    assert.ok(data['image/svg+xml'].includes('>)(.$*=<'));
  });

  it('in CSV, where a spreadsheet would run it', async () => {
    const files = {};
    await clean(
      'READ 5, T, X\nPRINT 5, T, X\n5 FORMAT (A6, F5.1)\n%cards\n=A1,B1 -1.0\n%export t.csv',
      sessionWith(files),
    );
    assert.equal(files['t.csv'], 'T,X\n"\'=A1,B1",-1.0\n');
  });
});
