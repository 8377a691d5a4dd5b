/**
 * The compiler, from a cell's lines to modules that are ready to load:
 *
 *   source/     lines to statements
 *   parse/      statements to syntax (syntax.ts)
 *   check/      syntax to a typed tree (tree.ts)
 *   generate/   the tree to 704 instructions (module.ts)
 *
 * It changes nothing, and gives every diagnostic it can find before it gives up. fixes.ts then tries their fixes.
 */
import { LIMITS } from '../limits.js';
import { collectError, isError, note, fail, type Diagnostic } from '../text/diagnostic.js';
import type { Line } from '../text/source.js';
import { withThousands } from '../text/words.js';
import { checkCell, checkStandalone, type CheckedCell, type Standalone } from './check/cell.js';
import { storageOf } from './check/storage.js';
import { checkUnit } from './check/unit.js';
import type { Environment, Input } from './environment.js';
import { withSoundFixes, type Trial } from './suggest/verify.js';
import { assemblyModules } from './generate/assembly.js';
import {
  generateDefinition,
  generateFormat,
  generateMain,
  generateResult,
  generateSubprogram,
} from './generate/modules.js';
import type { Module } from './module.js';
import { withLastLine } from './parse/last-line.js';
import { readsAsStatement } from './parse/statement.js';
import { parseStatements } from './parse/statements.js';
import { checkFits } from './size.js';
import { splitDeck, type Deck } from './source/deck.js';
import { unnumbered } from './source/numbered.js';
import { statementsOf } from './source/source-form.js';
import type { Squeezed } from './source/squeeze.js';
import { summarised } from './suggest/summary.js';
import { isDefinition } from './syntax.js';
import type { CheckedUnit, Definition, Shape, DeclaredStorage, TypedExpression } from './tree.js';

export interface Program {
  readonly modules: readonly Module[];
  /** The module to run, if there is anything executable. */
  readonly main?: Module;
  /** The main program's tree. */
  readonly checked: CheckedUnit;
  /** The cell's function statements. */
  readonly definitions: readonly Definition[];
  /** The last line's expression. A plain variable needs no module to work it out. */
  readonly result?: { readonly value: TypedExpression; readonly module?: Module };
  /** What the main program declares, and every resident variable as it will then be. */
  readonly storage: DeclaredStorage;
  readonly shapes: ReadonlyMap<string, Shape>;
  readonly data?: readonly Line[];
}

/** The FORTRAN of a cell in its three parts: statements, the data after them, or else an expression to show. */
function partsOfDeck(
  { source, fortran, assembly }: Input,
  resident: Environment,
  diagnostics: Diagnostic[],
): Deck & { result?: Squeezed } {
  const whole = splitDeck(source, fortran, diagnostics);
  const size = [whole.program, ...whole.fap, ...assembly].flat().reduce((sum, { text }) => sum + text.length + 1, -1);
  if (size > LIMITS.source) {
    fail(`${source.name} has more than 1 MB of source (${withThousands(size)} characters)`, {
      help: 'split the program, and put data after a %cards line',
    });
  }
  return withLastLine(source, whole, resident);
}

interface Analysis {
  readonly cell?: CheckedCell;
  readonly deck?: Deck;
  readonly diagnostics: Diagnostic[];
}

/** Every stage but the last. */
function analyse(input: Input, resident: Environment): Analysis {
  const { source } = input;
  const diagnostics: Diagnostic[] = [];
  const found = collectError(diagnostics, () => {
    const deck = partsOfDeck(input, resident, diagnostics);
    const statements = parseStatements(
      statementsOf(source, deck.program, readsAsStatement, diagnostics),
      resident.variables,
      diagnostics,
    );
    const mistakes: Diagnostic[] = [];
    const routines = assemblyModules(input, deck.fap, statements, undefined, mistakes).flatMap(({ procedures }) =>
      procedures.map(({ signature }) => signature),
    );
    for (const each of mistakes) diagnostics.push(each);
    return {
      cell: mistakes.length > 0 ? undefined : checkCell(statements, deck.result, routines, resident, diagnostics),
      deck,
    };
  });
  return { ...found, diagnostics };
}

/** Leaves out the numbers of a listing, unless they make better sense as statement numbers. */
function analyseListing(input: Input, resident: Environment): Analysis & { input: Input } {
  const listing = unnumbered(input.fortran);
  const errorsIn = ({ diagnostics }: Analysis): number => diagnostics.filter(isError).length;
  const asTyped = { ...analyse(input, resident), input };
  if (!listing || (errorsIn(asTyped) === 0 && !listing.isCertain)) return asTyped;
  const bare = { ...input, fortran: listing.lines };
  const asListing = { ...analyse(bare, resident), input: bare };
  if (errorsIn(asListing) >= errorsIn(asTyped) + Number(listing.isCertain)) return asTyped;
  asListing.diagnostics.push(note('the line numbers of this listing were left out'));
  return asListing;
}

const standaloneModule = ({ definition, statement, variables }: Standalone): Module =>
  generateDefinition(definition, statement, variables);

function generate(
  input: Input,
  { fap, data }: Deck,
  { units, definitions, result, environment }: CheckedCell,
  diagnostics: Diagnostic[],
): Program {
  const [{ unit: main, checked, storage }, ...subprograms] = units;
  const modules: Module[] = [];
  let words = 0;
  const added = (module: Module): Module => {
    checkFits((words += module.code.words.length));
    return modules[modules.push(module) - 1];
  };

  const program = checked.body.length > 0 ? added(generateMain(checked, main, input.source.name)) : undefined;
  for (const each of main.statements) {
    if (each.kind === 'format' && each.label) {
      added(generateFormat(each.format, each.text, each.label.number, each.span, each.label));
    }
  }
  for (const each of definitions) added(standaloneModule(each));
  for (const each of subprograms) {
    if (each.unit.heading) {
      added(generateSubprogram(each.checked, each.unit.heading, each.unit, each.storage, fap.length > 0 ? [1, 2] : []));
    }
  }
  const statements = units.flatMap(({ unit }) => [...(unit.heading ? [unit.heading] : []), ...unit.statements]);
  assemblyModules(input, fap, statements, environment, diagnostics).forEach(added);
  const isPlain = result?.value.kind === 'lvalue' && result.value.subscripts.length === 0;
  const shown = result && {
    value: result.value,
    module: isPlain ? undefined : added(generateResult(result.value, result.variables)),
  };
  return {
    modules,
    main: program,
    checked,
    definitions: definitions.map(({ definition }) => definition),
    result: shown,
    storage,
    shapes: environment.variables,
    data,
  };
}

/** The program is undefined if there is any error among the diagnostics, which are in the order of the source. */
export function compile(typed: Input, resident: Environment): { program?: Program; diagnostics: Diagnostic[] } {
  const { input, cell, deck, diagnostics } = analyseListing(typed, resident);
  const program =
    cell && deck && !diagnostics.some(isError)
      ? collectError(diagnostics, () => generate(input, deck, cell, diagnostics))
      : undefined;
  diagnostics.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  const check = (mended: Input): Trial => {
    const { cell, diagnostics } = analyse(mended, resident);
    return { units: cell?.units.map(({ checked }) => checked) ?? [], diagnostics };
  };
  return {
    program: diagnostics.some(isError) ? undefined : program,
    diagnostics: summarised(withSoundFixes(diagnostics, input, resident, check)),
  };
}

/** A resident program or function statement, compiled again for new shapes. Undefined if it no longer makes sense. */
export function recompile({ kind, origin, unit }: Module, environment: Environment): Module | undefined {
  if (!unit) return undefined;
  const diagnostics: Diagnostic[] = [];
  const [first] = unit.statements;
  if (kind === 'procedure' && isDefinition(first)) {
    const standalone = checkStandalone(first, environment, diagnostics);
    return standalone && standaloneModule(standalone);
  }
  const checked = checkUnit(
    unit,
    storageOf({ statements: [] }, () => undefined, []),
    environment,
    diagnostics,
    false,
  );
  return diagnostics.some(isError) ? undefined : generateMain(checked, unit, origin);
}
