// Starts JupyterLab or the static JupyterLite site, and opens notebooks in them. Both front ends have the same
// interface here, so that the same browser tests can drive either.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { context } from 'esbuild';
import { findFreePorts } from '../../dist/kernel/cli/client.js';
import { SCREENSHOTS, newPage, startLab } from './jupyter.js';
import { MAIN, ROOT, folderWith, runOrThrow } from './process.js';

/** Serves a built site from a sub-path of a plain static host, with its application exposed to the tests. */
export async function serveSite(root, path) {
  const config = join(root, path, 'jupyter-lite.json');
  const settings = JSON.parse(readFileSync(config, 'utf8'));
  settings['jupyter-config-data'].exposeAppInBrowser = true;
  writeFileSync(config, JSON.stringify(settings));
  const server = await context({ logLevel: 'silent' });
  const { port } = await server.serve({ servedir: root, host: '127.0.0.1', port: (await findFreePorts())[0] });
  const origin = `http://127.0.0.1:${port}`;
  return { origin, isSite: true, address: () => `${origin}/${path}/`, stop: () => server.dispose() };
}

/** Builds the site with `fortran704 site`, and serves it. `main` is the path of the command. */
export async function startSite(main = MAIN) {
  const root = folderWith();
  await runOrThrow(process.execPath, [main, 'site', join(root, 'class/fortran')], {
    env: { XDG_CACHE_HOME: join(ROOT, '.cache') },
  });
  return serveSite(root, 'class/fortran');
}

/** A function that starts each front end. */
export const FRONT_ENDS = {
  lab: async (main) => {
    const lab = await startLab(main);
    let workspaces = 0;
    return { ...lab, address: () => `${lab.origin}/lab/workspaces/w${++workspaces}?token=${lab.token}` };
  },
  site: startSite,
};

export const notebookOf = (sources) => ({
  nbformat: 4,
  nbformat_minor: 4,
  metadata: { kernelspec: { name: 'fortran704', display_name: 'FORTRAN (IBM 704)' } },
  cells: sources.map((source) => ({ cell_type: 'code', source, metadata: {}, outputs: [], execution_count: null })),
});

/**
 * Opens a notebook in a new page, and returns helpers to drive it. If `sources` is given, the notebook is first created
 * with those cells.
 */
export async function openNotebook(browser, frontEnd, path, { sources, theme, height = 900 } = {}) {
  const page = await newPage(browser, frontEnd.origin, theme);
  const requests = [];
  const pageErrors = [];
  page.context().on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (fault) => pageErrors.push(fault.stack));
  await page.setViewportSize({ width: 1300, height });
  await page.goto(frontEnd.address());
  await page.waitForFunction(() => globalThis.jupyterapp?.restored.then(() => true));
  const command = (id, args) =>
    page.evaluate(([id, args]) => void globalThis.jupyterapp.commands.execute(id, args), [id, args]);
  const save = (name, model) =>
    page.evaluate(([name, model]) => globalThis.jupyterapp.serviceManager.contents.save(name, model), [name, model]);
  const panel = page.locator('.jp-NotebookPanel:not(.lm-mod-hidden)');
  const waitForIdle = () => page.getByText('FORTRAN (IBM 704) | Idle').waitFor();
  if (frontEnd.isSite) {
    // The site starts with its first notebook open, so close that one.
    await waitForIdle();
    await page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.dispose());
    await page.getByText('FORTRAN (IBM 704) | Idle').waitFor({ state: 'hidden' });
  }
  if (sources) await save(path, { type: 'notebook', format: 'json', content: notebookOf(sources) });
  await command('docmanager:open', { path });
  await waitForIdle();
  if (await page.locator('#filebrowser').isVisible()) await command('application:toggle-left-area');
  const cells = panel.locator('.jp-CodeCell');
  return {
    page,
    panel,
    cells,
    requests,
    pageErrors,
    command,
    save,
    waitForIdle,
    /** Starts the code cell with this index, and does not wait for it to finish. */
    async run(at) {
      await cells.nth(at).locator('.jp-InputPrompt').click();
      await command('notebook:run-cell');
    },
    /** The notebook as it would be saved. */
    json: () => page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.model.toJSON()),
    screenshot: (name) => page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) }),
  };
}
