/**
 * Decides the order in which the parts of a cell take effect. That is mostly from top to bottom, but all the statements
 * run as one program, and some commands take effect before it even if they stand below it (see `Role`).
 */
import { parseCardsOperands } from '../commands/cards.js';
import type { CommandLine, Role } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { fail } from '../text/diagnostic.js';
import { addTo } from '../util/collections.js';
import { isBlankOrComment, type Cell } from './cell.js';

/**
 * A command, or `statements` for all the FORTRAN and assembly of the cell, or `value` for the expression on its last
 * line.
 */
type CellPart = CommandLine | 'statements' | 'value';

export const roleOf = (commandLine: CommandLine): Role | undefined =>
  COMMANDS.get(commandLine.name)?.role?.(commandLine);

const hasRole = (part: CellPart, ...roles: Role[]): boolean =>
  typeof part !== 'string' && roles.some((role) => roleOf(part) === role);

/**
 * Puts each `%cards` just before the first part that can read cards. In a cell that boots, a `%cards` goes before the
 * next `%boot` below it, or else the next command below it that resumes, or else the last `%boot`.
 */
function insertCards(parts: readonly CellPart[], cards: readonly CommandLine[], hasCode: boolean): CellPart[] {
  const reads = (part: CellPart): boolean =>
    typeof part === 'string' ? hasCode : part.name === 'load' || hasRole(part, 'resume');
  const firstReader = parts.find(reads);
  const [boots, resumes] = (['boot', 'resume'] as const).map((role) => parts.filter((part) => hasRole(part, role)));
  function readerOf({ span }: CommandLine): CellPart | undefined {
    const isBelow = (part: CellPart): boolean => typeof part !== 'string' && part.span.start > span.start;
    return boots.length === 0 ? firstReader : (boots.find(isBelow) ?? resumes.find(isBelow) ?? boots.at(-1));
  }
  const cardsByReader = new Map<CellPart | undefined, CommandLine[]>();
  for (const commandLine of cards) addTo(cardsByReader, readerOf(commandLine), commandLine);
  // Cards that no part reads are filed under undefined, and go last.
  return [...parts, undefined].flatMap((part) => {
    const cardsForPart = cardsByReader.get(part) ?? [];
    const extra = cardsForPart.slice(1).find(({ text }) => !parseCardsOperands(text).adds);
    if (extra) {
      fail('a cell can have only one %cards that replaces the hopper', {
        span: extra.span,
        help: '%cards add puts more cards behind the others',
      });
    }
    return part ? [...cardsForPart, part] : cardsForPart;
  });
}

/** Returns the parts of a cell in the order in which they take effect. */
export function orderParts({ commandLines, fortran }: Cell): CellPart[] {
  const codeLines = [
    ...fortran.filter((line) => !isBlankOrComment(line)),
    ...commandLines.flatMap(({ name, body }) => (name === 'sap' ? body.slice(0, 1) : [])),
  ];
  // In a cell with no code, `codeStart` is Infinity, so every command counts as being above the code.
  const [codeStart, lastCodeLineStart] = codeLines.reduce(
    ([min, max], { start }) => [Math.min(min, start), Math.max(max, start)],
    [Infinity, -1],
  );
  const cards = commandLines.filter((commandLine) => roleOf(commandLine) === 'cards');
  const between = (from: number, to: number): CommandLine[] =>
    commandLines.filter(
      (commandLine) => commandLine.span.start > from && commandLine.span.start < to && !hasRole(commandLine, 'cards'),
    );
  const above = between(-1, codeStart);
  const below = between(codeStart, Infinity);
  const amidStatements = between(codeStart, lastCodeLineStart).find((commandLine) =>
    hasRole(commandLine, 'changes-resident', 'boot'),
  );
  if (amidStatements) {
    fail(`%${amidStatements.name} stands among the statements, which are compiled and run as one program`, {
      span: amidStatements.span,
      help: 'move it above them or below them',
    });
  }

  // A setting below the statements is taken to be meant for them, so it takes effect early. There are two exceptions.
  // The same command also stands above them, so this one turns the setting back. Or the cell later resumes or boots.
  const resumesLater = below.some((commandLine) => hasRole(commandLine, 'resume', 'boot'));
  const setAbove = new Set(above.map(({ name }) => name));
  const isEarly = (commandLine: CommandLine): boolean =>
    roleOf(commandLine) === 'input' ||
    (roleOf(commandLine) === 'setting' && !resumesLater && !setAbove.has(commandLine.name));
  const early = below.filter(isEarly);
  const late = below.filter((commandLine) => !isEarly(commandLine));
  const needsCompiledProgram = (commandLine: CommandLine): boolean =>
    codeLines.length > 0 && hasRole(commandLine, 'after-compile');
  const parts: CellPart[] = [
    ...above.filter((commandLine) => !needsCompiledProgram(commandLine)),
    ...early,
    'statements',
    ...above.filter(needsCompiledProgram),
    ...late.filter(({ span }) => span.start < lastCodeLineStart),
    'value',
    ...late.filter(({ span }) => span.start > lastCodeLineStart),
  ];
  return insertCards(parts, cards, codeLines.length > 0);
}
