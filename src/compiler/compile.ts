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
import { assembleSap, type Outside } from '../assembler/sap.js';
import { library } from '../library/library.js';
import { LIMITS } from '../limits.js';
import { attempt, error, isError, note, refuse, type Diagnostic } from '../text/diagnostic.js';
import type { Line } from '../text/source.js';
import { grouped } from '../text/words.js';
import { checkCell, checkStandalone, type CheckedCell, type Standalone } from './check/cell.js';
import { storageOf } from './check/storage.js';
import { checkUnit } from './check/unit.js';
import type { Environment, Input } from './environment.js';
import { withSoundFixes, type Trial } from './fixes.js';
import {
  assemblyModule,
  generateDefinition,
  generateFormat,
  generateMain,
  generateResult,
  generateSubprogram,
} from './generate/modules.js';
import type { Module } from './module.js';
import { withoutResult } from './parse/last-line.js';
import { readsAsStatement } from './parse/statement.js';
import { parseStatements } from './parse/statements.js';
import { checkFits } from './size.js';
import { splitDeck, type Deck } from './source/deck.js';
import { unnumbered } from './source/numbered.js';
import { statementsOf } from './source/source-form.js';
import type { Squeezed } from './source/squeeze.js';
import { isDefinition } from './syntax.js';
import type { CheckedUnit, Definition, Shape, Storage, Value } from './tree.js';

export interface Program {
  readonly modules: readonly Module[];
  /** The module to run, if there is anything executable. */
  readonly main?: Module;
  /** The main program's tree. */
  readonly checked: CheckedUnit;
  /** The cell's function statements. */
  readonly definitions: readonly Definition[];
  /** The last line's expression. A plain variable needs no module to work it out. */
  readonly result?: { readonly value: Value; readonly module?: Module };
  /** What the main program declares, and every resident variable as it will then be. */
  readonly storage: Storage;
  readonly shapes: ReadonlyMap<string, Shape>;
  readonly data?: readonly Line[];
}

function assemblyModules({ source, assembly }: Input, outside: Outside, diagnostics: Diagnostic[]): Module[] {
  return assembly.flatMap((lines) => {
    const program = assembleSap(source, lines, outside, diagnostics);
    if (program?.entries.length === 0) {
      diagnostics.push(
        error('this assembly has no label, so nothing can call it', {
          span: program.lines.at(0)?.span,
          help: 'put a name before its first instruction',
        }),
      );
    }
    return program?.entries.length ? assemblyModule(program, source.name) : [];
  });
}

/** The FORTRAN of a cell in its three parts: statements, the data after them, or else an expression to show. */
function partsOfDeck({ source, fortran, assembly }: Input, resident: Environment): Deck & { result?: Squeezed } {
  const whole = splitDeck(fortran);
  const size = [whole.program, ...assembly].flat().reduce((sum, { text }) => sum + text.length + 1, -1);
  if (size > LIMITS.source) {
    refuse(`${source.name} has more than 1 MB of source (${grouped(size)} characters)`, {
      help: 'split the program, and put data after a %cards line',
    });
  }
  // One line after END is a card if it is a number, and otherwise may ask for a value.
  const cards = whole.data?.filter(({ text }) => text.trim() !== '');
  if (cards && (whole.isMarked || cards.length > 1 || !/^\s*[A-Z]/i.test(cards[0].text))) return whole;
  const { lines, result } = withoutResult(source, fortran, resident);
  return result ? { program: lines, result } : whole;
}

interface Analysis {
  readonly cell?: CheckedCell;
  readonly data?: readonly Line[];
  readonly diagnostics: Diagnostic[];
}

/** Every stage but the last. */
function analyse(input: Input, resident: Environment): Analysis {
  const { source } = input;
  const diagnostics: Diagnostic[] = [];
  const found = attempt(diagnostics, () => {
    const { program: lines, data, result } = partsOfDeck(input, resident);
    const isSet = (name: string): boolean =>
      resident.variables.has(name) || new RegExp(`\\b${name}\\s*=`, 'i').test(source.text.slice(0, 20_000));
    const statements = parseStatements(statementsOf(source, lines, readsAsStatement, diagnostics), isSet, diagnostics);
    const mistakes: Diagnostic[] = [];
    const routines = assemblyModules(input, () => 'variable', mistakes).flatMap(({ procedures }) =>
      procedures.map(({ signature }) => signature),
    );
    for (const each of mistakes) diagnostics.push(each);
    return {
      cell: mistakes.length > 0 ? undefined : checkCell(statements, result, routines, resident, diagnostics),
      data,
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
  { units, definitions, result, environment }: CheckedCell,
  diagnostics: Diagnostic[],
): Program {
  const [{ unit: main, checked, storage }, ...subprograms] = units;
  const { variables: shapes, procedures } = environment;
  const modules: Module[] = [];
  let words = 0;
  const added = (module: Module): Module => {
    checkFits((words += module.code.words.length));
    return modules[modules.push(module) - 1];
  };
  const outside: Outside = (name) => {
    if (procedures.has(name)) return 'procedure';
    return shapes.has(name) ? 'variable' : /F$|^\(/.test(name) && library().labels.has(name) ? 'library' : undefined;
  };

  const program = checked.body.length > 0 ? added(generateMain(checked, main, input.source.name)) : undefined;
  for (const each of main.statements) {
    if (each.kind === 'format' && each.label) {
      added(generateFormat(each.format, each.text, each.label.number, each.span, each.label));
    }
  }
  for (const each of definitions) added(standaloneModule(each));
  for (const each of subprograms) {
    if (each.unit.heading) added(generateSubprogram(each.checked, each.unit.heading, each.unit, each.storage));
  }
  assemblyModules(input, outside, diagnostics).forEach(added);
  const isPlain = result?.value.kind === 'place' && result.value.subscripts.length === 0;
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
    shapes,
  };
}

/** The program is undefined if there is any error among the diagnostics, which are in the order of the source. */
export function compile(typed: Input, resident: Environment): { program?: Program; diagnostics: Diagnostic[] } {
  const { input, cell, data, diagnostics } = analyseListing(typed, resident);
  const program =
    cell && !diagnostics.some(isError) ? attempt(diagnostics, () => generate(input, cell, diagnostics)) : undefined;
  diagnostics.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  const check = (mended: Input): Trial => {
    const { cell, diagnostics } = analyse(mended, resident);
    return { units: cell?.units.map(({ checked }) => checked) ?? [], diagnostics };
  };
  return {
    program: program && !diagnostics.some(isError) ? { ...program, data } : undefined,
    diagnostics: withSoundFixes(diagnostics, input, resident, check),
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
