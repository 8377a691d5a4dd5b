// Starts a real Jupyter and a real browser for the tests in test/jupyter and test/release, and installs them on first
// use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { findFreePorts } from '../../dist/kernel/cli/client.js';
import { writeSpec } from '../../dist/kernel/cli/install.js';
import { findTslabSpec } from '../../dist/kernel/cli/lab.js';
import { MAIN, ROOT, folderWith, runOrThrow, runProcess, until } from './process.js';

const JUPYTER = join(ROOT, '.cache/venv');
const PACKAGES = ['jupyterlab', 'nbclient', 'nbconvert', 'jupyter_kernel_test', 'jupyter_console', 'ipykernel'];
const TEACHERS_TOOLS = ['nbgrader', 'nbval', 'jupytext', 'papermill'];

export const SCREENSHOTS = join(ROOT, '.cache/screenshots');
export const PYTHON = join(JUPYTER, 'bin/python');

/** Creates a Python virtual environment with these packages, unless an earlier run already did. */
export async function installJupyter(venv = JUPYTER, packages = PACKAGES) {
  const marker = join(venv, packages.join('+'));
  if (existsSync(marker)) return;
  await runOrThrow('python3', ['-m', 'venv', '--clear', venv]).catch(async () => {
    await aptInstall('python3-venv');
    await runOrThrow('python3', ['-m', 'venv', '--clear', venv]);
  });
  await runOrThrow(join(venv, 'bin/python'), ['-m', 'pip', 'install', '--quiet', ...packages]);
  writeFileSync(marker, '');
}

/** Returns the environment variables for a Jupyter that has our kernel and tslab, and none of the user's settings. */
export async function jupyterEnvironment() {
  await installJupyter();
  const home = folderWith();
  const data = join(home, 'data');
  const settings = join(home, 'config/lab/user-settings/@jupyterlab/apputils-extension');
  await runOrThrow(process.execPath, [MAIN, 'install'], { env: { JUPYTER_DATA_DIR: data } });
  await writeSpec(data, 'tslab', findTslabSpec());
  mkdirSync(settings, { recursive: true });
  writeFileSync(join(settings, 'themes.jupyterlab-settings'), '{"adaptive-theme": true}');
  const PATH = [join(JUPYTER, 'bin'), process.env.PATH].join(delimiter);
  return {
    PATH,
    JUPYTER_DATA_DIR: data,
    JUPYTER_CONFIG_DIR: join(home, 'config'),
    IPYTHONDIR: join(home, 'ipython'),
    XDG_CACHE_HOME: home,
  };
}

/**
 * Like `jupyterEnvironment`, but with the teachers' tools first on the PATH. They have their own virtual environment,
 * because nbgrader changes JupyterLab.
 */
export async function teachersEnvironment() {
  const venv = join(ROOT, '.cache/teachers-venv');
  const bin = folderWith();
  const [env] = await Promise.all([jupyterEnvironment(), installJupyter(venv, TEACHERS_TOOLS)]);
  await findOrInstall(['pandoc'], ['pandoc']);
  symlinkSync(MAIN, join(bin, 'fortran704'));
  return { ...env, PATH: [bin, join(venv, 'bin'), process.env.PATH].join(delimiter) };
}

/**
 * Starts `fortran704 lab`, as `npm start` does. Jupyter's data folder is empty, so the command must supply the
 * kernelspec itself.
 */
export async function startLab(main = MAIN, options = [], cwd = undefined) {
  const folder = folderWith();
  const data = folderWith();
  const env = { ...process.env, ...(await jupyterEnvironment()), JUPYTER_DATA_DIR: data };
  const args = [
    main,
    'lab',
    '--dir',
    folder,
    '--no-browser',
    `--port=${(await findFreePorts())[0]}`,
    '--LabApp.extension_manager=readonly',
    '--LabApp.expose_app_in_browser=True',
    ...options,
  ];
  const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const exited = once(child, 'exit');
  const [url, origin, token] = await until(() => {
    if (child.exitCode !== null) throw new Error(log);
    return /(http:\/\/127\.0\.0\.1:\d+)\/\S*token=(\w{20,})\s/.exec(log);
  }, 'JupyterLab');
  await until(
    () =>
      fetch(`${origin}/api`).then(
        ({ ok }) => ok,
        () => false,
      ),
    'the server to answer',
  );
  return { url: url.trim(), origin, token, folder, data, log: () => log, stop: () => (child.kill('SIGTERM'), exited) };
}

async function aptInstall(...packages) {
  const [program, ...prefix] = process.getuid() === 0 ? ['apt-get'] : ['sudo', '-n', 'apt-get'];
  // The update fails if any package source is unreachable. The others may be enough, so ignore its status.
  await runProcess(program, [...prefix, 'update']);
  await runOrThrow(program, [...prefix, 'install', '-y', '--no-install-recommends', ...packages], {
    env: { DEBIAN_FRONTEND: 'noninteractive' },
  });
}

/** Finds one of these programs on the PATH. If there is none, first installs Debian's `packages`. */
async function findOrInstall(names, packages) {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  if (!candidates.some(existsSync)) await aptInstall(...packages);
  return candidates.find(existsSync);
}

export async function startBrowser() {
  const executablePath =
    process.env.CHROMIUM ??
    (await findOrInstall(['chromium', 'chromium-browser', 'google-chrome'], ['chromium', 'fonts-dejavu-core']));
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', '--no-proxy-server'] });
}

/** Opens a page that can reach only the server under test. */
export async function newPage(browser, origin, colorScheme = 'light') {
  const page = await browser.newPage({ viewport: { width: 1200, height: 1000 }, colorScheme });
  await page.route(
    (url) => url.protocol.startsWith('http') && url.origin !== origin,
    (route) => route.abort(),
  );
  page.setDefaultTimeout(120_000);
  return page;
}
