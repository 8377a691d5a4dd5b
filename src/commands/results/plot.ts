/**
 * The `%plot` command. It parses its operands, chooses any columns that the user left out, and fetches the numbers from
 * arrays in core or from a `Printout`, the record of what one run printed. Then it draws curves, a histogram or a heat
 * map.
 */
import { variableMode } from '../../compiler/intrinsics.js';
import { curvesFigure, type Curve, type Point } from '../../display/plot/curves.js';
import { drawFigure, type Figure } from '../../display/plot/figure.js';
import { heatmapFigure } from '../../display/plot/heatmap.js';
import { histogramFigure } from '../../display/plot/histogram.js';
import { numberOf } from '../../machine/decimal.js';
import type { Printout } from '../../results/printouts.js';
import type { Computer } from '../../runtime/computer.js';
import { collectError, fail, note, warning } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { joinWords, pluralize, truncate } from '../../text/words.js';
import { type Command, type CommandContext, type CommandLine } from '../command.js';
import { writeBytes, writeText } from '../files.js';
import { dataSourceOf, parsePlot, type PlotSpec } from './parse/plot-spec.js';
import { columnTerm, isNameOrElement, type Term } from './parse/terms.js';
import { buildCurves } from './query/curves.js';
import { SIGNIFICANT_DIGITS, chooseRuns, fetchDatasets, hasArray, latestRun } from './query/dataset.js';
import { dropFaults } from './query/evaluate.js';
import { evaluateGrid, findIndexSpace, isSlice } from './query/grids.js';
import { timesPrinted } from './query/runs.js';

/** A column that would split the points into more groups than this is not chosen as the default for `by`. */
const MAX_DEFAULT_GROUPS = 20;

/** All the terms (names and expressions) that a plot uses. */
const termsOf = ({ ys, x, group }: PlotSpec): Term[] => [...ys, x ?? [], group ?? []].flat();

/**
 * Chooses the y, x and group terms that the command left out, from the columns that a run printed.
 *
 * The candidates are the numeric columns that were printed most often, or as often as the first y term if there is one.
 * If several candidates vary, the first becomes x and the others the y terms. One that changes rarely may become the
 * group.
 */
function chooseDefaults(spec: PlotSpec, run: Printout, span: Span): PlotSpec {
  const { results } = run;
  const columnOf = (term: Term | undefined): string | undefined => term && (run.columnNameFor(term.text) ?? term.text);
  const numeric = results.names.filter((name) => results.column(name).every(({ text }) => text === undefined));
  const changeCount = (name: string): number =>
    results.column(name).filter(({ word }, at, all) => at > 0 && word !== all[at - 1].word).length;
  const times = (name: string): number => results.timesPrinted(name);
  const hasNoYs = spec.ys.length === 0;
  const mainColumns = hasNoYs
    ? results.mostPrinted(numeric)
    : numeric.filter((name) => times(name) === timesPrinted(run, spec.ys[0]));
  let [x, group] = [spec.x, spec.group].map(columnOf);
  const varying = mainColumns.filter((name) => changeCount(name) > 0 && name !== group);

  // A column that changes in fewer than half the rows, such as an outer loop's index or a heading, can group the points
  // into curves.
  const changesRarely = (name: string): boolean =>
    changeCount(name) > 0 &&
    changeCount(name) < MAX_DEFAULT_GROUPS &&
    2 * changeCount(name) < times(mainColumns[0]) - 1;
  // Take an outer loop's index out of the candidates, if that still leaves an x and a y.
  const startsWithOuterLoop = varying.length > 2 && changesRarely(varying[0]) && varying[0] !== x;
  const outerLoopColumn = startsWithOuterLoop ? varying.shift() : undefined;
  if (hasNoYs && x === undefined) {
    group ??= outerLoopColumn ?? numeric.findLast((name) => !mainColumns.includes(name) && changesRarely(name));
  }
  if (x === undefined && varying.length > 1 && !spec.ys.map(columnOf).includes(varying[0])) x = varying[0];
  // If nothing but x varies, plot the columns that stay constant.
  const yCandidates = varying.some((name) => name !== x) ? varying : mainColumns;
  const ys = yCandidates.filter((name) => name !== x && name !== group);

  const termOf = (name: string | undefined): Term | undefined =>
    name === undefined ? undefined : columnTerm(name, span);
  return {
    ...spec,
    ys: hasNoYs ? ys.map((name) => columnTerm(name, span)) : spec.ys,
    x: spec.keywords.has('HISTOGRAM') ? undefined : (spec.x ?? termOf(x)),
    group: spec.group ?? termOf(group),
  };
}

/** Fills in what the command left out, and chooses the runs to plot. With no runs, the values come from core. */
function resolvePlot(computer: Computer, requested: PlotSpec, span: Span): { spec: PlotSpec; runs: Printout[] } {
  const { resident } = computer.loader;
  const source = dataSourceOf(requested);
  const { ys, x } = requested;
  // Whether a run printed several values for every y term that is not a constant.
  const hasSeriesIn = (run: Printout | undefined): boolean =>
    !source.inCore && ys.every((y) => timesPrinted(run, y) > 1 || y.mentions.length === 0);
  // `A vs I` plots an array in core against its subscript, whichever integer name stands in place of I.
  const isSubscript =
    x !== undefined &&
    isNameOrElement(x) &&
    variableMode(x.text) === 'fixed' &&
    !hasArray(resident, x) &&
    !source.runCount &&
    !hasSeriesIn(computer.printouts.latest) &&
    ys.every((y) => hasArray(resident, y) || !isNameOrElement(y)) &&
    (ys.length === 0 || ys.some((y) => hasArray(resident, y)));
  let spec = isSubscript ? { ...requested, x: undefined } : requested;

  // Choose defaults from the last run that printed the named terms. If those terms come from core and no y was given,
  // choose defaults from the last run that printed anything.
  const named = termsOf(spec);
  const newest = named.length > 0 ? chooseRuns(computer, named, source).at(-1) : latestRun(computer);
  const run = newest ?? (ys.length === 0 && !source.inCore ? latestRun(computer) : undefined);
  if (run && hasSeriesIn(run)) spec = chooseDefaults(spec, run, span);
  if (spec.ys.length === 0) {
    fail('there is no printed number to plot', { help: 'name what to plot, as in %plot Y vs X' });
  }
  // If the y terms were chosen from a run, plot that same run.
  if (run && ys.length === 0 && !source.runCount) return { spec, runs: [run] };
  return { spec, runs: chooseRuns(computer, termsOf(spec), source) };
}

/** Leaves out, with a warning, the points that a log axis cannot show. Throws if no point is left. */
function dropNonPositivePoints(
  { output }: CommandContext,
  allCurves: readonly Curve[],
  logX: boolean,
  logY: boolean,
): Curve[] {
  const fits = ([x, y]: Point): boolean => !(logX && x <= 0) && !(logY && y <= 0);
  const curves = allCurves
    .map(({ name, points }) => ({ name, points: points.filter(fits) }))
    .filter(({ points }) => points.length > 0);
  const droppedCount = allCurves.reduce((sum, { points }) => sum + points.filter((point) => !fits(point)).length, 0);
  if (curves.length === 0) fail('a log axis cannot show zero or negative values, and this plot has no others');
  if (droppedCount > 0) {
    output.report(
      warning(
        `a log axis cannot show zero or negative values, so the plot leaves out ${pluralize(droppedCount, 'point')}`,
      ),
    );
  }
  return curves;
}

/** Builds a figure of curves or points, or a histogram. */
async function buildChart(context: CommandContext, requested: PlotSpec, span: Span): Promise<Figure> {
  const { spec, runs } = resolvePlot(context.computer, requested, span);
  const { keywords } = spec;
  const datasets = await fetchDatasets(context, runs, termsOf(spec), dataSourceOf(spec), {
    leading: spec.ys,
    headings: spec.group ? [spec.group] : [],
  });
  const ys = spec.ys.map(({ text }) => text);
  const x = spec.x?.text;
  const group = spec.group?.text;
  const curves = buildCurves(datasets, ys, x, group, keywords.has('HISTOGRAM'));
  if (curves.length === 0) {
    if (x !== undefined) fail(`${joinWords(ys)} and ${x} have no values that go together`);
    fail(`there are no values of ${joinWords(ys, 'or')} to plot`, {
      help: runs.length > 0 ? 'put all the names that an expression uses in one PRINT list' : undefined,
    });
  }

  const names = truncate(ys.join(', '), 60);
  const legend = spec.runCount ? undefined : group;
  const logX = keywords.has('LOGX') || keywords.has('LOGLOG');
  const logY = keywords.has('LOG') || keywords.has('LOGY') || keywords.has('LOGLOG');
  if (keywords.has('HISTOGRAM')) {
    const samples = curves.map(({ name, points }) => ({ name, values: points.map(([, y]) => y) }));
    const titles = { xTitle: spec.XLABEL ?? names, yTitle: spec.YLABEL ?? 'count' };
    return histogramFigure({ ...titles, legend, samples, bins: spec.bins, logY });
  }
  return curvesFigure({
    xTitle: spec.XLABEL ?? truncate(x ?? datasets[0].indexTitle, 60),
    yTitle: spec.YLABEL ?? names,
    legend,
    curves: dropNonPositivePoints(context, curves, logX, logY),
    logX,
    logY,
    pointsOnly: keywords.has('POINTS'),
  });
}

async function buildHeatmap(context: CommandContext, { ys: [term], XLABEL, YLABEL }: PlotSpec): Promise<Figure> {
  const space = findIndexSpace(context.computer.loader, [term]);
  if (space?.dimensions.length !== 2) {
    const problem = space ? `has ${pluralize(space.dimensions.length, 'dimension')}` : 'is not an array';
    fail(`a heat map takes a matrix, and ${truncate(term.text)} ${problem}`, {
      span: term.span,
      help: space?.dimensions.length === 3 ? `take one layer, as in ${term.mentions[0].name}(I,J,1)` : undefined,
    });
  }
  const { dimensions, indexNames, mode, outcomes } = await evaluateGrid(context, term, isSlice, space);
  const words = dropFaults(context, term, outcomes);
  if (words.every((word) => word === undefined)) fail(`nothing has set ${term.text} yet`);
  return heatmapFigure({
    name: truncate(term.text, 60),
    xTitle: XLABEL ?? indexNames[1],
    yTitle: YLABEL ?? indexNames[0],
    height: dimensions[0],
    values: words.map((word) => (word === undefined ? undefined : numberOf(word, mode, SIGNIFICANT_DIGITS))),
  });
}

async function runPlot(commandLine: CommandLine, context: CommandContext): Promise<void> {
  const { computer, output, files, rasterise } = context;
  const spec = parsePlot(commandLine, { resident: computer.loader.resident, printouts: computer.printouts });
  const figure = await (spec.keywords.has('HEATMAP')
    ? buildHeatmap(context, spec)
    : buildChart(context, spec, commandLine.span));
  const { display, svg, png } = await drawFigure(figure, spec.TITLE, rasterise);
  output.show(display);
  const { file } = spec;
  if (file === undefined) return;
  if (/svg$/i.test(file)) await writeText(files, file, svg);
  else if (typeof png === 'string') fail(`cannot write ${file}: ${png}`, { help: 'save it as SVG' });
  else await writeBytes(files, file, png);
  output.report(note(`wrote the plot to ${file}`));
}

export const PLOT: Command = {
  name: 'plot',
  operands: '[Y, ...] [vs X] [by G] [runs N] [OPTION ...]',
  help: {
    summary: 'Plots printed results or arrays, as in %plot Y vs X.',
    details: [
      'Each Y is a variable that the program printed, an array, or an expression of them such as LOGF(Y). With no names, it plots the names that the latest run printed most often. If several of them change, the first becomes the x axis. A name that changes rarely, such as the index of an outer loop, splits the points into curves.',
    ],
    options: [
      ['vs X', 'Puts X on the x axis.'],
      ['by G', 'Draws a curve for each printed value of G.'],
      ['runs N', 'Draws a curve for each of the last N runs.'],
      ['core', 'Takes an array from core, even if the latest run printed it.'],
      ['points', 'Draws points that are not joined by a line.'],
      ['logx, logy, loglog', 'Makes one axis logarithmic, or both.'],
      ['histogram', 'Shows how often each value comes. bins N sets the number of bins.'],
      ['heatmap', 'Draws a matrix as coloured tiles.'],
      ['title "TEXT"', 'Adds a title. xlabel "TEXT" and ylabel "TEXT" name the axes.'],
      ['save FILE', 'Also writes the plot to an SVG or PNG file.'],
    ],
    example: ['  DO 5 I = 1, 4\n  X = I\n  Y = X*X\n5 PRINT 1, X, Y\n%plot Y vs X title "Squares"'],
  },
  words: 'vs by runs logx logy loglog points core histogram bins heatmap title xlabel ylabel save'.split(' '),
  prepare(commandLine, preview) {
    // Whether a word such as LOG is a variable or a keyword is not settled until the cell's statements have run. So
    // the line is refused now only if it fails both ways: with every known name taken as a variable, and with only the
    // names that can be plotted already. `runPlot` parses the line again.
    const mayBeVariable = (word: string): boolean =>
      preview.resident.modules.some(({ variables }) => variables.has(word)) || preview.resident.variables.has(word);
    if (!collectError([], () => parsePlot(commandLine, preview, mayBeVariable))) parsePlot(commandLine, preview);
    return (context) => runPlot(commandLine, context);
  },
};
