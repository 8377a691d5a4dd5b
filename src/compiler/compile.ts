/**
 * The compiler's entry point. It turns the lines of a notebook cell into modules that are ready to load:
 *
 *   source/     lines to statements
 *   parse/      statements to syntax trees (syntax.ts)
 *   check/      syntax trees to a typed tree (tree.ts)
 *   generate/   the typed tree to 704 instructions (module.ts)
 *
 * Compiling has no side effects, and reports as many diagnostics as it can find. suggest/verify.ts then tests the fixes
 * that they suggest. "Resident" things are those that earlier cells left loaded.
 */
import { LIMITS } from '../limits.js';
import { collectError, fail, isError, note, type Diagnostic } from '../text/diagnostic.js';
import { toCapitals } from '../text/reading.js';
import type { Line } from '../text/source.js';
import { withThousands } from '../text/words.js';
import { checkCell, checkStandalone, type CheckedCell, type StandaloneDefinition } from './check/cell.js';
import { layOutStorage } from './check/storage.js';
import { checkUnit } from './check/unit.js';
import { declarationsMentioned, type CompilerInput, type Environment } from './environment.js';
import { assembleModules } from './generate/assembly.js';
import {
  generateDefinition,
  generateFormat,
  generateMain,
  generateResult,
  generateSubprogram,
} from './generate/modules.js';
import type { CompiledCell, Module } from './module.js';
import { parseStatements } from './parse/cell.js';
import { extractResultExpression } from './parse/last-line.js';
import { readsAsStatement } from './parse/statement.js';
import { checkFits } from './size.js';
import { splitDeck, type Deck } from './source/deck.js';
import { stripLineNumbers } from './source/line-numbers.js';
import { splitStatements } from './source/source-form.js';
import type { SqueezedStatement } from './source/squeeze.js';
import { condenseDiagnostics } from './suggest/summary.js';
import { verifyFixes, type CheckResult } from './suggest/verify.js';
import { isFunctionStatement } from './syntax.js';
import type { CheckedUnit, DeclaredStorage, Definition, Shape, TypedExpression } from './tree.js';

/** Everything that compiling one cell produces. */
export interface Program {
  readonly modules: readonly Module[];
  /** The module to run, if there is anything executable. */
  readonly main?: Module;
  /** The main program's typed tree. */
  readonly checked: CheckedUnit;
  /** The cell's function statements. */
  readonly definitions: readonly Definition[];
  /** The expression on the cell's last line, whose value is shown. A plain variable needs no module to compute it. */
  readonly result?: { readonly value: TypedExpression; readonly module?: Module };
  /** What the main program declares. */
  readonly storage: DeclaredStorage;
  /** Every variable that will be resident once the cell is loaded. */
  readonly shapes: ReadonlyMap<string, Shape>;
  /** The data cards that followed the program. */
  readonly data?: readonly Line[];
}

/** Splits a cell's FORTRAN into its statements and what follows them: either data cards or an expression to show. */
function splitInput(
  { source, fortran, assembly }: CompilerInput,
  resident: Environment,
  diagnostics: Diagnostic[],
): Deck & { result?: SqueezedStatement } {
  const deck = splitDeck(source, fortran, diagnostics);
  // Count the characters, with one line end between each two lines. `fap` holds any decks of FAP assembly.
  const size = [deck.program, ...deck.fap, ...assembly].flat().reduce((sum, { text }) => sum + text.length + 1, -1);
  if (size > LIMITS.source) {
    fail(`${source.name} has more than 1 MB of source (${withThousands(size)} characters)`, {
      help: 'split the program, and put data after a %cards line',
    });
  }
  return extractResultExpression(source, deck, resident);
}

interface Analysis {
  readonly cell?: CheckedCell;
  readonly deck?: ReturnType<typeof splitInput>;
  /** The text of each statement, without blanks. */
  readonly statementTexts: readonly string[];
  readonly diagnostics: Diagnostic[];
}

/** Runs every stage before code generation. */
function analyse(input: CompilerInput, resident: Environment): Analysis {
  const { source } = input;
  const diagnostics: Diagnostic[] = [];
  const statementTexts: string[] = [];
  function* keepingTexts(statements: Iterable<SqueezedStatement>): Generator<SqueezedStatement> {
    for (const statement of statements) {
      statementTexts.push(statement.text);
      yield statement;
    }
  }
  const found = collectError(diagnostics, () => {
    const deck = splitInput(input, resident, diagnostics);
    const statements = parseStatements(
      keepingTexts(splitStatements(source, deck.program, readsAsStatement, diagnostics)),
      resident.variables,
      diagnostics,
    );
    // This first assembly only finds out which routines the cell defines. `generate` assembles them again.
    const assemblyErrors: Diagnostic[] = [];
    const routines = assembleModules(input, deck.fap, statements, undefined, assemblyErrors).flatMap(({ procedures }) =>
      procedures.map(({ signature }) => signature),
    );
    for (const each of assemblyErrors) diagnostics.push(each);
    return {
      cell: assemblyErrors.length > 0 ? undefined : checkCell(statements, deck.result, routines, resident, diagnostics),
      deck,
    };
  });
  return { ...found, statementTexts, diagnostics };
}

/**
 * Analyses a cell that may have been pasted from a listing with line numbers. The numbers are removed, unless the cell
 * makes better sense with them as statement numbers. Also returns the input that was chosen.
 */
function analyseWithOrWithoutLineNumbers(
  input: CompilerInput,
  resident: Environment,
): Analysis & { input: CompilerInput } {
  const listing = stripLineNumbers(input.fortran);
  const errorCount = ({ diagnostics }: Analysis): number => diagnostics.filter(isError).length;
  const asTyped = { ...analyse(input, resident), input };
  if (!listing || (errorCount(asTyped) === 0 && !listing.isCertain)) return asTyped;
  const stripped = { ...input, fortran: listing.lines };
  const asListing = { ...analyse(stripped, resident), input: stripped };
  const errorsRemoved = errorCount(asTyped) - errorCount(asListing);
  // A tie goes to the stripped lines only if the numbers cannot be statement numbers.
  const isBetter = listing.isCertain ? errorsRemoved >= 0 : errorsRemoved > 0;
  if (!isBetter) return asTyped;
  asListing.diagnostics.push(
    note('the numbers at the start of these lines look like line numbers, so they were ignored'),
  );
  return asListing;
}

const generateStandalone = ({ definition, statement, variables }: StandaloneDefinition): Module =>
  generateDefinition(definition, statement, variables);

function generate(
  input: CompilerInput,
  { fap, data }: Deck,
  { units, definitions, result, environment }: CheckedCell,
  cell: CompiledCell,
  diagnostics: Diagnostic[],
): Program {
  const [{ unit: main, checked, storage }, ...subprograms] = units;
  const modules: Module[] = [];
  let words = 0;
  const addModule = (generated: Module): Module => {
    const module = { ...generated, cell };
    words += module.code.words.length;
    checkFits(words);
    modules.push(module);
    return module;
  };

  const mainModule = checked.body.length > 0 ? addModule(generateMain(checked, main, input.source.name)) : undefined;
  for (const each of main.statements) {
    if (each.kind === 'format' && each.label) {
      addModule(generateFormat(each.format, each.text, each.label.number, each.span, each.label));
    }
  }
  for (const each of definitions) addModule(generateStandalone(each));
  for (const each of subprograms) {
    if (each.unit.heading) {
      // A caller in FAP assembly expects index registers 1 and 2 to be preserved.
      const preserved = fap.length > 0 ? [1, 2] : [];
      addModule(generateSubprogram(each.checked, each.unit.heading, each.unit, each.storage, preserved));
    }
  }
  const statements = units.flatMap(({ unit }) => [...(unit.heading ? [unit.heading] : []), ...unit.statements]);
  assembleModules(input, fap, statements, environment, diagnostics).forEach(addModule);
  const isPlainVariable = result?.value.kind === 'lvalue' && result.value.subscripts.length === 0;
  const compiledResult = result && {
    value: result.value,
    module: isPlainVariable ? undefined : addModule(generateResult(result.value, result.variables)),
  };
  return {
    modules,
    main: mainModule,
    checked,
    definitions: definitions.map(({ definition }) => definition),
    result: compiledResult,
    storage,
    shapes: environment.variables,
    data,
  };
}

/** Gathers what is needed to compile a cell again. */
function describeCell(
  input: CompilerInput,
  { fap, result }: NonNullable<Analysis['deck']>,
  statementTexts: readonly string[],
  resident: Environment,
): CompiledCell {
  const assemblyTexts = [...input.assembly, ...fap].flat().map(({ text }) => toCapitals(text));
  const squeezed = [...statementTexts, result?.text, ...assemblyTexts].join('\n');
  return { input, squeezed, declarations: declarationsMentioned(resident, squeezed) };
}

/** Compiles a cell. The diagnostics are in source order. If any of them is an error, there is no program. */
export function compile(
  original: CompilerInput,
  resident: Environment,
): { program?: Program; diagnostics: Diagnostic[] } {
  const { input, cell, deck, statementTexts, diagnostics } = analyseWithOrWithoutLineNumbers(original, resident);
  const program =
    cell && deck && !diagnostics.some(isError)
      ? collectError(diagnostics, () =>
          generate(input, deck, cell, describeCell(original, deck, statementTexts, resident), diagnostics),
        )
      : undefined;
  diagnostics.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  const checkCorrected = (corrected: CompilerInput): CheckResult => {
    const { cell, diagnostics } = analyse(corrected, resident);
    return { units: cell?.units.map(({ checked }) => checked) ?? [], diagnostics };
  };
  return {
    program: diagnostics.some(isError) ? undefined : program,
    diagnostics: condenseDiagnostics(verifyFixes(diagnostics, input, resident, checkCorrected)),
  };
}

/**
 * Recompiles a resident main program or function statement after its variables have changed shape. Returns undefined if
 * the code is no longer valid.
 */
export function recompile({ kind, origin, unit, cell }: Module, environment: Environment): Module | undefined {
  if (!unit || !cell) return undefined;
  const provenance = { cell, recompiledWith: declarationsMentioned(environment, cell.squeezed) };
  const diagnostics: Diagnostic[] = [];
  const [first] = unit.statements;
  if (kind === 'procedure' && isFunctionStatement(first)) {
    const standalone = checkStandalone(first, environment, diagnostics);
    return standalone && { ...generateStandalone(standalone), ...provenance };
  }
  // The shapes come from `environment`, so the program's own declarations are ignored.
  const noDeclarations = layOutStorage({ statements: [] }, () => undefined, []);
  const runsNow = false;
  const checked = checkUnit(unit, noDeclarations, environment, diagnostics, runsNow);
  return diagnostics.some(isError) ? undefined : { ...generateMain(checked, unit, origin), ...provenance };
}
