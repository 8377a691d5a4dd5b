/**
 * What a `%` command is, and helpers for reading its operands.
 *
 * A command works in two phases. `prepare` checks its line while the cell is planned, before anything has changed, and
 * returns an action. The actions are carried out only if the whole cell is free of mistakes.
 */
import type { System } from '../compiler/environment.js';
import type { Rasterise } from '../display/plot/figure.js';
import type { InUse } from '../loader/lifetimes.js';
import { Resident } from '../loader/resident.js';
import { Printouts } from '../results/printouts.js';
import type { CellRuntime } from '../runtime/cell-runtime.js';
import type { Files } from '../runtime/events.js';
import type { History } from '../runtime/history/history.js';
import type { Operator } from '../runtime/operator.js';
import type { StepOptions } from '../runtime/runner.js';
import { isSetIn, type SessionState, type Settings } from '../runtime/state.js';
import { fail } from '../text/diagnostic.js';
import type { Line, Span } from '../text/source.js';
import { truncate } from '../text/words.js';

/** One `%` line of a cell. */
export interface CommandLine {
  /** The command's name in lower case, without the `%`. */
  readonly name: string;
  /** The rest of the line, which holds the operands. */
  readonly text: string;
  readonly span: Span;
  /** The lines below `%cards` or `%sap`, without the indent of the command itself. */
  readonly body: Line[];
}

/** The part of a session's state that a cell is checked against. */
export interface PreviewedState {
  resident: Resident;
  system: System;
  inUse: InUse;
  printouts: Printouts;
}

/** The preview for the rest of a cell, after a command that takes the session to `state`. */
export const previewOf = (state: SessionState): PreviewedState => ({
  resident: new Resident(state.loaded.variables, state.loaded.modules),
  system: state.settings.system,
  inUse: { modules: [], isSet: (variable) => isSetIn(state, variable) },
  printouts: new Printouts(state.printouts),
});

/**
 * The state that the session will be in once the cell has got this far. Each `prepare` reads it, and updates it for the
 * commands that follow.
 */
export interface Preview extends PreviewedState {
  readonly history: History;
  /** What the cell's `%save` commands will have written so far, by file name. */
  readonly savedFiles: Map<string, PreviewedState>;
  /** How many `%undo` commands the cell has had so far. */
  undoCount: number;
  /** The variables that the cell has sliders for. */
  readonly sliders: Set<string>;
  /** Whether the cell has run a program or changed a setting so far. */
  hasChanges: boolean;
}

/** What an action is given when it is carried out. */
export interface CommandContext extends CellRuntime {
  readonly operator: Operator;
  readonly files: Files;
  readonly rasterise?: Rasterise;
  /** The values that the cell's sliders have been moved to, by name. */
  readonly sliderValues?: ReadonlyMap<string, number>;
  /** How the rest of the cell will next start the machine, if it will. */
  nextRunKind?: 'start' | 'resume' | 'boot';
  /** How to step through the cell's program. `%step` sets this when it stands above the program. */
  stepping?: StepOptions;
}

export type Action = (context: CommandContext) => void | Promise<void>;

/**
 * Decides when a command takes effect. A command with no role takes effect where it stands, or after the program if it
 * stands among the statements.
 *
 *   setting           Before the program, usually even if it stands below it.
 *   input             Before the program, always.
 *   cards             Just before the first thing that can read cards.
 *   resume            Where it stands. It resumes the halted program, or steps the program below it.
 *   changes-resident  Where it stands, which cannot be among the statements, since it changes what is resident.
 *   boot              As for changes-resident. It also starts the machine.
 *   undo              Where it stands, which must be above anything in the cell that changes something.
 *   check             When the program reaches it, if it stands among the statements.
 *   after-compile     After the program, even if it stands above it.
 */
export type Role =
  'setting' | 'input' | 'cards' | 'resume' | 'changes-resident' | 'undo' | 'boot' | 'check' | 'after-compile';

/** What `%help` and docs/commands.md say about a command. */
export interface CommandHelp {
  /** One short sentence, for the list of commands. */
  readonly summary: string;
  /** Paragraphs that say more. */
  readonly details?: readonly string[];
  readonly options?: readonly (readonly [words: string, meaning: string])[];
  /** One or more cells that work in a new session. The tests run them. */
  readonly example: readonly string[];
}

export interface CommandGroup {
  readonly title: string;
  readonly commands: readonly Command[];
}

export interface Command {
  readonly name: string;
  /** The form of the operands, as help shows it. */
  readonly operands: string;
  readonly help: CommandHelp;
  /** The keywords among the operands, for completion. */
  readonly words?: readonly string[];
  readonly role?: (commandLine: CommandLine) => Role | undefined;
  /**
   * Checks the line and returns the action. `%load` and `%sap` have none, because the plan compiles their source
   * itself.
   */
  readonly prepare?: (commandLine: CommandLine, preview: Preview, files: Files) => Action | Promise<Action>;
}

export const operandWords = ({ text }: CommandLine): string[] =>
  text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter((word) => word !== '');

/** Fails because a command's operands are wrong. session/plan.ts adds the command's form to the message. */
export function failMisused({ name, text }: CommandLine): never {
  fail(text === '' ? `%${name} needs something after it` : `%${name} does not understand \`${truncate(text)}\``);
}

export function expectNoOperands(commandLine: CommandLine): void {
  if (commandLine.text !== '') failMisused(commandLine);
}

/** Reads a command's only word, and returns what `meanings` has for it. The key `''` stands for no word at all. */
export function parseChoice<T>(commandLine: CommandLine, meanings: Readonly<Record<string, T>>): T {
  const word = operandWords(commandLine).join(' ');
  return Object.hasOwn(meanings, word) ? meanings[word] : failMisused(commandLine);
}

/** Makes a command that sets one setting to one of a few values. */
export function settingCommand<K extends keyof Settings>(
  name: string,
  setting: K,
  values: Readonly<Record<string, Settings[K]>>,
  help: CommandHelp,
): Command {
  const words = Object.keys(values);
  function prepare(commandLine: CommandLine): Action {
    const value = parseChoice(commandLine, values);
    return ({ computer }) => {
      computer.settings[setting] = value;
    };
  }
  return { name, operands: words.join(' | '), help, words, role: () => 'setting', prepare };
}
