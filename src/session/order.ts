/** The order in which a cell's parts are dealt with. */
import type { Request, Role } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { cardsOperands } from '../commands/cards.js';
import { addTo } from '../util/collections.js';
import { fail } from '../text/diagnostic.js';
import { isComment, type Cell } from './cell.js';

/** `statements` is all the FORTRAN and assembly of the cell, and `value` the expression on its last line. */
type Item = Request | 'statements' | 'value';

export const roleOf = (request: Request): Role | undefined => COMMANDS.get(request.name)?.role?.(request);

const hasRole = (item: Item, ...roles: Role[]): boolean =>
  typeof item !== 'string' && roles.some((role) => roleOf(item) === role);

/** Puts each `%cards` just before what is to read it. That is the first thing that can, unless the cell boots. */
function withCards(items: readonly Item[], cards: readonly Request[], hasCode: boolean): Item[] {
  const reads = (item: Item): boolean =>
    typeof item === 'string' ? hasCode : item.name === 'load' || hasRole(item, 'resume');
  const firstReader = items.find(reads);
  const [boots, resumes] = (['boot', 'resume'] as const).map((role) => items.filter((item) => hasRole(item, role)));
  function readerOf({ span }: Request): Item | undefined {
    const isBelow = (item: Item): boolean => typeof item !== 'string' && item.span.start > span.start;
    return boots.length === 0 ? firstReader : (boots.find(isBelow) ?? resumes.find(isBelow) ?? boots.at(-1));
  }
  const groups = new Map<Item | undefined, Request[]>();
  for (const request of cards) addTo(groups, readerOf(request), request);
  return [...items, undefined].flatMap((item) => {
    const own = groups.get(item) ?? [];
    const second = own.slice(1).find(({ text }) => !cardsOperands(text).adds);
    if (second) {
      fail('a cell can have only one %cards that replaces the hopper', {
        span: second.span,
        help: '%cards add puts more cards behind the others',
      });
    }
    return item ? [...own, item] : own;
  });
}

export function ordered({ requests, fortran }: Cell): Item[] {
  const code = [
    ...fortran.filter((line) => !isComment(line)),
    ...requests.flatMap(({ name, body }) => (name === 'sap' ? body.slice(0, 1) : [])),
  ];
  const [first, last] = code.reduce(
    ([least, most], { start }) => [Math.min(least, start), Math.max(most, start)],
    [Infinity, -1],
  );
  const cards = requests.filter((request) => roleOf(request) === 'cards');
  const between = (from: number, to: number): Request[] =>
    requests.filter((request) => request.span.start > from && request.span.start < to && !hasRole(request, 'cards'));
  const above = between(-1, first);
  const below = between(first, Infinity);
  const amid = between(first, last).find((request) => hasRole(request, 'upheaval', 'boot'));
  if (amid) {
    fail(`%${amid.name} stands among the statements, which are compiled and run as one program`, {
      span: amid.span,
      help: 'move it above them or below them',
    });
  }

  // A setting below the statements is meant for them, unless it undoes one above or leads up to a later Start.
  const goesOn = below.some((request) => hasRole(request, 'resume', 'boot'));
  const setAbove = new Set(above.map(({ name }) => name));
  const isEarly = (request: Request): boolean =>
    roleOf(request) === 'input' || (roleOf(request) === 'setting' && !goesOn && !setAbove.has(request.name));
  const early = below.filter(isEarly);
  const late = below.filter((request) => !isEarly(request));
  const isProduct = (request: Request): boolean => code.length > 0 && hasRole(request, 'product');
  const items: Item[] = [
    ...above.filter((request) => !isProduct(request)),
    ...early,
    'statements',
    ...above.filter(isProduct),
    ...late.filter(({ span }) => span.start < last),
    'value',
    ...late.filter(({ span }) => span.start > last),
  ];
  return withCards(items, cards, code.length > 0);
}
