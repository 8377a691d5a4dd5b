// Tests the commands `fortran704 run`, `install` and `lab` as child processes: their output, exit statuses and files.
// The expected values are written in the tests. A shell script stands in for Jupyter.
import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { KernelProcess, runCell } from '../support/kernel.js';
import { MAIN, folderWith, fortran704 } from '../support/process.js';

const notebookOf = (...sources) =>
  JSON.stringify({
    nbformat: 4,
    nbformat_minor: 4,
    metadata: { author: 'kept' },
    cells: sources.map((source) => ({
      cell_type: 'code',
      source,
      metadata: source.includes('expected') ? { tags: ['raises-exception'] } : {},
      outputs: [],
      execution_count: 9,
    })),
  });

describe('fortran704 run', () => {
  const cwd = folderWith({
    'sum.f': 'S = 0.\n5 READ 1, X\nS = S + X\nPRINT 6, S\nGO TO 5\n6 FORMAT (1H0, F4.1)',
    cards: '1.\n2.\n',
    'wrong.f': 'X = A*-B',
    'stops.f': 'DIMENSION A(1)\nX = 1.\nPRINT 1, X\nI = 2\nA(I) = X',
    'pause.f': 'X = 1./0.\nPAUSE\nPRINT 1, X',
    'good.ipynb': notebookOf('%cards cards', 'READ 1, X\nPRINT 1, X', 'C expected\nX = (', 'X + 1.'),
    'bad.ipynb': notebookOf('X = 1.\nPRINT 1, X', 'X = (', 'PRINT 1, X'),
    'junk.ipynb': '{"cells": 1}',
  });
  const run = (...args) => fortran704(['run', ...args], { cwd });

  it('puts printed lines on stdout and all else on stderr, and gives 0 at the last card', async () => {
    const { status, stdout, stderr } = await run('sum.f', '--cards', 'cards');
    assert.deepEqual([status, stdout], [0, '\n  1.0\n\n  3.0\n']);
    assert.match(stderr, /^Out of cards at statement 5 \(sum\.f, line 2\)\. .* on a 704\.\n$/);
    assert.equal((await run('sum.f', '--cards', 'cards', '--raw')).stdout, '0 1.0\n0 3.0\n');
  });

  it('goes on from a PAUSE and a warning', async () => {
    const { status, stdout, stderr } = await run('pause.f');
    assert.deepEqual([status, stdout], [0, '      +0.00000\n']);
    assert.match(stderr, /division by zero[^]*PAUSE at/);
  });

  it('gives 1 for a faulty program', async () => {
    const wrong = await run('wrong.f');
    const stops = await run('stops.f');
    assert.deepEqual([wrong.status, wrong.stdout, stops.status, stops.stdout], [1, '', 1, '      +1.00000\n']);
    assert.match(wrong.stderr, /wrong\.f, line 1, columns 6-7/);
  });

  it('gives 2 for wrong arguments, and names the cause', async () => {
    const calls = [
      [['run'], /missing required argument/],
      [['run', 'none.f'], /cannot read none\.f: no such file/],
      [['run', 'sum.f', '--cards', 'none'], /cannot read none/],
      [['run', 'sum.f', '--output', 'x'], /--output is not for a program/],
      [['run', 'good.ipynb', '--raw'], /--raw is not for a notebook/],
      [['run', 'junk.ipynb'], /not a notebook/],
      [['kernel', 'cards'], /cannot use the connection file/],
      [['install', '--user', '--prefix', 'x'], /cannot be used with/],
      [['frob'], /unknown command/],
    ];
    for (const [args, cause] of calls) {
      const { status, stdout, stderr } = await fortran704(args, { cwd });
      assert.deepEqual([status, stdout], [2, ''], args.join(' '));
      assert.match(stderr, cause);
    }
  });

  it('runs a notebook in its own folder, and saves it only where it is told to', async () => {
    const before = readFileSync(join(cwd, 'good.ipynb'), 'utf8');
    const { status, stdout } = await fortran704(['run', join(cwd, 'good.ipynb'), '--output', join(cwd, 'out.ipynb')], {
      env: { PATH: '' },
    });
    assert.deepEqual([status, stdout, readFileSync(join(cwd, 'good.ipynb'), 'utf8')], [0, '      +1.00000\n', before]);
    const { cells, metadata } = JSON.parse(readFileSync(join(cwd, 'out.ipynb'), 'utf8'));
    assert.deepEqual(
      cells.map(({ execution_count, outputs }) => [execution_count, outputs.at(-1).output_type]),
      [
        [1, 'display_data'],
        [2, 'display_data'],
        [3, 'error'],
        [4, 'execute_result'],
      ],
    );
    assert.deepEqual([metadata.author, metadata.kernelspec.name], ['kept', 'fortran704']);
  });

  it('stops a notebook at its first error', async () => {
    const { status, stdout, stderr } = await run('bad.ipynb');
    assert.deepEqual([status, stdout], [1, '      +1.00000\n']);
    assert.match(stderr, /error: .*\n {2}cell 2, line 1/);
  });
});

describe('fortran704 install', () => {
  it('writes a kernelspec that starts the kernel with no PATH, notices when it is stale, and removes it', async () => {
    const prefix = join(folderWith(), 'back\\slash "quoted"');
    const spec = join(prefix, 'share/jupyter/kernels/fortran704/kernel.json');
    const command = (name) => fortran704([name, '--prefix', prefix], { env: { PATH: '' } });
    assert.equal((await command('install')).status, 0);
    const { argv, ...rest } = JSON.parse(readFileSync(spec, 'utf8'));
    assert.deepEqual(
      [argv, rest.display_name, rest.interrupt_mode],
      [[process.execPath, MAIN, 'kernel', '{connection_file}'], 'FORTRAN (IBM 704)', 'message'],
    );
    const kernel = await KernelProcess.launch({ argv });
    assert.equal((await runCell(kernel, '6*7')).result, '42');
    await kernel.shutDown();

    const extension = join(prefix, 'share/jupyter/labextensions/fortran704');
    const { load } = JSON.parse(readFileSync(join(extension, 'package.json'), 'utf8')).jupyterlab._build;
    assert.ok(existsSync(join(extension, load)));
    assert.equal((await command('check')).status, 0);
    writeFileSync(spec, JSON.stringify({ argv: [join(prefix, 'old-node'), ...argv.slice(1)] }));
    assert.match((await command('check')).stdout, /stale: .*old-node is no longer there/);
    await command('uninstall');
    assert.deepEqual([existsSync(spec), existsSync(extension), (await command('check')).status], [false, false, 1]);
  });

  it('honours JUPYTER_DATA_DIR and the active environment', async () => {
    const folder = folderWith();
    await fortran704(['install'], { env: { JUPYTER_DATA_DIR: folder } });
    await fortran704(['install', '--sys-prefix'], { env: { VIRTUAL_ENV: folder } });
    for (const place of ['kernels', 'share/jupyter/kernels']) {
      assert.ok(existsSync(join(folder, place, 'fortran704/logo-svg.svg')), place);
    }
  });
});

describe('fortran704 lab', () => {
  const FIRST = '01-quadratic.ipynb';

  it("starts the Jupyter on PATH on loopback, and never overwrites a user's notebook", async () => {
    const cwd = folderWith({ jupyter: '#!/bin/sh\necho "$@"\necho "$JUPYTER_PATH"\n' });
    chmodSync(join(cwd, 'jupyter'), 0o755);
    const lab = () =>
      fortran704(['lab', '--no-browser'], { cwd, env: { PATH: cwd, XDG_CACHE_HOME: cwd, JUPYTER_PATH: undefined } });
    const [args, data] = (await lab()).stdout.split('\n');
    assert.match(args, /^lab --ip=127\.0\.0\.1 .*default_url=\/lab\/tree\/01-quadratic\.ipynb.* --no-browser$/);
    assert.doesNotMatch(args, /token|password/);
    assert.ok(existsSync(join(data, 'kernels/fortran704/kernel.json')));
    assert.ok(existsSync(join(cwd, 'fortran704-tutorials/answers', FIRST)));
    writeFileSync(join(cwd, 'fortran704-tutorials', FIRST), 'my work');
    assert.equal((await lab()).status, 0);
    assert.equal(readFileSync(join(cwd, 'fortran704-tutorials', FIRST), 'utf8'), 'my work');
  });

  it('says why when there is no Jupyter to be had, and runs the first tutorial in the terminal', async () => {
    const cwd = folderWith();
    const { status, stdout, stderr } = await fortran704(['lab'], { cwd, env: { PATH: '', XDG_CACHE_HOME: cwd } });
    assert.equal(status, 0, stderr);
    assert.match(stderr, /neither Jupyter nor Python/);
    assert.match(stdout, /\| PRINT 1, .*\n[^]* \+2\.99085/);
  });
});
