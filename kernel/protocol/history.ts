/**
 * Remembers the cells that have been run, and answers history_request. Jupyter's consoles use the history to recall
 * earlier input with the arrow keys.
 */
import type { JsonObject } from './messages.js';

/** The oldest cells are dropped beyond these limits, so that memory stays bounded however long the kernel runs. */
const MAX_CELLS = 2000;
const MAX_CHARACTERS = 4_000_000;

/** Jupyter numbers the sessions of a history. Nothing is saved from one kernel to the next, so there is only one. */
const SESSION_NUMBER = 1;

interface HistoryEntry {
  /** The cell's execution count. */
  readonly count: number;
  readonly code: string;
  readonly result: string | null;
}

/**
 * Whether the text matches a pattern in which `*` is any run of characters and `?` is any one. A regular expression
 * could take exponential time on a pattern with many stars, so this backtracks only to the last star.
 */
function matchesGlob(pattern: string, text: string): boolean {
  let patternAt = 0;
  let lastStar = -1;
  let starMatchEnd = 0;
  for (let textAt = 0; textAt < text.length;) {
    if (pattern[patternAt] === '*') {
      lastStar = patternAt++;
      starMatchEnd = textAt;
    } else if (pattern[patternAt] === '?' || pattern[patternAt] === text[textAt]) {
      patternAt++;
      textAt++;
    } else if (lastStar < 0) return false;
    else {
      // Let the last star take one more character, and try again from there.
      patternAt = lastStar + 1;
      textAt = ++starMatchEnd;
    }
  }
  // The text is used up, so only stars may be left in the pattern.
  return /^\**$/.test(pattern.slice(patternAt));
}

export class History {
  private readonly entries: HistoryEntry[] = [];
  private characterCount = 0;

  add(entry: HistoryEntry): void {
    this.entries.push(entry);
    const sizeOf = (each?: HistoryEntry): number => (each?.code.length ?? 0) + (each?.result?.length ?? 0);
    this.characterCount += sizeOf(entry);
    while (this.entries.length > MAX_CELLS || this.characterCount > MAX_CHARACTERS) {
      this.characterCount -= sizeOf(this.entries.shift());
    }
  }

  /** Takes the content of a history_request, and returns the `history` field of the reply. */
  answer({ hist_access_type: access, n, session, start, stop, pattern, unique, output }: JsonObject): unknown[] {
    let found = this.entries;
    // The third kind of access, 'tail', needs only the limit `n` below.
    if (access === 'range') {
      // In a request, session 0 means the current one.
      const isThisSession = !session || session === SESSION_NUMBER;
      found = found.filter(
        ({ count }) => isThisSession && count >= Number(start ?? 0) && count < Number(stop || Infinity),
      );
    } else if (access === 'search') {
      found = found.filter(({ code }) => matchesGlob(typeof pattern === 'string' ? pattern : '*', code));
      const latest = new Map(found.map((entry) => [entry.code, entry]));
      if (unique) found = found.filter((entry) => latest.get(entry.code) === entry);
    }
    if (access !== 'range' && typeof n === 'number') found = found.slice(Math.max(0, found.length - n));
    return found.map(({ count, code, result }) => [SESSION_NUMBER, count, output ? [code, result] : code]);
  }
}
