// Tests reading text as users supply it: programs and data in many encodings, and rows of numbers for the built-in
// formats 1 and 2. Each variant must give the same values as the plain text, which are written in the tests.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { folderWith, fortran704 } from '../support/process.js';
import { clean, fails, gives, runs, warns } from '../support/session.js';

const PROGRAM = 'C caf\u00e9 \u2013 a comment\n5 READ 1, A, B\nX = A \u2013 B\nPRINT 1, X\nGO TO 5\n';
const DATA = '7.5\u00a01.5\n\u20132. 1.\n';
const SHEET = '      +6.00000\n      -3.00000\n';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const FORMS = {
  'UTF-8': (text) => text,
  'UTF-8 with a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16, little end first': (text) => utf16(`\ufeff${text}`),
  'UTF-16, big end first': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'a Windows code page': (text) => Buffer.from(text.replaceAll('\u2013', '\x96'), 'latin1'),
  'CR LF': (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'small letters': (text) => text.toLowerCase(),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'an indent': (text) => text.replace(/^(?=.)/gm, '    '),
  'no final newline': (text) => text.trimEnd(),
};

describe('programs and data', () => {
  for (const [name, form] of Object.entries(FORMS)) {
    it(`are read with ${name}, from a cell, a file or the command line`, async () => {
      const folder = folderWith({ 'r\u00e9sum\u00e9 1.f': form(PROGRAM), 'my data.txt': form(DATA) });
      const program = join(folder, 'r\u00e9sum\u00e9 1.f');
      const data = join(folder, 'my data.txt');
      const { status, stdout, stderr } = await fortran704(['run', program, '--cards', data]);
      assert.deepEqual([status, stdout], [0, SHEET], stderr);
      const cells = [
        `%cards ${data}\n%load "${program}"`,
        `%tape 3 load ${data}\n${PROGRAM.replace('READ', 'READ INPUT TAPE 3,').replace('GO TO 5', 'READ INPUT TAPE 3, 1, A, B\nX = A - B\nPRINT 1, X')}`,
      ];
      if (typeof form('') === 'string') cells.push(form(`${PROGRAM}%cards\n${DATA}`));
      for (const cell of cells) assert.equal(`${(await clean(cell)).lines.join('\n')}\n`, SHEET);
    });
  }

  it('may have pasted blanks, minus signs and dashes', () =>
    gives('X\u00a0=\u20095.\u2212 1. \u2014 1. \u2011 1.', { X: 2 }));

  it('have any other character named and located, except in comments', async () => {
    await fails('X = 1.\nY = (X\u00bb', ['`\u00bb` (U+00BB)', 'line 2, column 7']);
    await fails('X = 1\u200b.', ['a zero-width space (U+200B)', 'column 6']);
    await fails('X = \u{1f600}', 'U+1F600');
    await fails('\u0410 = 1.', 'U+0410');
    await clean('C \u00bb \u{1f600} "anything" %\nX = 1.');
  });

  it("get the digit suggested for a scanner's slips", async () => {
    await fails('PRINT I, ROOT', ['digit 1', 'PRINT 1, ROOT']);
    await fails('READ l, A', 'READ 1, A');
    await fails('X = O. 01', 'X = 0.01');
    await fails('FOFX = O.', 'FOFX = 0.');
    await fails('GOT025', 'GO TO25');
    await fails('D0 5 I = 1, 2', 'DO 5 I');
    await fails('READ 1, A. B', 'READ 1, A, B');
    await fails('X = (1./(2.\u00bb', '(1./(2.))');
    await fails('10 GO TO 1O', 'GO TO 10');
    await fails('READ 1, X\n%cards\n1O.5', 'digit 0');
  });

  it('are refused if they are not text', async () => {
    const folder = folderWith({ 'book.xlsx': Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 8, 0, 200, 201, 1, 2, 3, 4, 5, 6]) });
    await fails(`%cards ${join(folder, 'book.xlsx')}`, ['not a text file', 'CSV']);
    await fails(`%cards ${folder}`, 'it is a folder');
  });
});

describe('a data sheet for formats 1 and 2', () => {
  const cellReading = (cards, list = 'A, B, C', format = 1) =>
    `5 READ ${format}, ${list}\nPRINT 2, ${list}\nGO TO 5\n%cards\n${cards}`;
  const rowsOf = ({ session }) =>
    Object.values(session.printed())[0].map((_, at) => Object.values(session.printed()).map((column) => column[at]));

  const SHEETS = [
    ['blanks', '7.5  -1  .25'],
    ['commas', '7.5,-1,0.25'],
    ['commas and blanks', '7.5, -1, 0.25'],
    ['tabs', '7.5\t-1\t0.25'],
    ['semicolons', '7.5;-1;0.25'],
    ['quoted numbers', '"7.5","-1","0.25"'],
    ['decimal commas', '7,5;-1;0,25'],
    ['decimal commas and tabs', '7,5\t-1\t0,25'],
    ['quoted decimal commas', '"7,5","-1","0,25"'],
    ['exponents', '.75E1 -10.-01 2.5 -01'],
    ['empty rows', '\n,,\n7.5,-1,0.25\n ;; \n\n'],
    ['empty cells at the end', '7.5,-1,0.25,,,,,'],
    ['numbers left unread', '7.5 -1 0.25 8 9'],
  ];
  for (const [what, cards] of SHEETS) {
    it(`may have ${what}`, async () => assert.deepEqual(rowsOf(await clean(cellReading(cards))), [[7.5, -1, 0.25]]));
  }

  it("may have its exponents in a column of their own, as the manual's has", async () => {
    assert.deepEqual(rowsOf(await clean(cellReading('1.6 +02  -6.15 -02  1. +12', 'A, B, C', 2))), [
      [160, -0.0615, 1e12],
    ]);
  });

  it('may have a title and a header, which are skipped with a note', async () => {
    const outcome = await clean(cellReading('Trial 3 of the roots\na,b,c\n1,2,3'));
    assert.deepEqual(rowsOf(outcome), [[1, 2, 3]]);
    assert.match(outcome.notes.join(), /card 1 was skipped.*Trial 3.*card 2 was skipped/s);
    await fails(cellReading('1,2,3\ntotal,,6'), ['data card 2', 'not a number']);
  });

  it('keeps the place of an empty cell', async () => {
    for (const cards of ['1,,3', '1;;3', '1\t\t3']) {
      assert.deepEqual(rowsOf(await warns(cellReading(cards), 'B was read as zero')), [[1, 0, 3]]);
    }
    assert.deepEqual(rowsOf(await warns(cellReading('\t2\t3'), 'A was read as zero')), [[0, 2, 3]]);
    assert.deepEqual(rowsOf(await warns(cellReading('1 2'), 'has only 2 numbers')), [[1, 2, 0]]);
  });

  it('is refused where it is ambiguous', async () => {
    await fails(cellReading('1,5 2,5'), ['ambiguous', 'decimal comma']);
    await fails(cellReading('1,000.5 2.'), ['ambiguous', 'thousands']);
    await fails(cellReading('1 - 3'), 'right against its number');
    await fails(cellReading('1E39'), 'outside');
  });

  it('warns when a lone 7,5 gives a list of one its 7', () => warns(cellReading('7,5', 'A'), 'decimal comma'));

  it('warns when what may be an exponent is left unread', () => warns(cellReading('1.5 +2', 'A', 2), 'write an E'));

  it('starts each READ on a new card, and goes on to another after five', async () => {
    assert.deepEqual(rowsOf(await clean(cellReading('1 2 3 4 5\n6 99\n7 8 9 10 11\n12', 'A, B, C, D, E, K'))), [
      [1, 2, 3, 4, 5, 6],
      [7, 8, 9, 10, 11, 12],
    ]);
  });

  it("keeps an empty line as a blank card for a program's own FORMAT", async () => {
    assert.deepEqual((await runs('5 READ 6, I\nPRINT 6, I\nGO TO 5\n6 FORMAT (I3)\n%cards\n  1\n\n  3')).lines, [
      '  1',
      ' -0',
      '  3',
    ]);
  });
});
