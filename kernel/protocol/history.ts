/** The cells that have been run, for a console's arrow keys. */
import type { Fields } from './messages.js';

/** The oldest are dropped beyond these, so that a kernel can run for ever. */
const MOST_CELLS = 2000;
const MOST_CHARACTERS = 4_000_000;

/** Nothing is kept from one kernel to the next. */
const SESSION = 1;

interface Entry {
  readonly count: number;
  readonly code: string;
  readonly result: string | null;
}

/** Matches `*` and `?`. A regular expression could take for ever over a pattern with many stars. */
function matches(pattern: string, text: string): boolean {
  let at = 0;
  let star = -1;
  let retry = 0;
  for (let position = 0; position < text.length;) {
    if (pattern[at] === '*') {
      star = at++;
      retry = position;
    } else if (pattern[at] === '?' || pattern[at] === text[position]) {
      at = at + 1;
      position = position + 1;
    } else if (star < 0) return false;
    else {
      at = star + 1;
      position = ++retry;
    }
  }
  return /^\**$/.test(pattern.slice(at));
}

export class History {
  private readonly entries: Entry[] = [];
  private characters = 0;

  add(entry: Entry): void {
    this.entries.push(entry);
    const sizeOf = (each?: Entry): number => (each?.code.length ?? 0) + (each?.result?.length ?? 0);
    this.characters += sizeOf(entry);
    while (this.entries.length > MOST_CELLS || this.characters > MOST_CHARACTERS) {
      this.characters -= sizeOf(this.entries.shift());
    }
  }

  /** The `history` of a history_reply. */
  answer({ hist_access_type: access, n, session, start, stop, pattern, unique, output }: Fields): unknown[] {
    let found = this.entries;
    if (access === 'range') {
      const isOurs = !session || session === SESSION;
      found = found.filter(({ count }) => isOurs && count >= Number(start ?? 0) && count < Number(stop || Infinity));
    } else if (access === 'search') {
      found = found.filter(({ code }) => matches(typeof pattern === 'string' ? pattern : '*', code));
      const latest = new Map(found.map((entry) => [entry.code, entry]));
      if (unique) found = found.filter((entry) => latest.get(entry.code) === entry);
    }
    if (access !== 'range' && typeof n === 'number') found = found.slice(Math.max(0, found.length - n));
    return found.map(({ count, code, result }) => [SESSION, count, output ? [code, result] : code]);
  }
}
