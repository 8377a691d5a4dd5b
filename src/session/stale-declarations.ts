/**
 * Warns where a declaration of an earlier cell changes what this cell means, and the cell shows no sign of expecting it.
 *
 *   DIMENSION      The name stands where one number is wanted, and the cell never gives it a subscript.
 *   EQUIVALENCE    Two names for one word are each given a value, or meet in one formula.
 *   COMMON         The cell brings a subprogram that has another name for the word.
 *   either         The cell looks like the one that declared it, with the declaration taken out.
 */
import type { Program } from '../compiler/compile.js';
import { isFunctionName } from '../compiler/intrinsics.js';
import { offsetOf } from '../compiler/generate/offset.js';
import { partsOf, shapeText, sizeOf, valuesIn, type LValue, type TypedExpression } from '../compiler/tree.js';
import { warning, type Diagnostic } from '../text/diagnostic.js';
import type { Source, Span } from '../text/source.js';
import { COMMON, localsOf, type Block, type AllocatedVariable, type Resident } from '../loader/resident.js';

/** A use of a variable that this cell does not declare. `from` and `to` are the offsets in its block that it may reach. */
interface Use {
  readonly lvalue: LValue;
  readonly housed: AllocatedVariable;
  readonly from: number;
  readonly to: number;
}

/** Of each statement of the main program. */
type Parts = readonly ReturnType<typeof partsOf>[];

/** With more uses of one EQUIVALENCE than this, only these are compared with each other. */
const MOST_COMPARED = 100;

const cellOf = (span: Span | undefined): string => span?.source.name ?? 'an earlier cell';
const overlap = (a: Omit<Use, 'lvalue'>, b: Omit<Use, 'lvalue'>): boolean =>
  a.housed.block === b.housed.block && a.from < b.to && b.from < a.to;
const whole = (housed: AllocatedVariable): Omit<Use, 'lvalue'> => ({
  housed,
  from: housed.offset,
  to: housed.offset + sizeOf(housed),
});

/** Of arrays and shared variables alone. */
function usesOf(values: readonly TypedExpression[], resident: Resident): Use[] {
  return values.flatMap((lvalue) => {
    const housed =
      lvalue.kind === 'lvalue' && lvalue.variable.home === 'storage' && resident.variables.get(lvalue.variable.name);
    if (!housed || (housed.dimensions.length === 0 && !housed.sharing)) return [];
    const { terms, displacement } = offsetOf(lvalue);
    const from = housed.offset - displacement;
    return lvalue.subscripts.length > 0 && terms.length === 0
      ? { lvalue, housed, from, to: from + 1 }
      : { lvalue, ...whole(housed) };
  });
}

function forgottenArrays(
  { checked, definitions, result, storage }: Program,
  parts: Parts,
  resident: Resident,
): Diagnostic[] {
  const others = [...definitions.map(({ body }) => body), ...(result?.module ? [result.value] : [])].flatMap((each) =>
    valuesIn(each),
  );
  const everything = [...parts.flatMap(({ values }) => values), ...others];
  const calls = [
    ...checked.body.flatMap((each) => (each.kind === 'call' ? { ...each, name: each.callee.name } : [])),
    ...everything.filter((value) => value.kind === 'call'),
  ];
  const passedAsArrays = new Set(
    calls.flatMap(({ name, arguments: list }) => {
      const { module, signature } = resident.procedures.get(name) ?? {};
      const takesArray = (at: number): boolean =>
        module?.variables.get(signature?.parameters?.[at]?.name ?? '')?.dimensions.length !== 0;
      return isFunctionName(name) ? [] : list.filter((_, at) => takesArray(at));
    }),
  );
  const uses = usesOf(everything, resident);
  const expected = uses.filter(({ lvalue }) => lvalue.subscripts.length > 0 || passedAsArrays.has(lvalue));
  const excused = new Set([...expected.map(({ lvalue }) => lvalue.variable.name), ...storage.dimensioned]);
  const inFormulas = [
    ...checked.body.flatMap((each, at) => (each.kind === 'device' ? [] : parts[at].values)),
    ...others,
  ];
  return usesOf(inFormulas, resident).flatMap(
    ({
      lvalue: {
        variable: { name },
        span,
      },
      housed,
    }) => {
      if (housed.dimensions.length === 0 || excused.has(name)) return [];
      excused.add(name);
      return warning(`${name} is still the array ${shapeText(name, housed)} of ${cellOf(housed.dimensionedAt)}`, {
        span,
        help: `%forget ${name} frees the name`,
        note: 'in a formula it means the first element, and in a list the whole array',
      });
    },
  );
}

function stillShared(
  {
    lvalue: {
      variable: { name },
      span,
    },
    housed,
  }: Use,
  other: string | undefined,
): Diagnostic {
  const statement = `${housed.sharing?.toUpperCase()} of ${cellOf(housed.sharedAt)}`;
  return warning(
    other ? `${name} shares its storage with ${other}, by the ${statement}` : `${name} is still in the ${statement}`,
    {
      span,
      help: `%forget ${name} gives it storage of its own; if the sharing is meant, declare it in this cell too`,
    },
  );
}

/** Whether a cell repeats most lines of an earlier one, apart from its declarations. */
function isEditOf(earlier: Source, cell: Source): boolean {
  const linesIn = ({ text }: Source): string[] => text.replace(/[ \t]/g, '').toUpperCase().split('\n');
  const now = new Set(linesIn(cell));
  const lines = linesIn(earlier).filter((line) => !/^(DIMENSION|COMMON|EQUIVALENCE|%|$)/.test(line));
  return lines.length > 1 && 3 * lines.filter((line) => now.has(line)).length >= 2 * lines.length;
}

function forgottenSharing({ checked, storage, modules }: Program, parts: Parts, resident: Resident): Diagnostic[] {
  const old = (values: readonly TypedExpression[]): Use[] =>
    usesOf(values, resident).filter(
      ({ lvalue, housed }) => housed.sharing && !storage.shapes.get(lvalue.variable.name)?.sharing,
    );
  const uses = old(parts.flatMap(({ values }) => values));
  if (uses.length === 0) return [];

  const found = new Map<Block, Diagnostic>();
  function compare(some: readonly Use[], others: readonly (readonly [string, Omit<Use, 'lvalue'>])[]): void {
    for (const use of some.slice(0, MOST_COMPARED)) {
      const { name } = use.lvalue.variable;
      const [other] = others.find(([each, reach]) => each !== name && overlap(use, reach)) ?? [];
      if (other && !found.has(use.housed.block)) found.set(use.housed.block, stillShared(use, other));
    }
  }
  const named = (list: readonly Use[]): [string, Use][] => list.map((use) => [use.lvalue.variable.name, use]);

  const set = old(parts.flatMap((each) => each.set));
  const setBefore = [...resident.variables].filter(
    ([, housed]) => housed.isUsedApart && housed.dimensions.length === 0,
  );
  compare(set, [...named(set), ...setBefore.map(([name, housed]) => [name, whole(housed)] as const)]);
  checked.body.forEach((statement, at) => {
    const read = statement.kind === 'formula' ? old(parts[at].values.filter((each) => each !== statement.target)) : [];
    compare(read, named(read));
  });

  const inSubprograms = modules.flatMap((module) =>
    [...localsOf(module)].map(([name, housed]) => ({ name, housed, module })),
  );
  const sameName = new Set(inSubprograms.flatMap(({ name, housed }) => (housed.block === COMMON ? name : [])));
  compare(
    uses.filter(({ lvalue }) => !sameName.has(lvalue.variable.name)),
    inSubprograms.map(({ name, housed, module }) => [`${name} of ${module.title}`, whole(housed)]),
  );

  const cells = new Map<Source | undefined, boolean>();
  for (const use of uses.filter(({ housed }) => !found.has(housed.block))) {
    const earlier = use.housed.sharedAt?.source;
    if (!cells.has(earlier)) cells.set(earlier, earlier !== undefined && isEditOf(earlier, use.lvalue.span.source));
    if (cells.get(earlier) && !found.has(use.housed.block)) found.set(use.housed.block, stillShared(use, undefined));
  }
  return [...found.values()];
}

/** `resident` is as it will be once the program is loaded. */
export function leftoverWarnings(program: Program, resident: Resident): Diagnostic[] {
  const parts = program.checked.body.map(partsOf);
  return [...forgottenArrays(program, parts, resident), ...forgottenSharing(program, parts, resident)];
}
