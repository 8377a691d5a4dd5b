/**
 * Translates between two ways of identifying a cell. JupyterLab's debugger uses a file path, which it makes from a hash
 * of the cell's text. The session uses the text itself, after normalising it. No file is ever written.
 */
import { normalizeText } from '../../src/text/reading.js';
import { BoundedMap } from './bounded-map.js';
import { murmur2 } from './murmur.js';

const HASH_SEED = 704;
const SUFFIX = '.f';
const MAX_CELLS = 500;

export class DebugSources {
  private readonly prefix: string;
  private readonly codeByPath = new BoundedMap<string, string>(MAX_CELLS);
  /** The original text of each cell that normalising changes, such as one that has a no-break space. */
  private readonly originalByNormalized = new BoundedMap<string, string>(MAX_CELLS);

  /**
   * Each kernel has its own prefix, because a new prefix makes JupyterLab send its cells again. The prefix contains
   * `ipykernel_`, because JupyterLab shows a name such as "Cell [3]" only for such a path.
   */
  constructor(kernelId: string) {
    this.prefix = `/fortran704/ipykernel_${kernelId.slice(0, 8)}/`;
  }

  /** The fields of a debugInfo response that let a front end compute the same paths. */
  get pathScheme(): object {
    return { hashMethod: 'Murmur2', hashSeed: HASH_SEED, tmpFilePrefix: this.prefix, tmpFileSuffix: SUFFIX };
  }

  /** Call this for each cell that runs, so that `pathOf` can hash the text as the user typed it. */
  recordCell(code: string): void {
    const text = normalizeText(code);
    if (text === code) this.originalByNormalized.delete(text);
    else this.originalByNormalized.set(text, code);
  }

  /** Remembers a cell's text, and returns its path. */
  add(code: string): string {
    const path = `${this.prefix}${murmur2(code, HASH_SEED)}${SUFFIX}`;
    this.codeByPath.set(path, code);
    return path;
  }

  /** Returns the path of a cell, given the text as the session holds it. */
  pathOf(normalizedText: string): string {
    return this.add(this.originalByNormalized.get(normalizedText) ?? normalizedText);
  }

  codeAt(path: string): string | undefined {
    return this.codeByPath.get(path);
  }
}
