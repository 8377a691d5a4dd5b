/** The debugger knows a cell by a path, made from a hash of its text. The session knows it by that text. */
import { normalizeText } from '../../src/text/reading.js';
import { murmur2 } from './murmur.js';
import { Recent } from './recent.js';

const SEED = 704;
const SUFFIX = '.f';
const MOST_TEXTS = 500;

export class DebugSources {
  private readonly prefix: string;
  private readonly texts = new Recent<string, string>(MOST_TEXTS);
  /** The cells that the session reads otherwise than they were typed, as with a no-break space. */
  private readonly asTyped = new Recent<string, string>(MOST_TEXTS);

  /** A new prefix tells JupyterLab to send its cells again. It says "Cell [3]" only for a path with `ipykernel_`. */
  constructor(kernelId: string) {
    this.prefix = `/fortran704/ipykernel_${kernelId.slice(0, 8)}/`;
  }

  /** What a front end needs to work out the same paths. */
  get recipe(): object {
    return { hashMethod: 'Murmur2', hashSeed: SEED, tmpFilePrefix: this.prefix, tmpFileSuffix: SUFFIX };
  }

  /** Is told of each cell that runs. */
  notice(code: string): void {
    const text = normalizeText(code);
    if (text === code) this.asTyped.delete(text);
    else this.asTyped.set(text, code);
  }

  add(code: string): string {
    const path = `${this.prefix}${murmur2(code, SEED)}${SUFFIX}`;
    this.texts.set(path, code);
    return path;
  }

  pathOf(sessionText: string): string {
    return this.add(this.asTyped.get(sessionText) ?? sessionText);
  }

  codeAt(path: string): string | undefined {
    return this.texts.get(path);
  }
}
