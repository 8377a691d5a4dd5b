/**
 * The compiler, from a cell's lines to modules that are ready to load:
 *
 *   source/     lines to statements
 *   parse/      statements to syntax (syntax.ts)
 *   check/      syntax to a typed tree (tree.ts)
 *   generate/   the tree to 704 instructions (module.ts)
 *
 * It changes nothing, and gives every diagnostic it can find before it gives up.
 */
import { assembleSap, type Outside } from '../assembler/sap.js';
import { library } from '../library/library.js';
import { LIMITS } from '../limits.js';
import { attempt, error, isError, refuse, type Diagnostic } from '../text/diagnostic.js';
import type { Line, Source } from '../text/source.js';
import { didYouMean, grouped } from '../text/words.js';
import { Scope } from './check/scope.js';
import { storageOf } from './check/storage.js';
import { holdToSystem } from './check/systems.js';
import { checkDefinition, checkUnit } from './check/unit.js';
import { checkValue } from './check/value.js';
import { signatureOf, type Environment, type Signature } from './environment.js';
import {
  assemblyModule,
  generateDefinition,
  generateFormat,
  generateMain,
  generateResult,
  generateSubprogram,
} from './generate/modules.js';
import type { Module } from './module.js';
import { asksForValue, parseBareExpression, parseStatement, readsAsStatement } from './parse/statement.js';
import { unitsOf } from './parse/units.js';
import { splitDeck, type Deck } from './source/deck.js';
import { statementsOf } from './source/source-form.js';
import { Squeezed } from './source/squeeze.js';
import { isDefinition, type Formula, type Unit } from './syntax.js';
import type { CheckedUnit, Definition, Shape, Storage, Value } from './tree.js';

export interface Input {
  readonly source: Source;
  readonly fortran: readonly Line[];
  readonly assembly: readonly (readonly Line[])[];
}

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

/** Takes off the last line if it is only an expression. */
function withoutResult(
  source: Source,
  lines: readonly Line[],
  environment: Environment,
): { lines: readonly Line[]; result?: Squeezed } {
  const filled = lines.filter(({ text }) => text.trim() !== '');
  const [last, before] = [filled.at(-1), filled.at(-2)];
  if (!last) return { lines };
  // A marked card, a line after an unfinished one, and one that starts with a sign all go on with a statement.
  if (
    before &&
    (/^( {5}[^ ]|\s*[-+*/]|\t\d)/.test(last.text) ||
      (/[-+*/,=(]\s*$/.test(before.text) && !/^\s*C\s/i.test(before.text)))
  ) {
    return { lines };
  }
  const earlier = filled.slice(0, -1).filter(({ text }) => !/^\s*C\s+[^\s=(]/i.test(text));
  const known = (name: string): boolean =>
    environment.variables.has(name) ||
    environment.procedures.has(name) ||
    (name.length < 8 && earlier.some(({ text }) => new RegExp(`\\b${name}\\b`, 'i').test(text)));
  const result = new Squeezed(source).add(last.text, last.start);
  // `C + 1.` is arithmetic if there is a C, but `C - the end` is a comment.
  const isComment = /^\s*C\s+[^\s=(]/i.test(last.text) && attempt([], () => parseBareExpression(result)) === undefined;
  return !isComment && asksForValue(result, known) ? { lines: filled.slice(0, -1), result } : { lines };
}

function checkResult(text: Squeezed, environment: Environment, diagnostics: Diagnostic[]): Program['result'] {
  const scope = new Scope(environment, environment.variables, [], true, diagnostics);
  const value = checkValue(scope, parseBareExpression(text));
  for (const name of scope.variables.keys()) {
    if (environment.variables.has(name)) continue;
    const help =
      didYouMean(name, [...environment.variables.keys(), 'STOP', 'CONTINUE', 'RETURN', 'PAUSE']) ??
      '%vars lists those there are';
    refuse(`there is no variable ${name}`, { span: value.span, help });
  }
  return {
    value,
    module:
      value.kind === 'place' && value.subscripts.length === 0 ? undefined : generateResult(value, scope.variables),
  };
}

function compileDefinition(
  statement: Formula,
  environment: Environment,
  diagnostics: Diagnostic[],
): { definition: Definition; module: Module } | undefined {
  const scope = new Scope(environment, environment.variables, [], false, diagnostics);
  const definition = attempt(diagnostics, () => checkDefinition(scope, statement));
  return definition && { definition, module: generateDefinition(definition, statement, scope.variables) };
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

function definedBy(
  main: Unit,
  subprograms: readonly Unit[],
  assembly: readonly Module[],
  diagnostics: Diagnostic[],
): Map<string, Signature> {
  const defined = new Map(
    assembly.flatMap(({ procedures }) => procedures.map(({ signature }) => [signature.name, signature] as const)),
  );
  for (const statement of [
    ...main.statements.filter(isDefinition),
    ...subprograms.flatMap(({ heading }) => heading ?? []),
  ]) {
    const signature = signatureOf(statement);
    if (defined.has(signature.name)) {
      diagnostics.push(error(`${signature.name} is defined twice`, { span: statement.span }));
    }
    defined.set(signature.name, signature);
  }
  return defined;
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

function compileAll(input: Input, resident: Environment, diagnostics: Diagnostic[]): Program | undefined {
  const { source } = input;
  const { program: lines, data, result: last } = partsOfDeck(input, resident);
  const parsed = statementsOf(source, lines, readsAsStatement, diagnostics).map((text) =>
    parseStatement(text, diagnostics),
  );
  const statements = holdToSystem(parsed, resident, diagnostics);
  // Without a declaration or a heading, what is said of the rest would only mislead.
  if (statements.some(({ kind, keyword }) => kind === 'faulty' && /^(DIMENSION|SUBROUTINE|FUNCTION)/.test(keyword))) {
    return undefined;
  }

  const { main, subprograms } = unitsOf(statements, diagnostics);
  const known = diagnostics.length;
  const storage = storageOf(main, (name) => resident.variables.get(name), diagnostics);
  const storages = subprograms.map((unit) => storageOf(unit, () => undefined, diagnostics));
  const defined = definedBy(
    main,
    subprograms,
    assemblyModules(input, () => 'variable', diagnostics),
    diagnostics,
  );
  if (diagnostics.length > known) return undefined;

  const formats = main.statements.flatMap((each) =>
    each.kind === 'format' && each.label
      ? generateFormat(each.format, each.text, each.label.number, each.span, each.label)
      : [],
  );
  const shapes = resident.shapesAfter(storage, defined);
  const environment: Environment = {
    ...resident,
    variables: shapes,
    procedures: new Map([...resident.procedures, ...defined]),
    formats: new Set([...resident.formats, ...formats.flatMap((each) => each.formats)]),
  };

  const definitions = main.statements
    .filter(isDefinition)
    .flatMap((statement) => compileDefinition(statement, environment, diagnostics) ?? []);
  const checkedMain = checkUnit(main, storage, environment, diagnostics);
  const checked = subprograms.map((unit, place) => checkUnit(unit, storages[place], environment, diagnostics));
  for (const { variables } of [checkedMain, ...definitions.map(({ module }) => module)]) {
    for (const name of variables.keys()) if (!shapes.has(name)) shapes.set(name, { dimensions: [] });
  }
  const outside: Outside = (name) =>
    environment.procedures.has(name)
      ? 'procedure'
      : shapes.has(name)
        ? 'variable'
        : /F$|^\(/.test(name) && library().labels.has(name)
          ? 'library'
          : undefined;
  const assembly = assemblyModules(input, outside, diagnostics);
  if (diagnostics.some(isError)) return undefined;

  const result = last && checkResult(last, environment, diagnostics);
  const program = checkedMain.body.length > 0 ? generateMain(checkedMain, main, source.name) : undefined;
  const compiled = subprograms.flatMap((unit, place) =>
    unit.heading ? generateSubprogram(checked[place], unit.heading, unit, storages[place]) : [],
  );
  const modules = [
    program ?? [],
    formats,
    definitions.map(({ module }) => module),
    compiled,
    assembly,
    result?.module ?? [],
  ].flat();
  return {
    modules,
    main: program,
    checked: checkedMain,
    definitions: definitions.map(({ definition }) => definition),
    result,
    storage,
    shapes,
    data,
  };
}

/** The program is undefined if there is any error among the diagnostics, which are in the order of the source. */
export function compile(input: Input, resident: Environment): { program?: Program; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const program = attempt(diagnostics, () => compileAll(input, resident, diagnostics));
  diagnostics.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  return { program: diagnostics.some(isError) ? undefined : program, diagnostics };
}

/** A resident program or function statement, compiled again for new shapes. Undefined if it no longer makes sense. */
export function recompile({ kind, origin, unit }: Module, environment: Environment): Module | undefined {
  if (!unit) return undefined;
  const diagnostics: Diagnostic[] = [];
  const [first] = unit.statements;
  if (kind === 'procedure' && isDefinition(first)) return compileDefinition(first, environment, diagnostics)?.module;
  const checked = checkUnit(
    unit,
    storageOf({ statements: [] }, () => undefined, []),
    environment,
    diagnostics,
    false,
  );
  return diagnostics.some(isError) ? undefined : generateMain(checked, unit, origin);
}
