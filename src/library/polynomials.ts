/** Works out the library's polynomials, and writes them as lines of SAP. */
import { octal } from '../machine/word.js';

/** The polynomial that meets a function at Chebyshev's points, which is nearly the best there is. Lowest power first. */
export function fit(wanted: (x: number) => number, terms: number, least = 0, most = 1): number[] {
  const points = Array.from(
    { length: terms },
    (_, at) => least + (most - least) * Math.sin((Math.PI * (at + 0.5)) / (2 * terms)) ** 2,
  );
  // Newton's divided differences, then his form multiplied out.
  const differences = points.map(wanted);
  for (let order = 1; order < terms; order++) {
    for (let at = terms - 1; at >= order; at--) {
      differences[at] = (differences[at] - differences[at - 1]) / (points[at] - points[at - order]);
    }
  }
  return differences.reduceRight<number[]>(
    (sofar, difference, at) => [difference, ...sofar].map((lower, power) => lower - points[at] * (sofar[power] ?? 0)),
    [],
  );
}

/** Whole numbers, last first and with the label on the first, so that `LABEL,4` is the one that register 4 counts to. */
export function table(label: string, values: readonly number[]): string {
  const [first, ...others] = values.map((value) => `${value < 0 ? '-' : ''}${octal(Math.round(Math.abs(value)))}`);
  return `        OCT ${others.reverse().join()}\n${label.padEnd(7)} OCT ${first}`;
}

/** Coefficients at B1, for POLY. */
export const series = (label: string, coefficients: readonly number[]): string =>
  table(
    label,
    coefficients.map((each) => each * 2 ** 34),
  );

/** For a function that is odd: the polynomial in the square of x that multiplies x. */
export const oddFit = (wanted: (x: number) => number, terms: number, most: number): number[] =>
  fit((square) => wanted(Math.sqrt(square)) / Math.sqrt(square), terms, 0, most ** 2);

/** Leaves in the AC all but the constant term of the cubic that register 4 picks. Its variable is in the MQ and in Z. */
export const cubic = (name: string): string => `MPY ${name}3,4
        ADD ${name}2,4
        LRS 35
        MPY Z
        ADD ${name}1,4
        LRS 35
        MPY Z`;

/** A table for each power, of the cubics for `cubic`. */
export const cubicTables = (name: string, cubics: readonly (readonly number[])[]): string =>
  [0, 1, 2, 3]
    .map((power) =>
      table(
        `${name}${power}`,
        cubics.map((each) => each[power]),
      ),
    )
    .join('\n');
