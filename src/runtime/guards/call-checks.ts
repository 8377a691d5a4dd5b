/**
 * Checks a call just before it is made. The callee must be resident, its arguments must agree in number and mode, and
 * it must not be running already. These are checked at run time because a later cell may redefine the callee.
 */
import { withoutF } from '../../compiler/dummies.js';
import { callProblem, librarySignature, modeProblem, type Signature } from '../../compiler/environment.js';
import { INTRINSICS, isFunctionName, resultMode } from '../../compiler/intrinsics.js';
import type { Guard, Module } from '../../compiler/module.js';
import type { Report } from '../../io/transfer.js';
import { LIBRARY_SUBPROGRAMS, UNRESOLVED_ENTRY } from '../../library/host-calls.js';
import { libraryAddress } from '../../library/library.js';
import type { Loader, Site } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { addressOf } from '../../machine/word.js';
import { fail, warning } from '../../text/diagnostic.js';
import { joinWords } from '../../text/words.js';
import { callChain } from '../debug/call-chain.js';

type CallGuard = Extract<Guard, { kind: 'call' }>;

interface Callee {
  readonly signature: Signature;
  readonly module?: Module;
}

let libraryEntries: ReadonlyMap<number, Callee> | undefined;

/** The subprogram or library function whose entry point is at an address. */
function calleeAt(loader: Loader, address: number): Callee | undefined {
  const site = loader.siteAt(address);
  const entry = site?.module.procedures.find(({ offset }) => site.base + offset === address);
  if (entry) return { signature: entry.signature, module: site?.module };
  libraryEntries ??= new Map(
    [
      ...[...INTRINSICS.values()].flatMap(({ entry: name, argumentMode: mode }): Signature[] =>
        name ? [{ name, kind: 'function statement', parameters: [{ name: 'X', mode }] }] : [],
      ),
      ...LIBRARY_SUBPROGRAMS.flatMap((name) => librarySignature(name) ?? []),
    ].map((signature) => [libraryAddress(signature.name), { signature }]),
  );
  return libraryEntries.get(address);
}

/**
 * Finds the routine that was passed for a dummy (a formal parameter), and checks that it suits the call. A function
 * whose name ends in F takes its arguments in registers, and any other takes their addresses, so the two cannot be
 * mixed.
 */
function checkPassedRoutine(
  dummy: string,
  { call, span }: CallGuard,
  loader: Loader,
  address: number,
  report: Report,
): Callee {
  if (address === libraryAddress(UNRESOLVED_ENTRY)) {
    fail(`the subprogram that was passed as ${dummy} is not resident`, {
      span,
      help: 'define every subprogram that is named on an F card',
    });
  }
  const callee =
    calleeAt(loader, address) ??
    fail(
      `${dummy} is ${call.by === 'CALL' ? 'not a SUBROUTINE' : 'neither an array nor a FUNCTION'}: what was passed for it is data`,
      {
        span,
        help: 'an array needs a DIMENSION in each program that uses it; to pass a subprogram, name it on an F card',
      },
    );
  const { name, kind } = callee.signature;
  if (kind === 'assembly routine') return callee;
  // `isFunctionName` is true of a name such as SINF, which ends in F.
  if (call.by === 'formula' && kind !== 'SUBROUTINE' && isFunctionName(name) !== isFunctionName(call.name)) {
    fail(
      `${name} was passed as ${dummy}, and its name ${isFunctionName(name) ? 'ends' : 'does not end'} in F, so it takes its arguments in another way`,
      {
        span,
        help: isFunctionName(name)
          ? 'give the dummy three letters or more, and call it with an F: FUNF(X) for a dummy FUN'
          : `call it with no F, as ${withoutF(call.name)}(X)`,
      },
    );
  }
  if (call.by === 'formula' && resultMode(name) !== resultMode(call.name)) {
    report(
      `result ${dummy}`,
      warning(
        `${name} gives a ${resultMode(name)} point result, but it is called as ${call.name}, whose name means ${resultMode(call.name)} point`,
        {
          span,
          help: 'rename the dummy, so that its first letter gives the same mode',
        },
      ),
    );
  }
  return callee;
}

/** Checks the call instruction at `site`. Throws an error, or passes a warning to `report`. */
export function checkCall(cpu: Cpu, loader: Loader, site: Site, guard: CallGuard, report: Report): void {
  const { call, modes, span, dummy } = guard;
  const callee = dummy
    ? checkPassedRoutine(dummy, guard, loader, addressOf(cpu.read(site.address)), report)
    : loader.resident.callee(call.name);
  const name = callee?.signature.name ?? call.name;
  const problem = callProblem({ ...call, name }, callee?.signature);
  if (problem) fail(problem.message, { span, help: problem.help, note: dummy && `it was passed as ${dummy}` });
  const modeMessage = callee && modes.map((mode, at) => modeProblem(callee.signature, at, mode)).find(Boolean);
  if (modeMessage) {
    const details = {
      span,
      help: "make the two agree, and run the caller's cell again",
      note: dummy
        ? `it was passed as ${dummy}`
        : `${name} was defined in ${callee.module?.origin}, after this call was compiled`,
    };
    if (call.by === 'formula' && isFunctionName(name)) fail(modeMessage, details);
    report(`mode ${name}`, warning(modeMessage, details));
  }

  // Check for recursion.
  const running = callChain(cpu, loader, site.address).map(({ module }) => module);
  const recursionDepth = running.findIndex((module) => module === callee?.module);
  if (recursionDepth < 0) return;
  const intermediates = [...new Set(running.slice(0, recursionDepth))]
    .filter((module) => module !== callee?.module)
    .reverse();
  fail(
    `${name} is already running, and cannot call itself${intermediates.length > 0 ? ` through ${joinWords(intermediates.map(({ title }) => title))}` : ''}`,
    {
      span,
      help: 'use a loop',
      note: 'FORTRAN II has no recursion: a subprogram has room to remember only one caller',
    },
  );
}
