/** Refuses a program that can never fit in core before much time or memory has gone on it. The loader has the last word. */
import { CORE_SIZE } from '../machine/word.js';
import { fail } from '../text/diagnostic.js';
import { withThousands } from '../text/words.js';
import { partsIn, type Expression, type ListItem, type Reference, type Statement } from './syntax.js';

export function checkFits(words: number): void {
  if (words <= 1.5 * CORE_SIZE) return;
  fail(`core is full: this program needs more than all of its ${withThousands(CORE_SIZE)} words`, {
    help: 'use loops and arrays in place of many like statements, and put data below a %cards line',
  });
}

function wordsFor(expression: Expression): number {
  // A short list may be subscripts, which can cost nothing.
  if (expression.kind === 'reference' && expression.span.end - expression.span.start < 40) return 1;
  return partsIn(expression).reduce((sum, part) => sum + wordsFor(part), 0) || 1;
}

const wordsForList = (items: readonly ListItem<Expression, Reference>[]): number =>
  items.reduce((sum, item) => sum + ('lvalue' in item ? 2 : 5 + wordsForList(item.items)), 0);

/** Roughly the fewest words that a statement can take. */
export function leastWords(statement: Statement): number {
  if ('value' in statement) return wordsFor(statement.value);
  if (statement.kind === 'call') return statement.arguments.reduce((sum, each) => sum + wordsFor(each), 1);
  if (statement.kind === 'device') return 2 + wordsForList(statement.list ?? []);
  if (statement.kind === 'computed go to') return statement.targets.length;
  if ('names' in statement) return statement.names.length / 2;
  return statement.kind === 'do' ? 5 : 1;
}
