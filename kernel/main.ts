#!/usr/bin/env node
/** The entry point of the `fortran704` command. It exits with status 2 for a usage error, and 1 for any other error. */
import { messageOf } from '../src/text/words.js';
import { printError, UsageError } from './node/errors.js';
import { PACKAGE_NAME } from './node/package.js';

const [command, file] = process.argv.slice(2);
const namesFile = file !== undefined && !file.startsWith('-');
try {
  // `fortran704 kernel FILE` skips the argument parser, to save time and memory when a class starts many kernels.
  // Skipping it also lets a front end append arguments of its own.
  if (command === 'kernel' && namesFile) await (await import('./zeromq/process.js')).runKernel(file);
  else await (await import('./cli/cli.js')).runCommandLine();
} catch (thrown) {
  printError(`${PACKAGE_NAME}: ${messageOf(thrown)}`);
  process.exit(thrown instanceof UsageError ? 2 : 1);
}
