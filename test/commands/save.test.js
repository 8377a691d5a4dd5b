// Tests %save and %restore, and the library's pair. runtime/state.test.js shows that a file holds the whole session.
// These tests are about the file itself, and what can go wrong with it. Node's zlib gives the expected checksums.
import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { STORIES, filesForCells, runCell } from '../support/cell-sequences.js';
import { folderWith } from '../support/process.js';
import { forRandomSeeds } from '../support/random.js';
import { Session, attempt, clean, fails, gives, outcomeOf, runs, sessionWith, warns } from '../support/session.js';

/** A gzip file ends with the CRC-32 of its contents, and then their length. */
const crcOf = (text) => gzipSync(text).subarray(-8).readUInt32LE().toString(16).padStart(8, '0');
const jsonIn = (file) => file.slice(file.indexOf('{'), file.lastIndexOf('}') + 1);

/** Edits the JSON of a saved session, and gives it the right checksum, as another program or release might. */
function edited(file, edit) {
  const contents = JSON.parse(jsonIn(file));
  edit(contents);
  const json = JSON.stringify(contents);
  return `fortran704 session 1\n${json}\nchecksum ${crcOf(json)}\n`;
}

async function savedAfter(...cells) {
  const session = sessionWith(filesForCells());
  for (const cell of cells) await runCell(session, cell);
  return session.save();
}

const HALTED = 'TWICEF(V) = V + V\nX = 2.\nPRINT 1, X\nPAUSE\nY = TWICEF(X)';

describe('%save', () => {
  it('writes ASCII, with a version, the sources, values by name and a CRC-32', async () => {
    const files = {};
    const { notes } = await clean('C  Größe ≤ 𝜋\nX = 1.5\n%save my day.704', sessionWith(files));
    const file = files['my day.704'];
    assert.match(notes[0], /with 1 variable, in my day.704/);
    assert.match(file, /^fortran704 session 1\n[ -~\n]*$/);
    assert.ok(file.endsWith(`\nchecksum ${crcOf(jsonIn(file))}\n`));
    const { sources, values, machine } = JSON.parse(jsonIn(file));
    assert.match(sources[0].text, /^C {2}Größe ≤ 𝜋\nX = 1.5/u);
    assert.deepEqual(values.variables, [['X', { dimensions: [], words: [0o201600000000] }]]);
    assert.deepEqual(machine.otherWords, [], 'no object code is saved');
  });

  it('works after a plot, twice over the same file, and leaves nothing to undo', async () => {
    const files = {};
    const session = sessionWith(files);
    await clean('DO 3 I = 1, 3\n3 WRITE OUTPUT TAPE 6, 1, I\n%plot\n%save day', session);
    await clean('I = 7', session);
    await clean('%save day', session);
    await gives('%restore day', { I: 7 }, sessionWith(files));
    assert.match((await clean('%undo', session)).shown, /I = 7/);
  });

  it('writes over nothing but a saved session, and not over one that is read-only', async () => {
    const folder = folderWith({ 'a.ipynb': '{"cells": []}', 'a.f': 'X = 1.', 'kept.704': await savedAfter('X = 1.') });
    chmodSync(join(folder, 'kept.704'), 0o444);
    for (const [name, message] of [
      ['a.ipynb', 'not a saved session'],
      ['a.f', 'not a saved session'],
      ['kept.704', 'read-only'],
    ]) {
      const before = readFileSync(join(folder, name));
      await fails(`%save ${join(folder, name)}`, message);
      assert.deepEqual(readFileSync(join(folder, name)), before);
    }
    await fails(`%save ${join(folder, 'missing/day')}`, 'cannot write');
    await fails('%save', 'the form is %save FILE');
  });
});

describe('%restore', () => {
  it('replaces the session, says where a program is halted, and is taken back by %undo', async () => {
    const session = sessionWith({ day: await savedAfter(HALTED) });
    await clean('Z = 1.\n%switch 3 down', session);
    const { shown } = await gives('%restore day', { X: 2, Z: undefined }, session);
    assert.match(
      shown,
      /2 variables, 1 subprogram and 1 printed run. %continue goes on with the halted program, from cell, line 5/,
    );
    await gives('%continue', { Y: 4 }, session);
    await gives('%restore day\nX = 5.\n%continue', { Y: 10 }, session);
    await gives('%undo\n%undo\n%undo', { X: undefined, Z: 1 }, session);
    assert.equal(session.machine.getState().switches, 4);
  });

  it('lets the rest of its cell use what it brings, even from a %save in that cell', async () => {
    const session = sessionWith({ day: await savedAfter('DIMENSION A(2)\nA(2) = 3.\nB = 4.', 'C = 0.') });
    await clean('%restore day\nD = A(2)\n%assert B + D = 7.', session);
    assert.equal((await clean('%save new\n%reset\n%restore new\nA(2) + B', session)).result, '7.0');
    await fails('%restore day\nX = (', 'should stand here', session);
    await fails('X = 1.\n%restore day\nY = 1.', 'among the statements', session);
    assert.equal(session.variable('D'), 3);
  });

  for (const [what, cells] of [
    ['the library function that a later cell hides', ['20 Y = SQRTF(4.)', 'SQRTF(X) = 9.']],
    [
      'a call of a FUNCTION that has since changed its arguments',
      ['FUNCTION F (A)\nF = A\nEND', '20 Y = 2.\nSTOP\n21 Y = F(1.)', 'FUNCTION F (A, B)\nF = B\nEND'],
    ],
    [
      'a FORMAT and a statement that have been forgotten',
      ['7 FORMAT (I3)\n8 CONTINUE', '20 Y = 2.\nSTOP\n21 PRINT 7, I\nGO TO 8', '%forget 7 8'],
    ],
    ['a name that is split over two cards', ['DIMENSION LONG(2)\nLONG(2) = 2', '   20 Y = LO\n     1NG(2)']],
    [
      'a function statement whose variable has become an array',
      ['GETF(X) = A', 'DIMENSION A(2)\nA(1) = 2.\n20 Y = GETF(0.)'],
    ],
    ['a cell that has commands and cards among its statements', ['20 Y = 1.\n%cards\n5\n%end\n%break 9\nY = Y + 1.']],
  ]) {
    it(`compiles ${what} as it was compiled before`, async () => {
      const session = sessionWith({ day: await savedAfter(...cells, 'Y = 0.') });
      await clean('%restore day', session);
      await runs('GO TO 20', session);
      assert.equal(session.variable('Y'), 2);
    });
  }

  it('is suggested when a saved session is given to %load', async () => {
    await fails('%load day', '%restore day brings it back', sessionWith({ day: await savedAfter(HALTED) }));
  });

  it('reads a file whose line ends or encoding have been changed', async () => {
    const file = await savedAfter(HALTED);
    for (const day of [
      file.replaceAll('\n', '\r\n'),
      `\ufeff${file}\n`,
      file.trimEnd(),
      Buffer.from(`\ufeff${file}`, 'utf16le'),
    ]) {
      await gives('%restore day\n%continue', { Y: 4 }, sessionWith({ day }));
    }
  });

  it('loses only the halt if the halted code comes out differently, as it may in a later release', async () => {
    // Longer code is made here by giving the cell another statement.
    const day = edited(await savedAfter(HALTED, 'HALFF(V) = V/2.'), ({ sources, cells }) => {
      sources[0].text += '*X*X*X*X*X*X*X*X*X*X*X*X/4096.';
      cells[0].fortran[0][1] = sources[0].text.length;
    });
    const { session } = await warns('%restore day', 'only the halt was lost', sessionWith({ day }));
    assert.deepEqual(session.printed(), { X: [2] });
    await gives('Z = TWICEF(X) + HALFF(X)', { Z: 5 }, session);
    await fails('%continue', 'no program is halted', session);
  });

  it('keeps the halt if only some other code comes out differently', async () => {
    const day = edited(await savedAfter(HALTED, 'HALFF(V) = V/2.'), ({ sources }) => {
      sources[1].text = sources[1].text.replace('/', '-');
    });
    await gives('%restore day\n%continue', { Y: 4 }, sessionWith({ day }));
  });

  it('refuses a cut, damaged, oversized, newer or foreign file, and changes nothing', async () => {
    const file = await savedAfter(HALTED);
    const files = {};
    const session = sessionWith(files);
    await clean('Z = 1.\nPAUSE', session);
    const before = await session.save();
    for (const [contents, message] of [
      ['', 'day is empty'],
      ['X = 1.', 'not a saved session'],
      [filesForCells().deck, 'not a saved session'],
      ...[20, 21, 500, file.length - 19, file.length - 2].map((length) => [
        file.slice(0, length),
        'its end is missing',
      ]),
      [file.replace('X = 2.', 'X = 3.'), 'checksum is wrong'],
      [file + file, 'checksum is wrong'],
      [file.replace('session 1', 'session 2'), /later release[^]*version 2/],
      [file.replace('session 1', 'session 0'), 'does not give a version'],
      [Buffer.concat([Buffer.from(file), Buffer.alloc(2 ** 27, ' ')]), 'larger than 128 MB'],
      [`fortran704 session 1\n{\nchecksum ${crcOf('{')}\n`, 'not valid JSON'],
      [edited(file, (each) => delete each.settings), '`settings` is missing or wrong'],
      [edited(file, (each) => (each.machine.registers.ic = 40000)), '`machine.registers.ic` is missing or wrong'],
      [edited(file, (each) => (each.devices.hopper.position = 1)), '`devices.hopper` is missing or wrong'],
      [edited(file, (each) => each.variables.pop()), '`variables` does not agree'],
    ]) {
      files.day = contents;
      await fails('%restore day', message, session);
      await assert.rejects(session.restore(contents), /the given data/);
    }
    await fails('%restore nothing', 'cannot read nothing', session);
    await assert.rejects(session.restore(undefined), TypeError);
    assert.equal(await session.save(), before);
    assert.match((await clean('%undo', session)).shown, /Z = 1/);
  });

  it('has no internal error on a file with one wrong value and the right checksum, or afterward', async () => {
    const files = [];
    for (const cells of Object.values(STORIES)) files.push(await savedAfter(...cells.slice(0, 3)));
    const outcomes = new Set();
    await forRandomSeeds(200, async ({ pick, chance }) => {
      const day = edited(pick(files), (contents) => {
        let holder = contents;
        let key = pick(Object.keys(holder));
        while (Object.keys(Object(holder[key])).length > 0 && typeof holder[key] === 'object' && chance(95)) {
          holder = holder[key];
          key = pick(Object.keys(holder));
        }
        holder[key] = pick([0, 1, 2, 30000, -1, 2 ** 40, '', 'X', true, false, null, undefined, [], {}]);
      });
      const session = sessionWith({ day });
      outcomes.add((await attempt('%restore day', session)).error === undefined);
      for (const cell of ['%vars\n%memory', '%continue', '%table', 'A = 1.', '%save again']) {
        outcomeOf(await runCell(session, cell));
      }
    });
    assert.equal(outcomes.size, 2, 'some files should be accepted, and some refused');
  });
});

describe("the library's save and restore", () => {
  it('wait for the cells before them, need no files, and can be undone', async () => {
    const first = new Session();
    void first.execute('X = 1.\nDO 3 I = 1, 30000\nDO 3 J = 1, 100\n3 CONTINUE\nX = 2.');
    const saved = await first.save();
    const second = new Session();
    await clean('X = 7.', second);
    await second.restore(saved);
    assert.equal(second.variable('X'), 2);
    await gives('%undo', { X: 7 }, second);
  });
});
