/**
 * Describes what is resident: the variables and the modules of code that stay loaded from one notebook cell to the
 * next. A `Resident` is immutable and holds no addresses, so a cell can be compiled and tested against one before
 * anything in core changes. layout.ts assigns the addresses.
 */
import type { ExternalKind } from '../assembler/assemble.js';
import type { AllocatedVariable } from '../compiler/allocation.js';
import { librarySignature, type Signature } from '../compiler/environment.js';
import { generateFormat } from '../compiler/generate/modules.js';
import type { Module } from '../compiler/module.js';

export interface EntryPoint {
  readonly module: Module;
  readonly offset: number;
}

/** Formats 1 and 2, which every program may use without writing a FORMAT statement. */
export const STANDARD_FORMATS: readonly Module[] = [
  generateFormat({ standard: 1 }, '(5F14.5)', 1),
  generateFormat({ standard: 2 }, '(1P5E14.5)', 2),
];

export const isStandardFormat = ({ kind, cell }: Module): boolean => kind === 'format' && !cell;

/** The external names of one kind that a module uses, and that the loader must resolve. */
export function externalsOf({ code }: Module, kind: ExternalKind): string[] {
  return [...new Set(code.relocations.flatMap(({ external }) => (external?.kind === kind ? external.name : [])))];
}

/** The procedures that a module passes as arguments. A call has a tag (index register), but an argument has none. */
const proceduresPassedBy = ({ code }: Module): string[] =>
  code.symbolic.flatMap(({ operand, tag }) =>
    operand?.external === 'procedure' && !tag ? (operand.symbol ?? []) : [],
  );

export class Resident {
  /** The latest definition of each procedure name, statement number and FORMAT number. */
  readonly procedures = new Map<string, EntryPoint & { readonly signature: Signature }>();
  readonly statements = new Map<number, EntryPoint>();
  readonly formats = new Map<number, Module>();
  private passedProcedures: readonly string[] | undefined;

  /**
   * `modules` are in the order that they were loaded. A `borrower` is a module whose names refer to the variables in
   * another `scope`, such as an expression that the debugger evaluates inside a subprogram.
   */
  constructor(
    readonly variables: ReadonlyMap<string, AllocatedVariable> = new Map(),
    readonly modules: readonly Module[] = STANDARD_FORMATS,
    private readonly borrower?: { readonly module: Module; readonly scope: ReadonlyMap<string, AllocatedVariable> },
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
    if (this.borrower && module === this.borrower.module) return this.borrower.scope;
    return module?.storage ? module.locals : this.variables;
  }

  /** Every scope: first the variables that main programs share, and then each subprogram's locals. */
  scopes(): { owner?: Module; variables: ReadonlyMap<string, AllocatedVariable> }[] {
    return [
      { variables: this.variables },
      ...this.modules.filter(({ storage }) => storage).map((owner) => ({ owner, variables: owner.locals })),
    ];
  }

  /** Finds what a call of this name reaches. A library subprogram has a signature but no module. */
  callee(name: string): { readonly signature: Signature; readonly module?: Module } | undefined {
    const signature = librarySignature(name);
    return this.procedures.get(name) ?? (signature && { signature });
  }

  /**
   * The modules that a module may call directly. If it calls a parameter, that may be any procedure that is passed
   * anywhere.
   */
  calleesOf(module: Module): Module[] {
    const callsDummy = module.procedures.some(({ signature }) =>
      signature.parameters?.some(({ use }) => use === 'called'),
    );
    const passedProcedures = callsDummy ? (this.passedProcedures ??= this.modules.flatMap(proceduresPassedBy)) : [];
    return [...externalsOf(module, 'procedure'), ...passedProcedures].flatMap(
      (name) => this.procedures.get(name)?.module ?? [],
    );
  }

  /** A module, and every procedure that it may call directly or indirectly. */
  reachedFrom(start: Module): Set<Module> {
    const reached = new Set([start]);
    // Looping over a Set also visits what is added along the way.
    for (const module of reached) {
      for (const callee of this.calleesOf(module)) reached.add(callee);
    }
    return reached;
  }
}
