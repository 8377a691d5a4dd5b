/** The command line. Each command loads only what it needs. */
import { Command, CommanderError, Option } from 'commander';
import { NAME, VERSION, WrongCall, say } from '../node/package.js';
import type { Destination } from './install.js';
import type { ProgramOptions } from './run-program.js';

const program = new Command(NAME)
  .description('FORTRAN of 1957 on an emulated IBM 704, in Jupyter or from the command line')
  .version(VERSION)
  .showHelpAfterError()
  .exitOverride();

program
  .command('lab')
  .description('open JupyterLab on the tutorials')
  .option('--dir <folder>', 'where your copies of the tutorials are kept', 'fortran704-tutorials')
  .argument('[options...]', 'options for JupyterLab, such as --no-browser')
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
    'what would follow %machine, as in underflow=zero',
    (setting, others: string[] = []) => [...others, setting],
  )
  .option('--output <file>', 'where to save the executed notebook')
  .action(async (file: string, options: ProgramOptions & { output?: string }) => {
    const isNotebook = /\.ipynb$/i.test(file);
    const stray = Object.keys(options).find((option) => (option === 'output') !== isNotebook);
    if (stray) throw new WrongCall(`--${stray} is not for a ${isNotebook ? 'notebook' : 'program'}`);
    if (options.columns !== undefined && options.cards === undefined) throw new WrongCall('--columns needs --cards');
    // A reader such as `head` may have had enough.
    process.stdout.on('error', (thrown: NodeJS.ErrnoException) =>
      process.exit(thrown.code === 'EPIPE' ? 0 : (say(`${NAME}: ${thrown.message}`), 1)),
    );
    process.exitCode = await (isNotebook
      ? (await import('./run-notebook.js')).runNotebook(file, options)
      : (await import('./run-program.js')).runProgram(file, options));
  });

const SPEC_COMMANDS = {
  install: 'install the kernelspec and the JupyterLab extension',
  uninstall: 'remove both',
  check: 'see whether the installed kernelspec still works',
} as const;

for (const name of ['install', 'uninstall', 'check'] as const) {
  program
    .command(name)
    .description(SPEC_COMMANDS[name])
    .addOption(new Option('--user', 'for this user (the default)').conflicts(['sysPrefix', 'prefix']))
    .addOption(new Option('--sys-prefix', 'in the active Python environment').conflicts('prefix'))
    .option('--prefix <dir>', 'in DIR/share/jupyter')
    .action(async (destination: Destination) => {
      process.exitCode = (await (await import('./install.js'))[name](destination)) ?? 0;
    });
}

program
  .command('kernel')
  .description('what Jupyter starts')
  .argument('<connection-file>')
  .action(async (file: string) => (await import('../zeromq/process.js')).serve(file));

export async function runCommandLine(): Promise<void> {
  await program.parseAsync().catch((thrown: unknown) => {
    if (!(thrown instanceof CommanderError)) throw thrown;
    process.exit(thrown.exitCode === 0 ? 0 : 2);
  });
}
