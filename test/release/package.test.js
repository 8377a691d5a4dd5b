// Installs what is committed, from a tarball and from git, in a folder away from this checkout. Each installation must
// run a program, a tutorial, JupyterLab and the site. The expected values are written in `assertWorks`.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FRONT_ENDS, openNotebook } from '../support/front-ends.js';
import { startBrowser } from '../support/jupyter.js';
import { ROOT, folderWith, runOrThrow } from '../support/process.js';

describe('the package', () => {
  const base = mkdtempSync(join(tmpdir(), 'fortran704-package-'));
  const clone = join(base, 'clone');
  const url = `git+${pathToFileURL(clone)}`;
  // npm passes its settings to a script in these variables. Unset them, so that the npm run here starts afresh.
  const env = Object.fromEntries(
    Object.keys(process.env).flatMap((name) =>
      /^npm_(package|lifecycle|config_local_prefix)/.test(name) ? [[name, undefined]] : [],
    ),
  );
  const npm = (args, cwd = base) => runOrThrow('npm', args, { cwd, env });

  before(() => runOrThrow('git', ['clone', '--quiet', ROOT, clone]));
  let browser;
  before(async () => (browser = await startBrowser()));
  after(() => browser?.close());
  after(() => rmSync(base, { recursive: true, force: true }));

  async function assertWorks(command, installed) {
    const cwd = folderWith({ 'root.f': 'X = SQRTF(6.25)\nPRINT 1, X' });
    assert.equal(await runOrThrow(command, ['run', 'root.f'], { cwd }), '      +2.50000\n');
    assert.match(
      await runOrThrow(command, ['run', join(installed, 'notebooks/06-ac-circuit.ipynb'), '--output', 'out.ipynb'], {
        cwd,
      }),
      /\+5\.72219E-03/,
    );
    assert.match(readFileSync(join(cwd, 'out.ipynb'), 'utf8'), /"image\/png": "iVBOR/);
    assert.ok(existsSync(join(installed, 'notebooks/answers/06-ac-circuit.ipynb')));
    assert.match(
      await runOrThrow(command, ['install', '--prefix', cwd]),
      /Installed the kernel[^]*the JupyterLab extension/,
    );
    for (const start of Object.values(FRONT_ENDS)) {
      const frontEnd = await start(command);
      try {
        const { page, cells, run } = await openNotebook(browser, frontEnd, 'new.ipynb', {
          sources: ['%slider X 4 9 1\nSQRTF(X)'],
        });
        await cells.first().locator('.fortran704-is-function').waitFor();
        await run(0);
        await cells.first().getByRole('slider').fill('9');
        await cells.first().getByText('3.0', { exact: true }).waitFor();
        await page.close();
      } finally {
        await frontEnd.stop();
      }
    }
  }

  it('runs a program, a notebook, the extension and the site when installed from a tarball', async () => {
    await npm(['pack', '--pack-destination', base], clone);
    const prefix = join(base, 'from-tarball');
    await npm([
      'install',
      '--global',
      '--prefix',
      prefix,
      join(
        base,
        readdirSync(base).find((name) => name.endsWith('.tgz')),
      ),
    ]);
    await assertWorks(join(prefix, 'bin/fortran704'), join(prefix, 'lib/node_modules/fortran704'));
  });

  it('does the same when installed from a git URL, and can be imported and required', async () => {
    const project = mkdtempSync(join(base, 'project-'));
    writeFileSync(join(project, 'package.json'), '{}');
    await npm(['install', url], project);
    await assertWorks(join(project, 'node_modules/.bin/fortran704'), join(project, 'node_modules/fortran704'));
    const script =
      "import('fortran704').then((library) => console.log(Object.keys(library).join(), library.Session === require('fortran704').Session))";
    assert.equal(await runOrThrow(process.execPath, ['-e', script], { cwd: project }), 'Machine,Session true\n');
  });

  it('does the same when installed globally from a git URL', async () => {
    const prefix = join(base, 'from-git');
    await npm(['install', '--global', '--install-links', '--prefix', prefix, url]);
    await assertWorks(join(prefix, 'bin/fortran704'), join(prefix, 'lib/node_modules/fortran704'));
  });
});
