/** The command line. Each command loads only what it needs. */
import { Command, CommanderError, Option } from 'commander';
import { PACKAGE_NAME, VERSION, UsageError, printError } from '../node/package.js';
import type { Parameter } from './parameters.js';
import type { Destination } from './places.js';
import type { ProgramOptions } from './run-program.js';

const parameters: Parameter[] = [];

/** Commander has no option that takes two values, so these are taken out first. */
function withoutParameters(argv: readonly string[]): string[] {
  const at = argv[2] === 'run' ? argv.findIndex((word) => word === '-p' || word === '--parameters') : -1;
  if (at < 0) return [...argv];
  if (at + 2 >= argv.length) throw new UsageError('-p needs a name and a value');
  parameters.push([argv[at + 1], argv[at + 2]]);
  return withoutParameters(argv.toSpliced(at, 3));
}

const program = new Command(PACKAGE_NAME)
  .description('FORTRAN of 1957 on an emulated IBM 704, in Jupyter or from the command line')
  .version(VERSION)
  .showHelpAfterError()
  .exitOverride();

program
  .command('lab')
  .description('open JupyterLab on the tutorials')
  .option('--dir <folder>', 'where your copies of the tutorials are kept', 'fortran704-tutorials')
  .argument('[options...]', 'a notebook or folder to open instead, and options for JupyterLab, such as --no-browser')
  .allowUnknownOption()
  .action(async (options: string[], { dir }: { dir: string }) => {
    process.exitCode = await (await import('./lab.js')).lab(dir, options);
  });

program
  .command('site')
  .description('write a static site where the kernel runs in the browser')
  .argument('<folder>', 'where to write it')
  .argument('[notebooks...]', 'notebooks, data files or folders of them (default: the tutorials)')
  .option('--wheel <file>', "JupyterLite's wheel, where it cannot be fetched")
  .action(async (folder: string, paths: string[], options: { wheel?: string }) =>
    (await import('./site.js')).writeSite(folder, paths, options),
  );

program
  .command('run')
  .description('run a FORTRAN program, or a notebook')
  .argument('<file>', 'FILE.f or FILE.ipynb')
  .option('--cards <file>', "a program's data cards")
  .option('--columns <list>', 'the columns of those cards to read, by heading or by number, as in "height, 3"')
  .option('--raw', "write a program's records as they are, with carriage control in column 1")
  .option(
    '--machine <setting>',
    'what would follow %machine, as in underflow=zero or add=away',
    (setting, others: string[] = []) => [...others, setting],
  )
  .option('--output <file>', 'where to save the executed notebook')
  .addHelpText('after', "  -p <name> <value>    sets a variable after a notebook's cell that is tagged parameters")
  .action(async (file: string, options: ProgramOptions & { output?: string }) => {
    const isNotebook = /\.ipynb$/i.test(file);
    const stray = Object.keys(options).find((option) => (option === 'output') !== isNotebook);
    if (stray) throw new UsageError(`--${stray} is not for a ${isNotebook ? 'notebook' : 'program'}`);
    if (parameters.length > 0 && !isNotebook) throw new UsageError('-p is not for a program');
    if (options.columns !== undefined && options.cards === undefined) throw new UsageError('--columns needs --cards');
    // A reader such as `head` may have had enough. A notebook goes on, since it may yet fail, or have to be saved.
    process.stdout.on('error', (thrown: NodeJS.ErrnoException) => {
      if (thrown.code !== 'EPIPE') process.exit((printError(`${PACKAGE_NAME}: ${thrown.message}`), 1));
      if (!isNotebook) process.exit(0);
    });
    if (isNotebook) process.stderr.on('error', () => undefined);
    process.exitCode = await (isNotebook
      ? (await import('./run-notebook.js')).runNotebook(file, { ...options, parameters })
      : (await import('./run-program.js')).runProgram(file, options));
  });

const SPEC_COMMANDS = {
  install: "install the kernelspec, JupyterLab's extension and nbconvert's template",
  uninstall: 'remove them',
  check: 'start the installed kernel, and run a cell',
} as const;

for (const name of ['install', 'uninstall', 'check'] as const) {
  program
    .command(name)
    .description(SPEC_COMMANDS[name])
    .addOption(new Option('--user', 'for this user (the default)').conflicts(['sysPrefix', 'prefix']))
    .addOption(new Option('--sys-prefix', 'in the active Python environment').conflicts('prefix'))
    .option('--prefix <dir>', 'in DIR/share/jupyter')
    .action(async (destination: Destination) => {
      if (name === 'check') process.exitCode = await (await import('./check.js')).check(destination);
      else await (await import('./install.js'))[name](destination);
    });
}

program
  .command('kernel')
  .description('what Jupyter starts')
  .argument('<connection-file>')
  .action(async (file: string) => (await import('../zeromq/process.js')).runKernel(file));

export async function runCommandLine(): Promise<void> {
  await program.parseAsync(withoutParameters(process.argv)).catch((thrown: unknown) => {
    if (!(thrown instanceof CommanderError)) throw thrown;
    process.exit(thrown.exitCode === 0 ? 0 : 2);
  });
}
