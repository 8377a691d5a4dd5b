// Runs the kernel under Jupyter's Python clients: jupyter_kernel_test, jupyter console and nbclient. The expected
// outputs are those saved in the tutorials, and in each release's copy of the TypeScript tutorial.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PYTHON, jupyterEnvironment } from '../support/jupyter.js';
import {
  FORTRAN_TUTORIALS,
  RELEASED,
  TUTORIALS,
  TYPESCRIPT_TUTORIAL,
  readOutputs,
  solvedCells,
} from '../support/notebooks.js';
import { ROOT, folderWith, runOrThrow, runProcess } from '../support/process.js';

const RUN_NOTEBOOK = `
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
    const { status, stderr } = await runProcess(PYTHON, [join(ROOT, 'test/jupyter/conformance.py')], { env });
    assert.equal(status, 0, stderr);
    assert.deepEqual(stderr.match(/^test_\w+(?=.*skipped)/gm), ['test_clear_output', 'test_pager'], stderr);
  });

  it('jupyter console runs a line at a time', () =>
    runOrThrow(PYTHON, [join(ROOT, 'test/jupyter/console.py')], { env }));

  const released = readdirSync(join(ROOT, RELEASED), { recursive: true }).filter((file) =>
    file.endsWith(TYPESCRIPT_TUTORIAL),
  );
  for (const file of released) {
    it(`the released ${file} still compiles, and gives the same answers`, async () => {
      const cwd = dirname(join(ROOT, RELEASED, file));
      const fresh = join(folderWith(), TYPESCRIPT_TUTORIAL);
      await runOrThrow(PYTHON, ['-c', RUN_NOTEBOOK, TYPESCRIPT_TUTORIAL, fresh], { env, cwd });
      // Skip the output of the cell that reads the 704's clock, since a later release may compile faster code.
      const answers = (path) =>
        readOutputs(path).map(({ source, stdout, stderr, printer }) => [
          stderr,
          printer,
          /seconds/.test(source) || stdout,
        ]);
      assert.deepEqual(answers(fresh), answers(join(cwd, TYPESCRIPT_TUTORIAL)));
    });
  }

  for (const name of [...FORTRAN_TUTORIALS, TYPESCRIPT_TUTORIAL].flatMap((each) => [each, `answers/${each}`])) {
    it(`nbclient runs ${name}${name.endsWith(TYPESCRIPT_TUTORIAL) ? ' under tslab' : ''}, with the outputs that are committed`, async () => {
      const fresh = join(folderWith(), 'fresh.ipynb');
      await runOrThrow(PYTHON, ['-c', RUN_NOTEBOOK, name, fresh], { env, cwd: TUTORIALS });
      assert.deepEqual(readOutputs(fresh), readOutputs(join(TUTORIALS, name)));
    });
  }

  // tslab reports a mistake as text on stderr, which does not stop nbclient.
  it('the TypeScript tutorial complains only in its checks, which pass with the worked answers', async () => {
    const complaints = (path) => readOutputs(path).flatMap(({ stderr }) => stderr?.slice(0, 7) ?? []);
    assert.deepEqual(complaints(join(TUTORIALS, TYPESCRIPT_TUTORIAL)), ['Not yet', 'Not yet']);
    const notebook = {
      ...JSON.parse(readFileSync(join(TUTORIALS, TYPESCRIPT_TUTORIAL), 'utf8')),
      cells: solvedCells(TYPESCRIPT_TUTORIAL),
    };
    notebook.cells.forEach((cell, at) => (cell.id = `cell-${at}`));
    const path = join(folderWith({ [TYPESCRIPT_TUTORIAL]: JSON.stringify(notebook) }), TYPESCRIPT_TUTORIAL);
    await runOrThrow(PYTHON, ['-c', RUN_NOTEBOOK, path, path], { env, cwd: TUTORIALS });
    assert.deepEqual(complaints(path), []);
    assert.equal(readOutputs(path).filter(({ stdout }) => stdout?.startsWith('Holds')).length, 2);
  });
});
