/**
 * Builds JupyterLab's command line for `fortran704 lab`. JupyterLab rejects a setting that is given twice, so each of
 * our defaults is added only if the user has not given that setting.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../node/errors.js';
import { expandHome } from '../node/files.js';
import { packagePath } from '../node/package.js';

/** Matches any spelling of the named settings, such as `--root-dir`, `--root_dir=x` or `--ServerApp.root_dir=x`. */
const optionPattern = (...names: string[]): RegExp =>
  new RegExp(`^--?(\\w+App\\.)?(${names.join('|').replaceAll('_', '[-_]')})(=|$)`);

const ROOT_DIR_OPTION = optionPattern('root_dir', 'notebook_dir');

/** JupyterLab's options that take no value. A word that follows one of them is a file to open. */
const OPTION_WITHOUT_VALUE =
  /^--?(no-.*|allow-root|debug|y|collaborative|(core|dev)-mode|custom-css|expose-app-in-browser|autoreload|watch)$/;

/**
 * Adds our defaults to the user's `options`. JupyterLab will open `firstTutorial`, unless the user names a file or a
 * folder. `usesTutorials` tells the caller to copy the tutorials into `tutorialsFolder`.
 */
export function buildLabArguments(
  options: readonly string[],
  tutorialsFolder: string,
  firstTutorial: string,
): { args: string[]; usesTutorials: boolean } {
  const isGiven = (setting: RegExp): boolean => options.some((option) => setting.test(option));
  // Whether a word is the value of the option before it, as 8888 is in `--port 8888`.
  const isOptionValue = (at: number): boolean =>
    /^-[^=]*$/.test(options[at - 1] ?? '') && !OPTION_WITHOUT_VALUE.test(options[at - 1]);
  const pathIndex = options.findIndex(
    (option, at) => !option.startsWith('-') && (!isOptionValue(at) || option.endsWith('.ipynb')),
  );
  const path = pathIndex < 0 ? undefined : expandHome(options[pathIndex]);
  // A tutorial can be opened by its name from any folder, even before it has been copied.
  const isTutorial =
    path !== undefined &&
    !existsSync(path) &&
    (existsSync(join(tutorialsFolder, path)) || existsSync(packagePath(`notebooks/${path}`)));
  if (path !== undefined && !existsSync(path) && !isTutorial) {
    throw new UsageError(`cannot open ${path}: no such file or directory`);
  }

  const usesTutorials = isTutorial || (path === undefined && !isGiven(ROOT_DIR_OPTION));
  const defaults: [isWanted: boolean, setting: RegExp, option: string][] = [
    [true, optionPattern('ip', 'sock'), '--ip=127.0.0.1'],
    [usesTutorials, ROOT_DIR_OPTION, `--ServerApp.root_dir=${tutorialsFolder}`],
    [usesTutorials && !isTutorial, optionPattern('default_url'), `--LabApp.default_url=/lab/tree/${firstTutorial}`],
    [process.getuid?.() === 0, optionPattern('allow_root'), '--allow-root'],
  ];
  const args = [
    ...defaults.flatMap(([isWanted, setting, option]) => (isWanted && !isGiven(setting) ? option : [])),
    ...(path === undefined ? options : options.with(pathIndex, isTutorial ? join(tutorialsFolder, path) : path)),
  ];
  return { args, usesTutorials };
}
