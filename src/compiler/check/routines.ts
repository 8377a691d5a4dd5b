/**
 * Checks subprograms that are passed as arguments: the name that the caller passes, and the dummy (formal parameter)
 * through which the callee calls it. A caller lists such names on an "F card", a line with F in column 1.
 */
import { fail, warning } from '../../text/diagnostic.js';
import { withoutF } from '../dummies.js';
import { librarySignature, type Signature } from '../environment.js';
import { findIntrinsic } from '../intrinsics.js';
import type { Expression, Name } from '../syntax.js';
import type { LValue, TypedExpression } from '../tree.js';
import type { Scope } from './scope.js';

/** If the name being called is one of this subprogram's dummies, returns that dummy. */
export function resolveCalledDummy(scope: Scope, { name, span }: Name): LValue | undefined {
  const dummy = [name, withoutF(name)].find((each) => scope.dummies.get(each) === 'called');
  if (!dummy || scope.definitions.has(name)) return undefined;
  const variable = scope.resolveVariable({ name: dummy, span });
  return { kind: 'lvalue', variable, subscripts: [], mode: variable.mode, span };
}

/**
 * Checks an argument that names a subprogram, and returns undefined for any other argument. The name must be on an F
 * card, unless `callee` is known to call the parameter at this position.
 */
export function checkRoutineArgument(
  scope: Scope,
  argument: Expression,
  callee: Signature | undefined,
  position: number,
): TypedExpression | undefined {
  if (argument.kind !== 'reference' || argument.arguments || scope.dummies.has(argument.name)) return undefined;
  const { name, span } = argument;
  const parameter = callee?.parameters?.[position];
  const isOnFCard = scope.fCardNames.has(name);
  if (!isOnFCard && (parameter?.use !== 'called' || scope.isArray(name))) return undefined;
  // A subprogram has no mode, so `mode` is a placeholder that is never checked.
  const routine = { kind: 'routine', mode: 'floating', span, skipsModeCheck: true } as const;
  if (parameter?.use === 'variable' || parameter?.use === 'array') {
    scope.diagnostics.push(
      warning(`${name} is a subprogram, and ${callee?.name} uses its argument ${parameter.name} as a variable`, {
        span,
        note: 'an F card (a line with F in column 1) lists this name as a subprogram',
      }),
    );
  }

  const procedureName =
    [name, `${name}F`].find((each) => scope.environment.procedures.has(each)) ??
    (isOnFCard ? librarySignature(name)?.name : undefined);
  const fn = findIntrinsic(name);
  if (procedureName) return { ...routine, name: procedureName, home: 'procedure' };
  if (fn?.entry) return { ...routine, name: fn.entry, home: 'library' };
  if (!isOnFCard) return undefined;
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
      note: 'an F card (a line with F in column 1) lists this name as a subprogram',
    });
  }
  // This code does not run yet, so a later cell can still define the subprogram.
  return { ...routine, name, home: 'procedure' };
}
