/**
 * Implements `fortran704 lab`, which starts JupyterLab on a copy of the tutorials, installing JupyterLab if necessary.
 * The kernelspec, the extension and the settings go in our cache folder, so the user's own Jupyter set-up is untouched.
 */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { constants, existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, rm, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { messageOf } from '../../src/text/words.js';
import { printError } from '../node/errors.js';
import { PACKAGE_NAME, cacheFolder, packagePath } from '../node/package.js';
import { copyExtraFolders, writeSpec, type KernelSpec } from './install.js';
import { buildLabArguments } from './lab-arguments.js';
import { PYTHON_COMMANDS } from './paths.js';

type Command = readonly [program: string, ...args: string[]];

/** Runs a command, and returns whether it exits with status 0. `showOutput` sends all its output to stderr. */
const succeeds = ([program, ...args]: Command, showOutput = false): boolean =>
  spawnSync(program, args, { stdio: showOutput ? ['ignore', 2, 2] : 'ignore' }).status === 0;

function ignoreIfExists(thrown: unknown): void {
  if ((thrown as NodeJS.ErrnoException).code !== 'EEXIST') throw thrown;
}

const FIRST_TUTORIAL = '01-quadratic.ipynb';

/** Copies the tutorials and their answers into a folder. A file that is already there is never overwritten. */
async function copyTutorials(folder: string): Promise<void> {
  const all = await readdir(packagePath('notebooks'), { recursive: true });
  // The dot after `answers` matches either system's path separator.
  const names = all.filter((name) => /^(answers.)?[\w-]+\.ipynb$/.test(name));
  await mkdir(join(folder, 'answers'), { recursive: true });
  for (const name of names) {
    await copyFile(packagePath(`notebooks/${name}`), join(folder, name), constants.COPYFILE_EXCL).catch(ignoreIfExists);
  }
}

/**
 * Returns the command that starts JupyterLab. If none is found, installs JupyterLab in a virtual environment in the
 * cache folder. Throws the reason if that fails too.
 */
function findOrInstallJupyterLab(cache: string): Command {
  const venv = join(cache, 'venv');
  const pythonIn = (folder: string): string =>
    join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const venvPython = pythonIn(venv);
  const venvCommand: Command = [venvPython, '-m', 'jupyterlab'];
  // An earlier release installed JupyterLab here on Windows. Keep using it, since the user may have added packages.
  const legacyCommands: Command[] = process.env.LOCALAPPDATA
    ? [[pythonIn(join(process.env.LOCALAPPDATA, PACKAGE_NAME, 'venv')), '-m', 'jupyterlab']]
    : [];
  const found = [['jupyter', 'lab'] as const, venvCommand, ...legacyCommands].find((command) =>
    succeeds([...command, '--version']),
  );
  if (found) return found;

  const systemPython = PYTHON_COMMANDS.find((each) => succeeds([each, '--version']));
  if (!systemPython) throw new Error('neither Jupyter nor Python is on the PATH');
  printError(`Installing JupyterLab in ${venv}. This happens only once.`);
  if (!succeeds([systemPython, '-m', 'venv', '--clear', venv], true)) {
    throw new Error(`${systemPython} cannot make a virtual environment; on Debian, install python3-venv`);
  }
  if (!succeeds([venvPython, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', 'jupyterlab'], true)) {
    throw new Error('pip could not install it');
  }
  return venvCommand;
}

/** Returns a kernelspec for tslab, the TypeScript kernel of the ninth tutorial, if tslab is installed. */
export function findTslabSpec(): KernelSpec | undefined {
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

/** Links this package into the folder's `node_modules`, so that a TypeScript notebook there can import it by name. */
async function linkLibrary(folder: string): Promise<void> {
  const link = join(folder, 'node_modules', PACKAGE_NAME);
  if (existsSync(link)) return;
  await mkdir(join(folder, 'node_modules'), { recursive: true });
  await rm(link, { force: true }); // There may be a broken link.
  await symlink(packagePath(''), link, 'junction');
}

/** Jupyter's configuration files. They hide clutter and notifications, so that students see only the tutorials. */
const SETTINGS = {
  'jupyter_server_config.json': {
    ContentsManager: { hide_globs: ['node_modules', '__pycache__', '*.pyc', '.DS_Store', '*~'] },
  },
  'labconfig/default_setting_overrides.json': {
    '@jupyterlab/apputils-extension:notification': { fetchNews: 'false', checkForUpdates: false },
  },
};

async function writeSettings(configFolder: string): Promise<void> {
  for (const [name, settings] of Object.entries(SETTINGS)) {
    await mkdir(dirname(join(configFolder, name)), { recursive: true });
    await writeFile(join(configFolder, name), JSON.stringify(settings));
  }
}

/** Runs JupyterLab until it exits, and returns the exit status. `options` are passed on to JupyterLab. */
export async function runLab(directory: string, options: readonly string[]): Promise<number> {
  const folder = resolve(directory);
  const { args, usesTutorials } = buildLabArguments(options, folder, FIRST_TUTORIAL);
  if (usesTutorials) await copyTutorials(folder);
  const cache = cacheFolder();
  let command: Command;
  try {
    command = findOrInstallJupyterLab(cache);
  } catch (thrown) {
    printError(
      `JupyterLab cannot be started: ${messageOf(thrown)}. Here is the first tutorial in the terminal instead.\n`,
    );
    return (await import('./run-notebook.js')).runNotebook(packagePath(`notebooks/${FIRST_TUTORIAL}`), {
      narrate: true,
    });
  }

  const dataFolder = join(cache, 'jupyter');
  const configFolder = join(cache, 'config');
  await Promise.all([writeSpec(dataFolder), copyExtraFolders(dataFolder), writeSettings(configFolder)]);
  const tslab = findTslabSpec();
  if (tslab) await Promise.all([writeSpec(dataFolder, 'tslab', tslab), usesTutorials && linkLibrary(folder)]);
  const prependToPath = (first: string, name: string): string =>
    [first, process.env[name] ?? []].flat().join(delimiter);
  const env = {
    ...process.env,
    JUPYTER_PATH: prependToPath(dataFolder, 'JUPYTER_PATH'),
    JUPYTER_CONFIG_PATH: prependToPath(configFolder, 'JUPYTER_CONFIG_PATH'),
  };
  printError(`${usesTutorials ? `The tutorials are in ${folder}. ` : ''}Press control-C twice to stop JupyterLab.`);
  const server = spawn(command[0], [...command.slice(1), ...args], { env, stdio: 'inherit' });
  // In a terminal, control-C also reaches JupyterLab, which asks whether to stop. Otherwise, stop it from here.
  process.on('SIGINT', () => {
    if (!process.stdin.isTTY) server.kill('SIGTERM');
  });
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => server.kill('SIGTERM'));
  const [status] = (await once(server, 'exit')) as [number | null];
  return status ?? 0;
}
