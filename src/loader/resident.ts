/**
 * What is resident: variables, and modules of code. A `Resident` never changes and knows no addresses, so a cell can
 * be compiled and tried against one before anything happens to core.
 */
import type { ExternalKind } from '../assembler/assemble.js';
import { librarySignature, type Signature } from '../compiler/environment.js';
import { generateFormat } from '../compiler/generate/modules.js';
import type { Module } from '../compiler/module.js';
import { sizeOf, type Shape } from '../compiler/tree.js';

/** Words of data that stay together. */
export interface Block {
  readonly size: number;
  /** What to call it in a map of core. */
  readonly title: string;
}

/** A variable, `offset` words down from the top of its block. */
export interface AllocatedVariable extends Shape {
  readonly block: Block;
  readonly offset: number;
  /** It shares its storage, and a cell that does not say so has set it. */
  readonly isUsedApart?: boolean;
}

/** The one block whose size varies, and whose top never moves. */
export const COMMON: Block = { size: 0, title: 'COMMON' };

export interface Entry {
  readonly module: Module;
  readonly offset: number;
}

export const STANDARD_FORMATS: readonly Module[] = [
  generateFormat({ standard: 1 }, '(5F14.5)', 1),
  generateFormat({ standard: 2 }, '(1P5E14.5)', 2),
];

const localsCache = new WeakMap<Module, ReadonlyMap<string, AllocatedVariable>>();

/** A subprogram's variables: those in COMMON, and the rest in one block of its own. */
export function localsOf(module: Module): ReadonlyMap<string, AllocatedVariable> {
  const { storage, variables, title } = module;
  const cached = localsCache.get(module);
  if (cached || !storage) return cached ?? new Map();
  const locals = new Map<string, AllocatedVariable>();
  const block = { size: 0, title: `the variables of ${title}` };
  const grouped = new Map<string, number>();
  for (const { offsets, size } of storage.groups) {
    for (const [name, offset] of offsets) grouped.set(name, block.size + offset);
    block.size += size;
  }
  for (const [name, variable] of variables) {
    if (variable.home !== 'storage') continue;
    const inCommon = storage.common.offsets.get(name);
    const offset = inCommon ?? grouped.get(name);
    locals.set(name, { ...variable, block: inCommon === undefined ? block : COMMON, offset: offset ?? block.size });
    if (offset === undefined) block.size += sizeOf(variable);
  }
  localsCache.set(module, locals);
  return locals;
}

/** The names of one kind that a module needs the loader to find. */
export function externalsOf({ code }: Module, kind: ExternalKind): string[] {
  return [...new Set(code.relocations.flatMap(({ external }) => (external?.kind === kind ? external.name : [])))];
}

/** A call has a tag, and an argument has none. */
const passedBy = ({ code }: Module): string[] =>
  code.symbolic.flatMap(({ operand, tag }) =>
    operand?.external === 'procedure' && !tag ? (operand.symbol ?? []) : [],
  );

export class Resident {
  /** Of each name and number, the latest definition. */
  readonly procedures = new Map<string, Entry & { readonly signature: Signature }>();
  readonly statements = new Map<number, Entry>();
  readonly formats = new Map<number, Module>();
  private passed: readonly string[] | undefined;

  /** The modules are in the order of their loading. A `guest` uses the variables of others, and has no storage of its own. */
  constructor(
    readonly variables: ReadonlyMap<string, AllocatedVariable> = new Map(),
    readonly modules: readonly Module[] = STANDARD_FORMATS,
    private readonly guest?: { readonly module: Module; readonly scope: ReadonlyMap<string, AllocatedVariable> },
  ) {
    for (const module of modules) {
      for (const { signature, offset } of module.procedures) {
        this.procedures.set(signature.name, { module, offset, signature });
      }
      for (const [number, offset] of module.statements) this.statements.set(number, { module, offset });
      for (const number of module.formats) this.formats.set(number, module);
    }
  }

  /** The variables that a module's names refer to. */
  scopeOf(module: Module | undefined): ReadonlyMap<string, AllocatedVariable> {
    if (this.guest && module === this.guest.module) return this.guest.scope;
    return module?.storage ? localsOf(module) : this.variables;
  }

  /** The main programs' variables, and then each subprogram's. */
  scopes(): { owner?: Module; variables: ReadonlyMap<string, AllocatedVariable> }[] {
    return [
      { variables: this.variables },
      ...this.modules.filter(({ storage }) => storage).map((owner) => ({ owner, variables: localsOf(owner) })),
    ];
  }

  /** What a call by this name reaches. The library's subprograms have no module. */
  callee(name: string): { readonly signature: Signature; readonly module?: Module } | undefined {
    const signature = librarySignature(name);
    return this.procedures.get(name) ?? (signature && { signature });
  }

  /** A subprogram that calls a dummy may reach any that is passed to anything. */
  calleesOf(module: Module): Module[] {
    const callsDummy = module.procedures.some(({ signature }) =>
      signature.parameters?.some(({ use }) => use === 'called'),
    );
    const passed = callsDummy ? (this.passed ??= this.modules.flatMap(passedBy)) : [];
    return [...externalsOf(module, 'procedure'), ...passed].flatMap((name) => this.procedures.get(name)?.module ?? []);
  }

  /** A module, and every procedure that it can come to call. */
  reachedFrom(start: Module): Set<Module> {
    const reached = new Set([start]);
    for (const module of reached) {
      for (const callee of this.calleesOf(module)) reached.add(callee);
    }
    return reached;
  }
}
