// Runs the programs from IBM's 1957 manual through the kernel, an object deck and the command line. Each program's
// expected output is in the .out file beside it. The programs are IBM's, so they are kept outside the project, in
// ../shared/manual.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { KernelProcess, runCell } from '../support/kernel.js';
import { ROOT, folderWith, fortran704 } from '../support/process.js';
import { clean, runs } from '../support/session.js';
import { assertSameSheet } from '../support/sheets.js';

const folder = join(ROOT, '../shared/manual');
const names = readdirSync(folder).flatMap((file) => /^(.*)\.f$/.exec(file)?.[1] ?? []);
const read = (file) => readFileSync(join(folder, file), 'utf8');
const hasCards = (name) => existsSync(join(folder, `${name}.cards`));
const cellFor = (name) => read(`${name}.f`) + (hasCards(name) ? `%cards\n${read(`${name}.cards`)}` : '');

describe("the manual's programs", () => {
  let kernel;
  before(async () => (kernel = await KernelProcess.launch()));
  after(() => kernel.shutDown());

  it('are 11', () => assert.equal(names.length, 11));

  for (const name of names) {
    // The sheets that are printed in the manual must match to the character.
    const compare = (sheet) => (name.startsWith('sheet') ? assert.equal : assertSameSheet)(sheet, read(`${name}.out`));

    it(`${name} prints its sheet through the kernel, in System I and in the whole language`, async () => {
      for (const system of ['1', 'all']) {
        const { reply, sheet } = await runCell(kernel, `%system ${system}\n${cellFor(name)}`);
        assert.equal(reply.status, 'ok', reply.evalue);
        compare(sheet);
      }
    });

    it(`${name} prints its sheet when it is punched, and booted in a new session`, async () => {
      const deck = join(folderWith(), 'object deck.cbn');
      await runs(`${read(`${name}.f`)}%deck ${deck}`);
      const data = hasCards(name) ? `%cards add ${join(folder, `${name}.cards`)}\n` : '';
      const { lines, halt } = await clean(`%cards ${deck}\n${data}%boot cards`);
      assert.match(halt.reason, /^(stop|cards)$/);
      compare(`${lines.join('\n')}\n`);
    });

    it(`${name} prints its sheet through fortran704 run`, async () => {
      const { status, stdout, stderr } = await fortran704(
        ['run', `${name}.f`, ...(hasCards(name) ? ['--cards', `${name}.cards`] : [])],
        { cwd: folder },
      );
      assert.equal(status, 0, stderr);
      compare(stdout);
    });
  }

  it('take 0.8 to 1.0 ms for a point of the Euler example', async () => {
    const { of } = await runCell(kernel, cellFor('euler_fine'));
    const { cycles } = of('display_data').findLast(({ metadata }) => metadata.fortran704.reason === 'stop').metadata
      .fortran704;
    const milliseconds = (cycles * 0.012) / 100_012;
    assert.ok(milliseconds >= 0.8 && milliseconds <= 1, String(milliseconds));
  });
});
