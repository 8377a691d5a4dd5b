/** `fortran704 lab`: JupyterLab on a copy of the tutorials, with the kernel ready and the user's own set-up untouched. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { constants, existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, rm, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { PACKAGE_NAME, cacheFolder, packagePath, printError } from '../node/package.js';
import { writeCompanions, writeSpec, type KernelSpec } from './install.js';
import { labArguments } from './lab-arguments.js';
import { PYTHONS } from './places.js';

type Command = readonly [program: string, ...args: string[]];

const succeeds = ([program, ...args]: Command, isShown = false): boolean =>
  spawnSync(program, args, { stdio: isShown ? ['ignore', 2, 2] : 'ignore' }).status === 0;

function unlessThere(thrown: unknown): void {
  if ((thrown as NodeJS.ErrnoException).code !== 'EEXIST') throw thrown;
}

const FIRST = '01-quadratic.ipynb';

/** Adds the tutorials that are missing. */
async function copyTutorials(folder: string): Promise<void> {
  const all = await readdir(packagePath('notebooks'), { recursive: true });
  const names = all.filter((name) => /^(answers.)?[\w-]+\.ipynb$/.test(name));
  await mkdir(join(folder, 'answers'), { recursive: true });
  for (const name of names) {
    await copyFile(packagePath(`notebooks/${name}`), join(folder, name), constants.COPYFILE_EXCL).catch(unlessThere);
  }
}

/** Throws the reason if JupyterLab can be neither found nor installed. */
function jupyterLab(cache: string): Command {
  const venv = join(cache, 'venv');
  const pythonIn = (folder: string): string =>
    join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const python = pythonIn(venv);
  const own: Command = [python, '-m', 'jupyterlab'];
  // On Windows, a release kept its JupyterLab here, perhaps with packages that its user has added.
  const older: Command[] = process.env.LOCALAPPDATA
    ? [[pythonIn(join(process.env.LOCALAPPDATA, PACKAGE_NAME, 'venv')), '-m', 'jupyterlab']]
    : [];
  const found = [['jupyter', 'lab'] as const, own, ...older].find((command) => succeeds([...command, '--version']));
  if (found) return found;

  const system = PYTHONS.find((each) => succeeds([each, '--version']));
  if (!system) throw new Error('neither Jupyter nor Python is on the PATH');
  printError(`Installing JupyterLab in ${venv}. This happens only once.`);
  if (!succeeds([system, '-m', 'venv', '--clear', venv], true)) {
    throw new Error(`${system} cannot make a virtual environment; on Debian, install python3-venv`);
  }
  if (!succeeds([python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', 'jupyterlab'], true)) {
    throw new Error('pip could not install it');
  }
  return own;
}

/** The ninth tutorial's kernel, if tslab is installed beside this package. */
export function tslabSpec(): KernelSpec | undefined {
  const script = createRequire(import.meta.url)
    .resolve.paths('tslab')
    ?.map((modules) => join(modules, 'tslab/bin/tslab'))
    .find(existsSync);
  return script
    ? {
        argv: [process.execPath, script, 'kernel', '--config-path', '{connection_file}'],
        display_name: 'TypeScript',
        language: 'typescript',
      }
    : undefined;
}

/** Lets a notebook in the folder import this package by its name. */
async function linkLibrary(folder: string): Promise<void> {
  const link = join(folder, 'node_modules', PACKAGE_NAME);
  if (existsSync(link)) return;
  await mkdir(join(folder, 'node_modules'), { recursive: true });
  await rm(link, { force: true }); // it may dangle
  await symlink(packagePath(''), link, 'junction');
}

/** A pupil should see the tutorials and nothing else. */
const SETTINGS = {
  'jupyter_server_config.json': {
    ContentsManager: { hide_globs: ['node_modules', '__pycache__', '*.pyc', '.DS_Store', '*~'] },
  },
  'labconfig/default_setting_overrides.json': {
    '@jupyterlab/apputils-extension:notification': { fetchNews: 'false', checkForUpdates: false },
  },
};

async function writeSettings(config: string): Promise<void> {
  for (const [name, settings] of Object.entries(SETTINGS)) {
    await mkdir(dirname(join(config, name)), { recursive: true });
    await writeFile(join(config, name), JSON.stringify(settings));
  }
}

/** Gives the exit status. `options` go to JupyterLab. */
export async function lab(directory: string, options: readonly string[]): Promise<number> {
  const folder = resolve(directory);
  const { args, usesTutorials } = labArguments(options, folder, FIRST);
  if (usesTutorials) await copyTutorials(folder);
  const cache = cacheFolder();
  let command: Command;
  try {
    command = jupyterLab(cache);
  } catch (thrown) {
    printError(
      `JupyterLab cannot be started: ${messageOf(thrown)}. Here is the first tutorial in the terminal instead.\n`,
    );
    return (await import('./run-notebook.js')).runNotebook(packagePath(`notebooks/${FIRST}`), { narrate: true });
  }

  const data = join(cache, 'jupyter');
  const config = join(cache, 'config');
  await Promise.all([writeSpec(data), writeCompanions(data), writeSettings(config)]);
  const typescript = tslabSpec();
  if (typescript) await Promise.all([writeSpec(data, 'tslab', typescript), usesTutorials && linkLibrary(folder)]);
  const ahead = (ours: string, name: string): string => [ours, process.env[name] ?? []].flat().join(delimiter);
  const env = {
    ...process.env,
    JUPYTER_PATH: ahead(data, 'JUPYTER_PATH'),
    JUPYTER_CONFIG_PATH: ahead(config, 'JUPYTER_CONFIG_PATH'),
  };
  printError(`${usesTutorials ? `The tutorials are in ${folder}. ` : ''}Control-C, twice, stops JupyterLab.`);
  const server = spawn(command[0], [...command.slice(1), ...args], { env, stdio: 'inherit' });
  // A terminal sends control-C to JupyterLab too, which then asks whether to stop.
  process.on('SIGINT', () => process.stdin.isTTY || server.kill('SIGTERM'));
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => server.kill('SIGTERM'));
  const [status] = (await once(server, 'exit')) as [number | null];
  return status ?? 0;
}
