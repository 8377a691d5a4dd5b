/**
 * Decides the order in which the parts of a cell take effect. That is mostly from top to bottom, but all the statements
 * run as one program, and some commands take effect before it even if they stand below it (see `Role`).
 */
import { parseCardsOperands } from '../commands/cards.js';
import type { CommandLine, Role } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { fail } from '../text/diagnostic.js';
import { addTo } from '../util/collections.js';
import { isComment, type Cell } from './cell.js';

/**
 * A command, or `statements` for all the FORTRAN and assembly of the cell, or `value` for the expression on its last
 * line.
 */
type CellPart = CommandLine | 'statements' | 'value';

export const roleOf = (request: CommandLine): Role | undefined => COMMANDS.get(request.name)?.role?.(request);

const hasRole = (part: CellPart, ...roles: Role[]): boolean =>
  typeof part !== 'string' && roles.some((role) => roleOf(part) === role);

/**
 * Puts each `%cards` just before the first part that can read cards. In a cell that boots, it goes before the next
 * `%boot` below it, or failing that before the next command that resumes.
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
  const groups = new Map<CellPart | undefined, CommandLine[]>();
  for (const request of cards) addTo(groups, readerOf(request), request);
  return [...parts, undefined].flatMap((part) => {
    const itsCards = groups.get(part) ?? [];
    const second = itsCards.slice(1).find(({ text }) => !parseCardsOperands(text).adds);
    if (second) {
      fail('a cell can have only one %cards that replaces the hopper', {
        span: second.span,
        help: '%cards add puts more cards behind the others',
      });
    }
    return part ? [...itsCards, part] : itsCards;
  });
}

export function orderParts({ requests, fortran }: Cell): CellPart[] {
  const code = [
    ...fortran.filter((line) => !isComment(line)),
    ...requests.flatMap(({ name, body }) => (name === 'sap' ? body.slice(0, 1) : [])),
  ];
  const [first, last] = code.reduce(
    ([min, max], { start }) => [Math.min(min, start), Math.max(max, start)],
    [Infinity, -1],
  );
  const cards = requests.filter((request) => roleOf(request) === 'cards');
  const between = (from: number, to: number): CommandLine[] =>
    requests.filter((request) => request.span.start > from && request.span.start < to && !hasRole(request, 'cards'));
  const above = between(-1, first);
  const below = between(first, Infinity);
  const amidStatements = between(first, last).find((request) => hasRole(request, 'changes-resident', 'boot'));
  if (amidStatements) {
    fail(`%${amidStatements.name} stands among the statements, which are compiled and run as one program`, {
      span: amidStatements.span,
      help: 'move it above them or below them',
    });
  }

  // A setting below the statements is taken to be meant for them. The exceptions are a setting that is also made above
  // them, which this one turns back, and a setting in a cell that resumes or boots later.
  const resumesLater = below.some((request) => hasRole(request, 'resume', 'boot'));
  const setAbove = new Set(above.map(({ name }) => name));
  const isEarly = (request: CommandLine): boolean =>
    roleOf(request) === 'input' || (roleOf(request) === 'setting' && !resumesLater && !setAbove.has(request.name));
  const early = below.filter(isEarly);
  const late = below.filter((request) => !isEarly(request));
  const needsCompiledProgram = (request: CommandLine): boolean => code.length > 0 && hasRole(request, 'after-compile');
  const parts: CellPart[] = [
    ...above.filter((request) => !needsCompiledProgram(request)),
    ...early,
    'statements',
    ...above.filter(needsCompiledProgram),
    ...late.filter(({ span }) => span.start < last),
    'value',
    ...late.filter(({ span }) => span.start > last),
  ];
  return insertCards(parts, cards, code.length > 0);
}
