/**
 * The table of intrinsic (built-in) functions, and FORTRAN's rules for what the spelling of a name implies. Each
 * intrinsic is either compiled inline or called in the library. A "mode" is a type: fixed point or floating point.
 */
import type { Mode } from '../machine/word.js';

/** What an inline function computes. `same` returns its argument, and is for functions that only change the mode. */
export type InlineOperation =
  'magnitude' | 'truncate' | 'remainder' | 'largest' | 'smallest' | 'same' | 'sign' | 'difference';

export interface Intrinsic {
  readonly name: string;
  /** The mode of every argument. If the name implies another mode for the result, the result is converted last. */
  readonly argumentMode: Mode;
  /** The number of arguments. `many` is two or more. */
  readonly arity: 1 | 2 | 'many';
  /** A description of the result, for help text. */
  readonly meaning: string;
  readonly inline?: InlineOperation;
  /** The label of the function's routine in the library, if the function is not inline. */
  readonly entry?: string;
}

const inlineFunction = (
  name: string,
  argumentMode: Mode,
  arity: Intrinsic['arity'],
  inline: InlineOperation,
  meaning: string,
): Intrinsic => ({ name, argumentMode, arity, meaning, inline });
const libraryFunction = (name: string, meaning: string, entry = name): Intrinsic => ({
  name,
  argumentMode: 'floating',
  arity: 1,
  meaning,
  entry,
});

const ALL: readonly Intrinsic[] = [
  libraryFunction('SQRTF', 'the square root'),
  libraryFunction('SINF', 'the sine of an angle in radians'),
  libraryFunction('COSF', 'the cosine of an angle in radians'),
  libraryFunction('ATANF', 'the arctangent, in radians'),
  libraryFunction('ARCTANF', 'the arctangent, in radians', 'ATANF'),
  libraryFunction('TANHF', 'the hyperbolic tangent'),
  libraryFunction('EXPF', 'e to the power of the argument'),
  libraryFunction('LOGF', 'the natural logarithm'),
  libraryFunction('LOGEF', 'the natural logarithm', 'LOGF'),
  libraryFunction('LOG10F', 'the logarithm to base 10'),
  inlineFunction('ABSF', 'floating', 1, 'magnitude', 'the magnitude'),
  inlineFunction('XABSF', 'fixed', 1, 'magnitude', 'the magnitude'),
  inlineFunction('INTF', 'floating', 1, 'truncate', 'the whole part, toward zero'),
  inlineFunction('XINTF', 'floating', 1, 'same', 'the whole part, toward zero'),
  inlineFunction('XFIXF', 'floating', 1, 'same', 'the whole part, toward zero'),
  inlineFunction('FLOATF', 'fixed', 1, 'same', 'the same number'),
  inlineFunction(
    'MODF',
    'floating',
    2,
    'remainder',
    'the remainder of the first divided by the second, with the sign of the first',
  ),
  inlineFunction(
    'XMODF',
    'fixed',
    2,
    'remainder',
    'the remainder of the first divided by the second, with the sign of the first',
  ),
  inlineFunction('SIGNF', 'floating', 2, 'sign', 'the first, with the sign of the second'),
  inlineFunction('XSIGNF', 'fixed', 2, 'sign', 'the first, with the sign of the second'),
  inlineFunction('DIMF', 'floating', 2, 'difference', 'the first minus the second, or zero if that is negative'),
  inlineFunction('XDIMF', 'fixed', 2, 'difference', 'the first minus the second, or zero if that is negative'),
  // MAXF, MAX1F, XMAX1F, MAX0F and XMAX0F, and the same for MIN. A 0 in the name means fixed point arguments.
  ...(['largest', 'smallest'] as const).flatMap((operation) => {
    const stem = operation === 'largest' ? 'MAX' : 'MIN';
    const names = [`${stem}F`, `${stem}1F`, `X${stem}1F`, `${stem}0F`, `X${stem}0F`];
    return names.map((name) =>
      inlineFunction(name, name.includes('0') ? 'fixed' : 'floating', 'many', operation, `the ${operation}`),
    );
  }),
];

export const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map(ALL.map((each) => [each.name, each]));

/** Looks up an intrinsic by its name, with or without the final F. */
export const findIntrinsic = (name: string): Intrinsic | undefined =>
  INTRINSICS.get(name) ?? INTRINSICS.get(`${name}F`);

/**
 * Whether a name has the form reserved for intrinsics and function statements: four or more characters, ending in F. A
 * FUNCTION subprogram is named like a variable instead.
 */
export const isFunctionName = (name: string): boolean => name.length >= 4 && name.endsWith('F');

/** A variable is fixed point if its name starts with I to N. */
export const variableMode = (name: string): Mode => (/^[I-N]/.test(name) ? 'fixed' : 'floating');

/** The mode of a function's result. A name such as XABSF is fixed point if it starts with X. */
export function resultMode(name: string): Mode {
  if (!isFunctionName(name)) return variableMode(name);
  return name.startsWith('X') ? 'fixed' : 'floating';
}

/**
 * Cuts a long name to `maxLength`, keeping its first five characters and its end. The end often tells names apart:
 * SAMPLES1 gives SAMPL1.
 */
export const shortenName = (name: string, maxLength = 6): string =>
  name.length > maxLength ? name.slice(0, 5) + name.slice(5 - maxLength) : name;
