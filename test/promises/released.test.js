// What was written against a release, or stored with one, must work in every later release.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checkCells, checkPrograms } from '../support/examples.js';
import { KernelProcess, cell } from '../support/kernel.js';
import { RELEASED, TYPESCRIPT, shownBy } from '../support/notebooks.js';
import { ROOT, folderWith, fortran704 } from '../support/process.js';
import { clean, gives, runs, sessionWith } from '../support/session.js';

const folder = join(ROOT, RELEASED);
const read = (file) => readFileSync(join(folder, file), 'utf8');

describe('release 1365eab', () => {
  it('has fixtures that were never refreshed', () => {
    const files = readdirSync(folder, { recursive: true }).filter((file) => statSync(join(folder, file)).isFile());
    const hash = files.sort().reduce((sum, file) => sum.update(read(file).replaceAll('\r', '')), createHash('sha256'));
    assert.equal(hash.digest('hex').slice(0, 16), '24acfc72df610438');
  });

  // Wording, addresses and the clock may improve. What is printed, a cell's value, and whether it fails may not change.
  const promised = (path) =>
    shownBy(path).map(({ source, printer, stdout, execute_result, value, plot, table, error }) => ({
      source,
      answers: [printer, stdout, execute_result, value, plot, table],
      fails: error !== undefined,
    }));

  for (const name of readdirSync(join(folder, 'notebooks')).filter((each) => each !== TYPESCRIPT)) {
    it(`has its tutorial ${name} give the same answers`, async () => {
      const copy = join(folderWith({ [name]: read(`notebooks/${name}`) }), name);
      const { status, stderr } = await fortran704(['run', copy, '--output', copy]);
      assert.equal(status, 0, stderr);
      assert.deepEqual(promised(copy), promised(join(folder, 'notebooks', name)));
    });
  }

  it('has its examples of the language give the same', () => checkCells(`${RELEASED}/language.md`, runs));

  it('has its examples of the library print the same', () => checkPrograms(`${RELEASED}/library.md`));

  it('has its exports where they were', async () => {
    for (const entry of ['fortran704', '../../dist/kernel/index.js', '../../dist/src/index.js']) {
      const { Machine, Session } = await import(entry);
      assert.ok(new Session().machine instanceof Machine, entry);
    }
  });

  it('has its tape files read whole, and saved as they were', async () => {
    const files = { mixed: read('mixed.tape'), decimal: read('decimal.tape') };
    const session = sessionWith(files);
    await clean('%tape 2 load mixed\n%tape 3 load decimal', session);
    await gives(
      'READ INPUT TAPE 2, 7, X, K\n7 FORMAT (F6.2, I4)\nREAD TAPE 2, Y, L',
      { X: 1.5, K: -3, Y: 1.5, L: -3 },
      session,
    );
    assert.equal((await clean('READ TAPE 2, Z', session)).halt.reason, 'file mark');
    await gives('READ INPUT TAPE 3, 1, Z, M', { Z: 1.5, M: -3 }, session);
    await clean('%tape 2 save second\n%tape 3 save third', session);
    assert.deepEqual([files.second, files.third], [files.mixed, files.decimal]);
  });

  it('has its installed kernelspec start the kernel', async () => {
    const { argv } = JSON.parse(read('kernel.json'));
    const kernel = await KernelProcess.launch({
      argv: argv.map((word) => word.replace('{node}', process.execPath).replace('{package}', ROOT)),
    });
    const { result } = await cell(kernel, '6*7').finally(() => kernel.shutDown());
    assert.equal(result, '42');
  });
});
