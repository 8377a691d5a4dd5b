/**
 * Assembles the library: the 704 routines that stay in core for every program to call. They are the entries for input
 * and output, the mathematical functions and the routines for `**`. All are assembled together, as one program.
 */
import type { ObjectCode } from '../assembler/assemble.js';
import { assembleSap, type SapProgram } from '../assembler/sap.js';
import { PREBUILT } from '../prebuilt.js';
import { renderDiagnostic, warning, type Diagnostic } from '../text/diagnostic.js';
import { linesOf } from '../text/source.js';
import { ANGLES, angleTables } from './angles.js';
import { EXPONENTIAL, exponentialTables } from './exponential.js';
import { HOST_CALLS, LIBRARY_SUBPROGRAMS } from './host-calls.js';
import { HYPERBOLIC, hyperbolicTables } from './hyperbolic.js';
import { LOGARITHMS, logarithmTables } from './logarithms.js';
import { POWERS } from './powers.js';
import { SHARED_ROUTINES } from './shared.js';
import { SQUARE_ROOT } from './square-root.js';

/** The address of the library. The words below it are left free, for the 704's trapping mode and for experiments. */
export const LIBRARY_BASE = 0o100;

/** The address for a function's third argument, since only two fit in registers. Any more go at lower addresses. */
export const THIRD_ARGUMENT = 0o77775;

/** The labels at which the routines start, in order of address. They are used to say which routine an address is in. */
export const ROUTINE_LABELS = [
  ...LIBRARY_SUBPROGRAMS,
  'SQRTF',
  'LOG2',
  'LOG10F',
  'LOGF',
  'TWO',
  'EXPF',
  'TANHF',
  '(EXP3)',
  '(EXP2)',
  '(EXP1)',
  'COSF',
  'SINF',
  'ATANF',
  'UNPACK',
  'NORM',
  'POLY',
  'SQUARE',
  'PACK',
  'TABLES',
];

/** The labels that are reached only if an argument or result is out of range, with the warning to give at each. */
export const DOMAIN_WARNINGS: Readonly<Record<string, Diagnostic>> = {
  SQRTN: warning('SQRTF of a negative number', { note: 'the root of its magnitude was used' }),
  LOGN: warning('the logarithm of a negative number', { note: 'the logarithm of its magnitude was used' }),
  LOGZ: warning('the logarithm of zero', { note: 'the result was taken as 0' }),
  EXP3N: warning('a fractional power of a negative number', { note: 'the power of its magnitude was used' }),
  ZERON: warning('a negative power of zero, which is a division by zero', { note: 'the result was taken as 0' }),
  SINBIG: warning('the angle is too large for its sine or cosine to have any correct digits', {
    note: 'the result was taken as 0',
  }),
  HUGE: warning('floating point overflow: the result is above 1.7E38', {
    note: 'the largest number was used',
    checklistItem: '1.14',
  }),
  TINY: warning('floating point underflow: the result is below 1.5E-39', {
    help: 'use %machine underflow zero to allow this without a warning',
    note: 'the result was taken as 0',
    checklistItem: '1.14',
  }),
};

/**
 * The first and last labels of the code that computes powers by repeated multiplying. The runtime watches the
 * arithmetic between them for overflow, as it does in compiled code.
 */
export const INTEGER_POWER_LABELS = ['(EXP2)', 'EXP13'] as const;

/**
 * Assembles source text that is part of this package and uses no external names. An error in it is a bug, and throws.
 */
export function assembleBuiltIn(name: string, text: string): SapProgram {
  const diagnostics: Diagnostic[] = [];
  const program = assembleSap({ name, text, unit: 'line' }, [...linesOf(text)], () => undefined, diagnostics);
  if (!program) throw new Error(diagnostics.map(renderDiagnostic).join('\n'));
  return program;
}

export function assembleLibrary(): ObjectCode {
  const routines = [HOST_CALLS, SQUARE_ROOT, LOGARITHMS, EXPONENTIAL, HYPERBOLIC, POWERS, ANGLES, SHARED_ROUTINES];
  const tables = [exponentialTables(), logarithmTables(), hyperbolicTables(), angleTables()];
  // `BSS 0` reserves no words. It only carries the label that marks where the tables start.
  return assembleBuiltIn('library', [...routines, 'TABLES  BSS 0', ...tables].join('\n')).code;
}

function parsePrebuilt(json: string): ObjectCode {
  const code = JSON.parse(json) as ObjectCode;
  return { ...code, labels: new Map(code.labels) }; // JSON holds the map as a list of pairs
}

let cachedLibrary: ObjectCode | undefined;

/** Returns the assembled library. It comes from the build if possible, and is otherwise assembled on first use. */
export function library(): ObjectCode {
  return (cachedLibrary ??= PREBUILT.library ? parsePrebuilt(PREBUILT.library) : assembleLibrary());
}

export function libraryAddress(label: string): number {
  const offset = library().labels.get(label);
  if (offset === undefined) throw new Error(`the library has no ${label}`);
  return LIBRARY_BASE + offset;
}
