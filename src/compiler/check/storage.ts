/**
 * Checks a unit's DIMENSION, EQUIVALENCE and COMMON statements, and lays out the storage that they declare. EQUIVALENCE
 * makes variables overlap, and COMMON is one area that all units share. Offsets count words downward, because arrays
 * run downward in core.
 */
import { CORE_SIZE } from '../../machine/word.js';
import { collectError, fail, type Diagnostic } from '../../text/diagnostic.js';
import { textOf, type Span } from '../../text/source.js';
import { truncate, withThousands } from '../../text/words.js';
import { isFunctionName, shortenName } from '../intrinsics.js';
import { bindsTightly } from '../suggest/phrases.js';
import type { Declarator, Name, Unit } from '../syntax.js';
import { sizeOf, strideOf, type DeclaredStorage, type Shape, type StorageArea } from '../tree.js';

/** Throws if a name is too long. The limit is six characters, or seven for a function that ends in F. */
export function checkLength({ name, span }: Name, maxLength = 6): void {
  if (name.length <= maxLength) return;
  // `RATE TIME` is more likely a product without its `*` than one long name.
  const hasBlanks = /\w\s+\w/.test(textOf(span));
  fail(`the name ${truncate(name)} is longer than ${maxLength === 6 ? 'six' : 'seven'} characters`, {
    span,
    help: hasBlanks
      ? 'blanks mean nothing, so this is one name: is an operation symbol or a comma missing, or is it a comment?'
      : 'shorten it',
    ...(hasBlanks
      ? { fix: bindsTightly(span) ? undefined : textOf(span).replace(/\s+/, '*'), isGuess: true }
      : { rename: { name, to: shortenName(name, maxLength) } }),
    checklistItem: hasBlanks ? '1.5, and 1.10 on products' : '1.5',
  });
}

function checkArray(declared: Declarator): void {
  const { name, numbers, span } = declared;
  checkLength(declared);
  if (isFunctionName(name)) {
    fail(`an array cannot be named ${name}: a name of four or more characters that ends in F is for functions`, {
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

/** Returns the offset within its array of an element that an EQUIVALENCE names. Throws on too many subscripts. */
function checkElementOffset({ name, numbers, span }: Declarator, dimensions: readonly number[]): number {
  if (numbers.length > Math.max(1, dimensions.length)) {
    fail(`${name} does not have ${numbers.length} dimensions`, { span });
  }
  return numbers.reduce((sum, each, at) => sum + (each - 1) * strideOf({ dimensions }, at), 0);
}

/**
 * Lays out a unit's declarations. A main program may name an array that an earlier cell dimensioned, and
 * `residentShape` gives the shape of that array.
 */
export function layOutStorage(
  unit: Unit,
  residentShape: (name: string) => Shape | undefined,
  diagnostics: Diagnostic[],
): DeclaredStorage {
  const dimensioned = new Map<string, Declarator>();
  const sharedAt = new Map<string, Span>();
  const inCommon = new Set<string>();
  const dummies = new Set(unit.heading?.parameters.map(({ name }) => name));
  /** Maps each name to its EQUIVALENCE group. All the members of a group share one map of their offsets. */
  const groupOf = new Map<string, Map<string, number>>();
  const dimensionsOf = (name: string): readonly number[] =>
    dimensioned.get(name)?.numbers ?? residentShape(name)?.dimensions ?? [];

  function checkShareable(declared: Name): void {
    checkLength(declared);
    sharedAt.set(declared.name, declared.span);
    if (dummies.has(declared.name)) {
      fail(`${declared.name} is an argument, so its storage belongs to the caller`, { span: declared.span });
    }
  }

  function declareArray(declared: Declarator): void {
    checkArray(declared);
    if (dimensioned.has(declared.name)) fail(`${declared.name} is dimensioned twice`, { span: declared.span });
    if (unit.heading?.kind === 'function' && declared.name === unit.heading.name.name) {
      fail(`${declared.name} is the FUNCTION's own name, so it cannot be an array`, { span: declared.span });
    }
    dimensioned.set(declared.name, declared);
  }

  function declareCommon(declared: Declarator): void {
    checkShareable(declared);
    if (inCommon.has(declared.name)) fail(`${declared.name} is in COMMON twice`, { span: declared.span });
    inCommon.add(declared.name);
  }

  /** Merges the groups of two names, so that the two named elements fall on the same word. */
  function equate(first: Declarator, second: Declarator): void {
    // For each name, find its group (or start one), and the offset in that group of the named element.
    const [[firstGroup, firstOffset], [secondGroup, secondOffset]] = [first, second].map((each) => {
      checkShareable(each);
      const group = groupOf.get(each.name) ?? new Map([[each.name, 0]]);
      groupOf.set(each.name, group);
      return [group, (group.get(each.name) ?? 0) + checkElementOffset(each, dimensionsOf(each.name))] as const;
    });
    if (firstGroup === secondGroup) {
      if (firstOffset !== secondOffset) {
        fail(`this puts ${second.name} in two places at once`, {
          span: second.span,
          note: 'it contradicts an earlier part of the EQUIVALENCE',
        });
      }
      return;
    }
    const [larger, smaller, shift] =
      firstGroup.size < secondGroup.size
        ? [secondGroup, firstGroup, secondOffset - firstOffset]
        : [firstGroup, secondGroup, firstOffset - secondOffset];
    for (const [name, offset] of smaller) {
      larger.set(name, offset + shift);
      groupOf.set(name, larger);
    }
  }

  /** Shifts a group's offsets so that the smallest is 0, and works out the group's size. */
  function toArea(group: ReadonlyMap<string, number>): StorageArea {
    const top = [...group.values()].reduce((min, offset) => Math.min(min, offset));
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
      collectError(diagnostics, () => (statement.kind === 'dimension' ? declareArray : declareCommon)(declared));
    }
  }
  // EQUIVALENCE comes second, wherever it was written, because it needs the dimensions.
  for (const statement of unit.statements) {
    if (statement.kind !== 'equivalence') continue;
    for (const [first, ...others] of statement.groups) {
      collectError(diagnostics, () => others.forEach((other) => equate(first, other)));
    }
  }

  // COMMON is ordered as IBM's compiler did it: first the EQUIVALENCE groups that have a name in COMMON, then the rest.
  const groups = [...new Set(groupOf.values())].map(toArea);
  const isCommon = ({ offsets }: StorageArea): boolean => [...offsets.keys()].some((name) => inCommon.has(name));
  const ungrouped = [...inCommon].filter((name) => !groupOf.has(name)).map((name) => toArea(new Map([[name, 0]])));
  const offsets = new Map<string, number>();
  let size = 0;
  for (const each of [...groups.filter(isCommon), ...ungrouped]) {
    for (const [name, offset] of each.offsets) offsets.set(name, size + offset);
    size += each.size;
  }

  const shapes = new Map<string, Shape>();
  for (const name of [...dimensioned.keys(), ...offsets.keys(), ...groupOf.keys()]) {
    shapes.set(name, {
      dimensions: dimensionsOf(name),
      sharing: offsets.has(name) ? 'common' : groupOf.has(name) ? 'equivalence' : undefined,
      dimensionedAt: dimensioned.get(name)?.span ?? residentShape(name)?.dimensionedAt,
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
