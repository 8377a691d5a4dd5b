/** Reads the line of a `%plot`. No word is reserved: a variable may be called LOG, BY or TITLE. */
import { LIMITS } from '../../../limits.js';
import { fail } from '../../../text/diagnostic.js';
import { joinWords, nearestName } from '../../../text/words.js';
import { misused, type Request } from '../../command.js';
import { checkOrigin, type Origin } from '../query/dataset.js';
import { Operands, isShowable, termAt, type Known, type Term } from './terms.js';

const MOST_BINS = 200;
const LONGEST_TEXT = 200;

export interface Wish {
  ys: Term[];
  x?: Term;
  group?: Term;
  /** Each of the command's own words that was given. */
  words: Set<string>;
  runs?: number;
  bins?: number;
  TITLE?: string;
  XLABEL?: string;
  YLABEL?: string;
  file?: string;
}

const FLAGS = ['LOG', 'LOGX', 'LOGY', 'LOGLOG', 'POINTS', 'CORE', 'HISTOGRAM', 'HEATMAP'];

const QUOTE = /^\s*["'\u201c\u2018]/;

/** What must come after each of these for it to be the command's word, where it could also be a variable. */
const SEQUELS: Readonly<Record<string, RegExp | undefined>> = {
  RUNS: /^\s+\d+(?![^\s,])/,
  BINS: /^\s+\d+(?![^\s,])/,
  TITLE: QUOTE,
  XLABEL: QUOTE,
  YLABEL: QUOTE,
  SAVE: /^\s+(["']|\S+\.(svg|png)\b)/i,
};

const WORDS = ['VS', 'BY', ...FLAGS, ...Object.keys(SEQUELS)];

/** What each kind of plot has no use for. */
const UNFIT = {
  HISTOGRAM: ['VS', 'POINTS', 'LOGX', 'LOGLOG', 'HEATMAP'],
  HEATMAP: ['VS', 'BY', 'RUNS', 'POINTS', 'LOG', 'LOGX', 'LOGY', 'LOGLOG'],
};

function isOwnWord({ word, after }: Operands['next'], isFirst: boolean, isVariable: boolean): boolean {
  if (word === 'VS' || word === 'BY') return !(isFirst && (isVariable || after.startsWith('(')));
  if (SEQUELS[word]?.test(after)) return true;
  return WORDS.includes(word) && !isVariable && !/^\s*[-+*/(]/.test(after);
}

function textAfter(word: string, operands: Operands): string {
  const text =
    operands.quoted() ??
    fail(`${word.toLowerCase()} needs its text in quotation marks`, {
      help: `as in ${word.toLowerCase()} "Time, s"`,
    });
  return text.length > LONGEST_TEXT
    ? fail(`this ${word.toLowerCase()} is longer than ${LONGEST_TEXT} characters`)
    : text;
}

function fileAfter(operands: Operands): string {
  const file = operands.quoted() ?? operands.take(/.+?\.(?:svg|png)(?![^\s,])/iy) ?? '';
  return /.\.(svg|png)$/i.test(file) ? file : fail('save needs the name of a file that ends in .svg or .png');
}

export const originOf = ({ words, runs }: Wish): Origin => ({ inCore: words.has('CORE'), runs });

function checkFit(wish: Wish): void {
  const { words, ys } = wish;
  for (const [kind, unfit] of Object.entries(UNFIT)) {
    const odd = words.has(kind) ? unfit.filter((word) => words.has(word)).map((word) => word.toLowerCase()) : [];
    if (odd.length > 0) fail(`a ${kind.toLowerCase()} cannot go with ${joinWords(odd, 'or')}`);
  }
  if (words.has('BINS') && !words.has('HISTOGRAM')) {
    fail('bins are for a histogram', { help: 'add the word histogram' });
  }
  if (words.has('HEATMAP') && ys.length !== 1) fail('a heat map takes one matrix', { help: 'as in %plot T heatmap' });
  checkOrigin(originOf(wish));
}

/** `isKnown` says whether a word is the name of something that could be plotted. */
export function wishOf(
  request: Request,
  known: Known,
  isKnown = (word: string): boolean => isShowable(known, word),
): Wish {
  const wish: Wish = { ys: [], words: new Set() };
  const operands = new Operands(request);
  const term = (): Term => termAt(operands.term(), known);
  for (let isListing = true; !operands.isDone;) {
    const { next } = operands;
    const isFirst: boolean = isListing && wish.ys.length === 0;
    const wasPrinted = isFirst && /^\s+vs\s/i.test(next.after) && known.printouts.has(next.word);
    if (!isOwnWord(next, isFirst, isListing && (isKnown(next.word) || wasPrinted))) {
      const meant = next.word.length > 3 ? nearestName(next.word, WORDS) : undefined;
      if (!isListing && meant) {
        fail(`%plot has no word ${next.word.toLowerCase()}`, { help: `did you mean ${meant.toLowerCase()}?` });
      }
      wish.ys.push(isListing ? term() : misused(request));
      continue;
    }
    const { word } = next;
    operands.skipWord();
    // `%plot histogram Y` names its kind first.
    isListing = isFirst && Object.hasOwn(UNFIT, word);
    wish.words.add(word + (word === 'LOG' ? (operands.take(/[XY](?![^\s,])/iy)?.toUpperCase() ?? '') : ''));
    if (word === 'VS') wish.x = term();
    else if (word === 'BY') wish.group = term();
    else if (word === 'RUNS') wish.runs = operands.count('runs', LIMITS.runs);
    else if (word === 'BINS') wish.bins = operands.count('bins', MOST_BINS);
    else if (word === 'SAVE') wish.file = fileAfter(operands);
    else if (word === 'TITLE' || word === 'XLABEL' || word === 'YLABEL') wish[word] = textAfter(word, operands);
  }
  checkFit(wish);
  return wish;
}
