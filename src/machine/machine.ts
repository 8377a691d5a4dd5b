/** The public face of the CPU: whole words and registers in and out, with every argument checked. */
import { Cpu } from './cpu.js';
import { decode } from './instructions.js';
import type { State } from './state.js';
import { CORE_SIZE, SIGN, WORD_LIMIT, opcodeOf, type Word } from './word.js';

export interface MachineState {
  /** 0 for plus, 1 for minus. */
  acSign: number;
  /** The accumulator's magnitude: bits Q, P and 1-35. */
  ac: number;
  /** The multiplier-quotient register, as a word. */
  mq: number;
  /** Index registers A, B and C, which tags 1, 2 and 4 name. */
  xr: number[];
  acOverflow: boolean;
  mqOverflow: boolean;
  divideCheck: boolean;
  /** Sense lights that are on; bit 0 is light 1. */
  lights: number;
  /** Sense switches that are down; bit 0 is switch 1. */
  switches: number;
  trapMode: boolean;
  /** The instruction counter: where the machine goes on. */
  ic: number;
  halted: boolean;
}

/** Why a machine halted, and at which word. */
export interface MachineHalt {
  /** `halt` is HTR or HPR, and `divide check` is DVH or FDH. */
  readonly reason: 'halt' | 'divide check' | 'input or output' | 'no instruction';
  readonly address: number;
}

/** @internal Undefined unless it was a word of core that halted the machine. */
export function haltOf(cpu: Cpu): MachineHalt | undefined {
  const { stop, stoppedAt: address } = cpu;
  if (!cpu.state.halted) return undefined;
  if (stop === 'illegal') return { reason: 'no instruction', address };
  if (stop === 'device') return { reason: 'input or output', address };
  const divides = decode(opcodeOf(cpu.read(address)), 0)?.kind === 'read';
  return stop === 'halt' ? { reason: divides ? 'divide check' : 'halt', address } : undefined;
}

/** @internal */
export function registersOf(s: State): MachineState {
  const { acSign, ac, mq, acOverflow, mqOverflow, divideCheck, lights, switches, trapMode, ic, halted } = s;
  const xr = [s.xr1, s.xr2, s.xr4];
  return { acSign, ac, mq, xr, acOverflow, mqOverflow, divideCheck, lights, switches, trapMode, ic, halted };
}

/** @internal */
export function setRegisters(s: State, registers: MachineState): void {
  const { xr, ...rest } = registers;
  Object.assign(s, rest);
  [s.xr1, s.xr2, s.xr4] = xr;
}

/** @internal The word that STO would store: the sign and bits 1-35. */
export const accumulatorWord = ({ acSign, ac }: MachineState): Word => acSign * SIGN + (ac % SIGN);

function checked(name: string, value: unknown, limit: number): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0 || value >= limit) {
    throw new RangeError(`${name} must be an integer from 0 to ${limit - 1}, not ${String(value)}`);
  }
  return value + 0; // never minus zero
}

function flag(name: string, value: unknown): boolean {
  if (value !== true && value !== false && value !== 0 && value !== 1) {
    throw new RangeError(`${name} must be true or false, not ${String(value)}`);
  }
  return Boolean(value);
}

/** An IBM 704 with 32,768 words of core and no input or output devices. */
export class Machine {
  #own: Cpu | undefined;

  /** Made late, so that a view makes none. */
  get #cpu(): Cpu {
    return (this.#own ??= new Cpu());
  }

  /** @internal A view of a session's CPU. */
  static of(cpu: Cpu): Machine {
    const machine = new Machine();
    machine.#own = cpu;
    return machine;
  }

  /** Instructions executed so far. */
  get instructions(): number {
    return this.#cpu.instructions;
  }

  /** Cycles of 12 microseconds that they took. */
  get cycles(): number {
    return this.#cpu.cycles;
  }

  /** Why it is halted. Undefined if it is not, or was halted from outside. */
  get halt(): MachineHalt | undefined {
    return haltOf(this.#cpu);
  }

  /** The word at an address, as an integer below 2^36. */
  read(address: number): number {
    return this.#cpu.read(checked('address', address, CORE_SIZE));
  }

  /** Stores a word, an integer below 2^36. */
  write(address: number, word: number): void {
    this.#cpu.write(checked('address', address, CORE_SIZE), checked('word', word, WORD_LIMIT));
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
    const given = <K extends keyof MachineState>(key: K): MachineState[K] => partial[key] ?? current[key];
    const xr = given('xr');
    if (!Array.isArray(xr) || xr.length !== 3) throw new RangeError('xr must be an array of three index registers');
    setRegisters(this.#cpu.state, {
      acSign: Number(flag('acSign', given('acSign'))),
      ac: checked('ac', given('ac'), 2 ** 37),
      mq: checked('mq', given('mq'), WORD_LIMIT),
      xr: xr.map((value) => checked('an index register', value, CORE_SIZE)),
      acOverflow: flag('acOverflow', given('acOverflow')),
      mqOverflow: flag('mqOverflow', given('mqOverflow')),
      divideCheck: flag('divideCheck', given('divideCheck')),
      lights: checked('lights', given('lights'), 16),
      switches: checked('switches', given('switches'), 64),
      trapMode: flag('trapMode', given('trapMode')),
      ic: checked('ic', given('ic'), CORE_SIZE),
      halted: flag('halted', given('halted')),
    });
    if (!current.halted) this.#cpu.stop = 'limit';
  }

  /**
   * Runs until a halt or for `maxInstructions`, and returns how many ran. A halted machine stays so until
   * `setState({ halted: false })`. Input, output or a word that is no instruction halts it, with `ic` at that word.
   */
  run(maxInstructions: number): number {
    if (maxInstructions !== Infinity) checked('maxInstructions', maxInstructions, Number.MAX_SAFE_INTEGER + 1);
    const cpu = this.#cpu;
    const start = cpu.instructions;
    // A session's guards are not the machine's, so a caller here runs past them.
    while (cpu.instructions - start < maxInstructions && !cpu.state.halted) {
      const stop = cpu.run(maxInstructions - (cpu.instructions - start));
      if (stop === 'watch') cpu.skipWatchOnce();
      if (stop === 'device') cpu.state.halted = true;
    }
    return cpu.instructions - start;
  }
}
