/**
 * Turns a cell into a list of things to do. All of it is checked and compiled first, against a preview of what will
 * be resident by then, so a cell with a mistake anywhere in it changes nothing.
 */
import { strayData } from '../commands/cards.js';
import {
  misused,
  nothingMore,
  pathOf,
  readText,
  type Action,
  type Command,
  type Context,
  type Preview,
  type Request,
} from '../commands/command.js';
import { commandEntry } from '../commands/help.js';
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
import { isComment, splitCell, withoutIndent, type Cell } from './cell.js';
import { ordered, roleOf } from './order.js';
import { leftoverWarnings } from './stale-declarations.js';

export interface Task {
  readonly perform: Action;
  /** What it does with the Start key. */
  readonly presses?: Context['ahead'];
  /** The command that it came from. */
  readonly span?: Span;
}

/** A command that is due when the cell's program comes to a statement. */
interface Check {
  readonly before: Span;
  readonly perform: Action;
}

/** The cards that came with a deck, which may have been indented as a whole. */
function dataCards(data: readonly Line[], fortran: readonly Line[]): string[] {
  const inColumnOne =
    fortran.find(({ text }) => /^\s*\*\s*DATA\b/i.test(text)) ??
    fortran.find((line) => line.text.trim() !== '' && isComment(line));
  const indent = /^\s*/.exec(inColumnOne?.text ?? '')?.[0] ?? '';
  const isIndented = fortran.every(({ text }) => text.trim() === '' || text.startsWith(indent));
  return data.map((line) => withoutIndent(line, isIndented ? indent : '').text);
}

function once(action: Action): Action {
  let outcome: Promise<void> | undefined;
  return (context) => (outcome ??= Promise.resolve(action(context)));
}

function commandFor({ name, span }: Request): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  const meant = nearestName(name, COMMANDS.keys());
  const help = meant ? `did you mean %${meant}?` : '%help lists them; a comment starts with C and a blank, not with %';
  return fail(`there is no command %${truncate(name)}`, { span, help });
}

export class Plan {
  readonly tasks: Task[] = [];
  /** Warnings and notes from the compiler. */
  readonly remarks: Diagnostic[] = [];
  private readonly errors: Diagnostic[] = [];
  private failsToCompile = false;

  /** `hasCards` is whether the hopper is being filled in some other way than by a deck's own data. */
  constructor(
    private readonly preview: Preview,
    private readonly files: Files,
    private hasCards: boolean,
  ) {}

  /** Throws a `Failure` with every mistake that it can find. */
  async read(cell: Cell, valueOnly: boolean): Promise<void> {
    if (valueOnly && cell.requests.length > 0) fail('a command has no value');
    const program = await this.add(cell, false);
    if (this.errors.length > 0) throw new CellError(this.failsToCompile ? 'CompileError' : 'CommandError', this.errors);
    if (valueOnly && (!program?.result || program.modules.some(({ kind }) => kind !== 'result'))) {
      fail('this is not an expression');
    }
  }

  private async add(cell: Cell, isLoaded: boolean): Promise<Program | undefined> {
    this.hasCards ||= cell.requests.some((request) => roleOf(request) === 'cards');
    if (cell.isFenced) this.remarks.push(note('the Markdown fences around this program were left out'));
    this.remarks.push(...strayData(cell.requests, cell.fortran));
    let program: Program | undefined;
    const checks: Check[] = [];
    for (const item of ordered(cell)) {
      if (this.errors.length >= LIMITS.errors) break;
      if (item === 'statements') program = this.statements(cell, checks);
      else if (item !== 'value') await this.command(item, isLoaded, program, checks);
      else if (program?.result) {
        const { result } = program;
        this.tasks.push({ perform: (context) => showLastLine(context, result) });
      }
    }
    return program;
  }

  private async command(
    request: Request,
    isLoaded: boolean,
    program: Program | undefined,
    checks: Check[],
  ): Promise<void> {
    const { name, text, span } = request;
    try {
      const { prepare } = commandFor(request);
      if (text.length > LIMITS.command) fail(`this command is longer than ${withThousands(LIMITS.command)} characters`);
      if (prepare) {
        const action = prepare(request, this.preview);
        const role = roleOf(request);
        // A check whose statement is never reached is made at the end.
        const perform = role === 'check' ? once(action) : action;
        const before = role === 'check' && program && statementBelow(program.checked, span);
        if (before) checks.push({ before, perform });
        this.tasks.push({ perform, presses: role === 'resume' || role === 'boot' ? role : undefined, span });
        this.preview.hasChanges ||= role !== undefined && role !== 'check' && role !== 'undo' && role !== 'cards';
      } else if (name === 'sap') nothingMore(request);
      else if (isLoaded) fail('a file that is being loaded cannot load another');
      else {
        const path = pathOf(text) || misused(request);
        await this.add(splitCell(path, await readText(this.files, path)), true);
      }
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError)) throw thrown;
      // What the command lacks may be defined by the statements that failed.
      if (this.failsToCompile && thrown.diagnostic.cause) return;
      this.errors.push(explained(thrown.diagnostic, span));
    }
  }

  /** `checks` is filled as the commands below are read. */
  private statements({ source, fortran, requests }: Cell, checks: readonly Check[]): Program | undefined {
    const { preview } = this;
    const assembly = requests.filter(({ name }) => name === 'sap').map(({ body }) => body);
    if (assembly.length === 0 && fortran.every(({ text }) => text.trim() === '')) return undefined;
    preview.hasChanges ||= assembly.length > 0 || !fortran.every(isComment);
    const { program, diagnostics } = compile(
      { source, fortran, assembly },
      environmentOf(preview.resident, preview.system),
    );
    if (program) diagnostics.push(...sliderProblems(preview.sliders, program));
    for (const each of diagnostics) (isError(each) ? this.errors : this.remarks).push(each);
    this.failsToCompile ||= !program;
    if (!program) return undefined;

    const cards = program.data && dataCards(program.data, fortran);
    const hasData = cards?.some((card) => card.trim() !== '') ?? false;
    if (hasData && this.hasCards) {
      this.remarks.push(warning('the data at the end of the deck was left unread, since other cards were given'));
    }
    try {
      checkDeckSize(cards ?? []);
      preview.resident = afterLoading(preview.resident, program, { ...preview.inUse, modules: [] }, []);
      layOut(preview.resident, NO_LAYOUT);
    } catch (thrown) {
      throw thrown instanceof DiagnosticError
        ? new CellError('CompileError', [...this.errors, thrown.diagnostic])
        : thrown;
    }
    for (const each of leftoverWarnings(program, preview.resident)) this.remarks.push(each);
    if (cards && !this.hasCards) this.tasks.push({ perform: ({ computer }) => computer.devices.feed(cards) });
    this.tasks.push({
      perform(context) {
        const actions = checks.map(({ before, perform }) => ({ before, action: () => perform(context) }));
        return context.operator.start(program, context.pace, actions);
      },
      presses: program.main && 'start',
    });
    return program;
  }
}

/** Points a refusal at its command, and says how the command is written if there is no better help. */
export function explained(diagnostic: Diagnostic, span: Span | undefined): Diagnostic {
  if (diagnostic.span || !span) return diagnostic;
  const command = commandOn(textOf(span));
  const isAboutForm = command && diagnostic.message.startsWith(`%${command.name} `);
  return {
    ...diagnostic,
    span,
    help: diagnostic.help ?? (isAboutForm ? `the form is ${commandEntry(command)[0]}` : undefined),
  };
}
