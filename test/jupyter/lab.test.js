// Tests JupyterLab in Chromium, as `fortran704 lab` starts it: the tutorials, each kind of output in both themes,
// completion, and notebooks that are untrusted or exported. Most checks wait for the expected text or element to
// appear. Screenshots go to .cache/screenshots.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { notebookOf } from '../support/front-ends.js';
import { PYTHON, SCREENSHOTS, jupyterEnvironment, newPage, startBrowser, startLab } from '../support/jupyter.js';
import { TUTORIALS } from '../support/notebooks.js';
import { folderWith, runOrThrow } from '../support/process.js';

/** Cells that between them give every kind of output. */
const GALLERY = [
  '   DO 9 K = 1, 3\n   VOLT = K\n   PRINT 1, VOLT\n   DO 9 I = 23, 27\n   FARAD = FLOATF(I)*1.E-8\n   AMP = VOLT/SQRTF(50.**2 + (628.32 - 1./(6283.2*FARAD))**2)\n 9 PRINT 2, FARAD, AMP',
  '%plot AMP vs FARAD by VOLT',
  '%break 7\n  X = 1./0.\n7 Y = X + VOLT\n  PUNCH 8, Y\n8 FORMAT (6HTOTAL=, F8.3)',
  '%break off\n%trace',
  '%listing\n%vars\n%memory\n%table',
  'PRINT 8\n8 FORMAT (9H1NEW PAGE/7H0DOUBLE/7H+______)\n%help statements',
  'X = A*-B',
];

const FIGURES = [
  'H = .5\nX = 0.\nY = 1.\n5 Y = Y + H*Y\nX = X + H\nPRINT 1, X, Y\nIF (X - 2.) 5, 6, 6\n6 STOP',
  'H = .25\nX = 0.\nY = 1.\nGO TO 5',
  '%plot ABSF(Y - EXPF(X)) vs X runs 2 title "Error of the method" xlabel "time, s" ylabel "error"',
  'DIMENSION T(20,30)\nDO 7 I = 1, 20\nDO 7 J = 1, 30\n7 T(I,J) = SINF(FLOATF(I)/4.)*FLOATF(J)\n%plot T heatmap\n%plot T histogram\n%plot T(I,9), T(I,30) histogram\n%plot T',
  '%assert T < 30.\n%undo\n%assert Y = 0.',
];

describe('in JupyterLab', () => {
  let lab, browser;
  before(async () => ([lab, browser] = [await startLab(), await startBrowser()]));
  after(() => Promise.all([browser?.close(), lab?.stop()]));

  async function open(url, theme) {
    const page = await newPage(browser, lab.origin, theme);
    await page.goto(url);
    await page.getByText('FORTRAN (IBM 704) | Idle').waitFor();
    const command = (name) => page.evaluate((id) => void globalThis.jupyterapp.commands.execute(id), name);
    if (await page.locator('#filebrowser').isVisible()) await command('application:toggle-left-area');
    const cells = page.locator('.jp-NotebookPanel:not(.lm-mod-hidden) .jp-CodeCell');
    const screenshot = (name) => page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
    return { page, cells, command, screenshot };
  }

  const urlOf = (name) => `${lab.origin}/lab/workspaces/${name.replace(/\W/g, '')}/tree/${name}?token=${lab.token}`;

  function openNew(name, sources, theme) {
    writeFileSync(join(lab.folder, name), JSON.stringify(notebookOf(sources)));
    return open(urlOf(name), theme);
  }

  it('the first tutorial opens, and a cell gives the sheet and the register dump', async () => {
    const { page, cells, screenshot } = await open(lab.url);
    const first = cells.first();
    // Edit the data, so that the answer differs from the saved output and must have come from the kernel.
    await first.getByText('31.92').last().dblclick();
    await page.keyboard.press('End');
    await page.keyboard.type('*4.');
    await page.keyboard.press('Control+Enter');
    await first
      .locator('.fortran704-printer')
      .getByText(`+${((Math.sqrt(1.7 ** 2 + 48 * 31.92) - 1.7) / 6).toFixed(5)}`)
      .waitFor();
    const dump = first.locator('.fortran704-console pre');
    assert.equal(await dump.isVisible(), false);
    await first.locator('summary').click();
    assert.match(await dump.innerText(), /AC .*\u25cf[^]*MQ [^]*XR1[^]*IC [^]*divide check/);
    await dump.scrollIntoViewIfNeeded();
    await screenshot('first-tutorial');
    await page.close();
  });

  it('it shows the tutorials alone, with no question about news', async () => {
    const { page, command } = await open(urlOf('02-cards-and-printer.ipynb'));
    await command('application:toggle-left-area');
    await page.locator('.jp-DirListing-item', { hasText: 'answers' }).waitFor();
    assert.ok(existsSync(join(lab.folder, 'node_modules')));
    assert.equal(await page.locator('.jp-DirListing-item', { hasText: 'node_modules' }).count(), 0);
    const { overrides } = await page.evaluate(async () => {
      const { schema } = await globalThis.jupyterapp.serviceManager.settings.fetch(
        '@jupyterlab/apputils-extension:notification',
      );
      return { overrides: [schema.properties.fetchNews.default, schema.properties.checkForUpdates.default] };
    });
    assert.deepEqual([overrides, await page.getByText('Jupyter news').count()], [['false', false], 0]);
    await page.close();
  });

  it("without the extension, there are JupyterLab's own colours, and a slider is a line of text", async () => {
    const name = 'bare.ipynb';
    writeFileSync(join(lab.folder, name), JSON.stringify(notebookOf(['%slider R 2 5\nPRINT 1, R\nPAUSE'])));
    const page = await newPage(browser, lab.origin);
    await page.route('**/extensions/fortran704/**', (route) => route.abort());
    await page.goto(urlOf(name));
    await page.getByText('FORTRAN (IBM 704) | Idle').waitFor();
    await page.locator('.jp-CodeCell .cm-line span', { hasText: 'PRINT' }).click();
    await page.keyboard.press('Control+Enter');
    await page.getByText('PAUSE at cell 1').waitFor();
    assert.match(
      await page.locator('.jp-OutputArea').first().innerText(),
      /R = 2, on a slider from 2 to 5\.[^]*\+2\.00000/,
    );
    assert.equal(await page.locator('.fortran704-is-keyword, .fortran704-controls').count(), 0);
    await page.close();
  });

  for (const theme of ['light', 'dark']) {
    it(`a plot is drawn, and every kind of output shown, in the ${theme} theme`, async () => {
      const { page, cells, command, screenshot } = await openNew(`${theme}.ipynb`, GALLERY, theme);
      await page.setViewportSize({ width: 1200, height: 5200 });
      await command('notebook:run-all-cells');
      await cells.last().getByText('two operation symbols in a row').waitFor();
      await cells.nth(1).locator('.vega-embed canvas, .vega-embed svg.marks').waitFor();
      for (const kind of ['printer', 'console', 'trace', 'punch', 'listing', 'variables', 'memory', 'table', 'help']) {
        assert.ok(await page.locator(`.fortran704-${kind}`).first().isVisible(), kind);
      }
      assert.equal(await page.locator('body').getAttribute('data-jp-theme-light'), String(theme === 'light'));
      await screenshot(`gallery-${theme}`);
      await page.close();
    });

    it(`each kind of plot is drawn in the ${theme} theme`, async () => {
      const { page, cells, command, screenshot } = await openNew(`figures-${theme}.ipynb`, FIGURES, theme);
      await page.setViewportSize({ width: 1200, height: 3400 });
      await command('notebook:run-all-cells');
      await cells.last().getByText('and should be 0.0').waitFor();
      await page.locator('.vega-embed canvas, .vega-embed svg.marks').nth(4).waitFor();
      assert.match(await cells.last().innerText(), /Holds: T < 30\.[^]*Back to before cell 4/);
      await screenshot(`figures-${theme}`);
      await page.close();
    });
  }

  it("a beginner's mistakes are explained, and a spreadsheet is read", async () => {
    const { page, cells, command, screenshot } = await openNew('habits.ipynb', [
      'MASS = 2.5\nX = 1/2',
      '5 READ 1, H, W\nPRINT 1, H, W\nGO TO 5\n%cards\nname,date,height,weight\nAnn,2024-01-15,1.5,55\nBob,2024-01-16,1.75,81',
      's = 0\nfor i = 1:4\n  s += tan(i)^2  % the sum\nend\nprint(s)',
    ]);
    await page.setViewportSize({ width: 1200, height: 1700 });
    await command('notebook:run-all-cells');
    await cells.last().getByText('FORTRAN has no FOR loop').waitFor();
    assert.match(await cells.first().innerText(), /AMASS = 2\.5[^]*X = 1\.\/2\./);
    assert.match(await cells.nth(1).innerText(), /\+1\.75000 +\+81\.00000/);
    await screenshot('habits');
    await page.close();
  });

  it('Run All goes past the checks of unsolved exercises', async () => {
    const { page, cells, command, screenshot } = await open(urlOf('10-heat-in-a-plate.ipynb'), 'dark');
    await page.setViewportSize({ width: 1200, height: 7600 });
    await page.locator('.jp-OutputArea img').nth(4).waitFor();
    await screenshot('project-untrusted');
    await command('notebook:clear-all-cell-outputs');
    await command('notebook:run-all-cells');
    await page.locator('.vega-embed').nth(4).waitFor();
    await cells.last().getByText('PIPED(7,13) has not been set').waitFor();
    await page.close();
  });

  it('Tab offers completions, and Shift-Tab explains', async () => {
    const { page, cells, screenshot } = await openNew('typing.ipynb', ['']);
    await cells.first().locator('.cm-content').click();
    await page.keyboard.type('X = LOG');
    await page.keyboard.press('Tab');
    await page.locator('.jp-Completer-item', { hasText: 'LOGEF' }).waitFor();
    await screenshot('completion');
    await page.keyboard.press('Escape');
    await cells.first().locator('.cm-content').click();
    await page.keyboard.type('EF');
    await page.keyboard.press('Shift+Tab');
    await page.locator('.jp-Tooltip').getByText('natural logarithm').waitFor();
    await page.close();
  });

  it('an untrusted notebook keeps its paper, its lamps and its plots', async () => {
    const { page, screenshot } = await open(urlOf('06-ac-circuit.ipynb'));
    await page.setViewportSize({ width: 1200, height: 6500 });
    await page.locator('.jp-OutputArea :is(img, .vega-embed)').nth(2).waitFor();
    assert.equal(
      await page.evaluate(() =>
        [...globalThis.jupyterapp.shell.currentWidget.model.cells].some(
          ({ type, trusted }) => type === 'code' && trusted,
        ),
      ),
      false,
    );
    assert.match(
      await page.locator('.fortran704-printer pre > span').first().getAttribute('style'),
      /background-color/,
    );
    assert.ok(await page.locator('.fortran704-console details[open] pre span[style*=f59300]').first().isVisible());
    await screenshot('untrusted');
    await page.close();
  });

  it('nbconvert exports a page with the sheets and the plots', async () => {
    const folder = folderWith();
    await runOrThrow(
      PYTHON,
      ['-m', 'nbconvert', '--to', 'html', '--output-dir', folder, join(TUTORIALS, '05-euler.ipynb')],
      {
        env: await jupyterEnvironment(),
      },
    );
    const file = join(folder, '05-euler.html');
    assert.match(readFileSync(file, 'utf8'), /fortran704-printer/);
    const page = await newPage(browser, lab.origin);
    await page.goto(pathToFileURL(file).href);
    assert.equal(await page.locator('.jp-OutputArea img').count(), 4);
    await page.screenshot({ path: join(SCREENSHOTS, 'nbconvert.png'), fullPage: true });
    await page.close();
  });
});
