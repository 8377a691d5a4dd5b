// Tests `fortran704 run` on notebooks, and on scripts that are divided by %cell lines: exit statuses, saving,
// interrupts and parameters. The expected values are written in the tests.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeCells, sourceOf } from '../support/notebooks.js';
import { MAIN, folderWith, fortran704 } from '../support/process.js';

/**
 * Creates a folder with a notebook, n.ipynb. Each of `cells` is a source, or an array of a source and its tags. Every
 * cell starts with an old output.
 */
const folderFor = (cells, metadata = {}) =>
  folderWith({
    'n.ipynb': JSON.stringify({
      nbformat: 4,
      nbformat_minor: 4,
      metadata,
      cells: cells.map((cell) => {
        const [source, ...tags] = [cell].flat();
        return {
          cell_type: 'code',
          source,
          metadata: { tags },
          execution_count: 9,
          outputs: [{ output_type: 'stream', name: 'stdout', text: 'old' }],
        };
      }),
    }),
  });

const run = (cwd, ...args) => fortran704(['run', 'n.ipynb', '--output', 'out.ipynb', ...args], { cwd });
const saved = (cwd) => codeCells(join(cwd, 'out.ipynb'));
const startRun = (cwd) => spawn(process.execPath, [MAIN, 'run', 'n.ipynb', '--output', 'out.ipynb'], { cwd });

/** Prints more than the 10,000 lines at which a cell runs out of paper. */
const LONG = '%printer plain\nDO 5 I = 1, 10500\n5 PRINT 6, I\n6 FORMAT (I6)';

describe('fortran704 run FILE.ipynb', () => {
  it('finds that it has nowhere to write before it runs a cell', async () => {
    const { status, stdout, stderr } = await run(folderFor(['X = 1.\nPRINT 1, X']), '--output', 'no/out.ipynb');
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /there is no folder no/);
  });

  for (const [what, cells, status] of [
    ['is never continued', [`%console off\n${LONG}`, 'X = 1.'], 1],
    ['is displaced before %continue', [LONG, 'PAUSE', '%continue'], 1],
    ['is continued', [LONG, 'X = 1.', '%continue'], 0],
    ['was meant to', [[LONG, 'raises-exception']], 0],
  ]) {
    it(`gives ${status} if a program runs out of paper and ${what}`, async () => {
      const outcome = await run(folderFor(cells));
      assert.deepEqual([outcome.status, /cell 1 ran out of paper/.test(outcome.stderr)], [status, status === 1]);
    });
  }

  it('runs to the end and saves, though its stdout and stderr have been closed', async () => {
    const cwd = folderFor([LONG, '%continue', 'X = (']);
    const child = startRun(cwd);
    await once(child.stdout, 'data');
    for (const pipe of [child.stdout, child.stderr]) pipe.destroy();
    assert.deepEqual([(await once(child, 'exit'))[0], saved(cwd)[2].outputs[0].ename], [1, 'CompileError']);
  });

  it('gives 130 at control-C, and saves what it had', async () => {
    const cwd = folderFor([['X = 1.\nPRINT 1, X\n5 GO TO 5', 'raises-exception'], 'X']);
    const child = startRun(cwd);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    assert.equal((await once(child, 'exit'))[0], 130);
    assert.deepEqual(
      saved(cwd).map(({ outputs }) => outputs.map((each) => each.ename ?? each.metadata.fortran704.kind)),
      [['printer', 'console', 'Interrupted'], []],
    );
  });

  it('finds a notebook under a quoted ~, clears an emptied cell, and keeps a long number', async () => {
    const HOME = folderFor(['\n', ['X = (', 'skip-execution']], { id: 2 ** 70 });
    const { status } = await fortran704(['run', '~/n.ipynb', '--output', '~/out.ipynb'], { env: { HOME } });
    assert.deepEqual(
      [status, ...saved(HOME).map(({ outputs, execution_count }) => [outputs.length, execution_count])],
      [0, [0, null], [1, 9]],
    );
    assert.match(readFileSync(join(HOME, 'out.ipynb'), 'utf8'), /"id": 1\.1805916207174113e\+21/);
  });

  it('refuses a Python notebook that names no kernel', async () => {
    const { status, stderr } = await run(folderFor(['x = 1'], { language_info: { name: 'python' } }));
    assert.deepEqual([status, /it is in "python"/.test(stderr)], [2, true]);
  });

  it('-p sets variables in their own modes, and replaces the cell that an earlier run injected', async () => {
    const cwd = folderFor([
      ['DIMENSION V(2)\nC = 1.', 'parameters'],
      ['C = 9.', 'injected-parameters'],
      'PRINT 1, C, V(2), N',
    ]);
    const { stdout, stderr } = await run(cwd, ...'-p c 100000 -p V(2) -5e-1 -p N 2.0 -p TYPO 1'.split(' '));
    assert.deepEqual(stdout.trim().split(/\s+/).map(Number), [100000, -0.5, 2]);
    assert.deepEqual([stderr.match(/warning.*/g), saved(cwd).length], [['warning: no cell mentions TYPO'], 3]);
    assert.match(sourceOf(saved(cwd)[1]), /^C = 100000\.\n/);
    for (const [args, cause] of [
      ['N 0.5', /fixed point/],
      ['X 1\nSTOP', /must be a number/],
      ['TOOLONG 1', /a name is/],
      ['X', /needs a name and a value/],
    ]) {
      const { status, stderr } = await run(cwd, '-p', ...args.split(' '));
      assert.deepEqual([status, cause.test(stderr)], [2, true], stderr);
    }
  });
});

describe('fortran704 run FILE.f, with %cell lines', () => {
  it("runs cell by cell, goes past an expected error, and names the file's own line at another", async () => {
    const script =
      '%cell\n5 READ 1, X\nPAUSE\nPRINT 1, X\n%cards\n1.\n%cell raises-exception\nX = (\n%cell\n5 X = 2.\n%continue\n%cell\nY = A*-B\n%cell\nPRINT 1, X';
    const { status, stdout, stderr } = await fortran704(['run', 's.f'], { cwd: folderWith({ 's.f': script }) });
    assert.deepEqual([status, stdout], [1, '      +2.00000\n']);
    assert.match(stderr, /s\.f, line 8,[^]*s\.f, line 13,/);
  });
});
