// Tests reading data that was exported from a spreadsheet, with labels, headings, prices and various separators, and
// choosing its columns. The expected values are the numbers in each sample. A sample that could be misread must be
// refused, or get a warning.
import assert from 'node:assert/strict';
import { folderWith, fortran704 } from '../support/process.js';
import { clean, fails, runs, sessionWith, warns } from '../support/session.js';

/** A program that reads and prints `list` for each row of the file d.csv. */
const program = (list, operands = '') => `5 READ 1, ${list}\nPRINT 2, ${list}\nGO TO 5\n%cards d.csv ${operands}`;
const sessionWithCsv = (text) => sessionWith({ 'd.csv': text });
function rowsOf({ session }) {
  const columns = Object.values(session.printed());
  return columns[0].map((_, at) => columns.map((column) => column[at]));
}
const ROWS = [
  [1.5, 55],
  [1.75, 81],
];

describe('a spreadsheet', () => {
  const LABELS = {
    names: ['Ann', 'Bob'],
    'names with blanks and digits': ['Apollo 11', 'New York'],
    'quoted names': ['"Smith, J"', '"O\'Neil ""Jr"""'],
    'names in other scripts': ['Zo\u00eb', '\u674e'],
    'names that look like mistyped digits': ['O', 'I'],
    codes: ['L1', 'E2'],
    'a name that is missing': ['Ann', ''],
    dates: ['2024-01-15', '2024-01-16'],
    months: ['2024-01', '2024-02'],
    'dates with slashes': ['1/15/2024', '1/16/24'],
    'dates with points': ['15.01.2024', '16.01.2024'],
    'dates in words': ['15 Jan 2024', '1-Feb-24'],
    times: ['9:30', '12:45:10'],
    'dates with times': ['2024-01-15T10:00:00Z', '2024-01-15 11:00'],
    ranges: ['0-9', '10-19'],
    'ranges with points': ['0.5-1.5', '1.5 - 2.5'],
    'open ranges': ['0-64', '65+'],
    quarters: ['2024Q1', '2024-Q2'],
  };
  for (const [what, [a, b]] of Object.entries(LABELS)) {
    it(`may have a column of ${what}, in any place`, async () => {
      for (const separator of [',', ';', '\t']) {
        for (const [hasHeading, labelColumn] of [
          [true, 0],
          [false, 0],
          [true, 1],
          [false, 2],
        ]) {
          const rows = [...(hasHeading ? [[['x', 'y'], 'what']] : []), [ROWS[0], a], [ROWS[1], b]];
          const text = rows.map(([cells, label]) => cells.toSpliced(labelColumn, 0, label).join(separator)).join('\n');
          const outcome = await clean(program('X, Y'), sessionWithCsv(text));
          assert.deepEqual(rowsOf(outcome), ROWS, text);
          assert.match(outcome.notes.join(), new RegExp(`column ${labelColumn + 1} of the data was skipped`), text);
        }
      }
    });
  }

  const OTHERS = {
    'more labels than numbers': 'Ann,F,Oslo,1.5,55\nBob,M,Rome,1.75,81',
    'labels between blanks': 'city x y\nNew York 1.5 55\nParis 1.75 81',
    'grades between blanks': '1.5 55 A\n1.75 81 E',
    'a title, and decimal commas': 'Class 3 of 1957\nname;x;y\nAnn;1,5;55\nBob;1,75;81',
    prices: 'item,price,n\npen,$1.50,55\nink,$1.75,81',
    'prices in euros': '1,50 \u20ac;55\n1,75 \u20ac;81',
    'per cents that the list does not reach': 'x,y,share\n1.5,55,40%\n1.75,81,60%',
    'remarks and a row of units above it': '# Source: Angola\nname,x,y\n,-,$\nAnn,1.5,55\nBob,1.75,81',
    'a tab or a semicolon in a label': 'Ann\tLee,1.5,55\nBob; Jr,1.75,81',
    'years for headings': 'land,1950,1960\nA,1.5,55\nB,1.75,81',
    'eight columns': '1.5,55,3,4,5,6,7,8\n1.75,81,3,4,5,6,7,8',
  };
  for (const [what, text] of Object.entries(OTHERS)) {
    it(`may have ${what}`, async () =>
      assert.deepEqual(rowsOf(await clean(program('X, Y'), sessionWithCsv(text))), ROWS));
  }

  it('may have a count on a card above it', async () => {
    const { session } = await clean(
      'READ 1, N\nREAD 1, X, Y\n%cards d.csv',
      sessionWithCsv('2\nAnn,1.5,55\nBob,1.75,81'),
    );
    assert.deepEqual(session.variables(), { N: 2, X: 1.5, Y: 55 });
  });

  it('gives a long list all of a wide row, but not in System I', async () => {
    const text = '1,2,3,4,5,6,7\n8,9,10,11,12,13,14';
    assert.deepEqual(
      rowsOf(await clean(program('A, B, C, D, E, F'), sessionWithCsv(text))).map((row) => row.at(-1)),
      [6, 13],
    );
    await fails(`%system 1\n${program('A')}`, 'sixth number', sessionWithCsv(text));
  });

  it('reads thousands and signs in prices, where they are clear', async () => {
    assert.deepEqual(rowsOf(await clean(program('X'), sessionWithCsv('"$1,250"\n-$3.50\n\u00a32'))), [
      [1250],
      [-3.5],
      [2],
    ]);
    await fails(program('X'), 'ambiguous', sessionWithCsv('$1,250.50'));
  });

  it('reads quoted thousands that can be nothing else', async () => {
    assert.deepEqual(rowsOf(await clean(program('X, Y'), sessionWithCsv('"1,200,000",2\n"1,200",0.5'))), [
      [1.2e6, 2],
      [1200, 0.5],
    ]);
  });

  it('keeps the place of an empty last cell', async () => {
    const wide = await warns(
      program('A, B, C, D, E, F'),
      'F was read as zero',
      sessionWithCsv('Ann,1,2,3,4,5,\nBob,1,2,3,4,5,6'),
    );
    assert.deepEqual(
      rowsOf(wide).map((row) => row.at(-1)),
      [0, 6],
    );
    assert.deepEqual(rowsOf(await warns(program('X'), 'read as zero', sessionWithCsv('Bob,3\nAnn,\nCy,5'))), [
      [3],
      [0],
      [5],
    ]);
  });

  it('gets a warning for an exponent that may be a range', () =>
    warns(program('X, Y'), 'if it is a range', sessionWithCsv('0.5-1,3')));

  it('gets a warning for a row of totals', () =>
    warns(program('X'), 'labelled Total', sessionWithCsv('Ann,1\nBob,2\nTotal,3')));

  const REFUSED = [
    ['1,2\nx,4\n5,6', ['card 2', 'not a number']],
    ['a,b\nNA,2\n5,6', ['card 2', 'not a number']],
    ['a,b\ntwo,2\n5,6', ['card 2', 'not a number']],
    ['Ann,1,2\n3,4,5\nBob,6,7', ['card 1', 'has a number in it']],
    ['Ann,F,x,2,3\nBob,M,4,5,6', ['card 1', 'not a number']],
    ['1.250,50;1\n2.500;2', ['card 2', '`2.500`', 'thousands']],
    ['"1,25,000",7', 'ambiguous'],
    ['1,2\n2024-01,4', ['card 2', 'not a number']],
    ['3.5%,1\n4%,2', 'a per cent may stand for 3.5 or for 0.035'],
    ['12 kg,1\n13 kg,2', 'a unit belongs in the heading'],
    ['(3.50),1\n(4.00),2', 'minus sign'],
    ['Paris 1,5\nRome 2,5', 'ambiguous'],
    ['1.5 E2 3', '`E2`, which is not a number'],
    ['1.5 e-02 3\n2.5 e-03 4', ['card 1', 'not a number']],
    ['Ann 1.5 E 02 3', 'not a number'],
    ['1.5 x10^3 3', 'not a number'],
    ['Ann\nBob\nCy', 'has no number'],
    [`${'Ann,1,2\n'.repeat(1500)}3,4,5`, 'has a number in it'],
  ];
  for (const [text, patterns] of REFUSED) {
    it(`is refused with ${JSON.stringify(text.slice(0, 30))}`, () =>
      fails(program('X, Y'), patterns, sessionWithCsv(text)));
  }
});

describe('%cards with columns', () => {
  const SHEET = 'Survey of 1957\n\nName,Mass (kg),1950,"Height, m",Note\nAnn,55,7,1.5,?\nBob,81,8,1.75,3\n';

  for (const list of ['"Height, m", Mass (kg)', '4, 2', '4 2', '"HEIGHT, M",2']) {
    it(`picks ${list}`, async () =>
      assert.deepEqual(rowsOf(await clean(program('X, Y', `columns ${list}`), sessionWithCsv(SHEET))), ROWS));
  }

  it('takes a year for a heading', async () => {
    assert.deepEqual(rowsOf(await clean(program('X', 'columns 1950'), sessionWithCsv(SHEET))), [[7], [8]]);
    assert.deepEqual(
      rowsOf(await clean(program('X', 'columns 1960'), sessionWithCsv('land,1950,1960\nA,1,2\nB,3,4'))),
      [[2], [4]],
    );
  });

  it('keeps a lone decimal comma, and columns between blanks', async () => {
    assert.deepEqual(rowsOf(await clean(program('X', 'columns b'), sessionWithCsv('a;b\n1;7,5'))), [[7.5]]);
    assert.deepEqual(
      rowsOf(await clean(program('X, Y', 'columns b, a'), sessionWithCsv('a b\n55 1.5\n81 1.75'))),
      ROWS,
    );
  });

  it('works on the lines below it', async () => {
    assert.equal((await clean('READ 1, X\n%cards columns b\na,b\n1,2')).session.variable('X'), 2);
  });

  it('still opens a file that has the word in its name', async () => {
    const session = sessionWith({ 'two columns of.txt': '4', 'columns a.txt': '5' });
    assert.equal((await clean('READ 1, X\n%cards two columns of.txt', session)).session.variable('X'), 4);
    assert.equal((await clean('READ 1, X\n%cards columns a.txt', session)).session.variable('X'), 5);
  });

  it('opens a file that has an apostrophe in its name', async () => {
    const session = sessionWith({ "Ann's.csv": 'a,b\n1,2' });
    assert.equal((await clean("READ 1, X\n%cards Ann's.csv columns b", session)).session.variable('X'), 2);
  });

  it('lists the headings when a column is not found, and leaves the hopper as it was', async () => {
    const { session } = await runs('%cards\n9', sessionWithCsv(SHEET));
    await fails(program('X', 'columns weight'), ['no column weight', 'Name, Mass (kg), 1950'], session);
    await fails(program('X', 'columns 6'), 'from 1 to 5', session);
    await fails(program('X', 'columns'), 'must be followed by headings or column numbers', session);
    await fails(program('X', 'columns a'), 'two columns are headed', sessionWithCsv('a,A\n1,2'));
    assert.equal((await clean('READ 1, X', session)).session.variable('X'), 9);
  });

  it('loses no row in silence', async () => {
    await fails(program('X', 'columns b'), 'has 3 cells', sessionWithCsv('a b\nRome 1\nNew York 2'));
    await fails(program('X', 'columns q'), 'has 4 cells', sessionWithCsv('name,p,q\nLee, Ann,1,2'));
    await fails(program('X', 'columns p'), 'not a number', sessionWithCsv('name,p,q\nAnn,absent,2\nBob,3,4'));
    await fails(program('X', 'columns p'), 'ambiguous', sessionWithCsv('name;p;q\nAnn;1.250;2\nBob;3;4,5'));
    assert.deepEqual(
      rowsOf(await warns(program('X', 'columns p'), 'read as zero', sessionWithCsv('name,p,q\nAnn,,2\nBob,3,4'))),
      [[0], [3]],
    );
  });

  it('is --columns on the command line', async () => {
    const cwd = folderWith({ 'p.f': 'READ 1, X, Y\nPRINT 1, X, Y', 'd.csv': SHEET });
    const run = (list) => fortran704(['run', 'p.f', '--cards', 'd.csv', '--columns', list], { cwd });
    const [good, bad] = await Promise.all([run('4, mass (kg)'), run('age')]);
    assert.deepEqual([good.status, good.stdout], [0, '      +1.50000     +55.00000\n']);
    assert.deepEqual([bad.status, /no column age/.test(bad.stderr)], [1, true]);
  });
});
