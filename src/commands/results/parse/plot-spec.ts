/**
 * Parses the operands of `%plot`, such as `Y, Z vs X by G logy title "Growth"`. No keyword is reserved: a variable may
 * be called LOG, BY or TITLE, so the parser decides from the context which is meant.
 */
import { LIMITS } from '../../../limits.js';
import { fail } from '../../../text/diagnostic.js';
import { joinWords, nearestName } from '../../../text/words.js';
import { failMisused, type CommandLine } from '../../command.js';
import { checkDataSource, type DataSource } from '../query/dataset.js';
import { OperandReader, isShowable, parseTerm, type NameScope, type Term } from './terms.js';

const MAX_BINS = 200;
const MAX_TEXT_LENGTH = 200;

/** What a `%plot` command asks for. */
export interface PlotSpec {
  /** The terms (names or expressions) for the y axis. If there are none, `%plot` chooses from what was printed. */
  ys: Term[];
  /** The term after `vs`. */
  x?: Term;
  /** The term after `by`. Each of its values gets a curve. */
  group?: Term;
  /** The keywords that were given, in capitals. */
  keywords: Set<string>;
  /** The number after `runs`: how many of the latest runs to plot. */
  runCount?: number;
  bins?: number;
  /** The quoted text after the keywords of these names. */
  TITLE?: string;
  XLABEL?: string;
  YLABEL?: string;
  /** The file name after `save`. */
  file?: string;
}

/** The keywords that take no argument. */
const FLAGS = ['LOG', 'LOGX', 'LOGY', 'LOGLOG', 'POINTS', 'CORE', 'HISTOGRAM', 'HEATMAP'];

const OPENING_QUOTE = /^\s*["'\u201c\u2018]/;

/**
 * What each keyword's argument looks like. A word followed by a match is the keyword, even if a variable has its name.
 * Here and below, `(?![^\s,])` means that a blank, a comma or the end of the line comes next.
 */
const ARGUMENT_PATTERNS: Readonly<Record<string, RegExp | undefined>> = {
  RUNS: /^\s+\d+(?![^\s,])/,
  BINS: /^\s+\d+(?![^\s,])/,
  TITLE: OPENING_QUOTE,
  XLABEL: OPENING_QUOTE,
  YLABEL: OPENING_QUOTE,
  SAVE: /^\s+(["']|\S+\.(svg|png)\b)/i,
};

const KEYWORDS = ['VS', 'BY', ...FLAGS, ...Object.keys(ARGUMENT_PATTERNS)];

/** The keywords that cannot be used with each special kind of plot. */
const INCOMPATIBLE_KEYWORDS = {
  HISTOGRAM: ['VS', 'POINTS', 'LOGX', 'LOGLOG', 'HEATMAP'],
  HEATMAP: ['VS', 'BY', 'RUNS', 'POINTS', 'LOG', 'LOGX', 'LOGY', 'LOGLOG'],
};

/**
 * Whether the next word is a keyword, and not the start of a term. `isFirst` means that the first y term is still to
 * come, and `isVariable` that the word could be the name of a y term.
 */
function isKeyword({ word, after }: OperandReader['next'], isFirst: boolean, isVariable: boolean): boolean {
  if (word === 'VS' || word === 'BY') return !(isFirst && (isVariable || after.startsWith('(')));
  if (ARGUMENT_PATTERNS[word]?.test(after)) return true;
  // A word that is followed by an operator or a parenthesis starts an expression.
  return KEYWORDS.includes(word) && !isVariable && !/^\s*[-+*/(]/.test(after);
}

function takeText(word: string, operands: OperandReader): string {
  const text =
    operands.takeQuoted() ??
    fail(`${word.toLowerCase()} needs its text in quotation marks`, {
      help: `as in ${word.toLowerCase()} "Time, s"`,
    });
  return text.length > MAX_TEXT_LENGTH
    ? fail(`this ${word.toLowerCase()} is longer than ${MAX_TEXT_LENGTH} characters`)
    : text;
}

function takeFileName(operands: OperandReader): string {
  const file = operands.takeQuoted() ?? operands.take(/.+?\.(?:svg|png)(?![^\s,])/iy) ?? '';
  return /.\.(svg|png)$/i.test(file) ? file : fail('save needs the name of a file that ends in .svg or .png');
}

export const dataSourceOf = ({ keywords, runCount }: PlotSpec): DataSource => ({
  inCore: keywords.has('CORE'),
  runCount,
});

/** Throws if the command has options that cannot be used together. */
function checkCompatible(spec: PlotSpec): void {
  const { keywords, ys } = spec;
  for (const [kind, incompatible] of Object.entries(INCOMPATIBLE_KEYWORDS)) {
    const conflicts = keywords.has(kind)
      ? incompatible.filter((word) => keywords.has(word)).map((word) => word.toLowerCase())
      : [];
    if (conflicts.length > 0) fail(`a ${kind.toLowerCase()} cannot go with ${joinWords(conflicts, 'or')}`);
  }
  if (keywords.has('BINS') && !keywords.has('HISTOGRAM')) {
    fail('bins are for a histogram', { help: 'add the word histogram' });
  }
  if (keywords.has('HEATMAP') && ys.length !== 1) {
    fail('a heat map takes one matrix', { help: 'as in %plot T heatmap' });
  }
  checkDataSource(dataSourceOf(spec));
}

/** Parses a `%plot` command. `isPlottable` says whether a word is the name of something that could be plotted. */
export function parsePlot(
  commandLine: CommandLine,
  scope: NameScope,
  isPlottable = (word: string): boolean => isShowable(scope, word),
): PlotSpec {
  const spec: PlotSpec = { ys: [], keywords: new Set() };
  const operands = new OperandReader(commandLine);
  const takeTerm = (): Term => parseTerm(operands.takeTerm(), scope);
  for (let isInYList = true; !operands.isDone;) {
    const { next } = operands;
    const isFirst: boolean = isInYList && spec.ys.length === 0;
    // In `%plot LOG vs X`, LOG is a name if any run printed it, and not only if the latest did.
    const isPrintedNameBeforeVs = isFirst && /^\s+vs\s/i.test(next.after) && scope.printouts.has(next.word);
    if (!isKeyword(next, isFirst, isInYList && (isPlottable(next.word) || isPrintedNameBeforeVs))) {
      const suggestion = next.word.length > 3 ? nearestName(next.word, KEYWORDS) : undefined;
      if (!isInYList && suggestion) {
        fail(`%plot has no option called ${next.word.toLowerCase()}`, {
          help: `did you mean ${suggestion.toLowerCase()}?`,
        });
      }
      if (!isInYList) failMisused(commandLine);
      spec.ys.push(takeTerm());
      continue;
    }
    const { word } = next;
    operands.skipWord();
    // The y terms end at the first keyword, unless that is the kind of plot and comes first: `%plot histogram Y`.
    isInYList = isFirst && Object.hasOwn(INCOMPATIBLE_KEYWORDS, word);
    // `log x` and `log y` mean `logx` and `logy`.
    spec.keywords.add(word + (word === 'LOG' ? (operands.take(/[XY](?![^\s,])/iy)?.toUpperCase() ?? '') : ''));
    if (word === 'VS') spec.x = takeTerm();
    else if (word === 'BY') spec.group = takeTerm();
    else if (word === 'RUNS') spec.runCount = operands.takeCount('runs', LIMITS.runs);
    else if (word === 'BINS') spec.bins = operands.takeCount('bins', MAX_BINS);
    else if (word === 'SAVE') spec.file = takeFileName(operands);
    else if (word === 'TITLE' || word === 'XLABEL' || word === 'YLABEL') spec[word] = takeText(word, operands);
  }
  checkCompatible(spec);
  return spec;
}
