/**
 * Works out what is resident (loaded, and usable by later cells) after a cell is loaded or a name is forgotten. Nothing
 * here touches core. The compiler and the loader both rely on these rules for how long each thing lasts:
 *
 *   a variable       As long as it has a value, or resident code uses it.
 *   an array         Until a DIMENSION gives it another shape, or a FUNCTION takes its name.
 *   EQUIVALENCE      For each name, until that name is declared in another way.
 *   COMMON           Until the next main program with a COMMON statement. The words then keep their values.
 *   a value          Moves with its variable into and out of shared storage, but is lost if the shape changes.
 *   a procedure      Until another is defined with the same name.
 *   a FORMAT         Until another is defined with the same number.
 *   a main program   While it is the latest one, is halted, or has the latest statement with some number.
 *
 * `%forget` removes any of them.
 */
import { COMMON, type AllocatedVariable } from '../compiler/allocation.js';
import { recompile, type Program } from '../compiler/compile.js';
import {
  WHOLE_LANGUAGE,
  type Declarations,
  type Environment,
  type Signature,
  type System,
} from '../compiler/environment.js';
import type { Module } from '../compiler/module.js';
import { partsOf, sameDimensions, shapeText, sizeOf, type DeclaredStorage, type Shape } from '../compiler/tree.js';
import { note, type Diagnostic } from '../text/diagnostic.js';
import { joinWords, truncate } from '../text/words.js';
import { Resident, externalsOf, isStandardFormat } from './resident.js';

/** What must be kept because of the state of the machine, which a `Resident` does not record. */
export interface InUse {
  /** The modules of a halted program that may be resumed. */
  readonly modules: readonly Module[];
  readonly isSet: (variable: AllocatedVariable) => boolean;
}

const sameShape = (a: Shape | undefined, b: Shape): boolean =>
  a !== undefined && sameDimensions(a, b) && a.sharing === b.sharing;

/** Gives a variable a new block of its own. */
function allocateAlone(name: string, shape: Shape): AllocatedVariable {
  return { ...shape, block: { size: sizeOf(shape), title: shapeText(name, shape) }, offset: 0 };
}

/**
 * The shapes of the resident variables after loading a cell that declares `storage` and defines the given procedures.
 */
function shapesAfter(
  storage: DeclaredStorage,
  resident: ReadonlyMap<string, Shape>,
  defined: ReadonlyMap<string, Signature>,
): Map<string, Shape> {
  const shapes = new Map(resident);
  for (const [name, { dimensions, dimensionedAt, sharing }] of resident) {
    // A new COMMON statement replaces the previous one, and a new FUNCTION replaces an array of the same name.
    if (sharing === 'common' && storage.common.size > 0) shapes.set(name, { dimensions, dimensionedAt });
    if (dimensions.length > 0 && defined.get(name)?.kind === 'FUNCTION') shapes.delete(name);
  }
  for (const [name, shape] of storage.shapes) {
    const existing = shapes.get(name);
    const isNew = shape.sharing || !existing || !sameDimensions(existing, shape);
    shapes.set(name, isNew ? shape : { ...existing, dimensionedAt: shape.dimensionedAt });
  }
  return shapes;
}

/** Describes what is resident in the form that the compiler needs. */
export function environmentOf({ variables, procedures, statements, formats }: Resident, system: System): Environment {
  return {
    variables,
    procedures: new Map([...procedures].map(([name, { signature }]) => [name, signature])),
    statements: new Map([...statements].map(([number, { module }]) => [number, module.origin])),
    formats: new Set(formats.keys()),
    system,
    shapesAfter: (storage, defined) => shapesAfter(storage, variables, defined),
  };
}

/** The environment in which a cell compiles as it did before, given the declarations that it was compiled with. */
export function environmentFrom({ variables, procedures, statements, formats }: Declarations): Environment {
  return {
    variables,
    procedures: new Map(procedures.map((signature) => [signature.name, signature])),
    statements: new Map(statements.map((number) => [number, 'an earlier cell'])),
    formats: new Set(formats),
    system: WHOLE_LANGUAGE,
    shapesAfter: (storage, defined) => shapesAfter(storage, variables, defined),
  };
}

/** Finds the variables that have moved to other storage with the same dimensions. The loader copies their values. */
export function findMovedVariables(
  before: Resident,
  after: Resident,
): { from: AllocatedVariable; to: AllocatedVariable }[] {
  return [...after.variables].flatMap(([name, to]) => {
    const from = before.variables.get(name);
    return from && (from.block !== to.block || from.offset !== to.offset) && sameDimensions(from, to)
      ? { from, to }
      : [];
  });
}

/** Allocates the resident variables for a new program. A variable that has not changed keeps its storage. */
function variablesAfter(
  resident: Resident,
  { shapes, storage, modules, checked }: Program,
  notes: Diagnostic[],
): Map<string, AllocatedVariable> {
  const declared = new Map<string, Pick<AllocatedVariable, 'block' | 'offset'>>();
  for (const [name, offset] of storage.common.offsets) declared.set(name, { block: COMMON, offset });
  for (const { offsets, size } of storage.groups) {
    const block = { size, title: `EQUIVALENCE (${truncate([...offsets.keys()].join(', '))})` };
    for (const [name, offset] of offsets) declared.set(name, { block, offset });
  }

  const variables = new Map(resident.variables);
  // A new procedure takes its name from any old variable. The loop below puts back the variables that are in `shapes`.
  for (const { signature } of modules.flatMap(({ procedures }) => procedures)) variables.delete(signature.name);
  const leftCommon: string[] = [];
  const assignedNames = new Set(
    checked.body.flatMap((each) => partsOf(each).assigned.map(({ variable }) => variable.name)),
  );
  for (const [name, shape] of shapes) {
    const old = resident.variables.get(name);
    const sharedLocation = declared.get(name);
    const unchanged = !sharedLocation && sameShape(old, shape) ? old : undefined;
    const { block, offset } = sharedLocation ?? unchanged ?? allocateAlone(name, shape);
    const isSetWithoutDeclaration =
      unchanged?.sharing && (unchanged.isSetWithoutDeclaration || assignedNames.has(name));
    variables.set(name, { ...shape, block, offset, isSetWithoutDeclaration });
    if (old?.sharing === 'common' && shape.sharing !== 'common') leftCommon.push(name);
  }
  if (leftCommon.length > 0) {
    notes.push(
      note(`${truncate(joinWords(leftCommon), 80)} ${leftCommon.length > 1 ? 'are' : 'is'} no longer in COMMON`),
    );
  }
  return variables;
}

/** Drops the modules that nothing can reach, because all that they define has been redefined. `pinned` ones stay. */
function dropUnreachable(modules: readonly Module[], pinned: readonly Module[]): Module[] {
  // A `Resident` with no variables is enough to find the latest definition of each name and number.
  const { procedures, statements, formats } = new Resident(new Map(), modules);
  const latest = [...procedures.values(), ...statements.values()].map(({ module }) => module);
  const live = new Set([
    ...modules.filter(isStandardFormat),
    ...pinned,
    ...latest,
    ...formats.values(),
    modules.findLast(({ kind }) => kind === 'main'),
  ]);
  return modules.filter((module) => live.has(module));
}

/** The session's variables that a module uses. A subprogram, which has its own `storage`, uses none. */
const namesUsedBy = (module: Module): Iterable<string> =>
  module.storage ? [] : module.isAssembly ? externalsOf(module, 'variable') : module.variables.keys();

/**
 * Makes the modules and the variables agree. Code has the shapes of its arrays built in, so a module that was compiled
 * for another shape is recompiled. Then any variable that the code needs is added to `variables`, and scalars that are
 * unused, unshared and unset are removed.
 */
function reconcile(
  variables: Map<string, AllocatedVariable>,
  modules: readonly Module[],
  inUse: InUse,
  notes: Diagnostic[],
): Resident {
  const isStale = ({ unit, variables: used }: Module): boolean =>
    unit !== undefined && [...used].some(([name, shape]) => !sameShape(variables.get(name), shape));
  // Recompile in the whole language (system 4), whatever `%system` has been set to since.
  const environment = modules.some(isStale) ? environmentOf(new Resident(variables, modules), 4) : undefined;
  const upToDate = modules.flatMap((module) => {
    if (!environment || !isStale(module)) return module;
    const recompiled = recompile(module, environment);
    if (!recompiled && module.kind === 'procedure') {
      notes.push(note(`${module.title} no longer fits the arrays that it uses, and is forgotten`));
    }
    const becameArray = [...module.variables.values()].find(
      ({ name, dimensions }) => dimensions.length === 0 && variables.get(name)?.dimensions.length,
    );
    if (recompiled && becameArray && module.kind === 'procedure') {
      notes.push(
        note(
          `${module.title} of ${module.origin} uses ${becameArray.name}, which now means the first element of an array`,
        ),
      );
    }
    return recompiled ?? [];
  });

  const used = new Set(upToDate.flatMap((module) => [...namesUsedBy(module)]));
  for (const name of used) if (!variables.has(name)) variables.set(name, allocateAlone(name, { dimensions: [] }));
  for (const [name, variable] of variables) {
    if (!used.has(name) && variable.dimensions.length === 0 && !variable.sharing && !inUse.isSet(variable)) {
      variables.delete(name);
    }
  }
  return new Resident(variables, upToDate);
}

/** What will be resident once a program is loaded. Adds to `notes` any side effects that the user should know of. */
export function afterLoading(resident: Resident, program: Program, inUse: InUse, notes: Diagnostic[]): Resident {
  // A variable that the cell only shows is used by no module. Count it as set, or `reconcile` might remove it.
  const shown = program.result?.value;
  const isSet = (variable: AllocatedVariable): boolean =>
    inUse.isSet(variable) ||
    (shown?.kind === 'lvalue' && resident.variables.get(shown.variable.name)?.block === variable.block);
  const modules = dropUnreachable([...resident.modules, ...program.modules], [...inUse.modules, ...program.modules]);
  return reconcile(variablesAfter(resident, program, notes), modules, { ...inUse, isSet }, notes);
}

/**
 * What will be resident after `%forget name`. The name may be a variable, a procedure, or the number of a statement or
 * FORMAT. Returns undefined if nothing has that name.
 */
export function afterForgetting(
  resident: Resident,
  name: string,
  inUse: InUse,
  notes: Diagnostic[],
): Resident | undefined {
  const variables = new Map(resident.variables);
  const defines = (module: Module): boolean =>
    module.procedures.some(({ signature }) => signature.name === name) ||
    module.statements.has(Number(name)) ||
    (module.formats.includes(Number(name)) && !isStandardFormat(module));
  const wasVariable = variables.delete(name);
  if (!wasVariable && !resident.modules.some(defines)) return undefined;
  // Drop old main programs and expressions that use the variable, or `reconcile` would create it again.
  const uses = (module: Module): boolean =>
    (module.kind === 'main' || module.kind === 'result') && module.variables.has(name);
  return reconcile(
    variables,
    resident.modules.filter((module) => !defines(module) && !uses(module)),
    inUse,
    notes,
  );
}

/** Adds a scalar variable, unless the name already exists. The next load drops it again unless it has been set. */
export function withVariable(resident: Resident, name: string): Resident {
  const { variables, modules } = resident;
  return variables.has(name)
    ? resident
    : new Resident(new Map(variables).set(name, allocateAlone(name, { dimensions: [] })), modules);
}
