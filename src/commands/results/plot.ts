/** `%plot`: chooses the columns, and the kind of figure. */
import { variableMode } from '../../compiler/intrinsics.js';
import { curvesFigure, type Curve, type Point } from '../../display/plot/curves.js';
import { drawn, type Figure } from '../../display/plot/figure.js';
import { heatmapFigure } from '../../display/plot/heatmap.js';
import { histogramFigure } from '../../display/plot/histogram.js';
import { numberOf } from '../../machine/decimal.js';
import type { Computer } from '../../runtime/computer.js';
import type { Printout } from '../../results/printouts.js';
import { collectError, note, fail, warning } from '../../text/diagnostic.js';
import type { Span } from '../../text/source.js';
import { truncate, pluralize, joinWords } from '../../text/words.js';
import { writeBytes, writeText, type Command, type Context, type Request } from '../command.js';
import { curvesOf } from './query/curves.js';
import { TRUE_DIGITS, chosenRuns, datasetsOf, hasArray, latestRun } from './query/dataset.js';
import { frameOf, gridOf, isSlice } from './query/grids.js';
import { timesPrinted } from './query/runs.js';
import { isPlain, termFor, type Term } from './parse/terms.js';
import { soundWords } from './query/evaluate.js';
import { originOf, wishOf, type Wish } from './parse/plot-spec.js';

const termsOf = ({ ys, x, group }: Wish): Term[] => [...ys, x ?? [], group ?? []].flat();

/** Fills in what was left unsaid, from the PRINT that ran most often. */
function completed(wish: Wish, run: Printout, span: Span): Wish {
  const { results } = run;
  const columnOf = (term: Term | undefined): string | undefined => term && (run.nameFor(term.text) ?? term.text);
  const numeric = results.names.filter((name) => results.column(name).every(({ text }) => text === undefined));
  const changes = (name: string): number =>
    results.column(name).filter(({ word }, at, all) => at > 0 && word !== all[at - 1].word).length;
  const times = (name: string): number => results.timesPrinted(name);
  const isBare = wish.ys.length === 0;
  const busiest = isBare
    ? results.busiest(numeric)
    : numeric.filter((name) => times(name) === timesPrinted(run, wish.ys[0]));
  let [x, group] = [wish.x, wish.group].map(columnOf);
  const varying = busiest.filter((name) => changes(name) > 0 && name !== group);

  // A column that holds still for long stretches, or a heading printed now and then, tells the curves apart.
  const isSlow = (name: string): boolean =>
    changes(name) > 0 && changes(name) < 20 && 2 * changes(name) < times(busiest[0]) - 1;
  const slow = varying.length > 2 && isSlow(varying[0]) && varying[0] !== x ? varying.shift() : undefined;
  if (isBare && x === undefined) group ??= slow ?? numeric.findLast((name) => !busiest.includes(name) && isSlow(name));
  if (x === undefined && varying.length > 1 && !wish.ys.map(columnOf).includes(varying[0])) x = varying[0];
  const ys = (varying.some((name) => name !== x) ? varying : busiest).filter((name) => name !== x && name !== group);

  const term = (name: string | undefined): Term | undefined => (name === undefined ? undefined : termFor(name, span));
  return {
    ...wish,
    ys: isBare ? ys.map((name) => termFor(name, span)) : wish.ys,
    x: wish.words.has('HISTOGRAM') ? undefined : (wish.x ?? term(x)),
    group: wish.group ?? term(group),
  };
}

/** The wish in full, and the runs that meet it. */
function resolved(computer: Computer, asked: Wish, span: Span): { wish: Wish; runs: Printout[] } {
  const { resident } = computer.loader;
  const origin = originOf(asked);
  const { ys, x } = asked;
  const isLongIn = (run: Printout | undefined): boolean =>
    !origin.inCore && ys.every((y) => timesPrinted(run, y) > 1 || y.mentions.length === 0);
  // `A vs I` means against the subscript, whatever the program called it.
  const isSubscript =
    x !== undefined &&
    isPlain(x) &&
    variableMode(x.text) === 'fixed' &&
    !hasArray(resident, x) &&
    !origin.runs &&
    !isLongIn(computer.printouts.latest) &&
    ys.every((y) => hasArray(resident, y) || !isPlain(y)) &&
    (ys.length === 0 || ys.some((y) => hasArray(resident, y)));
  let wish = isSubscript ? { ...asked, x: undefined } : asked;

  const named = termsOf(wish);
  const newest = named.length > 0 ? chosenRuns(computer, named, origin).at(-1) : latestRun(computer);
  const run = newest ?? (ys.length === 0 && !origin.inCore ? latestRun(computer) : undefined);
  if (run && isLongIn(run)) wish = completed(wish, run, span);
  if (wish.ys.length === 0) {
    fail('there is no printed number to plot', { help: 'name what to plot, as in %plot Y vs X' });
  }
  return { wish, runs: ys.length === 0 && !origin.runs && run ? [run] : chosenRuns(computer, termsOf(wish), origin) };
}

function onLogAxes({ output }: Context, all: readonly Curve[], logX: boolean, logY: boolean): Curve[] {
  const fits = ([across, up]: Point): boolean => !(logX && across <= 0) && !(logY && up <= 0);
  const curves = all
    .map(({ name, points }) => ({ name, points: points.filter(fits) }))
    .filter(({ points }) => points.length > 0);
  const lost = all.reduce((sum, { points }) => sum + points.filter((point) => !fits(point)).length, 0);
  if (curves.length === 0) fail('a log axis has no place for zero or negative values, and there are no others');
  if (lost > 0) {
    output.report(
      warning(
        `a log axis has no place for zero or negative values, so the plot leaves out ${pluralize(lost, 'point')}`,
      ),
    );
  }
  return curves;
}

async function chart(context: Context, asked: Wish, span: Span): Promise<Figure> {
  const { wish, runs } = resolved(context.computer, asked, span);
  const { words } = wish;
  const datasets = await datasetsOf(context, runs, termsOf(wish), originOf(wish), {
    leading: wish.ys,
    headings: wish.group ? [wish.group] : [],
  });
  const ys = wish.ys.map(({ text }) => text);
  const x = wish.x?.text;
  const group = wish.group?.text;
  const curves = curvesOf(datasets, ys, x, group, words.has('HISTOGRAM'));
  if (curves.length === 0) fail(`${joinWords(ys)} and ${x} have no values that go together`);

  const names = truncate(ys.join(', '), 60);
  const legend = wish.runs ? undefined : group;
  const logX = words.has('LOGX') || words.has('LOGLOG');
  const logY = words.has('LOG') || words.has('LOGY') || words.has('LOGLOG');
  if (words.has('HISTOGRAM')) {
    const samples = curves.map(({ name, points }) => ({ name, values: points.map(([, y]) => y) }));
    const titles = { xTitle: wish.XLABEL ?? names, yTitle: wish.YLABEL ?? 'count' };
    return histogramFigure({ ...titles, legend, samples, bins: wish.bins, logY });
  }
  return curvesFigure({
    xTitle: wish.XLABEL ?? truncate(x ?? datasets[0].counter, 60),
    yTitle: wish.YLABEL ?? names,
    legend,
    curves: onLogAxes(context, curves, logX, logY),
    logX,
    logY,
    pointsOnly: words.has('POINTS'),
  });
}

async function heatmap(context: Context, { ys: [term], XLABEL, YLABEL }: Wish): Promise<Figure> {
  const frame = frameOf(context.computer.loader, [term]);
  if (frame?.dimensions.length !== 2) {
    const has = frame ? `has ${pluralize(frame.dimensions.length, 'dimension')}` : 'is not an array';
    fail(`a heat map takes a matrix, and ${truncate(term.text)} ${has}`, {
      span: term.span,
      help: frame?.dimensions.length === 3 ? `take one layer, as in ${term.mentions[0].name}(I,J,1)` : undefined,
    });
  }
  const { dimensions, counters, mode, cells } = await gridOf(context, term, isSlice, frame);
  const words = soundWords(context, term, cells);
  if (words.every((word) => word === undefined)) fail(`nothing has set ${term.text} yet`);
  return heatmapFigure({
    name: truncate(term.text, 60),
    xTitle: XLABEL ?? counters[1],
    yTitle: YLABEL ?? counters[0],
    height: dimensions[0],
    values: words.map((word) => (word === undefined ? undefined : numberOf(word, mode, TRUE_DIGITS))),
  });
}

async function plot(request: Request, context: Context): Promise<void> {
  const { computer, output, files, rasterise } = context;
  const wish = wishOf(request, { resident: computer.loader.resident, printouts: computer.printouts });
  const figure = await (wish.words.has('HEATMAP') ? heatmap(context, wish) : chart(context, wish, request.span));
  const { display, svg, png } = await drawn(figure, wish.TITLE, rasterise);
  output.show(display);
  const { file } = wish;
  if (file === undefined) return;
  if (/svg$/i.test(file)) await writeText(files, file, svg);
  else if (typeof png === 'string') fail(`cannot write ${file}: ${png}`, { help: 'save it as SVG' });
  else await writeBytes(files, file, png);
  output.report(note(`wrote the plot to ${file}`));
}

export const PLOT: Command = {
  name: 'plot',
  operands: '[Y, ...] [vs X] [by G] [runs N] [OPTION ...]',
  meaning:
    'Plots printed results, arrays in core, or expressions of them. by draws a curve for each value of G, and runs one for each of the last N runs. The options are logx, logy, loglog, points, core, histogram, bins N, heatmap, title "TEXT", xlabel "TEXT", ylabel "TEXT", and save FILE, as SVG or PNG.',
  words: 'vs by runs logx logy loglog points core histogram bins heatmap title xlabel ylabel save'.split(' '),
  prepare(request, preview) {
    // Which words are variables is not settled until the cell's statements have run.
    const mayBeKnown = (word: string): boolean =>
      preview.resident.modules.some(({ variables }) => variables.has(word)) || preview.resident.variables.has(word);
    if (!collectError([], () => wishOf(request, preview, mayBeKnown))) wishOf(request, preview);
    return (context) => plot(request, context);
  },
};
