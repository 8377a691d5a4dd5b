/** Whole modules: a main program, a subprogram, a function statement, a FORMAT, or an expression to be shown. */
import type { SapProgram } from '../../assembler/sap.js';
import type { Format } from '../../io/format/format.js';
import { THIRD_ARGUMENT } from '../../library/library.js';
import type { Span } from '../../text/source.js';
import { dummyUses } from '../dummies.js';
import { signatureOf, type Signature } from '../environment.js';
import { resultMode } from '../intrinsics.js';
import { LINK, type Module } from '../module.js';
import type { Formula, Heading, Label, Unit } from '../syntax.js';
import {
  partsOf,
  valuesIn,
  type CheckedUnit,
  type Definition,
  type DeclaredStorage,
  type TypedExpression,
  type Variable,
} from '../tree.js';
import { formatLabel } from './device.js';
import { absolute, at } from './emitter.js';
import { residue } from './offset.js';
import { Body, EPILOGUE, statementLabel } from './statement.js';
import { Generation, transfersOut } from './value.js';

type Identity = Pick<Module, 'kind' | 'title' | 'origin'> & Partial<Module>;

const NOTHING = {
  liveRanges: [],
  variables: new Map(),
  procedures: [],
  statements: new Map(),
  formats: [],
  testedIndicators: new Set(),
  hollerithWords: new Set(),
} satisfies Partial<Module> as Omit<Module, 'kind' | 'title' | 'origin' | 'code' | 'sections' | 'annotations'>;

function finish(g: Generation, identity: Identity, unit?: CheckedUnit): Module {
  const words = g.code.finish();
  const offset = (label: string): number => words.code.labels.get(label) ?? 0;
  return {
    ...NOTHING,
    ...words,
    statements: new Map(
      (unit && !unit.heading ? unit.flow.exported : []).map((number) => [number, offset(statementLabel(number))]),
    ),
    testedIndicators: new Set(
      unit?.body.flatMap((statement) => (statement.kind === 'test' ? statement.indicator : [])),
    ),
    ...identity,
  };
}

function haltAtEnd({ code }: Generation): void {
  code.mark({ kind: 'halt', reason: 'end', code: 0 });
  code.emit('HPR');
}

function emitFormat(
  { code }: Generation,
  format: Format,
  text: string,
  number: number,
  span?: Span,
  label?: Label,
): void {
  code.open({ span, label, title: `standard format ${number}`, executable: false });
  code.name(formatLabel(number));
  code.mark({ kind: 'format', format });
  code.characters(text);
}

function emitDefinition(g: Generation, { name, parameters, body, span, label }: Definition, link: string): void {
  const { code, addressing, arithmetic } = g;
  code.open({ span, label, executable: false });
  code.arrive(name);
  const values = valuesIn(body);
  const takesRegister = values.some(
    (each) => transfersOut(each) || (each.kind === 'lvalue' && each.subscripts.length > 0),
  );
  if (takesRegister) code.emit('SXD', code.cell(link), { tag: 4 });
  parameters.forEach((parameter, place) => {
    if (place > 1) code.emit('CLA', absolute(THIRD_ARGUMENT - (place - 2)));
    addressing.use(place === 1 ? 'STQ' : 'STO', addressing.direct(parameter));
    if (place !== 1) arithmetic.storedIn(parameter);
  });
  g.prepare(values);
  const mode = resultMode(name);
  arithmetic.toAc(arithmetic.convert(g.evaluate(body), body.kind === 'boolean' ? mode : body.mode, mode));
  if (takesRegister) code.emit('LXD', at(link), { tag: 4 });
  code.emit('TRA', absolute(1), { tag: 4 });
  code.reserveTemporaries();
}

/** Fetches each argument's address from the calling sequence, and stores it wherever the body needs it. */
function emitPrologue({ code, addressing }: Generation, dummies: readonly Variable[]): void {
  code.emit('SXD', code.cell(LINK), { tag: 4 });
  dummies.forEach((dummy, place) => {
    code.emit('CLA', absolute(place + 1), { tag: 4, comment: `the address of ${dummy.name}` });
    code.emit('STA', addressing.locationOf(dummy).operand);
    let reached = 0;
    for (const [displacement, labels] of addressing.dummyUses.get(dummy) ?? []) {
      if (labels.length === 0) continue;
      if (displacement !== reached) code.emit('ADD', code.integer(residue(displacement - reached)));
      reached = displacement;
      for (const label of labels) code.emit('STA', at(label));
    }
  });
}

export function generateMain(checked: CheckedUnit, unit: Unit, origin: string): Module {
  const g = new Generation();
  new Body(g, checked, new Set()).generate();
  g.code.open({ title: 'the end of the program', executable: false });
  haltAtEnd(g);
  return finish(
    g,
    { kind: 'main', title: `the program of ${origin}`, origin, variables: checked.variables, unit },
    checked,
  );
}

function handoversIn({ body }: CheckedUnit, { parameters }: Heading): Signature['handovers'] {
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

/** Our own code saves what it needs of the index registers, so only for a caller in FAP are any `asked` to be kept. */
export function generateSubprogram(
  checked: CheckedUnit,
  heading: Heading,
  unit: Unit,
  storage: DeclaredStorage,
  asked: readonly number[],
): Module {
  const g = new Generation();
  const { code, addressing } = g;
  const { variables } = checked;
  const signature = { ...signatureOf(heading, dummyUses(unit)), handovers: handoversIn(checked, heading) };
  const variable = (name: string): Variable => variables.get(name) as Variable;

  const prologue = code.open({ span: heading.span, executable: false });
  const formats = unit.statements.flatMap((each) =>
    each.kind === 'format' && each.label ? { ...each, number: each.label.number } : [],
  );
  for (const definition of checked.definitions) emitDefinition(g, definition, `${definition.name}.`);
  const start = code.newLabel();
  code.arrive(start);
  new Body(g, checked, new Set(formats.map(({ number }) => number))).generate();

  // Assembly may count on register 2 across a subprogram that has no loop.
  const kept = addressing.registers.used.has(2) ? [...new Set([...asked, 2])] : asked;
  code.open({ title: 'the return', executable: false });
  code.arrive(EPILOGUE);
  if (heading.kind === 'function') {
    const result = variable(signature.name);
    addressing.use(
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
  for (const tag of kept) code.emit('LXD', code.cell(`XR${tag}.`), { tag });
  code.emit('LXD', code.cell(LINK), { tag: 4 });
  code.emit('TRA', absolute(heading.parameters.length + 1), { tag: 4 });
  for (const { format, text, number, span, label } of formats) emitFormat(g, format, text, number, span, label);
  code.reopen(prologue, () => {
    emitPrologue(
      g,
      heading.parameters.map(({ name }) => variable(name)),
    );
    for (const tag of kept) code.emit('SXD', code.cell(`XR${tag}.`), { tag });
    if (checked.definitions.length > 0) code.emit('TRA', at(start));
  });

  const identity = {
    title: `${signature.kind} ${signature.name}`,
    origin: heading.span.source.name,
    variables,
    storage,
    commonSize: storage.common.size,
    procedures: [{ signature, offset: 0 }],
  };
  return finish(g, { kind: 'procedure', ...identity }, checked);
}

export function generateDefinition(
  definition: Definition,
  statement: Formula,
  variables: ReadonlyMap<string, Variable>,
): Module {
  const g = new Generation();
  emitDefinition(g, definition, LINK);
  const procedures = [{ signature: signatureOf(statement), offset: 0 }];
  return finish(g, {
    kind: 'procedure',
    title: `the function ${definition.name}`,
    origin: statement.span.source.name,
    variables,
    procedures,
    unit: { statements: [statement] },
  });
}

export function generateFormat(format: Format, text: string, number: number, span?: Span, label?: Label): Module {
  const g = new Generation();
  emitFormat(g, format, text, number, span, label);
  return finish(g, {
    kind: 'format',
    title: `FORMAT ${number}`,
    origin: span?.source.name ?? 'the library',
    formats: [number],
  });
}

/** Leaves the value in the AC, and halts. */
export function generateResult(value: TypedExpression, variables: ReadonlyMap<string, Variable>): Module {
  const g = new Generation();
  g.code.open({ span: value.span, executable: false });
  g.prepare(valuesIn(value));
  g.arithmetic.toAc(g.evaluate(value));
  haltAtEnd(g);
  return finish(g, {
    kind: 'result',
    title: `the expression of ${value.span.source.name}`,
    origin: value.span.source.name,
    variables,
  });
}

/** `signaturesOf` gives the ways in which FORTRAN can call an entry. */
export function assemblyModule(
  { code, entries, lines, commonSize }: SapProgram,
  origin: string,
  signaturesOf: (entry: string) => Signature[],
): Module {
  const literals = code.symbolic.findIndex(({ labels }) => labels.some((label) => label.startsWith('=')));
  const end = literals < 0 ? code.words.length : literals;
  const sections = lines.map(({ span, start }, place) => ({
    span,
    start,
    end: lines.at(place + 1)?.start ?? end,
    executable: !code.symbolic[start].data,
  }));
  return {
    ...NOTHING,
    kind: 'procedure',
    title: `the assembly routine ${entries[0]}`,
    origin,
    code,
    sections:
      literals < 0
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
