// JupyterLab and the static site behind one face, so that the same tests drive both.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { context } from 'esbuild';
import { findFreePorts } from '../../dist/kernel/cli/client.js';
import { SCREENSHOTS, newPage, startLab } from './jupyter.js';
import { MAIN, ROOT, folderWith, must } from './process.js';

/** Serves a site from a sub-path of a plain static host. */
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

export async function startSite(main = MAIN) {
  const root = folderWith();
  await must(process.execPath, [main, 'site', join(root, 'class/fortran')], {
    env: { XDG_CACHE_HOME: join(ROOT, '.cache') },
  });
  return serveSite(root, 'class/fortran');
}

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

/** Opens a notebook in a new page, after making it from `sources` if there are any. */
export async function openNotebook(browser, frontEnd, path, { sources, theme, height = 900 } = {}) {
  const page = await newPage(browser, frontEnd.origin, theme);
  const requests = [];
  const faults = [];
  page.context().on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (fault) => faults.push(fault.stack));
  await page.setViewportSize({ width: 1300, height });
  await page.goto(frontEnd.address());
  await page.waitForFunction(() => globalThis.jupyterapp?.restored.then(() => true));
  const command = (id, args) =>
    page.evaluate(([id, args]) => void globalThis.jupyterapp.commands.execute(id, args), [id, args]);
  const save = (name, model) =>
    page.evaluate(([name, model]) => globalThis.jupyterapp.serviceManager.contents.save(name, model), [name, model]);
  const panel = page.locator('.jp-NotebookPanel:not(.lm-mod-hidden)');
  const idle = () => page.getByText('FORTRAN (IBM 704) | Idle').waitFor();
  if (frontEnd.isSite) {
    // It opens on its first notebook.
    await idle();
    await page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.dispose());
    await page.getByText('FORTRAN (IBM 704) | Idle').waitFor({ state: 'hidden' });
  }
  if (sources) await save(path, { type: 'notebook', format: 'json', content: notebookOf(sources) });
  await command('docmanager:open', { path });
  await idle();
  if (await page.locator('#filebrowser').isVisible()) await command('application:toggle-left-area');
  const cells = panel.locator('.jp-CodeCell');
  return {
    page,
    panel,
    cells,
    requests,
    faults,
    command,
    save,
    idle,
    /** Runs the code cell at some place, and does not wait for it. */
    async run(at) {
      await cells.nth(at).locator('.jp-InputPrompt').click();
      await command('notebook:run-cell');
    },
    /** The notebook as it would be saved. */
    json: () => page.evaluate(() => globalThis.jupyterapp.shell.currentWidget.model.toJSON()),
    shoot: (name) => page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) }),
  };
}
