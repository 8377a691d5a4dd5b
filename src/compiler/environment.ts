/** What the compiler is told: a cell's lines, and what is resident. */
import { LIBRARY_SUBPROGRAMS, LOCATION } from '../library/host-calls.js';
import type { Mode } from '../machine/word.js';
import type { Line, Source } from '../text/source.js';
import { pluralize } from '../text/words.js';
import type { Use } from './dummies.js';
import { isFunctionName, variableMode } from './intrinsics.js';
import { lackingFunction } from './suggest/missing-intrinsics.js';
import type { Formula, Heading } from './syntax.js';
import type { Shape, DeclaredStorage } from './tree.js';

export interface Input {
  readonly source: Source;
  readonly fortran: readonly Line[];
  /** The lines below each `%sap`. */
  readonly assembly: readonly (readonly Line[])[];
}

/** The manual's Systems I to III, and then the whole language. */
export type System = 1 | 2 | 3 | 4;

export interface Signature {
  readonly name: string;
  readonly kind: 'SUBROUTINE' | 'FUNCTION' | 'function statement' | 'assembly routine';
  /** It takes H text at rising addresses, as IBM's compiler laid it out. */
  readonly isFap?: true;
  /** Assembly does not declare them. */
  readonly parameters?: readonly { readonly name: string; readonly mode: Mode; readonly use?: Use }[];
  /** Where it hands its own arguments on, by their places in the two lists. */
  readonly handovers?: readonly { readonly from: number; readonly callee: string; readonly to: number }[];
}

export interface Environment {
  readonly variables: ReadonlyMap<string, Shape>;
  readonly procedures: ReadonlyMap<string, Signature>;
  /** The statement numbers that can be jumped to, each with the name of its cell. */
  readonly statements: ReadonlyMap<number, string>;
  readonly formats: ReadonlySet<number>;
  readonly system: System;
  /** The resident variables as they will be once a main program's declarations, and a cell's procedures, hold. */
  readonly shapesAfter: (storage: DeclaredStorage, defined: ReadonlyMap<string, Signature>) => Map<string, Shape>;
}

/** One use of a procedure. */
export interface Call {
  readonly name: string;
  readonly by: 'CALL' | 'formula';
  readonly arguments: number;
}

/** Why a call cannot be made, if it cannot. It is asked when the caller is compiled, and again at each new load. */
export function callProblem(
  { name, by, arguments: given }: Call,
  signature: Signature | undefined,
): { message: string; help?: string } | undefined {
  if (!signature) {
    if (by === 'CALL') {
      return { message: `there is no SUBROUTINE ${name}`, help: 'define it, in this cell or an earlier one' };
    }
    const lacking = lackingFunction(name);
    if (lacking) return { message: `there is no function ${name}`, help: lacking.help };
    if (isFunctionName(name)) return { message: `there is no function ${name}`, help: '%help functions lists them' };
    return {
      message: `${name} is neither an array nor a FUNCTION`,
      help: 'an array needs a DIMENSION statement in each program that uses it, a FUNCTION needs its definition, and a product needs its *',
    };
  }
  const { kind, parameters } = signature;
  if (by === 'CALL' && kind !== 'SUBROUTINE' && (kind === 'FUNCTION' || isFunctionName(name))) {
    return { message: `${name} is a function, so it cannot be CALLed`, help: `use it in a formula: Y = ${name}(...)` };
  }
  if (by === 'formula' && kind === 'SUBROUTINE') {
    return { message: `${name} is a SUBROUTINE, so it has no value`, help: `write CALL ${name} (...)` };
  }
  if (parameters && parameters.length !== given) {
    return {
      message: `${name} takes ${pluralize(parameters.length, 'argument')}, but is given ${given}`,
      help: `it is defined as ${name} (${parameters.map((each) => each.name).join(', ')})`,
    };
  }
  return undefined;
}

/** What is wrong with giving a procedure this mode as the argument at some place, if anything. */
export function modeProblem({ name, parameters }: Signature, at: number, mode: Mode | undefined): string | undefined {
  const parameter = parameters?.[at];
  if (!parameter || !mode || parameter.mode === mode || parameter.use === 'called') return undefined;
  return `${name} takes its ${parameter.name} in ${parameter.mode} point, and this is ${mode}`;
}

/** DUMP and its like, which serve unless something resident has the name. */
export const librarySignature = (name: string): Signature | undefined =>
  LIBRARY_SUBPROGRAMS.includes(name) ? { name, kind: name === LOCATION ? 'FUNCTION' : 'SUBROUTINE' } : undefined;

export function signatureOf(statement: Heading | Formula, uses?: ReadonlyMap<string, Use>): Signature {
  const parameter = (name: string): { name: string; mode: Mode; use: Use } => ({
    name,
    mode: variableMode(name),
    use: uses?.get(name),
  });
  if (statement.kind !== 'formula') {
    return {
      name: statement.name.name,
      kind: statement.kind === 'function' ? 'FUNCTION' : 'SUBROUTINE',
      parameters: statement.parameters.map(({ name }) => parameter(name)),
    };
  }
  const { name, arguments: list = [] } = statement.target;
  return {
    name,
    kind: 'function statement',
    parameters: list.map((each) => parameter(each.kind === 'reference' ? each.name : '?')),
  };
}
