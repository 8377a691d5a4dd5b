/**
 * Warns when a declaration from an earlier cell changes what this cell means, and this cell shows no sign of expecting
 * that. Declarations stay in force from cell to cell, so they are easily forgotten. plan.ts calls this after it
 * compiles a cell. COMMON and EQUIVALENCE are the declarations that make names share storage. These are the cases:
 *
 *   DIMENSION      An array's name stands where one number is wanted, and the cell never gives it a subscript.
 *   EQUIVALENCE    Two names for the same storage are both assigned, or are both read in one assignment.
 *   COMMON         The cell defines a subprogram that has another name for the same storage.
 *
 * There is also a warning if the cell looks like an edited copy of the one that had the EQUIVALENCE or COMMON, with
 * that declaration taken out.
 */
import { COMMON, type AllocatedVariable } from '../compiler/allocation.js';
import type { Program } from '../compiler/compile.js';
import { offsetOf } from '../compiler/generate/offset.js';
import { isFunctionName } from '../compiler/intrinsics.js';
import {
  partsOf,
  shapeText,
  sizeOf,
  valuesIn,
  type LValue,
  type StatementParts,
  type TypedExpression,
} from '../compiler/tree.js';
import type { Resident } from '../loader/resident.js';
import { warning, type Diagnostic } from '../text/diagnostic.js';
import type { Source, Span } from '../text/source.js';

/** The words of a variable's block of storage that a use may touch, from offset `from` up to but not including `to`. */
interface StorageRange {
  readonly allocated: AllocatedVariable;
  readonly from: number;
  readonly to: number;
}

/** One use of a variable in this cell. */
interface VariableUse extends StorageRange {
  readonly lvalue: LValue;
}

/** Only this many uses in a list are checked for overlaps, because each is compared with all the others. */
const MAX_USES_COMPARED = 100;

const cellNameOf = (span: Span | undefined): string => span?.source.name ?? 'an earlier cell';
const overlaps = (a: StorageRange, b: StorageRange): boolean =>
  a.allocated.block === b.allocated.block && a.from < b.to && b.from < a.to;
const wholeRangeOf = (allocated: AllocatedVariable): StorageRange => ({
  allocated,
  from: allocated.offset,
  to: allocated.offset + sizeOf(allocated),
});

/**
 * Finds the uses of arrays and of variables that share storage. An element with constant subscripts touches one word,
 * and any other use may touch the whole variable.
 */
function findUses(values: readonly TypedExpression[], resident: Resident): VariableUse[] {
  return values.flatMap((lvalue) => {
    const allocated =
      lvalue.kind === 'lvalue' && lvalue.variable.home === 'storage' && resident.variables.get(lvalue.variable.name);
    if (!allocated || (allocated.dimensions.length === 0 && !allocated.sharing)) return [];
    const { terms, displacement } = offsetOf(lvalue);
    const from = allocated.offset - displacement;
    return lvalue.subscripts.length > 0 && terms.length === 0
      ? { lvalue, allocated, from, to: from + 1 }
      : { lvalue, ...wholeRangeOf(allocated) };
  });
}

/** Warns, once for each name, where an earlier cell's array is used as if it were a single number. */
function staleArrayWarnings(
  { checked, definitions, result, storage }: Program,
  parts: readonly StatementParts[],
  resident: Resident,
): Diagnostic[] {
  // The values in the cell's function statements, and in a last line that is an expression to show.
  const otherValues = [...definitions.map(({ body }) => body), ...(result?.module ? [result.value] : [])].flatMap(
    (each) => valuesIn(each),
  );
  const allValues = [...parts.flatMap(({ values }) => values), ...otherValues];
  const calls = [
    ...checked.body.flatMap((each) => (each.kind === 'call' ? { ...each, name: each.callee.name } : [])),
    ...allValues.filter((value) => value.kind === 'call'),
  ];
  const passedAsArrays = new Set(
    calls.flatMap(({ name, arguments: args }) => {
      const { module, signature } = resident.procedures.get(name) ?? {};
      // A parameter that nothing is known about, as in assembly, is assumed to take an array.
      const takesArray = (at: number): boolean =>
        module?.variables.get(signature?.parameters?.[at]?.name ?? '')?.dimensions.length !== 0;
      return isFunctionName(name) ? [] : args.filter((_, at) => takesArray(at));
    }),
  );
  const uses = findUses(allValues, resident);
  const arrayUses = uses.filter(({ lvalue }) => lvalue.subscripts.length > 0 || passedAsArrays.has(lvalue));
  const namesToSkip = new Set([...arrayUses.map(({ lvalue }) => lvalue.variable.name), ...storage.dimensioned]);
  // Input and output statements are left out, since a bare name there means the whole array.
  const inFormulas = [
    ...checked.body.flatMap((each, at) => (each.kind === 'device' ? [] : parts[at].values)),
    ...otherValues,
  ];
  return findUses(inFormulas, resident).flatMap(
    ({
      lvalue: {
        variable: { name },
        span,
      },
      allocated,
    }) => {
      if (allocated.dimensions.length === 0 || namesToSkip.has(name)) return [];
      namesToSkip.add(name);
      return warning(
        `${name} is still the array ${shapeText(name, allocated)} of ${cellNameOf(allocated.dimensionedAt)}`,
        {
          span,
          help: `%forget ${name} frees the name`,
          note: 'in a formula the name alone means the first element; in a READ or PRINT list it means the whole array',
        },
      );
    },
  );
}

/** Makes the warning that a variable still shares its storage, with the variable `other` if that is known. */
function sharingWarning(
  {
    lvalue: {
      variable: { name },
      span,
    },
    allocated,
  }: VariableUse,
  other: string | undefined,
): Diagnostic {
  const statement = `${allocated.sharing?.toUpperCase()} of ${cellNameOf(allocated.sharedAt)}`;
  return warning(
    other ? `${name} shares its storage with ${other}, by the ${statement}` : `${name} is still in the ${statement}`,
    {
      span,
      help: `%forget ${name} gives it storage of its own; if the sharing is meant, declare it in this cell too`,
    },
  );
}

/**
 * Whether a cell repeats at least two thirds of the lines of an earlier one, not counting declarations and commands.
 */
function isEditOf(earlier: Source, cell: Source): boolean {
  const linesIn = ({ text }: Source): string[] => text.replace(/[ \t]/g, '').toUpperCase().split('\n');
  const cellLines = new Set(linesIn(cell));
  const lines = linesIn(earlier).filter((line) => !/^(DIMENSION|COMMON|EQUIVALENCE|%|$)/.test(line));
  return lines.length > 1 && 3 * lines.filter((line) => cellLines.has(line)).length >= 2 * lines.length;
}

/** Warns, once for each block of storage, where an earlier cell's COMMON or EQUIVALENCE seems to be forgotten. */
function staleSharingWarnings(
  { checked, storage, modules }: Program,
  parts: readonly StatementParts[],
  resident: Resident,
): Diagnostic[] {
  // Finds the uses of shared variables whose sharing this cell does not declare.
  const staleUsesIn = (values: readonly TypedExpression[]): VariableUse[] =>
    findUses(values, resident).filter(
      ({ lvalue, allocated }) => allocated.sharing && !storage.shapes.get(lvalue.variable.name)?.sharing,
    );
  const uses = staleUsesIn(parts.flatMap(({ values }) => values));
  if (uses.length === 0) return [];

  const warningByBlock = new Map<AllocatedVariable['block'], Diagnostic>();
  function warnOfOverlaps(
    candidates: readonly VariableUse[],
    others: readonly (readonly [string, StorageRange])[],
  ): void {
    for (const use of candidates.slice(0, MAX_USES_COMPARED)) {
      const { name } = use.lvalue.variable;
      const [other] = others.find(([each, range]) => each !== name && overlaps(use, range)) ?? [];
      if (other && !warningByBlock.has(use.allocated.block)) {
        warningByBlock.set(use.allocated.block, sharingWarning(use, other));
      }
    }
  }
  const withNames = (list: readonly VariableUse[]): [string, VariableUse][] =>
    list.map((use) => [use.lvalue.variable.name, use]);

  // Two names for the same storage are both assigned. One of them may be a scalar that an earlier cell assigned.
  const assigned = staleUsesIn(parts.flatMap((each) => each.assigned));
  const assignedEarlier = [...resident.variables].filter(
    ([, allocated]) => allocated.isSetWithoutDeclaration && allocated.dimensions.length === 0,
  );
  warnOfOverlaps(assigned, [
    ...withNames(assigned),
    ...assignedEarlier.map(([name, allocated]) => [name, wholeRangeOf(allocated)] as const),
  ]);
  // Two names for the same storage are both read in one assignment.
  checked.body.forEach((statement, at) => {
    const read =
      statement.kind === 'formula' ? staleUsesIn(parts[at].values.filter((each) => each !== statement.target)) : [];
    warnOfOverlaps(read, withNames(read));
  });

  // A subprogram in this cell has another name for the storage.
  const inSubprograms = modules.flatMap((module) =>
    [...module.locals].map(([name, allocated]) => ({ name, allocated, module })),
  );
  const namesInCommon = new Set(
    inSubprograms.flatMap(({ name, allocated }) => (allocated.block === COMMON ? name : [])),
  );
  warnOfOverlaps(
    uses.filter(({ lvalue }) => !namesInCommon.has(lvalue.variable.name)),
    inSubprograms.map(({ name, allocated, module }) => [`${name} of ${module.title}`, wholeRangeOf(allocated)]),
  );

  // This cell is an edited copy of the one that declared the sharing.
  const isEditBySource = new Map<Source | undefined, boolean>();
  for (const use of uses.filter(({ allocated }) => !warningByBlock.has(allocated.block))) {
    const earlier = use.allocated.sharedAt?.source;
    if (!isEditBySource.has(earlier)) {
      isEditBySource.set(earlier, earlier !== undefined && isEditOf(earlier, use.lvalue.span.source));
    }
    if (isEditBySource.get(earlier) && !warningByBlock.has(use.allocated.block)) {
      warningByBlock.set(use.allocated.block, sharingWarning(use, undefined));
    }
  }
  return [...warningByBlock.values()];
}

/** Returns the warnings for a compiled cell. `resident` is the session's variables and code once the cell is loaded. */
export function staleDeclarationWarnings(program: Program, resident: Resident): Diagnostic[] {
  const parts = program.checked.body.map(partsOf);
  return [...staleArrayWarnings(program, parts, resident), ...staleSharingWarnings(program, parts, resident)];
}
