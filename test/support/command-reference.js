// docs/commands.md is made from the table of commands. To refresh it after a build, run this file with Node.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandForm } from '../../dist/src/commands/help.js';
import { COMMAND_GROUPS } from '../../dist/src/commands/index.js';
import { ROOT } from './process.js';

const INTRODUCTION = `# Commands

A line that starts with \`%\` or \`%%\` is a command to the kernel, and not FORTRAN. This page has the same text as \`%help\`.
In the form of a command, capitals stand for something that you supply, \`[ ]\` marks what may be left out, and \`|\` separates choices.
[Cells](cells.md#running-a-cell) says in what order the commands of a cell take effect.`;

const indented = (code) => code.replace(/^/gm, '    ');
const marked = (text) => text.replace(/%[a-z]+/g, '`$&`');

function section(command) {
  const { summary, details = [], options, example } = command.help;
  return [
    `### %${command.name}`,
    `\`${commandForm(command)}\``,
    marked(summary),
    ...details.map(marked),
    ...(options ? [options.map(([words, meaning]) => `- \`${words}\`: ${marked(meaning)}`).join('\n')] : []),
    ...example.flatMap((cell, at) => [at === 0 ? 'Example:' : 'Then, in the next cell:', indented(cell)]),
  ];
}

const contents = COMMAND_GROUPS.map(
  ({ title, commands }) => `| ${title} | ${commands.map(({ name }) => `[%${name}](#${name})`).join(', ')} |`,
);

export const COMMAND_REFERENCE = `${[
  INTRODUCTION,
  ['| Task | Commands |', '|---|---|', ...contents].join('\n'),
  ...COMMAND_GROUPS.flatMap(({ title, commands }) => [`## ${title}`, ...commands.flatMap(section)]),
].join('\n\n')}\n`;

if (process.argv[1]?.endsWith('command-reference.js')) writeFileSync(join(ROOT, 'docs/commands.md'), COMMAND_REFERENCE);
