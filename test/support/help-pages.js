// docs/commands.md and docs/glossary.md are made from the tables behind %help. To refresh them after a build, run this file with Node.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GLOSSARY } from '../../dist/src/commands/glossary.js';
import { commandForm } from '../../dist/src/commands/help.js';
import { COMMANDS, COMMAND_GROUPS } from '../../dist/src/commands/index.js';
import { ROOT } from './process.js';

const INTRODUCTION = `# Commands

A line that starts with \`%\` or \`%%\` is a command to the kernel, and not FORTRAN. This page has the same text as \`%help\`.
In the form of a command, capitals stand for something that you supply, \`[ ]\` marks what may be left out, and \`|\` separates choices.
[Cells](cells.md#running-a-cell) says in what order the commands of a cell take effect, and the [glossary](glossary.md)
explains words such as core and hopper.`;

const indented = (code) => code.replace(/^/gm, '    ');

/** Sets each command in a text as code, together with the operands that follow it. */
function marked(text) {
  return text.replace(/%([a-z]+)([^%,]*)/g, (_, name, rest) => {
    const keywords = [...(COMMANDS.get(name)?.words ?? []), ...(name === 'help' ? ['plot'] : [])];
    const operand = [...keywords, '[A-Z]+', '=', '\\d+(?:\\.\\d+)?'].join('|');
    const [operands] = new RegExp(`^(?: (?:${operand})(?!\\w))*`).exec(rest);
    return `\`%${name}${operands}\`${rest.slice(operands.length)}`;
  });
}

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

const COMMAND_REFERENCE = `${[
  INTRODUCTION,
  ['| Task | Commands |', '|---|---|', ...contents].join('\n'),
  ...COMMAND_GROUPS.flatMap(({ title, commands }) => [`## ${title}`, ...commands.flatMap(section)]),
].join('\n\n')}\n`;

const GLOSSARY_PAGE = `# Glossary

These are the words of 1957 that the messages and the docs use. \`%help words\` shows the same list.

| Word | Meaning |
|---|---|
${[...GLOSSARY].map(([term, meaning]) => `| ${term} | ${marked(meaning)} |`).join('\n')}
`;

export const HELP_PAGES = { 'docs/commands.md': COMMAND_REFERENCE, 'docs/glossary.md': GLOSSARY_PAGE };

if (process.argv[1]?.endsWith('help-pages.js')) {
  for (const [page, text] of Object.entries(HELP_PAGES)) writeFileSync(join(ROOT, page), text);
}
