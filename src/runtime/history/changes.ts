/**
 * Decides whether a cell changed anything that `%undo` should take back. A cell that only shows a value disturbs the
 * registers and working storage, and loads code for its expression, but none of that counts.
 */
import { COMMON_TOP } from '../../assembler/assemble.js';
import type { AllocatedVariable } from '../../compiler/allocation.js';
import { sizeOf } from '../../compiler/tree.js';
import { addressIn, lengthOf } from '../../loader/layout.js';
import { Resident } from '../../loader/resident.js';
import { haveSameWords } from '../../machine/pages.js';
import { countOf } from '../../util/paged-list.js';
import { isEqual } from '../../util/plain-data.js';
import { isSetIn, type SessionState } from '../state.js';

/** The parts that are replaced whenever they change, and so are compared by identity. */
function identitiesOf(state: SessionState): unknown[] {
  const { loaded, printouts, halt } = state;
  const { modules, procedures, statements, formats, variables } = new Resident(loaded.variables, loaded.modules);
  // A plain variable that has no value comes and goes with the code that mentions it.
  const matters = (variable: AllocatedVariable): boolean =>
    variable.dimensions.length > 0 || variable.sharing !== undefined || isSetIn(state, variable);
  return [
    ...printouts,
    halt,
    modules.findLast(({ kind }) => kind === 'main'),
    ...[...procedures.values(), ...statements.values()].map(({ module }) => module),
    ...formats.values(),
    ...[...variables].flatMap(([name, each]) =>
      matters(each) ? [name, each.block, each.offset, each.dimensions.join()] : [],
    ),
  ];
}

/** The parts that are compared by value. */
function valuesOf({ cpu, loaded, devices, settings }: SessionState): unknown[] {
  const { switches, lights, underflowsToZero, addsAwayFromZero } = cpu.registers;
  const { hopper, drums, tapeAliases, usedTapes, punched, tapeCheck } = devices;
  // Merely naming a tape creates a blank one, and printing a tape marks it as read. Neither counts.
  const tapes = [...devices.tapes].flatMap(([unit, { records, position }]) =>
    countOf(records) > 0 ? [unit, records, position] : [],
  );
  return [
    [switches, lights, underflowsToZero, addsAwayFromZero, settings, ...loaded.formatTexts.values()],
    [hopper.records, hopper.position, hopper.columnChoice, tapes, drums, tapeAliases, usedTapes, punched, tapeCheck],
  ];
}

/** The ranges of core that hold something which a later cell could see. */
function valueRanges({ loaded: { variables, modules, layout } }: SessionState): [start: number, end: number][] {
  const rangeOf = (variable: AllocatedVariable): [number, number] => {
    const top = addressIn(layout, variable);
    return [top + 1 - sizeOf(variable), top + 1];
  };
  const locals = modules.flatMap(({ locals, scratchVariables }) =>
    [...locals].flatMap(([name, variable]) => (scratchVariables?.has(name) ? [] : variable)),
  );
  // An assembly routine keeps its data among its instructions.
  const assembly = [...layout.starts].filter(([piece]) => 'isAssembly' in piece);
  return [
    [COMMON_TOP + 1 - layout.commonSize, COMMON_TOP + 1],
    ...[...variables.values(), ...locals].map(rangeOf),
    ...assembly.map(([piece, start]): [number, number] => [start, start + lengthOf(piece)]),
  ];
}

export function hasChanged(before: SessionState, after: SessionState): boolean {
  const [old, present] = [before, after].map(identitiesOf);
  return (
    old.length !== present.length ||
    old.some((each, at) => each !== present[at]) ||
    !isEqual(valuesOf(before), valuesOf(after)) ||
    valueRanges(after).some(([start, end]) => !haveSameWords(before.cpu.core, after.cpu.core, start, end))
  );
}
