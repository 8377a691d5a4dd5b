/**
 * The compiler's inputs: the lines of a notebook cell, and an `Environment` that describes what is resident (what
 * earlier cells left loaded). This file also has the rules for matching a call to a procedure's signature, which the
 * checker and the run-time guards share.
 */
import { LIBRARY_SUBPROGRAMS, XLOCF_ENTRY } from '../library/host-calls.js';
import type { Mode } from '../machine/word.js';
import type { Line, Source } from '../text/source.js';
import { pluralize } from '../text/words.js';
import type { DummyUse } from './dummies.js';
import { isFunctionName, variableMode } from './intrinsics.js';
import { missingFunctionAdvice } from './suggest/missing-intrinsics.js';
import type { Formula, Heading } from './syntax.js';
import type { DeclaredStorage, Shape } from './tree.js';

export interface CompilerInput {
  readonly source: Source;
  readonly fortran: readonly Line[];
  /** The lines of 704 assembly below each `%sap` command. */
  readonly assembly: readonly (readonly Line[])[];
}

/** A level of the language. The manual teaches three growing subsets, Systems I to III; 4 is the whole language. */
export type System = 1 | 2 | 3 | 4;

/** The expressions of commands and of the debugger use this level, whatever `%system` has set. */
export const WHOLE_LANGUAGE: System = 4;

/** What a caller needs to know about a procedure. */
export interface Signature {
  readonly name: string;
  readonly kind: 'SUBROUTINE' | 'FUNCTION' | 'function statement' | 'assembly routine';
  /** The routine is in FAP assembly, and so expects H text at ascending addresses, as IBM's compiler laid it out. */
  readonly isFap?: true;
  /** Undefined for an assembly routine, which does not declare its parameters. */
  readonly parameters?: readonly { readonly name: string; readonly mode: Mode; readonly use?: DummyUse }[];
  /** Each entry says that the parameter at position `from` is passed on to `callee`, as its argument at `to`. */
  readonly forwardedArguments?: readonly { readonly from: number; readonly callee: string; readonly to: number }[];
}

/** The resident names that a cell may use, and the level of the language that the cell must keep to. */
export interface Environment {
  readonly variables: ReadonlyMap<string, Shape>;
  readonly procedures: ReadonlyMap<string, Signature>;
  /** The statement numbers that a cell can jump to, each with the name of the cell that has the statement. */
  readonly statements: ReadonlyMap<number, string>;
  readonly formats: ReadonlySet<number>;
  readonly system: System;
  /** Predicts the resident variables after loading a cell that declares `storage` and defines the given procedures. */
  readonly shapesAfter: (storage: DeclaredStorage, defined: ReadonlyMap<string, Signature>) => Map<string, Shape>;
}

/** The part of an `Environment` that one cell's code can depend on, as plain data. */
export interface Declarations {
  readonly variables: ReadonlyMap<string, Pick<Shape, 'dimensions' | 'sharing'>>;
  readonly procedures: readonly Omit<Signature, 'forwardedArguments'>[];
  readonly statements: readonly number[];
  readonly formats: readonly number[];
}

/** Picks out the declarations whose names or numbers occur in `squeezed`. To pick a few too many does no harm. */
export function declarationsMentioned(environment: Environment, squeezed: string): Declarations {
  // A function that is passed as an argument, or called from FAP, is named without its final F.
  const isMentioned = (name: string | number): boolean => squeezed.includes(String(name).replace(/(?<=.)F$/, ''));
  const variables = [...environment.variables].filter(([name]) => isMentioned(name));
  return {
    variables: new Map(variables.map(([name, { dimensions, sharing }]) => [name, { dimensions, sharing }])),
    procedures: [...environment.procedures.values()]
      .filter(({ name }) => isMentioned(name))
      .map(({ name, kind, isFap, parameters }) => ({ name, kind, isFap, parameters })),
    statements: [...environment.statements.keys()].filter(isMentioned),
    formats: [...environment.formats].filter(isMentioned),
  };
}

/** One call of a procedure, made either by a CALL statement or from within a formula. */
export interface Call {
  readonly name: string;
  readonly by: 'CALL' | 'formula';
  readonly argumentCount: number;
}

/**
 * Says why a call cannot be made, or returns undefined if it can. The check is made when the caller is compiled, and
 * again after each load, because a later cell may redefine the callee.
 */
export function callProblem(
  { name, by, argumentCount }: Call,
  signature: Signature | undefined,
): { message: string; help?: string } | undefined {
  if (!signature) {
    if (by === 'CALL') {
      return { message: `there is no SUBROUTINE ${name}`, help: 'define it, in this cell or an earlier one' };
    }
    const advice = missingFunctionAdvice(name);
    if (advice) return { message: `there is no function ${name}`, help: advice.help };
    if (isFunctionName(name)) return { message: `there is no function ${name}`, help: '%help functions lists them' };
    return {
      message: `${name} is neither an array nor a FUNCTION`,
      help: 'an array needs a DIMENSION statement in each program that uses it, a FUNCTION needs its definition, and a product needs its *',
    };
  }
  const { kind, parameters } = signature;
  // An assembly routine may be used either way, unless its name marks it as a function.
  if (by === 'CALL' && kind !== 'SUBROUTINE' && (kind === 'FUNCTION' || isFunctionName(name))) {
    return { message: `${name} is a function, so it cannot be CALLed`, help: `use it in a formula: Y = ${name}(...)` };
  }
  if (by === 'formula' && kind === 'SUBROUTINE') {
    return { message: `${name} is a SUBROUTINE, so it has no value`, help: `write CALL ${name} (...)` };
  }
  if (parameters && parameters.length !== argumentCount) {
    return {
      message: `${name} takes ${pluralize(parameters.length, 'argument')}, but is given ${argumentCount}`,
      help: `it is defined as ${name} (${parameters.map((each) => each.name).join(', ')})`,
    };
  }
  return undefined;
}

/** Returns a message if an argument's mode (fixed or floating point) does not match the parameter at `position`. */
export function modeProblem(
  { name, parameters }: Signature,
  position: number,
  mode: Mode | undefined,
): string | undefined {
  const parameter = parameters?.[position];
  if (!parameter || !mode || parameter.mode === mode || parameter.use === 'called') return undefined;
  return `${name} takes its ${parameter.name} in ${parameter.mode} point, and this is ${mode}`;
}

/** The signature of a library subprogram such as DUMP. Callers prefer a resident procedure of the same name. */
export const librarySignature = (name: string): Signature | undefined =>
  LIBRARY_SUBPROGRAMS.includes(name) ? { name, kind: name === XLOCF_ENTRY ? 'FUNCTION' : 'SUBROUTINE' } : undefined;

/** Builds the signature of a subprogram from its heading, or of a function statement from its formula. */
export function signatureOf(statement: Heading | Formula, uses?: ReadonlyMap<string, DummyUse>): Signature {
  const parameter = (name: string): { name: string; mode: Mode; use: DummyUse } => ({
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
  const { name, arguments: parameters = [] } = statement.target;
  return {
    name,
    kind: 'function statement',
    // The `?` stands for a parameter that is not a name, which the checker reports.
    parameters: parameters.map((each) => parameter(each.kind === 'reference' ? each.name : '?')),
  };
}
