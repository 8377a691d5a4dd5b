/** A resident 704, and the one way in: a cell's text goes in, and events come out. */
import type { Context, Preview } from '../commands/command.js';
import { commandOn } from '../commands/index.js';
import { variableMode } from '../compiler/intrinsics.js';
import type { Display } from '../display/display.js';
import type { Rasterise } from '../display/plot/figure.js';
import { checkDeckSize, checkLineCount } from '../io/devices/hopper.js';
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
import { UndoHistory } from '../runtime/history/undo.js';
import { Operator } from '../runtime/operator.js';
import { CellError, Output } from '../runtime/output.js';
import { StopButton } from '../runtime/stop-button.js';
import { DiagnosticError, error, note, type Diagnostic } from '../text/diagnostic.js';
import { normalizeText, splitLines, toCapitals } from '../text/reading.js';
import { lineAt, type Span } from '../text/source.js';
import { truncate } from '../text/words.js';
import { splitCell } from './cell.js';
import { complete, completeness, inspect, type Completions } from './editor/completion.js';
import { findingsIn, type Finding } from './editor/lint.js';
import { breakableLines } from './editor/outline.js';
import { Plan, explained } from './plan.js';

export interface SessionOptions {
  /** Where commands find files. */
  readonly files?: Files;
  /** @internal Without it, a plot has no PNG. */
  readonly rasterise?: Rasterise;
  /** @internal How many lines a cell may print. */
  readonly paper?: number;
  /** @internal Whether printed values, punched cards and the way back are kept. */
  readonly remembers?: boolean;
  /** @internal The caller will print the `tapesToPrint`. */
  readonly printsTapes?: boolean;
  /** @internal */
  readonly cpu?: Cpu;
}

export interface ExecuteOptions {
  /** Takes each event as it happens. They are then not collected. */
  readonly onEvent?: (event: SessionEvent) => void;
  /** Data cards, one to a line, to replace the hopper. */
  readonly cards?: string;
  /** What messages call this cell. The default is `cell 1`, `cell 2` and so on. */
  readonly name?: string;
  /** Prompts for a card, after `%reader ask`. */
  readonly ask?: (prompt: string) => Promise<string>;
  /** @internal The columns of `cards` to read, as after `%cards FILE columns`. */
  readonly columns?: string;
  /** @internal Refuses anything but an expression. */
  readonly valueOnly?: boolean;
  /** @internal The cell is being run again, since its sliders have been moved to these values. */
  readonly positions?: ReadonlyMap<string, number>;
  /** @internal The debugger may stop it. */
  readonly isDebugged?: boolean;
}

/** One run that printed. */
export interface PrintedRun {
  /** What messages call the cell that started it. */
  readonly cell: string;
  /** The values that it started from, each as a constant or a formula of constants: `{ H: '0.1' }`. */
  readonly inputs: Record<string, string>;
  readonly printed: Record<string, (number | string)[]>;
}

const valuesOf = ({ results }: Printout): PrintedRun['printed'] =>
  Object.fromEntries(
    results.names.map((name) => [
      name,
      results.column(name).map(({ word, mode, text }) => text ?? numberOf(word, mode)),
    ]),
  );

/** A copy, since a slice would keep all of a long cell alive. */
function openingOf(code: string): string {
  const [first, ...rest] = code
    .slice(0, 1000)
    .trim()
    .split(/[\r\n]/);
  return [...truncate(first.trim(), 60), rest.length > 0 ? ' ...' : ''].join('');
}

const noFiles = (): Promise<never> => Promise.reject(new Error('this session was given no access to files'));

function failureFor(thrown: unknown, span: Span | undefined): CellError {
  if (thrown instanceof CellError) return thrown;
  if (thrown instanceof DiagnosticError) return new CellError('CommandError', [explained(thrown.diagnostic, span)]);
  const exhibit = thrown instanceof Error ? thrown.stack?.split('\n').slice(1, 6) : undefined;
  return new CellError('InternalError', [
    error(`a fault in fortran704 itself: ${String(thrown)}`, {
      snippet: exhibit,
      help: 'please report it, with this cell',
    }),
  ]);
}

function needsResident({ errors: [{ span }] }: CellError): boolean {
  const command = span && commandOn(lineAt(span).text);
  return /^(plot|table|export|assert|vars|listing|forget|deck)$/.test(command?.name ?? '');
}

/** One IBM 704, whose core, registers and devices last from cell to cell. */
export class Session {
  /** The session's own CPU and core. */
  readonly machine: Machine;
  /** @internal */
  readonly debugger = new Debugger();
  readonly #computer: Computer;
  readonly #timeline: UndoHistory;
  readonly #files: Files;
  readonly #rasterise: Rasterise | undefined;
  readonly #paper: number;
  #cells = 0;
  #queue: Promise<unknown> = Promise.resolve();
  /** One for each cell that is running or waiting to. */
  readonly #stopButtons = new Set<StopButton>();

  constructor(options: SessionOptions = {}) {
    this.#computer = new Computer(options.remembers ?? true, options.cpu);
    this.#computer.printsTapes = options.printsTapes ?? false;
    this.#timeline = new UndoHistory(this.#computer);
    this.#rasterise = options.rasterise;
    this.#paper = options.paper ?? LIMITS.paper;
    this.#files = options.files ?? { read: noFiles, write: noFiles };
    this.machine = Machine.of(this.#computer.cpu);
  }

  /** Runs a cell, after any that are still running. A mistake in it is an `error` event, not an exception. */
  async execute(code: string, options: ExecuteOptions = {}): Promise<SessionEvent[]> {
    if (typeof code !== 'string') throw new TypeError(`a cell must be a string, not ${typeof code}`);
    const computer = this.#computer;
    const events: SessionEvent[] = [];
    const output = new Output(options.onEvent ?? ((event) => events.push(event)), computer, this.#paper);
    const stopButton = new StopButton();
    const cell = {
      computer,
      output,
      stopButton,
      ask: options.ask,
      debug: options.isDebugged ? this.debugger : undefined,
    };
    const context = {
      ...cell,
      operator: new Operator(cell),
      positions: options.positions,
      files: this.#files,
      rasterise: this.#rasterise,
    };
    this.#stopButtons.add(stopButton);
    const turn = this.#queue
      .then(() => this.#run(code, options, context))
      .finally(() => this.#stopButtons.delete(stopButton));
    this.#queue = turn.catch(() => undefined);
    await turn;
    return events;
  }

  /** Halts the running cell, and any that are waiting, with nothing lost. Does nothing if there is none. */
  interrupt(): void {
    for (const stopButton of this.#stopButtons) stopButton.press();
  }

  /** A resident variable's value, or an array's elements with the first subscript fastest. What was never set is NaN. */
  variable(name: string): number | number[] | undefined {
    const { loader } = this.#computer;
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
      [...this.#computer.loader.resident.variables.keys()].map((name) => [name, this.variable(name) ?? NaN]),
    );
  }

  /** What the latest run that printed gave for each name in its PRINT lists, in order. An A field gives its text. */
  printed(): Record<string, (number | string)[]> {
    const { latest } = this.#computer.printouts;
    return latest ? valuesOf(latest) : {};
  }

  /** The runs that printed and are still kept, oldest first. */
  runs(): PrintedRun[] {
    return this.#computer.printouts.all.map((run) => ({
      cell: run.cell,
      inputs: Object.fromEntries(run.inputs),
      printed: valuesOf(run),
    }));
  }

  /** @internal The decimal tapes that were written and never read. */
  tapesToPrint(): number[] {
    const tapes = [...this.#computer.devices.tapes.values()];
    return tapes.flatMap(({ unit, awaitsPrinting }) => (awaitsPrinting ? unit : [])).sort((a, b) => a - b);
  }

  /** @internal */
  complete(code: string, cursor: number): Completions {
    return complete(this.#computer, code, cursor);
  }

  /** @internal */
  inspect(code: string, cursor: number): Display | undefined {
    return inspect(this.#computer, code, cursor);
  }

  /** @internal */
  completeness(code: string): ReturnType<typeof completeness> {
    return completeness(code, this.#computer);
  }

  /** @internal Changes nothing, and does not wait for a running cell. */
  check(code: string): Promise<Finding[]> {
    return findingsIn(code, this.#preview(), this.#files);
  }

  /** @internal Where breakpoints on these lines of a cell will stand. */
  breakableLines(text: string, lines: readonly number[]): (number | undefined)[] {
    return breakableLines(text, lines);
  }

  /** @internal The resident variables, for a debugger. */
  items(): VariableNode[] {
    const { cpu, loader } = this.#computer;
    return variablesOf({ loader, haltedProgram: undefined }).map((each) => variableNode(cpu, each));
  }

  /** @internal Stands for the halt that `%continue` would go on from. */
  get halt(): object | undefined {
    const { haltedProgram } = this.#computer;
    return haltedProgram?.isIntact ? haltedProgram : undefined;
  }

  #preview(): Preview {
    const { loader, settings, inUse, printouts } = this.#computer;
    return {
      resident: loader.resident,
      system: settings.system,
      inUse,
      printouts,
      timeline: this.#timeline,
      undone: 0,
      sliders: new Set(),
      hasChanges: false,
    };
  }

  async #run(
    code: string,
    { name = `cell ${++this.#cells}`, cards, columns, valueOnly = false }: ExecuteOptions,
    context: Context,
  ): Promise<void> {
    const { computer, output, stopButton } = context;
    if (computer.keepsHistory) this.#timeline.beginCell(name, openingOf(code));
    if (context.positions) this.#timeline.replacePreviousRun();
    const plan = new Plan(this.#preview(), this.#files, cards !== undefined);
    const tell = (remarks: Diagnostic[]): void => remarks.splice(0).forEach((each) => output.report(each));
    let span: Span | undefined;
    try {
      checkLineCount(code, name);
      checkLineCount(cards ?? '', 'the data');
      const deck = cards === undefined ? undefined : splitLines(normalizeText(cards));
      checkDeckSize(deck ?? []);
      await plan.read(splitCell(name, normalizeText(code)), valueOnly);
      tell(plan.remarks);
      output.flush();
      if (deck) computer.devices.feed(deck, columns);
      const presses = plan.tasks.flatMap((task) => task.presses ?? []).reverse();
      for (const task of plan.tasks) {
        stopButton.throwIfPressed();
        span = task.span;
        if (task.presses) presses.pop();
        context.ahead = presses.at(-1);
        await task.perform(context);
      }
      output.flush();
    } catch (thrown) {
      tell(plan.remarks);
      const failure = failureFor(thrown, span);
      if (computer.isBooted && needsResident(failure)) {
        output.report(note('what was booted has no names, statements or results', { help: UNDO_HELP }));
      }
      output.send(failure.event);
    } finally {
      // A step or a pause that was asked for is not meant for the next cell.
      this.debugger.go('continue');
    }
  }
}
