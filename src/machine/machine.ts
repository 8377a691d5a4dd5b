/** `Machine`, the package's public interface to the emulated 704. It wraps a `Cpu`, and checks every argument. */
import { Cpu } from './cpu.js';
import { decode } from './instructions.js';
import type { CpuState } from './state.js';
import { CORE_SIZE, SIGN_BIT, WORD_LIMIT, opcodeOf, type Word } from './word.js';

/** The 704's registers and indicators. */
export interface MachineState {
  /** 0 for plus, 1 for minus. */
  acSign: number;
  /** The accumulator's magnitude: bits Q, P and 1-35. */
  ac: number;
  /** The multiplier-quotient register, as a word. */
  mq: number;
  /** Index registers A, B and C, which tags 1, 2 and 4 select. */
  xr: number[];
  acOverflow: boolean;
  mqOverflow: boolean;
  divideCheck: boolean;
  /** Sense lights that are on; bit 0 is light 1. */
  lights: number;
  /** Sense switches that are down; bit 0 is switch 1. */
  switches: number;
  /** Whether the machine is in trapping mode, in which a jump goes to word 1 instead of its target. */
  trapMode: boolean;
  /** The instruction counter: the address of the next instruction. */
  ic: number;
  halted: boolean;
}

/** Why a machine halted, and at which word. */
export interface MachineHalt {
  /** `halt` comes from a halt instruction (HTR or HPR), and `divide check` from a failed DVH or FDH division. */
  readonly reason: 'halt' | 'divide check' | 'input or output' | 'no instruction';
  readonly address: number;
}

/** @internal Why the CPU is halted. Undefined if it is not halted, or was halted from outside. */
export function haltOf(cpu: Cpu): MachineHalt | undefined {
  const { stop, stoppedAt: address } = cpu;
  if (!cpu.state.halted) return undefined;
  if (stop === 'illegal') return { reason: 'no instruction', address };
  if (stop === 'device') return { reason: 'input or output', address };
  // The only instructions that both read an operand and halt are the divisions. Decoding them needs no address.
  const isDivision = decode(opcodeOf(cpu.read(address)), 0)?.kind === 'read';
  return stop === 'halt' ? { reason: isDivision ? 'divide check' : 'halt', address } : undefined;
}

/** @internal Copies the registers and indicators into their public form. */
export function registersOf(state: CpuState): MachineState {
  const { acSign, ac, mq, acOverflow, mqOverflow, divideCheck, lights, switches, trapMode, ic, halted } = state;
  const xr = [state.xr1, state.xr2, state.xr4];
  return { acSign, ac, mq, xr, acOverflow, mqOverflow, divideCheck, lights, switches, trapMode, ic, halted };
}

/** @internal */
export function setRegisters(state: CpuState, registers: MachineState): void {
  const { xr, ...rest } = registers;
  Object.assign(state, rest);
  [state.xr1, state.xr2, state.xr4] = xr;
}

/** @internal The accumulator as the STO instruction would store it: the sign and bits 1-35. */
export const accumulatorWord = ({ acSign, ac }: MachineState): Word => acSign * SIGN_BIT + (ac % SIGN_BIT);

function checkInteger(name: string, value: unknown, limit: number): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0 || value >= limit) {
    throw new RangeError(`${name} must be an integer from 0 to ${limit - 1}, not ${String(value)}`);
  }
  return value + 0; // turns minus zero into zero
}

function checkBoolean(name: string, value: unknown): boolean {
  if (value !== true && value !== false && value !== 0 && value !== 1) {
    throw new RangeError(`${name} must be true or false, not ${String(value)}`);
  }
  return Boolean(value);
}

/** An IBM 704 with 32,768 words of core and no input or output devices. */
export class Machine {
  #instance: Cpu | undefined;

  /** The CPU is created on first use, so that `Machine.of` does not create one only to replace it. */
  get #cpu(): Cpu {
    return (this.#instance ??= new Cpu());
  }

  /** @internal Wraps an existing CPU, such as a session's. */
  static of(cpu: Cpu): Machine {
    const machine = new Machine();
    machine.#instance = cpu;
    return machine;
  }

  /** Instructions executed so far. */
  get instructions(): number {
    return this.#cpu.instructions;
  }

  /** The time that those instructions took, in cycles of 12 microseconds. */
  get cycles(): number {
    return this.#cpu.cycles;
  }

  /** Why the machine is halted. Undefined if it is not halted, or was halted from outside. */
  get halt(): MachineHalt | undefined {
    return haltOf(this.#cpu);
  }

  /** The word at an address, as an integer below 2^36. */
  read(address: number): number {
    return this.#cpu.read(checkInteger('address', address, CORE_SIZE));
  }

  /** Stores a word, an integer below 2^36. */
  write(address: number, word: number): void {
    this.#cpu.write(checkInteger('address', address, CORE_SIZE), checkInteger('word', word, WORD_LIMIT));
    this.#cpu.isChangedFromOutside = true;
  }

  /** A copy of the registers and indicators. */
  getState(): MachineState {
    return registersOf(this.#cpu.state);
  }

  /** Sets the registers and indicators that are given. If any is invalid, none is set. */
  setState(partial: Partial<MachineState>): void {
    const current = this.getState();
    const unknown = Object.keys(partial).find((key) => !(key in current));
    if (unknown) throw new RangeError(`the machine has no ${unknown}; it has ${Object.keys(current).join(', ')}`);
    const fieldOf = <K extends keyof MachineState>(key: K): MachineState[K] => partial[key] ?? current[key];
    const xr = fieldOf('xr');
    if (!Array.isArray(xr) || xr.length !== 3) throw new RangeError('xr must be an array of three index registers');
    setRegisters(this.#cpu.state, {
      acSign: Number(checkBoolean('acSign', fieldOf('acSign'))),
      ac: checkInteger('ac', fieldOf('ac'), 2 ** 37),
      mq: checkInteger('mq', fieldOf('mq'), WORD_LIMIT),
      xr: xr.map((value) => checkInteger('an index register', value, CORE_SIZE)),
      acOverflow: checkBoolean('acOverflow', fieldOf('acOverflow')),
      mqOverflow: checkBoolean('mqOverflow', fieldOf('mqOverflow')),
      divideCheck: checkBoolean('divideCheck', fieldOf('divideCheck')),
      lights: checkInteger('lights', fieldOf('lights'), 16),
      switches: checkInteger('switches', fieldOf('switches'), 64),
      trapMode: checkBoolean('trapMode', fieldOf('trapMode')),
      ic: checkInteger('ic', fieldOf('ic'), CORE_SIZE),
      halted: checkBoolean('halted', fieldOf('halted')),
    });
    this.#cpu.isChangedFromOutside = true;
    // Forget why the CPU last stopped, so that `halt` does not give that as the reason for a halt that was set here.
    if (!current.halted) this.#cpu.stop = 'limit';
  }

  /**
   * Runs until the machine halts or `maxInstructions` have run, and returns how many ran. A halted machine stays halted
   * until `setState({ halted: false })`. An input or output instruction, or a word that is not an instruction, halts
   * the machine with `ic` at that word.
   */
  run(maxInstructions: number): number {
    if (maxInstructions !== Infinity) checkInteger('maxInstructions', maxInstructions, Number.MAX_SAFE_INTEGER + 1);
    const cpu = this.#cpu;
    const start = cpu.instructions;
    cpu.isChangedFromOutside = true;
    // Watches belong to a session's run-time checks. They are no part of the 704, so run past them.
    while (cpu.instructions - start < maxInstructions && !cpu.state.halted) {
      const stop = cpu.run(maxInstructions - (cpu.instructions - start));
      if (stop === 'watch') cpu.skipWatchOnce();
      if (stop === 'device') cpu.state.halted = true;
    }
    return cpu.instructions - start;
  }
}
