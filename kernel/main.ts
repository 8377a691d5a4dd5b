#!/usr/bin/env node
/** The `fortran704` command. */
import { messageOf } from '../src/text/words.js';
import { NAME, WrongCall, say } from './node/package.js';

const [command, file = '-'] = process.argv.slice(2);
try {
  // A classroom starts many kernels, so they go without the time and memory of the argument parser.
  // That also lets a front end add arguments of its own.
  if (command === 'kernel' && !file.startsWith('-')) await (await import('./zeromq/process.js')).serve(file);
  else await (await import('./cli/cli.js')).runCommandLine();
} catch (thrown) {
  say(`${NAME}: ${messageOf(thrown)}`);
  process.exit(thrown instanceof WrongCall ? 2 : 1);
}
