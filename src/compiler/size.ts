/**
 * Rejects a program that is far too large for core (the 704's memory) before much time or memory is spent on compiling
 * it. The sizes here are rough. The loader makes the exact check.
 */
import { CORE_SIZE } from '../machine/word.js';
import { fail } from '../text/diagnostic.js';
import { withThousands } from '../text/words.js';
import { childrenOf, type Expression, type ListItem, type Reference, type Statement } from './syntax.js';

/** Throws if `words` is well beyond the size of core. The margin allows for estimates that are too high. */
export function checkFits(words: number): void {
  if (words <= 1.5 * CORE_SIZE) return;
  fail(`core is full: this program needs more than all of its ${withThousands(CORE_SIZE)} words`, {
    help: 'use loops and arrays instead of many similar statements, and put data below a %cards line',
  });
}

function minExpressionWords(expression: Expression): number {
  // A reference of under 40 characters may be an array element, whose subscripts can take no words at all.
  if (expression.kind === 'reference' && expression.span.end - expression.span.start < 40) return 1;
  return childrenOf(expression).reduce((sum, part) => sum + minExpressionWords(part), 0) || 1;
}

/** An item of an input or output list takes two words, and an implied DO loop takes at least five more. */
const minListWords = (items: readonly ListItem<Expression, Reference>[]): number =>
  items.reduce((sum, item) => sum + ('lvalue' in item ? 2 : 5 + minListWords(item.items)), 0);

/** Estimates the fewest words of core that a statement can compile to. */
export function minWordsFor(statement: Statement): number {
  if ('value' in statement) return minExpressionWords(statement.value);
  if (statement.kind === 'call') return statement.arguments.reduce((sum, each) => sum + minExpressionWords(each), 1);
  if (statement.kind === 'device') return 2 + minListWords(statement.list ?? []);
  if (statement.kind === 'computed go to') return statement.targets.length;
  // A declaration has no code, but its variables need room. Half a word for each name keeps the estimate low.
  if ('names' in statement) return statement.names.length / 2;
  return statement.kind === 'do' ? 5 : 1;
}
