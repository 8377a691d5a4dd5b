/** `%plot`: chooses the columns, and sorts their values into curves. */
import { variableMode } from '../compiler/functions.js';
import { plotDisplay, type Curve, type Point } from '../display/plot.js';
import type { Result, ResultRow, Results } from '../io/results.js';
import { numberOf, numberText } from '../machine/decimal.js';
import { refuse, warning } from '../text/diagnostic.js';
import { brief, count, listed } from '../text/words.js';
import { misused, type Command, type Context, type Request } from './command.js';
import { TRUE_DIGITS, datasetOf, isArray, namesIn } from './dataset.js';

/** More cannot be told apart. */
const MOST_SERIES = 60;

interface Wish {
  ys: string[];
  x?: string;
  group?: string;
  options: Set<string>;
}

const OPTIONS = ['LOG', 'LOGX', 'LOGY', 'LOGLOG', 'POINTS', 'CORE'];

/** No word is reserved: the first name may be a variable called LOG or BY. */
function wishOf(request: Request, isKnown: (name: string) => boolean): Wish {
  const wish: Wish = { ys: [], options: new Set() };
  const words = namesIn(request.text);
  let listing = true;
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const isKeyword: boolean =
      [...OPTIONS, 'VS', 'BY'].includes(word) &&
      !(listing && isKnown(word) && (wish.ys.length === 0 || OPTIONS.includes(word)));
    if (!isKeyword && !listing) misused(request);
    listing &&= !isKeyword;
    if (!isKeyword) wish.ys.push(word);
    else if (word === 'VS' || word === 'BY') wish[word === 'VS' ? 'x' : 'group'] = words.shift() ?? misused(request);
    else wish.options.add(word === 'LOG' && /^[XY]$/.test(words[0] ?? '') ? `LOG${words.shift()}` : word);
  }
  return wish;
}

/** Fills in what was left unsaid, from the PRINT that ran most often. */
function completed(wish: Wish, results: Results): Wish {
  const numeric = [...results.names].filter((name) => results.column(name).every(({ text }) => text === undefined));
  const changes = (name: string): number =>
    results.column(name).filter(({ word }, at, all) => at > 0 && word !== all[at - 1].word).length;
  const times = (name: string): number => results.column(name).length;
  const isBare = wish.ys.length === 0;
  const busiest = isBare ? results.busiest(numeric) : numeric.filter((name) => times(name) === times(wish.ys[0]));
  const varying = busiest.filter((name) => changes(name) > 0 && name !== wish.group);

  let { x, group, ys } = wish;
  // A column that holds still for long stretches, or a heading printed now and then, tells the curves apart.
  const isSlow = (name: string): boolean =>
    changes(name) > 0 && changes(name) < 20 && 2 * changes(name) < times(busiest[0]) - 1;
  const slow = varying.length > 2 && isSlow(varying[0]) && varying[0] !== x ? varying.shift() : undefined;
  if (isBare && x === undefined) group ??= slow ?? numeric.findLast((name) => !busiest.includes(name) && isSlow(name));
  if (x === undefined && varying.length > 1 && !ys.includes(varying[0])) x = varying[0];
  if (isBare) {
    ys = (varying.some((name) => name !== x) ? varying : busiest).filter((name) => name !== x && name !== group);
  }
  return { ...wish, x, group, ys };
}

function valueAt(row: ResultRow, name: string): number | undefined {
  const result = row.get(name);
  if (result?.text !== undefined) refuse(`${name} was printed as text, so it has no place on an axis`);
  return result && numberOf(result.word, result.mode, TRUE_DIGITS);
}

const labelOf = ({ word, mode, text }: Result): string => text?.trim() ?? numberText(word, mode, TRUE_DIGITS);

/** A group that comes back after a long stretch of another starts a new line. One that takes turns with others goes on. */
function curvesOf(
  rows: readonly ResultRow[],
  y: string,
  x: string | undefined,
  group: string | undefined,
  named: (label: string) => string,
): Curve[] {
  const curves: { name: string; points: Point[] }[] = [];
  const open = new Map<string, { points: Point[]; stretch: number }>();
  let previous: string | undefined;
  rows.forEach((row, at) => {
    const [across, up, member] = [
      x === undefined ? at + 1 : valueAt(row, x),
      valueAt(row, y),
      group === undefined ? undefined : row.get(group),
    ];
    if (across === undefined || up === undefined) return;
    const label = member ? labelOf(member) : group === undefined ? '' : '(not yet printed)';
    let line = open.get(label);
    if (!line || (label !== previous && line.stretch > 1)) {
      open.set(label, (line = { points: [], stretch: 0 }));
      curves.push({ name: named(label), points: line.points });
    }
    line.stretch = label === previous ? line.stretch + 1 : 1;
    line.points.push([across, up]);
    previous = label;
  });
  return curves;
}

async function plot(request: Request, { computer, output }: Context): Promise<void> {
  const { results } = computer.devices;
  const asked = wishOf(request, (name) => results.names.has(name) || isArray(computer, name));
  const inCore = asked.options.has('CORE');
  const fromPrinter = !inCore && asked.ys.every((name) => results.column(name).length > 1);
  const { ys, group, options, x: across } = fromPrinter ? completed(asked, results) : asked;
  // `A vs I` means against the subscript, whatever the program called it.
  const isSubscript = (name: string): boolean =>
    !fromPrinter && variableMode(name) === 'fixed' && ys.every((y) => isArray(computer, y)) && !isArray(computer, name);
  const x = across !== undefined && isSubscript(across) ? undefined : across;
  if (ys.length === 0 && results.names.size > 0) {
    refuse('there is no printed number to plot', { help: 'name what to plot, as in %plot Y vs X' });
  }

  const { columns, rows, counter } = datasetOf(
    computer,
    ys.length > 0 ? [...ys, x ?? [], group ?? []].flat() : [],
    inCore,
    ys,
  );
  const matrix = [x, group].find((name) => name !== undefined && (columns.get(name)?.length ?? 0) > 1);
  if (matrix) refuse(`${matrix} has more than one column, so it can only be plotted upward`);
  const series = [...new Set(ys)].flatMap((name) => columns.get(name) ?? []);
  const nameFor = (y: string, label: string): string =>
    group === undefined ? y : series.length > 1 ? `${y}, ${label}` : label;
  const all = series
    .slice(0, MOST_SERIES + 1)
    .flatMap((y) => curvesOf(rows, y, x, group, (label) => nameFor(y, label)));
  if (new Set(all.map(({ name }) => name)).size > MOST_SERIES) {
    refuse(`this would draw more than ${MOST_SERIES} curves`, {
      help: group && `by ${group} draws one for each of its values`,
    });
  }

  const logX = options.has('LOGX') || options.has('LOGLOG');
  const logY = options.has('LOG') || options.has('LOGY') || options.has('LOGLOG');
  const fits = ([across, up]: Point): boolean => !(logX && across <= 0) && !(logY && up <= 0);
  const curves = all
    .map(({ name, points }) => ({ name, points: points.filter(fits) }))
    .filter(({ points }) => points.length > 0);
  const lost = all.reduce((sum, { points }) => sum + points.filter((point) => !fits(point)).length, 0);
  if (curves.length === 0) {
    refuse(
      lost > 0
        ? 'a log axis has no place for zero or negative values, and there are no others'
        : `${listed(ys)} and ${x} have no values that go together`,
    );
  }
  if (lost > 0) {
    output.tell(
      warning(`a log axis has no place for zero or negative values, so the plot leaves out ${count(lost, 'point')}`),
    );
  }
  output.show(
    await plotDisplay({
      xTitle: x ?? counter,
      yTitle: brief(ys.join(', '), 60),
      legend: group,
      curves,
      logX,
      logY,
      pointsOnly: options.has('POINTS'),
    }),
  );
}

export const PLOT: Command = {
  name: 'plot',
  operands: '[Y, ...] [vs X] [by G] [logx | logy | loglog] [points] [core]',
  meaning:
    'Plots the printed results by their names in the PRINT lists, or arrays in core. by draws a curve for each value of G.',
  words: ['vs', 'by', 'logx', 'logy', 'loglog', 'points', 'core'],
  prepare: (request) => (context) => plot(request, context),
};
