/** Builds the parts of a Vega-Lite specification that all plots share: axes, their labels, and colour legends. */

export function rangeOf(values: readonly number[]): [min: number, max: number] {
  return values.reduce<[number, number]>(
    ([min, max], value) => [Math.min(min, value), Math.max(max, value)],
    [Infinity, -Infinity],
  );
}

/** Formats a number for a plot's text description. A very large or very small one gets an exponent, as in `1E-7`. */
export function formatPlotNumber(value: number): string {
  const magnitude = Math.abs(value);
  return (
    magnitude !== 0 && (magnitude < 1e-4 || magnitude >= 1e7) ? value.toExponential() : String(value)
  ).toUpperCase();
}

export const rangeText = (values: readonly number[]): string => rangeOf(values).map(formatPlotNumber).join(' to ');

/** Breaks a long title into lines of at most `maxLength` characters, at blanks where possible. */
export function wrapTitle(text: string, maxLength: number): string | string[] {
  if (text.length <= maxLength) return text;
  const wholeWords = `\\S.{0,${maxLength - 1}}(?!\\S)`;
  const partOfLongWord = `\\S{1,${maxLength}}`;
  return (text.match(new RegExp(`${wholeWords}|${partOfLongWord}`, 'gu')) ?? []).map((line) => line.trim());
}

/** Returns the Vega-Lite properties that format the labels of an axis or a legend, to suit the size of `values`. */
export function labelFormat(values: readonly number[], isLog: boolean): object {
  const [min, max] = rangeOf(values);
  const magnitude = Math.max(-min, max);
  const useExponents = magnitude >= 1e6 || (isLog ? min < 1e-3 : magnitude < 1e-3 && magnitude > 0);
  // These are d3 formats: `e` always has an exponent, `g` may have one, `r` never does, and `~` drops trailing zeros.
  return {
    ...(useExponents || isLog
      ? { format: useExponents ? '.7~e' : '.8~g', labelExpr: "datum.value === 0 ? '0' : upper(datum.label)" }
      : { format: '.9~r' }),
    ...(!isLog && values.every(Number.isInteger) ? { tickMinStep: 1 } : {}),
  };
}

/** Returns the Vega-Lite encoding of an axis that shows `values`. `scale` overrides properties of its scale. */
export function axisEncoding(
  field: 'x' | 'y',
  title: string,
  values: readonly number[],
  isLog: boolean,
  scale = {},
): object {
  return {
    field,
    type: 'quantitative',
    title: wrapTitle(title, field === 'x' ? 70 : 42),
    scale: { ...(isLog ? { type: 'log' } : { zero: false }), nice: false, padding: 14, ...scale },
    axis: { ...labelFormat(values, isLog), tickCount: 7, labelOverlap: true, labelSeparation: 6 },
  };
}

/**
 * Returns the Vega-Lite encoding that gives each series a colour. A single series with no legend title needs none. More
 * than ten series use the `turbo` scheme without its ends, which would be invisible on a dark page.
 */
export function colourEncoding(names: readonly string[], legendTitle: string | undefined): object {
  if (legendTitle === undefined && names.length === 1) return {};
  const scheme = names.length > 10 ? { name: 'turbo', extent: [0.1, 0.9] } : 'tableau10';
  const scale = { domain: names, scheme };
  const columns = Math.ceil(names.length / 20);
  return { color: { field: 'series', type: 'nominal', title: legendTitle ?? null, scale, legend: { columns } } };
}
