// Tests backward compatibility: whatever was written for a release, or saved by one, must work in every later release.
// The notebooks, examples, tapes and decks in test/fixtures/released give the expected results, and are never
// refreshed.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkCells, checkPrograms } from '../support/examples.js';
import { KernelProcess, runCell } from '../support/kernel.js';
import { RELEASED, TYPESCRIPT_TUTORIAL, readOutputs } from '../support/notebooks.js';
import { ROOT, folderWith, fortran704 } from '../support/process.js';
import { clean, gives, runs, sessionWith } from '../support/session.js';

/**
 * For each release, a hash of its folder, and the files that it has besides its notebooks, library.md, decimal.tape and
 * kernel.json.
 */
const RELEASES = {
  '1365eab': { hash: '24acfc72df610438', pages: ['language.md'], tapes: ['mixed.tape'], decks: [] },
  '9011bc1': {
    hash: '04dc1986ca5676ba',
    pages: ['README.md', 'language.md', 'commands.md', 'results.md', 'browser.md', 'decks.md'],
    tapes: ['mixed.tape', 'mixed.p7b', 'mixed.tap'],
    decks: ['root.cbn', 'root.bin'],
  },
};

// Wording, addresses and the clock may improve. What is printed, a cell's value, and whether it fails may not change.
const promisedOutputs = (path) =>
  readOutputs(path).map(({ source, printer, stdout, execute_result, value, plot, table, error }) => ({
    source,
    answers: [printer, stdout, execute_result, value, plot, table],
    fails: error !== undefined,
  }));

describe('the releases', () => {
  it('are all tested', () => assert.deepEqual(readdirSync(join(ROOT, RELEASED)).sort(), Object.keys(RELEASES).sort()));

  it('have their exports where they were', async () => {
    for (const entry of ['fortran704', '../../dist/kernel/index.js', '../../dist/src/index.js']) {
      const { Machine, Session } = await import(entry);
      assert.ok(new Session().machine instanceof Machine, entry);
    }
  });
});

for (const [commit, { hash, pages, tapes, decks }] of Object.entries(RELEASES)) {
  const folder = join(ROOT, RELEASED, commit);
  const read = (file) => readFileSync(join(folder, file));
  const files = readdirSync(folder, { recursive: true })
    .filter((file) => statSync(join(folder, file)).isFile())
    .sort();

  describe(`release ${commit}`, () => {
    it('has fixtures that were never refreshed', () => {
      const sum = createHash('sha256');
      // Git on Windows may add carriage returns to the text files.
      for (const file of files) sum.update(read(file).toString('latin1').replaceAll('\r', ''), 'latin1');
      assert.equal(sum.digest('hex').slice(0, 16), hash);
    });

    for (const file of files.filter((each) => each.endsWith('.ipynb') && !each.endsWith(TYPESCRIPT_TUTORIAL))) {
      it(`has ${file} give the same answers`, async () => {
        const copy = join(folderWith({ [basename(file)]: read(file) }), basename(file));
        const { status, stderr } = await fortran704(['run', copy, '--output', copy]);
        assert.equal(status, 0, stderr);
        assert.deepEqual(promisedOutputs(copy), promisedOutputs(join(folder, file)));
      });
    }

    for (const page of pages) {
      it(`has the examples in ${page} give the same`, () => checkCells(`${RELEASED}/${commit}/${page}`, runs));
    }

    it('has its examples of the library print the same', () => checkPrograms(`${RELEASED}/${commit}/library.md`));

    for (const tape of tapes) {
      it(`has ${tape} and decimal.tape read whole, and saved as they were`, async () => {
        const disk = { [tape]: read(tape), decimal: read('decimal.tape') };
        const session = sessionWith(disk);
        await clean(`%tape 2 load ${tape}\n%tape 3 load decimal`, session);
        await gives(
          'READ INPUT TAPE 2, 7, X, K\n7 FORMAT (F6.2, I4)\nREAD TAPE 2, Y, L',
          { X: 1.5, K: -3, Y: 1.5, L: -3 },
          session,
        );
        assert.equal((await clean('READ TAPE 2, Z', session)).halt.reason, 'file mark');
        await gives('READ INPUT TAPE 3, 1, Z, M', { Z: 1.5, M: -3 }, session);
        await clean(`%tape 2 save copy-${tape}\n%tape 3 save third`, session);
        assert.deepEqual([Buffer.from(disk[`copy-${tape}`]), Buffer.from(disk.third)], [disk[tape], disk.decimal]);
      });
    }

    // The deck solves a quadratic equation. The larger root of X*X - 5X + 6 is 3.
    for (const deck of decks) {
      it(`has its object deck ${deck} boot and run`, async () => {
        const session = sessionWith({ [deck]: read(deck) });
        const { lines } = await clean(`%cards ${deck}\n%cards add\n1. -5. 6.\n%boot cards`, session);
        assert.deepEqual(lines, ['      +1.00000      -5.00000      +6.00000      +3.00000']);
      });
    }

    it('has its installed kernelspec start the kernel', async () => {
      const { argv } = JSON.parse(read('kernel.json'));
      const kernel = await KernelProcess.launch({
        argv: argv.map((word) => word.replace('{node}', process.execPath).replace('{package}', ROOT)),
      });
      const { result } = await runCell(kernel, '6*7').finally(() => kernel.shutDown());
      assert.equal(result, '42');
    });
  });
}
