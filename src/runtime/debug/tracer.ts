/** Follows a run one instruction at a time, and says what each step did. */
import { disassemble, symbolicText } from '../../assembler/disassemble.js';
import type { Step } from '../../display/trace.js';
import type { Loader } from '../../loader/loader.js';
import type { Cpu } from '../../machine/cpu.js';
import { numberText } from '../../machine/decimal.js';
import { registersOf, type MachineState } from '../../machine/machine.js';
import type { WordArray } from '../../machine/memory.js';
import { CORE_SIZE, octal } from '../../machine/word.js';
import { truncate } from '../../text/words.js';
import type { Stride } from '../computer.js';
import type { JobProgram } from '../job.js';
import { storeLoopIndex } from '../resume/rematerialize.js';
import { statementText, variableAt } from './address-names.js';
import { callChain, startsStatement } from './call-chain.js';

const MOST_EFFECTS = 5;

export class Tracer {
  steps = 0;
  private readonly stride: Stride;
  private start!: { text: string; registers: MachineState; instructions: number; core: WordArray };

  constructor(
    private readonly cpu: Cpu,
    private readonly loader: Loader,
    stride: Stride,
    private readonly programKind: JobProgram['kind'],
  ) {
    // A booted program has no statements to step by.
    this.stride = programKind === 'booted' ? 'instruction' : stride;
    this.begin();
  }

  get hasMoved(): boolean {
    return this.cpu.instructions > this.start.instructions;
  }

  get isStepDone(): boolean {
    return this.hasMoved && (this.stride === 'instruction' || startsStatement(this.loader.siteAt(this.cpu.state.ic)));
  }

  /** Ends a step, and begins the next. */
  take(): Step {
    storeLoopIndex(this.cpu, this.loader);
    const step = {
      text: this.start.text,
      before: this.start.registers,
      after: registersOf(this.cpu.state),
      effects: this.effects(),
    };
    this.steps++;
    this.begin();
    return step;
  }

  private begin(): void {
    const { cpu, loader } = this;
    const { ic } = cpu.state;
    const site = loader.siteAt(ic);
    const symbolic = site?.module.code.symbolic[ic - site.base];
    const instruction =
      symbolic && !symbolic.operand?.patched
        ? symbolicText(symbolic)
        : (disassemble(cpu.read(ic)) ?? octal(cpu.read(ic)));
    const statement = this.stride === 'statement' ? callChain(cpu, loader, ic).at(0)?.section : undefined;
    const text = statement ? truncate(statementText(statement), 44) : `${octal(ic, 5)}  ${instruction}`;
    this.start = { text, registers: registersOf(cpu.state), instructions: cpu.instructions, core: cpu.copyOfCore() };
  }

  private effects(): string[] {
    const { cpu } = this;
    const { core } = this.start;
    const effects: string[] = [];
    for (let address = cpu.lastChange(core, CORE_SIZE); address >= 0; address = cpu.lastChange(core, address)) {
      const variable = cpu.data[address] !== 0 ? variableAt(this.loader, address) : undefined;
      if (!variable && this.programKind === 'compiled') continue;
      if (effects.length === MOST_EFFECTS) return [...effects, '...'];
      const word = cpu.read(address);
      effects.push(
        variable ? `${variable.name} = ${numberText(word, variable.mode)}` : `${octal(address, 5)} = ${octal(word)}`,
      );
    }
    return effects;
  }
}
