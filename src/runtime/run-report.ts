/** Tells the user about a run: the console while it lasts, and at its end why it halted and how long a 704 would have taken. */
import { consoleDisplay, type PanelState, type RunCost } from '../display/console.js';
import type { Tape } from '../io/devices/tape.js';
import { LIMITS } from '../limits.js';
import type { Cpu } from '../machine/cpu.js';
import { registersOf, type MachineState } from '../machine/machine.js';
import { note, warning, type Diagnostic } from '../text/diagnostic.js';
import { pluralize, withThousands } from '../text/words.js';
import type { CellRuntime } from './cell-runtime.js';
import type { HaltEvent, HaltReason } from './events.js';
import { ADVICE, describeAddress, haltHeadline, type Halt } from './halts.js';
import type { Job } from './job.js';

const LIMIT_HELP = 'nothing is lost, and %continue runs the rest';
const LIMIT_WARNINGS: Partial<Record<HaltReason, Diagnostic>> = {
  paper: warning(`out of paper, after ${withThousands(LIMITS.paper)} lines in one cell`, {
    help: LIMIT_HELP,
    note: 'is the PRINT in an endless loop?',
  }),
  trace: warning(`the trace stopped the machine after ${withThousands(LIMITS.trace)} steps`, { help: LIMIT_HELP }),
};

const NO_CARDS_NOTE = note('the hopper is empty', {
  help: 'put the data below a %cards line; %continue then goes on from this READ',
});

/** The halts after which a program has usually finished its work. */
const FINAL_REASONS: readonly HaltReason[] = ['end', 'stop', 'halt', 'cards', 'file mark', 'error'];

const unreadTapeNote = ({ unit, length }: Tape): Diagnostic =>
  note(`tape ${unit} holds ${pluralize(length, 'record')} that nothing has read`, {
    help: `%tape ${unit} print shows them`,
  });

/** What the console shows of the CPU. Registers that differ from those in `before` are highlighted. */
export const panelOf = (cpu: Cpu, before?: MachineState): PanelState => ({
  registers: registersOf(cpu.state),
  next: cpu.read(cpu.state.ic),
  before,
});

export class RunReport {
  private readonly start: { instructions: number; cycles: number; registers?: MachineState };

  /** Call this just before the run starts. If `isStepped`, the console highlights the registers that change. */
  constructor(
    private readonly cell: CellRuntime,
    isStepped: boolean,
  ) {
    const { instructions, cycles, state } = cell.computer.cpu;
    this.start = { instructions, cycles, registers: isStepped ? registersOf(state) : undefined };
  }

  /** Shows the console of a run that is not over. `activity` opens its headline, as in "Running at statement 5". */
  sendProgress(activity: string): void {
    const { cpu, loader, settings } = this.cell.computer;
    if (!settings.console) return;
    const headline = `${activity} at ${describeAddress(cpu, loader, cpu.state.ic)}.`;
    const display = consoleDisplay(headline, 'running', this.costSoFar(), panelOf(cpu), true);
    this.cell.output.send({ kind: 'progress', display });
  }

  /** Sends the event that ends a run, after any notes about how it ended, and returns that event. */
  sendHalt(halt: Halt, job: Job): HaltEvent {
    const { computer, output } = this.cell;
    const { cpu, loader, settings } = computer;
    const { reason } = halt;
    for (const each of this.closingNotes(reason, job)) output.reportAlways(each);

    const texts = { headline: haltHeadline(cpu, loader, halt), advice: halt.advice ?? ADVICE[reason] };
    const message = texts.advice ? `${texts.headline} ${texts.advice}` : texts.headline;
    const isUnfolded = reason === 'step' || reason === 'breakpoint';
    const display = settings.console
      ? consoleDisplay(message, reason, this.costSoFar(), panelOf(cpu, this.start.registers), isUnfolded)
      : undefined;
    const event: HaltEvent = { kind: 'halt', reason, message, ...texts, ...this.costSoFar(), display };
    output.send(event);
    return event;
  }

  private closingNotes(reason: HaltReason, job: Job): Diagnostic[] {
    const { cpu, devices, settings, printsTapes } = this.cell.computer;
    const limitWarning = LIMIT_WARNINGS[reason];
    if (limitWarning) return [limitWarning];
    // A FORTRAN program that runs out of cards has usually finished. One that is halted at the 704's own read
    // instruction is only waiting for more.
    const isWaitingForCards = reason === 'cards' && cpu.stop === 'device';
    if (!FINAL_REASONS.includes(reason) || isWaitingForCards) return [];
    // No device has taken any time, so not one card was read.
    const hadNoCards = reason === 'cards' && devices.state.seconds === 0 && !settings.promptsForCards;
    const unreadTapes = printsTapes
      ? []
      : [...job.tapes].map((unit) => devices.tape(unit)).filter((tape) => tape.awaitsPrinting);
    return [...(hadNoCards ? [NO_CARDS_NOTE] : []), ...unreadTapes.map(unreadTapeNote)];
  }

  private costSoFar(): RunCost {
    const { cpu, devices } = this.cell.computer;
    return {
      instructions: cpu.instructions - this.start.instructions,
      cycles: cpu.cycles - this.start.cycles,
      deviceSeconds: Number(devices.state.seconds.toFixed(4)),
    };
  }
}
