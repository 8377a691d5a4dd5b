// %help: the list of commands, and the example that it gives for each one.
import assert from 'node:assert/strict';
import { COMMANDS } from '../../dist/src/commands/index.js';
import { folderWith, fortran704 } from '../support/process.js';
import { clean, sessionWith } from '../support/session.js';

/** What the last cell of each example must print, show or report. The values follow from its arithmetic. */
const RESULTS = {
  cards: /\+1\.00000 +\+3\.14160\n.*\+2\.00000 +\+12\.56640/,
  plot: /Squares\nPlot of Y against X\n.*4 points, X from 1 to 4, values from 1 to 16/,
  table: /3 +3\.0 +9\.0/,
  export: /3 rows to squares\.csv/,
  slider: /^4\.0$/m,
  assert: /Holds: X\*X = 2\.\nHolds: X = 1\.4 within 0\.1/,
  vars: /N +fixed +3 [^]*X +floating +1\.5 /,
  step: /Y = 4\.0/,
  break: /before statement 10[^]*Y +floating +unset/,
  continue: /\+5\.00000/,
  trace: /X = 2\.0[^]*Y = 4\.0/,
  help: /square root/,
  undo: /^1\.0$/m,
  save: /^2\.0$/m,
  restore: /halted program, from .*line 3[^]*\+2\.00000/,
  forget: /^name.*\nB .*$/,
  reset: /No variables/,
  listing: /FMP X/,
  registers: /AC +\+201600000000/,
  memory: /X +201600000000 +1\.5/,
  sap: /^-2\.5$/m,
  system: /System I\b/,
  printer: /\+2\.00000/,
  console: /\+2\.00000/,
  reader: /\+7\.00000/,
  switch: /\+1\.00000/,
  machine: /^2\.0$/m,
  load: /\+12\.00000/,
  tape: /\+1\.50000/,
  deck: /Punched .* in first\.cbn/,
  boot: /\+1\.50000/,
  end: /\+2\.50000/,
};

const textOf = ({ lines, text, headline, display }) =>
  lines?.join('\n') ?? text ?? headline ?? display.data['text/plain'];

/** The cells of an example, taken from the help as a user would copy them. */
async function exampleOf(name) {
  const { shown } = await clean(`%help %${name}`);
  assert.match(shown, /\nExample:\n/);
  return shown.split(/\n(?:Example|Then, in the next cell):\n/).slice(1);
}

describe('%help', () => {
  it('gives each command one line, and has no line of over 100 characters', async () => {
    const lines = (await clean('%help')).shown.split('\n');
    assert.deepEqual(
      lines.filter((line) => line.length > 100),
      [],
    );
    assert.deepEqual(
      lines.flatMap((line) => /^ +%(\w+) +\S/.exec(line)?.[1] ?? []),
      [...COMMANDS.keys()],
    );
  });

  it('groups the commands by task, with data and results first', async () => {
    assert.match(
      (await clean('%help')).shown,
      /^Data and results\n +%cards .*\n +%plot [^]*^Exploring[^]*%step[^]*%boot/m,
    );
  });

  it('explains both the statement and the command where they share a name', async () => {
    assert.match((await clean('%help continue')).shown, /^CONTINUE\n[^]*^%continue\n/m);
  });

  it('explains the words of 1957, together or one at a time', async () => {
    assert.match((await clean('%help words')).shown, /^card +[^]*^hopper +[^]*^core +/m);
    assert.match((await clean('%help Sense Switch')).shown, /^sense switch\nOne of six switches/m);
    assert.match((await clean('%help tape')).shown, /^%tape [^]*^tape\nA reel/m);
  });

  for (const name of [...COMMANDS.keys()].filter((each) => each !== 'cell')) {
    it(`${name} has an example that works`, async () => {
      const cells = await exampleOf(name);
      assert.match(cells.join('\n'), new RegExp(`^%${name}\\b`, 'm'));
      const session = sessionWith({ 'area.f': 'AREA = 3.*4.\nPRINT 1, AREA' });
      let outcome;
      for (const cell of cells) outcome = await clean(cell, session, { ask: async () => '7.' });
      assert.match(outcome.events.map(textOf).join('\n'), RESULTS[name]);
    });
  }

  it('cell has an example that works on the command line', async () => {
    const [file] = await exampleOf('cell');
    const { status, stdout } = await fortran704(['run', 'cells.f'], { cwd: folderWith({ 'cells.f': file }) });
    assert.equal(status, 0);
    assert.match(stdout, /\+2\.00000/);
  });
});
