/** Lays out what DIMENSION, EQUIVALENCE and COMMON declare. An offset counts words downward, as arrays run. */
import { CORE_SIZE } from '../../machine/word.js';
import { collectError, fail, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, type Span } from '../../text/source.js';
import { truncate, withThousands } from '../../text/words.js';
import { isFunctionName, shortened } from '../intrinsics.js';
import { bindsTightly } from '../suggest/phrases.js';
import type { Declared, Name, Unit } from '../syntax.js';
import { sizeOf, strideOf, type Area, type Shape, type DeclaredStorage } from '../tree.js';

export function checkLength({ name, span }: Name, longest = 6): void {
  if (name.length <= longest) return;
  const apart = /\w\s+\w/.test(textOf(span));
  fail(`the name ${truncate(name)} is longer than ${longest === 6 ? 'six' : 'seven'} characters`, {
    span,
    help: apart
      ? 'blanks mean nothing, so this is one name: is an operation symbol or a comma missing, or is it a comment?'
      : 'shorten it',
    ...(apart
      ? { fix: bindsTightly(span) ? undefined : textOf(span).replace(/\s+/, '*'), isGuess: true }
      : { rename: { name, to: shortened(name, longest) } }),
    checklistItem: apart ? '1.5, and 1.10 on products' : '1.5',
  });
}

function checkArray(declared: Declared): void {
  const { name, numbers, span } = declared;
  checkLength(declared);
  if (isFunctionName(name)) {
    fail(`an array cannot be named ${name}: a name of four or more characters that ends in F is a function's`, {
      span,
      checklistItem: '1.5.4',
    });
  }
  if (numbers.length === 0) fail(`${name} needs its size`, { span, help: `write it like ${name}(10)` });
  if (numbers.length > 3) fail('an array has at most three dimensions', { span });
  const size = sizeOf({ dimensions: numbers });
  if (size > CORE_SIZE) {
    fail(`${name} would take ${withThousands(size)} words, and all of core is ${withThousands(CORE_SIZE)}`, { span });
  }
}

/** How many words into its array an EQUIVALENCE points. */
function positionOf({ name, numbers, span }: Declared, dimensions: readonly number[]): number {
  if (numbers.length > Math.max(1, dimensions.length)) {
    fail(`${name} does not have ${numbers.length} dimensions`, { span });
  }
  return numbers.reduce((sum, each, at) => sum + (each - 1) * strideOf({ dimensions }, at), 0);
}

/** `resident` gives the shape of a name that a main program uses but does not dimension. */
export function storageOf(
  unit: Unit,
  resident: (name: string) => Shape | undefined,
  diagnostics: Diagnostic[],
): DeclaredStorage {
  const dimensioned = new Map<string, Declared>();
  const sharedAt = new Map<string, Span>();
  const inCommon = new Set<string>();
  const dummies = new Set(unit.heading?.parameters.map(({ name }) => name));
  /** The members of a group share one map of their offsets. */
  const groupOf = new Map<string, Map<string, number>>();
  const dimensionsOf = (name: string): readonly number[] =>
    dimensioned.get(name)?.numbers ?? resident(name)?.dimensions ?? [];

  function checkShareable(declared: Name): void {
    checkLength(declared);
    sharedAt.set(declared.name, declared.span);
    if (dummies.has(declared.name)) {
      fail(`${declared.name} is an argument, so its storage is the caller's`, { span: declared.span });
    }
  }

  function dimension(declared: Declared): void {
    checkArray(declared);
    if (dimensioned.has(declared.name)) fail(`${declared.name} is dimensioned twice`, { span: declared.span });
    if (unit.heading?.kind === 'function' && declared.name === unit.heading.name.name) {
      fail(`${declared.name} is the FUNCTION's own name, so it cannot be an array`, { span: declared.span });
    }
    dimensioned.set(declared.name, declared);
  }

  function common(declared: Declared): void {
    checkShareable(declared);
    if (inCommon.has(declared.name)) fail(`${declared.name} is in COMMON twice`, { span: declared.span });
    inCommon.add(declared.name);
  }

  function equate(first: Declared, second: Declared): void {
    const [[group, here], [other, there]] = [first, second].map((each) => {
      checkShareable(each);
      const own = groupOf.get(each.name) ?? new Map([[each.name, 0]]);
      groupOf.set(each.name, own);
      return [own, (own.get(each.name) ?? 0) + positionOf(each, dimensionsOf(each.name))] as const;
    });
    if (group === other) {
      if (here !== there) {
        fail(`this puts ${second.name} in two places at once`, {
          span: second.span,
          note: 'it contradicts an earlier part of the EQUIVALENCE',
        });
      }
      return;
    }
    const [larger, smaller, shift] =
      group.size < other.size ? [other, group, there - here] : [group, other, here - there];
    for (const [name, offset] of smaller) groupOf.set(name, larger.set(name, offset + shift));
  }

  function area(group: ReadonlyMap<string, number>): Area {
    const top = [...group.values()].reduce((least, offset) => Math.min(least, offset));
    const offsets = new Map([...group].map(([name, offset]) => [name, offset - top]));
    return {
      offsets,
      size: [...offsets].reduce(
        (size, [name, offset]) => Math.max(size, offset + sizeOf({ dimensions: dimensionsOf(name) })),
        0,
      ),
    };
  }

  for (const statement of unit.statements) {
    if (statement.kind !== 'dimension' && statement.kind !== 'common') continue;
    for (const declared of statement.names) {
      collectError(diagnostics, () => (statement.kind === 'dimension' ? dimension : common)(declared));
    }
  }
  for (const statement of unit.statements) {
    if (statement.kind !== 'equivalence') continue;
    for (const [first, ...others] of statement.groups) {
      collectError(diagnostics, () => others.forEach((other) => equate(first, other)));
    }
  }

  // As IBM's compiler did, put the groups that reach into COMMON at its front, and its other names after them.
  const groups = [...new Set(groupOf.values())].map(area);
  const isCommon = ({ offsets }: Area): boolean => [...offsets.keys()].some((name) => inCommon.has(name));
  const alone = [...inCommon].filter((name) => !groupOf.has(name)).map((name) => area(new Map([[name, 0]])));
  const offsets = new Map<string, number>();
  let size = 0;
  for (const each of [...groups.filter(isCommon), ...alone]) {
    for (const [name, offset] of each.offsets) offsets.set(name, size + offset);
    size += each.size;
  }

  const shapes = new Map<string, Shape>();
  for (const name of [...dimensioned.keys(), ...offsets.keys(), ...groupOf.keys()]) {
    shapes.set(name, {
      dimensions: dimensionsOf(name),
      sharing: offsets.has(name) ? 'common' : groupOf.has(name) ? 'equivalence' : undefined,
      dimensionedAt: dimensioned.get(name)?.span ?? resident(name)?.dimensionedAt,
      sharedAt: sharedAt.get(name),
    });
  }
  return {
    shapes,
    dimensioned: new Set(dimensioned.keys()),
    common: { offsets, size },
    groups: groups.filter((each) => !isCommon(each)),
  };
}
