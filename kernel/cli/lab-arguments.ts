/** JupyterLab's command line. It refuses a setting that is given twice, so ours give way to the user's. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expandHome } from '../node/files.js';
import { UsageError, packagePath } from '../node/package.js';

/** Every way to spell a setting: by an alias, or under any application's name. */
const spellings = (...names: string[]): RegExp =>
  new RegExp(`^--?(\\w+App\\.)?(${names.join('|').replaceAll('_', '[-_]')})(=|$)`);

const ROOT = spellings('root_dir', 'notebook_dir');

/** The options that take no value, so that what follows one is a file to open. */
const FLAG =
  /^--?(no-.*|allow-root|debug|y|collaborative|(core|dev)-mode|custom-css|expose-app-in-browser|autoreload|watch)$/;

/** `first` is the tutorial to open, unless the user names a file or a folder. */
export function labArguments(
  options: readonly string[],
  tutorials: string,
  first: string,
): { args: string[]; usesTutorials: boolean } {
  const isGiven = (setting: RegExp): boolean => options.some((option) => setting.test(option));
  const isValue = (at: number): boolean => /^-[^=]*$/.test(options[at - 1] ?? '') && !FLAG.test(options[at - 1]);
  const named = options.findIndex(
    (option, at) => !option.startsWith('-') && (!isValue(at) || option.endsWith('.ipynb')),
  );
  const path = named < 0 ? undefined : expandHome(options[named]);
  // A tutorial may be named from anywhere, even before it has been copied.
  const isTutorial =
    path !== undefined &&
    !existsSync(path) &&
    (existsSync(join(tutorials, path)) || existsSync(packagePath(`notebooks/${path}`)));
  if (path !== undefined && !existsSync(path) && !isTutorial) {
    throw new UsageError(`cannot open ${path}: no such file or directory`);
  }

  const usesTutorials = isTutorial || (path === undefined && !isGiven(ROOT));
  const defaults: [isWanted: boolean, setting: RegExp, option: string][] = [
    [true, spellings('ip', 'sock'), '--ip=127.0.0.1'],
    [usesTutorials, ROOT, `--ServerApp.root_dir=${tutorials}`],
    [usesTutorials && !isTutorial, spellings('default_url'), `--LabApp.default_url=/lab/tree/${first}`],
    [process.getuid?.() === 0, spellings('allow_root'), '--allow-root'],
  ];
  const args = [
    ...defaults.flatMap(([isWanted, setting, option]) => (isWanted && !isGiven(setting) ? option : [])),
    ...(path === undefined ? options : options.with(named, isTutorial ? join(tutorials, path) : path)),
  ];
  return { args, usesTutorials };
}
