/** What goes into a program's object deck, and what cannot. */
import type { Module } from '../compiler/module.js';
import { DEVICE_CALLS, LIBRARY_SUBPROGRAMS } from '../library/host-calls.js';
import { STANDARD_FORMATS, externalsOf, type Resident } from '../loader/resident.js';
import { fail } from '../text/diagnostic.js';
import { SERVED } from './calls.js';

const FORMATTED: readonly string[] = [DEVICE_CALLS.READ, DEVICE_CALLS.PRINT, DEVICE_CALLS.PUNCH];
const ON_TAPE: readonly string[] = Object.values(DEVICE_CALLS).filter((entry) => !SERVED[entry]);
const DUMPS = ['DUMP', 'PDUMP'];

interface Obstacle {
  readonly problem: string;
  readonly help?: string;
}

const OWN_FORMAT: Obstacle = {
  problem: 'it uses a FORMAT of its own, and a deck has only the standard formats 1 and 2',
  help: 'use format 1 or 2; if a cell has defined its own by that number, %forget the number',
};

/** Why the word at `at`, which names something outside its module, would not work in a deck. */
function obstacle({ code }: Module, at: number, resident: Resident): Obstacle | undefined {
  const { symbol: name = '', external } = code.symbolic[at].operand ?? {};
  const isOwn = external === 'procedure' && resident.procedures.has(name);
  if (external === 'variable' || external === 'format' || isOwn) return undefined;
  if (external === 'statement') {
    const number = parseInt(name, 10);
    return resident.statements.has(number)
      ? undefined
      : { problem: `it goes to statement ${number}, which is not resident` };
  }
  if (DUMPS.includes(name)) return { problem: `it calls ${name}, which only the host can do` };
  if (external === 'procedure') {
    return LIBRARY_SUBPROGRAMS.includes(name) ? undefined : { problem: `it calls ${name}, which is not resident` };
  }
  if (ON_TAPE.includes(name)) return { problem: 'it uses a tape, and a deck has no routines for those' };
  const format = code.symbolic.at(at + 1)?.operand;
  const isStandard =
    format?.external === 'format' &&
    STANDARD_FORMATS.includes(resident.formats.get(parseInt(format.symbol ?? '', 10)) as Module);
  return FORMATTED.includes(name) && !isStandard ? OWN_FORMAT : undefined;
}

/** A program, and all that it can call or go to. */
export function modulesFor(main: Module, resident: Resident): Module[] {
  const modules = new Set([main]);
  for (const module of modules) {
    for (const { at, external } of module.code.relocations) {
      const found = external && obstacle(module, at, resident);
      if (!found) continue;
      fail(`${module.title} cannot be punched: ${found.problem}`, {
        span: module.sections.findLast(({ start }) => start <= at)?.span,
        help: found.help,
      });
    }
    // An earlier cell may have done the ASSIGN.
    const assigned = [...module.annotations.values()]
      .flat()
      .flatMap((mark) => (mark.kind === 'assigned go to' ? mark.choices : []))
      .flatMap(({ external, symbol = '' }) => (external === 'statement' ? symbol : []));
    const entries = [
      ...externalsOf(module, 'procedure').map((name) => resident.procedures.get(name)),
      ...[...externalsOf(module, 'statement'), ...assigned].map((name) => resident.statements.get(parseInt(name, 10))),
    ];
    for (const entry of entries) if (entry) modules.add(entry.module);
  }
  return resident.modules.filter((module) => modules.has(module));
}
