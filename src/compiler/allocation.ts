/** Describes where variables lie within blocks of storage. The loader decides later where each block goes in core. */
import { sizeOf, type DeclaredStorage, type Shape, type Variable } from './tree.js';

/** Consecutive words of data that are placed as a whole: a variable, an EQUIVALENCE group or a subprogram's locals. */
export interface Block {
  readonly size: number;
  /** What to call the block in a map of core. */
  readonly title: string;
}

/** Stands for the block of COMMON storage, whose top is at a fixed address and whose size the loader decides. */
export const COMMON = 'COMMON';

/** A variable with storage. Its first word is `offset` words below the top of its block. */
export interface AllocatedVariable extends Shape {
  readonly block: Block | typeof COMMON;
  readonly offset: number;
  /** The variable is in COMMON or an EQUIVALENCE, and was set by a cell that has no such declaration of its own. */
  readonly isSetWithoutDeclaration?: boolean;
}

/** Allocates the variables of the subprogram called `title`. Those that are not in COMMON share one block. */
export function allocateLocals(
  title: string,
  variables: ReadonlyMap<string, Variable>,
  storage: DeclaredStorage,
): Map<string, AllocatedVariable> {
  const locals = new Map<string, AllocatedVariable>();
  const block = { size: 0, title: `the variables of ${title}` };
  const groupOffsets = new Map<string, number>();
  for (const { offsets, size } of storage.groups) {
    for (const [name, offset] of offsets) groupOffsets.set(name, block.size + offset);
    block.size += size;
  }
  for (const [name, variable] of variables) {
    if (variable.home !== 'storage') continue;
    const inCommon = storage.common.offsets.get(name);
    // A variable in COMMON or an EQUIVALENCE has its offset already. Any other is added to the end of the block.
    const offset = inCommon ?? groupOffsets.get(name);
    locals.set(name, { ...variable, block: inCommon === undefined ? block : COMMON, offset: offset ?? block.size });
    if (offset === undefined) block.size += sizeOf(variable);
  }
  return locals;
}
