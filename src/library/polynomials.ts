/**
 * Computes the polynomials with which the library approximates its functions, and writes their coefficients as tables
 * in 704 assembly. The fitting is done in JavaScript, when the library is assembled.
 */
import { octal } from '../machine/word.js';

/**
 * Finds the polynomial that equals `target` at the Chebyshev points between `min` and `max`, which is close to the best
 * possible approximation. Returns its coefficients, lowest power first.
 */
export function fitPolynomial(target: (x: number) => number, terms: number, min = 0, max = 1): number[] {
  const points = Array.from(
    { length: terms },
    (_, at) => min + (max - min) * Math.sin((Math.PI * (at + 0.5)) / (2 * terms)) ** 2,
  );
  // Compute Newton's divided differences, and then multiply out the Newton form to get ordinary coefficients.
  const differences = points.map(target);
  for (let order = 1; order < terms; order++) {
    for (let at = terms - 1; at >= order; at--) {
      differences[at] = (differences[at] - differences[at - 1]) / (points[at] - points[at - order]);
    }
  }
  // Each step multiplies the polynomial so far by (x - points[at]), and adds the difference.
  return differences.reduceRight<number[]>(
    (coefficients, difference, at) =>
      [difference, ...coefficients].map((lower, power) => lower - points[at] * (coefficients[power] ?? 0)),
    [],
  );
}

/**
 * Writes integers as a table in assembly. The 704 subtracts an index register from an address, so the table is stored
 * backward, with the label on `values[0]`. Then `LABEL,4` addresses `values[n]` when index register 4 holds n.
 */
export function octalTable(label: string, values: readonly number[]): string {
  const [first, ...others] = values.map((value) => `${value < 0 ? '-' : ''}${octal(Math.round(Math.abs(value)))}`);
  return `        OCT ${others.reverse().join()}\n${label.padEnd(7)} OCT ${first}`;
}

/** Writes a table of coefficients for the POLY routine in shared.ts, in fixed point with one bit before the point. */
export const coefficientTable = (label: string, coefficients: readonly number[]): string =>
  octalTable(
    label,
    coefficients.map((each) => each * 2 ** 34),
  );

/** Approximates an odd function as x * P(x^2), for x up to `max`. Returns the coefficients of P. */
export const fitOddFunction = (target: (x: number) => number, terms: number, max: number): number[] =>
  fitPolynomial((square) => target(Math.sqrt(square)) / Math.sqrt(square), terms, 0, max ** 2);

/**
 * Assembly code that evaluates a cubic from `cubicTables`, except for its constant term. Index register 4 selects the
 * cubic. The variable must be in both the MQ register and the word Z. The result is left in the accumulator.
 */
export const evaluateCubic = (name: string): string => `MPY ${name}3,4
        ADD ${name}2,4
        LRS 35
        MPY Z
        ADD ${name}1,4
        LRS 35
        MPY Z`;

/** Writes some cubics as four tables, NAME0 to NAME3, one for the coefficients of each power. */
export const cubicTables = (name: string, cubics: readonly (readonly number[])[]): string =>
  [0, 1, 2, 3]
    .map((power) =>
      octalTable(
        `${name}${power}`,
        cubics.map((each) => each[power]),
      ),
    )
    .join('\n');
