/** Subprograms as arguments: the name that is passed, and the dummy that is called. */
import { fail, warning } from '../../text/diagnostic.js';
import { withoutF } from '../dummies.js';
import { librarySignature, type Signature } from '../environment.js';
import { builtIn } from '../intrinsics.js';
import type { Expression, Name } from '../syntax.js';
import type { LValue, TypedExpression } from '../tree.js';
import type { Scope } from './scope.js';

/** The dummy that a call goes through, if any. */
export function dummyCalled(scope: Scope, { name, span }: Name): LValue | undefined {
  const dummy = [name, withoutF(name)].find((each) => scope.dummies.get(each) === 'called');
  if (!dummy || scope.definitions.has(name)) return undefined;
  const variable = scope.variable({ name: dummy, span });
  return { kind: 'lvalue', variable, subscripts: [], mode: variable.mode, span };
}

/** An argument that names a subprogram. It needs no F card where the `callee` is known to call it. */
export function routinePassed(
  scope: Scope,
  argument: Expression,
  callee: Signature | undefined,
  at: number,
): TypedExpression | undefined {
  if (argument.kind !== 'reference' || argument.arguments || scope.dummies.has(argument.name)) return undefined;
  const { name, span } = argument;
  const parameter = callee?.parameters?.[at];
  const isListed = scope.passed.has(name);
  if (!isListed && (parameter?.use !== 'called' || scope.isArray(name))) return undefined;
  const routine = { kind: 'routine', mode: 'floating', span, passesAsItIs: true } as const;
  if (parameter?.use === 'variable' || parameter?.use === 'array') {
    scope.diagnostics.push(
      warning(`${name} is a subprogram, and ${callee?.name} uses its ${parameter.name} as a variable`, {
        span,
        note: 'an F card lists it',
      }),
    );
  }

  const own =
    [name, `${name}F`].find((each) => scope.environment.procedures.has(each)) ??
    (isListed ? librarySignature(name)?.name : undefined);
  const fn = builtIn(name);
  if (own) return { ...routine, name: own, home: 'procedure' };
  if (fn?.entry) return { ...routine, name: fn.entry, home: 'library' };
  if (!isListed) return undefined;
  if (fn) {
    fail(`${fn.name} is compiled in line, so there is no routine to pass`, {
      span,
      help: 'write a FUNCTION that uses it, and pass that',
    });
  }
  if (scope.runsNow) {
    fail(`there is no subprogram ${name}`, {
      span,
      help: 'define it, in this cell or an earlier one',
      note: 'an F card lists it',
    });
  }
  return { ...routine, name, home: 'procedure' };
}
