/** A cell's assembly: the lines below each `%sap`, and the FAP decks of a job. */
import { assembleSap, type SapProgram } from '../../assembler/sap.js';
import type { Outside } from '../../assembler/symbols.js';
import { LIBRARY_SUBPROGRAMS } from '../../library/host-calls.js';
import { library } from '../../library/library.js';
import { error, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Line } from '../../text/source.js';
import type { Environment, Input, Signature } from '../environment.js';
import { FUNCTIONS, isFunctionName } from '../intrinsics.js';
import type { Module } from '../module.js';
import { isDefinition, type Statement } from '../syntax.js';
import { assemblyModule } from './modules.js';

function outsideOfSap({ procedures, variables }: Environment): Outside {
  return (name) => {
    if (procedures.has(name)) return { kind: 'procedure', name };
    if (variables.has(name)) return { kind: 'variable', name };
    return /F$|^\(/.test(name) && library().labels.has(name) ? { kind: 'library', name } : undefined;
  };
}

/** FAP counts on a callee to keep the index registers, and only the subprograms of its own job are compiled to. */
function outsideOfFap({ procedures }: Environment, statements: readonly Statement[]): Outside {
  const own = new Set(statements.flatMap((each) => ('parameters' in each ? each.name.name : [])));
  return (name) => {
    if (own.has(name) || procedures.get(name)?.kind === 'assembly routine') return { kind: 'procedure', name };
    const entry = LIBRARY_SUBPROGRAMS.includes(name) ? name : FUNCTIONS.get(`${name}F`)?.entry;
    return entry ? { kind: 'library', name: entry } : undefined;
  };
}

/** Until there is an `environment`, any outside name will do: the modules then only show what the cell defines. */
export function assemblyModules(
  { source, assembly }: Input,
  fap: readonly (readonly Line[])[],
  statements: readonly Statement[],
  environment: Environment | undefined,
  diagnostics: Diagnostic[],
): Module[] {
  const anything: Outside = (name) => ({ kind: 'variable', name });
  const defined = new Set(statements.filter(isDefinition).map(({ target }) => target.name));
  function assembled(lines: readonly Line[], isFap: boolean): SapProgram | undefined {
    const outside = environment
      ? isFap
        ? outsideOfFap(environment, statements)
        : outsideOfSap(environment)
      : anything;
    const program = assembleSap(isFap ? { ...source, unit: 'card' } : source, lines, outside, diagnostics, isFap);
    if (program?.entries.length !== 0) return program;
    const span = program.lines.at(0)?.span ?? (isFap ? spanOfLine(source, lines[0]) : undefined);
    diagnostics.push(
      isFap
        ? error('this FAP deck has no ENTRY, so it is a main program, and only one in FORTRAN can be run', {
            span,
            help: 'give it an ENTRY, and CALL that',
          })
        : error('this assembly has no label, so nothing can call it', {
            span,
            help: 'put a name before its first instruction',
          }),
    );
    return undefined;
  }
  // A function of the library's kind lost its final F on the way to the loader.
  const ofFap = (entry: string): Signature[] =>
    [entry, `${entry}F`]
      .filter((name) => name === entry || (isFunctionName(name) && !defined.has(name)))
      .map((name) => ({ name, kind: 'assembly routine', isFap: true }));
  return [
    ...assembly
      .flatMap((lines) => assembled(lines, false) ?? [])
      .map((each) => assemblyModule(each, source.name, (name) => [{ name, kind: 'assembly routine' }])),
    ...fap.flatMap((lines) => assembled(lines, true) ?? []).map((each) => assemblyModule(each, source.name, ofFap)),
  ];
}
