/**
 * Turns a cell into a list of things to do. All of it is checked and compiled first, against a preview of what will
 * be resident by then, so a cell with a mistake anywhere in it changes nothing.
 */
import { strayDataWarnings } from '../commands/cards.js';
import {
  expectNoOperands,
  failMisused,
  type Action,
  type Command,
  type CommandContext,
  type CommandLine,
  type Preview,
} from '../commands/command.js';
import { parsePath, readText } from '../commands/files.js';
import { commandForm } from '../commands/help.js';
import { COMMANDS, commandOn } from '../commands/index.js';
import { sliderProblems } from '../commands/slider.js';
import { compile, type Program } from '../compiler/compile.js';
import { checkDeckSize } from '../io/devices/hopper.js';
import { LIMITS } from '../limits.js';
import { NO_LAYOUT, layOut } from '../loader/layout.js';
import { afterLoading, environmentOf } from '../loader/lifetimes.js';
import type { Files } from '../runtime/events.js';
import { showLastLine } from '../runtime/last-line.js';
import { CellError } from '../runtime/output.js';
import { DiagnosticError, fail, isError, note, warning, type Diagnostic } from '../text/diagnostic.js';
import { textOf, type Line, type Span } from '../text/source.js';
import { nearestName, truncate, withThousands } from '../text/words.js';
import { statementBelow } from './assert-placement.js';
import { isBlankOrComment, splitCell, withoutIndent, type Cell } from './cell.js';
import { orderParts, roleOf } from './order.js';
import { staleDeclarationWarnings } from './stale-declarations.js';

export interface Task {
  readonly perform: Action;
  /** How the task starts the machine, if it does. */
  readonly runKind?: CommandContext['nextRunKind'];
  /** The command that the task came from. */
  readonly span?: Span;
}

/** An `%assert` that is to be checked when the cell's program reaches a statement. */
interface PlacedAssertion {
  readonly before: Span;
  readonly perform: Action;
}

/** The data cards at the end of a deck. If the whole deck is indented, that indent is taken off them. */
function dataCards(data: readonly Line[], fortran: readonly Line[]): string[] {
  // `* DATA` and comments belong in column 1, so any indent on such a line is the indent of the whole deck.
  const columnOneLine =
    fortran.find(({ text }) => /^\s*\*\s*DATA\b/i.test(text)) ??
    fortran.find((line) => line.text.trim() !== '' && isBlankOrComment(line));
  const indent = /^\s*/.exec(columnOneLine?.text ?? '')?.[0] ?? '';
  const isIndented = fortran.every(({ text }) => text.trim() === '' || text.startsWith(indent));
  return data.map((line) => withoutIndent(line, isIndented ? indent : '').text);
}

/** Wraps an action so that only its first call does anything. */
function once(action: Action): Action {
  let outcome: Promise<void> | undefined;
  return (context) => (outcome ??= Promise.resolve(action(context)));
}

function findCommand({ name, span }: CommandLine): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  const nearest = nearestName(name, COMMANDS.keys());
  const help = nearest
    ? `did you mean %${nearest}?`
    : '%help lists them; a comment starts with C and a blank, not with %';
  return fail(`there is no command %${truncate(name)}`, { span, help });
}

export class Plan {
  readonly tasks: Task[] = [];
  /** The warnings and notes that were found while the cell was checked and compiled. */
  readonly diagnostics: Diagnostic[] = [];
  private readonly errors: Diagnostic[] = [];
  private failsToCompile = false;

  /**
   * `hasCards` says whether the hopper is being filled by other means, so that a deck's own data should be left unread.
   */
  constructor(
    private readonly preview: Preview,
    private readonly files: Files,
    private hasCards: boolean,
  ) {}

  /**
   * Checks and compiles a cell, and fills `tasks`. Throws a `CellError` with every mistake that it can find. With
   * `valueOnly`, the cell must be a single expression.
   */
  async build(cell: Cell, valueOnly: boolean): Promise<void> {
    if (valueOnly && cell.commandLines.length > 0) fail('a command has no value');
    const program = await this.addCell(cell, { isFromFile: false });
    if (this.errors.length > 0) throw new CellError(this.failsToCompile ? 'CompileError' : 'CommandError', this.errors);
    if (valueOnly && (!program?.result || program.modules.some(({ kind }) => kind !== 'result'))) {
      fail('this is not an expression');
    }
  }

  private async addCell(cell: Cell, { isFromFile }: { isFromFile: boolean }): Promise<Program | undefined> {
    this.hasCards ||= cell.commandLines.some((commandLine) => roleOf(commandLine) === 'cards');
    if (cell.isFenced) this.diagnostics.push(note('the Markdown fences around this program were left out'));
    this.diagnostics.push(...strayDataWarnings(cell.commandLines, cell.fortran));
    let program: Program | undefined;
    const assertions: PlacedAssertion[] = [];
    for (const part of orderParts(cell)) {
      if (this.errors.length >= LIMITS.errors) break;
      if (part === 'statements') program = this.addStatements(cell, assertions);
      else if (part !== 'value') await this.addCommand(part, isFromFile, program, assertions);
      else if (program?.result) {
        const { result } = program;
        this.tasks.push({ perform: (context) => showLastLine(context, result) });
      }
    }
    return program;
  }

  private async addCommand(
    commandLine: CommandLine,
    isFromFile: boolean,
    program: Program | undefined,
    assertions: PlacedAssertion[],
  ): Promise<void> {
    const { name, text, span } = commandLine;
    try {
      const { prepare } = findCommand(commandLine);
      if (text.length > LIMITS.command) fail(`this command is longer than ${withThousands(LIMITS.command)} characters`);
      if (prepare) {
        const action = await prepare(commandLine, this.preview, this.files);
        const role = roleOf(commandLine);
        // An `%assert` is also a task of its own, so that it is checked at the end if its statement is never reached.
        const perform = role === 'check' ? once(action) : action;
        const before = role === 'check' && program && statementBelow(program.checked, span);
        if (before) assertions.push({ before, perform });
        this.tasks.push({ perform, runKind: role === 'resume' || role === 'boot' ? role : undefined, span });
        this.preview.hasChanges ||= role !== undefined && role !== 'check' && role !== 'undo' && role !== 'cards';
      } else if (name === 'sap') expectNoOperands(commandLine);
      else if (isFromFile) fail('a file that is being loaded cannot load another');
      else {
        // This is `%load`, the only other command that has no `prepare`.
        const path = parsePath(text) || failMisused(commandLine);
        await this.addCell(splitCell(path, await readText(this.files, path)), { isFromFile: true });
      }
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError)) throw thrown;
      // An error with a `cause` is about an undefined name. If the statements failed to compile, they may have been
      // meant to define that name, so the error is left out.
      if (this.failsToCompile && thrown.diagnostic.cause) return;
      this.errors.push(locateAtCommand(thrown.diagnostic, span));
    }
  }

  /**
   * Compiles the cell's FORTRAN and assembly. `assertions` is still empty, and is filled as the commands below are
   * added.
   */
  private addStatements(
    { source, fortran, commandLines }: Cell,
    assertions: readonly PlacedAssertion[],
  ): Program | undefined {
    const { preview } = this;
    const assembly = commandLines.filter(({ name }) => name === 'sap').map(({ body }) => body);
    if (assembly.length === 0 && fortran.every(({ text }) => text.trim() === '')) return undefined;
    preview.hasChanges ||= assembly.length > 0 || !fortran.every(isBlankOrComment);
    const { program, diagnostics } = compile(
      { source, fortran, assembly },
      environmentOf(preview.resident, preview.system),
    );
    if (program) diagnostics.push(...sliderProblems(preview.sliders, program));
    for (const each of diagnostics) (isError(each) ? this.errors : this.diagnostics).push(each);
    this.failsToCompile ||= !program;
    if (!program) return undefined;

    const cards = program.data && dataCards(program.data, fortran);
    const hasData = cards?.some((card) => card.trim() !== '') ?? false;
    if (hasData && this.hasCards) {
      this.diagnostics.push(warning('the data at the end of the deck was left unread, since other cards were given'));
    }
    try {
      checkDeckSize(cards ?? []);
      // A trial load, which throws if the program cannot fit in core.
      preview.resident = afterLoading(preview.resident, program, { ...preview.inUse, modules: [] }, []);
      layOut(preview.resident, NO_LAYOUT);
    } catch (thrown) {
      throw thrown instanceof DiagnosticError
        ? new CellError('CompileError', [...this.errors, thrown.diagnostic])
        : thrown;
    }
    for (const each of staleDeclarationWarnings(program, preview.resident)) this.diagnostics.push(each);
    if (cards && !this.hasCards) this.tasks.push({ perform: ({ computer }) => computer.devices.feed(cards) });
    this.tasks.push({
      perform(context) {
        const actions = assertions.map(({ before, perform }) => ({ before, action: () => perform(context) }));
        return context.operator.start(program, context.stepping, actions);
      },
      runKind: program.main && 'start',
    });
    return program;
  }
}

/**
 * Gives an error that has no span the span of its command. If the error is about the command's operands, its help also
 * gives their form.
 */
export function locateAtCommand(diagnostic: Diagnostic, span: Span | undefined): Diagnostic {
  if (diagnostic.span || !span) return diagnostic;
  const command = commandOn(textOf(span));
  const isAboutForm = command && diagnostic.message.startsWith(`%${command.name} `);
  return {
    ...diagnostic,
    span,
    help: diagnostic.help ?? (isAboutForm ? `the form is ${commandForm(command)}` : undefined),
  };
}
