/** Sorts a cell's statements into its main program and its subprograms. */
import { error, type Diagnostic } from '../../text/diagnostic.js';
import type { Signature } from '../environment.js';
import { isFunctionName, variableMode } from '../functions.js';
import type { Expression, Placed, Reference, Statement } from '../syntax.js';

export type Heading = Extract<Statement, { kind: 'subroutine' | 'function' }>;
export type Formula = Placed & { readonly kind: 'formula'; readonly target: Reference; readonly value: Expression };

export interface Unit {
  /** The main program has none. */
  readonly heading?: Heading;
  readonly statements: Statement[];
}

export function unitsOf(
  statements: readonly Statement[],
  diagnostics: Diagnostic[],
): { main: Unit; subprograms: Unit[] } {
  const main: Unit = { statements: [] };
  const subprograms: Unit[] = [];
  let open: Unit | undefined;
  for (const statement of statements) {
    if (statement.kind === 'subroutine' || statement.kind === 'function') {
      subprograms.push((open = { heading: statement, statements: [] }));
      continue;
    }
    if (!open && main.statements.at(-1)?.kind === 'end') {
      diagnostics.push(
        error('this would start a second main program', {
          span: statement.span,
          help: 'give it a cell of its own, or take out the END before it',
        }),
      );
    }
    open ??= main;
    open.statements.push(statement);
    if (statement.kind === 'end') open = undefined;
  }
  return { main, subprograms };
}

/** `NAMEF(X) = ...` defines a function, since no array can have such a name. */
export function isDefinition(statement: Statement): statement is Formula {
  return (
    statement.kind === 'formula' && statement.target.arguments !== undefined && isFunctionName(statement.target.name)
  );
}

export function signatureOf(statement: Heading | Formula): Signature {
  const parameter = (name: string): { name: string; mode: 'fixed' | 'floating' } => ({
    name,
    mode: variableMode(name),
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
