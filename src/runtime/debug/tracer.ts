/**
 * Records the steps of `%step` and `%trace`. A step is one statement or one instruction. For each, the tracer gives its
 * text, the registers before and after, and the variables that it changed.
 */
import { disassemble, formatSymbolicWord } from '../../assembler/disassemble.js';
import type { TraceStep } from '../../display/trace.js';
import type { Loader } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { formatWordValue } from '../../machine/decimal.js';
import { registersOf, type MachineState } from '../../machine/machine.js';
import type { WordArray } from '../../machine/memory.js';
import { CORE_SIZE, octal } from '../../machine/word.js';
import { truncate } from '../../text/words.js';
import type { JobProgram } from '../job.js';
import { storeLoopIndex } from '../resume/rematerialize.js';
import type { StepGranularity } from '../state.js';
import { statementText, variableAt } from './address-names.js';
import { callChain, startsStatement } from './call-chain.js';

/** A step lists at most this many of the words that it changed. */
const MAX_EFFECTS = 5;
const MAX_STATEMENT_WIDTH = 44;

export class Tracer {
  steps = 0;
  private readonly granularity: StepGranularity;
  private start!: { text: string; registers: MachineState; instructions: number; core: WordArray };

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    granularity: StepGranularity,
    private readonly programKind: JobProgram['kind'],
  ) {
    // A booted program has no statements to step by.
    this.granularity = programKind === 'booted' ? 'instruction' : granularity;
    this.beginStep();
  }

  get hasMoved(): boolean {
    return this.cpu.instructions > this.start.instructions;
  }

  get isStepDone(): boolean {
    return (
      this.hasMoved && (this.granularity === 'instruction' || startsStatement(this.loader.siteAt(this.cpu.state.ic)))
    );
  }

  /** Ends the current step and returns it, and begins the next. */
  finishStep(): TraceStep {
    storeLoopIndex(this.cpu, this.loader);
    const step = {
      text: this.start.text,
      before: this.start.registers,
      after: registersOf(this.cpu.state),
      effects: this.describeStores(),
    };
    this.steps++;
    this.beginStep();
    return step;
  }

  private beginStep(): void {
    const { cpu, loader } = this;
    const { ic } = cpu.state;
    const site = loader.siteAt(ic);
    const symbolic = site?.module.code.symbolic[ic - site.base];
    // An instruction whose address the program overwrites is shown as it is now in core.
    const instruction =
      symbolic && !symbolic.operand?.patched
        ? formatSymbolicWord(symbolic)
        : (disassemble(cpu.read(ic)) ?? octal(cpu.read(ic)));
    const statement = this.granularity === 'statement' ? callChain(cpu, loader, ic).at(0)?.section : undefined;
    const text = statement
      ? truncate(statementText(statement), MAX_STATEMENT_WIDTH)
      : `${octal(ic, 5)}  ${instruction}`;
    this.start = { text, registers: registersOf(cpu.state), instructions: cpu.instructions, core: cpu.copyCore() };
  }

  /** The variables that this step changed, as in `X = 2.0`. In a booted program, any word of core is listed. */
  private describeStores(): string[] {
    const { cpu } = this;
    const { core } = this.start;
    const effects: string[] = [];
    for (
      let address = cpu.lastChangedAddress(core, CORE_SIZE);
      address >= 0;
      address = cpu.lastChangedAddress(core, address)
    ) {
      const variable = cpu.dataRegions[address] !== 0 ? variableAt(this.loader, address) : undefined;
      if (!variable && this.programKind === 'compiled') continue;
      if (effects.length === MAX_EFFECTS) return [...effects, '...'];
      const word = cpu.read(address);
      effects.push(
        variable
          ? `${variable.name} = ${formatWordValue(word, variable.mode)}`
          : `${octal(address, 5)} = ${octal(word)}`,
      );
    }
    return effects;
  }
}
