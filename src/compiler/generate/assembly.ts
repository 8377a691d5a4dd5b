/**
 * Turns the assembly code in a cell into modules. There are two dialects: SAP, in the lines below each `%sap` command,
 * and FAP, in the card decks of a pasted job.
 */
import { assembleSap, type SapProgram } from '../../assembler/sap.js';
import type { ExternalResolver } from '../../assembler/symbols.js';
import { LIBRARY_SUBPROGRAMS } from '../../library/host-calls.js';
import { library } from '../../library/library.js';
import { error, type Diagnostic } from '../../text/diagnostic.js';
import { spanOfLine, type Line } from '../../text/source.js';
import type { CompilerInput, Environment, Signature } from '../environment.js';
import { INTRINSICS, isFunctionName } from '../intrinsics.js';
import type { Module } from '../module.js';
import { isFunctionStatement, type Statement } from '../syntax.js';
import { moduleFromAssembly } from './modules.js';

/** Resolves the names that SAP code uses but does not define: procedures, variables and library entries. */
function sapResolver({ procedures, variables }: Environment): ExternalResolver {
  return (name) => {
    if (procedures.has(name)) return { kind: 'procedure', name };
    if (variables.has(name)) return { kind: 'variable', name };
    // Only the library's entries, such as SQRTF and (PRINT), can be named. Its other labels are private.
    return /F$|^\(/.test(name) && library().labels.has(name) ? { kind: 'library', name } : undefined;
  };
}

/**
 * Resolves the external names of a FAP deck. FAP code expects a callee to preserve the index registers. Only the
 * subprograms of the same job are compiled to do so, and so FAP cannot call FORTRAN from other cells.
 */
function fapResolver({ procedures }: Environment, statements: readonly Statement[]): ExternalResolver {
  const jobSubprograms = new Set(statements.flatMap((each) => ('parameters' in each ? each.name.name : [])));
  return (name) => {
    if (jobSubprograms.has(name) || procedures.get(name)?.kind === 'assembly routine') {
      return { kind: 'procedure', name };
    }
    const entry = LIBRARY_SUBPROGRAMS.includes(name) ? name : INTRINSICS.get(`${name}F`)?.entry;
    return entry ? { kind: 'library', name: entry } : undefined;
  };
}

/**
 * Assembles all of a cell's assembly code. The compiler first calls this with no `environment`, only to learn which
 * routines the cell defines. Every external name is then accepted.
 */
export function assembleModules(
  { source, assembly }: CompilerInput,
  fap: readonly (readonly Line[])[],
  statements: readonly Statement[],
  environment: Environment | undefined,
  diagnostics: Diagnostic[],
): Module[] {
  const resolveAnything: ExternalResolver = (name) => ({ kind: 'variable', name });
  const functionStatements = new Set(statements.filter(isFunctionStatement).map(({ target }) => target.name));
  /** Assembles one block of SAP or one FAP deck. Reports it and returns undefined if it has no entry point. */
  function assembleLines(lines: readonly Line[], isFap: boolean): SapProgram | undefined {
    let resolver = resolveAnything;
    if (environment) resolver = isFap ? fapResolver(environment, statements) : sapResolver(environment);
    const program = assembleSap(isFap ? { ...source, unit: 'card' } : source, lines, resolver, diagnostics, isFap);
    if (!program || program.entries.length > 0) return program;
    const span = program.lines.at(0)?.span ?? (isFap ? spanOfLine(source, lines[0]) : undefined);
    diagnostics.push(
      isFap
        ? error('this FAP deck has no ENTRY, so it is a main program, and only a FORTRAN main program can be run', {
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
  // In FAP, the entry for a function such as CUBEF is named without the final F. FORTRAN may call it by either name.
  const fapSignatures = (entry: string): Signature[] =>
    [entry, `${entry}F`]
      .filter((name) => name === entry || (isFunctionName(name) && !functionStatements.has(name)))
      .map((name) => ({ name, kind: 'assembly routine', isFap: true }));
  return [
    ...assembly
      .flatMap((lines) => assembleLines(lines, false) ?? [])
      .map((each) => moduleFromAssembly(each, source.name, (name) => [{ name, kind: 'assembly routine' }])),
    ...fap
      .flatMap((lines) => assembleLines(lines, true) ?? [])
      .map((each) => moduleFromAssembly(each, source.name, fapSignatures)),
  ];
}
