/**
 * The code generator's entry points. Each builds one whole module: a main program, a subprogram, a function statement,
 * a FORMAT, or an expression whose value is to be shown.
 *
 * A call (TSX) leaves its return address in index register 4, so a procedure that uses that register saves it first.
 * expression.ts describes how arguments are passed.
 */
import type { SapProgram } from '../../assembler/sap.js';
import type { Format } from '../../io/format/format.js';
import { THIRD_ARGUMENT } from '../../library/library.js';
import type { Span } from '../../text/source.js';
import { allocateLocals } from '../allocation.js';
import { findScratchVariables } from '../check/scratch.js';
import { inferDummyUses } from '../dummies.js';
import { signatureOf, type Signature } from '../environment.js';
import { resultMode } from '../intrinsics.js';
import { LINK_LABEL, type Module } from '../module.js';
import type { Formula, Heading, Label, Unit } from '../syntax.js';
import {
  partsOf,
  valuesIn,
  type CheckedUnit,
  type DeclaredStorage,
  type Definition,
  type TypedExpression,
  type Variable,
} from '../tree.js';
import { formatLabel } from './device.js';
import { absolute, at } from './emitter.js';
import { ModuleGenerator, emitsCall } from './expression.js';
import { wrapAddress } from './offset.js';
import { BodyGenerator, EPILOGUE_LABEL, statementLabel } from './statement.js';

type ModuleFields = Pick<Module, 'kind' | 'title' | 'origin'> & Partial<Module>;

const EMPTY_MODULE = {
  liveRanges: [],
  variables: new Map(),
  locals: new Map(),
  procedures: [],
  statements: new Map(),
  formats: [],
  testedIndicators: new Set(),
  hollerithWords: new Set(),
} satisfies Partial<Module> as Omit<Module, 'kind' | 'title' | 'origin' | 'code' | 'sections' | 'annotations'>;

function finishModule(gen: ModuleGenerator, fields: ModuleFields, unit?: CheckedUnit): Module {
  const assembled = gen.code.finish();
  const offset = (label: string): number => assembled.code.labels.get(label) ?? 0;
  return {
    ...EMPTY_MODULE,
    ...assembled,
    statements: new Map(
      (unit && !unit.heading ? unit.flow.exported : []).map((number) => [number, offset(statementLabel(number))]),
    ),
    testedIndicators: new Set(
      unit?.body.flatMap((statement) => (statement.kind === 'test' ? statement.indicator : [])),
    ),
    ...fields,
  };
}

function emitFinalHalt({ code }: ModuleGenerator): void {
  code.annotate({ kind: 'halt', reason: 'end', code: 0 });
  code.emit('HPR');
}

function emitFormat(
  { code }: ModuleGenerator,
  format: Format,
  text: string,
  number: number,
  span?: Span,
  label?: Label,
): void {
  code.openSection({ span, label, title: `standard format ${number}`, executable: false });
  code.defineLabel(formatLabel(number));
  code.annotate({ kind: 'format', format });
  code.emitCharacters(text);
}

/** Emits a function statement. If the body needs index register 4, that is saved in the word `linkLabel`. */
function emitDefinition(
  gen: ModuleGenerator,
  { name, parameters, body, span, label }: Definition,
  linkLabel: string,
): void {
  const { code, addressing, arithmetic } = gen;
  code.openSection({ span, label, executable: false });
  code.defineJumpTarget(name);
  const values = valuesIn(body);
  const overwritesRegister4 = values.some(
    (each) => emitsCall(each) || (each.kind === 'lvalue' && each.subscripts.length > 0),
  );
  if (overwritesRegister4) code.emit('SXD', code.namedWord(linkLabel), { tag: 4 });
  // The first argument arrives in the accumulator, the second in the MQ register, and the rest at the top of core.
  parameters.forEach((parameter, position) => {
    if (position > 1) code.emit('CLA', absolute(THIRD_ARGUMENT - (position - 2)));
    addressing.emit(position === 1 ? 'STQ' : 'STO', addressing.directAccess(parameter));
    if (position !== 1) arithmetic.noteStore(parameter);
  });
  gen.prepare(values);
  const mode = resultMode(name);
  // The raw bits of a Boolean expression are returned without conversion.
  arithmetic.toAc(arithmetic.convert(gen.evaluate(body), body.kind === 'boolean' ? mode : body.mode, mode));
  if (overwritesRegister4) code.emit('LXD', at(linkLabel), { tag: 4 });
  // Return. With tag 4, an address counts from the call, so 1 is the word after it.
  code.emit('TRA', absolute(1), { tag: 4 });
  code.reserveTemporaries();
}

/**
 * Emits a subprogram's entry code. This reads each argument's address from the words after the call, and patches it
 * into every instruction that uses the matching dummy (formal parameter).
 */
function emitPrologue({ code, addressing }: ModuleGenerator, dummies: readonly Variable[]): void {
  code.emit('SXD', code.namedWord(LINK_LABEL), { tag: 4 });
  dummies.forEach((dummy, position) => {
    code.emit('CLA', absolute(position + 1), { tag: 4, comment: `the address of ${dummy.name}` });
    code.emit('STA', addressing.locationOf(dummy).operand);
    // An element such as `A(3)` is at a fixed displacement from the argument. Step the AC from each to the next.
    let currentDisplacement = 0;
    for (const [displacement, labels] of addressing.dummyPatches.get(dummy) ?? []) {
      if (labels.length === 0) continue;
      if (displacement !== currentDisplacement) {
        code.emit('ADD', code.integerLiteral(wrapAddress(displacement - currentDisplacement)));
      }
      currentDisplacement = displacement;
      for (const label of labels) code.emit('STA', at(label));
    }
  });
}

export function generateMain(checked: CheckedUnit, unit: Unit, origin: string): Module {
  const gen = new ModuleGenerator();
  new BodyGenerator(gen, checked, new Set()).generate();
  gen.code.openSection({ title: 'the end of the program', executable: false });
  emitFinalHalt(gen);
  return finishModule(
    gen,
    { kind: 'main', title: `the program of ${origin}`, origin, variables: checked.variables, unit },
    checked,
  );
}

/** Finds the calls in which a subprogram passes one of its own parameters on. */
function findForwardedArguments({ body }: CheckedUnit, { parameters }: Heading): Signature['forwardedArguments'] {
  const calls = body
    .flatMap((statement) => [statement, ...partsOf(statement).values])
    .filter((each) => each.kind === 'call');
  return calls.flatMap((call) =>
    call.arguments.flatMap((value, to) => {
      const from = parameters.findIndex(({ name }) => value.kind === 'lvalue' && value.variable.name === name);
      return from < 0 ? [] : { from, callee: 'callee' in call ? call.callee.name : call.name, to };
    }),
  );
}

/**
 * Generates a SUBROUTINE or FUNCTION. `callerRegisters` lists the index registers that it must preserve. Only a caller
 * in FAP assembly needs any, since compiled callers save their own.
 */
export function generateSubprogram(
  checked: CheckedUnit,
  heading: Heading,
  unit: Unit,
  storage: DeclaredStorage,
  callerRegisters: readonly number[],
): Module {
  const gen = new ModuleGenerator();
  const { code, addressing } = gen;
  const { variables } = checked;
  const signature = {
    ...signatureOf(heading, inferDummyUses(unit)),
    forwardedArguments: findForwardedArguments(checked, heading),
  };
  const variable = (name: string): Variable => variables.get(name) as Variable;

  const prologue = code.openSection({ span: heading.span, executable: false });
  const formats = unit.statements.flatMap((each) =>
    each.kind === 'format' && each.label ? { ...each, number: each.label.number } : [],
  );
  for (const definition of checked.definitions) emitDefinition(gen, definition, `${definition.name}.`);
  // The function statements lie between the prologue and the body, so the prologue jumps over them to this label.
  const bodyStart = code.newLabel();
  code.defineJumpTarget(bodyStart);
  new BodyGenerator(gen, checked, new Set(formats.map(({ number }) => number))).generate();

  // Assembly callers may expect a subprogram with no loop to preserve register 2, so save it if a subscript uses it.
  const preserved = addressing.registers.used.has(2) ? [...new Set([...callerRegisters, 2])] : callerRegisters;
  code.openSection({ title: 'the return', executable: false });
  code.defineJumpTarget(EPILOGUE_LABEL);
  if (heading.kind === 'function') {
    const result = variable(signature.name);
    addressing.emit(
      'CLA',
      addressing.access({
        kind: 'lvalue',
        variable: result,
        subscripts: [],
        mode: result.mode,
        span: heading.name.span,
      }),
    );
  }
  for (const tag of preserved) code.emit('LXD', code.namedWord(`XR${tag}.`), { tag });
  code.emit('LXD', code.namedWord(LINK_LABEL), { tag: 4 });
  // Return to the word after the call's argument words.
  code.emit('TRA', absolute(heading.parameters.length + 1), { tag: 4 });
  for (const { format, text, number, span, label } of formats) emitFormat(gen, format, text, number, span, label);
  code.reopenSection(prologue, () => {
    emitPrologue(
      gen,
      heading.parameters.map(({ name }) => variable(name)),
    );
    for (const tag of preserved) code.emit('SXD', code.namedWord(`XR${tag}.`), { tag });
    if (checked.definitions.length > 0) code.emit('TRA', at(bodyStart));
  });

  const title = `${signature.kind} ${signature.name}`;
  const fields = {
    title,
    origin: heading.span.source.name,
    variables,
    storage,
    locals: allocateLocals(title, variables, storage),
    scratchVariables: findScratchVariables(checked),
    commonSize: storage.common.size,
    procedures: [{ signature, offset: 0 }],
  };
  return finishModule(gen, { kind: 'procedure', ...fields }, checked);
}

export function generateDefinition(
  definition: Definition,
  statement: Formula,
  variables: ReadonlyMap<string, Variable>,
): Module {
  const gen = new ModuleGenerator();
  emitDefinition(gen, definition, LINK_LABEL);
  const procedures = [{ signature: signatureOf(statement), offset: 0 }];
  return finishModule(gen, {
    kind: 'procedure',
    title: `the function ${definition.name}`,
    origin: statement.span.source.name,
    variables,
    procedures,
    unit: { statements: [statement] },
  });
}

export function generateFormat(format: Format, text: string, number: number, span?: Span, label?: Label): Module {
  const gen = new ModuleGenerator();
  emitFormat(gen, format, text, number, span, label);
  return finishModule(gen, {
    kind: 'format',
    title: `FORMAT ${number}`,
    origin: span?.source.name ?? 'the library',
    formats: [number],
  });
}

/** Generates a module that computes an expression, leaves the value in the accumulator, and halts. */
export function generateResult(value: TypedExpression, variables: ReadonlyMap<string, Variable>): Module {
  const gen = new ModuleGenerator();
  gen.code.openSection({ span: value.span, executable: false });
  gen.prepare(valuesIn(value));
  gen.arithmetic.toAc(gen.evaluate(value));
  emitFinalHalt(gen);
  return finishModule(gen, {
    kind: 'result',
    title: `the expression of ${value.span.source.name}`,
    origin: value.span.source.name,
    variables,
  });
}

/** Wraps assembled code as a module. `signaturesOf` gives the names under which FORTRAN can call an entry point. */
export function moduleFromAssembly(
  { code, entries, lines, commonSize }: SapProgram,
  origin: string,
  signaturesOf: (entry: string) => Signature[],
): Module {
  // The assembler puts literals such as `=1.5` after the last line.
  const literalsStart = code.symbolic.findIndex(({ labels }) => labels.some((label) => label.startsWith('=')));
  const end = literalsStart < 0 ? code.words.length : literalsStart;
  const sections = lines.map(({ span, start }, position) => ({
    span,
    start,
    end: lines.at(position + 1)?.start ?? end,
    executable: !code.symbolic[start].data,
  }));
  return {
    ...EMPTY_MODULE,
    kind: 'procedure',
    title: `the assembly routine ${entries[0]}`,
    origin,
    code,
    sections:
      literalsStart < 0
        ? sections
        : [...sections, { title: 'constants', start: end, end: code.words.length, executable: false }],
    annotations: new Map(),
    procedures: entries.flatMap((entry) =>
      signaturesOf(entry).map((signature) => ({ signature, offset: code.labels.get(entry) ?? 0 })),
    ),
    commonSize,
    isAssembly: true,
  };
}
