/**
 * The schema of a saved session, in version 1 of the format. docs/reference/saved-sessions.md says what each part means.
 *
 * Users keep these files, so the schemas in this folder must go on accepting all that they accept now. If a field of
 * the state is renamed or added, convert it here or give it a default. A field that no schema lists is refused, so one
 * that is forgotten here fails the tests that save and restore.
 */
import * as v from 'valibot';
import { COMMON } from '../../compiler/allocation.js';
import type { Declarations } from '../../compiler/environment.js';
import { sizeOf } from '../../compiler/tree.js';
import type { OwnValues, VariableValue } from '../../loader/values.js';
import { UNSET } from '../../machine/memory.js';
import type { CpuState } from '../../machine/state.js';
import { CORE_SIZE, WORD_LIMIT } from '../../machine/word.js';
import type { Settings } from '../../runtime/state.js';
import { devices } from './devices.js';
import { job } from './job.js';
import { printout } from './printouts.js';
import {
  address,
  consistent,
  converted,
  count,
  flag,
  integer,
  integers,
  mapOf,
  mode,
  text,
  word,
  type Schema,
} from './values.js';

const optionalFlag = v.optional(flag);
const statementNumbers = integers(1, 99999);
const variableName = v.pipe(text, v.regex(/^[A-Z][A-Z\d]*$/));
const dimensions = consistent(integers(1, CORE_SIZE, 3), (each) => sizeOf({ dimensions: each }) <= CORE_SIZE);
const shapeFields = { dimensions, sharing: v.optional(v.picklist(['common', 'equivalence'])) };
const wordsOrUnset = integers(UNSET, WORD_LIMIT - 1, CORE_SIZE);
const valueWords = converted(wordsOrUnset, (list) => Float64Array.from(list));

/** Whole lines of a source, as ranges of offsets. */
const lineRanges = v.array(v.strictTuple([count, count]));
const span = v.strictObject({ source: count, unit: v.picklist(['line', 'card']), start: count, end: count });

const declarations: Schema<Declarations> = v.strictObject({
  variables: mapOf(variableName, v.strictObject(shapeFields)),
  procedures: v.array(
    v.strictObject({
      name: text,
      kind: v.picklist(['SUBROUTINE', 'FUNCTION', 'function statement', 'assembly routine']),
      isFap: v.optional(v.literal(true)),
      parameters: v.optional(
        v.array(v.strictObject({ name: text, mode, use: v.optional(v.picklist(['variable', 'array', 'called'])) })),
      ),
    }),
  ),
  statements: statementNumbers,
  formats: statementNumbers,
});

const variableValues: Schema<Map<string, VariableValue>> = mapOf(
  variableName,
  consistent(v.strictObject({ dimensions, words: valueWords }), (each) => each.words.length === sizeOf(each)),
);
const ownValues: Schema<OwnValues> = v.strictObject({ variables: variableValues, patches: mapOf(address, word) });
const values = v.strictObject({ common: valueWords, variables: variableValues, procedures: mapOf(count, ownValues) });

/** Runs of consecutive entries of a table such as core, each with its first address. */
const runsOf = (entries: Schema<number[]>): Schema<[number, number[]][]> =>
  v.array(consistent(v.strictTuple([address, entries]), ([first, { length }]) => first + length <= CORE_SIZE));

const registerFields = {
  acSign: integer(0, 1),
  ac: integer(0, 2 ** 37 - 1),
  mq: word,
  ic: address,
  acOverflow: flag,
  mqOverflow: flag,
  divideCheck: flag,
  trapMode: flag,
  halted: flag,
  lights: integer(0, 0o17),
  switches: integer(0, 0o77),
};

const registers: Schema<CpuState> = v.strictObject({
  ...registerFields,
  xr1: address,
  xr2: address,
  xr4: address,
  underflowsToZero: flag,
  addsAwayFromZero: flag,
});

const settings: Schema<Settings> = v.strictObject({
  system: v.picklist([1, 2, 3, 4]),
  printer: v.picklist(['sheet', 'plain']),
  console: flag,
  promptsForCards: flag,
  trace: v.optional(v.strictObject({ granularity: v.picklist(['statement', 'instruction']), once: flag })),
  breakStatements: statementNumbers,
});

const halt = v.strictObject({
  // prettier-ignore
  reason: v.picklist(['stop', 'pause', 'halt', 'cards', 'file mark', 'paper', 'breakpoint', 'step', 'trace', 'interrupt', 'error']),
  codeChecksum: text,
  registers: v.strictObject({ ...registerFields, xr: v.strictTuple([address, address, address]) }),
  otherWords: runsOf(wordsOrUnset),
  chain: v.array(address),
  patches: mapOf(address, mapOf(address, word)),
  savedLoopIndices: mapOf(address, v.strictObject({ name: text, word })),
  job,
  /** The job's printout, if that is one of the session's `printouts`. */
  printout: v.optional(count),
});

export const SAVED_SESSION = v.strictObject({
  sources: v.array(v.strictObject({ name: text, text })),
  cells: v.array(v.strictObject({ source: count, fortran: lineRanges, assembly: v.array(lineRanges), declarations })),
  units: v.array(
    v.strictObject({
      cell: v.optional(count),
      name: text,
      recompiledWith: v.optional(declarations),
      address: v.optional(address),
      variablesAddress: v.optional(address),
      texts: mapOf(count, v.array(text)),
    }),
  ),
  blocks: v.array(v.strictObject({ title: text, size: integer(1, CORE_SIZE), address })),
  variables: mapOf(
    variableName,
    v.strictObject({
      ...shapeFields,
      block: v.union([v.literal(COMMON), count]),
      offset: address,
      dimensionedAt: v.optional(span),
      sharedAt: v.optional(span),
      mayHaveLostFraction: optionalFlag,
      isSetWithoutDeclaration: optionalFlag,
    }),
  ),
  values,
  starts: v.array(v.strictObject({ cell: count, values })),
  machine: v.strictObject({
    isBooted: flag,
    registers,
    instructions: count,
    cycles: count,
    stop: v.optional(v.strictObject({ cause: v.picklist(['halt', 'illegal', 'device']), address })),
    codeChecksum: text,
    otherWords: runsOf(wordsOrUnset),
    counts: runsOf(integers(0, Number.MAX_SAFE_INTEGER)),
  }),
  devices,
  settings,
  printouts: v.array(printout),
  halt: v.optional(v.union([v.literal('lost'), halt])),
});

export type SavedSession = v.InferOutput<typeof SAVED_SESSION>;
