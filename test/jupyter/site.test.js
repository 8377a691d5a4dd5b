// Tests the static JupyterLite site that `fortran704 site` builds, in Chromium. The tutorials must show the outputs
// that are saved in them, which came from the kernel under Node. The other expected values are written in the tests.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { notebookOf, openNotebook, serveSite, startSite } from '../support/front-ends.js';
import { startBrowser } from '../support/jupyter.js';
import { FORTRAN_TUTORIALS, TUTORIALS, readOutputs } from '../support/notebooks.js';
import { ROOT, folderWith, fortran704, until } from '../support/process.js';

describe('the static site', () => {
  let site, browser, opened;
  before(async () => ([site, browser] = await Promise.all([startSite(), startBrowser()])));
  after(() => Promise.all([browser?.close(), site?.stop()]));
  afterEach(() => opened?.page.close());
  const open = async (path, options, from = site) => (opened = await openNotebook(browser, from, path, options));
  const buildSite = (...args) => fortran704(['site', ...args], { env: { XDG_CACHE_HOME: join(ROOT, '.cache') } });

  const runAll = (page) =>
    page.evaluate(async () => {
      const { commands, shell } = globalThis.jupyterapp;
      await commands.execute('notebook:clear-all-cell-outputs');
      await commands.execute('notebook:run-all-cells');
      // Run All returns at the first error, even an expected one. An empty request waits behind the last cell.
      await shell.currentWidget.sessionContext.session.kernel.requestExecute({ code: '', silent: true }).done;
    });

  it('shows in every tutorial what Node does, and asks nothing of any other host', async () => {
    const { page, json, requests, pageErrors } = await open(FORTRAN_TUTORIALS[0]);
    for (const path of FORTRAN_TUTORIALS) {
      await page.evaluate(async (path) => {
        const panel = await globalThis.jupyterapp.commands.execute('docmanager:open', { path });
        await panel.context.ready;
        await panel.sessionContext.ready;
        await panel.sessionContext.session.kernel.info;
      }, path);
      await runAll(page);
      const ran = join(folderWith({ 'ran.ipynb': JSON.stringify(await json()) }), 'ran.ipynb');
      assert.deepEqual(readOutputs(ran), readOutputs(join(TUTORIALS, path)), path);
    }
    // JupyterLite requests this URL to keep its service worker awake. The worker answers it, and not the host.
    const heartbeat = `${site.origin}/api/service-worker-heartbeat`;
    assert.deepEqual(
      requests.filter((url) => /^http/.test(url) && !url.startsWith(site.address()) && url !== heartbeat),
      [],
    );
    assert.deepEqual(pageErrors, []);
  });

  it('prompts, reads and writes files beside the notebook, and loads Vega at the first plot', async () => {
    const { page, cells, run, save, requests, waitForIdle } = await open('answers/files.ipynb', {
      sources: [
        '%reader ask\nREAD 1, R\nR + R\n%reader off',
        '%load ../square.f\n%cards données.csv columns größe',
        '%export out.csv X Y\n%plot Y vs X save out.png',
        '%cards out.csv columns Y\nREAD 1, Z\nZ',
        '%cards ../../x.txt',
        '%export nowhere/out.csv X',
        '%load lost.f',
        'W = 4.\nPAUSE\nPRINT 1, W\n%save day.704',
        '%reset',
        '%restore day.704\n%continue',
      ],
    });
    const text = (content) => ({ type: 'file', format: 'text', content });
    await save('square.f', text('C  X² — IN UTF-8\n5 READ 1, X\nY = X*X\nPRINT 1, X, Y\nGO TO 5'));
    await save('answers/données.csv', text('имя,größe\nа,1.5\nб,3'));
    const runAndExpect = async (at, shown) => (
      await run(at),
      cells.nth(at).locator('.jp-OutputArea').getByText(shown).last().waitFor()
    );

    await run(0);
    await cells.first().locator('.jp-Stdin-input').fill('2.5');
    await cells.first().locator('.jp-Stdin-input').press('Enter');
    await cells.first().getByText('5.0', { exact: true }).waitFor();
    await runAndExpect(1, '+9.00000');
    const scripts = () => requests.filter((url) => url.includes('fortran704-lite/static/'));
    assert.ok(scripts().some((url) => url.includes('worker-')));
    assert.ok(!scripts().some((url) => url.includes('vega')));
    await runAndExpect(2, 'wrote the plot to out.png');
    assert.ok(scripts().some((url) => url.includes('vega')));
    await runAndExpect(3, '2.25');
    await runAndExpect(4, "outside the site's files");
    await runAndExpect(5, 'cannot write nowhere/out.csv: no such file');
    await runAndExpect(6, 'cannot read lost.f: no such file');
    await runAndExpect(7, 'saved the session');
    await run(8);
    await runAndExpect(9, '+4.00000');
    await waitForIdle();

    await page.reload();
    await page.waitForFunction(() => globalThis.jupyterapp?.restored.then(() => true));
    const png = await page.evaluate(() =>
      globalThis.jupyterapp.serviceManager.contents.get('answers/out.png', { content: true }),
    );
    assert.match(png.content, /^iVBOR.{10000}/);
  });

  it("takes a teacher's own files, and keeps what was put in the folder when it is written again", async () => {
    const deck = Buffer.from('\ufeff7.\n', 'utf16le');
    const lessons = folderWith({
      'week 1 é.ipynb': JSON.stringify(notebookOf(['%cards data/wide.txt\nREAD 1, X\nX'])),
      'old.txt': '',
    });
    mkdirSync(join(lessons, 'data'));
    writeFileSync(join(lessons, 'data/wide.txt'), deck);
    const root = folderWith();
    const folder = join(root, 'public');
    mkdirSync(join(folder, '.git'), { recursive: true });
    assert.equal((await buildSite(folder, join(TUTORIALS, '05-euler.ipynb'), join(lessons, 'data'))).status, 0);
    assert.ok(existsSync(join(folder, 'files/data/wide.txt')));
    writeFileSync(join(folder, 'files/added.txt'), 'mine');
    assert.equal((await buildSite(folder, lessons)).status, 0);
    assert.deepEqual(readdirSync(join(folder, 'files')).sort(), ['added.txt', 'data', 'old.txt', 'week 1 é.ipynb']);
    assert.deepEqual(
      readdirSync(folder)
        .filter((name) => name.startsWith('.'))
        .sort(),
      ['.git', '.nojekyll'],
    );

    const served = await serveSite(root, 'public');
    try {
      const { cells, run } = await open('week 1 é.ipynb', {}, served);
      await run(0);
      await until(async () => (await cells.first().innerText()).includes('7.0'), 'the card');
    } finally {
      await served.stop();
    }
  });

  it("will not write over someone else's page", async () => {
    const folder = folderWith({ 'index.html': 'mine' });
    const { status, stderr } = await buildSite(folder);
    assert.deepEqual(
      [status, readFileSync(join(folder, 'index.html'), 'utf8'), existsSync(join(folder, 'lab'))],
      [2, 'mine', false],
    );
    assert.match(stderr, /its index\.html would be lost/);
  });
});
