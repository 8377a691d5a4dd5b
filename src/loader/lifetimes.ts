/**
 * How long each kind of name lives. The compiler and the loader both ask here.
 *
 *   a variable       For as long as it has a value, or resident code names it.
 *   an array         Until a DIMENSION gives it another shape, or a FUNCTION takes its name.
 *   EQUIVALENCE      For each name, until it is declared in another way.
 *   COMMON           Until the next COMMON of a main program. Its words outlive its names.
 *   a value          Goes with its variable into and out of shared storage, but not into another shape.
 *   a procedure,
 *   or a FORMAT      Until another has its name or number.
 *   a main program   While it is the latest, is halted, or has the latest statement of some number.
 *
 * `%forget` ends any of them.
 */
import { recompile, type Program } from '../compiler/compile.js';
import type { Environment, Signature, System } from '../compiler/environment.js';
import type { Module } from '../compiler/module.js';
import { partsOf, sameDimensions, shapeText, sizeOf, type Shape, type DeclaredStorage } from '../compiler/tree.js';
import { note, type Diagnostic } from '../text/diagnostic.js';
import { truncate, joinWords } from '../text/words.js';
import { COMMON, Resident, STANDARD_FORMATS, externalsOf, type Block, type AllocatedVariable } from './resident.js';

/** What only the running machine knows. */
export interface InUse {
  /** The modules of a program that is halted and may go on. */
  readonly modules: readonly Module[];
  readonly isSet: (variable: AllocatedVariable) => boolean;
}

const sameShape = (a: Shape | undefined, b: Shape): boolean =>
  a !== undefined && sameDimensions(a, b) && a.sharing === b.sharing;

function ownHome(name: string, shape: Shape): AllocatedVariable {
  return { ...shape, block: { size: sizeOf(shape), title: shapeText(name, shape) }, offset: 0 };
}

/** The resident variables as they will be once a main program's declarations hold. */
function shapesAfter(
  storage: DeclaredStorage,
  resident: ReadonlyMap<string, Shape>,
  defined: ReadonlyMap<string, Signature>,
): Map<string, Shape> {
  const shapes = new Map(resident);
  for (const [name, { dimensions, dimensionedAt, sharing }] of resident) {
    // A new COMMON statement replaces the last, and a new FUNCTION an array of its name.
    if (sharing === 'common' && storage.common.size > 0) shapes.set(name, { dimensions, dimensionedAt });
    if (dimensions.length > 0 && defined.get(name)?.kind === 'FUNCTION') shapes.delete(name);
  }
  for (const [name, shape] of storage.shapes) {
    const kept = shapes.get(name);
    const isNew = shape.sharing || !kept || !sameDimensions(kept, shape);
    shapes.set(name, isNew ? shape : { ...kept, dimensionedAt: shape.dimensionedAt });
  }
  return shapes;
}

/** What the compiler is told of what is resident. */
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

/** The variables that have a new home, and take their values along. */
export function movedValues(before: Resident, after: Resident): { from: AllocatedVariable; to: AllocatedVariable }[] {
  return [...after.variables].flatMap(([name, to]) => {
    const from = before.variables.get(name);
    return from && (from.block !== to.block || from.offset !== to.offset) && sameDimensions(from, to)
      ? { from, to }
      : [];
  });
}

function variablesAfter(
  resident: Resident,
  { shapes, storage, modules, checked }: Program,
  notes: Diagnostic[],
): Map<string, AllocatedVariable> {
  const declared = new Map<string, { block: Block; offset: number }>();
  for (const [name, offset] of storage.common.offsets) declared.set(name, { block: COMMON, offset });
  for (const { offsets, size } of storage.groups) {
    const block = { size, title: `EQUIVALENCE (${truncate([...offsets.keys()].join(', '))})` };
    for (const [name, offset] of offsets) declared.set(name, { block, offset });
  }

  const variables = new Map(resident.variables);
  for (const { signature } of modules.flatMap(({ procedures }) => procedures)) variables.delete(signature.name);
  const leftCommon: string[] = [];
  const setHere = new Set(checked.body.flatMap((each) => partsOf(each).set.map(({ variable }) => variable.name)));
  for (const [name, shape] of shapes) {
    const old = resident.variables.get(name);
    const home = declared.get(name);
    const kept = !home && sameShape(old, shape) ? old : undefined;
    const { block, offset } = home ?? kept ?? ownHome(name, shape);
    const isUsedApart = kept?.sharing && (kept.isUsedApart || setHere.has(name));
    variables.set(name, { ...shape, block, offset, isUsedApart });
    if (old?.sharing === 'common' && shape.sharing !== 'common') leftCommon.push(name);
  }
  if (leftCommon.length > 0) {
    notes.push(
      note(`${truncate(joinWords(leftCommon), 80)} ${leftCommon.length > 1 ? 'are' : 'is'} no longer in COMMON`),
    );
  }
  return variables;
}

/** Drops the modules that nothing can reach: all that they define has been defined again. */
function reachable(modules: readonly Module[], kept: readonly Module[]): Module[] {
  const { procedures, statements, formats } = new Resident(new Map(), modules);
  const latest = [...procedures.values(), ...statements.values()].map(({ module }) => module);
  const live = new Set([
    ...STANDARD_FORMATS,
    ...kept,
    ...latest,
    ...formats.values(),
    modules.findLast(({ kind }) => kind === 'main'),
  ]);
  return modules.filter((module) => live.has(module));
}

const namesUsedBy = (module: Module): Iterable<string> =>
  module.storage ? [] : module.isAssembly ? externalsOf(module, 'variable') : module.variables.keys();

/** Code has the shapes of its arrays built in, so what was compiled for another shape is compiled again. */
function reconciled(
  variables: Map<string, AllocatedVariable>,
  modules: readonly Module[],
  inUse: InUse,
  notes: Diagnostic[],
): Resident {
  const isStale = ({ unit, variables: used }: Module): boolean =>
    unit !== undefined && [...used].some(([name, shape]) => !sameShape(variables.get(name), shape));
  const environment = modules.some(isStale) ? environmentOf(new Resident(variables, modules), 4) : undefined;
  const current = modules.flatMap((module) => {
    if (!environment || !isStale(module)) return module;
    const again = recompile(module, environment);
    if (!again && module.kind === 'procedure') {
      notes.push(note(`${module.title} no longer fits the arrays that it uses, and is forgotten`));
    }
    const grown = [...module.variables.values()].find(
      ({ name, dimensions }) => dimensions.length === 0 && variables.get(name)?.dimensions.length,
    );
    if (again && grown && module.kind === 'procedure') {
      notes.push(
        note(`${module.title} of ${module.origin} uses ${grown.name}, which now means the first element of an array`),
      );
    }
    return again ?? [];
  });

  const used = new Set(current.flatMap((module) => [...namesUsedBy(module)]));
  for (const name of used) if (!variables.has(name)) variables.set(name, ownHome(name, { dimensions: [] }));
  for (const [name, variable] of variables) {
    if (!used.has(name) && variable.dimensions.length === 0 && !variable.sharing && !inUse.isSet(variable)) {
      variables.delete(name);
    }
  }
  return new Resident(variables, current);
}

export function afterLoading(resident: Resident, program: Program, inUse: InUse, notes: Diagnostic[]): Resident {
  const shown = program.result?.value;
  const isSet = (variable: AllocatedVariable): boolean =>
    inUse.isSet(variable) ||
    (shown?.kind === 'lvalue' && resident.variables.get(shown.variable.name)?.block === variable.block);
  const modules = reachable([...resident.modules, ...program.modules], [...inUse.modules, ...program.modules]);
  return reconciled(variablesAfter(resident, program, notes), modules, { ...inUse, isSet }, notes);
}

/** Without a variable or procedure, or a statement or FORMAT number. Undefined if nothing has that name. */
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
    (module.formats.includes(Number(name)) && !STANDARD_FORMATS.includes(module));
  if (!variables.delete(name) && !resident.modules.some(defines)) return undefined;
  // An old program would only bring the variable back.
  const uses = (module: Module): boolean =>
    (module.kind === 'main' || module.kind === 'result') && module.variables.has(name);
  return reconciled(
    variables,
    resident.modules.filter((module) => !defines(module) && !uses(module)),
    inUse,
    notes,
  );
}

/** With a plain variable of this name, unless there is one. It lasts only if it is then set. */
export function withVariable(resident: Resident, name: string): Resident {
  const { variables, modules } = resident;
  return variables.has(name)
    ? resident
    : new Resident(new Map(variables).set(name, ownHome(name, { dimensions: [] })), modules);
}
