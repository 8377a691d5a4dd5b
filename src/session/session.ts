/**
 * The session: one resident 704, and the one way to use it. A cell's text goes in, and events come out. The kernel, the
 * command line and the library all go through here.
 */
import type { CommandContext, Preview } from '../commands/command.js';
import { commandOn } from '../commands/index.js';
import { variableMode } from '../compiler/intrinsics.js';
import type { Display } from '../display/display.js';
import type { Rasterise } from '../display/plot/figure.js';
import { checkDeckSize } from '../io/devices/hopper.js';
import { LIMITS } from '../limits.js';
import type { Cpu } from '../machine/cpu.js';
import { numberOf } from '../machine/decimal.js';
import { Machine } from '../machine/machine.js';
import type { Printout } from '../results/printouts.js';
import { UNDO_HELP } from '../runtime/boot/boot.js';
import { Computer } from '../runtime/computer.js';
import { Debugger } from '../runtime/debug/debugger.js';
import { variableNode, type VariableNode } from '../runtime/debug/variable-tree.js';
import { variablesOf } from '../runtime/debug/variables.js';
import type { Files, SessionEvent } from '../runtime/events.js';
import { History } from '../runtime/history/history.js';
import { Replay } from '../runtime/history/replay.js';
import { Operator } from '../runtime/operator.js';
import { CellError, Output } from '../runtime/output.js';
import { StopButton } from '../runtime/stop-button.js';
import { saveSession } from '../saved-session/save.js';
import { DiagnosticError, error, note, type Diagnostic } from '../text/diagnostic.js';
import { checkLineCount, normalizeText, splitLines, toCapitals } from '../text/reading.js';
import { lineAt, type Span } from '../text/source.js';
import { truncate } from '../text/words.js';
import { splitCell } from './cell.js';
import { checkCompleteness } from './editor/completeness.js';
import { complete, type Completions } from './editor/completion.js';
import { inspect } from './editor/inspection.js';
import { lintCell, type Finding } from './editor/lint.js';
import { placeBreakpoints } from './editor/outline.js';
import { Plan, locateAtCommand } from './plan.js';

export interface SessionOptions {
  /** Where commands find files. */
  readonly files?: Files;
  /** @internal Turns a plot's SVG into a PNG. Without it, plots have no PNG. */
  readonly rasterise?: Rasterise;
  /** @internal How many lines a cell may print. */
  readonly paper?: number;
  /** @internal Whether to keep printed values, punched cards and undo steps. The default is true. */
  readonly keepsHistory?: boolean;
  /** @internal Whether the caller will print the `tapesToPrint` at the end. */
  readonly printsTapes?: boolean;
  /** @internal */
  readonly cpu?: Cpu;
}

export interface ExecuteOptions {
  /** Receives each event as it happens. The events are then not collected, and `execute` resolves to an empty list. */
  readonly onEvent?: (event: SessionEvent) => void;
  /** Data cards, one to a line, to replace the hopper. */
  readonly cards?: string;
  /** What messages call this cell. The default is `cell 1`, `cell 2` and so on. */
  readonly name?: string;
  /** Prompts for a card, after `%reader ask`. */
  readonly ask?: (prompt: string) => Promise<string>;
  /** @internal The columns of `cards` to read, as after `%cards FILE columns`. */
  readonly columns?: string;
  /** @internal Makes the cell fail unless it is a single expression. */
  readonly valueOnly?: boolean;
  /** @internal The values that the cell's sliders have been moved to, if that is why it is being run again. */
  readonly sliderValues?: ReadonlyMap<string, number>;
  /** @internal Where this one cell finds files. */
  readonly files?: Files;
  /** @internal Interrupts the cell once it has run exactly this many instructions. */
  readonly maxInstructions?: number;
  /** @internal Whether the debugger may stop this cell. */
  readonly isDebugged?: boolean;
}

/** The record of one run that printed something. */
export interface PrintedRun {
  /** What messages call the cell that started it. */
  readonly cell: string;
  /** The values that the run started from, each as a constant or a formula of constants: `{ H: '0.1' }`. */
  readonly inputs: Record<string, string>;
  readonly printed: Record<string, (number | string)[]>;
}

const printedValues = ({ results }: Printout): PrintedRun['printed'] =>
  Object.fromEntries(
    results.names.map((name) => [
      name,
      results.column(name).map(({ word, mode, text }) => text ?? numberOf(word, mode)),
    ]),
  );

/**
 * A cell's first line, for `%undo` to quote. It is copied, because a slice would keep the whole of a long cell in
 * memory.
 */
function firstLineOf(code: string): string {
  const [first, ...rest] = code
    .slice(0, 1000)
    .trim()
    .split(/[\r\n]/);
  return [...truncate(first.trim(), 60), rest.length > 0 ? ' ...' : ''].join('');
}

const noFiles = (): Promise<never> => Promise.reject(new Error('this session was given no access to files'));

function toCellError(thrown: unknown, span: Span | undefined): CellError {
  if (thrown instanceof CellError) return thrown;
  if (thrown instanceof DiagnosticError) {
    return new CellError('CommandError', [locateAtCommand(thrown.diagnostic, span)]);
  }
  const snippet = thrown instanceof Error ? thrown.stack?.split('\n').slice(1, 6) : undefined;
  return new CellError('InternalError', [
    error(`a fault in fortran704 itself: ${String(thrown)}`, {
      snippet,
      help: 'please report it, with this cell',
    }),
  ]);
}

/** Whether a cell failed at a command that needs resident names or results, which a booted program does not have. */
function needsResident({ errors: [{ span }] }: CellError): boolean {
  const command = span && commandOn(lineAt(span).text);
  return /^(plot|table|export|assert|vars|listing|forget|deck)$/.test(command?.name ?? '');
}

/** One IBM 704, whose core, registers and devices last from cell to cell. */
export class Session {
  /** The session's CPU and core. */
  readonly machine: Machine;
  /** @internal */
  readonly debugger = new Debugger();
  /** @internal */
  readonly computer: Computer;
  readonly #history: History;
  readonly #files: Files;
  readonly #rasterise: Rasterise | undefined;
  readonly #paper: number;
  #cellCount = 0;
  #queue: Promise<unknown> = Promise.resolve();
  /** A stop button for each cell that is running or waiting to run. */
  readonly #stopButtons = new Set<StopButton>();

  constructor(options: SessionOptions = {}) {
    this.computer = new Computer(options.keepsHistory ?? true, options.cpu);
    this.computer.printsTapes = options.printsTapes ?? false;
    this.#history = new History(this.computer);
    this.#rasterise = options.rasterise;
    this.#paper = options.paper ?? LIMITS.paper;
    this.#files = options.files ?? { read: noFiles, write: noFiles };
    this.machine = Machine.of(this.computer.cpu);
  }

  /** Runs a cell, after any that are still running. A mistake in it is an `error` event, not an exception. */
  async execute(code: string, options: ExecuteOptions = {}): Promise<SessionEvent[]> {
    if (typeof code !== 'string') throw new TypeError(`a cell must be a string, not ${typeof code}`);
    const computer = this.computer;
    const events: SessionEvent[] = [];
    const output = new Output(options.onEvent ?? ((event) => events.push(event)), computer, this.#paper);
    const stopButton = new StopButton(options.maxInstructions);
    const cell = {
      computer,
      history: computer.keepsHistory ? this.#history : undefined,
      output,
      stopButton,
      ask: options.ask,
      debug: options.isDebugged ? this.debugger : undefined,
    };
    const context = {
      ...cell,
      operator: new Operator(cell),
      sliderValues: options.sliderValues,
      files: options.files ?? this.#files,
      rasterise: this.#rasterise,
    };
    this.#stopButtons.add(stopButton);
    await this.#enqueue(() => this.#run(code, options, context).finally(() => this.#stopButtons.delete(stopButton)));
    return events;
  }

  /** Resolves to the text that `%save` would write, once any cells that are running or waiting have ended. */
  save(): Promise<string> {
    return this.#enqueue(() => saveSession(this.computer));
  }

  /**
   * Replaces the session with one that `save` or `%save` made, as `%restore` does. Resolves to events, with a warning
   * for anything that could not be kept. If `saved` is not a whole saved session, it rejects and nothing changes.
   */
  async restore(saved: string | Uint8Array): Promise<SessionEvent[]> {
    const bytes = typeof saved === 'string' ? new TextEncoder().encode(saved) : saved;
    if (!ArrayBuffer.isView(bytes)) {
      throw new TypeError(`a saved session must be a string or bytes, not ${typeof saved}`);
    }
    const files = { read: () => Promise.resolve(bytes), write: noFiles };
    const events = await this.execute('%restore the given data', { name: 'the call of restore', files });
    const failure = events.find((event) => event.kind === 'error');
    if (failure) throw new Error(failure.message);
    return events;
  }

  /** Halts the running cell, and any that are waiting, with nothing lost. Does nothing if there is none. */
  interrupt(): void {
    for (const stopButton of this.#stopButtons) stopButton.press();
  }

  /**
   * A resident variable's value, or an array's elements with the first subscript varying fastest. An unset value is
   * NaN.
   */
  variable(name: string): number | number[] | undefined {
    const { loader } = this.computer;
    const variable = loader.resident.variables.get(toCapitals(name));
    if (!variable) return undefined;
    const values = loader
      .wordsOf(variable)
      .map((word) => (word === undefined ? NaN : numberOf(word, variableMode(toCapitals(name)))));
    return variable.dimensions.length > 0 ? values : values[0];
  }

  /** Every resident variable, by name. */
  variables(): Record<string, number | number[]> {
    return Object.fromEntries(
      [...this.computer.loader.resident.variables.keys()].map((name) => [name, this.variable(name) ?? NaN]),
    );
  }

  /**
   * The values that were printed under each name, in order, by the latest run that printed. An A field gives its text.
   */
  printed(): Record<string, (number | string)[]> {
    const { latest } = this.computer.printouts;
    return latest ? printedValues(latest) : {};
  }

  /** The runs that printed and are still kept, oldest first. */
  runs(): PrintedRun[] {
    return this.computer.printouts.all.map((run) => ({
      cell: run.cell,
      inputs: Object.fromEntries(run.inputs),
      printed: printedValues(run),
    }));
  }

  /** @internal The decimal tapes that were written and never read. */
  tapesToPrint(): number[] {
    const { devices } = this.computer;
    return [...devices.state.tapes.keys()].filter((unit) => devices.tape(unit).awaitsPrinting).sort((a, b) => a - b);
  }

  /** @internal Begins a replay of the latest run, or of an earlier one. Throws if its recording is not kept. */
  replay(runsBack = 0): Replay {
    return new Replay(this.#history, runsBack);
  }

  /** @internal */
  complete(code: string, cursor: number): Completions {
    return complete(this.computer, code, cursor);
  }

  /** @internal */
  inspect(code: string, cursor: number): Display | undefined {
    return inspect(this.computer, code, cursor);
  }

  /** @internal */
  completeness(code: string): ReturnType<typeof checkCompleteness> {
    return checkCompleteness(code, this.computer);
  }

  /**
   * @internal Finds a cell's mistakes without running it. This changes nothing, and does not wait for a running cell.
   */
  check(code: string): Promise<Finding[]> {
    return lintCell(code, this.#preview(), this.#files);
  }

  /** @internal The line that a breakpoint on each of these lines of a cell will move to. */
  breakableLines(text: string, lines: readonly number[]): (number | undefined)[] {
    return placeBreakpoints(text, lines);
  }

  /** @internal The resident variables, for a debugger. */
  variableNodes(): VariableNode[] {
    const { cpu, loader } = this.computer;
    return variablesOf({ loader, haltedProgram: undefined }).map((each) => variableNode(cpu, each));
  }

  /** @internal An object that identifies the halt that `%continue` would go on from. Only its identity matters. */
  get halt(): object | undefined {
    return this.computer.haltedProgram?.state.job;
  }

  /** Does some work after all that has been asked for before it. */
  #enqueue<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  #preview(): Preview {
    const { loader, settings, inUse, printouts } = this.computer;
    return {
      resident: loader.resident,
      system: settings.system,
      inUse,
      printouts,
      history: this.#history,
      savedFiles: new Map(),
      undoCount: 0,
      sliders: new Set(),
      hasChanges: false,
    };
  }

  async #run(
    code: string,
    { name = `cell ${++this.#cellCount}`, cards, columns, valueOnly = false }: ExecuteOptions,
    context: CommandContext,
  ): Promise<void> {
    const { computer, output, stopButton } = context;
    if (computer.keepsHistory) this.#history.beginCell(name, firstLineOf(code));
    if (context.sliderValues) this.#history.replacePreviousRun();
    const plan = new Plan(this.#preview(), context.files, cards !== undefined);
    const reportAll = (diagnostics: Diagnostic[]): void => diagnostics.splice(0).forEach((each) => output.report(each));
    let span: Span | undefined;
    try {
      checkLineCount(code, name);
      checkLineCount(cards ?? '', 'the data');
      const deck = cards === undefined ? undefined : splitLines(normalizeText(cards));
      checkDeckSize(deck ?? []);
      await plan.build(splitCell(name, normalizeText(code)), valueOnly);
      reportAll(plan.diagnostics);
      output.flush();
      if (deck) computer.devices.feed(deck, columns);
      // Some commands act differently if the cell starts the machine later. The next start is last in this list.
      const runsToCome = plan.tasks.flatMap((task) => task.runKind ?? []).reverse();
      for (const task of plan.tasks) {
        stopButton.throwIfPressed();
        span = task.span;
        if (task.runKind) runsToCome.pop();
        context.nextRunKind = runsToCome.at(-1);
        await task.perform(context);
      }
      output.flush();
    } catch (thrown) {
      reportAll(plan.diagnostics);
      const cellError = toCellError(thrown, span);
      if (computer.isBooted && needsResident(cellError)) {
        output.report(note('a booted program has no names, statements or results', { help: UNDO_HELP }));
      }
      output.send(cellError.event);
    } finally {
      // A run that was ended by a failed `%assert` has not put its job aside.
      computer.job = undefined;
      // A step or a pause that the debugger asked for must not carry over into the next cell.
      this.debugger.resume('continue');
    }
  }
}
