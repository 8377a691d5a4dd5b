// Tests our extension in Chromium, in both JupyterLab and the static site: colours, underlines, the debugger, sliders
// and the console. The expected values follow from each cell's arithmetic. Screenshots go to .cache/screenshots.
import assert from 'node:assert/strict';
import { FRONT_ENDS, openNotebook } from '../support/front-ends.js';
import { startBrowser } from '../support/jupyter.js';
import { until } from '../support/process.js';

const DECK = [
  "C     ANN'S TABLE OF ROOTS".padEnd(72) + 'ROOT0010',
  '      DO 10 I = 1, 3'.padEnd(72) + 'ROOT0020',
  '      Y = SQRTF(FLOATF(I))'.padEnd(72) + 'ROOT0030',
  '     1    + 0.5'.padEnd(72) + 'ROOT0040',
  '   10 PRINT 20, I, Y'.padEnd(72) + 'ROOT0050',
  "   20 FORMAT (10H IT'S ROW , I2, F8.3)".padEnd(72) + 'ROOT0060',
].join('\n');
const TYPED =
  "C  A student's cell\n5 READ 1, A\n  CALL SHOW (A)\n  GO TO 5\n%cards\n1.5\n%sap\nSHOW  TRA 2,4   goes straight back";

const SUBPROGRAM = [
  'SUBROUTINE SCALE (V, N)',
  'DIMENSION V(3)',
  'COMMON FACTOR',
  'DO 5 K = 1, N',
  '5 V(K) = V(K)*FACTOR',
  'RETURN',
  'END',
].join('\n');
const MAIN = [
  'DIMENSION A(3)',
  'COMMON F',
  'F = 2.5',
  'DO 7 I = 1, 3',
  '7 A(I) = I',
  'CALL SCALE (A, 3)',
  'TOTAL = A(1) + A(2) + A(3)',
  'PRINT 1, TOTAL',
].join('\n');

const VEGA_LITE = 'application/vnd.vegalite.v5+json';
const CONTROL = 'application/vnd.fortran704.control+json';

for (const [frontEndName, start] of Object.entries(FRONT_ENDS)) {
  describe(`the editor, the debugger and the controls, in the ${frontEndName}`, () => {
    let frontEnd, browser, opened;
    before(async () => ([frontEnd, browser] = await Promise.all([start(), startBrowser()])));
    after(() => Promise.all([browser?.close(), frontEnd?.stop()]));
    afterEach(async function () {
      if (this.currentTest.state === 'failed') {
        await opened?.screenshot(`failed-${frontEndName}-${this.currentTest.title.slice(0, 20).replace(/\W+/g, '-')}`);
      }
      await opened?.page.close();
    });
    const open = async (path, options) => (opened = await openNotebook(browser, frontEnd, path, options));

    async function startDebugger({ page, panel, cells }) {
      await panel.locator('.jp-DebuggerBugButton:not([aria-disabled=true])').first().click();
      await cells.first().locator('.cm-breakpoint-gutter').first().waitFor();
      const sidebar = page.locator('#jp-debugger-sidebar');
      const frames = sidebar.locator('.jp-DebuggerCallstackFrame');
      return {
        sidebar,
        frames,
        async setBreakpoint(cell, line) {
          const { y } = await cells
            .nth(cell)
            .locator('.cm-line')
            .nth(line - 1)
            .boundingBox();
          const { x, width } = await cells.nth(cell).locator('.cm-gutter.cm-breakpoint-gutter').boundingBox();
          await page.mouse.click(x + width / 2, y + 6);
          await cells.nth(cell).locator('.cm-gutterElement:not([style*=hidden]) .cm-breakpoint-icon').first().waitFor();
        },
        waitForStopAt: (text) => panel.locator('.jp-DebuggerEditor-highlight', { hasText: text }).waitFor(),
        waitForVariable: (name, value) =>
          until(
            async () =>
              (await sidebar.locator('.jp-DebuggerVariables-body').first().innerText())
                .replace(/\s+/g, ' ')
                .includes(`${name} ${value}`),
            `${name} to be shown as ${value}`,
          ),
      };
    }

    for (const theme of ['light', 'dark']) {
      it(`colours both source forms, underlines a mistake and makes its fix (${theme})`, async () => {
        const { page, cells, command, screenshot, pageErrors } = await open(`editor-${theme}.ipynb`, {
          sources: [DECK, TYPED, ''],
          theme,
        });
        const coloured = (cell, colour) => cells.nth(cell).locator(`.fortran704-is-${colour}`).allInnerTexts();
        await cells.first().locator('.fortran704-card').first().waitFor();
        assert.deepEqual(await coloured(0, 'text'), ["10H IT'S ROW "]);
        assert.deepEqual(await coloured(0, 'mark'), ['1']);
        assert.deepEqual(await coloured(1, 'comment'), ["C  A student's cell", '   goes straight back']);
        assert.equal(await cells.nth(1).locator('.fortran704-card').count(), 0);

        const editor = cells.last().locator('.cm-content');
        await editor.click();
        await page.keyboard.type('A = 3.\nB = 2.\nX = A*-B\nX');
        await editor.locator('.cm-lintRange-error').first().hover();
        await page.locator('.cm-tooltip', { hasText: 'two operation symbols in a row' }).first().waitFor();
        await screenshot(`${frontEndName}-editor-${theme}`);
        await page.locator('.cm-diagnosticAction').click();
        assert.match(await editor.innerText(), /X = A\*\(-B\)/);
        await editor.locator('.cm-lintRange-error').waitFor({ state: 'detached' });
        await command('notebook:run-cell');
        await cells.last().locator('.jp-OutputArea-output', { hasText: '-6.0' }).last().waitFor();
        assert.deepEqual(pageErrors, []);
      });

      it(`stops in an earlier cell's subroutine, shows its variables and steps (${theme})`, async () => {
        const notebook = await open(`debug-${theme}.ipynb`, { sources: [SUBPROGRAM, MAIN], theme });
        const { page, cells, command, run, screenshot } = notebook;
        await run(0);
        const { sidebar, frames, setBreakpoint, waitForStopAt, waitForVariable } = await startDebugger(notebook);
        await setBreakpoint(0, 4);
        await run(1);
        await waitForStopAt('DO 5 K');
        await waitForVariable('V', '1.0, 2.0, 3.0');
        await waitForVariable('K', 'unset');
        assert.match(
          (await frames.allInnerTexts()).join().replace(/\s+/g, ' '),
          /SUBROUTINE SCALE Cell \[1\]:4,main program Cell \[\*\]:6/,
        );
        await command('debugger:next');
        await waitForVariable('K', '1');
        await command('debugger:next');
        await waitForVariable('V', '2.5, 2.0, 3.0');
        await sidebar.locator('.jp-DebuggerVariables-name', { hasText: /^V$/ }).click();
        await waitForVariable('V(3)', '3.0');
        await screenshot(`${frontEndName}-debugger-${theme}`);
        await sidebar.locator('select').selectOption('704 registers');
        await waitForVariable('AC', '+202500000000');
        await sidebar.locator('select').selectOption('Variables');

        await command('debugger:evaluate');
        const prompt = page.locator('.jp-CodeConsole-promptCell .cm-content');
        await prompt.fill('FACTOR = V(3) + 1.');
        await prompt.press('Shift+Enter');
        await page.locator('.jp-CodeConsole .jp-OutputArea-output', { hasText: '4.0' }).waitFor();
        await waitForVariable('FACTOR', '4.0');
        await command('debugger:stepOut');
        await waitForStopAt('TOTAL = A(1)');
        await command('debugger:continue');
        await cells.last().getByText('+22.50000').waitFor();
      });

      it(`redraws the circuit's curve as its slider is dragged (${theme})`, async () => {
        const { page, cells, command, json, screenshot, waitForIdle } = await open('06-ac-circuit.ipynb', {
          theme,
          height: 1000,
        });
        const at = (await json()).cells.findIndex(({ source }) => source.startsWith('%slider'));
        await page.evaluate((at) => {
          const { content } = globalThis.jupyterapp.shell.currentWidget;
          content.activeCellIndex = at;
          return content.scrollToItem(at, 'start');
        }, at);
        const cell = cells.filter({ hasText: '%slider' });
        const slider = cell.getByRole('slider').first();
        assert.ok(await slider.isDisabled(), 'a saved slider has no kernel behind it');
        await command('notebook:run-cell');
        await until(() => slider.isEnabled(), 'the slider');
        const outputs = async () => (await json()).cells[at].outputs;
        const peak = async () => {
          const { values } = (await outputs()).at(-1).data[VEGA_LITE]?.data ?? { values: [] };
          return values.toSorted((a, b) => b.y - a.y)[0]?.x;
        };
        // The circuit resonates at a capacitance of 1/(4 pi^2 f^2 L). The points are 0.001 microfarad from it at most.
        const waitForPeak = (hertz) =>
          until(
            async () => Math.abs((await peak()) - 1e6 / ((2 * Math.PI * hertz) ** 2 * 0.1)) < 0.0011,
            `the peak for ${hertz}`,
          );
        await waitForPeak(900);
        const chart = cell.locator('.vega-embed').last();
        const picture = await chart.screenshot();
        const before = (await outputs()).length;

        await slider.scrollIntoViewIfNeeded();
        const { x, y, width, height } = await slider.boundingBox();
        await page.mouse.move(x + 6, y + height / 2);
        await page.mouse.down();
        await page.mouse.move(x + width / 2, y + height / 2, { steps: 20 });
        await waitForPeak(Number(await slider.inputValue()));
        await page.mouse.move(x + width + 20, y + height / 2, { steps: 20 });
        await page.mouse.up();
        await waitForPeak(1100);
        await waitForIdle();
        await until(async () => !(await chart.screenshot().catch(() => picture)).equals(picture), 'a new picture');
        assert.deepEqual([(await outputs()).length, (await outputs())[0].data[CONTROL].value], [before, 1100]);
        assert.equal(await cell.locator('.vega-embed').count(), 1);
        await screenshot(`${frontEndName}-slider-${theme}`);

        await page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.sessionContext.restartKernel());
        await until(() => slider.isDisabled(), 'the slider to be disabled');
        assert.equal(await slider.inputValue(), '1100');
      });

      it(`interrupts an endless loop, goes on with Start, and ends it with a sense switch (${theme})`, async () => {
        const { page, panel, cells, run, waitForIdle, screenshot } = await open(`endless-${theme}.ipynb`, {
          sources: ['KEEP = 704\n5 IF (SENSE SWITCH 3) 6, 5\n6 PRINT 7, KEEP\n7 FORMAT (6H KEPT , I3)', 'KEEP + 1', ''],
          theme,
        });
        const first = cells.first();
        await run(0);
        await first.getByText('Running at').waitFor();
        await cells.last().locator('.cm-content').click();
        await page.keyboard.type('Y = 2.**-X');
        await cells.last().locator('.cm-lintRange-error').first().waitFor();
        await page.getByText('FORTRAN (IBM 704) | Busy').waitFor();

        await panel.locator('[data-command="notebook:interrupt-kernel"]').click();
        await first.locator('summary', { hasText: 'Interrupted at' }).waitFor();
        await waitForIdle();
        await run(1);
        await cells.nth(1).locator('.jp-OutputArea-output', { hasText: '705' }).waitFor();
        await first.getByRole('button', { name: 'Start' }).click();
        await first.getByText('Running at').waitFor();
        await first.getByRole('switch', { name: 'Sense switch 1' }).last().click();
        await first.getByRole('switch', { name: 'Sense switch 1', checked: true }).waitFor();
        await screenshot(`${frontEndName}-console-${theme}`);
        await first.getByRole('switch', { name: 'Sense switch 3' }).last().click();
        await first.locator('.fortran704-printer', { hasText: 'KEPT 704' }).waitFor();
        await first.getByText('Ran to the end').waitFor();
        await until(() => first.getByRole('button', { name: 'Start' }).isDisabled(), 'Start to be disabled');
      });
    }

    it('saves just what a slider shows, moves it by key, and shows a move that never ends', async () => {
      const { cells, run, json, waitForIdle } = await open('keys.ipynb', {
        sources: ['%slider A 1 4 1\nQ = 1./(A - 2.)\n5 IF (A - 4.) 6, 5, 6\n6 CONTINUE\nQ'],
      });
      const slider = cells.first().getByRole('slider');
      const saved = async () =>
        (await json()).cells[0].outputs.flatMap(({ name, data }) => name ?? (data['text/plain'].slice(0, 4) || []));
      const pressAndExpect = async (key, expected) => {
        await slider.press(key);
        await until(async () => String(await saved()) === String(expected), `${expected}`);
      };
      await run(0);
      await until(() => slider.isEnabled(), 'the slider');
      await waitForIdle();
      await pressAndExpect('ArrowRight', ['A = ', 'stderr', 'Ran ', '0.0']);
      await pressAndExpect('ArrowUp', ['A = ', 'Ran ', '1.0']);
      await pressAndExpect('ArrowRight', ['A = ', 'Runn']);
      await pressAndExpect('Home', ['A = ', 'Ran ', '-1.0']);
    });

    it("pauses a loop, steps into a function, and stops at a guard's error", async () => {
      const notebook = await open('pause.ipynb', {
        sources: [
          'X = 1.\n5 X = TWICE(X)/2.\nGO TO 5\nEND\nFUNCTION TWICE (Y)\nTWICE = Y + Y\nRETURN\nEND',
          'DIMENSION B(2)\nJ = 3\nB(J) = 1.',
        ],
      });
      const { panel, cells, command, run, page } = notebook;
      const { sidebar, frames, waitForStopAt, waitForVariable } = await startDebugger(notebook);
      await run(0);
      await cells.first().getByText('Running at').waitFor();
      await command('debugger:continue');
      const highlight = panel.locator('.jp-DebuggerEditor-highlight');
      for (let line = await highlight.innerText(); !line.includes('Y + Y'); line = await highlight.innerText()) {
        await command('debugger:stepIn');
        await highlight.filter({ hasNotText: line }).waitFor();
      }
      await waitForVariable('Y', '1.0');
      assert.equal(await frames.count(), 2);
      await command('kernelmenu:interrupt');
      await cells.first().locator('summary', { hasText: 'Interrupted at' }).waitFor();

      await sidebar.locator('.jp-PauseOnExceptions').click();
      await page.locator('.lm-Menu-item', { hasText: 'errors' }).click();
      await run(1);
      await waitForStopAt('B(J) = 1.');
      await waitForVariable('J', '3');
      await command('debugger:terminate');
      await cells.last().locator('[data-mime-type*=error], [data-mime-type*=stderr]', { hasText: 'J is 3' }).waitFor();
    });
  });
}
