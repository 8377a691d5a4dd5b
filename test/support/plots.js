// Runs cells that end in %plot, and extracts the plotted points.
import assert from 'node:assert/strict';
import { clean } from './session.js';

/**
 * Runs a cell whose last display is a plot. Adds to the outcome the Vega-Lite `spec`, the `[x, y]` points of each of
 * its `series`, and the `titles` of the two axes.
 */
export async function runPlot(source, run = clean) {
  const outcome = await run(source);
  const { data, metadata } = outcome.displays.at(-1);
  const spec = data['application/vnd.vegalite.v5+json'];
  const series = {};
  for (const { x, y, series: name } of spec.data.values) (series[name] ??= []).push([x, y]);
  return { ...outcome, data, metadata, spec, series, titles: [spec.encoding.x.title, spec.encoding.y.title] };
}

export const runPlotIn = (session, source) => runPlot(source, (cell) => clean(cell, session));

/** Checks that two nested lists of numbers agree to about the 704's precision. */
export function assertNear(actual, expected, tolerance = 2e-6) {
  const [actualValues, expectedValues] = [actual, expected].map((each) => [each].flat(Infinity));
  assert.equal(actualValues.length, expectedValues.length);
  actualValues.forEach((value, at) =>
    assert.ok(
      Math.abs(value - expectedValues[at]) <= tolerance * Math.max(1, Math.abs(expectedValues[at])),
      `${value} for ${expectedValues[at]}`,
    ),
  );
}
