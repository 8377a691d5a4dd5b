/** Small helpers for writing messages. */

/** A number with its noun: `1 card`, `2,000 cards`. */
export function pluralize(number: number, noun: string): string {
  return `${withThousands(number)} ${noun}${number === 1 ? '' : 's'}`;
}

/** Adds commas to a number. `toLocaleString` is avoided because its first use loads megabytes of locale data. */
export function withThousands(number: number): string {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Joins words as a sentence would: `A`, `A and B`, `A, B and C`. */
export function joinWords(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items[items.length - 1]}`;
}

/** Shortens the user's text so that a message can quote it. */
export function truncate(text: string, maxLength = 40): string {
  return text.length > maxLength ? `${text.slice(0, maxLength - 3)}...` : text;
}

/** The fewest changes, insertions, deletions and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  // `table[i][j]` is the distance from `a`'s first i characters to `b`'s first j. i + j is right if either is 0.
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      table[i][j] = Math.min(
        changed,
        table[i - 1][j] + 1,
        table[i][j - 1] + 1,
        swapped ? table[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return table[a.length][b.length];
}

/** The known name that a misspelt one most likely means. A short name must match more closely than a long one. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  // A candidate's distance must be less than this.
  let bound = name.length < 3 ? 1 : name.length < 6 ? 2 : 3;
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bound) continue;
    const distance = editDistance(name, candidate);
    if (distance < bound) {
      best = candidate;
      bound = distance;
    }
  }
  return best;
}

export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const guess = nearestName(name, known);
  return guess && `did you mean ${guess}?`;
}

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));
