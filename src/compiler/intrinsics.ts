/** The functions that every program can use: compiled in line, or resident in the library. */
import type { Mode } from '../machine/word.js';

export type InLine = 'magnitude' | 'truncate' | 'remainder' | 'largest' | 'smallest' | 'same' | 'sign' | 'difference';

export interface KnownFunction {
  readonly name: string;
  /** The mode of every argument. The name gives the mode of the result, and a change of mode comes last. */
  readonly takes: Mode;
  /** `many` is two or more. */
  readonly count: 1 | 2 | 'many';
  readonly meaning: string;
  readonly inLine?: InLine;
  /** Its entry in the library, if it is not in line. */
  readonly entry?: string;
}

const inLine = (
  name: string,
  takes: Mode,
  count: KnownFunction['count'],
  how: InLine,
  meaning: string,
): KnownFunction => ({ name, takes, count, meaning, inLine: how });
const resident = (name: string, meaning: string, entry = name): KnownFunction => ({
  name,
  takes: 'floating',
  count: 1,
  meaning,
  entry,
});

const ALL: readonly KnownFunction[] = [
  resident('SQRTF', 'the square root'),
  resident('SINF', 'the sine of an angle in radians'),
  resident('COSF', 'the cosine of an angle in radians'),
  resident('ATANF', 'the arctangent, in radians'),
  resident('ARCTANF', 'the arctangent, in radians', 'ATANF'),
  resident('TANHF', 'the hyperbolic tangent'),
  resident('EXPF', 'e to the power of the argument'),
  resident('LOGF', 'the natural logarithm'),
  resident('LOGEF', 'the natural logarithm', 'LOGF'),
  resident('LOG10F', 'the logarithm to base 10'),
  inLine('ABSF', 'floating', 1, 'magnitude', 'the magnitude'),
  inLine('XABSF', 'fixed', 1, 'magnitude', 'the magnitude'),
  inLine('INTF', 'floating', 1, 'truncate', 'the whole part, toward zero'),
  inLine('XINTF', 'floating', 1, 'same', 'the whole part, toward zero'),
  inLine('XFIXF', 'floating', 1, 'same', 'the whole part, toward zero'),
  inLine('FLOATF', 'fixed', 1, 'same', 'the same number'),
  inLine('MODF', 'floating', 2, 'remainder', 'the remainder of the first over the second, with the sign of the first'),
  inLine('XMODF', 'fixed', 2, 'remainder', 'the remainder of the first over the second, with the sign of the first'),
  inLine('SIGNF', 'floating', 2, 'sign', 'the first, with the sign of the second'),
  inLine('XSIGNF', 'fixed', 2, 'sign', 'the first, with the sign of the second'),
  inLine('DIMF', 'floating', 2, 'difference', 'the first less the second, or zero if that is negative'),
  inLine('XDIMF', 'fixed', 2, 'difference', 'the first less the second, or zero if that is negative'),
  ...(['largest', 'smallest'] as const).flatMap((how) => {
    const stem = how === 'largest' ? 'MAX' : 'MIN';
    const names = [`${stem}F`, `${stem}1F`, `X${stem}1F`, `${stem}0F`, `X${stem}0F`];
    return names.map((name) => inLine(name, name.includes('0') ? 'fixed' : 'floating', 'many', how, `the ${how}`));
  }),
];

export const FUNCTIONS: ReadonlyMap<string, KnownFunction> = new Map(ALL.map((each) => [each.name, each]));

/** A built-in function by its name, with or without the final F. */
export const builtIn = (name: string): KnownFunction | undefined => FUNCTIONS.get(name) ?? FUNCTIONS.get(`${name}F`);

/** The names of built-in functions and function statements. A FUNCTION is named like a variable. */
export const isFunctionName = (name: string): boolean => name.length >= 4 && name.endsWith('F');

export const variableMode = (name: string): Mode => (/^[I-N]/.test(name) ? 'fixed' : 'floating');

export function resultMode(name: string): Mode {
  if (!isFunctionName(name)) return variableMode(name);
  return name.startsWith('X') ? 'fixed' : 'floating';
}

/** A long name cut to length. Its last character often tells it from its fellows. */
export const shortened = (name: string, longest = 6): string =>
  name.length > longest ? name.slice(0, 5) + name.slice(5 - longest) : name;
