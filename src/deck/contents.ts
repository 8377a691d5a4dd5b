/** What goes into a program's object deck, and what cannot. */
import type { Module } from '../compiler/module.js';
import { DEVICE_CALLS, LIBRARY_SUBPROGRAMS } from '../library/host-calls.js';
import { STANDARD_FORMATS, externalsOf, type Resident } from '../loader/resident.js';
import { refuse } from '../text/diagnostic.js';
import { SERVED } from './calls.js';

const FORMATTED: readonly string[] = [DEVICE_CALLS.READ, DEVICE_CALLS.PRINT, DEVICE_CALLS.PUNCH];
const ON_TAPE: readonly string[] = Object.values(DEVICE_CALLS).filter((entry) => !SERVED[entry]);
const DUMPS = ['DUMP', 'PDUMP'];

/** Why the word at `at`, which names something outside its module, would not work in a deck. */
function obstacle({ code }: Module, at: number, resident: Resident): string | undefined {
  const { symbol: name = '', external } = code.symbolic[at].operand ?? {};
  const isOwn = external === 'procedure' && resident.procedures.has(name);
  if (external === 'variable' || external === 'format' || isOwn) return undefined;
  if (external === 'statement') {
    return resident.statements.has(parseInt(name, 10))
      ? undefined
      : `it goes to statement ${parseInt(name, 10)}, which is not resident`;
  }
  if (DUMPS.includes(name)) return `it calls ${name}, which only the host can do`;
  if (external === 'procedure') {
    return LIBRARY_SUBPROGRAMS.includes(name) ? undefined : `it calls ${name}, which is not resident`;
  }
  if (ON_TAPE.includes(name)) return 'it uses a tape, and a deck has no routines for those';
  const format = code.symbolic.at(at + 1)?.operand;
  const isStandard =
    format?.external === 'format' &&
    STANDARD_FORMATS.includes(resident.formats.get(parseInt(format.symbol ?? '', 10)) as Module);
  return FORMATTED.includes(name) && !isStandard
    ? 'it uses a FORMAT of its own, and a deck has only the standard formats 1 and 2'
    : undefined;
}

/** A program, and all that it can call or go to. */
export function modulesFor(main: Module, resident: Resident): Module[] {
  const modules = new Set([main]);
  for (const module of modules) {
    for (const { at, external } of module.code.relocations) {
      const problem = external && obstacle(module, at, resident);
      if (!problem) continue;
      refuse(`${module.title} cannot be punched: ${problem}`, {
        span: module.sections.findLast(({ start }) => start <= at)?.span,
        help: problem.includes('FORMAT')
          ? 'use format 1 or 2; if a cell has defined its own by that number, %forget the number'
          : undefined,
      });
    }
    // An earlier cell may have done the ASSIGN.
    const assigned = [...module.marks.values()]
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
