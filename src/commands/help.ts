/** What `%help` shows. It is drawn from the same tables that the compiler, the machine and the commands work from. */
import { SYSTEM_NAMES } from '../compiler/check/systems.js';
import { INTRINSICS, findIntrinsic, resultMode, type Intrinsic } from '../compiler/intrinsics.js';
import { STATEMENT_FORMS, type StatementForm } from '../compiler/parse/statement-forms.js';
import { FAINT, MONOSPACE, SHADE, paragraph, type View } from '../display/display.js';
import { table, type TableRow } from '../display/table.js';
import { INSTRUCTIONS, INSTRUCTION_NAMED, type Instruction } from '../machine/instructions.js';
import { SELECTS } from '../machine/units.js';
import { octal } from '../machine/word.js';
import { fail } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { didYouMean, pluralize, truncate } from '../text/words.js';
import { CHECKLIST } from './checklist.js';
import { GLOSSARY } from './glossary.js';
import type { Command, CommandGroup } from './command.js';

/** One entry of help: how something is written, and what it does. */
export type HelpEntry = readonly [form: string, meaning: string];

/** How a command is written, as in `%break [N ...] [off]`. */
export const commandForm = ({ name, operands }: Command): string => `%${name} ${operands}`.trim();

export const statementEntry = ({ usage, meaning, system }: StatementForm): HelpEntry => [
  usage,
  `${meaning} Part of ${SYSTEM_NAMES[system]}.`,
];

export function functionEntry({ name, argumentMode, arity: wanted, meaning, entry }: Intrinsic): HelpEntry {
  const [first, second] = argumentMode === 'fixed' ? 'IJ' : 'XY';
  const list = wanted === 1 ? first : `${first}, ${second}${wanted === 'many' ? ', ...' : ''}`;
  return [
    `${name}(${list})`,
    `Gives ${meaning}, in ${resultMode(name)} point. ${entry ? 'Resident in the library' : 'Compiled in line'}.`,
  ];
}

export function instructionEntry({ name, meaning, opcode, cycles }: Instruction): HelpEntry {
  return [
    name,
    `${meaning[0].toUpperCase()}${meaning.slice(1)}. Opcode ${opcode >= 0o4000 ? '-' : '+'}${octal(opcode % 0o4000, 4)}, ${pluralize(cycles, 'cycle')}.`,
  ];
}

/** Help on the assembler's short names for selecting a device, such as RCD for "read select the card reader". */
export const SELECT_ENTRIES: ReadonlyMap<string, HelpEntry> = new Map(
  [...SELECTS].map(([name, { operation, kind, first, units }]) => {
    const meaning =
      units > 1
        ? `${operation} ${first - 1}+n, from octal ${octal(first, 3)}: selects ${kind} n, from 1 to ${units}.`
        : `${operation} ${first}, which is octal ${octal(first, 3)}: ${kind === 'delay' ? 'waits for the unit in use to finish' : `selects the ${kind}`}.`;
    return [name, [units > 1 ? `${name} n` : name, meaning]];
  }),
);

const FORMULA: HelpEntry = [
  'A = B*C + D**2',
  'Works out the right side and stores it in the variable on the left. Part of System I.',
];

const codeBlock = (code: string): View => paragraph(code, `${MONOSPACE};${SHADE};padding:4px 8px`);

const entryTable = (entries: readonly TableRow[]): View =>
  table([{ title: '' }, { title: '', holds: 'prose' }], entries);

export const entryViews = ([form, meaning]: HelpEntry): View[] => [
  paragraph(form, `${MONOSPACE};font-weight:bold`),
  paragraph(meaning),
];

/** An item of the manual's checklist, with its sub-items. */
function checklistViews(item: string): View[] {
  if (!CHECKLIST.has(item)) fail(`the checklist has no item ${truncate(item)}`, { help: 'they run from 1.1 to 1.18' });
  const whole = item.split('.').slice(0, 2).join('.');
  const shown = [...CHECKLIST].filter(([number]) => number === whole || `${number}.`.startsWith(`${item}.`));
  const rows = shown.map(([number, { rule, example = ['', ''] }]) => [number, rule, ...example]);
  const examples = shown.some(([, { example }]) => example) ? [{ title: 'wrong' }, { title: 'right' }] : [];
  return [
    table([{ title: 'item' }, { title: 'rule', holds: 'prose' }, ...examples], rows),
    paragraph('From the checklist of the Introductory Manual, Section I. %system 1 holds cells to all of it.', FAINT),
  ];
}

/** All the help on one command: its form, what it does, its options and an example. */
export function commandViews(command: Command): View[] {
  const { summary, details = [], options, example } = command.help;
  return [
    ...entryViews([commandForm(command), summary]),
    ...details.map((text) => paragraph(text)),
    ...(options ? [entryTable(options)] : []),
    ...example.flatMap((cell, at) => [
      paragraph(at === 0 ? 'Example:' : 'Then, in the next cell:', FAINT),
      codeBlock(cell),
    ]),
  ];
}

/** What `%help` alone shows: one line for each command. */
function overviewViews(groups: readonly CommandGroup[]): View[] {
  const rows = groups.flatMap(({ title, commands }): TableRow[] => [
    { banner: title, remark: '' },
    ...commands.map(({ name, help }) => [`  %${name}`, help.summary]),
  ]);
  return [
    paragraph('Type FORTRAN in a cell, and it runs on an IBM 704 that keeps its variables from cell to cell.'),
    paragraph('A last line such as X + 1. shows its value. A line that starts with % is one of these commands.'),
    entryTable(rows),
    paragraph('%help plot explains one command, with an example.', FAINT),
    paragraph('%help statements lists the FORTRAN statements, and %help words explains terms such as core.', FAINT),
    paragraph('Tab completes a name, and Shift-Tab explains it.', FAINT),
  ];
}

export function helpViews(text: string, groups: readonly CommandGroup[]): View[] {
  const topic = toCapitals(text).replace(/\s+/g, '');
  if (topic === '' || topic === 'COMMANDS') return overviewViews(groups);
  if (topic === 'WORDS') return [entryTable([...GLOSSARY])];
  if (topic === 'STATEMENTS') return [entryTable([FORMULA, ...STATEMENT_FORMS.map(statementEntry)])];
  if (topic === 'CHECKLIST') return [entryTable([...CHECKLIST].map(([number, { rule }]) => [number, rule]))];
  const [, item] = /^(?:CHECKLIST)?(?:ITEM)?(\d+(?:\.\d+)+)\.?$/.exec(topic) ?? [];
  if (item) return checklistViews(item);
  if (topic === 'FUNCTIONS') return [entryTable([...INTRINSICS.values()].map(functionEntry))];
  if (topic === 'INSTRUCTIONS') {
    return [entryTable([...INSTRUCTIONS.map(instructionEntry), ...SELECT_ENTRIES.values()])];
  }

  const commands = groups.flatMap((group) => group.commands);
  const command = commands.find(({ name }) => name === topic.replace(/^%+/, '').toLowerCase());
  const fn = findIntrinsic(topic);
  const instruction = INSTRUCTION_NAMED.get(topic);
  const statements = STATEMENT_FORMS.filter(
    ({ keyword }) => keyword.replaceAll(' ', '') === topic || keyword.startsWith(`${topic} `),
  );
  const views = [
    ...statements.map(statementEntry).flatMap(entryViews),
    ...(command ? commandViews(command) : []),
    ...(fn ? entryViews(functionEntry(fn)) : []),
    ...(instruction ? entryViews(instructionEntry(instruction)) : []),
  ];
  const terms = [...GLOSSARY].filter(([term]) => toCapitals(term).replaceAll(' ', '') === topic);
  views.push(...terms.flatMap(entryViews));
  const selects = [...SELECT_ENTRIES].flatMap(([name, entry]) =>
    name === topic || SELECTS.get(name)?.operation === topic ? [entry] : [],
  );
  if (selects.length > 0) views.push(entryTable(selects));
  if (views.length > 0) return views;
  const known = [
    ...STATEMENT_FORMS.map(({ keyword }) => keyword),
    ...INTRINSICS.keys(),
    ...commands.map(({ name }) => toCapitals(name)),
    'STATEMENTS',
    'FUNCTIONS',
    'INSTRUCTIONS',
    'CHECKLIST',
    'WORDS',
  ];
  return fail(`there is no help on ${truncate(text)}`, { help: didYouMean(topic, known) });
}
