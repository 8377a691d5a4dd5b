/**
 * Finds the modules that go into a program's object deck (its machine code, punched on cards). It also rejects a
 * program that needs something that a deck lacks, such as tapes or its own FORMAT.
 */
import type { Module } from '../compiler/module.js';
import { DEVICE_CALLS, LIBRARY_SUBPROGRAMS } from '../library/host-calls.js';
import { externalsOf, isStandardFormat, type Resident } from '../loader/resident.js';
import { fail } from '../text/diagnostic.js';
import { ROUTINE_FOR_ENTRY } from './calls.js';

const FORMATTED_ENTRIES: readonly string[] = [DEVICE_CALLS.READ, DEVICE_CALLS.PRINT, DEVICE_CALLS.PUNCH];
const TAPE_ENTRIES: readonly string[] = Object.values(DEVICE_CALLS).filter((entry) => !ROUTINE_FOR_ENTRY[entry]);
const DUMP_ROUTINES = ['DUMP', 'PDUMP'];

interface Problem {
  readonly reason: string;
  readonly help?: string;
}

const CUSTOM_FORMAT: Problem = {
  reason: 'it uses a FORMAT of its own, and a deck has only the standard formats 1 and 2',
  help: 'use format 1 or 2; if a cell has redefined that format, %forget its number to get the standard one back',
};

/** Checks the word at `at`, which refers to an external name. Returns the reason if it would not work in a deck. */
function findProblem({ code }: Module, at: number, resident: Resident): Problem | undefined {
  const { symbol: name = '', external } = code.symbolic[at].operand ?? {};
  const isResidentProcedure = external === 'procedure' && resident.procedures.has(name);
  // A FORMAT is checked below, at the call that uses it.
  if (external === 'variable' || external === 'format' || isResidentProcedure) return undefined;
  if (external === 'statement') {
    const number = parseInt(name, 10);
    return resident.statements.has(number)
      ? undefined
      : { reason: `it goes to statement ${number}, which is not resident` };
  }
  if (DUMP_ROUTINES.includes(name)) return { reason: `it calls ${name}, and a deck has no routine for that` };
  if (external === 'procedure') {
    return LIBRARY_SUBPROGRAMS.includes(name) ? undefined : { reason: `it calls ${name}, which is not resident` };
  }
  if (TAPE_ENTRIES.includes(name)) return { reason: 'it uses a tape, and a deck has no routines for tapes' };
  if (!FORMATTED_ENTRIES.includes(name)) return undefined;
  // In a call that begins a READ, PRINT or PUNCH, the next word names the FORMAT.
  const format = code.symbolic.at(at + 1)?.operand;
  const module = format?.external === 'format' && resident.formats.get(parseInt(format.symbol ?? '', 10));
  return module && isStandardFormat(module) ? undefined : CUSTOM_FORMAT;
}

/** Returns a main program and every module that it can call or jump to. Throws if any of them cannot go in a deck. */
export function collectModules(main: Module, resident: Resident): Module[] {
  const modules = new Set([main]);
  // The loop also visits the modules that it adds.
  for (const module of modules) {
    for (const { at, external } of module.code.relocations) {
      const problem = external && findProblem(module, at, resident);
      if (!problem) continue;
      fail(`${module.title} cannot be punched: ${problem.reason}`, {
        span: module.sections.findLast(({ start }) => start <= at)?.span,
        help: problem.help,
      });
    }
    // Include every target of an assigned GO TO. The ASSIGN that names one may have been in an earlier notebook cell.
    const assignedTargets = [...module.annotations.values()]
      .flat()
      .flatMap((annotation) => (annotation.kind === 'assigned go to' ? annotation.choices : []))
      .flatMap(({ external, symbol = '' }) => (external === 'statement' ? symbol : []));
    const entries = [
      ...externalsOf(module, 'procedure').map((name) => resident.procedures.get(name)),
      ...[...externalsOf(module, 'statement'), ...assignedTargets].map((name) =>
        resident.statements.get(parseInt(name, 10)),
      ),
    ];
    for (const entry of entries) if (entry) modules.add(entry.module);
  }
  return resident.modules.filter((module) => modules.has(module));
}
