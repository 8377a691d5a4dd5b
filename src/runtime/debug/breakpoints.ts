/**
 * Breakpoints. `%break`, the debugger and an `%assert` among the statements all stop a program just before a statement.
 * They share one table, and differ only in what happens at the stop.
 */
import type { Module } from '../../compiler/module.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Span } from '../../text/source.js';
import { addTo } from '../../util/collections.js';

export interface Breakpoint {
  /** The address of the statement's first instruction. */
  readonly address: number;
  /** What to do, and to wait for, before the program goes on. A breakpoint with no action halts the program, as `%break` does. */
  readonly action?: () => unknown;
  /** A temporary breakpoint is removed after its first hit. */
  readonly isTemporary?: boolean;
}

/** The start of every resident executable statement. */
export function statementSites(loader: Loader): Site[] {
  return loader.resident.modules.flatMap((module) => {
    const base = loader.startOf(module);
    const statements = module.sections.filter(({ executable }) => executable);
    return statements.map((section) => ({ address: base + section.start, module, base, section }));
  });
}

/** The breakpoints of `%break`: one before every resident statement that has one of these numbers. */
export function numberedBreakpoints(loader: Loader, list: readonly number[]): Breakpoint[] {
  if (list.length === 0) return [];
  const numbers = new Set(list);
  return statementSites(loader)
    .filter(({ section: { label } }) => label && numbers.has(label.number))
    .map(({ address }) => ({ address }));
}

/** Something to do when a cell's program first reaches one of its statements, such as checking an `%assert`. */
export interface StatementAction {
  readonly before: Span;
  readonly action: () => void | Promise<void>;
}

export function temporaryBreakpoint(loader: Loader, main: Module, { before, action }: StatementAction): Breakpoint {
  const offset = main.sections.find(({ span }) => span?.start === before.start)?.start ?? 0;
  return { address: loader.startOf(main) + offset, action, isTemporary: true };
}

/** Breakpoints by address. Where several share an address, the one that was listed first is hit first. */
export class BreakpointTable {
  private readonly byAddress = new Map<number, Breakpoint[]>();

  constructor(breakpoints: readonly Breakpoint[] = []) {
    for (const breakpoint of breakpoints) addTo(this.byAddress, breakpoint.address, breakpoint);
  }

  get addresses(): Iterable<number> {
    return this.byAddress.keys();
  }

  /**
   * The breakpoint that stops a program at an address, if any. A program that `isResuming` has just been started at
   * this address, so only a temporary breakpoint stops it. Any other would hold it there for ever.
   */
  hitAt(address: number, isResuming = false): Breakpoint | undefined {
    return this.byAddress.get(address)?.find(({ isTemporary }) => isTemporary || !isResuming);
  }
}
