/** Defines the subcommands and options of `fortran704`. Each subcommand imports its code only when it is run. */
import { Command, CommanderError, Option } from 'commander';
import { UsageError, printError } from '../node/errors.js';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../node/package.js';
import type { Parameter } from './parameters.js';
import type { Destination } from './paths.js';
import type { ProgramOptions } from './run-program.js';

/** The `-p NAME VALUE` pairs, which `extractParameters` collects. */
const parameters: Parameter[] = [];

/**
 * Moves each `-p NAME VALUE` into `parameters`, and returns the other arguments. This is done before parsing, because
 * Commander has no option that takes exactly two values.
 */
function extractParameters(argv: readonly string[]): string[] {
  const at = argv[2] === 'run' ? argv.findIndex((word) => word === '-p' || word === '--parameters') : -1;
  if (at < 0) return [...argv];
  if (at + 2 >= argv.length) throw new UsageError('-p needs a name and a value');
  parameters.push([argv[at + 1], argv[at + 2]]);
  return extractParameters(argv.toSpliced(at, 3));
}

const program = new Command(PACKAGE_NAME)
  .description('FORTRAN of 1957 on an emulated IBM 704, in Jupyter or from the command line')
  .version(PACKAGE_VERSION)
  .showHelpAfterError()
  .exitOverride();

program
  .command('lab')
  .description('open JupyterLab on the tutorials')
  .option('--dir <folder>', 'the folder for your copies of the tutorials', 'fortran704-tutorials')
  .argument('[options...]', 'a notebook or folder to open instead, and options for JupyterLab, such as --no-browser')
  .allowUnknownOption()
  .action(async (options: string[], { dir }: { dir: string }) => {
    process.exitCode = await (await import('./lab.js')).runLab(dir, options);
  });

program
  .command('site')
  .description('build a static website that runs notebooks in the browser')
  .argument('<folder>', 'the folder to write the site in')
  .argument('[notebooks...]', 'notebooks, data files or folders of them (default: the tutorials)')
  .option('--wheel <file>', 'use this jupyterlite-core wheel instead of downloading it')
  .action(async (folder: string, paths: string[], options: { wheel?: string }) =>
    (await import('./site.js')).writeSite(folder, paths, options),
  );

program
  .command('run')
  .description('run a FORTRAN program, or a notebook')
  .argument('<file>', 'FILE.f or FILE.ipynb')
  .option('--cards <file>', "the data for a program's READ statements, one card per line")
  .option('--columns <list>', 'which columns of the --cards file to read, by heading or by number, as in "height, 3"')
  .option('--raw', "keep column 1 of each printed line, which holds the printer's line-spacing code (carriage control)")
  .option(
    '--machine <setting>',
    'a %machine setting for a program, such as underflow=zero or add=away',
    (setting, earlier: string[] = []) => [...earlier, setting],
  )
  .option('--output <file>', 'where to save the executed notebook')
  .addHelpText('after', `  -p <name> <value>    set a notebook's variable, after its "parameters" cell`)
  .action(async (file: string, options: ProgramOptions & { output?: string }) => {
    const isNotebook = /\.ipynb$/i.test(file);
    // --output is only for a notebook, and every other option is only for a program.
    const misplaced = Object.keys(options).find((option) => (option === 'output') !== isNotebook);
    if (misplaced) throw new UsageError(`--${misplaced} is not for a ${isNotebook ? 'notebook' : 'program'}`);
    if (parameters.length > 0 && !isNotebook) throw new UsageError('-p is not for a program');
    if (options.columns !== undefined && options.cards === undefined) throw new UsageError('--columns needs --cards');
    // A reader such as `head` may close the pipe early. A program then exits quietly. A notebook runs on, because a
    // later cell may fail, or the notebook may have to be saved.
    process.stdout.on('error', (thrown: NodeJS.ErrnoException) => {
      if (thrown.code !== 'EPIPE') {
        printError(`${PACKAGE_NAME}: ${thrown.message}`);
        process.exit(1);
      }
      if (!isNotebook) process.exit(0);
    });
    if (isNotebook) process.stderr.on('error', () => undefined);
    process.exitCode = await (isNotebook
      ? (await import('./run-notebook.js')).runNotebook(file, { ...options, parameters })
      : (await import('./run-program.js')).runProgram(file, options));
  });

const INSTALL_COMMAND_HELP = {
  install: "install the kernelspec, JupyterLab's extension and nbconvert's template",
  uninstall: 'remove everything that install added',
  check: 'test the installed kernel by starting it and running a cell',
} as const;

for (const name of ['install', 'uninstall', 'check'] as const) {
  program
    .command(name)
    .description(INSTALL_COMMAND_HELP[name])
    .addOption(new Option('--user', "use this user's Jupyter folder (the default)").conflicts(['sysPrefix', 'prefix']))
    .addOption(new Option('--sys-prefix', 'use the active Python environment').conflicts('prefix'))
    .option('--prefix <dir>', 'use <dir>/share/jupyter')
    .action(async (destination: Destination) => {
      if (name === 'check') process.exitCode = await (await import('./check.js')).check(destination);
      else await (await import('./install.js'))[name](destination);
    });
}

program
  .command('kernel')
  .description('start the kernel (Jupyter runs this for you)')
  .argument('<connection-file>')
  .action(async (file: string) => (await import('../zeromq/process.js')).runKernel(file));

export async function runCommandLine(): Promise<void> {
  await program.parseAsync(extractParameters(process.argv)).catch((thrown: unknown) => {
    if (!(thrown instanceof CommanderError)) throw thrown;
    // Commander has already printed its message. It also throws after --help and --version, with a code of 0.
    process.exit(thrown.exitCode === 0 ? 0 : 2);
  });
}
