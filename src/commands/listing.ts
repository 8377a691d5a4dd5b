/**
 * `%listing` shows each statement beside the instructions that it was compiled to, with their cycles and how often they
 * ran.
 */
import type { SymbolicWord } from '../assembler/assemble.js';
import { formatSymbolicWord } from '../assembler/disassemble.js';
import { INTRINSICS } from '../compiler/intrinsics.js';
import type { Module, Section } from '../compiler/module.js';
import { FAINT, display, paragraph, type View } from '../display/display.js';
import { table, type TableColumn, type TableRow } from '../display/table.js';
import { LIBRARY_BASE, ROUTINE_LABELS, library, libraryAddress } from '../library/library.js';
import { isStandardFormat } from '../loader/resident.js';
import { INSTRUCTION_NAMED } from '../machine/instructions.js';
import { octal } from '../machine/word.js';
import type { Computer } from '../runtime/computer.js';
import { statementText } from '../runtime/debug/address-names.js';
import { fail } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import { lineAt } from '../text/source.js';
import { didYouMean, pluralize, truncate, withThousands } from '../text/words.js';
import type { Command } from './command.js';

const MAX_ROWS = 1500;

const COLUMNS: readonly TableColumn[] = [
  { title: 'address', faint: true },
  { title: 'word', faint: true },
  { title: 'label' },
  { title: 'instruction' },
  { title: 'cycles', holds: 'numbers' },
  { title: 'ran', holds: 'numbers' },
  { title: '', faint: true },
];

/**
 * The instruction that a word is, if it is one. The words after a call look like instructions, but only hold addresses.
 */
const instructionOf = ({ operation, comment }: SymbolicWord): ReturnType<typeof INSTRUCTION_NAMED.get> =>
  comment === 'an argument' ? undefined : INSTRUCTION_NAMED.get(operation);

/** Builds the rows of one listing, and stops at `MAX_ROWS` words. */
class Lister {
  private rowsLeft = MAX_ROWS;
  isTruncated = false;

  constructor(private readonly computer: Computer) {}

  wordRows(code: readonly SymbolicWord[], base: number, start: number, end: number): TableRow[] {
    const { cpu, haltedProgram } = this.computer;
    const shown = code.slice(start, Math.min(end, start + this.rowsLeft));
    this.rowsLeft -= shown.length;
    this.isTruncated ||= shown.length < end - start;
    return shown.map((symbolic, at) => {
      const address = base + start + at;
      const instruction = instructionOf(symbolic);
      const isNext = haltedProgram?.reason !== 'stop' && haltedProgram?.state.registers.ic === address;
      // A word may have several labels. One such as 10S, which stands for statement 10, is preferred.
      const label = symbolic.labels.find((each) => /^\d+S$/.test(each)) ?? symbolic.labels.at(-1) ?? '';
      const timing = instruction ? [String(instruction.cycles), withThousands(cpu.timesRun(address))] : ['', ''];
      const remark = symbolic.comment || (instruction?.meaning ?? '');
      return [
        octal(address, 5),
        octal(cpu.read(address)),
        label,
        isNext ? { text: formatSymbolicWord(symbolic), changed: true } : formatSymbolicWord(symbolic),
        ...timing,
        isNext ? `next: ${remark}` : remark,
      ];
    });
  }

  moduleViews(module: Module, sections: readonly Section[]): View[] {
    const base = this.computer.loader.startOf(module);
    const { symbolic } = module.code;
    const rows = sections.flatMap((section) => {
      const wordRows = this.wordRows(symbolic, base, section.start, section.end);
      return module.isAssembly || wordRows.length === 0
        ? wordRows
        : [
            { banner: truncate(statementText(section), 100), remark: this.describeSection(section, symbolic, base) },
            ...wordRows,
          ];
    });
    const title = `${module.title[0].toUpperCase()}${module.title.slice(1)}: ${pluralize(symbolic.length, 'word')} from ${octal(base, 5)}`;
    return rows.length > 0 ? [paragraph(title, 'font-weight:bold'), table(COLUMNS, rows)] : [];
  }

  private describeSection(
    { span, start, end, executable }: Section,
    code: readonly SymbolicWord[],
    base: number,
  ): string {
    const { cpu } = this.computer;
    const location = span ? `${span.source.unit} ${lineAt(span).number}` : '';
    if (!executable) return location;
    const cycles = code
      .slice(start, end)
      .reduce((sum, each, at) => sum + (instructionOf(each)?.cycles ?? 0) * cpu.timesRun(base + start + at), 0);
    const times = cpu.timesRun(base + start);
    return times > 0
      ? `${location}, ran ${pluralize(times, 'time')}, ${pluralize(cycles, 'cycle')} in all`
      : `${location}, has not run`;
  }
}

/** The offsets of a routine's code within the library. */
function libraryRange(name: string): [start: number, end: number] | undefined {
  const at = ROUTINE_LABELS.indexOf(INTRINSICS.get(name)?.entry ?? name);
  if (at < 0) return undefined;
  return [
    libraryAddress(ROUTINE_LABELS[at]) - LIBRARY_BASE,
    at + 1 < ROUTINE_LABELS.length ? libraryAddress(ROUTINE_LABELS[at + 1]) - LIBRARY_BASE : library().words.length,
  ];
}

function listingViews(lister: Lister, { loader: { resident } }: Computer, operand: string): View[] {
  const userModules = resident.modules.filter((module) => !isStandardFormat(module));
  const programs = userModules.filter(({ kind }) => kind !== 'result');
  if (operand === '' || operand === 'ALL') {
    const { origin } = programs.at(-1) ?? userModules.at(-1) ?? fail('nothing has been compiled yet');
    return userModules
      .filter((module) => operand === 'ALL' || module.origin === origin)
      .flatMap((module) => lister.moduleViews(module, module.sections));
  }
  if (/^\d+$/.test(operand)) {
    const hasNumber = ({ label }: Section): boolean => label?.number === Number(operand);
    const module =
      resident.modules.findLast(({ sections }) => sections.some(hasNumber)) ??
      fail(`no resident statement is numbered ${truncate(operand)}`);
    return lister.moduleViews(module, module.sections.filter(hasNumber));
  }
  const { module } = resident.procedures.get(operand) ?? {};
  if (module) return lister.moduleViews(module, module.sections);
  const range = libraryRange(operand);
  if (range) {
    return [
      paragraph(`${operand}, in the library`, 'font-weight:bold'),
      table(COLUMNS, lister.wordRows(library().symbolic, LIBRARY_BASE, ...range)),
    ];
  }
  if (INTRINSICS.has(operand)) {
    fail(`${operand} has no routine of its own: it is compiled in line, into each statement that uses it`, {
      help: 'list a statement that uses it',
    });
  }
  return fail(`no subprogram or function is called ${truncate(operand)}`, {
    help: didYouMean(operand, [...resident.procedures.keys(), ...INTRINSICS.keys()]),
  });
}

export const LISTING: Command = {
  name: 'listing',
  operands: '[NAME | N | all]',
  help: {
    summary: 'Shows the 704 instructions that each statement became.',
    details: [
      'Shows the statements of the latest cell beside their instructions, with the word in octal, the cycles that each takes and how often it ran.',
    ],
    options: [
      ['NAME', 'Lists a subprogram, a function statement or a library function.'],
      ['N', 'Lists the statement numbered N.'],
      ['all', 'Lists every resident program.'],
    ],
    example: ['X = 3.\nY = X*X + 1.\n%listing'],
  },
  words: ['all'],
  prepare:
    ({ text }) =>
    ({ computer, output }) => {
      const lister = new Lister(computer);
      const views = listingViews(lister, computer, toCapitals(text));
      const truncationNote = lister.isTruncated
        ? [
            paragraph(
              `The listing stops at ${withThousands(MAX_ROWS)} words. Name a subprogram or a statement to see others.`,
              FAINT,
            ),
          ]
        : [];
      output.show(display('listing', [...views, ...truncationNote]));
    },
};
