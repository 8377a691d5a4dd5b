/** What a `%` command is. Each is checked with the rest of its cell before anything is done. */
import type { System } from '../compiler/environment.js';
import type { Rasterise } from '../display/plot/figure.js';
import { checkLineCount } from '../io/devices/hopper.js';
import { P7B } from '../io/media/images.js';
import type { InUse } from '../loader/lifetimes.js';
import type { Resident } from '../loader/resident.js';
import type { Printouts } from '../results/printouts.js';
import type { CellRuntime } from '../runtime/cell-runtime.js';
import type { Settings } from '../runtime/computer.js';
import type { Files } from '../runtime/events.js';
import type { UndoHistory } from '../runtime/history/undo.js';
import type { Operator } from '../runtime/operator.js';
import type { StepOptions } from '../runtime/run.js';
import { fail } from '../text/diagnostic.js';
import { decodeText, normalizeText } from '../text/reading.js';
import type { Line, Span } from '../text/source.js';
import { messageOf, truncate } from '../text/words.js';

/** One `%` line. */
export interface Request {
  /** In small letters, without the `%`. */
  readonly name: string;
  /** The rest of the line. */
  readonly text: string;
  readonly span: Span;
  /** The lines below `%cards` or `%sap`, without the indent of the command itself. */
  readonly body: Line[];
}

/** How things will stand when the cell has got this far. */
export interface Preview {
  resident: Resident;
  system: System;
  inUse: InUse;
  readonly printouts: Printouts;
  readonly timeline: UndoHistory;
  /** How many cells will have been taken back. */
  undone: number;
  /** The variables that the cell has sliders for. */
  readonly sliders: Set<string>;
  /** The cell has run or set something. */
  hasChanges: boolean;
}

export interface Context extends CellRuntime {
  readonly operator: Operator;
  readonly files: Files;
  readonly rasterise?: Rasterise;
  /** Where the cell's sliders have been moved to. */
  readonly positions?: ReadonlyMap<string, number>;
  /** What the rest of the cell does next with the Start key. */
  ahead?: 'start' | 'resume' | 'boot';
  /** How to run the cell's program. */
  pace?: StepOptions;
}

export type Action = (context: Context) => void | Promise<void>;

export type Role = 'setting' | 'input' | 'cards' | 'resume' | 'upheaval' | 'undo' | 'boot' | 'check' | 'product';

export interface Command {
  readonly name: string;
  /** What may follow the name. */
  readonly operands: string;
  readonly meaning: string;
  /** For completion. */
  readonly words?: readonly string[];
  /**
   * A `setting` is usually meant for the cell's statements even if it stands below them, and an `input` always is.
   * `cards` fills the hopper for whatever reads first, and `resume` presses Start. `upheaval`, `undo` and `boot`
   * change what is resident. A `check` may stand among the statements, and a `product` is made of them even if it stands
   * above. Anything else waits for their end.
   */
  readonly role?: (request: Request) => Role | undefined;
  /** Checks the line, and gives what to do. The cell itself deals with commands that bring source. */
  readonly prepare?: (request: Request, preview: Preview) => Action;
}

export const wordsOf = ({ text }: Request): string[] =>
  text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter((word) => word !== '');

/** Refuses a command's operands. The form is added to the help by the cell. */
export function misused({ name, text }: Request): never {
  fail(text === '' ? `%${name} needs something after it` : `%${name} does not understand \`${truncate(text)}\``);
}

export function nothingMore(request: Request): void {
  if (request.text !== '') misused(request);
}

/** The meaning of a command's only word. `''` is the key for no word at all. */
export function choice<T>(request: Request, meanings: Readonly<Record<string, T>>): T {
  const word = wordsOf(request).join(' ');
  return Object.hasOwn(meanings, word) ? meanings[word] : misused(request);
}

/** A command that gives one setting one of a few values. */
export function settingCommand<K extends keyof Settings>(
  name: string,
  setting: K,
  values: Readonly<Record<string, Settings[K]>>,
  meaning: string,
): Command {
  const words = Object.keys(values);
  function prepare(request: Request): Action {
    const value = choice(request, values);
    return ({ computer }) => void (computer.settings[setting] = value);
  }
  return { name, operands: words.join(' | '), meaning, words, role: () => 'setting', prepare };
}

/** A path is the rest of its line, blanks and all, so quotation marks are needless but harmless. */
export const pathOf = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/, '$2');

export const readBytes = (files: Files, path: string): Promise<Uint8Array> =>
  files.read(path).catch((thrown: unknown) => fail(`cannot read ${path}: ${messageOf(thrown)}`));

export async function readText(files: Files, path: string): Promise<string> {
  return textIn(await readBytes(files, path), path);
}

export function textIn(bytes: Uint8Array, path: string): string {
  if (P7B.fits(bytes)) {
    fail(`${path} is a binary deck or a tape, and not text`, {
      help: '%cards FILE takes a deck, and %boot cards runs it; %tape 1 load FILE mounts a tape',
    });
  }
  checkLineCount(bytes, path);
  const text = decodeText(bytes);
  if (text.includes('\0')) {
    fail(`${path} is not a text file`, {
      help: 'from a spreadsheet or word processor, save it as CSV or plain text',
    });
  }
  return normalizeText(text);
}

export async function writeText(files: Files, path: string, text: string): Promise<void> {
  await files.write(path, text).catch((thrown: unknown) => fail(`cannot write ${path}: ${messageOf(thrown)}`));
}

export async function writeBytes(files: Files, path: string, bytes: Uint8Array): Promise<void> {
  if (!files.writeBytes) fail(`cannot write ${path}: this session can write only text files`);
  await files.writeBytes(path, bytes).catch((thrown: unknown) => fail(`cannot write ${path}: ${messageOf(thrown)}`));
}
