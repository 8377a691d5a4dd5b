import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PYTHON, jupyterEnvironment } from '../support/jupyter.js';
import { FORTRAN_TUTORIALS, RELEASED, TUTORIALS, TYPESCRIPT, shownBy, solved } from '../support/notebooks.js';
import { ROOT, execute, folderWith, must } from '../support/process.js';

const RUN = `
import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], 4)
nbformat.validate(notebook)
nbclient.NotebookClient(notebook, timeout=600, startup_timeout=300).execute()
nbformat.validate(notebook)
nbformat.write(notebook, sys.argv[2])`;

describe("Jupyter's own clients", () => {
  let env;
  before(async () => (env = await jupyterEnvironment()));

  it('jupyter_kernel_test passes', async () => {
    const { status, stderr } = await execute(PYTHON, [join(ROOT, 'test/jupyter/conformance.py')], { env });
    assert.equal(status, 0, stderr);
    assert.deepEqual(stderr.match(/^test_\w+(?=.*skipped)/gm), ['test_clear_output', 'test_pager'], stderr);
  });

  it('jupyter console runs a line at a time', () => must(PYTHON, [join(ROOT, 'test/jupyter/console.py')], { env }));

  const released = readdirSync(join(ROOT, RELEASED), { recursive: true }).filter((file) => file.endsWith(TYPESCRIPT));
  for (const file of released) {
    it(`the released ${file} still compiles, and gives the same answers`, async () => {
      const cwd = dirname(join(ROOT, RELEASED, file));
      const fresh = join(folderWith(), TYPESCRIPT);
      await must(PYTHON, ['-c', RUN, TYPESCRIPT, fresh], { env, cwd });
      // The cell that reads the clock may differ: faster object code breaks no promise.
      const answers = (path) =>
        shownBy(path).map(({ source, stdout, stderr, printer }) => [stderr, printer, /seconds/.test(source) || stdout]);
      assert.deepEqual(answers(fresh), answers(join(cwd, TYPESCRIPT)));
    });
  }

  for (const name of [...FORTRAN_TUTORIALS, TYPESCRIPT].flatMap((each) => [each, `answers/${each}`])) {
    it(`nbclient runs ${name}${name.endsWith(TYPESCRIPT) ? ' under tslab' : ''}, with the outputs that are committed`, async () => {
      const fresh = join(folderWith(), 'fresh.ipynb');
      await must(PYTHON, ['-c', RUN, name, fresh], { env, cwd: TUTORIALS });
      assert.deepEqual(shownBy(fresh), shownBy(join(TUTORIALS, name)));
    });
  }

  // tslab reports a mistake as text on stderr, which does not stop nbclient.
  it('the TypeScript tutorial complains only in its checks, which pass with the worked answers', async () => {
    const complaints = (path) => shownBy(path).flatMap(({ stderr }) => stderr?.slice(0, 7) ?? []);
    assert.deepEqual(complaints(join(TUTORIALS, TYPESCRIPT)), ['Not yet', 'Not yet']);
    const notebook = { ...JSON.parse(readFileSync(join(TUTORIALS, TYPESCRIPT), 'utf8')), cells: solved(TYPESCRIPT) };
    notebook.cells.forEach((cell, at) => (cell.id = `cell-${at}`));
    const path = join(folderWith({ [TYPESCRIPT]: JSON.stringify(notebook) }), TYPESCRIPT);
    await must(PYTHON, ['-c', RUN, path, path], { env, cwd: TUTORIALS });
    assert.deepEqual(complaints(path), []);
    assert.equal(shownBy(path).filter(({ stdout }) => stdout?.startsWith('Holds')).length, 2);
  });
});
